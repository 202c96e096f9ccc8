//! Reads orders, and joins each with its route.

use super::doubts;
use super::status::status_of;
use super::values::{Plant, Record, Route, names_in};
use crate::formats::import::cells::{Cells, Reading, Term, Terms};
use crate::formats::import::draft::some_of;
use crate::formats::import::keys::Keys;
use crate::formats::import::options::PriorityOrder;
use crate::formats::import::sheets::Row;
use crate::formats::import::tables::{Layout, ORDER_TERMS, Table, in_option};
use crate::formats::import::words::{self, Role};
use crate::formats::json::quoted;

/// The orders that are still to be made, in the order of their keys.
#[derive(Default)]
pub struct Orders<'a> {
    pub keys: Keys,
    pub list: Vec<Order<'a>>,
    /// Those that are finished or cancelled, which other rows may still name.
    pub closed: Keys,
}

pub struct Order<'a> {
    pub id: String,
    pub record: Record<'a>,
    pub route: RouteIndex,
    /// The orders that must be complete first.
    pub after: Vec<String>,
}

#[derive(Clone, Copy)]
pub enum RouteIndex {
    Own(usize),
    OfPart(usize),
}

pub fn read<'a>(table: Table<'a>, reading: &'a Reading<'a>) -> Vec<Record<'a>> {
    for (role, meant, what) in [(Role::Start, Role::Release, "earliest start"), (Role::End, Role::Due, "due date")] {
        if let Some(column) =
            table.column(role).filter(|column| !table.has(&[meant]) && table.sample(column.index).next().is_some())
        {
            let (header, own) = (quoted(&column.header), in_option(&column.header));
            let detail = format_args!(
                "{header} may be each order's {what}, or an earlier plan's; set `columns` to {}={own}, or else to ignore={own}",
                meant.name()
            );
            reading.fault(table.header_place().in_column(column.index), "ambiguous_column", detail);
        }
    }
    let roles = [&ORDER_TERMS[..], &[Role::Job, Role::After, Role::Status]].concat();
    let cells = Cells::open(table, Layout::Orders, &roles, reading);
    if cells.rows.is_empty() {
        reading.fault(cells.header_place(), "empty_list", "this is a header with no orders below it; add some");
    }
    doubts::warn(&cells);
    if let Some(key) = cells.first_of(&[Role::Job, Role::Part]) {
        cells.rows.iter().for_each(|row| _ = cells.name(row, key.index));
    }
    Record::all(&cells, &roles)
}

/// An order's values may stand in any of its rows.
pub fn add_terms(cells: &Cells, row: &Row, roles: &[Role], terms: &mut Terms) {
    if let Err((role, earlier, own)) = terms.merge(cells.terms(row, roles))
        && let Some(column) = cells.column(role)
    {
        let (name, header) = (role.name(), in_option(&column.header));
        let detail = format_args!(
            "the job's `{name}` is {own} here, but {earlier} in an earlier row; make them agree, or set `columns` to ignore={header}"
        );
        cells.refuse::<()>(row, column.index, "conflicting_cells", detail);
    }
}

/// A family that a route's rows agree on is the job's. Otherwise each step has its own.
pub fn settle_family(route: &mut Route) {
    let mut families = route.steps.iter().filter_map(|step| step.record.terms.get(Role::Family));
    let Some(first) = families.next().cloned() else { return };
    if families.all(|family| *family == first) {
        return route.record.terms.set(Role::Family, first);
    }
    for terms in route.steps.iter_mut().map(|step| &mut step.record.terms) {
        terms.get(Role::Family).cloned().into_iter().for_each(|family| terms.set(Role::StepFamily, family));
    }
}

