//! Reports a fault of our own that the program can recover from.

use std::fmt::Display;

/// Logs the fault as an error. In unit tests it also panics, so that no recovery hides a fault from them.
pub fn report(fault: impl Display) {
    tracing::error!("bug: {fault}");
    #[cfg(test)]
    EXPECTED.with_borrow_mut(|expected| match expected {
        Some(faults) => faults.push(fault.to_string()),
        None => panic!("bug: {fault}"),
    });
}

#[cfg(test)]
thread_local! {
    static EXPECTED: std::cell::RefCell<Option<Vec<String>>> = const { std::cell::RefCell::new(None) };
}

/// Runs a test of a recovery, and returns the faults that `work` has reported on this thread.
#[cfg(test)]
pub fn collect<T>(work: impl FnOnce() -> T) -> (T, Vec<String>) {
    EXPECTED.set(Some(Vec::new()));
    let result = work();
    (result, EXPECTED.take().unwrap_or_default())
}
