//! Plays an earlier plan on a shop that has moved on, with no search.

use std::collections::{HashMap, HashSet};

use super::details::write_up;
use super::policy_document::{PolicyDocument, PolicyMachine, PolicyOperation};
use super::solution::SolutionDetails;
use super::workload::Workload;
use crate::algorithms::{Problem, as_before};
use crate::model::{Instance, Model, Plan, Sampling};
use crate::simulate::{Purpose, Scenarios};

/// A forecast is asked for often, so its sample gets about this long.
const SAMPLE_TIME: std::time::Duration = std::time::Duration::from_millis(120);
/// Fewer draws leave fewer than three beyond a 90% promise.
const FEWEST_DRAWS: usize = 30;

/// The plan that is followed.
pub struct Forecast<'a> {
    problem: Problem<'a>,
    plan: Plan,
}

impl<'a> Forecast<'a> {
    /// Without a `policy`, the instance must have its `previous` plan. A policy comes with the time by which its time 0 is
    /// later.
    pub fn new(instance: &'a Instance, model: &Model, policy: Option<(&PolicyDocument, f64)>) -> Self {
        let means = Scenarios::listed(instance).means();
        let problem = Problem::new(instance, Scenarios::equally_likely(1, means), model.objective);
        let policy = policy.map(|(policy, lead)| {
            let mut policy = carried_over(policy, lead, &problem);
            // The floor may have overtaken the frozen zone.
            policy.resolve(instance).unwrap_or_else(|_| {
                policy.operations.iter_mut().for_each(|operation| operation.frozen = None);
                policy.resolve(instance).expect("the policy has an entry for just what the instance has")
            })
        });
        let plan =
            policy.map(Plan::of_policy).or_else(|| as_before(&problem)).expect("the instance has a previous plan");
        Self { problem, plan }
    }

    /// Only the rows and the order of this are of use, since it has one scenario.
    pub fn on_mean_durations(&self) -> SolutionDetails {
        write_up(&self.problem, &self.problem.mean_durations, None, &self.plan).details
    }

    /// `model` must name the execution of the plan.
    pub fn with_promises(&self, model: &Model) -> SolutionDetails {
        let instance = self.problem.instance;
        let draw = |Sampling { validation, seed, .. }| {
            let affordable = Workload::new(instance, model).draws_within(SAMPLE_TIME, validation);
            Scenarios::drawn(instance, affordable.max(FEWEST_DRAWS).min(validation), seed, Purpose::Validation)
        };
        let problem =
            Problem::new(instance, model.sampling.map_or_else(|| Scenarios::listed(instance), draw), model.objective);
        write_up(&problem, &self.problem.mean_durations, model.confidence, &self.plan).details
    }
}

/// Known work keeps its rank. New work ranks as the middling work of its machine would with its weight and due date.
fn carried_over(policy: &PolicyDocument, lead: f64, problem: &Problem) -> PolicyDocument {
    let instance = problem.instance;
    let known: HashMap<_, _> = policy.operations.iter().map(|own| ((&*own.job, &*own.operation), own)).collect();
    let entry_of = |index: usize| known.get(&(&*instance.job_of(index).id, &*instance.operations[index].id)).copied();
    let duration = |index: usize| {
        let options = instance.operations[index].options.iter();
        options.map(|option| problem.mean_durations[option.duration]).fold(f64::INFINITY, f64::min)
    };
    // An index is that of apparent tardiness cost: the logarithm of weight over duration.
    let density = |index: usize| (instance.job_of(index).weight.max(1e-9) / duration(index).max(1e-9)).ln();
    let work_left = |index: usize| (index..instance.job_of(index).operations.end).map(duration).sum::<f64>().max(1e-9);
    let (mut offsets, mut stretches) = (Vec::new(), Vec::new());
    for (index, entry) in (0..instance.operations.len()).filter_map(|index| Some((index, entry_of(index)?))) {
        offsets.push(entry.priority - density(index));
        stretches.extend(instance.job_of(index).due.map(|due| (due - entry.urgent_from - lead) / work_left(index)));
    }
    let (offset, stretch) = (median(offsets).unwrap_or(0.0), median(stretches).unwrap_or(1.0));
    let latest = policy.operations.iter().map(|own| own.urgent_from + lead).fold(0.0, f64::max);
    let machines: HashSet<_> = instance.machines.iter().map(|machine| &machine.id).collect();
    let operation = |index: usize| {
        let (job, own) = (instance.job_of(index), &instance.operations[index]);
        let Some(entry) = entry_of(index) else {
            let urgent_from = job.due.map_or(latest, |due| due - stretch * work_left(index));
            let (job, operation, priority) = (job.id.clone(), own.id.clone(), offset + density(index));
            return PolicyOperation {
                job,
                operation,
                priority,
                urgent_from,
                not_before: None,
                duration: duration(index),
                options: Vec::new(),
                frozen: None,
            };
        };
        let mut entry = PolicyOperation {
            urgent_from: entry.urgent_from + lead,
            not_before: entry.not_before.map(|time| time + lead),
            ..entry.clone()
        };
        entry.options.retain(|option| option.machine.as_ref().is_none_or(|id| machines.contains(id)));
        // Only what remains of begun work is planned.
        if own.is_running() || own.done > 0.0 {
            (entry.duration, entry.options) = (duration(index), Vec::new());
        }
        entry
    };
    let rates: HashMap<_, _> = policy.machines.iter().map(|own| (&own.machine, own.setup_rate)).collect();
    let usual_rate = median(rates.values().copied().collect()).unwrap_or(0.0);
    let machine =
        |id: &String| PolicyMachine { machine: id.clone(), setup_rate: rates.get(id).copied().unwrap_or(usual_rate) };
    PolicyDocument {
        rates: policy.rates,
        machines: instance.machines.iter().map(|own| machine(&own.id)).collect(),
        operations: (0..instance.operations.len()).map(operation).collect(),
    }
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
