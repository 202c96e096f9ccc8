//! Linear and mixed-integer programs, minimised by HiGHS within a [`Control`]'s budget. All `unsafe` is here.

use std::ffi::{c_char, c_int, c_void};
use std::ops::RangeBounds;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use highs::{Col, HighsModelStatus, HighsSolutionStatus, Model, Row, RowProblem, Sense, SolvedModel};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};

use super::control::Control;

/// What HiGHS is booked each time that it asks whether to go on. It asks at the same points in every run.
const ITERATIONS_PER_PIVOT: u64 = 20;
const ITERATIONS_PER_NODE: u64 = 2000;
/// HiGHS has once or twice this long to answer after a deadline or a cancel.
const PATIENCE: Duration = Duration::from_millis(20);
const STACK_BYTES: usize = 16 << 20;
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
            // With its presolve, HiGHS 1.16 has called a poor solution of a small sequencing model optimal.
            model.try_set_option("presolve", "off").ok()?;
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
        program.model.take_if(|model| model.try_set_option("simplex_strategy", PRIMAL).is_err());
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
        self.whole(cost, 0.0..=1.0)
    }

    pub fn whole(&mut self, cost: f64, range: impl RangeBounds<f64>) -> Option<Variable> {
        self.has_integers = true;
        self.model.as_mut()?.try_add_integer_column(cost, range, []).ok()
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

    /// Suggests a solution by some of its values. HiGHS completes it, or drops it if it cannot.
    pub fn suggest(&mut self, values: impl IntoIterator<Item = (Variable, f64)>) {
        let (indices, values): (Vec<_>, Vec<_>) =
            values.into_iter().map(|(variable, value)| (variable.index() as c_int, value)).unzip();
        if let Some(model) = &mut self.model {
            // SAFETY: the model is live, and both arrays have the given length. HiGHS checks the indices.
            unsafe {
                highs_sys::Highs_setSparseSolution(
                    model.as_mut_ptr(),
                    indices.len() as c_int,
                    indices.as_ptr(),
                    values.as_ptr(),
                )
            };
        }
    }

    pub fn solve(&mut self, control: &mut Control) -> Answer {
        if !control.has_budget() {
            return Answer::default();
        }
        let Some(solved) = self.model.take().and_then(|model| run(model, self.has_integers, control)) else {
            return Answer::default();
        };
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

/// A linear program asks at every step. A mixed-integer one can go seconds without, so it runs on a thread of its own,
/// which is left to end by itself if it does not ask in time.
fn run(mut model: Model, has_integers: bool, control: &mut Control) -> Option<SolvedModel> {
    model.try_set_option("time_limit", control.time_left().map_or(f64::INFINITY, |left| left.as_secs_f64())).ok()?;
    if !has_integers {
        return run_asking(model, &mut || control.spend(ITERATIONS_PER_PIVOT));
    }
    let ((tell, news), (answer, answers), model) = (mpsc::channel(), mpsc::channel(), Movable(model));
    let solve = move || {
        let solved =
            run_asking(model.into_inner(), &mut || tell.send(News::Asks).is_ok() && answers.recv() == Ok(true));
        tell.send(News::Ended(Movable(solved))).ok();
    };
    std::thread::Builder::new().name("highs".into()).stack_size(STACK_BYTES).spawn(solve).ok()?;
    let mut is_overdue = false;
    loop {
        match news.recv_timeout(PATIENCE) {
            Ok(News::Asks) => answer.send(control.spend(ITERATIONS_PER_NODE)).ok()?,
            Ok(News::Ended(solved)) => return solved.into_inner(),
            Err(RecvTimeoutError::Timeout) if !is_overdue => is_overdue = control.is_stopped(),
            Err(_) => return None,
        }
    }
}

enum News {
    Asks,
    Ended(Movable<Option<SolvedModel>>),
}

struct Movable<T>(T);

// SAFETY: a HiGHS instance belongs to no thread between solves, and these have one owner at a time.
unsafe impl Send for Movable<Model> {}
unsafe impl Send for Movable<Option<SolvedModel>> {}

impl<T> Movable<T> {
    fn into_inner(self) -> T {
        self.0
    }
}

fn run_asking(mut model: Model, mut goes_on: &mut dyn FnMut() -> bool) -> Option<SolvedModel> {
    // SAFETY: the pointer is that of a live model. `goes_on` is borrowed until the solve returns, HiGHS calls back only
    // during a solve and on this thread, and every solve sets the callback anew.
    unsafe {
        let highs = model.as_mut_ptr();
        highs_sys::Highs_zeroAllClocks(highs);
        highs_sys::Highs_setCallback(highs, Some(ask), std::ptr::from_mut(&mut goes_on).cast());
        highs_sys::Highs_startCallback(highs, highs_sys::kHighsCallbackSimplexInterrupt);
        highs_sys::Highs_startCallback(highs, highs_sys::kHighsCallbackMipInterrupt);
    }
    model.try_solve().ok()
}

unsafe extern "C" fn ask(
    _: c_int,
    _: *const c_char,
    _: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    goes_on: *mut c_void,
) {
    // SAFETY: `goes_on` is what `run_asking` has lent, and HiGHS owns `reply` for the length of the call.
    if let (Some(goes_on), Some(reply)) =
        unsafe { (goes_on.cast::<&mut dyn FnMut() -> bool>().as_mut(), reply.as_mut()) }
    {
        reply.user_interrupt = c_int::from(!goes_on());
    }
}
