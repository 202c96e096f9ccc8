//! The requests that column generation takes.

use crate::model::{Instance, Model};

/// Past this the master is far from solved when any sensible budget ends.
const MOST_JOBS: usize = 500;
pub const FITS: &str =
    "the makespan of up to 500 jobs on identical parallel machines, with known durations and one release";

pub fn too_large(instance: &Instance, _: &Model) -> Option<String> {
    let jobs = instance.jobs.len();
    (jobs > MOST_JOBS).then(|| format!("it takes at most {MOST_JOBS} `jobs`, not {jobs}"))
}
