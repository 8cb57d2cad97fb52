//! What is known of each open file, and when that is out of date.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;

use lsp_types::{DiagnosticSeverity, PublishDiagnosticsParams, Uri};

use super::analysis::{Analysis, Problem, unplaced, unreadable};
use super::files::{Document, Files};
use super::programs::{Membership, ProgramFiles};
use super::results::{LemmaResult, ProgramResults};
use super::text::Text;
use crate::program::Watchlist;

pub(super) const INTERNAL_ERROR: &str = "internal error; please report this, with the file as it is now";

#[derive(Default)]
pub(super) struct Workspace {
    pub files: Files,
    /// What the command line says of every program.
    flags: ProgramFiles,
    /// By the URI of an open file.
    knowledge: BTreeMap<String, Knowledge>,
    results: Vec<ProgramResults>,
}

struct Knowledge {
    membership: Membership,
    /// `None` once it is out of date.
    analysed: Option<Rc<Analysed>>,
    /// The last in which the grammar could be read.
    last_whole: Option<Rc<Analysed>>,
}

/// The open files of one program share it.
pub(super) struct Analysed {
    program: ProgramFiles,
    watchlist: Watchlist,
    pub analysis: Result<Analysis, Problem>,
}

impl Analysed {
    fn of(program: &ProgramFiles, files: &Files) -> Self {
        let watchlist = Watchlist::empty();
        // A fault of the compiler must not cost the user the server.
        let analysis = match catch_unwind(AssertUnwindSafe(|| Analysis::of(program, files, &watchlist))) {
            Ok(outcome) => outcome.map_err(|error| unreadable(program, &error)),
            Err(_) => Err(unplaced(DiagnosticSeverity::ERROR, INTERNAL_ERROR.to_owned())),
        };
        Self { program: program.clone(), watchlist, analysis }
    }

    fn may_have(&self, identity: &str) -> bool {
        self.analysis.as_ref().map_or(true, |it| it.sources.all().any(|source| source.identity == identity))
    }

    fn problems(&self) -> &[Problem] {
        self.analysis.as_ref().map_or_else(std::slice::from_ref, |analysis| &analysis.problems)
    }
}

impl Workspace {
    pub fn new(flags: ProgramFiles) -> Self {
        Self { flags, ..Self::default() }
    }

    pub fn open(&mut self, uri: Uri, language: &str, version: i32, text: &str) {
        let document = Document::new(uri, language, version, Text::new(text, self.files.unit));
        self.files.open.insert(document.uri.as_str().to_owned(), document);
        self.reconsider_all();
    }

    pub fn change(&mut self, uri: Uri, version: i32, text: &str) {
        let Some(document) = self.files.open.get_mut(uri.as_str()) else {
            // The message that opened it was lost.
            return self.open(uri, "", version, text);
        };
        (document.version, document.text) = (version, Arc::new(Text::new(text, self.files.unit)));
        for knowledge in self.knowledge.values_mut() {
            knowledge.analysed.take_if(|it| it.may_have(&document.identity));
        }
        self.results.retain(|results| results.is_current(&self.files));
    }

    pub fn close(&mut self, uri: &Uri) {
        self.files.open.remove(uri.as_str());
        self.reconsider_all();
    }

    /// Returns the programs that it is a part of.
    pub fn save(&mut self, uri: &Uri) -> &[ProgramFiles] {
        self.reconsider_all();
        self.knowledge.get(uri.as_str()).map_or(&[], |knowledge| &knowledge.membership.programs)
    }

    /// Returns whether a file that was read has changed on disk.
    pub fn look_at_disk(&mut self) -> bool {
        let analysed = self.knowledge.values().filter_map(|it| it.analysed.as_ref()).map(|it| &it.watchlist);
        let manifests = self.knowledge.values().map(|it| &it.membership.watchlist);
        let has_changed = analysed.chain(manifests).any(Watchlist::has_changed);
        if has_changed {
            self.reconsider_all();
        }
        let count = self.results.len();
        self.results.retain(|results| !results.watchlist.has_changed() || results.is_current(&self.files));
        has_changed || self.results.len() < count
    }

