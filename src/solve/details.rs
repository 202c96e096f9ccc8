//! One plan's lists: its schedule, what can be promised for each job, its machines, and what has moved.

use super::played::Played;
use super::rows::RowWriter;
use super::solution::{Changes, Finish, JobPromise, MachineAdvice, MovedOperation, SolutionDetails};
use crate::algorithms::{Candidate, Problem};
use crate::model::{DEFAULT_CONFIDENCE, Instance, Machine, Plan, Previous};
use crate::simulate::{Replay, Timeline};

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
        schedule: RowWriter {
            instance,
            plan: &candidate.plan,
            replay: &replay,
            played: &writer.played,
            on_means: &writer.on_means,
        }
        .schedule(),
        jobs: (0..instance.jobs.len()).map(|job| writer.promise(job, confidence)).collect(),
        machines: instance.machines.iter().enumerate().map(advice).collect(),
        changes: instance.previous.as_ref().map(|previous| writer.changes(previous, &candidate.plan)),
        finish: Some(Finish { expected: last_ends.expected(), promised: last_ends.quantile(confidence) }),
        cost_parts: Some(writer.played.parts.with_plan(replay.plan_parts)),
        cost_histogram: None,
        baseline_histogram: None,
        time_zone: instance.time_zone.as_ref().and_then(|zone| zone.iana_name()).map(String::from),
    }
}

struct Writer<'a> {
    instance: &'a Instance,
    played: Played<'a>,
    on_means: Timeline,
}

impl Writer<'_> {
    fn promise(&self, index: usize, confidence: f64) -> JobPromise {
        let job = &self.instance.jobs[index];
        let ends = self.played.ends_of_wait(&self.instance.completion_wait(index), job);
        let completions = self.played.weigh(&ends);
        let promised_completion = completions.quantile(confidence);
        JobPromise {
            id: job.id.clone(),
            expected_completion: completions.expected(),
            p90_completion: completions.quantile(0.9),
            promised_completion,
            promised_at: self.instance.date_of(promised_completion),
            on_time_probability: job.due.map(|due| 1.0 - completions.miss_probability(due)),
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
