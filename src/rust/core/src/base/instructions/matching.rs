//! The sum of products of two matrices whose objects are matched in a new order, in single
//! precision.
//!
//! Fetching entries one by one is slow. So one matrix is read along some rows, which are turned
//! into columns in the registers, and the other is stored with those rows side by side.

use super::{Instructions, Set};

/// The rows that are handled together.
pub(crate) const SIDE: usize = 8;

/// So many neighbouring entries of a row, or of a column.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(32))]
pub(crate) struct Tile(pub [f32; SIDE]);

impl Instructions {
    /// The sum over each row `r` and column `c` of `rows[r][c]` times `columns[places[c]][r]`.
    /// Each product goes through at most `places.len() + SIDE` roundings.
    #[inline(always)]
    pub(crate) fn matched(self, rows: [&[Tile]; SIDE], columns: &[Tile], places: &[u32]) -> f32 {
        match self.0 {
            Set::Portable => portable(rows, columns, places),
            // SAFETY: only `available` makes these levels, after detecting AVX2 and FMA.
            #[cfg(target_arch = "x86_64")]
            _ => unsafe { x86::with_avx2(rows, columns, places) },
        }
    }
}

fn portable(rows: [&[Tile]; SIDE], columns: &[Tile], places: &[u32]) -> f32 {
    let mut sums = [0.0; SIDE];
    for (tile, places) in places.chunks_exact(SIDE).enumerate() {
        let rows = rows.map(|row| &row[tile].0);
        for (at, &place) in places.iter().enumerate() {
            let column = &columns[place as usize].0;
            (0..SIDE).for_each(|row| sums[row] += rows[row][at] * column[row]);
        }
    }
    sums.iter().sum()
}

/// SAFETY: callers must have detected the features. The transmutes are between numbers and vectors
/// of them, by value and of equal size.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Tile, SIDE};

    #[target_feature(enable = "avx2,fma")]
    pub(super) unsafe fn with_avx2(rows: [&[Tile]; SIDE], columns: &[Tile], places: &[u32]) -> f32 {
        let count = places.len() / SIDE;
        assert!(rows.iter().all(|row| row.len() >= count));
        let mut sums = [_mm256_setzero_ps(); 4];
        for (tile, places) in places.chunks_exact(SIDE).enumerate() {
            // The rows lie far apart, so the processor does not foresee them.
            for row in &rows[tile % 2 * 4..][..4] {
                _mm_prefetch::<_MM_HINT_T0>(row.as_ptr().wrapping_add(tile + 12).cast());
            }
            for (half, places) in places.chunks_exact(4).enumerate() {
                let mut both = [_mm256_setzero_ps(); 4];
                for (row, both) in both.iter_mut().enumerate() {
                    // SAFETY: each row has been checked to hold this tile, of two halves.
                    let start =
                        |row: usize| rows[row].as_ptr().add(tile).cast::<f32>().add(4 * half);
                    *both = _mm256_loadu2_m128(start(row + 4), start(row));
                }
                let [a, b, c, d] = both;
                let (low, high) = (
                    [_mm256_unpacklo_ps(a, b), _mm256_unpacklo_ps(c, d)],
                    [_mm256_unpackhi_ps(a, b), _mm256_unpackhi_ps(c, d)],
                );
                let turned = [
                    _mm256_shuffle_ps::<0x44>(low[0], low[1]),
                    _mm256_shuffle_ps::<0xee>(low[0], low[1]),
                    _mm256_shuffle_ps::<0x44>(high[0], high[1]),
                    _mm256_shuffle_ps::<0xee>(high[0], high[1]),
                ];
                for at in 0..4 {
                    let column = transmute::<Tile, __m256>(columns[places[at] as usize]);
                    sums[at] = _mm256_fmadd_ps(turned[at], column, sums[at]);
                }
            }
        }
        let sum = _mm256_add_ps(_mm256_add_ps(sums[0], sums[1]), _mm256_add_ps(sums[2], sums[3]));
        transmute::<__m256, [f32; SIDE]>(sum).iter().sum()
    }
}
