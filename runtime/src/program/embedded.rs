//! The texts in a bytecode file, as a part of another program.
//!
//! They were named in another folder, or at another time. So one may be a text that the program has already, and must
//! be loaded once. Or it may only have the name of one, and must be kept apart.

use std::collections::BTreeSet;
use std::path::Path;

use gainsay_compiler::{Source, digest_of};
use gainsay_vm::support::Map;

use super::read::{file_identity, read_source};
use super::texts::{ProgramTexts, Use};

/// The file at the path of `source`, if it has the same text.
fn unchanged_file(source: &Source) -> Option<Source> {
    let path = Path::new(&source.path);
    if path.is_file() { read_source(path).ok().filter(|on_disk| on_disk.text == source.text) } else { None }
}

/// Whether something else is now at the path of `source`.
pub(super) fn is_displaced(source: &Source) -> bool {
    Path::new(&source.path).exists() && unchanged_file(source).is_none()
}

/// A text that is still on disk, unchanged, counts as that file. Any other counts as a text of another bytecode file
/// only if all that they use is the same too.
fn identity(source: &Source, uses: &[Use]) -> String {
    if let Some(on_disk) = unchanged_file(source) {
        return on_disk.identity;
    }
    let mut reached = BTreeSet::new();
    let mut waiting = vec![source];
    while let Some(user) = waiting.pop() {
        let used = uses.iter().filter(|it| it.used_from == user.path).filter_map(|it| it.found.as_ref());
        waiting.extend(used.filter(|it| reached.insert(&it.identity)));
    }
    if reached.is_empty() {
        return source.identity.clone();
    }
    format!("{} {}", source.identity, blake3::Hash::from(digest_of(&reached)))
}

/// The `texts` of the bytecode file at `path`. A `#use` is known by the path of the text that has it, so a text that
/// `clashes` is given a path under the bytecode file's, such as `lib.gsb/main.apl`.
pub(super) fn among_others(path: &Path, mut texts: ProgramTexts, clashes: impl Fn(&Source) -> bool) -> ProgramTexts {
    let identities: Vec<String> = texts.sources().map(|source| identity(source, &texts.uses)).collect();
    let mut renamed = Map::default();
    for (source, identity) in texts.sources_mut().zip(identities) {
        source.identity = identity;
        if clashes(source) {
            let inner = format!("{}/{}", path.display(), source.path);
            renamed.insert(std::mem::replace(&mut source.path, inner.clone()), inner);
        }
    }
    for it in &mut texts.uses {
        if let Some(inner) = renamed.get(&it.used_from) {
            it.used_from.clone_from(inner);
        }
    }
    texts
}

/// What `#use` finds in the bytecode file at `path`: a source with just a `#use` for each file that was compiled, and
/// the answers to those directives and to all within.
pub(super) fn as_used(path: &Path, ProgramTexts { files, mut uses }: ProgramTexts) -> (Source, Vec<Use>) {
    let shown = path.display().to_string();
    let mut text = String::new();
    for (number, file) in files.into_iter().enumerate() {
        text += &format!("#use \"{number}\".\n");
        uses.push(Use { name: number.to_string(), used_from: shown.clone(), found: Some(file) });
    }
    let identity = file_identity(path).unwrap_or_else(|| shown.clone());
    (Source { path: shown, identity, text }, uses)
}
