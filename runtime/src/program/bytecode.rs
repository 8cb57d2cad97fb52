//! Bytecode files. `docs/formats.md` has the layout, which must stay readable for good.

use std::path::Path;

use gainsay_compiler::{Importing, Negating, Options, Program, Source, Sources, digest_of};
use serde::{Deserialize, Serialize};

use super::texts::{ProgramTexts, Use};

/// Like PNG's, it shows when a transfer has changed the line ends or cleared the high bits.
const MAGIC: &[u8; 8] = b"\x89GSB\r\n\x1a\n";
const FORMAT: u32 = 1;
const HEADER_BYTES: usize = 52;
/// The code ends in a *seal*: the hash of all the body before it. Whoever edits a file, as its format allows, mends
/// only the header. The rules then count, and not code that may no longer be theirs.
const SEAL_BYTES: usize = 32;
/// `build.rs` works out the second half from the compiler's source.
const COMPILER: &str = concat!(env!("CARGO_PKG_VERSION"), "/", env!("GAINSAY_COMPILER_DIGEST"));

/// What a file's code is compiled for: the default back end, from which the others need little or nothing more.
pub(crate) const OPTIONS: Options<'static> = Options {
    goals: &[],
    negating: Negating::CheapConclusions,
    will_trace: false,
    type_of: None,
    importing: Importing::RulesOnly,
    indexes: false,
};

/// Texts are given by their number.
#[derive(Serialize, Deserialize)]
struct Contents<'c> {
    compiler: &'c str,
    /// Each is a path and its text.
    texts: Vec<(&'c str, &'c str)>,
    files: Vec<usize>,
    /// Each is a name, the path that uses it, and what that found.
    uses: Vec<(&'c str, &'c str, Option<usize>)>,
    #[serde(with = "serde_bytes")]
    code: &'c [u8],
}

/// What is wrong with a bytecode file.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BytecodeError {
    #[error("it does not start as Gainsay's bytecode does: it is damaged, or another kind of file")]
    WrongMagic,
    #[error("it is from a newer Gainsay, or damaged: its format is {0}, and this release reads up to {FORMAT}")]
    NewerFormat(u32),
    #[error("it is cut short; compile it again")]
    CutShort,
    #[error("it is damaged: its checksum is wrong; compile it again")]
    WrongChecksum,
    #[error("it is damaged: its contents are not in order")]
    Malformed,
}

pub(super) struct BytecodeFile {
    pub texts: ProgramTexts,
    /// Every source by its number, with the built-in libraries.
    sources: Vec<Source>,
    /// `None` if it is another compiler's.
    code: Option<Vec<u8>>,
    is_sealed: bool,
}

/// `program` must have been compiled from `texts` with `OPTIONS`.
pub(crate) fn encode(program: &Program, sources: &Sources, texts: &ProgramTexts) -> Vec<u8> {
    let sources: Vec<&Source> = sources.all().collect();
    let number = |source: &Source| sources.iter().position(|it| it.identity == source.identity);
    let uses = texts.uses.iter().map(|it| (&*it.name, &*it.used_from, it.found.as_ref().and_then(number)));
    let mut code = program.to_bytes();
    code.extend([0; SEAL_BYTES]);
    let contents = Contents {
        compiler: COMPILER,
        texts: sources.iter().map(|source| (&*source.path, &*source.text)).collect(),
        files: texts.files.iter().filter_map(number).collect(),
        uses: uses.collect(),
        code: &code,
    };
    // The header has the body's length and checksum, so it is filled in last.
    let text_bytes: usize = sources.iter().map(|source| source.text.len()).sum();
    let mut bytes = Vec::with_capacity(2 * text_bytes + contents.code.len());
    bytes.resize(HEADER_BYTES, 0);
    let mut bytes = postcard::to_extend(&contents, bytes).expect("plain data always serialises");
    let (header, body) = bytes.split_at_mut(HEADER_BYTES);
    let (sealed, seal) = body.split_at_mut(body.len() - SEAL_BYTES);
    seal.copy_from_slice(blake3::hash(sealed).as_bytes());
    let length = body.len() as u64;
    header.copy_from_slice(
        &[MAGIC, &FORMAT.to_le_bytes()[..], &length.to_le_bytes(), blake3::hash(body).as_bytes()].concat(),
    );
    bytes
}

/// Whether a file is meant to be bytecode, even if its start is damaged.
pub(crate) fn is_bytecode(path: &Path, bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC[..4]) || path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gsb"))
}

