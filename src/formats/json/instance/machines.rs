//! Reads the machines, and finds the one that an operation names.

use std::collections::HashMap;

use super::breakdowns::{self, BreakdownReader};
use super::ids::Ids;
use crate::formats::json::reader::{Field, Form, Kind, Node, as_number, quoted};
use crate::formats::limits::LIMITS;
use crate::model::{Machine, Shop};

pub const KIND: Kind = Kind::Either(&[
    Kind::Whole(1, LIMITS.machines as u64),
    Kind::List(&Kind::Either(&[Kind::Id, Kind::Object(&FORM)]), LIMITS.machines),
]);

const FORM: Form = Form {
    name: "Machine",
    about: "A machine. Its id alone may stand for it.",
    fields: &[
        Field::required("id", Kind::Id, "Unique among the machines."),
        Field::optional("breakdowns", Kind::Object(&breakdowns::FORM), "Default: it never fails."),
    ],
    unsupported: &["setups", "unavailable", "shifts"],
};

#[derive(Default)]
pub struct Machines {
    ids: Vec<String>,
    indices: HashMap<String, usize>,
    /// Whether the instance lists them. If not, each name that an operation uses adds one.
    declared: bool,
}

impl Machines {
    /// Also gives the machines that the instance lists.
    pub fn read(instance: Node, shop: Shop, scenarios: Option<usize>) -> (Self, Vec<Machine>) {
        let node = match shop {
            Shop::Job | Shop::Flow => instance.get("machines"),
            Shop::Parallel => instance.require("machines", "a parallel shop needs their number, or a list of ids"),
        };
        let Some(listed) = node.and_then(|node| read_list(node, scenarios)) else { return Default::default() };
        let ids: Vec<_> = listed.iter().map(|machine| machine.id.clone()).collect();
        (Self { indices: ids.iter().cloned().zip(0..).collect(), ids, declared: true }, listed)
    }

    pub fn count(&self) -> usize {
        self.ids.len()
    }

    pub fn find(&mut self, node: Node) -> Option<usize> {
        let id = node.id()?;
        if let Some(&index) = self.indices.get(&id) {
            return Some(index);
        }
        if self.declared {
            let cause = format!("machine {} is not in `machines`", quoted(&id));
            return node.refuse_name("unknown_machine", cause, &id, &self.ids);
        }
        let index = self.count();
        if index == node.limits.machines {
            node.at_most(index + 1, node.limits.machines, "machine");
        }
        self.indices.insert(id.clone(), index);
        self.ids.push(id);
        Some(index)
    }

    /// The machines that only operations have named.
    pub fn into_unlisted(self) -> impl Iterator<Item = Machine> {
        self.ids.into_iter().filter(move |_| !self.declared).map(Machine::new)
    }
}

fn read_list(node: Node, scenarios: Option<usize>) -> Option<Vec<Machine>> {
    if as_number(node.value).is_some() {
        let count = node.whole(1, node.limits.machines as u64)?;
        return Some((1..=count).map(|number| Machine::new(format!("M{number}"))).collect());
    }
    node.list("machine", node.limits.machines)?;
    let (mut ids, mut breakdowns) = (Ids::new("machine"), BreakdownReader::new(scenarios));
    Some(
        node.items()
            .enumerate()
            .filter_map(|(index, machine)| read_machine(machine, index, &mut ids, &mut breakdowns))
            .collect(),
    )
}

fn read_machine(node: Node, index: usize, ids: &mut Ids, breakdowns: &mut BreakdownReader) -> Option<Machine> {
    if node.value.is_null() {
        return node.refuse_value("wrong_type", "a machine's id");
    }
    if !node.value.is_object() {
        return Some(Machine::new(ids.read(node, index, "M")));
    }
    let id = node.require("id", "name the machine").map(|id| ids.read(id, index, "M"));
    let subject = format!("machine {}", id.as_deref().map_or_else(|| (index + 1).to_string(), quoted));
    let node = node.about(&subject);
    node.object(&FORM);
    let breakdowns = node.get("breakdowns").and_then(|node| breakdowns.read(node));
    Some(Machine { id: id?, breakdowns })
}
