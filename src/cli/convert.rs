//! `steadyshop convert`

use std::path::PathBuf;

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
    let request = assembly.read(&RequestFlags::default(), |request| SolveRequest::read(request, &Linked::default()))?;
    output::print_json(&request.instance.document)
}