/// What follows the header, if the header agrees with it.
fn checked_body(bytes: &[u8]) -> Result<&[u8], BytecodeError> {
    if !bytes.starts_with(&MAGIC[..bytes.len().min(MAGIC.len())]) {
        return Err(BytecodeError::WrongMagic);
    }
    let rest = bytes.get(MAGIC.len()..).ok_or(BytecodeError::CutShort)?;
    let (format, rest) = rest.split_first_chunk().ok_or(BytecodeError::CutShort)?;
    let format = u32::from_le_bytes(*format);
    if format > FORMAT {
        return Err(BytecodeError::NewerFormat(format));
    }
    let (length, rest) = rest.split_first_chunk().ok_or(BytecodeError::CutShort)?;
    let (checksum, body) = rest.split_first_chunk::<32>().ok_or(BytecodeError::CutShort)?;
    let length = u64::from_le_bytes(*length);
    let has_right_checksum = blake3::hash(body) == *checksum;
    if has_right_checksum && length == body.len() as u64 && format == FORMAT {
        Ok(body)
    } else if !has_right_checksum && length > body.len() as u64 {
        Err(BytecodeError::CutShort)
    } else {
        Err(BytecodeError::WrongChecksum)
    }
}

impl BytecodeFile {
    pub fn decode(bytes: &[u8]) -> Result<Self, BytecodeError> {
        let body = checked_body(bytes)?;
        let contents: Contents<'_> = postcard::from_bytes(body).map_err(|_| BytecodeError::Malformed)?;
        let source = |&(path, text): &(&str, &str)| {
            let identity = format!("<bytecode {}>", blake3::Hash::from(digest_of(&(path, text))));
            Source { path: path.to_owned(), identity, text: text.to_owned() }
        };
        let sources: Vec<Source> = contents.texts.iter().map(source).collect();
        let text = |&number: &usize| sources.get(number).cloned().ok_or(BytecodeError::Malformed);
        let uses = contents.uses.iter().map(|(name, used_from, found)| {
            let found = found.as_ref().map(text).transpose()?;
            Ok(Use { name: (*name).to_owned(), used_from: (*used_from).to_owned(), found })
        });
        let files = contents.files.iter().map(text).collect::<Result<_, _>>()?;
        let texts = ProgramTexts { files, uses: uses.collect::<Result<_, BytecodeError>>()? };
        let code = &contents.code[..contents.code.len().saturating_sub(SEAL_BYTES)];
        let is_sealed =
            body.split_last_chunk::<SEAL_BYTES>().is_some_and(|(sealed, seal)| blake3::hash(sealed) == *seal);
        Ok(Self { texts, sources, code: (contents.compiler == COMPILER).then(|| code.to_vec()), is_sealed })
    }

    /// Whether this compiler's code for its texts is not what it holds.
    pub fn differs_from(&self, compiled: &Program) -> bool {
        self.code.as_ref().is_some_and(|code| *code != compiled.to_bytes())
    }

    /// Its code, if that is this compiler's, is as it was written, and passes the verifier.
    pub fn program(&self) -> Option<(Program, Sources)> {
        let code = self.code.as_ref().filter(|_| self.is_sealed)?;
        let mut sources = self.sources.iter().cloned().collect();
        let program = Program::from_bytes(code, &mut sources).ok()?;
        Some((program, sources))
    }
}

/// Makes code that was compiled with `OPTIONS` the same as if with `options`. Returns whether that can be done.
pub(crate) fn adapt(program: &mut Program, options: Options<'_>) -> bool {
    if !options.goals.is_empty() || options.type_of.is_some() || options.importing != Importing::RulesOnly {
        return false;
    }
    match options.negating {
        Negating::Calls => {
            for check in &mut program.checks {
                check.negation = None;
            }
        }
        Negating::CheapConclusions => {}
        Negating::Conclusions => return program.checks.iter().all(|check| matches!(check.negation, Some(Ok(_)))),
        Negating::Everything => return false,
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::LoadedProgram;

    #[test]
    fn each_kind_of_damage_is_told_apart() {
        let whole = LoadedProgram::of_text("pred p. p.").to_bytecode();
        let with_byte = |at: usize, byte: u8| [&whole[..at], &[byte], &whole[at + 1..]].concat();
        let problem = |bytes: &[u8]| BytecodeFile::decode(bytes).err();
        let last = whole.len() - 1;
        assert_eq!(problem(&whole), None);
        assert_eq!(problem(&with_byte(4, b'\n')), Some(BytecodeError::WrongMagic));
        assert_eq!(problem(&with_byte(MAGIC.len(), 2)), Some(BytecodeError::NewerFormat(2)));
        assert_eq!(problem(&whole[..last]), Some(BytecodeError::CutShort));
        assert_eq!(problem(&with_byte(last, !whole[last])), Some(BytecodeError::WrongChecksum));
    }
}
