//! How much of every machine and resource is in use over time.

use crate::model::Instance;

/// A count for each machine and resource, each in a field of bits, so that one addition and one mask test them all.
pub type Load = u128;

/// Where each count lies in a [`Load`]. A field's highest bit is set once its count is above the capacity.
pub struct Fields {
    /// For each machine, and then for each resource.
    shifts: Vec<u32>,
    machines: usize,
    idle: Load,
    overloads: Load,
}

impl Fields {
    /// `None` if they do not fit.
    pub fn of(instance: &Instance) -> Option<Self> {
        let capacities =
            instance.machines.iter().map(|_| 1).chain(instance.resources.iter().map(|resource| resource.units.len()));
        let (mut fields, mut shift) =
            (Self { shifts: Vec::new(), machines: instance.machines.len(), idle: 0, overloads: 0 }, 0);
        for capacity in capacities {
            let bits = capacity.ilog2() + 1;
            fields.overloads |= (1 as Load).checked_shl(shift + bits)?;
            fields.idle |= ((1 << bits) - 1 - capacity as Load) << shift;
            fields.shifts.push(shift);
            shift += bits + 1;
        }
        Some(fields)
    }

    /// It is 0 for work without a machine.
    pub fn of_machine(&self, machine: usize) -> Load {
        self.shifts[..self.machines].get(machine).map_or(0, |shift| 1 << shift)
    }

    pub fn of_resource(&self, resource: usize, amount: usize) -> Load {
        (amount as Load) << self.shifts[self.machines + resource]
    }
}

/// Stretches of time with one load each. The last is idle, and a time that never comes ends it.
pub struct Profile {
    starts: Vec<f32>,
    loads: Vec<Load>,
    idle: Load,
    overloads: Load,
}

/// A time, with the stretch that it lies in.
#[derive(Clone, Copy)]
pub struct Moment {
    pub time: f32,
    stretch: usize,
}

impl Profile {
    pub fn new(fields: &Fields) -> Self {
        Self { starts: Vec::new(), loads: Vec::new(), idle: fields.idle, overloads: fields.overloads }
    }

    pub fn clear(&mut self) {
        self.starts.clear();
        self.starts.extend([0.0, f32::INFINITY]);
        self.loads.clear();
        self.loads.push(self.idle);
    }

    #[inline]
    pub fn moment(&self, time: f32) -> Moment {
        Moment { time, stretch: self.starts.partition_point(|&start| start <= time) - 1 }
    }

    /// The first moment, `from` on, at which `load` fits for `duration`.
    #[inline]
    pub fn first_fit(&self, mut from: Moment, duration: f32, load: Load) -> Moment {
        let mut stretch = from.stretch;
        while self.starts[stretch] < from.time + duration {
            let overloads = (self.loads[stretch] + load) & self.overloads != 0;
            stretch += 1;
            if overloads {
                from = Moment { time: self.starts[stretch], stretch };
            }
        }
        from
    }

    #[inline]
    pub fn add(&mut self, start: Moment, end: f32, load: Load) {
        let mut stretch = start.stretch;
        if self.starts[stretch] < start.time {
            self.split(stretch, start.time);
            stretch += 1;
        }
        while self.starts[stretch] < end {
            if self.starts[stretch + 1] > end {
                self.split(stretch, end);
            }
            self.loads[stretch] += load;
            stretch += 1;
        }
    }

    #[inline]
    fn split(&mut self, stretch: usize, time: f32) {
        self.starts.insert(stretch + 1, time);
        self.loads.insert(stretch + 1, self.loads[stretch]);
    }
}
