//! Writes terms as source text that parses back.
//!
//! [`term`] has the notation of each kind of term, and [`mixfix`] the user's own. [`spellings`] keeps names the same
//! over an explanation. [`negations`] writes derived clauses, and [`source`] a whole translated program.

mod mixfix;
mod negations;
mod source;
mod spellings;
mod term;

use std::sync::atomic::AtomicBool;

use gainsay_vm::support::{Map, Set};
use gainsay_vm::{Name, Node, NodeId, Terms};

pub(crate) use self::negations::program_with_negations;
pub(crate) use self::source::tree_as_source;
pub use self::spellings::{Spellings, fix_spellings};
use crate::ir::annotations::{Callable, PremiseKind};
use crate::ir::notation::{CallForm, NameStem, Notation, is_name};
use crate::ir::program::Program;
use crate::ir::syntax::MADE_UP;

/// Prints the terms of one answer, which share their names and variables.
pub struct Printer<'p> {
    notation: &'p Notation,
    terms: &'p Terms,
    names: Vec<String>,
    variables: Map<usize, String>,
    /// The spellings of the first roots.
    roots: Vec<String>,
    /// Every spelling given out.
    used: Set<String>,
    next_anonymous: usize,
    /// By spelling: the number to try for the next `lambda` inside those at hand.
    lambda_counters: Map<&'p str, usize>,
    /// By type, for a program that has notation of its own.
    stems: Vec<Option<&'p NameStem>>,
    text: String,
    /// The user's notation is written as TeX.
    is_tex: bool,
    /// The last word of the user's notation opened a bracket.
    is_after_opener: bool,
    /// Once this is set, the rest of the text is left out.
    pub interrupt: Option<&'p AtomicBool>,
}

impl<'p> Printer<'p> {
    /// `variables` spells the first roots. A root that is an open variable keeps its spelling.
    pub fn new(program: &'p Program, terms: &'p Terms, variables: &[String]) -> Self {
        let written = terms.names.iter().filter(|name| name.written).map(|name| &name.site.spelling);
        let used = written.chain(variables).cloned().collect();
        let mut printer = Self { used, roots: variables.to_vec(), ..Self::of_program(program, terms, Vec::new()) };
        for (spelling, &root) in variables.iter().zip(&terms.roots) {
            if let Node::Variable(variable) = terms.nodes[root] {
                printer.variables.entry(variable).or_insert_with(|| spelling.clone());
            }
        }
        let mut counters: Map<&str, usize> = Map::default();
        let mut kept: Set<&str> = Set::default();
        let binder = |node: &Node| if let Node::Abstraction(name, _) = node { Some(*name) } else { None };
        let nominal: Set<usize> = terms.nodes.iter().filter_map(binder).collect();
        for (number, name) in terms.names.iter().enumerate() {
            // Each `lambda` spells its own variable.
            if !name.free && !nominal.contains(&number) {
                printer.names.push(String::new());
                continue;
            }
            let spelling = &name.site.spelling;
            // A name of the query keeps its spelling, unless that would read as something else.
            let is_free_to_use =
                printer.stem(number).is_some() || (is_name(spelling) && !program.notation.taken.contains(spelling));
            let keeps = name.written && is_free_to_use && !spelling.contains(MADE_UP) && kept.insert(spelling);
            let base = printer.base(number);
            let chosen = if keeps { spelling.clone() } else { printer.unused(base, counters.entry(base).or_default()) };
            printer.names.push(chosen);
        }
        printer.spell_injected_variables();
        printer
    }

    /// A printer that has spelt no name yet.
    fn of_program(program: &'p Program, terms: &'p Terms, variables: Vec<String>) -> Self {
        let stems = &program.notation.naming.names;
        let types = program.code.module().types.iter().filter(|_| !stems.is_empty());
        Self {
            stems: types.map(|ty| stems.get(&ty.name)).collect(),
            ..Self::spelling(&program.notation, terms, Vec::new(), variables)
        }
    }

