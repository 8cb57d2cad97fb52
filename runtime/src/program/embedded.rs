//! The texts in a bytecode file, as a part of another program.

use std::path::Path;

use gainsay_compiler::Source;
use gainsay_vm::support::Map;

use super::read::{file_identity, read_source};
use super::texts::{ProgramTexts, Use};

/// The file at the path of `source`, if it has the same text.
fn unchanged_file(source: &Source) -> Option<Source> {
    let path = Path::new(&source.path);
    if path.is_file() { read_source(path).ok().filter(|on_disk| on_disk.text == source.text) } else { None }
}

/// A text from a bytecode file that is still on disk, unchanged, counts as that file.
pub(super) fn identified_with_files(mut texts: ProgramTexts) -> ProgramTexts {
    for source in texts.sources_mut() {
        if let Some(on_disk) = unchanged_file(source) {
            source.identity = on_disk.identity;
        }
    }
    texts
}

/// What `#use` finds in the bytecode file at `path`: a source with just a `#use` for each file that was compiled, and
/// the answers to those directives and to all within.
///
/// A `#use` is known by the path of the text that has it. So a text whose path `is_taken`, or is now another file's, is
/// given one under the bytecode file's, such as `lib.gsb/main.apl`.
pub(super) fn as_used(path: &Path, texts: ProgramTexts, is_taken: impl Fn(&str) -> bool) -> (Source, Vec<Use>) {
    let shown = path.display().to_string();
    let mut texts = identified_with_files(texts);
    let mut renamed = Map::default();
    for source in texts.sources_mut() {
        if is_taken(&source.path) || (Path::new(&source.path).exists() && unchanged_file(source).is_none()) {
            let inner = format!("{shown}/{}", source.path);
            renamed.insert(std::mem::replace(&mut source.path, inner.clone()), inner);
        }
    }
    let ProgramTexts { files, mut uses } = texts;
    for it in &mut uses {
        if let Some(inner) = renamed.get(&it.used_from) {
            it.used_from.clone_from(inner);
        }
    }
    let mut text = String::new();
    for (number, file) in files.into_iter().enumerate() {
        text += &format!("#use \"{number}\".\n");
        uses.push(Use { name: number.to_string(), used_from: shown.clone(), found: Some(file) });
    }
    let identity = file_identity(path).unwrap_or_else(|| shown.clone());
    (Source { path: shown, identity, text }, uses)
}
