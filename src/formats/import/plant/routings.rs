//! Reads a table with a row for each step of an order or a part, and one with the machines that steps may take.

use std::collections::HashMap;

use super::durations::{self, UNCERTAINTY};
use super::sequence::{self, Line, Rules};
use super::values::{Plant, Record, Routes, Step, Way};
use super::{doubts, orders, progress};
use crate::formats::import::cells::{Cells, Reading, Term};
use crate::formats::import::keys::Keys;
use crate::formats::import::sheets::Row;
use crate::formats::import::tables::{Layout, ORDER_TERMS, TIMES, Table};
use crate::formats::import::words::{self, Role, Role::*, counted_by};
use crate::formats::json::quoted;
use crate::formats::limits::{LIMITS, over};

pub const OF_STEP: [Role; 14] = [
    Role::Step,
    Operation,
    StepKey,
    Name,
    StepFamily,
    StepRelease,
    Lag,
    LagAfter,
    Transfer,
    Pause,
    Outside,
    Delivery,
    After,
    Json,
];
const OF_WAY: [Role; 7] = [Machine, Group, Setup, Cost, Operator, Setter, Tool];
const OF_WORK: [Role; 3] = [Duration, PerPiece, BaseQuantity];

/// What the other tables mean for a table of steps.
#[derive(Clone, Copy)]
pub struct Context {
    has_orders: bool,
    /// Whether some order is for more than one piece.
    has_quantities: bool,
    /// Whether another table names the steps' machines, and whether it has their times.
    has_options: bool,
    has_times_elsewhere: bool,
    has_settings: bool,
}

impl Context {
    pub fn of(tables: &[(Layout, Table)]) -> Self {
        let of = |wanted| tables.iter().filter(move |table| table.0 == wanted).map(|table| &table.1);
        let has_lots = |table: &Table| {
            table.column(Quantity).is_some_and(|column| table.sample(column.index).any(|cell| cell.shown() != "1"))
        };
        Self {
            has_orders: of(Layout::Orders).any(|table| table.has(&[Part])),
            has_quantities: of(Layout::Orders).chain(of(Layout::Routings)).any(has_lots),
            has_options: of(Layout::Options).next().is_some(),
            has_times_elsewhere: of(Layout::Options).any(|table| table.has(&TIMES)),
            has_settings: of(Layout::Settings).next().is_some(),
        }
    }
}

pub fn read<'a>(mut table: Table<'a>, context: Context, reading: &'a Reading<'a>, plant: &mut Plant<'a>) {
    if table.has(&[Job]) {
        table.distrust(Part);
    } else if !context.has_orders && !context.has_settings {
        table.rename(Part, Job);
    }
    let is_by_job = table.has(&[Job]);
    let is_job_list = !table.has(&[Machine, Group, Operator]) && !context.has_options && !context.has_settings;
    if is_job_list {
        (plant.shop, plant.machine_count) = (Some("parallel"), machine_count(&table, reading));
    }
    let has_stamps = !table.has(&TIMES) && !context.has_times_elsewhere;
    if has_stamps {
        table.rename(ActualStart, Start);
        table.rename(ActualEnd, End);
    }
    durations::settle_roles(&mut table, context.has_quantities, reading);
    let of_owner: Vec<_> =
        ORDER_TERMS.into_iter().filter(|&role| role != Json && (is_by_job || role == Family)).collect();
    let of_row: &[Role] = if has_stamps {
        &[Start, End]
    } else if is_by_job {
        &progress::OF_STEP
    } else {
        &[]
    };
    let keys = [if is_by_job { Job } else { Part }, ScenarioId, Probability];
    let roles = [&keys[..], &of_owner, of_row, &OF_STEP, &OF_WAY, &OF_WORK, &UNCERTAINTY].concat();
    let cells = Cells::open(table, Layout::Routings, &roles, reading);
    doubts::warn(&cells);
    let mut reader = RowReader { cells: &cells, scenarios: Keys::default(), probabilities: HashMap::new(), has_stamps };
    if reader.may_read(is_job_list && plant.machine_count.is_none()) {
        let routes = if is_by_job { &mut plant.by_job } else { &mut plant.by_part };
        let first = routes.list.len();
        let lines = reader.read_all(keys[0], &of_owner, routes, is_job_list, context);
        let rules = Rules::of(&cells, &lines, reader.scenarios.names());
        for (route, lines) in routes.list.iter_mut().zip(lines).filter(|(_, lines)| !lines.is_empty()) {
            let booked = lines.iter().filter(|_| !has_stamps && cells.has(&progress::OF_STEP));
            plant.progress.extend(booked.map(|line| progress::of_line(&route.id, line)));
            route.steps.extend(sequence::steps_of(lines, &rules, reading));
        }
        routes.list[first..].iter_mut().for_each(orders::settle_family);
        plant.scenarios.extend(reader.scenarios_read().into_iter().skip(plant.scenarios.len()));
    }
}

struct RowReader<'c, 'a> {
    cells: &'c Cells<'a>,
    scenarios: Keys,
    probabilities: HashMap<usize, f64>,
    /// Whether each row's duration is the time from its start to its end.
    has_stamps: bool,
}

