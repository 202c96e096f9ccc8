//! Annealing on a plant's list, where each move is valued by playing the rest of the list. It sees every feature, and
//! above all which operation gets a resource first.
//!
//! A *round* walks along the list and tries moves where it stands, so what lies behind is played only once.

mod moves;

use rand::prelude::*;
use rand_distr::Exp1;

use self::moves::Moves;
use super::timetable::Timetable;
use crate::algorithms::anneal::Origin;
use crate::algorithms::control::{Control, Random};
use crate::algorithms::search::{ProgressThrottle, Search};
use crate::model::{Criterion, Plan};
use crate::simulate::{Checkpoint, LaneScore, Lanes, Player, Scorer, Slot, with_simd};

/// A round tries about this many moves, which pays for sorting and playing the list twice.
const MOVES_PER_ROUND: usize = 128;
/// The budget is looked at after about this many operations have been played.
const OPERATIONS_PER_BATCH: usize = 4000;
/// Temperatures, as shares of the geometric mean rise in energy of the first moves that make the plan worse.
const HOT: f32 = 0.15;
const WARM: f32 = 0.08;
const COLD: f32 = 0.01;
const CALIBRATION_RISES: f32 = 60.0;
/// Where work may be held back, the share of moves that shift a job's target.
const SHIFT_SHARE: f32 = 0.3;

/// A list, with how far each job's target lies after its due date.
#[derive(Clone)]
struct List {
    slots: Vec<Slot>,
    shifts: Vec<f32>,
}

struct Annealing<'a> {
    search: &'a Search<'a>,
    player: Player<'a>,
    scorer: Scorer,
    moves: Moves<'a>,
    current: List,
    score: LaneScore,
    trial: List,
    best: List,
    best_score: LaneScore,
    /// Where the player stands behind the present place of the round.
    behind: Checkpoint,
    costs: Vec<Lanes>,
    temperature: f32,
    /// The summed logarithms of the first rises, and their count.
    rises: (f32, f32),
    /// Whether the energy is at least what the makespan costs, so that a move can be given up early.
    makespan_bounds_energy: bool,
}

pub fn anneal(search: &Search, start: &Plan, origin: Origin, control: &mut Control) -> Plan {
    let (mut annealing, mut throttle) = (Annealing::new(search, start), ProgressThrottle::new());
    let first = match origin {
        Origin::Rough => HOT,
        Origin::Refined => WARM,
        Origin::Polished => 0.0,
    };
    loop {
        let progress = control.progress() as f32;
        annealing
            .begin_round(first.powf(1.0 - progress) * COLD.powf(progress) * f32::from(first > 0.0), 1.0 - progress);
        if !annealing.round(control) {
            return annealing.best_plan();
        }
        throttle.offer_if_due(search, control, || annealing.best_plan());
    }
}

impl<'a> Annealing<'a> {
    fn new(search: &'a Search, start: &Plan) -> Self {
        let (problem, kernel) = (search.problem, search.problem.kernel());
        let shifts = vec![0.0; if problem.objective.holds_back { problem.instance.jobs.len() } else { 0 }];
        let current = List { slots: Timetable::of(problem, start).slots, shifts };
        let is_one_cost = kernel.scenario_count == 1 && search.criterion == Criterion::Expected;
        Self {
            search,
            player: problem.player().in_all_scenarios(),
            scorer: Scorer::new(kernel, problem.scenarios.probabilities(), &search.criterion),
            moves: Moves::new(problem),
            trial: current.clone(),
            best: current.clone(),
            current,
            score: LaneScore::WORST,
            best_score: LaneScore::WORST,
            behind: Checkpoint::default(),
            costs: kernel.zero_row(),
            temperature: 0.0,
            rises: (0.0, 0.0),
            makespan_bounds_energy: is_one_cost && kernel.makespan_weight > 0.0,
        }
    }

    fn best_plan(&self) -> Plan {
        self.search.problem.plan_of(&self.best.slots, &self.best.shifts)
    }

