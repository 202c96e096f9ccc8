//! The exact worst case of a plan under earliness and tardiness, as a mixed-integer program.
//!
//! An end time is a maximum of sums, so earliness is not convex in the durations, and the worst case can lie inside the
//! intervals. Every time is measured from its value on the shortest durations, which keeps the numbers small. A binary
//! picks what an operation waits for, or a job's side of its due date, only where that is open.

use super::intervals::{Intervals, WorstCase};
use super::leads::{Leads, Moment, waits};
use crate::algorithms::control::Control;
use crate::algorithms::linear::{Program, Variable};
use crate::model::Feature::{Calendars, LateJobs, Makespan, ScaledMakespan, WeightedCompletion};
use crate::model::{Feature, Features, Job, Plan};
use crate::simulate::{Replay, Step, Timeline};

/// The program charges only for time before and after due dates. A break makes an end jump, which it cannot express.
const HANDLES: Features =
    Features::CHAIN_SHOPS.without(&[Calendars, Makespan, ScaledMakespan, WeightedCompletion, LateJobs]);

/// HiGHS may be slow to stop on a larger program, and would not finish it.
const MOST_OPERATIONS: usize = 2000;
/// Up to this many jobs, each pair gets a constraint of its own.
const MOST_TIED_JOBS: usize = 60;
/// A bound this close to a cost that was reached, in units of the program, is that cost.
const CLOSED_GAP: f64 = 1e-6;

impl Intervals<'_> {
    /// A feature for which no worst case is made exact, however much time there is.
    pub fn obstacle_to_exactness(features: Features) -> Option<Feature> {
        features.first_beyond(HANDLES)
    }

    /// Closes the gap between a worst case and its bound, as far as the budget goes.
    pub fn settle(&self, plan: &Plan, worst: &mut WorstCase, control: &mut Control) {
        if self.instance.operations.len() > MOST_OPERATIONS || !self.features.within(HANDLES) {
            return;
        }
        let replay = Replay::new(self.instance, plan);
        for scenario in 0..self.shortest.count() {
            if worst.is_open(scenario) && control.has_budget() {
                Adversary::new(self, &replay, scenario).attack(worst, control);
            }
        }
    }
}

struct Adversary<'a> {
    intervals: &'a Intervals<'a>,
    replay: &'a Replay<'a>,
    scenario: usize,
    early: Timeline,
    late: Timeline,
    leads: Leads,
    time_unit: f64,
    weight_unit: f64,
    program: Program,
    /// For each operation so far, how much later than in `early` it ends.
    delays: Vec<Option<Variable>>,
}

impl<'a> Adversary<'a> {
    fn new(intervals: &'a Intervals, replay: &'a Replay, scenario: usize) -> Self {
        let [early, late] = [&intervals.shortest, &intervals.longest].map(|ends| {
            let mut timeline = Timeline::new();
            replay.play(ends.durations(scenario), &mut timeline);
            timeline
        });
        let widest =
            early.iter().zip(late.iter()).map(|(early, late)| late.end - early.end).fold(f64::MIN_POSITIVE, f64::max);
        let time_unit = widest / 16.0;
        Self {
            intervals,
            replay,
            scenario,
            delays: vec![None; early.len()],
            leads: Leads::new(replay, &early, &late),
            early,
            late,
            time_unit,
            weight_unit: intervals.objective.largest_rate(intervals.instance, time_unit).max(f64::MIN_POSITIVE),
            program: Program::new(),
        }
    }

    fn attack(mut self, worst: &mut WorstCase, control: &mut Control) -> Option<()> {
        let Intervals { instance, objective, .. } = *self.intervals;
        let (shortest, longest) =
            (self.intervals.shortest.durations(self.scenario), self.intervals.longest.durations(self.scenario));
        let mut stretches = Vec::new();
        for step in self.replay.steps() {
            let stretch =
                self.program.real(0.0, 0.0..=(longest[step.duration] - shortest[step.duration]) / self.time_unit)?;
            self.add_operation(step, stretch)?;
            stretches.push((step.duration, stretch));
        }
        instance.jobs.iter().try_for_each(|job| self.add_job(job))?;
        self.tie_jobs_together()?;

        let answer = self.program.solve(control);
        if let Some(point) = answer.point {
            let mut durations = longest.to_vec();
            for (row, stretch) in stretches {
                durations[row] =
                    tidy(shortest[row] + point[stretch.index()] * self.time_unit, shortest[row], longest[row]);
            }
            self.replay.play(&durations, &mut self.late);
            worst.consider(&durations, self.replay.cost(objective, &self.late));
        }
        let cost_unit = self.time_unit * self.weight_unit;
        let ceiling =
            self.replay.cost(objective, &self.early) - answer.bound.filter(|bound| bound.is_finite())? * cost_unit;
        let slack = CLOSED_GAP * cost_unit;
        let known = &mut worst.ceilings[self.scenario];
        *known = known.min(if ceiling <= worst.value + slack { worst.value } else { ceiling + slack });
        Some(())
    }

