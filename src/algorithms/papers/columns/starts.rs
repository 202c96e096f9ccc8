//! Section 3.1: random plans, the best of which are improved by inserting and swapping.

use rand::prelude::*;

use super::column::{Column, makespan};
use crate::algorithms::control::{Control, Random};
use crate::algorithms::packing::Items;

/// Draws `count` plans for `jobs`, and improves the best `kept`. There is always one, and the best comes first.
pub fn plans(
    items: &Items,
    (jobs, machines): (&[usize], usize),
    (count, kept): (usize, usize),
    control: &mut Control,
) -> Vec<Vec<Column>> {
    let mut plans: Vec<Vec<Column>> = Vec::new();
    control.part(0.3, |control| {
        for _ in 0..count {
            let plan = draw(items, jobs, machines, &mut control.random);
            plans.insert(plans.partition_point(|other| makespan(other) <= makespan(&plan)), plan);
            plans.truncate(kept);
            if !control.spend(machines as u64) {
                break;
            }
        }
    });
    plans.iter_mut().try_for_each(|plan| improve(items, jobs, plan, control));
    plans.sort_by(|a, b| makespan(a).total_cmp(&makespan(b)));
    plans
}

/// Step 2. Each machine is half as likely to get a job as the one that is free before it.
fn draw(items: &Items, jobs: &[usize], machines: usize, random: &mut Random) -> Vec<Column> {
    let mut by_finish = vec![(0.0, Vec::new()); machines];
    for &job in jobs {
        let (free, mut work) = by_finish.remove(random.random::<u32>().trailing_zeros() as usize % machines);
        let finish = items.list[job].end_after(free);
        work.push(job);
        by_finish.insert(by_finish.partition_point(|(other, _)| *other <= finish), (finish, work));
    }
    by_finish.iter().map(|(_, work)| Column::new(items, work)).collect()
}

/// Step 3.
fn improve(items: &Items, jobs: &[usize], plan: &mut [Column], control: &mut Control) -> Option<()> {
    for &job in jobs {
        control.spend(1 + (2 * jobs.len() / plan.len()) as u64).then_some(())?;
        let inserts: Vec<_> = (0..plan.len()).map(|machine| (machine, None)).collect();
        make_best_move(items, plan, job, &inserts);
        let swaps = plan.iter().enumerate();
        let swaps = swaps.flat_map(|(machine, column)| column.jobs.iter().map(move |&other| (machine, Some(other))));
        let swaps: Vec<_> = swaps.collect();
        make_best_move(items, plan, job, &swaps);
    }
    Some(())
}

/// A move names the machine that takes `job`, and the job that it gives in return. Few moves change the makespan, so
/// among equals the best is the one that most shortens the later of its two machines.
fn make_best_move(items: &Items, plan: &mut [Column], job: usize, moves: &[(usize, Option<usize>)]) {
    let from = plan.iter().position(|column| column.jobs.contains(&job)).expect("a plan holds every job");
    let mut latest: Vec<_> = (0..plan.len()).filter(|&machine| machine != from).collect();
    latest.sort_by(|&a, &b| plan[b].finish.total_cmp(&plan[a].finish));
    let (mut best, mut least) = (None, (makespan(plan), 0.0));
    let (mut left, mut joined) = (Vec::new(), Vec::new());
    for &(to, other) in moves.iter().filter(|(to, _)| *to != from) {
        exchange(&plan[from], Some(job), other, &mut left);
        exchange(&plan[to], other, Some(job), &mut joined);
        let later = items.finish(&left).max(items.finish(&joined));
        let untouched = latest.iter().find(|&&machine| machine != to).map_or(0.0, |&machine| plan[machine].finish);
        let outcome = (later.max(untouched), later - plan[from].finish.max(plan[to].finish));
        if outcome < least {
            (best, least) = (Some((to, Column::new(items, &left), Column::new(items, &joined))), outcome);
        }
    }
    if let Some((to, left, joined)) = best {
        (plan[from], plan[to]) = (left, joined);
    }
}

fn exchange(column: &Column, leaves: Option<usize>, joins: Option<usize>, jobs: &mut Vec<usize>) {
    jobs.clear();
    jobs.extend(column.jobs.iter().filter(|&&job| Some(job) != leaves));
    if let Some(job) = joins {
        jobs.insert(jobs.partition_point(|&other| other < job), job);
    }
}
