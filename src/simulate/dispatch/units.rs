//! The units of all resources during a run, and which of them an operation would get.

use super::forecast::Forecast;
use crate::model::{Instance, Need, UnitUse};
use crate::simulate::timing::Hours;

pub struct Units {
    /// These two have an entry for each unit.
    free: Vec<Forecast>,
    pub last_use: Vec<Option<UnitUse>>,
    /// For each resource.
    outlooks: Vec<Outlook>,
}

/// A resource as the floor sees it at one moment.
#[derive(Clone, Default)]
struct Outlook {
    /// `None` once a unit has been taken since.
    seen_at: Option<f64>,
    /// Those that are free or expected to be, the soonest first.
    candidates: Vec<Candidate>,
    next_news: f64,
}

#[derive(Clone, Copy)]
pub struct Candidate {
    pub unit: usize,
    /// When it is expected to be free, and when also open.
    pub free: f64,
    pub ready: f64,
}

impl Units {
    pub fn new(instance: &Instance) -> Self {
        let (units, outlooks) = (instance.units.len(), vec![Outlook::default(); instance.resources.len()]);
        Self { free: vec![Forecast::certain(0.0); units], last_use: vec![None; units], outlooks }
    }

    pub fn reset(&mut self) {
        self.free.fill(Forecast::certain(0.0));
        self.last_use.fill(None);
        self.outlooks.iter_mut().for_each(|outlook| outlook.seen_at = None);
    }

    /// The units that a need would get among its resource's first `usable`. They may be too few.
    #[inline]
    pub fn candidates(
        &mut self,
        instance: &Instance,
        need: Need,
        usable: usize,
        now: f64,
    ) -> impl Iterator<Item = Candidate> {
        let end = instance.resources[need.resource].units.start + usable;
        self.outlook(instance, need.resource, now).candidates.iter().copied().filter(move |own| own.unit < end)
    }

    /// When the floor next hears of any unit of a resource.
    pub fn next_news(&mut self, instance: &Instance, resource: usize, now: f64) -> f64 {
        self.outlook(instance, resource, now).next_news
    }

    pub fn take(&mut self, instance: &Instance, unit: usize, own: UnitUse, free: Forecast) {
        (self.free[unit], self.last_use[unit]) = (free, Some(own));
        self.outlooks[instance.units[unit].resource].seen_at = None;
    }

    #[inline]
    fn outlook(&mut self, instance: &Instance, resource: usize, now: f64) -> &Outlook {
        if self.outlooks[resource].seen_at != Some(now) {
            self.renew(instance, resource, now);
        }
        &self.outlooks[resource]
    }

    /// Of units that are ready together the first goes first, since it has the most hours.
    fn renew(&mut self, instance: &Instance, resource: usize, now: f64) {
        let outlook = &mut self.outlooks[resource];
        (outlook.seen_at, outlook.next_news) = (Some(now), f64::INFINITY);
        outlook.candidates.clear();
        for unit in instance.resources[resource].units.clone() {
            let free = self.free[unit].seen_at(now);
            if free.is_finite() {
                outlook.candidates.push(Candidate {
                    unit,
                    free,
                    ready: instance.units[unit].calendar.as_deref().opening(free),
                });
            }
            outlook.next_news = outlook.next_news.min(self.free[unit].next_news(now));
        }
        outlook.candidates.sort_by(|a, b| a.ready.total_cmp(&b.ready));
    }
}
