//! Warnings for the mistakes that the language invites, in a program that has no errors.

use gainsay_vm::support::{Map, Set, deep};

use crate::elaborate::namespace::misspelling_tolerance;
use crate::ir::diagnostic::{Diagnostic, Diagnostics};
use crate::ir::properties::Provenance;
use crate::ir::source::{Sources, Span};
use crate::ir::typed::{
    Clause, DirectiveKind, Goal, ItemNumber, Local, LocalId, Premise, Rule, SymbolKind, Term, TermKind, Typed,
};

/// Comparing every name with every constant must not make a huge program slow to load.
const MAX_COMPARISONS: usize = 200_000;

/// Where the locals of a clause or a directive are written.
struct Uses<'u, 'a> {
    typed: &'u Typed<'a>,
    /// Each occurrence as a term, and whether it counts as bound. It does under a binder of the local, and where a
    /// name that is bound elsewhere is an argument of a function.
    terms: Vec<(LocalId, Span, bool)>,
    /// The names that are bound, swapped or tested for freshness, and so are surely meant as names.
    nominal: Set<LocalId>,
    /// The binders, and the number of function calls, around the term at hand.
    binders: Vec<LocalId>,
    calls_around: usize,
}

impl<'u, 'a> Uses<'u, 'a> {
    fn new(typed: &'u Typed<'a>) -> Self {
        Self { typed, terms: Vec::new(), nominal: Set::default(), binders: Vec::new(), calls_around: 0 }
    }

    fn term(&mut self, term: Term<'_>) {
        deep(|| match term.kind {
            TermKind::Local(local) => {
                let is_handed_on = self.calls_around > 0 && self.nominal.contains(&local);
                self.terms.push((local, term.span, is_handed_on || self.binders.contains(&local)));
            }
            TermKind::Int(_) | TermKind::Char(_) => {}
            TermKind::Lambda(..) | TermKind::Applied(_) | TermKind::Evaluated(_) => self.all(term.parts()),
            TermKind::Goal(&goal) => self.goal(goal),
            TermKind::Apply(application) => {
                let calls = usize::from(self.typed.symbol(application.symbol).kind == SymbolKind::Function);
                self.calls_around += calls;
                self.all(application.arguments);
                self.calls_around -= calls;
            }
            TermKind::Abstraction(name, &body) => {
                self.nominal.insert(name);
                self.binders.push(name);
                self.term(body);
                self.binders.pop();
            }
            TermKind::Concretion(&inner, name) => {
                self.nominal.insert(name);
                self.term(inner);
            }
            TermKind::Swap(names, &inner) => {
                self.nominal.extend(names);
                self.term(inner);
            }
        });
    }

