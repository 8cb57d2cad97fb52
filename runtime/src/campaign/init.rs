//! A first manifest.

use std::path::{Path, PathBuf};

use gainsay_compiler::Source;

use super::manifest::MANIFEST;
use super::walk::{PatternError, files_matching};
use crate::program::{Durability, LoadError, LoadedProgram, OttFlags, WriteError, write_whole_file};

const GUIDE: &str = r#"# A campaign for `gainsay test`. Paths are relative to this file. A suite may have these keys:
#
# [[suite]]
# name = "soundness"
# files = ["syntax.apl", "{variant}", "lemmas.apl"]   # one program, read in order
# variants = "rules/*.apl"   # one run for each file that matches, in place of "{variant}"
# backend = "auto"
# depth = 6                  # replaces each check's bound
# timeout = 60               # seconds for each check or query
# seed = 0
# strict = false             # if true, a weak pass exits with 3
# effort = 1                 # multiplies the work for each lemma with no bound
# merge = false              # if true, Ott files are read as with Ott's `-merge true`
# literal = false            # if true, the binders of Ott rules are not made fresh
"#;

#[derive(Default)]
pub(crate) struct FirstManifest {
    /// Each as TOML.
    suites: Vec<String>,
    /// One for each program that was left out. They are written as comments too.
    pub remarks: Vec<String>,
}

/// `file` by itself, after each of the `specifications` beside it, and after them all. One of its own name goes first.
fn programs_that_end_in(file: &str, specifications: &[String]) -> Vec<Vec<String>> {
    let path = Path::new(file);
    let beside: Vec<String> =
        specifications.iter().filter(|it| Path::new(it).parent() == path.parent()).cloned().collect();
    let mut starts: Vec<Vec<String>> = beside.iter().map(|one| vec![one.clone()]).collect();
    starts.sort_by_key(|start| Path::new(&start[0]).file_stem() != path.file_stem());
    starts.insert(0, Vec::new());
    starts.extend(Some(beside).filter(|all| all.len() > 1));
    starts.into_iter().map(|start| [start, vec![file.to_owned()]].concat()).collect()
}

impl FirstManifest {
    /// One suite, which is named after the last of `files`.
    pub fn of_files(files: &[PathBuf], ott: OttFlags) -> Self {
        let name = files.last().and_then(|last| last.file_stem()).unwrap_or_default();
        let mut manifest = Self::default();
        manifest.add_suite(&name.to_string_lossy(), files.iter().map(|file| file.display().to_string()).collect());
        let keys = [(ott.merges, "merge"), (ott.is_literal, "literal")].into_iter().filter(|&(is_set, _)| is_set);
        manifest.suites[0].extend(keys.map(|(_, key)| format!("{key} = true\n")));
        manifest
    }

    /// A suite for each program under the current folder that has something to run, and that `load` takes by itself or
    /// after Ott files of its own folder.
    pub fn discover(load: impl Fn(&[PathBuf]) -> Result<LoadedProgram, LoadError>) -> Result<Self, PatternError> {
        let mut manifest = Self::default();
        let (specifications, others): (Vec<String>, Vec<String>) =
            files_matching("**/*")?.into_iter().partition(|file| Source::is_ott_path(file.as_ref()));
        let loaded = |files: Vec<String>| {
            let paths: Vec<PathBuf> = files.iter().map(PathBuf::from).collect();
            Some((load(&paths).ok()?.program, files))
        };
        for file in others.into_iter().filter(|file| file.ends_with(".apl")) {
            match programs_that_end_in(&file, &specifications).into_iter().find_map(loaded) {
                Some((program, _)) if program.checks.is_empty() && program.queries.is_empty() => {}
                Some((_, files)) => manifest.add_suite(file.trim_end_matches(".apl"), files),
                None => {
                    let remark = format!("{file:?} does not load by itself; list it after the files that it needs");
                    manifest.remarks.push(remark);
                }
            }
        }
        Ok(manifest)
    }

    fn add_suite(&mut self, name: &str, files: Vec<String>) {
        let (name, files) = (toml::Value::from(name), toml::Value::from(files));
        self.suites.push(format!("\n[[suite]]\nname = {name}\nfiles = {files}\nstrict = true\n"));
    }

    pub fn suite_count(&self) -> usize {
        self.suites.len()
    }

    /// Writes it to the current folder.
    pub fn write(&self) -> Result<(), WriteError> {
        let comments: String = self.remarks.iter().map(|remark| format!("\n# {remark}\n")).collect();
        let text = GUIDE.to_owned() + &self.suites.concat() + &comments;
        write_whole_file(Path::new(MANIFEST), text.as_bytes(), Durability::Synced)
    }
}
