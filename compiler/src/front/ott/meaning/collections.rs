//! One view of the three ways in which entries are collected: a list, a sort with one constructor that holds a list,
//! and a sort with a constructor for the empty sequence and a link for each kind of entry.
//!
//! All that it builds are templates.

use super::{Head, Helper, Maker, Semantics, Ty, Value, ValueKind};
use crate::front::ott::grammar::{Element, ProductionId};

/// How many constructors deep an entry is looked into, as `G , x b` is for `b ::= : T`.
const MAX_ENTRY_DEPTH: usize = 2;

pub(in crate::front::ott) struct Collection<'a> {
    pub ty: Ty<'a>,
    spine: Spine,
    pub links: Vec<Link<'a>>,
    /// The outermost entry is written last.
    pub grows_to_the_right: bool,
}

enum Spine {
    List,
    Wrapped(ProductionId),
    /// With its empty sequence.
    Chain(ProductionId),
}

/// A kind of entry.
pub(in crate::front::ott) struct Link<'a> {
    pub production: Option<ProductionId>,
    /// The number of the production's argument that is the rest of the sequence.
    rest: usize,
    pub fields: Vec<Ty<'a>>,
    terminals: Vec<&'a str>,
    key_length: usize,
}

/// An entry with some of its fields taken apart.
#[derive(Clone)]
pub(in crate::front::ott) struct EntryShape<'a> {
    pub link: usize,
    /// A template for each field of the link, whose arguments are the leaves.
    pub fields: Vec<Value<'a>>,
    pub leaves: Vec<Ty<'a>>,
    pub terminals: Vec<&'a str>,
    /// How many of the first leaves are its key.
    pub key_length: usize,
}

impl<'a> EntryShape<'a> {
    pub fn key(&self) -> &[Ty<'a>] {
        &self.leaves[..self.key_length]
    }
}

/// The first field is in the key, and so is each that a comma joins to it, as in `( l , l' ) |-> v`.
fn key_length(entry: &[Element<'_>]) -> usize {
    let mut rest = &entry[entry.iter().position(|element| element.as_terminal().is_none()).unwrap_or(entry.len())..];
    let mut length = usize::from(!rest.is_empty());
    while let [_, Element::Terminal(","), Element::Field(_), ..] = rest {
        length += 1;
        rest = &rest[2..];
    }
    let fields = entry.iter().filter(|element| element.as_terminal().is_none()).count();
    if length == fields { length.min(1) } else { length }
}

impl<'a> Collection<'a> {
    pub fn empty(&self, make: Maker<'a>) -> Value<'a> {
        match self.spine {
            Spine::Chain(empty) => make.apply(Head::Form(empty), &[]),
            Spine::List | Spine::Wrapped(_) => self.of_list(make, make.nil()),
        }
    }

    fn of_list(&self, make: Maker<'a>, list: Value<'a>) -> Value<'a> {
        if let Spine::Wrapped(wrapper) = self.spine { make.apply(Head::Form(wrapper), &[list]) } else { list }
    }

    /// The collection of the entries of `list`. It has one link.
    pub fn collected(&self, make: Maker<'a>, list: Value<'a>) -> Value<'a> {
        match self.spine {
            Spine::Chain(_) => make.helper(Helper::Collect(self.ty), &[list]),
            Spine::List | Spine::Wrapped(_) => self.of_list(make, list),
        }
    }

    /// A pattern for any collection of this type, which [`Self::extended`] makes a pattern of.
    pub fn any(&self, make: Maker<'a>, spelling: &str) -> Value<'a> {
        match self.spine {
            Spine::Wrapped(_) => self
                .of_list(make, make.made_up(spelling, Ty::tuple(make.arena, &self.links[0].fields).list(make.arena))),
            Spine::List | Spine::Chain(_) => make.made_up(spelling, self.ty),
        }
    }

    /// `rest`, with one more entry outermost.
    pub fn extended(&self, make: Maker<'a>, link: usize, fields: &[Value<'a>], rest: Value<'a>) -> Value<'a> {
        let with_entry = |list: Value<'a>| self.of_list(make, make.cons(make.tuple(fields), list));
        match (&self.spine, self.links[link].production, rest.kind) {
            (Spine::Chain(_), Some(production), _) => {
                let mut arguments = fields.to_vec();
                arguments.insert(self.links[link].rest, rest);
                make.apply(Head::Form(production), &arguments)
            }
            (&Spine::Wrapped(wrapper), _, ValueKind::Apply(head, &[list])) if head == Head::Form(wrapper) => {
                with_entry(list)
            }
            (Spine::Wrapped(_), ..) => make.helper(Helper::Append(self.ty), &[with_entry(make.nil()), rest]),
            _ => with_entry(rest),
        }
    }

    /// If `value` is built by a link, its number, its fields and the rest. It is no template.
    pub fn outermost(&self, make: Maker<'a>, value: Value<'a>) -> Option<(usize, Vec<Value<'a>>, Value<'a>)> {
        let list = match (&self.spine, value.kind) {
            (Spine::Chain(_), ValueKind::Apply(Head::Form(production), arguments)) => {
                let link = self.links.iter().position(|link| link.production == Some(production))?;
                let mut fields = arguments.to_vec();
                let rest = fields.remove(self.links[link].rest);
                return Some((link, fields, rest));
            }
            (&Spine::Wrapped(wrapper), ValueKind::Apply(head, &[list])) if head == Head::Form(wrapper) => list,
            _ => value,
        };
        let ValueKind::Apply(Head::Cons, &[entry, rest]) = list.kind else { return None };
        Some((0, vec![entry], self.of_list(make, rest)))
    }

    /// Whether its entries are written as a list form, the outermost first.
    pub fn is_list(&self) -> bool {
        !matches!(self.spine, Spine::Chain(_))
    }

    /// The type of an entry, if it has one link with one field.
    pub fn element(&self) -> Option<Ty<'a>> {
        if let [Link { ref fields, .. }] = self.links[..] {
            fields.first().copied().filter(|_| fields.len() == 1)
        } else {
            None
        }
    }
}