    fn all(&mut self, terms: &[Term<'_>]) {
        for &term in terms {
            self.term(term);
        }
    }

    fn goals(&mut self, goals: &[Goal<'_>]) {
        for &goal in goals {
            self.goal(goal);
        }
    }

    fn head(&mut self, rule: Rule<'_>) {
        self.all(rule.head.arguments);
        self.all(rule.result.as_slice());
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn goal(&mut self, goal: Goal<'_>) {
        deep(|| match goal {
            Goal::Fail | Goal::Cut => {}
            Goal::Call(application) => self.all(application.arguments),
            Goal::CallNegation(application, result) => {
                self.all(application.arguments);
                self.all(result.copied().as_slice());
            }
            Goal::CallClosure(terms) => self.all(terms),
            Goal::Unify(sides) | Goal::Is(sides) => self.all(sides),
            Goal::Fresh(sides) => {
                if let TermKind::Local(name) = sides[0].kind {
                    self.nominal.insert(name);
                }
                self.all(sides);
            }
            Goal::And(goals) | Goal::Or(goals) => self.goals(goals),
            Goal::If(goals) => self.goals(goals),
            Goal::Not(&inner, _) | Goal::Opaque(&inner) | Goal::GroundAtom(&inner) | Goal::Once(&inner) => {
                self.goal(inner)
            }
            Goal::ExistsGround(_, &inner) | Goal::FormulaNot { goal: &inner, .. } => self.goal(inner),
            Goal::Exists(_, &inner) | Goal::New(_, &inner) | Goal::Forall(_, &inner) | Goal::ForallStar(_, &inner) => {
                self.goal(inner)
            }
            Goal::Assume(rules, &inner) => {
                for &rule in rules {
                    self.head(rule);
                    self.goal(rule.body);
                }
                self.goal(inner);
            }
        });
    }
}

struct Linter<'l> {
    sources: &'l Sources,
    /// The constructors and functions that take no arguments.
    constants: Vec<(&'l str, ItemNumber)>,
    comparisons: usize,
    warnings: &'l mut Diagnostics,
}

pub(crate) fn lint(typed: &Typed<'_>, sources: &Sources, warnings: &mut Diagnostics) {
    let constants = typed.symbols.iter().filter(|it| it.parameters.is_empty() && it.kind != SymbolKind::Predicate);
    let constants = constants.map(|symbol| (symbol.base_name(), symbol.item_number)).collect();
    let mut linter = Linter { sources, constants, comparisons: 0, warnings };
    let symbols = || typed.symbols.iter().filter(|symbol| symbol.provenance == Provenance::User);
    // One item with several heads gives a clause for each.
    let mut heads: Map<ItemNumber, usize> = Map::default();
    for clause in symbols().flat_map(|symbol| &symbol.clauses) {
        *heads.entry(clause.item_number).or_default() += 1;
    }
    for symbol in symbols().filter(|symbol| matches!(symbol.kind, SymbolKind::Predicate | SymbolKind::Function)) {
        if symbol.clauses.is_empty() && symbol.assumed_since.is_none() && !symbol.properties.may_have_no_clauses {
            let warning = Diagnostic::warning(symbol.span, format!("`{}` has no clauses", symbol.path));
            linter.warnings.warn(warning.help("every call of it fails, so a check that assumes it tests nothing"));
        }
        for clause in symbol.clauses.iter().filter(|_| !symbol.properties.is_translated) {
            linter.clause(typed, clause, heads[&clause.item_number] > 1);
        }
    }
    for directive in &typed.directives {
        let mut uses = Uses::new(typed);
        match &directive.kind {
            DirectiveKind::Query(_, goal) | DirectiveKind::Eval(_, goal) => uses.goal(*goal),
            DirectiveKind::Check(check) => {
                for premise in &check.premises {
                    if let Premise::Hypothesis(goal) = premise {
                        uses.goal(*goal);
                    }
                }
                uses.goal(check.conclusion);
            }
        }
        linter.misspelt_constants(&uses, directive.locals, directive.item_number);
    }
}

impl Linter<'_> {
    /// `shares_body` says that it is one of several heads, each of which may use variables of its own.
    fn clause(&mut self, typed: &Typed<'_>, clause: &Clause<'_>, shares_body: bool) {
        let mut uses = Uses::new(typed);
        uses.head(clause.rule);
        let in_head = uses.terms.len();
        uses.goal(clause.rule.body);
        let mut reported = self.misspelt_constants(&uses, clause.locals, clause.item_number);
        let mut counts = vec![0_usize; clause.locals.len()];
        for &(local, ..) in &uses.terms {
            counts[local] += 1;
        }
        for (index, &(id, span, is_bound)) in uses.terms.iter().enumerate() {
            let Local { spelling, is_name, is_free, is_quoted, .. } = clause.locals[id];
            // A grammar rule has variables that nobody wrote.
            if !is_free || self.sources.text(span).trim_matches(['(', ')', ' ']) != spelling {
                continue;
            }
            if is_name && index < in_head && !is_bound && reported.insert(id) {
                let warning = Diagnostic::warning(span, format!("the name `{spelling}` is free in this head"));
                self.warnings.warn(warning.help(
                    "it stands for any name, but a query tries only a new one, and so loses answers without `--equivariant`; use a variable",
                ));
            } else if !is_name && counts[id] == 1 && !shares_body && !is_quoted && !spelling.starts_with('_') {
                let warning = Diagnostic::warning(span, format!("the variable `{spelling}` is used only once"));
                self.warnings.warn(warning.help(format!("if that is meant, write `_` or `_{spelling}`")));
            }
        }
    }

    /// Warns of each name that is spelt nearly like a constant. Returns those names.
    fn misspelt_constants(
        &mut self,
        uses: &Uses<'_, '_>,
        locals: &[Local<'_>],
        item_number: ItemNumber,
    ) -> Set<LocalId> {
        let mut seen = Set::default();
        let mut reported = Set::default();
        for &(id, span, _) in &uses.terms {
            let Local { spelling, is_name, is_free, .. } = locals[id];
            let tolerance = misspelling_tolerance(spelling);
            if !is_name || !is_free || tolerance == 0 || uses.nominal.contains(&id) || !seen.insert(id) {
                continue;
            }
            self.comparisons += self.constants.len();
            if self.comparisons >= MAX_COMPARISONS {
                continue;
            }
            let known = self.constants.iter().take_while(|&&(_, declared)| declared <= item_number);
            let nearest = known.map(|&(constant, _)| (strsim::osa_distance(constant, spelling), constant)).min();
            if let Some((distance @ 1.., constant)) = nearest
                && distance <= tolerance
            {
                let warning = Diagnostic::warning(span, format!("`{spelling}` is not declared, so it is a name"));
                self.warnings.warn(warning.help(format!("did you mean `{constant}`?")));
                reported.insert(id);
            }
        }
        reported
    }
}