    /// Sorts the list by time, so that operations which compete lie near each other, unless that makes it worse.
    fn begin_round(&mut self, temperature_share: f32, heat: f32) {
        let (logarithms, count) = self.rises;
        self.temperature = if count < CALIBRATION_RISES { 0.0 } else { temperature_share * (logarithms / count).exp() };
        self.player.play_whole(&self.current.slots, &self.current.shifts);
        self.player.costs(&mut self.costs);
        self.scorer.refit(&self.costs, heat);
        self.stand_at(self.score_of_costs());
        self.trial.clone_from(&self.current);
        let free = &mut self.trial.slots[self.player.plant.fixed.len()..];
        free.iter_mut().for_each(|slot| slot.time = self.player.claim(slot.operation as usize));
        free.sort_by(|a, b| a.time.total_cmp(&b.time));
        self.player.play_whole(&self.trial.slots, &self.trial.shifts);
        self.judge_trial(0, self.score.energy);
    }

    /// Says whether the budget allows another.
    fn round(&mut self, control: &mut Control) -> bool {
        let (length, fixed) = (self.current.slots.len(), self.player.plant.fixed.len());
        let (tries, stride) =
            (MOVES_PER_ROUND.div_ceil((length - fixed).max(1)), 2 * (length - fixed) / MOVES_PER_ROUND);
        let (mut played, mut place, mut work) = (0, fixed + control.random.random_range(0..stride.max(1)), 3 * length);
        self.player.restart();
        self.player.save(&mut self.behind);
        while place < length {
            if !self.player.plant.holds_back {
                self.player.resume(&self.behind);
                self.player.play(&self.current.slots[played..place]);
                self.player.save(&mut self.behind);
            }
            for _ in 0..tries {
                work += self.try_move(place, &mut control.random);
            }
            if work >= OPERATIONS_PER_BATCH.max(length) {
                if !self.search.goes_on(control, (work / length) as u64) {
                    return false;
                }
                work %= length;
            }
            (played, place) = (place, place + control.random.random_range(1..=stride.max(1)));
        }
        self.search.goes_on(control, work.div_ceil(length) as u64)
    }

    /// Returns how many operations it has played.
    fn try_move(&mut self, place: usize, random: &mut Random) -> usize {
        let holds_back = self.player.plant.holds_back;
        let from = if holds_back { 0 } else { place };
        self.trial.slots[from..].copy_from_slice(&self.current.slots[from..]);
        self.trial.shifts.copy_from_slice(&self.current.shifts);
        if holds_back && random.random::<f32>() < SHIFT_SHARE {
            self.moves.shift_target(&mut self.trial.shifts, &self.player, random);
        } else if !self.moves.change(&mut self.trial.slots[place..], random) {
            return 1;
        }
        let is_calibrating = self.rises.1 < CALIBRATION_RISES;
        let limit = self.score.energy + self.temperature * random.sample::<f32, _>(Exp1);
        if holds_back {
            self.player.play_whole(&self.trial.slots, &self.trial.shifts);
        } else {
            self.player.resume(&self.behind);
            let weight = self.search.problem.kernel().makespan_weight;
            let latest = if self.makespan_bounds_energy && !is_calibrating { limit / weight } else { f32::INFINITY };
            for (count, slot) in self.trial.slots[place..].iter().enumerate() {
                let operation = slot.operation as usize;
                self.player.place(operation, slot.option);
                if self.player.times(operation).end + self.player.plant.operations[operation].tail
                    > latest * (1.0 + f32::EPSILON)
                {
                    return count + 1;
                }
            }
        }
        let rise = self.judge_trial(from, limit);
        if is_calibrating && rise > 0.0 {
            self.rises = (self.rises.0 + rise.ln(), self.rises.1 + 1.0);
        }
        (self.trial.slots.len() - from) * if holds_back { 3 } else { 1 }
    }

    /// Takes the trial that has just been played if its energy is within `limit`. Returns by how much that is above the
    /// last.
    fn judge_trial(&mut self, from: usize, limit: f32) -> f32 {
        self.player.costs(&mut self.costs);
        let (score, before) = (self.score_of_costs(), self.score.energy);
        if score.energy <= limit {
            self.current.slots[from..].copy_from_slice(&self.trial.slots[from..]);
            self.current.shifts.copy_from_slice(&self.trial.shifts);
            self.stand_at(score);
        }
        score.energy - before
    }

    fn stand_at(&mut self, score: LaneScore) {
        self.score = score;
        if score.beats(self.best_score) {
            self.best_score = score;
            self.best.clone_from(&self.current);
        }
    }

    fn score_of_costs(&self) -> LaneScore {
        with_simd!(self.search.problem.kernel().level, simd => self.scorer.score(simd, &self.costs))
    }
}
