//! What an operation waits for, whatever the plan.
//!
//! By default each job is a chain. Only an instance that says more has a [`Network`], so chains cost no memory.

use std::borrow::Cow;

use super::instance::Instance;
use super::job::Job;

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
    successors: Vec<Vec<usize>>,
}

impl Wait {
    /// For the end of one operation, or for nothing.
    pub fn after(operation: Option<usize>) -> Self {
        Self { links: Vec::from_iter(operation.map(|from| Link { from, lag: 0.0, overlaps: false })), ..Self::default() }
    }

    /// When it is over, for something of `job` that takes no time.
    pub fn end(&self, job: &Job, end_of: impl Fn(usize) -> f64) -> f64 {
        self.links.iter().map(|link| end_of(link.from) + link.lag).fold(self.release.max(job.release), f64::max)
    }

    fn is_just_after(&self, operation: Option<usize>, job: &Job) -> bool {
        self.release <= job.release && self.last_pieces.is_none() && self.links == Self::after(operation).links
    }
}

impl Instance {
    /// Keeps no network if the waits are those of chains.
    pub fn set_network(&mut self, starts: Vec<Wait>, completions: Vec<Wait>) {
        let starts_in_turn =
            |(operation, wait): (usize, &Wait)| wait.is_just_after(self.previous_in_job(operation), self.job_of(operation));
        let ends_with_last = |(job, wait): (&Job, &Wait)| wait.is_just_after(job.last_operation(), job);
        if starts.iter().enumerate().all(starts_in_turn) && self.jobs.iter().zip(&completions).all(ends_with_last) {
            self.network = None;
            return;
        }
        let mut successors = vec![Vec::new(); starts.len()];
        for (operation, wait) in starts.iter().enumerate() {
            wait.links.iter().for_each(|link| successors[link.from].push(operation));
        }
        self.network = Some(Network { starts, completions, successors });
    }

    pub fn start_wait(&self, operation: usize) -> Cow<'_, Wait> {
        match &self.network {
            Some(network) => Cow::Borrowed(&network.starts[operation]),
            None => Cow::Owned(Wait::after(self.previous_in_job(operation))),
        }
    }

    pub fn completion_wait(&self, job: usize) -> Cow<'_, Wait> {
        match &self.network {
            Some(network) => Cow::Borrowed(&network.completions[job]),
            None => Cow::Owned(Wait::after(self.jobs[job].last_operation())),
        }
    }

    /// When a job is complete, given the ends of the operations.
    #[inline]
    pub fn completion(&self, index: usize, end_of: impl Fn(usize) -> f64) -> f64 {
        let job = &self.jobs[index];
        match &self.network {
            Some(network) => network.completions[index].end(job, end_of),
            None => job.last_operation().map_or(job.release, end_of),
        }
    }

    /// The operations that this one waits for.
    pub fn predecessors(&self, operation: usize) -> impl Iterator<Item = usize> {
        let (in_chain, links) = match &self.network {
            Some(network) => (None, &network.starts[operation].links[..]),
            None => (self.previous_in_job(operation), &[][..]),
        };
        in_chain.into_iter().chain(links.iter().map(|link| link.from))
    }

    /// The operations that wait for this one.
    pub fn successors(&self, operation: usize) -> impl Iterator<Item = usize> {
        let (in_chain, listed) = match &self.network {
            Some(network) => (None, &network.successors[operation][..]),
            None => (self.next_in_job(operation), &[][..]),
        };
        in_chain.into_iter().chain(listed.iter().copied())
    }

    /// The predecessor along the job's route, for code that handles only chains.
    pub fn previous_in_job(&self, operation: usize) -> Option<usize> {
        (operation > self.job_of(operation).operations.start).then(|| operation - 1)
    }

    /// The successor along the job's route, for code that handles only chains.
    pub fn next_in_job(&self, operation: usize) -> Option<usize> {
        (operation + 1 < self.job_of(operation).operations.end).then_some(operation + 1)
    }
}
