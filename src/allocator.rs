//! The memory allocator of the program and of the Python package, which each include this file.

use std::alloc::{GlobalAlloc, Layout, System};

/// The system's, but a refusal is a message and no abort: a damaged file can make a decoder ask for exabytes.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[inline]
fn granted(memory: *mut u8, size: usize) -> *mut u8 {
    if memory.is_null() { pdchar::exit_out_of_memory(size) } else { memory }
}

// SAFETY: each method passes its arguments, and so its caller's promises, on to the system, and none unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) }, size)
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}

/// Just under the 32 MiB up to which glibc adapts (mallopt(3), M_MMAP_THRESHOLD).
const FIRST_BLOCK_BYTES: usize = 31 << 20;

/// glibc keeps twice the largest block yet freed. This block, never touched, stops it from
/// handing each unit's arrays back to the kernel, only to fault them in again for the next.
pub(crate) fn keep_freed_memory() {
    let block = Vec::<u8>::with_capacity(FIRST_BLOCK_BYTES);
    drop(std::hint::black_box(block));
}
