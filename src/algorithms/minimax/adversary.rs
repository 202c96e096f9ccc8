//! The exact worst case of a plan under earliness and tardiness, as a mixed-integer program.
//!
//! An end time is a maximum of sums, so earliness is not convex in the durations, and the worst case can lie inside the
//! intervals. Every time is measured from its value on the shortest durations, which keeps the numbers small. A binary
//! picks what an operation waits for, or a job's side of its due date, only where the two extreme replays leave it open.

use super::intervals::{Intervals, WorstCase};
use crate::algorithms::control::Control;
use crate::algorithms::linear::{Program, Variable};
use crate::model::{Job, Plan};
use crate::simulate::{Replay, Timeline};

/// HiGHS may be slow to stop on a larger program, and would not finish it.
const MOST_OPERATIONS: usize = 2000;
/// A bound this close to a cost that was reached, in units of the program, is that cost.
const CLOSED_GAP: f64 = 1e-6;

impl Intervals<'_> {
    /// Closes the gap between a worst case and its bound, as far as the budget goes.
    pub fn settle(&self, plan: &Plan, worst: &mut WorstCase, control: &mut Control) {
        if self.instance.operations.len() > MOST_OPERATIONS {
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
    time_unit: f64,
    weight_unit: f64,
    program: Program,
    /// For each operation so far, how much later than in `early` it ends.
    delays: Vec<Option<Variable>>,
}

/// A moment that an operation waits for.
#[derive(Clone, Copy)]
struct Wait {
    delay: Option<Variable>,
    earliest: f64,
    latest: f64,
}

impl<'a> Adversary<'a> {
    fn new(intervals: &'a Intervals, replay: &'a Replay, scenario: usize) -> Self {
        let [early, late] = [&intervals.shortest, &intervals.longest].map(|ends| {
            let mut timeline = Timeline::new();
            replay.play(ends.durations(scenario), &mut timeline);
            timeline
        });
        let widest =
            early.iter().zip(&late).map(|(early, late)| late.end - early.end).fold(f64::MIN_POSITIVE, f64::max);
        let weights = intervals.instance.jobs.iter().map(|job| job.weight.max(job.earliness_weight));
        Self {
            intervals,
            replay,
            scenario,
            delays: vec![None; early.len()],
            early,
            late,
            time_unit: widest / 16.0,
            weight_unit: weights.fold(f64::MIN_POSITIVE, f64::max),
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
            let release = instance.job_of(step.operation).release;
            let in_job = self.wait_for(step.in_job, release);
            self.add_operation(step.operation, stretch, [in_job, self.wait_for(step.on_machine, 0.0)])?;
            stretches.push((step.duration, stretch));
        }
        instance.jobs.iter().try_for_each(|job| self.add_job(job))?;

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

    fn wait_for(&self, operation: Option<usize>, otherwise: f64) -> Wait {
        let end = |timeline: &Timeline| operation.map_or(otherwise, |operation| timeline[operation].end);
        Wait {
            delay: operation.and_then(|operation| self.delays[operation]),
            earliest: end(&self.early),
            latest: end(&self.late),
        }
    }

    /// Its start is at least each wait, and at most one of them.
    fn add_operation(&mut self, operation: usize, stretch: Variable, waits: [Wait; 2]) -> Option<()> {
        let (early, unit) = (self.early[operation], self.time_unit);
        let delay = self.program.real(0.0, 0.0..=(self.late[operation].end - early.end) / unit)?;
        self.delays[operation] = Some(delay);
        let idle_after =
            |wait: Wait| [(delay, 1.0), (stretch, -1.0)].into_iter().chain(wait.delay.map(|delay| (delay, -1.0)));
        let lead = |wait: Wait| (wait.earliest - early.start) / unit;
        let [first, second] = waits;
        if first.delay == second.delay || first.earliest >= second.latest || second.earliest >= first.latest {
            let decisive =
                if (first.earliest, first.latest) >= (second.earliest, second.latest) { first } else { second };
            return self.program.require(idle_after(decisive), 0.0..=0.0).map(drop);
        }
        let second_decides = self.program.binary(0.0)?;
        let most_idle = |wait: Wait, other: Wait| (other.latest - wait.earliest) / unit;
        let (after_first, after_second) = (most_idle(first, second), most_idle(second, first));
        self.program.require(idle_after(first), lead(first)..)?;
        self.program.require(idle_after(second), lead(second)..)?;
        self.program.require(idle_after(first).chain([(second_decides, -after_first)]), ..=lead(first))?;
        self.program
            .require(idle_after(second).chain([(second_decides, after_second)]), ..=lead(second) + after_second)?;
        Some(())
    }

    /// A job's delay first uses up its earliness, and only then makes it late.
    fn add_job(&mut self, job: &Job) -> Option<()> {
        let (Some(last), Some(due)) = (job.last_operation(), job.due) else { return Some(()) };
        let reach = (self.late[last].end - self.early[last].end) / self.time_unit;
        let to_due = ((due - self.early[last].end) / self.time_unit).clamp(0.0, reach);
        let before = self.program.real(job.earliness_weight / self.weight_unit, 0.0..=to_due)?;
        let after = self.program.real(-job.weight / self.weight_unit, 0.0..=reach - to_due)?;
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
