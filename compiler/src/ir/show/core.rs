//! Core clauses, as Prolog. The variables of each clause are lettered in order of appearance, and a name keeps its
//! spelling. A step that has no syntax is written as a call of its instruction.

use gainsay_vm::Word;

use super::{applied, join};
use crate::ir::core::{Body, ClauseName, Constraint, Core, Definition, Goal, Linear, Step, Term, Var};

/// A predicate's clauses as they were before flattening, one to a line.
pub(crate) fn rules<'a>(core: &Core<'a>, definition: &Definition<'a>) -> String {
    join(&definition.rules, "", |rule| Writer::new(core).clause(definition, rule.head, rule.names, rule.body) + "\n")
}

/// Its flat clauses, each with what it costs if that is anything.
pub(crate) fn clauses<'a>(core: &Core<'a>, definition: &Definition<'a>) -> String {
    join(&definition.clauses, "", |clause| {
        let body: Vec<Goal<'a>> = clause.body.iter().copied().map(Goal::Step).collect();
        let text = Writer::new(core).clause(definition, clause.head, &clause.names, &body);
        if clause.cost == 0 { text + "\n" } else { format!("{text}  % costs {}\n", clause.cost) }
    })
}

pub(crate) fn constant(core: &Core<'_>, value: Word) -> String {
    match (value.as_functor(), value.as_char()) {
        (Some(functor), _) => core.notation.forms[functor.id().index()].name().to_owned(),
        (_, Some(char)) => format!("{char:?}"),
        _ => value.as_int().unwrap_or_default().to_string(),
    }
}

/// Writes one clause.
struct Writer<'w, 'a> {
    core: &'w Core<'a>,
    variables: Vec<Var>,
}

impl<'w, 'a> Writer<'w, 'a> {
    fn new(core: &'w Core<'a>) -> Self {
        Self { core, variables: Vec::new() }
    }

    fn clause(&mut self, of: &Definition<'a>, head: &[Term<'a>], names: &[ClauseName], body: &[Goal<'a>]) -> String {
        let names =
            join(names, "", |name| format!("{} {}. ", if name.loose { "loose" } else { "new" }, self.var(name.var)));
        let head = self.call(&of.name, head);
        if body.is_empty() { format!("{names}{head}.") } else { format!("{names}{head} :- {}.", self.body(body)) }
    }

    fn var(&mut self, var: Var) -> String {
        if let Some(site) = self.core.info(var).site {
            return self.core.module.sites[site.index()].spelling.clone();
        }
        if !self.variables.contains(&var) {
            self.variables.push(var);
        }
        let letters = ('A'..='Z').zip(&self.variables);
        letters.filter(|&(_, &known)| known == var).map(|(letter, _)| letter).collect()
    }

    fn call(&mut self, name: &str, arguments: &[Term<'a>]) -> String {
        applied(name, arguments, |&it| self.term(it))
    }

    fn term(&mut self, term: Term<'a>) -> String {
        match term {
            Term::Var(var) => self.var(var),
            Term::Const(value) => constant(self.core, value),
            Term::Struct { functor, fields, .. } => self.call(&constant(self.core, Word::constant(functor)), fields),
            Term::Abstraction(name, &body) => format!("{}\\{}", self.var(name), self.term(body)),
            Term::Concretion(&inner, name) => format!("{}@{}", self.term(inner), self.var(name)),
            Term::Swap([a, b], &inner) => format!("({}~{}){}", self.var(a), self.var(b), self.term(inner)),
        }
    }

    fn body(&mut self, body: &[Goal<'a>]) -> String {
        if body.is_empty() { "true".to_owned() } else { join(body, ", ", |&goal| self.goal(goal)) }
    }

    fn goal(&mut self, goal: Goal<'a>) -> String {
        match goal {
            Goal::Step(step) => self.step(step),
            Goal::Or(branches) => format!("({})", join(branches, " ; ", |branch: &Body<'a>| self.body(branch))),
            Goal::Not(_, inner, open) => {
                format!("{}({})", if open.splits { "splitting_not" } else { "not" }, self.body(inner))
            }
            Goal::If(_, &[condition, then, otherwise]) => {
                format!("({} -> {} | {})", self.body(condition), self.body(then), self.body(otherwise))
            }
            Goal::ForallStar(var, inner) => format!("forall*({}. {})", self.var(var), self.body(inner)),
        }
    }

    fn tabled_name(&self, tabled: gainsay_vm::TabledId) -> &str {
        &self.core.definitions[self.core.module.tabled[tabled.index()].written.index()].name
    }

    fn constraint(&mut self, constraint: Constraint<'a>) -> String {
        match constraint {
            Constraint::AtMostZero(sum) => format!("{} <= 0", self.linear(sum)),
            Constraint::Sum(target, sum) => format!("{} := {}", self.term(target), self.linear(sum)),
            Constraint::Differ { sides: [left, right], locals, .. } => {
                let locals: String = locals.iter().map(|&var| format!("forall {}. ", self.var(var))).collect();
                format!("{locals}{} \\= {}", self.term(left), self.term(right))
            }
        }
    }

    fn linear(&mut self, Linear { terms, constant, .. }: Linear<'a>) -> String {
        let terms: String =
            terms.iter().map(|&(coefficient, var)| format!("{coefficient}*{} + ", self.var(var))).collect();
        format!("{terms}{constant}")
    }

    fn step(&mut self, step: Step<'a>) -> String {
        let name = match step {
            Step::Unify(left, right) => return format!("{} = {}", self.term(left), self.term(right)),
            Step::Fresh(left, right, _) => return format!("{} # {}", self.term(left), self.term(right)),
            Step::Is(left, right, _) => return format!("{} is {}", self.term(left), self.term(right)),
            Step::Call(callee, _) => &self.core.definitions[callee.index()].name,
            Step::Constrain(&constraint) => return self.constraint(constraint),
            Step::Label(_) => "label",
            Step::Fail => "fail",
            Step::Bind(..) => "bind",
            Step::Declare(_) => "declare",
            Step::NewName(_) => "new_name",
            Step::WrittenName(_) => "written_name",
            Step::NewParameter(_) => "new_parameter",
            Step::Choose(_) => "choose",
            Step::Pick(_) => "pick",
            Step::FirstCase(..) => "first_case",
            Step::Case(action, ..) => &format!("case:{action:?}"),
            Step::Lambda(..) => "put_lambda",
            Step::Apply(..) => "apply",
            Step::Equations(action) => &format!("equations:{action:?}"),
            Step::Instance(_) => "instance",
            Step::NotANumber(_) => "not_a_number",
            Step::Mark(_) => "mark",
            Step::Guard(action, _) => &format!("guard:{action:?}"),
            Step::Watch(_) => "watch",
            Step::IsProvisional(_) => "provisional",
            Step::NewSplit(..) => "new_split",
            Step::Split(action, _) => &format!("split:{action:?}"),
            Step::GetAssumed(..) => "get_assumed",
            Step::SetAssumed(_) => "set_assumed",
            Step::FindAssumed(..) => "find_assumed",
            Step::Refuel => "refuel",
            Step::Spend(cost) => &format!("spend({cost})"),
            Step::AllowProbes(_) => "allow_probes",
            Step::Note(..) => "note",
            Step::Yield(_) => "yield",
            Step::Table(call, _) => &format!("table:{}", self.tabled_name(call.tabled)),
            Step::Premise(tabled, ..) => &format!("premise:{}", self.tabled_name(tabled)),
        };
        let mut operands = Vec::new();
        step.each_term(&mut |term| operands.push(term));
        self.call(name, &operands)
    }
}
