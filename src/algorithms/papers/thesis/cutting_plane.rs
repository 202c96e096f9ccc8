//! Mokotoff's cutting plane (section 2.5.3), on the mean scenario.
//!
//! `None` means that the budget has ended, that HiGHS has failed, or that a step has no more to give.

use super::cuts::cut;
use super::grid::Grid;
use super::jobs::{FITS, HANDLES, Jobs, Place, longest_first};
use crate::algorithms::algorithm::{Algorithm, Method};
use crate::algorithms::control::Control;
use crate::algorithms::linear::{Program, Variable};
use crate::algorithms::search::{Search, meets};

pub const CUTTING_PLANE: Algorithm = Algorithm {
    name: "cutting_plane",
    summary: "Solves the mean scenario by cuts and branching, which bounds the best expected makespan (Mokotoff).",
    fits: FITS,
    parameters: &[],
    builds_on_auto: false,
    handles: HANDLES,
    check: |_, _| None,
    method: Method::OnScenarios(|search, _, control| run(search, control)),
};

/// Above these, HiGHS is slow to stop. The last two count jobs times machines.
const MOST_JOBS: usize = 1_000;
const MOST_SHARES: usize = 20_000;
const MOST_BINARIES: usize = 10_000;
/// Cuts can go on for very long, so they end at this many times the rows of the model, or with their share of the
/// budget.
const CUTS_PER_ROW: usize = 4;
const BUDGET_FOR_CUTS: f64 = 0.5;
/// HiGHS is believed only beyond this share of the makespan, ten times its loosest tolerance.
const DOUBT: f64 = 1e-6;

fn run(search: &Search, control: &mut Control) {
    let jobs = Jobs::of(search.problem);
    let grid = Grid::new(&jobs.durations(&search.problem.mean_durations));
    let mut bracket = Bracket { search, jobs: &jobs, grid: &grid, lower: 0.0, upper: f64::INFINITY };

    bracket.offer(longest_first(&grid.lengths, jobs.machines));
    bracket.raise(grid.round_up(first_bound(&grid.lengths, jobs.machines)));

    if jobs.count > MOST_JOBS {
        return;
    }
    let size = jobs.count * jobs.machines;
    // Cuts hold at one makespan only. Without whole steps, there is no next one to try.
    if grid.is_whole && size <= MOST_SHARES {
        control.part(BUDGET_FOR_CUTS, |control| while bracket.is_open() && bracket.cut_down(control).is_some() {});
    }
    if bracket.is_open() && size <= MOST_BINARIES {
        bracket.branch(control);
    }
}

/// Equation 2.39.
pub(super) fn first_bound(lengths: &[f64], machines: usize) -> f64 {
    let mut falling = lengths.to_vec();
    falling.sort_unstable_by(|a, b| b.total_cmp(a));
    let Some(&longest) = falling.first() else { return 0.0 };
    let shared = falling.get(machines - 1..=machines).map_or(0.0, |pair| pair[0] + pair[1]);
    (falling.iter().sum::<f64>() / machines as f64).max(longest).max(shared)
}

/// The mean scenario's least makespan, in the grid's steps, lies from `lower` to `upper`.
struct Bracket<'a> {
    search: &'a Search<'a>,
    jobs: &'a Jobs<'a>,
    grid: &'a Grid,
    lower: f64,
    upper: f64,
}

/// The variables x, a row for each machine.
type Shares = Vec<Vec<Variable>>;

