//! Where the shop stands during a run. Its memory serves run after run.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::forecast::Forecast;
use super::layout::Layout;
use super::queue::{Coming, Queue};
use super::units::Units;
use crate::model::{Instance, MachineOption};
use crate::simulate::plant_timing::{Times, UnitHold};
use crate::simulate::timing::Span;

pub struct Floor {
    /// By time, as its bits. An operation's number stands for its joining a queue. Beyond those, a station's stands for
    /// its choice, so that all that arrives at one moment is there to choose from.
    pub events: BinaryHeap<Reverse<u128>>,
    pub stations: Vec<Station>,
    /// For each station that numbers a work centre.
    pub queues: Vec<Queue>,
    /// For each pair of a work centre and a family, the operations in sight.
    pub batch_sizes: Vec<u32>,
    pub units: Units,
    /// These four have an entry for each operation.
    pub coming: Vec<Coming>,
    /// Its end and its handover, once it has been taken.
    pub ends: Vec<[Forecast; 2]>,
    pub times: Vec<Times>,
    pub spans: Vec<Span>,
    /// In the order in which they were taken.
    pub taken: Vec<Taken>,
    pub holds: Vec<UnitHold>,
    /// Outside work whose leaders are all taken.
    pub to_send_out: Vec<usize>,
    pub setup_time: f64,
    pub option_cost: f64,
}

#[derive(Clone, Copy)]
pub struct Station {
    pub free: Forecast,
    /// Its last operation, and the family that it is set up for.
    pub last: Option<usize>,
    pub family: Option<usize>,
    /// When it next chooses. Other events of it are out of date.
    pub chooses: f64,
    /// Once only closed hours hold its choice up, it waits until this time, and no longer.
    pub patient_until: f64,
    pub frozen_left: usize,
    /// The pin with a time that is in its queue.
    pub timed_pin: Option<usize>,
}

pub struct Taken {
    pub operation: usize,
    pub option: MachineOption,
    pub choice: usize,
    pub setup: f64,
    pub work: f64,
    pub on_machine: Option<usize>,
    /// Its entries in [`Floor::holds`].
    pub holds: Range<usize>,
}

impl Floor {
    pub fn new(instance: &Instance, layout: &Layout) -> Self {
        let operations = instance.operations.len();
        Self {
            events: BinaryHeap::new(),
            stations: Vec::new(),
            queues: layout.centres.iter().map(|_| Queue::default()).collect(),
            batch_sizes: vec![0; layout.batch_count],
            units: Units::new(instance),
            coming: Vec::new(),
            ends: vec![[Forecast::certain(0.0); 2]; operations],
            times: vec![Times::default(); operations],
            spans: vec![Span::default(); operations],
            taken: Vec::with_capacity(operations),
            holds: Vec::new(),
            to_send_out: Vec::new(),
            setup_time: 0.0,
            option_cost: 0.0,
        }
    }

    /// Times are not negative, so they order as their bits do.
    #[inline]
    pub fn schedule(&mut self, time: f64, event: usize) {
        self.events.push(Reverse(u128::from((time + 0.0).to_bits()) << 64 | event as u128));
    }

    #[inline]
    pub fn next_event(&self) -> Option<(f64, usize)> {
        self.events.peek().map(|&Reverse(key)| (f64::from_bits((key >> 64) as u64), key as usize))
    }
}
