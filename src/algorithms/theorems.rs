//! Facts that several algorithms rely on, each as the set of features for which it holds.

use crate::model::Feature::*;
use crate::model::Features;

/// The machines can trade their work without changing any time or cost.
pub const MACHINES_ARE_INTERCHANGEABLE: Features = Features::new(&[
    ParallelShop,
    Options,
    UnequalReleases,
    Deterioration,
    Sampling,
    SeveralScenarios,
])
.with(&[Makespan, ScaledMakespan, WeightedCompletion, WeightedTardiness, LateJobs, Earliness, SetupTime]);

/// Only each machine's total load matters, and not the order on it.
pub const ONLY_LOADS_MATTER: Features = Features::new(&[ParallelShop, Options, Makespan, Sampling, SeveralScenarios]);

/// A machine's work is just a set of jobs, which it best takes by rising duration over deterioration.
pub const RATIO_ORDER_IS_BEST: Features = Features::new(&[ParallelShop, Options, Makespan, Deterioration]);

/// No cost falls when a duration grows, so within intervals the longest durations are the worst. Work that must not
/// pause keeps this true, because it decides on its mean.
pub const LONGEST_DURATIONS_ARE_WORST: Features = Features::CHAIN_SHOPS.without(&[Earliness]).with(&[
    Network,
    Resources,
    WorkWithoutMachine,
    Pauses,
    OwnSetups,
    BusyMachines,
    TimedPins,
    FrozenZone,
]);

/// A plan's cost is convex in the durations, so its mean is at least its cost on their means (Jensen). A break and a
/// late job make the cost jump, and a sample does not have the true means.
pub const MEAN_DURATIONS_BOUND_THE_MEAN: Features = Features::CHAIN_SHOPS
    .without(&[Earliness, LateJobs, Calendars, Sampling])
    .with(&[Network, Resources, WorkWithoutMachine, OwnSetups, BusyMachines, FrozenZone]);
