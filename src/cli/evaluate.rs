//! `steadyshop evaluate`

use std::path::PathBuf;

use anyhow::{Context, ensure};
use serde_json::Value;

use super::export::ExportArgs;
use super::flags::RequestFlags;
use super::input::{Assembly, InputArgs, Source};
use super::{interrupt, output, summary};
use crate::formats::{EvaluationRequest, model_to_judge};
use crate::local;
use crate::report::Shown;

/// Where the rows stand in a job, in a result, and in a plain list.
const PLACES_OF_ROWS: [&str; 3] = ["/result/schedule", "/schedule", ""];
/// Where a policy stands in a job and in a result.
const PLACES_OF_POLICY: [&str; 2] = ["/result/policy", "/policy"];

#[derive(clap::Args)]
pub struct EvaluateArgs {
    /// An evaluation request. Or any request, instance or tables, and last the plan to judge: a table as `solve --out`
    /// writes it, a list of rows, a policy, a result, or a job. `-` reads standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print the result as the service would, instead of a summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    export: ExportArgs,
    #[command(flatten)]
    flags: RequestFlags,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &EvaluateArgs) -> anyhow::Result<()> {
    let (request, warned) = read_request(&args.files, &args.flags, &args.input)?;
    let evaluation = local::evaluate(&request, &interrupt::cancel_on_ctrl_c()?);
    if args.json {
        output::print_json(&evaluation)?;
    } else {
        output::print(summary::heading(&request.instance))?;
        output::print(summary::of_result(Shown { file: &request.instance, result: &evaluation.result }))?;
        output::warn(&evaluation.result.warnings[warned..]);
    }
    args.export.write(Shown { file: &request.instance, result: &evaluation.result }, None)
}

/// It prints the warnings of reading the files, and gives their number.
pub fn read_request(
    all: &[PathBuf],
    flags: &RequestFlags,
    input: &InputArgs,
) -> anyhow::Result<(EvaluationRequest, usize)> {
    let (files, schedule) = all.split_at((all.len() - 1).max(1));
    let mut assembly = Assembly::new(Source::open(files, input)?)?;
    match schedule.first() {
        Some(path) => {
            ensure!(path != "-" || !files.contains(path), "only one file can be standard input; name the other");
            let source = Source::open_schedule(path, &assembly.request["instance"])?;
            add_schedule(&mut assembly, source, flags)?;
        }
        None => ensure!(
            ["schedule", "policy"].iter().any(|plan| assembly.request.get(plan).is_some()),
            "the request has no `schedule`; add one, or name a second file that holds the plan"
        ),
    }
    let of_reading = assembly.warnings.clone();
    let request = assembly.read(flags, EvaluationRequest::read)?;
    output::warn(&of_reading);
    Ok((request, of_reading.len()))
}

/// Turns a request to solve into one to evaluate. Without a model of its own, it takes the one of the plan's result.
/// A result's policy is its plan, unless a flag asks for the fixed order of its rows.
fn add_schedule(assembly: &mut Assembly, source: Source, flags: &RequestFlags) -> anyhow::Result<()> {
    let has = |place: &str, is_plan: fn(&Value) -> bool| source.value.pointer(place).is_some_and(is_plan);
    let in_result = PLACES_OF_POLICY.into_iter().find(|place| has(place, Value::is_object));
    let policy = in_result.or(has("/rates", Value::is_object).then_some("")).filter(|_| !flags.asks_for_fixed_order());
    let rows = PLACES_OF_ROWS.into_iter().find(|place| has(place, Value::is_array));
    let (in_request, in_file) =
        policy.map(|place| ("/policy", place)).or(rows.map(|place| ("/schedule", place))).with_context(|| {
            format!(
                "{} holds no schedule; give a list of rows, a policy, a result, or a job that has ended",
                source.name
            )
        })?;
    let mut result = source.value.get("result").unwrap_or(&source.value).clone();
    assembly.set_plan(source, in_request, in_file);

    let request = &mut assembly.request;
    if let Some(fields) = request.as_object_mut() {
        fields.retain(|key, _| key != "label" && key != "meta");
    }
    if request["model"].is_null() {
        request["model"] = result.get_mut("model").map(Value::take).unwrap_or_default();
    }
    request["model"] = model_to_judge(request["model"].take(), result["threshold"].clone(), false);
    Ok(())
}
