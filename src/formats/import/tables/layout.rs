//! The one place that decides what each table lists.

use std::collections::HashMap;

use super::mapping::{Mapping, in_option};
use super::matrix::{find_changeovers, find_matrix, is_evident};
use super::role_sets::{ORDER_TERMS, TIMES};
use super::table::{Column, Table};
use crate::formats::fault::Faults;
use crate::formats::import::draft::{refusal, some_of};
use crate::formats::import::options::{Format, ImportOptions};
use crate::formats::import::sheets::{Cell, Sheet};
use crate::formats::import::words::{self, Header, Role, Role::*, counted_by};
use crate::formats::json::quoted;

const OWNERS: [Role; 2] = [Job, Part];
const LABELS: [Role; 2] = [Step, Operation];
const PLACES: [Role; 2] = [Machine, Group];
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

type Found<'a> = Option<(Layout, Table<'a>)>;

/// Gives the tables that can be read, and warns of the sheets that hold none.
pub fn recognise<'a>(
    sheets: &'a [Sheet],
    mapping: &Mapping,
    options: &ImportOptions,
    warnings: &mut Vec<String>,
) -> Result<Vec<(Layout, Table<'a>)>, Faults> {
    let sheets: Vec<_> = sheets.iter().filter(|sheet| !is_named(sheet, "help") || sheets.len() == 1).collect();
    let by_headers = |sheet| Table::find(sheet, mapping).and_then(|table| by_headers(table, options));
    let mut found: Vec<Found> = sheets.iter().copied().map(by_headers).collect();
    if options.format == Some(Format::Matrix) {
        found
            .iter_mut()
            .for_each(|table| _ = table.take_if(|(layout, _)| layout.has_routes() || *layout == Layout::Options));
    }
    choose_routes(&mut found, options)?;
    let has_routes = |found: &[Found]| found.iter().flatten().any(|(layout, _)| layout.has_routes());
    if !has_routes(&found) {
        find_matrices(&sheets, &mut found, mapping, options);
    }
    if !has_routes(&found) {
        mapping.check()?;
        return Err(no_routes(&sheets, &found));
    }
    let mut unused = Vec::new();
    for (sheet, found) in sheets.iter().zip(&mut found) {
        let is_settled =
            found.as_ref().is_some_and(|(layout, _)| layout.has_routes() || *layout == Layout::DurationRows);
        if !is_settled && let Some(table) = find_changeovers(sheet, mapping, is_named(sheet, "changeovers")) {
            *found = Some((Layout::ChangeoverMatrix, table));
        }
        // A file was given on purpose, and so was a sheet with such a name.
        let is_meant = sheet.name.is_none() || words::which("sheet", sheet.stem()).is_some();
        match found {
            None if is_meant && sheet.rows.len() > 1 => return Err(unknown_table(sheet, &sheets)),
            None => unused.push(quoted(sheet.title())),
            Some(_) => {}
        }
    }
    warnings.extend((!unused.is_empty()).then(|| format!("these sheets are not used: {}", some_of(&unused))));
    Ok(found.into_iter().flatten().collect())
}

/// Whether a word of its name says so.
fn is_named(sheet: &Sheet, kind: &str) -> bool {
    words::mentions(&format!("sheet.{kind}"), sheet.stem())
}

/// What a table's own headers suggest. The other tables may still change that.
fn by_headers<'a>(mut table: Table<'a>, options: &ImportOptions) -> Found<'a> {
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