impl<'a> RowReader<'_, 'a> {
    fn may_read(&self, lacks_machines: bool) -> bool {
        let cells = self.cells;
        let place = cells.header_place();
        // Each row is read in every scenario, however few cells it has.
        let pairs = cells.rows.len() * cells.all(Scenario).count();
        if let Some(excess) = over(pairs, LIMITS.scenario_cells, "pairs of row and scenario") {
            cells.reading.fault(place, "too_large", excess);
        } else if cells.rows.is_empty() {
            cells.reading.fault(place, "empty_list", "this is a header with no rows below it; add some");
        } else {
            return !lacks_machines;
        }
        false
    }

    /// Gives the lines of each route.
    fn read_all(
        &mut self,
        key: Role,
        of_owner: &[Role],
        routes: &mut Routes<'a>,
        is_job_list: bool,
        context: Context,
    ) -> Vec<Vec<Line<'a>>> {
        let (cells, mut lines, mut current) = (self.cells, Vec::<Vec<Line>>::new(), None);
        let (column, mut is_carried) = (cells.column(key).map_or(0, |column| column.index), false);
        let of_order: Vec<_> = of_owner.iter().copied().filter(|&role| role != Family).collect();
        let of_line = [&OF_STEP[..], &[Family, Start], &progress::OF_STEP].concat();
        for row in &cells.rows {
            let place = cells.place(row);
            if !row.cell(column).is_empty() || is_job_list || current.is_none() {
                current = cells.name(row, column).map(|id| routes.open(&id, place));
            } else if !std::mem::replace(&mut is_carried, true) {
                let key = key.name();
                cells.reading.warn(format_args!("{place} and any like it name no {key}, and go to the {key} above"));
            }
            let Some(index) = current else { continue };
            orders::add_terms(cells, row, &of_order, &mut routes.list[index].record.terms);
            lines.resize_with(lines.len().max(index + 1), Vec::new);
            let record = Record { place, terms: cells.terms(row, &of_line) };
            if let Some((way, scenario)) = self.read_way(row, &record, context).zip(self.read_scenario(row)) {
                lines[index].push(Line { record, way, scenario });
            }
        }
        lines
    }

    fn read_way(&self, row: &Row, record: &Record, context: Context) -> Option<Way> {
        let cells = self.cells;
        for column in [Role::Step, Operation].iter().filter_map(|&role| cells.column(role)).take(1) {
            cells.name(row, column.index)?;
        }
        let mut way = Way { terms: cells.terms(row, &OF_WAY), ..Way::default() };
        let says_more = record.terms.get(Json).is_some();
        let may_lack_machine =
            says_more || context.has_options || context.has_settings || way.terms.name(Operator).is_some();
        if let Some(column) = cells.first_of(&[Machine, Group])
            && way.machine().is_none()
            && !(may_lack_machine || record.terms.flag(Outside) || record.terms.flag(Delivery))
        {
            return cells.refuse_value(row, column.index, "a name");
        }
        if self.has_stamps {
            way.duration = Some(durations::between_stamps(cells, row)?.into());
        } else {
            durations::read(cells, row, &mut way, says_more || context.has_times_elsewhere)?;
        }
        Some(way)
    }

    fn read_scenario(&mut self, row: &Row) -> Option<usize> {
        let Some(column) = self.cells.column(ScenarioId) else { return Some(0) };
        let scenario = self.scenarios.add(&self.cells.name(row, column.index)?);
        if let Some(probability) = self.cells.terms(row, &[Probability]).number(Probability)
            && self.probabilities.insert(scenario, probability).is_some_and(|earlier| earlier != probability)
        {
            return self.cells.refuse(
                row,
                column.index,
                "conflicting_cells",
                "an earlier row gives this scenario another probability; make them agree",
            );
        }
        Some(scenario)
    }

    fn scenarios_read(&self) -> Vec<(String, Option<f64>)> {
        let by_row = self.scenarios.names().iter().enumerate().filter(|_| self.scenarios.names().len() > 1);
        let by_row = by_row.map(|(index, id)| (id.clone(), self.probabilities.get(&index).copied()));
        by_row.chain(self.cells.all(Scenario).map(|column| (column.header.clone(), None))).collect()
    }
}

/// From the option, or from a title row such as `Machines | 4`.
fn machine_count(table: &Table, reading: &Reading) -> Option<serde_json::Value> {
    let in_title = |row: &Row| {
        let mut cells = row.filled().map(|(_, cell)| cell.shown());
        cells.find(|label| words::is("machine count", label))?;
        cells.next().map(|count| count.into_owned().into())
    };
    let count = reading.options.machines.map(Into::into).or_else(|| table.titles.iter().find_map(in_title));
    count.or_else(|| {
        let detail = match table.column(Scenario).filter(|column| counted_by(&column.header) != Some(Machine)) {
            Some(column) => format!(
                "columns such as {} may be a flow shop's stages, or scenarios; for stages set `format` to matrix, and \
                 for scenarios set `machines` to the number of parallel machines",
                quoted(&column.header)
            ),
            None => "no column names the machine of each operation; add one, or a table of operations and their \
                     machines, or name it with `columns`, or for parallel machines set `machines` to their number"
                .into(),
        };
        reading.refuse(table.header_place(), "missing_column", detail)
    })
}

