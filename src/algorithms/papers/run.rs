//! Independent runs of an algorithm on scenarios. A run values plans, books the work, and offers its best.

use rand::prelude::*;

use crate::algorithms::control::{Control, Random};
use crate::algorithms::search::Search;
use crate::model::{Placement, Plan, Score};
use crate::simulate::LaneReplay;

/// An offer costs a plain replay, which is worth some tens of those in lanes.
const ITERATIONS_BETWEEN_OFFERS: u64 = 1000;

pub struct Run<'a> {
    search: &'a Search<'a>,
    control: &'a mut Control,
    replay: LaneReplay<'a>,
    best: Option<Score>,
    best_order: Vec<Placement>,
    has_news: bool,
    /// In work and not in time, so that a repeatable run shows progress too.
    next_offer: u64,
}

/// One run on each thread. `algorithm` must value a plan before it asks about the budget in any other way.
pub fn on_threads(
    search: &Search,
    control: &mut Control,
    algorithm: impl Fn(&mut Run, &mut Random) -> Option<()> + Sync,
) {
    control.on_threads(|thread, control| {
        // The first leaves a plan even with no budget.
        if thread == 0 || search.goes_on(control, 0) {
            let random = &mut Random::from_rng(&mut control.random);
            let replay = LaneReplay::new(search.problem.instance, search.problem.kernel());
            let mut run =
                Run { search, control, replay, best: None, best_order: Vec::new(), has_news: false, next_offer: 0 };
            algorithm(&mut run, random);
            run.offer();
        }
    });
}

impl Run<'_> {
    /// The criterion's value for a plan, or `None` once the run must end. The plan counts either way.
    pub fn value(&mut self, order: &[Placement]) -> Option<f64> {
        let score = self.search.score(self.replay.costs(order));
        if self.best.is_none_or(|best| score.beats(best)) {
            (self.best, self.has_news) = (Some(score), true);
            order.clone_into(&mut self.best_order);
        }
        if self.control.spent() >= self.next_offer {
            self.offer();
        }
        self.book().map(|()| score.value)
    }

    /// Books one iteration. A loop that may value no plan calls this, so that the budget still ends it.
    pub fn book(&mut self) -> Option<()> {
        self.search.goes_on(self.control, 1).then_some(())
    }

    fn offer(&mut self) {
        if std::mem::take(&mut self.has_news) {
            self.search.offer(Plan::from_placements(self.search.problem.instance, &self.best_order));
            self.next_offer = self.control.spent() + ITERATIONS_BETWEEN_OFFERS;
        }
    }
}