pub fn join<'a>(plant: &mut Plant<'a>, reading: &Reading) -> Orders<'a> {
    let mut orders = Orders::default();
    let mut records = std::mem::take(&mut plant.orders);
    name_by_part(&mut records);
    let mut is_listed = vec![false; plant.by_job.list.len()];
    let is_complete = !records.is_empty() && !plant.has_optional_orders;
    let mut records = merge_repeats(records, reading);
    if !is_complete {
        // The routes give the order of the jobs, and the table of orders only adds to them.
        let listed: Keys = records.iter().filter_map(|record| record.terms.name(Role::Job)).collect();
        for route in plant.by_job.list.iter().filter(|route| listed.find(&route.id).is_none()) {
            let mut terms = Terms::default();
            terms.set(Role::Job, Term::Name(route.id.clone()));
            records.push(Record { place: route.record.place, terms });
        }
        records.sort_by_cached_key(|record| record.terms.name(Role::Job).and_then(|id| plant.by_job.keys.find(id)));
    }
    for mut record in records {
        let id = record.terms.name(Role::Job).unwrap_or_default().to_owned();
        let own = plant.by_job.keys.find(&id).inspect(|&index| is_listed[index] = true);
        if is_closed(&record, reading) {
            orders.closed.add(&id);
        } else if let Some(route) = find_route(&id, own, &mut record, plant, reading) {
            orders.keys.add(&id);
            orders.list.push(Order { id, record, route, after: Vec::new() });
        }
    }
    for (route, _) in plant.by_job.list.iter().zip(is_listed).filter(|(_, is_listed)| !is_listed) {
        let hint = std::fmt::from_fn(|out| out.write_str(&orders.keys.hint(&route.id)));
        let detail =
            format_args!("the orders have no {}{hint}; add it there, or correct or remove its rows", quoted(&route.id));
        reading.fault(route.record.place, "unknown_key", detail);
    }
    if !orders.closed.names().is_empty() {
        let names: Vec<_> = orders.closed.names().iter().map(|name| quoted(name)).collect();
        reading.warn(format_args!("these orders are finished or cancelled, and left out: {}", some_of(&names)));
    }
    link(&mut orders, reading);
    weigh(&mut orders.list, reading);
    orders
}

/// Orders without numbers take their part's name, and a count where it comes again.
fn name_by_part(records: &mut [Record]) {
    let mut counts = std::collections::HashMap::new();
    for terms in records.iter_mut().map(|record| &mut record.terms).filter(|terms| terms.name(Role::Job).is_none()) {
        let part = terms.name(Role::Part).unwrap_or_default().to_owned();
        let count = *counts.entry(part.clone()).and_modify(|count| *count += 1).or_insert(1);
        terms.set(Role::Job, Term::Name(if count == 1 { part } else { format!("{part} ({count})") }));
    }
}

/// An order may have a row in each of several tables. Twice in one, it may be two lines of it, or a slip.
fn merge_repeats<'a>(records: Vec<Record<'a>>, reading: &Reading) -> Vec<Record<'a>> {
    let (mut keys, mut merged) = (Keys::default(), Vec::<Record>::new());
    for mut record in records {
        let index = keys.add(record.terms.name(Role::Job).unwrap_or_default());
        let Some(first) = merged.get_mut(index) else {
            merged.push(record);
            continue;
        };
        record.terms.remove(Role::Job);
        if std::ptr::eq(first.place.sheet, record.place.sheet) || first.terms.merge(record.terms).is_err() {
            let detail = format_args!(
                "{} has the order {} too; give each row a number of its own",
                first.place,
                quoted(&keys.names()[index])
            );
            reading.fault(record.place, "duplicate_id", detail);
        }
    }
    merged
}

fn is_closed(record: &Record, reading: &Reading) -> bool {
    status_of(record, reading).is_some_and(|status| ["finished", "cancelled"].contains(&status))
}