    fn stem(&self, name: usize) -> Option<&'p NameStem> {
        self.stems.get(self.terms.names[name].site.ty.index()).copied().flatten()
    }

    /// What the spelling of a name starts with, unless it keeps its own.
    fn base(&self, name: usize) -> &'p str {
        let Name { site, written, .. } = &self.terms.names[name];
        match self.stem(name) {
            Some(_) if *written && !site.spelling.contains(MADE_UP) => &site.spelling,
            Some(stem) => &stem.text,
            None if is_name(&site.spelling) => &site.spelling,
            None => "a",
        }
    }

    /// A printer that is told how to spell each name and each variable.
    fn spelling(notation: &'p Notation, terms: &'p Terms, names: Vec<String>, variables: Vec<String>) -> Self {
        let variables = variables.into_iter().enumerate().collect();
        Self {
            notation,
            terms,
            names,
            variables,
            roots: Vec::new(),
            used: Set::default(),
            next_anonymous: 1,
            lambda_counters: Map::default(),
            stems: Vec::new(),
            text: String::new(),
            is_tex: false,
            is_after_opener: false,
            interrupt: None,
        }
    }

    /// From here on, a variable that occurs just once is `_`.
    pub fn blank_singletons(&mut self) {
        let mut counts: Map<usize, usize> = Map::default();
        let mut pending: Vec<NodeId> = self
            .terms
            .constraints
            .iter()
            .chain(&self.terms.equations)
            .flat_map(|&(left, right)| [left, right])
            .collect();
        pending.extend(&self.terms.roots);
        while let Some(node) = pending.pop() {
            match self.terms.nodes[node] {
                Node::Variable(variable) => *counts.entry(variable).or_default() += 1,
                ref other => pending.extend(other.parts()),
            }
        }
        for (variable, _) in counts.into_iter().filter(|&(_, count)| count == 1) {
            let is_injected =
                self.variables.get(&variable).is_some_and(|it| it.starts_with('_') && !self.roots.contains(it));
            if !is_injected {
                self.variables.insert(variable, "_".to_owned());
            }
        }
    }

    /// The roots as the terms of a premise. Returns `None` if only its source can show it.
    pub fn premise(&mut self, program: &'p Program, kind: PremiseKind) -> Option<String> {
        let roots = &self.terms.roots[..];
        match (kind, roots) {
            (PremiseKind::Call(predicate), _) => self.called(program.annotations.callables.get(&predicate)?, roots),
            (PremiseKind::Relation("is"), &[target, value]) if self.term(target) == "true" => Some(self.term(value)),
            (PremiseKind::Relation(sign), &[left, right]) => {
                Some(format!("{} {sign} {}", self.term(left), self.term(right)))
            }
            _ => None,
        }
    }

    /// The same as TeX for mathematics mode, if it is in the user's own notation.
    pub fn premise_as_tex(&mut self, program: &'p Program, kind: PremiseKind) -> Option<String> {
        let is_users = match kind {
            PremiseKind::Call(predicate) => {
                matches!(program.annotations.callables.get(&predicate)?.form, CallForm::Mixfix(_))
            }
            PremiseKind::Relation(sign) => sign == "=" && self.terms.roots.iter().any(|&root| self.is_mixfix(root)),
            PremiseKind::Not => false,
        };
        self.is_tex = is_users;
        let tex = is_users.then(|| self.premise(program, kind)).flatten();
        self.is_tex = false;
        tex
    }

    fn called(&mut self, callable: &'p Callable, arguments: &[NodeId]) -> Option<String> {
        match (&callable.form, arguments) {
            (CallForm::Mixfix(mixfix), _) => {
                self.mixfix(mixfix, arguments);
                let call = std::mem::take(&mut self.text);
                return Some(
                    arguments
                        .iter()
                        .skip(mixfix.slots.len())
                        .fold(call, |call, &result| format!("{call} = {}", self.term(result))),
                );
            }
            (CallForm::Declared, _) => return self.called_as_declared(callable, arguments),
            (CallForm::FirstArgumentApplied, &[goal]) => self.write(goal),
            (CallForm::FirstArgumentApplied, &[head, ref rest @ ..]) => self.call(head, rest),
            (CallForm::Closure, &[closure, ref rest @ ..]) => {
                self.operand(closure);
                for &argument in rest {
                    self.tuple(&[argument]);
                }
            }
            (CallForm::Named(name), _) => {
                self.text.push_str(name);
                self.argument_list(arguments);
            }
            (CallForm::Hidden, _) | (CallForm::FirstArgumentApplied | CallForm::Closure, []) => return None,
        }
        Some(std::mem::take(&mut self.text))
    }

    /// An argument beyond those of the declaration is a function's result.
    fn called_as_declared(&mut self, callable: &Callable, mut arguments: &[NodeId]) -> Option<String> {
        let Callable { spelling, groups, .. } = callable;
        let is_operator = !spelling.starts_with(char::is_alphabetic);
        if is_operator
            && groups.iter().sum::<usize>() == 2
            && let &[left, right, ref result @ ..] = arguments
        {
            let call = format!("{} {spelling} {}", self.closed_term(left), self.closed_term(right));
            return Some(result.iter().fold(call, |call, &result| format!("({call}) = {}", self.term(result))));
        }
        let mut call = if is_operator { format!("({spelling})") } else { spelling.clone() };
        for &width in groups {
            call += &self.arguments(arguments.split_off(..width)?);
        }
        Some(arguments.iter().fold(call, |call, &result| format!("{call} = {}", self.term(result))))
    }

    /// A term, in parentheses if an operator around it could take it apart.
    fn closed_term(&mut self, node: NodeId) -> String {
        self.operand(node);
        std::mem::take(&mut self.text)
    }

    /// The arguments of a predicate, in parentheses.
    fn arguments(&mut self, nodes: &[NodeId]) -> String {
        self.tuple(nodes);
        std::mem::take(&mut self.text)
    }

    /// `base`, with the first number from `counter` on that makes it unique. 0 adds no number.
    fn unused(&mut self, base: &str, counter: &mut usize) -> String {
        loop {
            let candidate = if *counter == 0 { base.to_owned() } else { format!("{base}{counter}") };
            *counter += 1;
            if !self.notation.taken.contains(&candidate) && self.used.insert(candidate.clone()) {
                return candidate;
            }
        }
    }

    pub fn term(&mut self, node: NodeId) -> String {
        self.unquoted(node);
        std::mem::take(&mut self.text)
    }

    /// The value of each of the first roots, but for those that are just the variable itself.
    pub fn bindings(&mut self, variables: &[String]) -> Vec<(String, String)> {
        let all = variables.iter().zip(&self.terms.roots).map(|(name, &root)| (name.clone(), self.term(root)));
        all.filter(|(name, value)| name != value).collect()
    }

    /// The constraints on the open variables, each once.
    pub fn constraints(&mut self) -> Vec<String> {
        let mut seen: Set<String> = Set::default();
        let mut constraints = Vec::new();
        for (pairs, sign) in [(&self.terms.equations, "="), (&self.terms.constraints, "#")] {
            for &(left, right) in pairs {
                let constraint = format!("{} {sign} {}", self.closed_term(left), self.closed_term(right));
                if seen.insert(constraint.clone()) {
                    constraints.push(constraint);
                }
            }
        }
        constraints
    }
}
