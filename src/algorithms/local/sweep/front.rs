//! A plan as linked lists with times, and the front that a sweep drives through it.
//!
//! Operations behind the front have their new times. Those ahead of it still have the times of the sweep before.

use std::borrow::Cow;

use super::plant_front::PlantFront;
use crate::algorithms::local::timetable::Timetable;
use crate::algorithms::problem::Problem;
use crate::model::{Hold, Number, Scalar};
use crate::simulate::{Family, OptionRow, SetupTable, Slot, Tables, Width};

/// The stamp of a node that is behind the front of every sweep.
const ALWAYS_PASSED: u32 = u32::MAX;

/// The nodes are the operations, then a head for each machine, then a completion for each job, and last one node that
/// stands for no neighbour.
#[derive(Clone, Copy)]
pub struct Node {
    /// In a plant, it is one of its predecessors that is not passed yet, and `job_after` is not used.
    pub job_before: u32,
    pub job_after: u32,
    /// The next node on its machine.
    pub next: u32,
    pub option: OptionRow,
    pub needs_family: Family,
    pub family: Family,
    /// The setup between it and the next node on its machine.
    pub setup_after: f32,
    pub deterioration: f32,
    /// About when it ends, in shop time. It never falls along a route or a machine.
    pub time: f32,
    /// The last sweep that has passed it.
    stamp: u32,
    /// Whether it is running or frozen, so that nothing may go before it.
    pub is_fixed: bool,
    pub is_pinned: bool,
    pub is_flexible: bool,
    /// Whether moving it would be charged as a change to the previous plan.
    pub is_in_place: bool,
}

/// A node's times in one block of scenarios. All but `job_ready` are by its machine's clock.
#[derive(Clone, Copy, Default)]
pub struct Times<Cell> {
    /// When its job arrives, in shop time. For a completion node, that is when the job is complete.
    pub job_ready: Cell,
    /// How much later the job is ready than the machine.
    pub job_lag: Cell,
    pub start: Cell,
    pub end: Cell,
    /// How much later it may start, and by when its job needs it to end. See [`super::floats`].
    pub float: Cell,
    pub job_deadline: Cell,
}

/// `PLANT` says whether the tables are a plant's. As a constant, it keeps all that a plant needs out of a chain shop's
/// sweep.
pub struct Front<'a, W: Width, const PLANT: bool> {
    pub width: W,
    pub tables: &'a Tables,
    pub plant: Option<Box<PlantFront<'a>>>,
    has_needs: bool,
    durations: Cow<'a, [W::Cell]>,
    pub nodes: Vec<Node>,
    times: Vec<Times<W::Cell>>,
    /// For each machine, the node just behind the front.
    last_on: Vec<u32>,
    /// The operations that every sweep begins behind, and [`Self::last_on`] there.
    frozen: Vec<u32>,
    last_frozen_on: Vec<u32>,
    /// The other operations in topological order, and those of them that this sweep has passed.
    pub agenda: Vec<u32>,
    pub passed: Vec<u32>,
    stamp: u32,
    /// The stack of [`Self::pull`].
    wanted: Vec<u32>,
}

