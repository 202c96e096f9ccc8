//! Machines, operators and tools, and the names by which other tables refer to them.

use serde_json::{Map, Value, json};

use super::values::{Record, names_in};
use crate::formats::import::cells::{Cells, Reading};
use crate::formats::import::keys::Keys;
use crate::formats::import::sheets::Place;
use crate::formats::import::tables::{Layout, Table, in_option};
use crate::formats::import::words::{self, Role, Role::*};
use crate::formats::json::quoted;
use crate::formats::limits::{LIMITS, over};

const OF_MACHINES: [Role; 7] = [Machine, Group, Count, Shift, Mtbf, Repair, Json];
pub const OF_RESOURCES: [Role; 7] = [Operator, Setter, Tool, Group, Count, Shift, Json];
pub const RESOURCES: [Role; 3] = [Operator, Setter, Tool];
/// A row about a group is written out for each of its members. This many entries take about 500 MB.
const MOST_ENTRIES: usize = 1_000_000;

/// The machines or the resources.
pub struct Roster<'a> {
    /// Such as `machine`.
    noun: &'static str,
    /// Whether a table lists them. If not, each name that a step uses adds one.
    pub is_listed: bool,
    pub members: Vec<Member<'a>>,
    /// The names of members and of groups, and the members that each stands for.
    pub keys: Keys,
    stands_for: Vec<Vec<usize>>,
    entries: usize,
}

pub struct Member<'a> {
    pub id: String,
    pub place: Place<'a>,
    /// The cell that names its shifts.
    pub shifts: Option<String>,
    /// Its fields in the instance, but for its id.
    pub fields: Map<String, Value>,
}

pub fn read_machines<'a>(table: Table<'a>, reading: &'a Reading<'a>) -> Vec<Record<'a>> {
    let is_not_one = |index| table.sample(index).any(|cell| cell.shown() != "1");
    if let Some(column) = table.column(Count).filter(|column| !column.is_sure && is_not_one(column.index)) {
        let (header, own) = (quoted(&column.header), in_option(&column.header));
        let detail = format_args!(
            "{header} may be a number of like machines, or their hours or output; set `columns` to count={own}, or else to ignore={own}"
        );
        reading.fault(table.header_place().in_column(column.index), "ambiguous_column", detail);
    }
    Record::all(&Cells::open(table, Layout::Machines, &OF_MACHINES, reading), &OF_MACHINES)
}

impl<'a> Roster<'a> {
    fn new(noun: &'static str, is_listed: bool) -> Self {
        Self { noun, is_listed, members: Vec::new(), keys: Keys::default(), stands_for: Vec::new(), entries: 0 }
    }

