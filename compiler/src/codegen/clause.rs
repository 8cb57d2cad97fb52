//! The code of one clause.

use gainsay_vm::support::{Few, deep};
use gainsay_vm::{EquationsAction, Instr, LinearForm, PlaceId, Reg, Shape, TypeId};

use super::registers::{OutOfRegisters, Registers};
use super::waking::Waking;
use crate::ir::core::{Clause, ClauseName, Constraint, Core, Linear, Mentions, Step, Term, Var};

pub(super) struct Emitter<'e, 'a> {
    pub core: &'e Core<'a>,
    pub code: Vec<Instr>,
    pub registers: Registers,
    /// The clause's own names, and the registers of those made so far.
    pub names: &'e [ClauseName],
    pub made_names: Vec<Reg>,
    /// Chunks are numbered through the whole program. By variable: the last so far that has it, and starts no clause.
    last_chunk: Vec<u32>,
    chunk: u32,
    /// Something may have been bound since the waiting equations were last looked at.
    may_wake: bool,
}

impl<'e, 'a> Emitter<'e, 'a> {
    /// It appends to `code`.
    pub fn new(core: &'e Core<'a>, code: Vec<Instr>) -> Self {
        Self {
            core,
            code,
            registers: Registers::new(core.variables.len()),
            names: &[],
            made_names: Vec::new(),
            last_chunk: vec![0; core.variables.len()],
            chunk: 0,
            may_wake: false,
        }
    }

