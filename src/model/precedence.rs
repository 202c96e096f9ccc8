//! What an operation waits for, whatever the plan.
//!
//! By default each job is a chain. Only an instance that says more has a [`Network`], so chains cost no memory.

use std::borrow::Cow;

use super::instance::Instance;
use super::job::Job;
use super::wait::{Network, Wait};

impl Instance {
    /// Keeps no network if the waits are those of chains.
    pub fn set_network(&mut self, starts: Vec<Wait>, completions: Vec<Wait>) {
        let starts_in_turn = |(operation, wait): (usize, &Wait)| {
            wait.is_just_after(self.previous_in_job(operation), self.job_of(operation).release)
        };
        let ends_with_last = |(job, wait): (&Job, &Wait)| wait.is_just_after(job.last_operation(), job.release);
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
            Some(network) => network.completions[index].end(job.release, end_of),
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
