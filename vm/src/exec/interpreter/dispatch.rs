//! The dispatch loop, and the operations that are inlined in it.

use super::op::{Link, Op, Pattern};
use crate::bytecode::{Address, Functor, Instr, Origin, Reg, Tag, Word};
use crate::exec::{Aids, Machine};
use crate::store::Scope;

impl Machine<'_> {
    /// Runs from `pc` to an answer, or until the search ends or the machine stops.
    #[rustfmt::skip]
    pub(in crate::exec) fn run(&mut self, mut aids: &mut dyn Aids, mut pc: Address) -> bool {
        // Without this, the compiler loads the addresses of all the aids' methods at the start of every run.
        let aids = std::hint::black_box(&mut aids);
        let ops = self.code.ops;
        macro_rules! next { ($step:expr) => {{ $step; pc + 1 }} }
        macro_rules! require { ($test:expr) => { if $test { pc + 1 } else { self.store.backtrack() } } }
        macro_rules! return_if {
            ($test:expr) => { if $test { self.store.return_address() } else { self.store.backtrack() } };
        }
        loop {
            pc = match *ops.fetch(pc) {
                Op::Enter { cost, predicate } => {
                    require!(self.enter(aids, predicate) && self.spend(aids, cost.into()))
                }
                Op::Call { cost, entry } => {
                    if self.store.meter.step() {
                        // A poll is due, and the callee's own `Enter` makes it.
                        entry
                    } else if self.spend(aids, cost.into()) {
                        entry + 1
                    } else {
                        self.store.backtrack()
                    }
                }
                Op::Jump(entry) => entry,
                Op::Save0(regs, resume) => next!(self.store.push_frame(&regs, resume)),
                Op::Save1(regs, resume) => next!(self.store.push_frame(&regs, resume)),
                Op::Save2(regs, resume) => next!(self.store.push_frame(&regs, resume)),
                Op::Save3(regs, resume) => next!(self.store.push_frame(&regs, resume)),
                Op::Save4(regs, resume) => next!(self.store.push_frame(&regs, resume)),
                Op::Save5(regs, resume) => next!(self.store.push_frame(&regs, resume)),
                Op::Restore0(regs) => next!(self.store.pop_frame(&regs)),
                Op::Restore1(regs) => next!(self.store.pop_frame(&regs)),
                Op::Restore2(regs) => next!(self.store.pop_frame(&regs)),
                Op::Restore3(regs) => next!(self.store.pop_frame(&regs)),
                Op::Restore4(regs) => next!(self.store.pop_frame(&regs)),
                Op::Restore5(regs) => next!(self.store.pop_frame(&regs)),
                Op::Proceed => return_if!(self.leave(aids)),
                Op::Fail => self.store.backtrack(),
                Op::Refuel => next!(self.refuel()),
                Op::Spend(cost) => require!(self.spend(aids, cost)),
                Op::Arrive(arity) => next!(aids.arrive(&mut self.store, arity)),
                Op::Visit(rule) => require!(aids.visit(self, rule)),
                Op::Probe(arity) => require!(self.probe_if_due(aids, arity.into())),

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

                Op::GetConst { src, value } => require!(self.store.get_const(self.store.reg(src), value)),
                Op::Get1(pattern) => require!(self.get_pattern(pattern)),
                Op::Get2(pattern) => require!(self.get_pattern(pattern)),
                Op::Get3(pattern) => require!(self.get_pattern(pattern)),
                Op::Concrete { dst, src, name } => require!(self.get_body(dst, src, name)),
                Op::Unify { left, right } => require!(self.store.unify(self.store.reg(left), self.store.reg(right))),
                Op::Bind { var, value } => next!(self.store.assign(self.store.reg(var), self.store.reg(value))),

                Op::Move { dst, src } => next!(self.store.set_reg(dst, self.store.reg(src))),
                Op::Move2 { dst, src } => {
                    self.store.set_reg(dst[0], self.store.reg(src[0]));
                    self.store.set_reg(dst[1], self.store.reg(src[1]));
                    pc + 2
                }
                Op::PutConst { dst, value } => next!(self.store.set_reg(dst, value)),
                Op::PutVar { dst, nameless } => next!(self.put_variable(dst, nameless)),
                Op::Put1(dst, functor, fields) => next!(self.put_struct(dst, functor, &fields)),
                Op::Put2(dst, functor, fields) => next!(self.put_struct(dst, functor, &fields)),
                Op::Put3(dst, functor, fields) => next!(self.put_struct(dst, functor, &fields)),

                Op::NewName { dst, site } => {
                    let name = self.store.push_atom(Word::name_bits(site, Origin::Scoped));
                    next!(self.store.set_reg(dst, name))
                }
                Op::FreshTerm { name, term } => {
                    require!(self.store.fresh_term(self.store.reg(name), self.store.reg(term)))
                }
                Op::FreshVar { var, term, ty, both_names } => {
                    require!(self.store.fresh_var(self.store.reg(var), self.store.reg(term), ty, both_names))
                }

                Op::Wake => require!(self.store.wake_equations()),
                Op::General => self.execute(*aids, pc),
                Op::Yield | Op::Succeed if !self.is_satisfiable(*aids) => self.store.backtrack(),
                Op::Yield => {
                    self.collect_yield(pc);
                    return true;
                }
                Op::Succeed => return true,
                Op::Stop => return false,
                Op::Generate => return_if!(aids.next_value(self)),
                #[cfg(feature = "jit")]
                Op::Native { region } => self.run_native(*aids, region, pc),
            };
        }
    }

    #[inline(always)]
    fn switch(&mut self, src: Reg, first: u32, count: u32, table: u32) -> Address {
        let term = self.store.resolve(self.store.reg(src));
        self.store.set_reg(src, term);
        let slot = match term.tag() {
            Tag::Struct => term.functor().id().0.wrapping_sub(first).min(count),
            _ => count + 1,
        };
        self.code.tables[(table + slot) as usize]
    }

    #[inline(always)]
    pub(super) fn first_clause(&mut self, arity: usize, link: Link, alternative: Address) -> Address {
        if self.store.meter.clause_budget >= link.rest_needs.into() {
            self.store.try_clause(arity, alternative);
        } else {
            self.store.doubts.ran_out = true;
        }
        link.clause
    }

    #[inline(always)]
    pub(super) fn next_clause(&mut self, arity: usize, link: Link, alternative: Address) -> Address {
        let first = self.store.reload_arguments(arity);
        if self.store.meter.clause_budget >= link.rest_needs.into() {
            self.store.set_alternative(alternative);
        } else {
            self.store.choices.top = first;
            self.store.doubts.ran_out = true;
        }
        link.clause
    }

    #[inline(always)]
    pub(super) fn trust_clause(&mut self, arity: usize) {
        self.store.choices.top = self.store.reload_arguments(arity);
    }

    #[inline(always)]
    fn get_pattern<const N: usize>(&mut self, pattern: Pattern<N>) -> bool {
        let Pattern { functor, src, fields, nameless } = pattern;
        let heap = self.store.heap.cells;
        let mut term = self.store.reg(src);
        if term.functor() != functor {
            term = heap.deref(term);
            if term.tag() == Tag::Ref && !self.store.is_rigid(term) {
                let first = self.store.heap.take(N);
                self.store.assign(term, Word::pack(first, functor.0));
                for (offset, field) in fields.into_iter().enumerate() {
                    let scope = if nameless >> offset & 1 == 1 { Scope::NAMELESS } else { Scope::of(term) };
                    let variable = Word::pack(first + offset, scope.0);
                    heap.set(first + offset, variable);
                    self.store.set_reg(field, variable);
                }
                return true;
            }
            if term.functor() != functor {
                return term.tag() != Tag::Struct && self.get_struct(term, functor, &{ fields });
            }
        }
        for (offset, field) in fields.into_iter().enumerate() {
            self.store.set_reg(field, heap.get(term.index() + offset));
        }
        true
    }

    #[inline(never)]
    pub(super) fn get_struct(&mut self, term: Word, functor: Functor, fields: &[Reg]) -> bool {
        let Some(term) = self.store.expose(term, functor) else { return false };
        for (offset, &field) in fields.iter().enumerate() {
            self.store.set_reg(field, self.store.heap.get(term.index() + offset));
        }
        true
    }

    #[inline(always)]
    pub(super) fn get_body(&mut self, dst: Reg, src: Reg, name: Reg) -> bool {
        let body = self.store.concrete(self.store.reg(src), self.store.reg(name));
        self.set_result(dst, body)
    }

    /// Puts the result of an operation in `dst`. Returns `false` if it has none.
    #[inline(always)]
    pub(super) fn set_result(&mut self, dst: Reg, result: Option<Word>) -> bool {
        if let Some(value) = result {
            self.store.set_reg(dst, value);
        }
        result.is_some()
    }

    #[inline(always)]
    pub(super) fn put_variable(&mut self, dst: Reg, nameless: bool) {
        let variable = self.store.push_variable(if nameless { Scope::NAMELESS } else { self.store.current_scope() });
        self.store.set_reg(dst, variable);
    }

    #[inline(always)]
    pub(super) fn put_struct(&mut self, dst: Reg, functor: Functor, fields: &[Reg]) {
        let first = self.store.heap.take(fields.len());
        for (offset, &field) in fields.iter().enumerate() {
            self.store.heap.set(first + offset, self.store.reg(field));
        }
        self.store.set_reg(dst, Word::pack(first, functor.0));
    }

    #[inline(always)]
    fn collect_yield(&mut self, pc: Address) {
        self.yielded.clear();
        if let Instr::Yield { regs } = &self.store.module.code[pc as usize] {
            for &reg in regs {
                self.yielded.push(self.store.reg(reg));
            }
        }
    }
}
