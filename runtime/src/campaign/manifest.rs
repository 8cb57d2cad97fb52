//! `gainsay.toml`: the suites of a campaign, and the runs that they stand for.

use std::io;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::Duration;

use gainsay_compiler::Source;
use gainsay_vm::support::Set;
use serde::Deserialize;
use toml::Spanned;

use super::paths::safe_file_name;
use super::toml_text;
use super::toml_text::TomlError;
use super::walk::files_matching;
use crate::engine::{Backend, CheckOptions, Jit, MAX_MEGABYTES, SolverOptions, time_limit};
use crate::program::{
    FileLoader, OttFlags, ReadError, Watchlist, bytecode, composed, file_identity, is_source_path, read_verbatim,
};
use crate::report::{SuiteName, run_label};

pub(crate) const MANIFEST: &str = "gainsay.toml";
const PLACEHOLDER: &str = "{variant}";

#[derive(Debug, thiserror::Error)]
pub(crate) enum ManifestError {
    #[error("`{}` is a program, not a manifest; `gainsay init FILE...` writes one for it", .0.display())]
    IsAProgram(PathBuf),
    #[error("there is no {MANIFEST} here or above; `gainsay init` writes one")]
    NotFound,
    #[error("`{path}` has no [[suite]], so there is nothing to do")]
    NoSuites { path: String },
    #[error("cannot enter `{}`: {cause}", folder.display())]
    CannotEnter { folder: PathBuf, cause: io::Error },
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Mistake(#[from] TomlError),
}

/// The file as it is written.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    /// For each suite that does not say.
    #[serde(default)]
    strict: bool,
    effort: Option<NonZeroU32>,
    #[serde(default)]
    suite: Vec<Suite>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Suite {
    name: Spanned<String>,
    files: Spanned<Vec<String>>,
    variants: Option<Spanned<String>>,
    backend: Option<Backend>,
    depth: Option<u32>,
    timeout: Option<Spanned<f64>>,
    seed: Option<u64>,
    strict: Option<bool>,
    effort: Option<NonZeroU32>,
    memory: Option<Spanned<u64>>,
    #[serde(default)]
    libraries: Vec<PathBuf>,
    #[serde(default)]
    merge: bool,
    #[serde(default)]
    literal: bool,
}

/// A suite, or one variant of it: one program.
pub(crate) struct Run {
    pub suite: String,
    pub variant: Option<String>,
    pub files: Vec<PathBuf>,
    pub libraries: Vec<PathBuf>,
    pub ott: OttFlags,
    pub options: CheckOptions,
    /// A relative path that no other run has, for the files that are about this one.
    pub stem: String,
    /// The same with its accents as they were written, under which a snapshot may have been stored.
    written_stem: String,
}

pub(crate) struct Manifest {
    /// Its name in the current folder.
    pub file: String,
    pub runs: Vec<Run>,
    pub snapshots: PathBuf,
}

/// Settings that take the place of the suites' own.
#[derive(Clone, Copy, Default)]
pub(crate) struct Overrides {
    /// `false` leaves each suite as it is.
    pub is_strict: bool,
    pub effort: Option<NonZeroU32>,
    pub timeout: Option<Duration>,
    pub megabytes: Option<u64>,
    pub jit: Jit,
}

impl Run {
    pub fn name(&self) -> SuiteName {
        SuiteName { suite: self.suite.clone(), variant: self.variant.clone() }
    }

    pub fn label(&self) -> String {
        run_label(&self.suite, self.variant.as_deref())
    }

    pub fn loader(&self, watchlist: &Watchlist) -> FileLoader {
        FileLoader::new(&self.libraries).reading_ott(self.ott).watched_by(watchlist)
    }
}

/// The manifest at `given` or in that folder, or else the nearest one here or above.
fn find_manifest(given: Option<&Path>) -> Result<PathBuf, ManifestError> {
    match given {
        Some(path) if path.is_dir() => Ok(path.join(MANIFEST)),
        Some(path) if is_source_path(path) || bytecode::is_bytecode(path, &[]) => {
            Err(ManifestError::IsAProgram(path.to_owned()))
        }
        Some(path) => Ok(path.to_owned()),
        None => {
            let levels = std::env::current_dir().map_or(1, |here| here.ancestors().count());
            let mut paths = (0..levels).map(|level| PathBuf::from("../".repeat(level)).join(MANIFEST));
            paths.find(|path| path.is_file()).ok_or(ManifestError::NotFound)
        }
    }
}

impl Manifest {
    /// Reads it, and moves to its folder, so that paths are the same from wherever it is run.
    pub fn enter(given: Option<&Path>, watchlist: &Watchlist) -> Result<Self, ManifestError> {
        let path = find_manifest(given)?;
        watchlist.add(&path);
        let (Written { strict, effort, suite: suites }, source) = toml_text::parse(read_verbatim(&path)?, None)?;
        if suites.is_empty() {
            return Err(ManifestError::NoSuites { path: source.path });
        }
        if let Some(folder) = path.parent()
            && !folder.as_os_str().is_empty()
        {
            std::env::set_current_dir(folder)
                .map_err(|cause| ManifestError::CannotEnter { folder: folder.to_owned(), cause })?;
        }
        let defaults =
            CheckOptions { is_strict: strict, effort: effort.unwrap_or(NonZeroU32::MIN), ..CheckOptions::default() };
        let mut runs = Vec::new();
        let mut taken_stems = Set::default();
        for suite in &suites {
            let own = suite.runs(&source, &defaults)?;
            let variant_stems = own.iter().filter(|run| run.variant.is_some()).map(|run| run.stem.clone());
            for stem in variant_stems.chain([safe_file_name(&composed(suite.name.as_ref()))]) {
                // Some file systems ignore case.
                if !taken_stems.insert(stem.to_lowercase()) {
                    let message = "another suite, or variant, has this name, or one that differs only in case";
                    return Err(TomlError::new(&source, suite.name.span(), message, None).into());
                }
            }
            runs.extend(own);
        }
        let file = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let snapshots = match file.as_str() {
            MANIFEST => "snapshots".to_owned(),
            other => format!("{}.snapshots", other.trim_end_matches(".toml")),
        };
        Ok(Self { file, runs, snapshots: snapshots.into() })
    }

