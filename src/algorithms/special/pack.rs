//! Packs jobs of known durations onto identical machines, with or without deterioration, beside a search for a bound.
//!
//! It anneals on trades of up to two jobs for two. The energy is the squared finish above a level just under the
//! makespan. While that level is far below, this mostly lowers the total work, which deterioration makes worth it; as
//! it closes in, only the last machines count.

use rand::prelude::*;
use rand_distr::Exp1;

use crate::algorithms::control::{Control, Random};
use crate::algorithms::enumerate;
use crate::algorithms::packing::{self, Items};
use crate::algorithms::search::Search;
use crate::algorithms::theorems::RATIO_ORDER_IS_BEST;
use crate::model::Features;

pub const HANDLES: Features = RATIO_ORDER_IS_BEST;

/// Temperatures, as shares of a job's mean part in a machine's finish.
const HOT: f64 = 0.03;
const COLD: f64 = 0.0005;
/// How far the level lies below the makespan, in temperatures.
const DEPTH: f64 = 10.0;
/// Runs start with this many iterations, and each is this much longer than the last.
const FIRST_RUN: f64 = 2000.0;
const GROWTH: f64 = 2.0;
const BOUND_SHARE: f64 = 0.8;
const BATCH: u64 = 16;

pub fn pack(search: &Search, control: &mut Control) {
    let items = Items::of(search.problem);
    search.offer(items.plan(&items.sets(&search.best().plan)));
    let run = |iterations: f64, control: &mut Control, sets: &mut Vec<Vec<usize>>| {
        *sets = control.capped_part(1.0, iterations as u64, |control| anneal(search, &items, sets, control));
        search.offer(items.plan(sets));
    };
    let best_sets = || items.sets(&search.best().plan);
    if search.is_settled() || !control.has_budget() {
        return;
    }
    control.part(0.1, |control| {
        let start = best_sets();
        control.on_threads(|_, control| run(5.0 * FIRST_RUN, control, &mut start.clone()))
    });
    if !search.is_settled() {
        enumerate::if_small(search, control);
    }
    if search.is_settled() {
        return;
    }
    let (start, is_alone, goal) = (best_sets(), control.threads() == 1, lower_bound(search, &items));
    control.on_threads(|thread, control| {
        if thread == 0 {
            let share = if is_alone { BOUND_SHARE / 2.0 } else { BOUND_SHARE };
            control.part(share, |control| packing::raise_bound(search, &items, &start, control));
        }
        let (mut sets, mut iterations) = (start.clone(), 5.0 * FIRST_RUN);
        while search.goes_on(control, 1) && items.makespan(&sets) > goal {
            iterations *= GROWTH;
            run(iterations, control, &mut sets);
        }
    });
}

/// The bound that needs no search, and so is the same for every thread at any time.
fn lower_bound(search: &Search, items: &Items) -> f64 {
    search.problem.lower_bounds()[0] - items.release
}

/// Returns the best sets that it has met.
fn anneal(search: &Search, items: &Items, start: &[Vec<usize>], control: &mut Control) -> Vec<Vec<usize>> {
    let mut packer = Packer::new(items, start);
    let scale = packer.best.0 * items.machines.min(items.list.len()) as f64 / items.list.len() as f64;
    let (hot, cold) = (HOT * scale, if items.are_whole() { 0.1 } else { COLD * scale });
    let goal = lower_bound(search, items);
    while packer.best.0 > goal && search.goes_on(control, BATCH) {
        let temperature = hot.max(cold) * (cold / hot.max(cold)).powf(control.progress());
        packer.run_batch(BATCH as usize * items.list.len().max(16), temperature, &mut control.random);
    }
    packer.best.1
}

struct Packer<'a> {
    items: &'a Items,
    deteriorate: bool,
    sets: Vec<Vec<usize>>,
    finishes: Vec<f64>,
    machine_of: Vec<usize>,
    by_duration: Vec<usize>,
    /// How many machines finish no sooner than the best makespan.
    late: usize,
    best: (f64, Vec<Vec<usize>>),
}

/// Up to two items, rising, padded with `NONE`.
type Bundle = [usize; 2];
const NONE: usize = usize::MAX;

