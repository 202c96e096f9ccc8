//! A plan as a point in space, and the Lévy flights that move it (sections 2.6.1 and 3.2.3).

use std::f64::consts::PI;

use rand::prelude::*;
use rand_distr::StandardNormal;

use super::jobs::Place;
use crate::algorithms::control::Random;

#[derive(Clone)]
pub struct Nest {
    /// Machine after machine.
    pub places: Vec<Place>,
    /// The position of the job in each place. They rise, so a job that moves to another place takes that one's.
    positions: Vec<f32>,
}

impl Nest {
    /// Equation 3.1 divides each place's job by n, which decodes to another plan. We divide each job's place.
    pub fn new(places: Vec<Place>) -> Self {
        Self { positions: (1..=places.len()).map(|place| place as f32 / places.len() as f32).collect(), places }
    }

    /// Adds a step to each job's position. The jobs then fill the same places, the smallest position first.
    pub fn moved(&self, mut step: impl FnMut(usize) -> f32) -> Self {
        let jobs = self.places.iter().map(|&(job, _)| job);
        let mut rising: Vec<_> = jobs.zip(&self.positions).map(|(job, at)| (at + step(job), job as u32)).collect();
        rising.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        Self {
            places: rising.iter().zip(&self.places).map(|(&(_, job), &(_, machine))| (job as usize, machine)).collect(),
            positions: rising.into_iter().map(|(position, _)| position).collect(),
        }
    }
}

/// Steps by Mantegna's method, equations 2.41 to 2.43.
pub struct Levy {
    /// The step factor α times σ.
    scale: f32,
    inverse_beta: f32,
}

impl Levy {
    pub fn new(alpha: f64, beta: f64) -> Self {
        let above = libm::tgamma(1.0 + beta) * libm::sin(PI * beta / 2.0);
        let below = beta * libm::tgamma((1.0 + beta) / 2.0) * libm::exp2((beta - 1.0) / 2.0);
        Self { scale: (alpha * libm::pow(above / below, 1.0 / beta)) as f32, inverse_beta: (1.0 / beta) as f32 }
    }

    pub fn step(&self, random: &mut Random) -> f32 {
        let [u, v]: [f32; 2] = std::array::from_fn(|_| random.sample(StandardNormal));
        self.scale * u * libm::exp2f(-self.inverse_beta * libm::log2f(v.abs().max(1e-12)))
    }
}
