//! `steadyshop convert` and `steadyshop template`

use std::path::PathBuf;

use anyhow::anyhow;
use serde_json::Value;

use super::export::{ends_in, writable, write};
use super::flags::RequestFlags;
use super::input::{Assembly, InputArgs, Source};
use super::output;
use crate::formats::{Linked, SolveRequest, plant_workbook, template};

#[derive(clap::Args)]
pub struct ConvertArgs {
    /// An instance in any format, several tables, or a request; `-` reads standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write the instance to this .json or .xlsx file, instead of printing it
    #[arg(long, value_name = "FILE", value_parser = |name: &str| writable(name, &["json", "xlsx"]))]
    out: Option<PathBuf>,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(clap::Args)]
pub struct TemplateArgs {
    /// The .xlsx file to write. It must not exist yet
    #[arg(default_value = "plant-template.xlsx", value_parser = |name: &str| writable(name, &["xlsx"]))]
    file: PathBuf,
}

pub fn run(args: &ConvertArgs) -> anyhow::Result<()> {
    let assembly = Assembly::new(Source::open(&args.files, &args.input)?)?;
    let valid_instance =
        |request: &Value, linked: &Linked| SolveRequest::read(request, linked).map(|valid| valid.instance);
    let file = assembly.read(&RequestFlags::default(), valid_instance)?;
    output::warn(&file.instance.warnings);
    let document: Value = serde_json::from_str(&file.document)?;
    match &args.out {
        Some(path) if ends_in(path, "xlsx") => {
            let unfit = |cause| anyhow!("a workbook cannot hold this instance, since {cause}; write it as JSON");
            write(path, plant_workbook(&document, &file).map_err(unfit)?)
        }
        Some(path) => write(path, serde_json::to_string_pretty(&document)? + "\n"),
        None => output::print_json(&document),
    }
}

pub fn write_template(TemplateArgs { file }: &TemplateArgs) -> anyhow::Result<()> {
    anyhow::ensure!(!file.exists(), "{} exists already; name another file", file.display());
    write(file, template())?;
    output::print(format_args!("Wrote {0}. Put your plant into it, and run: steadyshop solve {0}", file.display()))
}
