//! One step of a job: the ways in which it can be done, and what holds it in place.

use std::sync::Arc;

use serde_json::Value;

use super::duration::Duration;

/// The machine of work that has none: it is done outside, or by resources alone.
pub const NO_MACHINE: usize = usize::MAX;

#[derive(Clone, Debug)]
pub struct Operation {
    pub id: String,
    pub job: usize,
    /// Never empty, and by rising machine. Several may name one machine.
    pub options: Vec<MachineOption>,
    pub hold: Hold,
    /// It overrides the job's.
    pub family: Option<usize>,
    pub pause: Pause,
    /// The share of its work after which its successors may start.
    pub transfer: f64,
    pub notes: Option<Arc<Notes>>,
    /// For running and interrupted work: how much of it is done. Its duration is what remains.
    pub done: f64,
    /// In a replan: when the lags after its finished predecessors end. Its wait has that as a release.
    pub lags_until: f64,
    /// The units that running work holds, by rising index.
    pub held_units: Vec<usize>,
    /// For pinned work: the time before which it does not start, and a `start` that its row has in place of one.
    pub pinned_at: Option<f64>,
    pub pinned_row_start: Option<f64>,
    /// In a frozen zone it keeps its one machine, and there the order of these ranks, ahead of all work that is free.
    pub frozen_rank: Option<usize>,
}

/// What the caller wrote on an operation for its rows to repeat.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    pub name: Option<String>,
    pub meta: Option<Value>,
}

/// What work does when its machine, or anything that it needs, closes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pause {
    #[default]
    Resume,
    /// It starts only where its mean duration fits before the next closing, and runs on if it overruns.
    Never,
    /// It starts in open time, and runs on.
    Unattended,
}

/// An operation that is held has one machine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hold {
    Free,
    /// It is first on its machine and on its units, and its duration is what remains.
    Running {
        since: f64,
    },
    /// It keeps its order among its machine's pinned operations. Others may come between.
    Pinned {
        rank: usize,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct MachineOption {
    /// It may be [`NO_MACHINE`].
    pub machine: usize,
    /// Indices into the instance's `durations` and `demands`.
    pub duration: usize,
    pub demand: usize,
    /// What choosing it adds to the objective's `option_cost`.
    pub cost: f64,
}

/// A step of a route, before it joins an instance.
#[derive(Clone, Debug)]
pub struct Step {
    /// Each duration, with the options that take that long. Their `duration` is set when the step joins.
    pub options: Vec<(Duration, Vec<MachineOption>)>,
    /// Likewise without its job and its options.
    pub operation: Operation,
}

impl MachineOption {
    pub fn on(machine: usize) -> Self {
        Self { machine, duration: 0, demand: 0, cost: 0.0 }
    }
}

impl Operation {
    pub fn new(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            job: 0,
            options: Vec::new(),
            hold: Hold::Free,
            family: None,
            pause: Pause::Resume,
            transfer: 1.0,
            notes: None,
            done: 0.0,
            lags_until: 0.0,
            held_units: Vec::new(),
            pinned_at: None,
            pinned_row_start: None,
            frozen_rank: None,
        }
    }

    pub fn is_running(&self) -> bool {
        matches!(self.hold, Hold::Running { .. })
    }

    /// Whether it is running, pinned or frozen.
    pub fn is_held(&self) -> bool {
        self.hold != Hold::Free || self.frozen_rank.is_some()
    }

    /// Whether no free work may come before it on its machine.
    pub fn is_fixed(&self) -> bool {
        self.is_running() || self.frozen_rank.is_some()
    }

    /// Whether it has to come before another operation of its machine, by running work and pins.
    pub fn must_precede(&self, other: &Self) -> bool {
        match (self.hold, other.hold) {
            (Hold::Pinned { rank }, Hold::Pinned { rank: others }) => rank < others,
            _ => self.is_running(),
        }
    }

    /// The first of its options there.
    pub fn option_on(&self, machine: usize) -> Option<MachineOption> {
        let first = self.options.partition_point(|option| option.machine < machine);
        self.options.get(first).copied().filter(|option| option.machine == machine)
    }

    pub fn options_on(&self, machine: usize) -> &[MachineOption] {
        let later = &self.options[self.options.partition_point(|option| option.machine < machine)..];
        &later[..later.partition_point(|option| option.machine == machine)]
    }

    /// Each option, after its place among those on its machine.
    pub fn choices(&self) -> impl Iterator<Item = (usize, &MachineOption)> {
        self.options.chunk_by(|a, b| a.machine == b.machine).flat_map(|there| there.iter().enumerate())
    }

    pub fn only_machine(&self) -> Option<usize> {
        Some(self.options[0].machine).filter(|&machine| machine == self.options[self.options.len() - 1].machine)
    }

    pub fn may_do_without_machine(&self) -> bool {
        self.options[self.options.len() - 1].machine == NO_MACHINE
    }
}

#[cfg(test)]
impl Step {
    /// A step that takes the same time on each of `machines`.
    pub fn new(id: impl Into<String>, duration: Duration, machines: impl IntoIterator<Item = usize>) -> Self {
        let options = machines.into_iter().map(MachineOption::on).collect();
        Self { options: vec![(duration, options)], operation: Operation::new(id) }
    }
}
