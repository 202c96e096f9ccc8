//! What a schedule costs, and how it is justified where jobs have costs.

use super::scheme::{Schedule, Scheme};
use crate::algorithms::problem::Problem;
use crate::model::{Tally, Wait};

/// Where jobs have costs, the schedule must run forwards.
pub fn cost(problem: &Problem, schedule: &Schedule) -> f32 {
    let kernel = problem.kernel();
    if !problem.objective.charges_jobs() {
        return kernel.makespan_weight * schedule.makespan;
    }
    let completions = completion_waits(problem).iter().map(|wait| completion(wait, schedule)).enumerate();
    completions
        .fold(Tally::default(), |tally, (job, end)| tally.with_job(end, kernel.job_cost(job, end)))
        .cost(kernel.makespan_weight)
}

fn completion_waits<'a>(problem: &'a Problem) -> &'a [Wait<f32>] {
    &problem.tables().plant.as_ref().expect("the serial scheme takes only plants").completions
}

fn completion(wait: &Wait<f32>, schedule: &Schedule) -> f32 {
    wait.links.iter().map(|link| schedule.placings[link.from].end + link.lag).fold(wait.release, f32::max)
}

/// Work first moves as late as it can without raising its job's cost, which lets the late jobs pass it.
pub fn justify_for_jobs(problem: &Problem, scheme: &mut Scheme, schedule: &mut Schedule) {
    let (kernel, waits) = (problem.kernel(), completion_waits(problem));
    let deadline = |(job, wait): (usize, &Wait<f32>)| {
        let end = completion(wait, schedule);
        let is_free_until = |&time: &f32| time > end && kernel.job_cost(job, time) <= kernel.job_cost(job, end);
        [schedule.makespan, kernel.job_rates[job].due.min(schedule.makespan)]
            .into_iter()
            .find(is_free_until)
            .unwrap_or(end)
    };
    let deadlines: Vec<f32> = waits.iter().enumerate().map(deadline).collect();
    scheme.justify_within(schedule, waits, &deadlines);
    schedule.cost = cost(problem, schedule);
}
