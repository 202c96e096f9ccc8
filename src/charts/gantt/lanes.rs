//! Which lanes a chart has, and which rows each of them shows.

use std::collections::HashMap;
use std::sync::Arc;

use crate::model::{Calendar, Demand, During, Instance, NO_MACHINE, Names, OpenHours, Pause};
use crate::solve::ScheduleRow;

/// With more lanes of one kind the chart would be too tall to read. Further units are left out, and further work
/// without a machine shares the last lane.
const MOST_UNIT_LANES: usize = 200;
const MOST_LANES_WITHOUT_MACHINE: usize = 30;

pub struct LaneContent<'a> {
    pub name: String,
    pub machine: Option<&'a str>,
    pub calendar: Option<&'a Arc<Calendar>>,
    /// A unit's lane repeats rows that have a lane of their own.
    pub is_unit: bool,
    pub bars: Vec<Bar<'a>>,
}

#[derive(Clone)]
pub struct Bar<'a> {
    /// The index of the row's job.
    pub job: usize,
    pub family: Option<usize>,
    pub row: &'a ScheduleRow,
    /// Whether this lane takes part in the row's setup, and in its work.
    pub in_setup: bool,
    pub in_work: bool,
    /// The hours that its setup and its work keep to: those that the machine and the units have in common.
    pub setup_hours: OpenHours,
    pub work_hours: OpenHours,
}

/// The machines, then work without a machine, then the units.
pub fn lanes<'a>(instance: &'a Instance, schedule: &'a [ScheduleRow]) -> Vec<LaneContent<'a>> {
    let names = Names::of(instance);
    let jobs: HashMap<_, _> = instance.jobs.iter().map(|job| &job.id).zip(0..).collect();
    let lane = |name, calendar, is_unit| LaneContent { name, machine: None, calendar, is_unit, bars: Vec::new() };
    let mut lanes: Vec<_> = instance
        .machines
        .iter()
        .map(|own| LaneContent { machine: Some(&own.id), ..lane(own.id.clone(), own.calendar.as_ref(), false) })
        .collect();
    let unit_lane = |unit: usize| {
        let ((id, number), own) = (instance.name_of_unit(unit), &instance.units[unit]);
        let name = if instance.resources[own.resource].units.len() > 1 { format!("{id} #{number}") } else { id.into() };
        lane(name, own.calendar.as_ref(), true)
    };
    let mut of_units: Vec<_> = (0..instance.units.len().min(MOST_UNIT_LANES)).map(unit_lane).collect();
    let mut without_machine = Vec::new();
    for row in schedule.iter().filter(|row| !row.skipped) {
        let (operation, machine) =
            (names.operation(&row.job, &row.operation).ok().flatten(), names.machine(row.machine.as_deref()));
        let choice = row.option.map_or(0, |option| option - 1);
        let option = operation
            .zip(machine)
            .and_then(|(index, machine)| instance.operations[index].options_on(machine).get(choice));
        let held = held_units(&names, row, option.map(|option| &instance.demands[option.demand]));
        let hours = |covers: fn(During) -> bool| {
            let units = held.iter().filter(|&&(_, during)| covers(during)).map(|&(unit, _)| unit);
            instance.joint_hours(machine.unwrap_or(NO_MACHINE), units).ok().flatten()
        };
        let pauses = operation.is_none_or(|index| instance.operations[index].pause == Pause::Resume);
        let (setup_hours, work_hours) = (hours(During::covers_setup), hours(During::covers_work).filter(|_| pauses));
        let job: usize = jobs[&row.job];
        let family = operation.map_or(instance.jobs[job].family, |index| instance.family_of(index));
        let bar = Bar { job, family, row, in_setup: true, in_work: true, setup_hours, work_hours };
        for &(unit, during) in &held {
            if let Some(lane) = of_units.get_mut(unit) {
                lane.bars.push(Bar { in_setup: during.covers_setup(), in_work: during.covers_work(), ..bar.clone() });
            }
        }
        match machine.and_then(|machine| lanes.get_mut(machine)) {
            Some(lane) => lane.bars.push(bar),
            None => without_machine.push(bar),
        }
    }
    let stacked =
        stack(without_machine).into_iter().map(|bars| LaneContent { bars, ..lane("no machine".into(), None, false) });
    lanes.extend(stacked.chain(of_units));
    lanes
}

/// The units that a row names, and when it holds each. A finished row has no demand left, and held them during its
/// work.
fn held_units(names: &Names, row: &ScheduleRow, demand: Option<&Demand>) -> Vec<(usize, During)> {
    let held = names.resources(&row.as_plan_row().resources).unwrap_or_default();
    let with_time = |(place, &(resource, unit)): (usize, &(usize, Option<usize>))| {
        let need = demand.and_then(|demand| demand.need_of(resource));
        Some((unit?, need.map_or(During::Work, |need| need.during(place, row.setup_start.is_some()))))
    };
    held.chunk_by(|a, b| a.0 == b.0).flat_map(|own| own.iter().enumerate()).filter_map(with_time).collect()
}

/// Shares bars out so that none overlaps another of its lane.
fn stack(mut bars: Vec<Bar>) -> Vec<Vec<Bar>> {
    let begin = |bar: &Bar| bar.row.setup_start.unwrap_or(bar.row.start);
    bars.sort_by(|a, b| begin(a).total_cmp(&begin(b)));
    let mut lanes: Vec<Vec<Bar>> = Vec::new();
    for bar in bars {
        let free = lanes.iter().position(|lane| lane.last().is_none_or(|last| last.row.end <= begin(&bar)));
        let place = free.unwrap_or(lanes.len().min(MOST_LANES_WITHOUT_MACHINE - 1));
        lanes.resize_with(lanes.len().max(place + 1), Vec::new);
        lanes[place].push(bar);
    }
    lanes
}
