//! From text to a syntax tree.

mod expression;
mod gauge;
mod item;
mod lexer;
mod load;
mod parser;
mod symbols;
mod tree;
mod types;

pub(crate) use lexer::is_keyword;
pub use lexer::last_token;
pub(crate) use load::{extend_prelude, parse, parse_term};
pub(crate) use tree::*;
