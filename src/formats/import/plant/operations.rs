//! Writes a route's steps as operations, with their machines and needs looked up.

use std::collections::HashSet;

use serde_json::{Map, Value, json};

use super::equipment::{Roster, alternatives};
use super::timeline::Timeline;
use super::values::{Route, Step, Way, names_in};
use crate::formats::import::cells::Reading;
use crate::formats::import::keys::Keys;
use crate::formats::import::options::DayEdge;
use crate::formats::import::sheets::Place;
use crate::formats::import::words::{self, Role};
use crate::formats::json::quoted;
use crate::formats::limits::over;

/// Options that are written out one by one. This many take about 500 MB.
pub const MOST_OPTIONS: usize = 1_000_000;
/// A column's resource, and when it is held.
const NEEDS: [(Role, &str); 3] = [(Role::Operator, "work"), (Role::Setter, "setup"), (Role::Tool, "both")];
/// The share by which a total that is shown rounded may differ from the product that it stands for.
const ROUNDING: f64 = 0.01;

type Fields = Map<String, Value>;

pub struct OperationWriter<'w, 'a> {
    pub machines: &'w Roster<'a>,
    pub resources: &'w Roster<'a>,
    pub families: &'w Keys,
    pub timeline: &'w Timeline<'w>,
    pub reading: &'w Reading<'w>,
    /// How many have been written.
    pub options: usize,
}

/// Without a table of them, the machines are those that the steps name. A cell is a list of several where its parts
/// are machines in other rows, or are numbered alike.
pub fn gather_machines<'a>(routes: &[&Route<'a>], machines: &mut Roster<'a>, reading: &Reading) {
    let ways = || {
        routes
            .iter()
            .flat_map(|route| &route.steps)
            .flat_map(|step| step.ways.iter().map(|way| (step.record.place, way)))
    };
    let mut seen = HashSet::new();
    let cells: Vec<_> = ways()
        .filter_map(|(place, way)| Some((place, way.machine()?)))
        .filter(|(_, cell)| seen.insert(*cell))
        .collect();
    let alone: Keys = cells.iter().map(|(_, cell)| cell).filter(|cell| alternatives(cell).len() == 1).collect();
    for (place, cell) in cells {
        let names = alternatives(cell);
        let stem = |name: &str| words::plain(name.trim_end_matches(|sign: char| sign.is_ascii_digit()));
        let are_alike = names.iter().all(|name| stem(name) == stem(names[0]))
            && !(cell.contains('/') && stem(cell.split('/').next().unwrap_or_default()).is_empty());
        let known = names.iter().filter(|name| alone.find(name).is_some()).count();
        let is_list = names.len() > 1
            && (are_alike || known == names.len() || known > 0 && names_in(cell).len() > 1 && !cell.contains(", "));
        if names.len() > 1 && known < names.len() {
            let reading_as = if is_list {
                "a choice of machines; if it is one, rename it"
            } else {
                "one machine; for a choice, give each a row, or add a table of machines"
            };
            reading.warn(format_args!("{place}: {} is read as {reading_as}", quoted(cell)));
        }
        if cell.contains(['+', '&']) && cell.split(['+', '&']).all(|name| alone.find(name.trim()).is_some()) {
            let detail = format_args!(
                "{} names several machines at once; keep one, and put the others into a column of tools",
                quoted(cell)
            );
            reading.fault(place, "bad_cell", detail);
        }
        (if is_list { names } else { vec![cell] }).into_iter().for_each(|name| _ = machines.add(name, place));
    }
}

/// Without a table of them, each operator or tool that a step names exists as often as one step needs it.
pub fn gather_resources<'a>(routes: &[&Route<'a>], resources: &mut Roster<'a>, reading: &Reading) {
    for step in routes.iter().flat_map(|route| &route.steps) {
        let cells = step.ways.iter().flat_map(|way| NEEDS.iter().flat_map(|need| way.terms.names(need.0)));
        for (amount, choice) in cells.flat_map(needs_in) {
            for name in alternatives(choice) {
                if name.parse::<f64>().is_ok_and(|number| number < 10.0) {
                    let detail = format_args!(
                        "{name} may be a number of operators; name them, as in \"{name} x fitter\", and list them in a table of operators"
                    );
                    return reading.fault(step.record.place, "ambiguous_cell", detail);
                }
                let index = resources.add(name, step.record.place);
                let fields = &mut resources.members[index].fields;
                if amount > fields.get("capacity").and_then(Value::as_u64).unwrap_or(1) {
                    fields.insert("capacity".into(), amount.into());
                }
            }
        }
    }
    if !resources.members.is_empty() {
        reading.warn("no table lists the operators and tools, so each is taken to serve one step at a time");
    }
}

/// Each amount and name in `2 x fitter; crane`.
fn needs_in(cell: &str) -> Vec<(u64, &str)> {
    let need = |entry| {
        let counted = str::split_once(entry, ['x', '×', '*'])
            .and_then(|(amount, name)| Some((amount.trim().parse().ok()?, name.strip_prefix(' ')?.trim())));
        counted.unwrap_or((1, entry))
    };
    names_in(cell).into_iter().map(need).collect()
}

