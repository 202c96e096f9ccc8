//! Reads the times to change over between families, from a list or a matrix, and gives them to their machines.

use std::collections::HashMap;

use serde_json::json;

use super::equipment::Roster;
use super::values::{Plant, Record};
use crate::formats::import::cells::{Cells, Reading, Term};
use crate::formats::import::keys::Keys;
use crate::formats::import::tables::{Layout, Table};
use crate::formats::import::words::{self, Role};
use crate::formats::json::quoted;

const ROLES: [Role; 5] = [Role::Machine, Role::Group, Role::From, Role::To, Role::Duration];

pub fn read_list<'a>(mut table: Table<'a>, reading: &'a Reading<'a>, plant: &mut Plant<'a>) {
    table.rename(Role::Setup, Role::Duration);
    plant.changeovers.extend(Record::all(&Cells::open(table, Layout::Changeovers, &ROLES, reading), &ROLES));
}

/// Each row is the family before, and each column the family after.
pub fn read_matrix<'a>(table: Table<'a>, reading: &'a Reading<'a>, plant: &mut Plant<'a>) {
    let cells =
        Cells::open(table, Layout::ChangeoverMatrix, &[Role::Machine, Role::Group, Role::From, Role::Unknown], reading);
    let Some(corner) = cells.column(Role::From) else { return };
    for row in &cells.rows {
        let mut terms = cells.terms(row, &ROLES[..2]);
        cells.name(row, corner.index).into_iter().for_each(|from| terms.set(Role::From, Term::Name(from.into())));
        let titles = cells.titles.iter().flat_map(|row| row.filled()).map(|(_, cell)| cell.shown().into_owned());
        let caption = [cells.sheet.stem().to_owned(), corner.header.clone()].into_iter().chain(titles.take(3));
        terms.set(Role::Note, Term::Name(caption.collect::<Vec<_>>().join(" ").chars().take(200).collect()));
        for column in cells.all(Role::Unknown).take(row.cells.len()).filter(|column| !row.cell(column.index).is_blank())
        {
            let mut terms = terms.clone();
            terms.set(Role::To, Term::Name(column.header.clone()));
            cells.time(row, column).into_iter().for_each(|time| terms.set(Role::Duration, Term::Number(time)));
            plant.changeovers.push(Record { place: cells.place(row), terms });
        }
    }
}

/// Whether the changeovers are between any of these.
pub fn name_any(changeovers: &[Record], names: &Keys) -> bool {
    changeovers
        .iter()
        .flat_map(|record| [Role::From, Role::To].map(|role| record.terms.name(role)))
        .flatten()
        .any(|name| names.find(name).is_some())
}

fn is_any(name: &str) -> bool {
    name == "*" || words::is("everything", name)
}

/// A row for one machine wins over one for its group, and that over one for all.
pub fn write(changeovers: &[Record], families: &Keys, machines: &mut Roster, reading: &Reading) -> Option<()> {
    let mut named = changeovers
        .iter()
        .filter_map(|record| Some((record.place, record.terms.name(Role::From)?)))
        .filter(|(_, name)| !is_any(name));
    if let Some((place, name)) = named.next().filter(|_| !name_any(changeovers, families)) {
        let detail = format_args!(
            "no order has the family {}{}, nor any other of this table; give the orders their families, or leave the table out",
            quoted(name),
            families.hint(name)
        );
        return reading.refuse(place, "unknown_key", detail);
    }
    let (mut rows, mut by_caption) = (Vec::new(), HashMap::new());
    for Record { place, terms } in changeovers {
        let captioned = terms
            .name(Role::Note)
            .and_then(|caption| *by_caption.entry(caption).or_insert_with(|| machine_in(caption, machines)));
        let owner = terms
            .name(Role::Machine)
            .or(terms.name(Role::Group))
            .or(captioned)
            .filter(|name| machines.find(name).is_some() || !is_any(name));
        let Some(((from, to), time)) =
            terms.name(Role::From).zip(terms.name(Role::To)).zip(terms.number(Role::Duration))
        else {
            return reading.refuse(
                place,
                "empty_cell",
                "a changeover needs both families and a duration; fill them in",
            );
        };
        let pair = match [from, to].map(|name| families.get(name).or(Some(name).filter(|name| !is_any(name)))) {
            [Some(from), Some(to)] => Some([from, to]),
            [None, None] => None,
            _ => {
                return reading.refuse(
                    place,
                    "bad_cell",
                    "only both families together may be *, for all other pairs; name the families",
                );
            }
        };
        rows.push((*place, owner.map(String::from), pair, time));
    }
    let mut given = HashMap::new();
    let reach =
        |owner: &Option<String>| owner.as_ref().map_or(usize::MAX, |name| machines.find(name).map_or(1, <[_]>::len));
    let mut rows: Vec<_> = rows.into_iter().map(|row| (reach(&row.1), row)).collect();
    rows.sort_by_key(|row| row.0);
    for (reach, (place, owner, pair, time)) in rows {
        let members = owner
            .map_or(Some((0..machines.members.len()).collect()), |name| machines.resolve(&name, place, reading))?;
        for index in members {
            match (given.get(&(index, pair)), pair) {
                (Some(&(earlier, other)), _) if earlier == reach && other != time => {
                    let machine = quoted(&machines.members[index].id);
                    let detail = format_args!(
                        "another row gives this changeover on {machine} as {other}; make them agree, or add a column of machines"
                    );
                    return reading.refuse(place, "conflicting_cells", detail);
                }
                (Some(_), _) => continue,
                (None, Some([from, to])) => machines.append(
                    index,
                    &["setups", "times"],
                    json!({"from": from, "to": to, "duration": time}),
                    reading,
                )?,
                (None, None) => {
                    let setups = machines.members[index].fields.entry("setups").or_insert(json!({}));
                    setups.as_object_mut()?.insert("default".into(), time.into());
                }
            }
            given.insert((index, pair), (reach, time));
        }
    }
    warn_of_unlisted(changeovers, families, reading);
    Some(())
}

/// The longest name of a machine or a group that a matrix has in its sheet's name, its title or its corner.
fn machine_in<'r>(caption: &str, machines: &'r Roster) -> Option<&'r str> {
    let spaced = |text: &str| format!(" {} ", words::tokens(text).join(" "));
    let caption = spaced(caption);
    machines
        .keys
        .names()
        .iter()
        .filter(|name| caption.contains(&spaced(name)))
        .max_by_key(|name| name.len())
        .map(|name| &**name)
}

/// A family that only the orders have is often a slip of the pen.
fn warn_of_unlisted(changeovers: &[Record], families: &Keys, reading: &Reading) {
    let listed: Keys = changeovers
        .iter()
        .flat_map(|record| [Role::From, Role::To].map(|role| record.terms.name(role)))
        .flatten()
        .collect();
    let has_default = listed.names().iter().any(|name| is_any(name));
    if let Some(family) =
        families.names().iter().find(|family| !changeovers.is_empty() && !has_default && listed.find(family).is_none())
    {
        reading.warn(format_args!(
            "the changeovers have no family {}{}, so it needs none",
            quoted(family),
            listed.hint(family)
        ));
    }
}
