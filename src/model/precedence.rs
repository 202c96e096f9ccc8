//! Which operations must end before which start, whatever the plan.

use super::instance::Instance;

impl Instance {
    /// The operations that must end before this one starts.
    pub fn predecessors(&self, operation: usize) -> impl Iterator<Item = usize> + use<> {
        self.previous_in_job(operation).into_iter()
    }

    /// The operations that wait for this one to end.
    pub fn successors(&self, operation: usize) -> impl Iterator<Item = usize> + use<> {
        self.next_in_job(operation).into_iter()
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
