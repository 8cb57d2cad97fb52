//! Writes negations as source.

use std::fmt::Write;

use gainsay_vm::support::{Map, Set, deep};
use gainsay_vm::{Node, NodeId, PredicateId, Terms, Word};

use super::Printer;
use crate::ir::core::{Core, Goal, Rule, Signature, Step, StepKind, Term, Var, each_step, occurrences};
use crate::ir::notation::is_name;
use crate::ir::source::{Sources, Span};
use crate::passes::Listing;

const WIDTH: usize = 100;

/// The program's own text, which is in `excerpts`, and then its negations: one source that loads again.
pub(crate) fn program_with_negations(
    core: &Core<'_>,
    listing: &Listing,
    excerpts: &[Span],
    sources: &Sources,
) -> String {
    let mut text = String::new();
    for &excerpt in excerpts {
        let excerpt = sources.text(excerpt).trim_end();
        if !excerpt.is_empty() {
            _ = writeln!(text, "{excerpt}");
        }
    }
    text.push_str("\n% Negations.\n");
    for remark in &listing.remarks {
        _ = writeln!(text, "% {remark}.");
    }
    text.push('\n');
    let spellings = write_declarations(core, &listing.predicates, &mut text);
    for &predicate in &listing.predicates {
        let rules = &core.definitions[predicate.index()].rules;
        if rules.is_empty() {
            continue;
        }
        text.push('\n');
        if listing.approximate.contains(&predicate) {
            text.push_str("% Approximate: it reads a loose name as new, or negates a generic `forall`.\n");
        }
        for &rule in rules {
            let counts = occurrences(rule.head, rule.body, is_shown);
            let mut writer =
                Writer { core, spellings: &spellings, counts, spelt: Map::default(), used: Set::default() };
            text.push_str(&writer.clause(predicate, rule));
        }
    }
    text
}

/// Returns the identifier that each predicate is declared with.
fn write_declarations(core: &Core<'_>, predicates: &[PredicateId], text: &mut String) -> Map<PredicateId, String> {
    let mut used = Set::default();
    let mut spellings = Map::default();
    for &predicate in predicates {
        let Signature { spelling, instance, arguments, groups, .. } = signature(core, predicate);
        let types = instance.iter().map(|&ty| format!("_{}", core.type_source(ty)));
        let spelling = unused(core, &identifier(&(spelling.clone() + &types.collect::<String>())), &mut used);
        let mut types = arguments.iter().map(|&ty| core.type_source(ty));
        let groups =
            groups.iter().map(|&width| format!("({})", types.by_ref().take(width).collect::<Vec<_>>().join(",")));
        _ = writeln!(text, "pred {spelling}{}.", groups.collect::<String>());
        spellings.insert(predicate, spelling);
    }
    spellings
}

fn signature<'c>(core: &'c Core<'_>, predicate: PredicateId) -> &'c Signature {
    core.definitions[predicate.index()].signature.as_ref().expect("a negation calls no helper")
}

/// `text` as one identifier, with `_` between its words.
fn identifier(text: &str) -> String {
    let text = text.replace("[]", "nil").replace('[', "list ");
    let words = text.split(|char: char| !char.is_alphanumeric() && char != '_' && char != '\'');
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_").replace("__", "_")
}

/// `base`, with a number if that is needed to make it unique.
fn unused(core: &Core<'_>, base: &str, used: &mut Set<String>) -> String {
    let mut candidate = base.to_owned();
    let mut number = 0;
    while core.notation.taken.contains(&candidate) || used.contains(&candidate) {
        number += 1;
        candidate = format!("{base}{number}");
    }
    used.insert(candidate.clone());
    candidate
}

/// The other steps only steer the machine.
fn is_shown(step: Step<'_>) -> bool {
    matches!(step, Step::Is(..)) || (step.is_pure() && !matches!(step, Step::Declare(_)))
}

