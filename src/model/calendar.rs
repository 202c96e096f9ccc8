//! When a machine works. Work and setups pause outside its open periods, and resume in the next.

use super::buckets::Buckets;

/// Work that overruns a period by no more than this share of its end is rounding, and must not wait out the break.
const ROUNDING: f64 = 1e-12;

/// An intersection is laid out for at most this many cycles beyond its members. With weeks that is ten years.
const MOST_FURTHER_CYCLES: f64 = 520.0;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Period {
    start: f64,
    end: f64,
    /// The open time before `start`.
    worked: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Calendar {
    /// Rising, apart, and never empty. Without a cycle, the last never ends.
    periods: Vec<Period>,
    cycle: Option<Cycle>,
    /// A replay looks up a period for every operation in every scenario, so both of a period's keys have an index.
    by_start: Buckets,
    by_worked: Buckets,
}

/// After `horizon`, the stretch of `length` before it repeats for ever.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Cycle {
    horizon: f64,
    length: f64,
    worked_by_horizon: f64,
    worked_in_each: f64,
    /// The longest time for which it stays open.
    longest_stretch: f64,
}

impl Calendar {
    /// Open at all times but in these windows, which may overlap.
    pub fn without(closed: &[[f64; 2]]) -> Self {
        Self::of(periods(vec![[0.0, f64::INFINITY]], closed))
    }

    fn of(periods: Vec<Period>) -> Self {
        let by_start = Buckets::new(periods.iter().map(|period| period.start));
        let by_worked = Buckets::new(periods.iter().map(|period| period.worked));
        Self { periods, cycle: None, by_start, by_worked }
    }

    /// Open in `open` but not in `closed` up to `horizon`, and from then on as in the last `length` before it.
    /// `None` if that stretch is never open.
    pub fn repeating(mut open: Vec<[f64; 2]>, closed: &[[f64; 2]], horizon: f64, length: f64) -> Option<Self> {
        open.iter_mut().for_each(|window| *window = window.map(|time| time.clamp(0.0, horizon)));
        let plain = Self::of(periods(open, closed));
        let worked_by_horizon = plain.worked_by(horizon);
        let worked_in_each = worked_by_horizon - plain.worked_by(horizon - length);
        let longest_stretch = longest_stretch(&plain.periods, horizon - length, horizon);
        let cycle = Some(Cycle { horizon, length, worked_by_horizon, worked_in_each, longest_stretch });
        (worked_in_each > 0.0).then_some(Self { cycle, ..plain })
    }

