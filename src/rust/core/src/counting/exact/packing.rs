//! A small summary of each group, packed into one key.
//!
//! Twin groups are kept in order of their summaries, so that states which differ only by an
//! exchange of twins are one state.

/// The most groups that a key can hold.
pub(super) const MOST_GROUPS: usize = 64;

pub(super) struct Packing {
    bits: u32,
    /// The group at each place in the key. Twins are adjacent.
    pub groups: Vec<usize>,
    /// Whether each place holds a twin of the one before.
    follows_twin: Vec<bool>,
}

impl Packing {
    /// `None` unless a summary below `limit` for every group fits in a key.
    pub fn new(twins: &[Vec<usize>], limit: u128) -> Option<Self> {
        let (bits, groups) = (u128::BITS - (limit - 1).leading_zeros(), twins.concat());
        let follows_twin =
            twins.iter().flat_map(|set| (0..set.len()).map(|place| place > 0)).collect();
        let fits =
            groups.len() <= MOST_GROUPS && bits < u64::BITS && bits as usize * groups.len() <= 128;
        fits.then_some(Self { bits, groups, follows_twin })
    }

    #[inline]
    pub fn summary(&self, key: u128, place: usize) -> u64 {
        (key >> (place as u32 * self.bits)) as u64 & ((1 << self.bits) - 1)
    }

    /// Calls `visit` with each place, its summary and the number of twins that share it, skipping
    /// all but the first of those twins.
    #[inline]
    pub fn distinct(&self, key: u128, mut visit: impl FnMut(usize, u64, f64)) {
        let mut place = 0;
        while place < self.groups.len() {
            let summary = self.summary(key, place);
            let same =
                |&next: &usize| self.follows_twin[next] && self.summary(key, next) == summary;
            let copies = 1 + (place + 1..self.groups.len()).take_while(same).count();
            visit(place, summary, copies as f64);
            place += copies;
        }
    }

    /// The key after `amount` is added to the summary at `place`. Twins stay in decreasing order.
    #[inline]
    pub fn add(&self, mut key: u128, mut place: usize, amount: u64) -> u128 {
        let raised = self.summary(key, place) + amount;
        loop {
            let passed = self.follows_twin[place]
                .then(|| self.summary(key, place - 1))
                .filter(|&s| s < raised);
            let change = passed.unwrap_or(raised) ^ self.summary(key, place);
            key ^= u128::from(change) << (place as u32 * self.bits);
            if passed.is_none() {
                return key;
            }
            place -= 1;
        }
    }
}
