//! Four 32-bit numbers in the 128-bit vector that every x86-64 and 64-bit ARM processor has.
//!
//! Given plain arrays that are picked from a table, compilers may vectorise across the picks instead.

#[cfg(target_arch = "aarch64")]
use std::arch::aarch64::{vaddq_u32 as add, vsubq_u32 as subtract};
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::{_mm_add_epi32 as add, _mm_sub_epi32 as subtract};

/// Its sums and differences wrap.
#[derive(Clone, Copy, Default)]
#[repr(C, align(16))]
pub(crate) struct Quad(pub [u32; 4]);

macro_rules! operation {
    ($name:ident, $vector:ident, $scalar:ident) => {
        #[inline(always)]
        pub fn $name(self, other: Self) -> Self {
            // SAFETY: these instructions are part of the architecture, and the transmutes are
            // between plain integers and vectors of them, by value and of equal size.
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            #[allow(clippy::missing_transmute_annotations)]
            unsafe {
                use std::mem::transmute;
                transmute($vector(transmute(self), transmute(other)))
            }
            #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
            Self([0, 1, 2, 3].map(|at| self.0[at].$scalar(other.0[at])))
        }
    };
}

impl Quad {
    operation!(plus, add, wrapping_add);
    operation!(minus, subtract, wrapping_sub);
}
