//! Running work goes on first on its machine, frozen work follows in its order, and pins keep theirs.

use super::schedule::Schedule;
use super::{Checked, Rule};
use crate::model::Hold;

pub fn check(schedule: &Schedule) -> Checked {
    for sequence in &schedule.sequences {
        let (mut last_rank, mut last_frozen) = (None, Some(None));
        for (position, &operation) in sequence.iter().enumerate() {
            let row = schedule.row(operation);
            let own = &schedule.instance.operations[operation];
            if !matches!(own.hold, Hold::Running { .. }) {
                // This is `None` once free work has come, and otherwise the last frozen rank.
                let is_in_order = own.frozen_rank.is_none() || last_frozen.is_some_and(|last| last < own.frozen_rank);
                row.require(
                    is_in_order,
                    Rule::FrozenZone,
                    format_args!("is frozen, but other work has come before it"),
                )?;
                last_frozen = own.frozen_rank.map(Some);
            }
            match own.hold {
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
