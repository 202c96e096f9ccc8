//! Reads the machines, and finds the one that an operation names.

use std::collections::HashMap;
use std::ops::Range;

use super::breakdowns::{self, BreakdownReader};
use super::calendars::{self, CalendarReader};
use super::ids::Ids;
use super::setups::{self, Families};
use crate::formats::json::reader::{Field, Form, Kind, Node, as_number, quoted};
use crate::formats::limits::LIMITS;
use crate::model::{Machine, OpenHours};

pub const KIND: Kind = Kind::Either(&[
    Kind::Whole(1, LIMITS.machines as u64),
    Kind::List(&Kind::Either(&[Kind::Id, Kind::Object(&FORM)]), LIMITS.machines),
]);

const FORM: Form = Form {
    name: "Machine",
    about: "A machine. Its id alone may stand for it.",
    fields: &[
        Field::required("id", Kind::Id, "Unique among the machines."),
        Field::optional("group", Kind::Id, "An operation that names the group may go to any of its machines."),
        Field::optional("breakdowns", Kind::Object(&breakdowns::FORM), "Default: it never fails."),
        Field::optional("setups", Kind::Object(&setups::FORM), "Default: it needs none."),
        calendars::SHIFTS,
        calendars::UNAVAILABLE,
        calendars::EXTRA,
    ],
    echoed: &[],
};

#[derive(Default)]
pub struct Machines {
    ids: Vec<String>,
    indices: HashMap<String, usize>,
    groups: HashMap<String, Vec<usize>>,
    /// How many options the groups have stood for so far.
    options_from_groups: usize,
    /// Whether the instance lists them. If not, each name that an operation uses adds one.
    declared: bool,
}

/// Reads what a machine's object says of it.
pub struct MachineReader<'a> {
    ids: Ids,
    breakdowns: BreakdownReader,
    calendars: &'a mut CalendarReader,
    families: &'a mut Families,
}

impl Machines {
    /// Also gives the machines that the instance lists.
    pub fn read(instance: Node, reader: MachineReader) -> (Self, Vec<Machine>) {
        let Some((list, listed)) = instance.get("machines").and_then(|node| Some((node, reader.read_list(node)?)))
        else {
            return Default::default();
        };
        let ids: Vec<_> = listed.iter().map(|machine| machine.id.clone()).collect();
        let mut machines =
            Self { indices: ids.iter().cloned().zip(0..).collect(), ids, declared: true, ..Self::default() };
        for (index, node) in list.items().enumerate() {
            let Some((group, id)) = node.get("group").and_then(|group| Some((group, group.id()?))) else { continue };
            if machines.indices.get(&id).is_some_and(|&namesake| namesake != index) {
                group.fault(
                    "duplicate_id",
                    format_args!("{} is the id of both a group and a machine; rename one", quoted(&id)),
                );
            }
            // After a fault in the list, its places are no longer the machines' indices.
            machines.groups.entry(id).or_default().push(index.min(listed.len().saturating_sub(1)));
        }
        (machines, listed)
    }

    pub fn count(&self) -> usize {
        self.ids.len()
    }

    /// `None` unless the instance lists them.
    pub fn all(&self) -> Option<Range<usize>> {
        self.declared.then_some(0..self.count())
    }

    /// The machine that a name stands for, or those of a group.
    pub fn find(&mut self, node: Node) -> Option<Vec<usize>> {
        let id = node.id()?;
        if let Some(members) = self.groups.get(&id) {
            self.options_from_groups += members.len();
            return node.at_most(self.options_from_groups, LIMITS.options, "option").map(|_| members.clone());
        }
        if let Some(&index) = self.indices.get(&id) {
            return Some(vec![index]);
        }
        if self.declared {
            let mut groups: Vec<_> = self.groups.keys().collect();
            groups.sort_unstable();
            let cause = format!(
                "machine {} is not in `machines`{}",
                quoted(&id),
                if groups.is_empty() { "" } else { ", and is no `group`" }
            );
            return node.refuse_name(
                "unknown_machine",
                cause,
                &id,
                &groups.into_iter().chain(&self.ids).collect::<Vec<_>>(),
            );
        }
        let index = self.count();
        if index == node.limits.machines {
            node.at_most(index + 1, node.limits.machines, "machine");
        }
        self.indices.insert(id.clone(), index);
        self.ids.push(id);
        Some(vec![index])
    }

    /// The machines that only operations have named.
    pub fn into_unlisted(self, calendar: OpenHours) -> impl Iterator<Item = Machine> {
        self.ids
            .into_iter()
            .filter(move |_| !self.declared)
            .map(move |id| Machine { calendar: calendar.clone(), ..Machine::new(id) })
    }
}

impl<'a> MachineReader<'a> {
    pub fn new(scenarios: Option<usize>, calendars: &'a mut CalendarReader, families: &'a mut Families) -> Self {
        Self { ids: Ids::new("machine"), breakdowns: BreakdownReader::new(scenarios), calendars, families }
    }

    fn read_list(mut self, node: Node) -> Option<Vec<Machine>> {
        if as_number(node.value).is_some() {
            let count = node.whole(1, node.limits.machines as u64)?;
            return Some((1..=count).map(|number| self.plain(format!("M{number}"))).collect());
        }
        node.list("machine", node.limits.machines)?;
        Some(node.items().enumerate().filter_map(|(index, machine)| self.read_machine(machine, index)).collect())
    }

    fn plain(&self, id: String) -> Machine {
        Machine { calendar: self.calendars.usual.clone(), ..Machine::new(id) }
    }

    fn read_machine(&mut self, node: Node, index: usize) -> Option<Machine> {
        if node.value.is_null() {
            return node.refuse_value("wrong_type", "a machine's id");
        }
        if !node.value.is_object() {
            let id = self.ids.read(node, index, "M");
            return Some(self.plain(id));
        }
        let id = node.require("id", "name the machine").map(|id| self.ids.read(id, index, "M"));
        let subject = format!("machine {}", id.as_deref().map_or_else(|| (index + 1).to_string(), quoted));
        let node = node.about(&subject);
        node.object(&FORM);
        let breakdowns = node.get("breakdowns").and_then(|node| self.breakdowns.read(node));
        let setups = node.get("setups").and_then(|node| self.families.read_setups(node));
        let calendar = self.calendars.read_machine(node);
        Some(Machine { breakdowns, setups, calendar, ..Machine::new(id?) })
    }
}
