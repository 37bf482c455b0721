//! The memory allocator of the program and of the Python package, which each include this file.

use std::alloc::{GlobalAlloc, Layout, System};

/// The system's allocator, except that a failed allocation ends the program with a message and not with an abort. A
/// damaged file can make a decoder ask for exabytes.
struct ReportingAllocator;

#[global_allocator]
static ALLOCATOR: ReportingAllocator = ReportingAllocator;

#[inline]
fn exit_if_null(memory: *mut u8, size: usize) -> *mut u8 {
    if memory.is_null() { pdchar::exit_out_of_memory(size) } else { memory }
}

// SAFETY: each method passes its arguments, and so its caller's promises, on to the system, and none unwinds.
unsafe impl GlobalAlloc for ReportingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        exit_if_null(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        exit_if_null(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        exit_if_null(unsafe { System.realloc(memory, layout, size) }, size)
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}

/// This size is just under the 32 MiB up to which glibc adapts its threshold (see M_MMAP_THRESHOLD in mallopt(3)).
const FIRST_BLOCK_BYTES: usize = 31 << 20;

/// Makes glibc keep freed memory. Otherwise it returns each evaluation's arrays to the kernel, and page-faults them in
/// again for the next. glibc keeps twice the largest block freed so far, so this frees one large, untouched block.
pub(crate) fn keep_freed_memory() {
    let block = Vec::<u8>::with_capacity(FIRST_BLOCK_BYTES);
    drop(std::hint::black_box(block));
}
