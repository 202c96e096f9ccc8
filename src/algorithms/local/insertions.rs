//! Moves one operation at a time, along its machine or to another, and replays what that changes.
//! It takes any chain shop and objective.

use fearless_simd::{Simd, prelude::*};
use rand::prelude::*;

use crate::algorithms::anneal::{Annealer, Cooling, Neighbourhood};
use crate::algorithms::chains::{AFTER, BEFORE, Chains, Snapshot};
use crate::algorithms::control::Random;
use crate::algorithms::problem::Problem;
use crate::algorithms::topological_order::TopologicalOrder;
use crate::model::{Hold, Instance, MachineOption, Plan};
use crate::simulate::{Kernel, LaneTiming, Lanes, Rows, with_simd};

const BATCH: u64 = 32;

/// The share of moves that start from a critical operation.
const CRITICAL_SHARE: f32 = 0.7;
/// The share of shifts that take several steps of a job along.
const WHOLE_JOB_SHARE: f32 = 0.2;

/// The share of machine changes that go to any place, as an early job needs, and not to about the same time.
const FAR_SHARE: f32 = 0.1;

/// On a machine with setups, the share of shifts that seek the same family, and how far they look.
const FAMILY_SHARE: f32 = 0.3;
const FAMILY_REACH: usize = 20;

/// Puts `operation` on `side` of `anchor`, on the machine of `option`.
#[derive(Clone, Copy)]
struct Move {
    operation: usize,
    option: MachineOption,
    side: usize,
    anchor: usize,
}

pub struct Insertions<'a> {
    instance: &'a Instance,
    kernel: &'a Kernel,
    has_holds: bool,
    chains: Chains,
    order: TopologicalOrder,
    ends: Rows,
    /// The node at which each job is complete.
    last_nodes: Vec<usize>,
    /// Nodes whose ends are out of date, and the first position of any.
    stale: Vec<bool>,
    first_stale: usize,
    /// What the moves on trial have changed, for taking them back.
    undo_moves: Vec<Move>,
    undo_nodes: Vec<usize>,
    undo_ends: Rows,
    /// Operations on one critical path, to draw moves from.
    critical: Vec<usize>,
    costs: Vec<Lanes>,
    trial: Vec<Lanes>,
    best: Snapshot,
}

impl<'a> Insertions<'a> {
    pub fn new(problem: &'a Problem, plan: &Plan) -> Self {
        let (instance, kernel) = (problem.instance, problem.kernel());
        let chains = Chains::new(instance, plan);
        let mut ends = Rows::zeroed(chains.node_count(), kernel.blocks());
        for (job, &release) in kernel.releases.iter().enumerate() {
            ends.fill_row(chains.job_end(job, BEFORE), release);
        }
        let mut neighbourhood = Self {
            instance,
            kernel,
            has_holds: instance.has_holds(),
            order: TopologicalOrder::new(instance, plan, &chains),
            ends,
            last_nodes: (0..instance.jobs.len()).map(|job| chains.in_job(chains.job_end(job, AFTER), BEFORE)).collect(),
            stale: vec![true; chains.node_count()],
            first_stale: 0,
            undo_moves: Vec::new(),
            undo_nodes: Vec::new(),
            undo_ends: Rows::zeroed(instance.operations.len(), kernel.blocks()),
            critical: Vec::new(),
            costs: kernel.zero_row(),
            trial: kernel.zero_row(),
            best: chains.snapshot(),
            chains,
        };
        with_simd!(kernel.level, simd => neighbourhood.replay(simd));
        neighbourhood.keep();
        neighbourhood
    }

    #[inline(always)]
    fn try_move<S: Simd>(&mut self, simd: S, annealer: &mut Annealer) {
        if self.propose(&mut annealer.random) {
            self.replay(simd);
            if annealer.accepts(simd, &self.trial) {
                self.keep();
                if annealer.update_best() {
                    self.chains.save(&mut self.best);
                }
                return;
            }
        }
        self.take_back();
    }

    /// Changes the plan at random. False means that it would deadlock, or that there was nothing to change.
    fn propose(&mut self, random: &mut Random) -> bool {
        if self.critical.is_empty() || random.random_ratio(1, 4) {
            self.trace_critical_path(random);
        }
        let operation = match self.critical.choose(random) {
            Some(&operation) if random.random::<f32>() < CRITICAL_SHARE => operation,
            _ => random.random_range(0..self.instance.operations.len()),
        };
        let options = &self.instance.operations[operation].options;
        let option = options[random.random_range(0..options.len())];
        if option.machine != self.chains.option(operation).machine && random.random_ratio(3, 4) {
            self.change_machine(operation, option, random)
        } else if self.instance.machines[option.machine].setups.is_some() && random.random::<f32>() < FAMILY_SHARE {
            self.join_family(operation, random.random_range(0..2))
        } else if random.random::<f32>() < WHOLE_JOB_SHARE {
            self.shift_job(operation, random)
        } else {
            let side = usize::from(random.random_ratio(1, 4));
            self.shift(operation, side, 1 + random.next_u32().trailing_zeros())
        }
    }

