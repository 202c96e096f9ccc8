//! Each machine alone, allowed to interrupt its work.

use std::collections::BinaryHeap;

use super::job_alone::Visit;
use crate::model::Features;

pub const HANDLES: Features = Features::CHAIN_SHOPS;

/// Jackson's rule, optimal for one machine that may interrupt its work: always serve the longest tail.
pub fn makespan(visits: &mut [Visit]) -> f64 {
    visits.sort_unstable_by(|a, b| a.head.total_cmp(&b.head));
    let mut waiting = BinaryHeap::new();
    let (mut time, mut makespan) = (0.0_f64, 0.0_f64);
    for arriving in 0..visits.len() {
        time = time.max(visits[arriving].head);
        // Non-negative floats order as their bits do.
        waiting.push((visits[arriving].tail.to_bits(), arriving));
        let next_arrival = visits.get(arriving + 1).map_or(f64::INFINITY, |visit| visit.head);
        while let Some(&(_, served)) = waiting.peek() {
            let visit = &mut visits[served];
            if time + visit.duration > next_arrival {
                visit.duration -= next_arrival - time;
                time = next_arrival;
                break;
            }
            time += visit.duration;
            makespan = makespan.max(time + visit.tail);
            waiting.pop();
        }
    }
    makespan
}
