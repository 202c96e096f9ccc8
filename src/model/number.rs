//! The arithmetic that the timing rule and the objective need, so that each is written once for one scenario in 64 or
//! 32 bits and for sixteen in vector lanes.

use std::ops::{Add, BitAnd, BitOr, Mul, Sub};

use fearless_simd::{Simd, f32x16, mask32x16, prelude::*};

/// The type of a value that is the same in every scenario, such as a setup time or a weight.
pub trait Scalar: Copy + PartialOrd {
    const ZERO: Self;
    const ONE: Self;
    /// Deterioration stops counting at this time, so that a hopeless plan stays finite, and so does its square.
    const LATEST: Self;
}

impl Scalar for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;
    /// The limits of a request keep every time finite in 64 bits.
    const LATEST: Self = Self::INFINITY;
}

impl Scalar for f32 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;
    const LATEST: Self = 1e13;
}

/// A time or a cost in one scenario or in several. Its methods are named apart from those of `fearless_simd`, so that
/// both can be in scope, and are always inlined, because a call would lose the instruction set.
pub trait Number:
    Copy
    + Add<Self, Output = Self>
    + Sub<Self, Output = Self>
    + Add<<Self as Number>::Scalar, Output = Self>
    + Sub<<Self as Number>::Scalar, Output = Self>
    + Mul<<Self as Number>::Scalar, Output = Self>
{
    type Scalar: Scalar;
    /// A yes or a no for each scenario.
    type Mask: Copy + BitAnd<Output = Self::Mask> + BitOr<Output = Self::Mask>;

    /// `value` in every scenario. `self` only lends its instruction set.
    fn constant(self, value: Self::Scalar) -> Self;
    fn at_least(self, other: Self) -> Self;
    fn at_most(self, other: Self) -> Self;
    fn is_above(self, other: Self) -> Self::Mask;
    fn is_at_least(self, other: Self) -> Self::Mask;
    fn choose(mask: Self::Mask, if_yes: Self, if_no: Self) -> Self;
    fn in_any(mask: Self::Mask) -> bool;
    /// The lowest value of any scenario.
    fn lowest(self) -> Self::Scalar;

    #[inline(always)]
    fn zero(self) -> Self {
        self.constant(Self::Scalar::ZERO)
    }
}

macro_rules! one_scenario {
    ($float:ty) => {
        impl Number for $float {
            type Scalar = Self;
            type Mask = bool;

            #[inline(always)]
            fn constant(self, value: Self) -> Self {
                value
            }

            /// No time is NaN, so one comparison does, where `max` needs three instructions.
            #[inline(always)]
            fn at_least(self, other: Self) -> Self {
                if self > other { self } else { other }
            }

            #[inline(always)]
            fn at_most(self, other: Self) -> Self {
                if self < other { self } else { other }
            }

            #[inline(always)]
            fn is_above(self, other: Self) -> bool {
                self > other
            }

            #[inline(always)]
            fn is_at_least(self, other: Self) -> bool {
                self >= other
            }

            #[inline(always)]
            fn choose(mask: bool, if_yes: Self, if_no: Self) -> Self {
                if mask { if_yes } else { if_no }
            }

            #[inline(always)]
            fn in_any(mask: bool) -> bool {
                mask
            }

            #[inline(always)]
            fn lowest(self) -> Self {
                self
            }
        }
    };
}

one_scenario!(f64);
one_scenario!(f32);

impl<S: Simd> Number for f32x16<S> {
    type Scalar = f32;
    type Mask = mask32x16<S>;

    #[inline(always)]
    fn constant(self, value: f32) -> Self {
        Self::splat(self.simd, value)
    }

    #[inline(always)]
    fn at_least(self, other: Self) -> Self {
        self.max(other)
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> Self {
        self.min(other)
    }

    #[inline(always)]
    fn is_above(self, other: Self) -> mask32x16<S> {
        self.simd_gt(other)
    }

    #[inline(always)]
    fn is_at_least(self, other: Self) -> mask32x16<S> {
        self.simd_ge(other)
    }

    #[inline(always)]
    fn choose(mask: mask32x16<S>, if_yes: Self, if_no: Self) -> Self {
        mask.select(if_yes, if_no)
    }

    #[inline(always)]
    fn in_any(mask: mask32x16<S>) -> bool {
        mask.any_true()
    }

    #[inline(always)]
    fn lowest(self) -> f32 {
        self.reduce_min()
    }
}
