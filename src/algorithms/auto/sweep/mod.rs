//! Reorders machines for makespan. A sweep plays the plan from one end to the other, and tries a move at each operation
//! that it passes, valued exactly in all scenarios.

mod front;

use fearless_simd::Simd;
use rand::prelude::*;

use self::front::{Effect, Front};
use super::anneal::{Cooling, Judge, Walk};
use super::chains::{AFTER, Snapshot};
use crate::algorithms::problem::Problem;
use crate::model::Plan;
use crate::simulate::{Kernel, Lanes, dispatch};

/// The most operations that one move reorders.
const WINDOW: usize = 6;
/// Blocks of scenarios that are worked on together, where their number allows.
const BUNDLE: usize = 4;
/// A swap that was far too costly will be so for a while: it rests this many sweeps for each temperature of its rise.
const REST: f32 = 0.1;
const LONGEST_REST: f32 = 20.0;
/// Most moves change a makespan only a little, so a sweep freezes earlier than other walks over sequences.
const HOTTER_START: f32 = 1.5;
const HOTTER_END: f32 = 6.0;
/// Odd, so that sweeps in both directions get a newly sorted agenda.
const SWEEPS_PER_SORT: u64 = 7;

pub struct Sweep<'a> {
    kernel: &'a Kernel,
    front: Front<'a>,
    /// The operations in an order in which the next sweep can pass them, and those that this one has passed.
    agenda: Vec<u32>,
    passed: Vec<u32>,
    /// For each node, the sweeps for which it stays ahead of the next on its machine.
    rests: Vec<u8>,
    sweeps: u64,
    /// The move of this sweep. It is the same at each operation, which the processor then foresees.
    reach: usize,
    delays_first: bool,
    best: Snapshot,
}

impl<'a> Sweep<'a> {
    pub fn new(problem: &'a Problem, plan: &Plan) -> Self {
        let (instance, kernel) = (problem.instance, problem.kernel());
        let front = Front::new(instance, kernel, plan);
        let mut sweep = Self {
            kernel,
            agenda: plan.dispatch_order(instance).into_iter().map(|(operation, _)| operation as u32).collect(),
            passed: Vec::new(),
            rests: vec![0; front.chains.node_count()],
            sweeps: 0,
            reach: 2,
            delays_first: false,
            best: front.chains.snapshot(),
            front,
        };
        sweep.run(None);
        sweep
    }

    /// One sweep, trying moves if there is a judge.
    fn run(&mut self, judge: Option<&mut Judge>) {
        self.front.open();
        if self.kernel.blocks().is_multiple_of(BUNDLE) {
            dispatch!(self.kernel.level, simd => self.pass_all::<_, BUNDLE>(simd, judge));
        } else {
            dispatch!(self.kernel.level, simd => self.pass_all::<_, 1>(simd, judge));
        }
        self.agenda.clear();
        self.agenda.extend(self.passed.drain(..).rev());
    }

    #[inline(always)]
    fn pass_all<S: Simd, const N: usize>(&mut self, simd: S, mut judge: Option<&mut Judge>) {
        if let Some(judge) = judge.as_deref_mut() {
            judge.stand_at(simd, &self.front.costs);
            self.keep_if_record(judge);
        }
        for index in 0..self.agenda.len() {
            let mut next = [self.agenda[index] as usize; WINDOW];
            // If not, a move has taken it along already.
            if self.front.is_ready(next[0]) {
                let count = match judge.as_deref_mut() {
                    Some(judge) => self.try_move::<S, N>(simd, &mut next, judge),
                    None => 1,
                };
                for &operation in &next[..count] {
                    self.front.pass::<S, N>(simd, operation);
                    self.passed.push(operation as u32);
                }
            }
        }
        self.front.close::<S, N>(simd);
    }

    /// By the last sweep's times in one scenario, so that operations which could trade places are ready together.
    /// Ties keep their order, and with it what waits for what.
    fn sort_agenda(&mut self, scenario: usize) {
        let key = |(&operation, place): (&u32, u64)| {
            u64::from(!self.front.length(operation as usize, scenario).to_bits()) << 32 | place
        };
        let mut keys: Vec<u64> = self.agenda.iter().zip(0..).map(key).collect();
        keys.sort_unstable();
        self.agenda = keys.iter().map(|&key| self.agenda[key as u32 as usize]).collect();
    }

