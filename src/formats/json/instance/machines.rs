//! Reads the machines, and finds the one that an operation names.

use std::collections::HashMap;

use super::breakdowns::{self, BreakdownReader};
use super::calendars::{self, CalendarReader};
use super::ids::Ids;
use super::setups::{self, Families};
use super::shifts;
use crate::formats::json::reader::{Field, Form, Kind, Node, as_number, quoted};
use crate::formats::limits::LIMITS;
use crate::model::{Clock, Machine};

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
        Field::optional("setups", Kind::Object(&setups::FORM), "Default: it needs none."),
        Field::optional("unavailable", calendars::WINDOWS, "Windows in which it does not work. They may overlap."),
        Field::optional("shifts", Kind::Object(&shifts::FORM), "Default: it is always open."),
    ],
    echoed: &[],
};

#[derive(Default)]
pub struct Machines {
    ids: Vec<String>,
    indices: HashMap<String, usize>,
    /// Whether the instance lists them. If not, each name that an operation uses adds one.
    pub declared: bool,
}

/// Reads what a machine's object says of it.
pub struct MachineReader<'a> {
    ids: Ids,
    breakdowns: BreakdownReader,
    calendars: CalendarReader,
    families: &'a mut Families,
}

impl Machines {
    /// Also gives the machines that the instance lists.
    pub fn read(instance: Node, reader: MachineReader) -> (Self, Vec<Machine>) {
        let Some(listed) = instance.get("machines").and_then(|node| reader.read_list(node)) else {
            return Default::default();
        };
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

impl<'a> MachineReader<'a> {
    pub fn new(scenarios: Option<usize>, clock: Option<Clock>, families: &'a mut Families) -> Self {
        Self {
            ids: Ids::new("machine"),
            breakdowns: BreakdownReader::new(scenarios),
            calendars: CalendarReader::new(clock),
            families,
        }
    }

    fn read_list(mut self, node: Node) -> Option<Vec<Machine>> {
        if as_number(node.value).is_some() {
            let count = node.whole(1, node.limits.machines as u64)?;
            return Some((1..=count).map(|number| Machine::new(format!("M{number}"))).collect());
        }
        node.list("machine", node.limits.machines)?;
        Some(node.items().enumerate().filter_map(|(index, machine)| self.read_machine(machine, index)).collect())
    }

    fn read_machine(&mut self, node: Node, index: usize) -> Option<Machine> {
        if node.value.is_null() {
            return node.refuse_value("wrong_type", "a machine's id");
        }
        if !node.value.is_object() {
            return Some(Machine::new(self.ids.read(node, index, "M")));
        }
        let id = node.require("id", "name the machine").map(|id| self.ids.read(id, index, "M"));
        let subject = format!("machine {}", id.as_deref().map_or_else(|| (index + 1).to_string(), quoted));
        let node = node.about(&subject);
        node.object(&FORM);
        let breakdowns = node.get("breakdowns").and_then(|node| self.breakdowns.read(node));
        let setups = node.get("setups").and_then(|node| self.families.read_setups(node));
        let calendar = self.calendars.read(node);
        Some(Machine { id: id?, breakdowns, setups, calendar, last_family: None })
    }
}