    /// Its start is at least each moment that it waits for, and at most one of them.
    fn add_operation(&mut self, step: &Step, stretch: Variable) -> Option<()> {
        let (operation, [first, second], growth) = (step.operation, waits(step), 1.0 + step.timing.deterioration);
        let (early, unit) = (self.early[operation], self.time_unit);
        let delay = self.program.real(0.0, 0.0..=(self.late[operation].end - early.end) / unit)?;
        self.delays[operation] = Some(delay);
        // The idle time after a moment is these terms, plus what it is on the shortest durations.
        let terms = |wait: Moment| {
            let own = wait.after.and_then(|after| self.delays[after]).map(|delay| (delay, -1.0));
            [(delay, 1.0 / growth), (stretch, -1.0 / growth)].into_iter().chain(own)
        };
        let none_idle =
            |wait: Moment| (wait.after.map_or(0.0, |after| self.early[after].end) + wait.offset - early.start) / unit;
        let (after_first, after_second) = (self.leads.of(second, first) / unit, self.leads.of(first, second) / unit);
        if after_first <= 0.0 || after_second <= 0.0 {
            let decisive = if after_first <= 0.0 { first } else { second };
            return self.program.require(terms(decisive), 0.0..=0.0).map(drop);
        }
        let second_decides = self.program.binary(0.0)?;
        self.program.require(terms(first), none_idle(first)..)?;
        self.program.require(terms(second), none_idle(second)..)?;
        self.program.require(terms(first).chain([(second_decides, -after_first)]), ..=none_idle(first))?;
        self.program
            .require(terms(second).chain([(second_decides, after_second)]), ..=none_idle(second) + after_second)?;
        Some(())
    }

    /// These follow from the rest, but keep the relaxation from making one job late and its neighbour early at once.
    fn tie_jobs_together(&mut self) -> Option<()> {
        let charged = self.intervals.instance.jobs.iter().filter(|job| job.due.is_some());
        let lasts: Vec<_> = charged.filter_map(Job::last_operation).take(MOST_TIED_JOBS).collect();
        for (index, &one) in lasts.iter().enumerate() {
            for &other in &lasts[..index] {
                let most = |one: usize, other: usize| {
                    let on_shortest = self.early[one].end - self.early[other].end;
                    (self.leads.of(Moment::end_of(one), Moment::end_of(other)) - on_shortest).max(0.0) / self.time_unit
                };
                self.program.require(
                    [(self.delays[one]?, 1.0), (self.delays[other]?, -1.0)],
                    -most(other, one)..=most(one, other),
                )?;
            }
        }
        Some(())
    }

    /// A job's delay first uses up its earliness, and only then makes it late.
    fn add_job(&mut self, job: &Job) -> Option<()> {
        let (Some(last), Some(due)) = (job.last_operation(), job.due) else { return Some(()) };
        let reach = (self.late[last].end - self.early[last].end) / self.time_unit;
        let to_due = ((due - self.early[last].end) / self.time_unit).clamp(0.0, reach);
        let rates = self.intervals.objective.rates(job);
        let before = self.program.real(rates.earliness / self.weight_unit, 0.0..=to_due)?;
        let after = self.program.real(-rates.tardiness / self.weight_unit, 0.0..=reach - to_due)?;
        self.program.require([(before, 1.0), (after, 1.0), (self.delays[last]?, -1.0)], 0.0..=0.0)?;
        if to_due > 0.0 && to_due < reach {
            let is_late = self.program.binary(0.0)?;
            self.program.require([(before, 1.0), (is_late, -to_due)], 0.0..)?;
            self.program.require([(after, 1.0), (is_late, to_due - reach)], ..=0.0)?;
        }
        Some(())
    }
}

/// Clears the solver's rounding from a duration, so that 5.999999999999998 reads 6.
fn tidy(duration: f64, min: f64, max: f64) -> f64 {
    let is_near = |other: &f64| (other - duration).abs() <= 1e-9 * (max - min);
    let rounded = format!("{duration:.9e}").parse().unwrap_or(duration);
    [min, max, rounded].into_iter().find(is_near).unwrap_or(duration).clamp(min, max)
}
