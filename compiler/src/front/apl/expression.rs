//! The grammar of terms, goals and clauses, by precedence climbing.

use gainsay_vm::limits::{MAX_INT, MIN_INT};
use gainsay_vm::support::deep;

use super::lexer::unescape;
use super::parser::{ApplicationSyntax, ParseError, ParseResult, Parser, refuse};
use super::token::{Token, TokenKind};
use crate::ir::diagnostic::Diagnostic;
use crate::ir::notation::Associativity;
use crate::ir::source::Span;
use crate::ir::syntax::{Binder, Connective, Expr, ExprKind, Ident, Quantifier};

/// How tightly an operator binds: ten times its level. A declared operator binds a little
/// tighter than the built-in ones of its level.
type Power = u8;

const RULE: Power = 0;
const IFF: Power = 5;
const CLAUSE: Power = 10;
const COMMA: Power = 30;
const RELATION: Power = 40;
const DECLARED: Power = 5;
/// No goal is an operand of these, so `not X = Y` denies the equation.
const TERM_OPERATORS: [&str; 12] = ["=", "\\=", "#", "is", "::", "<", "<=", ">", ">=", "+", "-", "*"];

#[derive(Clone, Copy)]
enum Operator {
    BuiltIn(Connective),
    Declared,
    Conditional,
    /// `t \= u`, which is `not(t = u)`.
    Differs,
}

