//! Joins the plant's values, and writes them as an instance.

use std::collections::HashMap;

use serde_json::{Map, Value, json};

use super::changeovers;
use super::equipment::{Member, Roster};
use super::hours::HoursWriter;
use super::operations::{OperationWriter, gather_machines, gather_resources, put};
use super::orders::{self, Order, RouteIndex};
use super::progress::StateWriter;
use super::settings::Settings;
use super::timeline::Timeline;
use super::values::{Plant, Route};
use crate::formats::fault::Faults;
use crate::formats::import::cells::{Moment, Outcome, Reading, Term};
use crate::formats::import::draft::Draft;
use crate::formats::import::keys::Keys;
use crate::formats::import::options::DayEdge;
use crate::formats::import::words::Role;
use crate::formats::json::quoted;

type Fields = Map<String, Value>;
type Origins = HashMap<String, String>;

pub fn write<'a>(mut plant: Plant<'a>, settings: &'a Settings, reading: &'a Reading<'a>) -> Result<Draft, Faults> {
    let timeline = &Timeline::new(&plant, settings, reading)?;
    describe_parts(&mut plant, reading);
    let mut orders = orders::join(&mut plant, reading);
    let families = &settle_families(&plant, &mut orders.list);
    let routes: Vec<_> = plant.by_part.list.iter().chain(&plant.by_job.list).collect();
    let (mut machines, mut resources) =
        (Roster::of_machines(&plant.machines, reading), Roster::of_resources(&plant.resources, reading));
    if !machines.is_listed {
        gather_machines(&routes, &mut machines, reading);
    }
    if !resources.is_listed {
        gather_resources(&routes, &mut resources, reading);
    }
    reading.check()?;

    let (mut fields, mut origins) = (settings.fields.clone(), Origins::new());
    HoursWriter { of_plant: &mut fields, machines: &mut machines, resources: &mut resources, timeline, reading }
        .write(&plant);
    changeovers::write(&plant.changeovers, families, &mut machines, reading);
    StateWriter { plant: &plant, orders: &orders, machines: &machines, timeline, reading }
        .write(&mut fields, &mut origins)?;
    let mut operations =
        OperationWriter { machines: &machines, resources: &resources, families, timeline, reading, options: 0 };
    let parts = write_parts(&plant, &mut operations, &mut origins);
    let jobs = orders
        .list
        .iter()
        .enumerate()
        .map(|(index, order)| write_job(index, order, &plant, &mut operations, &mut origins));
    let jobs: Vec<_> = jobs.collect();

    warn_of_names_and_pieces(&plant, &orders.list, &machines, reading);
    let start = timeline.finish()?;
    if plant.has_optional_orders {
        reading.assume_unit();
    }
    let Outcome { unit, warnings, tables } = reading.finish()?;
    let mut document = Fields::new();
    put(&mut document, "name", fields.shift_remove("name"));
    put(&mut document, "shop", Some(reading.options.shop.as_deref().or(plant.shop).unwrap_or("job_shop")));
    put(&mut document, "time_unit", unit);
    let zone = reading.options.time_zone.as_deref().or((!plant.shifts.is_empty()).then_some("UTC"));
    put(&mut document, "time_zone", zone.filter(|_| start.is_some()));
    put(&mut document, "start", start);
    let scenario = |(id, probability): &(String, Option<f64>)| {
        probability.map_or(json!({"id": id}), |probability| json!({"id": id, "probability": probability}))
    };
    put(
        &mut document,
        "scenarios",
        Some(plant.scenarios.iter().map(scenario).collect::<Vec<_>>()).filter(|list| !list.is_empty()),
    );
    let listed = machines.says_more_than_ids().then(|| write_roster("machines", machines.members, &mut origins));
    put(&mut document, "machines", listed.or(plant.machine_count.clone()));
    put(
        &mut document,
        "resources",
        (!resources.members.is_empty()).then(|| write_roster("resources", resources.members, &mut origins)),
    );
    document.extend(fields);
    put(&mut document, "parts", Some(parts).filter(|parts| !parts.is_empty()));
    put(&mut document, "jobs", Some(jobs));
    Ok(Draft { document: document.into(), warnings, tables, origins })
}

