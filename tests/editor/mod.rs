//! The language server: through a small client of our own, and through Neovim.

mod client;
mod lemmas;
mod neovim;
mod robustness;
mod suites;
mod words;
