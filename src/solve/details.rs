//! One plan's lists: its schedule, what can be promised for each job, its machines, and what has moved.

use super::played::Played;
use super::solution::{
    Changes, Finish, JobPromise, MachineAdvice, MovedOperation, RowStatus, ScheduleRow, SolutionDetails,
};
use crate::algorithms::{Candidate, Problem};
use crate::model::{Costs, DEFAULT_CONFIDENCE, Hold, Instance, Job, Machine, Plan, Previous};
use crate::simulate::{Replay, Span, Step, Timeline};

/// Probabilities come from `problem`'s scenarios, which need not be those of the candidate's costs.
pub fn details(
    problem: &Problem,
    mean_durations: &[f64],
    confidence: Option<f64>,
    candidate: &Candidate,
) -> SolutionDetails {
    let (instance, replay) = (problem.instance, Replay::new(problem.instance, &candidate.plan));
    let mut on_means = Timeline::new();
    replay.play(mean_durations, &mut on_means);
    let writer = Writer { instance, played: Played::new(problem, &replay), on_means };
    let advice = |(index, machine): (usize, &Machine)| MachineAdvice {
        id: machine.id.clone(),
        utilisation: writer.played.utilisation[index],
        bottleneck_probability: writer.played.bottleneck[index],
    };
    let (confidence, last_ends) = (confidence.unwrap_or(DEFAULT_CONFIDENCE), writer.played.last_ends());
    SolutionDetails {
        scenario_costs: candidate.costs.clone(),
        schedule: writer.schedule(&replay),
        jobs: instance.jobs.iter().map(|job| writer.promise(job, confidence)).collect(),
        machines: instance.machines.iter().enumerate().map(advice).collect(),
        changes: instance.previous.as_ref().map(|previous| writer.changes(previous, &candidate.plan)),
        finish: Some(Finish { expected: last_ends.expected(), promised: last_ends.quantile(confidence) }),
        cost_parts: Some(writer.played.parts.with_plan(replay.plan_parts)),
        cost_histogram: None,
        baseline_histogram: None,
    }
}

struct Writer<'a> {
    instance: &'a Instance,
    played: Played<'a>,
    on_means: Timeline,
}

impl Writer<'_> {
    fn date_of(&self, time: f64) -> Option<String> {
        self.instance.clock?.date_of(time)
    }

    fn promise(&self, job: &Job, confidence: f64) -> JobPromise {
        let certain = Costs { values: &[job.release], probabilities: &[1.0] };
        let completions = job.last_operation().map_or(certain, |last| self.played.ends_of(last));
        let promised_completion = completions.quantile(confidence);
        JobPromise {
            id: job.id.clone(),
            expected_completion: completions.expected(),
            p90_completion: completions.quantile(0.9),
            promised_completion,
            promised_at: self.date_of(promised_completion),
            on_time_probability: job.due.map(|due| 1.0 - completions.miss_probability(due)),
        }
    }

    /// Machine after machine, finished work first. A skipped step stands at the moment at which its job passes it.
    fn schedule(&self, replay: &Replay) -> Vec<ScheduleRow> {
        let mut by_machine = vec![Vec::new(); self.instance.machines.len()];
        replay.steps().iter().for_each(|step| by_machine[step.machine].push(self.planned_row(step)));
        for job in &self.instance.jobs {
            for step in &job.finished {
                let row = self.row(job, &step.id, step.machine, Span { start: step.start, end: step.end });
                by_machine[step.machine].push(ScheduleRow { status: Some(RowStatus::Finished), ..row });
            }
            for step in &job.skipped {
                let at = step.after.map_or(job.release, |after| self.on_means[after].end);
                let end_p90 = step.after.map_or(job.release, |after| self.played.ends_of(after).quantile(0.9));
                let row = self.row(job, &step.id, step.machine, Span { start: at, end: at });
                by_machine[step.machine].push(ScheduleRow { skipped: true, end_p90, ..row });
            }
        }
        let is_to_come = |row: &ScheduleRow| row.status != Some(RowStatus::Finished);
        by_machine
            .iter_mut()
            .for_each(|rows| rows.sort_by(|a, b| is_to_come(a).cmp(&is_to_come(b)).then(a.start.total_cmp(&b.start))));
        by_machine.into_iter().flatten().collect()
    }

    fn planned_row(&self, step: &Step) -> ScheduleRow {
        let (index, span) = (step.operation, self.on_means[step.operation]);
        let operation = &self.instance.operations[index];
        let (status, start) = match operation.hold {
            Hold::Free => (None, span.start),
            Hold::Running { since } => (Some(RowStatus::Running), since),
            Hold::Pinned { .. } => (Some(RowStatus::Pinned), span.start),
        };
        ScheduleRow {
            status,
            setup: self.instance.machines[step.machine].setups.as_ref().map(|_| step.timing.setup),
            setup_start: (step.timing.setup > 0.0).then(|| step.timing.set_up(step.waits(&self.on_means)[1]).start),
            end_p90: self.played.ends_of(index).quantile(0.9),
            criticality: self.played.criticality[index],
            ..self.row(self.instance.job_of(index), &operation.id, step.machine, Span { start, ..span })
        }
    }

    fn row(&self, job: &Job, operation: &str, machine: usize, Span { start, end }: Span) -> ScheduleRow {
        ScheduleRow {
            job: job.id.clone(),
            operation: operation.into(),
            machine: self.instance.machines[machine].id.clone(),
            start,
            end,
            start_at: self.date_of(start),
            end_at: self.date_of(end),
            end_p90: end,
            ..ScheduleRow::default()
        }
    }

    fn changes(&self, previous: &Previous, plan: &Plan) -> Changes {
        let mut moved = Vec::new();
        for (machine, sequence) in plan.sequences.iter().enumerate() {
            moved.extend(previous.moved(machine, sequence.iter().copied()).into_iter().filter_map(|index| {
                let place = previous.places[index].as_ref()?;
                Some(MovedOperation {
                    job: self.instance.job_of(index).id.clone(),
                    operation: self.instance.operations[index].id.clone(),
                    machine: self.instance.machines[machine].id.clone(),
                    start: self.on_means[index].start,
                    previous_machine: place.machine_id.clone(),
                    previous_start: place.start,
                })
            }));
        }
        Changes { cost: self.instance.change_weight() * moved.len() as f64, moved }
    }
}