/// Several tables may look like routings. Those that say the most are, and the others are about them.
fn choose_routes(found: &mut [Found], options: &ImportOptions) -> Result<(), Faults> {
    let has_options = found.iter().flatten().any(|(layout, _)| *layout == Layout::Options);
    let options_with_times =
        found.iter().flatten().filter(|(layout, table)| *layout == Layout::Options && table.has(&TIMES)).count();
    let rank = |(layout, table): &(Layout, Table)| {
        let has_stamps = table.has(&[Start, ActualStart]) && table.has(&[End, ActualEnd]);
        let is_past = table.has(&[Actual]) || is_named(table.sheet, "history");
        match layout {
            Layout::Routings if is_past => Some(3),
            Layout::Routings if table.has(&PLACES) && !is_named(table.sheet, "progress") => Some(0),
            Layout::Pairs | Layout::RouteText => Some(0),
            Layout::Routings if table.has(&LABELS) => Some(1),
            Layout::StepMatrix if has_options => Some(1),
            Layout::Routings => Some(2),
            Layout::Options if table.has(&OWNERS) && options_with_times > 0 => Some(2),
            Layout::Progress if has_stamps => Some(4),
            _ => None,
        }
    };
    let ranks: Vec<_> = found.iter().map(|table| table.as_ref().and_then(rank)).collect();
    let mut best = ranks.iter().flatten().min().copied();
    // Steps without machines or times are the routings even beside a table that has both, which lists their options.
    let is_bare = |(layout, table): &(Layout, Table)| {
        *layout == Layout::StepMatrix && table.all(Unknown).filter(|column| table.has_numbers(column.index)).count() < 2
    };
    let is_split = best == Some(0)
        && found.iter().flatten().any(|table| is_bare(table) && table.1.has(&[Step]) && table.1.has(&[Operation]));
    best = best.filter(|_| !is_split);
    let mut chosen = Vec::new();
    for (found, rank) in found.iter_mut().zip(ranks) {
        let Some(whole) = found else { continue };
        let is_chosen = if is_split { is_bare(whole) } else { rank.is_some() && rank == best };
        let (layout, table) = whole;
        let is_past = table.has(&[Actual]) || is_named(table.sheet, "history");
        *layout = match *layout {
            Layout::Pairs | Layout::RouteText if is_chosen => *layout,
            _ if is_chosen => Layout::Routings,
            Layout::Routings | Layout::Progress if is_past && !table.has(&[Status, Remaining]) => Layout::History,
            Layout::Routings if is_split => Layout::Options,
            Layout::Routings
                if is_named(table.sheet, "progress") || table.has(&[Status, Remaining]) && table.has(&LABELS) =>
            {
                Layout::Progress
            }
            Layout::Routings if !table.has(&LABELS) => Layout::Orders,
            other => other,
        };
        chosen.extend(
            layout.has_routes().then_some((table.has(&[Job]), table.sheet)).filter(|_| *layout != Layout::StepMatrix),
        );
    }
    let is_alone = chosen.is_empty();
    for found in found.iter_mut().filter(|found| matches!(found, Some((Layout::StepMatrix, _)))) {
        let is_matrix = found.as_mut().is_some_and(|(_, table)| is_alone && is_evident(table));
        found.take_if(|_| !is_matrix);
    }
    // Routings by part and routings by order go together. Two of one kind are likely two versions.
    let by_job = chosen.iter().filter(|(is_by_job, _)| *is_by_job).count();
    if by_job.max(chosen.len() - by_job) > 1 && options.sheet.is_none() {
        let names = some_of(&chosen.iter().map(|(_, sheet)| quoted(sheet.title())).collect::<Vec<_>>());
        let remedy = "set `sheet` to the one to read, or to all that are to be read together";
        return Err(refusal("ambiguous_file", format_args!("several sheets hold operations: {names}; {remedy}")));
    }
    Ok(())
}

fn find_matrices<'a>(sheets: &[&'a Sheet], found: &mut [Found<'a>], mapping: &Mapping, options: &ImportOptions) {
    // Such as `Machines Sequence` and `Processing Time`.
    let named = |roles: &[Role], other: Option<usize>| {
        let says_so = |name: &str| {
            let mut words = name.split([' ', '_', '-', '.']).chain([name]);
            words.any(|word| roles.contains(&Header::read(word).role))
        };
        let places = (0..sheets.len()).filter(|&place| Some(place) != other && says_so(sheets[place].stem()));
        places.filter_map(|place| Some((place, find_matrix(sheets[place], mapping)?))).find(|(place, _)| {
            found[*place].as_ref().is_none_or(|(layout, table)| *layout != Layout::Machines || !table.has(&[Group]))
        })
    };
    if let Some((machines, routes)) = named(&[Machine], None)
        && let Some((durations, times)) = named(&[Duration, RunTime], Some(machines))
    {
        (found[machines], found[durations]) =
            (Some((Layout::MachineRows, routes)), Some((Layout::DurationRows, times)));
        return;
    }
    let mut places: Vec<_> = (0..sheets.len()).collect();
    places.sort_by_key(|&place| found[place].is_some());
    for place in places {
        let Some(mut table) = find_matrix(sheets[place], mapping) else { continue };
        if is_evident(&mut table) || options.format == Some(Format::Matrix) {
            let layout = if table.has(&LABELS) { Layout::StepMatrix } else { Layout::FlowMatrix };
            return found[place] = Some((layout, table));
        }
    }
}

fn headers_of(sheet: &Sheet) -> String {
    const FIRST_ROWS: usize = 10;
    let Some(row) = sheet.rows.iter().take(FIRST_ROWS).rev().max_by_key(|row| row.filled().count()) else {
        return String::new();
    };
    let headers: Vec<_> = row.filled().map(|(_, cell)| quoted(&cell.shown())).collect();
    format!("{} has {}", sheet.place(row), some_of(&headers))
}

fn no_routes(sheets: &[&Sheet], found: &[Found]) -> Faults {
    let seen = |(sheet, found): (&&Sheet, &Found)| match found {
        Some((layout, _)) if sheets.len() > 1 => format!("{sheet} lists {}", layout.name()),
        _ => headers_of(sheet),
    };
    let seen = some_of(&sheets.iter().zip(found).map(seen).collect::<Vec<_>>());
    let remedy = "add a table of routings, or name the columns with `columns`, as in \
                  job=Lot,machine=Cell,duration=Takt, or set `format`";
    refusal("missing_column", format_args!("no header names a job or a part, and a duration: {seen}; {remedy}"))
}

fn unknown_table(sheet: &Sheet, sheets: &[&Sheet]) -> Faults {
    let others = sheets.iter().filter(|other| !std::ptr::eq(**other, sheet)).map(|other| in_option(other.title()));
    let detail = format_args!(
        "it is not clear what this table lists: {}; give its columns their roles with `columns`, or leave it out by \
         setting `sheet` to {}",
        headers_of(sheet),
        others.collect::<Vec<_>>().join(",")
    );
    refusal("missing_column", detail)
}
