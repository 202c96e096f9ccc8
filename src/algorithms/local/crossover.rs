//! Children of two plans.

use rand::prelude::*;

use super::sweep::sweeper;
use super::timetable::Timetable;
use crate::algorithms::control::Random;
use crate::algorithms::problem::Problem;
use crate::model::Plan;

/// Each job has the machines and the times that one of its parents gives it.
pub fn crossover(problem: &Problem, one: &Plan, other: &Plan, random: &mut Random) -> Plan {
    let mut sweeper = sweeper(problem);
    let [mut child, other] = [one, other].map(|parent| {
        let mut timetable = Timetable::of(problem, parent);
        sweeper.load(&timetable, 0);
        sweeper.save(&mut timetable);
        timetable
    });
    let follows_other: Vec<bool> = problem.instance.jobs.iter().map(|_| random.random()).collect();
    let of_other = other.by_operation();
    for slot in &mut child.slots {
        if follows_other[problem.tables().operations[slot.operation as usize].job] {
            *slot = of_other[slot.operation as usize];
        }
    }
    child.sort(problem);
    child.plan(problem)
}

/// The child follows one parent's list, but for a stretch in which it takes the operations that the other has next.
pub fn splice(problem: &Problem, one: &Plan, other: &Plan, random: &mut Random) -> Plan {
    let [one, other] = [one, other].map(|parent| Timetable::of(problem, parent).slots);
    let mut cuts = [(); 2].map(|()| random.random_range(0..=one.len()));
    cuts.sort_unstable();
    let (mut slots, mut is_taken) = (Vec::with_capacity(one.len()), vec![false; one.len()]);
    for (parent, length) in [(&one, cuts[0]), (&other, cuts[1]), (&one, one.len())] {
        let missing = length - slots.len();
        slots.extend(
            parent.iter().filter(|slot| !std::mem::replace(&mut is_taken[slot.operation as usize], true)).take(missing),
        );
    }
    problem.plan_of(&slots, &[])
}