/// A goal as text that can be broken into lines.
enum Layout {
    Atom(String),
    /// Parts, with what joins them.
    Joined(&'static str, Vec<Layout>),
    /// A quantifier or a `not`, what it is about, and what closes it.
    Around(String, Box<Layout>, &'static str),
}

impl Layout {
    fn around(opening: impl Into<String>, inner: Layout, closing: &'static str) -> Self {
        Self::Around(opening.into(), Box::new(inner), closing)
    }

    fn flat(&self) -> String {
        deep(|| match self {
            Self::Atom(text) => text.clone(),
            Self::Joined(joint, parts) => parts.iter().map(Self::flat).collect::<Vec<_>>().join(&format!("{joint} ")),
            Self::Around(opening, inner, closing) => format!("{opening}{}{closing}", inner.flat()),
        })
    }

    fn render(&self, indent: usize) -> String {
        let (flat, margin) = (self.flat(), " ".repeat(indent));
        deep(|| match self {
            Self::Joined(joint, parts) if indent + flat.len() > WIDTH => {
                parts.iter().map(|part| part.render(indent)).collect::<Vec<_>>().join(&format!("{joint}\n{margin}"))
            }
            Self::Around(opening, inner, closing) if indent + flat.len() > WIDTH && indent < WIDTH => {
                match opening.len() {
                    1 => format!("{opening}{}{closing}", inner.render(indent + 1)),
                    _ => format!("{}\n{margin}  {}{closing}", opening.trim_end(), inner.render(indent + 2)),
                }
            }
            _ => flat,
        })
    }
}

/// Writes one clause.
struct Writer<'w, 'a> {
    core: &'w Core<'a>,
    spellings: &'w Map<PredicateId, String>,
    /// The occurrences of each variable, and the spellings given so far.
    counts: Map<Var, usize>,
    spelt: Map<Var, String>,
    used: Set<String>,
}

/// Terms on their way to the printer, which takes each variable and each concretion as one word.
#[derive(Default)]
struct Leaves {
    terms: Terms,
    names: Vec<String>,
    variables: Vec<String>,
}

impl Leaves {
    fn word(&mut self, text: String) -> Node {
        self.variables.push(text);
        Node::Variable(self.variables.len() - 1)
    }
}

impl<'a> Writer<'_, 'a> {
    fn clause(&mut self, predicate: PredicateId, rule: Rule<'a>) -> String {
        let head = self.call(predicate, rule.head);
        match rule.body {
            [] => format!("{head}.\n"),
            body => Layout::around(format!("{head} :- "), self.conjunction(body, false), ".").render(0) + "\n",
        }
    }

    /// A variable that occurs only once is `_`.
    fn spell(&mut self, var: Var) -> String {
        if !self.spelt.contains_key(&var) && self.counts.get(&var) == Some(&1) && !self.core.is_name(var) {
            return "_".to_owned();
        }
        self.introduce(var)
    }

    /// The spelling of `var`. A variable is called after its type, and a name as it was written.
    fn introduce(&mut self, var: Var) -> String {
        let (core, info) = (self.core, self.core.info(var));
        let spelling = self.spelt.entry(var).or_insert_with(|| {
            let ty = core.type_source(info.ty);
            let initial = identifier(ty.rsplit('\\').next().unwrap_or(&ty))
                .chars()
                .find(char::is_ascii_alphabetic)
                .unwrap_or('X');
            let base = match info.site.map(|site| &core.module.sites[site.index()].spelling) {
                Some(spelling) if is_name(spelling) => spelling.clone(),
                Some(_) => "a".to_owned(),
                None => initial.to_ascii_uppercase().to_string(),
            };
            unused(core, &base, &mut self.used)
        });
        spelling.clone()
    }

    fn quantifier(&mut self, keyword: &str, var: Var) -> String {
        let ty = self.core.type_source(self.core.info(var).ty);
        let is_polymorphic = ty != self.core.module.types[self.core.info(var).ty.index()].name;
        format!("{keyword} {}{}. ", self.introduce(var), if is_polymorphic { String::new() } else { format!(":{ty}") })
    }

    /// `is_scoped` says that it stands under a quantifier, so that its own variables need an `exists`.
    fn conjunction(&mut self, goals: &[Goal<'a>], is_scoped: bool) -> Layout {
        let mut parts = Vec::new();
        for (index, &goal) in goals.iter().enumerate() {
            let made = if is_scoped { self.first_needed_by(goal, &goals[index + 1..]) } else { Vec::new() };
            let (opening, rest) = match goal {
                _ if !made.is_empty() => {
                    let made: Vec<String> = made.into_iter().map(|var| self.introduce(var)).collect();
                    (format!("exists {}. ", made.join(",")), &goals[index..])
                }
                Goal::Step(Step::NewName(name)) => (self.quantifier("new", name), &goals[index + 1..]),
                Goal::Step(Step::NewParameter(var)) => (self.quantifier("forall", var), &goals[index + 1..]),
                Goal::Step(Step::Pick(var)) if !self.spelt.contains_key(&var) => {
                    (format!("exists {}. ", self.introduce(var)), &goals[index + 1..])
                }
                Goal::ForallStar(var, body) if goals.len() == 1 => (self.quantifier("forall*", var), body),
                _ => {
                    parts.extend(deep(|| self.goal(goal, is_scoped)));
                    continue;
                }
            };
            parts.push(Layout::around(opening, deep(|| self.conjunction(rest, true)), ""));
            break;
        }
        match parts.len() {
            0 => Layout::Atom("true".to_owned()),
            1 => parts.remove(0),
            _ => Layout::Joined(",", parts),
        }
    }

    /// The variables that the machine makes on reaching `goal`, and that have no spelling yet.
    fn first_needed_by(&self, goal: Goal<'a>, later: &[Goal<'a>]) -> Vec<Var> {
        let mut made = Vec::new();
        let mut bound = Set::default();
        let is_compound = !matches!(goal, Goal::Step(_));
        let later = if is_compound { occurrences(&[], later, is_shown) } else { Map::default() };
        each_step(&[goal], false, &mut |step, _| {
            if let StepKind::Quantifier(var) = step.kind() {
                bound.insert(var);
            } else if step.is_pure() || is_shown(step) {
                step.each_var(&mut |var| {
                    let is_new = !self.spelt.contains_key(&var) && !bound.contains(&var) && !made.contains(&var);
                    if is_new && (!is_compound || later.contains_key(&var)) {
                        made.push(var);
                    }
                });
            }
        });
        made
    }

    /// In parentheses if it ends in a quantifier's body, which would reach further.
    fn branch(&mut self, goals: &[Goal<'a>], is_scoped: bool) -> Layout {
        let layout = self.conjunction(goals, is_scoped);
        let last = if let Layout::Joined(_, parts) = &layout { &parts[parts.len() - 1] } else { &layout };
        if matches!(last, Layout::Around(_, _, "")) { Layout::around("(", layout, ")") } else { layout }
    }

    /// Returns `None` for a step that is not shown.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn step(&mut self, step: Step<'a>) -> Option<String> {
        use Step::*;
        match step {
            Unify(left, right) => Some(format!("{} = {}", self.term(left), self.term(right))),
            Fresh(left, right, _) => Some(format!("{} # {}", self.term(left), self.term(right))),
            Call(callee, arguments) => Some(self.call(callee, arguments)),
            Is(Term::Const(Word::TRUE), test, _) => Some(self.term(test)),
            Is(target, value, _) => Some(format!("{} is {}", self.term(target), self.term(value))),
            Fail => Some("false".to_owned()),
            // `conjunction` writes the quantifiers, and the others only steer the machine.
            NewName(_) | NewParameter(_) | Pick(_) | Choose(_) | Declare(_) | Mark(_) | Guard(..) => None,
            // No negation has these.
            Bind(..) | WrittenName(_) | FirstCase(..) | Case(..) | Lambda(..) | Apply(..) => None,
            Constrain(_) | Label(_) => None,
            Equations(_) | Instance(_) | NotANumber(_) | Watch(_) | IsProvisional(_) | NewSplit(..) | Split(..) => None,
            GetAssumed(..) | SetAssumed(_) | FindAssumed(..) => None,
            Refuel | Spend(_) | AllowProbes(_) | Note(..) | Yield(_) | Table(..) | Premise(..) => None,
        }
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn goal(&mut self, goal: Goal<'a>, is_scoped: bool) -> Option<Layout> {
        Some(match goal {
            Goal::Step(step) => Layout::Atom(self.step(step)?),
            Goal::Or(branches) => {
                let branches = branches.iter().map(|branch| self.branch(branch, is_scoped)).collect();
                Layout::around("(", Layout::Joined(" ;", branches), ")")
            }
            Goal::Not(_, inner, _) => Layout::around("not(", self.conjunction(inner, true), ")"),
            Goal::If(_, &[condition, then, otherwise]) => {
                // The condition's variables reach into the first branch.
                let made: Vec<String> =
                    self.shared_by(condition, then).into_iter().map(|var| self.introduce(var)).collect();
                let [condition, then, otherwise] =
                    [condition, then, otherwise].map(|part| self.branch(part, is_scoped));
                let conditional = Layout::Joined(" |", vec![Layout::Joined(" ->", vec![condition, then]), otherwise]);
                match made[..] {
                    [] => Layout::around("(", conditional, ")"),
                    _ => Layout::around(format!("(exists {}. (", made.join(",")), conditional, "))"),
                }
            }
            Goal::ForallStar(..) => Layout::around("(", self.conjunction(&[goal], is_scoped), ")"),
        })
    }

    fn shared_by(&self, first: &[Goal<'a>], second: &[Goal<'a>]) -> Vec<Var> {
        let later = occurrences(&[], second, is_shown);
        let mut shared: Vec<Var> = occurrences(&[], first, is_shown).into_keys().collect();
        shared.retain(|var| later.contains_key(var) && !self.spelt.contains_key(var));
        shared.sort_unstable();
        shared
    }

    fn call(&mut self, predicate: PredicateId, mut arguments: &[Term<'a>]) -> String {
        let Signature { spelling, groups, .. } = signature(self.core, predicate);
        let mut text = match self.spellings.get(&predicate) {
            Some(spelling) => spelling.clone(),
            None if spelling.starts_with(char::is_alphabetic) => spelling.clone(),
            None => format!("({spelling})"),
        };
        for &width in groups {
            let group = arguments.split_off(..width).unwrap_or_default();
            text.push_str(&self.print(group, |printer, nodes| printer.arguments(nodes)));
        }
        match arguments.first() {
            Some(&result) => format!("{text} = {}", self.term(result)),
            None => text,
        }
    }

    fn term(&mut self, term: Term<'a>) -> String {
        self.print(&[term], |printer, nodes| printer.closed_term(nodes[0]))
    }

    fn print(&mut self, terms: &[Term<'a>], write: fn(&mut Printer<'_>, &[NodeId]) -> String) -> String {
        let mut leaves = Leaves::default();
        let nodes: Vec<NodeId> = terms.iter().map(|&term| self.node(term, &mut leaves)).collect();
        write(&mut Printer::spelling(&self.core.notation, &leaves.terms, leaves.names, leaves.variables), &nodes)
    }

    fn node(&mut self, term: Term<'a>, leaves: &mut Leaves) -> NodeId {
        let node = deep(|| match term {
            Term::Var(var) => leaves.word(self.spell(var)),
            Term::Concretion(&inner, name) => leaves.word(format!("{}@{}", self.primary(inner), self.spell(name))),
            Term::Swap([a, b], &inner) => {
                leaves.word(format!("({}~{}){}", self.spell(a), self.spell(b), self.primary(inner)))
            }
            Term::Const(value) => match (value.as_functor(), value.as_char()) {
                (Some(functor), _) => Node::Constructor(functor.id(), [].into()),
                (_, Some(char)) => Node::Char(char),
                _ => Node::Int(value.as_int().unwrap_or_default()),
            },
            Term::Struct { functor, fields, .. } => {
                Node::Constructor(functor.id(), fields.iter().map(|&field| self.node(field, leaves)).collect())
            }
            Term::Abstraction(name, &body) => {
                leaves.names.push(self.spell(name));
                Node::Abstraction(leaves.names.len() - 1, self.node(body, leaves))
            }
        });
        leaves.terms.nodes.push(node);
        leaves.terms.nodes.len() - 1
    }

    fn primary(&mut self, term: Term<'a>) -> String {
        if let Term::Var(var) = term { self.spell(var) } else { format!("({})", self.term(term)) }
    }
}
