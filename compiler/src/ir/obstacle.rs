//! A cause with its place, which is no error until a check or a query needs what it is about.

use serde::{Deserialize, Serialize};

use crate::ir::source::Span;

/// Why something cannot be negated, or cannot run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Obstacle {
    pub span: Span,
    pub cause: String,
}
