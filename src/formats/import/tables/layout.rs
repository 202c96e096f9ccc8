//! The layouts that a table can have, and which one its own headers suggest.

use std::collections::HashMap;

use super::role_sets::{LABELS, ORDER_TERMS, OWNERS, PLACES, TIMES};
use super::table::{Column, Table};
use crate::formats::import::options::ImportOptions;
use crate::formats::import::sheets::{Cell, Sheet};
use crate::formats::import::words::{self, Header, Role, Role::*, counted_by};

const BOOKED: [Role; 7] = [Status, Start, End, ActualStart, ActualEnd, Remaining, PiecesDone];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// A row for each step of an order or a part.
    Routings,
    /// Such steps with a column of durations for each machine.
    StepMatrix,
    /// A row for each job, with a column for each step's machine and one for its duration.
    Pairs,
    /// A row for each job, with its route as text.
    RouteText,
    /// Jobs against machines.
    FlowMatrix,
    /// Two sheets of one shape: each job's machines in route order, and their durations.
    MachineRows,
    DurationRows,
    /// The machines that each step may take.
    Options,
    Orders,
    Parts,
    Machines,
    Resources,
    Shifts,
    /// Holidays, downtime and extra hours.
    Windows,
    Changeovers,
    ChangeoverMatrix,
    Progress,
    History,
    Settings,
}

impl Layout {
    pub fn name(self) -> &'static str {
        match self {
            Self::Routings | Self::StepMatrix | Self::Pairs | Self::RouteText | Self::MachineRows => "routings",
            Self::FlowMatrix | Self::DurationRows => "durations",
            Self::Options => "machine options",
            Self::Orders => "orders",
            Self::Parts => "parts",
            Self::Machines => "machines",
            Self::Resources => "operators and tools",
            Self::Shifts => "shifts",
            Self::Windows => "closed or extra hours",
            Self::Changeovers | Self::ChangeoverMatrix => "changeovers",
            Self::Progress => "progress",
            Self::History => "history",
            Self::Settings => "settings",
        }
    }

    pub fn has_routes(self) -> bool {
        use Layout::*;
        [Routings, StepMatrix, Pairs, RouteText, FlowMatrix, MachineRows].contains(&self)
    }
}

pub type Found<'a> = Option<(Layout, Table<'a>)>;

/// Whether a word of its name says so.
pub fn is_named(sheet: &Sheet, kind: &str) -> bool {
    words::mentions(&format!("sheet.{kind}"), sheet.stem())
}

/// What a table's own headers suggest. The other tables may still change that.
pub fn by_headers<'a>(mut table: Table<'a>, options: &ImportOptions) -> Found<'a> {
    clarify(&mut table, options);
    let has = |roles: &[Role]| table.has(roles);
    let (owner, label, place, time) = (has(&OWNERS), has(&LABELS), has(&PLACES), has(&TIMES));
    let (begins, ends) = (table.first_of(&[Start, From]), table.first_of(&[End, To]));
    let first_begin = begins.and_then(|column| table.sample(column.index).next());
    let begins_at_clock = first_begin.is_some_and(is_clock);
    let begins_with_name = first_begin.is_none_or(|cell| !is_clock(cell) && !is_date(cell));
    let layout = if has(&[Setting]) && has(&[Value]) {
        Layout::Settings
    } else if owner && !label && !table.pairs().is_empty() {
        Layout::Pairs
    } else if owner && !label && !has(&[Start, End]) && has_route_text(&table) {
        Layout::RouteText
    } else if has(&[From]) && has(&[To]) && (time || has(&[Setup])) && begins_with_name && !has(&[Days, Job]) {
        Layout::Changeovers
    } else if owner && time {
        Layout::Routings
    } else if has(&[Job]) && (label || place) && has(&BOOKED) {
        Layout::Progress
    } else if label && place && !has(&BOOKED) {
        Layout::Options
    } else if owner && label {
        Layout::StepMatrix
    } else if !owner && begins.is_some() && ends.is_some() {
        let repeats = has(&[Days]) || begins_at_clock || has(&[Shift]) && begins_with_name;
        if repeats && !has(&[Date]) { Layout::Shifts } else { Layout::Windows }
    } else if !owner && !time && has(&[Date]) && (has(&[Reason]) || is_named(table.sheet, "closed")) {
        Layout::Windows
    } else if lists_orders(&table) {
        Layout::Orders
    } else if has(&[Part]) && has(&[Family, Json]) {
        Layout::Parts
    } else if !owner && has(&[Operator, Setter, Tool]) && !has(&[Machine]) {
        Layout::Resources
    } else if !owner && place && lists_machines(&table) {
        Layout::Machines
    } else {
        return None;
    };
    Some((layout, table))
}

