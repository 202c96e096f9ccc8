//! The algorithms that a request can name.

use super::algorithm::Algorithm;
use super::auto;

pub const ALGORITHMS: &[Algorithm] = &[auto::AUTO];

pub fn find(name: &str) -> Option<&'static Algorithm> {
    ALGORITHMS.iter().find(|algorithm| algorithm.name == name)
}
