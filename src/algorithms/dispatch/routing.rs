//! What a dispatching rule needs to know of a shop, whatever its constants.

use crate::algorithms::problem::Problem;
use crate::model::{Hold, Link, list_order, work_centres};
use crate::simulate::OptionRow;

pub struct Routing {
    pub steps: Vec<Step>,
    /// For each machine. Machines that share any operation are in one work centre, numbered as one of them.
    pub centres: Vec<usize>,
    /// For each job, the logarithm of what its delay costs.
    pub log_weights: Vec<f32>,
    pub jobs_by_release: Vec<usize>,
}

pub struct Step {
    pub centre: usize,
    /// Whether its options all take the same time and cost, and whether they also cover its work centre.
    pub has_alike_options: bool,
    pub suits_all_alike: bool,
    /// The job that it is most urgent for: its own, or an assembly that waits for that.
    pub customer: usize,
    /// The longest path of shortest mean durations and lags from its start to that job's completion.
    pub work_left: f32,
    pub log_duration: f32,
    pub log_work_left: f32,
    /// For a pinned operation: whether an earlier pin holds it back, and the next pin of its machine.
    pub follows_a_pin: bool,
    pub next_pin: Option<usize>,
}

/// Stands for a weight or a time of 0, which has no logarithm.
const TINY: f32 = 1e-9;

impl Routing {
    pub fn new(problem: &Problem) -> Self {
        let (instance, tables, kernel) = (problem.instance, problem.tables(), problem.kernel());
        let machines_of =
            |operation| tables.options_of(operation).iter().map(|option| option.machine as usize).collect();
        let centres = work_centres(tables.machines.len(), (0..tables.operations.len()).map(machines_of));
        let mut sizes = vec![0; centres.len()];
        centres.iter().for_each(|&centre| sizes[centre] += 1);
        let step = |(operation, UrgentPath { customer, work_left, .. }): (usize, UrgentPath)| {
            let (options, duration) = (tables.options_of(operation), tables.shortest_duration(operation));
            let (first, centre) = (options[0], centres[options[0].machine as usize]);
            let terms = |option: OptionRow| (option.duration, tables.cost_of(option));
            let has_alike_options = options.iter().all(|&other| terms(other) == terms(first));
            Step {
                centre,
                has_alike_options,
                suits_all_alike: has_alike_options && options.len() == sizes[centre] && tables.plant.is_none(),
                customer,
                work_left,
                log_duration: duration.max(TINY).ln(),
                log_work_left: work_left.max(TINY).ln(),
                follows_a_pin: false,
                next_pin: None,
            }
        };
        let mut steps: Vec<_> = urgent_paths(problem).into_iter().enumerate().map(step).collect();
        let pin = |operation: usize| match tables.operations[operation].hold {
            Hold::Pinned { rank } => Some((tables.options_of(operation)[0].machine, rank, operation)),
            _ => None,
        };
        let mut pins: Vec<_> = (0..steps.len()).filter_map(pin).collect();
        pins.sort_unstable();
        for [(.., earlier), (.., later)] in pins.array_windows().filter(|[a, b]| a.0 == b.0) {
            (steps[*earlier].next_pin, steps[*later].follows_a_pin) = (Some(*later), true);
        }
        let log_weight = |job: usize| {
            let rates = kernel.job_rates.get(job);
            let own =
                rates.map_or(0.0, |rates| rates.completion + rates.tardiness + rates.late / tables.typical_duration);
            (own + kernel.makespan_weight / instance.jobs.len() as f32).max(TINY).ln()
        };
        let mut jobs_by_release: Vec<usize> = (0..instance.jobs.len()).collect();
        jobs_by_release.sort_by(|&a, &b| tables.releases[a].total_cmp(&tables.releases[b]));
        Self { steps, centres, log_weights: (0..instance.jobs.len()).map(log_weight).collect(), jobs_by_release }
    }
}

/// An operation's way to the completion that it is most urgent for. See [`Step::customer`] and [`Step::work_left`].
#[derive(Clone, Copy)]
pub struct UrgentPath {
    pub customer: usize,
    pub next: Option<usize>,
    work_left: f32,
}

pub fn urgent_paths(problem: &Problem) -> Vec<UrgentPath> {
    let (instance, tables, kernel) = (problem.instance, problem.tables(), problem.kernel());
    let to_completion = |customer: usize, work_left: f32| UrgentPath { customer, next: None, work_left };
    let mut found: Vec<_> = instance.operations.iter().map(|operation| to_completion(operation.job, 0.0)).collect();
    let Some(plant) = &tables.plant else {
        for operation in (0..found.len()).rev() {
            let next = instance.next_in_job(operation);
            let work_left = next.map_or(0.0, |next| found[next].work_left) + tables.shortest_duration(operation);
            found[operation] = UrgentPath { next, work_left, ..found[operation] };
        }
        return found;
    };
    // A job with a due date comes before one with only a weight, and that before one which costs nothing.
    let urgency = |&UrgentPath { customer, work_left, .. }: &UrgentPath| match kernel.job_rates.get(customer) {
        Some(rates) if rates.tardiness + rates.late > 0.0 => (2, work_left - rates.due),
        Some(rates) if rates.completion > 0.0 => (1, work_left),
        _ => (0, work_left),
    };
    for operation in list_order(instance, (0..found.len()).collect()).into_iter().rev() {
        let own = &plant.operations[operation];
        let through = |&(next, link): &(usize, Link<f32>)| UrgentPath {
            next: Some(next),
            work_left: found[next].work_left + link.lag,
            ..found[next]
        };
        let paths = own
            .completes
            .iter()
            .map(|&(job, link)| to_completion(job, link.lag))
            .chain(own.successors.iter().map(through));
        let most_urgent = paths.reduce(|most, path| if urgency(&path) > urgency(&most) { path } else { most });
        let path = most_urgent.unwrap_or(found[operation]);
        found[operation] = UrgentPath { work_left: path.work_left + tables.shortest_duration(operation), ..path };
    }
    found
}
