//! The helpers that go through the entries of a collection.

use super::{Clause, Translator};
use crate::front::ott::meaning::{Collection, EntryShape, Head, Helper, Hiding, Maker, Semantics, Ty, Value};

/// Writes the clauses of one helper.
struct Writer<'a, 'w> {
    semantics: &'w Semantics<'a>,
    make: Maker<'a>,
    helper: Helper<'a>,
    collection: Collection<'a>,
    /// A pattern for the entries after the outermost.
    rest: Value<'a>,
}

impl<'a> Translator<'a, '_> {
    pub(super) fn on_collection(&self, helper: Helper<'a>) -> Vec<Clause<'a>> {
        let (Helper::Append(ty)
        | Helper::Concatenate(ty, _)
        | Helper::Length(ty)
        | Helper::Lookup(ty, ..)
        | Helper::Outside(ty, _)
        | Helper::Unique(ty, _)
        | Helper::Keys(ty, _)
        | Helper::Collect(ty)
        | Helper::Select(ty, _)
        | Helper::Subset(ty)) = helper
        else {
            unreachable!("the other helpers are for terms")
        };
        let make = self.semantics.maker(self.grammar_span());
        let collection = self.semantics.collection(ty).expect("a form gets this meaning only for a collection");
        let writer = Writer { semantics: self.semantics, make, helper, rest: collection.any(make, "rest"), collection };
        match helper {
            Helper::Append(_) => writer.append(),
            Helper::Concatenate(_, is_reversed) => writer.concatenate(is_reversed),
            Helper::Length(_) => writer.length(),
            Helper::Lookup(_, shape, hiding) => writer.lookup(shape, hiding),
            Helper::Select(_, keeps_members) => writer.select(keeps_members),
            Helper::Outside(_, key) => writer.outside(key),
            Helper::Unique(_, is_whole_entry) => writer.unique(is_whole_entry),
            Helper::Keys(_, key) => writer.keys(key),
            Helper::Collect(_) => writer.collect(),
            _ => writer.subset(),
        }
    }
}

