//! A whole syntax tree as αProlog that loads again, for a program that was translated from Ott.

use std::fmt::Write;

use gainsay_vm::support::{Map, Set, deep};

use super::term::literal;
use crate::ir::characters::one_line;
use crate::ir::import::Import;
use crate::ir::notation::{Associativity, is_name};
use crate::ir::program::Expectation;
use crate::ir::properties::Derivation;
use crate::ir::source::Sources;
use crate::ir::syntax::{
    Binder, CheckItem, Connective, Expr, ExprKind, Item, MADE_UP, Quantifier, Tree, TypeExpr, TypeKind,
};

/// How tightly a thing binds. An operand that binds less tightly than its place asks gets parentheses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Clause,
    Implication,
    Disjunction,
    Conjunction,
    Relation,
    Abstraction,
    Application,
    Atom,
}

/// Writes one item.
struct ItemWriter<'a> {
    /// For each variable and name that a front end made, one that αProlog takes for that.
    spellings: Map<&'a str, String>,
}

pub(crate) fn tree_as_source(tree: &Tree<'_>, import: &Import, sources: &Sources) -> String {
    let mut text = String::new();
    let lists = [
        ("These meanings were guessed:", &import.guessed),
        ("Nothing defines these, so a goal that has one fails:", &import.undefined),
    ];
    for (heading, reliances) in lists.into_iter().filter(|(_, reliances)| !reliances.is_empty()) {
        _ = writeln!(text, "% {heading}");
        for it in reliances {
            _ = writeln!(
                text,
                "%   {}",
                one_line(&format!("{} ({}, {}): {}", it.form, it.name, sources.position(it.span), it.meaning))
            );
        }
    }
    if !import.refused.is_empty() {
        text += "% These are left out, with the rules that have them:\n";
    }
    for it in &import.refused {
        _ = writeln!(text, "%   {}", one_line(&format!("{}: {}", sources.position(it.span), it.cause)));
    }
    let declared = tree.prelude.iter().chain(&tree.items).filter_map(|item| match item {
        Item::Declare(name, _) | Item::Define(name, _) => Some(name.text),
        _ => None,
    });
    let declared: Set<&str> = declared.collect();
    let mut items = String::new();
    let mut last_was_clause = true;
    for &item in &tree.items {
        let name = if let Item::Clause(clause) = item { tree.naming.rules.get(&clause.span) } else { None };
        if name.is_some() || last_was_clause != matches!(item, Item::Clause(_)) {
            items.push('\n');
        }
        last_was_clause = matches!(item, Item::Clause(_));
        items.extend(name.map(|name| format!("% rule: {}\n", one_line(name))));
        let line = directive_that_derives(item, tree).unwrap_or_else(|| ItemWriter::new(item, &declared).item(item));
        _ = writeln!(items, "{line}");
    }
    if let Some(library) =
        sources.all().find(|source| source.path == "<built in>/ott.apl").filter(|_| items.contains("Ott."))
    {
        _ = write!(text, "\n{}", library.text);
    }
    let mut fixities: Vec<_> =
        tree.fixities.iter().filter(|(name, _)| tree.items.iter().any(|item| declares(item, name))).collect();
    fixities.sort_by_key(|&(name, _)| name);
    for (name, fixity) in fixities {
        let letter = match fixity.associativity {
            Associativity::Left => 'l',
            Associativity::Right => 'r',
            Associativity::Neither => 'n',
        };
        _ = writeln!(text, "infix{letter} {name} {}.", fixity.level);
    }
    (text + &items).trim_start().to_owned()
}

fn declares(item: &Item<'_>, wanted: &str) -> bool {
    matches!(item, Item::Declare(name, _) | Item::Define(name, _) if name.text == wanted)
}

fn symbol(name: &str) -> String {
    if name.starts_with(|first: char| first.is_alphabetic() || first == '_') {
        name.to_owned()
    } else {
        format!("({name})")
    }
}

