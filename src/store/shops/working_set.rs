//! Which of a shop's events are read to see where it stands. Those of complete jobs are closed, so that no request
//! grows with the log, and are opened again when a late event bears on them.

use std::collections::{HashMap, HashSet};

use sqlx::{FromRow, QueryBuilder};
use uuid::Uuid;

use super::{Shop, shop_columns};
use crate::blocking::blocking;
use crate::floor::{JobRecord, Settlement};
use crate::formats::ShopEvent;
use crate::store::columns::{Json, to_json};
use crate::store::database::{ROWS_AT_A_TIME, Store, Transaction, in_transaction, on_pool};
use crate::store::error::Result;

/// Whether an event is neither retracted nor superseded, given the shop's `orders_after` and `bookings_after`.
macro_rules! counts {
    ($orders_after:literal, $bookings_after:literal) => {
        concat!(
            "NOT is_retracted AND seq > CASE WHEN kind IN ('job_added', 'job_changed', 'job_cancelled', 'hours_changed') THEN ",
            $orders_after,
            " ELSE ",
            $bookings_after,
            " END"
        )
    };
}
pub(super) use counts;

/// One statement reads all of it, so that its parts are of one moment.
const SNAPSHOT: &str = concat!(
    "SELECT ",
    shop_columns!(),
    ", (SELECT string_agg(CAST(seq AS TEXT), ',') FROM shop_events WHERE shop_id = $1 AND is_open) AS open_events,
        (SELECT string_agg(job, '\n') FROM shop_closed_jobs AS own
            WHERE shop_id = $1 AND own.epoch = shops.epoch AND is_in_export) AS closed_jobs
    FROM shops WHERE id = $1"
);

/// A shop with the names of what is in its working set.
#[derive(FromRow)]
pub struct Snapshot {
    #[sqlx(flatten)]
    pub shop: Shop,
    open_events: Option<String>,
    closed_jobs: Option<String>,
}

impl Snapshot {
    /// Each by its `seq`.
    pub fn open_events(&self) -> impl Iterator<Item = i64> {
        self.open_events.iter().flat_map(|list| list.split(',')).filter_map(|seq| seq.parse().ok())
    }

    /// The jobs of its export that have left.
    pub fn closed_jobs(&self) -> HashSet<String> {
        self.closed_jobs.iter().flat_map(|list| list.split('\n')).map(String::from).collect()
    }

    pub(super) async fn within(transaction: &mut Transaction, id: Uuid) -> Result<Self> {
        Ok(in_transaction!(transaction, |db| sqlx::query_as(SNAPSHOT).bind(id).fetch_one(db).await)?)
    }
}

#[derive(FromRow)]
struct EventRow {
    seq: i64,
    origin: f64,
    parsed: String,
}

/// Each with its `seq`, and in the time of the shop's latest export.
async fn parse(shop: &Shop, rows: Vec<EventRow>) -> Result<Vec<(i64, ShopEvent)>> {
    let origin = shop.timescale().origin();
    let read = move |row: EventRow| {
        Ok((row.seq, serde_json::from_str::<ShopEvent>(&row.parsed)?.shifted(row.origin - origin)))
    };
    blocking(move || rows.into_iter().map(read).collect()).await
}

impl Store {
    pub async fn snapshot(&self, id: Uuid) -> Result<Option<Snapshot>> {
        Ok(on_pool!(self.reader, |db| sqlx::query_as(SNAPSHOT).bind(id).fetch_optional(db).await)?)
    }

    pub async fn events_by_seq(&self, shop: &Shop, seqs: &[i64]) -> Result<Vec<(i64, ShopEvent)>> {
        let sql =
            self.reader.with_list("SELECT seq, origin, parsed FROM shop_events WHERE shop_id = $1 AND seq IN NUMBERS");
        parse(
            shop,
            on_pool!(self.reader, |db| sqlx::query_as(sql).bind(shop.id).bind(to_json(&seqs)).fetch_all(db).await)?,
        )
        .await
    }

    /// Closes what was settled in the shop as it was `seen`, but for what later events bear on.
    pub async fn settle(&self, seen: &Shop, settlement: &Settlement) -> Result<()> {
        const LATER: &str = "SELECT seq, origin, parsed FROM shop_events WHERE shop_id = $1 AND seq > $2";
        let mut transaction = self.begin().await?;
        let Some(shop) = Shop::lock(&mut transaction, seen.id).await?.filter(|shop| shop.epoch == seen.epoch) else {
            return Ok(());
        };
        close(&mut transaction, &shop, settlement).await?;
        let later = in_transaction!(&mut transaction, |db| sqlx::query_as(LATER)
            .bind(shop.id)
            .bind(seen.event_count)
            .fetch_all(db)
            .await)?;
        let later = parse(&shop, later).await?;
        reopen_for(&mut transaction, &shop, later.iter().map(|own| &own.1).collect()).await?;
        transaction.commit().await
    }

    /// Those of the jobs that have left last.
    pub async fn job_records(&self, shop_id: Uuid, most: u32) -> Result<Vec<JobRecord>> {
        const SQL: &str = "SELECT record FROM shop_closed_jobs WHERE shop_id = $1 ORDER BY version DESC LIMIT $2";
        let texts: Vec<String> = on_pool!(self.reader, |db| sqlx::query_scalar(SQL)
            .bind(shop_id)
            .bind(i64::from(most))
            .fetch_all(db)
            .await)?;
        blocking(move || texts.iter().map(|text| Ok(serde_json::from_str(text)?)).collect()).await
    }
}