impl<'a> Writer<'a, '_> {
    fn call(&self, arguments: &[Value<'a>]) -> Value<'a> {
        self.make.helper(self.helper, arguments)
    }

    /// All its parts are templates.
    fn clause(&self, arguments: &[Value<'a>], result: Option<Value<'a>>, body: &[Value<'a>]) -> Clause<'a> {
        let finished = |template: Value<'a>| self.semantics.instantiate(template, &[], self.make.span);
        // The call itself is not instantiated, which would carry out an `Append`.
        let head = self.call(&arguments.iter().copied().map(finished).collect::<Vec<Value<'a>>>());
        Clause {
            head,
            result: result.map(finished),
            body: body.iter().copied().map(finished).collect(),
            span: self.make.span,
        }
    }

    fn empty(&self) -> Value<'a> {
        self.collection.empty(self.make)
    }

    fn variables(&self, stem: &str, types: &[Ty<'a>]) -> Vec<Value<'a>> {
        types.iter().enumerate().map(|(number, &ty)| self.make.made_up(&format!("{stem}{}", number + 1), ty)).collect()
    }

    /// `rest`, with an entry of `shape` that has `leaves`.
    fn with_entry(&self, shape: &EntryShape<'a>, leaves: &[Value<'a>], rest: Value<'a>) -> Value<'a> {
        let fields: Vec<Value<'a>> = shape.fields.iter().map(|&field| self.semantics.fill(field, leaves)).collect();
        self.collection.extended(self.make, shape.link, &fields, rest)
    }

    /// For each kind of entry: its shape, variables for its leaves, and the pattern of a collection that it is
    /// outermost in.
    fn entries(&self, is_key: impl Fn(Ty<'a>) -> bool) -> Vec<(EntryShape<'a>, Vec<Value<'a>>, Value<'a>)> {
        let case = |shape: EntryShape<'a>| {
            let leaves = self.variables("field", &shape.leaves);
            let pattern = self.with_entry(&shape, &leaves, self.rest);
            (shape, leaves, pattern)
        };
        self.semantics.keyed_entries(&self.collection, is_key).into_iter().map(case).collect()
    }

    /// No goal, if the keys are of other types.
    fn differs(
        &self,
        key: &[Value<'a>],
        types: &[Ty<'a>],
        shape: &EntryShape<'a>,
        leaves: &[Value<'a>],
    ) -> Vec<Value<'a>> {
        let make = self.make;
        Vec::from_iter(
            (shape.key() == types).then(|| make.not(make.equal(make.tuple(key), make.tuple(&leaves[..key.len()])))),
        )
    }

    fn append(&self) -> Vec<Clause<'a>> {
        let (inner, joined) =
            (self.make.made_up("inner", self.collection.ty), self.collection.any(self.make, "joined"));
        let mut clauses = vec![self.clause(&[self.empty(), inner], Some(inner), &[])];
        for (shape, leaves, pattern) in self.entries(|_| true) {
            let rest = self.make.equal(joined, self.call(&[self.rest, inner]));
            clauses.push(self.clause(&[pattern, inner], Some(self.with_entry(&shape, &leaves, joined)), &[rest]));
        }
        clauses
    }

    fn concatenate(&self, is_reversed: bool) -> Vec<Clause<'a>> {
        let (make, ty) = (self.make, self.collection.ty);
        let (first, later) = (make.made_up("first", ty), make.made_up("later", ty.list(make.arena)));
        let sides = if is_reversed { [self.call(&[later]), first] } else { [first, self.call(&[later])] };
        vec![
            self.clause(&[make.nil()], Some(self.empty()), &[]),
            self.clause(&[make.cons(first, later)], Some(make.helper(Helper::Append(ty), &sides)), &[]),
        ]
    }

    fn length(&self) -> Vec<Clause<'a>> {
        let longer = self.make.successors(1, self.call(&[self.rest]));
        let entries =
            self.entries(|_| true).into_iter().map(|(.., pattern)| self.clause(&[pattern], Some(longer), &[]));
        std::iter::once(self.clause(&[self.empty()], Some(self.make.natural(0)), &[])).chain(entries).collect()
    }

    fn lookup(&self, number: usize, hiding: Hiding) -> Vec<Clause<'a>> {
        let shadows = hiding == Hiding::ByOutermost;
        let sought = &self.semantics.entry_shapes(&self.collection)[number];
        let wanted = self.variables("sought", &sought.leaves);
        let among = |collection: Value<'a>| [&wanted[..], &[collection]].concat();
        let outside = Helper::Outside(self.collection.ty, self.make.arena.alloc_slice_copy(sought.key()));
        let is_innermost = self.make.helper(outside, &[&wanted[..sought.key_length], &[self.rest]].concat());
        let condition = (hiding == Hiding::ByInnermost).then_some(is_innermost);
        let mut clauses =
            vec![self.clause(&among(self.with_entry(sought, &wanted, self.rest)), None, condition.as_slice())];
        for (shape, leaves, pattern) in self.entries(|ty| !shadows || sought.key() == [ty]) {
            let mut body = if shadows {
                self.differs(&wanted[..sought.key_length], sought.key(), &shape, &leaves)
            } else {
                Vec::new()
            };
            body.push(self.call(&among(self.rest)));
            clauses.push(self.clause(&among(pattern), None, &body));
        }
        clauses
    }

    fn outside(&self, types: &[Ty<'a>]) -> Vec<Clause<'a>> {
        let key = self.variables("key", types);
        let of = |collection: Value<'a>| [&key[..], &[collection]].concat();
        let mut clauses = vec![self.clause(&of(self.empty()), None, &[])];
        for (shape, leaves, pattern) in self.entries(|ty| types == [ty]) {
            let body = [self.differs(&key, types, &shape, &leaves), vec![self.call(&of(self.rest))]].concat();
            clauses.push(self.clause(&of(pattern), None, &body));
        }
        clauses
    }

    fn unique(&self, is_whole_entry: bool) -> Vec<Clause<'a>> {
        let mut clauses = vec![self.clause(&[self.empty()], None, &[])];
        for (shape, leaves, pattern) in self.entries(|_| is_whole_entry) {
            let outside = Helper::Outside(self.collection.ty, self.make.arena.alloc_slice_copy(shape.key()));
            let is_new = self.make.helper(outside, &[&leaves[..shape.key_length], &[self.rest]].concat());
            let body: Vec<Value<'a>> =
                (shape.key_length > 0).then_some(is_new).into_iter().chain([self.call(&[self.rest])]).collect();
            clauses.push(self.clause(&[pattern], None, &body));
        }
        clauses
    }

    fn keys(&self, key: Ty<'a>) -> Vec<Clause<'a>> {
        let mut clauses = vec![self.clause(&[self.empty()], Some(self.make.nil()), &[])];
        for (shape, leaves, pattern) in self.entries(|ty| ty == key) {
            let later = self.call(&[self.rest]);
            clauses.push(self.clause(
                &[pattern],
                Some(if shape.key() == [key] { self.make.cons(leaves[0], later) } else { later }),
                &[],
            ));
        }
        clauses
    }

    fn collect(&self) -> Vec<Clause<'a>> {
        let (make, types) = (self.make, &self.collection.links[0].fields);
        let (fields, later) =
            (self.variables("field", types), make.made_up("later", Ty::tuple(make.arena, types).list(make.arena)));
        let extended = self.collection.extended(make, 0, &fields, self.call(&[later]));
        vec![
            self.clause(&[make.nil()], Some(self.empty()), &[]),
            self.clause(&[make.cons(make.tuple(&fields), later)], Some(extended), &[]),
        ]
    }

    fn select(&self, keeps_members: bool) -> Vec<Clause<'a>> {
        let (make, ty) = (self.make, self.collection.ty);
        let other = make.made_up("other", ty);
        let later = self.call(&[self.rest, other]);
        let mut clauses = vec![self.clause(&[self.empty(), other], Some(self.empty()), &[])];
        for (shape, leaves, pattern) in self.entries(|_| true) {
            let arguments = [&leaves[..], &[other]].concat();
            let is_member = make.helper(Helper::Lookup(ty, shape.link, Hiding::None), &arguments);
            let is_outside = make.helper(Helper::Outside(ty, make.arena.alloc_slice_copy(&shape.leaves)), &arguments);
            let [kept, dropped] = if keeps_members { [is_member, is_outside] } else { [is_outside, is_member] };
            clauses.push(self.clause(&[pattern, other], Some(self.with_entry(&shape, &leaves, later)), &[kept]));
            clauses.push(self.clause(&[pattern, other], Some(later), &[dropped]));
        }
        clauses
    }

    fn subset(&self) -> Vec<Clause<'a>> {
        let larger = self.make.made_up("larger", self.collection.ty);
        let mut clauses = vec![self.clause(&[self.empty(), larger], None, &[])];
        for (shape, leaves, pattern) in self.entries(|_| true) {
            // The whole entries are the first shapes, in the order of their links.
            let member = self.make.apply(
                Head::Helper(Helper::Lookup(self.collection.ty, shape.link, Hiding::None)),
                &[&leaves[..], &[larger]].concat(),
            );
            clauses.push(self.clause(&[pattern, larger], None, &[member, self.call(&[self.rest, larger])]));
        }
        clauses
    }
}
