//! Lets all searches of a process take turns on its cores, first come first served.
//!
//! A lone job gets every core, and a job that arrives later gets its share within milliseconds.

use std::cell::Cell;
use std::sync::{Condvar, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const TURN: Duration = Duration::from_millis(4);

static COUNT: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
static QUEUE: Mutex<Queue> = Mutex::new(Queue { issued: 0, returned: 0 });
static CORE_RETURNED: Condvar = Condvar::new();

thread_local! {
    static HELD_SINCE: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// Ticket `t` may run once `t < returned + cores`.
struct Queue {
    issued: usize,
    returned: usize,
}

pub fn count() -> usize {
    *COUNT
}

/// Runs `work` while this thread holds a core.
pub fn hold<T>(work: impl FnOnce() -> T) -> T {
    with_core(true, work)
}

/// Runs `wait` with this thread's core lent to others.
pub fn lend<T>(wait: impl FnOnce() -> T) -> T {
    with_core(false, wait)
}

/// Goes to the back of the queue if this thread's turn is over and another waits.
pub fn take_turns(now: Instant) {
    if HELD_SINCE.get().is_some_and(|since| now > since + TURN) {
        let crowded = {
            let queue = lock();
            queue.issued > queue.returned + count()
        };
        if crowded { lend(|| ()) } else { HELD_SINCE.set(Some(now)) }
    }
}

fn with_core<T>(held: bool, work: impl FnOnce() -> T) -> T {
    /// Restores the earlier state, also on a panic.
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            set_held(self.0);
        }
    }
    let _restore = Restore(HELD_SINCE.get().is_some());
    set_held(held);
    work()
}

fn set_held(held: bool) {
    if held == HELD_SINCE.get().is_some() {
        return;
    }
    let mut queue = lock();
    if held {
        let ticket = queue.issued;
        queue.issued += 1;
        drop(CORE_RETURNED.wait_while(queue, |queue| ticket >= queue.returned + count()));
    } else {
        queue.returned += 1;
        CORE_RETURNED.notify_all();
    }
    HELD_SINCE.set(held.then(Instant::now));
}

fn lock() -> MutexGuard<'static, Queue> {
    QUEUE.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    use super::*;

    #[test]
    fn no_more_threads_run_than_there_are_cores() {
        let (running, most) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let work = || {
            for _ in 0..20 {
                most.fetch_max(running.fetch_add(1, SeqCst) + 1, SeqCst);
                std::thread::yield_now();
                running.fetch_sub(1, SeqCst);
                take_turns(Instant::now() + 2 * TURN);
            }
        };
        std::thread::scope(|scope| (0..3 * count()).for_each(|_| drop(scope.spawn(|| hold(work)))));
        assert!((1..=count()).contains(&most.load(SeqCst)));
    }

    #[test]
    fn a_panic_gives_its_core_back() {
        for _ in 0..=count() {
            assert!(std::thread::spawn(|| hold(|| panic!("on purpose"))).join().is_err());
        }
        assert!(hold(|| HELD_SINCE.get().is_some()));
    }
}
