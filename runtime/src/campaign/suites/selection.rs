//! Which checks and queries of a campaign to run, and how.

use std::num::NonZeroUsize;

use serde::{Deserialize, Serialize};

use super::snapshot::Key;
use crate::campaign::manifest::Run;
use crate::engine::Shard;
use crate::program::Watchlist;

/// An empty list selects everything. Shards record this, so the fields are those of their JSON.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Selection {
    pub suite: Vec<String>,
    /// The names of checks.
    pub only: Vec<String>,
    /// Texts to look for in `suite[variant] name`.
    pub filter: Vec<String>,
}

#[derive(Default)]
pub(crate) struct CampaignOptions {
    pub selection: Selection,
    pub ignores_cache: bool,
    /// The threads to use. `None` is one for each core.
    pub jobs: Option<NonZeroUsize>,
    pub shard: Option<Shard>,
    pub watchlist: Watchlist,
}

/// A selection that names what is not there. `similar` asks about the nearest name that is.
#[derive(Debug, thiserror::Error)]
pub(crate) enum SelectionError {
    #[error("no suite is called {name:?}{}", after_semicolon(similar))]
    UnknownSuite { name: String, similar: Option<String> },
    #[error("no selected check or query is called {name:?}{}", after_semicolon(similar))]
    UnknownItem { name: String, similar: Option<String> },
    #[error("no check or query matches `--filter`")]
    NothingMatches,
}

fn after_semicolon(help: &Option<String>) -> String {
    help.as_ref().map(|help| format!("; {help}")).unwrap_or_default()
}

impl Selection {
    pub(super) fn selects_run(&self, run: &Run) -> bool {
        self.suite.is_empty() || self.suite.contains(&run.suite)
    }

    pub(super) fn selects(&self, run: &Run, key: &Key) -> bool {
        let is_in = |text: &String| format!("{} {}", run.label(), key.name).contains(text);
        (self.only.is_empty() || self.only.contains(&key.name))
            && (self.filter.is_empty() || self.filter.iter().any(is_in))
    }

    pub(super) fn is_by_name(&self) -> bool {
        !self.only.is_empty() || !self.filter.is_empty()
    }
}
