//! Plays plans through scenarios: plainly in 64 bits for every reported number, and in vector lanes for the search.

mod breaks;
mod dispatch;
mod draws;
mod feasibility;
mod fixed_order;
mod graph;
mod kernel;
mod lane_replay;
mod lanes;
mod open_time;
mod option_row;
mod plant_replay;
mod plant_tables;
mod plant_timing;
mod player;
mod repairs;
mod replay;
mod rows;
mod run;
mod sampling;
mod scenarios;
mod scorer;
mod setup_table;
mod tables;
mod timing;
mod width;

pub use dispatch::{Dispatch, Layout};
pub use fixed_order::FixedOrder;
#[cfg(test)]
pub use kernel::assert_same;
pub use kernel::{Kernel, LaneTiming};
pub use lane_replay::LaneReplay;
pub(crate) use lanes::with_simd;
pub use lanes::{LANES, Lanes, Rows, rough_exp2, rough_log2};
#[cfg(test)]
pub use lanes::{lane, levels};
pub use option_row::OptionRow;
pub use plant_tables::PlantTables;
pub use player::{Checkpoint, Player, Slot};
pub use replay::{Replay, Step, Timeline};
pub use run::{Performed, Run, completions};
pub use sampling::Purpose;
pub use scenarios::Scenarios;
pub use scorer::{LaneScore, Scorer};
pub use setup_table::{Family, SetupTable};
pub use tables::Tables;
pub use timing::{ExactTiming, Span};
pub use width::{InLanes, OneScenario, Width};
