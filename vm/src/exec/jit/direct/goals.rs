//! The goals of a clause, read back from its bytecode.
//!
//! Each value that a register holds becomes a variable, and the arguments are the first. `get_struct` and `put_struct`
//! both become the equation `X = f(Y,Z)`, since the mode decides which way that runs.

use crate::bytecode::{
    Address, EquationsAction, Functor, GuardAction, Instr, LinearForm, Module, Operation, PredicateId, Reg, Shape,
    SiteId, Word,
};
use crate::exec::jit::terms::comparison;
use crate::support::{Few, Map};

pub(super) type Var = usize;

/// It keeps a function's native frame small.
const MAX_VARIABLES: usize = 200;

/// A goal that can wait until enough of its variables are known.
#[derive(Clone)]
pub(super) enum Relation {
    Constant { term: Var, value: Word },
    Compound { term: Var, functor: Functor, fields: Few<Var> },
    Abstraction { term: Var, name: Var, body: Var },
    Fresh { name: Var, term: Var },
    Differ(Var, Var),
}

pub(super) enum Goal {
    Relation(Relation),
    Equal(Var, Var),
    /// A new variable that could hold a name.
    Declare(Var),
    NewName {
        name: Var,
        site: SiteId,
        is_loose: bool,
    },
    Swap {
        result: Var,
        term: Var,
        names: [Var; 2],
    },
    Ground {
        term: Var,
        is_integer: bool,
    },
    Arith {
        operation: Operation,
        result: Var,
        operands: [Var; 2],
    },
    Compare {
        operation: Operation,
        operands: [Var; 2],
    },
    Spend(u32),
    Mark(Var),
    Commit(Var),
    Settled(Var),
    Call {
        predicate: PredicateId,
        arguments: Few<Var>,
    },
    Fail,
    /// Direct code cannot do the rest of the clause.
    Unsupported,
}

pub(super) struct Goals {
    pub goals: Vec<Goal>,
    pub variables: usize,
}

pub(super) fn read_clause(module: &Module, start: Address, arity: Reg) -> Goals {
    let registers = (0..arity).map(|reg| (reg, reg.into())).collect();
    let mut reader = Reader { module, registers, frame: None, goals: Vec::new(), variables: arity.into() };
    let mut code = &module.code[start as usize..];
    while !code.is_empty() {
        match reader.read(code) {
            Some(rest) if reader.variables <= MAX_VARIABLES => code = rest,
            _ => {
                reader.goals.push(Goal::Unsupported);
                break;
            }
        }
    }
    Goals { goals: reader.goals, variables: reader.variables }
}

struct Reader<'m> {
    module: &'m Module,
    registers: Map<Reg, Var>,
    /// What has been saved for the call at hand.
    frame: Option<Few<Var>>,
    goals: Vec<Goal>,
    variables: usize,
}

/// The one instruction of `predicate`'s goal, if the predicate is the `not` of that.
fn denied_instruction(module: &Module, predicate: PredicateId) -> Option<&Instr> {
    use GuardAction::{Refute, Settled, Trial};
    use Instr::{Enter, Guard, Proceed, Trust, Try};
    match module.code_of(predicate) {
        [
            Enter { metered: false, .. },
            Try { .. },
            Trust { .. },
            Guard { action: Trial, .. },
            denied,
            Guard { action: Refute, .. },
            Proceed,
            Guard { action: Settled, .. },
            Proceed,
        ] => Some(denied),
        _ => None,
    }
}

impl<'m> Reader<'m> {
    fn get(&self, reg: Reg) -> Option<Var> {
        self.registers.get(&reg).copied()
    }

    fn get_all(&self, regs: impl IntoIterator<Item = Reg>) -> Option<Few<Var>> {
        regs.into_iter().map(|reg| self.get(reg)).collect()
    }

    fn variable(&mut self) -> Var {
        self.variables += 1;
        self.variables - 1
    }

