//! A few rows of a matrix times a vector in each lane, in single precision.
//!
//! Multiplications and additions are fused where the processor can, so the last digits depend on
//! it. Only screens may use this.

use super::{Instructions, Set};
use crate::base::lanes::{Lanes, LANES};

/// The rows whose running sums fit in the registers together.
pub(crate) const ROWS: usize = 6;

/// The relative error of one operation in single precision.
pub(crate) const ROUNDING: f64 = f32::EPSILON as f64 / 2.0;

/// A number up to about 1 in single precision. Products of tiny numbers can be very slow, so those
/// are taken as 0.
#[inline(always)]
pub(crate) fn narrowed(value: f64) -> f32 {
    if value.abs() < 1e-14 {
        0.0
    } else {
        value as f32
    }
}

impl Instructions {
    /// For each row and lane, the sum over the `columns` of its entry times that of the `vectors`.
    #[inline(always)]
    pub(crate) fn products(
        self,
        columns: &[[f32; ROWS]],
        vectors: &[Lanes<f32>],
        sums: &mut [Lanes<f32>; ROWS],
    ) {
        match self.0 {
            Set::Portable => portable(columns, vectors, sums),
            // SAFETY: only `available` makes this level, after detecting its features.
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => unsafe { x86::with_avx2(columns, vectors, sums) },
            // SAFETY: only `available` makes this level, after detecting its features.
            #[cfg(has_avx512)]
            Set::Avx512 => unsafe { x86::with_avx512(columns, vectors, sums) },
        }
    }
}

fn portable(columns: &[[f32; ROWS]], vectors: &[Lanes<f32>], sums: &mut [Lanes<f32>; ROWS]) {
    const WIDTH: usize = 8;
    for first in (0..LANES).step_by(WIDTH) {
        let mut own = [[0.0; WIDTH]; ROWS];
        for (entries, vector) in columns.iter().zip(vectors) {
            let vector = &vector.0[first..first + WIDTH];
            for (own, entry) in own.iter_mut().zip(entries) {
                own.iter_mut().zip(vector).for_each(|(sum, value)| *sum += entry * value);
            }
        }
        for (sums, own) in sums.iter_mut().zip(&own) {
            sums.0[first..first + WIDTH].copy_from_slice(own);
        }
    }
}

/// SAFETY: callers must have detected the features. Each load and store is of `$width` numbers that
/// start at least so many before the end of their lanes.
#[cfg(target_arch = "x86_64")]
#[clippy::msrv = "1.89"]
mod x86 {
    use std::arch::x86_64::*;

    use super::ROWS;
    use crate::base::lanes::{Lanes, LANES};

    macro_rules! kernel {
        ($name:ident, $features:tt, $width:expr, $parts:expr,
         $splat:ident, $load:ident, $fused:ident, $store:ident) => {
            #[target_feature(enable = $features)]
            pub(super) unsafe fn $name(
                columns: &[[f32; ROWS]],
                vectors: &[Lanes<f32>],
                sums: &mut [Lanes<f32>; ROWS],
            ) {
                for first in (0..LANES).step_by($width * $parts) {
                    let mut own = [[$splat(0.0); $parts]; ROWS];
                    for (entries, vector) in columns.iter().zip(vectors) {
                        for row in 0..ROWS {
                            let entry = $splat(entries[row]);
                            for part in 0..$parts {
                                let values = $load(vector.0.as_ptr().add(first + part * $width));
                                own[row][part] = $fused(entry, values, own[row][part]);
                            }
                        }
                    }
                    for row in 0..ROWS {
                        for part in 0..$parts {
                            $store(
                                sums[row].0.as_mut_ptr().add(first + part * $width),
                                own[row][part],
                            );
                        }
                    }
                }
            }
        };
    }

    kernel!(
        with_avx2,
        "avx2,fma",
        8,
        2,
        _mm256_set1_ps,
        _mm256_loadu_ps,
        _mm256_fmadd_ps,
        _mm256_storeu_ps
    );
    #[cfg(has_avx512)]
    kernel!(
        with_avx512,
        "avx512f",
        16,
        4,
        _mm512_set1_ps,
        _mm512_loadu_ps,
        _mm512_fmadd_ps,
        _mm512_storeu_ps
    );
}
