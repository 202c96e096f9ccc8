//! HCGA (Sun, Qian, Hu, Zhang and Yu, 2024): column generation and a dive, for deteriorating jobs on identical
//! machines. Sections and equations in this folder are the paper's.

mod column;
mod dive;
mod fit;
mod lower_bound;
mod master;
mod node;
mod pricing;
mod settings;
mod starts;
#[cfg(test)]
mod tests;
mod upper_bound;

use self::node::Node;
use self::settings::Settings;
use self::upper_bound::UpperBound;
use crate::algorithms::algorithm::{Algorithm, Method, Parameters};
use crate::algorithms::control::Control;
use crate::algorithms::packing::{Items, raise_bound};
use crate::algorithms::search::Search;
use crate::algorithms::theorems::RATIO_ORDER_IS_BEST;

pub const COLUMN_GENERATION: Algorithm = Algorithm {
    name: "column_generation",
    summary: "Column generation and a dive, with a proven lower bound (Sun, Qian, Hu, Zhang and Yu, 2024).",
    fits: fit::FITS,
    parameters: settings::PARAMETERS,
    builds_on_auto: false,
    handles: RATIO_ORDER_IS_BEST,
    check: fit::too_large,
    method: Method::OnScenarios(run),
};

/// Each phase's share of the budget that is left when it begins.
mod share {
    pub const STARTS: f64 = 0.2;
    pub const FIRST_INTEGER_MASTER: f64 = 0.02;
    pub const ROOT: f64 = 0.25;
    pub const FIRST_BOUND: f64 = 0.1;
    pub const DIVE: f64 = 0.8;
    pub const BOUND: f64 = 0.8;
}

fn run(search: &Search, given: &Parameters, control: &mut Control) {
    let items = &Items::of(search.problem);
    let settings = &Settings::new(given, items);
    let (mut root, mut upper) = (Node::root(items), UpperBound::new(search, items));

    control.part(share::STARTS, |control| root.add_starts(items, settings.starts, settings.kept_starts, control));
    upper.learn(&root);
    if root.machines <= 1 || upper.makespan() == 0.0 {
        // On one machine, the order of the items is the best.
        return search.prove_optimal();
    }
    control.part(share::FIRST_INTEGER_MASTER, |control| upper.solve_integer_master(&root, control));
    if !search.goes_on(control, 0) || search.is_settled() {
        return;
    }

    control.part(share::ROOT, |control| root.generate_columns(items, settings, upper.makespan(), control));
    upper.learn(&root);
    control
        .part(share::FIRST_BOUND, |control| lower_bound::from_duals(search, items, &root, upper.makespan(), control));
    control.part(share::DIVE, |control| dive::dive(search, items, settings, &root, &mut upper, control));
    control.part(share::BOUND, |control| raise_bound(search, items, &upper.sets(), control));
    upper.solve_integer_master(&root, control);
}
