//! Iterated greedy for flow shops (Ruiz and Stützle, 2007): take a few jobs out, put each back at its best place, and
//! descend.

mod line;
mod stages;

use rand::prelude::*;
use rand_distr::Exp1;

use self::line::Line;
use crate::algorithms::anneal::Origin;
use crate::algorithms::control::Control;
use crate::algorithms::search::{ProgressThrottle, Search};
use crate::model::Feature::{JobShop, Options, ParallelShop};
use crate::model::{Features, Hold, Plan};
use crate::simulate::{LaneScore, Scorer, with_simd};

pub const HANDLES: Features = Features::CHAIN_SHOPS.without(&[JobShop, ParallelShop, Options]);

const JOBS_TAKEN_OUT: u64 = 4;
/// Temperatures, as shares of the mean rise in energy of the rounds that end worse than they began.
const FIRST_TEMPERATURE: f32 = 0.4;
const LAST_TEMPERATURE: f32 = 0.15;

struct Greedy<'a> {
    search: &'a Search<'a>,
    line: Line<'a>,
    scorer: Scorer,
    best: (LaneScore, Vec<usize>),
}

pub fn improve(search: &Search, start: &Plan, _: Origin, control: &mut Control) -> Plan {
    let mut greedy = Greedy::new(search, start);
    let (mut throttle, mut rises) = (ProgressThrottle::new(), (0.0, 0.0));
    let mut current = greedy.line.order().to_vec();
    loop {
        let heat = 1.0 - control.progress() as f32;
        let before = greedy.stand_at(&current, heat);
        let Some(after) = greedy.rebuild_some(control).and_then(|score| greedy.descend(score, control)) else {
            return greedy.best_plan();
        };
        let rise = after.energy - before.energy;
        if rise > 0.0 {
            rises = (rises.0 + rise, rises.1 + 1.0);
        }
        let temperature = LAST_TEMPERATURE + (FIRST_TEMPERATURE - LAST_TEMPERATURE) * heat;
        if rise <= 0.0 || rise <= temperature * rises.0 / rises.1 * control.random.sample::<f32, _>(Exp1) {
            greedy.line.order().clone_into(&mut current);
        }
        throttle.offer_if_due(search, control, || greedy.best_plan());
    }
}

/// Inserts the jobs in the order of `start`, which from the longest down is NEH. Those that the budget does not reach
/// go last.
pub fn construct(search: &Search, start: &Plan, control: &mut Control) -> Plan {
    let mut greedy = Greedy::new(search, start);
    let jobs = greedy.line.order().to_vec();
    greedy.line.set_order(&[]);
    jobs.iter().try_for_each(|&job| greedy.insert(job, jobs.len(), control).map(drop));
    let order = greedy.line.order();
    Plan::from_job_order(search.problem.instance, &[order, &jobs[order.len()..]].concat())
}

impl<'a> Greedy<'a> {
    fn new(search: &'a Search, start: &Plan) -> Self {
        let problem = search.problem;
        let order = start.job_order(problem.instance).expect("a flow shop's plans have one job order");
        let scorer = Scorer::new(problem.kernel(), problem.scenarios.probabilities(), &search.criterion);
        let mut greedy = Self { search, line: Line::new(problem), scorer, best: (LaneScore::WORST, order.clone()) };
        greedy.best.0 = greedy.stand_at(&order, 1.0);
        greedy
    }

    fn stand_at(&mut self, order: &[usize], heat: f32) -> LaneScore {
        self.line.set_order(order);
        with_simd!(self.search.problem.kernel().level, simd => {
            self.line.score(simd, &self.scorer);
            self.scorer.refit(&self.line.costs, heat);
            self.scorer.score(simd, &self.line.costs)
        })
    }

    /// Here and below, `None` means that the budget has ended.
    fn insert(&mut self, job: usize, near: usize, control: &mut Control) -> Option<LaneScore> {
        let level = self.search.problem.kernel().level;
        let score = with_simd!(level, simd => self.line.insert(simd, job, near, &self.scorer, &mut control.random));
        if self.line.order().len() == self.best.1.len() && score.beats(self.best.0) {
            self.best.0 = score;
            self.best.1.copy_from_slice(self.line.order());
        }
        self.search.goes_on(control, self.line.iterations_per_insertion()).then_some(score)
    }

