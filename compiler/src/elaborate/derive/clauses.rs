//! The typed clauses of a derived function and of its helpers. All that is in them has an empty span at the function's
//! name, since the user did not write it.

use bumpalo::Bump;

use super::holders::{Constructor, Holder, Holders, is_taken_apart};
use crate::front::traversal::{self, Equation, NameLists};
use crate::ir::mixfix::Slot;
use crate::ir::source::Span;
use crate::ir::typed::{Application, Clause, Goal, Local, Rule, SymbolId, Term, TermKind, Ty, TypeName, Typed};

#[derive(Clone, Copy)]
pub(super) enum Operation<'a> {
    /// `variable` makes a term of the type `new` from one of `names`.
    Substitution {
        variable: SymbolId,
        names: Ty<'a>,
        new: Ty<'a>,
    },
    FreeNames {
        names: Ty<'a>,
    },
}

impl<'a> Operation<'a> {
    /// The type of the parts that it acts on.
    pub fn sought(self) -> Ty<'a> {
        match self {
            Self::Substitution { new, .. } => new,
            Self::FreeNames { names } => names,
        }
    }
}

pub(super) struct Functions<'a, 'f> {
    pub arena: &'a Bump,
    pub typed: &'f Typed<'a>,
    pub operation: Operation<'a>,
    pub holders: Holders<'a>,
    /// One for each holder. The first is the function that the user declared.
    pub symbols: Vec<SymbolId>,
}

/// The most general term of one constructor, with its tuples and abstractions taken apart.
struct Case<'a, 'c> {
    ty: Ty<'a>,
    /// A tuple, an abstraction or a name has none.
    constructor: Option<&'c Constructor<'a>>,
    locals: Vec<Local<'a>>,
    /// The variables and binders of the term, from left to right. They are the first of the locals.
    parts: Vec<Term<'a>>,
    slots: Vec<Slot>,
}