/// Settles the headers whose meaning follows from the sheet's name, or from the other columns.
fn clarify(table: &mut Table, options: &ImportOptions) {
    if options.machines.is_some() {
        PLACES.into_iter().for_each(|role| table.distrust(role));
    }
    if is_named(table.sheet, "resources") && !table.has(&[Job, Part, Operator, Setter, Tool]) {
        table.rename(Machine, Operator);
    }
    let keys = [
        ("orders", &[Job][..]),
        ("machines", &[Machine]),
        ("groups", &PLACES[..]),
        ("resources", &[Operator, Setter, Tool]),
    ];
    for (kind, roles) in keys {
        let key = table.first_of(&[Id, Name]).map(|column| column.index);
        if is_named(table.sheet, kind) && !table.has(roles) && !table.has(&LABELS) {
            table
                .columns
                .iter_mut()
                .filter(|column| Some(column.index) == key)
                .for_each(|column| column.role = roles[0]);
        }
    }
    if table.has(&[Setup]) && table.has(&OWNERS) && !table.has(&TIMES) {
        table.rename(Run, RunTime);
    }
    let is_hours = |column: &&mut Column| column.role == StdDev && Header::unit_in(&column.header).is_some();
    if !table.has(&TIMES) {
        for column in table.columns.iter_mut().filter(is_hours) {
            (column.role, column.unit) = (Duration, Header::unit_in(&column.header));
        }
    }
    if counts_steps_of_parts(table) {
        table.rename(Job, Step);
        table.rename(Part, Job);
    }
}

/// Whether "Order" is a place in each part's route: it counts 1, 2, 3 or 10, 20, 30 anew for each part.
fn counts_steps_of_parts(table: &Table) -> bool {
    let Some((order, part)) = table.column(Job).zip(table.column(Part)) else { return false };
    if order.is_mapped || table.has(&LABELS) || !table.has(&TIMES) || !table.has(&PLACES) {
        return false;
    }
    let mut routes = HashMap::<_, Vec<u32>>::new();
    for row in &table.rows {
        let Ok(position) = row.cell(order.index).shown().parse() else { return false };
        routes.entry(row.cell(part.index).shown()).or_default().push(position);
    }
    routes.values_mut().for_each(|route| route.sort_unstable());
    let counts = |first: u32, step: u32| {
        routes.values().all(|route| route.iter().zip(0..).all(|(&own, place)| own == first + step * place))
    };
    routes.values().any(|route| route.len() > 1) && (counts(1, 1) || counts(0, 1) || counts(10, 10))
}

/// A bill of materials has parts and quantities too, so orders without numbers need a due date or a telling name.
fn lists_orders(table: &Table) -> bool {
    let is_named_so = is_named(table.sheet, "orders");
    table.has(&[Job]) && (table.has(&ORDER_TERMS) || table.has(&[After]) || is_named_so)
        || table.has(&[Part]) && (table.has(&[Due]) || table.has(&[Quantity]) && is_named_so)
}

/// A report by machine lists them too, but says nothing that a plan needs.
fn lists_machines(table: &Table) -> bool {
    table.columns.len() == 1
        || table.has(&[Count, Shift, Mtbf])
        || table.has(&[Machine]) && table.has(&[Group])
        || is_named(table.sheet, "machines")
        || is_named(table.sheet, "groups")
}

fn is_clock(cell: &Cell) -> bool {
    matches!(cell, Cell::Seconds(_)) || cell.shown().find(':').is_some_and(|colon| colon <= 2)
}

fn is_date(cell: &Cell) -> bool {
    let text = cell.shown();
    text.starts_with(|sign: char| sign.is_ascii_digit()) && text.split(['-', '/', '.']).count() > 2 && text.len() > 5
}

/// Such as `M1-M2-M3` beside `3-2-2`, or `M1 (3)`.
fn has_route_text(table: &Table) -> bool {
    let has_lists = |role| {
        let is_list = |cell: &Cell| cell.shown().split([',', ';', '-', '>', '|', '→']).count() > 2;
        table.column(role).is_some_and(|column| table.sample(column.index).any(is_list))
    };
    match table.first_of(&TIMES) {
        Some(times) => table.has(&[Route]) && !table.has(&PLACES) || has_lists(Machine) && has_lists(times.role),
        None => table.columns.iter().any(|column| table.has_visits(column)),
    }
}

impl Table<'_> {
    /// Whether its rows have both a start and an end.
    pub fn has_stamps(&self) -> bool {
        self.has(&[Start, ActualStart]) && self.has(&[End, ActualEnd])
    }

    /// Whether a column's cells are machines with their durations, such as `M1 (3)`.
    pub fn has_visits(&self, column: &Column) -> bool {
        let is_visit = |cell: &Cell| {
            let text = cell.shown();
            let inner = text.strip_suffix([')', ']']).and_then(|open| open.rsplit_once(['(', '[']));
            inner.is_some_and(|(machine, time)| {
                !machine.is_empty() && time.starts_with(|sign: char| sign.is_ascii_digit())
            })
        };
        [Route, Unknown, Machine].contains(&column.role) && self.sample(column.index).next().is_some_and(is_visit)
    }

    /// The columns of each step's machine and duration, as in `M1, T1, M2, T2`. Empty for any other table.
    pub fn pairs(&self) -> Vec<[usize; 2]> {
        let numbered = |roles: &[Role]| {
            let has_role = |column: &&Column| roles.contains(&counted_by(&column.header).unwrap_or(column.role));
            self.columns.iter().filter(has_role).map(|column| column.index).collect::<Vec<_>>()
        };
        let (machines, times) = (numbered(&[Machine]), numbered(&[Duration, RunTime]));
        let are_pairs = machines.len() > 1 && machines.len() == times.len();
        machines.into_iter().zip(times).map(Into::into).filter(|_| are_pairs).collect()
    }
}
