//! Work that is under way. It turns an instance into that of the work which is left.

use std::collections::HashMap;

use super::duration::Duration;
use super::instance::{Hold, Instance, MachineOption, Operation};
use super::job::FinishedStep;

#[derive(Clone, Debug)]
pub enum Progress {
    Finished {
        machine: usize,
        start: f64,
        end: f64,
    },
    Running {
        machine: usize,
        start: f64,
        remaining: Duration,
    },
    /// Pins of one machine keep the order of their ranks.
    Pinned {
        machine: usize,
        rank: usize,
    },
}

/// `progress` has an entry for each operation. Finished ones lead their routes, and a running one follows them.
pub fn at_time(whole: &Instance, now: f64, progress: &[Option<Progress>]) -> Instance {
    let mut left =
        Instance { now: Some(now), jobs: Vec::new(), operations: Vec::new(), durations: Vec::new(), ..whole.clone() };
    let mut last_ends = vec![f64::MIN; whole.machines.len()];
    for original in &whole.jobs {
        let (mut job, first) = (original.clone(), left.operations.len());
        for index in original.operations.clone() {
            let operation = &whole.operations[index];
            if let Some(Progress::Finished { machine, start, end }) = progress[index] {
                job.finished.push(FinishedStep { id: operation.id.clone(), machine, start, end });
                if end >= last_ends[machine] {
                    (last_ends[machine], left.machines[machine].last_family) = (end, job.family);
                }
            } else {
                add_operation(&mut left, whole, operation, progress[index].as_ref());
            }
        }
        job.operations = first..left.operations.len();
        let is_under_way = !job.finished.is_empty() || left.operations.get(first).is_some_and(Operation::is_running);
        job.release = match job.finished.last() {
            Some(last) if job.operations.is_empty() => last.end,
            _ if is_under_way => now,
            _ => job.release.max(now),
        };
        let done = job.finished.len();
        for step in &mut job.skipped {
            step.after = step
                .after
                .and_then(|after| (after - original.operations.start).checked_sub(done))
                .map(|place| first + place);
        }
        left.jobs.push(job);
    }
    left
}

fn add_operation(left: &mut Instance, whole: &Instance, operation: &Operation, progress: Option<&Progress>) {
    let (hold, only) = match progress {
        Some(&Progress::Running { machine, start, .. }) => (Hold::Running { since: start }, Some(machine)),
        Some(&Progress::Pinned { machine, rank }) => (Hold::Pinned { rank }, Some(machine)),
        _ => (Hold::Free, None),
    };
    let mut rows = HashMap::new();
    let kept = operation.options.iter().filter(|option| only.is_none_or(|machine| machine == option.machine));
    let options = kept.map(|&MachineOption { machine, duration, cost }| {
        let duration = *rows.entry(duration).or_insert_with(|| {
            left.durations.push(match progress {
                Some(Progress::Running { remaining, .. }) => {
                    remaining.clone().on(whole.machines[machine].breakdowns.as_ref())
                }
                _ => whole.durations[duration].clone(),
            });
            left.durations.len() - 1
        });
        MachineOption { machine, duration, cost }
    });
    let operation = Operation { id: operation.id.clone(), job: operation.job, options: options.collect(), hold };
    left.operations.push(operation);
}
