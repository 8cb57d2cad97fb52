//! Writes terms as source text that parses back.

use std::fmt::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use gainsay_vm::support::{Map, Set, deep};
use gainsay_vm::{Name, Node, NodeId, Terms};

use crate::ambivalent::NAMESPACE;
use crate::annotations::{Callable, PremiseKind};
use crate::program::{Form, Notation, Program};
use crate::syntax::is_keyword;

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
    text: String,
    /// Once this is set, the rest of the text is left out.
    pub interrupt: Option<&'p AtomicBool>,
}

impl<'p> Printer<'p> {
    /// `variables` spells the first roots. A root that is an open variable keeps its spelling.
    pub fn new(program: &'p Program, terms: &'p Terms, variables: &[String]) -> Self {
        let written = terms.names.iter().filter(|name| name.written).map(|name| &name.site.spelling);
        let used = written.chain(variables).cloned().collect();
        let mut printer = Self {
            used,
            roots: variables.to_vec(),
            ..Self::spelling(&program.notation, terms, Vec::new(), Vec::new())
        };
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
            let keeps = name.written
                && is_name(spelling)
                && !program.notation.taken.contains(spelling)
                && kept.insert(spelling);
            let base = if is_name(spelling) { spelling } else { "a" };
            let chosen = if keeps { spelling.clone() } else { printer.unused(base, counters.entry(base).or_default()) };
            printer.names.push(chosen);
        }
        printer
    }

    /// A printer that is told how to spell each name and each variable.
    pub(crate) fn spelling(
        notation: &'p Notation,
        terms: &'p Terms,
        names: Vec<String>,
        variables: Vec<String>,
    ) -> Self {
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
            text: String::new(),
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
        self.variables.extend(
            counts.into_iter().filter(|&(_, count)| count == 1).map(|(variable, _)| (variable, "_".to_owned())),
        );
    }

    /// The roots as the terms of a premise. Returns `None` if only its source can show it.
    pub fn premise(&mut self, program: &Program, kind: PremiseKind) -> Option<String> {
        let mut roots = &self.terms.roots[..];
        match (kind, roots) {
            (PremiseKind::Call(predicate), _) => {
                let Callable { spelling, groups } = program.annotations.callables.get(&predicate)?;
                if let Some(name) = spelling.strip_prefix(NAMESPACE) {
                    return self.ambivalent_premise(name, roots);
                }
                let is_operator = !spelling.starts_with(char::is_alphabetic);
                if let (true, 2, &[left, right, ref result @ ..]) = (is_operator, groups.iter().sum::<usize>(), roots) {
                    let call = format!("{} {spelling} {}", self.closed_term(left), self.closed_term(right));
                    return Some(result.iter().fold(call, |call, &result| format!("({call}) = {}", self.term(result))));
                }
                let mut call = if is_operator { format!("({spelling})") } else { spelling.clone() };
                for &width in groups {
                    call += &self.arguments(roots.split_off(..width)?);
                }
                Some(roots.iter().fold(call, |call, &result| format!("{call} = {}", self.term(result))))
            }
            (PremiseKind::Relation("is"), &[target, value]) if self.term(target) == "true" => Some(self.term(value)),
            (PremiseKind::Relation(sign), &[left, right]) => {
                Some(format!("{} {sign} {}", self.term(left), self.term(right)))
            }
            _ => None,
        }
    }

    fn ambivalent_premise(&mut self, predicate: &str, roots: &[NodeId]) -> Option<String> {
        match (predicate.trim_end_matches(|char: char| char.is_ascii_digit()), roots) {
            (".atom" | ".holds", &[goal]) => self.write(goal),
            (".atom", &[head, ref arguments @ ..]) => self.call(head, arguments),
            (".clause", _) => {
                self.text.push_str("clause");
                self.argument_list(roots);
            }
            _ => return None,
        }
        Some(std::mem::take(&mut self.text))
    }

    /// A term that no operator around it can take apart.
    pub(crate) fn closed_term(&mut self, node: NodeId) -> String {
        self.operand(node);
        std::mem::take(&mut self.text)
    }

    /// The arguments of a predicate, in parentheses.
    pub(crate) fn arguments(&mut self, nodes: &[NodeId]) -> String {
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
        self.write(node);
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
        let signed = self.terms.equations.iter().map(|sides| (sides, " = "));
        let all =
            signed.chain(self.terms.constraints.iter().map(|sides| (sides, " # "))).map(|(&(left, right), sign)| {
                self.operand(left);
                self.text.push_str(sign);
                self.operand(right);
                std::mem::take(&mut self.text)
            });
        all.filter(|constraint| seen.insert(constraint.clone())).collect()
    }

    fn form(&self, node: NodeId) -> Option<(&'p Form, &'p [NodeId])> {
        match &self.terms.nodes[node] {
            Node::Constructor(id, fields) => Some((&self.notation.forms[id.index()], fields)),
            _ => None,
        }
    }

    fn write(&mut self, node: NodeId) {
        deep(|| match self.terms.nodes[node] {
            _ if self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) => {}
            Node::Int(value) => _ = write!(self.text, "{value}"),
            Node::Char(value) => self.quoted('\'', &[value]),
            Node::Name(name) => self.text.push_str(&self.names[name]),
            Node::Variable(variable) => {
                if !self.variables.contains_key(&variable) {
                    let mut counter = self.next_anonymous;
                    let spelling = self.unused("_", &mut counter);
                    self.next_anonymous = counter;
                    self.variables.insert(variable, spelling);
                }
                self.text.push_str(&self.variables[&variable]);
            }
            Node::Abstraction(name, body) => {
                _ = write!(self.text, "{}\\", self.names[name]);
                self.operand(body);
            }
            Node::Swap(a, b, inner) => {
                _ = write!(self.text, "({}~{})", self.names[a], self.names[b]);
                self.write(inner);
            }
            Node::Lambda(name, body, _) => self.lambda(name, body),
            Node::Apply(ref parts) => self.constructor(&Form::Application, parts, node),
            Node::Root(number) => self.text.push_str(&self.roots[number]),
            Node::Constructor(id, ref fields) => self.constructor(&self.notation.forms[id.index()], fields, node),
        });
    }

    /// A bound variable with no spelling yet need differ only from what is in scope.
    fn lambda(&mut self, name: usize, body: NodeId) {
        let (written, is_local) = (self.terms.names[name].site.spelling.as_str(), self.names[name].is_empty());
        let base = if is_name(written) { written } else { "x" };
        let outer = self.lambda_counters.get(base).copied().unwrap_or(0);
        if is_local {
            let mut counter = outer;
            self.names[name] = self.unused(base, &mut counter);
            self.lambda_counters.insert(base, counter);
        }
        _ = write!(self.text, "lambda {}. ", self.names[name]);
        if matches!(self.terms.nodes[body], Node::Lambda(..)) {
            self.write(body)
        } else {
            self.operand(body)
        }
        if is_local {
            self.used.remove(&std::mem::take(&mut self.names[name]));
            self.lambda_counters.insert(base, outer);
        }
    }

    /// What is applied and all its arguments, if it is an application.
    fn spine(&self, mut node: NodeId) -> Option<(NodeId, Vec<NodeId>)> {
        if let Some((Form::Call, &[head, ref arguments @ ..])) = self.form(node) {
            return Some((head, arguments.to_vec()));
        }
        let mut arguments = Vec::new();
        while let (&Node::Apply([head, last]), _) | (_, Some((Form::Application, &[head, last]))) =
            (&self.terms.nodes[node], self.form(node))
        {
            arguments.push(last);
            node = head;
        }
        arguments.reverse();
        (!arguments.is_empty()).then_some((node, arguments))
    }

    /// If an operator stands between its operands, whether that binds more loosely than a comma.
    fn infix(&self, node: NodeId) -> Option<bool> {
        match self.form(node)? {
            (Form::Infix { below_comma, .. }, _) => Some(*below_comma),
            _ => match self.spine(node).map(|(head, arguments)| (self.form(head), arguments.len()))? {
                (Some((Form::Operator { below_comma, .. }, _)), 2) => Some(*below_comma),
                _ => None,
            },
        }
    }

    fn call(&mut self, head: NodeId, arguments: &[NodeId]) {
        match (self.form(head), arguments) {
            (Some((Form::Operator { name, .. }, _)), &[left, right]) => return self.between(left, name, right),
            (Some((Form::Prefix { .. }, [_, ..])), _) => self.tuple(&[head]),
            _ => self.operand(head),
        }
        self.argument_list(arguments);
    }

    fn argument_list(&mut self, arguments: &[NodeId]) {
        self.text.push('(');
        match *arguments {
            [only] => self.write(only),
            _ => self.elements(arguments),
        }
        self.text.push(')');
    }

    fn between(&mut self, left: NodeId, operator: &str, right: NodeId) {
        self.operand(left);
        _ = write!(self.text, " {operator} ");
        self.operand(right);
    }

    /// Writes a term so that no operator around it can take it apart.
    fn operand(&mut self, node: NodeId) {
        match self.form(node) {
            Some((Form::Wrapper, &[inner])) => self.operand(inner),
            Some((Form::Quantifier(_), _)) => self.tuple(&[node]),
            _ if self.infix(node).is_some() || matches!(self.terms.nodes[node], Node::Int(..0) | Node::Lambda(..)) => {
                self.tuple(&[node])
            }
            _ => self.write(node),
        }
    }

    /// Writes a term where it may be one of several curried arguments.
    fn argument(&mut self, node: NodeId) {
        let is_closed = matches!(self.form(node), Some((Form::Cons | Form::Pair | Form::Source(_), _)));
        if is_closed || self.terms.nodes[node].parts().is_empty() { self.operand(node) } else { self.tuple(&[node]) }
    }

    /// Writes a term among commas, which bind tighter than the loosest operators.
    fn element(&mut self, node: NodeId) {
        let takes_commas = self.infix(node) == Some(true) || matches!(self.form(node), Some((Form::Quantifier(_), _)));
        if takes_commas { self.tuple(&[node]) } else { self.write(node) }
    }

    fn tuple(&mut self, parts: &[NodeId]) {
        self.text.push('(');
        match *parts {
            [only] if !matches!(self.form(only), Some((Form::Pair, _))) => self.write(only),
            [ref others @ .., mut last] => {
                let mut parts = others.to_vec();
                while let Some((Form::Pair, &[first, rest])) = self.form(last) {
                    parts.push(first);
                    last = rest;
                }
                parts.push(last);
                self.elements(&parts);
            }
            [] => {}
        }
        self.text.push(')');
    }

    fn elements(&mut self, elements: &[NodeId]) {
        for (index, &element) in elements.iter().enumerate() {
            if index > 0 {
                self.text.push(',');
            }
            self.element(element);
        }
    }

    fn constructor(&mut self, form: &Form, fields: &[NodeId], node: NodeId) {
        match form {
            Form::Prefix { name, groups } => {
                self.text.push_str(name);
                let mut rest = fields;
                for &width in groups {
                    self.tuple(&rest[..width]);
                    rest = &rest[width..];
                }
            }
            Form::Infix { name, .. } => self.between(fields[0], name, fields[1]),
            Form::Operator { name, .. } if name.starts_with(char::is_alphabetic) => self.text.push_str(name),
            Form::Operator { name, .. } => _ = write!(self.text, "({name})"),
            Form::Wrapper => self.write(fields[0]),
            Form::Quantifier(name) => {
                _ = write!(self.text, "{name} ");
                self.write(fields[0]);
                self.text.push_str(". ");
                self.write(fields[1]);
            }
            Form::Nil | Form::Cons => self.list(node),
            Form::Pair => self.tuple(fields),
            Form::Application | Form::Call => {
                self.spine(node).into_iter().for_each(|(head, arguments)| self.call(head, &arguments));
            }
            Form::Source(pieces) => {
                let is_bare = !pieces[0].0.starts_with('(');
                self.text.extend(is_bare.then_some('('));
                for (index, (text, field)) in pieces.iter().enumerate() {
                    self.text.push_str(text);
                    let is_listed = text.trim_end().ends_with(['(', ',', '['])
                        && pieces.get(index + 1).is_some_and(|(next, _)| next.starts_with([')', ',', ']']));
                    field
                        .iter()
                        .for_each(|&it| if is_listed { self.element(fields[it]) } else { self.argument(fields[it]) });
                }
                self.text.extend(is_bare.then_some(')'));
            }
            Form::Substitution => {
                self.tuple(&fields[..1]);
                self.text.push('{');
                self.operand(fields[1]);
                self.text.push('/');
                self.operand(fields[2]);
                self.text.push('}');
            }
        }
    }

    fn list(&mut self, mut rest: NodeId) {
        let mut elements = Vec::new();
        while let Some((Form::Cons, &[element, tail])) = self.form(rest) {
            elements.push(element);
            rest = tail;
        }
        let is_closed = matches!(self.form(rest), Some((Form::Nil, _)));
        let chars = elements
            .iter()
            .map(|&element| if let Node::Char(char) = self.terms.nodes[element] { Some(char) } else { None });
        if let Some(chars) = chars.collect::<Option<Vec<char>>>().filter(|chars| is_closed && !chars.is_empty()) {
            return self.quoted('"', &chars);
        }
        self.text.push('[');
        self.elements(&elements);
        if !is_closed {
            self.text.push('|');
            self.operand(rest);
        }
        self.text.push(']');
    }

    fn quoted(&mut self, quote: char, chars: &[char]) {
        self.text.push(quote);
        for &char in chars {
            match char {
                '\n' => self.text.push_str("\\n"),
                '\t' => self.text.push_str("\\t"),
                '\r' => self.text.push_str("\\r"),
                _ if char == quote || char == '\\' => self.text.extend(['\\', char]),
                _ => self.text.push(char),
            }
        }
        self.text.push(quote);
    }
}

