//! Section 3.3.5's bound, by exact pricing in place of rounded durations.

use super::node::Node;
use crate::algorithms::control::Control;
use crate::algorithms::packing::{Frontier, Items};
use crate::algorithms::search::Search;

/// Whatever the master's duals, some machine earns its share of their sum, and none can do that sooner than the exact
/// pricing says. At the master's optimum, that is at least the master's value.
pub fn from_duals(search: &Search, items: &Items, root: &Node, ceiling: f64, control: &mut Control) -> Option<()> {
    let prices: Vec<_> = root.prices.iter().map(|price| price.max(0.0)).collect();
    let share = prices.iter().sum::<f64>() / root.machines as f64;
    let frontier = Frontier::new(items, &prices, ceiling, control)?;
    let soonest = frontier.labels.iter().find(|label| label.profit >= share * (1.0 - 1e-12))?;
    search.raise_cost_bound(items.release + soonest.finish);
    Some(())
}
