//! Many arrays of one size, cut from a few blocks of huge pages.
//!
//! A whole curvature consists of hundreds of arrays, each too small for a huge page. With pages of
//! 4 KiB, their page faults would cost about as much as computing them.

use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;
use std::sync::{Arc, Mutex, PoisonError};

use super::buffer::{CACHE_LINE, HUGE_PAGE, prefer_huge_pages};

/// An array keeps its whole block alive, so a block of several arrays is no larger than this.
const BLOCK_BYTES: usize = 4 * HUGE_PAGE;

/// The fault of one huge page costs about as much as the faults of this many bytes in small pages.
const WORTH_A_HUGE_PAGE: usize = HUGE_PAGE / 4;

const SMALL_PAGE: usize = 4096;

/// An unsigned integer of at most 64 bits.
///
/// # Safety
/// Any bits are a value, and the alignment divides that of `u64`.
pub(crate) unsafe trait Integer: Copy + Send + Sync {}

// SAFETY: this and the next two are such integers.
unsafe impl Integer for u8 {}
// SAFETY: as above.
unsafe impl Integer for u16 {}
// SAFETY: as above.
unsafe impl Integer for u32 {}

/// An array that owns a part of a block. No other array overlaps it.
pub(crate) struct Array<T: Integer> {
    start: NonNull<T>,
    len: usize,
    block: Arc<Vec<u64>>,
}

// SAFETY: an array is the only way to its part of the block, like a `Vec<T>`.
unsafe impl<T: Integer> Send for Array<T> {}
// SAFETY: as above.
unsafe impl<T: Integer> Sync for Array<T> {}

impl Array<u8> {
    /// An array of zeros that fills a new block.
    fn block(bytes: usize) -> Self {
        let is_huge = bytes >= HUGE_PAGE;
        let alignment = if is_huge { HUGE_PAGE } else { CACHE_LINE };
        let mut block = vec![0u64; bytes.saturating_add(alignment).div_ceil(size_of::<u64>())];
        let first = NonNull::new(block.as_mut_ptr().cast::<u8>()).expect("a vector is not null");
        let skipped = first.addr().get().wrapping_neg() % alignment;
        let mut array = Self {
            // SAFETY: the block has room for the alignment.
            start: unsafe { first.add(skipped) },
            len: bytes,
            block: Arc::new(block),
        };
        prefer_huge_pages(&mut array);
        array
    }

    /// Cuts off the first `bytes`.
    fn take_front(&mut self, bytes: usize) -> Self {
        let front = Self {
            start: self.start,
            len: bytes,
            block: self.block.clone(),
        };
        self.remove_front(bytes);
        front
    }

    fn cast<T: Integer>(self, len: usize) -> Array<T> {
        assert!(len <= self.len / size_of::<T>() && self.start.cast::<T>().is_aligned());
        Array {
            start: self.start.cast(),
            len,
            block: self.block,
        }
    }
}

impl<T: Integer> Array<T> {
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    pub fn remove_front(&mut self, count: usize) {
        self.start = NonNull::from(&mut self[count..]).cast();
        self.len -= count;
    }
}

impl<T: Integer> Deref for Array<T> {
    type Target = [T];
    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the range lies in the block, which is alive and initialised.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl<T: Integer> DerefMut for Array<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as for `deref`, and no other array overlaps the range.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

/// Memory set aside for arrays that will be needed later. The default arena has none, and allocates
/// each array separately.
#[derive(Default)]
pub(crate) struct Arena {
    /// The free part of each block. They are used from the last on, one for each thread.
    blocks: Mutex<Vec<Array<u8>>>,
    /// An array shorter than this is allocated separately, because it could keep a mostly empty
    /// block alive.
    least_bytes: usize,
}

impl Arena {
    /// An arena for `count` arrays of at most `bytes` each.
    pub fn new(count: usize, bytes: usize) -> Self {
        let bytes = bytes.max(1).next_multiple_of(CACHE_LINE);
        let in_block = (BLOCK_BYTES / bytes).max(1);
        let block = |first: usize| {
            let used = in_block.min(count - first) * bytes;
            Array::block(match used % HUGE_PAGE {
                WORTH_A_HUGE_PAGE.. => used.next_multiple_of(HUGE_PAGE),
                _ => used,
            })
        };
        let blocks = (0..count).step_by(in_block).rev().map(block);
        Self {
            blocks: Mutex::new(blocks.collect()),
            least_bytes: bytes / 2,
        }
    }

    pub fn zeros<T: Integer>(&self, len: usize) -> Array<T> {
        let bytes = len.saturating_mul(size_of::<T>());
        let mut blocks = self.blocks.lock().unwrap_or_else(PoisonError::into_inner);
        // Threads that fault on the same huge page each clear a copy of it, so each has its own block.
        let thread = rayon::current_thread_index().unwrap_or(0);
        while !blocks.is_empty() && bytes >= self.least_bytes {
            let index = (blocks.len() - 1).saturating_sub(thread);
            let block = &mut blocks[index];
            if bytes <= block.len {
                let padded = bytes.next_multiple_of(CACHE_LINE).min(block.len);
                return block.take_front(padded).cast(len);
            }
            blocks.remove(index);
        }
        drop(blocks);
        Array::block(bytes).cast(len)
    }

    /// Touches the pages, from the blocks that will be used first, until `stop` returns true. A
    /// thread that would be idle can thus take the page faults off the others.
    pub fn fault_in(&mut self, stop: &dyn Fn() -> bool) {
        let blocks = self
            .blocks
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner);
        let pages = blocks
            .iter_mut()
            .rev()
            .flat_map(|block| block.chunks_mut(SMALL_PAGE));
        for page in pages.take_while(|_| !stop()) {
            page[0] = std::hint::black_box(0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arrays_start_as_zeros_and_do_not_overlap() {
        for (count, len) in [(0, 5), (3, 0), (7, 33), (5, 700_001), (2, 2_200_000)] {
            let mut arena = Arena::new(count, 4 * len);
            arena.fault_in(&|| false);
            // The last two arrays are more than the arena was made for.
            let mut arrays: Vec<Array<u32>> = (0..count + 2).map(|_| arena.zeros(len)).collect();
            drop(arena);
            for (i, array) in (1..).zip(&mut arrays) {
                assert!(array.len() == len && array.iter().all(|word| *word == 0));
                array.fill(i);
            }
            for (i, array) in (1..).zip(&arrays) {
                assert!(array.iter().all(|word| *word == i));
            }
        }
    }
}
