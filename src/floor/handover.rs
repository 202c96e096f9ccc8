//! What a shop takes along when a fresh export replaces its old one.

use std::collections::HashSet;

use serde_json::json;

use super::export::ExportSource;
use super::facts::Floor;
use super::records::Settlement;
use crate::formats::{InstanceFile, quoted};

impl Floor<'_> {
    /// A warning, if the export lacks jobs that are still open.
    pub fn dropped_by(&self, file: &InstanceFile) -> Option<String> {
        let listed: HashSet<_> = file.instance.jobs.iter().map(|job| &job.id).collect();
        let mut dropped = self.jobs.iter().filter(|job| job.is_open() && !listed.contains(&job.order.id));
        let (first, others) = (quoted(&dropped.next()?.order.id), dropped.count());
        let others = if others > 0 { format!(", like {others} more") } else { String::new() };
        Some(format!("job {first} was not complete and is not in the export, so it is gone{others}"))
    }

    /// The new export, and the jobs that end with the old one: those that are over and no longer listed. The origins
    /// are the moments of the two exports' time 0.
    pub fn hand_over(&self, file: &InstanceFile, origin: f64, new_origin: f64) -> (ExportSource, Settlement) {
        let listed: HashSet<_> = file.instance.jobs.iter().map(|job| &job.id).collect();
        let leaving: Vec<_> =
            self.jobs.iter().filter(|job| !job.is_open() && !listed.contains(&job.order.id)).collect();
        let (mut source, lead) = (ExportSource::of(file), origin - new_origin);
        if file.instance.now.is_none() {
            let bookings = self
                .export
                .bookings
                .iter()
                .map(|own| &own.event)
                .filter(|event| event.job.as_ref().is_none_or(|job| listed.contains(job)));
            source.bookings = bookings.map(|event| event.clone().shifted(lead)).collect();
            // The job that has set a machine up may be among those that leave.
            let rows = self.machine_rows(None).into_iter().filter(|row| row["family"].is_string());
            source.machine_rows = rows.map(|row| json!({"machine": row["machine"], "family": row["family"]})).collect();
            source.now = self.now + lead;
        }
        (source, Settlement { jobs: self.records_of(&leaving, origin), unknown_jobs: Vec::new(), events: Vec::new() })
    }
}