pub(super) async fn close(transaction: &mut Transaction, shop: &Shop, settlement: &Settlement) -> Result<()> {
    const RECORD: &str = "INSERT INTO shop_closed_jobs (shop_id, job, epoch, version, is_in_export, record) ";
    const OR_REPLACE: &str = " ON CONFLICT (shop_id, job) DO UPDATE SET epoch = excluded.epoch,
        version = excluded.version, is_in_export = excluded.is_in_export, record = excluded.record";
    let by_job = transaction.with_list("UPDATE shop_events SET is_open = FALSE WHERE shop_id = $1 AND job IN TEXTS");
    let by_id = transaction.with_list("UPDATE shop_events SET is_open = FALSE WHERE shop_id = $1 AND id IN TEXTS");
    let jobs: Vec<_> = settlement.jobs.iter().map(|record| &record.job).chain(&settlement.unknown_jobs).collect();
    in_transaction!(transaction, |db| {
        for records in settlement.jobs.chunks(ROWS_AT_A_TIME) {
            let mut sql = QueryBuilder::new(RECORD);
            sql.push_values(records, |mut row, record| {
                row.push_bind(shop.id).push_bind(&record.job).push_bind(shop.epoch).push_bind(shop.version);
                row.push_bind(record.is_in_export).push_bind(to_json(record));
            });
            sql.push(OR_REPLACE).build().execute(&mut *db).await?;
        }
        sqlx::query(by_job).bind(shop.id).bind(to_json(&jobs)).execute(&mut *db).await?;
        sqlx::query(by_id).bind(shop.id).bind(to_json(&settlement.events)).execute(db).await?;
    });
    Ok(())
}

/// Opens the jobs that these events name, and what came next on their machines.
pub(super) async fn reopen_for(transaction: &mut Transaction, shop: &Shop, events: Vec<&ShopEvent>) -> Result<()> {
    // A late event changes only what followed it closely, such as the start that interrupted it.
    const NEXT_ON_MACHINE: &str = concat!(
        "UPDATE shop_events SET is_open = TRUE WHERE shop_id = $1 AND seq IN (SELECT seq FROM shop_events
            WHERE shop_id = $1 AND machine = $2 AND NOT is_open AND moment > $3 AND ",
        counts!("$4", "$5"),
        " ORDER BY moment LIMIT 20) RETURNING job"
    );
    let targets: Vec<_> = events.iter().filter_map(|event| event.target()).collect();
    let mut retracted = Vec::new();
    if !targets.is_empty() {
        let sql =
            transaction.with_list("SELECT seq, origin, parsed FROM shop_events WHERE shop_id = $1 AND id IN TEXTS");
        let rows = in_transaction!(&mut *transaction, |db| sqlx::query_as(sql)
            .bind(shop.id)
            .bind(to_json(&targets))
            .fetch_all(db)
            .await)?;
        retracted = parse(shop, rows).await?;
    }
    let (mut jobs, mut earliest) = (Vec::new(), HashMap::<&str, f64>::new());
    for event in events.into_iter().chain(retracted.iter().map(|own| &own.1)) {
        jobs.extend(event.job.iter().cloned().chain(event.jobs_named()));
        if let Some(machine) = &event.machine {
            let time = earliest.entry(machine).or_insert(event.at);
            *time = time.min(event.at).min(event.time.unwrap_or(event.at));
        }
    }
    for (machine, time) in earliest.into_iter().filter(|own| own.1 < shop.latest) {
        let next: Vec<Option<String>> = in_transaction!(&mut *transaction, |db| {
            let query =
                sqlx::query_scalar(NEXT_ON_MACHINE).bind(shop.id).bind(machine).bind(shop.timescale().origin() + time);
            query.bind(shop.orders_after).bind(shop.bookings_after).fetch_all(db).await
        })?;
        jobs.extend(next.into_iter().flatten());
    }
    reopen_jobs(transaction, shop, jobs).await
}

/// Opens these jobs and all that are linked with them. One that an earlier export has taken along keeps its record.
pub(super) async fn reopen_jobs(transaction: &mut Transaction, shop: &Shop, mut jobs: Vec<String>) -> Result<()> {
    const RECORDS: &str =
        "DELETE FROM shop_closed_jobs WHERE shop_id = $1 AND job IN TEXTS AND epoch + 0 = $3 RETURNING record";
    const EVENTS: &str = concat!(
        "UPDATE shop_events SET is_open = TRUE WHERE shop_id = $1 AND job IN TEXTS AND NOT is_open AND ",
        counts!("$3", "$4")
    );
    let mut reopened = HashSet::new();
    loop {
        jobs.retain(|job| reopened.insert(job.clone()));
        if jobs.is_empty() {
            return Ok(());
        }
        let (records, events, list) = (transaction.with_list(RECORDS), transaction.with_list(EVENTS), to_json(&jobs));
        let records: Vec<Json<JobRecord>> = in_transaction!(&mut *transaction, |db| {
            sqlx::query(events)
                .bind(shop.id)
                .bind(&list)
                .bind(shop.orders_after)
                .bind(shop.bookings_after)
                .execute(&mut *db)
                .await?;
            sqlx::query_scalar(records).bind(shop.id).bind(&list).bind(shop.epoch).fetch_all(db).await
        })?;
        jobs = records.into_iter().flat_map(|record| record.0.linked).collect();
    }
}