    fn rebuild_some(&mut self, control: &mut Control) -> Option<LaneScore> {
        let (instance, mut taken) = (self.search.problem.instance, Vec::new());
        let is_held = |job: usize| {
            instance.operations[instance.jobs[job].operations.clone()]
                .iter()
                .any(|operation| operation.hold != Hold::Free)
        };
        for left in (1..=self.line.order().len()).rev().take(JOBS_TAKEN_OUT as usize) {
            let place = control.random.random_range(0..left);
            // With two held jobs out, the first to return could leave the second no place.
            if taken.is_empty() || !is_held(self.line.order()[place]) {
                taken.push((self.line.remove(place), place));
            }
        }
        taken.into_iter().try_fold(LaneScore::WORST, |_, (job, place)| self.insert(job, place, control))
    }

    /// Moves each job to its best place, until a whole round of them gains nothing.
    fn descend(&mut self, mut score: LaneScore, control: &mut Control) -> Option<LaneScore> {
        let mut jobs = self.line.order().to_vec();
        jobs.shuffle(&mut control.random);
        let (mut lowest, mut idle) = (score.energy, 0);
        for &job in jobs.iter().cycle() {
            if idle == jobs.len() {
                break;
            }
            let place = self.line.order().iter().position(|&other| other == job)?;
            self.line.remove(place);
            score = self.insert(job, place, control)?;
            idle = if score.energy < lowest { 0 } else { idle + 1 };
            lowest = lowest.min(score.energy);
        }
        Some(score)
    }

    fn best_plan(&self) -> Plan {
        Plan::from_job_order(self.search.problem.instance, &self.best.1)
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;
    use proptest::proptest;

    use super::*;
    use crate::algorithms::control::Random;
    use crate::algorithms::problem::Problem;
    use crate::model::samples::{self, MODEST};
    use crate::model::{Criterion, Instance, Objective, Shop};
    use crate::simulate::{Scenarios, assert_same, lane, levels};

    fn check_insertions(instance: &Instance, objective: Objective, level: Level, random: &mut Random) {
        let problem = Problem::new(instance, Scenarios::listed(instance), objective);
        let kernel = problem.kernel();
        let scorer = Scorer::new(kernel, problem.scenarios.probabilities(), &Criterion::Expected);
        let costs = |order: &[usize]| problem.replay(Plan::from_job_order(instance, order)).costs;
        let mut line = Line::new(&problem);
        line.set_order(&(0..instance.jobs.len()).collect::<Vec<_>>());
        for place in [3, 0, 6, 2] {
            let job = line.remove(place);
            let rest = line.order().to_vec();
            let score = with_simd!(level, simd => line.insert(simd, job, place, &scorer, random));
            for (scenario, cost) in costs(line.order()).into_iter().enumerate() {
                assert_same(kernel, lane(&line.costs, scenario), cost);
            }
            let orders = (0..=rest.len()).map(|place| [&rest[..place], &[job], &rest[place..]].concat());
            let allowed = orders.filter(|order| Plan::from_job_order(instance, order).check(instance).is_ok());
            let least =
                allowed.map(|order| problem.scenarios.weigh(&costs(&order)).expected()).fold(f64::MAX, f64::min);
            assert_same(kernel, score.expected, least);
        }
    }

    proptest! {
        #![proptest_config(samples::seeded(60))]

        #[test]
        fn an_insertion_finds_the_best_place_and_its_true_costs(seed: u64) {
            let plain = samples::instance_of(Shop::Flow, seed, MODEST);
            let instance = if seed.is_multiple_of(2) { plain } else { samples::on_a_real_floor(plain, seed) };
            let random = &mut Random::seed_from_u64(seed);
            for objective in samples::OBJECTIVES {
                levels().into_iter().for_each(|level| check_insertions(&instance, objective, level, random));
            }
        }
    }
}
