//! The setup that each operation needs after the one before it on its machine.

use std::collections::HashMap;

use crate::model::{Hold, Instance, MachineOption, Setups};

#[derive(Clone, Copy, Default)]
pub struct SetupLengths {
    pub changeover: f64,
    pub own: f64,
}

/// For each operation, given its option and each machine's operations in order.
pub fn of_all(instance: &Instance, options: &[MachineOption], sequences: &[Vec<usize>]) -> Vec<SetupLengths> {
    let own = |option: &MachineOption| SetupLengths { changeover: 0.0, own: instance.demands[option.demand].setup };
    let mut lengths: Vec<_> = options.iter().map(own).collect();
    for (machine, sequence) in instance.machines.iter().zip(sequences) {
        let changeovers = machine.setups.as_ref().map(Changeovers::new).unwrap_or_default();
        let mut last_family = machine.last_family;
        for &index in sequence {
            let operation = &instance.operations[index];
            let family = operation.family.or(instance.jobs[operation.job].family);
            if let (Some(from), Some(to), false) = (last_family, family, matches!(operation.hold, Hold::Running { .. }))
            {
                lengths[index] = SetupLengths {
                    changeover: changeovers.length(from, to),
                    own: if from == to { 0.0 } else { lengths[index].own },
                };
            }
            last_family = family;
        }
    }
    lengths
}

#[derive(Default)]
struct Changeovers {
    listed: HashMap<[usize; 2], f64>,
    default: f64,
}

impl Changeovers {
    fn new(setups: &Setups) -> Self {
        Self { listed: setups.listed().iter().copied().collect(), default: setups.default_length() }
    }

    fn length(&self, from: usize, to: usize) -> f64 {
        self.listed.get(&[from, to]).copied().unwrap_or(if from == to { 0.0 } else { self.default })
    }
}