    fn shift(&mut self, operation: usize, side: usize, places: u32) -> bool {
        let mut anchor = operation;
        for _ in 0..places {
            let next = self.chains.on_machine(anchor, side);
            if self.chains.is_operation(next) {
                anchor = next;
            }
        }
        anchor != operation && self.make(Move { operation, option: self.chains.option(operation), side, anchor })
    }

    /// Goes next to the nearest operation of its family that is not its neighbour already.
    fn join_family(&mut self, operation: usize, side: usize) -> bool {
        let family = self.instance.family_of(operation);
        let is_kin = |&other: &usize| self.instance.family_of(other) == family;
        let kin = self.chains.beyond(operation, side).take(FAMILY_REACH).skip_while(is_kin).find(is_kin);
        kin.is_some_and(|anchor| {
            self.make(Move { operation, option: self.chains.option(operation), side: 1 - side, anchor })
        })
    }

    /// Shifts several steps of one job the same way, since one alone often gains nothing.
    fn shift_job(&mut self, operation: usize, random: &mut Random) -> bool {
        let side = random.random_range(0..2);
        let mut route: Vec<usize> = self.instance.job_of(operation).operations.clone().collect();
        if side == AFTER {
            route.reverse();
        }
        let first = route.iter().position(|&step| step == operation).unwrap_or(0);
        let steps = &route[first..route.len().min(first + 2 + random.random_range(0..route.len()))];
        steps.iter().filter(|&&step| self.shift(step, side, 1)).count() > 0
    }

    /// Puts the operation on another machine, or trades it for the one there.
    fn change_machine(&mut self, operation: usize, option: MachineOption, random: &mut Random) -> bool {
        let scenario = random.random_range(0..self.kernel.scenario_count);
        let end = |node| self.ends.lane(node, scenario);
        let ready = end(self.chains.in_job(operation, BEFORE));
        let time = if random.random::<f32>() < FAR_SHARE {
            1.2 * end(self.chains.on_machine(self.chains.machine_end(option.machine, AFTER), BEFORE))
                * random.random::<f32>()
        } else {
            ready + (end(operation) - ready) * random.random::<f32>().sqrt()
        };
        let mut anchor = self.chains.on_machine(self.chains.machine_end(option.machine, BEFORE), AFTER);
        while self.chains.is_operation(anchor) && end(anchor) < time {
            anchor = self.chains.on_machine(anchor, AFTER);
        }
        let (home, vacancy) = (self.chains.option(operation).machine, self.chains.on_machine(operation, BEFORE));
        let trade = self.instance.operations.get(anchor).and_then(|other| other.option_on(home));
        self.make(Move { operation, option, side: BEFORE, anchor })
            && trade
                .filter(|_| random.random())
                .is_none_or(|option| self.make(Move { operation: anchor, option, side: AFTER, anchor: vacancy }))
    }

    /// Follows what a costly job waited for, in one scenario.
    fn trace_critical_path(&mut self, random: &mut Random) {
        let scenario = random.random_range(0..self.kernel.scenario_count);
        let end = |node| self.ends.lane(node, scenario);
        let jobs = self.last_nodes.len();
        let job = if self.kernel.job_rates.is_empty() || (self.kernel.makespan_weight > 0.0 && random.random()) {
            (0..jobs).max_by_key(|&job| end(self.last_nodes[job]).to_bits())
        } else {
            let mut tries = (0..8).map(|_| random.random_range(0..jobs));
            tries.find(|&job| self.kernel.job_cost(job, end(self.last_nodes[job])) > 0.0)
        };
        self.critical.clear();
        let Some(mut node) = job.map(|job| self.last_nodes[job]) else { return };
        while self.chains.is_operation(node) {
            let (in_job, on_machine) = (self.chains.in_job(node, BEFORE), self.chains.on_machine(node, BEFORE));
            let setup =
                if self.kernel.is_plain { 0.0 } else { self.timing_of(node).map_or(0.0, |timing| timing.setup) };
            let queued = end(on_machine) + setup > end(in_job);
            if queued || self.instance.operations[node].options.len() > 1 {
                self.critical.push(node);
            }
            node = if queued { on_machine } else { in_job };
        }
    }

    /// Makes a move unless it deadlocks or breaks a hold.
    fn make(&mut self, Move { operation, option, side, anchor }: Move) -> bool {
        let follower = self.chains.on_machine(operation, AFTER);
        let back = Move { operation, option: self.chains.option(operation), side: BEFORE, anchor: follower };
        self.chains.place(operation, option, side, anchor);
        let Some(window) =
            self.keeps_holds(operation).then(|| self.order.repair::<false>(&self.chains, operation)).flatten()
        else {
            self.chains.place(operation, back.option, back.side, back.anchor);
            return false;
        };
        self.undo_moves.push(back);
        self.first_stale = self.first_stale.min(window.start);
        for node in [operation, follower, self.chains.on_machine(operation, AFTER)] {
            self.stale[node] = true;
        }
        true
    }

