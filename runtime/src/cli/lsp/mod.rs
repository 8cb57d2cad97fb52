//! `gainsay lsp`: the language server. Only this folder knows the protocol.
//!
//! One thread owns all the state, and takes [events](client::Event) in order. A second reads the editor's messages,
//! and after a save a third runs the lemmas. Nothing is incremental: an edit compiles the programs that have the file
//! again, from the editor's texts.
//!
//! | module | job |
//! |---|---|
//! | `server` | the loop, and what each message does |
//! | `features/` | the answers to requests |
//! | `publisher` | what the editor is told without asking |
//! | `workspace` | what is known of each open file, and when that is out of date |
//! | `lemmas`, `results` | running the lemmas in the background; what came of that |
//! | `analysis` | one program compiled: its diagnostics and its index |
//! | `programs` | which files are read with a file |
//! | `files`, `uri` | the editor's texts in place of those on disk; their names |
//! | `text` | between the editor's positions and the compiler's offsets |
//! | `client` | messages from the editor and to it |

mod analysis;
mod client;
mod features;
mod files;
mod lemmas;
mod programs;
mod publisher;
mod results;
mod server;
mod text;
mod uri;
mod workspace;

pub(super) use self::server::run_language_server;
