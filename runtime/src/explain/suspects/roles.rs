//! The part that each rule plays in the counterexample that is shown.

use gainsay_compiler::Span;
use gainsay_vm::support::{Map, deep};

use crate::explain::derivations::{Derivation, Failure, Reasons};

#[derive(Clone, Copy, Default)]
pub(super) struct Role {
    pub in_hypothesis: bool,
    /// How nearly its head matches a goal on which the conclusion fails, from 0 to 1.
    pub nearness: f64,
    /// A loose name of it had to be an existing one.
    pub coincides: bool,
}

pub(super) fn roles(reasons: &Reasons) -> Map<Span, Role> {
    let mut roles = Map::default();
    add_derivations(&reasons.hypotheses, &mut roles);
    add_failures(&reasons.conclusion, &mut roles);
    for coincidence in &reasons.coincidences {
        roles.entry(coincidence.rule.span).or_default().coincides = true;
    }
    roles
}

fn add_derivations(derivations: &[Derivation], roles: &mut Map<Span, Role>) {
    for derivation in derivations {
        if let Some(rule) = &derivation.rule {
            roles.entry(rule.span).or_default().in_hypothesis = true;
        }
        deep(|| add_derivations(&derivation.premises, roles));
    }
}

fn add_failures(failures: &[Failure], roles: &mut Map<Span, Role>) {
    for failure in failures {
        let matching = failure.rules.iter().filter(|attempt| attempt.head_matches);
        for (span, nearness) in matching.clone().map(|it| (it.rule.span, 1.0)).chain(failure.mismatches.iter().copied())
        {
            let role = roles.entry(span).or_default();
            role.nearness = role.nearness.max(nearness);
        }
        for attempt in matching {
            deep(|| add_failures(&attempt.stops_at, roles));
        }
    }
}
