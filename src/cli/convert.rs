//! `steadyshop convert`

use std::path::PathBuf;

use serde_json::Value;

use super::flags::RequestFlags;
use super::input::{Assembly, InputArgs, Source};
use super::output;
use crate::formats::{Linked, SolveRequest};

#[derive(clap::Args)]
pub struct ConvertArgs {
    /// An instance in any format, or a request; `-` reads standard input
    file: PathBuf,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &ConvertArgs) -> anyhow::Result<()> {
    let assembly = Assembly::new(Source::open(&args.file, &args.input)?)?;
    let valid_instance =
        |request: &Value| SolveRequest::read(request, &Linked::default()).map(|_| request["instance"].clone());
    output::print_json(&assembly.read(&RequestFlags::default(), valid_instance)?)
}