/// Keeps the spelling of each name the same over many exports from one machine.
#[derive(Default)]
pub struct Spellings {
    by_identity: Map<(usize, String), String>,
    used: Set<String>,
}

impl Spellings {
    /// Starts with the names of `terms`, as a `Printer` of them spells them.
    pub fn of(program: &Program, terms: &Terms) -> Self {
        let Printer { names, used, .. } = Printer::new(program, terms, &[]);
        let keys = terms.names.iter().map(|name| (name.identity, name.site.spelling.clone()));
        Self { by_identity: keys.zip(names).filter(|(_, spelling)| !spelling.is_empty()).collect(), used }
    }

    /// It writes every open variable as `_`.
    pub fn printer<'p>(&mut self, program: &'p Program, terms: &'p Terms) -> Printer<'p> {
        let count = terms.nodes.iter().filter(|node| matches!(node, Node::Variable(_))).count();
        let mut printer = Printer::spelling(&program.notation, terms, Vec::new(), vec!["_".to_owned(); count]);
        std::mem::swap(&mut printer.used, &mut self.used);
        for Name { identity, site, .. } in &terms.names {
            let base = if is_name(&site.spelling) { &site.spelling } else { "a" };
            let known = self.by_identity.entry((*identity, site.spelling.clone()));
            let spelling = known.or_insert_with(|| printer.unused(base, &mut 0)).clone();
            printer.names.push(spelling);
        }
        std::mem::swap(&mut printer.used, &mut self.used);
        printer
    }
}

/// Whether `spelling` reads as a name where nothing declares it.
pub(crate) fn is_name(spelling: &str) -> bool {
    spelling.starts_with(|first: char| first.is_alphabetic() && !first.is_uppercase())
        && spelling.chars().all(|char| char.is_alphanumeric() || char == '_' || char == '\'')
        && !is_keyword(spelling)
}
