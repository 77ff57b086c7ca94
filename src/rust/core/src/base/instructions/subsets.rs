//! Sums of subsets of one list of whole numbers, for many batches of subsets.
//!
//! The sums of all subsets of a few neighbours are tabulated once. Each lane then picks one entry
//! of each table. Sums wrap around, so negative numbers may be given in two's complement.

use super::{Instructions, Set};
use crate::base::lanes::{Lanes, LANES};

impl Instructions {
    /// The numbers that share a table.
    #[inline(always)]
    pub(crate) fn table_bits(self) -> usize {
        match self.0 {
            Set::Portable => 6,
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => 3,
            #[cfg(has_avx512)]
            Set::Avx512 => 5,
        }
    }

    /// Writes the tables of some `values`, whose number must fill them.
    #[inline(always)]
    pub(crate) fn tabulate(self, values: &[u32], tables: &mut Vec<u32>) {
        let bits = self.table_bits();
        tables.resize((values.len() / bits) << bits, 0);
        match self.0 {
            Set::Portable => {
                for (values, table) in values.chunks_exact(6).zip(tables.chunks_exact_mut(64)) {
                    table[0] = 0;
                    for (bit, &value) in values.iter().enumerate() {
                        let (without, with) = table.split_at_mut(1 << bit);
                        with.iter_mut()
                            .zip(without)
                            .for_each(|(with, sum)| *with = sum.wrapping_add(value));
                    }
                }
            }
            // SAFETY: only `available` makes this level, after detecting its features.
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => unsafe { x86::tabulate_avx2(values, tables) },
            // SAFETY: only `available` makes this level, after detecting its features.
            #[cfg(has_avx512)]
            Set::Avx512 => unsafe { x86::tabulate_avx512(values, tables) },
        }
    }

    /// In each lane, the sum of the entries of the `tables` that its `subsets` pick.
    #[inline(always)]
    pub(crate) fn pick(self, tables: &[u32], subsets: &[Lanes<u32>]) -> Lanes<u32> {
        match self.0 {
            Set::Portable => {
                const WIDTH: usize = 8;
                let mut sums = Lanes::all(0);
                for first in (0..LANES).step_by(WIDTH) {
                    let mut own = [0_u32; WIDTH];
                    for (table, subsets) in tables.chunks_exact(64).zip(subsets) {
                        for (sum, &subset) in own.iter_mut().zip(&subsets.0[first..first + WIDTH]) {
                            *sum = sum.wrapping_add(table[subset as usize % 64]);
                        }
                    }
                    sums.0[first..first + WIDTH].copy_from_slice(&own);
                }
                sums
            }
            // SAFETY: only `available` makes this level, after detecting its features.
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => unsafe { x86::pick_avx2(tables, subsets) },
            // SAFETY: only `available` makes this level, after detecting its features.
            #[cfg(has_avx512)]
            Set::Avx512 => unsafe { x86::pick_avx512(tables, subsets) },
        }
    }
}

/// SAFETY: callers must have detected the features. Each load and store lies within a chunk of its
/// own size. The transmutes are between integers and vectors of them, by value and of equal size.
#[cfg(target_arch = "x86_64")]
#[clippy::msrv = "1.89"]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use crate::base::lanes::Lanes;

    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) unsafe fn tabulate_avx2(values: &[u32], tables: &mut [u32]) {
        for (values, table) in values.chunks_exact(3).zip(tables.chunks_exact_mut(8)) {
            let [a, b, c] = [values[0], values[1], values[2]];
            let zero = _mm256_setzero_si256();
            let low = _mm256_add_epi32(
                _mm256_blend_epi32::<0xaa>(zero, _mm256_set1_epi32(a as i32)),
                _mm256_blend_epi32::<0xcc>(zero, _mm256_set1_epi32(b as i32)),
            );
            let high = _mm256_blend_epi32::<0xf0>(zero, _mm256_set1_epi32(c as i32));
            _mm256_storeu_si256(table.as_mut_ptr().cast(), _mm256_add_epi32(low, high));
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) unsafe fn pick_avx2(tables: &[u32], subsets: &[Lanes<u32>]) -> Lanes<u32> {
        let mut sums = [_mm256_setzero_si256(); 8];
        for (table, &subsets) in tables.chunks_exact(8).zip(subsets) {
            let table = _mm256_loadu_si256(table.as_ptr().cast());
            let subsets: [__m256i; 8] = transmute(subsets);
            for part in 0..8 {
                sums[part] =
                    _mm256_add_epi32(sums[part], _mm256_permutevar8x32_epi32(table, subsets[part]));
            }
        }
        transmute(sums)
    }

    #[cfg(has_avx512)]
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(super) unsafe fn tabulate_avx512(values: &[u32], tables: &mut [u32]) {
        for (values, table) in values.chunks_exact(5).zip(tables.chunks_exact_mut(32)) {
            let mut low = _mm512_setzero_si512();
            for (&value, holding) in values.iter().zip([0xaaaa, 0xcccc, 0xf0f0, 0xff00]) {
                low = _mm512_mask_add_epi32(low, holding, low, _mm512_set1_epi32(value as i32));
            }
            _mm512_storeu_si512(table.as_mut_ptr().cast(), low);
            let high = _mm512_add_epi32(low, _mm512_set1_epi32(values[4] as i32));
            _mm512_storeu_si512(table.as_mut_ptr().add(16).cast(), high);
        }
    }

    #[cfg(has_avx512)]
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(super) unsafe fn pick_avx512(tables: &[u32], subsets: &[Lanes<u32>]) -> Lanes<u32> {
        let mut sums = [_mm512_setzero_si512(); 4];
        for (table, &subsets) in tables.chunks_exact(32).zip(subsets) {
            let low = _mm512_loadu_si512(table.as_ptr().cast());
            let high = _mm512_loadu_si512(table.as_ptr().add(16).cast());
            let subsets: [__m512i; 4] = transmute(subsets);
            for part in 0..4 {
                sums[part] = _mm512_add_epi32(
                    sums[part],
                    _mm512_permutex2var_epi32(low, subsets[part], high),
                );
            }
        }
        transmute(sums)
    }
}