impl<'a, W: Width, const PLANT: bool> Front<'a, W, PLANT> {
    pub fn new(width: W, problem: &'a Problem) -> Self {
        let (instance, tables) = (problem.instance, problem.tables());
        let (operations, machines) = (tables.operations.len(), tables.machines.len());
        let nowhere = (operations + machines + instance.jobs.len()) as u32;
        let blank = Node {
            job_before: nowhere,
            job_after: nowhere,
            next: nowhere,
            option: OptionRow::default(),
            needs_family: Family::NONE,
            family: Family::NONE,
            setup_after: 0.0,
            deterioration: 0.0,
            time: 0.0,
            stamp: ALWAYS_PASSED,
            is_fixed: false,
            is_pinned: false,
            is_flexible: false,
            is_in_place: false,
        };
        let mut front = Self {
            width,
            tables,
            plant: PLANT.then(|| PlantFront::new(problem).into()),
            has_needs: tables.plant.as_ref().is_some_and(|plant| plant.has_needs),
            durations: W::durations(&problem.kernel().durations, &tables.mean_durations).into(),
            nodes: vec![blank; nowhere as usize + 1],
            times: vec![Times::default(); (nowhere as usize + 1) * width.blocks()],
            last_on: vec![nowhere; machines],
            frozen: Vec::new(),
            last_frozen_on: vec![nowhere; machines],
            agenda: Vec::new(),
            passed: Vec::new(),
            stamp: 0,
            wanted: Vec::new(),
        };
        for (index, operation) in tables.operations.iter().enumerate() {
            front.nodes[index] = Node {
                job_before: instance.predecessors(index).next().map_or(nowhere, |before| before as u32),
                job_after: instance.next_in_job(index).map_or(front.completion(operation.job), |after| after as u32),
                needs_family: operation.needs_family,
                family: operation.family,
                deterioration: if PLANT { 0.0 } else { operation.deterioration },
                is_fixed: instance.operations[index].is_fixed(),
                is_pinned: matches!(operation.hold, Hold::Pinned { .. }),
                is_flexible: instance.operations[index].only_machine().is_none(),
                ..blank
            };
        }
        for (machine, row) in tables.machines.iter().enumerate() {
            front.nodes[operations + machine].family = row.first_family;
            front.fill(front.head(machine), row.first_free, |times| &mut times.end);
        }
        for (index, job) in instance.jobs.iter().enumerate() {
            let first = if job.operations.is_empty() { front.completion(index) } else { job.operations.start as u32 };
            front.fill(first, tables.releases[index], |times| &mut times.job_ready);
        }
        front.fill(nowhere, f32::LATEST, |times| &mut times.float);
        front
    }

    fn fill(&mut self, node: u32, value: f32, field: fn(&mut Times<W::Cell>) -> &mut W::Cell) {
        let width = self.width;
        (0..width.blocks()).for_each(|block| W::store(field(self.times_mut(node, block)), width.splat(value)));
    }

    #[inline(always)]
    fn head(&self, machine: usize) -> u32 {
        (self.tables.operations.len() + machine) as u32
    }

    #[inline(always)]
    pub fn completion(&self, job: usize) -> u32 {
        self.head(self.last_on.len() + job)
    }

    #[inline(always)]
    pub fn node(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }

    #[inline(always)]
    pub fn times(&self, node: u32, block: usize) -> &Times<W::Cell> {
        &self.times[node as usize * self.width.blocks() + block]
    }

    #[inline(always)]
    pub fn times_mut(&mut self, node: u32, block: usize) -> &mut Times<W::Cell> {
        &mut self.times[node as usize * self.width.blocks() + block]
    }

    #[inline(always)]
    pub fn duration(&self, option: OptionRow, block: usize) -> W::Number {
        self.width.load(&self.durations[option.duration as usize * self.width.blocks() + block])
    }

    #[inline(always)]
    pub fn set_duration(&mut self, option: OptionRow, block: usize, duration: W::Number) {
        W::store(&mut self.durations.to_mut()[option.duration as usize * self.width.blocks() + block], duration);
    }

    /// The whole setup from a family to a node, on the machine of `option`.
    #[inline(always)]
    pub fn setup_before(&self, setups: &SetupTable, from: Family, node: u32, option: OptionRow) -> f32 {
        let to = self.node(node).needs_family;
        let changeover = setups.between(from, to);
        if PLANT && self.tables.has_own_setups && self.is_operation(node) {
            changeover + self.tables.own_setup(from, to, option)
        } else {
            changeover
        }
    }

    /// Whether moves only relink operations, which are then passed in the order of time.
    #[inline(always)]
    pub fn passes_by_time(&self) -> bool {
        PLANT && self.has_needs
    }

    /// While a timetable is loaded, every node counts as passed.
    pub fn is_loading(&self) -> bool {
        self.stamp == 0
    }

