//! The algorithms of Xie's thesis (2021), for the makespan of identical parallel machines. Numbers of sections, tables
//! and equations are the thesis' own.

mod annealing;
mod cuckoo;
mod cuts;
mod cutting_plane;
mod genetic_local_search;
mod grid;
mod jobs;
mod loads;
mod moves;
mod nest;
#[cfg(test)]
mod tests;
mod walk;

pub use annealing::ANNEALING;
pub use cuckoo::{CUCKOO, CUCKOO_UNITED};
pub use cutting_plane::CUTTING_PLANE;
pub use genetic_local_search::GENETIC_LOCAL_SEARCH;
