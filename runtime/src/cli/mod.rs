//! The command line: arguments, commands, the REPL, the language server, the `aprolog` command and `--watch`.
//!
//! Only this folder knows clap, sets a signal handler, prints an error or chooses an exit code. It turns arguments into
//! the plain options of the layers below, and has no logic of a search or a campaign of its own.
//!
//! | module | job |
//! |---|---|
//! | `entry` | from the process's arguments to a command, and from its status to the exit code |
//! | `aprolog/`, `repl/` | the flags and the output of αProlog 0.4; the prompt |
//! | `lsp/` | the language server |
//! | `watch` | checking again whenever a file changes |
//! | `commands/` | what each other command does |
//! | `arguments/` | clap's structs, and their conversion to options |
//! | `startup` | loading a program and showing its warnings; Ctrl-C |
//! | `signals` | cleaning up at SIGTERM and SIGHUP |
//! | `error` | every way in which a command can fail, and printing it |

mod aprolog;
mod arguments;
mod commands;
pub(crate) mod entry;
mod error;
mod lsp;
mod repl;
mod signals;
mod startup;
mod watch;
