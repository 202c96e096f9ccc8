//! Reads the layouts that spread a route, or a step's options, across the columns of one row.

use serde_json::Value;

use super::routings::OF_STEP;
use super::sequence::{self, Line, Rules};
use super::values::{Plant, Record, Step, Way};
use super::{doubts, orders};
use crate::formats::import::cells::{Cells, Reading};
use crate::formats::import::options::Format;
use crate::formats::import::sheets::Row;
use crate::formats::import::tables::{Column, Layout, ORDER_TERMS, TIMES, Table};
use crate::formats::import::words::{Role, counted_by};
use crate::formats::json::quoted;

/// What may stand between the steps of a route in one cell. The first that occurs counts, so a name may hold a later one.
const SEPARATORS: [&str; 9] = ["->", "→", "=>", ">", ";", "|", ",", "-", " "];

/// Opens a table that has a row for each job, with columns of these further roles.
fn open<'a>(mut table: Table<'a>, layout: Layout, roles: &[Role], reading: &'a Reading<'a>) -> Cells<'a> {
    table.rename(Role::Part, Role::Job);
    let cells = Cells::open(table, layout, &[&[Role::Job][..], &ORDER_TERMS, roles].concat(), reading);
    doubts::warn(&cells);
    if let Some(quantity) = cells.column(Role::Quantity) {
        reading.warn(format_args!(
            "{}: the times are read as those for the whole {}; for times a piece, use a table with a row for each operation",
            cells.header_place(),
            quoted(&quantity.header)
        ));
    }
    cells
}

/// Adds a row's job, unless its name has a fault. It gives the index of its route.
fn add_job<'a>(cells: &Cells<'a>, row: &Row, plant: &mut Plant<'a>) -> Option<usize> {
    let index = plant.by_job.open(&cells.name(row, cells.column(Role::Job)?.index)?, cells.place(row));
    orders::add_terms(cells, row, &ORDER_TERMS, &mut plant.by_job.list[index].record.terms);
    Some(index)
}

fn add_route<'a>(cells: &Cells<'a>, row: &Row, ways: Vec<Way>, is_one_step: bool, plant: &mut Plant<'a>) -> Option<()> {
    let (index, place) = (add_job(cells, row, plant)?, cells.place(row));
    let steps = &mut plant.by_job.list[index].steps;
    if !steps.is_empty() {
        return cells.reading.refuse(place, "duplicate_id", "an earlier row has this job too; rename or remove one");
    }
    if is_one_step {
        steps.push(Step::unlabelled(place, ways));
    } else {
        steps.extend(ways.into_iter().map(|way| Step::unlabelled(place, vec![way])));
    }
    Some(())
}

/// The cells of a row under the headers that have no role, as far as the row goes, so that one long row does not make
/// all others slow.
fn values<'c>(cells: &'c Cells, row: &'c Row) -> impl Iterator<Item = &'c Column> {
    let columns = cells.columns.iter().take_while(|column| column.index < row.cells.len());
    columns.filter(|column| column.role == Role::Unknown && !row.cell(column.index).is_blank())
}

fn on_machines(cells: &Cells, row: &Row) -> Vec<Way> {
    let way = |column: &Column| Some(Way::on(&cells.name(cells.header, column.index)?, cells.duration(row, column)));
    values(cells, row).filter_map(way).collect()
}

/// Durations on each machine: a flow shop, or with `shop` set to `parallel`, unrelated machines.
pub fn read_flow_shop<'a>(table: Table<'a>, reading: &'a Reading<'a>, plant: &mut Plant<'a>) {
    let (cells, options) = (open(table, Layout::FlowMatrix, &[Role::Unknown], reading), reading.options);
    let (labels, is_parallel) =
        (cells.column(Role::Job).map_or(0, |column| column.index), options.shop.as_deref() == Some("parallel"));
    let across = |role| cells.all(Role::Unknown).all(|column| counted_by(&column.header) == Some(role));
    let machines_go_down = cells.rows.iter().all(|row| counted_by(&row.cell(labels).shown()) == Some(Role::Machine));
    if across(Role::Job) || machines_go_down && !across(Role::Machine) {
        read_turned(&cells, labels, is_parallel, plant);
    } else {
        cells.rows.iter().for_each(|row| _ = add_route(&cells, row, on_machines(&cells, row), is_parallel, plant));
    }
    plant.shop = Some("flow_shop");
    if options.shop.is_none() && options.format != Some(Format::Matrix) {
        reading.warn("this is read as a flow shop's matrix of durations; if it is not, set `shop` or `columns`");
    }
}

