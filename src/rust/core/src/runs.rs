//! Stretches of like items in a list.

use std::ops::Range;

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
