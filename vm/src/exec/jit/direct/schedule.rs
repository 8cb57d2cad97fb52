//! From the goals of a clause to its steps, given which arguments are inputs.
//!
//! Calls and arithmetic keep their order. An equation waits until one side is known. It then takes that apart at once,
//! but builds only before the next call, so that tests come first. With `T` as the input:
//!
//! ```text
//! goals   T = s(A), R = s(B), double(A,C), B = s(C)
//! steps   match T = s(A),  C = double(A),  build B = s(C),  build R = s(B),  return R
//! ```
//!
//! An argument that is only partly known is an output, and is matched after the call. That has the same answers in the
//! same order, unless the callee can commit.

use super::function::{Function, FunctionId, Functions, MAX_ARITY, Mode, Step};
use super::goals::{Goal, Goals, Relation, Var, read_clause};
use crate::bytecode::{Module, PredicateId, Tag, Word};
use crate::support::Few;

struct Scheduler<'s> {
    module: &'s Module,
    functions: &'s mut Functions,
    mode: Mode,
    outputs: Few<Var>,
    /// By variable: one that it has been unified with, or itself.
    aliases: Vec<Var>,
    is_known: Vec<bool>,
    pending: Vec<Relation>,
    steps: Vec<Step>,
    /// The clause uses that are still to be paid for.
    unpaid: u32,
    /// The marks that have been made since the last call.
    marks: Few<Var>,
    /// The variables that a name made from here on would be out of scope for.
    declared: Few<Var>,
    /// Each is a name, and an older variable that is still to be tested for it.
    scopes: Vec<(Var, Var)>,
}

/// The function for `mode`, with all that it calls.
pub(super) fn plan(module: &Module, functions: &mut Functions, mode: Mode) -> Option<FunctionId> {
    let function = functions.number(module, mode)?;
    while let Some(mode) = functions.next_mode() {
        let predicate = &module.predicates[mode.predicate.index()];
        let starts = predicate.code.clone().filter(|&address| module.starts_clause(address));
        let clauses = starts
            .map(|start| schedule(module, functions, mode, read_clause(module, start, predicate.arity)))
            .collect();
        let inputs = (0..predicate.arity.into()).filter(|&at| !mode.is_output(at) && !mode.is_mark(at)).collect();
        functions.all.push(Function { is_metered: module.is_metered(mode.predicate), inputs, clauses });
    }
    Some(function)
}

fn schedule(module: &Module, functions: &mut Functions, mode: Mode, clause: Goals) -> Vec<Step> {
    let arity = usize::from(module.predicates[mode.predicate.index()].arity);
    let outputs: Few<Var> = (0..arity).filter(|&argument| mode.is_output(argument)).collect();
    let mut scheduler = Scheduler {
        module,
        functions,
        mode,
        aliases: (0..clause.variables).collect(),
        is_known: (0..clause.variables).map(|var| var < arity && !mode.is_output(var) && !mode.is_mark(var)).collect(),
        pending: Vec::new(),
        steps: Vec::new(),
        unpaid: 0,
        marks: Few::new(),
        declared: outputs.clone(),
        scopes: Vec::new(),
        outputs,
    };
    let last = scheduler.clause(clause.goals).unwrap_or(Step::GiveUp);
    scheduler.steps.push(last);
    scheduler.steps
}

impl Relation {
    /// The term that it builds or takes apart, and the parts. A test has none.
    fn shape(&self) -> Option<(Var, Few<Var>)> {
        match *self {
            Self::Constant { term, .. } => Some((term, Few::new())),
            Self::Compound { term, ref fields, .. } => Some((term, fields.clone())),
            Self::Abstraction { term, name, body } => Some((term, Few::from_slice(&[name, body]))),
            Self::Fresh { .. } | Self::Differ(..) => None,
        }
    }
}

