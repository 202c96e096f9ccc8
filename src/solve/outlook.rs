//! A finished plan's schedule under other durations than the means.

use super::details::write_up;
use super::solution::{ScheduleRow, SolutionDetails, SolutionSummary};
use crate::algorithms::Problem;
use crate::model::{Duration, Instance, Objective, Plan, Sampling};
use crate::simulate::Scenarios;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outlook {
    Mean,
    /// The durations behind a guarantee, or else the scenario that costs most among those of the search.
    Worst,
    /// One of the instance's own scenarios. What it leaves to chance stands at its mean.
    Listed(usize),
    /// One of the scenarios that were drawn for the search.
    Sampled(usize),
}

impl Outlook {
    /// Those that differ for this instance.
    pub fn all(instance: &Instance) -> Vec<Self> {
        let listed = instance.possible_scenarios().filter(|_| instance.scenarios.len() > 1);
        let worst = instance.is_uncertain().then_some(Self::Worst);
        [Self::Mean].into_iter().chain(worst).chain(listed.map(Self::Listed)).collect()
    }

    /// `mean`, `worst`, or a scenario's number from 1.
    pub fn key(self) -> String {
        match self {
            Self::Mean => "mean".into(),
            Self::Worst => "worst".into(),
            Self::Listed(index) | Self::Sampled(index) => (index + 1).to_string(),
        }
    }

    pub fn of_key(key: &str, instance: &Instance) -> Option<Self> {
        let listed = (0..instance.scenarios.len()).map(Self::Listed);
        [Self::Mean, Self::Worst].into_iter().chain(listed).find(|outlook| outlook.key() == key)
    }
}

/// A solution, with what it was solved for.
#[derive(Clone, Copy)]
pub struct Solved<'a> {
    pub instance: &'a Instance,
    pub objective: Objective,
    pub sampling: Option<Sampling>,
    pub summary: &'a SolutionSummary,
    pub details: &'a SolutionDetails,
}

impl Solved<'_> {
    /// The scenario with this place among the `scenario_costs`.
    pub fn scenario(self, index: usize) -> Option<Outlook> {
        let outlook = if self.sampling.is_some() { Outlook::Sampled(index) } else { Outlook::Listed(index) };
        (index < self.details.scenario_costs.len()).then_some(outlook)
    }

    /// In a single scenario, a row's `end_p90` is its end, and its `criticality` 0 or 1.
    pub fn schedule(self, outlook: Outlook) -> Vec<ScheduleRow> {
        let plan = self.details.plan(self.instance);
        let durations = match outlook {
            Outlook::Mean => return self.details.schedule.clone(),
            Outlook::Worst => self.guarded_durations(&plan).unwrap_or_else(|| self.costliest_durations()),
            Outlook::Listed(index) => self.instance.durations.iter().map(|duration| duration.mean_in(index)).collect(),
            Outlook::Sampled(index) => Scenarios::to_search(self.instance, self.sampling).durations(index).to_vec(),
        };
        let problem = Problem::new(self.instance, Scenarios::equally_likely(1, durations.clone()), self.objective);
        write_up(&problem, &durations, None, &plan).details.schedule
    }

    fn guarded_durations(self, plan: &Plan) -> Option<Vec<f64>> {
        let rows = self.summary.worst_case.as_ref()?.durations.as_ref()?;
        // Only the operations' durations are listed, and a repair is at its worst when it is longest.
        let longest = |duration: &Duration| {
            (0..self.instance.scenarios.len())
                .filter_map(|scenario| Some(duration.range_in(scenario)?[1]))
                .fold(0.0, f64::max)
        };
        let mut durations: Vec<_> = self.instance.durations.iter().map(longest).collect();
        plan.options(self.instance).zip(rows).for_each(|(option, row)| durations[option.duration] = row.duration);
        Some(durations)
    }

    fn costliest_durations(self) -> Vec<f64> {
        let mut costs = self.details.scenario_costs.clone();
        if self.sampling.is_none() {
            costs = self.instance.possible_scenarios().map(|scenario| costs[scenario]).collect();
        }
        let costliest = (0..costs.len()).max_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0);
        Scenarios::to_search(self.instance, self.sampling).durations(costliest).to_vec()
    }
}