/// The jobs go across, and the machines down.
fn read_turned<'a>(cells: &Cells<'a>, labels: usize, is_parallel: bool, plant: &mut Plant<'a>) {
    for row in &cells.rows {
        let Some(machine) = cells.name(row, labels) else { continue };
        if plant.by_job.list.is_empty() {
            let jobs = cells.all(Role::Unknown).filter_map(|column| cells.name(cells.header, column.index));
            jobs.for_each(|job| _ = plant.by_job.open(&job, cells.header_place()));
        }
        for column in values(cells, row) {
            let Some(index) = plant.by_job.keys.find(&column.header) else { continue };
            let (steps, way) = (&mut plant.by_job.list[index].steps, Way::on(&machine, cells.duration(row, column)));
            match steps.first_mut().filter(|_| is_parallel) {
                Some(step) => step.ways.push(way),
                None => steps.push(Step::unlabelled(cells.place(row), vec![way])),
            }
        }
    }
}

/// A row for each step, with its duration on each machine that can do it.
pub fn read_steps<'a>(table: Table<'a>, reading: &'a Reading<'a>, plant: &mut Plant<'a>) {
    let cells = open(table, Layout::StepMatrix, &[&OF_STEP[..], &[Role::Unknown]].concat(), reading);
    let mut routes = Vec::<Vec<Line>>::new();
    for row in &cells.rows {
        let is_carried = !routes.is_empty() && cells.filled(row, Role::Job).is_none();
        let Some(index) = (if is_carried { Some(routes.len() - 1) } else { add_job(&cells, row, plant) }) else {
            continue;
        };
        routes.resize_with(routes.len().max(index + 1), Vec::new);
        let (record, ways) =
            (Record { place: cells.place(row), terms: cells.terms(row, &OF_STEP) }, on_machines(&cells, row));
        if ways.is_empty() {
            reading.fault(record.place, "empty_cell", "the row has no duration on any machine; fill one in");
        }
        routes[index].extend(ways.into_iter().map(|way| Line { record: record.clone(), way, scenario: 0 }));
    }
    let rules = Rules::of(&cells, &routes, &[]);
    for (route, lines) in plant.by_job.list.iter_mut().zip(routes) {
        route.steps = sequence::steps_of(lines, &rules, reading);
    }
}

/// `M1, T1, M2, T2`
pub fn read_pairs<'a>(mut table: Table<'a>, reading: &'a Reading<'a>, plant: &mut Plant<'a>) {
    let pairs = table.pairs();
    let paired: std::collections::HashSet<_> = pairs.iter().flatten().collect();
    for column in &mut table.columns {
        column.role = if paired.contains(&column.index) { Role::Scenario } else { column.role };
    }
    let cells = open(table, Layout::Pairs, &[Role::Scenario], reading);
    let by_index: std::collections::HashMap<_, _> =
        cells.all(Role::Scenario).map(|column| (column.index, column)).collect();
    for row in &cells.rows {
        let within = pairs.iter().take_while(|pair| pair[0].min(pair[1]) < row.cells.len());
        let filled = within.filter(|pair| pair.iter().any(|&index| !row.cell(index).is_blank()));
        let way = |&[machine, time]: &[usize; 2]| {
            Some(Way::on(&cells.name(row, machine)?, cells.duration(row, by_index[&time])))
        };
        add_route(&cells, row, filled.filter_map(way).collect(), false, plant);
    }
}

/// `M1-M2-M3` beside `3-2-2`, or `M1 (3)` in one cell or in several.
pub fn read_route_texts<'a>(mut table: Table<'a>, reading: &'a Reading<'a>, plant: &mut Plant<'a>) {
    let times = table.first_of(&TIMES).filter(|column| column.role != Role::Scenario).cloned();
    table.rename(Role::Machine, Role::Route);
    let visits: Vec<_> = table
        .columns
        .iter()
        .filter(|column| times.is_none() && table.has_visits(column))
        .map(|column| column.index)
        .collect();
    table
        .columns
        .iter_mut()
        .filter(|column| visits.binary_search(&column.index).is_ok())
        .for_each(|column| column.role = Role::Scenario);
    let cells = open(
        table,
        Layout::RouteText,
        &[Role::Route, Role::Scenario, times.as_ref().map_or(Role::Route, |column| column.role)],
        reading,
    );
    for row in &cells.rows {
        let ways = match times.as_ref().zip(cells.column(Role::Route)) {
            Some((times, route)) => listed(&cells, row, route, times),
            None => {
                let columns = cells.all(Role::Scenario).take_while(|column| column.index < row.cells.len());
                let visits = columns
                    .filter(|column| !row.cell(column.index).is_blank())
                    .map(|column| visits_in(&cells, row, column));
                visits.collect::<Option<Vec<_>>>().map(|visits| visits.concat())
            }
        };
        ways.and_then(|ways| add_route(&cells, row, ways, false, plant));
    }
}

