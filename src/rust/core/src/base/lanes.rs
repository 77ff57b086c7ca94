//! The layout in which vector kernels handle many arrangements at once.

/// The number of arrangements in a batch.
pub(crate) const LANES: usize = 64;

/// One number for each arrangement of a batch, aligned for vector loads.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(crate) struct Lanes<T>(pub [T; LANES]);

impl<T: Copy> Lanes<T> {
    #[inline(always)]
    pub fn all(value: T) -> Self {
        Self([value; LANES])
    }

    /// Unlike the same method of arrays, this is always inlined, and so vectorised.
    #[inline(always)]
    pub fn map<U: Copy + Default>(&self, convert: impl Fn(T) -> U) -> Lanes<U> {
        let mut converted = Lanes::all(U::default());
        for lane in 0..LANES {
            converted.0[lane] = convert(self.0[lane]);
        }
        converted
    }
}

/// A batch of arrangements: for each object, its group in each lane.
pub(crate) type Batch = [Lanes<u8>];

/// A bit for each lane in which the condition `holds`.
#[inline(always)]
pub(crate) fn lanes_where<T: Copy>(values: &[T; LANES], holds: impl Fn(T) -> bool) -> u64 {
    let mut bits = 0;
    for (lane, &value) in values.iter().enumerate() {
        bits |= u64::from(holds(value)) << lane;
    }
    bits
}

/// The lanes whose bits are set.
#[inline(always)]
pub(crate) fn marked(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// `value` if it is `wanted`, and otherwise 0. A mask cannot turn into a branch, as a choice can.
#[inline(always)]
pub(crate) fn masked(wanted: bool, value: f64) -> f64 {
    f64::from_bits(value.to_bits() & u64::from(wanted).wrapping_neg())
}
