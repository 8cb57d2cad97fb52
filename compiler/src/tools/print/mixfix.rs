//! Terms and calls in the user's own notation, as text or as TeX.

use gainsay_vm::support::deep;
use gainsay_vm::{Node, NodeId};

use super::Printer;
use crate::ir::mixfix::{Exposure, Mixfix, Outline, Piece, Slot, Writing};
use crate::ir::notation::Form;
use crate::ir::tex;

/// What fills an argument of a notation.
#[derive(Clone, Copy)]
enum Argument {
    Term(NodeId),
    Binder(usize),
    /// It is inside an open variable.
    Unknown,
}

impl<'p> Printer<'p> {
    pub(super) fn is_mixfix(&self, node: NodeId) -> bool {
        matches!(self.form(node), Some((Form::Mixfix(_), _)))
    }

    /// A term in no other notation: an argument, or a whole value.
    pub(super) fn unquoted(&mut self, node: NodeId) {
        match (self.form(node), &self.terms.nodes[node]) {
            (Some((Form::Mixfix(mixfix), fields)), _) => deep(|| self.mixfix(mixfix, fields)),
            (_, &Node::Name(name)) => self.name(name),
            _ => {
                let before = std::mem::take(&mut self.text);
                let was_tex = std::mem::replace(&mut self.is_tex, false);
                self.write(node);
                self.is_tex = was_tex;
                let plain = std::mem::replace(&mut self.text, before);
                self.word(&if was_tex { tex::escaped(&plain) } else { plain });
            }
        }
    }

    /// Spells each open variable that stands for, say, any number among the terms as `_n`. A bare `_` there would be
    /// taken for any term.
    pub(super) fn spell_injected_variables(&mut self) {
        let terms = self.terms;
        for node in 0..terms.nodes.len() {
            if let Some((Form::Mixfix(mixfix), &[field])) = self.form(node)
                && let (Some(root), &Node::Variable(variable)) = (&mixfix.injected, &terms.nodes[field])
                && self.variables.get(&variable).is_none_or(|spelling| spelling == "_")
            {
                let spelling = self.unused(&format!("_{root}"), &mut 0);
                self.variables.insert(variable, spelling);
            }
        }
    }

    pub(super) fn mixfix(&mut self, mixfix: &'p Mixfix, fields: &[NodeId]) {
        let (writing, arguments) = self.writing(mixfix, fields);
        self.pieces(if self.is_tex { &writing.tex } else { &writing.text }, &arguments);
    }

    fn writing(&self, mixfix: &'p Mixfix, fields: &[NodeId]) -> (&'p Writing, Vec<Argument>) {
        let mut arguments = vec![Argument::Unknown; Slot::count(&mixfix.slots)];
        self.find_arguments(&mixfix.slots, fields, &mut arguments);
        let is_empty =
            |rest: usize| matches!(arguments[rest], Argument::Term(node) if matches!(self.form(node), Some((_, []))));
        (
            mixfix.alone.as_ref().filter(|(rest, _)| is_empty(*rest)).map_or(&mixfix.writing, |(_, alone)| alone),
            arguments,
        )
    }

    fn find_arguments(&self, slots: &[Slot], fields: &[NodeId], arguments: &mut [Argument]) {
        for (slot, &field) in slots.iter().zip(fields) {
            match (slot, &self.terms.nodes[field]) {
                (Slot::Argument(number), _) => arguments[*number] = Argument::Term(field),
                (Slot::Abstraction(binder, scope), &Node::Abstraction(name, body)) => {
                    arguments[*binder] = Argument::Binder(name);
                    self.find_arguments(scope, &self.tuple_parts(body, scope.len()), arguments);
                }
                (Slot::Abstraction(..), _) => {}
            }
        }
    }

    /// Of a tuple of `width`. There are fewer if its end is an open variable.
    fn tuple_parts(&self, mut tuple: NodeId, width: usize) -> Vec<NodeId> {
        let mut parts = Vec::new();
        while parts.len() + 1 < width {
            let Some((Form::Pair, &[first, rest])) = self.form(tuple) else { return parts };
            parts.push(first);
            tuple = rest;
        }
        parts.push(tuple);
        parts
    }

