//! Comparisons of a batch with one number, as a bit for each lane.
//!
//! Compilers gather these bits from a plain loop with many more instructions than are needed.

use super::{Instructions, Set};
use crate::base::lanes::{lanes_where, Lanes};

impl Instructions {
    /// The lanes whose `values` are at least `edge`. NaN is not.
    #[inline(always)]
    pub(crate) fn at_least(self, values: &Lanes<f32>, edge: f32) -> u64 {
        match self.0 {
            Set::Portable => lanes_where(&values.0, |value| value >= edge),
            // SAFETY: only `available` makes this level, after detecting its features.
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => unsafe { x86::at_least_avx2(*values, edge) },
            // SAFETY: only `available` makes this level, after detecting its features.
            #[cfg(has_avx512)]
            Set::Avx512 => unsafe { x86::at_least_avx512(*values, edge) },
        }
    }
}

/// SAFETY: callers must have detected the features. The transmutes are between numbers and vectors
/// of them, by value and of equal size.
#[cfg(target_arch = "x86_64")]
#[clippy::msrv = "1.89"]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use crate::base::lanes::Lanes;

    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) unsafe fn at_least_avx2(values: Lanes<f32>, edge: f32) -> u64 {
        let parts: [__m256; 8] = transmute(values);
        let mut bits = 0;
        for (at, &part) in parts.iter().enumerate() {
            let reached = _mm256_cmp_ps::<_CMP_GE_OQ>(part, _mm256_set1_ps(edge));
            bits |= (_mm256_movemask_ps(reached) as u64) << (8 * at);
        }
        bits
    }

    #[cfg(has_avx512)]
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(super) unsafe fn at_least_avx512(values: Lanes<f32>, edge: f32) -> u64 {
        let parts: [__m512; 4] = transmute(values);
        let mut bits = 0;
        for (at, &part) in parts.iter().enumerate() {
            let reached = _mm512_cmp_ps_mask::<_CMP_GE_OQ>(part, _mm512_set1_ps(edge));
            bits |= u64::from(reached) << (16 * at);
        }
        bits
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::lanes::LANES;

    #[test]
    fn each_lane_has_its_own_bit() {
        for set in Instructions::available() {
            for lane in 0..LANES {
                let mut values = Lanes::all(f32::NEG_INFINITY);
                (values.0[(lane + 1) % LANES], values.0[lane]) = (f32::NAN, 0.5);
                let found = [0.25, 0.5, 0.75].map(|edge| set.at_least(&values, edge));
                assert_eq!(found, [1 << lane, 1 << lane, 0]);
            }
        }
    }
}
