//! Reads a dispatching policy, as a result shows it.

use super::reader::{Field, Form, Kind, Node, Span};
use crate::formats::limits::LIMITS;
use crate::model::{Instance, Plan, Rates};
use crate::solve::{PolicyDocument, PolicyFrozen, PolicyMachine, PolicyOperation, PolicyOption};

const ANY: Span = Span::closed(-1e30, 1e30);
const AMOUNT: Span = Span::closed(0.0, 1e30);
const TIME: Span = Span::closed(0.0, LIMITS.time);
const MOST_RANK: u64 = u32::MAX as u64;

pub const FORM: Form = Form {
    name: "PolicyRequest",
    about: "A dispatching policy, as a result has it. It serves for the same jobs with any durations.",
    fields: &[
        Field::required("rates", Kind::Object(&RATES), "The constants of the rule."),
        Field::required(
            "machines",
            Kind::AnyList(&Kind::Object(&MACHINE), LIMITS.machines),
            "One entry for each machine.",
        ),
        Field::required(
            "operations",
            Kind::AnyList(&Kind::Object(&OPERATION), LIMITS.operations),
            "One entry for each operation. Skipped and finished steps need none.",
        ),
    ],
    echoed: &[],
};

const RATES: Form = Form {
    name: "PolicyRatesRequest",
    about: "The constants of the dispatching rule.",
    fields: &[
        Field::required(
            "slack",
            Kind::Number(AMOUNT),
            "What each unit of time until `urgent_from` takes off an index.",
        ),
        Field::required("wait", Kind::Number(AMOUNT), "The same for the time that the machine would wait."),
        Field::required("slowness", Kind::Number(AMOUNT), "The same for the time by which an option is slower."),
        Field::required("batch", Kind::Number(AMOUNT), "How much other waiting work of its family shares a setup."),
        Field::required("look_ahead", Kind::Number(AMOUNT), "How long before its expected arrival work joins a queue."),
        Field::required("detour", Kind::Number(AMOUNT), "How much more the wait for a busy machine counts."),
    ],
    echoed: &[],
};

const MACHINE: Form = Form {
    name: "PolicyMachineRequest",
    about: "How much a machine shuns setups.",
    fields: &[
        Field::required("machine", Kind::Id, "The machine's id."),
        Field::required("setup_rate", Kind::Number(AMOUNT), "What each unit of setup time takes off an index."),
    ],
    echoed: &[],
};

const OPERATION: Form = Form {
    name: "PolicyOperationRequest",
    about: "How an operation ranks.",
    fields: &[
        Field::required("job", Kind::Id, "The job's id."),
        Field::required("operation", Kind::Id, "The operation's id."),
        Field::required("priority", Kind::Number(ANY), "Its index once it is urgent, if it can start at once."),
        Field::required("urgent_from", Kind::Number(ANY), "The time until which its index rises."),
        Field::optional("not_before", Kind::Number(TIME), "It is held back until then."),
        Field::required("duration", Kind::Number(AMOUNT), "The planned duration, on all options but those listed."),
        Field::optional("options", Kind::AnyList(&Kind::Object(&OPTION), LIMITS.options), "Those that differ."),
        Field::optional("frozen", Kind::Object(&FROZEN), "Its place in a frozen zone."),
    ],
    echoed: &[],
};

const FROZEN: Form = Form {
    name: "PolicyFrozenRequest",
    about: "A frozen operation keeps its machine, and goes before all work there that is not frozen.",
    fields: &[
        Field::optional("machine", Kind::Id, "The machine's id, unless it has none."),
        Field::required("rank", Kind::Whole(0, MOST_RANK), "Of a machine's frozen operations, the lowest goes first."),
    ],
    echoed: &[],
};

