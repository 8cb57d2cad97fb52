//! What the rules of a specification can derive, for a program that has no lemma.

use gainsay_compiler::{Check, ImportedRule};
use serde::Serialize;

use super::derivations::Derivation;
use super::explainer::Explainer;
use super::place::Place;
use crate::engine::{Finding, SolverOptions};
use crate::program::LoadedProgram;

/// The field names are those of the JSON.
#[derive(Serialize)]
pub(crate) struct JudgementSurvey {
    /// As it is declared.
    pub judgement: String,
    /// The smallest that was found with a premise, or else the smallest.
    pub derivation: Option<Derivation>,
    pub used: Vec<Place>,
    pub unused: Vec<UnusedRule>,
}

#[derive(Serialize)]
pub(crate) struct UnusedRule {
    #[serde(flatten)]
    pub rule: Place,
    /// What it can reach that has no meaning, with its place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lacks: Option<String>,
}

/// `check` denies that a rule can be used, so its counterexample is a derivation that ends in that rule.
pub(crate) fn derivation_by(
    loaded: &LoadedProgram,
    check: &Check,
    finding: &Finding,
    options: SolverOptions,
) -> Option<Derivation> {
    let instance = &finding.counterexample()?.instance;
    let reasons = Explainer::new(loaded, check, options)?.reasons(instance, finding.depth)?;
    reasons.hypotheses.into_iter().next()
}

fn rank(derivation: &Derivation) -> (bool, usize) {
    let (mut size, mut pending) = (0, vec![derivation]);
    while let Some(part) = pending.pop() {
        size += 1;
        pending.extend(&part.premises);
    }
    (derivation.premises.is_empty(), size)
}

/// `found` has what [`derivation_by`] gave for each of `rules`.
pub(crate) fn survey(
    loaded: &LoadedProgram,
    rules: &[ImportedRule],
    found: Vec<Option<Derivation>>,
) -> Vec<JudgementSurvey> {
    let mut surveys: Vec<JudgementSurvey> = Vec::new();
    for (rule, derivation) in rules.iter().zip(found) {
        let known = surveys.iter().position(|it| it.judgement == rule.judgement);
        if known.is_none() {
            surveys.push(JudgementSurvey {
                judgement: rule.judgement.clone(),
                derivation: None,
                used: Vec::new(),
                unused: Vec::new(),
            });
        }
        let last = surveys.len() - 1;
        let survey = &mut surveys[known.unwrap_or(last)];
        let place = Place::of(rule.span, &loaded.sources);
        let Some(derivation) = derivation else {
            let lacks = rule.lacks.as_ref().map(|it| format!("{} ({})", it.cause, Place::of(it.span, &loaded.sources)));
            survey.unused.push(UnusedRule { rule: place, lacks });
            continue;
        };
        survey.used.push(place);
        if survey.derivation.as_ref().is_none_or(|best| rank(&derivation) < rank(best)) {
            survey.derivation = Some(derivation);
        }
    }
    surveys
}
