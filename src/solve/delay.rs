//! Where a job's time goes, from its release to its completion, along its critical path.

use std::collections::HashMap;

use serde::Serialize;
use utoipa::ToSchema;

use crate::algorithms::Problem;
use crate::model::{Instance, Link, NO_MACHINE, Objective, Pause, Plan, Sampling};
use crate::simulate::{Performed, Scenarios, Span};

/// A queue names at most this many of the jobs ahead.
const MOST_JOBS_AHEAD: usize = 20;

/// All times are expected ones.
#[derive(Debug, Serialize, ToSchema)]
pub struct Delay {
    pub job: String,
    /// From its release, or from `now`, to its completion. The `parts` sum to it.
    pub total: f64,
    pub parts: DelayParts,
    /// The machines that it waits at, the longest wait first.
    pub queues: Vec<DelayQueue>,
}

#[derive(Debug, Default, Serialize, ToSchema)]
pub struct DelayParts {
    /// With the repairs that interrupt it.
    pub work: f64,
    pub setup: f64,
    /// Its machine is open, but busy, down or kept for other work.
    pub queue: f64,
    pub closed: f64,
    /// Its machine is free, and an operator or a tool is not.
    pub resource: f64,
    pub lag: f64,
    /// It waits for another job, for material, or for the last pieces of the step before.
    pub predecessor: f64,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct DelayQueue {
    pub machine: String,
    pub time: f64,
    /// Those that hold it up longest come first.
    pub jobs: Vec<String>,
}

/// Walks one run after another backwards from the job's completion, and sums up what it meets.
struct Walk<'a> {
    instance: &'a Instance,
    job: usize,
    origin: f64,
    parts: DelayParts,
    /// By machine: the time in its queue, and that behind each job.
    queues: HashMap<usize, (f64, HashMap<usize, f64>)>,
}

/// One scenario as it was played.
struct Played<'a> {
    probability: f64,
    durations: &'a [f64],
    spans: &'a [Span],
    performed: &'a [Performed],
}

impl Delay {
    /// On the scenarios that a result's promises rest on. `None` if the instance has no job with this id.
    pub fn of(
        instance: &Instance,
        objective: Objective,
        sampling: Option<Sampling>,
        plan: &Plan,
        id: &str,
    ) -> Option<Self> {
        let job = instance.jobs.iter().position(|job| job.id == id)?;
        let scenarios = Scenarios::to_validate(instance, sampling).unwrap_or_else(|| Scenarios::listed(instance));
        Self::of_jobs(&Problem::new(instance, scenarios, objective), plan, &[job]).pop()
    }

    /// For people, who see the same run in the chart.
    pub fn on_mean_durations(instance: &Instance, plan: &Plan, jobs: &[usize]) -> Vec<Self> {
        let means = Scenarios::equally_likely(1, Scenarios::listed(instance).means());
        Self::of_jobs(&Problem::new(instance, means, Objective::MAKESPAN), plan, jobs)
    }

    fn of_jobs(problem: &Problem, plan: &Plan, jobs: &[usize]) -> Vec<Self> {
        let (instance, mut run) = (problem.instance, problem.run(plan));
        let walk = |&job: &usize| Walk {
            instance,
            job,
            origin: instance.jobs[job].release,
            parts: DelayParts::default(),
            queues: HashMap::new(),
        };
        let mut walks: Vec<_> = jobs.iter().map(walk).collect();
        for (durations, &probability) in problem.scenarios.iter().zip(problem.scenarios.probabilities()) {
            run.play(durations);
            let played = Played { probability, durations, spans: run.spans(), performed: &run.performed() };
            walks.iter_mut().for_each(|walk| walk.follow(&played));
        }
        walks.into_iter().map(Walk::finish).collect()
    }
}

impl DelayParts {
    /// Those that take any time, in a planner's words.
    pub fn named(&self) -> Vec<(&'static str, f64)> {
        let parts = [
            ("Work", self.work),
            ("Setups", self.setup),
            ("Waiting for a machine", self.queue),
            ("Closed time", self.closed),
            ("Waiting for an operator or a tool", self.resource),
            ("Transport and drying", self.lag),
            ("Waiting for other orders or material", self.predecessor),
        ];
        parts.into_iter().filter(|part| part.1 > 0.0).collect()
    }
}

