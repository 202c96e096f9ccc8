//! The algorithms that a request can name.

use super::algorithm::Algorithm;
use super::{auto, mip, papers};

pub const ALGORITHMS: &[Algorithm] = &[
    auto::AUTO,
    mip::MIP,
    papers::GENETIC_ANNEALING,
    papers::CUTTING_PLANE,
    papers::CUCKOO_UNITED,
    papers::CUCKOO,
    papers::GENETIC_LOCAL_SEARCH,
    papers::ANNEALING,
    papers::QUANTUM_EVOLUTION,
    papers::TWO_SPACE_GENETIC,
    papers::NESTED_GENETIC,
    papers::COLUMN_GENERATION,
];

pub fn find(name: &str) -> Option<&'static Algorithm> {
    ALGORITHMS.iter().find(|algorithm| algorithm.name == name)
}