fn find_route(
    id: &str,
    own: Option<usize>,
    record: &mut Record,
    plant: &Plant,
    reading: &Reading,
) -> Option<RouteIndex> {
    if let Some(index) = own {
        let route = &plant.by_job.list[index].record;
        if let Err((role, here, there)) = record.terms.merge(route.terms.clone()) {
            let detail = format_args!(
                "the order's `{}` is {here} here, but {there} in {}; make them agree",
                role.name(),
                route.place
            );
            return reading.refuse(record.place, "conflicting_cells", detail);
        }
        return Some(RouteIndex::Own(index));
    }
    let part = record.terms.name(Role::Part).filter(|_| !plant.by_part.list.is_empty());
    if let Some(index) = part.and_then(|part| plant.by_part.keys.find(part)) {
        record.terms.set(Role::Part, Term::Name(plant.by_part.list[index].id.clone()));
        return Some(RouteIndex::OfPart(index));
    }
    let (kind, name, keys) = part.map_or(("order", id, &plant.by_job.keys), |part| ("part", part, &plant.by_part.keys));
    let hint = std::fmt::from_fn(|out| out.write_str(&keys.hint(name)));
    let detail = format_args!("the routings have no {kind} {}{hint}; correct the row, or add its steps", quoted(name));
    reading.refuse(record.place, "unknown_key", detail)
}

/// An order waits for its components, and for the orders that it names.
fn link(orders: &mut Orders, reading: &Reading) {
    let mut links = Vec::new();
    for (index, order) in orders.list.iter().enumerate() {
        for role in [Role::After, Role::Parent] {
            let Some(cell) = order.record.terms.name(role) else { continue };
            let names = if orders.keys.find(cell).is_some() { vec![cell] } else { names_in(cell) };
            for name in names.into_iter().filter(|name| orders.closed.find(name).is_none()) {
                let hint = std::fmt::from_fn(|out| out.write_str(&orders.keys.hint(name)));
                match orders.keys.find(name) {
                    Some(other) => links.push(if role == Role::After { [index, other] } else { [other, index] }),
                    None => reading.fault(
                        order.record.place,
                        "unknown_key",
                        format_args!("there is no order {}{hint}; correct or clear the cell", quoted(name)),
                    ),
                }
            }
        }
    }
    let mut seen = std::collections::HashSet::new();
    for [later, earlier] in links.into_iter().filter(|link| seen.insert(*link)) {
        let id = orders.list[earlier].id.clone();
        orders.list[later].after.push(id);
    }
}

/// Turns priorities into weights, for orders that have none.
fn weigh(orders: &mut [Order], reading: &Reading) {
    let is_high_first = reading.options.priority_order == Some(PriorityOrder::HighFirst);
    let rank = |Order { record, .. }: &Order| {
        let text = record.terms.name(Role::Priority).filter(|_| record.terms.get(Role::Weight).is_none())?;
        let number = text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite());
        let in_words = || {
            text.split(['-', ':']).find_map(|word| words::index_in("urgency", word)).map(|rank| (rank as f64, false))
        };
        number.map(|number| (if is_high_first { -number } else { number }, true)).or_else(in_words).or_else(|| {
            let detail = format_args!("{} is no priority; use a number, or urgent, high, normal or low", quoted(text));
            reading.refuse(record.place, "bad_cell", detail)
        })
    };
    let ranks: Vec<_> = orders.iter().map(rank).collect();
    let Some([first, last]) =
        ranks.iter().flatten().map(|rank| [rank.0; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    else {
        return;
    };
    // With high numbers first they are the weights themselves, as long as those are positive.
    let least = if is_high_first && last <= -1.0 { -last } else { 1.0 };
    for (order, (rank, _)) in orders.iter_mut().zip(&ranks).filter_map(|(order, rank)| Some((order, (*rank)?))) {
        order.record.terms.set(Role::Weight, Term::Number(least + last - rank));
    }
    if reading.options.priority_order.is_none() && first < last && ranks.iter().flatten().any(|rank| rank.1) {
        reading.warn(format_args!(
            "priority {first} is read as the most urgent, so that its delay counts {} times that of priority {last}; if \
             high numbers come first, set `priority_order` to high_first",
            1.0 + last - first
        ));
    }
}
