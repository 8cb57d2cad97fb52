//! `forall*`: a goal holds of every term of a type if it holds in each of some cases that cover it.
//!
//! A *case* is a term with *unknowns* in it, which are parameters that know their type. A proof that
//! fails for want of an unknown's value leaves a *demand* on it, and only such an unknown is split.
//! A constructor term is split by its outermost layer. A name, an integer or a character is split
//! into the value that it was compared with, and all others.

use crate::instr::CaseAction;
use crate::machine::Machine;
use crate::module::{Shape, TypeId};
use crate::support::deep;
use crate::word::{Origin, Record, Tag, Word};

/// An unknown's cells, after the one that every parameter has. Backtracking does not restore them.
const DEMAND: usize = 1;
/// The list of values that it differs from.
const APART: usize = 2;
/// The machine's count of demands at its latest, and whether it is frozen: an earlier alternative has split it.
const HISTORY: usize = 3;

/// A demand is one of these, or the value that the unknown was compared with.
const UNWANTED: Word = Word::FALSE;
const WANTED: Word = Word::TRUE;
/// It has been split in an earlier alternative, so it stays whole in this one.
const SKIPPED: Word = Word(0);

/// A case's cells. A list of cases is the record of its first, or the integer 0.
const TERM: usize = 0;
const UNKNOWNS: usize = 1;
const NEXT: usize = 2;
/// The machine's doubts when the case was opened, or `PROVED`.
const DOUBTS: usize = 3;
const PROVED: Word = Word(u64::MAX);

pub(crate) fn is_unknown(term: Word) -> bool {
    term.unknown_type().is_some()
}

/// What becomes of the unknown that is split, in one of the new cases.
#[derive(Clone, Copy)]
enum Refinement {
    Constructor(crate::word::Functor),
    Abstraction,
    Equal(Word),
    Apart(Word),
}

