//! Reads one step of a route: the machines that can do it, and how long each takes.

use std::collections::{BTreeMap, HashSet};

use super::duration;
use super::machines::Machines;
use crate::formats::json::reader::{Field, Form, Kind, Node, Span};
use crate::formats::limits::LIMITS;
use crate::model::{Shop, Step};

pub const OPERATION: Form = Form {
    name: "Operation",
    about: "A step of a job's route. It has `machine` or `options`; in a parallel shop, neither means any machine.",
    fields: &[
        Field::optional("id", Kind::Id, "Unique within the job. Default: its position, from 1."),
        Field::optional("machine", Kind::Id, "The one machine that can do it."),
        Field::optional("options", OPTIONS, "The machines to choose from. Not in a flow shop."),
        Field::optional(
            "duration",
            duration::KIND,
            "A number, a list with one number for each scenario, an interval or a distribution. A plain 0 skips the \
             step. It is required unless every option has its own.",
        ),
    ],
    echoed: &[],
};

const OPTIONS: Kind = Kind::List(&Kind::Either(&[Kind::Id, Kind::Object(&OPTION)]), LIMITS.machines);

const COST: Span = Span::closed(0.0, LIMITS.option_cost);

const OPTION: Form = Form {
    name: "MachineOption",
    about: "A machine that can do an operation. Its id alone may stand for it.",
    fields: &[
        Field::required("machine", Kind::Id, "Each machine at most once."),
        Field::optional("duration", duration::KIND, "Default: that of the operation."),
        Field::optional(
            "cost",
            Kind::Number(COST),
            "What choosing it adds to the objective's `option_cost`. Default: 0.",
        ),
    ],
    echoed: &[],
};

pub struct StepReader {
    pub shop: Shop,
    pub machines: Machines,
    /// Their number, unless a fault hides it.
    pub scenarios: Option<usize>,
}

impl StepReader {
    pub fn read_operation(&mut self, node: Node, id: String) -> Option<Step> {
        node.object(&OPERATION)?;
        if !node.has_both("machine", "options")
            && let Some(options) = node.get("options")
        {
            return self.read_options(node, options, id);
        }
        if self.shop == Shop::Parallel && node.get("machine").is_none() {
            return self.read_for_any_machine(node, id);
        }
        let machine = node
            .require("machine", "name the machine that does this step, or list `options`")
            .and_then(|name| self.machines.find(name));
        Some(Step::new(id, duration::read(node, "duration", self.scenarios)?, [machine?]))
    }

    pub fn read_for_any_machine(&self, owner: Node, id: String) -> Option<Step> {
        let duration = duration::read(owner, "duration", self.scenarios)?;
        self.machines.declared.then(|| Step::new(id, duration, 0..self.machines.count()))
    }

    fn read_options(&mut self, operation: Node, list: Node, id: String) -> Option<Step> {
        let count = list.list("option", LIMITS.machines)?;
        if self.shop == Shop::Flow && count > 1 {
            return list
                .refuse("wrong_shop", "a flow shop has one machine a stage; name that, or set `shop` to \"job_shop\"");
        }
        let (mut seen, mut options, mut sharing) = (HashSet::new(), Vec::new(), Vec::new());
        let mut costs = BTreeMap::new();
        for option in list.items() {
            let name = if option.value.is_object() {
                option.object(&OPTION).and_then(|()| option.require("machine", "name the machine"))
            } else {
                Some(option)
            };
            let machine = name.and_then(|name| self.machines.find(name));
            if machine.is_some_and(|machine| !seen.insert(machine)) {
                option.fault("duplicate_id", "this machine is among the `options` twice; remove one");
            }
            costs.extend(machine.zip(option.get("cost").and_then(|cost| cost.number(COST))));
            match option.get("duration") {
                Some(_) => options.extend(
                    duration::read(option, "duration", self.scenarios).zip(machine.map(|machine| vec![machine])),
                ),
                None => sharing.extend(machine),
            }
        }
        if !sharing.is_empty() || operation.get("duration").is_some() {
            let shared = duration::read(operation, "duration", self.scenarios)?;
            options.extend((!sharing.is_empty()).then_some((shared, sharing)));
        }
        let skips = options.iter().filter(|(duration, _)| duration.is_skip()).count();
        if skips > 0 && skips < options.len() {
            return list.refuse(
                "mixed_skip",
                "a `duration` of 0 skips the whole step, but other options take time; remove the machines that \
                 cannot do it",
            );
        }
        (!options.is_empty()).then_some(Step { id, options, costs })
    }
}
