//! `steadyshop solve`

use std::path::PathBuf;

use super::flags::RequestFlags;
use super::input::{Assembly, Source};
use super::progress::SearchBar;
use super::{interrupt, output, summary};
use crate::formats::{Linked, SolveRequest};
use crate::local;

#[derive(clap::Args)]
pub struct SolveArgs {
    /// A request or a bare instance, as JSON; `-` reads standard input. Flags override the file
    file: PathBuf,
    /// Print the job as the service would, instead of a summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: RequestFlags,
}

pub fn run(args: &SolveArgs) -> anyhow::Result<()> {
    let assembly = Assembly::new(Source::open(&args.file)?)?;
    let request = assembly.read(&args.flags, |request| SolveRequest::read(request, &Linked::default()))?;
    let cancel = interrupt::cancel_on_ctrl_c()?;
    if !args.json {
        output::print(summary::heading(&request.instance, &request.model))?;
    }
    let bar = SearchBar::start(request.settings.time_limit)?;
    let job = local::solve(&request, &cancel, &|improvement| bar.show(&improvement));
    drop(bar);
    if args.json {
        return output::print_json(&job);
    }
    output::print(summary::of_job(&job, &request.instance.instance))?;
    output::warn(&job.warnings);
    Ok(())
}
