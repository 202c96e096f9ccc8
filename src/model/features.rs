//! The features that a request uses.
//!
//! Each search, lower bound and theorem declares the set that it handles, and applies only to a request within that
//! set. A new feature is therefore unsupported everywhere until someone adds it to a declaration.

use super::instance::{Instance, Shop};
use super::objective::Objective;
use super::operation::{Hold, Operation, Pause};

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
    /// Some job is more than a chain: it has branches, lags, overlaps or releases of its steps, or waits for another
    /// job.
    Network,
    Resources,
    WorkWithoutMachine,
    /// Some work does not pause when its machine closes.
    Pauses,
    OwnSetups,
    /// Some machine is under repair or in the middle of a setup when the plan begins.
    BusyMachines,
    TimedPins,
    FrozenZone,
    HoldBack,
}

use Feature::*;

/// In the order in which a refusal names them.
const EVERY_FEATURE: [Feature; 30] = [
    JobShop,
    FlowShop,
    ParallelShop,
    Network,
    Resources,
    WorkWithoutMachine,
    Pauses,
    OwnSetups,
    BusyMachines,
    TimedPins,
    FrozenZone,
    HoldBack,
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

/// The features beyond [`Features::CHAIN_SHOPS`].
pub const PLANT_FEATURES: [Feature; 9] =
    [Network, Resources, WorkWithoutMachine, Pauses, OwnSetups, BusyMachines, TimedPins, FrozenZone, HoldBack];

impl Instance {
    /// Whether its own features are within [`Features::CHAIN_SHOPS`].
    pub fn is_chain_shop(&self) -> bool {
        !PLANT_FEATURES.iter().any(|feature| feature.is_used(self, Objective::MAKESPAN))
    }
}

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

    /// Whether it takes the plant's timing rule, and not only that of chains.
    pub fn is_plant(self) -> bool {
        !self.within(Self::CHAIN_SHOPS)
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
            Holds => instance.operations.iter().any(|operation| operation.hold != Hold::Free),
            ChargeForChange => instance.change_weight() > 0.0,
            Setups => instance.has_setups(),
            Calendars => instance.has_calendars(),
            UnequalMachines => instance.shop == Shop::Parallel && !instance.operations.iter().all(suits_all_alike),
            UnequalReleases => instance.jobs.iter().any(|job| job.release != instance.jobs[0].release),
            Deterioration => instance.deteriorates(),
            Sampling => instance.needs_sampling(),
            SeveralScenarios => instance.scenarios.len() > 1,
            Network => instance.network.is_some(),
            Resources => instance.has_needs(),
            WorkWithoutMachine => instance.operations.iter().any(Operation::may_do_without_machine),
            Pauses => instance.operations.iter().any(|operation| operation.pause != Pause::Resume),
            OwnSetups => instance.has_own_setups(),
            BusyMachines => {
                instance.machines.iter().any(|machine| machine.repair.is_some() || machine.setup_remaining > 0.0)
            }
            TimedPins => instance.has_timed_pins(),
            FrozenZone => instance.operations.iter().any(|operation| operation.frozen_rank.is_some()),
            HoldBack => objective.holds_back,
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
            Network => field_of_network(instance).into(),
            Resources => "`needs`".into(),
            WorkWithoutMachine => "`outside`".into(),
            Pauses => "`pause`".into(),
            OwnSetups => "an operation's own `setup`".into(),
            BusyMachines => "`repair` or `setup_remaining` in `state`".into(),
            TimedPins => "a pin's `at`".into(),
            FrozenZone => "`frozen_until` or `frozen_for`".into(),
            HoldBack => term("earliness"),
        }
    }
}

fn field_of_network(instance: &Instance) -> &'static str {
    let waits = || (0..instance.operations.len()).map(|operation| (operation, instance.start_wait(operation)));
    if instance.operations.iter().any(|operation| operation.transfer < 1.0) {
        "`transfer`"
    } else if waits().any(|(_, wait)| wait.links.iter().any(|link| link.lag > 0.0)) {
        "`lag`"
    } else if waits().any(|(operation, _)| !instance.predecessors(operation).eq(instance.previous_in_job(operation))) {
        "`after`"
    } else {
        "an operation's `release` or `lag`"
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
