//! When each unit is free, and which units the next operation of a list takes.

use crate::model::UnitUse;
use crate::simulate::plant_tables::NeedRow;
use crate::simulate::plant_timing::{Times, UnitHold};
use crate::simulate::timing::Hours;

#[derive(Clone, Copy)]
struct UnitState {
    free: f32,
    unit: u32,
    last_use: Option<UnitUse>,
}

/// Each resource's units lie where the instance has them, but there in the order in which they fall free.
#[derive(Clone, Default)]
pub struct Units(Vec<UnitState>);

pub struct Request<'a> {
    pub needs: &'a [NeedRow],
    /// Units that it must take, as far as it needs them.
    pub given: &'a [usize],
    pub setup: f32,
    pub work: f32,
    /// When its job and its machine are free.
    pub ready: f32,
    /// Whether it takes the last units to fall free in time, which wastes the least of theirs. Otherwise it takes the
    /// first, which leaves the most room for delays.
    pub packs_tightly: bool,
}

impl Units {
    pub fn reset(&mut self, count: usize) {
        self.0.clear();
        self.0.extend((0..count as u32).map(|unit| UnitState { free: 0.0, unit, last_use: None }));
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.0.clone_from(&other.0);
    }

    /// When `count` units of a need's resource are free.
    #[inline(always)]
    pub fn free_for(&self, row: &NeedRow, count: usize) -> f32 {
        count.checked_sub(1).map_or(0.0, |last| self.0[row.units.start + last].free)
    }

    /// Adds the places of the chosen units to `picks`, and their `holds`. Returns the combinations of tiers that the
    /// setup and the work get.
    #[inline]
    pub fn pick(&self, request: &Request, picks: &mut Vec<usize>, holds: &mut Vec<UnitHold>) -> [usize; 2] {
        let has_setup = request.setup > 0.0;
        let all_free = |count: fn(&NeedRow) -> usize, from: f32| {
            request.needs.iter().map(|row| self.free_for(row, count(row))).fold(from, f32::max)
        };
        let setup_start = if has_setup { all_free(|row| row.need.setup, request.ready) } else { request.ready };
        let start = all_free(|row| row.need.work, setup_start);
        let mut combinations = [0, 0];
        for row in request.needs {
            let (first, count) = (picks.len(), row.need.count(has_setup));
            let time = if has_setup && row.need.setup > 0 { setup_start } else { start };
            if request.given.is_empty() && row.tiers[0].0 == row.units.end {
                let in_time = self.0[row.units.clone()].partition_point(|unit| unit.free <= time);
                let skipped = if request.packs_tightly { in_time.saturating_sub(count) } else { 0 };
                picks.extend(row.units.start + skipped..row.units.start + skipped + count);
            } else if count > 0 {
                self.pick_among_tiers(request, row, count, time, picks);
            }
            let hold = |(place, &pick): (usize, &usize)| {
                let UnitState { unit, last_use, .. } = self.0[pick];
                UnitHold { unit, during: row.need.during(place, has_setup), previous: last_use }
            };
            holds.extend(picks[first..].iter().enumerate().map(hold));
            if row.tiers.len() > 1 {
                let own = &holds[holds.len() - count..];
                let tier = |hold: &UnitHold| {
                    row.tiers.partition_point(|tier| tier.0 <= hold.unit as usize).min(row.tiers.len() - 1)
                };
                combinations[0] +=
                    row.stride * own.iter().filter(|hold| hold.during.covers_setup()).map(tier).max().unwrap_or(0);
                combinations[1] +=
                    row.stride * own.iter().filter(|hold| hold.during.covers_work()).map(tier).max().unwrap_or(0);
            }
        }
        combinations
    }

    /// A unit that is free is no bargain if it is about to go home, so the tiers are tried for the soonest end.
    fn pick_among_tiers(&self, request: &Request, row: &NeedRow, count: usize, time: f32, picks: &mut Vec<usize>) {
        let first = picks.len();
        let place_of = |&unit: &usize| row.units.clone().find(|&place| self.0[place].unit as usize == unit);
        picks.extend(request.given.iter().filter_map(place_of).take(count));
        let Some(last) = (first + count).checked_sub(picks.len() + 1) else { return };
        let below = |end: usize| {
            let is_eligible = move |&place: &usize| {
                let unit = self.0[place].unit as usize;
                unit < end && !request.given.contains(&unit)
            };
            row.units.clone().filter(is_eligible)
        };
        let work = if row.need.work > 0 { request.work } else { request.setup };
        let mut best = (f32::INFINITY, row.tiers[row.tiers.len() - 1].0);
        for (end, hours) in &row.tiers {
            if let Some(place) = below(*end).nth(last) {
                let done = hours.as_deref().end_of_work(time.max(self.0[place].free), work);
                best = if done <= best.0 { (done, *end) } else { best };
            }
        }
        let in_time = below(best.1).take_while(|&place| self.0[place].free <= time).count();
        let skipped = if request.packs_tightly { in_time.saturating_sub(last + 1) } else { 0 };
        picks.extend(below(best.1).skip(skipped).take(last + 1));
    }

    /// Gives an operation the units that were picked for it.
    #[inline]
    pub fn take(&mut self, needs: &[NeedRow], picks: &[usize], holds: &[UnitHold], operation: u32, times: &Times<f32>) {
        for (&pick, &UnitHold { unit, during, .. }) in picks.iter().zip(holds) {
            self.0[pick] =
                UnitState { free: times.release(during), unit, last_use: Some(UnitUse { operation, during }) };
        }
        let mut rest = picks;
        for row in needs {
            let own;
            (own, rest) = rest.split_at(rest.iter().take_while(|pick| row.units.contains(pick)).count());
            let (Some(&first), Some(&last)) = (own.first(), own.last()) else { continue };
            let free = self.0[last].free;
            if own.is_sorted() && last + 1 - first == own.len() && self.0[first].free == free {
                let overtaking = self.0[last + 1..row.units.end].partition_point(|unit| unit.free <= free);
                self.0[first..=last + overtaking].rotate_left(own.len());
            } else {
                self.0[row.units.clone()].sort_by(|a, b| a.free.total_cmp(&b.free));
            }
        }
    }
}
