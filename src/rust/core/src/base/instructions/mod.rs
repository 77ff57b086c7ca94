//! Run-time choice of vector instructions.
//!
//! Kernels are written once, as plain loops over arrays, and compiled once for each instruction
//! set. This module holds the crate's only `unsafe` code.

#![allow(unsafe_code)]

mod compare;
mod lookup;
mod matching;
pub(crate) mod products;
mod quads;
pub(crate) mod sliced;
mod subsets;

pub(crate) use lookup::Lookup;
pub(crate) use matching::{Tile, SIDE};
pub(crate) use quads::Quad;

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instructions(Set);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Set {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(has_avx512)]
    Avx512,
}

/// Defines a function that is compiled for the listed features, and a test for them.
#[cfg(target_arch = "x86_64")]
macro_rules! compiled_for {
    ($run:ident, $detected:ident, $($feature:tt),+) => {
        $(#[target_feature(enable = $feature)])+
        unsafe fn $run<T>(kernel: impl FnOnce() -> T) -> T {
            kernel()
        }

        fn $detected() -> bool {
            $(is_x86_feature_detected!($feature))&&+
        }
    };
}

#[cfg(target_arch = "x86_64")]
compiled_for!(with_avx2, has_avx2, "avx2", "fma", "bmi2", "popcnt");
#[cfg(has_avx512)]
compiled_for!(
    with_avx512,
    has_avx512,
    "avx2",
    "fma",
    "avx512f",
    "avx512bw",
    "avx512dq",
    "avx512vl",
    "bmi2",
    "popcnt"
);

impl Instructions {
    /// What every processor of this architecture has.
    pub const PORTABLE: Self = Self(Set::Portable);

    /// The sets that this processor has, from the narrowest to the widest.
    pub fn available() -> Vec<Self> {
        let levels = [
            Some(Set::Portable),
            #[cfg(target_arch = "x86_64")]
            has_avx2().then_some(Set::Avx2),
            #[cfg(has_avx512)]
            has_avx512().then_some(Set::Avx512),
        ];
        levels.into_iter().flatten().map(Self).collect()
    }

    /// The widest set that this processor has.
    pub fn widest() -> Self {
        Self::available().pop().unwrap_or(Self::PORTABLE)
    }

    /// The usual name of the set, in lower case.
    pub fn name(self) -> &'static str {
        match self.0 {
            Set::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => "avx2",
            #[cfg(has_avx512)]
            Set::Avx512 => "avx512",
        }
    }

    /// Runs `kernel` with these instructions. The closure and all that it calls must be
    /// `#[inline(always)]`, or they are compiled for the portable set only.
    #[inline(always)]
    pub(crate) fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
        match self.0 {
            Set::Portable => kernel(),
            // SAFETY: only `available` makes this level, after detecting its features.
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => unsafe { with_avx2(kernel) },
            // SAFETY: only `available` makes this level, after detecting its features.
            #[cfg(has_avx512)]
            Set::Avx512 => unsafe { with_avx512(kernel) },
        }
    }
}

/// Asks the processor to bring `values` into its cache, if it takes such hints.
#[inline(always)]
pub(crate) fn prefetch<T>(values: &[T]) {
    const LINE: usize = 64;
    for _value in
        values.iter().step_by((LINE / std::mem::size_of::<T>()).max(1)).chain(values.last())
    {
        // SAFETY: this instruction is part of the architecture, and changes nothing.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            use std::arch::x86_64::{_mm_prefetch, _MM_HINT_T0};
            _mm_prefetch::<_MM_HINT_T0>((_value as *const T).cast());
        }
    }
}
