//! The index by which a machine ranks the work in its queue: apparent tardiness cost with setups, with a look ahead.

use rand::prelude::*;
use rand_distr::StandardNormal;

use crate::algorithms::control::Random;
use crate::algorithms::problem::Problem;

/// Beyond this, a constant only drowns the others, and the rule would drift on without end.
const LARGEST_CONSTANT: f32 = 100.0;
/// The standard deviations of a change to one job, in typical durations: of the idle time that its boost makes up for,
/// and of its lead.
const BOOST_STEP: f32 = 0.15;
const LEAD_STEP: f32 = 4.0;

/// The index is a logarithm. It starts from that of the job's weight, and each constant says how much something takes
/// off. Times count in typical durations.
#[derive(Clone)]
pub struct Rule {
    /// For the logarithms of the operation's duration and of the work left in its job. A negative one favours long
    /// work.
    pub duration: f32,
    pub work_left: f32,
    /// For the job's slack: the time to its due date, less its lead and `flow_allowance` times its work left.
    pub slack: f32,
    pub flow_allowance: f32,
    /// For the setup that it needs, and for the time that the machine would stand idle until it arrives.
    pub setup: f32,
    pub idle: f32,
    /// For each job, what is added to its index, and how long before its due date it aims to be complete.
    pub boosts: Vec<f32>,
    pub leads: Vec<f32>,
}

impl Rule {
    /// Rules that suit the objective, the most likely first. Never empty.
    pub fn suited_to(problem: &Problem) -> Vec<Self> {
        let (objective, zeros) = (problem.objective, vec![0.0; problem.instance.jobs.len()]);
        let apparent_tardiness_cost = Self {
            duration: 0.1,
            work_left: 0.4,
            slack: 0.1,
            flow_allowance: 1.0,
            setup: 4.0,
            idle: 4.0,
            boosts: zeros.clone(),
            leads: zeros,
        };
        let least_slack =
            Self { work_left: 0.1, slack: 1.0, setup: 20.0, idle: 20.0, ..apparent_tardiness_cost.clone() };
        let least_work_left = Self { work_left: 1.0, slack: 0.0, ..apparent_tardiness_cost.clone() };
        // On parallel machines this is longest processing time first.
        let most_work_left = Self { duration: 0.0, work_left: -4.0, idle: 10.0, ..least_work_left.clone() };
        let rules = [
            (apparent_tardiness_cost, objective.needs_due_dates()),
            (least_slack, objective.needs_due_dates()),
            (least_work_left, objective.charges_jobs()),
            (most_work_left, objective.makespan > 0.0 || !objective.charges_jobs()),
        ];
        rules.into_iter().filter_map(|(rule, suits)| suits.then_some(rule)).collect()
    }

    /// Changes every constant at random, by about `step` of itself.
    pub fn vary_constants(&mut self, step: f32, random: &mut Random) {
        let mut draw = || step * random.sample::<f32, _>(StandardNormal);
        // A common factor changes how much the jobs' weights count.
        let common = draw();
        for constant in [&mut self.duration, &mut self.work_left, &mut self.slack, &mut self.setup, &mut self.idle] {
            *constant = (*constant * (common + draw()).exp()).clamp(-LARGEST_CONSTANT, LARGEST_CONSTANT);
        }
        self.flow_allowance = (self.flow_allowance * draw().exp()).min(LARGEST_CONSTANT);
    }

    /// Changes one job's boost or lead at random.
    pub fn vary_job(&mut self, job: usize, random: &mut Random) {
        let draw: f32 = random.sample(StandardNormal);
        if self.slack == 0.0 || random.random_ratio(3, 5) {
            self.boosts[job] += BOOST_STEP * self.idle.max(1.0) * draw;
        } else {
            self.leads[job] += LEAD_STEP * draw;
        }
    }
}