const OPTION: Form = Form {
    name: "PolicyOptionRequest",
    about: "An option with a planned duration or a cost of its own.",
    fields: &[
        Field::optional("machine", Kind::Id, "The machine's id, unless the option has none."),
        Field::optional(
            "option",
            Kind::Whole(1, LIMITS.options as u64),
            "Which of its options on that machine. Default: 1.",
        ),
        Field::required("duration", Kind::Number(AMOUNT), "The planned duration."),
        Field::optional("penalty", Kind::Number(AMOUNT), "Its extra cost, as a delay. Default: 0."),
    ],
    echoed: &[],
};

/// Without an instance, only its form is checked.
pub fn read(node: Node, instance: Option<&Instance>) -> Option<Plan> {
    let errors = match node.faultless(|| read_document(node))?.resolve(instance?) {
        Ok(policy) => return Some(Plan::of_policy(policy)),
        Err(errors) => errors,
    };
    for error in errors {
        let list = node.field(error.list);
        match error.place {
            Some((index, key)) => list.item(index).field(key).fault(error.code, error.detail),
            None => list.fault(error.code, error.detail),
        }
    }
    None
}

fn read_document(node: Node) -> Option<PolicyDocument> {
    node.object(&FORM)?;
    let [rates, machines, operations] = ["rates", "machines", "operations"].map(|key| part(&node, key));
    let (rates, machines, operations) = (rates?, machines?, operations?);
    let machines = machines.optional_items("machine", LIMITS.machines).filter_map(read_machine).collect();
    let operations = operations.optional_items("operation", LIMITS.operations).filter_map(read_operation).collect();
    Some(PolicyDocument { rates: read_rates(rates)?, machines, operations })
}

fn part<'a>(node: &'a Node, key: &'a str) -> Option<Node<'a>> {
    node.require(key, "send the `policy` as the result has it")
}

fn read_rates(node: Node) -> Option<Rates> {
    node.object(&RATES)?;
    let [slack, wait, slowness, batch, look_ahead, detour] =
        ["slack", "wait", "slowness", "batch", "look_ahead", "detour"].map(|key| node.needed(key, AMOUNT));
    Some(Rates {
        slack: slack?,
        wait: wait?,
        slowness: slowness?,
        batch: batch?,
        look_ahead: look_ahead?,
        detour: detour?,
    })
}

fn read_machine(node: Node) -> Option<PolicyMachine> {
    node.object(&MACHINE)?;
    Some(PolicyMachine { machine: part(&node, "machine")?.id()?, setup_rate: node.needed("setup_rate", AMOUNT)? })
}

fn read_operation(node: Node) -> Option<PolicyOperation> {
    node.object(&OPERATION)?;
    Some(PolicyOperation {
        job: part(&node, "job")?.id()?,
        operation: part(&node, "operation")?.id()?,
        priority: node.needed("priority", ANY)?,
        urgent_from: node.needed("urgent_from", ANY)?,
        not_before: node.get("not_before").and_then(|time| time.number(TIME)),
        duration: node.needed("duration", AMOUNT)?,
        options: node.field("options").optional_items("option", LIMITS.options).filter_map(read_option).collect(),
        frozen: node.get("frozen").and_then(read_frozen),
    })
}

fn read_option(node: Node) -> Option<PolicyOption> {
    node.object(&OPTION)?;
    Some(PolicyOption {
        machine: node.get("machine").and_then(|machine| machine.id()),
        option: node.get("option").map_or(Some(1), |option| option.whole(1, LIMITS.options as u64))? as usize,
        duration: node.needed("duration", AMOUNT)?,
        penalty: node.get("penalty").map_or(Some(0.0), |penalty| penalty.number(AMOUNT))?,
    })
}

fn read_frozen(node: Node) -> Option<PolicyFrozen> {
    node.object(&FROZEN)?;
    let machine = node.get("machine").and_then(|machine| machine.id());
    Some(PolicyFrozen { machine, rank: part(&node, "rank")?.whole(0, MOST_RANK)? as usize })
}
