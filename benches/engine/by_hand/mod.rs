//! What the rules of `benches/compute` do, written by hand in Rust.

mod compute;
mod pairs;

pub use self::compute::{powers, trees};
pub use self::pairs::progress;
