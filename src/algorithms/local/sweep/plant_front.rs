//! What a front has to remember of a plant.

use crate::algorithms::problem::Problem;
use crate::simulate::{Checkpoint, Player};

pub struct PlantFront<'a> {
    pub player: Player<'a>,
    /// Where the player stands behind the frozen operations.
    pub after_frozen: Checkpoint,
    /// For each operation, the place among its links at which to look on for a predecessor that is not passed.
    pub cursors: Vec<u32>,
    /// The machines whose next operation a move has changed, while operations are passed in the order of time.
    pub relinked: Vec<usize>,
}

impl<'a> PlantFront<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            player: problem.player().in_all_scenarios(),
            after_frozen: Checkpoint::default(),
            cursors: vec![0; problem.instance.operations.len()],
            relinked: Vec::new(),
        }
    }
}
