//! The benchmarks are in the repository's `benches/`. `tests/programs.rs` says why they are reached in this way.

#[cfg(not(packaged))]
include!("../../benches/engine/main.rs");

#[cfg(false)]
#[path = "../../benches/engine/main.rs"]
mod formatted;

#[cfg(packaged)]
fn main() {
    println!("The benchmarks are in Gainsay's repository, and not in its package.");
}
