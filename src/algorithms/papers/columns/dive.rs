//! Section 3.4: fixes one machine after another, each time with the column that leaves the best master.

use super::node::Node;
use super::settings::Settings;
use super::upper_bound::UpperBound;
use crate::algorithms::control::Control;
use crate::algorithms::packing::Items;
use crate::algorithms::search::Search;

/// Shares of a step's budget.
const INTEGER_MASTER: f64 = 0.2;
const STARTS: f64 = 0.5;

pub fn dive(
    search: &Search,
    items: &Items,
    settings: &Settings,
    root: &Node,
    upper: &mut UpperBound,
    control: &mut Control,
) -> Option<()> {
    let mut node = root.clone();
    while node.machines > 1 && control.has_budget() && !search.is_settled() {
        // The work of a step falls with the machines that are left.
        let share = 2.0 / (node.machines as f64 + 1.0);
        node = control.part(share, |control| step(items, settings, &node, upper, control))?;
    }
    Some(())
}

fn step(
    items: &Items,
    settings: &Settings,
    node: &Node,
    upper: &mut UpperBound,
    control: &mut Control,
) -> Option<Node> {
    control.part(INTEGER_MASTER, |control| upper.solve_integer_master(node, control));
    let ceiling = upper.makespan();
    let children = control.for_each(candidates(node, settings, ceiling)?, |index, control| {
        let mut child = node.fix(index, ceiling);
        control.part(STARTS, |control| child.add_starts(items, settings.starts, settings.kept_dive_starts, control));
        child.generate_columns(items, settings, ceiling, control);
        child
    });
    children.iter().for_each(|child| upper.learn(child));
    children.into_iter().min_by(|a, b| a.objective().total_cmp(&b.objective()).then(a.relaxed.total_cmp(&b.relaxed)))
}

/// The columns nearest to 1, on the machine that has the nearest of all. `None` if none can lead to a better plan.
fn candidates(node: &Node, settings: &Settings, ceiling: f64) -> Option<Vec<usize>> {
    node.fixed.iter().all(|column| column.beats(ceiling)).then_some(())?;
    let is_eligible =
        |&index: &usize| node.values[index].min(1.0) > settings.dive_threshold && node.columns[index].1.beats(ceiling);
    let mut eligible: Vec<_> = (0..node.values.len()).filter(is_eligible).collect();
    eligible.sort_by(|&a, &b| node.values[b].total_cmp(&node.values[a]));
    let machine = node.columns[*eligible.first()?].0;
    eligible.retain(|&index| node.columns[index].0 == machine);
    eligible.truncate(settings.dive_candidates);
    Some(eligible)
}