    /// Appends the code of `clause`. If it `wakes_constraints`, it does so before each call.
    pub fn clause(&mut self, clause: &'e Clause<'a>, wakes_constraints: bool) -> Result<(), OutOfRegisters> {
        let reachable = match clause.body.iter().position(|step| matches!(step, Step::Fail)) {
            Some(failure) => &clause.body[..=failure],
            None => &clause.body[..],
        };
        let mut chunks: Few<&[Step<'a>]> = reachable.split_inclusive(|step| step.callee().is_some()).collect();
        if chunks.is_empty() {
            chunks.push(&[]);
        }
        if clause.cost > 0 {
            self.code.push(Instr::Spend { cost: clause.cost });
        }
        for (number, &chunk) in (self.chunk + 1..).zip(&chunks).skip(1) {
            for step in chunk {
                step.each_var(&mut |var| self.last_chunk[var.0] = number);
            }
        }
        (self.names, self.may_wake) = (&clause.names, false);
        let mut saved: Few<Var> = Few::new();
        for (number, &chunk) in chunks.iter().enumerate() {
            self.chunk += 1;
            if number == 0 {
                self.begin_chunk(clause.head, clause.names.iter().map(|name| name.var), chunk);
                self.head(clause.head);
            } else {
                self.begin_chunk(&[], saved.iter().copied(), chunk);
                self.restore(&saved);
            }
            for &step in chunk {
                if let Step::Call(predicate, arguments) = step {
                    if wakes_constraints {
                        self.emit(Instr::WakeConstraints);
                    }
                    saved = self.call(predicate, arguments, number + 1 == chunks.len());
                } else {
                    self.step(step);
                }
            }
            if self.registers.overflowed {
                return Err(OutOfRegisters);
            }
        }
        if !matches!(reachable.last(), Some(Step::Call(..) | Step::Yield(_) | Step::Table(..) | Step::Fail)) {
            self.emit(Instr::Proceed);
        }
        Ok(())
    }

    pub fn emit(&mut self, instr: Instr) {
        if self.core.has_equations {
            self.wake_before(&instr);
        }
        let may_choose = instr.may_choose();
        self.code.push(instr);
        // Backtracking into such an instruction goes on at this `restore`.
        if may_choose {
            self.code.push(Instr::Restore { regs: self.registers.live() });
        }
    }

    /// Once something may have been bound, the waiting equations are woken before the next instruction that needs it.
    fn wake_before(&mut self, instr: &Instr) {
        let Waking { needs_woken, may_bind } = Waking::of(instr);
        if needs_woken && self.may_wake {
            self.code.push(Instr::Equations { action: EquationsAction::Wake });
            self.may_wake = false;
        }
        self.may_wake |= may_bind;
    }

    pub fn outlives_chunk(&self, var: Var) -> bool {
        self.last_chunk[var.0] > self.chunk
    }

    /// Counts the uses of each variable in the chunk, and notes where its call wants each. `carried` are variables that
    /// need a register even if they do not occur in it.
    fn begin_chunk(&mut self, head: &[Term<'a>], carried: impl Iterator<Item = Var>, chunk: &[Step<'a>]) {
        let arguments = if let Some(Step::Call(_, arguments)) = chunk.last() { *arguments } else { &[] };
        self.registers.begin_chunk(arguments.len());
        for var in carried {
            self.registers.count(var, 0);
        }
        let mut count = |var: Var| self.registers.count(var, 1);
        for term in head {
            term.each_var(&mut count);
        }
        for step in chunk {
            step.each_var(&mut count);
        }
        self.registers.count_later_uses(|var| self.last_chunk[var.0] > self.chunk);
        for (position, argument) in arguments.iter().enumerate() {
            if let Term::Var(var) = *argument {
                self.registers.suggest(var, position as Reg);
            }
        }
    }

    fn head(&mut self, head: &[Term<'a>]) {
        self.registers.receive(head.len());
        self.match_all(head.iter().enumerate().map(|(reg, &pattern)| (reg as Reg, pattern)));
        self.make_names();
        for reg in std::mem::take(&mut self.made_names) {
            self.registers.release(reg);
        }
        self.names = &[];
    }

    /// Emits an instruction that gives `var` its first value.
    fn define(&mut self, var: Var, make: impl FnOnce(Reg) -> Instr) {
        let dst = self.registers.take(self.registers.hint(var));
        self.emit(make(dst));
        self.bind(var, dst);
    }

    /// Builds `terms`, and releases their registers for the next instruction, which reads them.
    pub fn operands<const N: usize>(&mut self, terms: [Term<'a>; N]) -> [Reg; N] {
        let regs = terms.map(|term| self.build(term, None));
        self.registers.release_all(&regs);
        regs
    }

    fn many_operands(&mut self, terms: &[Term<'a>]) -> Few<Reg> {
        let regs: Few<Reg> = terms.iter().map(|&term| self.build(term, None)).collect();
        self.registers.release_all(&regs);
        regs
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn step(&mut self, step: Step<'a>) {
        let core = self.core;
        let site = |name: Var| core.info(name).site.expect("only names are made as names");
        let instr = match step {
            Step::Unify(left, right) => return self.unify(left, right),
            Step::Is(target, value, place) => {
                let reg = self.evaluate(value, place, self.wanted(target));
                return self.match_all([(reg, target)]);
            }
            Step::Lambda(function, name, body, ty) => {
                let [body, name] = self.operands([body, Term::Var(name)]);
                return self.result(function, |dst| Instr::PutLambda { dst, name, body, ty });
            }
            Step::Apply(&[result, function, argument], ty, place) => {
                let [function, argument] = self.operands([function, argument]);
                return self.result(result, |dst| Instr::Apply { dst, function, argument, ty, place });
            }
            Step::Instance(&[result, ref operands @ ..]) => {
                let operands = self.operands(*operands);
                return self.result(result, |dst| Instr::Instance { dst, operands });
            }
            Step::FindAssumed(found, list, key) => {
                let [list, key] = self.operands([list, key]);
                return self.result(Term::Var(found), |dst| Instr::FindAssumed { dst, list, key });
            }
            Step::Constrain(&Constraint::AtMostZero(sum)) => {
                Instr::AtMostZero { form: self.form(sum), place: sum.place }
            }
            Step::Constrain(&Constraint::Sum(target, sum)) => {
                let form = self.form(sum);
                return self.result(target, |dst| Instr::Sum { dst, form, place: sum.place });
            }
            Step::Constrain(&constraint @ Constraint::Differ { ty, .. }) => {
                let regs = self.many_operands(&constraint.operands());
                Instr::Differ { sides: [regs[0], regs[1]], ty, locals: regs[2..].into() }
            }
            Step::Label(var) => {
                Instr::Label { term: var.map(|var| (self.operands([Term::Var(var)])[0], core.info(var).ty)) }
            }
            Step::Equations(action) => Instr::Equations { action },
            Step::NotANumber(place) => Instr::NotANumber { place },
            Step::Declare(var) => {
                self.operands([Term::Var(var)]);
                return;
            }
            Step::NewName(name) => return self.define(name, |dst| Instr::NewName { dst, site: site(name) }),
            Step::WrittenName(name) => return self.define(name, |dst| Instr::WrittenName { dst, site: site(name) }),
            Step::NewParameter(var) => {
                let nameless = core.mentions[core.info(var).ty.index()] == Mentions::Only(Vec::new());
                return self.define(var, |dst| Instr::NewParameter { dst, nameless });
            }
            Step::IsProvisional(var) => return self.define(var, |dst| Instr::IsProvisional { dst }),
            Step::NewSplit(var, last) => {
                let [last] = self.operands([last]);
                return self.define(var, |dst| Instr::NewSplit { dst, last });
            }
            Step::Split(action, split) => Instr::Split { action, split: self.operands([Term::Var(split)])[0] },
            Step::Mark(var) => return self.define(var, |dst| Instr::Mark { dst }),
            Step::GetAssumed(var, empty) => return self.define(var, |dst| Instr::GetAssumed { dst, empty }),
            Step::Bind(var, value) => {
                let [value, var] = self.operands([value, Term::Var(var)]);
                Instr::Bind { var, value }
            }
            Step::Fresh(left, right, ty) => self.fresh(left, right, ty),
            Step::Choose(var) | Step::Pick(var) => {
                let [src] = self.operands([Term::Var(var)]);
                Instr::Choose { src, ty: core.info(var).ty, in_queries: matches!(step, Step::Pick(_)) }
            }
            Step::FirstCase(var, ty) => return self.define(var, |dst| Instr::FirstCase { dst, ty }),
            Step::Case(action, var, cases) => {
                let [cases] = self.operands([Term::Var(cases)]);
                return self.define(var, |dst| Instr::Case { action, dst, cases });
            }
            Step::Watch(var) => Instr::Watch { src: self.operands([Term::Var(var)])[0], ty: core.info(var).ty },
            Step::Guard(action, mark) => Instr::Guard { action, mark: self.operands([Term::Var(mark)])[0] },
            Step::SetAssumed(list) => Instr::SetAssumed { src: self.operands([list])[0] },
            Step::Yield(terms) => Instr::Yield { regs: terms.iter().map(|&term| self.build(term, None)).collect() },
            Step::AllowProbes(terms) => Instr::AllowProbes { regs: self.many_operands(terms) },
            Step::Note(note, terms) => Instr::Note { note, regs: self.many_operands(terms) },
            Step::Table(call, arguments) => Instr::Table { call, arity: arguments.len() as u16 },
            Step::Premise(tabled, rule, terms) => Instr::Premise { tabled, rule, regs: self.many_operands(terms) },
            Step::Refuel => Instr::Refuel,
            Step::Spend(cost) => Instr::Spend { cost },
            Step::Fail => Instr::Fail,
            Step::Call(..) => unreachable!("a call ends its chunk"),
        };
        self.emit(instr);
    }

    fn form(&mut self, sum: Linear<'a>) -> Box<LinearForm> {
        let regs = self.many_operands(&sum.operands().collect::<Vec<_>>());
        let terms = sum.terms.iter().zip(regs).map(|(&(coefficient, _), reg)| (coefficient, reg)).collect();
        Box::new(LinearForm { terms, constant: sum.constant })
    }

    /// Emits an instruction, and matches what it makes against `target`.
    fn result(&mut self, target: Term<'a>, make: impl FnOnce(Reg) -> Instr) {
        let reg = self.produce(self.wanted(target), make);
        self.match_all([(reg, target)]);
    }

    fn unify(&mut self, left: Term<'a>, right: Term<'a>) {
        // Build one side and match the other against it. A new variable just names what is built.
        let flip = self.is_new(left) || !(self.is_new(right) || matches!(left, Term::Var(_)));
        let (built, pattern) = if flip { (right, left) } else { (left, right) };
        let reg = self.build(built, self.wanted(pattern));
        self.match_all([(reg, pattern)]);
    }

    fn fresh(&mut self, left: Term<'a>, right: Term<'a>, ty: TypeId) -> Instr {
        let core = self.core;
        let has_name_type = |var: Var| matches!(core.module.types[core.info(var).ty.index()].shape, Shape::Name { .. });
        let [name, term] = self.operands([left, right]);
        match (left, right) {
            (Term::Var(left), Term::Var(right)) if core.is_name(left) && has_name_type(right) => {
                Instr::FreshName { name, other: term }
            }
            (Term::Var(left), _) if core.is_name(left) => Instr::FreshTerm { name, term },
            _ => {
                let both_names = matches!(right, Term::Var(right) if core.info(right).ty == ty);
                Instr::FreshVar { var: name, term, ty, both_names }
            }
        }
    }

    /// Arithmetic is compiled. Any other operation is built as a term for the machine to evaluate.
    fn evaluate(&mut self, value: Term<'a>, place: PlaceId, wanted: Option<Reg>) -> Reg {
        if let Term::Struct { functor, fields: &[left, right], .. } = value
            && let Some(operation) =
                self.core.module.constructors[functor.id().index()].operation.filter(|it| it.is_arithmetic())
        {
            let [left, right] = [left, right].map(|operand| match operand {
                Term::Struct { .. } => deep(|| self.evaluate(operand, place, None)),
                _ => self.build(operand, None),
            });
            self.registers.release(left);
            self.registers.release(right);
            return self.produce(wanted, |dst| Instr::Arith { operation, dst, left, right, place });
        }
        let [src] = self.operands([value]);
        self.produce(wanted, |dst| Instr::Eval { dst, src, place })
    }
}