impl<'a> Parser<'a, '_> {
    pub fn expression(&mut self) -> ParseResult<Expr<'a>> {
        self.expression_above(RULE)
    }

    fn node(&self, start: Span, kind: ExprKind<'a>) -> Expr<'a> {
        Expr { kind, span: self.span_from(start) }
    }

    fn binary(&self, connective: Connective, left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
        self.node(left.span, ExprKind::Binary(connective, self.arena.alloc([left, right])))
    }

    /// The binary operator that comes next, if one does.
    fn operator(&self) -> Option<(Operator, Power, Associativity)> {
        use Associativity::{Neither, Right};
        let (connective, power, associativity) = match self.peek().text {
            "-->" => (Connective::Grammar, RULE, Neither),
            "->" => return Some((Operator::Conditional, CLAUSE, Right)),
            "=>" => (Connective::Implies, CLAUSE, Right),
            "<=>" if !self.fixities.contains_key("<=>") => (Connective::Iff, IFF, Right),
            ":-" => (Connective::ImpliedBy, CLAUSE, Right),
            ";" => (Connective::Or, 20, Right),
            "," if self.comma_ends_argument => return None,
            "," => (Connective::Comma, COMMA, Right),
            "=" => (Connective::Equal, RELATION, Neither),
            "\\=" if !self.fixities.contains_key("\\=") => return Some((Operator::Differs, RELATION, Neither)),
            "#" if !self.at_directive() => (Connective::Fresh, RELATION, Neither),
            "is" => (Connective::Is, RELATION, Neither),
            "::" => (Connective::Cons, 68, Right),
            text => {
                let fixity = self.fixities.get(text)?;
                return Some((Operator::Declared, fixity.level * 10 + DECLARED, fixity.associativity));
            }
        };
        Some((Operator::BuiltIn(connective), power, associativity))
    }

    /// An expression whose operators all bind at least as tightly as `least`.
    fn expression_above(&mut self, least: Power) -> ParseResult<Expr<'a>> {
        let left = deep(|| self.abstraction())?;
        self.operators_after(left, least)
    }

    fn operators_after(&mut self, mut left: Expr<'a>, least: Power) -> ParseResult<Expr<'a>> {
        while let Some((operator, power, associativity)) = self.operator()
            && power >= least
        {
            let token = self.advance();
            let right_power = if associativity == Associativity::Right { power } else { power + 1 };
            let right = deep(|| self.expression_above(right_power))?;
            left = match operator {
                Operator::BuiltIn(connective) => self.binary(connective, left, right),
                Operator::Differs => {
                    let equation = self.binary(Connective::Equal, left, right);
                    self.node(left.span, ExprKind::Not(self.arena.alloc(equation)))
                }
                Operator::Declared => {
                    let name = Ident { text: token.text, span: token.span };
                    self.node(left.span, ExprKind::Infix(name, self.arena.alloc([left, right])))
                }
                Operator::Conditional if self.eat("|") => {
                    let otherwise = deep(|| self.expression_above(CLAUSE))?;
                    self.node(left.span, ExprKind::If(self.arena.alloc([left, right, otherwise])))
                }
                Operator::Conditional => {
                    let error = Diagnostic::error(token.span, "this conditional has no `|` branch");
                    return refuse(error.help("write `Condition -> Then | Else`; an implication is `=>`"));
                }
            };
            if associativity == Associativity::Neither && self.operator().is_some_and(|(_, next, _)| next == power) {
                let message = format!("`{}` cannot follow `{}` without parentheses", self.peek().text, token.text);
                return refuse(Diagnostic::error(self.peek().span, message));
            }
        }
        Ok(left)
    }

    fn abstraction(&mut self) -> ParseResult<Expr<'a>> {
        let mut left = self.application()?;
        while self.eat("@") {
            let name = self.atom()?;
            left = self.binary(Connective::Concrete, left, name);
        }
        if self.eat("\\") {
            let body = deep(|| self.abstraction())?;
            left = self.binary(Connective::Abstract, left, body);
        }
        Ok(left)
    }

    fn application(&mut self) -> ParseResult<Expr<'a>> {
        let start = self.peek().span;
        for (keyword, quantifier) in
            [("exists", Quantifier::Exists), ("forall", Quantifier::Forall), ("new", Quantifier::New)]
        {
            if self.eat(keyword) {
                let is_starred = quantifier == Quantifier::Forall && self.eat("*");
                return self.quantified(start, if is_starred { Quantifier::ForallStar } else { quantifier });
            }
        }
        if self.at("lambda") {
            return self.lambda();
        }
        if self.eat("not") {
            let mut goal = deep(|| self.application())?;
            if TERM_OPERATORS.contains(&self.peek().text) || self.at_relation_symbol() {
                goal = self.operators_after(goal, RELATION)?;
            }
            return Ok(self.node(start, ExprKind::Not(self.arena.alloc(goal))));
        }
        if self.at_swap() {
            return self.swap(Self::application);
        }
        let head = self.argument()?;
        if self.syntax == ApplicationSyntax::ArgumentLists {
            return self.argument_lists(start, head);
        }
        // A number after a variable or a number is not its argument: `N -1` subtracts.
        let takes_numbers = head.as_ident().is_some_and(|name| !name.looks_like_variable());
        let mut arguments = Vec::new();
        while self.at_argument() || (takes_numbers && self.at_negative_number() && !self.is_joined(0)) {
            let (first, second) = (self.peek(), self.peek_at(1));
            let mut argument = self.argument()?;
            // An error about the argument of `f(x)` should point at `x`, without the parentheses. A tuple keeps them.
            let is_wrapped = first.text == "("
                && matches!(
                    argument.kind,
                    ExprKind::Ident(_) | ExprKind::Int(_) | ExprKind::Apply(..) | ExprKind::Quotation(_)
                );
            if is_wrapped {
                argument.span = second.span.to(self.tokens[self.position - 2].span);
            }
            arguments.push(argument);
        }
        if arguments.is_empty() {
            return Ok(head);
        }
        Ok(self.node(start, ExprKind::Apply(self.arena.alloc(head), self.arena.alloc_slice_copy(&arguments))))
    }

    /// `head(a,b)(c)`, in the syntax where only parentheses apply.
    fn argument_lists(&mut self, start: Span, mut head: Expr<'a>) -> ParseResult<Expr<'a>> {
        while self.at("(") && !self.peek().starts_line {
            let opener = self.advance().span;
            let mut arguments = Vec::new();
            while arguments.is_empty() || self.eat(",") {
                arguments.push(self.with_commas(true, |parser| parser.expression_above(IFF))?);
            }
            self.close(opener, ")")?;
            head = self.node(start, ExprKind::Apply(self.arena.alloc(head), self.arena.alloc_slice_copy(&arguments)));
        }
        Ok(head)
    }

    fn quantified(&mut self, start: Span, quantifier: Quantifier) -> ParseResult<Expr<'a>> {
        let binders = self.binders(matches!(quantifier, Quantifier::Forall | Quantifier::Exists))?;
        let body = self.expression_above(IFF)?;
        Ok(self.node(start, ExprKind::Quantified(quantifier, binders, self.arena.alloc(body))))
    }

    /// The body is a term, so it ends before a `,` or an `=`.
    fn lambda(&mut self) -> ParseResult<Expr<'a>> {
        let start = self.advance().span;
        let binders = self.binders(false)?;
        let body = self.expression_above(RELATION + 1)?;
        Ok(self.node(start, ExprKind::Lambda(binders, self.arena.alloc(body))))
    }

    /// The variables of a quantifier or a `lambda`, and the full stop after them. In `X, Y in D` both range over `D`.
    fn binders(&mut self, may_range: bool) -> ParseResult<&'a [Binder<'a>]> {
        let mut binders: Vec<Binder<'a>> = Vec::new();
        while binders.is_empty() || self.eat(",") {
            let name = self.quotation().map_or_else(|| self.identifier("an identifier to bind"), Ok)?;
            binders.push(Binder { name, ty: if self.eat(":") { Some(self.ty()?) } else { None }, domain: &[] });
            if may_range && self.eat("in") {
                let mut ends = vec![self.expression_above(COMMA + 1)?];
                if self.eat("..") {
                    ends.push(self.expression_above(COMMA + 1)?);
                }
                let domain = &*self.arena.alloc_slice_copy(&ends);
                for binder in binders.iter_mut().rev().take_while(|it| it.ty.is_none() && it.domain.is_empty()) {
                    binder.domain = domain;
                }
            }
        }
        let help = "the variables go between commas and end in a full stop, as in `forall X, Y. p(X,Y)`";
        match self.expect(".") {
            Ok(()) => Ok(self.arena.alloc_slice_copy(&binders)),
            Err(ParseError::New(error)) if !error.has_help() => refuse(error.help(help)),
            Err(error) => Err(error),
        }
    }

    /// Whether an operator such as `<:` or `⊢` comes next, at the level of `=` or tighter.
    fn at_relation_symbol(&self) -> bool {
        let Token { kind, text, .. } = self.peek();
        kind == TokenKind::Operator
            && (!text.is_ascii() || text.contains(':'))
            && self.operator().is_some_and(|(_, power, _)| power >= RELATION)
    }

    fn at_swap(&self) -> bool {
        self.at("(") && self.peek_at(2).text == "~"
    }

    /// `(a~b)` and its `operand`.
    fn swap(&mut self, operand: fn(&mut Self) -> ParseResult<Expr<'a>>) -> ParseResult<Expr<'a>> {
        let start = self.advance().span;
        let first = self.atom()?;
        self.expect("~")?;
        let second = self.atom()?;
        self.expect(")")?;
        let term = deep(|| operand(self))?;
        Ok(self.node(start, ExprKind::Swap(self.arena.alloc([first, second, term]))))
    }

    fn at_negative_number(&self) -> bool {
        self.at("-") && self.peek_at(1).kind == TokenKind::Int && self.is_joined(1)
    }

    fn at_argument(&self) -> bool {
        let token = self.peek();
        match token.kind {
            TokenKind::Int | TokenKind::Char | TokenKind::Text | TokenKind::ParenthesisedOperator => true,
            TokenKind::Quotation => true,
            TokenKind::Ident if self.at_identifier() => {
                !self.fixities.contains_key(token.text) && !self.at_declaration()
            }
            _ => ["(", "[", "true", "false", "lambda"].contains(&token.text),
        }
    }

    fn argument(&mut self) -> ParseResult<Expr<'a>> {
        if self.at_swap() {
            return self.swap(Self::argument);
        }
        if self.at("lambda") {
            return self.lambda();
        }
        let mut term = self.atom()?;
        while self.eat("{") {
            let new = self.expression_above(COMMA)?;
            self.expect("/")?;
            let old = self.expression_above(COMMA)?;
            self.expect("}")?;
            term = self.node(term.span, ExprKind::Substitute(self.arena.alloc([term, new, old])));
        }
        Ok(term)
    }

    fn atom(&mut self) -> ParseResult<Expr<'a>> {
        let token = self.peek();
        let kind = match token.kind {
            _ if token.kind == TokenKind::Int || self.at_negative_number() => ExprKind::Int(self.integer()?),
            TokenKind::Char => ExprKind::Char(unescape(self.advance())?.chars().next().unwrap_or_default()),
            TokenKind::Text => ExprKind::Text(self.text("a string")?),
            TokenKind::Quotation => ExprKind::Quotation(self.advance().text),
            _ if self.eat("!") || self.eat("(!)") => ExprKind::Cut,
            _ if self.eat("true") || self.eat("false") => ExprKind::Bool(token.text == "true"),
            _ if self.eat("[") => self.list()?,
            _ if self.eat("(") => {
                let inner = if self.at(")") {
                    ExprKind::Unit
                } else {
                    self.with_commas(false, |parser| parser.expression_above(IFF))?.kind
                };
                self.close(token.span, ")")?;
                inner
            }
            _ if self.eat("{") => {
                let goal = self.expression_above(CLAUSE)?;
                self.close(token.span, "}")?;
                ExprKind::Braces(self.arena.alloc(goal))
            }
            TokenKind::ParenthesisedOperator => ExprKind::Ident(self.symbol("a term")?.text),
            TokenKind::Operator
                if self.at_operator() && token.text != "\\+" && !self.fixities.contains_key(token.text) =>
            {
                ExprKind::Ident(self.advance().text)
            }
            _ => ExprKind::Ident(self.qualified("a term or a goal")?.text),
        };
        Ok(self.node(token.span, kind))
    }

    /// Takes `closer`. If the statement ends first, the error points at the bracket that was opened.
    fn close(&mut self, opener: Span, closer: &str) -> ParseResult<()> {
        if self.at(".") || self.peek().kind == TokenKind::End {
            let place = if self.at(".") { "before the full stop" } else { "at the end" };
            let error = Diagnostic::error(opener, "this bracket is never closed");
            return refuse(error.help(format!("a `{closer}` is missing {place}")));
        }
        self.expect(closer)
    }

    fn list(&mut self) -> ParseResult<ExprKind<'a>> {
        let opener = self.previous().span;
        let mut elements = Vec::new();
        if !self.at("]") {
            elements.push(self.expression_above(COMMA + 1)?);
            while self.eat(",") {
                elements.push(self.expression_above(COMMA + 1)?);
            }
        }
        let tail = if self.eat("|") { Some(&*self.arena.alloc(self.expression_above(COMMA + 1)?)) } else { None };
        self.close(opener, "]")?;
        Ok(ExprKind::List(self.arena.alloc_slice_copy(&elements), tail))
    }

    pub fn integer(&mut self) -> ParseResult<i64> {
        let start = self.peek().span;
        let sign = if self.eat("-") { -1 } else { 1 };
        let digits = self.expect_kind(TokenKind::Int, "a number")?.text;
        if let Ok(magnitude) = digits.parse::<i64>()
            && (MIN_INT..=MAX_INT).contains(&(sign * magnitude))
        {
            return Ok(sign * magnitude);
        }
        let error = Diagnostic::error(self.span_from(start), "this integer is out of range");
        refuse(error.help(format!("integers run from {MIN_INT} to {MAX_INT}")))
    }

    pub fn text(&mut self, what: &str) -> ParseResult<&'a str> {
        Ok(self.arena.alloc_str(&unescape(self.expect_kind(TokenKind::Text, what)?)?))
    }
}
