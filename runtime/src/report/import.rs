//! What was made of some Ott files, and what their rules can derive.

use gainsay_compiler::{Import, Sources};
use serde::Serialize;

use super::layout::block;
use super::reliance::RelianceRecord;
use super::words::counted;
use super::{explanation, json};
use crate::explain::{JudgementSurvey, Place};

#[derive(Serialize)]
struct ImportLine {
    rules: usize,
    guessed: Vec<RelianceRecord>,
    undefined: Vec<UndefinedRecord>,
    refused: Vec<RefusalRecord>,
}

#[derive(Serialize)]
struct UndefinedRecord {
    form: String,
    name: String,
    /// With its body left out.
    definition: String,
    #[serde(flatten)]
    place: Place,
}

#[derive(Serialize)]
struct RefusalRecord {
    cause: String,
    #[serde(flatten)]
    place: Place,
}

#[derive(Serialize)]
struct ParsesLine<'r> {
    #[serde(flatten)]
    place: Place,
    text: &'r str,
    parses: &'r [String],
}

pub(crate) fn import_as_json(import: &Import, sources: &Sources) -> String {
    let undefined = import.undefined.iter().cloned().map(|it| UndefinedRecord {
        form: it.form,
        name: it.name,
        definition: it.meaning,
        place: Place::of(it.span, sources),
    });
    json::line(&ImportLine {
        rules: import.rules.len(),
        guessed: import.guessed.iter().map(|it| RelianceRecord::of(it, sources)).collect(),
        undefined: undefined.collect(),
        refused: import
            .refused
            .iter()
            .map(|it| RefusalRecord { cause: it.cause.clone(), place: Place::of(it.span, sources) })
            .collect(),
    })
}

/// Each line of each rule, with the structure of each of its parses.
pub(crate) fn parses(import: &Import, sources: &Sources, is_json: bool) -> String {
    let line = |(span, parses): &(_, Vec<String>)| {
        let position = sources.position(*span);
        let place = Place { file: position.path.to_owned(), line: position.line, name: None, span: *span };
        let text = sources.text(*span);
        if is_json {
            json::line(&ParsesLine { place, text, parses })
        } else {
            block(&format!("{place}: {text}"), parses)
        }
    };
    import.parses.iter().map(line).collect()
}

pub(crate) fn survey_as_json(surveys: &[JudgementSurvey]) -> String {
    surveys.iter().map(json::line).collect()
}

pub(crate) fn survey_as_text(surveys: &[JudgementSurvey]) -> String {
    let mut text = String::new();
    for survey in surveys {
        let lines = survey
            .derivation
            .as_ref()
            .map_or_else(|| vec!["no derivation was found".to_owned()], explanation::derivation_lines);
        text += &block(&survey.judgement, &lines);
    }
    let unused = surveys.iter().flat_map(|survey| &survey.unused);
    let unused: Vec<String> = unused
        .map(|it| it.lacks.as_ref().map_or_else(|| it.rule.to_string(), |lacks| format!("{}: {lacks}", it.rule)))
        .collect();
    let total = (surveys.iter().map(|survey| survey.used.len()).sum::<usize>() + unused.len()) as u64;
    let heading = match unused.len() {
        0 => format!("each of the {} has a derivation", counted(total, "rule")),
        count => format!("no derivation that was tried could use {count} of the {}", counted(total, "rule")),
    };
    format!("{text}\n{}", block(&heading, &unused))
}
