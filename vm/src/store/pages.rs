//! A range of addresses that never moves, of which only a first part is *committed*: it may be read and written.
//!
//! The usual way is to reserve the whole range from the system. But `ulimit -v` counts a reservation as if it were in
//! use, and so do the schedulers that watch a job's address space. So on Linux a range is a *slot* in a part of the
//! address space that the system does not hand out unasked, and only its committed part is mapped. If something else
//! is mapped there, it is never overwritten: the range is reserved instead, or refuses to grow.

use std::ptr::NonNull;
use std::sync::Mutex;

use super::{allowance, system};
use crate::support::lock;

/// Sizes are multiples of this, which is a multiple of the page size on every system.
const GRANULE: usize = 64 << 10;

/// Linux maps upwards from just above these addresses, or downwards from below them or from far above.
const SLOT_ADDRESSES: std::ops::Range<u64> = 0x2000_0000_0000..0x2a00_0000_0000;
const SLOT_BYTES: u64 = 4 << 30;

struct Slots {
    next: u64,
    returned: Vec<usize>,
}

static SLOTS: Mutex<Slots> = Mutex::new(Slots { next: SLOT_ADDRESSES.start, returned: Vec::new() });

impl Slots {
    fn take(&mut self) -> Option<usize> {
        self.returned.pop().or_else(|| {
            let address = usize::try_from(self.next).ok().filter(|_| SLOT_ADDRESSES.contains(&self.next))?;
            self.next += SLOT_BYTES;
            Some(address)
        })
    }
}

pub(super) struct Pages {
    base: NonNull<u8>,
    capacity: usize,
    committed: usize,
    is_in_slot: bool,
}

impl Pages {
    /// A range of `capacity` bytes, with the `first` of them committed. Returns `None` if the system refuses.
    pub fn new(capacity: usize, first: usize) -> Option<Self> {
        let capacity = capacity.checked_next_multiple_of(GRANULE)?;
        let first = first.min(capacity).next_multiple_of(GRANULE);
        Self::in_slot(capacity, first).or_else(|| Self::reserved(capacity, first))
    }

    fn in_slot(capacity: usize, first: usize) -> Option<Self> {
        // The end of a slot stays unmapped, as a guard.
        if !cfg!(target_os = "linux") || capacity as u64 >= SLOT_BYTES {
            return None;
        }
        let address = lock(&SLOTS).take()?;
        let Some(base) = system::map_at(address, first) else {
            lock(&SLOTS).returned.push(address);
            return None;
        };
        allowance::take(first, true);
        Some(Self { base, capacity, committed: first, is_in_slot: true })
    }

    fn reserved(capacity: usize, first: usize) -> Option<Self> {
        let mut pages = Self { base: system::reserve(capacity)?, capacity, committed: 0, is_in_slot: false };
        pages.grow_to(first).then_some(pages)
    }

    pub fn base(&self) -> NonNull<u8> {
        self.base
    }

    pub fn committed(&self) -> usize {
        self.committed
    }

    /// Commits the first `bytes`, or all if there are fewer. Returns `false`, with nothing changed, if the system or
    /// the [`allowance`] refuses.
    pub fn grow_to(&mut self, bytes: usize) -> bool {
        let more = bytes.min(self.capacity).next_multiple_of(GRANULE).saturating_sub(self.committed);
        if more == 0 {
            return true;
        }
        if !allowance::take(more, self.committed == 0) {
            return false;
        }
        let start = self.base.as_ptr().wrapping_add(self.committed);
        let is_given = if self.is_in_slot {
            system::map_at(start.addr(), more).is_some()
        } else {
            // SAFETY: these pages are in this range's own reservation.
            unsafe { system::commit(start, more) }
        };
        if is_given {
            self.committed += more;
        } else {
            allowance::give_back(more);
        }
        is_given
    }

    /// Gives back all but the first `bytes`. What was in the rest is lost.
    pub fn shrink_to(&mut self, bytes: usize) {
        let fewer = self.committed.saturating_sub(bytes.next_multiple_of(GRANULE));
        if fewer == 0 {
            return;
        }
        self.committed -= fewer;
        let start = self.base.as_ptr().wrapping_add(self.committed);
        // SAFETY: these pages are this range's own, and no longer count as committed.
        unsafe { if self.is_in_slot { system::release(start, fewer) } else { system::decommit(start, fewer) } }
        allowance::give_back(fewer);
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: this is all that is mapped for the range, which is not used again.
        unsafe { system::release(self.base.as_ptr(), if self.is_in_slot { self.committed } else { self.capacity }) }
        allowance::give_back(self.committed);
        if self.is_in_slot {
            lock(&SLOTS).returned.push(self.base.addr().get());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write(pages: &Pages, offset: usize, byte: u8) {
        assert!(offset < pages.committed());
        // SAFETY: the byte is committed.
        unsafe { pages.base().add(offset).write(byte) }
    }

    fn read(pages: &Pages, offset: usize) -> u8 {
        assert!(offset < pages.committed());
        // SAFETY: the byte is committed, and pages start as zeros.
        unsafe { pages.base().add(offset).read() }
    }

    #[test]
    fn both_kinds_of_range_grow_in_place_up_to_their_capacity_and_shrink() {
        for pages in [Pages::new(8 * GRANULE, 1), Pages::reserved(8 * GRANULE, GRANULE)] {
            let mut pages = pages.unwrap();
            assert_eq!(pages.committed(), GRANULE);
            write(&pages, GRANULE - 1, 7);
            assert!(pages.grow_to(2 * GRANULE + 1) && pages.committed() == 3 * GRANULE);
            assert!(pages.grow_to(usize::MAX) && pages.committed() == 8 * GRANULE);
            write(&pages, 8 * GRANULE - 1, 9);
            pages.shrink_to(1);
            assert_eq!(pages.committed(), GRANULE);
            assert!(pages.grow_to(8 * GRANULE));
            assert_eq!([read(&pages, GRANULE - 1), read(&pages, 8 * GRANULE - 1)], [7, 0]);
        }
    }

    #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
    #[test]
    fn a_slot_does_not_grow_over_another_mapping() {
        let mut pages = Pages::in_slot(8 * GRANULE, GRANULE).unwrap();
        let other = system::map_at(pages.base().addr().get() + 2 * GRANULE, GRANULE).unwrap();
        // SAFETY: it has just been mapped.
        unsafe { other.write(7) };
        assert!(!pages.grow_to(4 * GRANULE) && pages.committed() == GRANULE);
        assert!(pages.grow_to(2 * GRANULE));
        // SAFETY: it is still mapped, and is not used again.
        unsafe {
            assert_eq!(other.read(), 7);
            system::release(other.as_ptr(), GRANULE);
        }
    }

    #[test]
    fn a_range_larger_than_the_address_space_is_refused() {
        assert!(Pages::new(usize::MAX - GRANULE, 1).is_none() && Pages::new(usize::MAX, 1).is_none());
    }
}
