//! How much later one operation can end than another, whatever the durations in their intervals.
//!
//! Two ends share most of their causes, so this is far less than the latest of one minus the earliest of the other.

use crate::simulate::{Replay, Step, Timeline};

/// A fixed time after an operation's end, or after time 0.
#[derive(Clone, Copy)]
pub struct Moment {
    pub after: Option<usize>,
    pub offset: f64,
}

impl Moment {
    pub fn end_of(operation: usize) -> Self {
        Self { after: Some(operation), offset: 0.0 }
    }
}

/// Upper bounds, for each pair of operations. The last index stands for time 0.
pub struct Leads {
    size: usize,
    table: Vec<f64>,
}

impl Leads {
    /// From the replays on the shortest and on the longest durations.
    pub fn new(replay: &Replay, early: &Timeline, late: &Timeline) -> Self {
        let size = replay.steps().len() + 1;
        let mut leads = Self { size, table: vec![0.0; size * size] };
        let mut earlier = vec![None];
        for step in replay.steps() {
            let [first, second] = waits(step);
            // What deterioration adds counts as one more range of the duration.
            let [least, most] =
                [early, late].map(|timeline| timeline[step.operation].end - timeline[step.operation].start);
            for &after in &earlier {
                let (other, at) = (Moment { after, offset: 0.0 }, after.unwrap_or(size - 1));
                leads.table[step.operation * size + at] = leads.of(first, other).max(leads.of(second, other)) + most;
                leads.table[at * size + step.operation] = leads.of(other, first).min(leads.of(other, second)) - least;
            }
            earlier.push(Some(step.operation));
        }
        leads
    }

    /// The most by which `one` can come after `other`.
    pub fn of(&self, one: Moment, other: Moment) -> f64 {
        let index = |moment: Moment| moment.after.unwrap_or(self.size - 1);
        self.table[index(one) * self.size + index(other)] + one.offset - other.offset
    }
}

/// When a step's job is ready for it, and its machine.
pub fn waits(step: &Step) -> [Moment; 2] {
    [
        Moment { after: step.in_job, offset: if step.in_job.is_some() { 0.0 } else { step.release } },
        Moment {
            after: step.on_machine,
            offset: step.timing.setup + if step.on_machine.is_some() { 0.0 } else { step.now },
        },
    ]
}
