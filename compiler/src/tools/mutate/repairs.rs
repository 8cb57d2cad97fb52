//! Edits that put back what a slip may have left out of a clause. Each keeps its types.
//!
//! | edit | from | to |
//! |---|---|---|
//! | a freshness premise | `p(y\M,X)` | `p(y\M,X) :- y # X` |
//! | another variable | `of(G,app(F,M),T)` | `of(G,app(F,M),U)` |
//! | a variable or a part for a term | `at(N,lo)` | `at(N,L)` |
//! | another callee, or comparison | `K < J` | `K <= J` |
//! | a narrower variable, throughout | `of(D,bang(M)) :- of(D,M)` | `of([],bang(M)) :- of([],M)` |
//! | one more premise | `step(app(V,M),...)` | `step(app(V,M),...) :- value(V)` |
//! | a call around a term | `L` | `join(L,K)` |

use crate::ir::mutation::{Edit, MAX_PARTNERS};
use crate::ir::properties::Provenance;
use crate::ir::source::{Sources, Span};
use crate::ir::typed::{Application, Clause, Goal, Part, Symbol, SymbolKind, Term, TermKind, Ty, TypeName, Typed};

/// A longer clause gets no such edits, since their number grows as the square of its length.
const MAX_OCCURRENCES: usize = 100;
/// The most ways to give one new call its arguments.
const MAX_CALLS: usize = 8;
const COMPARISONS: [[&str; 2]; 4] = [["<", "<="], ["<=", "<"], [">", ">="], [">=", ">"]];

/// Other text for some places of a clause, which do not overlap.
type Changes = Vec<(Span, String)>;

/// A variable or a name of the clause. Each `_` is one of its own.
struct Variable<'a> {
    /// For a `_`, what it is called once it is used twice.
    spelling: String,
    ty: Ty<'a>,
    places: Vec<Span>,
    is_anonymous: bool,
    is_name: bool,
}

struct Repairer<'r, 'a> {
    typed: &'r Typed<'a>,
    sources: &'r Sources,
    clause: &'r Clause<'a>,
    /// The terms whose spans have all their text and no other.
    terms: Vec<Term<'a>>,
    calls: Vec<Application<'a>>,
    variables: Vec<Variable<'a>>,
}

pub(super) fn of_clause<'a>(clause: &Clause<'a>, typed: &Typed<'a>, sources: &Sources) -> Vec<Edit> {
    let repairer = Repairer::new(clause, typed, sources);
    if repairer.terms.len() > MAX_OCCURRENCES {
        return Vec::new();
    }
    let kinds = [
        repairer.freshness_premises(),
        repairer.other_variables(),
        repairer.simpler_terms(),
        repairer.other_callees(),
        repairer.narrower_variables(),
        repairer.further_premises(1),
        repairer.calls_around_terms(),
        repairer.further_premises(2),
    ];
    kinds.into_iter().flatten().filter_map(|changes| repairer.edit(changes)).collect()
}

fn is_balanced(text: &str) -> bool {
    let mut level = 0;
    let never_negative = text.chars().all(|char| {
        level += i32::from("([".contains(char)) - i32::from(")]".contains(char));
        level >= 0
    });
    never_negative && level == 0
}

