//! The thesis' moves. Each relieves the critical machine, which in a given scenario is the last to end.

use rand::prelude::*;

use super::loads::{Loads, Move};
use crate::algorithms::control::Random;

/// How many jobs the critical machine gives and takes: the insert, and the plain, asymmetric and double swap (2.7).
pub const KINDS: [[usize; 2]; 4] = [[1, 0], [1, 1], [1, 2], [2, 2]];

/// With random jobs, and a random other machine. `None` where a machine has too few jobs.
pub fn random_move(loads: &Loads, scenario: usize, [gives, takes]: [usize; 2], random: &mut Random) -> Option<Move> {
    let (sets, critical) = (loads.sets(), critical_machine(loads, scenario));
    let other = another(critical, sets.len(), random);
    let mut side = |machine: usize, count: usize| {
        let set = Some(&sets[machine]).filter(|set| set.len() >= count)?;
        let first = (count > 0).then(|| random.random_range(0..set.len()));
        let second = first.filter(|_| count > 1).map(|first| another(first, set.len(), random));
        Some((machine, [first, second].map(|at| at.map(|at| set[at]))))
    };
    Some(Move::new([side(critical, gives)?, side(other, takes)?]))
}

/// A random index below `count`, other than `taken`.
pub fn another(taken: usize, count: usize, random: &mut Random) -> usize {
    (taken + random.random_range(1..count)) % count
}

/// N(λ, X) of section 3.2.4. The critical machine's shortest job goes to the machine that ends first, or its longest
/// job is swapped for the shortest there.
pub fn insert_and_swap(loads: &Loads, scenario: usize) -> [Option<Move>; 2] {
    let critical = critical_machine(loads, scenario);
    let others = loads.ends_in(scenario).filter(|&(machine, _)| machine != critical);
    let Some((lightest, _)) = others.min_by(|a, b| a.1.total_cmp(&b.1)) else { return [None; 2] };
    let pick = |machine: usize, sign: f64| {
        let key = |job: usize| sign * loads.durations.of(job)[scenario];
        loads.sets()[machine].iter().copied().min_by(|&a, &b| key(a).total_cmp(&key(b)))
    };
    let (shortest, longest) = (|machine| pick(machine, 1.0), |machine| pick(machine, -1.0));
    let trade = |given, taken| Move::new([(critical, [Some(given), None]), (lightest, [taken, None])]);
    [
        shortest(critical).map(|given| trade(given, None)),
        longest(critical).zip(shortest(lightest)).map(|(given, taken)| trade(given, Some(taken))),
    ]
}

fn critical_machine(loads: &Loads, scenario: usize) -> usize {
    let makespan = loads.makespans()[scenario];
    loads.ends_in(scenario).position(|(_, end)| end >= makespan).expect("a makespan is some machine's end")
}
