//! The dispatch loop.

use super::op::{Link, Op, Pattern};
use crate::instr::{Address, Instr, Reg, stub};
use crate::machine::Machine;
use crate::module::PredicateId;
use crate::nominal::Scope;
use crate::word::{Functor, Origin, Tag, Word};

impl Machine<'_> {
    /// Runs from `pc` to an answer, or until the search ends or the machine stops.
    #[rustfmt::skip]
    pub(crate) fn run(&mut self, mut pc: Address) -> bool {
        let ops = self.code.ops;
        macro_rules! next { ($step:expr) => {{ $step; pc + 1 }} }
        macro_rules! require { ($test:expr) => { if $test { pc + 1 } else { self.backtrack() } } }
        loop {
            pc = match *ops.fetch(pc) {
                Op::Enter { cost, predicate } => require!(self.enter(predicate) && self.spend(cost.into())),
                Op::Call { cost, entry } => {
                    self.fuel -= 1;
                    if self.fuel < 0 {
                        entry
                    } else if self.spend(cost.into()) {
                        entry + 1
                    } else {
                        self.backtrack()
                    }
                }
                Op::Jump(entry) => entry,
                Op::Save0(regs, resume) => next!(self.push_frame(&regs, resume)),
                Op::Save1(regs, resume) => next!(self.push_frame(&regs, resume)),
                Op::Save2(regs, resume) => next!(self.push_frame(&regs, resume)),
                Op::Save3(regs, resume) => next!(self.push_frame(&regs, resume)),
                Op::Save4(regs, resume) => next!(self.push_frame(&regs, resume)),
                Op::Save5(regs, resume) => next!(self.push_frame(&regs, resume)),
                Op::Restore0(regs) => next!(self.pop_frame(&regs)),
                Op::Restore1(regs) => next!(self.pop_frame(&regs)),
                Op::Restore2(regs) => next!(self.pop_frame(&regs)),
                Op::Restore3(regs) => next!(self.pop_frame(&regs)),
                Op::Restore4(regs) => next!(self.pop_frame(&regs)),
                Op::Restore5(regs) => next!(self.pop_frame(&regs)),
                Op::Proceed => if self.leave() { self.return_address() } else { stub::FAIL },
                Op::Fail => self.backtrack(),
                Op::Refuel => next!(self.refuel()),
                Op::Spend(cost) => require!(self.spend(cost)),
                Op::Arrive(arity) => next!(self.arrive(arity)),
                Op::Visit(rule) => require!(self.visit(rule)),
                Op::Probe(arity) => require!(self.probe(arity.into())),

                Op::Switch { src, first, count, table } => self.switch(src, first, count, table),
                Op::Try1(link) => self.first_clause(1, link, pc + 1),
                Op::Try2(link) => self.first_clause(2, link, pc + 1),
                Op::Try3(link) => self.first_clause(3, link, pc + 1),
                Op::Try4(link) => self.first_clause(4, link, pc + 1),
                Op::Try(arity, link) => self.first_clause(arity.into(), link, pc + 1),
                Op::Retry1(link) => self.next_clause(1, link, pc + 1),
                Op::Retry2(link) => self.next_clause(2, link, pc + 1),
                Op::Retry3(link) => self.next_clause(3, link, pc + 1),
                Op::Retry4(link) => self.next_clause(4, link, pc + 1),
                Op::Retry(arity, link) => self.next_clause(arity.into(), link, pc + 1),
                Op::Trust1(clause) => { self.trust_clause(1); clause }
                Op::Trust2(clause) => { self.trust_clause(2); clause }
                Op::Trust3(clause) => { self.trust_clause(3); clause }
                Op::Trust4(clause) => { self.trust_clause(4); clause }
                Op::Trust(arity, clause) => { self.trust_clause(arity.into()); clause }

                Op::GetConst { src, value } => require!(self.get_const(self.reg(src), value)),
                Op::Get1(pattern) => require!(self.get_pattern(pattern)),
                Op::Get2(pattern) => require!(self.get_pattern(pattern)),
                Op::Get3(pattern) => require!(self.get_pattern(pattern)),
                Op::Concrete { dst, src, name } => require!(self.get_body(dst, src, name)),
                Op::Unify { left, right } => require!(self.unify(self.reg(left), self.reg(right))),
                Op::Bind { var, value } => next!(self.assign(self.reg(var), self.reg(value))),

                Op::Move { dst, src } => next!(self.set_reg(dst, self.reg(src))),
                Op::Move2 { dst, src } => {
                    self.set_reg(dst[0], self.reg(src[0]));
                    self.set_reg(dst[1], self.reg(src[1]));
                    pc + 2
                }
                Op::PutConst { dst, value } => next!(self.set_reg(dst, value)),
                Op::PutVar { dst, nameless } => {
                    let variable = self.new_variable(if nameless { Scope::NAMELESS } else { self.current_scope() });
                    next!(self.set_reg(dst, variable))
                }
                Op::Put1(dst, functor, fields) => next!(self.put_struct(dst, functor, &fields)),
                Op::Put2(dst, functor, fields) => next!(self.put_struct(dst, functor, &fields)),
                Op::Put3(dst, functor, fields) => next!(self.put_struct(dst, functor, &fields)),

                Op::NewName { dst, site } => {
                    let name = self.new_name(site, Origin::Scoped);
                    next!(self.set_reg(dst, name))
                }
                Op::FreshTerm { name, term } => require!(self.fresh_term(self.reg(name), self.reg(term))),
                Op::FreshVar { var, term, ty, both_names } => {
                    require!(self.fresh_var(self.reg(var), self.reg(term), ty, both_names))
                }

                Op::Wake => require!(self.wake_equations()),
                Op::General => self.execute(pc),
                Op::Yield | Op::Succeed if !self.is_satisfiable() => stub::FAIL,
                Op::Yield => {
                    self.collect_yield(pc);
                    return true;
                }
                Op::Succeed => return true,
                Op::Stop => return false,
                Op::Generate => if self.refill() { self.return_address() } else { stub::FAIL },
                #[cfg(feature = "jit")]
                Op::Native { region } => self.run_native(region, pc),
            };
        }
    }

    /// Starts a predicate from outside, for a profile, or after a call found that a poll was due.
    #[inline(always)]
    fn enter(&mut self, predicate: PredicateId) -> bool {
        self.note_call(predicate);
        self.fuel -= 1;
        self.fuel >= 0 || self.poll_at(predicate)
    }

    #[inline(always)]
    fn leave(&mut self) -> bool {
        self.fuel -= 1;
        self.fuel >= 0 || self.poll_at_return()
    }

    #[inline(always)]
    pub(crate) fn refuel(&mut self) {
        if let (Some(depth), true) = (self.depth, self.is_deriving_outside_trials()) {
            self.budget = depth.into();
            self.next_probe_row();
        }
    }

    #[inline(always)]
    fn switch(&mut self, src: Reg, first: u32, count: u32, table: u32) -> Address {
        let term = self.resolve(self.reg(src));
        self.set_reg(src, term);
        let slot = match term.tag() {
            Tag::Struct => term.functor().id().0.wrapping_sub(first).min(count),
            _ => count + 1,
        };
        self.code.tables[(table + slot) as usize]
    }

    #[inline(always)]
    fn first_clause(&mut self, arity: usize, link: Link, alternative: Address) -> Address {
        if self.budget >= link.rest_needs.into() {
            self.try_clause(arity, alternative);
        } else {
            self.ran_out = true;
        }
        link.clause
    }

    #[inline(always)]
    fn next_clause(&mut self, arity: usize, link: Link, alternative: Address) -> Address {
        let first = self.reload_arguments(arity);
        if self.budget >= link.rest_needs.into() {
            self.set_alternative(alternative);
        } else {
            (self.choices.top, self.ran_out) = (first, true);
        }
        link.clause
    }

    #[inline(always)]
    fn trust_clause(&mut self, arity: usize) {
        self.choices.top = self.reload_arguments(arity);
    }

    #[inline(always)]
    fn get_pattern<const N: usize>(&mut self, pattern: Pattern<N>) -> bool {
        let Pattern { functor, src, fields, nameless } = pattern;
        let heap = self.heap.cells;
        let mut term = self.reg(src);
        if term.functor() != functor {
            term = heap.deref(term);
            if term.tag() == Tag::Ref && !self.is_rigid(term) {
                let first = self.heap.take(N);
                self.assign(term, Word::pack(first, functor.0));
                for (offset, field) in fields.into_iter().enumerate() {
                    let scope = if nameless >> offset & 1 == 1 { Scope::NAMELESS } else { Scope::of(term) };
                    let variable = Word::pack(first + offset, scope.0);
                    heap.set(first + offset, variable);
                    self.set_reg(field, variable);
                }
                return true;
            }
            if term.functor() != functor {
                return term.tag() != Tag::Struct && self.get_struct(term, functor, &{ fields });
            }
        }
        for (offset, field) in fields.into_iter().enumerate() {
            self.set_reg(field, heap.get(term.index() + offset));
        }
        true
    }

    #[inline(never)]
    pub(super) fn get_struct(&mut self, term: Word, functor: Functor, fields: &[Reg]) -> bool {
        let Some(term) = self.expose(term, functor) else { return false };
        for (offset, &field) in fields.iter().enumerate() {
            self.set_reg(field, self.heap.get(term.index() + offset));
        }
        true
    }

    #[inline(always)]
    pub(crate) fn get_body(&mut self, dst: Reg, src: Reg, name: Reg) -> bool {
        let body = self.concrete(self.reg(src), self.reg(name));
        body.map(|body| self.set_reg(dst, body)).is_some()
    }

    #[inline(always)]
    pub(super) fn put_struct(&mut self, dst: Reg, functor: Functor, fields: &[Reg]) {
        let first = self.heap.take(fields.len());
        for (offset, &field) in fields.iter().enumerate() {
            self.heap.set(first + offset, self.reg(field));
        }
        self.set_reg(dst, Word::pack(first, functor.0));
    }

    #[inline(always)]
    fn collect_yield(&mut self, pc: Address) {
        self.yielded.clear();
        if let Instr::Yield { regs } = &self.module.code[pc as usize] {
            for &reg in regs {
                self.yielded.push(self.reg(reg));
            }
        }
    }
}
