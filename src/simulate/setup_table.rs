//! A machine's setup times in the kernel's units, in the form that is quickest to look up.

use super::kernel::Kernel;
use crate::model::{Instance, Machine, Setups};

/// All machines' matrices together hold at most this many times, which is 16 MB.
const MOST_MATRIX_CELLS: usize = 1 << 22;

/// An operation's family, numbered from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Family(u32);

impl Family {
    /// No setup leads to it or from it.
    pub const NONE: Self = Self(0);

    pub fn of(family: Option<usize>) -> Self {
        family.map_or(Self::NONE, |family| Self(family as u32 + 1))
    }

    /// Whether work of this family needs no setup of its own after that of another.
    #[inline(always)]
    pub fn continues(self, previous: Self) -> bool {
        self == previous && self != Self::NONE
    }
}

pub enum SetupTable {
    /// Every change of family takes this long. It is 0 on a machine without setups.
    Uniform(f32),
    /// Row after row, with one for each family that the machine comes from.
    Matrix { size: usize, times: Vec<f32> },
    /// For more families than the matrices have room for.
    Listed { setups: Box<Setups>, time_unit: f64 },
}

impl SetupTable {
    pub fn of_each_machine(instance: &Instance, kernel: &Kernel) -> Vec<Self> {
        let of_operations = (0..instance.operations.len()).map(|operation| instance.family_of(operation));
        let families = of_operations.chain(instance.machines.iter().map(|machine| machine.last_family));
        let size = families.map(|family| Family::of(family).0 as usize + 1).max().unwrap_or(1);
        let has_room = (size * size).saturating_mul(instance.machines.len()) <= MOST_MATRIX_CELLS;
        let table = |machine: &Machine| match &machine.setups {
            None => Self::Uniform(0.0),
            Some(setups) if setups.listed().is_empty() => {
                Self::Uniform(kernel.length_in_lanes(setups.default_length()))
            }
            Some(setups) if has_room => {
                let time = |cell: usize| match (cell / size, cell % size) {
                    (0, _) | (_, 0) => 0.0,
                    (from, to) => kernel.length_in_lanes(setups.between(from - 1, to - 1)),
                };
                Self::Matrix { size, times: (0..size * size).map(time).collect() }
            }
            Some(setups) => Self::Listed { setups: setups.clone().into(), time_unit: kernel.time_unit },
        };
        instance.machines.iter().map(table).collect()
    }

    #[inline(always)]
    pub fn between(&self, Family(from): Family, Family(to): Family) -> f32 {
        match self {
            // A product is quicker than a branch that the processor cannot foresee.
            Self::Uniform(time) => time * f32::from((from != to) & (from.min(to) > 0)),
            Self::Matrix { size, times } => times[from as usize * size + to as usize],
            Self::Listed { .. } if from.min(to) == 0 => 0.0,
            Self::Listed { setups, time_unit } => {
                (setups.between(from as usize - 1, to as usize - 1) / time_unit) as f32
            }
        }
    }
}
