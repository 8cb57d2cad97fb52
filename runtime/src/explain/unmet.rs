//! Why a check is vacuous: the first hypothesis, as written, that no branch gets past.

use gainsay_compiler::{Role, Span};
use gainsay_vm::Recording;
use serde::Serialize;

use super::events::EventTree;
use super::explainer::Explainer;
use super::place::with_single_spaces;
use crate::engine::Finding;

/// The field names are those of the JSON.
#[derive(Serialize)]
pub(crate) struct Unmet {
    pub hypothesis: String,
    pub larger_bound_may_help: bool,
}

fn mentions(text: &str, variable: &str) -> bool {
    text.split(|char: char| !char.is_alphanumeric() && !"_'".contains(char)).any(|word| word == variable)
}

impl Explainer<'_> {
    /// Each depth that is searched gets `steps`.
    pub(super) fn unmet(&mut self, finding: &Finding, steps: u64) -> Option<Unmet> {
        let Self { program, sources, check, .. } = *self;
        // The hypothesis, with the number of those that held before it.
        let mut furthest: Option<(usize, Span)> = None;
        // Shallow searches come first, since a deep one may spend all its steps in one corner.
        let depths = std::iter::successors(Some(1), |depth: &u32| depth.checked_mul(2))
            .take_while(|&depth| depth < finding.depth);
        for depth in depths.chain([finding.depth]).filter(|&depth| depth > 0) {
            let solver = self.solver(depth, steps)?;
            solver.record(Recording::Outline);
            if solver.solve(check.written.search, &[]) == Ok(true) {
                // This answer is no case, since a variable of the conclusion is too large or has no value. The first
                // hypothesis that mentions that variable gets the blame.
                let arguments = solver.yielded().to_vec();
                solver.set_depth(finding.depth, &check.literals);
                let mut bounded = check.parameters.iter().zip(arguments).filter(|(it, _)| it.role == Role::Bounded);
                let (too_large, _) = bounded.find(|&(it, term)| solver.list_holes(&[(term, it.ty)]).is_none())?;
                let variable = too_large.name.as_deref()?;
                let tree = EventTree::new(&program.annotations, solver.take_events());
                let mut goals = tree.children(EventTree::ROOT).iter().filter_map(|&number| tree.premise(number));
                furthest = Some((0, goals.find(|goal| mentions(sources.text(goal.span), variable))?.span));
                break;
            }
            furthest = furthest.max(EventTree::new(&program.annotations, solver.take_events()).furthest_goal());
        }
        let (_, span) = furthest.filter(|(_, span)| !span.is_empty())?;
        Some(Unmet {
            hypothesis: with_single_spaces(sources.text(span)),
            larger_bound_may_help: finding.omissions.hit_bound,
        })
    }
}
