//! Linear and mixed-integer programs, minimised by HiGHS within a [`Control`]'s budget. All `unsafe` is here.

use std::ffi::{c_char, c_int, c_void};
use std::ops::RangeBounds;

use highs::{Col, HighsModelStatus, HighsSolutionStatus, Model, Row, RowProblem, Sense, SolvedModel};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};

use super::control::Control;

/// What HiGHS is booked each time that it asks whether to go on. It asks at the same points in every run.
const ITERATIONS_PER_CALL: u64 = 20;
/// HiGHS works to these tolerances, so programs should be scaled to numbers near 1.
const TOLERANCE: f64 = 1e-8;

pub type Variable = Col;

#[derive(Clone, Copy)]
pub struct Constraint {
    row: Row,
    /// Its place in [`Answer::duals`].
    pub index: usize,
}

/// It can be changed and solved again, from where the last solve ended.
pub struct Program {
    /// `None` once HiGHS has refused something. Every solve then finds nothing.
    model: Option<Model>,
    has_integers: bool,
}

#[derive(Debug, Default)]
pub struct Answer {
    /// The best feasible point that was found, by [`Variable::index`].
    pub point: Option<Vec<f64>>,
    /// No feasible point costs less, within HiGHS' tolerances. Infinite if there is none.
    pub bound: Option<f64>,
    /// For a linear program that was solved: what a unit more of each constraint's limit would cost.
    pub duals: Option<Vec<f64>>,
}

impl Program {
    pub fn new() -> Self {
        let model = RowProblem::default().try_optimise(Sense::Minimise).ok().and_then(|mut model| {
            // A thread's first solve fixes its thread count, and the cores are shared out elsewhere.
            model.try_set_option("threads", 1).ok()?;
            for (option, value) in
                [("mip_rel_gap", 0.0), ("mip_abs_gap", TOLERANCE), ("mip_feasibility_tolerance", TOLERANCE)]
            {
                model.try_set_option(option, value).ok()?;
            }
            Some(model)
        });
        Self { model, has_integers: false }
    }

    /// For column generation, where the last solution stays feasible and the primal simplex method goes on from it.
    pub fn for_new_columns() -> Self {
        const PRIMAL: i32 = 4;
        let mut program = Self::new();
        program.model.take_if(|model| {
            model.try_set_option("simplex_strategy", PRIMAL).and(model.try_set_option("presolve", "off")).is_err()
        });
        program
    }

    pub fn real(&mut self, cost: f64, range: impl RangeBounds<f64>) -> Option<Variable> {
        self.column(cost, range, [])
    }

    /// A real variable that enters constraints which are there already.
    pub fn column(
        &mut self,
        cost: f64,
        range: impl RangeBounds<f64>,
        terms: impl IntoIterator<Item = (Constraint, f64)>,
    ) -> Option<Variable> {
        self.model
            .as_mut()?
            .try_add_column(cost, range, terms.into_iter().map(|(constraint, factor)| (constraint.row, factor)))
            .ok()
    }

    pub fn binary(&mut self, cost: f64) -> Option<Variable> {
        self.has_integers = true;
        self.model.as_mut()?.try_add_integer_column(cost, 0.0..=1.0, []).ok()
    }

    /// No variable may stand twice in `terms`.
    pub fn require(
        &mut self,
        terms: impl IntoIterator<Item = (Variable, f64)>,
        range: impl RangeBounds<f64>,
    ) -> Option<Constraint> {
        let model = self.model.as_mut()?;
        let row = model.try_add_row(range, terms.into_iter().filter(|&(_, factor)| factor != 0.0)).ok()?;
        Some(Constraint { row, index: model.num_rows() - 1 })
    }

    pub fn solve(&mut self, control: &mut Control) -> Answer {
        if !control.has_budget() {
            return Answer::default();
        }
        let Some(solved) = self.model.take().and_then(|model| run(model, control)) else { return Answer::default() };
        let is_feasible = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
        let solution = is_feasible.then(|| solved.get_solution());
        let point = solution.as_ref().map(|solution| solution.columns().to_vec());
        let has_duals = solved.status() == HighsModelStatus::Optimal && !self.has_integers;
        let duals = solution.filter(|_| has_duals).map(|solution| solution.dual_rows().to_vec());
        let bound = match solved.status() {
            HighsModelStatus::Infeasible => Some(f64::INFINITY),
            HighsModelStatus::Optimal if !self.has_integers => Some(solved.objective_value()),
            HighsModelStatus::Optimal | HighsModelStatus::ReachedTimeLimit | HighsModelStatus::ReachedInterrupt
                if self.has_integers =>
            {
                solved.double_info_value(c"mip_dual_bound").ok().filter(|bound| bound.is_finite())
            }
            _ => None,
        };
        self.model = Some(solved.into());
        Answer { point, bound, duals }
    }
}

fn run(mut model: Model, control: &mut Control) -> Option<SolvedModel> {
    // Some phases never ask whether to go on, but do watch the clock.
    model.try_set_option("time_limit", control.time_left().map_or(f64::INFINITY, |left| left.as_secs_f64())).ok()?;
    // SAFETY: the pointer is that of a live model. `control` is borrowed until the solve returns, HiGHS calls back only
    // during a solve and on this thread, and every solve sets the callback anew.
    unsafe {
        let highs = model.as_mut_ptr();
        highs_sys::Highs_zeroAllClocks(highs);
        highs_sys::Highs_setCallback(highs, Some(ask_to_go_on), std::ptr::from_mut(control).cast());
        highs_sys::Highs_startCallback(highs, highs_sys::kHighsCallbackSimplexInterrupt);
        highs_sys::Highs_startCallback(highs, highs_sys::kHighsCallbackMipInterrupt);
    }
    model.try_solve().ok()
}

unsafe extern "C" fn ask_to_go_on(
    _: c_int,
    _: *const c_char,
    _: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    control: *mut c_void,
) {
    // SAFETY: `control` is the one that `run` has lent, and HiGHS owns `reply` for the length of the call.
    if let (Some(control), Some(reply)) = unsafe { (control.cast::<Control>().as_mut(), reply.as_mut()) } {
        reply.user_interrupt = c_int::from(!control.spend(ITERATIONS_PER_CALL));
    }
}