impl<'a> Packer<'a> {
    fn new(items: &'a Items, sets: &[Vec<usize>]) -> Self {
        let mut machine_of = vec![0; items.list.len()];
        sets.iter().enumerate().for_each(|(machine, set)| set.iter().for_each(|&item| machine_of[item] = machine));
        let mut by_duration: Vec<usize> = (0..items.list.len()).collect();
        by_duration.sort_by(|&a, &b| items.list[a].duration.total_cmp(&items.list[b].duration));
        let finishes = sets.iter().map(|set| items.finish(set)).collect();
        let best = (f64::INFINITY, Vec::new());
        let mut packer = Self {
            items,
            deteriorate: items.deteriorate(),
            sets: sets.to_vec(),
            finishes,
            machine_of,
            by_duration,
            late: 0,
            best,
        };
        packer.save_as_best();
        packer
    }

    fn save_as_best(&mut self) {
        self.best.0 = self.finishes.iter().copied().fold(0.0, f64::max);
        self.best.1.clone_from(&self.sets);
        self.late = self.finishes.iter().filter(|&&finish| finish >= self.best.0).count();
    }

    fn run_batch(&mut self, trades: usize, temperature: f64, random: &mut Random) {
        let depth = DEPTH * temperature;
        let level = self.best.0 - depth;
        let energy = |finish: f64| (finish - level).max(0.0).powi(2);
        for _ in 0..trades {
            let Some((machines, [given, taken])) = self.propose(random) else { continue };
            let allowed = machines.map(|machine| energy(self.finishes[machine])).iter().sum::<f64>()
                + 2.0 * depth * temperature * random.sample::<f64, _>(Exp1);
            let first = energy(self.finish_after(machines[0], given, taken));
            if first <= allowed && first + energy(self.finish_after(machines[1], taken, given)) <= allowed {
                self.replace(machines[0], given, taken);
                self.replace(machines[1], taken, given);
                if self.late == 0 {
                    self.save_as_best();
                }
            }
        }
    }

    /// Two machines, and what each gives up. Often these are two jobs of nearly the same length.
    #[inline(always)]
    fn propose(&self, random: &mut Random) -> Option<([usize; 2], [Bundle; 2])> {
        let (dice, more) = (random.next_u64(), random.next_u64());
        let below = |bits: u64, limit: usize| (((bits & 0xFF_FFFF) * limit as u64) >> 24) as usize;
        let count = self.by_duration.len();
        let place = below(dice, count);
        let (one, kind) = (self.by_duration[place], dice >> 60);
        let other = self.by_duration
            [if kind < 4 { (place + 1 + below(dice >> 24, 8)) % count } else { below(dice >> 24, count) }];
        let machines =
            [self.machine_of[one], if kind == 4 { below(dice >> 24, self.sets.len()) } else { self.machine_of[other] }];
        let with_mate = |item: usize, bits: u64| {
            let set = &self.sets[self.machine_of[item]];
            let mate = set[below(bits, set.len())];
            if mate == item { [item, NONE] } else { [item.min(mate), item.max(mate)] }
        };
        let bundles = match kind {
            0..4 | 5..8 => [[one, NONE], [other, NONE]],
            4 => [[one, NONE], [NONE; 2]],
            8..11 => [with_mate(one, more), [other, NONE]],
            _ => [with_mate(one, more), with_mate(other, more >> 24)],
        };
        (machines[0] != machines[1]).then_some((machines, bundles))
    }

    #[inline(always)]
    fn finish_after(&self, machine: usize, leaving: Bundle, mut joining: Bundle) -> f64 {
        let list = &self.items.list;
        if !self.deteriorate {
            let sum = |bundle: Bundle| {
                bundle.map(|item| list.get(item).map_or(0.0, |item| item.duration)).iter().sum::<f64>()
            };
            return self.finishes[machine] + sum(joining) - sum(leaving);
        }
        let mut time = 0.0;
        for &item in &self.sets[machine] {
            while joining[0] < item {
                (time, joining) = (list[joining[0]].end_after(time), [joining[1], NONE]);
            }
            time = if leaving.contains(&item) { time } else { list[item].end_after(time) };
        }
        joining.iter().filter_map(|&item| list.get(item)).fold(time, |time, item| item.end_after(time))
    }

    fn replace(&mut self, machine: usize, leaving: Bundle, joining: Bundle) {
        let set = &mut self.sets[machine];
        set.retain(|item| !leaving.contains(item));
        for item in joining.into_iter().filter(|&item| item != NONE) {
            set.insert(set.partition_point(|&other| other < item), item);
            self.machine_of[item] = machine;
        }
        let before = std::mem::replace(&mut self.finishes[machine], self.items.finish(set));
        self.late = self.late + usize::from(self.finishes[machine] >= self.best.0) - usize::from(before >= self.best.0);
    }
}
