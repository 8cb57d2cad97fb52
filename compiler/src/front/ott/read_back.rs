//! Reads a term that was printed in the user's notation. A compiled program has no grammar, so one is made of the
//! notations of its constructors. The result is the term as αProlog would write it, with their names.

use std::ops::Range;

use bumpalo::Bump;
use gainsay_vm::{Module, Shape, TypeId};

use super::parse::chart::{Actions, Chart, ContextFreeGrammar, Symbol};
use crate::ir::mixfix::{Mixfix, Outline, Piece, Slot};
use crate::ir::notation::{Form, Notation};
use crate::ir::source::Span;
use crate::ir::syntax::{Connective, Expr, ExprKind};

pub(crate) struct MixfixReader<'a> {
    arena: &'a Bump,
    module: &'a Module,
    notation: &'a Notation,
    /// The types are its first nonterminals, and its lexemes.
    rules: ContextFreeGrammar<'a, Reduction<'a>>,
}

enum Reduction<'a> {
    /// With the pieces that were read, and the empty sequence if they leave that out.
    Constructor(&'a Mixfix, &'a [Piece], Option<&'a str>),
    Same,
    Parenthesised,
    Entry,
    /// No entries, a first one, or one more.
    List,
}

/// What it costs to lack parentheses that the printer would have written.
const MISSING_PARENTHESES: u32 = 1 << 12;

#[derive(Clone, Copy)]
struct Read<'a> {
    expr: Expr<'a>,
    outline: Outline,
    cost: u32,
}

struct Builder<'a, 'b> {
    reader: &'b MixfixReader<'a>,
    text: &'a str,
}