    /// Open where all of them are. Those that repeat do so with one length. `None` if it would close for good.
    pub fn intersection<'a>(members: impl Iterator<Item = &'a Self> + Clone) -> Option<Self> {
        let cycles = members.clone().filter_map(|member| member.cycle);
        let Some(Cycle { horizon, length, .. }) = cycles.max_by(|a, b| a.horizon.total_cmp(&b.horizon)) else {
            return Some(Self::without(&members.flat_map(Self::breaks).collect::<Vec<_>>()));
        };
        // The stretch that repeats must lie after every single break.
        let single_breaks = members.clone().filter(|member| member.cycle.is_none()).flat_map(Self::breaks);
        let last_end = single_breaks.map(|[_, end]| end).fold(0.0, f64::max);
        let more_cycles = ((last_end + length - horizon) / length).ceil().max(0.0);
        if more_cycles > MOST_FURTHER_CYCLES {
            return None;
        }
        let horizon = horizon + more_cycles * length;
        let closed: Vec<_> = members.flat_map(|member| member.closed_between(0.0, horizon)).collect();
        Self::repeating(vec![[0.0, horizon]], &closed, horizon, length)
    }

    /// Whether there is a [`Self::first_fit`] for `work` from every time on.
    pub fn always_has_room_for(&self, work: f64) -> bool {
        self.cycle.is_none_or(|cycle| work <= cycle.longest_stretch + ROUNDING * cycle.horizon / 2.0)
    }

    /// The first moment from `time` on at which `work` can be done without a pause.
    pub fn first_fit(&self, mut time: f64, work: f64) -> f64 {
        if work <= 0.0 {
            return time;
        }
        loop {
            time = self.next_open(time);
            if self.after_work(time, work) <= (time + work) * (1.0 + 2.0 * ROUNDING) {
                return time;
            }
            let within = time * (1.0 + ROUNDING);
            let (turns, cycle) = self.turns(|cycle| (within - cycle.horizon) / cycle.length);
            let closing =
                self.last_begun(within - turns * cycle[0]).map_or(time, |period| period.end + turns * cycle[0]);
            time = closing.max(within).max(time.next_up());
        }
    }

    pub fn is_always_open(&self) -> bool {
        let [Period { start, end, .. }] = self.periods[..] else { return false };
        start == 0.0 && self.cycle.is_none_or(|cycle| end == cycle.horizon)
    }

    /// The start and end of each open period, rising, up to where the calendar starts to repeat.
    pub fn open_periods(&self) -> impl Iterator<Item = [f64; 2]> {
        self.periods.iter().map(|period| [period.start, period.end])
    }

    /// The time after which the calendar repeats, and the length of the stretch before it that does.
    pub fn repetition(&self) -> Option<[f64; 2]> {
        self.cycle.map(|cycle| [cycle.horizon, cycle.length])
    }

    /// The closed windows, up to where the calendar starts to repeat.
    pub fn breaks(&self) -> impl Iterator<Item = [f64; 2]> {
        self.breaks_between(0.0, f64::INFINITY)
    }

    /// Those of [`Self::breaks`] that reach in between two times.
    fn breaks_between(&self, from: f64, to: f64) -> impl Iterator<Item = [f64; 2]> {
        let (earlier, later) = self.periods.split_at(self.periods.partition_point(|period| period.start <= from));
        let ends = std::iter::once(earlier.last().map_or(0.0, |period| period.end));
        let ends = ends.chain(later.iter().map(|period| period.end)).take_while(move |&end| end < to);
        ends.zip(later).map(|(end, next)| [end, next.start]).filter(|[start, end]| start < end)
    }

    /// The closed windows between two times, rising and cut to them. Two may touch.
    pub fn closed_between(&self, from: f64, to: f64) -> impl Iterator<Item = [f64; 2]> {
        let cut =
            |[start, end]: [f64; 2], from: f64, to: f64| Some([start.max(from), end.min(to)]).filter(|[a, b]| a < b);
        let last_end = self.periods[self.periods.len() - 1].end;
        let first =
            move |from, to| self.breaks_between(from, to).chain(self.cycle.map(|cycle| [last_end, cycle.horizon]));
        let later = self.cycle.into_iter().flat_map(move |Cycle { horizon, length, .. }| {
            let pattern: Vec<_> =
                first(horizon - length, horizon).filter_map(|window| cut(window, horizon - length, horizon)).collect();
            let turn = |time: f64| ((time - horizon) / length).ceil() as u64;
            let turns = turn(from).max(1)..=if pattern.is_empty() { 0 } else { turn(to) };
            turns.flat_map(move |turn| {
                pattern.clone().into_iter().map(move |window| window.map(|time| time + turn as f64 * length))
            })
        });
        first(from, to).chain(later).filter_map(move |window| cut(window, from, to))
    }

    /// Whether it is open all the way from `start` to `end`. A quick test, which says no where the calendar repeats.
    #[inline]
    pub fn is_surely_open(&self, start: f64, end: f64) -> bool {
        self.last_begun(start).is_some_and(|period| start < period.end && end <= period.end)
    }

    /// The last period that starts at `time` or before.
    #[inline(always)]
    fn last_begun(&self, time: f64) -> Option<&Period> {
        self.periods[..self.by_start.partition_point(&self.periods, time, |period| period.start <= time)].last()
    }

    /// The open time from 0 to `time`.
    pub fn worked_by(&self, time: f64) -> f64 {
        let (turns, cycle) = self.turns(|cycle| (time - cycle.horizon) / cycle.length);
        let time = time - turns * cycle[0];
        turns * cycle[1]
            + self.last_begun(time).map_or(0.0, |period| period.worked + (time.min(period.end) - period.start))
    }

    /// When `work` that may start at `time` is done. No work is done at once, even in a break.
    pub fn after_work(&self, time: f64, work: f64) -> f64 {
        if work <= 0.0 {
            return time;
        }
        let worked = self.worked_by(time) + work;
        self.time_of(worked, -(ROUNDING * (time + work)).min(work / 2.0)).max(time)
    }

    /// The last moment at which `work` may start so as to be done by `time`, or 0 if there is none.
    pub fn before_work(&self, time: f64, work: f64) -> f64 {
        let worked = self.worked_by(time) - work;
        if work <= 0.0 {
            time
        } else if worked < 0.0 {
            0.0
        } else {
            self.next_open(self.after_work(0.0, worked))
        }
    }

    /// The first open moment from `time` on.
    pub fn next_open(&self, time: f64) -> f64 {
        let opening = self.time_of(self.worked_by(time), ROUNDING * time + f64::MIN_POSITIVE);
        if opening > time * (1.0 + ROUNDING) { opening } else { time }
    }

    /// When the open time reaches `worked`. At a break, the sign of `nudge` picks the side.
    fn time_of(&self, worked: f64, nudge: f64) -> f64 {
        let (turns, cycle) = self.turns(|cycle| (worked + nudge - cycle.worked_by_horizon) / cycle.worked_in_each);
        let worked = worked - turns * cycle[1];
        let nudged = worked + nudge;
        let begun = self.by_worked.partition_point(&self.periods, nudged, |period| period.worked < nudged);
        let period = self.periods[begun.max(1) - 1];
        turns * cycle[0] + (period.start + (worked - period.worked)).clamp(period.start, period.end)
    }

    /// How many cycles lead back to before the horizon, with one cycle's length and open time.
    fn turns(&self, beyond: impl Fn(Cycle) -> f64) -> (f64, [f64; 2]) {
        // Rounding up is a call to the maths library, which times before the horizon are spared.
        let whole = |turns: f64| if turns > 0.0 { turns.ceil() } else { 0.0 };
        self.cycle.map_or((0.0, [0.0; 2]), |cycle| (whole(beyond(cycle)), [cycle.length, cycle.worked_in_each]))
    }
}

