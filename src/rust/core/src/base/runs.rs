//! Like items in a list: their stretches, and their positions.

use std::ops::Range;

use super::error::{Error, Result};
use crate::base::flaw::Flaw;

/// The stretches of `items` over which each item is the `same` as the one before.
pub(crate) fn runs_by<'a, T>(
    items: &'a [T],
    same: impl Fn(&T, &T) -> bool + 'a,
) -> impl Iterator<Item = Range<usize>> + 'a {
    let mut start = 0;
    (1..=items.len())
        .filter(move |&end| end == items.len() || !same(&items[end - 1], &items[end]))
        .map(move |end| std::mem::replace(&mut start, end)..end)
}

/// The stretches of equal `items`.
pub(crate) fn runs<T: PartialEq>(items: &[T]) -> impl Iterator<Item = Range<usize>> + '_ {
    runs_by(items, PartialEq::eq)
}

/// The positions that carry each label.
pub(crate) fn partition(labels: &[u32]) -> Result<Vec<Vec<u32>>> {
    let count = labels.iter().max().map_or(0, |&last| last as usize + 1);
    let mut sets = vec![Vec::new(); count.min(labels.len())];
    if count <= labels.len() && labels.len() <= i32::MAX as usize {
        labels.iter().enumerate().for_each(|(at, &label)| sets[label as usize].push(at as u32));
    }
    if sets.is_empty() || sets.iter().any(Vec::is_empty) {
        return Err(Error::Input(Flaw::UnusedLabel));
    }
    Ok(sets)
}
