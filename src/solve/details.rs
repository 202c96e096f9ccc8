//! One plan's lists: its schedule, what can be promised for each job, its machines, and what has moved.

use super::played::Played;
use super::policy_document::PolicyDocument;
use super::promise::JobPromise;
use super::rows::RowWriter;
use super::solution::{Changes, Finish, MachineAdvice, MovedOperation, SolutionDetails};
use crate::algorithms::Problem;
use crate::model::{DEFAULT_CONFIDENCE, Instance, Machine, Plan, Previous};
use crate::simulate::{Performed, Span};

pub struct Written {
    /// They have no `scenario_costs` and no histograms yet.
    pub details: SolutionDetails,
    pub costs: Vec<f64>,
}

/// Probabilities and costs come from `problem`'s scenarios.
pub fn write_up(problem: &Problem, mean_durations: &[f64], confidence: Option<f64>, plan: &Plan) -> Written {
    let (instance, mut run) = (problem.instance, problem.run(plan));
    let played = Played::new(problem, &mut *run);
    // The run still holds the last scenario, which in a shop without uncertainty is this one.
    if problem.scenarios.durations(problem.scenarios.count() - 1) != mean_durations {
        run.play(mean_durations);
    }
    let (performed, on_means) = (&run.performed(), run.spans());
    let writer = Writer { instance, played, on_means };
    let advice = |(index, machine): (usize, &Machine)| MachineAdvice {
        id: machine.id.clone(),
        utilisation: writer.played.utilisation[index],
        bottleneck_probability: writer.played.bottleneck[index],
    };
    let (confidence, last_ends) = (confidence.unwrap_or(DEFAULT_CONFIDENCE), writer.played.last_ends());
    let details = SolutionDetails {
        scenario_costs: Vec::new(),
        schedule: RowWriter { instance, played: &writer.played, performed, on_means }.schedule(),
        policy: plan.policy.as_ref().map(|policy| PolicyDocument::of(instance, policy)),
        jobs: (0..instance.jobs.len()).map(|job| writer.promise(job, confidence)).collect(),
        machines: instance.machines.iter().enumerate().map(advice).collect(),
        changes: instance.previous.as_ref().map(|previous| writer.changes(previous, performed)),
        finish: Some(Finish {
            expected: last_ends.expected(),
            p50: Some(last_ends.quantile(0.5)),
            promised: last_ends.quantile(confidence),
        }),
        cost_parts: Some(writer.played.parts.means()),
        cost_histogram: None,
        baseline_histogram: None,
        time_zone: instance.time_zone.as_ref().and_then(|zone| zone.iana_name()).map(String::from),
    };
    Written { details, costs: writer.played.costs }
}

struct Writer<'a> {
    instance: &'a Instance,
    played: Played<'a>,
    on_means: &'a [Span],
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
            p50_completion: Some(completions.quantile(0.5)),
            p90_completion: completions.quantile(0.9),
            promised_completion,
            promised_at: self.instance.date_of(promised_completion),
            on_time_probability: job.due.map(|due| 1.0 - completions.miss_probability(due)),
        }
    }

    fn changes(&self, previous: &Previous, performed: &[Performed]) -> Changes {
        let (mut moved, assignments) = (Vec::new(), performed.iter().map(|own| (own.operation, own.option.machine)));
        for (machine, sequence) in
            Plan::from_assignments(self.instance.machines.len(), assignments).sequences.iter().enumerate()
        {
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