impl<'r, 'a> Repairer<'r, 'a> {
    fn new(clause: &'r Clause<'a>, typed: &'r Typed<'a>, sources: &'r Sources) -> Self {
        let mut this = Self { typed, sources, clause, terms: Vec::new(), calls: Vec::new(), variables: Vec::new() };
        let rule = clause.rule;
        let head = rule.head.arguments.iter().copied().chain(rule.result);
        let mut pending: Vec<Part<'a>> = head.map(Part::Term).chain([Part::Goal(rule.body)]).collect();
        while let Some(part) = pending.pop() {
            match part {
                Part::Goal(Goal::Call(call)) => this.calls.push(call),
                Part::Term(term) => {
                    if let TermKind::Apply(call) = term.kind {
                        this.calls.push(call);
                    }
                    this.terms.extend(this.is_written_whole(term).then_some(term));
                }
                _ => {}
            }
            pending.extend(part.parts());
        }
        this.terms.sort_by_key(|term| term.span);
        this.terms.dedup_by_key(|term| term.span);
        let mut unused = (1..).map(|number| format!("X{number}")).filter(|it| !sources.text(clause.span).contains(it));
        for (number, local) in clause.locals.iter().enumerate() {
            let own = this.terms.iter().filter(|term| matches!(term.kind, TermKind::Local(it) if it == number));
            let places: Vec<Span> = own.map(|term| term.span).collect();
            let is_anonymous = local.spelling == "_";
            let spelling = if is_anonymous { unused.next().unwrap_or_default() } else { local.spelling.to_owned() };
            if local.is_free && (local.is_name || !places.is_empty()) {
                this.variables.push(Variable { spelling, ty: local.ty, places, is_anonymous, is_name: local.is_name });
            }
        }
        this
    }

    /// The tail of `[a,b]` is not, nor are the pairs that hold the arguments of `f(a,b)`.
    fn is_written_whole(&self, term: Term<'a>) -> bool {
        if !self.clause.span.contains(term.span) {
            return false;
        }
        let text = self.sources.text(term.span);
        match term.kind {
            TermKind::Local(local) => text == self.clause.locals[local].spelling,
            TermKind::Apply(application) => {
                let name = self.typed.symbol(application.symbol).base_name();
                let is_list = matches!(self.typed.resolve(term.ty), Ty::Apply(TypeName::LIST, _));
                let opens = (name.starts_with(char::is_alphabetic) && text.starts_with(name))
                    || (is_list && text.starts_with('[') && text.ends_with(']'));
                opens && is_balanced(text)
            }
            _ => false,
        }
    }

    /// One edit that makes all the `changes`. A variable that they leave with one occurrence becomes `_`.
    fn edit(&self, mut changes: Changes) -> Option<Edit> {
        let is_changed = |changes: &Changes, place: Span| changes.iter().any(|(span, _)| span.contains(place));
        for variable in self.variables.iter().filter(|it| !it.is_name && it.places.len() > 1) {
            let is_brought_in = changes.iter().any(|(_, text)| text.contains(&variable.spelling));
            let left: Vec<Span> = variable.places.iter().copied().filter(|&it| !is_changed(&changes, it)).collect();
            if let (&[last], false) = (&left[..], is_brought_in) {
                changes.push((last, "_".to_owned()));
            }
        }
        changes.sort();
        let replaced = changes.first()?.0.to(changes.last()?.0);
        let (mut replacement, mut done) = (String::new(), replaced.start);
        for (span, text) in changes {
            if span.start < done {
                return None;
            }
            replacement += self.sources.text(Span { start: done, end: span.start, ..span });
            replacement += &text;
            done = span.end;
        }
        Some(Edit { rule: self.clause.span, replaced, replacement, drops_rule: false })
    }