impl<'a> Semantics<'a> {
    pub fn collection(&self, ty: Ty<'a>) -> Option<Collection<'a>> {
        let link = |production: Option<ProductionId>, rest: usize, fields: Vec<Ty<'a>>, entry: &[Element<'a>]| {
            let terminals = entry.iter().filter_map(Element::as_terminal).collect();
            Link { production, rest, key_length: key_length(entry).max(1).min(fields.len()), fields, terminals }
        };
        let sort = match ty {
            Ty::Sort(sort) => sort,
            Ty::List(entry) => {
                let links = vec![link(None, 0, entry.parts(), &[])];
                return Some(Collection { ty, spine: Spine::List, links, grows_to_the_right: false });
            }
            _ => return None,
        };
        let constructors = self.constructors(sort);
        if !constructors.iter().all(|&id| self.has_plain_fields(id)) {
            return None;
        }
        if let &[wrapper] = constructors
            && let [element @ Element::List(list)] = self.grammar[wrapper].arguments()[..]
        {
            let links = vec![link(None, 0, self.entry_type(element).parts(), &list.entry)];
            return Some(Collection { ty, spine: Spine::Wrapped(wrapper), links, grows_to_the_right: false });
        }
        let (empties, others): (Vec<ProductionId>, Vec<ProductionId>) =
            constructors.iter().partition(|&&id| self.grammar[id].arguments().is_empty());
        let mut links = Vec::new();
        for id in others {
            let mut fields = self.argument_types(id);
            let rest = fields.iter().position(|&field| field == ty)?;
            fields.remove(rest);
            if fields.is_empty() || fields.contains(&ty) {
                return None;
            }
            let mut entry = self.grammar[id].elements.clone();
            entry.retain(|element| element.as_field().is_none_or(|field| self.ty(field.sort) != ty));
            links.push(link(Some(id), rest, fields, &entry));
        }
        let &[empty] = &empties[..] else { return None };
        Some(Collection { ty, spine: Spine::Chain(empty), grows_to_the_right: links.first()?.rest == 0, links })
    }

    fn whole_entries(&self, collection: &Collection<'a>) -> Vec<EntryShape<'a>> {
        let make = self.maker(Default::default());
        let shape = |(number, link): (usize, &Link<'a>)| EntryShape {
            link: number,
            fields: (0..link.fields.len()).map(|field| make.argument(field)).collect(),
            leaves: link.fields.clone(),
            terminals: link.terminals.clone(),
            key_length: link.key_length,
        };
        collection.links.iter().enumerate().map(shape).collect()
    }

    /// `shape` with its last leaf taken apart by each constructor. Returns `None` if that cannot be done.
    fn with_last_leaf_opened(&self, shape: &EntryShape<'a>) -> Option<Vec<EntryShape<'a>>> {
        let (&Ty::Sort(sort), earlier) = shape.leaves.split_last()? else { return None };
        let constructors = self.constructors(sort);
        if constructors.is_empty() || !constructors.iter().all(|&id| self.has_plain_fields(id)) {
            return None;
        }
        let make = self.maker(Default::default());
        let opened = |&id: &ProductionId| {
            let leaves = [earlier, &self.argument_types(id)].concat();
            let mut arguments: Vec<Value<'a>> = (0..leaves.len()).map(|leaf| make.argument(leaf)).collect();
            let inner = arguments.split_off(earlier.len());
            arguments.push(make.apply(Head::Form(id), &inner));
            EntryShape {
                link: shape.link,
                fields: shape.fields.iter().map(|&field| self.fill(field, &arguments)).collect(),
                terminals: [&shape.terminals[..], &self.grammar[id].terminals()].concat(),
                key_length: if earlier.is_empty() { key_length(&self.grammar[id].elements) } else { shape.key_length },
                leaves,
            }
        };
        Some(constructors.iter().map(opened).collect())
    }

    /// Every way to describe an entry, the whole ones first.
    pub fn entry_shapes(&self, collection: &Collection<'a>) -> Vec<EntryShape<'a>> {
        let mut shapes = self.whole_entries(collection);
        let mut opened = 0;
        for _ in 0..MAX_ENTRY_DEPTH {
            let deeper: Vec<EntryShape<'a>> =
                shapes[opened..].iter().filter_map(|shape| self.with_last_leaf_opened(shape)).flatten().collect();
            opened = shapes.len();
            shapes.extend(deeper);
        }
        shapes
    }

    /// Shapes such that each entry has just one, and which show its key. An entry of one field is taken apart for
    /// that, unless `is_key` says that it is the key.
    pub fn keyed_entries(&self, collection: &Collection<'a>, is_key: impl Fn(Ty<'a>) -> bool) -> Vec<EntryShape<'a>> {
        let cases = |shape: EntryShape<'a>| match shape.leaves[..] {
            [only] if !is_key(only) => self.with_last_leaf_opened(&shape).unwrap_or_else(|| vec![shape]),
            _ => vec![shape],
        };
        self.whole_entries(collection).into_iter().flat_map(cases).collect()
    }
}