    pub fn apply(&mut self, overrides: Overrides) {
        for Run { options, .. } in &mut self.runs {
            options.is_strict |= overrides.is_strict;
            options.effort = overrides.effort.unwrap_or(options.effort);
            options.solver.jit = overrides.jit;
            options.solver.timeout = overrides.timeout.or(options.solver.timeout);
            options.solver.megabytes = overrides.megabytes.unwrap_or(options.solver.megabytes);
        }
    }

    /// Whether to write to `path` would destroy a source, a manifest or a snapshot.
    pub fn has_file_at(&self, path: &Path) -> bool {
        let is_listed = |identity: String| {
            self.runs.iter().flat_map(|run| &run.files).any(|file| file_identity(file).as_ref() == Some(&identity))
        };
        is_source_path(path)
            || path.extension().is_some_and(|it| it == "toml")
            || file_identity(path).is_some_and(is_listed)
    }

    pub fn snapshot_of(&self, run: &Run) -> PathBuf {
        let [usual, written] = [&run.stem, &run.written_stem].map(|stem| self.snapshots.join(format!("{stem}.toml")));
        if usual != written && !usual.exists() && written.exists() { written } else { usual }
    }
}

impl Suite {
    /// `source` is the manifest's, for errors.
    fn runs(&self, source: &Source, defaults: &CheckOptions) -> Result<Vec<Run>, TomlError> {
        if self.name.as_ref().trim().is_empty() {
            return Err(TomlError::new(source, self.name.span(), "a suite needs a name", None));
        }
        if self.files.as_ref().is_empty() {
            return Err(TomlError::new(source, self.files.span(), "a suite needs at least one file", None));
        }
        let options = self.options(source, defaults)?;
        Ok(self.variants(source)?.into_iter().map(|variant| self.run(variant, options)).collect())
    }

    fn options(&self, source: &Source, defaults: &CheckOptions) -> Result<CheckOptions, TomlError> {
        let mut solver = SolverOptions { seed: self.seed.unwrap_or(0), ..defaults.solver };
        if let Some(timeout) = &self.timeout {
            let limit = time_limit(*timeout.as_ref());
            solver.timeout = Some(limit.map_err(|cause| TomlError::new(source, timeout.span(), cause, None))?);
        }
        if let Some(memory) = &self.memory {
            solver.megabytes = *memory.as_ref();
            if !(1..=MAX_MEGABYTES).contains(&solver.megabytes) {
                let message = format!("expected a number of megabytes from 1 to {MAX_MEGABYTES}");
                return Err(TomlError::new(source, memory.span(), message, None));
            }
        }
        Ok(CheckOptions {
            backend: self.backend.unwrap_or(defaults.backend),
            depth: self.depth,
            is_strict: self.strict.unwrap_or(defaults.is_strict),
            effort: self.effort.unwrap_or(defaults.effort),
            solver,
            ..*defaults
        })
    }

    /// Each file that its pattern matches, or just `None` if it has no pattern.
    fn variants(&self, source: &Source) -> Result<Vec<Option<String>>, TomlError> {
        let has_placeholder = self.files.as_ref().iter().any(|file| file.contains(PLACEHOLDER));
        match (&self.variants, has_placeholder) {
            (None, false) => Ok(vec![None]),
            (None, true) => {
                let message = "`{variant}` needs a `variants` pattern in this suite";
                Err(TomlError::new(source, self.files.span(), message, None))
            }
            (Some(pattern), false) => {
                let help = "put \"{variant}\" among the `files`, where each of these belongs".to_owned();
                Err(TomlError::new(source, pattern.span(), "these variants are never used", Some(help)))
            }
            (Some(pattern), true) => match files_matching(pattern.as_ref()) {
                Err(cause) => Err(TomlError::new(source, pattern.span(), cause, None)),
                Ok(files) if files.is_empty() => {
                    let message = "no file matches this; it is relative to the manifest";
                    Err(TomlError::new(source, pattern.span(), message, None))
                }
                Ok(files) => Ok(files.into_iter().map(Some).collect()),
            },
        }
    }

    fn run(&self, variant: Option<String>, options: CheckOptions) -> Run {
        let name = self.name.as_ref().as_str();
        let variant_path = variant.as_deref().unwrap_or("");
        let files = self.files.as_ref().iter().map(|file| file.replace(PLACEHOLDER, variant_path).into()).collect();
        let parts = [name].into_iter().chain(variant_path.split('/')).filter(|part| !part.is_empty());
        let stem = parts.clone().map(|part| safe_file_name(&composed(part))).collect::<Vec<_>>().join("/");
        let written_stem = parts.map(safe_file_name).collect::<Vec<_>>().join("/");
        let ott = OttFlags { merges: self.merge, is_literal: self.literal };
        Run {
            suite: composed(name),
            variant,
            files,
            libraries: self.libraries.clone(),
            ott,
            options,
            stem,
            written_stem,
        }
    }
}
