//! A dispatching policy: how a free machine ranks the work that waits for it. `docs/dispatch.md` has the rule.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// What the floor does when durations differ from the plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Execution {
    /// Each machine and each unit keeps the order of its rows.
    #[default]
    FixedOrder,
    /// Each free machine takes the operation that the `policy` ranks first.
    Dispatch,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Policy {
    pub rates: Rates,
    /// For each machine: what a unit of setup time takes off an index.
    pub setup_rates: Vec<f64>,
    /// These two have an entry for each operation. A search shares the second among all its policies.
    pub ranks: Vec<Rank>,
    pub planned: Arc<[PlannedWork]>,
    /// By rising operation. A frozen zone belongs to a replan and not to its instance, so the policy has to carry it.
    pub frozen: Vec<Frozen>,
}

/// An operation that keeps its machine, and there the order of these ranks, ahead of all that is free.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Frozen {
    pub operation: usize,
    pub machine: usize,
    pub rank: usize,
}

/// The constants of the rule. None is negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = PolicyRates)]
pub struct Rates {
    /// What each unit of time until an operation's `urgent_from` takes off its index.
    pub slack: f64,
    /// The same for the time that the machine would wait for it.
    pub wait: f64,
    /// The same for the time by which this option is slower than the operation's `duration`, with its `penalty`.
    pub slowness: f64,
    /// A setup counts as its length over 1 + `batch` × the other operations of its family in the queue.
    pub batch: f64,
    /// How long before its expected arrival an operation joins the queue.
    pub look_ahead: f64,
    /// How much more the wait for a busy machine counts than other time, when an operation might go there instead.
    pub detour: f64,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Rank {
    pub priority: f64,
    pub urgent_from: f64,
    /// It is 0 unless the work is held back.
    pub not_before: f64,
}

/// What the rule takes an operation's work to be, since it may not know the true durations.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct PlannedWork {
    pub duration: f64,
    /// The options that take another time or have a penalty, by rising machine and choice.
    pub options: Vec<PlannedOption>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct PlannedOption {
    pub machine: usize,
    /// Which of the operation's options on that machine.
    pub choice: usize,
    pub duration: f64,
    /// Its cost, as the delay that would cost as much.
    pub penalty: f64,
}

impl PlannedWork {
    /// The duration and the penalty of an option.
    #[inline]
    pub fn on(&self, machine: usize, choice: usize) -> [f64; 2] {
        match self.options.binary_search_by_key(&(machine, choice), |option| (option.machine, option.choice)) {
            Ok(place) => [self.options[place].duration, self.options[place].penalty],
            Err(_) => [self.duration, 0.0],
        }
    }
}

impl Policy {
    /// All its numbers as bits, so that plans can be ordered and hashed.
    fn bits(&self) -> impl Iterator<Item = u64> {
        let Rates { slack, wait, slowness, batch, look_ahead, detour } = self.rates;
        let rates =
            [slack, wait, slowness, batch, look_ahead, detour].into_iter().chain(self.setup_rates.iter().copied());
        let ranks = self.ranks.iter().flat_map(|rank| [rank.priority, rank.urgent_from, rank.not_before]);
        let of_option = |own: &PlannedOption| [own.machine as f64, own.choice as f64, own.duration, own.penalty];
        let planned = self.planned.iter().flat_map(move |work| {
            [work.duration, work.options.len() as f64].into_iter().chain(work.options.iter().flat_map(of_option))
        });
        let frozen =
            self.frozen.iter().flat_map(|own| [own.operation, own.machine, own.rank].map(|index| index as u64));
        rates.chain(ranks).chain(planned).map(f64::to_bits).chain(frozen)
    }
}

impl PartialEq for Policy {
    fn eq(&self, other: &Self) -> bool {
        self.bits().eq(other.bits())
    }
}

impl Eq for Policy {}

impl PartialOrd for Policy {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Policy {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bits().cmp(other.bits())
    }
}

impl Hash for Policy {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bits().for_each(|bits| bits.hash(state));
    }
}
