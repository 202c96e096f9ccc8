//! Values all ways to extend a partial order, sixteen jobs at a time, and keeps the best of a level.

use fearless_simd::{Simd, f32x16, prelude::*};

use super::partial::{Partials, Stage, Step, Table, from_side};
use crate::simulate::{LANES, Lanes};

/// Spans are at least this in a divisor.
const TINY: f32 = 1e-20;

struct Choice {
    /// Lower is more promising.
    guide: f32,
    bound: f32,
    step: Step,
}

pub struct Choices<'a> {
    table: &'a Table,
    width: usize,
    /// A partial order whose bound reaches this is of no use.
    limit: f32,
    kept: Vec<Choice>,
    /// No choice with this guide or a higher one can still be among the best of the level.
    cutoff: f32,
    least_dropped: Lanes,
    /// For each side, the bound if each job went there. One that is placed has `limit`.
    bounds: [Vec<Lanes>; 2],
}

impl<'a> Choices<'a> {
    pub fn new(table: &'a Table, width: usize, limit: f32) -> Self {
        let bounds = [0, 1].map(|_| vec![Lanes::default(); table.blocks()]);
        Self {
            table,
            width,
            limit,
            kept: Vec::new(),
            cutoff: f32::INFINITY,
            least_dropped: Lanes([limit; LANES]),
            bounds,
        }
    }

    /// Every order that was not followed to its end takes at least this long.
    pub fn least_dropped(&self) -> f32 {
        self.least_dropped.0.into_iter().fold(self.limit, f32::min)
    }

    /// The best steps of the level, the most promising first.
    pub fn take(&mut self) -> Vec<Step> {
        self.thin_out();
        self.cutoff = f32::INFINITY;
        self.kept.sort_unstable_by_key(Choice::rank);
        self.kept.drain(..).map(|choice| choice.step).collect()
    }

    fn thin_out(&mut self) {
        if self.kept.len() > self.width {
            self.cutoff = self.kept.select_nth_unstable_by_key(self.width, Choice::rank).1.guide;
            let least = &mut self.least_dropped.0[0];
            *least = self.kept.drain(self.width..).fold(*least, |least, choice| least.min(choice.bound));
        }
    }

    /// `weights` are those of the bound and of idle time in the guide.
    #[inline(always)]
    pub fn add_children<S: Simd>(&mut self, simd: S, partials: &Partials, parent: usize, weights: [f32; 2]) {
        let (stages, open) = partials.get(parent);
        let side = self.bound_both_sides(simd, stages, open);
        let busy_elsewhere: f32 =
            stages.iter().map(|stage| stage.worked[1 - side] / stage.spans[1 - side].max(TINY)).sum();
        for block in 0..open.len() {
            let bound = self.bounds[side][block].load(simd);
            let is_useful = bound.simd_lt(self.limit);
            if !is_useful.any_true() {
                continue;
            }
            let (mut time, mut busy) = (f32x16::splat(simd, TINY), f32x16::splat(simd, busy_elsewhere));
            for at in (0..stages.len()).map(|turn| from_side(side, turn, stages.len())) {
                let duration = self.table.durations.load(simd, at, block);
                time = time.max(stages[at].spans[side]) + duration;
                busy += (duration + stages[at].worked[side]) / time;
            }
            let idle = (-busy + 2.0 * stages.len() as f32).max(0.0);
            let guide = bound * (idle * weights[1] + weights[0]);
            let is_kept = is_useful & guide.simd_lt(self.cutoff);
            let least = self.least_dropped.load(simd);
            self.least_dropped.store(is_kept.select(least, least.min(bound)));
            if is_kept.any_true() {
                let mut guides = Lanes::default();
                guides.store(guide);
                self.keep(is_kept.to_bitmask() as u16, &guides, block, parent, side);
            }
        }
    }

    fn keep(&mut self, mut lanes: u16, guides: &Lanes, block: usize, parent: usize, side: usize) {
        while lanes != 0 {
            let lane = lanes.trailing_zeros() as usize;
            lanes &= lanes - 1;
            let (bound, step) = (self.bounds[side][block].0[lane], Step::new(parent, block * LANES + lane, side));
            self.kept.push(Choice { guide: guides.0[lane], bound, step });
        }
        if self.kept.len() >= 2 * self.width {
            self.thin_out();
        }
    }

    /// Fills `bounds`, and returns the side on which they leave fewer jobs, or else are higher.
    #[inline(always)]
    fn bound_both_sides<S: Simd>(&mut self, simd: S, stages: &[Stage], open: &[u16]) -> usize {
        let (zero, limit) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, self.limit));
        let (mut counts, mut slack) = ([0; 2], [zero; 2]);
        for (block, &open) in open.iter().enumerate() {
            let (mut times, mut bounds) = ([zero; 2], [zero; 2]);
            for turn in 0..if open == 0 { 0 } else { stages.len() } {
                for side in 0..2 {
                    let at = from_side(side, turn, stages.len());
                    let start = times[side].max(stages[at].spans[side]);
                    bounds[side] = bounds[side].max(start + (stages[at].left + stages[at].spans[1 - side]));
                    times[side] = start + self.table.durations.load(simd, at, block);
                }
            }
            let is_open = fearless_simd::mask32x16::from_bitmask(simd, open.into());
            for side in 0..2 {
                let bound = is_open.select(bounds[side].min(limit), limit);
                counts[side] += bound.simd_lt(limit).to_bitmask().count_ones();
                slack[side] += limit - bound;
                self.bounds[side][block].store(bound);
            }
        }
        usize::from((counts[1], slack[1].reduce_sum()) < (counts[0], slack[0].reduce_sum()))
    }
}

impl Choice {
    /// A guide is never negative, so its bits order as it does.
    fn rank(&self) -> (u32, Step) {
        (self.guide.to_bits(), self.step)
    }
}