    fn variables_of(&self, ty: Ty<'a>) -> impl Iterator<Item = &Variable<'a>> {
        self.variables.iter().filter(move |variable| self.typed.is_same_type(variable.ty, ty))
    }

    /// Puts `text` at `place`, and names each `_` among the variables that it `uses`.
    fn write(&self, place: Span, text: String, uses: &[&Variable<'a>]) -> Changes {
        let named = uses.iter().filter(|it| it.is_anonymous).map(|it| (it.places[0], it.spelling.clone()));
        named.chain([(place, text)]).collect()
    }

    fn by_variables(&self, term: Term<'a>) -> impl Iterator<Item = Changes> {
        let others = self.variables_of(term.ty).filter(move |it| !it.places.contains(&term.span));
        others.map(move |other| self.write(term.span, other.spelling.clone(), &[other]))
    }

    fn other_variables(&self) -> Vec<Changes> {
        let occurrences = self.terms.iter().filter(|term| matches!(term.kind, TermKind::Local(_)));
        occurrences.flat_map(|&term| self.by_variables(term)).collect()
    }

    fn simpler_terms(&self) -> Vec<Changes> {
        let mut found = Vec::new();
        for &term in self.terms.iter().filter(|term| matches!(term.kind, TermKind::Apply(_))) {
            found.extend(self.by_variables(term));
            let is_part = |inner: &&Term<'a>| {
                inner.span != term.span
                    && term.span.contains(inner.span)
                    && matches!(inner.kind, TermKind::Apply(_))
                    && self.typed.is_same_type(inner.ty, term.ty)
            };
            let parts = self.terms.iter().filter(is_part).take(MAX_PARTNERS);
            found.extend(parts.map(|inner| vec![(term.span, self.sources.text(inner.span).to_owned())]));
        }
        found
    }

    /// The user's symbols of this kind that the clause can name, and that have no type variables.
    fn symbols(&self, kind: SymbolKind) -> impl Iterator<Item = &'r Symbol<'a>> {
        let item_number = self.clause.item_number;
        self.typed.symbols.iter().filter(move |it| {
            it.kind == kind
                && it.provenance == Provenance::User
                && it.item_number < item_number
                && it.generics.is_empty()
                && !it.properties.is_internal
                && it.path.starts_with(char::is_alphabetic)
        })
    }

    fn other_callees(&self) -> Vec<Changes> {
        let mut found = Vec::new();
        for call in self.calls.iter().filter(|call| self.clause.span.contains(call.span)) {
            let (callee, text) = (self.typed.symbol(call.symbol), self.sources.text(call.span));
            let name = callee.base_name();
            let at = |offset: usize| {
                let start = call.span.start + offset as u32;
                Span { start, end: start + name.len() as u32, ..call.span }
            };
            if let Some([_, other]) = COMPARISONS.iter().find(|[own, _]| *own == name) {
                found.extend(text.find(name).map(|offset| vec![(at(offset), (*other).to_owned())]));
            } else if callee.kind != SymbolKind::Constructor && text.starts_with(name) {
                let fits = |other: &&Symbol<'a>| {
                    other.path != callee.path
                        && self.typed.is_same_type(other.result, callee.result)
                        && self.typed.are_same_types(other.parameters, callee.parameters)
                };
                let others = self.symbols(callee.kind).filter(fits).take(MAX_PARTNERS);
                found.extend(others.map(|other| vec![(at(0), other.path.clone())]));
            }
        }
        found
    }

    fn constants(&self, ty: Ty<'a>) -> Vec<String> {
        if matches!(self.typed.resolve(ty), Ty::Apply(TypeName::LIST, _)) {
            return vec!["[]".to_owned()];
        }
        let fits = |it: &&Symbol<'a>| it.parameters.is_empty() && self.typed.is_same_type(it.result, ty);
        self.symbols(SymbolKind::Constructor).filter(fits).take(MAX_PARTNERS).map(|it| it.path.clone()).collect()
    }

    fn narrower_variables(&self) -> Vec<Changes> {
        let mut found = Vec::new();
        for (number, variable) in self.variables.iter().enumerate().filter(|(_, it)| !it.is_name) {
            let earlier = self.variables[..number].iter().filter(|it| {
                it.places.len() > 1 && variable.places.len() > 1 && self.typed.is_same_type(it.ty, variable.ty)
            });
            for text in self.constants(variable.ty).into_iter().chain(earlier.map(|it| it.spelling.clone())) {
                found.push(variable.places.iter().map(|&place| (place, text.clone())).collect());
            }
        }
        found
    }