/// Each row gives a step of the routings a machine. Without times of its own, it takes the step's.
pub fn read_options<'a>(mut table: Table<'a>, context: Context, reading: &'a Reading<'a>, plant: &mut Plant<'a>) {
    if plant.by_part.list.is_empty() {
        table.rename(Part, Job);
    }
    durations::settle_roles(&mut table, context.has_quantities, reading);
    let labels = [Job, Part, Role::Step, Operation];
    let cells = Cells::open(table, Layout::Options, &[&labels[..], &OF_WAY, &OF_WORK, &UNCERTAINTY].concat(), reading);
    let is_by_job = !plant.by_job.list.is_empty() && (cells.has(&[Job]) || !cells.has(&[Part]));
    let (routes, key) = if is_by_job { (&mut plant.by_job, Job) } else { (&mut plant.by_part, Part) };
    let mut options = HashMap::<_, Vec<Way>>::new();
    let mut finder = StepFinder::new(routes, cells.has(&[key]));
    for row in &cells.rows {
        let (terms, mut way) = (cells.terms(row, &labels), Way { terms: cells.terms(row, &OF_WAY), ..Way::default() });
        durations::read(&cells, row, &mut way, true);
        let label = terms.name(Role::Step).or(terms.name(Operation)).unwrap_or_default();
        match finder.find(terms.name(key), label, &cells, row) {
            _ if way.machine().is_none() => {
                reading.fault(cells.place(row), "empty_cell", "the row names no machine; add one")
            }
            steps => steps.into_iter().for_each(|step| options.entry(step).or_default().push(way.clone())),
        }
    }
    for ((route, step), ways) in options {
        add_options(&mut routes.list[route].steps[step], ways);
    }
}

/// Finds steps by their labels, within one route or in all.
struct StepFinder<'r, 'a> {
    routes: &'r Routes<'a>,
    labels: Vec<super::values::Labels>,
    everywhere: Keys,
    steps: Vec<Vec<(usize, usize)>>,
    /// How many more pairs of row and step there may be.
    room: usize,
}

impl<'r, 'a> StepFinder<'r, 'a> {
    fn new(routes: &'r Routes<'a>, has_owners: bool) -> Self {
        let labels: Vec<_> = routes.list.iter().map(|route| route.labels()).collect();
        let (mut everywhere, mut steps) = (Keys::default(), Vec::<Vec<_>>::new());
        for (route, labels) in labels.iter().enumerate().filter(|_| !has_owners) {
            for label in labels.keys.names() {
                let key = everywhere.add(label);
                steps.resize_with(steps.len().max(key + 1), Vec::new);
                steps[key].extend(labels.find(label).map(|step| (route, step)));
            }
        }
        Self { routes, labels, everywhere, steps, room: super::operations::MOST_OPTIONS }
    }

    fn find(&mut self, owner: Option<&str>, label: &str, cells: &Cells, row: &Row) -> Vec<(usize, usize)> {
        let (reading, place) = (cells.reading, cells.place(row));
        let unknown = |what: &str, name: &str, keys: &Keys| {
            let hint = std::fmt::from_fn(|out| out.write_str(&keys.hint(name)));
            reading.refuse(
                place,
                "unknown_key",
                format_args!("the routings have no {what} {}{hint}; correct or remove the row", quoted(name)),
            )
        };
        let found = match owner {
            None => self
                .everywhere
                .find(label)
                .map(|key| self.steps[key].clone())
                .or_else(|| unknown("step", label, &self.everywhere)),
            Some(owner) => match self.routes.keys.find(owner) {
                None => unknown("route", owner, &self.routes.keys),
                Some(route) => {
                    let labels = &self.labels[route];
                    labels.find(label).map(|step| vec![(route, step)]).or_else(|| unknown("step", label, &labels.keys))
                }
            },
        };
        let found = found.unwrap_or_default();
        self.room = self.room.saturating_sub(found.len());
        if self.room == 0 {
            reading.fault(
                place,
                "too_large",
                "the rows give too many options; add a column that says whose step each is",
            );
            return Vec::new();
        }
        found
    }
}

/// The step's own machine stays, unless it is a whole work centre or one of the options.
fn add_options(step: &mut Step, mut options: Vec<Way>) {
    let own = step.ways.first().cloned().unwrap_or_default();
    for option in &mut options {
        if option.duration.is_none() && option.per_piece.is_none() {
            (option.duration, option.per_piece) = (own.duration.clone(), own.per_piece.clone());
        }
        for role in [Setup, Operator, Setter, Tool] {
            let inherited = own.terms.get(role).filter(|_| option.terms.get(role).is_none()).cloned();
            inherited.into_iter().for_each(|term: Term| option.terms.set(role, term));
        }
    }
    let stays = |way: &Way| {
        way.terms.name(Machine).is_some_and(|own| options.iter().all(|option| option.machine() != Some(own)))
    };
    step.ways.retain(stays);
    options.dedup();
    step.ways.extend(options);
}
