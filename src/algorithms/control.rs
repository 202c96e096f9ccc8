//! The budget, the cancel flag, the threads and the randomness that an algorithm runs with.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rand::prelude::*;
use rayon::prelude::*;

use super::cores;

pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// Stops a solve from another thread. The solve still returns its best plan.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks every solve that holds a clone of this to stop.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub time: Option<Duration>,
    /// One iteration is about the work of replaying a plan once.
    pub iterations: Option<u64>,
}

pub struct Control {
    pub random: Random,
    cancel: Cancel,
    threads: usize,
    started: Instant,
    now: Instant,
    deadline: Option<Instant>,
    /// Set when the caller counts iterations. The clock then only ends the whole job, and steers nothing.
    repeatable: bool,
    iterations: Option<u64>,
    spent: u64,
}

impl Control {
    /// Runs `work` on a rayon pool of its own, whose threads take turns on the cores with all others.
    pub fn run<T: Send>(
        budget: Budget,
        threads: Option<usize>,
        seed: u64,
        cancel: &Cancel,
        work: impl FnOnce(&mut Self) -> T + Send,
    ) -> T {
        let started = Instant::now();
        let repeatable = budget.iterations.is_some();
        // The thread count shapes the search, so a repeatable one must not take it from the machine.
        let threads = if repeatable { threads.unwrap_or(2) } else { threads.unwrap_or(usize::MAX).min(cores::count()) };
        let mut control = Self {
            random: Random::seed_from_u64(seed),
            cancel: cancel.clone(),
            threads: threads.max(1),
            started,
            now: started,
            deadline: budget.time.and_then(|time| started.checked_add(time)),
            repeatable,
            iterations: budget.iterations,
            spent: 0,
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(control.threads.min(cores::count()));
        let pool = pool.thread_name(|index| format!("search-{index}")).build().expect("threads can be started");
        pool.install(|| cores::hold(|| work(&mut control)))
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    pub fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    pub fn is_repeatable(&self) -> bool {
        self.repeatable
    }

    /// Books work done, and says whether more may follow.
    pub fn spend(&mut self, iterations: u64) -> bool {
        self.spent += iterations;
        self.now = Instant::now();
        cores::take_turns(self.now);
        !self.cancel.is_cancelled()
            && self.deadline.is_none_or(|deadline| self.now < deadline)
            && self.iterations.is_none_or(|limit| self.spent < limit)
    }

    /// Whether a cancel or the clock has ended the work, whatever iterations are left.
    pub fn is_stopped(&self) -> bool {
        self.cancel.is_cancelled() || self.time_left() == Some(Duration::ZERO)
    }

    pub fn has_budget(&mut self) -> bool {
        self.spend(0)
    }

    /// The clock at the last [`Self::spend`].
    pub fn now(&self) -> Instant {
        self.now
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The share of the budget that is used, from 0 to 1.
    pub fn progress(&self) -> f64 {
        let of_work = self.iterations.map_or(0.0, |limit| self.spent as f64 / limit.max(1) as f64);
        let of_time = self.deadline.filter(|_| !self.repeatable).map_or(0.0, |deadline| {
            (self.now - self.started).as_secs_f64() / (deadline - self.started).as_secs_f64().max(1e-9)
        });
        of_work.max(of_time).min(1.0)
    }

    /// How many more iterations fit, on all threads together, if each takes `pace` seconds on one.
    pub fn iterations_left(&self, pace: f64) -> f64 {
        let by_count = self.iterations.map_or(f64::INFINITY, |limit| limit.saturating_sub(self.spent) as f64);
        let by_time = self.deadline.filter(|_| !self.repeatable).map_or(f64::INFINITY, |deadline| {
            (deadline - Instant::now()).as_secs_f64() * self.threads as f64 / pace.max(1e-9)
        });
        by_count.min(by_time)
    }

    /// Ends the budget earlier, to leave `time` for what follows the search.
    pub fn reserve(&mut self, time: Duration) {
        self.deadline = self.deadline.map(|deadline| deadline - time.min((deadline - self.started) / 2));
    }

    /// Runs `work` on a share of the budget that is left. What it does not use stays here.
    pub fn part<T>(&mut self, share: f64, work: impl FnOnce(&mut Self) -> T) -> T {
        self.capped_part(share, u64::MAX, work)
    }

    /// Like [`Self::part`], with at most `iterations`.
    pub fn capped_part<T>(&mut self, share: f64, iterations: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut part = self.child(share, share, self.threads);
        if iterations < u64::MAX {
            part.iterations = Some(part.iterations.map_or(iterations, |limit| limit.min(iterations)));
        }
        let result = work(&mut part);
        self.spend(part.spent);
        result
    }

    /// Like [`Self::part`], for at most `time`. A repeatable run does not heed that, as it heeds no clock.
    pub fn timed_part<T>(&mut self, share: f64, time: Duration, work: impl FnOnce(&mut Self) -> T) -> T {
        let left = self.time_left().filter(|_| !self.repeatable);
        self.part(left.map_or(share, |left| share.min(time.as_secs_f64() / left.as_secs_f64())), work)
    }

    /// Runs `work` once for each item, on all threads. The items share the budget evenly.
    pub fn for_each<I: Send, T: Send>(&mut self, items: Vec<I>, work: impl Fn(I, &mut Self) -> T + Sync) -> Vec<T> {
        let (count, threads) = (items.len(), self.threads.min(items.len()));
        let mut shifts: Vec<_> = (0..threads).map(|_| (self.child(1.0, 1.0 / threads as f64, 1), Vec::new())).collect();
        for (index, item) in items.into_iter().enumerate() {
            shifts[index % threads].1.push(item);
        }
        let run_shift = |(mut control, items): (Self, Vec<I>)| {
            let left = (1..=items.len()).rev();
            let run = |(item, left)| control.part(1.0 / left as f64, |control| work(item, control));
            let results: Vec<T> = cores::hold(|| items.into_iter().zip(left).map(run).collect());
            (control.spent, results.into_iter())
        };
        let mut done: Vec<_> = cores::lend(|| shifts.into_par_iter().with_max_len(1).map(run_shift).collect());
        self.spend(done.iter().map(|(spent, _)| spent).sum());
        (0..count).filter_map(|index| done[index % threads].1.next()).collect()
    }

    /// Runs `work` once on each thread.
    pub fn on_threads<T: Send>(&mut self, work: impl Fn(usize, &mut Self) -> T + Sync) -> Vec<T> {
        self.for_each((0..self.threads).collect(), work)
    }

    fn child(&mut self, time_share: f64, work_share: f64, threads: usize) -> Self {
        let now = Instant::now();
        let time_share = if self.repeatable { 1.0 } else { time_share };
        Self {
            random: Random::seed_from_u64(self.random.random()),
            cancel: self.cancel.clone(),
            threads,
            started: now,
            now,
            deadline: self.deadline.map(|deadline| now + (deadline - now).mul_f64(time_share)),
            repeatable: self.repeatable,
            iterations: self.iterations.map(|limit| (limit.saturating_sub(self.spent) as f64 * work_share) as u64),
            spent: 0,
        }
    }
}
