//! What a shop's past says: which promises have held, and how long work really takes.

use std::collections::HashSet;
use std::sync::Arc;

use uuid::Uuid;

use super::working_set::WorkingSet;
use crate::app::App;
use crate::app::error::Result;
use crate::blocking::blocking;
use crate::floor::{Accuracy, JobRecord, Standing, bookings_csv};
use crate::formats::{Faults, ImportOptions, Input, LIMITS, Upload, import, read_instance};

/// Reports cover this many of the jobs that ended last, which is years of a large plant.
const JOBS_REPORTED: u32 = 50_000;
/// Each plan learns anew from this many. They take a few tenths of a second, and older ones say less about today.
const JOBS_LEARNT_FROM: u32 = 2000;

impl App {
    pub async fn accuracy(&self, id: Uuid) -> Result<Accuracy> {
        let records = self.records(&self.working_set(id).await?, JOBS_REPORTED).await?;
        let promises = self.store.promises(id, &Vec::from_iter(records.iter().map(|record| &*record.job))).await?;
        Ok(blocking(move || Accuracy::of(&records, &promises)).await)
    }

    /// As a table that `actuals` takes.
    pub async fn bookings(&self, id: Uuid) -> Result<Vec<u8>> {
        self.table(&self.working_set(id).await?, JOBS_REPORTED).await
    }

    /// The table to learn from, if that `is_wanted`.
    pub(super) async fn history(&self, set: &Arc<WorkingSet>, is_wanted: bool) -> Result<Option<Vec<u8>>> {
        Ok(if is_wanted { Some(self.table(set, JOBS_LEARNT_FROM).await?) } else { None })
    }

    async fn table(&self, set: &Arc<WorkingSet>, most: u32) -> Result<Vec<u8>> {
        let (records, export) = (self.records(set, most).await?, set.export.clone());
        Ok(blocking(move || bookings_csv(&records, export.plant["time_unit"].as_str())).await)
    }

    /// Those of the working set, and of the `most` jobs that have left it last.
    async fn records(&self, set: &Arc<WorkingSet>, most: u32) -> Result<Vec<JobRecord>> {
        let (closed, set) = (self.store.job_records(set.shop.id, most).await?, set.clone());
        Ok(blocking(move || {
            let (mut records, mut seen) =
                (set.floor(set.shop.now()).records(set.shop.timescale().origin()), HashSet::new());
            records.extend(closed);
            records.retain(|record| seen.insert(record.job.clone()));
            records.sort_by(|a, b| a.job.cmp(&b.job));
            records
        })
        .await)
    }
}

/// Gives the instance the durations that the bookings show. While they are too few, it stays as it is.
pub fn learn(standing: &mut Standing, bookings: &[u8]) {
    let (input, table) = (
        Input::Stored(standing.document.clone()),
        Upload { name: "the shop's bookings".into(), bytes: bookings.into() },
    );
    let imported = import::<Faults>(input, &[table], &ImportOptions::default(), &LIMITS, |_| {
        unreachable!("a stored instance is not parsed")
    });
    let draft = imported.ok().filter(|imported| imported.learned.is_some()).map(|imported| imported.draft);
    match draft.and_then(|draft| Some((read_instance(&draft.document).ok()?, draft))) {
        Some((instance, draft)) => {
            (standing.document, standing.instance) = (draft.document, Some(instance));
            standing.warnings.extend(draft.warnings);
        }
        None => standing.warnings.push(
            "too few steps are booked with a start and an end to learn from, so the durations are those of the export"
                .into(),
        ),
    }
}