impl Machine<'_> {
    /// Notes that a goal has failed for want of the value of `term`, if that is an unknown.
    /// `other` is a term of its type that it was compared with. Returns `false`.
    #[cold]
    pub(crate) fn demand(&mut self, term: Word, other: Option<Word>) -> bool {
        let Some(ty) = term.unknown_type() else { return false };
        let is_atomic = matches!(self.module.types[ty.index()].shape, Shape::Name { .. } | Shape::Int | Shape::Char);
        // The cases are made after backtracking, which must leave `other` standing.
        let other = other.filter(|other| match other.tag() {
            Tag::Int | Tag::Char => true,
            Tag::Ref | Tag::Name | Tag::Parameter => is_atomic && other.index() < term.index(),
            _ => false,
        });
        if other.is_some_and(|other| self.is_apart(term, other)) {
            return false;
        }
        if [UNWANTED, WANTED].contains(&self.heap.get(term.index() + DEMAND)) {
            self.heap.set(term.index() + DEMAND, other.unwrap_or(WANTED));
        }
        self.demands = self.demands.wrapping_add(1);
        let is_frozen = self.heap.get(term.index() + HISTORY).low();
        self.heap.set(term.index() + HISTORY, Word::pack(self.demands as usize, is_frozen));
        false
    }

    /// Whether an unknown below the heap index `top` has had a demand since their count was `then`. A cut, a
    /// condition or a `not` may conclude nothing from such a failure.
    #[cold]
    pub(crate) fn has_demand_after(&self, then: u32, top: usize) -> bool {
        let atoms = self.atoms_from(self.current_scope().index());
        atoms.filter(|&atom| is_unknown(atom) && atom.index() < top).any(|unknown| {
            let latest = self.heap.get(unknown.index() + HISTORY).index() as u32;
            self.demands.wrapping_sub(latest) < self.demands.wrapping_sub(then)
        })
    }

    /// Two different leaves, one of them a parameter, have failed to unify. Returns `false`.
    #[cold]
    pub(crate) fn demand_either(&mut self, left: Word, right: Word) -> bool {
        let left_is_wanted = is_unknown(left) && (!is_unknown(right) || left.index() > right.index());
        let (unknown, other) = if left_is_wanted { (left, right) } else { (right, left) };
        let is_new_name = other.tag() == Tag::Name && other.is_scoped() && other.index() > unknown.index();
        !is_new_name && self.demand(unknown, Some(other))
    }

    /// `name # leaf`, where one is an unknown and the other is a name, a parameter or an open variable.
    /// `name_type` is the type of `name`, if that is an open variable.
    #[cold]
    pub(crate) fn is_fresh_in_case(&mut self, name: Word, leaf: Word, name_type: Option<TypeId>) -> bool {
        let type_of_leaf = |leaf: Word| match leaf.tag() {
            Tag::Name => Some(self.sites[leaf.site().index()].ty),
            _ => leaf.unknown_type(),
        };
        let (name_type, leaf_type) = (name_type.or(type_of_leaf(name)), type_of_leaf(leaf));
        let Some(leaf_type) = leaf_type else { return self.demand(name, None) };
        let declared = &self.module.types[leaf_type.index()];
        match declared.shape {
            Shape::Int | Shape::Char => true,
            _ if declared.nameless || declared.mentions.as_ref().is_some_and(Vec::is_empty) => true,
            Shape::Name { .. } if name_type.is_some_and(|ty| ty != leaf_type) => true,
            Shape::Name { .. } if name == leaf => false,
            Shape::Name { .. } => {
                let is_new = |name: Word, other: Word| {
                    name.tag() == Tag::Name && other.tag() == Tag::Parameter && name.postdates(other)
                };
                is_new(name, leaf)
                    || is_new(leaf, name)
                    || self.is_apart(name, leaf)
                    || self.is_apart(leaf, name)
                    || self.demand_either(name, leaf)
            }
            _ => (name.tag() == Tag::Name && name.postdates(leaf)) || self.demand(leaf, None),
        }
    }

    fn is_apart(&self, unknown: Word, other: Word) -> bool {
        is_unknown(unknown) && self.items(unknown.index() + APART).any(|value| self.deref(value) == other)
    }

    /// The list whose first node is named in the cell at `index`.
    fn items(&self, index: usize) -> impl Iterator<Item = Word> {
        let mut node = self.heap.get(index).0 as usize;
        std::iter::from_fn(move || {
            (node != 0).then(|| {
                let item;
                (item, _, node) = self.uncons(node);
                item
            })
        })
    }

    fn list(&mut self, items: &[Word]) -> Word {
        Word(items.iter().rfold(0, |rest, &item| self.cons(item, 0, rest)) as u64)
    }

    fn new_unknown(&mut self, ty: TypeId, apart: &[Word], is_frozen: bool) -> Word {
        let apart = self.list(apart);
        let unknown = self.new_atom(Word::parameter_bits(Some(ty), false));
        self.store([UNWANTED, apart, Word::pack(self.demands as usize, is_frozen.into())]);
        unknown
    }

    /// `unknowns` are in order of age.
    fn new_case(&mut self, term: Word, unknowns: &[Word], next: Word) -> Word {
        let unknowns = self.list(unknowns);
        Word::record(Record::Case, self.store([term, unknowns, next, Word(0)]))
    }

    /// The list of the one case that is all of `ty`.
    pub(crate) fn first_case(&mut self, ty: TypeId) -> Word {
        if !self.generator.is_inhabited(ty) {
            return Word::int(0);
        }
        self.collector.has_cases = true;
        let unknown = self.new_unknown(ty, &[], false);
        self.new_case(unknown, &[unknown], Word::int(0))
    }

    /// Acts on the first of `cases`. Returns `None` to fail.
    pub(crate) fn case(&mut self, action: CaseAction, cases: Word) -> Option<Word> {
        let case = (cases.as_record() == Some(Record::Case)).then_some(cases.index())?;
        match action {
            CaseAction::Next => Some(self.heap.get(case + NEXT)),
            CaseAction::Open => {
                let mut node = self.heap.get(case + UNKNOWNS).0 as usize;
                while node != 0 {
                    let (unknown, _, rest) = self.uncons(node);
                    let is_frozen = self.heap.get(unknown.index() + HISTORY).low() != 0;
                    self.heap.set(unknown.index() + DEMAND, if is_frozen { SKIPPED } else { UNWANTED });
                    node = rest;
                }
                self.heap.set(case + DOUBTS, self.doubts());
                Some(self.heap.get(case + TERM))
            }
            CaseAction::Proved => {
                self.heap.set(case + DOUBTS, PROVED);
                Some(cases)
            }
            CaseAction::Close => self.close_case(case).then_some(cases),
            CaseAction::Split => {
                let unknown = self.next_to_split(case)?;
                self.spend(1).then(|| self.split(case, unknown))
            }
            // Another order of splits can be shorter, but proves no more.
            CaseAction::Skip if self.depth.is_some() && self.doubts() != Word(0) => {
                self.heap.set(self.next_to_split(case)?.index() + DEMAND, SKIPPED);
                Some(cases)
            }
            CaseAction::Skip => None,
        }
    }

    /// The proofs of the case as it stands have run dry. Returns whether a split may give more.
    fn close_case(&mut self, case: usize) -> bool {
        if self.settings.splits_cases && self.next_to_split(case).is_some() {
            // The smaller cases settle all that this one left in doubt, but not what the goals after it did.
            let doubts = self.heap.get(case + DOUBTS);
            if doubts != PROVED {
                self.restore_doubts(doubts);
            }
            return true;
        }
        let is_wanted = |unknown: Word| ![UNWANTED, SKIPPED].contains(&self.heap.get(unknown.index() + DEMAND));
        let has_demand = self.items(case + UNKNOWNS).any(is_wanted);
        has_demand && self.give_up()
    }

    /// The oldest unknown whose demand a split can meet. That is fair, since its parts are the youngest.
    fn next_to_split(&self, case: usize) -> Option<Word> {
        self.items(case + UNKNOWNS).find(|&unknown| match self.heap.get(unknown.index() + DEMAND) {
            UNWANTED | SKIPPED => false,
            WANTED => unknown.unknown_type().is_some_and(|ty| {
                matches!(self.module.types[ty.index()].shape, Shape::Data { .. } | Shape::Abstraction { .. })
            }),
            _ => true,
        })
    }

    /// The list of cases that cover `case`, each saying more about `unknown`.
    fn split(&mut self, case: usize, unknown: Word) -> Word {
        let ty = unknown.unknown_type().expect("a case lists unknowns only");
        let compared = self.heap.get(unknown.index() + DEMAND);
        let refinements: Vec<Refinement> = match self.module.types[ty.index()].shape {
            Shape::Data { .. } => self.generator.constructors(ty).map(Refinement::Constructor).collect(),
            Shape::Abstraction { .. } => vec![Refinement::Abstraction],
            _ => vec![Refinement::Equal(compared), Refinement::Apart(compared)],
        };
        let unknowns: Vec<Word> = self.items(case + UNKNOWNS).collect();
        refinements.into_iter().rfold(Word::int(0), |next, refinement| {
            let (term, parts) = self.refine(self.heap.get(case + TERM), &unknowns, (unknown, ty), refinement);
            self.new_case(term, &parts, next)
        })
    }

    /// A copy of a case's term with unknowns of its own, so that each case keeps its own demands.
    fn refine(
        &mut self,
        term: Word,
        unknowns: &[Word],
        (split, split_type): (Word, TypeId),
        refinement: Refinement,
    ) -> (Word, Vec<Word>) {
        let (mut images, mut made) = (Vec::with_capacity(unknowns.len()), Vec::new());
        for &old in unknowns {
            let mut apart: Vec<Word> = self.items(old.index() + APART).map(|value| image(&images, value)).collect();
            match refinement {
                _ if old != split => {}
                Refinement::Apart(value) => apart.push(image(&images, value)),
                Refinement::Equal(value) => {
                    images.push((old, image(&images, value)));
                    continue;
                }
                Refinement::Constructor(_) | Refinement::Abstraction => continue,
            }
            let is_frozen = self.heap.get(old.index() + DEMAND) == SKIPPED;
            let new = self.new_unknown(old.unknown_type().unwrap_or(split_type), &apart, is_frozen);
            images.push((old, new));
            made.push(new);
        }
        let (module, kept) = (self.module, made.len());
        match (refinement, &module.types[split_type.index()].shape) {
            (Refinement::Constructor(functor), _) => {
                let fields = &module.constructors[functor.id().index()].fields;
                made.extend(fields.iter().map(|&field| self.new_unknown(field, &[], false)));
                images.push((split, self.build(functor.0, &made[kept..])));
            }
            (Refinement::Abstraction, &Shape::Abstraction { binder, body }) => {
                let name = self.new_name(binder, Origin::Binder);
                made.push(self.new_unknown(body, &[], false));
                images.push((split, self.build(Tag::Abstraction as u32, &[name, made[kept]])));
            }
            _ => {}
        }
        (self.rebuild(term, &images), made)
    }

    fn rebuild(&mut self, term: Word, images: &[(Word, Word)]) -> Word {
        let count = match term.tag() {
            Tag::Struct if term.index() != 0 => term.functor().arity(),
            Tag::Abstraction => 2,
            _ => return image(images, term),
        };
        let cells = term.index()..term.index() + count;
        let parts: Vec<Word> = cells.map(|index| deep(|| self.rebuild(self.heap.get(index), images))).collect();
        self.build(term.low(), &parts)
    }
}

fn image(images: &[(Word, Word)], leaf: Word) -> Word {
    images.iter().find(|(old, _)| *old == leaf).map_or(leaf, |&(_, new)| new)
}