impl OperationWriter<'_, '_> {
    /// `quantity` is that of the one order that has this route.
    pub fn write(&mut self, route: &Route, quantity: Option<f64>) -> Vec<Value> {
        let mut operations: Vec<_> = route.steps.iter().map(|step| self.write_step(step, quantity)).collect();
        self.add_order_of_work(route, &mut operations);
        operations.into_iter().map(Value::Object).collect()
    }

    fn write_step(&mut self, step: &Step, quantity: Option<f64>) -> Fields {
        let (place, terms, mut fields) = (step.record.place, &step.record.terms, Fields::new());
        let name = terms
            .name(Role::Name)
            .or(terms.name(Role::Operation).filter(|&name| step.id.as_ref().is_some_and(|id| !id.starts_with(name))));
        let name = name.map(|name| {
            name.split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .chars()
                .take(crate::formats::LIMITS.text_length)
                .collect::<String>()
        });
        put(&mut fields, "id", step.id.clone());
        put(&mut fields, "name", name.filter(|name| !name.contains(char::is_control)));
        let lacks_machine = step.ways.iter().all(|way| way.machine().is_none());
        if terms.flag(Role::Outside) || terms.flag(Role::Delivery) && lacks_machine {
            fields.insert("outside".into(), true.into());
            fields.extend(step.ways.first().map(|way| self.work_outside(way, quantity, place)).unwrap_or_default());
        } else {
            fields.extend(self.write_ways(step, quantity).unwrap_or_default());
        }
        put(
            &mut fields,
            "family",
            terms.name(Role::StepFamily).map(|family| self.families.get(family).unwrap_or(family)),
        );
        put(
            &mut fields,
            "release",
            terms.moment(Role::StepRelease).map(|moment| self.timeline.write(moment, DayEdge::Start, None)),
        );
        put(&mut fields, "pause", terms.name(Role::Pause).map(str::to_lowercase));
        [Role::Lag, Role::Transfer]
            .into_iter()
            .for_each(|role| put(&mut fields, role.name(), terms.number(role).filter(|&number| number > 0.0)));
        fields.extend(terms.other_fields());
        fields
    }

    /// A supplier is no machine, and its setup is just time.
    fn work_outside(&self, way: &Way, quantity: Option<f64>, place: Place) -> Fields {
        let mut fields = self.work(way, quantity, place);
        let (setup, duration) =
            (fields.get("setup").and_then(Value::as_f64), fields.get("duration").map_or(Some(0.0), Value::as_f64));
        if let Some((setup, duration)) = setup.zip(duration) {
            fields.shift_remove("setup");
            fields.insert("duration".into(), (setup + duration).into());
        }
        fields
    }

    fn work(&self, way: &Way, quantity: Option<f64>, place: Place) -> Fields {
        let (setup, mut fields) = (way.terms.number(Role::Setup), Fields::new());
        let [duration, per_piece] = [&way.duration, &way.per_piece]
            .map(|time| time.as_ref().and_then(Value::as_f64).filter(|&time| time > 0.0));
        let is_total = duration.zip(per_piece).filter(|_| way.may_be_total).map(|(duration, per_piece)| {
            let work = quantity.unwrap_or(1.0) * per_piece;
            [work, work + setup.unwrap_or(0.0)].iter().any(|total| (total - duration).abs() <= ROUNDING * duration)
        });
        if is_total == Some(false) {
            let place = place.sheet;
            self.reading.warn(format_args!("in {place}, some steps' durations are added to their time for the pieces; if they are totals, leave one column out with `columns`"));
        }
        put(&mut fields, "duration", way.duration.clone().filter(|_| is_total != Some(true)));
        put(&mut fields, "per_piece", way.per_piece.clone());
        put(&mut fields, "setup", setup.filter(|&setup| setup > 0.0));
        fields
    }

    fn write_ways(&mut self, step: &Step, quantity: Option<f64>) -> Option<Fields> {
        let (place, mut options) = (step.record.place, Vec::new());
        for way in &step.ways {
            let (machines, crews, work) =
                (self.machines_of(way, place)?, self.crews_of(way, place)?, self.work(way, quantity, place));
            self.options += machines.len() * crews.len() - 1;
            if let Some(excess) = over(self.options, MOST_OPTIONS, "options") {
                return self.reading.refuse(place, "too_large", excess);
            }
            let cost = way.terms.number(Role::Cost);
            if let ([_], [needs], None) = (&step.ways[..], &crews[..], cost) {
                let mut fields = Fields::new();
                match &machines[..] {
                    [machine] => put(&mut fields, "machine", machine.clone()),
                    _ => put(&mut fields, "options", Some(machines)),
                }
                fields.extend(work);
                put(&mut fields, "needs", Some(needs.clone()).filter(|needs| !needs.is_empty()));
                return Some(fields);
            }
            for (machine, needs) in machines.iter().flat_map(|machine| crews.iter().map(move |needs| (machine, needs)))
            {
                let mut option = Fields::new();
                put(&mut option, "machine", machine.clone());
                option.extend(work.clone());
                put(&mut option, "needs", Some(needs.clone()).filter(|needs| !needs.is_empty()));
                put(&mut option, "cost", cost);
                options.push(option);
            }
        }
        Some(Fields::from_iter([("options".into(), options.into())]))
    }

