//! Moves of whole jobs. A job is shifted in time, or two trade their times, and a few sweeps close the gaps.
//!
//! Sweeps alone seldom take one job past another, since that pays only once it has happened on every machine.

use std::ops::Range;

use rand::prelude::*;
use rand_distr::{Exp1, StandardNormal};

use super::heat::Heat;
use super::run::Run;
use super::timetable::Timetable;
use crate::algorithms::control::{Control, Random};
use crate::algorithms::problem::Problem;
use crate::simulate::Slot;

/// The most sweeps that repair one move.
const REPAIR_SWEEPS: usize = 12;
/// Temperatures, as shares of the cost that one move can change.
const FIRST_TEMPERATURE: f32 = 0.007;
const LAST_TEMPERATURE: f32 = 0.002;
/// A move changes the cost of about this many jobs.
const JOBS_AFFECTED: f32 = 25.0;
/// What further repair may still gain after the first sweep, as a share of the same cost.
const REPAIR_HOPE: f32 = 0.1;
/// The standard deviation of a shift, in typical durations.
const SHIFT: f32 = 4.0;
/// A job trades times with the nearest of a sample, which has one job for each so many of the shop's.
const JOBS_PER_CANDIDATE: usize = 10;

/// Anneals over moves of whole jobs until the budget ends, from the run's best plan.
pub fn anneal(run: &mut Run, heats: [Heat; 2], control: &mut Control) {
    let problem = run.search.problem;
    let jobs = problem.instance.jobs.iter().map(|job| job.operations.clone());
    let routes: Vec<_> = jobs.filter(|route| !route.is_empty()).collect();
    run.return_to_best();
    let (mut current, mut energy) = (run.best.clone(), run.score.energy);
    let (mut slots, mut trial) = (current.by_operation(), Timetable::default());
    while run.search.goes_on(control, 0) {
        trial.clone_from(&current);
        let frozen = move_jobs(problem, &routes, &slots, &mut trial, &mut control.random);
        run.load(&trial, frozen);
        let scale = run.best_score.energy.abs() * (JOBS_AFFECTED / routes.len() as f32).min(1.0);
        let temperature = FIRST_TEMPERATURE * (LAST_TEMPERATURE / FIRST_TEMPERATURE).powf(control.progress() as f32);
        let limit = energy + scale * temperature * control.random.sample::<f32, _>(Exp1);
        let lowest = repair(run, heats, [limit, scale * REPAIR_HOPE], &mut trial, control);
        if lowest <= limit {
            std::mem::swap(&mut current, &mut trial);
            current.sort(problem);
            (energy, slots) = (lowest, current.by_operation());
        }
    }
}

/// Returns the lowest energy that the sweeps reach. If that is within `limit`, its plan is left in `repaired`.
fn repair(
    run: &mut Run,
    heats: [Heat; 2],
    [limit, hope]: [f32; 2],
    repaired: &mut Timetable,
    control: &mut Control,
) -> f32 {
    let mut lowest = f32::INFINITY;
    for sweep in 0..REPAIR_SWEEPS {
        let progress = sweep as f32 / REPAIR_SWEEPS as f32;
        let goes_on = run.sweep(Heat::between(heats, progress), control);
        if run.score.energy < lowest {
            lowest = run.score.energy;
            if lowest <= limit {
                run.save(repaired);
            }
        }
        // Later sweeps gain less, so a plan that is still far off is given up.
        if !goes_on || (sweep > 0 && lowest > limit + hope * (1.0 - progress) / (1.0 + sweep as f32).sqrt()) {
            break;
        }
    }
    lowest
}

/// Makes a random move in `timetable`, whose slots by operation are `slots`. Returns how many slots lie so far before
/// the change that sweeps need not visit them.
fn move_jobs(
    problem: &Problem,
    routes: &[Range<usize>],
    slots: &[Slot],
    timetable: &mut Timetable,
    random: &mut Random,
) -> usize {
    let typical_duration = problem.tables().typical_duration;
    let span = |route: &Range<usize>| {
        let times = slots[route.clone()].iter().map(|slot| slot.time);
        times.fold([f32::INFINITY, 0.0], |[first, last], time| [first.min(time), last.max(time)])
    };
    let one = &routes[random.random_range(0..routes.len())];
    let mut moves = Vec::with_capacity(2);
    if random.random() {
        let distance = |other: &&Range<usize>| (span(other)[1] - span(one)[1]).abs();
        let others = routes.sample(random, 2 + routes.len() / JOBS_PER_CANDIDATE).filter(|&other| other != one);
        if let Some(other) = others.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
            moves.extend([(one, span(other)), (other, span(one))]);
        }
    } else {
        let shift = SHIFT * typical_duration * random.sample::<f32, _>(StandardNormal);
        moves.push((one, span(one).map(|time| time + shift)));
    }
    let mut earliest = f32::INFINITY;
    for (route, [from, to]) in moves {
        let [first, last] = span(route);
        earliest = earliest.min(first).min(from);
        let stretch = (to - from).max(0.0) / (last - first).max(f32::EPSILON);
        for slot in timetable.slots.iter_mut().filter(|slot| route.contains(&(slot.operation as usize))) {
            slot.time = from + stretch * (slot.time - first);
        }
    }
    timetable.sort(problem);
    timetable.slots.iter().take_while(|slot| slot.time < earliest - typical_duration).count()
}
