//! Loads what is needed to see where a shop stands. Exports, events and results never change, so a process keeps them.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use uuid::Uuid;

use crate::app::App;
use crate::app::error::{AppError, Result};
use crate::blocking::blocking;
use crate::floor::{Export, Floor, Prepared};
use crate::formats::{PlanRequest, ResultDocument, ShopEvent};
use crate::store::{Shop, Snapshot};

pub struct WorkingSet {
    pub shop: Shop,
    pub export: Arc<Export>,
    /// Those of reading the export from tables.
    pub export_warnings: Vec<String>,
    closed_jobs: HashSet<String>,
    /// By `seq`.
    events: HashMap<i64, Arc<Prepared>>,
}

/// What this process knows of one shop.
#[derive(Clone, Default)]
pub struct Kept {
    working_set: Option<Arc<WorkingSet>>,
    released: Option<Arc<ResultDocument>>,
}

impl WorkingSet {
    pub fn events(&self) -> impl Iterator<Item = &ShopEvent> {
        self.events.values().map(|own| &own.event)
    }

    /// The events of a what-if.
    pub fn supposed(&self, request: &PlanRequest) -> Vec<Prepared> {
        request.events.iter().flatten().map(|sent| self.export.prepare(sent.event.clone())).collect()
    }

    pub fn floor(&self, now: f64) -> Floor<'_> {
        self.floor_with([], now)
    }

    pub fn floor_with<'a>(&'a self, further: impl IntoIterator<Item = &'a Prepared>, now: f64) -> Floor<'a> {
        Floor::fold(&self.export, &self.closed_jobs, self.events.values().map(|own| &**own).chain(further), now)
    }
}

impl App {
    pub(super) async fn working_set(&self, id: Uuid) -> Result<Arc<WorkingSet>> {
        // It goes round again only if a fresh export arrives between two reads.
        loop {
            let snapshot = self.store.snapshot(id).await?.ok_or(AppError::NoSuch("shop", id))?;
            if let Some(set) = self.load(snapshot).await? {
                return Ok(set);
            }
        }
    }

    /// The last that this process has seen, which is enough to check events against.
    pub(super) async fn any_working_set(&self, id: Uuid) -> Result<Arc<WorkingSet>> {
        let shop = self.store.shop(id).await?.ok_or(AppError::NoSuch("shop", id))?;
        match self.shop_cache.get(id).working_set.filter(|known| known.shop.epoch == shop.epoch) {
            Some(known) => Ok(known),
            None => self.working_set(id).await,
        }
    }

    /// `None` if the snapshot's export is gone.
    pub(super) async fn load(&self, snapshot: Snapshot) -> Result<Option<Arc<WorkingSet>>> {
        let shop = &snapshot.shop;
        let known = self.shop_cache.get(shop.id).working_set.filter(|known| known.shop.epoch == shop.epoch);
        let (export, export_warnings) = match &known {
            Some(known) => (known.export.clone(), known.export_warnings.clone()),
            None => {
                let Some((source, warnings)) = self.store.export(shop).await? else { return Ok(None) };
                (Arc::new(blocking(|| Export::new(source)).await), warnings)
            }
        };
        let (mut events, mut missing) =
            (HashMap::with_capacity(known.as_ref().map_or(0, |known| known.events.len())), Vec::new());
        for seq in snapshot.open_events() {
            match known.as_ref().and_then(|known| known.events.get(&seq)) {
                Some(event) => _ = events.insert(seq, event.clone()),
                None => missing.push(seq),
            }
        }
        if !missing.is_empty() {
            let (read, export) = (self.store.events_by_seq(shop, &missing).await?, export.clone());
            let prepare =
                move || Vec::from_iter(read.into_iter().map(|(seq, event)| (seq, Arc::new(export.prepare(event)))));
            events.extend(blocking(prepare).await);
        }
        let set = Arc::new(WorkingSet {
            closed_jobs: snapshot.closed_jobs(),
            shop: snapshot.shop,
            export,
            export_warnings,
            events,
        });
        self.shop_cache.update(set.shop.id, |kept| kept.working_set = Some(set.clone()));
        Ok(Some(set))
    }

    pub(super) async fn released(&self, shop: &Shop) -> Result<Option<Arc<ResultDocument>>> {
        let Some(id) = shop.released_result_id else { return Ok(None) };
        if let Some(known) = self.shop_cache.get(shop.id).released.filter(|known| known.head.id == id) {
            return Ok(Some(known));
        }
        let result = self.store.result(id).await?.map(Arc::new);
        self.shop_cache.update(shop.id, |kept| kept.released.clone_from(&result));
        Ok(result)
    }
}
