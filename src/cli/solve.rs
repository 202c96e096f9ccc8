//! `steadyshop solve`

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::export::ExportArgs;
use super::flags::RequestFlags;
use super::input::{Assembly, InputArgs, Source};
use super::progress::SearchBar;
use super::{interrupt, output, summary};
use crate::formats::SolveRequest;
use crate::local;
use crate::report::Shown;

/// A user times the whole command, so reading that takes longer than this counts towards the time limit.
const FREE_READING_TIME: Duration = Duration::from_millis(250);
/// It may take at most this share of the limit, so that a slow pipe does not starve the search.
const LARGEST_READING_SHARE: f64 = 0.2;

#[derive(clap::Args)]
pub struct SolveArgs {
    /// A request, or an instance as JSON, a workbook, tables, a zip or benchmark text; `-` reads standard input. Flags override the file
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print the job as the service would, instead of a summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    export: ExportArgs,
    #[command(flatten)]
    flags: RequestFlags,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &SolveArgs) -> anyhow::Result<()> {
    let started = Instant::now();
    let assembly = Assembly::new(Source::open(&args.files, &args.input)?)?;
    let of_reading = assembly.warnings.clone();
    let mut request = assembly.read(&args.flags, SolveRequest::read)?;
    output::warn(&of_reading);
    let long_reading = started.elapsed().saturating_sub(FREE_READING_TIME);
    if let Some(limit) = &mut request.settings.time_limit {
        *limit -= long_reading.min(limit.mul_f64(LARGEST_READING_SHARE));
    }
    let cancel = interrupt::cancel_on_ctrl_c()?;
    if !args.json {
        output::print(summary::heading(&request.instance))?;
    }
    let bar = SearchBar::start(request.settings.time_limit)?;
    let job = local::solve(&request, &cancel, &|improvement| bar.show(&improvement));
    drop(bar);
    if args.json {
        output::print_json(&job)?;
    } else {
        output::print(summary::of_job(&job, &request.instance))?;
        output::warn(&job.warnings[of_reading.len()..]);
    }
    job.result.iter().try_for_each(|result| args.export.write(Shown { file: &request.instance, result }, Some(&job)))
}
