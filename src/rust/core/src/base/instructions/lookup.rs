//! The one kernel that compilers cannot derive: sums of subsets of a row, by table.
//!
//! A vector register holds the sums of all subsets of a few adjacent entries. Each lane holds, for
//! every group, a few bits that say which of those columns are in it. Shifting by the lane's own
//! group and permuting the register then adds several entries in three instructions.

use super::{Instructions, Set};
use crate::base::lanes::Lanes;

type Kernel = unsafe fn(&[u32], &[Lanes<u32>], &Lanes<u32>) -> Lanes<u32>;

/// The kernel for an instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lookup {
    /// The columns that share one table.
    pub columns: usize,
    kernel: Kernel,
}

impl Instructions {
    /// The kernel, if these instructions have one whose lanes can hold so many groups.
    pub(crate) fn lookup(self, groups: usize) -> Option<Lookup> {
        let lookup: Option<Lookup> = match self.0 {
            Set::Portable => None,
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => Some(Lookup { columns: 3, kernel: x86::with_avx2 }),
            #[cfg(has_avx512)]
            Set::Avx512 => Some(Lookup { columns: 4, kernel: x86::with_avx512 }),
        };
        lookup.filter(|lookup| lookup.columns * groups <= u32::BITS as usize)
    }
}

impl Lookup {
    /// In each lane, the sum of the entries of `row` whose bits are set in `members >> shifts`.
    /// `members` has one item, and `row` one whole set of entries, for each table.
    #[inline(always)]
    pub fn sums(&self, row: &[u32], members: &[Lanes<u32>], shifts: &Lanes<u32>) -> Lanes<u32> {
        // SAFETY: `lookup` picks the kernel for a level whose features have been detected.
        unsafe { (self.kernel)(row, members, shifts) }
    }
}

/// SAFETY: callers must have detected the features. The transmutes are between plain integers and
/// vectors of them, by value and of equal size.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use crate::base::lanes::Lanes;

    #[target_feature(enable = "avx2")]
    pub(super) unsafe fn with_avx2(
        row: &[u32],
        members: &[Lanes<u32>],
        shifts: &Lanes<u32>,
    ) -> Lanes<u32> {
        let holding = [
            _mm256_setr_epi32(0, -1, 0, -1, 0, -1, 0, -1),
            _mm256_setr_epi32(0, 0, -1, -1, 0, 0, -1, -1),
            _mm256_setr_epi32(0, 0, 0, 0, -1, -1, -1, -1),
        ];
        let shifts: [__m256i; 8] = transmute(*shifts);
        let mut sums = [_mm256_setzero_si256(); 8];
        for (entries, &members) in row.chunks_exact(3).zip(members) {
            let mut table = _mm256_setzero_si256();
            for (&entry, subsets) in entries.iter().zip(holding) {
                table = _mm256_add_epi32(
                    table,
                    _mm256_and_si256(subsets, _mm256_set1_epi32(entry as i32)),
                );
            }
            let members: [__m256i; 8] = transmute(members);
            for part in 0..8 {
                let subset = _mm256_srlv_epi32(members[part], shifts[part]);
                sums[part] =
                    _mm256_add_epi32(sums[part], _mm256_permutevar8x32_epi32(table, subset));
            }
        }
        transmute(sums)
    }

    #[cfg(has_avx512)]
    #[clippy::msrv = "1.89"]
    #[target_feature(enable = "avx512f")]
    pub(super) unsafe fn with_avx512(
        row: &[u32],
        members: &[Lanes<u32>],
        shifts: &Lanes<u32>,
    ) -> Lanes<u32> {
        let shifts: [__m512i; 4] = transmute(*shifts);
        let mut sums = [_mm512_setzero_si512(); 4];
        for (entries, &members) in row.chunks_exact(4).zip(members) {
            let mut table = _mm512_setzero_si512();
            for (&entry, subsets) in entries.iter().zip([0xaaaa, 0xcccc, 0xf0f0, 0xff00]) {
                table =
                    _mm512_mask_add_epi32(table, subsets, table, _mm512_set1_epi32(entry as i32));
            }
            let members: [__m512i; 4] = transmute(members);
            for part in 0..4 {
                let subset = _mm512_srlv_epi32(members[part], shifts[part]);
                sums[part] = _mm512_add_epi32(sums[part], _mm512_permutexvar_epi32(subset, table));
            }
        }
        transmute(sums)
    }
}
