//! Reads the machines, and finds the one that an operation names.

use std::collections::HashMap;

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
    fields: &[Field::required("id", Kind::Id, "Unique among the machines.")],
    unsupported: &["breakdowns", "setups", "unavailable", "shifts"],
};

#[derive(Default)]
pub struct Machines {
    ids: Vec<String>,
    indices: HashMap<String, usize>,
    /// Whether the instance lists them. If not, each name that an operation uses adds one.
    declared: bool,
}

impl Machines {
    pub fn read(instance: Node, shop: Shop) -> Self {
        let node = match shop {
            Shop::Job => instance.get("machines"),
            Shop::Parallel => instance.require("machines", "a parallel shop needs their number, or a list of ids"),
        };
        let Some(ids) = node.and_then(read_ids) else { return Self::default() };
        Self { indices: ids.iter().cloned().zip(0..).collect(), ids, declared: true }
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
        if index == LIMITS.machines {
            node.at_most(index + 1, LIMITS.machines, "machine");
        }
        self.indices.insert(id.clone(), index);
        self.ids.push(id);
        Some(index)
    }

    pub fn into_list(self) -> Vec<Machine> {
        self.ids.into_iter().map(Machine::new).collect()
    }
}

fn read_ids(node: Node) -> Option<Vec<String>> {
    if as_number(node.value).is_some() {
        let count = node.whole(1, LIMITS.machines as u64)?;
        return Some((1..=count).map(|number| format!("M{number}")).collect());
    }
    node.list("machine", LIMITS.machines)?;
    let mut ids = Ids::new("machine");
    Some(node.items().enumerate().filter_map(|(index, machine)| read_machine(machine, index, &mut ids)).collect())
}

fn read_machine(node: Node, index: usize, ids: &mut Ids) -> Option<String> {
    if node.value.is_null() {
        return node.refuse_value("wrong_type", "a machine's id");
    }
    if !node.value.is_object() {
        return Some(ids.read(node, index, "M"));
    }
    let id = node.require("id", "name the machine").map(|id| ids.read(id, index, "M"));
    let subject = format!("machine {}", id.as_deref().map_or_else(|| (index + 1).to_string(), quoted));
    node.about(&subject).object(&FORM);
    id
}