impl<'a> Functions<'a, '_> {
    pub fn write(self) -> Vec<(SymbolId, Vec<Clause<'a>>)> {
        let functions = self.symbols.iter().zip(&self.holders.all);
        functions.map(|(&function, holder)| (function, self.clauses(function, holder))).collect()
    }

    fn clauses(&self, function: SymbolId, holder: &Holder<'a>) -> Vec<Clause<'a>> {
        let constructors: Vec<Option<&Constructor<'a>>> = if is_taken_apart(holder.ty) || self.is_sought_name(holder.ty)
        {
            vec![None]
        } else {
            holder.constructors.iter().map(Some).collect()
        };
        let cases = constructors.into_iter().map(|constructor| self.case(holder.ty, constructor));
        let clauses = cases.flat_map(|case| match self.operation {
            Operation::Substitution { variable, names, new } => {
                self.substitution(function, case, variable, [names, new])
            }
            Operation::FreeNames { .. } => vec![self.free_names(function, case)],
        });
        clauses.collect()
    }

    fn substitution(
        &self,
        function: SymbolId,
        mut case: Case<'a, '_>,
        variable: SymbolId,
        [old, new]: [Ty<'a>; 2],
    ) -> Vec<Clause<'a>> {
        let is_variable =
            case.constructor.is_some_and(|it| it.symbol == variable) && self.typed.is_same_type(case.ty, new);
        let replaced = [self.local(&mut case, "Old", old, false), self.local(&mut case, "New", new, false)];
        let equations = if is_variable {
            traversal::substitute_at_variable(self.build(&case, &case.parts), case.parts[0], replaced)
        } else {
            let binders: Vec<Term<'a>> = case.binders().map(|number| case.parts[number]).collect();
            let recur = |part: Term<'a>| {
                let helper = self.symbols[self.holders.number_of(part.ty)?];
                Some(self.call(helper, &[], &[part, replaced[0], replaced[1]], part.ty))
            };
            let build = |parts: &[Term<'a>]| self.build(&case, parts);
            vec![traversal::substitute_in_parts(&case.parts, &binders, &replaced, build, recur)]
        };
        let clause = |Equation { arguments, result, apart }| {
            let body: Vec<Goal<'a>> = apart.into_iter().map(|sides| Goal::Fresh(self.arena.alloc(sides))).collect();
            self.clause(&case, self.application(function, &[], &arguments), result, &body)
        };
        equations.into_iter().map(clause).collect()
    }

    fn free_names(&self, function: SymbolId, mut case: Case<'a, '_>) -> Clause<'a> {
        let head = self.application(function, &[], &[self.build(&case, &case.parts)]);
        let names = traversal::free_names(self, &case.slots, &case.parts);
        let binders: Vec<usize> = case.binders().filter(|&number| self.is_name(case.parts[number])).collect();
        if binders.is_empty() {
            return self.clause(&case, head, names, &[]);
        }
        // A binder that is fresh for all outside its scope is not loose. So a check tries only a new name for it, and
        // the function's negation is exact.
        let result = self.local(&mut case, "Names", names.ty, false);
        let mut body = Vec::new();
        for binder in binders {
            let scope = scope_of(binder, &case.slots);
            let outside = (0..case.parts.len()).filter(|it| !case.locals[*it].is_name && !scope.contains(it));
            for other in outside.map(|number| case.parts[number]).chain([result]) {
                body.push(Goal::Fresh(self.arena.alloc([case.parts[binder], other])));
            }
        }
        body.push(Goal::Unify(self.arena.alloc([result, names])));
        self.clause(&case, head, result, &body)
    }

    fn clause(&self, case: &Case<'a, '_>, head: Application<'a>, result: Term<'a>, body: &[Goal<'a>]) -> Clause<'a> {
        let declared = self.typed.symbol(self.symbols[0]);
        let constructor_number = case.constructor.map_or(0, |it| self.typed.symbol(it.symbol).item_number);
        let rule = Rule {
            head,
            result: Some(result),
            body: Goal::And(self.arena.alloc_slice_copy(body)),
            written: self.arena.alloc_slice_fill_copy(body.len(), None),
            bound: &[],
        };
        Clause {
            rule,
            locals: self.arena.alloc_slice_copy(&case.locals),
            item_number: declared.item_number.max(constructor_number),
            span: declared.span,
        }
    }

    fn case<'c>(&self, ty: Ty<'a>, constructor: Option<&'c Constructor<'a>>) -> Case<'a, 'c> {
        let mut case = Case { ty, constructor, locals: Vec::new(), parts: Vec::new(), slots: Vec::new() };
        let fields = constructor.map_or(vec![ty], |it| it.parameters.clone());
        case.slots = fields.into_iter().flat_map(|field| self.take_apart(field, &mut case)).collect();
        case
    }

    /// Adds the parts of a field of the type `ty` to `case`.
    fn take_apart(&self, ty: Ty<'a>, case: &mut Case<'a, '_>) -> Vec<Slot> {
        let number = case.parts.len();
        match ty {
            Ty::Apply(TypeName::PAIR, sides) => sides.iter().flat_map(|&side| self.take_apart(side, case)).collect(),
            Ty::Apply(TypeName::ABSTRACTION, &[names, body]) => {
                // A counterexample may show it.
                let spelling = match case.binders().count() {
                    0 => "x".to_owned(),
                    count => format!("x{count}"),
                };
                let binder = self.local(case, &spelling, names, true);
                case.parts.push(binder);
                vec![Slot::Abstraction(number, self.take_apart(body, case))]
            }
            _ => {
                let variable = self.local(case, &format!("Part{number}"), ty, false);
                case.parts.push(variable);
                vec![Slot::Argument(number)]
            }
        }
    }

    /// The term of `case`, with these parts.
    fn build(&self, case: &Case<'a, '_>, parts: &[Term<'a>]) -> Term<'a> {
        let mut next = 0;
        let Some(Constructor { symbol, types, parameters }) = case.constructor else {
            return self.put_together(case.ty, parts, &mut next);
        };
        let fields: Vec<Term<'a>> = parameters.iter().map(|&ty| self.put_together(ty, parts, &mut next)).collect();
        self.call(*symbol, types, &fields, case.ty)
    }

    /// Undoes [`Self::take_apart`], with the parts from `next` on.
    fn put_together(&self, ty: Ty<'a>, parts: &[Term<'a>], next: &mut usize) -> Term<'a> {
        if let Ty::Apply(TypeName::PAIR, &[first, rest]) = ty {
            return self.pair(self.put_together(first, parts, next), self.put_together(rest, parts, next));
        }
        let number = *next;
        *next += 1;
        match ty {
            Ty::Apply(TypeName::ABSTRACTION, &[_, body]) => {
                self.term(TermKind::Abstraction(number, self.arena.alloc(self.put_together(body, parts, next))), ty)
            }
            _ => parts[number],
        }
    }

    fn is_sought_name(&self, ty: Ty<'a>) -> bool {
        matches!(self.operation, Operation::FreeNames { names } if self.typed.is_same_type(ty, names))
    }

    fn span(&self) -> Span {
        self.typed.symbol(self.symbols[0]).span.before()
    }

    fn term(&self, kind: TermKind<'a>, ty: Ty<'a>) -> Term<'a> {
        Term { kind, ty, span: self.span() }
    }

    fn local(&self, case: &mut Case<'a, '_>, spelling: &str, ty: Ty<'a>, is_name: bool) -> Term<'a> {
        let spelling = self.arena.alloc_str(spelling);
        case.locals.push(Local { spelling, ty, is_name, is_free: true, is_quoted: false });
        self.term(TermKind::Local(case.locals.len() - 1), ty)
    }

    fn pair(&self, first: Term<'a>, rest: Term<'a>) -> Term<'a> {
        let types = &*self.arena.alloc([first.ty, rest.ty]);
        self.call(SymbolId::PAIR, types, &[first, rest], Ty::Apply(TypeName::PAIR, types))
    }

    /// The arguments make one tuple if `symbol` is declared with one.
    fn application(&self, symbol: SymbolId, types: &[Ty<'a>], arguments: &[Term<'a>]) -> Application<'a> {
        let mut arguments = arguments.to_vec();
        if self.typed.symbol(symbol).parameters.len() == 1 {
            arguments = arguments.into_iter().rev().reduce(|rest, first| self.pair(first, rest)).into_iter().collect();
        }
        let (types, arguments) = (self.arena.alloc_slice_copy(types), self.arena.alloc_slice_copy(&arguments));
        Application { symbol, types, arguments, span: self.span() }
    }

    fn call(&self, symbol: SymbolId, types: &[Ty<'a>], arguments: &[Term<'a>], result: Ty<'a>) -> Term<'a> {
        self.term(TermKind::Apply(self.application(symbol, types, arguments)), result)
    }

    /// A term that is a list of the names sought.
    fn name_list(&self, symbol: SymbolId, arguments: &[Term<'a>]) -> Term<'a> {
        self.call(symbol, &[self.operation.sought()], arguments, self.typed.symbol(self.symbols[0]).result)
    }
}

impl<'a> NameLists for Functions<'a, '_> {
    type Term = Term<'a>;

    fn is_name(&self, part: Term<'a>) -> bool {
        self.is_sought_name(part.ty)
    }

    fn recur(&self, part: Term<'a>) -> Option<Term<'a>> {
        let helper = self.symbols[self.holders.number_of(part.ty)?];
        Some(self.call(helper, &[], &[part], self.typed.symbol(helper).result))
    }

    fn list(&self, name: Option<Term<'a>>) -> Term<'a> {
        let empty = self.name_list(SymbolId::NIL, &[]);
        name.map_or(empty, |name| self.name_list(SymbolId::CONS, &[name, empty]))
    }

    fn append(&self, front: Term<'a>, back: Term<'a>) -> Term<'a> {
        self.name_list(self.typed.prelude["Ott.append"], &[front, back])
    }

    fn without(&self, name: Term<'a>, names: Term<'a>) -> Term<'a> {
        self.name_list(self.typed.prelude["Ott.without"], &[name, names])
    }
}

impl Case<'_, '_> {
    /// Their numbers among the parts.
    fn binders(&self) -> impl Iterator<Item = usize> {
        (0..self.locals.len()).filter(|&number| self.locals[number].is_name)
    }
}

/// The numbers of the variables in the scope of `binder`.
fn scope_of(binder: usize, slots: &[Slot]) -> Vec<usize> {
    let mut found = Vec::new();
    let mut pending: Vec<(&Slot, bool)> = slots.iter().map(|slot| (slot, false)).collect();
    while let Some((slot, is_inside)) = pending.pop() {
        match *slot {
            Slot::Argument(number) => found.extend(is_inside.then_some(number)),
            Slot::Abstraction(own, ref scope) => {
                pending.extend(scope.iter().map(|it| (it, is_inside || own == binder)))
            }
        }
    }
    found
}
