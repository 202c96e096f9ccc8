//! Reorders machines for makespan. A sweep plays the plan from one end to the other, and tries a move at each operation
//! that it passes, valued exactly in all scenarios.

mod front;

use fearless_simd::Simd;
use rand::prelude::*;

use self::front::{Effect, Front};
use crate::algorithms::anneal::{Annealer, Cooling, Neighbourhood};
use crate::algorithms::chains::{AFTER, Snapshot};
use crate::algorithms::problem::Problem;
use crate::model::Feature::{JobShop, Makespan, SeveralScenarios, UnequalReleases};
use crate::model::{Features, Plan};
use crate::simulate::{Kernel, Lanes, with_simd};

pub const HANDLES: Features = Features::new(&[JobShop, Makespan, SeveralScenarios, UnequalReleases]);

/// The most operations that one move reorders.
const WINDOW: usize = 6;
/// Blocks of scenarios that are worked on together, where their number allows.
const BUNDLE: usize = 4;
/// A swap that was far too costly will be so for a while: it rests this many sweeps for each temperature of its rise.
const REST: f32 = 0.1;
const LONGEST_REST: f32 = 20.0;
/// Most moves change a makespan only a little, so a sweep freezes earlier than other searches over sequences.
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
            agenda: plan.topological_order(instance).into_iter().map(|(operation, _)| operation as u32).collect(),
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

    /// One sweep, trying moves if there is an annealer.
    fn run(&mut self, annealer: Option<&mut Annealer>) {
        self.front.open();
        if self.kernel.blocks().is_multiple_of(BUNDLE) {
            with_simd!(self.kernel.level, simd => self.pass_all::<_, BUNDLE>(simd, annealer));
        } else {
            with_simd!(self.kernel.level, simd => self.pass_all::<_, 1>(simd, annealer));
        }
        self.agenda.clear();
        self.agenda.extend(self.passed.drain(..).rev());
    }

    #[inline(always)]
    fn pass_all<S: Simd, const N: usize>(&mut self, simd: S, mut annealer: Option<&mut Annealer>) {
        if let Some(annealer) = annealer.as_deref_mut() {
            annealer.stand_at(simd, &self.front.costs);
            self.save_if_best(annealer);
        }
        for index in 0..self.agenda.len() {
            let mut next = [self.agenda[index] as usize; WINDOW];
            // If not, a move has taken it along already.
            if self.front.is_ready(next[0]) {
                let count = match annealer.as_deref_mut() {
                    Some(annealer) => self.try_move::<S, N>(simd, &mut next, annealer),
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
    fn try_move<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        next: &mut [usize; WINDOW],
        annealer: &mut Annealer,
    ) -> usize {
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
            let (limit, mut is_exact) = (annealer.draw_limit(), effect == Effect::Exact);
            let score = loop {
                let score = annealer.scorer.score(simd, &self.front.trial);
                if is_exact || (score.energy > limit && annealer.scorer.is_monotone()) {
                    break score;
                }
                self.front.complete::<S, N>(simd, &rotated[..count]);
                is_exact = true;
            };
            if !annealer.takes(score, limit) {
                self.rests[earlier] =
                    if count == 2 { (REST * annealer.remoteness(score)).min(LONGEST_REST) as u8 } else { 0 };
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
        self.save_if_best(annealer);
        *next = rotated;
        count
    }

    #[inline(always)]
    fn save_if_best(&mut self, annealer: &mut Annealer) {
        if annealer.update_best() {
            self.front.chains.save(&mut self.best);
        }
    }
}

impl Neighbourhood for Sweep<'_> {
    fn cooling(&self) -> Cooling {
        let Cooling { hot, warm, cold } = Cooling::for_sequencing(self.agenda.len());
        Cooling { hot: HOTTER_START * hot, warm: HOTTER_START * warm, cold: HOTTER_END * cold }
    }

    fn run_batch(&mut self, annealer: &mut Annealer) -> u64 {
        let sweeps = 1000_usize.div_ceil(self.agenda.len()).min(16) as u64;
        for _ in 0..sweeps {
            self.sweeps += 1;
            if self.sweeps.is_multiple_of(SWEEPS_PER_SORT) {
                self.sort_agenda(annealer.random.random_range(0..self.kernel.scenario_count));
            }
            // Each further operation makes a window half as likely.
            self.reach = WINDOW.min(2 + annealer.random.next_u32().trailing_zeros() as usize);
            self.delays_first = annealer.random.random();
            self.run(Some(annealer));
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
