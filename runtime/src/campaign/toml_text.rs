//! Reads manifests and snapshots, with errors that show the place.

use std::ops::Range;

use gainsay_compiler::{Diagnostic, Source, Sources, Span};
use serde::de::DeserializeOwned;

pub(super) fn error_at(source: &Source, range: Range<usize>, message: &str, help: Option<String>) -> String {
    let sources: Sources = [source.clone()].into_iter().collect();
    let range = source.text.floor_char_boundary(range.start)..source.text.ceil_char_boundary(range.end);
    let rendered = Diagnostic::error(Span::in_first(range), message).maybe_help(help).render(&sources, false);
    rendered.trim_start_matches("error: ").to_owned()
}

pub(super) fn did_you_mean<'k>(given: &str, known: impl Iterator<Item = &'k str>) -> Option<String> {
    let given = given.to_lowercase();
    let (distance, nearest) = known.map(|word| (strsim::osa_distance(&given, &word.to_lowercase()), word)).min()?;
    (distance <= 1 + nearest.len() / 3).then(|| format!("did you mean `{nearest}`?"))
}

pub(super) fn parse<T: DeserializeOwned>(source: &Source, advice: Option<&str>) -> Result<T, String> {
    toml::from_str(&source.text).map_err(|error: toml::de::Error| {
        // Serde quotes the unknown word, and then each that it knows.
        let mut quoted =
            error.message().split('`').skip(1).step_by(2).filter(|_| error.message().starts_with("unknown"));
        let help = quoted.next().and_then(|given| did_you_mean(given, quoted)).or(advice.map(str::to_owned));
        let message = error.message().replace("unknown field", "unknown key").replace("missing field", "missing key");
        error_at(source, error.span().unwrap_or(0..0), &message.replace("unknown variant", "unknown value"), help)
    })
}

/// Refuses a later release's file before its new keys are taken for mistakes.
pub(super) fn require_format(source: &Source, newest: u32) -> Result<(), String> {
    let stated = source
        .text
        .lines()
        .take_while(|line| !line.starts_with('['))
        .find_map(|line| line.strip_prefix("format")?.trim_start().strip_prefix('=')?.trim().parse::<u32>().ok());
    match stated {
        Some(format) if format > newest => Err(format!(
            "`{}` is from a newer Gainsay: its format is {format}, and this release reads up to {newest}",
            source.path
        )),
        _ => Ok(()),
    }
}
