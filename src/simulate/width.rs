//! How many scenarios a search works on at once: one in a plain `f32`, or blocks of sixteen in vector lanes.

use std::ops::Mul;

use fearless_simd::{Simd, f32x16, prelude::*};

use super::lanes::{self, LANES, Lanes, Rows};
use crate::model::Number;

/// Code that is generic over this trait is written once for known durations and for scenarios.
pub trait Width: Copy {
    /// A value for each scenario of a block, in registers.
    type Number: Number<Scalar = f32> + Mul<Self::Number, Output = Self::Number>;
    /// The same in memory.
    type Cell: Copy + Default;
    const IS_ONE_SCENARIO: bool;

    fn blocks(self) -> usize;
    /// Picks the durations of this width: row after row, with a cell for each block.
    fn durations<'a>(in_lanes: &'a Rows, means: &'a [f32]) -> &'a [Self::Cell];
    /// Runs `work` on the instruction set of this width. A function that is not inlined must enter it anew.
    fn run<T>(self, work: impl FnOnce() -> T) -> T;

    fn splat(self, value: f32) -> Self::Number;
    fn load(self, cell: &Self::Cell) -> Self::Number;
    fn store(cell: &mut Self::Cell, number: Self::Number);
    fn load_lanes(self, lanes: &Lanes) -> Self::Number;
    fn store_lanes(lanes: &mut Lanes, number: Self::Number);

    fn sum(number: Self::Number) -> f32;
    fn mean(number: Self::Number) -> f32;
    fn divide(dividend: Self::Number, divisor: Self::Number) -> Self::Number;
    /// See [`lanes::rough_exp2`].
    fn exp2(number: Self::Number) -> Self::Number;
    fn log2(number: Self::Number) -> Self::Number;
}

#[derive(Clone, Copy)]
pub struct OneScenario;

#[derive(Clone, Copy)]
pub struct InLanes<S> {
    pub simd: S,
    pub blocks: usize,
}

impl Width for OneScenario {
    type Number = f32;
    type Cell = f32;
    const IS_ONE_SCENARIO: bool = true;

    #[inline(always)]
    fn blocks(self) -> usize {
        1
    }

    fn durations<'a>(_: &'a Rows, means: &'a [f32]) -> &'a [f32] {
        means
    }

    #[inline(always)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn splat(self, value: f32) -> f32 {
        value
    }

    #[inline(always)]
    fn load(self, cell: &f32) -> f32 {
        *cell
    }

    #[inline(always)]
    fn store(cell: &mut f32, number: f32) {
        *cell = number;
    }

    #[inline(always)]
    fn load_lanes(self, lanes: &Lanes) -> f32 {
        lanes.0[0]
    }

    #[inline(always)]
    fn store_lanes(lanes: &mut Lanes, number: f32) {
        lanes.0.fill(number);
    }

    #[inline(always)]
    fn sum(number: f32) -> f32 {
        number
    }

    #[inline(always)]
    fn mean(number: f32) -> f32 {
        number
    }

    #[inline(always)]
    fn divide(dividend: f32, divisor: f32) -> f32 {
        dividend / divisor
    }

    #[inline(always)]
    fn exp2(number: f32) -> f32 {
        lanes::rough_exp2_of_one(number)
    }

    #[inline(always)]
    fn log2(number: f32) -> f32 {
        lanes::rough_log2_of_one(number)
    }
}

impl<S: Simd> Width for InLanes<S> {
    type Number = f32x16<S>;
    type Cell = Lanes;
    const IS_ONE_SCENARIO: bool = false;

    #[inline(always)]
    fn blocks(self) -> usize {
        self.blocks
    }

    fn durations<'a>(in_lanes: &'a Rows, _: &'a [f32]) -> &'a [Lanes] {
        in_lanes.cells()
    }

    #[inline(always)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        self.simd.vectorize(work)
    }

    #[inline(always)]
    fn splat(self, value: f32) -> f32x16<S> {
        f32x16::splat(self.simd, value)
    }

    #[inline(always)]
    fn load(self, cell: &Lanes) -> f32x16<S> {
        cell.load(self.simd)
    }

    #[inline(always)]
    fn store(cell: &mut Lanes, number: f32x16<S>) {
        cell.store(number);
    }

    #[inline(always)]
    fn load_lanes(self, lanes: &Lanes) -> f32x16<S> {
        lanes.load(self.simd)
    }

    #[inline(always)]
    fn store_lanes(lanes: &mut Lanes, number: f32x16<S>) {
        lanes.store(number);
    }

    #[inline(always)]
    fn sum(number: f32x16<S>) -> f32 {
        number.reduce_sum()
    }

    #[inline(always)]
    fn mean(number: f32x16<S>) -> f32 {
        number.reduce_sum() / LANES as f32
    }

    #[inline(always)]
    fn divide(dividend: f32x16<S>, divisor: f32x16<S>) -> f32x16<S> {
        dividend / divisor
    }

    #[inline(always)]
    fn exp2(number: f32x16<S>) -> f32x16<S> {
        lanes::rough_exp2(number)
    }

    #[inline(always)]
    fn log2(number: f32x16<S>) -> f32x16<S> {
        lanes::rough_log2(number)
    }
}
