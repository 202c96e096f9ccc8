//! The linear risk measures, over the scenarios' costs.

use super::costs::{Costs, Scale};
use crate::algorithms::linear::{Program, Variable};
use crate::algorithms::search::Search;
use crate::model::Criterion;

/// Makes the value the program's objective, and gives its scale. To settle ties, it holds the value at that of the best
/// plan, and makes the expected cost the objective.
pub fn minimise(search: &Search, costs: &Costs, settles_ties: bool, program: &mut Program) -> Option<Scale> {
    let weighted = || costs.scenarios.iter().zip(search.problem.scenarios.probabilities());
    let mean: Vec<_> = weighted().map(|(&(cost, _), &probability)| (cost, probability)).collect();
    let mut scale = costs.scale;
    let terms = match search.criterion {
        Criterion::Expected => mean.clone(),
        Criterion::WorstCase => highest(costs, |_| 0.0, program)?,
        Criterion::MaxRegret { ref optima } => {
            scale.origin = 0.0;
            highest(costs, |scenario| costs.scale.scaled(optima[scenario]), program)?
        }
        Criterion::Cvar { level } => {
            // Rockafellar and Uryasev: the least of an edge plus the mean excess over it.
            let edge = program.real(0.0, 0.0..)?;
            let excess = |&(cost, probability): &(Variable, f64)| {
                let excess = program.real(0.0, 0.0..)?;
                program.require([(excess, 1.0), (edge, 1.0), (cost, -1.0)], 0.0..)?;
                Some((excess, probability / (1.0 - level)))
            };
            mean.iter().map(excess).chain([Some((edge, 1.0))]).collect::<Option<_>>()?
        }
        Criterion::MissProbability { threshold } => {
            let miss = |(&(cost, ceiling), &probability): (&(Variable, f64), &f64)| {
                let (misses, threshold) = (program.binary(0.0)?, costs.scale.scaled(threshold).clamp(-1.0, ceiling));
                program.require([(cost, 1.0), (misses, threshold - ceiling)], ..=threshold)?;
                Some((misses, probability))
            };
            scale = Scale { origin: 0.0, unit: 1.0 };
            weighted().map(miss).collect::<Option<_>>()?
        }
        _ => return None,
    };
    let goal = program.real(1.0, ..)?;
    if settles_ties {
        program.require(terms.clone(), ..=scale.scaled(search.best_score().value) + 1e-9)?;
    }
    program.require((if settles_ties { mean } else { terms }).into_iter().chain([(goal, -1.0)]), 0.0..=0.0)?;
    Some(scale)
}

fn highest(costs: &Costs, offset: impl Fn(usize) -> f64, program: &mut Program) -> Option<Vec<(Variable, f64)>> {
    let highest = program.real(0.0, ..)?;
    for (scenario, &(cost, _)) in costs.scenarios.iter().enumerate() {
        program.require([(cost, 1.0), (highest, -1.0)], ..=offset(scenario))?;
    }
    Some(vec![(highest, 1.0)])
}