impl Bracket<'_> {
    fn is_open(&self) -> bool {
        !meets(self.upper, self.lower)
    }

    fn offer(&mut self, places: Vec<Place>) {
        let mut loads = vec![0.0; self.jobs.machines];
        places.iter().for_each(|&(job, machine)| loads[machine] += self.grid.lengths[job]);
        let makespan = loads.into_iter().fold(0.0, f64::max);
        if makespan < self.upper {
            self.upper = makespan;
            self.search.offer(self.jobs.plan(places));
        }
    }

    /// A mean of maxima is at least the maximum of means. So this bounds the expected makespan, and no more than that.
    fn raise(&mut self, lower: f64) {
        self.lower = self.lower.max(lower);
        let Search { criterion, problem, .. } = self.search;
        let expected = self.jobs.release + self.grid.time(self.lower);
        self.search.raise_bound(criterion.bound_by_mean(expected, problem.scenarios.probabilities()));
    }

    /// Step 4, at the makespan `lower`: cuts until a plan ends by then, or until no shares can and `lower` rises.
    fn cut_down(&mut self, control: &mut Control) -> Option<()> {
        let (mut program, makespan) = (Program::new(), self.lower);
        // How far the shares overrun is a surer sign than a verdict of "infeasible", which has no margin.
        let overrun = program.real(1.0, 0.0..)?;
        let shares = self.share_out(&mut program, |program| program.real(0.0, 0.0..=1.0), overrun, control)?;
        let mut room = CUTS_PER_ROW * (self.jobs.count + self.jobs.machines);
        loop {
            let answer = program.solve(control);
            if answer.bound.filter(|bound| bound.is_finite())? > DOUBT * makespan {
                self.raise(makespan + 1.0);
                return Some(());
            }
            let values = self.take_point(&shares, &answer.point?);
            let cuts = shares.iter().zip(&values);
            let cuts: Vec<_> =
                cuts.filter_map(|(row, values)| Some((row, cut(&self.grid.lengths, values, makespan)?))).collect();
            room = room.checked_sub(cuts.len()).filter(|_| self.is_open() && !cuts.is_empty())?;
            for (row, cut) in cuts {
                let terms = cut.terms.into_iter().map(|(job, factor)| (row[job], factor));
                program.require(terms.chain([(overrun, -1.0)]), ..=cut.limit)?;
            }
        }
    }

    /// Branch and bound, from `lower` to just below the best plan. The cuts do not hold above `lower`, and stay out.
    fn branch(&mut self, control: &mut Control) -> Option<()> {
        let (mut program, gap) = (Program::new(), self.upper - self.lower);
        let overrun =
            if self.grid.is_whole { program.whole(1.0, 0.0..=gap - 1.0) } else { program.real(1.0, 0.0..=gap) };
        let shares = self.share_out(&mut program, |program| program.binary(0.0), overrun?, control)?;
        let answer = program.solve(control);
        if let Some(point) = answer.point {
            self.take_point(&shares, &point);
        }
        let bound = self.grid.round_up(self.lower + answer.bound?.min(gap) - DOUBT * self.upper);
        // A bound above a plan that exists would show that HiGHS has erred.
        (bound <= self.upper).then(|| self.raise(bound))
    }

    /// Equations 2.30 and 2.31, with y = `lower` + `overrun`.
    fn share_out(
        &self,
        program: &mut Program,
        share: impl Fn(&mut Program) -> Option<Variable>,
        overrun: Variable,
        control: &mut Control,
    ) -> Option<Shares> {
        let mut shares = Shares::new();
        for _ in 0..self.jobs.machines {
            control.spend(1).then_some(())?;
            let row: Vec<_> = (0..self.jobs.count).map(|_| share(program)).collect::<Option<_>>()?;
            let load = row.iter().copied().zip(self.grid.lengths.iter().copied());
            program.require(load.chain([(overrun, -1.0)]), ..=self.lower)?;
            shares.push(row);
        }
        for job in 0..self.jobs.count {
            control.has_budget().then_some(())?;
            program.require(shares.iter().map(|row| (row[job], 1.0)), 1.0..=1.0)?;
        }
        Some(shares)
    }

    /// Offers the plan that puts each job where most of it is, and gives the shares' values.
    fn take_point(&mut self, shares: &Shares, point: &[f64]) -> Vec<Vec<f64>> {
        let values: Vec<Vec<f64>> =
            shares.iter().map(|row| row.iter().map(|share| point[share.index()]).collect()).collect();
        let most = |job: usize| (0..values.len()).max_by(|&a, &b| values[a][job].total_cmp(&values[b][job]));
        self.offer((0..self.jobs.count).filter_map(|job| Some((job, most(job)?))).collect());
        values
    }
}
