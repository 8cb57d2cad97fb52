//! The memory calls of Unix.

use std::ptr::{self, NonNull};

use libc::{MAP_ANON, MAP_FAILED, MAP_FIXED, MAP_PRIVATE, PROT_NONE, PROT_READ, PROT_WRITE};

/// Maps new pages where the system has none, at `hint` if it will.
fn map(hint: usize, bytes: usize, access: libc::c_int) -> Option<NonNull<u8>> {
    // SAFETY: without `MAP_FIXED` it replaces nothing.
    let start = unsafe { libc::mmap(ptr::without_provenance_mut(hint), bytes, access, MAP_PRIVATE | MAP_ANON, -1, 0) };
    NonNull::new(start.cast()).filter(|_| start != MAP_FAILED)
}

/// Maps committed pages at just this address, if nothing is there.
pub(super) fn map_at(address: usize, bytes: usize) -> Option<NonNull<u8>> {
    let start = map(address, bytes, PROT_READ | PROT_WRITE)?;
    if start.addr().get() != address {
        // SAFETY: the pages have just been mapped, and nobody has seen them.
        unsafe { release(start.as_ptr(), bytes) };
        return None;
    }
    Some(start)
}

pub(super) fn reserve(bytes: usize) -> Option<NonNull<u8>> {
    map(0, bytes, PROT_NONE)
}

/// # Safety
/// The pages must be in a reservation of the caller's.
pub(super) unsafe fn commit(start: *mut u8, bytes: usize) -> bool {
    // SAFETY: the pages are the caller's.
    unsafe { libc::mprotect(start.cast(), bytes, PROT_READ | PROT_WRITE) == 0 }
}

/// # Safety
/// The pages must be in a reservation of the caller's, and not be used until they are committed again.
pub(super) unsafe fn decommit(start: *mut u8, bytes: usize) {
    // SAFETY: it replaces only the caller's pages.
    unsafe { libc::mmap(start.cast(), bytes, PROT_NONE, MAP_PRIVATE | MAP_ANON | MAP_FIXED, -1, 0) };
}

/// # Safety
/// The pages must be a whole reservation or come from `map_at`, and not be used again.
pub(super) unsafe fn release(start: *mut u8, bytes: usize) {
    // SAFETY: the pages are the caller's.
    unsafe { libc::munmap(start.cast(), bytes) };
}

/// The tightest limit on this process's memory in bytes, with the flag of `ulimit` that sets it.
pub(super) fn limit() -> Option<(usize, char)> {
    let limits = [(libc::RLIMIT_AS, 'v'), (libc::RLIMIT_DATA, 'd')].into_iter().filter_map(|(resource, flag)| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: it writes only `limit`.
        unsafe { libc::getrlimit(resource, &raw mut limit) };
        Some((usize::try_from(limit.rlim_cur).ok().filter(|_| limit.rlim_cur != libc::RLIM_INFINITY)?, flag))
    });
    limits.min()
}

/// glibc gives each thread an arena, which reserves 64 MB. Keeps them all to about `bytes`.
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), expect(unused_variables))]
pub(super) fn limit_arenas(bytes: usize) {
    // SAFETY: it only sets a number of the allocator's.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, (bytes >> 26).clamp(1, 1024) as libc::c_int);
    }
}