    /// A new variable, which `reg` holds from now on.
    fn put(&mut self, reg: Reg) -> Var {
        let var = self.variable();
        self.registers.insert(reg, var);
        var
    }

    fn relate(&mut self, relation: Relation) {
        self.goals.push(Goal::Relation(relation));
    }

    fn constant(&mut self, value: Word) -> Var {
        let term = self.variable();
        self.relate(Relation::Constant { term, value });
        term
    }

    fn arith(&mut self, operation: Operation, operands: [Var; 2]) -> Var {
        let result = self.variable();
        self.goals.push(Goal::Arith { operation, result, operands });
        result
    }

    fn sum(&mut self, form: &LinearForm) -> Option<Var> {
        let mut sum = self.constant(Word::int(i32::try_from(form.constant).ok()?.into()));
        for &(coefficient, reg) in &form.terms {
            let mut term = self.get(reg)?;
            if coefficient.unsigned_abs() != 1 {
                let factor = self.constant(Word::int(coefficient.unsigned_abs().into()));
                term = self.arith(Operation::Multiply, [factor, term]);
            }
            sum = self.arith(if coefficient < 0 { Operation::Subtract } else { Operation::Add }, [sum, term]);
        }
        Some(sum)
    }

    /// A `\=` is read in place, so that it can tell clauses apart.
    fn call(&mut self, predicate: PredicateId) -> Option<()> {
        let arguments = self.get_all(0..self.module.predicates[predicate.index()].arity)?;
        let argument = |reg: Reg| arguments.get(usize::from(reg)).copied();
        let sides = match denied_instruction(self.module, predicate) {
            Some(&Instr::Unify { left, right }) => [argument(left)?, argument(right)?],
            Some(&Instr::GetConst { src, value }) => [argument(src)?, self.constant(value)],
            _ => {
                self.goals.push(Goal::Call { predicate, arguments });
                return Some(());
            }
        };
        self.goals.extend(sides.map(|term| Goal::Ground { term, is_integer: false }));
        self.relate(Relation::Differ(sides[0], sides[1]));
        Some(())
    }

