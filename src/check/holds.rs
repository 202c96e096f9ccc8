//! Running work goes on first on its machine, and pins keep their order there.

use super::schedule::Schedule;
use super::{Checked, Rule};
use crate::model::Hold;

pub fn check(schedule: &Schedule) -> Checked {
    for sequence in &schedule.sequences {
        let mut last_rank = None;
        for (position, &operation) in sequence.iter().enumerate() {
            let row = schedule.row(operation);
            match schedule.instance.operations[operation].hold {
                Hold::Free => {}
                Hold::Running { since } => {
                    let fault = format_args!("is running, but other work comes before it");
                    row.require(position == 0, Rule::RunningFirst, fault)?;
                    row.require(row.start == since, Rule::RunningFirst, format_args!("has run since {since}"))?;
                }
                Hold::Pinned { rank } => {
                    let is_in_order = last_rank.replace(rank).is_none_or(|last| last < rank);
                    row.require(is_in_order, Rule::PinOrder, format_args!("follows a pin that it should precede"))?;
                }
            }
        }
    }
    Ok(())
}
