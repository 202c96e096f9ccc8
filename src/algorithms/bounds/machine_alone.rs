//! Each machine alone: it cannot start before its first arrival, and some job still has its tail to go afterwards.

use super::job_alone::Visit;
use crate::model::{Calendar, Features};

pub const HANDLES: Features = Features::CHAIN_SHOPS;

pub fn makespan(hours: Option<&Calendar>, visits: &[Visit]) -> f64 {
    if visits.is_empty() {
        return 0.0;
    }
    let least = |of: fn(&Visit) -> f64| visits.iter().map(of).fold(f64::INFINITY, f64::min);
    let work = visits.iter().map(|visit| visit.duration).sum();
    let head = least(|visit| visit.head);
    hours.map_or(head + work, |hours| hours.after_work(head, work)) + least(|visit| visit.tail)
}
