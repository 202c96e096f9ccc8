//! Independent runs of an algorithm on scenarios. A run values plans, books the work, and offers its best.

use rand::prelude::*;

use crate::algorithms::control::{Control, Random};
use crate::algorithms::search::Search;
use crate::model::{Placement, Plan, Score};
use crate::simulate::LaneReplay;

/// An offer costs a plain replay, which is worth some tens of those in lanes.
const ITERATIONS_BETWEEN_OFFERS: u64 = 1000;

/// A run's budget and its best plan, which it offers now and then, and when it ends.
pub struct Record<'a> {
    search: &'a Search<'a>,
    control: &'a mut Control,
    best: Option<Score>,
    news: Option<Plan>,
    /// In work and not in time, so that a repeatable run shows progress too.
    next_offer: u64,
}

/// One run on each thread. `algorithm` must note a plan before it asks about the budget.
pub fn record_on_threads(search: &Search, control: &mut Control, algorithm: impl Fn(Record, &mut Random) + Sync) {
    control.on_threads(|thread, control| {
        // The first leaves a plan even with no budget.
        if thread == 0 || search.goes_on(control, 0) {
            let random = &mut Random::from_rng(&mut control.random);
            algorithm(Record { search, control, best: None, news: None, next_offer: 0 }, random);
        }
    });
}

impl Record<'_> {
    pub fn note(&mut self, score: Score, plan: impl FnOnce() -> Plan) {
        if self.best.is_none_or(|best| score.beats(best)) {
            (self.best, self.news) = (Some(score), Some(plan()));
        }
    }

    /// Books one iteration. `None` once the run must end.
    pub fn book(&mut self) -> Option<()> {
        if self.control.spent() >= self.next_offer {
            self.offer();
        }
        self.search.goes_on(self.control, 1).then_some(())
    }

    fn offer(&mut self) {
        if let Some(plan) = self.news.take() {
            self.search.offer(plan);
            self.next_offer = self.control.spent() + ITERATIONS_BETWEEN_OFFERS;
        }
    }
}

impl Drop for Record<'_> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.offer();
        }
    }
}

/// A run that replays each plan in full.
pub struct Run<'a> {
    record: Record<'a>,
    replay: LaneReplay<'a>,
}

pub fn on_threads(
    search: &Search,
    control: &mut Control,
    algorithm: impl Fn(&mut Run, &mut Random) -> Option<()> + Sync,
) {
    record_on_threads(search, control, |record, random| {
        let replay = LaneReplay::new(search.problem.instance, search.problem.kernel());
        algorithm(&mut Run { record, replay }, random);
    });
}

impl Run<'_> {
    /// The criterion's value for a plan, or `None` once the run must end. The plan counts either way.
    pub fn value(&mut self, order: &[Placement]) -> Option<f64> {
        let search = self.record.search;
        let score = search.score(self.replay.costs(order));
        self.record.note(score, || Plan::from_placements(search.problem.instance, order));
        self.book().map(|()| score.value)
    }

    /// Books one iteration. A loop that may value no plan calls this, so that the budget still ends it.
    pub fn book(&mut self) -> Option<()> {
        self.record.book()
    }
}