fn listed(cells: &Cells, row: &Row, route: &Column, times: &Column) -> Option<Vec<Way>> {
    let (machines, durations) = (cells.name(row, route.index)?, cells.name(row, times.index)?);
    let splits = |text| {
        let split = move |separator: &'static str| {
            str::split(text, separator).map(str::trim).filter(|part| !part.is_empty()).collect()
        };
        SEPARATORS.into_iter().filter(move |separator| text.contains(separator)).map(split).chain([vec![text]])
    };
    // A route of one step has nothing to split, though its machine's name may have a dash.
    let fitting = |machines: Vec<_>| {
        splits(&durations).find(|times: &Vec<&str>| times.len() == machines.len()).map(|times| (machines, times))
    };
    let Some((machines, durations)) = splits(&machines)
        .find_map(fitting)
        .filter(|(machines, _)| machines.len() > 1 || !durations.contains(['-', ';', '>']))
    else {
        return cells.refuse(
            row,
            times.index,
            "conflicting_cells",
            "the route and its times have different lengths; give one time for each machine",
        );
    };
    machines
        .into_iter()
        .zip(durations)
        .map(|(machine, time)| Some(Way::on(machine, Some(cells.time_in(row, times, time)?.into()))))
        .collect()
}

fn visits_in(cells: &Cells, row: &Row, column: &Column) -> Option<Vec<Way>> {
    let text = cells.name(row, column.index)?;
    let visit = |visit: &str| {
        let parts = visit.strip_suffix([')', ']']).and_then(|open| open.rsplit_once(['(', '[']));
        let (machine, time) =
            parts.or_else(|| cells.refuse_value(row, column.index, "a route such as M1 (3) -> M2 (5)"))?;
        let machine = machine.trim_start_matches(|sign: char| "->→=;|, ".contains(sign)).trim();
        Some(Way::on(machine, Some(Value::from(cells.time_in(row, column, time.trim())?))))
    };
    text.split_inclusive([')', ']']).map(visit).collect()
}

/// One sheet has each job's machines in route order, and the other their durations in the same places.
pub fn read_two_sheets<'a>(
    machines: Table<'a>,
    durations: Option<Table<'a>>,
    reading: &'a Reading<'a>,
    plant: &mut Plant<'a>,
) {
    let Some(durations) = durations else { return };
    let (names, times) = (
        open(machines, Layout::MachineRows, &[Role::Unknown], reading),
        open(durations, Layout::DurationRows, &[Role::Unknown], reading),
    );
    let size = |cells: &Cells| [cells.rows.len(), cells.all(Role::Unknown).count()];
    if size(&names) != size(&times) {
        let ([rows, columns], [other_rows, other_columns]) = (size(&names), size(&times));
        let detail = format_args!(
            "it has {rows} × {columns} cells, but {} has {other_rows} × {other_columns}; make them agree",
            times.sheet
        );
        return reading.fault(names.sheet, "conflicting_cells", detail);
    }
    plant.has_optional_orders = true;
    let labels = [&names, &times].map(|cells| cells.column(Role::Job).map_or(0, |column| column.index));
    for (machine_row, time_row) in names.rows.iter().zip(&times.rows) {
        if times.name(time_row, labels[1]) != names.name(machine_row, labels[0]) {
            let detail = "the sheet of machines has another job in this place; put both in one order";
            times.refuse::<()>(time_row, labels[1], "conflicting_cells", detail);
        }
        let pairs = names
            .all(Role::Unknown)
            .zip(times.all(Role::Unknown))
            .take(machine_row.cells.len().max(time_row.cells.len()));
        let steps = pairs.filter(|(machine, time)| {
            !(machine_row.cell(machine.index).is_blank() && time_row.cell(time.index).is_blank())
        });
        let way = |(machine, time): (&Column, &Column)| {
            Some(Way::on(&names.name(machine_row, machine.index)?, times.duration(time_row, time)))
        };
        add_route(&names, machine_row, steps.filter_map(way).collect(), false, plant);
        add_job(&times, time_row, plant);
    }
}
