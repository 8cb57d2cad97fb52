//! Writes negations as source.

use std::fmt::Write;

use gainsay_vm::support::{Map, Set, deep};
use gainsay_vm::{Node, NodeId, PredicateId, Terms, TypeId};

use crate::core::{Core, Definition, Goal, Rule, Signature, Step, Term, Var, each_step, occurrences};
use crate::print::{Printer, is_name};

const WIDTH: usize = 100;

pub(super) fn negations(
    core: &Core<'_>,
    predicates: &[PredicateId],
    is_approximate: &dyn Fn(PredicateId) -> bool,
    remarks: &[String],
) -> String {
    let mut text = "\n% Negations.\n".to_owned();
    remarks.iter().for_each(|remark| _ = writeln!(text, "% {remark}."));
    let (mut used, mut spellings) = (Set::default(), Map::default());
    text.push('\n');
    for &predicate in predicates {
        let Signature { spelling, instance, arguments, groups } = signature(core, predicate);
        let types = instance.iter().map(|&ty| format!("_{}", type_text(core, ty)));
        let spelling = unused(core, &identifier(&(spelling.clone() + &types.collect::<String>())), &mut used);
        let mut types = arguments.iter().map(|&ty| type_text(core, ty));
        let groups =
            groups.iter().map(|&width| format!("({})", types.by_ref().take(width).collect::<Vec<_>>().join(",")));
        _ = writeln!(text, "pred {spelling}{}.", groups.collect::<String>());
        spellings.insert(predicate, spelling);
    }
    for &predicate in predicates {
        let rules = &core.definitions[predicate.index()].rules;
        text.extend((!rules.is_empty()).then_some('\n'));
        if is_approximate(predicate) && !rules.is_empty() {
            text.push_str("% Approximate: it reads a loose name as new, or negates a generic `forall`.\n");
        }
        for &rule in rules {
            let counts = occurrences(rule.head, rule.body, is_shown);
            let (spelt, used) = (Map::default(), Set::default());
            text.push_str(&Writer { core, spellings: &spellings, counts, spelt, used }.clause(predicate, rule));
        }
    }
    text
}

/// A type or a constructor that the predicate needs, and that no text at the end of the program can name.
pub(super) fn hidden_part(core: &Core<'_>, predicate: PredicateId) -> Option<String> {
    let Definition { signature, rules, .. } = &core.definitions[predicate.index()];
    let (mut types, mut terms) = (signature.as_ref()?.arguments.clone(), Vec::new());
    for rule in rules {
        terms.extend(rule.head);
        each_step(rule.body, false, &mut |step, _| step.each_term(&mut |term| terms.push(term)));
    }
    while let Some(term) = terms.pop() {
        match (term, term.layer()) {
            (_, Some((functor, _))) if core.hidden_constructors.contains(&functor) => {
                return Some(core.notation.forms[functor.id().index()].name().to_owned());
            }
            (_, Some((_, fields))) => terms.extend(fields),
            (Term::Abstraction(_, &inner) | Term::Concretion(&inner, _) | Term::Swap(_, &inner), _) => {
                terms.push(inner)
            }
            (Term::Var(var), _) => types.push(core.info(var).ty),
            _ => {}
        }
    }
    types.into_iter().find(|ty| core.hidden_types.contains(ty)).map(|ty| type_text(core, ty))
}

fn signature<'c>(core: &'c Core<'_>, predicate: PredicateId) -> &'c Signature {
    core.definitions[predicate.index()].signature.as_ref().expect("a negation calls no helper")
}

/// A type that nothing determines is written as a type variable.
fn type_text(core: &Core<'_>, ty: TypeId) -> String {
    let is_word = |char: char| char.is_alphanumeric() || "_'.".contains(char);
    let pieces = core.module.types[ty.index()].name.split_inclusive(|char: char| !is_word(char));
    pieces
        .map(|piece| {
            if piece.trim_end_matches(|char| !is_word(char)) == "_" {
                piece.replace('_', "A")
            } else {
                piece.to_owned()
            }
        })
        .collect()
}

fn identifier(text: &str) -> String {
    let text = text.replace("[]", "nil").replace('[', "list ");
    let words = text.split(|char: char| !char.is_alphanumeric() && char != '_' && char != '\'');
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_").replace("__", "_")
}

/// `base`, with a number if that is needed to make it unique.
fn unused(core: &Core<'_>, base: &str, used: &mut Set<String>) -> String {
    let mut candidates = std::iter::once(base.to_owned()).chain((1..).map(|number| format!("{base}{number}")));
    candidates.find(|it| !core.notation.taken.contains(it) && used.insert(it.clone())).unwrap_or_default()
}

/// The other steps only steer the machine.
fn is_shown(step: Step<'_>) -> bool {
    step.is_pure() && !matches!(step, Step::Declare(_))
}

/// Parts, and what joins them.
enum Layout {
    Atom(String),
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

    fn spell(&mut self, var: Var) -> String {
        if !self.spelt.contains_key(&var) && self.counts.get(&var) == Some(&1) && !self.core.is_name(var) {
            return "_".to_owned();
        }
        self.introduce(var)
    }

    /// A variable is called after its type.
    fn introduce(&mut self, var: Var) -> String {
        let (core, info) = (self.core, self.core.info(var));
        let spelling = self.spelt.entry(var).or_insert_with(|| {
            let ty = type_text(core, info.ty);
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
        let ty = type_text(self.core, self.core.info(var).ty);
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
                Goal::Every(var, body) if goals.len() == 1 => (self.quantifier("forall*", var), body),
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
        let (mut made, mut bound) = (Vec::new(), Set::default());
        let is_compound = !matches!(goal, Goal::Step(_));
        let later = if is_compound { occurrences(&[], later, is_shown) } else { Map::default() };
        each_step(&[goal], false, &mut |step, _| match step {
            Step::NewName(var) | Step::NewParameter(var) => _ = bound.insert(var),
            _ if step.is_pure() => step.each_var(&mut |var| {
                let is_new = !self.spelt.contains_key(&var) && !bound.contains(&var) && !made.contains(&var);
                made.extend((is_new && (!is_compound || later.contains_key(&var))).then_some(var));
            }),
            _ => {}
        });
        made
    }

    /// In parentheses if it ends in a quantifier's body, which would reach further.
    fn branch(&mut self, goals: &[Goal<'a>], is_scoped: bool) -> Layout {
        let layout = self.conjunction(goals, is_scoped);
        let last = if let Layout::Joined(_, parts) = &layout { &parts[parts.len() - 1] } else { &layout };
        if matches!(last, Layout::Around(_, _, "")) { Layout::around("(", layout, ")") } else { layout }
    }

    fn goal(&mut self, goal: Goal<'a>, is_scoped: bool) -> Option<Layout> {
        let mut relation =
            |left: Term<'a>, sign: &str, right: Term<'a>| format!("{} {sign} {}", self.term(left), self.term(right));
        Some(match goal {
            Goal::Step(Step::Unify(left, right)) => Layout::Atom(relation(left, "=", right)),
            Goal::Step(Step::Fresh(left, right, _)) => Layout::Atom(relation(left, "#", right)),
            Goal::Step(Step::Call(callee, arguments)) => Layout::Atom(self.call(callee, arguments)),
            Goal::Step(Step::Fail) => Layout::Atom("false".to_owned()),
            Goal::Step(_) => return None,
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
            Goal::Every(..) => Layout::around("(", self.conjunction(&[goal], is_scoped), ")"),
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
        arguments.first().into_iter().fold(text, |call, &result| format!("{call} = {}", self.term(result)))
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
