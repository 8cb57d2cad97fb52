//! The instructions that have no operation of their own. Native code calls on this too.

use crate::instr::{Address, Instr, Reg, stub};
use crate::lambda::Occasion;
use crate::machine::{Fault, Halt, Machine};
use crate::word::{Origin, Tag, Word};

impl Machine<'_> {
    /// Carries out the instruction at `pc`, and returns the address to go on from.
    #[inline(never)]
    pub(crate) fn execute(&mut self, pc: Address) -> Address {
        let succeeded = match self.module.code[pc as usize] {
            Instr::Switch { src, ref cases, open, other } => return self.search_cases(src, cases, open, other),
            Instr::ClauseName { dst, site, loose, ref others } => {
                return self.clause_name(pc, dst, site, loose, others);
            }
            Instr::Choose { src, ty, in_queries } => return self.choose(pc, self.reg(src), ty, in_queries),
            Instr::Draw { arity, chain, ref clauses } => return self.draw(pc, arity, chain, clauses),
            Instr::Redraw { arity, chain, ref clauses } => return self.redraw(arity, chain, clauses),
            Instr::Split { action, split } => return self.act_on_split(pc, action, self.reg(split)),
            Instr::Resume => return self.resume(),
            Instr::Equations { action } => return self.act_on_equations(pc, action).unwrap_or(stub::FAIL),
            Instr::Instance { dst, operands } => {
                let [mark, body, value] = operands.map(|reg| self.reg(reg));
                self.instance(mark, body, value).map(|instance| self.set_reg(dst, instance)).is_some()
            }
            Instr::NotANumber { place } => self.stop(Halt::Fault(Fault::NotANumber, place)),
            Instr::Apply { dst, function, argument, ty, place } => {
                let value = self.reduce(self.reg(function), self.reg(argument), ty, Occasion::at(place));
                self.done_at(place, value).map(|value| self.set_reg(dst, value)).is_some()
            }
            Instr::FindAssumed { dst, list, key } => {
                self.find_assumed(self.reg(list), self.reg(key)).map(|rest| self.set_reg(dst, rest)).is_some()
            }
            Instr::Case { action, dst, cases } => {
                let value = self.case(action, self.reg(cases));
                value.map(|value| self.set_reg(dst, value)).is_some()
            }
            Instr::GetStruct { src, functor, ref fields } => self.get_struct(self.reg(src), functor, fields),
            Instr::FreshName { name, other } => self.fresh_name(self.reg(name), self.reg(other)),
            Instr::Guard { action, mark } => self.guard(action, self.reg(mark)),
            Instr::Arith { operation, dst, left, right, place } => {
                let value = self.arith(operation, self.reg(left), self.reg(right), place);
                value.map(|value| self.set_reg(dst, value)).is_some()
            }
            Instr::Eval { dst, src, place } => {
                let value = self.evaluate(self.reg(src), place);
                let value = self.or_unknown(value);
                self.done_at(place, value).map(|value| self.set_reg(dst, value)).is_some()
            }
            ref infallible => {
                self.perform(infallible);
                true
            }
        };
        if succeeded { pc + 1 } else { stub::FAIL }
    }

    fn perform(&mut self, instr: &Instr) {
        let (dst, value) = match *instr {
            Instr::Save { ref regs, resume } => return self.push_frame(regs, resume),
            Instr::Restore { ref regs } => return self.pop_frame(regs),
            Instr::Arrive { arity } => return self.arrive(arity),
            Instr::Refuel => return self.refuel(),
            Instr::PutStruct { dst, functor, ref fields } => return self.put_struct(dst, functor, fields),
            Instr::AllowProbes { ref regs } => return self.allow_probes(regs),
            Instr::Note { note, ref regs } => return self.note(note, regs),
            Instr::Watch { src, ty } => return self.watch(self.reg(src), ty),
            Instr::SetAssumed { src } => return self.set_assumed(self.reg(src)),
            Instr::GetAssumed { dst, empty } => (dst, self.assumed(empty)),
            Instr::PutAbs { dst, name, body } => {
                (dst, Word::pointer(Tag::Abstraction, self.store([self.reg(name), self.reg(body)])))
            }
            Instr::PutLambda { dst, name, body, ty } => {
                (dst, Word::pack(self.store([self.reg(name), self.reg(body)]), Word::function_bits(ty)))
            }
            Instr::Swap { dst, src, names: [a, b] } => (dst, self.swap(self.reg(a), self.reg(b), self.reg(src))),
            Instr::WrittenName { dst, site } => (dst, self.new_name(site, Origin::Written)),
            Instr::NewParameter { dst, nameless } => (dst, self.new_parameter(nameless)),
            Instr::IsProvisional { dst } => (dst, Word::bool(self.is_provisional())),
            Instr::NewSplit { dst, last } => (dst, self.new_split(self.reg(last))),
            Instr::FirstCase { dst, ty } => (dst, self.first_case(ty)),
            Instr::Mark { dst } => (dst, self.mark()),
            _ => unreachable!("{instr:?} has an operation of its own"),
        };
        self.set_reg(dst, value);
    }

    fn search_cases(&mut self, src: Reg, cases: &[(Word, Address)], open: Address, other: Address) -> Address {
        let term = self.resolve(self.reg(src));
        let key = match term.tag() {
            Tag::Struct => Word::constant(term.functor()),
            Tag::Int | Tag::Char => term,
            _ => return open,
        };
        cases.binary_search_by_key(&key, |&(key, _)| key).map_or(other, |found| cases[found].1)
    }
}