fn at(kind: ExprKind<'_>) -> Expr<'_> {
    kind.at(Span::default())
}

impl<'a> MixfixReader<'a> {
    pub fn new(arena: &'a Bump, module: &'a Module, notation: &'a Notation) -> Self {
        let mut reader = Self { arena, module, notation, rules: ContextFreeGrammar::new(module.types.len()) };
        for ty in 0..module.types.len() {
            reader.rules.add_rule(ty, vec![Symbol::Lexeme(ty)], Reduction::Same);
            let symbols = vec![Symbol::Terminal("("), Symbol::Nonterminal(ty), Symbol::Terminal(")")];
            reader.rules.add_rule(ty, symbols, Reduction::Parenthesised);
        }
        for (constructor, form) in module.constructors.iter().zip(&notation.forms) {
            let Form::Mixfix(mixfix) = form else { continue };
            let mut types = vec![constructor.ty; Slot::count(&mixfix.slots)];
            reader.find_argument_types(&mixfix.slots, &constructor.fields, &mut types);
            let symbols = reader.symbols(&mixfix.writing.text, &types);
            reader.rules.add_rule(
                constructor.ty.index(),
                symbols,
                Reduction::Constructor(mixfix, &mixfix.writing.text, None),
            );
            if let Some((_, alone)) = &mixfix.alone {
                let mut siblings = module.types[constructor.ty.index()].shape.constructors().map(|id| id as usize);
                let empty =
                    siblings.find(|&id| module.constructors[id].fields.is_empty()).map(|id| notation.forms[id].name());
                let symbols = reader.symbols(&alone.text, &types);
                reader.rules.add_rule(
                    constructor.ty.index(),
                    symbols,
                    Reduction::Constructor(mixfix, &alone.text, empty),
                );
            }
        }
        reader
    }

    /// Whether the terms of `ty` are printed in the user's notation.
    pub fn reads(&self, ty: TypeId) -> bool {
        self.module.types[ty.index()]
            .shape
            .constructors()
            .any(|id| matches!(self.notation.forms[id as usize], Form::Mixfix(_)))
    }

    pub fn read(&self, text: &'a str, ty: TypeId) -> Option<Expr<'a>> {
        let mut chart = Chart::new(&self.rules, text, &[ty.index()], Builder { reader: self, text }).ok()?;
        Some(chart.parses(ty.index()).ok()?.first()?.expr)
    }

    /// The fields of the last constructor of `ty`, which for a list or a tuple is the one that has any.
    fn fields(&self, ty: TypeId) -> &'a [TypeId] {
        self.module.types[ty.index()]
            .shape
            .constructors()
            .next_back()
            .map_or(&[], |id| &self.module.constructors[id as usize].fields)
    }

    /// The parts of a tuple of `width`.
    fn parts(&self, mut ty: TypeId, width: usize) -> Vec<TypeId> {
        let mut parts = Vec::new();
        while let (true, &[first, rest]) = (parts.len() + 1 < width, self.fields(ty)) {
            parts.push(first);
            ty = rest;
        }
        parts.push(ty);
        parts
    }

    fn find_argument_types(&self, slots: &[Slot], fields: &[TypeId], types: &mut [TypeId]) {
        for (slot, &field) in slots.iter().zip(fields) {
            match (slot, &self.module.types[field.index()].shape) {
                (Slot::Argument(number), _) => types[*number] = field,
                (Slot::Abstraction(number, scope), &Shape::Abstraction { binder, body }) => {
                    types[*number] = self.module.sites[binder.index()].ty;
                    self.find_argument_types(scope, &self.parts(body, scope.len()), types);
                }
                (Slot::Abstraction(..), _) => {}
            }
        }
    }

    fn symbols(&mut self, pieces: &'a [Piece], types: &[TypeId]) -> Vec<Symbol<'a>> {
        let symbol = |piece: &'a Piece| match piece {
            Piece::Word(word) => Symbol::Terminal(word),
            Piece::Argument { number, .. } => Symbol::Nonterminal(types[*number].index()),
            Piece::List { number, width, entry, separator } => {
                let entry_type = self.fields(types[*number]).first().copied().unwrap_or(types[*number]);
                let entry_symbols = self.symbols(entry, &self.parts(entry_type, *width));
                let [list, entries, one] = [(); 3].map(|()| self.rules.add_nonterminal());
                let separator = Vec::from_iter(separator.as_deref().map(Symbol::Terminal));
                self.rules.add_rule(one, entry_symbols, Reduction::Entry);
                self.rules.add_rule(entries, vec![Symbol::Nonterminal(one)], Reduction::List);
                self.rules.add_rule(
                    entries,
                    [&[Symbol::Nonterminal(entries)], &separator[..], &[Symbol::Nonterminal(one)]].concat(),
                    Reduction::List,
                );
                self.rules.add_rule(list, vec![Symbol::Nonterminal(entries)], Reduction::Same);
                self.rules.add_rule(list, Vec::new(), Reduction::List);
                Symbol::Nonterminal(list)
            }
        };
        pieces.iter().map(symbol).collect()
    }
}

impl<'a> Builder<'a, '_> {
    fn tuple(&self, parts: Vec<Expr<'a>>) -> Expr<'a> {
        let pair = |rest: Expr<'a>, first: Expr<'a>| {
            at(ExprKind::Binary(Connective::Comma, self.reader.arena.alloc([first, rest])))
        };
        parts.into_iter().rev().reduce(pair).unwrap_or(at(ExprKind::Unit))
    }

    fn fields(&self, slots: &[Slot], arguments: &[Expr<'a>]) -> Expr<'a> {
        let field = |slot: &Slot| match slot {
            Slot::Argument(number) => arguments[*number],
            Slot::Abstraction(binder, scope) => at(ExprKind::Binary(
                Connective::Abstract,
                self.reader.arena.alloc([arguments[*binder], self.fields(scope, arguments)]),
            )),
        };
        self.tuple(slots.iter().map(field).collect())
    }
}

impl<'a> Actions<Reduction<'a>> for Builder<'a, '_> {
    type Value = Read<'a>;

    fn lexemes(&mut self, ty: usize, start: usize) -> Vec<(Read<'a>, usize)> {
        let (module, notation, rest) = (self.reader.module, self.reader.notation, &self.text[start..]);
        let length =
            |from: usize| rest[from..].find(|char: char| !char.is_ascii_digit()).map_or(rest.len(), |end| from + end);
        let is_unary = module.types[ty].shape.constructors().any(|id| notation.forms[id as usize] == Form::Numeral);
        let found = if let Some(stem) = notation.naming.names.get(&module.types[ty].name) {
            rest.starts_with(&stem.text)
                .then(|| length(stem.text.len()))
                .map(|end| (ExprKind::Ident(&rest[..end]), end))
        } else if is_unary || matches!(module.types[ty].shape, Shape::Int) {
            let end = length(usize::from(rest.starts_with('-')));
            rest[..end].parse().ok().map(|number| (ExprKind::Int(number), end))
        } else {
            None
        };
        let whole = found.filter(|&(_, end)| !rest[end..].starts_with(char::is_alphanumeric));
        Vec::from_iter(
            whole.map(|(kind, end)| (Read { expr: at(kind), outline: Outline::Closed, cost: 0 }, start + end)),
        )
    }

    fn reduce(&mut self, rule: &Reduction<'a>, children: &[Read<'a>], range: Range<usize>) -> Option<Read<'a>> {
        let arena = self.reader.arena;
        let mut cost = children.iter().fold(1_u32, |sum, child| sum.saturating_add(child.cost));
        let mut outline = Outline::Closed;
        let parts: Vec<Expr<'a>> = children.iter().map(|child| child.expr).collect();
        let expr = match (rule, &parts[..]) {
            (Reduction::Same, [_]) => return Some(children[0]),
            (Reduction::Parenthesised, &[inner]) => inner,
            (Reduction::Entry, _) if !range.is_empty() => self.tuple(parts),
            (Reduction::List, &[Expr { kind: ExprKind::List(earlier, _), .. }, last]) => {
                at(ExprKind::List(arena.alloc_slice_copy(&[earlier, &[last]].concat()), None))
            }
            (Reduction::List, _) => at(ExprKind::List(arena.alloc_slice_copy(&parts), None)),
            (&Reduction::Constructor(mixfix, pieces, empty), _) => {
                let mut arguments = vec![at(ExprKind::Ident(empty.unwrap_or_default())); Slot::count(&mixfix.slots)];
                for (piece, child) in pieces.iter().filter(|piece| !matches!(piece, Piece::Word(_))).zip(children) {
                    let (Piece::Argument { number, .. } | Piece::List { number, .. }) = piece else { continue };
                    arguments[*number] = child.expr;
                    if matches!(piece, Piece::Argument { exposure, .. } if exposure.needs_parentheses(child.outline)) {
                        cost = cost.saturating_add(MISSING_PARENTHESES);
                    }
                }
                let name = at(ExprKind::Ident(&mixfix.name));
                let kind = if arguments.is_empty() {
                    name.kind
                } else {
                    ExprKind::Apply(arena.alloc(name), arena.alloc([self.fields(&mixfix.slots, &arguments)]))
                };
                outline = if let [Piece::Argument { .. }] = pieces { children[0].outline } else { mixfix.outline };
                at(kind)
            }
            _ => return None,
        };
        Some(Read { expr, outline, cost })
    }

    fn cost(&self, value: &Read<'a>) -> u32 {
        value.cost
    }
}