    fn outline(&self, mut node: NodeId) -> Outline {
        while let Some((Form::Mixfix(mixfix), fields)) = self.form(node) {
            match (&self.writing(mixfix, fields).0.text[..], fields) {
                ([Piece::Argument { .. }], &[inner]) => node = inner,
                _ => return mixfix.outline,
            }
        }
        if matches!(self.terms.nodes[node], Node::Int(..0)) { Outline::Open } else { Outline::Closed }
    }

    /// In text, a space goes between two words, but for inside a bracket and before a comma.
    fn word(&mut self, word: &str) {
        let is_joined = self.text.is_empty() || self.is_after_opener || [")", "]", "}", ",", ";"].contains(&word);
        if !self.is_tex && !is_joined {
            self.text.push(' ');
        }
        self.text.push_str(word);
        self.is_after_opener = ["(", "[", "{", "\\"].contains(&word);
    }

    fn name(&mut self, name: usize) {
        let spelling = self.names[name].clone();
        let stem = self
            .stem(name)
            .filter(|_| self.is_tex)
            .and_then(|stem| Some((&stem.tex, spelling.strip_prefix(&stem.text)?)));
        match stem {
            Some((stem, "")) => self.word(&format!("{{{stem}}}")),
            Some((stem, suffix)) => self.word(&format!("{{{stem}}}_{{{}}}", tex::escaped(suffix))),
            None if self.is_tex => self.word(&tex::escaped(&spelling)),
            None => self.word(&spelling),
        }
    }

    fn pieces(&mut self, pieces: &'p [Piece], arguments: &[Argument]) {
        for piece in pieces {
            match *piece {
                Piece::Word(ref word) => self.word(word),
                Piece::Argument { number, exposure } => {
                    // The braces keep a script, or a command before them, to itself.
                    self.text.extend(self.is_tex.then_some('{'));
                    self.filled(arguments.get(number).copied().unwrap_or(Argument::Unknown), exposure);
                    self.text.extend(self.is_tex.then_some('}'));
                }
                Piece::List { number, width, ref entry, ref separator } => {
                    self.entries(arguments[number], width, entry, separator.as_deref())
                }
            }
        }
    }

    fn filled(&mut self, argument: Argument, exposure: Exposure) {
        match argument {
            Argument::Term(node) if exposure.needs_parentheses(self.outline(node)) => {
                self.word("(");
                self.unquoted(node);
                self.word(")");
            }
            Argument::Term(node) => self.unquoted(node),
            Argument::Binder(name) => self.name(name),
            Argument::Unknown => self.word(if self.is_tex { "\\_" } else { "_" }),
        }
    }

    /// A list whose end is an open variable ends in `..`.
    fn entries(&mut self, list: Argument, width: usize, entry: &'p [Piece], separator: Option<&str>) {
        let mut rest = if let Argument::Term(node) = list { self.form(node) } else { None };
        let mut is_first = true;
        while !matches!(rest, Some((Form::Nil, _))) {
            if let Some(separator) = separator.filter(|_| !is_first) {
                self.word(separator);
            }
            is_first = false;
            let Some((Form::Cons, &[first, later])) = rest else {
                return self.word(if self.is_tex { "\\ldots " } else { ".." });
            };
            let parts: Vec<Argument> = self.tuple_parts(first, width).into_iter().map(Argument::Term).collect();
            self.pieces(entry, &parts);
            rest = self.form(later);
        }
    }

    /// As `3`, or as `_+3` if it ends in an open variable.
    pub(super) fn numeral(&mut self, mut node: NodeId) {
        let mut count = 0_usize;
        while let Some((Form::Numeral, &[less])) = self.form(node) {
            count += 1;
            node = less;
        }
        if self.form(node).is_none() {
            self.write(node);
            self.text.push('+');
        }
        self.text.push_str(&count.to_string());
    }
}