    #[inline(always)]
    pub fn is_operation(&self, node: u32) -> bool {
        (node as usize) < self.tables.operations.len()
    }

    #[inline(always)]
    pub fn is_passed(&self, node: u32) -> bool {
        self.node(node).stamp >= self.stamp
    }

    /// Whether it is an operation whose job has reached it.
    #[inline(always)]
    pub fn is_ready(&self, node: u32) -> bool {
        self.is_operation(node) & self.is_passed(self.node(node).job_before)
    }

    #[inline(always)]
    pub fn last_on(&self, machine: usize) -> u32 {
        self.last_on[machine]
    }

    /// The node just ahead of the front.
    #[inline(always)]
    pub fn next_on(&self, machine: usize) -> u32 {
        self.node(self.last_on[machine]).next
    }

    pub fn sequence(&self, machine: usize) -> impl Iterator<Item = usize> {
        let next = |&node: &u32| Some(self.node(node).next).filter(|&next| self.is_operation(next));
        std::iter::successors(next(&self.head(machine)), next).map(|node| node as usize)
    }

    #[inline(always)]
    pub fn link(&mut self, machine: usize, node: u32, next: u32) {
        let setup = self.setup_before(
            &self.tables.machines[machine].setups,
            self.node(node).family,
            next,
            self.node(next).option,
        );
        let node = &mut self.nodes[node as usize];
        (node.next, node.setup_after) = (next, setup);
    }

    /// Makes `operation` the next on the machine of `option`, and passes it. The caller links what follows.
    #[inline(always)]
    fn append(&mut self, operation: u32, option: OptionRow) {
        self.nodes[operation as usize].option = option;
        self.link(option.machine as usize, self.last_on[option.machine as usize], operation);
        self.pass_out_of_line(operation);
    }

    /// Makes operations that are ready the next on a machine, before the node `then`. They are passed at once, unless
    /// operations are passed in the order of time.
    #[inline(always)]
    pub fn put_next(&mut self, machine: usize, run: &[(u32, OptionRow)], then: u32) {
        let mut last = self.last_on[machine];
        for &(operation, option) in run {
            if self.passes_by_time() {
                self.nodes[operation as usize].option = option;
                self.link(machine, last, operation);
            } else {
                self.append(operation, option);
            }
            last = operation;
        }
        self.link(machine, last, then);
        if self.passes_by_time() {
            self.plant_mut().relinked.push(machine);
        }
    }

    /// Times an operation that is ready and next on its machine, and moves the front past it.
    #[inline(always)]
    pub fn pass(&mut self, operation: u32) {
        if PLANT {
            return self.pass_in_plant(operation);
        }
        let (width, tables, node) = (self.width, self.tables, *self.node(operation));
        let machine = node.option.machine as usize;
        let before = self.last_on[machine];
        let timing = Tables::timing(self.node(before).setup_after, node.deterioration);
        for block in 0..width.blocks() {
            let job_ready = tables.to_machine_time(width, machine, width.load(&self.times(operation, block).job_ready));
            let machine_free = width.load(&self.times(before, block).end);
            let machine_ready = timing.machine_ready(machine_free);
            let end = timing.end(job_ready, machine_free, self.duration(node.option, block));
            let times = self.times_mut(operation, block);
            W::store(&mut times.job_lag, job_ready - machine_ready);
            W::store(&mut times.start, job_ready.at_least(machine_ready));
            W::store(&mut times.end, end);
            W::store(&mut self.times_mut(node.job_after, block).job_ready, tables.to_shop_time(width, machine, end));
        }
        // The maxima keep the order topological where a change of clocks has rounded a time down.
        let time = W::mean(width.load(&self.times(node.job_after, 0).job_ready));
        self.move_past(operation, time.at_least(self.node(before).time).at_least(self.node(node.job_before).time));
    }

    #[inline(always)]
    pub fn move_past(&mut self, operation: u32, time: f32) {
        let node = &mut self.nodes[operation as usize];
        (node.time, node.stamp, self.last_on[node.option.machine as usize]) = (time, self.stamp, operation);
        self.passed.push(operation);
    }