    /// Tries to rotate `next[0]` and some ready operations after it.
    /// Leaves in `next` the operations to pass now, in their order, and returns how many they are.
    #[inline(always)]
    fn try_move<S: Simd, const N: usize>(&mut self, simd: S, next: &mut [usize; WINDOW], judge: &mut Judge) -> usize {
        let (chains, ahead) = (&self.front.chains, self.front.ahead);
        let (first, second) = (next[0], chains.on_machine(next[0], ahead));
        let earlier = if ahead == AFTER { first } else { second };
        let rest = self.rests[earlier];
        self.rests[earlier] = rest.saturating_sub(1);
        if (rest > 0) | !self.front.is_ready(second) {
            return 1;
        }

        let (mut window, mut count) = ([first; WINDOW + 1], 2);
        window[1] = second;
        let mut then = chains.on_machine(second, ahead);
        while count < self.reach && self.front.is_ready(then) {
            (window[count], count, then) = (then, count + 1, chains.on_machine(then, ahead));
        }
        // The slots beyond the window hold `first`, which thus goes last.
        let mut rotated = [window[count - 1]; WINDOW];
        if self.delays_first {
            rotated.copy_from_slice(&window[1..]);
        } else {
            rotated[1..].copy_from_slice(&window[..WINDOW - 1]);
        }

        let effect = self.front.value::<S, N>(simd, &rotated[..count], then);
        if effect != Effect::None {
            let (limit, mut is_exact) = (judge.draw_limit(), effect == Effect::Exact);
            let verdict = loop {
                let verdict = judge.scorer.judge(simd, &self.front.trial);
                if is_exact || (verdict.energy > limit && judge.scorer.is_monotone()) {
                    break verdict;
                }
                self.front.complete::<S, N>(simd, &rotated[..count]);
                is_exact = true;
            };
            if !judge.takes(verdict, limit) {
                self.rests[earlier] =
                    if count == 2 { (REST * judge.remoteness(verdict)).min(LONGEST_REST) as u8 } else { 0 };
                return 1;
            }
            std::mem::swap(&mut self.front.costs, &mut self.front.trial);
        }
        self.rests[self.front.chains.on_machine(first, 1 - ahead)] = 0;
        self.rests[then] = 0;
        for &operation in &rotated[..count] {
            self.front.chains.place(operation, self.front.chains.option(operation), 1 - ahead, then);
            self.rests[operation] = 0;
        }
        self.keep_if_record(judge);
        *next = rotated;
        count
    }

    #[inline(always)]
    fn keep_if_record(&mut self, judge: &mut Judge) {
        if judge.is_record() {
            self.front.chains.save(&mut self.best);
        }
    }
}

impl Walk for Sweep<'_> {
    fn cooling(&self) -> Cooling {
        let Cooling { hot, warm, cold } = Cooling::for_sequencing(self.agenda.len());
        Cooling { hot: HOTTER_START * hot, warm: HOTTER_START * warm, cold: HOTTER_END * cold }
    }

    fn wander(&mut self, judge: &mut Judge) -> u64 {
        let sweeps = 1000_usize.div_ceil(self.agenda.len()).min(16) as u64;
        for _ in 0..sweeps {
            self.sweeps += 1;
            if self.sweeps.is_multiple_of(SWEEPS_PER_SORT) {
                self.sort_agenda(judge.random.random_range(0..self.kernel.scenario_count));
            }
            // Each further operation makes a window half as likely.
            self.reach = WINDOW.min(2 + judge.random.next_u32().trailing_zeros() as usize);
            self.delays_first = judge.random.random();
            self.run(Some(judge));
        }
        sweeps
    }

    fn costs(&self) -> &[Lanes] {
        &self.front.costs
    }

    fn best_plan(&self) -> Plan {
        self.front.chains.plan(&self.best)
    }
}
