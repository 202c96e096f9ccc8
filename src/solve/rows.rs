//! A plan's schedule on mean durations, as rows.

use std::sync::Arc;

use super::played::Played;
use super::solution::{RowStatus, RowUnit, ScheduleRow};
use crate::model::{Hold, Instance, Job, Notes};
use crate::simulate::{Performed, Span};

pub struct RowWriter<'a> {
    pub instance: &'a Instance,
    pub played: &'a Played<'a>,
    /// These two are those of the run on mean durations.
    pub performed: &'a [Performed],
    pub on_means: &'a [Span],
}

impl RowWriter<'_> {
    /// Machine after machine, finished work first, and work without a machine last. A unit serves several machines, so
    /// where the plan has any, the rows are in the order of time instead.
    pub fn schedule(&self) -> Vec<ScheduleRow> {
        let has_units = self.performed.iter().any(|own| !own.units.is_empty());
        let mut rows: Vec<_> = self.performed.iter().map(|own| (own.option.machine, self.planned_row(own))).collect();
        for job in &self.instance.jobs {
            rows.extend(self.finished_rows(job).chain(self.skipped_rows(job)));
        }
        let is_to_come = |row: &ScheduleRow| row.status != Some(RowStatus::Finished);
        let key = |(machine, row): &(usize, ScheduleRow)| match has_units {
            false => (*machine, is_to_come(row), row.start.to_bits()),
            true => (usize::from(row.skipped), is_to_come(row), if is_to_come(row) { 0 } else { row.start.to_bits() }),
        };
        rows.sort_by_cached_key(key);
        rows.into_iter().map(|(_, row)| row).collect()
    }

    fn finished_rows(&self, job: &Job) -> impl Iterator<Item = (usize, ScheduleRow)> {
        job.finished.iter().map(|step| {
            let booking = &step.booking;
            let row =
                self.row(job, (&step.id, &step.notes), booking.machine, Span { start: booking.start, end: step.end });
            let resources = self.name_units(booking.units.iter().copied());
            (booking.machine, ScheduleRow { status: Some(RowStatus::Finished), resources, ..row })
        })
    }

    /// A skipped step stands at the moment at which its job passes it.
    fn skipped_rows(&self, job: &Job) -> impl Iterator<Item = (usize, ScheduleRow)> {
        job.skipped.iter().map(|step| {
            let at = step.wait.end(job.release, |operation| self.on_means[operation].end);
            let end_p90 = self.played.weigh(&self.played.ends_of_wait(&step.wait, job)).quantile(0.9);
            let row = self.row(job, (&step.id, &step.notes), step.machine, Span { start: at, end: at });
            (step.machine, ScheduleRow { skipped: true, end_p90, ..row })
        })
    }

    fn planned_row(&self, own: &Performed) -> ScheduleRow {
        let (instance, index, span) = (self.instance, own.operation, self.on_means[own.operation]);
        let (operation, option) = (&instance.operations[index], own.option);
        let (status, start) = match operation.hold {
            Hold::Free => (None, span.start),
            Hold::Running { since } => (Some(RowStatus::Running), since),
            Hold::Pinned { .. } => (Some(RowStatus::Pinned), span.start),
        };
        let changes_over = instance.machines.get(option.machine).is_some_and(|machine| machine.setups.is_some());
        ScheduleRow {
            status,
            resources: self.name_units(own.units.iter().copied()),
            option: (operation.options_on(option.machine).len() > 1).then(|| own.choice + 1),
            not_before: own.not_before,
            setup: (changes_over || instance.demands[option.demand].setup > 0.0).then_some(own.setup),
            setup_start: (own.setup > 0.0).then_some(own.setup_start),
            end_p90: self.played.ends_of(index).quantile(0.9),
            criticality: self.played.criticality[index],
            ..self.row(
                instance.job_of(index),
                (&operation.id, &operation.notes),
                option.machine,
                Span { start, ..span },
            )
        }
    }

    fn name_units(&self, units: impl Iterator<Item = usize>) -> Vec<RowUnit> {
        let names = units.map(|unit| self.instance.name_of_unit(unit));
        names.map(|(resource, unit)| RowUnit { resource: resource.into(), unit }).collect()
    }

    fn row(
        &self,
        job: &Job,
        (operation, notes): (&str, &Option<Arc<Notes>>),
        machine: usize,
        Span { start, end }: Span,
    ) -> ScheduleRow {
        let Notes { name, meta } = notes.as_deref().cloned().unwrap_or_default();
        ScheduleRow {
            job: job.id.clone(),
            operation: operation.into(),
            machine: self.instance.machine_id(machine).map(String::from),
            start,
            end,
            start_at: self.instance.date_of(start),
            end_at: self.instance.date_of(end),
            end_p90: end,
            part: job.part.clone(),
            quantity: job.quantity,
            name,
            meta,
            ..ScheduleRow::default()
        }
    }
}
