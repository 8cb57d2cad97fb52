//! Which files are read with a file that the editor has opened.

use std::path::{Path, PathBuf};

use gainsay_compiler::{Source, Sources, compile, sources_reached};

use super::files::{Document, EditorLoader, Files, identity_of};
use crate::campaign::{MANIFEST, Manifest, ManifestError};
use crate::engine::CheckOptions;
use crate::program::{FileLoader, LoadError, OttFlags, Watchlist, read_texts};

/// The files of one program, and how to read and search it.
#[derive(Clone, Default)]
pub(super) struct ProgramFiles {
    /// That of its suite.
    pub label: Option<String>,
    pub paths: Vec<PathBuf>,
    pub libraries: Vec<PathBuf>,
    pub ott: OttFlags,
    pub options: CheckOptions,
}

impl ProgramFiles {
    pub fn is_same(&self, other: &Self) -> bool {
        self.label == other.label && self.paths == other.paths
    }

    /// The texts of its files, and a loader for those that they use. Each path that is looked at joins `watchlist`.
    pub fn read<'f>(
        &self,
        files: &'f Files,
        watchlist: &Watchlist,
    ) -> Result<(Vec<Source>, EditorLoader<'f>), LoadError> {
        let disk = FileLoader::new(&self.libraries).reading_ott(self.ott).watched_by(watchlist);
        // With no paths, this is the text that stands for the flags.
        let mut sources = read_texts(&[], &disk)?;
        for path in &self.paths {
            match files.with_identity(&identity_of(path)) {
                Some(open) => sources.push(open.source()),
                None => sources.extend(read_texts(std::slice::from_ref(path), &disk)?),
            }
        }
        Ok((sources, EditorLoader { files, disk }))
    }

    /// With all that `#use` reaches. Returns `None` if one of its own files cannot be read.
    pub fn all_sources(&self, files: &Files) -> Option<Sources> {
        let (sources, loader) = self.read(files, &Watchlist::default()).ok()?;
        Some(sources_reached(sources, &loader))
    }

    fn has_errors(&self, files: &Files) -> bool {
        let Ok((sources, loader)) = self.read(files, &Watchlist::default()) else { return true };
        compile(sources, &[], &loader).program.is_none()
    }
}

/// The programs that a file is a part of.
pub(super) struct Membership {
    /// There is at least one. The file is analysed as a part of the first.
    pub programs: Vec<ProgramFiles>,
    /// Why its suites are not known.
    pub problem: Option<String>,
    /// The manifests that were looked for.
    pub watchlist: Watchlist,
}

impl Membership {
    /// `flags` has what the command line says of every program.
    pub fn of(document: &Document, files: &Files, flags: &ProgramFiles) -> Self {
        let watchlist = Watchlist::empty();
        let (mut programs, problem) = match suites_with(document, files, flags, &watchlist) {
            Ok(programs) => (programs, None),
            Err(error) => (Vec::new(), Some(format!("{MANIFEST} has a mistake, so no suite is known: {error}"))),
        };
        if programs.is_empty() {
            let alone = ProgramFiles { paths: vec![document.path.clone()], ..flags.clone() };
            programs.push(with_namesake(&document.path, files, flags).unwrap_or(alone));
        }
        Self { programs, problem, watchlist }
    }
}

/// One run of each suite of the nearest manifest that lists the file, or else of each that reaches it by `#use`.
fn suites_with(
    document: &Document,
    files: &Files,
    flags: &ProgramFiles,
    watchlist: &Watchlist,
) -> Result<Vec<ProgramFiles>, ManifestError> {
    let folders = document.path.ancestors().skip(1).filter(|folder| folder.is_absolute());
    let mut looked_at = folders.inspect(|folder| watchlist.add(&folder.join(MANIFEST)));
    let Some(folder) = looked_at.find(|folder| folder.join(MANIFEST).is_file()) else { return Ok(Vec::new()) };
    // This moves the process to that folder, which does no harm: every path here is absolute.
    let runs = Manifest::enter(Some(folder), watchlist)?.runs;
    let mut candidates: Vec<(&str, ProgramFiles)> = Vec::new();
    for run in &runs {
        let program = ProgramFiles {
            label: Some(run.label()),
            paths: run.files.iter().map(|file| folder.join(file)).collect(),
            libraries: run.libraries.iter().map(|it| folder.join(it)).chain(flags.libraries.iter().cloned()).collect(),
            ott: run.ott.or(flags.ott),
            options: run.options,
        };
        candidates.push((&run.suite, program));
    }
    // Of a suite's variants, one that is open goes first.
    let open_count = |it: &ProgramFiles| it.paths.iter().filter_map(|it| files.with_identity(&identity_of(it))).count();
    candidates.sort_by_cached_key(|(_, program)| std::cmp::Reverse(open_count(program)));
    let lists = |program: &ProgramFiles| program.paths.iter().any(|path| identity_of(path) == document.identity);
    let uses = |program: &ProgramFiles| {
        program.all_sources(files).is_some_and(|sources| sources.all().any(|it| it.identity == document.identity))
    };
    let listing = first_of_each_suite(&candidates, lists);
    Ok(if listing.is_empty() { first_of_each_suite(&candidates, uses) } else { listing })
}

fn first_of_each_suite(runs: &[(&str, ProgramFiles)], fits: impl Fn(&ProgramFiles) -> bool) -> Vec<ProgramFiles> {
    let (mut suites, mut programs) = (Vec::new(), Vec::new());
    for (suite, program) in runs {
        if !suites.contains(suite) && fits(program) {
            suites.push(suite);
            programs.push(program.clone());
        }
    }
    programs
}

/// `x.ott` and `x.apl` are one program, if the second has quotations and does not load by itself.
fn with_namesake(path: &Path, files: &Files, flags: &ProgramFiles) -> Option<ProgramFiles> {
    let paths = vec![path.with_extension("ott"), path.with_extension("apl")];
    if !paths.iter().any(|it| it == path) || !paths[0].is_file() {
        return None;
    }
    let lemmas = ProgramFiles { paths: paths[1..].to_vec(), ..flags.clone() };
    let quotes = lemmas.all_sources(files)?.written().any(|source| source.text.contains("[["));
    (quotes && lemmas.has_errors(files)).then(|| ProgramFiles { paths, ..flags.clone() })
}