fn periods(open: Vec<[f64; 2]>, closed: &[[f64; 2]]) -> Vec<Period> {
    let closed = merged(closed.to_vec());
    let (mut periods, mut worked) = (Vec::new(), 0.0);
    for [mut start, last] in merged(open) {
        let within =
            closed[closed.partition_point(|window| window[1] <= start)..].iter().take_while(|window| window[0] < last);
        for &[end, resumed] in within.chain(&[[last; 2]]) {
            if start < end {
                periods.push(Period { start, end, worked });
                worked += end - start;
            }
            start = resumed;
        }
    }
    periods
}

/// Of the periods between two times, when that stretch repeats and so joins its end to its start.
fn longest_stretch(periods: &[Period], from: f64, to: f64) -> f64 {
    let cut = periods.iter().filter(|period| period.end > from).map(|period| [period.start.max(from), period.end]);
    let cut: Vec<_> = cut.collect();
    let across_the_end = match cut[..] {
        [[start, end]] if start <= from && end >= to => f64::INFINITY,
        [[start, first_end], .., [last_start, end]] if start <= from && end >= to => {
            first_end - start + end - last_start
        }
        _ => 0.0,
    };
    cut.iter().map(|[start, end]| end - start).fold(across_the_end, f64::max)
}

fn merged(mut windows: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    windows.retain(|[start, end]| start < end);
    windows.sort_by(|a, b| a[0].total_cmp(&b[0]));
    windows.dedup_by(|next, kept| {
        let overlaps = next[0] <= kept[1];
        kept[1] = if overlaps { kept[1].max(next[1]) } else { kept[1] };
        overlaps
    });
    windows
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::model::samples;

    #[test]
    fn closed_windows_repeat_with_the_calendar() {
        let calendar = Calendar::repeating(vec![[2.0, 8.0], [12.0, 18.0]], &[[3.0, 4.0]], 20.0, 10.0).unwrap();
        let closed = |from, to| calendar.closed_between(from, to).collect::<Vec<_>>();
        assert_eq!(closed(1.0, 13.0), [[1.0, 2.0], [3.0, 4.0], [8.0, 12.0]]);
        assert_eq!(closed(115.0, 129.0), [[118.0, 120.0], [120.0, 122.0], [128.0, 129.0]]);
    }

    proptest! {
        #![proptest_config(samples::seeded(300))]

        #[test]
        fn work_ends_where_counting_open_units_one_by_one_ends(
            shift in (0..10_u32, 1..10_u32),
            closed in prop::collection::vec((0..15_u32, 0..6_u32), 0..4),
            from in 0..90_u32,
            work in 1..40_u32,
        ) {
            let window =
                |(start, length): (u32, u32), offset: f64| [start, start + length].map(|time| f64::from(time) + offset);
            let open: Vec<_> = (-1..60).map(|day| window(shift, 10.0 * f64::from(day))).collect();
            let closed: Vec<_> = closed.into_iter().map(|closed| window(closed, 0.0)).collect();
            let calendar = Calendar::repeating(open.clone(), &closed, 30.0, 10.0).unwrap();
            let holds =
                |windows: &[[f64; 2]], time: f64| windows.iter().any(|&[start, end]| (start..end).contains(&time));
            let units = (from..).map(f64::from).filter(|&time| holds(&open, time) && !holds(&closed, time));
            prop_assert_eq!(Some(calendar.next_open(from.into())), units.clone().next());
            prop_assert_eq!(
                Some(calendar.after_work(from.into(), work.into()) - 1.0),
                units.clone().nth(work as usize - 1)
            );
        }
    }

    #[test]
    fn rounding_does_not_make_work_wait_out_a_break() {
        assert_eq!(Calendar::without(&[[0.3, 10.0]]).after_work(0.1, 0.2), 0.3);
    }
}
