//! The `gainsay` binary. It adds what only the owner of a process may set: how that ends if memory runs out.
//!
//! A search that is refused memory stops, and says so. Anything else that is refused has no way to go on, and Rust
//! would abort. Here it is an error like any other.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::process::ExitCode;
use std::sync::Once;

use gainsay_vm::allowance::{self, Shortage};
use gainsay_vm::support::on_new_stack;

fn main() -> ExitCode {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if panic.payload_as_str().is_some_and(allowance::is_lack_of_memory) {
            exit_for_lack_of_memory();
        }
        report_panic(panic);
    }));
    allowance::limit_arenas();
    // The first stack is mapped as it grows, and a refusal of that is a crash.
    let code = if allowance::is_limited() { on_new_stack(gainsay::main) } else { gainsay::main() };
    if allowance::has_refused() {
        _ = writeln!(std::io::stderr(), "warning: {Shortage}, so some searches or explanations were cut short");
    }
    code
}

#[cold]
fn exit_for_lack_of_memory() -> ! {
    static SAID: Once = Once::new();
    let mut stderr = std::io::stderr().lock();
    SAID.call_once(|| _ = writeln!(stderr, "error: {Shortage}"));
    std::process::exit(2)
}

/// The system's allocator, but it exits where that would fail.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[inline(always)]
fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() { exit_for_lack_of_memory() } else { block }
}

// SAFETY: each call goes to `System`, whose contract is the same. Exiting neither allocates nor unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: see above.
        or_exit(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: see above.
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: see above.
        or_exit(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: see above.
        unsafe { System.dealloc(block, layout) }
    }
}
