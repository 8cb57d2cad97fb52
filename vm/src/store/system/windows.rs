//! The memory calls of Windows. `unix.rs` says what each does.

use std::ptr::{self, NonNull};

use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_DECOMMIT, MEM_RELEASE, MEM_RESERVE, PAGE_NOACCESS, PAGE_READWRITE, VirtualAlloc, VirtualFree,
};

/// Reserving costs nothing here, so there are no slots.
pub(super) fn map_at(_address: usize, _bytes: usize) -> Option<NonNull<u8>> {
    None
}

pub(super) fn reserve(bytes: usize) -> Option<NonNull<u8>> {
    // SAFETY: the system chooses addresses that are free.
    NonNull::new(unsafe { VirtualAlloc(ptr::null(), bytes, MEM_RESERVE, PAGE_NOACCESS) }.cast())
}

/// # Safety
/// The pages must be in a reservation of the caller's.
pub(super) unsafe fn commit(start: *mut u8, bytes: usize) -> bool {
    // SAFETY: the pages are the caller's.
    !unsafe { VirtualAlloc(start.cast(), bytes, MEM_COMMIT, PAGE_READWRITE) }.is_null()
}

/// # Safety
/// The pages must be in a reservation of the caller's, and not be used until they are committed again.
pub(super) unsafe fn decommit(start: *mut u8, bytes: usize) {
    // SAFETY: the pages are the caller's.
    unsafe { VirtualFree(start.cast(), bytes, MEM_DECOMMIT) };
}

/// # Safety
/// The pages must be a whole reservation, and not be used again.
pub(super) unsafe fn release(start: *mut u8, _bytes: usize) {
    // SAFETY: the reservation is the caller's.
    unsafe { VirtualFree(start.cast(), 0, MEM_RELEASE) };
}

/// The limit of a job is not read. It shows as a refusal to commit.
pub(super) fn limit() -> Option<(usize, char)> {
    None
}

pub(super) fn limit_arenas(_bytes: usize) {}
