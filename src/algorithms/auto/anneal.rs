//! Simulated annealing: the cooling and the acceptance rule, for any way of walking between plans.

use fearless_simd::Simd;
use rand::prelude::*;
use rand_distr::Exp1;

use super::evolve::Origin;
use crate::algorithms::control::{Control, Random};
use crate::algorithms::search::{Bulletin, Search};
use crate::model::Plan;
use crate::simulate::{Lanes, Scorer, Verdict};

/// A plan that can try small changes to itself, and remembers the best that it has been.
pub trait Walk {
    fn cooling(&self) -> Cooling;
    /// Tries a batch of moves, and returns the iterations that this counts for.
    fn wander(&mut self, judge: &mut Judge) -> u64;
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

pub struct Judge {
    pub random: Random,
    /// Falls from 1 towards 0 with the temperature.
    pub heat: f32,
    pub scorer: Scorer,
    temperature: f32,
    current: Verdict,
    best: Verdict,
    rises: f32,
    rise_count: f32,
}

impl Judge {
    pub fn cool(&mut self, temperature: f32, heat: f32, costs: &[Lanes]) {
        (self.temperature, self.heat) = (temperature, heat);
        self.scorer.refit(costs, heat);
    }

    #[cfg(test)]
    pub fn best(&self) -> Verdict {
        self.best
    }

    /// Takes `costs` as those of the present plan.
    #[inline(always)]
    pub fn stand_at<S: Simd>(&mut self, simd: S, costs: &[Lanes]) {
        self.current = self.scorer.judge(simd, costs);
    }

    /// The Metropolis rule. On a yes, `costs` are those of the present plan.
    #[inline(always)]
    pub fn accepts<S: Simd>(&mut self, simd: S, costs: &[Lanes]) -> bool {
        let (verdict, limit) = (self.scorer.judge(simd, costs), self.draw_limit());
        self.takes(verdict, limit)
    }

    /// The highest energy that the next move may lead to.
    #[inline(always)]
    pub fn draw_limit(&mut self) -> f32 {
        self.current.energy + self.temperature * self.random.sample::<f32, _>(Exp1)
    }

    #[inline(always)]
    pub fn takes(&mut self, verdict: Verdict, limit: f32) -> bool {
        let rise = verdict.energy - self.current.energy;
        self.rises += rise.max(0.0);
        self.rise_count += f32::from(rise > 0.0);
        let accepted = verdict.energy <= limit;
        if accepted {
            self.current = verdict;
        }
        accepted
    }

    /// By how many temperatures a verdict is worse than the present one. 0 until the temperature is set.
    #[inline(always)]
    pub fn remoteness(&self, verdict: Verdict) -> f32 {
        if self.temperature > 0.0 { (verdict.energy - self.current.energy) / self.temperature } else { 0.0 }
    }

    /// Whether the present plan is the best of this walk.
    #[inline(always)]
    pub fn is_record(&mut self) -> bool {
        self.notes_record(self.current)
    }

    /// The same for a walk that steers by other costs than its true ones.
    #[inline(always)]
    pub fn is_record_at<S: Simd>(&mut self, simd: S, costs: &[Lanes]) -> bool {
        let verdict = self.scorer.judge(simd, costs);
        self.notes_record(verdict)
    }

    #[inline(always)]
    fn notes_record(&mut self, verdict: Verdict) -> bool {
        let is_record = verdict.beats(self.best);
        if is_record {
            self.best = verdict;
        }
        is_record
    }

    pub fn new(search: &Search, random: Random) -> Self {
        let problem = search.problem;
        Self {
            random,
            heat: 1.0,
            scorer: Scorer::new(problem.kernel(), problem.scenarios.probabilities(), &search.criterion),
            temperature: 0.0,
            current: Verdict::WORST,
            best: Verdict::WORST,
            rises: 0.0,
            rise_count: 0.0,
        }
    }
}

/// Moves uphill that are seen before the temperature is set.
const CALIBRATION_RISES: f32 = 200.0;

pub fn anneal(search: &Search, mut walk: impl Walk, origin: Origin, control: &mut Control) -> Plan {
    let Cooling { hot, warm, cold } = walk.cooling();
    let first = if origin == Origin::Rough { hot } else { warm };
    let mut judge = Judge::new(search, Random::from_rng(&mut control.random));
    let mut bulletin = Bulletin::new();
    let mut mean_rise = None;
    for batch in 0.. {
        let share = first * (cold / first).powf(control.progress() as f32);
        judge.cool(share * mean_rise.unwrap_or(0.0), share / hot, walk.costs());
        if !search.goes_on(control, walk.wander(&mut judge)) {
            break;
        }
        if mean_rise.is_none() && (judge.rise_count >= CALIBRATION_RISES || batch >= 8) && judge.rise_count > 0.0 {
            mean_rise = Some(judge.rises / judge.rise_count);
        }
        bulletin.post(search, control, || walk.best_plan());
    }
    walk.best_plan()
}
