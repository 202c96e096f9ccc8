//! The papers' algorithms, one file each, and what they share. docs/papers.md says what we chose for them.

mod columns;
mod declare;
mod duration_genes;
mod genetic;
mod genetic_annealing;
mod guarded_run;
mod nested_genetic;
mod operation_genes;
mod quantum_evolution;
mod run;
#[cfg(test)]
mod tests;
mod thesis;
mod two_space_genetic;

pub use columns::COLUMN_GENERATION;
pub use genetic_annealing::GENETIC_ANNEALING;
pub use nested_genetic::NESTED_GENETIC;
pub use quantum_evolution::QUANTUM_EVOLUTION;
pub use thesis::{ANNEALING, CUCKOO, CUCKOO_UNITED, CUTTING_PLANE, GENETIC_LOCAL_SEARCH};
pub use two_space_genetic::TWO_SPACE_GENETIC;
