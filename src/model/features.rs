//! The features that a request uses.
//!
//! Each search, lower bound and theorem declares the set that it handles, and applies only to a request within that
//! set. A new feature is therefore unsupported everywhere until someone adds it to a declaration.

use super::instance::{Instance, Operation, Shop};
use super::objective::Objective;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    JobShop,
    FlowShop,
    ParallelShop,
    /// This and the next seven are the terms of the objective. Every request has at least one.
    Makespan,
    /// The makespan has another weight than 1, so the cost is not itself a time.
    ScaledMakespan,
    WeightedCompletion,
    WeightedTardiness,
    LateJobs,
    SetupTime,
    OptionCost,
    Earliness,
    /// Some operation has a choice of machines.
    Options,
    /// Some operation is running or pinned.
    Holds,
    ChargeForChange,
    Setups,
    Calendars,
    /// In a parallel shop, some job cannot run on every machine in the same time.
    UnequalMachines,
    UnequalReleases,
    Deterioration,
    /// Some duration is left to chance, so the scenarios are a sample.
    Sampling,
    SeveralScenarios,
}

use Feature::*;

/// In the order in which a refusal names them.
const EVERY_FEATURE: [Feature; 21] = [
    JobShop,
    FlowShop,
    ParallelShop,
    Makespan,
    ScaledMakespan,
    WeightedCompletion,
    WeightedTardiness,
    LateJobs,
    SetupTime,
    OptionCost,
    Earliness,
    Options,
    Holds,
    ChargeForChange,
    Setups,
    Calendars,
    UnequalMachines,
    UnequalReleases,
    Deterioration,
    Sampling,
    SeveralScenarios,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Features(u64);

impl Features {
    /// Any shop whose jobs are chains of operations that need one machine each and are never held back. Many
    /// declarations start from this set, so a new feature must never join it.
    pub const CHAIN_SHOPS: Self = Self::new(&[JobShop, FlowShop, ParallelShop, Options, UnequalMachines])
        .with(&[UnequalReleases, Holds, ChargeForChange, Setups, Calendars, Deterioration, Sampling, SeveralScenarios])
        .with(&[Makespan, ScaledMakespan, WeightedCompletion, WeightedTardiness, LateJobs, Earliness])
        .with(&[SetupTime, OptionCost]);

    pub const fn new(features: &[Feature]) -> Self {
        let (mut bits, mut index) = (0, 0);
        while index < features.len() {
            bits |= 1 << features[index] as u32;
            index += 1;
        }
        Self(bits)
    }

    pub const fn with(self, features: &[Feature]) -> Self {
        Self(self.0 | Self::new(features).0)
    }

    pub const fn without(self, features: &[Feature]) -> Self {
        Self(self.0 & !Self::new(features).0)
    }

    /// The features of a request. This reads the whole instance, so a caller keeps the set.
    pub fn of(instance: &Instance, objective: Objective) -> Self {
        let used = EVERY_FEATURE.into_iter().filter(|feature| feature.is_used(instance, objective));
        used.fold(Self(0), |features, feature| features.with(&[feature]))
    }

    /// The features that are left once the durations are a table of `count` scenarios.
    pub fn on_scenarios(self, count: usize) -> Self {
        if count > 1 { self.with(&[SeveralScenarios]) } else { self.without(&[SeveralScenarios]) }.without(&[Sampling])
    }

    pub fn has(self, feature: Feature) -> bool {
        Self::new(&[feature]).within(self)
    }

    pub fn within(self, handled: Self) -> bool {
        self.0 & !handled.0 == 0
    }

    /// The first of these features that is not handled.
    pub fn first_beyond(self, handled: Self) -> Option<Feature> {
        EVERY_FEATURE.into_iter().find(|&feature| self.has(feature) && !handled.has(feature))
    }
}

impl Feature {
    pub const SHOPS: [Self; 3] = [JobShop, FlowShop, ParallelShop];

    fn is_used(self, instance: &Instance, objective: Objective) -> bool {
        let suits_all_alike = |operation: &Operation| {
            operation.options.len() == instance.machines.len()
                && operation.options.iter().all(|option| option.duration == operation.options[0].duration)
        };
        match self {
            JobShop => instance.shop == Shop::Job,
            FlowShop => instance.shop == Shop::Flow,
            ParallelShop => instance.shop == Shop::Parallel,
            Makespan => objective.makespan > 0.0,
            ScaledMakespan => objective.makespan > 0.0 && objective.makespan != 1.0,
            WeightedCompletion => objective.weighted_completion > 0.0,
            WeightedTardiness => objective.weighted_tardiness > 0.0,
            LateJobs => objective.late_jobs > 0.0,
            SetupTime => objective.setup_time > 0.0,
            OptionCost => objective.option_cost > 0.0,
            Earliness => objective.earliness > 0.0,
            Options => instance.is_flexible(),
            Holds => instance.has_holds(),
            ChargeForChange => instance.change_weight() > 0.0,
            Setups => instance.has_setups(),
            Calendars => instance.has_calendars(),
            UnequalMachines => instance.shop == Shop::Parallel && !instance.operations.iter().all(suits_all_alike),
            UnequalReleases => instance.jobs.iter().any(|job| job.release != instance.jobs[0].release),
            Deterioration => instance.deteriorates(),
            Sampling => instance.needs_sampling(),
            SeveralScenarios => instance.scenarios.len() > 1,
        }
    }

    /// How a refusal names it: by the fields of the request that bring it in.
    pub fn describe(self, instance: &Instance) -> String {
        let jobs = &instance.jobs;
        let term = |key| format!("`{key}` in the `objective`");
        match self {
            JobShop => "a job shop".into(),
            FlowShop => "a flow shop".into(),
            ParallelShop => "parallel machines".into(),
            Makespan => term("makespan"),
            ScaledMakespan => "a weight other than 1 for `makespan` in the `objective`".into(),
            WeightedCompletion => term("weighted_completion"),
            WeightedTardiness => term("weighted_tardiness"),
            LateJobs => term("late_jobs"),
            SetupTime => term("setup_time"),
            OptionCost => term("option_cost"),
            Earliness => "earliness in the `objective`".into(),
            Options => "`options`".into(),
            Holds => "`running` or `pinned` work in `state`".into(),
            ChargeForChange => "`change_weight`".into(),
            Setups => "`setups`".into(),
            Calendars => "`unavailable` or `shifts`".into(),
            UnequalMachines => {
                "`machines` that are not identical, by their `breakdowns` or by a job's `options`".into()
            }
            UnequalReleases => {
                let other = jobs.iter().find(|job| job.release != jobs[0].release).unwrap_or(&jobs[0]);
                format!("more than one `release`, as jobs \"{}\" and \"{}\" have", jobs[0].id, other.id)
            }
            Deterioration => {
                let job = jobs.iter().find(|job| job.deterioration > 0.0).unwrap_or(&jobs[0]);
                format!("the `deterioration` of job \"{}\"", job.id)
            }
            Sampling => "`breakdowns`, or a `duration` that is an interval or a distribution".into(),
            SeveralScenarios => format!("{} `scenarios`", instance.scenarios.len()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::samples::{XIE_TABLE, parallel};

    #[test]
    fn a_request_is_within_a_set_only_if_that_has_all_its_features() {
        let mut instance = parallel(3, &XIE_TABLE);
        let plain = Features::new(&[ParallelShop, Options, SeveralScenarios, Makespan]);
        assert_eq!(Features::of(&instance, Objective::MAKESPAN), plain);
        assert_eq!(plain.on_scenarios(1), plain.without(&[SeveralScenarios]));
        instance.jobs[2].release = 1.0;
        let used = Features::of(&instance, Objective { late_jobs: 2.0, ..Objective::MAKESPAN });
        assert_eq!(used.first_beyond(plain), Some(LateJobs));
        assert_eq!(used.first_beyond(plain.with(&[LateJobs])), Some(UnequalReleases));
        assert!(!used.within(plain) && used.within(plain.with(&[LateJobs, UnequalReleases])));
    }
}
