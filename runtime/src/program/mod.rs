//! Programs and their files: from paths to compiled code, and from bytes back to the disk.
//!
//! This is the lowest layer. It knows nothing of searches, reports or the command line, runs no code and prints
//! nothing: what goes wrong is returned as a [`LoadError`], a [`ReadError`] or a [`WriteError`].
//!
//! | module | job |
//! |---|---|
//! | `encoding` | from bytes to text |
//! | `read` | reading one file, and saying why that fails |
//! | `loader`, `watchlist` | finding the files that `#use` names; noticing when files change |
//! | `texts` | all the texts of one program, which compile again with no file read |
//! | `bytecode`, `embedded` | `.gsb` files; their texts as a part of another program |
//! | `load` | from paths to a [`LoadedProgram`] |
//! | `diagnostics` | which of the compiler's diagnostics to show, as text |
//! | `write` | writing a file whole or not at all |

pub(crate) mod bytecode;
mod diagnostics;
mod embedded;
mod encoding;
mod load;
mod loader;
mod read;
mod texts;
mod watchlist;
mod write;

pub(crate) use self::diagnostics::Warnings;
pub(crate) use self::encoding::composed;
pub(crate) use self::load::{LoadError, LoadedProgram, read_texts};
pub(crate) use self::loader::{FileLoader, OttFlags};
pub(crate) use self::read::{
    ReadError, decode_source, file_identity, inline_source, is_source_path, read_source, read_verbatim,
};
pub(crate) use self::watchlist::Watchlist;
pub(crate) use self::write::{
    Durability, WriteError, is_unfinished_file, remove_file, sync_folder, write_file_and_folders, write_whole_file,
};
