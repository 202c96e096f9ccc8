//! Simulated annealing: the cooling and the acceptance rule, for any neighbourhood.

use fearless_simd::Simd;
use rand::prelude::*;
use rand_distr::Exp1;

use super::control::{Control, Random};
use super::search::{ProgressThrottle, Search};
use crate::model::Plan;
use crate::simulate::{LaneScore, Lanes, Scorer};

/// How much of a starting plan is worth keeping.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Rough,
    Refined,
    /// All of it: no move may make it worse.
    Polished,
}

/// A plan that can try small changes to itself, and remembers the best that it has been.
pub trait Neighbourhood {
    fn cooling(&self) -> Cooling;
    /// Tries a batch of moves, and returns the iterations that this counts for.
    fn run_batch(&mut self, annealer: &mut Annealer) -> u64;
    fn costs(&self) -> &[Lanes];
    fn best_plan(&self) -> Plan;
}

/// Temperatures, as shares of the mean rise in energy of the moves that make a plan worse.
pub struct Cooling {
    /// For a plan that is not worth keeping.
    pub hot: f32,
    /// For a plan that is worth refining.
    pub warm: f32,
    pub cold: f32,
}

/// A small shop has few ways round a barrier and time to settle, so it starts hotter than a large one.
const HOT_FOR_ONE_OPERATION: f32 = 2.2;
const WARM_SHARE: f32 = 0.45;
const COLD_SHARE: f32 = 0.02;

impl Cooling {
    pub fn for_sequencing(operations: usize) -> Self {
        let hot = (HOT_FOR_ONE_OPERATION / (operations as f32).sqrt()).max(0.05);
        Self { hot, warm: WARM_SHARE * hot, cold: COLD_SHARE * hot }
    }
}

pub struct Annealer {
    pub random: Random,
    /// Falls from 1 towards 0 with the temperature.
    pub heat: f32,
    pub scorer: Scorer,
    temperature: f32,
    current: LaneScore,
    best: LaneScore,
    rises: f32,
    rise_count: f32,
}

impl Annealer {
    pub fn cool(&mut self, temperature: f32, heat: f32, costs: &[Lanes]) {
        (self.temperature, self.heat) = (temperature, heat);
        self.scorer.refit(costs, heat);
    }

    #[cfg(test)]
    pub fn best(&self) -> LaneScore {
        self.best
    }

    /// Takes `costs` as those of the present plan.
    #[inline(always)]
    pub fn stand_at<S: Simd>(&mut self, simd: S, costs: &[Lanes]) {
        self.current = self.scorer.score(simd, costs);
    }

    /// The Metropolis rule. On a yes, `costs` are those of the present plan.
    #[inline(always)]
    pub fn accepts<S: Simd>(&mut self, simd: S, costs: &[Lanes]) -> bool {
        let (score, limit) = (self.scorer.score(simd, costs), self.draw_limit());
        self.takes(score, limit)
    }

    /// The highest energy that the next move may lead to.
    #[inline(always)]
    pub fn draw_limit(&mut self) -> f32 {
        self.current.energy + self.temperature * self.random.sample::<f32, _>(Exp1)
    }

    #[inline(always)]
    pub fn takes(&mut self, score: LaneScore, limit: f32) -> bool {
        let rise = score.energy - self.current.energy;
        self.rises += rise.max(0.0);
        self.rise_count += f32::from(rise > 0.0);
        let accepted = score.energy <= limit;
        if accepted {
            self.current = score;
        }
        accepted
    }

    /// By how many temperatures a score is worse than the present one. 0 until the temperature is set.
    #[inline(always)]
    pub fn remoteness(&self, score: LaneScore) -> f32 {
        if self.temperature > 0.0 { (score.energy - self.current.energy) / self.temperature } else { 0.0 }
    }

    /// Makes the present plan the best of this run if it beats that, and says whether it did.
    #[inline(always)]
    pub fn update_best(&mut self) -> bool {
        self.keep_if_best(self.current)
    }

    /// The same for a neighbourhood that steers by other costs than its true ones.
    #[inline(always)]
    pub fn update_best_at<S: Simd>(&mut self, simd: S, costs: &[Lanes]) -> bool {
        let score = self.scorer.score(simd, costs);
        self.keep_if_best(score)
    }

    #[inline(always)]
    fn keep_if_best(&mut self, score: LaneScore) -> bool {
        let is_best = score.beats(self.best);
        if is_best {
            self.best = score;
        }
        is_best
    }

    pub fn new(search: &Search, random: Random) -> Self {
        let problem = search.problem;
        Self {
            random,
            heat: 1.0,
            scorer: Scorer::new(problem.kernel(), problem.scenarios.probabilities(), &search.criterion),
            temperature: 0.0,
            current: LaneScore::WORST,
            best: LaneScore::WORST,
            rises: 0.0,
            rise_count: 0.0,
        }
    }
}

/// Moves uphill that are seen before the temperature is set.
const CALIBRATION_RISES: f32 = 200.0;

pub fn anneal(search: &Search, mut neighbourhood: impl Neighbourhood, origin: Origin, control: &mut Control) -> Plan {
    let Cooling { hot, warm, cold } = neighbourhood.cooling();
    let first = if origin == Origin::Rough { hot } else { warm };
    let mut annealer = Annealer::new(search, Random::from_rng(&mut control.random));
    let mut throttle = ProgressThrottle::new();
    let mut mean_rise = None;
    for batch in 0.. {
        let share = first * (cold / first).powf(control.progress() as f32);
        let temperature = if origin == Origin::Polished { 0.0 } else { share * mean_rise.unwrap_or(0.0) };
        annealer.cool(temperature, share / hot, neighbourhood.costs());
        if !search.goes_on(control, neighbourhood.run_batch(&mut annealer)) {
            break;
        }
        if mean_rise.is_none() && (annealer.rise_count >= CALIBRATION_RISES || batch >= 8) && annealer.rise_count > 0.0
        {
            mean_rise = Some(annealer.rises / annealer.rise_count);
        }
        throttle.offer_if_due(search, control, || neighbourhood.best_plan());
    }
    neighbourhood.best_plan()
}
