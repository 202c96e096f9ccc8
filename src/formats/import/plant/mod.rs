//! Reads a plant's tables into typed values, joins them by their keys, and writes the instance.

mod changeovers;
mod document;
mod doubts;
mod durations;
mod equipment;
mod hours;
mod matrices;
mod operations;
mod orders;
mod progress;
mod routings;
mod sequence;
mod settings;
mod status;
mod timeline;
mod values;

use self::values::{Plant, Record};
use super::cells::{Cells, Reading};
use super::draft::Draft;
use super::options::ImportOptions;
use super::tables::{Layout, Table};
use super::words::Role;
use crate::formats::fault::Faults;

pub fn read(mut tables: Vec<(Layout, Table)>, options: &ImportOptions) -> Result<Draft, Faults> {
    let settings =
        settings::read(tables.iter().filter(|table| table.0 == Layout::Settings).map(|table| &table.1), options)?;
    // The routings' headers have the first say in the unit of time, and later tables refer to their steps.
    tables.sort_by_key(|(layout, _)| !layout.has_routes());
    let reading = &Reading::new(&tables.iter().map(|table| &table.1).collect::<Vec<_>>(), &settings.options, None)?;
    let mut plant = Plant::default();
    let context = routings::Context::of(&tables);
    let mut durations = tables.iter().find(|table| table.0 == Layout::DurationRows).map(|table| table.1.clone());
    for (layout, mut table) in tables {
        let records = |table, roles: &[Role]| Record::all(&Cells::open(table, layout, roles, reading), roles);
        if !layout.has_routes() && layout != Layout::Options {
            table.recast(Role::RunTime, Role::Duration);
        }
        match layout {
            Layout::Routings => routings::read(table, context, reading, &mut plant),
            Layout::Options => routings::read_options(table, context, reading, &mut plant),
            Layout::StepMatrix => matrices::read_steps(table, reading, &mut plant),
            Layout::FlowMatrix => matrices::read_flow_shop(table, reading, &mut plant),
            Layout::Pairs => matrices::read_pairs(table, reading, &mut plant),
            Layout::RouteText => matrices::read_route_texts(table, reading, &mut plant),
            Layout::MachineRows => matrices::read_two_sheets(table, durations.take(), reading, &mut plant),
            Layout::Orders => plant.orders.extend(orders::read(table, reading)),
            Layout::Parts => plant.parts.extend(records(table, &[Role::Part, Role::Family, Role::Json])),
            Layout::Machines => plant.machines.extend(equipment::read_machines(table, reading)),
            Layout::Resources => plant.resources.extend(records(table, &equipment::OF_RESOURCES)),
            Layout::Shifts => hours::read_shifts(table, reading, &mut plant),
            Layout::Windows => hours::read_windows(table, reading, &mut plant),
            Layout::Changeovers => changeovers::read_list(table, reading, &mut plant),
            Layout::ChangeoverMatrix => changeovers::read_matrix(table, reading, &mut plant),
            Layout::Progress => plant.progress.extend(progress::read(table, reading)),
            Layout::Settings => _ = Cells::open(table, layout, &[Role::Setting, Role::Value], reading),
            Layout::DurationRows | Layout::History => {}
        }
        reading.check()?;
    }
    document::write(plant, &settings, reading)
}