    /// Adds `premise`, as the last.
    fn require(&self, premise: String, uses: &[&Variable<'a>]) -> Changes {
        let sign = if self.clause.rule.written.is_empty() { " :- " } else { ", " };
        self.write(self.clause.span.after(), format!("{sign}{premise}"), uses)
    }

    fn freshness_premises(&self) -> Vec<Changes> {
        let has_name_type = |it: &&Variable<'a>| match self.typed.resolve(it.ty) {
            Ty::Apply(name, _) => name.is_declared() && self.typed.types[name.0].is_name_type,
            _ => it.is_name,
        };
        let mut found = Vec::new();
        for name in self.variables.iter().filter(has_name_type) {
            let others: Vec<&Variable<'a>> = self.variables.iter().filter(|it| it.spelling != name.spelling).collect();
            let singles = others.iter().map(|&one| (one.spelling.clone(), vec![name, one]));
            let named = others.iter().copied().filter(|it| name.is_name && !it.is_anonymous);
            let pairs = named.clone().enumerate().flat_map(|(number, first)| {
                let pair = |second: &Variable<'a>| (format!("({},{})", first.spelling, second.spelling), Vec::new());
                named.clone().skip(number + 1).map(pair)
            });
            for (text, uses) in singles.chain(pairs.take(MAX_CALLS)) {
                found.push(self.require(format!("{} # {text}", name.spelling), &uses));
            }
        }
        found
    }

    /// Calls of `callee` on distinct variables, but for one argument that may be `given` with its position.
    fn calls_of(&self, callee: &Symbol<'a>, given: Option<(usize, &str)>) -> Vec<(String, Vec<&Variable<'a>>)> {
        let mut calls: Vec<(Vec<&str>, Vec<&Variable<'a>>)> = vec![Default::default()];
        for (position, ty) in callee.field_types().enumerate() {
            let mut longer = Vec::new();
            for (arguments, uses) in calls {
                if let Some((_, text)) = given.filter(|&(at, _)| at == position) {
                    longer.push(([&arguments[..], &[text]].concat(), uses));
                    continue;
                }
                let is_new = |it: &&Variable<'a>| {
                    !arguments.contains(&it.spelling.as_str()) && given.is_none_or(|(_, text)| text != it.spelling)
                };
                for variable in self.variables_of(ty).filter(is_new) {
                    longer.push(([&arguments[..], &[&variable.spelling]].concat(), [&uses[..], &[variable]].concat()));
                }
            }
            longer.truncate(MAX_CALLS);
            calls = longer;
        }
        calls.into_iter().map(|(arguments, uses)| (format!("{}({})", callee.path, arguments.join(",")), uses)).collect()
    }

    fn further_premises(&self, arity: usize) -> Vec<Changes> {
        let fits = |it: &&Symbol<'a>| it.parameters.len() == 1 && it.field_types().count() == arity;
        let calls = self.symbols(SymbolKind::Predicate).filter(fits).flat_map(|it| self.calls_of(it, None));
        calls.map(|(call, uses)| self.require(call, &uses)).collect()
    }

    fn calls_around_terms(&self) -> Vec<Changes> {
        let mut found = Vec::new();
        // The arguments of a function's head are only matched.
        let is_pattern =
            |term: &Term<'a>| self.clause.rule.result.is_some() && self.clause.rule.head.span.contains(term.span);
        for term in self.terms.iter().filter(|term| !is_pattern(term) && self.sources.text(term.span) != "_") {
            let fits = |it: &&Symbol<'a>| it.parameters.len() == 1 && self.typed.is_same_type(it.result, term.ty);
            for function in self.symbols(SymbolKind::Function).filter(fits) {
                let Some(position) = function.field_types().position(|ty| self.typed.is_same_type(ty, term.ty)) else {
                    continue;
                };
                let calls = self.calls_of(function, Some((position, self.sources.text(term.span))));
                found.extend(calls.into_iter().map(|(call, uses)| self.write(term.span, call, &uses)));
            }
        }
        found
    }
}
