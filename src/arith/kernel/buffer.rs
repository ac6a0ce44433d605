//! Aligned memory for vectors.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

pub(super) const CACHE_LINE: usize = 64;
pub(super) const HUGE_PAGE: usize = 2 << 20;

/// Each thread keeps this many dropped buffers of medium size for reuse. The allocator would return
/// their memory to the system, and the page faults to get it back cost more than a transform.
const SPARE_COUNT: usize = 12;
const SPARE_LENS: std::ops::RangeInclusive<usize> = 1 << 12..=1 << 17;

thread_local! {
    static SPARES: RefCell<Vec<(Vec<f64>, usize)>> = const { RefCell::new(Vec::new()) };
}

/// Floats that start on a cache line.
pub(crate) struct Buffer {
    storage: Vec<f64>,
    start: usize,
    is_scratch: bool,
}

impl Buffer {
    pub fn zeros(len: usize) -> Self {
        let alignment = if len * size_of::<f64>() >= HUGE_PAGE {
            HUGE_PAGE
        } else {
            CACHE_LINE
        };
        let mut storage = vec![0.0; len + alignment / size_of::<f64>()];
        let start = storage.as_ptr().align_offset(alignment);
        storage.truncate(start + len);
        prefer_huge_pages(&mut storage);
        Self {
            storage,
            start,
            is_scratch: false,
        }
    }

    /// A buffer with arbitrary content, which may reuse a dropped one.
    pub fn scratch(len: usize) -> Self {
        let spare = SPARES.with_borrow_mut(|spares| {
            let fitting = spares
                .iter()
                .rposition(|(storage, start)| storage.len() - start == len)?;
            Some(spares.remove(fitting))
        });
        let mut buffer = spare.map_or_else(
            || Self::zeros(len),
            |(storage, start)| Self {
                storage,
                start,
                is_scratch: true,
            },
        );
        buffer.is_scratch = SPARE_LENS.contains(&len);
        buffer
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        if self.is_scratch {
            SPARES.with_borrow_mut(|spares| {
                if spares.len() == SPARE_COUNT {
                    spares.remove(0);
                }
                spares.push((std::mem::take(&mut self.storage), self.start));
            });
        }
    }
}

impl Deref for Buffer {
    type Target = [f64];
    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.storage[self.start..]
    }
}

impl DerefMut for Buffer {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.storage[self.start..]
    }
}

/// Asks Linux to back fresh memory with huge pages: a fault every 4 KiB costs as much as a transform.
pub(crate) fn prefer_huge_pages<T>(memory: &mut [T]) {
    let start = memory.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(HUGE_PAGE);
    let whole_pages = size_of_val(memory).saturating_sub(skipped) / HUGE_PAGE;
    if whole_pages > 0 {
        // SAFETY: the range lies in `memory`, and this advice changes no content. A refusal is harmless.
        #[cfg(target_os = "linux")]
        unsafe {
            libc::madvise(
                start.add(skipped).cast(),
                whole_pages * HUGE_PAGE,
                libc::MADV_HUGEPAGE,
            );
        }
    }
}