/// A table of parts gives each its family, also where the routings are by order.
fn describe_parts(plant: &mut Plant, reading: &Reading) {
    let keys: Keys = plant.parts.iter().map(|record| record.terms.name(Role::Part).unwrap_or_default()).collect();
    let mut records = vec![None; keys.names().len()];
    for record in &plant.parts {
        let first =
            *records[keys.find(record.terms.name(Role::Part).unwrap_or_default()).unwrap_or(0)].get_or_insert(record);
        if first.terms != record.terms {
            reading.fault(record.place, "duplicate_id", format_args!("{} has this part too; remove one", first.place));
        }
    }
    let describe = |terms: &mut crate::formats::import::cells::Terms, part: Option<usize>, roles: &[Role]| {
        for &role in roles {
            let term = part.and_then(|part| records[part]?.terms.get(role)).filter(|_| terms.get(role).is_none());
            term.into_iter().for_each(|term| terms.set(role, term.clone()));
        }
    };
    for route in &mut plant.by_part.list {
        describe(&mut route.record.terms, keys.find(&route.id), &[Role::Family, Role::Json]);
    }
    for record in plant.orders.iter_mut().chain(plant.by_job.list.iter_mut().map(|route| &mut route.record)) {
        let part = record
            .terms
            .name(Role::Part)
            .filter(|part| plant.by_part.keys.find(part).is_none())
            .and_then(|part| keys.find(part));
        describe(&mut record.terms, part, &[Role::Family]);
    }
}

/// The families that changeovers may name. Where they name parts instead, each part is a family.
fn settle_families(plant: &Plant, orders: &mut [Order]) -> Keys {
    if plant.changeovers.is_empty() {
        return Keys::default();
    }
    let routes = || plant.by_part.list.iter().chain(&plant.by_job.list);
    let of_steps =
        || routes().flat_map(|route| &route.steps).filter_map(|step| step.record.terms.name(Role::StepFamily));
    let of_orders = |orders: &[Order], role| {
        orders.iter().filter_map(|order| order.record.terms.name(role)).map(String::from).collect::<Vec<_>>()
    };
    let of_routes =
        routes().filter_map(|route| route.record.terms.name(Role::Family)).chain(of_steps()).map(String::from);
    let families: Keys = of_orders(orders, Role::Family).into_iter().chain(of_routes).collect();
    for role in [Role::Part, Role::Job].into_iter().filter(|_| families.names().is_empty()) {
        let names: Keys = of_orders(orders, role).into_iter().collect();
        if changeovers::name_any(&plant.changeovers, &names) {
            for terms in orders.iter_mut().map(|order| &mut order.record.terms) {
                terms.get(role).cloned().into_iter().for_each(|name: Term| terms.set(Role::Family, name));
            }
            return names;
        }
    }
    families
}

fn write_roster(key: &str, members: Vec<Member>, origins: &mut Origins) -> Value {
    origins.extend(
        members.iter().enumerate().map(|(index, member)| (format!("/{key}/{index}"), member.place.to_string())),
    );
    members.into_iter().map(Member::into_json).collect()
}

fn note_origins(pointer: String, route: &Route, origins: &mut Origins) {
    let steps = route.steps.iter().enumerate();
    origins.extend(steps.map(|(index, step)| (format!("{pointer}/operations/{index}"), step.record.place.to_string())));
    origins.entry(pointer).or_insert_with(|| route.record.place.to_string());
}

