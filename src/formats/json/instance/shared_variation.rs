//! Reads how durations rise and fall together.

use crate::formats::json::reader::{Field, Form, Kind, Node, Span};
use crate::formats::limits::over;
use crate::model::{Instance, SharedVariation};

/// With more, a factor would mostly be near 0 and now and then huge, which is more likely a percentage than meant.
const VARIATION: Span = Span::closed(0.0, 3.0);
/// The entries of the durations must leave room for a sample of this size.
const FEWEST_SCENARIOS: usize = 16;

pub const FORM: Form = Form {
    name: "SharedVariation",
    about: "Each run draws a lognormal factor of mean 1 for each job, each machine and the shop, and multiplies each \
            operation's work by its three. The fields are coefficients of variation, such as 0.1, and by default 0.",
    fields: &[
        Field::optional("job", Kind::Number(VARIATION), "All operations of a job are slow together."),
        Field::optional("machine", Kind::Number(VARIATION), "All work on a machine is slow together."),
        Field::optional("shop", Kind::Number(VARIATION), "All work is slow together."),
    ],
    echoed: &[],
};

pub fn read(node: Node) -> Option<SharedVariation> {
    node.object(&FORM)?;
    let [job, machine, shop] =
        ["job", "machine", "shop"].map(|key| node.get(key).map_or(Some(0.0), |own| own.number(VARIATION)));
    Some(SharedVariation { job: job?, machine: machine?, shop: shop? })
}

/// With a factor for each machine, an operation's machines no longer take the same time.
pub fn tell_machines_apart(node: Node, instance: &mut Instance) -> Option<()> {
    if instance.shared_variation.machine == 0.0 {
        return Some(());
    }
    let options = instance.operations.iter().map(|operation| operation.options.len()).sum();
    if let Some(excess) =
        over(options, node.limits.scenario_cells / FEWEST_SCENARIOS, "options with a duration of their own")
    {
        return node.field("machine").refuse("too_large", format_args!("{excess}, or let only jobs and the shop vary"));
    }
    instance.split_durations_by_machine();
    Some(())
}
