//! Sums of subsets of a row, by tables of 16 bits, for up to 32 groups.
//!
//! Each lane holds the groups of 16 columns as five words, one for each bit of a group's number.
//! Five instructions find the columns that agree with the row's own group in every bit, and each
//! four of those pick a sum from a table.

use super::Instructions;
use crate::base::lanes::Lanes;

/// The bits of a group's number.
pub(crate) const BITS: usize = 5;
/// The columns that share a table, those that share a word, and those that share a 16-bit sum.
pub(crate) const TABLE: usize = 4;
pub(crate) const WORD: usize = 16;
pub(crate) const STRETCH: usize = 32;

/// For each table of a word, the sum of every subset of its columns.
pub(crate) type Tables = [[u16; 1 << TABLE]; WORD / TABLE];
/// For each bit of a group's number, the columns of a word that have it set.
pub(crate) type Slices = [Lanes<u16>; BITS];

type Kernel = unsafe fn(&[Tables], &[Slices], &Lanes<u8>, &mut Lanes<u16>) -> Lanes<u32>;

/// The kernel for an instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sliced(Kernel);

impl Instructions {
    /// The kernel, if these instructions can permute 16-bit numbers.
    pub(crate) fn sliced(self) -> Option<Sliced> {
        let kernel: Option<Kernel> = match self.0 {
            #[cfg(has_avx512)]
            super::Set::Avx512 => Some(x86::with_avx512),
            _ => None,
        };
        kernel.map(Sliced)
    }
}

impl Sliced {
    /// In each lane, the sum over the `columns` that are in the group of `labels`. The sum of a
    /// stretch stops at `u16::MAX`, and `peaks` is raised to the greatest such sum.
    #[inline(always)]
    pub fn sums(
        &self,
        row: &[Tables],
        columns: &[Slices],
        labels: &Lanes<u8>,
        peaks: &mut Lanes<u16>,
    ) -> Lanes<u32> {
        // SAFETY: `sliced` picks the kernel for a level whose features have been detected.
        unsafe { (self.0)(row, columns, labels, peaks) }
    }
}

/// SAFETY: callers must have detected the features. The transmutes are between plain integers and
/// vectors of them, by value and of equal size.
#[cfg(has_avx512)]
#[clippy::msrv = "1.89"]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Slices, Tables, BITS, STRETCH, TABLE, WORD};
    use crate::base::lanes::Lanes;

    /// The truth table of `a & (b ^ c)`.
    const AND_XOR: i32 = 0x60;

    #[target_feature(enable = "avx512f,avx512bw")]
    pub(super) unsafe fn with_avx512(
        row: &[Tables],
        columns: &[Slices],
        labels: &Lanes<u8>,
        peaks: &mut Lanes<u16>,
    ) -> Lanes<u32> {
        let zeros = [_mm512_setzero_si512(); 2];
        let mut lacks = [zeros; BITS];
        for (bit, lacks) in lacks.iter_mut().enumerate() {
            let labels = transmute::<Lanes<u8>, __m512i>(*labels);
            let lanes = _mm512_testn_epi8_mask(labels, _mm512_set1_epi8(1 << bit));
            *lacks = [_mm512_movm_epi16(lanes as u32), _mm512_movm_epi16((lanes >> 32) as u32)];
        }
        let mut greatest: [__m512i; 2] = transmute(*peaks);
        // Two lanes are added as one 32-bit number, and the upper one is also added alone.
        let (mut both, mut upper) = (zeros, zeros);
        for (row, columns) in row.chunks(STRETCH / WORD).zip(columns.chunks(STRETCH / WORD)) {
            let mut sums = zeros;
            for (tables, &slices) in row.iter().zip(columns) {
                let slices: [[__m512i; 2]; BITS] = transmute(slices);
                for half in 0..2 {
                    let mut own = _mm512_set1_epi16(-1);
                    for (slice, lacks) in slices.iter().zip(&lacks) {
                        own = _mm512_ternarylogic_epi32::<AND_XOR>(own, slice[half], lacks[half]);
                    }
                    for &table in tables {
                        let table = _mm512_broadcast_i64x4(transmute::<[u16; 16], __m256i>(table));
                        let entries = _mm512_permutexvar_epi16(own, table);
                        sums[half] = _mm512_adds_epu16(sums[half], entries);
                        own = _mm512_srli_epi16::<{ TABLE as u32 }>(own);
                    }
                }
            }
            for half in 0..2 {
                greatest[half] = _mm512_max_epu16(greatest[half], sums[half]);
                both[half] = _mm512_add_epi32(both[half], sums[half]);
                upper[half] = _mm512_add_epi32(upper[half], _mm512_srli_epi32::<16>(sums[half]));
            }
        }
        *peaks = transmute::<[__m512i; 2], Lanes<u16>>(greatest);
        let first = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
        let places = [first, _mm512_add_epi32(first, _mm512_set1_epi32(8))];
        let mut sums = [zeros; 2];
        for half in 0..2 {
            let lower = _mm512_sub_epi32(both[half], _mm512_slli_epi32::<16>(upper[half]));
            for part in 0..2 {
                sums[half][part] = _mm512_permutex2var_epi32(lower, places[part], upper[half]);
            }
        }
        transmute(sums)
    }
}
