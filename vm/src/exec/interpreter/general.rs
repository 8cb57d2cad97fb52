//! What every instruction does.
//!
//! The dispatch loop and native code have faster versions of the common ones, and come here for the rest. So a new
//! instruction works everywhere once it has an arm in `execute`.

use super::op::Link;
use crate::bytecode::{Address, EquationsAction, Instr, Origin, PlaceId, Reg, Tag, TypeId, Word, stub};
use crate::exec::{Aids, ClauseNames, Machine};
use crate::store::{CallSite, Fault, Halt, cell};

impl Machine<'_> {
    /// Carries out the instruction at `pc`, and returns the address to go on from.
    #[inline(never)]
    #[deny(clippy::wildcard_enum_match_arm)]
    #[rustfmt::skip]
    pub(in crate::exec) fn execute(&mut self, mut aids: &mut dyn Aids, pc: Address) -> Address {
        macro_rules! next { ($step:expr) => {{ $step; pc + 1 }} }
        macro_rules! require { ($test:expr) => { if $test { pc + 1 } else { stub::FAIL } } }
        macro_rules! put {
            ($dst:expr, $value:expr) => {{ let value = $value; next!(self.store.set_reg($dst, value)) }};
        }
        macro_rules! put_or_fail {
            ($dst:expr, $result:expr) => {{ let result = $result; require!(self.set_result($dst, result)) }};
        }
        match self.store.module.code[pc as usize] {
            Instr::Enter { predicate, metered } => {
                require!(self.enter(&mut aids, predicate) && self.spend(&mut aids, metered.into()))
            }
            Instr::Call { predicate } => self.store.module.predicates[predicate.index()].code.start,
            Instr::Save { ref regs, resume } => next!(self.store.push_frame(regs, resume)),
            Instr::Restore { ref regs } => next!(self.store.pop_frame(regs)),
            Instr::Proceed => stub::PROCEED,
            Instr::Fail => stub::FAIL,
            // Only the dispatch loop can end a run, and it does so at this address.
            Instr::Yield { .. } => pc,
            Instr::Refuel => next!(self.refuel()),
            Instr::Spend { cost } => require!(self.spend(&mut aids, cost)),
            Instr::AllowProbes { ref regs } => next!(self.allow_probes(aids, regs)),
            Instr::Probe { arity } => require!(self.probe_if_due(&mut aids, arity.into())),
            Instr::Note { note, ref regs } => require!(self.note(note, regs)),

            Instr::Switch { src, ref cases, open, other } => self.search_cases(src, cases, open, other),
            Instr::Try { arity, clause, rest_needs } => {
                self.first_clause(arity.into(), Link { clause, rest_needs }, pc + 1)
            }
            Instr::Retry { arity, clause, rest_needs } => {
                self.next_clause(arity.into(), Link { clause, rest_needs }, pc + 1)
            }
            Instr::Trust { arity, clause } => { self.trust_clause(arity.into()); clause }

            Instr::GetConst { src, value } => require!(self.store.get_const(self.store.reg(src), value)),
            Instr::GetStruct { src, functor, ref fields } => {
                require!(self.get_struct(self.store.reg(src), functor, fields))
            }
            Instr::GetName { src: left, name: right } | Instr::Unify { left, right } => {
                require!(self.store.unify(self.store.reg(left), self.store.reg(right)))
            }
            Instr::Concrete { dst, src, name } => require!(self.get_body(dst, src, name)),
            Instr::Bind { var, value } => next!(self.store.assign(self.store.reg(var), self.store.reg(value))),

            Instr::Move { dst, src } => put!(dst, self.store.reg(src)),
            Instr::PutConst { dst, value } => put!(dst, value),
            Instr::PutVar { dst, nameless } => next!(self.put_variable(dst, nameless)),
            Instr::PutStruct { dst, functor, ref fields } => next!(self.put_struct(dst, functor, fields)),
            Instr::PutAbs { dst, name, body } => put!(dst, self.abstraction(Tag::Abstraction as u32, name, body)),
            Instr::Swap { dst, src, names: [a, b] } => {
                put!(dst, self.store.swap(self.store.reg(a), self.store.reg(b), self.store.reg(src)))
            }

            Instr::NewName { dst, site } => put!(dst, self.store.new_name(site, Origin::Scoped)),
            Instr::WrittenName { dst, site } => put!(dst, self.store.new_name(site, Origin::Written)),
            Instr::ClauseName { dst, site, loose, ref others } => match self.origin_of_clause_name(loose) {
                Some(origin) => {
                    let name = self.store.new_name(site, origin);
                    self.store.set_reg(dst, name);
                    // It has left no choice point, so it skips its `Restore`.
                    pc + 2
                }
                None => aids.choose_name(self, pc, dst, site, others),
            },
            Instr::NewParameter { dst, nameless } => put!(dst, self.store.new_parameter(nameless)),
            Instr::FreshName { name, other } => {
                require!(self.store.fresh_name(self.store.reg(name), self.store.reg(other)))
            }
            Instr::FreshTerm { name, term } => {
                require!(self.store.fresh_term(self.store.reg(name), self.store.reg(term)))
            }
            Instr::FreshVar { var, term, ty, both_names } => {
                require!(self.store.fresh_var(self.store.reg(var), self.store.reg(term), ty, both_names))
            }

            Instr::FirstCase { dst, ty } => put!(dst, self.first_case(aids, ty)),
            Instr::Case { action, dst, cases } => {
                put_or_fail!(dst, self.act_on_case(aids, action, self.store.reg(cases)))
            }

            Instr::Mark { dst } => put!(dst, self.store.mark()),
            Instr::Guard { action, mark } => require!(self.guard(aids, action, self.store.reg(mark))),
            Instr::Watch { src, ty } => next!(self.store.watch(self.store.reg(src), ty)),
            Instr::IsProvisional { dst } => put!(dst, Word::bool(self.store.is_provisional())),
            Instr::NewSplit { dst, last } => put!(dst, self.store.new_split(self.store.reg(last))),
            Instr::Split { action, split } => self.act_on_split(aids, pc, action, self.store.reg(split)),
            Instr::Choose { src, ty, in_queries } => aids.choose(self, pc, (self.store.reg(src), ty), in_queries),
            Instr::Arith { operation, dst, left, right, place } => {
                put_or_fail!(dst, self.arith(operation, self.store.reg(left), self.store.reg(right), place))
            }
            Instr::Eval { dst, src, place } => put_or_fail!(dst, self.evaluate(self.store.reg(src), place)),
            Instr::GetAssumed { dst, empty } => put!(dst, self.store.assumed(empty)),
            Instr::SetAssumed { src } => next!(self.store.set_assumed(self.store.reg(src))),
            Instr::FindAssumed { dst, list, key } => {
                put_or_fail!(dst, self.store.find_assumed(self.store.reg(list), self.store.reg(key)))
            }

            Instr::PutLambda { dst, name, body, ty } => {
                put!(dst, self.abstraction(Word::function_bits(ty), name, body))
            }
            Instr::Apply { dst, function, argument, ty, place } => {
                put_or_fail!(dst, self.apply(self.store.reg(function), self.store.reg(argument), ty, place))
            }
            Instr::Equations { action } => self.act_on_equations(aids, pc, action),

            Instr::Instance { dst, operands } => {
                let [mark, body, value] = operands.map(|reg| self.store.reg(reg));
                put_or_fail!(dst, self.instance(mark, body, value))
            }
            Instr::NotANumber { place } => require!(self.store.stop(Halt::Fault(Fault::NotANumber, place))),

            Instr::Table { call, .. } => aids.table(self, call),
            Instr::Premise { tabled, rule, ref regs } => next!(self.store.list_premise(tabled, rule, regs)),

            Instr::AtMostZero { ref form, place } => require!(self.at_most_zero(form, place)),
            Instr::Sum { dst, ref form, place } => put_or_fail!(dst, self.sum(form, place)),
            Instr::Differ { sides, ty, ref locals } => require!(self.differ(sides, ty, locals)),
            Instr::WakeConstraints => require!(self.store.wake_constraints()),
            Instr::Label { term } => aids.label(self, pc, term.map(|(reg, ty)| (self.store.reg(reg), ty))),

            Instr::Draw { arity, chain, ref clauses } => aids.draw(self, pc, arity, chain, clauses),
            Instr::Redraw { arity, chain, ref clauses } => aids.redraw(self, arity, chain, clauses),
            Instr::Arrive { arity } => next!(aids.arrive(&mut self.store, arity)),
            Instr::Visit { rule } => require!(aids.visit(self, rule)),
            Instr::Resume => aids.resume(&mut self.store),
        }
    }

    fn search_cases(&mut self, src: Reg, cases: &[(Word, Address)], open: Address, other: Address) -> Address {
        let term = self.store.resolve(self.store.reg(src));
        let key = match term.tag() {
            Tag::Struct => Word::constant(term.functor()),
            Tag::Int | Tag::Char => term,
            _ => return open,
        };
        cases.binary_search_by_key(&key, |&(key, _)| key).map_or(other, |found| cases[found].1)
    }

    /// `bits` is the low half of its word.
    fn abstraction(&mut self, bits: u32, name: Reg, body: Reg) -> Word {
        Word::pack(self.store.push_cells([self.store.reg(name), self.store.reg(body)]), bits)
    }

    /// How to make a clause's name, if a new one is all that need be tried.
    fn origin_of_clause_name(&self, loose: bool) -> Option<Origin> {
        match (self.clause_names, loose) {
            (ClauseNames::New, true) => Some(Origin::Free),
            // The compiler has shown that the name may as well be fresh for the whole call.
            (ClauseNames::New | ClauseNames::Loose, false) => Some(Origin::Scoped),
            (ClauseNames::Loose, true) | (ClauseNames::AllLoose, _) => None,
        }
    }

    #[inline(always)]
    pub(in crate::exec) fn apply(
        &mut self,
        function: Word,
        argument: Word,
        ty: TypeId,
        place: PlaceId,
    ) -> Option<Word> {
        let value = self.store.reduce(function, argument, ty, CallSite::at(place));
        if value.is_none() {
            self.records.hot_spots.note_failure(&self.store, place);
        }
        value
    }

    fn act_on_equations(&mut self, aids: &mut dyn Aids, pc: Address, action: EquationsAction) -> Address {
        let holds = match action {
            EquationsAction::Wake => self.store.wake_equations(),
            EquationsAction::Forget => {
                self.store.set_state(cell::EQUATIONS, 0);
                true
            }
            EquationsAction::NoneLeft => {
                let none_left = self.store.state(cell::EQUATIONS) == 0;
                if !none_left && !self.store.in_hypotheses {
                    self.store.fail_undecided();
                }
                none_left
            }
            EquationsAction::Choose => {
                let Some(oldest) = self.store.equations().last() else { return stub::FAIL };
                let Some(variable) = self.store.blocking_variable(oldest) else { return stub::FAIL };
                return aids.choose(self, pc, (variable, oldest.ty), false);
            }
        };
        if holds { pc + 1 } else { stub::FAIL }
    }
}
