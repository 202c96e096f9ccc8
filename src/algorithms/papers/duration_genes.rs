//! The encoding of durations within their intervals: where each lies, and in which listed scenario.

use rand::prelude::*;

use super::genetic::{Draw, Encoding};
use crate::algorithms::algorithm::{Parameter, ParameterKind, Parameters};
use crate::algorithms::control::Random;
use crate::algorithms::minimax::Intervals;

pub const ENDS_ONLY: Parameter = Parameter {
    name: "ends_only",
    about: "Whether the search tries only the ends of each interval. The reported worst case covers all of it anyway.",
    kind: ParameterKind::Flag,
    default: Some(1.0),
};

#[derive(Clone)]
pub struct Case {
    scenario: usize,
    /// For each interval, from 0 at its shortest to 1 at its longest.
    stretches: Vec<f32>,
}

pub struct DurationGenes<'a> {
    intervals: &'a Intervals<'a>,
    /// The entries of the durations that are intervals. A request that guards them has at least one.
    rows: Vec<usize>,
    ends_only: bool,
}

impl<'a> DurationGenes<'a> {
    pub fn new(intervals: &'a Intervals, given: &Parameters) -> Self {
        let durations = &intervals.instance.durations;
        let rows = (0..durations.len()).filter(|&row| durations[row].is_interval()).collect();
        Self { intervals, rows, ends_only: ENDS_ONLY.value(given) != 0.0 }
    }

    /// Writes one value for each of the instance's durations.
    pub fn decode(&self, case: &Case, durations: &mut [f64]) {
        durations.copy_from_slice(self.intervals.shortest.durations(case.scenario));
        let longest = self.intervals.longest.durations(case.scenario);
        for (&row, &stretch) in self.rows.iter().zip(&case.stretches) {
            durations[row] += f64::from(stretch) * (longest[row] - durations[row]);
        }
    }

    fn draw_scenario(&self, random: &mut Random) -> usize {
        random.random_range(0..self.intervals.shortest.count())
    }
}

impl Draw for DurationGenes<'_> {
    fn draw(&self, random: &mut Random) -> Case {
        let stretch = |_| if self.ends_only { random.random::<bool>().into() } else { random.random::<f32>() };
        Case { stretches: self.rows.iter().map(stretch).collect(), scenario: self.draw_scenario(random) }
    }
}

impl Encoding for DurationGenes<'_> {
    type Genes = Case;

    /// At one point, with the scenario as the first gene.
    fn cross(&self, [one, other]: [&mut Case; 2], random: &mut Random) {
        let point = random.random_range(0..self.rows.len());
        one.stretches[point..].swap_with_slice(&mut other.stretches[point..]);
    }

    /// At one point. The scenario is one more, where there are several.
    fn mutate(&self, case: &mut Case, random: &mut Random) {
        let points = self.rows.len() + usize::from(self.intervals.shortest.count() > 1);
        match case.stretches.get_mut(random.random_range(0..points)) {
            Some(stretch) if self.ends_only => *stretch = 1.0 - *stretch,
            Some(stretch) => *stretch = random.random(),
            None => case.scenario = self.draw_scenario(random),
        }
    }
}
