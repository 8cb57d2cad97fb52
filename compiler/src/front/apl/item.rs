//! The grammar of declarations and directives, and recovery from errors in them.

use super::parser::{ParseResult, Parser, refuse};
use super::token::TokenKind;
use crate::ir::diagnostic::{Diagnostic, DiagnosticKind};
use crate::ir::notation::{Associativity, Fixity};
use crate::ir::program::Expectation;
use crate::ir::properties::Derivation;
use crate::ir::source::Span;
use crate::ir::syntax::{CheckItem, Ident, Item, LoneQuery, TypeExpr, TypeKind};

pub(super) const DIRECTIVES: [&str; 16] = [
    "use",
    "derive",
    "ott",
    "ambivalent",
    "open",
    "query",
    "eval",
    "lemma",
    "check",
    "validate",
    "invalidate",
    "save_to_file",
    "type",
    "trace",
    "help",
    "quit",
];

pub(super) enum Statement<'a> {
    Item(Item<'a>),
    Use(&'a str, Span),
    /// A function, its type, and what it does.
    Derive(Ident<'a>, TypeExpr<'a>, Derivation),
    Ambivalent,
    /// `#ott merge` and `#ott literal`.
    OttMerge,
    OttLiteral,
    /// It adds nothing to the tree: a fixity, or a directive that is accepted and ignored.
    Done,
}

impl<'a> Parser<'a, '_> {
    /// Whether a new line begins with `#` and a directive, so that the `#` is not freshness.
    pub fn at_directive(&self) -> bool {
        let is_directive = || match self.peek_at(1).text {
            // By itself it may be a name or a constructor.
            "derive" => matches!(self.peek_at(2).text, "substitution" | "free_names"),
            word => DIRECTIVES.contains(&word),
        };
        self.at("#") && self.peek().starts_line && self.is_joined(1) && is_directive()
    }

    /// Whether a new line begins with `name :`. That starts a declaration, even if the statement before has no full
    /// stop.
    pub fn at_declaration(&self) -> bool {
        self.peek().starts_line && self.peek_at(1).text == ":"
    }

    fn statement(&mut self) -> ParseResult<Statement<'a>> {
        let start = self.peek().span;
        if self.eat("namespace") {
            let name = self.identifier("the namespace's name")?;
            self.expect("(")?;
            return Ok(Statement::Item(Item::BeginNamespace(name)));
        }
        if self.eat("?-") {
            return refuse(Diagnostic::error(start, "a query starts with `?` alone").help("write `? goal.`"));
        }
        if self.eat("#") {
            return self.directive(start);
        }
        for (keyword, associativity) in
            [("infixl", Associativity::Left), ("infixr", Associativity::Right), ("infixn", Associativity::Neither)]
        {
            if self.eat(keyword) {
                return self.fixity(associativity);
            }
        }
        let item = self.item()?;
        // The program's own `\=` takes the place of the built-in one.
        if let Item::Declare(name, _) | Item::Define(name, _) = item
            && name.text == "\\="
        {
            self.fixities.entry(name.text).or_insert(Fixity { associativity: Associativity::Neither, level: 4 });
        }
        Ok(Statement::Item(item))
    }

    /// A statement with its full stop, and the error to report if that is missing at the end of a line.
    pub fn whole_statement(&mut self) -> ParseResult<(Statement<'a>, Option<Diagnostic>)> {
        let statement = self.statement()?;
        if matches!(statement, Statement::Item(Item::BeginNamespace(_))) || self.eat(".") {
            Ok((statement, None))
        } else if self.peek().starts_line && !matches!(self.peek().kind, TokenKind::Invalid(_)) {
            Ok((statement, Some(Diagnostic::error(self.previous().span.after(), "a full stop is missing here"))))
        } else {
            self.expected("`.`")
        }
    }

    /// A query that is the whole text, where the `?` and the full stop are optional.
    pub fn lone_query(&mut self) -> ParseResult<LoneQuery<'a>> {
        let is_formula = self.at("#") && self.peek_at(1).text == "eval";
        if is_formula {
            self.position += 2;
        } else {
            self.eat("?");
        }
        let goal = self.expression()?;
        self.eat(".");
        self.expect_kind(TokenKind::End, "the end of the query")?;
        Ok(LoneQuery { goal, is_formula })
    }

    fn item(&mut self) -> ParseResult<Item<'a>> {
        if self.eat(")") {
            Ok(Item::EndNamespace)
        } else if self.eat("?") {
            Ok(Item::Query(self.previous().span, self.expression()?))
        } else if self.eat("type") {
            let name = self.identifier("the abbreviation's name")?;
            let mut parameters = Vec::new();
            while !self.eat("=") {
                parameters.push(self.identifier("`=` or a type variable")?);
            }
            Ok(Item::Abbreviate { name, parameters: self.arena.alloc_slice_copy(&parameters), body: self.ty()? })
        } else if self.eat("pred") || self.eat("func") || self.eat("cnst") {
            let (name, ty) = self.definition(self.previous().text == "pred")?;
            Ok(Item::Define(name, ty))
        } else if let separator @ (":" | "::") = self.peek_at(1).text {
            let name = self.symbol("a name to declare")?;
            self.advance();
            Ok(if separator == ":" { Item::Declare(name, self.ty()?) } else { Item::Define(name, self.ty()?) })
        } else {
            Ok(Item::Clause(self.expression()?))
        }
    }

    /// What follows `pred`, `func` or `cnst`.
    fn definition(&mut self, is_predicate: bool) -> ParseResult<(Ident<'a>, TypeExpr<'a>)> {
        let name = self.symbol("a name to declare")?;
        let parameters = self.type_atoms()?;
        let result = if is_predicate {
            TypeExpr { kind: TypeKind::Prop, span: self.previous().span }
        } else {
            self.expect("=")?;
            self.ty()?
        };
        let ty = parameters
            .into_iter()
            .rfold(result, |result, parameter| self.join_types(TypeKind::Arrow, parameter, result));
        Ok((name, ty))
    }

    /// What follows `#derive`.
    fn derivation(&mut self) -> ParseResult<Statement<'a>> {
        let derivation = if self.eat("substitution") {
            let mut variable = None;
            // An operator in parentheses is the function's own name.
            if self.peek_at(1).text.starts_with(char::is_alphabetic) && self.eat("(") {
                let name = self.qualified("the constructor of a variable")?;
                self.expect(")")?;
                variable = Some((name.text.to_owned(), name.span));
            }
            Derivation::Substitution { variable }
        } else if self.eat("free_names") {
            Derivation::FreeNames
        } else {
            return self.expected("`substitution` or `free_names`");
        };
        let (name, ty) = self.definition(false)?;
        Ok(Statement::Derive(name, ty, derivation))
    }

    fn fixity(&mut self, associativity: Associativity) -> ParseResult<Statement<'a>> {
        let name = self.symbol("an operator")?;
        let Ok(level @ 1..=9) = u8::try_from(self.integer()?) else {
            return refuse(Diagnostic::error(self.previous().span, "a precedence level runs from 1 to 9"));
        };
        self.fixities.insert(name.text, Fixity { associativity, level });
        Ok(Statement::Done)
    }

    fn directive(&mut self, start: Span) -> ParseResult<Statement<'a>> {
        let name = self.expect_kind(TokenKind::Ident, "a directive")?;
        let item = match name.text {
            "use" => return Ok(Statement::Use(self.text("a file name in quotes")?, self.previous().span)),
            "derive" => return self.derivation(),
            "ambivalent" => return Ok(Statement::Ambivalent),
            "ott" if self.eat("merge") => return Ok(Statement::OttMerge),
            "ott" if self.eat("literal") => return Ok(Statement::OttLiteral),
            "ott" => return self.expected("`merge` or `literal`"),
            "open" => Item::Open(self.qualified("a namespace")?),
            "query" => Item::Query(start, self.expression()?),
            "eval" => Item::Eval(start, self.expression()?),
            "lemma" => self.check(start, Expectation::Lemma)?,
            "check" => self.check(start, Expectation::Check)?,
            "validate" => self.check(start, Expectation::Validate)?,
            "invalidate" => self.check(start, Expectation::Invalidate)?,
            "save_to_file" => {
                let saves = Some((self.text("a file name in quotes")?, self.text("a variable in quotes")?));
                let start = self.peek().span;
                self.expect("#")?;
                match self.directive(start)? {
                    Statement::Item(Item::Check(check)) => Item::Check(CheckItem { saves, ..check }),
                    other => return Ok(other),
                }
            }
            "type" => return self.expression().map(|_| Statement::Done),
            "trace" => return self.integer().map(|_| Statement::Done),
            "help" | "quit" => return Ok(Statement::Done),
            unknown => {
                let error = Diagnostic::error(start.to(name.span), format!("unknown directive `#{unknown}`"));
                let error = error.of_kind(DiagnosticKind::UnknownDirective);
                return refuse(error.help(format!("the directives are #{}", DIRECTIVES.join(", #"))));
            }
        };
        Ok(Statement::Item(item))
    }

    fn check(&mut self, start: Span, expectation: Expectation) -> ParseResult<Item<'a>> {
        let name = self.text("the check's name in quotes")?;
        let span = self.span_from(start);
        if self.at(":") && expectation != Expectation::Lemma {
            let error = Diagnostic::error(self.peek().span, "this check has no depth bound");
            return refuse(
                error.help(format!("put one after the name, as in `#check \"{name}\" 5 : ...`; a `#lemma` needs none")),
            );
        }
        // A negative bound is the same as none.
        let mut bound = None;
        if !self.at(":")
            && let depth @ 0.. = self.integer()?
        {
            bound = Some(u32::try_from(depth).unwrap_or(u32::MAX));
        }
        self.expect(":")?;
        Ok(Item::Check(CheckItem { name, expectation, bound, formula: self.expression()?, saves: None, span }))
    }

    /// The name that the statement at `start` set out to declare.
    pub fn declared_at(&self, start: usize) -> Option<Ident<'a>> {
        let [first, second] = self.tokens.get(start..start + 2)? else { return None };
        let name = match (first.text, second.text) {
            ("pred" | "func" | "cnst" | "type", _) => second,
            (_, ":" | "::") => first,
            ("#", "derive") => self.tokens.get(start + 3)?,
            _ => return None,
        };
        Some(Ident { text: name.text, span: name.span })
    }

    /// Skips past the next full stop that ends a line.
    pub fn recover(&mut self) {
        while self.peek().kind != TokenKind::End {
            let skipped = self.advance();
            if skipped.text == "." && self.peek().starts_line {
                return;
            }
        }
    }
}
