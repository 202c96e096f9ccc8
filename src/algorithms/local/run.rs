//! One thread's series of sweeps: it scores each plan, keeps the best, and books the work.

use super::heat::Heat;
use super::sweep::{Sweeper, sweeper};
use super::timetable::Timetable;
use crate::algorithms::control::Control;
use crate::algorithms::search::{ProgressThrottle, Search};
use crate::model::Plan;
use crate::simulate::{LaneScore, Lanes, Scorer, with_simd};

/// A sweep is about as much work as this many replays.
pub const SWEEP_ITERATIONS: u64 = 8;
/// Scenario weights go this share of the way to their new values in each sweep. With all of it, a measure such as
/// `worst_case` would chase a different scenario each time.
const WEIGHT_STEP: f32 = 0.2;

pub struct Run<'a> {
    pub search: &'a Search<'a>,
    sweeper: Box<dyn Sweeper + 'a>,
    scorer: Scorer,
    /// How much each scenario counts in the next sweep, and how much it would by the last plan alone.
    scenario_weights: Vec<Lanes>,
    latest_weights: Vec<Lanes>,
    /// That of the present plan.
    pub score: LaneScore,
    pub best_score: LaneScore,
    pub best: Timetable,
    throttle: ProgressThrottle,
}

impl<'a> Run<'a> {
    pub fn new(search: &'a Search, start: &Plan) -> Self {
        let (problem, kernel) = (search.problem, search.problem.kernel());
        let mut run = Self {
            search,
            sweeper: sweeper(problem),
            scorer: Scorer::new(kernel, problem.scenarios.probabilities(), &search.criterion),
            scenario_weights: kernel.zero_row(),
            latest_weights: kernel.zero_row(),
            score: LaneScore::WORST,
            best_score: LaneScore::WORST,
            best: Timetable::of(problem, start),
            throttle: ProgressThrottle::new(),
        };
        run.return_to_best();
        run.scenario_weights.copy_from_slice(&run.latest_weights);
        run
    }

    pub fn load(&mut self, timetable: &Timetable, frozen: usize) {
        self.sweeper.load(timetable, frozen);
        self.update_scores();
    }

    pub fn return_to_best(&mut self) {
        self.sweeper.load(&self.best, 0);
        self.update_scores();
    }

    pub fn save(&self, timetable: &mut Timetable) {
        self.sweeper.save(timetable);
    }

    /// Makes one sweep, and says whether more may follow.
    pub fn sweep(&mut self, heat: Heat, control: &mut Control) -> bool {
        self.sweeper.sweep(heat, &self.scenario_weights, &mut control.random);
        self.update_scores();
        self.throttle.offer_if_due(self.search, control, || self.best.plan(self.search.problem));
        self.search.goes_on(control, SWEEP_ITERATIONS)
    }

    /// Sweeps until the budget ends, while the heat falls.
    pub fn anneal(&mut self, heats: [Heat; 2], control: &mut Control) {
        while self.sweep(Heat::between(heats, control.progress() as f32), control) {}
    }

    fn update_scores(&mut self) {
        let costs = self.sweeper.costs();
        self.scorer.refit(costs, 1.0);
        self.score = with_simd!(self.search.problem.kernel().level, simd => self.scorer.score(simd, costs));
        self.scorer.scenario_weights(costs, &mut self.latest_weights);
        for (weights, latest) in self.scenario_weights.iter_mut().zip(&self.latest_weights) {
            weights.0.iter_mut().zip(latest.0).for_each(|(weight, latest)| *weight += WEIGHT_STEP * (latest - *weight));
        }
        if self.score.beats(self.best_score) {
            self.best_score = self.score;
            self.sweeper.save(&mut self.best);
        }
    }
}