    fn keeps_holds(&self, moved: usize) -> bool {
        if !self.has_holds {
            return true;
        }
        let operations = &self.instance.operations;
        let nearest_held = |side| {
            self.chains.beyond(moved, side).map(|other| &operations[other]).find(|other| other.hold != Hold::Free)
        };
        nearest_held(AFTER).is_none_or(|after| !after.must_precede(&operations[moved]))
            && nearest_held(BEFORE).is_none_or(|before| !operations[moved].must_precede(before))
            && !(operations[moved].is_running() && self.chains.beyond(moved, BEFORE).next().is_some())
    }

    /// Brings stale ends up to date, and fills `trial`. A delay that idle time absorbs goes no further.
    #[inline(always)]
    fn replay<S: Simd>(&mut self, simd: S) {
        if self.kernel.is_plain {
            self.renew_ends::<S, true>(simd)
        } else {
            self.renew_ends::<S, false>(simd)
        }
        self.first_stale = self.order.operations.len();
        self.kernel.costs(simd, &self.ends, &self.last_nodes, &mut self.trial);
        self.kernel.add_plan_cost(self.instance, |machine| self.chains.sequence(machine), &mut self.trial);
    }

    #[inline(always)]
    fn timing_of(&self, operation: usize) -> Option<LaneTiming<'a>> {
        let previous = self.chains.beyond(operation, BEFORE).next();
        self.kernel.timing(self.instance, operation, self.chains.option(operation).machine, previous)
    }

    /// It is compiled apart for plain times, which then pay nothing for the rest.
    #[inline(always)]
    fn renew_ends<S: Simd, const PLAIN: bool>(&mut self, simd: S) {
        for &operation in &self.order.operations[self.first_stale..] {
            let operation = operation as usize;
            if !std::mem::take(&mut self.stale[operation]) {
                continue;
            }
            let in_job = self.chains.in_job(operation, BEFORE);
            let on_machine = self.chains.on_machine(operation, BEFORE);
            let timing = if PLAIN { None } else { self.timing_of(operation) };
            let mut changed = false;
            for (block, duration) in self.kernel.durations[self.chains.option(operation).duration].iter().enumerate() {
                let (job_ready, machine_free) =
                    (self.ends.load(simd, in_job, block), self.ends.load(simd, on_machine, block));
                let (old, new) = (
                    self.ends.load(simd, operation, block),
                    self.kernel.end_of(simd, timing, [job_ready, machine_free], duration.load(simd)),
                );
                changed |= new.simd_ne(old).any_true();
                self.undo_ends.store(self.undo_nodes.len(), block, old);
                self.ends.store(operation, block, new);
            }
            self.undo_nodes.push(operation);
            self.stale[self.chains.in_job(operation, AFTER)] |= changed;
            self.stale[self.chains.on_machine(operation, AFTER)] |= changed;
        }
    }

    fn keep(&mut self) {
        std::mem::swap(&mut self.costs, &mut self.trial);
        self.undo_moves.clear();
        self.undo_nodes.clear();
    }

    #[inline(always)]
    fn take_back(&mut self) {
        for (index, node) in self.undo_nodes.drain(..).enumerate() {
            for (end, old) in self.ends[node].iter_mut().zip(&self.undo_ends[index]) {
                *end = *old;
            }
        }
        while let Some(Move { operation, option, side, anchor }) = self.undo_moves.pop() {
            self.chains.place(operation, option, side, anchor);
            let window =
                self.order.repair::<false>(&self.chains, operation).expect("the plan before the move had no deadlock");
            // Marks of a move that was never replayed stay behind, and must not hide ahead of the next replay.
            if self.first_stale < self.order.operations.len() {
                self.first_stale = self.first_stale.min(window.start);
            }
        }
    }
}

impl Neighbourhood for Insertions<'_> {
    fn cooling(&self) -> Cooling {
        Cooling::for_sequencing(self.instance.operations.len())
    }

    fn run_batch(&mut self, annealer: &mut Annealer) -> u64 {
        with_simd!(self.kernel.level, simd => {
            annealer.stand_at(simd, &self.costs);
            if annealer.update_best() {
                self.chains.save(&mut self.best);
            }
            for _ in 0..BATCH {
                self.try_move(simd, annealer);
            }
        });
        BATCH
    }

    fn costs(&self) -> &[Lanes] {
        &self.costs
    }

    fn best_plan(&self) -> Plan {
        self.chains.plan(&self.best)
    }
}
