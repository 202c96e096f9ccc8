//! A child of two plans, in which each job has the machines and the times that one of its parents gives it.

use rand::prelude::*;

use super::sweep::sweeper;
use super::timetable::Timetable;
use crate::algorithms::control::Random;
use crate::algorithms::problem::Problem;
use crate::model::Plan;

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
