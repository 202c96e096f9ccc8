//! Creates a shop, and tells it what has happened: by events, or by a fresh export.

use std::sync::Arc;

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;
use uuid::Uuid;

use super::ShopDocument;
use crate::app::App;
use crate::app::error::{AppError, Result, invalid};
use crate::blocking::blocking;
use crate::floor::{ExportSource, Timescale};
use crate::formats::{
    Draft, EventType, Fault, Faults, InstanceFile, LIMITS, SentEvent, ShopSettings, quoted, read_events,
};
use crate::solve::ScheduleRow;
use crate::store::{Appended, NewExport};

#[derive(Debug, Serialize, ToSchema)]
pub struct ShopReceipt {
    #[serde(flatten)]
    pub shop: ShopDocument,
    /// What was assumed in reading the export, and the bookings that do not fit it.
    pub warnings: Vec<String>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct EventsReceipt {
    /// The shop's, with these events.
    pub version: i64,
    /// How many of them were not in the log before.
    pub stored: usize,
    /// What was odd about them, and what is assumed.
    pub warnings: Vec<String>,
}

impl App {
    pub async fn create_shop(&self, request: Value) -> Result<ShopReceipt> {
        let linked = self.linked(&request).await?;
        let read = move || {
            let (settings, file) = ShopSettings::read(&request, &linked)?;
            let export = NewExport::encode(&ExportSource::of(&file), &file, &linked.warnings);
            Result::Ok((settings, export, [linked.warnings, file.instance.warnings].concat()))
        };
        let ((settings, export, warnings), most) = (blocking(read).await?, self.rules.max_shops);
        let full = || {
            AppError::Conflict(format!("There are {most} shops already, the server's --max-shops. Delete one first."))
        };
        let shop = self.store.add_shop(&settings, &export, most).await?.ok_or_else(full)?;
        Ok(ShopReceipt { shop: (&shop).into(), warnings })
    }

    /// It answers only when they are stored.
    pub async fn add_events(&self, id: Uuid, request: Value) -> Result<EventsReceipt> {
        let (request, limits) = (Arc::new(request), self.rules.limits);
        // It goes round again only if a fresh export arrives meanwhile.
        loop {
            let (seen, request) = (self.any_working_set(id).await?, request.clone());
            let export = seen.export.clone();
            let mut events = blocking(move || read_events(&request, &export.context(None), &limits)).await?;
            self.place_pins(id, &mut events).await?;
            let (snapshot, stored) = match self.store.append_events(&seen.shop, &events).await? {
                Appended::Stored { snapshot, new } => (*snapshot, new),
                Appended::IdsTaken(places) => return Err(ids_taken(&events, &places).into()),
                Appended::Outdated => continue,
            };
            let (version, set) = (snapshot.shop.version, self.load(snapshot).await?);
            let warn = move || {
                let ids = events.iter().map(|sent| &*sent.event.id).collect();
                set.map(|set| set.floor(set.shop.now()).warnings_about(&ids)).unwrap_or_default()
            };
            return Ok(EventsReceipt { version, stored, warnings: blocking(warn).await });
        }
    }

    /// A pin that names no machine keeps the one that the released plan has.
    pub(super) async fn place_pins(&self, id: Uuid, events: &mut [SentEvent]) -> Result<()> {
        let pins: Vec<_> = events
            .iter_mut()
            .map(|sent| &mut sent.event)
            .filter(|event| event.kind == EventType::Pinned && event.machine.is_none())
            .collect();
        if !pins.is_empty()
            && let Some(shop) = self.store.shop(id).await?
            && let Some(released) = self.released(&shop).await?
        {
            for pin in pins {
                let is_pinned = |row: &&ScheduleRow| {
                    Some(&row.job) == pin.job.as_ref() && pin.operation.as_ref().is_none_or(|id| *id == row.operation)
                };
                pin.machine = released.details.schedule.iter().find(is_pinned).and_then(|row| row.machine.clone());
            }
        }
        Ok(())
    }

    pub async fn replace_export(&self, id: Uuid, draft: Draft) -> Result<ShopReceipt> {
        let (of_reading, limits) = (draft.warnings.clone(), self.rules.limits);
        let file = Arc::new(
            blocking(move || InstanceFile::read_within(&draft.document, &limits).map_err(|faults| draft.trace(faults)))
                .await?,
        );
        loop {
            let old = self.working_set(id).await?;
            let (seen, file, mut warnings) = (old.clone(), file.clone(), of_reading.clone());
            let prepare = move || {
                check_same_time(&seen.export.plant, &file)?;
                let (floor, origin) = (seen.floor(seen.shop.now()), seen.shop.timescale().origin());
                let (source, leaving) = floor.hand_over(&file, origin, Timescale::of(&file.instance).origin());
                let export = NewExport::encode(&source, &file, &warnings).after(seen.shop.timescale());
                warnings.extend(floor.dropped_by(&file));
                warnings.extend_from_slice(&file.instance.warnings);
                Result::Ok((export, leaving, warnings))
            };
            let (export, leaving, mut warnings) = blocking(prepare).await?;
            let Some(snapshot) = self.store.replace_export(&old.shop, &export, &leaving).await? else { continue };
            let shop = ShopDocument::from(&snapshot.shop);
            if let Some(set) = self.load(snapshot).await? {
                warnings.extend(blocking(move || set.floor(set.shop.now()).warnings()).await);
            }
            return Ok(ShopReceipt { shop, warnings });
        }
    }

    /// The shop as it stands, as a plain instance with `state`.
    pub async fn shop_instance(&self, id: Uuid) -> Result<Value> {
        let set = self.working_set(id).await?;
        Ok(blocking(move || set.floor(set.shop.now()).standing().document).await)
    }
}

fn ids_taken(events: &[SentEvent], places: &[usize]) -> Faults {
    let fault = |&place: &usize| Fault {
        pointer: format!("/events/{place}/id"),
        code: "id_reused".into(),
        detail: format!(
            "the id {} belongs to an event with other content; use a new id, and retract that event if it was wrong",
            quoted(&events[place].event.id)
        ),
    };
    Faults(places.iter().take(LIMITS.faults).map(fault).collect())
}

/// The log's times, the promises and the settings are all in the shop's unit.
fn check_same_time(plant: &Value, file: &InstanceFile) -> Result<()> {
    let unit = plant["time_unit"].as_str();
    if let Some(unit) = unit.filter(|&unit| file.time_unit().is_some_and(|other| other != unit)) {
        return Err(invalid(
            "/time_unit",
            "conflicting_fields",
            format!("the shop counts in {unit}; keep that `time_unit`, or create a new shop"),
        ));
    }
    match (plant["start"].is_string(), file.instance.clock.is_some()) {
        (true, false) => {
            Err(invalid("/start", "missing_field", "the shop has dates; give the export a `start` and a `time_unit`"))
        }
        (false, true) => {
            Err(invalid("/start", "conflicting_fields", "the shop has no dates; remove `start`, or create a new shop"))
        }
        _ => Ok(()),
    }
}