    /// Reads the first instruction. Returns the code that is left of the clause, or `None` if it is not supported.
    fn read(&mut self, code: &'m [Instr]) -> Option<&'m [Instr]> {
        let (instr, rest) = code.split_first()?;
        match *instr {
            Instr::Proceed => return Some(&[]),
            Instr::Fail => {
                self.goals.push(Goal::Fail);
                return Some(&[]);
            }
            Instr::Save { ref regs, .. } => self.frame = Some(self.get_all(regs.iter().copied())?),
            Instr::Call { predicate } => {
                self.call(predicate)?;
                let Some(saved) = self.frame.take() else { return Some(&[]) };
                let (Instr::Restore { regs }, rest) = rest.split_first()? else { return None };
                self.registers = regs.iter().copied().zip(saved).collect();
                return Some(rest);
            }
            Instr::Spend { cost } => self.goals.push(Goal::Spend(cost)),

            Instr::GetConst { src, value } => self.relate(Relation::Constant { term: self.get(src)?, value }),
            Instr::PutConst { dst, value } => {
                let term = self.put(dst);
                self.relate(Relation::Constant { term, value });
            }
            Instr::GetStruct { src, functor, ref fields } => {
                let term = self.get(src)?;
                let fields = fields.iter().map(|&field| self.put(field)).collect();
                self.relate(Relation::Compound { term, functor, fields });
            }
            Instr::PutStruct { dst, functor, ref fields } => {
                let (fields, term) = (self.get_all(fields.iter().copied())?, self.put(dst));
                self.relate(Relation::Compound { term, functor, fields });
            }
            Instr::Concrete { dst, src, name } => {
                let (term, name, body) = (self.get(src)?, self.get(name)?, self.put(dst));
                self.relate(Relation::Abstraction { term, name, body });
            }
            Instr::PutAbs { dst, name, body } => {
                let (name, body, term) = (self.get(name)?, self.get(body)?, self.put(dst));
                self.relate(Relation::Abstraction { term, name, body });
            }
            Instr::Unify { left, right }
            | Instr::GetName { src: left, name: right }
            | Instr::Bind { var: left, value: right } => {
                self.goals.push(Goal::Equal(self.get(left)?, self.get(right)?))
            }
            Instr::Move { dst, src } => _ = self.registers.insert(dst, self.get(src)?),
            Instr::PutVar { dst, nameless } => {
                let var = self.put(dst);
                self.goals.extend((!nameless).then_some(Goal::Declare(var)));
            }
            Instr::Swap { dst, src, names: [a, b] } => {
                let (term, names, result) = (self.get(src)?, [self.get(a)?, self.get(b)?], self.put(dst));
                self.goals.push(Goal::Swap { result, term, names });
            }

            Instr::NewName { dst, site } | Instr::ClauseName { dst, site, .. } => {
                let (name, is_loose) = (self.put(dst), matches!(instr, Instr::ClauseName { loose: true, .. }));
                self.goals.push(Goal::NewName { name, site, is_loose });
            }
            Instr::FreshName { name, other: term }
            | Instr::FreshTerm { name, term }
            | Instr::FreshVar { var: name, term, .. } => {
                self.relate(Relation::Fresh { name: self.get(name)?, term: self.get(term)? })
            }

            Instr::Mark { dst } => {
                let mark = self.put(dst);
                self.goals.push(Goal::Mark(mark));
            }
            Instr::Guard { action: GuardAction::Commit, mark } => self.goals.push(Goal::Commit(self.get(mark)?)),
            Instr::Guard { action: GuardAction::Refute, mark } => {
                self.goals.extend([Goal::Commit(self.get(mark)?), Goal::Fail])
            }
            // These look after failures that cannot be trusted. Direct code gives up where one would come about.
            Instr::Guard { action: GuardAction::Trial | GuardAction::CutTrial, .. } => {}
            // The mark must be this call's own, or it may have been tainted before.
            Instr::Guard { action: GuardAction::Settled, mark } => self.goals.push(Goal::Settled(self.get(mark)?)),
            Instr::Choose { src, ty, .. } => {
                let is_integer = self.module.types[ty.index()].shape == Shape::Int;
                self.goals.push(Goal::Ground { term: self.get(src)?, is_integer });
            }

            Instr::Arith { operation, dst, left, right, .. } => {
                let operands = [self.get(left)?, self.get(right)?];
                let is_test = matches!(rest.first(), Some(&Instr::GetConst { src, value: Word::TRUE }) if src == dst);
                let result = if is_test && comparison(operation).is_some() {
                    self.goals.push(Goal::Compare { operation, operands });
                    self.variable()
                } else {
                    self.arith(operation, operands)
                };
                self.registers.insert(dst, result);
            }
            Instr::AtMostZero { ref form, .. } => {
                let operands = [self.sum(form)?, self.constant(Word::int(0))];
                self.goals.push(Goal::Compare { operation: Operation::LessOrEqual, operands });
            }
            Instr::Sum { dst, ref form, .. } => {
                let sum = self.sum(form)?;
                self.registers.insert(dst, sum);
            }
            Instr::Differ { sides: [left, right], ref locals, .. } if locals.is_empty() => {
                self.relate(Relation::Differ(self.get(left)?, self.get(right)?))
            }
            // No constraint or equation waits while direct code runs.
            Instr::WakeConstraints | Instr::Label { .. } => {}
            Instr::Equations {
                action: EquationsAction::Wake | EquationsAction::Forget | EquationsAction::NoneLeft,
            } => {}
            _ => return None,
        }
        // Nothing is chosen, so the `Restore` is skipped.
        if instr.may_choose() { rest.get(1..) } else { Some(rest) }
    }
}