    /// Which programs a file is in depends on the other files, and on which of them are open.
    fn reconsider_all(&mut self) {
        let mut earlier = std::mem::take(&mut self.knowledge);
        for (uri, document) in &self.files.open {
            let membership = Membership::of(document, &self.files, &self.flags);
            let last_whole = earlier.remove(uri).and_then(|it| it.last_whole);
            self.knowledge.insert(uri.clone(), Knowledge { membership, analysed: None, last_whole });
        }
        let programs: Vec<&ProgramFiles> = self.knowledge.values().flat_map(|it| &it.membership.programs).collect();
        self.results.retain(|it| programs.iter().any(|own| own.is_same(&it.program)) && it.is_current(&self.files));
    }

    /// Compiles the program of an open file, unless that is up to date.
    pub fn analysed(&mut self, uri: &str) -> Option<Rc<Analysed>> {
        let program = self.knowledge.get(uri)?.membership.programs.first()?;
        let known =
            self.knowledge.values().filter_map(|it| it.analysed.as_ref()).find(|it| it.program.is_same(program));
        let analysed = known.cloned().unwrap_or_else(|| Rc::new(Analysed::of(program, &self.files)));
        let knowledge = self.knowledge.get_mut(uri)?;
        knowledge.analysed = Some(analysed.clone());
        if analysed.analysis.as_ref().is_ok_and(|it| !it.index.lacks_grammar) {
            knowledge.last_whole = Some(analysed.clone());
        }
        Some(analysed)
    }

    /// The last analysis of an open file in which the grammar could be read. Its places may be out of date.
    pub fn last_whole(&self, uri: &Uri) -> Option<&Analysis> {
        self.knowledge.get(uri.as_str())?.last_whole.as_ref()?.analysis.as_ref().ok()
    }

    pub fn begin_results(&mut self, results: ProgramResults) {
        self.results.retain(|known| !known.program.is_same(&results.program));
        if results.is_current(&self.files) {
            self.results.push(results);
        }
    }

    pub fn add_result(&mut self, program: &ProgramFiles, number: usize, result: LemmaResult) {
        if let Some(results) = self.results.iter_mut().find(|it| it.program.is_same(program)) {
            results.lemmas.insert(number, result);
        }
    }

    pub fn lemma_results(&self) -> impl Iterator<Item = &LemmaResult> {
        self.results.iter().flat_map(|results| results.lemmas.values())
    }

    /// By URI. Every open file has an entry, and so has each other file that has a problem.
    pub fn diagnostics(&mut self) -> BTreeMap<String, PublishDiagnosticsParams> {
        let mut all: BTreeMap<String, PublishDiagnosticsParams> = BTreeMap::new();
        for (key, document) in self.files.open.clone() {
            let analysed = self.analysed(&key);
            let Membership { programs, problem, .. } = &self.knowledge[&key].membership;
            let of_manifest = problem.clone().map(|message| unplaced(DiagnosticSeverity::WARNING, message));
            let results = self.results.iter().filter(|it| programs.iter().any(|own| own.is_same(&it.program)));
            let problems = analysed.iter().flat_map(|it| it.problems()).chain(&of_manifest);
            let new_entry = |uri: &Uri| PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None);
            all.entry(key).or_insert_with(|| new_entry(&document.uri)).version = Some(document.version);
            for (uri, diagnostic) in problems.chain(results.flat_map(ProgramResults::all_problems)) {
                let uri = uri.as_ref().map_or(&document.uri, |uri| self.files.current_uri(uri));
                let known = &mut all.entry(uri.as_str().to_owned()).or_insert_with(|| new_entry(uri)).diagnostics;
                if !known.contains(diagnostic) {
                    known.push(diagnostic.clone());
                }
            }
        }
        all
    }
}
