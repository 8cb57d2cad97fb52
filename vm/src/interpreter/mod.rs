//! The interpreter: it decodes instructions once into compact operations, and runs those.

mod dispatch;
mod general;
mod op;

pub(crate) use op::Code;
#[cfg(feature = "jit")]
pub(crate) use op::Op;