    /// [`Self::pass`] for the few operations that move, which keeps the sweep's own loop small.
    #[inline(never)]
    fn pass_out_of_line(&mut self, operation: u32) {
        self.width.run(
            #[inline(always)]
            || self.pass(operation),
        );
    }

    /// Passes `operation` with all that it waits for. It gives up, and says so, if that includes work on `barred`.
    pub fn pull(&mut self, operation: u32, barred: usize) -> bool {
        self.wanted.clear();
        self.wanted.push(operation);
        while let Some(&wanted) = self.wanted.last() {
            let machine = self.node(wanted).option.machine as usize;
            if self.is_passed(wanted) {
                self.wanted.pop();
            } else if machine == barred {
                return false;
            } else if self.is_ready(self.next_on(machine)) {
                self.pass_out_of_line(self.next_on(machine));
            } else {
                self.wanted.push(self.node(self.next_on(machine)).job_before);
            }
        }
        true
    }

    /// Puts the front before all operations that are not frozen.
    pub fn open(&mut self) {
        if self.stamp == ALWAYS_PASSED - 1 {
            self.stamp = 0;
            self.agenda.iter().for_each(|&operation| self.nodes[operation as usize].stamp = 0);
        }
        self.stamp += 1;
        self.last_on.copy_from_slice(&self.last_frozen_on);
        if let Some(plant) = &mut self.plant {
            plant.player.resume(&plant.after_frozen);
        }
    }

    /// Ends a sweep that has passed every operation.
    pub fn close(&mut self) {
        std::mem::swap(&mut self.agenda, &mut self.passed);
        self.passed.clear();
    }

    /// Sorts the agenda by time, so that the front crosses all machines at about the same moment.
    pub fn sort_agenda(&mut self) {
        // Times are not negative, so they order as their bits do. Equal ones keep their order, which is topological.
        let key = |(&operation, place): (&u32, u64)| u64::from(self.node(operation).time.to_bits()) << 32 | place;
        let mut keys: Vec<u64> = self.agenda.iter().zip(0..).map(key).collect();
        keys.sort_unstable();
        self.passed.extend(keys.iter().map(|&key| self.agenda[key as u32 as usize]));
        self.close();
    }

    /// Plays a timetable. Sweeps will leave its first `frozen` slots as they are.
    pub fn load(&mut self, timetable: &Timetable, frozen: usize) {
        self.stamp = 0;
        (0..self.last_on.len()).for_each(|machine| self.last_on[machine] = self.head(machine));
        self.plant.iter_mut().for_each(|plant| plant.player.restart());
        let fixed = self.tables.plant.as_ref().map_or(0, |plant| plant.fixed.len());
        let (frozen, free) = timetable.slots.split_at(frozen.max(fixed));
        frozen.iter().for_each(|slot| self.append(slot.operation, slot.option));
        self.frozen.clear();
        self.frozen.append(&mut self.passed);
        self.frozen.iter().for_each(|&operation| self.nodes[operation as usize].stamp = ALWAYS_PASSED);
        self.last_frozen_on.copy_from_slice(&self.last_on);
        self.plant.iter_mut().for_each(|plant| plant.player.save(&mut plant.after_frozen));
        free.iter().for_each(|slot| self.append(slot.operation, slot.option));
        let nowhere = self.nodes.len() as u32 - 1;
        (0..self.last_on.len()).for_each(|machine| self.link(machine, self.last_on[machine], nowhere));
        self.close();
    }

    pub fn save(&self, timetable: &mut Timetable) {
        let slot = |&operation: &u32| {
            let Node { option, time, .. } = *self.node(operation);
            Slot {
                operation,
                option,
                time: self.plant.as_ref().map_or(time, |plant| plant.player.claim(operation as usize)),
            }
        };
        timetable.slots.clear();
        timetable.slots.extend(self.frozen.iter().chain(&self.agenda).map(slot));
    }
}