fn ty(written: TypeExpr<'_>, least: Level) -> String {
    let both = |parts: &[TypeExpr<'_>; 2], sign: &str, levels: [Level; 2]| {
        deep(|| format!("{}{sign}{}", ty(parts[0], levels[0]), ty(parts[1], levels[1])))
    };
    let (text, level) = match written.kind {
        TypeKind::Named(name, []) => (name.text.to_owned(), Level::Atom),
        TypeKind::Named(name, arguments) => (
            arguments.iter().fold(name.text.to_owned(), |text, &it| format!("{text} {}", ty(it, Level::Atom))),
            Level::Application,
        ),
        TypeKind::Unit => ("()".to_owned(), Level::Atom),
        TypeKind::Prop => ("prop".to_owned(), Level::Atom),
        TypeKind::Type => ("type".to_owned(), Level::Atom),
        TypeKind::NameType => ("name_type".to_owned(), Level::Atom),
        TypeKind::List(&element) => (format!("[{}]", ty(element, Level::Relation)), Level::Atom),
        TypeKind::Pair(parts) => (both(parts, ",", [Level::Relation, Level::Conjunction]), Level::Conjunction),
        TypeKind::Arrow(parts) => (both(parts, " -> ", [Level::Abstraction, Level::Relation]), Level::Relation),
        TypeKind::Abstraction(parts) => {
            (both(parts, "\\", [Level::Application, Level::Abstraction]), Level::Abstraction)
        }
    };
    if level < least { format!("({text})") } else { text }
}

/// What follows `pred`, `func` or the kind of a derivation.
fn signature(name: &str, mut written: TypeExpr<'_>) -> String {
    let mut text = symbol(name);
    while let TypeKind::Arrow(&[parameter, rest]) = written.kind {
        _ = write!(text, "({})", ty(parameter, Level::Conjunction));
        written = rest;
    }
    if matches!(written.kind, TypeKind::Prop) { text } else { format!("{text} = {}", ty(written, Level::Relation)) }
}

/// Returns `None` unless `item` declares a derived function.
fn directive_that_derives<'a>(item: Item<'a>, tree: &Tree<'a>) -> Option<String> {
    let Item::Define(name, written) = item else { return None };
    let kind = match tree.properties.get(&(name.text, name.span))?.derivation.as_ref()? {
        Derivation::Substitution { variable: None } => "substitution".to_owned(),
        Derivation::Substitution { variable: Some((variable, _)) } => format!("substitution({variable})"),
        Derivation::FreeNames => "free_names".to_owned(),
    };
    Some(format!("#derive {kind} {}.", signature(name.text, written)))
}

