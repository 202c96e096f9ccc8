//! What a dispatching rule needs to know of a shop, whatever its constants.

use crate::algorithms::problem::Problem;
use crate::model::Hold;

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
    pub suits_all_alike: bool,
    /// The shortest mean durations of this operation and the rest of its job.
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
        let centres = work_centres(problem);
        let mut sizes = vec![0; centres.len()];
        centres.iter().for_each(|&centre| sizes[centre] += 1);
        let mut steps = Vec::with_capacity(tables.operations.len());
        for job in instance.jobs.iter().rev() {
            let mut work_left = 0.0;
            for operation in job.operations.clone().rev() {
                let (options, duration) = (tables.options_of(operation), tables.shortest_duration(operation));
                let (first, centre) = (options[0], centres[options[0].machine as usize]);
                let are_alike =
                    options.iter().all(|other| (other.duration, other.cost) == (first.duration, first.cost));
                work_left += duration;
                steps.push(Step {
                    centre,
                    suits_all_alike: are_alike && options.len() == sizes[centre],
                    work_left,
                    log_duration: duration.max(TINY).ln(),
                    log_work_left: work_left.max(TINY).ln(),
                    follows_a_pin: false,
                    next_pin: None,
                });
            }
        }
        steps.reverse();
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

/// By union and find.
fn work_centres(problem: &Problem) -> Vec<usize> {
    fn root(parents: &mut [usize], mut machine: usize) -> usize {
        while parents[machine] != machine {
            (parents[machine], machine) = (parents[parents[machine]], parents[machine]);
        }
        machine
    }
    let mut parents: Vec<usize> = (0..problem.instance.machines.len()).collect();
    for operation in &problem.instance.operations {
        let first = root(&mut parents, operation.options[0].machine);
        for option in &operation.options[1..] {
            let other = root(&mut parents, option.machine);
            parents[other] = first;
        }
    }
    (0..parents.len()).map(|machine| root(&mut parents, machine)).collect()
}
