//! Aligned memory for vectors.

use std::ops::{Deref, DerefMut};

const CACHE_LINE: usize = 64;
const HUGE_PAGE: usize = 2 << 20;

/// Floats that start on a cache line.
pub(crate) struct Buffer {
    storage: Vec<f64>,
    start: usize,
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
        Self { storage, start }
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
