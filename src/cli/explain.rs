//! `steadyshop explain`

use std::path::PathBuf;

use anyhow::Context;

use super::evaluate::read_request;
use super::flags::RequestFlags;
use super::input::InputArgs;
use super::output;
use super::table::table;
use crate::figures::{figure, percent};
use crate::formats::{EvaluationRequest, quoted};
use crate::solve::Delay;

/// A row of the table names this many of the jobs ahead.
const JOBS_SHOWN: usize = 5;

#[derive(clap::Args)]
pub struct ExplainArgs {
    /// The shop and last its plan, as `evaluate` takes them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The id of the job to explain
    #[arg(long, value_name = "ID")]
    job: String,
    /// Print it as the service would, instead of tables
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: RequestFlags,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &ExplainArgs) -> anyhow::Result<()> {
    let (EvaluationRequest { instance: file, model, plan, .. }, _) =
        read_request(&args.files, &args.flags, &args.input)?;
    let delay = Delay::of(&file.instance, model.objective, model.sampling, &plan, &args.job);
    let delay =
        delay.with_context(|| format!("the instance has no job {}; give --job the id of one", quoted(&args.job)))?;
    if args.json { output::print_json(&delay) } else { output::print(in_words(&delay, file.time_unit())) }
}

fn in_words(delay: &Delay, unit: Option<&str>) -> String {
    let parts = delay.parts.named().into_iter();
    let parts: Vec<_> =
        parts.map(|(name, time)| vec![name.into(), figure(time), percent(time / delay.total)]).collect();
    let unit = unit.map(|unit| format!(" {unit}")).unwrap_or_default();
    let mut blocks = vec![format!(
        "Order {} is expected to take {}{unit} until it is complete.",
        quoted(&delay.job),
        figure(delay.total)
    )];
    blocks.extend((!parts.is_empty()).then(|| table(&["Of that", "Time", "Share"], &[], parts.into_iter())));
    let queues = delay.queues.iter().map(|queue| {
        let more = if queue.jobs.len() > JOBS_SHOWN { " and others" } else { "" };
        vec![
            queue.machine.clone(),
            figure(queue.time),
            queue.jobs[..queue.jobs.len().min(JOBS_SHOWN)].join(", ") + more,
        ]
    });
    blocks.extend((queues.len() > 0).then(|| table(&["It waits at", "Time", "Behind"], &[2], queues)));
    blocks.join("\n\n")
}
