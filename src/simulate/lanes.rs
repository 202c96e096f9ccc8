//! Sixteen scenarios side by side. The width is the same on every processor, and so are the results.

use std::ops::{Index, IndexMut};

use fearless_simd::{Simd, f32x16, i32x16, prelude::*};

use crate::model::Number;

pub const LANES: usize = 16;

/// Runs `$work` with `$simd` as the widest instruction set of `$level`. Unlike the library's own macro it leaves out
/// SSE4.2, which gains these loops little over SSE2 and would add a third to their compile time.
macro_rules! with_simd {
    ($level:expr, $simd:ident => $work:expr) => {{
        let level: fearless_simd::Level = $level;
        #[cfg(target_arch = "x86_64")]
        let result = if let Some($simd) = level.as_avx512() {
            fearless_simd::Simd::vectorize($simd, #[inline(always)] || $work)
        } else if let Some($simd) = level.as_avx2() {
            fearless_simd::Simd::vectorize($simd, #[inline(always)] || $work)
        } else {
            let $simd = level.as_sse2().expect("every x86-64 processor has SSE2");
            fearless_simd::Simd::vectorize($simd, #[inline(always)] || $work)
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!(level, $simd => $work);
        result
    }};
}
pub(crate) use with_simd;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub struct Lanes(pub [f32; LANES]);

impl Lanes {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, vector: f32x16<S>) {
        vector.store_array(&mut self.0);
    }

    /// One lane a scenario; `padding` fills the last block.
    pub fn pack(count: usize, padding: f32, value: impl Fn(usize) -> f32) -> Vec<Self> {
        let block =
            |first| Self(std::array::from_fn(|at| if first + at < count { value(first + at) } else { padding }));
        (0..count).step_by(LANES).map(block).collect()
    }
}

/// One scenario's value in a row.
#[inline(always)]
pub fn lane(row: &[Lanes], scenario: usize) -> f32 {
    row[scenario / LANES].0[scenario % LANES]
}

/// A table whose rows each hold one value a scenario.
#[derive(Clone, Debug)]
pub struct Rows {
    blocks: usize,
    lanes: Vec<Lanes>,
}

impl Rows {
    pub fn zeroed(rows: usize, blocks: usize) -> Self {
        Self { blocks, lanes: vec![Lanes::default(); rows * blocks] }
    }

    /// Row after row.
    pub fn cells(&self) -> &[Lanes] {
        &self.lanes
    }

    pub fn fill_row(&mut self, row: usize, value: f32) {
        self[row].fill(Lanes([value; LANES]));
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, row: usize, block: usize) -> f32x16<S> {
        self.lanes[row * self.blocks + block].load(simd)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, row: usize, block: usize, vector: f32x16<S>) {
        self.lanes[row * self.blocks + block].store(vector);
    }

    /// `N` blocks of a row, for one look-up.
    #[inline(always)]
    pub fn bundle<const N: usize>(&self, row: usize, first_block: usize) -> &[Lanes; N] {
        let first = row * self.blocks + first_block;
        self.lanes[first..first + N].try_into().expect("the range is N long")
    }

    #[inline(always)]
    pub fn bundle_mut<const N: usize>(&mut self, row: usize, first_block: usize) -> &mut [Lanes; N] {
        let first = row * self.blocks + first_block;
        (&mut self.lanes[first..first + N]).try_into().expect("the range is N long")
    }

    #[inline(always)]
    pub fn lane(&self, row: usize, scenario: usize) -> f32 {
        self.lanes[row * self.blocks + scenario / LANES].0[scenario % LANES]
    }
}

impl Index<usize> for Rows {
    type Output = [Lanes];

    #[inline(always)]
    fn index(&self, row: usize) -> &[Lanes] {
        &self.lanes[row * self.blocks..][..self.blocks]
    }
}

impl IndexMut<usize> for Rows {
    #[inline(always)]
    fn index_mut(&mut self, row: usize) -> &mut [Lanes] {
        &mut self.lanes[row * self.blocks..][..self.blocks]
    }
}

const MANTISSA_STEPS: f32 = (1 << 23) as f32;
const EXPONENT_BIAS: f32 = 127.0;
/// Exponents are cut to this size, so that a product of two powers is still finite.
const LARGEST_EXPONENT: f32 = 60.0;

/// 2 to the power of `x`, linear between whole numbers: a float's bits are that function already.
#[inline(always)]
pub fn rough_exp2<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    ((x.max(-LARGEST_EXPONENT).min(LARGEST_EXPONENT) + EXPONENT_BIAS) * MANTISSA_STEPS).to_int::<i32x16<S>>().bitcast()
}

/// The inverse of [`rough_exp2`], for positive `x`.
#[inline(always)]
pub fn rough_log2<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    (x.bitcast::<i32x16<S>>() - 1.0_f32.to_bits() as i32).to_float::<f32x16<S>>() * (1.0 / MANTISSA_STEPS)
}

/// [`rough_exp2`] for one scenario.
#[inline(always)]
pub fn rough_exp2_of_one(x: f32) -> f32 {
    // Adding this power of two leaves the exponent as a fixed-point number in the low bits, which spares the range
    // checks of a conversion to an integer.
    const FIXED_POINT: f32 = 256.0;
    let shifted = x.at_least(-LARGEST_EXPONENT).at_most(LARGEST_EXPONENT) + (FIXED_POINT + EXPONENT_BIAS);
    f32::from_bits((shifted.to_bits() - FIXED_POINT.to_bits()) << FIXED_POINT.log2() as u32)
}

/// [`rough_log2`] for one scenario.
#[inline(always)]
pub fn rough_log2_of_one(x: f32) -> f32 {
    (x.to_bits() as i32 - 1.0_f32.to_bits() as i32) as f32 * (1.0 / MANTISSA_STEPS)
}

/// Every instruction set that this machine has.
#[cfg(test)]
pub fn levels() -> Vec<fearless_simd::Level> {
    use fearless_simd::Level;
    let best = Level::new();
    let mut levels = vec![best, Level::baseline()];
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    levels.extend(best.as_avx2().map(Level::Avx2));
    levels.dedup_by_key(|level| std::mem::discriminant(level));
    levels
}