fn write_parts(plant: &Plant, operations: &mut OperationWriter, origins: &mut Origins) -> Vec<Value> {
    let write = |(index, route): (usize, &Route)| {
        let (mut fields, terms) = (Fields::new(), &route.record.terms);
        put(&mut fields, "id", Some(&*route.id));
        put(
            &mut fields,
            "family",
            terms.name(Role::Family).map(|family| operations.families.get(family).unwrap_or(family)),
        );
        fields.extend(terms.other_fields());
        put(&mut fields, "operations", Some(operations.write(route, None)));
        note_origins(format!("/parts/{index}"), route, origins);
        fields.into()
    };
    plant.by_part.list.iter().enumerate().map(write).collect()
}

fn write_job(
    index: usize,
    order: &Order,
    plant: &Plant,
    operations: &mut OperationWriter,
    origins: &mut Origins,
) -> Value {
    let (terms, timeline, reading, mut fields) =
        (&order.record.terms, operations.timeline, operations.reading, Fields::new());
    put(&mut fields, "id", Some(&*order.id));
    put(&mut fields, "part", terms.name(Role::Part));
    put(&mut fields, "quantity", terms.number(Role::Quantity));
    let [release, due] = [Role::Release, Role::Due].map(|role| terms.moment(role));
    let released = release.and_then(|release| timeline.stamp(release, DayEdge::Start, None)).or(timeline.origin());
    let (day, edge) = (released.map(|stamp| timeline.day_of(stamp)), reading.options.due_at.unwrap_or(DayEdge::End));
    if due.is_some_and(|due| matches!(due, Moment::Clock(_)) && timeline.stamp(due, edge, day) < released) {
        let detail =
            format_args!("order {} is due at a time of day before its release; write the date too", quoted(&order.id));
        reading.fault(order.record.place, "ambiguous_cell", detail);
    }
    put(&mut fields, "release", release.map(|release| timeline.write(release, DayEdge::Start, None)));
    put(&mut fields, "due", due.map(|due| timeline.write(due, edge, day)));
    for role in [Role::Weight, Role::EarlinessWeight, Role::Deterioration] {
        put(&mut fields, role.name(), terms.number(role));
    }
    put(
        &mut fields,
        "family",
        terms.name(Role::Family).map(|family| operations.families.get(family).unwrap_or(family)),
    );
    put(&mut fields, "after", Some(order.after.clone()).filter(|after| !after.is_empty()));
    fields.extend(terms.other_fields());
    origins.insert(format!("/jobs/{index}"), order.record.place.to_string());
    if let RouteIndex::Own(own) = order.route {
        put(&mut fields, "operations", Some(operations.write(&plant.by_job.list[own], terms.number(Role::Quantity))));
        note_origins(format!("/jobs/{index}"), &plant.by_job.list[own], origins);
    }
    fields.into()
}

fn warn_of_names_and_pieces(plant: &Plant, orders: &[Order], machines: &Roster, reading: &Reading) {
    let merged = [("jobs", &plant.by_job.keys), ("parts", &plant.by_part.keys), ("machines", &machines.keys)];
    merged.into_iter().filter_map(|(kind, keys)| keys.warning(kind)).for_each(|warning| reading.warn(warning));
    let counts_pieces =
        |route: &Route| route.steps.iter().flat_map(|step| &step.ways).any(|way| way.per_piece.is_some());
    let of_parts: Vec<_> = plant.by_part.list.iter().map(counts_pieces).collect();
    let lacks_quantity = |order: &&Order| {
        order.record.terms.get(Role::Quantity).is_none()
            && match order.route {
                RouteIndex::Own(index) => counts_pieces(&plant.by_job.list[index]),
                RouteIndex::OfPart(index) => of_parts[index],
            }
    };
    if let Some(order) = orders.iter().find(lacks_quantity) {
        reading.warn(format_args!(
            "{} and any like it have times a piece but no quantity, and are for one piece",
            order.record.place
        ));
    }
    if !plant.shifts.is_empty() && reading.options.time_zone.is_none() {
        reading.warn("the shifts are taken to be in UTC; to follow the plant's clock, set `time_zone`");
    }
}
