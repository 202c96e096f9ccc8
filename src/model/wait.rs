//! What must be over before an operation starts or a job is complete.

/// An arc from an operation to something that waits for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link<T = f64> {
    pub from: usize,
    /// Time by the wall clock that must pass in between.
    pub lag: T,
    /// Whether the operation's [`super::Operation::transfer`] applies, so that the two may overlap.
    pub overlaps: bool,
}

/// When the last pieces of a finished predecessor arrive, and the share of the successor's work that they are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LastPieces<T = f64> {
    pub arrive: T,
    pub share: T,
}

/// All that an operation, a skipped step or a job's completion waits for, apart from its job's release.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Wait<T = f64> {
    pub release: T,
    pub links: Vec<Link<T>>,
    pub last_pieces: Option<LastPieces<T>>,
}

/// It has no cycle.
#[derive(Clone, Debug)]
pub struct Network {
    /// For each operation, and for each job.
    pub starts: Vec<Wait>,
    pub completions: Vec<Wait>,
    /// For each operation, one entry for each link that leaves it for another operation.
    pub successors: Vec<Vec<usize>>,
}

impl Wait {
    /// For the end of one operation, or for nothing.
    pub fn after(operation: Option<usize>) -> Self {
        Self {
            links: Vec::from_iter(operation.map(|from| Link { from, lag: 0.0, overlaps: false })),
            ..Self::default()
        }
    }

    /// When it is over, for something that takes no time and whose job has this release.
    pub fn end(&self, job_release: f64, end_of: impl Fn(usize) -> f64) -> f64 {
        self.links.iter().map(|link| end_of(link.from) + link.lag).fold(self.release.max(job_release), f64::max)
    }

    pub fn is_just_after(&self, operation: Option<usize>, job_release: f64) -> bool {
        self.release <= job_release && self.last_pieces.is_none() && self.links == Self::after(operation).links
    }
}
