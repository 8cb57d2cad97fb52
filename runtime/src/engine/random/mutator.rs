//! Small changes to one term. They leave holes, and the hypotheses fill those in to suit.

use fastrand::Rng;
use gainsay_vm::{Constructor, FIRST_FREE_LABEL, Module, Piece, Shape, Symbol, TypeId};

use super::sketch::{Keep, Sketch, extent, hole, terms};

/// How often to look for a place where a change can be made.
const TRIES: usize = 8;

pub(super) struct Mutator<'v> {
    pub module: &'v Module,
    pub random: &'v mut Rng,
    /// Where subterms are borrowed from.
    pub donor: &'v [Piece],
}

/// A subterm of `pieces` that has this type.
fn subterm_of_type<'p>(pieces: &'p [Piece], ty: TypeId, random: &mut Rng) -> Option<&'p [Piece]> {
    let fits = |&at: &usize| pieces[at].ty == ty && pieces[at].symbol != Symbol::Hole;
    let count = (0..pieces.len()).filter(fits).count();
    Some(&pieces[extent(pieces, (0..pieces.len()).filter(fits).nth(random.usize(..count.max(1)))?)])
}

/// Opens every subterm of this type but the whole. That lets annotations follow a change.
pub(super) fn open_subterms_of_type(term: &mut Vec<Piece>, ty: TypeId) {
    let mut at = 1;
    while at < term.len() {
        if term[at].ty == ty {
            term.splice(extent(term, at), [hole(ty)]);
        }
        at += 1;
    }
}

impl<'v> Mutator<'v> {
    /// `parent`, with a change to its value for one parameter.
    pub fn apply(
        &mut self,
        change: fn(&mut Self, &mut Vec<Piece>),
        parent: &Sketch,
        parameter: usize,
        keep: Keep,
    ) -> Sketch {
        let mut term = parent.term(parameter).to_vec();
        change(self, &mut term);
        parent.with(parameter, &term, keep, self.random)
    }

    /// Mostly one change, since each further one is likely to spoil what made the term worth keeping.
    pub fn mutate(&mut self, term: &mut Vec<Piece>) {
        for _ in 0..=(self.random.u32(..).trailing_zeros() / 2).min(3) {
            self.change_somewhere(term);
        }
        let other = term[self.random.usize(..term.len())];
        if other.ty != term[0].ty && !matches!(other.symbol, Symbol::Binder(_) | Symbol::Name(_)) && self.random.bool()
        {
            open_subterms_of_type(term, other.ty);
        }
        if self.random.u8(..8) == 0 {
            self.open_copies_of_a_leaf(term);
        }
    }

    fn change_somewhere(&mut self, term: &mut Vec<Piece>) {
        for _ in 0..TRIES {
            let place = extent(term, if self.random.u8(..16) == 0 { 0 } else { self.position(term) });
            if let Some(new) = self.replacement(term, &term[place.clone()]) {
                term.splice(place, new);
                return;
            }
        }
    }

    /// The best of a few places. A type with many constructors, such as that of expressions, is where most can happen.
    fn position(&mut self, term: &[Piece]) -> usize {
        let mut best = self.random.usize(..term.len());
        for _ in 0..2 {
            let other = self.random.usize(..term.len());
            let is_better = match term[best].symbol {
                Symbol::Binder(_) => true,
                Symbol::Name(_) => false,
                _ => self.constructors(term[other].ty).len() > self.constructors(term[best].ty).len(),
            };
            if is_better {
                best = other;
            }
        }
        best
    }

    /// Replaces a subterm by one of its own, or by a hole.
    pub fn prune(&mut self, term: &mut Vec<Piece>) {
        for _ in 0..TRIES {
            let place = extent(term, self.random.usize(..term.len()));
            let ty = term[place.start].ty;
            let inside = &term[place.start + 1..place.end];
            if let Some(inner) = subterm_of_type(inside, ty, self.random) {
                let new = if place.start == 0 || self.random.u8(..4) > 0 { inner.to_vec() } else { vec![hole(ty)] };
                term.splice(place, new);
                return;
            }
        }
    }

    /// Opens every copy of one of the smallest subterms. Such terms are often there only to have some type.
    fn open_copies_of_a_leaf(&mut self, term: &mut Vec<Piece>) {
        let ty = term[0].ty;
        let is_leaf = |&at: &usize| {
            let inside = &term[extent(term, at)][1..];
            term[at].ty == ty
                && term[at].symbol != Symbol::Hole
                && inside.iter().all(|it| it.ty != ty && !matches!(it.symbol, Symbol::Name(_)))
        };
        let Some(at) = self.random.choice((1..term.len()).filter(is_leaf).collect::<Vec<_>>()) else { return };
        let leaf = term[extent(term, at)].to_vec();
        let mut at = 1;
        while at < term.len() {
            if term[at..].starts_with(&leaf) {
                term.splice(at..at + leaf.len(), [hole(ty)]);
            }
            at += 1;
        }
    }

