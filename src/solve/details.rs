//! One plan's lists: its schedule, and what can be promised for each job.

use super::solution::{JobPromise, ScheduleRow};
use crate::algorithms::Problem;
use crate::model::{Job, Plan};
use crate::simulate::{Replay, Span, Timeline};

pub fn details(problem: &Problem, mean_durations: &[f64], plan: &Plan) -> (Vec<ScheduleRow>, Vec<JobPromise>) {
    let played = Played::new(problem, mean_durations, plan);
    (played.schedule(plan), problem.instance.jobs.iter().map(|job| played.promise(job)).collect())
}

/// A plan, played on mean durations and in every scenario.
struct Played<'a> {
    problem: &'a Problem<'a>,
    on_means: Timeline,
    /// Operation after operation, its end in each scenario.
    ends: Vec<f64>,
    criticality: Vec<f64>,
}

impl<'a> Played<'a> {
    fn new(problem: &'a Problem, mean_durations: &[f64], plan: &Plan) -> Self {
        let (operations, count) = (problem.instance.operations.len(), problem.scenarios.count());
        let replay = Replay::new(problem.instance, plan);
        let mut ends = vec![0.0; operations * count];
        let (mut timeline, mut criticality) = (Timeline::new(), vec![0.0; operations]);
        for (scenario, probability) in problem.scenarios.probabilities().iter().enumerate() {
            replay.play(problem.scenarios.durations(scenario), &mut timeline);
            for (operation, is_critical) in replay.critical(problem.objective, &timeline).into_iter().enumerate() {
                ends[operation * count + scenario] = timeline[operation].end;
                criticality[operation] += probability * f64::from(is_critical);
            }
        }
        // Sums of probabilities miss 1 by a rounding error, which would show.
        criticality.iter_mut().for_each(|share| *share = (*share * 1e12).round() / 1e12);
        replay.play(mean_durations, &mut timeline);
        Self { problem, on_means: timeline, ends, criticality }
    }

    fn ends_of(&self, operation: usize) -> &[f64] {
        let count = self.problem.scenarios.count();
        &self.ends[operation * count..][..count]
    }

    fn end_p90(&self, operation: usize) -> f64 {
        self.problem.scenarios.weigh(self.ends_of(operation)).quantile(0.9)
    }

    fn promise(&self, job: &Job) -> JobPromise {
        let completions = match job.last_operation() {
            Some(last) => self.ends_of(last),
            None => &vec![job.release; self.problem.scenarios.count()],
        };
        let completions = self.problem.scenarios.weigh(completions);
        JobPromise {
            id: job.id.clone(),
            expected_completion: completions.expected(),
            p90_completion: completions.quantile(0.9),
            on_time_probability: job.due.map(|due| 1.0 - completions.miss_probability(due)),
        }
    }

    /// Machine after machine. Skipped steps stand among their machine's rows at the moment their job passes them.
    fn schedule(&self, plan: &Plan) -> Vec<ScheduleRow> {
        let instance = self.problem.instance;
        let row = |job: &Job, id: &str, machine: usize, span: Span, end_p90, criticality| ScheduleRow {
            job: job.id.clone(),
            operation: id.into(),
            machine: instance.machines[machine].id.clone(),
            start: span.start,
            end: span.end,
            end_p90,
            criticality,
            skipped: false,
        };
        let mut by_machine = vec![Vec::new(); instance.machines.len()];
        for (machine, sequence) in plan.sequences.iter().enumerate() {
            by_machine[machine].extend(sequence.iter().map(|&index| {
                let (job, id) = (instance.job_of(index), &instance.operations[index].id);
                row(job, id, machine, self.on_means[index], self.end_p90(index), self.criticality[index])
            }));
        }
        for job in &instance.jobs {
            for step in &job.skipped {
                let at = step.after.map_or(job.release, |after| self.on_means[after].end);
                let end_p90 = step.after.map_or(job.release, |after| self.end_p90(after));
                let passed = row(job, &step.id, step.machine, Span { start: at, end: at }, end_p90, 0.0);
                by_machine[step.machine].push(ScheduleRow { skipped: true, ..passed });
            }
        }
        by_machine.iter_mut().for_each(|rows| rows.sort_by(|a, b| a.start.total_cmp(&b.start)));
        by_machine.into_iter().flatten().collect()
    }
}