impl Scheduler<'_> {
    /// Returns the last step, or `None` where it must give up.
    fn clause(&mut self, goals: Vec<Goal>) -> Option<Step> {
        for goal in goals {
            match goal {
                Goal::Relation(relation) => self.pending.push(relation),
                Goal::Equal(left, right) => self.unify(left, right),
                Goal::Declare(var) => self.declared.push(var),
                Goal::NewName { name, site, is_loose } => {
                    let result = self.define(name);
                    self.steps.push(Step::NewName { result, site, is_loose });
                    if !is_loose {
                        self.scopes.extend(self.declared.iter().map(|&older| (result, older)));
                    }
                }
                Goal::Swap { result, term, names: [a, b] } => {
                    let (term, names, result) =
                        (self.value(term)?, [self.value(a)?, self.value(b)?], self.define(result));
                    self.steps.push(Step::Swap { result, term, names });
                }
                Goal::Ground { term, is_integer } => {
                    let term = self.value(term)?;
                    self.steps.push(if is_integer { Step::Integer(term) } else { Step::Ground(term) });
                }
                Goal::Arith { operation, result, operands: [left, right] } => {
                    let (operands, result) = ([self.value(left)?, self.value(right)?], self.define(result));
                    self.steps.push(Step::Arith { operation, result, operands });
                }
                Goal::Compare { operation, operands: [left, right] } => {
                    let operands = [self.value(left)?, self.value(right)?];
                    self.steps.push(Step::Compare { operation, operands });
                }
                Goal::Spend(cost) => self.unpaid = self.unpaid.saturating_add(cost),
                Goal::Mark(mark) => self.marks.push(mark),
                Goal::Commit(mark) => self.commit(mark)?,
                Goal::Settled(mark) => self.mode.is_mark(mark).then_some(())?,
                Goal::Call { predicate, arguments } => self.call(predicate, &arguments)?,
                Goal::Fail => return Some(Step::Fail),
                Goal::Unsupported => return None,
            }
            self.take_apart();
        }
        self.catch_up();
        let outputs: Few<Var> = self.outputs.iter().map(|&output| self.find(output)).collect();
        let is_settled = self.pending.is_empty() && outputs.iter().all(|&output| self.is_known[output]);
        is_settled.then_some(Step::Return(outputs))
    }

    fn find(&self, mut var: Var) -> Var {
        while self.aliases[var] != var {
            var = self.aliases[var];
        }
        var
    }

    fn knows(&self, var: Var) -> bool {
        self.is_known[self.find(var)]
    }

    fn unify(&mut self, left: Var, right: Var) {
        let (left, right) = (self.find(left), self.find(right));
        match (self.is_known[left], self.is_known[right]) {
            _ if left == right => {}
            (true, true) => self.steps.push(Step::Equal(left, right)),
            (true, false) => self.aliases[right] = left,
            (false, _) => self.aliases[left] = right,
        }
    }

    /// A new variable, for a step to give a value.
    fn result(&mut self) -> Var {
        self.aliases.push(self.aliases.len());
        self.is_known.push(true);
        self.aliases.len() - 1
    }

    /// The same, as the value of `var`, which has none yet.
    fn define(&mut self, var: Var) -> Var {
        let result = self.result();
        self.unify(result, var);
        result
    }

    /// Adds a step whose results must equal `terms`.
    fn step_with_results(&mut self, terms: &[Var], step: impl FnOnce(Few<Var>) -> Step) {
        let results: Few<Var> = terms.iter().map(|_| self.result()).collect();
        self.steps.push(step(results.clone()));
        for (result, &term) in results.into_iter().zip(terms) {
            self.unify(result, term);
        }
    }

    /// Builds `var` if need be. Returns `None` if it is not known by now.
    fn value(&mut self, var: Var) -> Option<Var> {
        let is_own_constant =
            |it: &Relation| matches!(*it, Relation::Constant { term, .. } if self.find(term) == self.find(var));
        if let Some(position) = self.pending.iter().position(is_own_constant) {
            self.build(position);
        } else if !self.knows(var) {
            self.build_all();
        }
        self.knows(var).then(|| self.find(var))
    }

    /// Runs each test whose operands are known, and takes apart each term that is.
    fn take_apart(&mut self) {
        while let Some(position) = self.pending.iter().position(|relation| self.can_test(relation)) {
            match self.pending.remove(position) {
                Relation::Constant { term, value } => {
                    self.steps.push(Step::Match { term: self.find(term), key: value, fields: Few::new() })
                }
                Relation::Compound { term, functor, fields } => {
                    let (term, key) = (self.find(term), Word::constant(functor));
                    self.step_with_results(&fields, |fields| Step::Match { term, key, fields });
                }
                Relation::Abstraction { term, name, body } => {
                    let (term, name) = (self.find(term), self.find(name));
                    self.step_with_results(&[body], |results| Step::Concrete { result: results[0], term, name });
                }
                Relation::Fresh { name, term } => {
                    self.steps.push(Step::Fresh { name: self.find(name), term: self.find(term) })
                }
                Relation::Differ(left, right) => self.steps.push(Step::Differ(self.find(left), self.find(right))),
            }
        }
    }

    fn can_test(&self, relation: &Relation) -> bool {
        match *relation {
            Relation::Constant { term, .. } | Relation::Compound { term, .. } => self.knows(term),
            Relation::Abstraction { term: left, name: right, .. }
            | Relation::Fresh { name: left, term: right }
            | Relation::Differ(left, right) => self.knows(left) && self.knows(right),
        }
    }

    fn build_all(&mut self) {
        let can_build = |this: &Self, relation: &Relation| {
            relation.shape().is_some_and(|(_, parts)| parts.iter().all(|&part| this.knows(part)))
        };
        while let Some(position) = self.pending.iter().position(|relation| can_build(self, relation)) {
            self.build(position);
        }
    }

    /// The parts of this pending relation must be known.
    fn build(&mut self, position: usize) {
        let relation = self.pending.remove(position);
        let Some((term, parts)) = relation.shape() else { return };
        let fields = parts.iter().map(|&part| self.find(part)).collect();
        self.step_with_results(&[term], |results| match relation {
            Relation::Constant { value, .. } => Step::Constant { result: results[0], value },
            Relation::Compound { functor, .. } => Step::Build { result: results[0], bits: functor.0, fields },
            _ => Step::Build { result: results[0], bits: Tag::Abstraction as u32, fields },
        });
        self.take_apart();
    }

    /// Does all that can be done before a call, a commit or the end.
    fn catch_up(&mut self) {
        self.build_all();
        for (name, older) in std::mem::take(&mut self.scopes) {
            if self.knows(older) {
                self.require_in_scope(name, self.find(older))
            } else {
                self.scopes.push((name, older))
            }
        }
        if self.unpaid > 0 {
            self.steps.push(Step::Spend(std::mem::take(&mut self.unpaid)));
        }
    }

    /// Only the parts of `term` that this clause has not built need a test.
    fn require_in_scope(&mut self, name: Var, term: Var) {
        let (mut parts, mut next) = (vec![term], 0);
        while let Some(&part) = parts.get(next) {
            next += 1;
            if parts[..next - 1].contains(&part) {
                continue;
            }
            let makes_part = |step: &&Step| match **step {
                Step::Build { result, .. } | Step::Constant { result, .. } | Step::Arith { result, .. } => {
                    result == part
                }
                _ => false,
            };
            match self.steps.iter().find(makes_part) {
                Some(&Step::Build { bits, ref fields, .. }) if bits == Tag::Abstraction as u32 => {
                    parts.extend((fields[0] != name).then_some(fields[1]))
                }
                Some(Step::Build { fields, .. }) => parts.extend(fields),
                Some(_) => {}
                None => self.steps.push(Step::InScope { name, term: part }),
            }
        }
    }

    /// The pending relations that give `var` a shape.
    fn shapes_of(&self, var: Var) -> impl Iterator<Item = (usize, &Relation)> {
        let is_own = move |it: &Relation| it.shape().is_some_and(|(term, _)| self.find(term) == self.find(var));
        self.pending.iter().enumerate().filter(move |(_, relation)| is_own(relation))
    }

    /// Whether the pending relations only build trees, from the root down. Then they cannot fail, and say nothing of a
    /// variable that has no shape of its own.
    fn only_builds_later(&self) -> bool {
        self.pending.iter().enumerate().all(|(position, relation)| {
            relation.shape().is_some_and(|(term, parts)| {
                self.shapes_of(term).count() == 1
                    && parts.iter().all(|&part| self.shapes_of(part).all(|(later, _)| later > position))
            })
        })
    }

    /// Whether the machine might have refused what `var` has been given so far, for a name that is out of its scope.
    fn may_be_out_of_scope(&self, var: Var) -> bool {
        let var = self.find(var);
        let may_hold_name = if self.is_known[var] {
            !self.steps.iter().any(|step| matches!(*step, Step::Constant { result, .. } if result == var))
        } else {
            self.shapes_of(var).next().is_some()
        };
        may_hold_name && self.module.types.iter().any(|ty| !ty.nameless)
    }

    /// The machine commits only if all before has held, so nothing that waits may be able to fail.
    fn commit(&mut self, mark: Var) -> Option<()> {
        self.catch_up();
        let mut scoped = self.outputs.iter().chain(self.scopes.iter().map(|(_, older)| older));
        let is_certain = self.only_builds_later() && !scoped.any(|&var| self.may_be_out_of_scope(var));
        (self.mode.is_mark(mark) && is_certain).then(|| self.steps.push(Step::Commit))
    }

    fn call(&mut self, predicate: PredicateId, arguments: &[Var]) -> Option<()> {
        if arguments.len() > MAX_ARITY || arguments.iter().any(|&argument| self.mode.is_mark(argument)) {
            return None;
        }
        self.catch_up();
        let mut mode = Mode { predicate, outputs: 0, marks: 0 };
        let (mut inputs, mut outputs) = (Few::new(), Few::<Var>::new());
        for (position, &argument) in arguments.iter().enumerate() {
            if self.marks.contains(&argument) {
                mode.marks |= 1 << position;
            } else if self.knows(argument) {
                inputs.push(self.find(argument));
            } else {
                mode.outputs |= 1 << position;
                outputs.push(self.find(argument));
            }
        }
        self.marks.clear();
        let is_free = |(position, &output): (usize, &Var)| {
            self.shapes_of(output).next().is_none() && !outputs[..position].contains(&output)
        };
        let are_free = outputs.is_empty() || (self.only_builds_later() && outputs.iter().enumerate().all(is_free));
        if !are_free && self.functions.may_commit(self.module, predicate) {
            return None;
        }
        let function = self.functions.number(self.module, mode)?;
        self.step_with_results(&outputs, |outputs| Step::Call { function, inputs, outputs });
        Some(())
    }
}