    /// Something to put in place of `old`, a subterm of `whole`: a hole, `old` wrapped in a constructor, a subterm from
    /// elsewhere, and so on. Returns `None` if the change that is drawn does not apply to it.
    fn replacement(&mut self, whole: &[Piece], old: &[Piece]) -> Option<Vec<Piece>> {
        let ty = old[0].ty;
        match self.random.u8(..20) {
            0..=4 if old[0].symbol == Symbol::Hole => None,
            0..=4 => Some(vec![hole(ty)]),
            5..=10 => self.wrap(old, &[]),
            11 => {
                let donor = if self.random.bool() { whole } else { self.donor };
                self.wrap(old, donor)
            }
            12 => subterm_of_type(self.donor, ty, self.random).map(<[Piece]>::to_vec),
            13 => subterm_of_type(whole, ty, self.random).filter(|&new| new != old).map(<[Piece]>::to_vec),
            14 => subterm_of_type(&old[1..], ty, self.random).map(<[Piece]>::to_vec),
            15 => self.change_constructor(old),
            16 => self.graft(old, self.donor),
            17 => self.graft(old, whole),
            _ => self.bind_to_name(old),
        }
    }

    /// A subterm of `source`, with `old` in place of one of its own.
    fn graft(&mut self, old: &[Piece], source: &[Piece]) -> Option<Vec<Piece>> {
        let ty = old[0].ty;
        let has_place = |context: &&[Piece]| context[1..].iter().any(|piece| piece.ty == ty);
        let context = (0..TRIES).find_map(|_| subterm_of_type(source, ty, self.random).filter(has_place))?;
        let at = self.random.choice((1..context.len()).filter(|&at| context[at].ty == ty).collect::<Vec<_>>())?;
        Some([&context[..at], old, &context[extent(context, at).end..]].concat())
    }

    fn constructor(&mut self, ty: TypeId) -> Option<&'v Constructor> {
        self.random.choice(self.constructors(ty))
    }

    fn constructors(&self, ty: TypeId) -> &'v [Constructor] {
        let Shape::Data { constructors } = &self.module.types[ty.index()].shape else { return &[] };
        &self.module.constructors[constructors.start as usize..constructors.end as usize]
    }

    /// The type under the binders of `ty`, and new binders that lead to it.
    fn under_binders(&mut self, mut ty: TypeId) -> (TypeId, Vec<Piece>) {
        let mut binders = Vec::new();
        while let Shape::Abstraction { body, .. } = self.module.types[ty.index()].shape {
            binders.push(Piece { symbol: Symbol::Binder(self.random.u32(1 << 16..FIRST_FREE_LABEL)), ty });
            ty = body;
        }
        (ty, binders)
    }

    /// Puts a constructor around `old`. Its other fields are from `donor`, or open.
    fn wrap(&mut self, old: &[Piece], donor: &[Piece]) -> Option<Vec<Piece>> {
        let ty = old[0].ty;
        let (constructor, position) = (0..TRIES).find_map(|_| {
            let constructor = self.constructor(ty)?;
            let position = self.random.choice(0..constructor.fields.len())?;
            (self.under_binders(constructor.fields[position]).0 == ty).then_some((constructor, position))
        })?;
        let mut new = vec![Piece { symbol: Symbol::Constructor(constructor.functor), ty }];
        for (number, &field) in constructor.fields.iter().enumerate() {
            if number == position {
                new.extend(self.under_binders(field).1);
                new.extend(old);
            } else {
                new.extend(subterm_of_type(donor, field, self.random).unwrap_or(&[hole(field)]));
            }
        }
        Some(new)
    }

    /// Wraps `old` in a binder, beside one of its own subterms, and puts the bound name in place of that
    /// subterm and some others like it. In most languages that is a `let`.
    fn bind_to_name(&mut self, old: &[Piece]) -> Option<Vec<Piece>> {
        let shared = &old[extent(old, self.random.usize(..old.len()))];
        let mut new = self.wrap(old, &[])?;
        let at = new.iter().position(|it| matches!(it.symbol, Symbol::Binder(_)))?;
        let (Symbol::Binder(label), &Shape::Abstraction { binder, .. }) =
            (new[at].symbol, &self.module.types[new[at].ty.index()].shape)
        else {
            return None;
        };
        let name = self.module.sites[binder.index()].ty;
        let variable = self.constructors(shared[0].ty).iter().find(|it| it.fields == [name])?;
        let occurrence = [
            Piece { symbol: Symbol::Constructor(variable.functor), ty: variable.ty },
            Piece { symbol: Symbol::Name(label), ty: name },
        ];
        // The pieces after the binder's body. Their number stays the same while the body changes.
        let after = new.len() - extent(&new, at).end;
        let mut place = at + 1;
        while place < new.len() - after {
            let here = extent(&new, place);
            if new[place] == shared[0] && (new[here.clone()] == *shared || self.random.bool()) {
                new.splice(here, occurrence);
                place += 1;
            }
            place += 1;
        }
        let beside = (1..at).chain(new.len() - after..new.len()).find(|&at| new[at] == hole(shared[0].ty))?;
        new.splice(beside..=beside, shared.iter().copied());
        Some(new)
    }

    /// Changes the outermost constructor, and keeps the fields that the new one has a place for.
    fn change_constructor(&mut self, old: &[Piece]) -> Option<Vec<Piece>> {
        let constructor = self.constructor(old[0].ty)?;
        let mut fields: Vec<&[Piece]> = terms(&old[1..]).collect();
        if old[0].symbol == Symbol::Constructor(constructor.functor) {
            self.random.shuffle(&mut fields);
        }
        let mut new = vec![Piece { symbol: Symbol::Constructor(constructor.functor), ty: old[0].ty }];
        for &ty in &constructor.fields {
            match fields.iter().position(|field| field[0].ty == ty) {
                Some(position) => new.extend(fields.remove(position)),
                None => new.push(hole(ty)),
            }
        }
        (new != old).then_some(new)
    }
}