    pub fn of_machines(records: &[Record<'a>], reading: &Reading) -> Self {
        let mut roster = Self::new("machine", !records.is_empty());
        let (named, of_groups): (Vec<_>, Vec<_>) =
            records.iter().partition(|record| record.terms.name(Machine).is_some());
        for record in named {
            roster.add_machines(record, reading);
        }
        // A work centre whose machines are not named is one machine, or as many as its row counts.
        for record in of_groups {
            match record.terms.name(Group).and_then(|group| roster.keys.find(group)) {
                Some(key) => {
                    roster.stands_for[key].clone().into_iter().for_each(|index| roster.describe(index, record))
                }
                None => _ = roster.add_machines(record, reading),
            }
        }
        roster
    }

    fn add_machines(&mut self, record: &Record<'a>, reading: &Reading) -> Option<()> {
        let Record { place, terms } = record;
        let name = terms
            .name(Machine)
            .or(terms.name(Group))
            .or_else(|| reading.refuse(place, "empty_cell", "the row names no machine; add one"))?;
        let count = terms.number(Count).unwrap_or(1.0);
        if count < 1.0 || count.fract() != 0.0 {
            return reading.refuse(
                place,
                "bad_cell",
                format_args!("{count} is no number of machines; give a whole number from 1, or remove the row"),
            );
        }
        if let Some(excess) = over(self.members.len().saturating_add(count as usize), LIMITS.machines, "machines") {
            return reading.refuse(place, "too_large", excess);
        }
        let group = terms.name(Group).filter(|_| terms.name(Machine).is_some()).or((count > 1.0).then_some(name));
        for number in 1..=count as usize {
            let index = self.add(&if count > 1.0 { format!("{name} {number}") } else { name.into() }, *place);
            for alias in group.into_iter().chain((count > 1.0).then_some(name)) {
                self.alias(alias, index);
            }
            if let Some(group) = group.map(|group| self.keys.settle(group)) {
                self.members[index].fields.entry("group").or_insert(group.into());
            }
            self.describe(index, record);
        }
        Some(())
    }

    pub fn of_resources(records: &[Record<'a>], reading: &Reading) -> Self {
        let mut roster = Self::new("operator or tool", !records.is_empty());
        for record @ Record { place, terms } in records {
            let Some(name) = RESOURCES.iter().find_map(|&role| terms.name(role)) else {
                reading.fault(place, "empty_cell", "the row names no operator or tool; add one");
                continue;
            };
            let index = roster.add(name, *place);
            terms.name(Group).into_iter().flat_map(names_in).for_each(|skill| roster.alias(skill, index));
            roster.members[index].fields.extend(terms.number(Count).map(|count| ("capacity".into(), count.into())));
            roster.describe(index, record);
        }
        roster
    }

    fn describe(&mut self, index: usize, Record { terms, .. }: &Record) {
        let member = &mut self.members[index];
        member.shifts = member.shifts.take().or(terms.name(Shift).map(String::from));
        if terms.number(Mtbf).or(terms.number(Repair)).is_some() {
            member
                .fields
                .insert("breakdowns".into(), json!({"mtbf": terms.number(Mtbf), "repair": terms.number(Repair)}));
        }
        member.fields.extend(terms.other_fields());
    }

    /// The index of the member with this id, which is added unless it is there.
    pub fn add(&mut self, id: &str, place: Place<'a>) -> usize {
        let key = self.key_of(id);
        let known =
            self.stands_for[key].iter().copied().find(|&index| self.members[index].id == self.keys.names()[key]);
        known.unwrap_or_else(|| {
            self.stands_for[key].push(self.members.len());
            self.members.push(Member { id: self.keys.names()[key].clone(), place, shifts: None, fields: Map::new() });
            self.members.len() - 1
        })
    }

    fn alias(&mut self, name: &str, index: usize) {
        let key = self.key_of(name);
        if !self.stands_for[key].contains(&index) {
            self.stands_for[key].push(index);
        }
    }

    fn key_of(&mut self, name: &str) -> usize {
        let key = self.keys.add(name);
        self.stands_for.resize_with(self.keys.names().len(), Vec::new);
        key
    }

    pub fn find(&self, name: &str) -> Option<&[usize]> {
        self.keys.find(name).map(|key| &*self.stands_for[key])
    }

    /// The members that a cell names, one by one or as groups.
    pub fn resolve(&self, cell: &str, place: Place, reading: &Reading) -> Option<Vec<usize>> {
        let names = if self.find(cell).is_some() { vec![cell] } else { alternatives(cell) };
        let members = |name: &&str| {
            self.find(name).or_else(|| {
                let (noun, hint) = (self.noun, std::fmt::from_fn(|out| out.write_str(&self.keys.hint(name))));
                reading.refuse(
                    place,
                    "unknown_key",
                    format_args!(
                        "there is no {noun} {}{hint}; correct the cell, or add it to their table",
                        quoted(name)
                    ),
                )
            })
        };
        let mut seen = std::collections::HashSet::new();
        Some(
            names
                .iter()
                .map(members)
                .collect::<Option<Vec<_>>>()?
                .concat()
                .into_iter()
                .filter(|&index| seen.insert(index))
                .collect(),
        )
    }

    /// The group that a cell names, if the instance knows all these members by it.
    pub fn group_named(&self, cell: &str) -> Option<&str> {
        let (name, members) = self.keys.get(cell).zip(self.find(cell))?;
        members
            .iter()
            .all(|&index| self.members[index].fields.get("group").is_some_and(|group| group == name))
            .then_some(name)
    }

    /// The list at `path` in a member's fields, which gets one more entry. `None` once there are too many.
    pub fn append(&mut self, index: usize, path: &[&str], entry: Value, reading: &Reading) -> Option<()> {
        self.entries += 1;
        if let Some(excess) = over(self.entries, MOST_ENTRIES, "hours and changeovers of single machines") {
            return reading.refuse(self.members[index].place, "too_large", excess);
        }
        append(&mut self.members[index].fields, path, entry);
        Some(())
    }

    pub fn says_more_than_ids(&self) -> bool {
        self.is_listed || self.members.iter().any(|member| !member.fields.is_empty())
    }
}

/// Adds to the list at `path`. Whatever else is in the way is replaced.
pub fn append(fields: &mut Map<String, Value>, path: &[&str], entry: Value) {
    match (fields.entry(path[0]).or_insert(Value::Null), &path[1..]) {
        (Value::Array(list), []) => list.push(entry),
        (own, []) => *own = json!([entry]),
        (Value::Object(inner), rest) => append(inner, rest, entry),
        (own, rest) => {
            let mut inner = Map::new();
            append(&mut inner, rest, entry);
            *own = inner.into();
        }
    }
}

/// The names in `lathe 1, lathe 2`, `M1/M2` or `Ann or Bob`.
pub fn alternatives(cell: &str) -> Vec<&str> {
    let or = cell.split(' ').find(|word| words::is("or", word)).map(|word| format!(" {word} "));
    match (names_in(cell), or) {
        (names, Some(or)) => {
            names.into_iter().flat_map(|name| name.split(&or).map(str::trim).collect::<Vec<_>>()).collect()
        }
        (names, None) if names.len() > 1 => names,
        _ => Some(cell.split('/').map(str::trim).collect::<Vec<_>>())
            .filter(|names| !names.contains(&""))
            .unwrap_or(vec![cell]),
    }
}

impl Member<'_> {
    pub fn into_json(self) -> Value {
        if self.fields.is_empty() {
            return self.id.into();
        }
        [("id".into(), self.id.into())].into_iter().chain(self.fields).collect::<Map<_, _>>().into()
    }
}
