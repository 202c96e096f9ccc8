//! How far apart two plans are, and plans that lie between them.

use rand::prelude::*;

use crate::algorithms::control::Random;
use crate::algorithms::local::Timetable;
use crate::algorithms::problem::Problem;
use crate::algorithms::starts::keeping_holds;
use crate::model::{Feature, Plan, list_order};

/// A swap moves two operations one place each, and some swaps bring them no nearer, so this leads about halfway.
const SWAPS_PER_PLACE: f64 = 0.3;

/// About this many operations run at once, so passing as many in a list is like passing one on a machine.
const LIST_PLACES_PER_PLACE: u32 = 5;

/// Each operation's machine, and its place there. Where resources are shared, it is its option and its place in time.
pub struct Places(Vec<(u32, u32)>);

impl Places {
    pub fn of(problem: &Problem, plan: &Plan) -> Self {
        let mut places = vec![(0, 0); problem.instance.operations.len()];
        if problem.features.has(Feature::Resources) {
            for (slot, place) in Timetable::of(problem, plan).slots.iter().zip(0..) {
                places[slot.operation as usize] = (slot.option.index, place / LIST_PLACES_PER_PLACE);
            }
            return Self(places);
        }
        for (sequence, machine) in plan.sequences.iter().zip(0..) {
            sequence.iter().zip(0..).for_each(|(&operation, place)| places[operation] = (machine, place));
        }
        Self(places)
    }

    /// The places that operations would have to move; another machine counts as a few.
    pub fn distance(&self, other: &Self) -> f64 {
        let apart = |(a, b): (&(u32, u32), &(u32, u32))| if a.0 == b.0 { a.1.abs_diff(b.1) } else { 4 };
        self.0.iter().zip(&other.0).map(|pair| u64::from(apart(pair))).sum::<u64>() as f64
    }
}

/// A plan about halfway from `start` to `guide`, which keeps every order that the two agree on.
///
/// It swaps random neighbours of one topological order that the other has the other way round. Every order on the way
/// keeps the routes, so none deadlocks.
pub fn between(problem: &Problem, start: &Plan, guide: &Plan, random: &mut Random) -> Plan {
    let instance = problem.instance;
    let mut order = start.topological_order(instance);
    let mut goal = vec![(0, 0); order.len()];
    for (rank, (operation, machine)) in guide.topological_order(instance).into_iter().enumerate() {
        goal[operation] = (rank, machine);
    }
    order.iter_mut().filter(|_| random.random()).for_each(|(operation, machine)| *machine = goal[*operation].1);
    let distance = Places::of(problem, start).distance(&Places::of(problem, guide));
    let mut swaps_left = (distance * SWAPS_PER_PLACE) as usize;
    let mut disagree = true;
    while swaps_left > 0 && std::mem::take(&mut disagree) {
        for at in 1..order.len() {
            let (earlier, later) = (order[at - 1], order[at]);
            if goal[earlier.0].0 > goal[later.0].0 {
                disagree = true;
                if random.random() {
                    order.swap(at - 1, at);
                    swaps_left = swaps_left.saturating_sub(usize::from(earlier.1 == later.1));
                }
            }
        }
    }
    if problem.features.is_plant() && (instance.has_holds() || problem.objective.holds_back) {
        order.iter().for_each(|&(operation, machine)| goal[operation].1 = machine);
        let order = list_order(instance, order.into_iter().map(|(operation, _)| operation).collect());
        let slots: Vec<_> = order.into_iter().map(|operation| problem.slot(operation, goal[operation].1, 0)).collect();
        return problem.plan_of(&slots, &[]);
    }
    let child = Plan::from_assignments(instance.machines.len(), order.iter().copied());
    if !instance.has_holds() {
        return child;
    }
    // An operation that takes the guide's machine may land ahead of the work that is running there.
    let priority: Vec<_> = order.into_iter().map(|(operation, _)| operation).collect();
    keeping_holds(instance, &priority, &child.machines(instance))
}