    /// A way without a machine has one entry too.
    fn machines_of(&self, way: &Way, place: Place) -> Option<Vec<Option<String>>> {
        let Some(cell) = way.machine() else { return Some(vec![None]) };
        let names = if self.machines.find(cell).is_some() { vec![cell] } else { alternatives(cell) };
        let of_name = |name: &str| match self.machines.group_named(name) {
            Some(group) => Some(vec![Some(group.to_owned())]),
            None => Some(
                self.machines
                    .resolve(name, place, self.reading)?
                    .into_iter()
                    .map(|index| Some(self.machines.members[index].id.clone()))
                    .collect(),
            ),
        };
        let mut seen = HashSet::new();
        let machines = names.into_iter().map(of_name).collect::<Option<Vec<_>>>()?.concat();
        Some(machines.into_iter().filter(|machine| seen.insert(machine.clone())).collect())
    }

    /// The `needs` for each choice of workers.
    fn crews_of(&self, way: &Way, place: Place) -> Option<Vec<Vec<Value>>> {
        const MOST_CREWS: usize = 1000;
        let mut crews = vec![Vec::new()];
        for (role, during) in NEEDS {
            let of_cell = |cell| if self.resources.find(cell).is_some() { vec![(1, cell)] } else { needs_in(cell) };
            for (amount, choice) in way.terms.names(role).flat_map(of_cell) {
                let need = |index: usize| match (&self.resources.members[index].id, amount, during) {
                    (id, 1, "work") => json!(id),
                    (id, ..) => json!({"resource": id, "amount": amount, "during": during}),
                };
                let members = self.resources.resolve(choice, place, self.reading)?;
                let size =
                    (crews.len() * members.len()).max(crews[0].len() * (MOST_CREWS / crate::formats::LIMITS.needs));
                if let Some(excess) = over(size, MOST_CREWS, "choices of workers for one step") {
                    return self.reading.refuse(place, "too_large", excess);
                }
                crews = crews
                    .iter()
                    .flat_map(|crew| members.iter().map(|&index| [&crew[..], &[need(index)]].concat()))
                    .collect();
            }
        }
        Some(crews)
    }

    /// Predecessors, and the waits after steps.
    fn add_order_of_work(&self, route: &Route, operations: &mut Vec<Fields>) {
        let named = |step: &Step<'_>| step.record.terms.name(Role::After).map(String::from);
        let count = route.steps.iter().filter_map(named).count();
        // Where most steps name their predecessors, one that names none has none. Otherwise it follows the step above.
        let (labels, is_network) =
            ((count > 0).then(|| route.labels()), count > 0 && 2 * count >= route.steps.len() - 1);
        let wait_after =
            |index: usize| route.steps[index].record.terms.number(Role::LagAfter).filter(|&wait| wait > 0.0);
        let mut is_followed = vec![false; route.steps.len()];
        for (index, step) in route.steps.iter().enumerate() {
            let (cell, own_lag) = (named(step), step.record.terms.number(Role::Lag).unwrap_or(0.0));
            let find = |name: &str| {
                let labels = labels.as_ref()?;
                let detail =
                    format_args!("its route has no step {}{}; correct the cell", quoted(name), labels.keys.hint(name));
                labels.find(name).or_else(|| self.reading.refuse(step.record.place, "unknown_key", detail))
            };
            let before: Vec<_> = match &cell {
                Some(cell) => names_in(cell).into_iter().filter_map(find).collect(),
                None => Vec::from_iter(index.checked_sub(1).filter(|_| !is_network)),
            };
            before.iter().for_each(|&earlier| is_followed[earlier] = true);
            let entry = |&earlier: &usize| match (route.steps[earlier].id_at(earlier), wait_after(earlier)) {
                (id, Some(wait)) => json!({"operation": id, "lag": own_lag + wait}),
                (id, None) => id.into(),
            };
            if cell.is_some() || is_network {
                operations[index].insert("after".into(), before.iter().map(entry).collect());
            } else if let Some(wait) = before.first().and_then(|&earlier| wait_after(earlier)) {
                operations[index].insert("lag".into(), (own_lag + wait).into());
            }
        }
        for (index, wait) in (0..route.steps.len())
            .filter(|&index| !is_followed[index])
            .filter_map(|index| Some((index, wait_after(index)?)))
        {
            let id = route.steps[index].id_at(index);
            let last = json!({"id": format!("after {id}"), "outside": true, "duration": 0, "lag": wait, "after": [id]});
            operations.extend(last.as_object().cloned());
        }
    }
}

pub fn put(fields: &mut Fields, key: &str, value: Option<impl Into<Value>>) {
    fields.extend(value.map(|value| (key.to_owned(), value.into())));
}
