//! `t \= u`, on terms of any type.
//!
//! It is decided by unifying the two sides, and undoing that. If they do not unify it holds, and if they do so without
//! touching a variable it fails. Otherwise it waits, and *watches* the first variable that was touched: the sides
//! cannot become equal until that one changes.
//!
//! A variable that occurs nowhere else is *local*, and stands for every term. So `M \= app(_,_)` fails as soon as `M`
//! is an application.

use super::Change;
use crate::bytecode::{Tag, TypeId, Word};
use crate::store::{Store, TypedTerm, cell};
use crate::support::Few;

#[derive(Clone)]
pub(super) struct Disequality {
    sides: [Word; 2],
    ty: TypeId,
    /// The cells of its local variables.
    locals: Few<usize>,
    /// The variable that would have to be bound, and its value if that is open too. It is `None` once the sides differ.
    pub watched: Option<[Word; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Comparison {
    Different,
    /// They are equal, or the proof is stuck.
    Fails,
    Waits([Word; 2]),
}

impl Store<'_> {
    /// Requires that the `sides` differ for every value of the open variables `locals`.
    pub(crate) fn require_different(&mut self, sides: [Word; 2], ty: TypeId, locals: &[Word]) -> bool {
        self.restore_constraints();
        let locals = locals.iter().map(|local| local.index()).collect();
        let disequality = Disequality { sides, ty, locals, watched: None };
        match self.compare_sides(&disequality) {
            Comparison::Different => true,
            Comparison::Fails => false,
            Comparison::Waits(watched) => {
                self.constraints.disequalities.push(Disequality { watched: Some(watched), ..disequality });
                self.constraints.changes.push(Change::NewDisequality);
                self.save_constraints()
            }
        }
    }

    pub(super) fn wake_disequalities(&mut self) -> bool {
        for number in 0..self.constraints.disequalities.len() {
            let Some(watched) = self.constraints.disequalities[number].watched else { continue };
            if watched.iter().all(|&variable| self.heap.get(variable.index()) == variable) {
                continue;
            }
            let now = match self.compare_sides(&self.constraints.disequalities[number].clone()) {
                Comparison::Different => None,
                Comparison::Fails => return false,
                Comparison::Waits(now) => Some(now),
            };
            self.constraints.disequalities[number].watched = now;
            self.constraints.changes.push(Change::Watched(number, Some(watched)));
        }
        true
    }

    fn compare_sides(&mut self, disequality: &Disequality) -> Comparison {
        let boundary = std::mem::take(&mut self.rigid.boundary);
        let freely = self.unify_and_undo(disequality);
        self.rigid.boundary = boundary;
        if boundary == 0 || !matches!(freely, Some(Comparison::Waits(_))) {
            return freely.unwrap_or(Comparison::Different);
        }
        let [left, right] = disequality.sides;
        if self.has_constraints() && !self.is_possible(|store| store.unify(left, right)) {
            return Comparison::Different;
        }
        // They unify for some values of the rigid variables. So if they fail to now, the proof is stuck on one.
        self.save_constraints();
        self.unify_and_undo(disequality).unwrap_or(Comparison::Fails)
    }

    /// Returns `None` if the sides do not unify.
    fn unify_and_undo(&mut self, disequality: &Disequality) -> Option<Comparison> {
        let (start, heap_top, trail_top) = (self.checkpoint(), self.heap.top, self.trail.top);
        let [left, right] = disequality.sides;
        let unifies = self.unify(left, right);
        let touched = self.first_touched(&disequality.locals, heap_top, trail_top);
        self.rewind(start);
        let as_it_is = |cell: usize| self.heap.get(cell);
        unifies.then(|| touched.map_or(Comparison::Fails, |cells| Comparison::Waits(cells.map(as_it_is))))
    }

    /// The cell of the first variable that has been changed since these tops, and that of its value if that is open.
    /// A variable that has only become another name for a local one does not count.
    fn first_touched(&self, locals: &[usize], heap_top: usize, trail_top: usize) -> Option<[usize; 2]> {
        let is_shared = |cell: usize| (cell::REGISTERS..heap_top).contains(&cell) && !locals.contains(&cell);
        let mut renamed: Few<usize> = Few::new();
        for cell in (trail_top..self.trail.top).map(|entry| self.trail.get(entry).index()).filter(|&it| is_shared(it)) {
            let value = self.deref(self.heap.get(cell));
            let open = (value.tag() == Tag::Ref).then_some(value.index());
            match open {
                Some(local) if locals.contains(&local) && !renamed.contains(&local) => renamed.push(local),
                _ => return Some([cell, open.filter(|&other| is_shared(other)).unwrap_or(cell)]),
            }
        }
        None
    }

    /// The open variables of the disequalities that wait, but for the local and the rigid ones. The first is watched.
    pub(crate) fn variables_of_disequalities(&mut self) -> Vec<TypedTerm> {
        let mut variables = Vec::new();
        for number in 0..self.constraints.disequalities.len() {
            variables.extend(self.variables_of_disequality(number));
        }
        variables
    }

    /// A variable to give a value to, on the way to deciding the oldest disequality that waits.
    pub(crate) fn variable_to_tell_apart(&mut self) -> Option<TypedTerm> {
        (0..self.constraints.disequalities.len()).find_map(|it| self.variables_of_disequality(it).first().copied())
    }

    fn variables_of_disequality(&mut self, number: usize) -> Vec<TypedTerm> {
        let Disequality { sides, ty, watched, .. } = self.constraints.disequalities[number];
        let mut holes = Vec::new();
        if let Some([watched, _]) = watched {
            self.holes(&sides.map(|side| (side, ty)), &mut holes);
            let locals = &self.constraints.disequalities[number].locals;
            holes.retain(|&(hole, _)| !locals.contains(&hole.index()) && !self.is_rigid(hole));
            holes.sort_by_key(|(hole, _)| hole.index() != watched.index());
        }
        holes
    }
}
