//! Moves parameters in many small steps, on all threads.

use super::family::Family;
use super::parameters::Parameters;
use crate::algorithms::control::{Control, Random};
use crate::simulate::{Dispatch, Run};

/// A run under a policy is about as much work as this many replays.
pub const RUN_ITERATIONS: u64 = 12;
/// The threads add their moves up this often, unless each would get fewer than [`FEWEST_RUNS`] in between.
const ROUNDS: f64 = 50.0;
const FEWEST_RUNS: f64 = 8.0;

/// Plays the policy of some parameters.
pub struct Runner<'a> {
    pub family: &'a Family<'a>,
    dispatch: Dispatch<'a>,
    rests: Vec<[f64; 2]>,
}

/// A way to learn from runs.
pub trait Learner: Send {
    /// The runs that one step takes.
    const RUNS: u64;

    /// `runs` is how many all steps together will take, and `left` the share of them that is to come.
    fn step(&mut self, runner: &mut Runner, parameters: &mut Parameters, runs: f64, left: f64, random: &mut Random);
}

impl<'a> Runner<'a> {
    pub fn new(family: &'a Family<'a>) -> Self {
        let policy = family.policy(&family.starts()[0]);
        Self { family, dispatch: family.problem.dispatch(policy), rests: Vec::new() }
    }

    pub fn set(&mut self, parameters: &Parameters) {
        self.dispatch.revise(|policy| self.family.fill_in(parameters, policy, &mut self.rests));
    }

    pub fn pin_delay(&self) -> f64 {
        self.dispatch.pin_delay
    }

    pub fn cost_in(&mut self, scenario: usize) -> f64 {
        self.dispatch.play(self.family.problem.scenarios.durations(scenario));
        self.dispatch.cost(self.family.problem.objective)
    }

    /// Those of the last run.
    pub fn completions(&self) -> impl Iterator<Item = f64> {
        self.dispatch.completions()
    }
}

/// Each thread steps on its own copy of the parameters, and after each round all go on from the sum of their moves.
pub fn descend<L: Learner>(
    family: &Family,
    mut parameters: Parameters,
    runs: f64,
    control: &mut Control,
    learner: impl Fn() -> L,
) -> Parameters {
    let mut workers: Vec<_> = (0..control.threads()).map(|_| (Runner::new(family), learner())).collect();
    let rounds = (runs / (FEWEST_RUNS * workers.len() as f64)).clamp(1.0, ROUNDS) as usize;
    for rounds_left in (1..=rounds).rev() {
        let left = rounds_left as f64 / rounds as f64;
        let moved = control.part(1.0 / rounds_left as f64, |control| {
            control.for_each(workers.iter_mut().collect(), |(runner, learner), control| {
                let mut own = parameters.clone();
                loop {
                    learner.step(runner, &mut own, runs, left, &mut control.random);
                    if !control.spend(L::RUNS * RUN_ITERATIONS) {
                        return own.steps;
                    }
                }
            })
        });
        for (index, step) in parameters.steps.iter_mut().enumerate() {
            *step += moved.iter().map(|own| own[index] - *step).sum::<f32>();
        }
        if !control.has_budget() {
            break;
        }
    }
    parameters
}
