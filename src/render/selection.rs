//! Leaving out the middle of a long sequence.

pub trait Items: DoubleEndedIterator + Clone {}

impl<I: DoubleEndedIterator + Clone> Items for I {}

/// The `kept` outer items around a `None`, which sets `shortened`; or all of them, if there is no
/// limit or only one would be left out.
pub fn ends<I: Items>(
    items: I,
    kept: Option<usize>,
    shortened: &mut bool,
) -> impl Iterator<Item = Option<I::Item>> + use<I> {
    let (mut first, mut rest) = (usize::MAX, Vec::new());
    if let Some(kept) = kept.filter(|kept| items.clone().nth(kept + 1).is_some()) {
        *shortened = true;
        first = kept.div_ceil(2);
        rest.extend(items.clone().rev().take(kept / 2).map(Some).chain([None]));
    }
    items.take(first).map(Some).chain(rest.into_iter().rev())
}
