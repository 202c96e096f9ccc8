//! SA, a rival in section 3.3.4: one plan takes random moves, and ever fewer of those that make it worse.

use rand::prelude::*;

use super::jobs::{FITS, HANDLES};
use super::walk::{NESTS, Walk, on_threads};
use crate::algorithms::algorithm::{Algorithm, Method, Parameter, ParameterKind, Parameters};
use crate::algorithms::control::Random;
use crate::algorithms::papers::declare::rounds;
use crate::algorithms::papers::genetic::rank;

pub const ANNEALING: Algorithm = Algorithm {
    name: "annealing",
    summary: "Simulated annealing by inserts and swaps (Xu, Cui, Lin and others, as Xie, 2021, runs it).",
    fits: FITS,
    parameters: &[FIRST_TEMPERATURE, PATIENCE],
    builds_on_auto: false,
    handles: HANDLES,
    check: |_, _| None,
    method: Method::OnScenarios(|search, given, control| {
        on_threads(search, control, |walk, random| anneal(given, walk, random));
    }),
};

const FIRST_TEMPERATURE: Parameter = Parameter {
    name: "first_temperature",
    about: "The temperature at the t-th move is this over t.",
    kind: ParameterKind::Number { min: 0.0, max: 1e30 },
    default: Some(300.0),
};
const PATIENCE: Parameter = rounds(
    "patience",
    "After how many moves without a new best plan a run ends. By default, one for each pair of jobs.",
    None,
);

fn anneal(given: &Parameters, walk: &mut Walk, random: &mut Random) -> Option<()> {
    let jobs = walk.jobs.count as f64;
    let patience = PATIENCE.value_or(given, jobs * (jobs - 1.0) / 2.0) as u64;
    let first_temperature = FIRST_TEMPERATURE.value(given);

    let mut starts = walk.starts(NESTS as usize, random)?;
    rank(&mut starts);
    let mut best = walk.go_to(starts.swap_remove(0).genes)?;
    let (mut step, mut last_gain) = (0, 0);
    while step - last_gain < patience {
        step += 1;
        // The thesis calls t/300 the temperature, which would rise for ever. We take it for the inverse.
        let temperature = first_temperature / step as f64;
        walk.step(random, |rise, random| rise <= 0.0 || random.random::<f64>() < libm::exp(-rise / temperature))?;
        if walk.value < best {
            (best, last_gain) = (walk.value, step);
        }
    }
    Some(())
}
