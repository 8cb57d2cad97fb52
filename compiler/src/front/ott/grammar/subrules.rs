//! `v <:: t` says that each `v` is a `t`. So each production of `v` must be a case of one of `t`.

use super::{Element, Grammar, ProductionId, ProductionKind, SortId};
use crate::ir::diagnostic::Diagnostic;
use crate::ir::source::Span;

impl Grammar<'_> {
    /// `declared` has each lower sort with its upper one.
    pub(super) fn relate_subrules(&mut self, declared: &[(SortId, SortId, Span)]) -> Result<(), Diagnostic> {
        for &(lower, _, span) in declared {
            let mut supersets = Vec::new();
            let mut pending = vec![lower];
            while let Some(sort) = pending.pop() {
                for &(_, upper, _) in declared.iter().filter(|&&(below, ..)| below == sort) {
                    if !supersets.contains(&upper) {
                        supersets.push(upper);
                        pending.push(upper);
                    }
                }
            }
            let is_top = |&&sort: &&SortId| declared.iter().all(|&(below, ..)| below != sort);
            let tops: Vec<SortId> = supersets.iter().filter(is_top).copied().collect();
            let name = self[lower].name();
            if supersets.contains(&lower) {
                return Err(Diagnostic::error(span, format!("`{name}` is a subrule of itself")));
            }
            let [top] = tops[..] else {
                return Err(Diagnostic::error(span, format!("`{name}` is not below exactly one greatest rule")));
            };
            self[lower].supersets = supersets;
            self[lower].top = top;
        }
        for id in self.production_ids() {
            self[id].general = self.general_production(id)?;
        }
        Ok(())
    }

    fn general_production(&self, id: ProductionId) -> Result<Option<ProductionId>, Diagnostic> {
        let production = &self[id];
        let top = self[production.sort].top;
        if top == production.sort || production.kind == ProductionKind::Function {
            return Ok(None);
        }
        let mut candidates = self[top].productions.clone();
        candidates.retain(|&general| self.are_within(&production.elements, &self[general].elements));
        // Where several fit, one of the same kind is likelier to be meant.
        let general = candidates.into_iter().min_by_key(|&general| self[general].kind != production.kind);
        if general.is_none() && production.kind == ProductionKind::Plain {
            let (lower, upper) = (self[production.sort].name(), self[top].name());
            let message = format!("`{lower}` is a subrule of `{upper}`, which has no production of this shape");
            return Err(Diagnostic::error(production.span, message));
        }
        Ok(general)
    }

    fn are_within(&self, lower: &[Element<'_>], upper: &[Element<'_>]) -> bool {
        let is_within = |pair: (&Element<'_>, &Element<'_>)| match pair {
            (Element::Terminal(lower), Element::Terminal(upper)) => lower == upper,
            (Element::Field(lower), Element::Field(upper)) => self[lower.sort].top == self[upper.sort].top,
            (Element::List(lower), Element::List(upper)) => self.are_within(&lower.entry, &upper.entry),
            _ => false,
        };
        lower.len() == upper.len() && lower.iter().zip(upper).all(is_within)
    }
}
