//! Searches for plans. Each algorithm improves a [`Search`] within the budget of a [`Control`].

mod agenda;
mod algorithm;
mod anneal;
mod auto;
mod bounds;
mod brute_force;
mod chains;
mod control;
mod cores;
mod dispatch;
mod enumerate;
mod linear;
mod local;
mod minimax;
mod mip;
mod packing;
mod papers;
mod policy;
mod problem;
mod registry;
mod search;
mod special;
mod starts;
pub mod theorems;
mod topological_order;

pub use algorithm::{Algorithm, Parameter, ParameterKind, Parameters};
pub use auto::{AUTO, minimise_with_ties};
pub use control::{Budget, Cancel, Control};
pub use dispatch::Dispatcher;
#[cfg(test)]
pub use local::Timetable;
pub use minimax::{Guarded, Intervals, Minimax, generate_scenarios};
pub use policy::PolicySearch;
pub use problem::{Candidate, Problem};
pub use registry::{ALGORITHMS, find};
pub use search::{Listener, Search, meets};
pub use starts::as_before;
