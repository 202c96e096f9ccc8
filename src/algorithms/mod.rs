//! Searches for plans. Each algorithm improves a [`Search`] within the budget of a [`Control`].

mod algorithm;
mod anneal;
mod auto;
mod bounds;
mod chains;
mod control;
mod cores;
mod dispatch;
mod enumerate;
mod linear;
mod minimax;
mod mip;
mod packing;
mod papers;
mod problem;
mod registry;
mod search;
mod special;
pub mod theorems;
mod topological_order;

pub use algorithm::{Algorithm, Parameter, ParameterKind, Parameters};
pub use auto::AUTO;
pub use control::{Budget, Cancel, Control};
pub use dispatch::Rule;
pub use minimax::{Guarded, Intervals, Minimax};
pub use problem::{Candidate, Problem};
pub use registry::{ALGORITHMS, find};
pub use search::{Listener, Search, meets};
