//! The notation of each kind of term, and where it needs parentheses.

use std::fmt::Write;
use std::sync::atomic::Ordering;

use gainsay_vm::support::deep;
use gainsay_vm::{Node, NodeId};

use super::Printer;
use crate::ir::notation::{Form, is_name};

impl<'p> Printer<'p> {
    pub(super) fn form(&self, node: NodeId) -> Option<(&'p Form, &'p [NodeId])> {
        match &self.terms.nodes[node] {
            Node::Constructor(id, fields) => Some((&self.notation.forms[id.index()], fields)),
            _ => None,
        }
    }

    pub(super) fn write(&mut self, node: NodeId) {
        deep(|| match self.terms.nodes[node] {
            _ if self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) => {}
            Node::Int(value) => _ = write!(self.text, "{value}"),
            Node::Char(value) => self.text.push_str(&literal(&value.to_string(), '\'')),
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
        let written = self.terms.names[name].site.spelling.as_str();
        let is_local = self.names[name].is_empty();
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
        if arguments.is_empty() { None } else { Some((node, arguments)) }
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

    pub(super) fn call(&mut self, head: NodeId, arguments: &[NodeId]) {
        match (self.form(head), arguments) {
            (Some((Form::Operator { name, .. }, _)), &[left, right]) => return self.between(left, name, right),
            (Some((Form::Prefix { .. }, [_, ..])), _) => self.tuple(&[head]),
            _ => self.operand(head),
        }
        self.argument_list(arguments);
    }

    pub(super) fn argument_list(&mut self, arguments: &[NodeId]) {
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
    pub(super) fn operand(&mut self, node: NodeId) {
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

    pub(super) fn tuple(&mut self, parts: &[NodeId]) {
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
                if let Some((head, arguments)) = self.spine(node) {
                    self.call(head, &arguments);
                }
            }
            Form::Mixfix(_) => {
                let before = std::mem::take(&mut self.text);
                self.text = format!("{before}[[ {} ]]", self.term(node));
            }
            Form::Numeral => self.numeral(node),
            Form::Source(pieces) => self.closure(pieces, fields),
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

    /// A closure as it was written, in parentheses, with the values that it holds in the place of its variables.
    fn closure(&mut self, pieces: &[(String, Option<usize>)], fields: &[NodeId]) {
        let needs_parentheses = !pieces[0].0.starts_with('(');
        if needs_parentheses {
            self.text.push('(');
        }
        for (index, (text, field)) in pieces.iter().enumerate() {
            self.text.push_str(text);
            let Some(field) = *field else { continue };
            let is_between_commas = text.trim_end().ends_with(['(', ',', '['])
                && pieces.get(index + 1).is_some_and(|(next, _)| next.starts_with([')', ',', ']']));
            if is_between_commas { self.element(fields[field]) } else { self.argument(fields[field]) }
        }
        if needs_parentheses {
            self.text.push(')');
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
        if is_closed
            && !elements.is_empty()
            && let Some(chars) = chars.collect::<Option<String>>()
        {
            return self.text.push_str(&literal(&chars, '"'));
        }
        self.text.push_str(if elements.first().is_some_and(|&first| self.is_mixfix(first)) { "[ " } else { "[" });
        self.elements(&elements);
        if !is_closed {
            self.text.push('|');
            self.operand(rest);
        }
        self.text.push(']');
    }
}

/// A character or a string, between `quote`s.
pub(super) fn literal(text: &str, quote: char) -> String {
    let mut written = String::from(quote);
    for char in text.chars() {
        match char {
            '\n' => written.push_str("\\n"),
            '\t' => written.push_str("\\t"),
            '\r' => written.push_str("\\r"),
            _ if char == quote || char == '\\' => written.extend(['\\', char]),
            _ => written.push(char),
        }
    }
    written.push(quote);
    written
}
