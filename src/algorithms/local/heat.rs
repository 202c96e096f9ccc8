//! How boldly sweeps change a plan, and how that falls over a run.

use crate::algorithms::problem::Problem;

#[derive(Clone, Copy)]
pub struct Heat {
    /// In typical durations. A soft sweep trades one job's delay for another's gain, and a sharp one sees only the
    /// critical paths.
    pub softness: f32,
    /// Over how many doublings the prices of jobs, and of single operations, are scattered.
    pub job_noise: f32,
    pub operation_noise: f32,
    /// The mean rise in cost that a move may still bring, as a share of what a typical duration's delay costs a job.
    pub temperature: f32,
}

/// Each pair is the heat of the first sweep and of the last.
pub struct Heats {
    /// For a long series of sweeps, and for the few that follow a move of whole jobs.
    pub annealing: [Heat; 2],
    pub repair: [Heat; 2],
}

/// Where each job has a cost, noise on single operations would add up along the paths and drown the jobs' weights.
const FOR_JOB_COSTS: [Heat; 2] = [
    Heat { softness: 0.42, job_noise: 11.0, operation_noise: 0.0, temperature: 0.004 },
    Heat { softness: 0.14, job_noise: 5.0, operation_noise: 0.0, temperature: 0.0014 },
];
/// Jobs with long routes interlock so tightly that only sharp sweeps, and some noise on the operations, move them.
const FOR_LONG_ROUTES: [Heat; 2] = [
    Heat { softness: 0.2, job_noise: 9.0, operation_noise: 1.1, temperature: 0.002 },
    Heat { softness: 0.07, job_noise: 5.0, operation_noise: 0.7, temperature: 0.0007 },
];
/// In operations. The heat of routes between these lengths lies between the two above.
const SHORT_ROUTE: f32 = 10.0;
const LONG_ROUTE: f32 = 50.0;
/// A makespan has only one price to share out, so noise on the operations is what makes its paths take turns.
const FOR_MAKESPAN: [Heat; 2] = [
    Heat { softness: 0.3, job_noise: 6.0, operation_noise: 4.5, temperature: 0.003 },
    Heat { softness: 0.1, job_noise: 4.0, operation_noise: 2.0, temperature: 0.001 },
];
/// That noise suits up to this many operations. A larger shop has more paths that it can lengthen, so there it falls
/// with this power of the size.
const NOISY_SHOP: f32 = 400.0;
const NOISE_EXPONENT: f32 = 0.6;
/// Loads can be evened out to a small share of one duration, which takes sharp and calm sweeps.
const FOR_LOADS: [Heat; 2] = [
    Heat { softness: 0.2, job_noise: 2.0, operation_noise: 0.0, temperature: 0.0015 },
    Heat { softness: 0.025, job_noise: 0.0, operation_noise: 0.0, temperature: 0.0002 },
];
/// The move itself has brought the change, so its repair needs less noise, and softness to reach the gaps.
const FOR_REPAIR: [Heat; 2] = [
    Heat { softness: 0.7, job_noise: 5.0, operation_noise: 0.0, temperature: 0.007 },
    Heat { softness: 0.22, job_noise: 3.5, operation_noise: 0.0, temperature: 0.002 },
];

/// What uncertain durations add to the softness, for each unit of [`gathered_variation`]. A sharp sweep would fit the
/// plan to the accidents of its scenarios, and lose on all others.
const JOB_COSTS_BLUR: f32 = 0.08;
const MAKESPAN_BLUR: f32 = 0.02;
/// In typical durations. Softer sweeps no longer tell one operation from the next.
const LARGEST_BLUR: f32 = 4.0;
/// The share of it that is left in the last sweep.
const LAST_BLUR_SHARE: f32 = 0.35;

impl Heat {
    fn with_noise_times(self, factor: f32) -> Self {
        Self { job_noise: factor * self.job_noise, operation_noise: factor * self.operation_noise, ..self }
    }

    /// The heat at a `share` of the way from the first to the last.
    pub fn between([first, last]: [Self; 2], share: f32) -> Self {
        Self {
            softness: first.softness * (last.softness / first.softness).powf(share),
            job_noise: first.job_noise + share * (last.job_noise - first.job_noise),
            operation_noise: first.operation_noise + share * (last.operation_noise - first.operation_noise),
            temperature: first.temperature * (last.temperature / first.temperature).powf(share),
        }
    }
}

impl Heats {
    pub fn for_problem(problem: &Problem) -> Self {
        let operations = problem.instance.operations.len() as f32;
        let (annealing, blur) = if problem.objective.charges_jobs() {
            let route = operations / problem.instance.jobs.len() as f32;
            let share = ((route - SHORT_ROUTE) / (LONG_ROUTE - SHORT_ROUTE)).clamp(0.0, 1.0);
            ([0, 1].map(|end| Heat::between([FOR_JOB_COSTS[end], FOR_LONG_ROUTES[end]], share)), JOB_COSTS_BLUR)
        } else if problem.only_spreads_work() {
            (FOR_LOADS, 0.0)
        } else {
            let calm = (NOISY_SHOP / operations).powf(NOISE_EXPONENT).min(1.0);
            (FOR_MAKESPAN.map(|heat| heat.with_noise_times(calm)), MAKESPAN_BLUR)
        };
        let blur = (blur * gathered_variation(problem)).min(LARGEST_BLUR);
        // The scenarios scatter the prices themselves, so they take the place of some noise.
        let calm = 1.0 / (1.0 + blur);
        let soften = |heat: Heat, by: f32| Heat {
            softness: heat.softness + by,
            temperature: heat.temperature * (1.0 + by / heat.softness),
            ..heat.with_noise_times(calm)
        };
        let [annealing, repair] =
            [annealing, FOR_REPAIR].map(|[first, last]| [soften(first, blur), soften(last, LAST_BLUR_SHARE * blur)]);
        Self { annealing, repair }
    }
}

/// How far a duration is from its mean, as a share of that, times the operations on a machine along which it adds up.
fn gathered_variation(problem: &Problem) -> f32 {
    /// A few scenarios are enough, since each has every duration.
    const SCENARIOS: usize = 8;
    let (instance, means) = (problem.instance, &problem.mean_durations);
    let durations = problem.scenarios.iter().take(SCENARIOS).flat_map(|durations| durations.iter().zip(means));
    let (deviations, total) =
        durations.fold((0.0, 0.0), |(sum, total), (duration, mean)| (sum + (duration - mean).abs(), total + mean));
    let operations_per_machine = instance.operations.len() as f64 / instance.machines.len() as f64;
    (deviations / f64::max(total, f64::MIN_POSITIVE) * operations_per_machine) as f32
}