impl Walk<'_> {
    fn follow(&mut self, run: &Played) {
        let (instance, origin) = (self.instance, self.origin);
        let mut cursor = instance.completion(self.job, |operation| run.spans[operation].end);
        let (mut wait, mut lags_until) = (instance.completion_wait(self.job), 0.0_f64);
        while cursor > origin {
            let ready = |link: &Link| run.spans[link.from].end + link.lag;
            let last = wait
                .links
                .iter()
                .max_by(|a, b| ready(a).total_cmp(&ready(b)))
                .filter(|link| ready(link) >= wait.release);
            let Some(&Link { from, lag, .. }) = last.filter(|link| instance.operations[link.from].job == self.job)
            else {
                let lag = last.map_or(lags_until - origin, |link| link.lag).clamp(0.0, cursor - origin);
                self.parts.lag += run.probability * lag;
                self.parts.predecessor += run.probability * (cursor - origin - lag);
                return;
            };
            self.parts.lag += run.probability * lag.min(cursor - origin);
            // Where steps overlap, only the part of this one before its successor's start is on the path.
            let Some(own) = run.performed.iter().find(|own| own.operation == from) else { return };
            (wait, lags_until) = (instance.start_wait(from), instance.operations[from].lags_until);
            let arrival = wait.end(origin, |operation| run.spans[operation].end).min(run.spans[from].start);
            let until = (cursor - lag).max(origin);
            self.add_step(own, [arrival.clamp(origin, until), until], run);
            cursor = arrival.min(until);
        }
    }

    /// Accounts for the stretch from an operation's arrival to its end.
    fn add_step(&mut self, own: &Performed, [arrival, until]: [f64; 2], run: &Played) {
        let (instance, machine, span) = (self.instance, own.option.machine, run.spans[own.operation]);
        let within = |time: f64| time.clamp(arrival, until);
        let joint = instance.joint_hours(machine, own.units.iter().copied()).ok().flatten();
        let open_for_all =
            |from: f64, to: f64| joint.as_ref().map_or(to - from, |hours| hours.worked_by(to) - hours.worked_by(from));
        let open = |from: f64, to: f64| instance.machines.get(machine).map_or(to - from, |own| own.open_time(from, to));
        let (start, end) = (within(span.start), within(span.end));
        let pauses = instance.operations[own.operation].pause == Pause::Resume;
        let working = if pauses { open_for_all(start, end) } else { end - start };
        let planned = run.durations[own.option.duration] + instance.jobs[self.job].deterioration * span.start;
        let work = working.min(planned);
        let setup_start = if own.setup > 0.0 { within(own.setup_start).min(start) } else { start };
        let setup =
            (own.setup - open(own.setup_start.min(arrival), arrival)).clamp(0.0, open(setup_start, start).max(0.0));

        let repair = instance.machines.get(machine).and_then(|own| own.repair).map_or(0.0, |row| run.durations[row]);
        let mut free_from = within(instance.now.unwrap_or(0.0) + repair).min(setup_start);
        let ahead = run.performed.iter().take_while(|other| other.operation != own.operation);
        for other in ahead.filter(|other| machine != NO_MACHINE && other.option.machine == machine) {
            let to = within(run.spans[other.operation].end).min(setup_start);
            if to > free_from {
                let behind = self
                    .queues
                    .entry(machine)
                    .or_default()
                    .1
                    .entry(instance.operations[other.operation].job)
                    .or_default();
                *behind += run.probability * open(free_from, to);
                free_from = to;
            }
        }
        let (busy, idle) = (open(arrival, free_from), open(free_from, start) - setup);
        let (queue, resource, held_back) = match machine {
            _ if !own.units.is_empty() => (busy, open_for_all(free_from, start).min(idle + setup) - setup, 0.0),
            NO_MACHINE => (0.0, 0.0, idle),
            _ => (busy + idle, 0.0, 0.0),
        };
        let resource = resource.max(0.0);
        if machine != NO_MACHINE {
            self.queues.entry(machine).or_default().0 += run.probability * queue;
        }
        let (parts, held) = (&mut self.parts, working - work + until - end + held_back);
        let closed = until - arrival - work - setup - queue - resource - held;
        let sums = [
            &mut parts.work,
            &mut parts.setup,
            &mut parts.queue,
            &mut parts.resource,
            &mut parts.predecessor,
            &mut parts.closed,
        ];
        sums.into_iter()
            .zip([work, setup, queue, resource, held, closed])
            .for_each(|(sum, time)| *sum += run.probability * time);
    }

    fn finish(mut self) -> Delay {
        let DelayParts { work, setup, queue, closed, resource, lag, predecessor } = &mut self.parts;
        let parts = [work, setup, queue, closed, resource, lag, predecessor];
        // Differences of times leave rounding errors, which would show as tiny waits.
        let noise = 1e-9 * parts.iter().map(|part| **part).sum::<f64>();
        let total = parts.into_iter().fold(0.0, |total, part| {
            *part = if *part > noise { *part } else { 0.0 };
            total + *part
        });
        let longest_first =
            |times: &mut Vec<(usize, f64)>| times.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let mut machines: Vec<_> =
            self.queues.iter().map(|(&machine, own)| (machine, own.0)).filter(|own| own.1 > noise).collect();
        longest_first(&mut machines);
        let queue = |(machine, time): (usize, f64)| {
            let mut jobs: Vec<_> =
                self.queues[&machine].1.iter().map(|(&job, &time)| (job, time)).filter(|own| own.1 > noise).collect();
            longest_first(&mut jobs);
            let jobs =
                jobs.into_iter().take(MOST_JOBS_AHEAD).map(|(job, _)| self.instance.jobs[job].id.clone()).collect();
            DelayQueue { machine: self.instance.machines[machine].id.clone(), time, jobs }
        };
        let queues = machines.into_iter().map(queue).collect();
        Delay { job: self.instance.jobs[self.job].id.clone(), total, parts: self.parts, queues }
    }
}
