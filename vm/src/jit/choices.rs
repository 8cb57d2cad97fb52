//! Native code for choice points and backtracking. It mirrors `machine::control`.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};

use super::control::Translator;
use super::emitter::{CELL, Emitter, Field, HIGH, TRUSTED};
use crate::instr::{Address, Instr, stub};
use crate::machine::{CHOICE_CELLS, cell};
use crate::module::Module;

/// Whether a clause does nothing but match and build before a call that costs a clause use.
fn needs_budget(module: &Module, clause: Address) -> bool {
    use Instr::*;
    let first_effect = module.code[clause as usize..].iter().find(|instr| {
        let matches =
            matches!(instr, GetConst { .. } | GetStruct { .. } | GetName { .. } | Concrete { .. } | Unify { .. });
        let builds = matches!(
            instr,
            Move { .. } | PutConst { .. } | PutVar { .. } | PutStruct { .. } | PutAbs { .. } | Swap { .. }
        );
        let names =
            matches!(instr, NewName { .. } | ClauseName { .. } | FreshName { .. } | FreshTerm { .. } | FreshVar { .. });
        !(matches || builds || names || matches!(instr, Save { .. } | Restore { .. }))
    });
    matches!(first_effect, Some(&Call { predicate }) if matches!(module.code_of(predicate)[0], Enter { metered: true, .. }))
}

/// The first link of a chain, from `link` on, whose clause can succeed with no budget.
fn next_affordable(module: &Module, link: Address) -> Option<Address> {
    for (address, instr) in (link..).zip(&module.code[link as usize..]) {
        match *instr {
            Instr::Try { clause, .. } | Instr::Retry { clause, .. } | Instr::Trust { clause, .. }
                if !needs_budget(module, clause) =>
            {
                return Some(address);
            }
            Instr::Trust { .. } => break,
            _ => {}
        }
    }
    None
}

impl Translator<'_, '_> {
    /// Hoists the budget test of a clause's first call above its head. With no budget left the
    /// clause can only fail or run out, and once running out has been noted the two are the same.
    /// `skip` writes what happens then, given the next link that is worth trying.
    fn unless_spent(&mut self, link: Address, skip: impl FnOnce(&mut Self, Option<Address>)) {
        let module = self.emit.module;
        let next = next_affordable(module, link);
        // The budget is the same all along a chain, so a run of such clauses needs one test.
        let is_first =
            matches!(module.code[link as usize], Instr::Try { .. }) || next_affordable(module, link - 1) != next;
        if next == Some(link) || !is_first {
            return;
        }
        let emit = &mut self.emit;
        let (budget, attempt) = (emit.get(Field::BUDGET), emit.block());
        emit.leave_if(budget, attempt, &[]);
        let noted = emit.builder.ins().uload8(types::I64, TRUSTED, emit.machine, Field::RAN_OUT.0);
        let trial = emit.load_half(emit.heap, Emitter::state_offset(cell::TRIAL));
        let noted_outside_trials = emit.compare(IntCC::UnsignedLessThan, trial, noted);
        emit.leave_unless(noted_outside_trials, attempt);
        skip(self, next);
        self.emit.at(attempt);
        self.emit.forget_all();
    }

    /// The address just past the newest choice point, and its index.
    fn choices_top(&mut self) -> (Value, Value) {
        let (base, top) = (self.emit.get(Field::CHOICES_BASE), self.emit.get(Field::CHOICES_TOP));
        (self.emit.element(base, top), top)
    }

    pub fn write_backtrack(&mut self, first: u32, retries: &[Address]) {
        self.emit.at(self.emit.fail);
        let (end, _) = self.choices_top();
        let emit = &mut self.emit;
        let (mark, top, trail) =
            (emit.load_half(end, -2 * CELL), emit.get(Field::TRAIL_TOP), emit.get(Field::TRAIL_BASE));
        let ((unwind, remaining), done) = (emit.join(), emit.block());
        let is_clean = emit.compare(IntCC::Equal, top, mark);
        emit.branch(is_clean, (done, &[]), (unwind, &[top.into()]));

        emit.at(unwind);
        let remaining = emit.add(remaining, -1);
        let entry = emit.element(trail, remaining);
        let old = emit.load(entry, 0);
        let cell = emit.target(old);
        emit.store(cell, 0, old);
        let is_clean = emit.compare(IntCC::Equal, remaining, mark);
        emit.branch(is_clean, (done, &[]), (unwind, &[remaining.into()]));

        emit.at(done);
        emit.set(Field::TRAIL_TOP, mark);
        let budget = emit.load(end, -3 * CELL);
        emit.set(Field::BUDGET, budget);
        for (field, offset) in [(Field::HEAP_TOP, -2 * CELL), (Field::FRAME, -CELL)] {
            let value = emit.load_half(end, offset + HIGH);
            emit.set(field, value);
        }
        let alternative = emit.load_half(end, -CELL);
        self.dispatch(alternative, first, retries);
    }

    pub fn try_clause(&mut self, link: Address, arity: u16, clause: Address) {
        self.unless_spent(link, |this, next| match next {
            Some(next) => {
                this.push_choice(arity, next);
                this.go_to(next);
            }
            None => this.go_to(stub::FAIL),
        });
        self.push_choice(arity, link + 1);
        self.go_to(clause);
    }

    fn push_choice(&mut self, arity: u16, alternative: Address) {
        let (start, top) = self.choices_top();
        let emit = &mut self.emit;
        let top = emit.add(top, i64::from(arity) + CHOICE_CELLS as i64);
        emit.set(Field::CHOICES_TOP, top);
        for reg in 0..arity {
            let value = emit.reg(reg);
            emit.store(start, i32::from(reg) * CELL, value);
        }
        let (state, budget) = (i32::from(arity) * CELL, emit.get(Field::BUDGET));
        emit.store(start, state, budget);
        for (field, offset) in
            [(Field::TRAIL_TOP, CELL), (Field::HEAP_TOP, CELL + HIGH), (Field::FRAME, 2 * CELL + HIGH)]
        {
            let value = emit.get(field);
            emit.store_half(start, state + offset, value);
        }
        let alternative = emit.constant(alternative.into());
        emit.store_half(start, state + 2 * CELL, alternative);
    }

    pub fn retry_clause(&mut self, link: Address, arity: u16, clause: Address, is_last: bool) {
        let cells = i32::from(arity) + CHOICE_CELLS as i32;
        self.unless_spent(link, |this, next| {
            if next.is_none() {
                this.emit.bump(Field::CHOICES_TOP, -i64::from(cells));
            }
            this.go_to(next.unwrap_or(stub::FAIL));
        });
        let (end, top) = self.choices_top();
        let emit = &mut self.emit;
        for reg in 0..arity {
            let value = emit.load(end, (i32::from(reg) - cells) * CELL);
            emit.store_reg(reg, value);
        }
        if is_last {
            let top = emit.add(top, -i64::from(cells));
            emit.set(Field::CHOICES_TOP, top);
        } else {
            let alternative = emit.constant((link + 1).into());
            emit.store_half(end, -CELL, alternative);
        }
        self.go_to(clause);
    }
}
