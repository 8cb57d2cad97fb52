//! The built-in library, and derived substitution.
