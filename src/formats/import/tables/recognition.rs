//! Decides what each table lists, in view of all the others.

use super::layout::{Found, Layout, by_headers, is_named};
use super::mapping::{Mapping, in_option};
use super::matrix::{find_changeovers, find_matrix, is_evident};
use super::role_sets::{LABELS, OWNERS, PLACES, TIMES};
use super::table::Table;
use crate::formats::fault::Faults;
use crate::formats::import::draft::{refusal, some_of};
use crate::formats::import::options::{Format, ImportOptions};
use crate::formats::import::sheets::Sheet;
use crate::formats::import::words::{self, Header, Role, Role::*};
use crate::formats::json::quoted;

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

fn is_past(table: &Table) -> bool {
    table.has(&[Actual]) || is_named(table.sheet, "history")
}

/// Several tables may look like routings. Those that say the most are, and the others are about them.
fn choose_routes(found: &mut [Found], options: &ImportOptions) -> Result<(), Faults> {
    let has_options = found.iter().flatten().any(|(layout, _)| *layout == Layout::Options);
    let has_timed_options =
        found.iter().flatten().any(|(layout, table)| *layout == Layout::Options && table.has(&TIMES));
    let rank = |(layout, table): &(Layout, Table)| match layout {
        Layout::Routings if is_past(table) => Some(3),
        Layout::Routings if table.has(&PLACES) && !is_named(table.sheet, "progress") => Some(0),
        Layout::Pairs | Layout::RouteText => Some(0),
        Layout::Routings if table.has(&LABELS) => Some(1),
        Layout::StepMatrix if has_options => Some(1),
        Layout::Routings => Some(2),
        Layout::Options if table.has(&OWNERS) && has_timed_options => Some(2),
        Layout::Progress if table.has_stamps() => Some(4),
        _ => None,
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
        *layout = match *layout {
            Layout::Pairs | Layout::RouteText if is_chosen => *layout,
            _ if is_chosen => Layout::Routings,
            Layout::Routings | Layout::Progress if is_past(table) && !table.has(&[Status, Remaining]) => {
                Layout::History
            }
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
