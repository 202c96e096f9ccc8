//! `steadyshop speed`, which the benchmarks call to look inside the very binary that is shipped.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::flags::RequestFlags;
use super::input::{Assembly, InputArgs, Source};
use super::output;
use crate::algorithms::{AUTO, Budget, Cancel, Control, Dispatcher, Parameters, Problem, Search};
use crate::formats::SolveRequest;
use crate::model::{Criterion, Placement};
use crate::simulate::{LaneReplay, Replay, Scenarios};

/// The fastest of the rounds counts, since other work on the machine can only slow one down.
const ROUNDS: usize = 10;
const ROUND: Duration = Duration::from_millis(20);
const SEARCH: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub struct SpeedArgs {
    /// A request or an instance; `-` reads standard input
    file: PathBuf,
    /// Count the iterations of a search for the expected cost on this many threads, in place of timing replays
    #[arg(long)]
    search_threads: Option<usize>,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &SpeedArgs) -> anyhow::Result<()> {
    let assembly = Assembly::new(Source::open(std::slice::from_ref(&args.file), &args.input)?)?;
    let request = assembly.read(&RequestFlags::default(), SolveRequest::read)?;
    let (instance, model) = (&request.instance.instance, &request.model);
    let problem = Problem::new(instance, Scenarios::to_search(instance, model.sampling), model.objective);
    anyhow::ensure!(
        args.search_threads.is_some() || !problem.features.is_plant(),
        "only a chain shop's replay can be timed"
    );
    output::print_json(
        &args.search_threads.map_or_else(|| time_replays(&problem), |threads| count_moves(&problem, threads)),
    )
}

fn count_moves(problem: &Problem, threads: usize) -> Value {
    let (search, started) = (Search::new(problem, Criterion::Expected, &|_| ()), Instant::now());
    let budget = Budget { time: Some(SEARCH), iterations: None };
    let iterations = Control::run(budget, Some(threads), 0, &Cancel::default(), |control| {
        AUTO.run(&search, &Parameters::new(), control);
        control.spent()
    });
    json!({"iterations_a_second": iterations as f64 / started.elapsed().as_secs_f64()})
}

fn time_replays(problem: &Problem) -> Value {
    let (instance, plan) = (problem.instance, Dispatcher::new(problem).plan());
    let place =
        |(operation, machine): (usize, usize)| Some((operation, instance.operations[operation].option_on(machine)?));
    let order: Vec<Placement> = plan.topological_order(instance).into_iter().filter_map(place).collect();
    let (plain, mut lanes) = (Replay::new(instance, &plan), LaneReplay::new(instance, problem.kernel()));
    json!({
        "plain_seconds": seconds(|| drop(black_box(plain.costs(problem.objective, &problem.scenarios)))),
        "kernel_seconds": seconds(|| _ = black_box(lanes.costs(black_box(&order)))),
    })
}

fn seconds(mut replay: impl FnMut()) -> f64 {
    let round = |_| {
        let (started, mut count) = (Instant::now(), 0_u32);
        while started.elapsed() < ROUND {
            // Doubling keeps the clock's own time out of the figure.
            (0..=count).for_each(|_| replay());
            count = 2 * count + 1;
        }
        started.elapsed().as_secs_f64() / f64::from(count)
    };
    (0..ROUNDS).map(round).fold(f64::INFINITY, f64::min)
}