fn expression_of(item: Item<'_>) -> Option<Expr<'_>> {
    match item {
        Item::Clause(expr)
        | Item::Query(_, expr)
        | Item::Eval(_, expr)
        | Item::Check(CheckItem { formula: expr, .. }) => Some(expr),
        _ => None,
    }
}

impl<'a> ItemWriter<'a> {
    fn new(item: Item<'a>, declared: &Set<&str>) -> Self {
        let parts = expression_of(item).map(Expr::all).unwrap_or_default();
        let mut taken: Set<String> =
            parts.iter().filter_map(|part| part.as_ident()).map(|it| it.text.to_owned()).collect();
        let locals: Vec<_> = parts
            .iter()
            .filter_map(|part| if let ExprKind::Local(local) = part.kind { Some(local) } else { None })
            .collect();
        let mut spellings = Map::default();
        for local in &locals {
            if spellings.contains_key(local.spelling) || local.spelling == "_" {
                continue;
            }
            let mut spelling = local.spelling.replace(MADE_UP, "").replace('-', "_");
            if let Some((entry, _)) = spelling.split_once(" .. ").or(spelling.split_once(" // ")) {
                spelling = entry.replace(['<', '/', ' '], "") + "s";
            }
            let first = spelling.chars().next().filter(char::is_ascii_alphabetic);
            spelling = match first {
                Some(first) if local.is_name => format!("{}{}", first.to_ascii_lowercase(), &spelling[1..]),
                Some(first) => format!("{}{}", first.to_ascii_uppercase(), &spelling[1..]),
                None => format!("{}{spelling}", if local.is_name { 'x' } else { 'X' }),
            };
            let is_alone = locals.iter().filter(|other| other.spelling == local.spelling).count() == 1;
            if is_alone && !local.is_name && matches!(item, Item::Clause(_)) {
                spelling.insert(0, '_');
            }
            while declared.contains(spelling.as_str())
                || (local.is_name && !is_name(&spelling))
                || !taken.insert(spelling.clone())
            {
                spelling = if spelling.chars().all(|it| it.is_alphanumeric() || "_'".contains(it)) {
                    spelling + "_"
                } else {
                    "x".to_owned()
                };
            }
            spellings.insert(local.spelling, spelling);
        }
        Self { spellings }
    }

    fn spelling(&self, written: &str) -> String {
        self.spellings.get(written).map_or(written, String::as_str).to_owned()
    }

    fn item(&self, item: Item<'a>) -> String {
        match item {
            Item::Declare(name, written) => format!("{} : {}.", symbol(name.text), ty(written, Level::Relation)),
            Item::Define(name, written) => {
                let keyword = if matches!(written.result().kind, TypeKind::Prop) { "pred" } else { "func" };
                format!("{keyword} {}.", signature(name.text, written))
            }
            Item::Abbreviate { name, parameters, body } => {
                let head = parameters.iter().fold(name.text.to_owned(), |text, it| format!("{text} {}", it.text));
                format!("type {head} = {}.", ty(body, Level::Relation))
            }
            Item::Broken(..) => String::new(),
            Item::BeginNamespace(name) => format!("namespace {} (", name.text),
            Item::EndNamespace => ").".to_owned(),
            Item::Open(name) => format!("#open {}.", name.text),
            Item::Clause(clause) => self.clause(clause),
            Item::Query(_, goal) => format!("? {}.", self.expr(goal, Level::Clause)),
            Item::Eval(_, formula) => format!("#eval {}.", self.expr(formula, Level::Clause)),
            Item::Check(check) => self.check(check),
        }
    }

    /// One that is long has a line for each premise.
    fn clause(&self, clause: Expr<'a>) -> String {
        let line = format!("{}.", self.expr(clause, Level::Clause));
        match clause.kind {
            ExprKind::Binary(Connective::ImpliedBy, &[head, body]) if line.len() > 100 => {
                let goals: Vec<String> =
                    body.chain(Connective::Comma).into_iter().map(|it| self.expr(it, Level::Relation)).collect();
                format!("{} :-\n  {}.", self.expr(head, Level::Disjunction), goals.join(",\n  "))
            }
            _ => line,
        }
    }

    fn check(&self, check: CheckItem<'a>) -> String {
        let directive = match check.expectation {
            Expectation::Check => "check",
            Expectation::Validate => "validate",
            Expectation::Invalidate => "invalidate",
            Expectation::Lemma => "lemma",
        };
        let no_bound = if check.expectation == Expectation::Lemma { "" } else { " -1" };
        let bound = check.bound.map_or(no_bound.to_owned(), |bound| format!(" {bound}"));
        let saves = check.saves.map_or(String::new(), |(file, variable)| {
            format!("#save_to_file {} {} ", literal(file, '"'), literal(&self.spelling(variable), '"'))
        });
        format!(
            "{saves}#{directive} {}{bound} : {}.",
            literal(check.name, '"'),
            self.expr(check.formula, Level::Clause)
        )
    }

    fn binders(&self, binders: &[Binder<'a>]) -> String {
        let binder = |binder: &Binder<'a>| {
            let annotation = binder.ty.map_or(String::new(), |written| format!(":{}", ty(written, Level::Atom)));
            let ends: Vec<String> = binder.domain.iter().map(|&end| self.expr(end, Level::Atom)).collect();
            format!(
                "{}{annotation}{}{}",
                self.spelling(binder.name.text),
                if ends.is_empty() { "" } else { " in " },
                ends.join(" .. ")
            )
        };
        binders.iter().map(binder).collect::<Vec<String>>().join(", ")
    }

    fn expr(&self, expr: Expr<'a>, least: Level) -> String {
        let (text, level) = deep(|| self.with_level(expr));
        if level < least { format!("({text})") } else { text }
    }

    fn with_level(&self, expr: Expr<'a>) -> (String, Level) {
        let atom = |part: Expr<'a>| self.expr(part, Level::Atom);
        match expr.kind {
            ExprKind::Ident(name) => (symbol(name), Level::Atom),
            ExprKind::Local(local) => (self.spelling(local.spelling), Level::Atom),
            ExprKind::Quotation(text) => (text.to_owned(), Level::Atom),
            ExprKind::Int(number) => (number.to_string(), if number < 0 { Level::Relation } else { Level::Atom }),
            ExprKind::Char(char) => (literal(&char.to_string(), '\''), Level::Atom),
            ExprKind::Text(text) => (literal(text, '"'), Level::Atom),
            ExprKind::Bool(truth) => (truth.to_string(), Level::Atom),
            ExprKind::Unit => ("()".to_owned(), Level::Atom),
            ExprKind::Cut => ("!".to_owned(), Level::Atom),
            ExprKind::List(elements, tail) => {
                let elements: Vec<String> = elements.iter().map(|&it| self.expr(it, Level::Abstraction)).collect();
                let tail = tail.map_or(String::new(), |&tail| format!("|{}", self.expr(tail, Level::Abstraction)));
                (format!("[{}{tail}]", elements.join(",")), Level::Atom)
            }
            ExprKind::Apply(&head, arguments) => {
                let tuple = |argument: Expr<'a>| {
                    argument
                        .chain(Connective::Comma)
                        .into_iter()
                        .map(|it| self.expr(it, Level::Relation))
                        .collect::<Vec<String>>()
                        .join(",")
                };
                (
                    arguments
                        .iter()
                        .fold(self.expr(head, Level::Application), |text, &it| format!("{text}({})", tuple(it))),
                    Level::Application,
                )
            }
            ExprKind::Infix(operator, &[left, right]) => (
                format!(
                    "({} {} {})",
                    self.expr(left, Level::Application),
                    operator.text,
                    self.expr(right, Level::Application)
                ),
                Level::Atom,
            ),
            ExprKind::Binary(connective, &sides) => self.binary(connective, sides),
            ExprKind::Swap(&[first, second, term]) => {
                (format!("({}~{}){}", atom(first), atom(second), atom(term)), Level::Abstraction)
            }
            ExprKind::Substitute(&[term, new, old]) => {
                (format!("{}{{{}/{}}}", atom(term), atom(new), atom(old)), Level::Application)
            }
            ExprKind::If(parts) => {
                let [condition, then, otherwise] = parts.map(|part| self.expr(part, Level::Disjunction));
                (format!("({condition} -> {then} | {otherwise})"), Level::Atom)
            }
            ExprKind::Not(&goal) => (format!("not({})", self.expr(goal, Level::Clause)), Level::Relation),
            ExprKind::Braces(&goal) => (format!("{{{}}}", self.expr(goal, Level::Implication)), Level::Atom),
            ExprKind::Quantified(quantifier, binders, &body) => {
                let word = match quantifier {
                    Quantifier::Exists => "exists",
                    Quantifier::Forall => "forall",
                    Quantifier::ForallStar => "forall*",
                    Quantifier::New => "new",
                };
                (format!("{word} {}. {}", self.binders(binders), self.expr(body, Level::Clause)), Level::Clause)
            }
            ExprKind::Lambda(binders, &body) => {
                (format!("(lambda {}. {})", self.binders(binders), self.expr(body, Level::Abstraction)), Level::Atom)
            }
        }
    }

    fn binary(&self, connective: Connective, [left, right]: [Expr<'a>; 2]) -> (String, Level) {
        use Level::{Abstraction, Application, Atom, Clause, Conjunction, Disjunction, Implication, Relation};
        let (sign, own, sides) = match connective {
            Connective::Grammar => (" --> ", Clause, [Disjunction, Disjunction]),
            // `H => F <=> G` is read as `H => (F <=> G)`, so its left side keeps the parentheses that it had.
            Connective::Iff if left.parts().first().is_some_and(|first| first.span.start != left.span.start) => {
                (" <=> ", Clause, [Disjunction, Implication])
            }
            Connective::Iff => (" <=> ", Clause, [Implication, Implication]),
            Connective::Implies => (" => ", Implication, [Disjunction, Implication]),
            Connective::ImpliedBy => (" :- ", Implication, [Disjunction, Implication]),
            Connective::Or => (" ; ", Disjunction, [Conjunction, Disjunction]),
            Connective::Comma => (", ", Conjunction, [Relation, Conjunction]),
            Connective::Equal => (" = ", Relation, [Abstraction, Abstraction]),
            Connective::Fresh => (" # ", Relation, [Abstraction, Abstraction]),
            Connective::Is => (" is ", Relation, [Abstraction, Abstraction]),
            Connective::Cons => ("::", Relation, [Abstraction, Abstraction]),
            Connective::Abstract => ("\\", Abstraction, [Atom, Abstraction]),
            Connective::Concrete => ("@", Abstraction, [Application, Atom]),
        };
        (format!("{}{sign}{}", self.expr(left, sides[0]), self.expr(right, sides[1])), own)
    }
}
