//! Says what was learnt from past bookings, and how well it would have held.

use std::fmt;

use serde::Serialize;
use utoipa::ToSchema;

use super::bookings::Bookings;
use super::model::{Model, rounded, variation};
use super::ratios::{Ratios, Sample};
use crate::figures::{count, percent};
use crate::formats::import::draft::some_of;
use crate::model::SharedVariation;

/// The back-test cuts the bookings into this many stretches of time. Each from the third on is predicted from all
/// before it.
const STRETCHES: usize = 5;
const FIRST_TESTED: usize = 2;
/// With fewer bookings, a share of them says little.
const FEWEST_TO_TEST: usize = 50;
/// The standard normal quantiles of 80% and 95%.
const QUANTILES: [f64; 2] = [0.841_621, 1.644_854];
/// Outliers that are listed one by one.
const MOST_LISTED: usize = 100;

/// What past bookings say about the plant's durations.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Learned {
    /// All that were read.
    pub bookings: usize,
    /// Those that have a planned time and are no outliers.
    pub used: usize,
    pub machines: Vec<LearnedMachine>,
    /// As the instance now has it.
    pub shared_variation: LearnedVariation,
    pub outlier_count: usize,
    /// The places of the first hundred.
    pub outliers: Vec<String>,
    /// Null with fewer than 50 bookings.
    pub back_test: Option<BackTest>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct LearnedMachine {
    /// Null for work on a machine that has no bookings.
    pub machine: Option<String>,
    pub bookings: usize,
    /// The mean of actual over planned time, for a part that has no bookings.
    pub ratio: f64,
    /// Its coefficient of variation.
    pub variation: f64,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct LearnedVariation {
    pub job: f64,
    pub machine: f64,
    pub shop: f64,
}

/// How often later bookings stayed within what the earlier ones predicted. Outliers are left out.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct BackTest {
    pub tested: usize,
    pub held_80: f64,
    pub held_95: f64,
}

impl Learned {
    pub(super) fn of(
        bookings: &Bookings,
        ratios: &Ratios,
        model: &Model,
        outliers: &[u32],
        shared: SharedVariation,
    ) -> Self {
        let on = |machine: Option<u32>| {
            let estimate = model.estimate([machine, None, None]);
            LearnedMachine {
                machine: machine.map(|machine| bookings.machines.names()[machine as usize].clone()),
                bookings: machine.map_or(0, |machine| model.bookings_on(machine)),
                ratio: rounded(estimate.mean()),
                variation: rounded(variation(estimate.variance)),
            }
        };
        let mut machines: Vec<_> = (0..ratios.counts[0] as u32).map(Some).map(on).collect();
        machines.sort_by(|a, b| a.machine.cmp(&b.machine));
        machines.push(on(None));
        Self {
            bookings: bookings.list.len(),
            used: ratios.samples.len(),
            machines,
            shared_variation: LearnedVariation { job: shared.job, machine: shared.machine, shop: shared.shop },
            outlier_count: outliers.len(),
            outliers: outliers
                .iter()
                .take(MOST_LISTED)
                .map(|&index| bookings.list[index as usize].place.to_string())
                .collect(),
            back_test: back_test(ratios),
        }
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let unplanned = self.bookings - self.used - self.outlier_count;
        let unplanned = (unplanned > 0).then(|| {
            format!(
                "{} are not used: they have no planned time, and no step of the routings gives them one",
                count(unplanned, "booking")
            )
        });
        let outliers = (self.outlier_count > 0).then(|| {
            let places: Vec<_> = self.outliers.iter().map(|place| place.rsplit(' ').next().unwrap_or_default().to_owned()).collect();
            format!(
                "of the past durations, {} far from their like, as when a booking is left open overnight, and left out: {} {}",
                if self.outlier_count == 1 { "1 is".into() } else { format!("{} are", self.outlier_count) },
                if self.outlier_count == 1 { "row" } else { "rows" },
                some_of(&places[..places.len().min(8)])
            )
        });
        unplanned.into_iter().chain(outliers).collect()
    }
}

fn back_test(Ratios { samples, counts, .. }: &Ratios) -> Option<BackTest> {
    (samples.len() >= FEWEST_TO_TEST).then_some(())?;
    let (cut, mut held) = (|stretch: usize| stretch * samples.len() / STRETCHES, [0_usize; 2]);
    for stretch in FIRST_TESTED..STRETCHES {
        let model = Model::fit(&samples[..cut(stretch)], *counts);
        for Sample { log_ratio, groups, .. } in &samples[cut(stretch)..cut(stretch + 1)] {
            let estimate = model.estimate(*groups);
            for (held, quantile) in held.iter_mut().zip(QUANTILES) {
                *held += usize::from(*log_ratio <= estimate.location + quantile * estimate.variance.sqrt());
            }
        }
    }
    let tested = samples.len() - cut(FIRST_TESTED);
    let [held_80, held_95] = held.map(|held| rounded(held as f64 / tested as f64));
    Some(BackTest { tested, held_80, held_95 })
}

impl fmt::Display for Learned {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        const MOST_MACHINES: usize = 40;
        writeln!(out, "Learned from {} of {}:", self.used, count(self.bookings, "booking"))?;
        let width = self
            .machines
            .iter()
            .flat_map(|own| &own.machine)
            .map(|name| name.chars().count())
            .fold("any other".len(), usize::max);
        for LearnedMachine { machine, bookings, ratio, variation } in self.machines.iter().take(MOST_MACHINES) {
            let (name, bookings) =
                (machine.as_deref().unwrap_or("any other").escape_debug().to_string(), count(*bookings, "booking"));
            writeln!(
                out,
                "  {name:width$}  takes {ratio:.2} times the plan, and varies by {:.0}% ({bookings})",
                100.0 * variation
            )?;
        }
        if self.machines.len() > MOST_MACHINES {
            writeln!(out, "  and {} more", self.machines.len() - MOST_MACHINES)?;
        }
        match self.shared_variation {
            LearnedVariation { job: 0.0, machine: 0.0, shop: 0.0 } => writeln!(out, "  No shared variation shows.")?,
            LearnedVariation { job, machine, shop } => {
                writeln!(out, "  Shared variation: job {job}, machine {machine}, shop {shop}.")?
            }
        }
        match &self.back_test {
            Some(BackTest { tested, held_80, held_95 }) => write!(
                out,
                "  Back-test on the {tested} latest: the 80% figure held for {}, and the 95% figure for {}.",
                percent(*held_80),
                percent(*held_95)
            ),
            None => write!(out, "  A back-test needs {FEWEST_TO_TEST} bookings."),
        }
    }
}
