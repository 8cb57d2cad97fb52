//! Native code for control: the shape of a region, calls and returns.
//! Each piece mirrors its namesake in the store's `stack`, in `metering` or in `interpreter::dispatch`.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, JumpTableData, Value, types};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::FunctionBuilder;

use super::direct::{self, Handover};
use super::emitter::{CELL, Emitter, Field, HIGH, TRUSTED};
use super::entry_points::{EntryPoints, is_skipped};
use super::helpers;
use super::lookahead::Lookahead;
use crate::bytecode::{Address, Instr, Module, PredicateId, Reg, Tag, stub};
use crate::store::{EAGER_ARGUMENTS, cell};

pub(super) struct Translator<'e, 'f> {
    pub emit: Emitter<'e, 'f>,
    /// For the retries: where backtracking found the end of the choice point, and how many
    /// arguments it has reloaded.
    pub choice_end: Value,
    pub reloaded: Reg,
    pub lookahead: &'e Lookahead,
    entry_numbers: *const u16,
    counts_calls: bool,
    /// Those of direct code.
    accounts: Value,
    /// Returns to the interpreter, with the address that it is given.
    exit: Block,
    /// Goes to the address that it is given, native or not.
    pub resume: Block,
    pub proceed: Block,
    run_out: Block,
}

pub(super) fn translate(
    builder: &mut FunctionBuilder<'_>,
    convention: CallConv,
    module: &Module,
    predicates: &[PredicateId],
    points: &EntryPoints,
    lookahead: &Lookahead,
    counts_calls: bool,
) {
    let (mut emit, parameters) = Emitter::new(builder, convention, module);
    let (accounts, pc) = (parameters[1], parameters[2]);
    emit.aids = Some(parameters[0]);
    let addresses = || predicates.iter().flat_map(|predicate| module.predicates[predicate.index()].code.clone());
    emit.blocks.insert(stub::FAIL, emit.fail);
    for address in addresses() {
        let starts_block = match (&module.code[address as usize - 1], &module.code[address as usize - 2]) {
            (Instr::Enter { .. }, _) => true,
            (previous, before) => previous.ends_block() || [previous, before].into_iter().any(leaves_choices),
        };
        if starts_block {
            let block = emit.block();
            emit.blocks.insert(address, block);
        }
    }
    let ((exit, exit_address), (resume, resume_address)) = (emit.join(), emit.join());
    let (proceed, run_out) = (emit.block(), emit.block());
    let arities = predicates.iter().map(|predicate| module.predicates[predicate.index()].arity);
    let reloaded = arities.max().unwrap_or(0).min(EAGER_ARGUMENTS as Reg);
    let mut translator = Translator {
        choice_end: emit.heap,
        reloaded,
        emit,
        lookahead,
        entry_numbers: points.numbers.as_ptr(),
        counts_calls,
        accounts,
        exit,
        resume,
        proceed,
        run_out,
    };

    let pc = translator.emit.builder.ins().uextend(types::I64, pc);
    translator.emit.jump(resume, &[pc.into()]);
    translator.emit.at(resume);
    // The way to a retry is to backtrack again, which changes nothing.
    let retries = points.retries.iter().map(|_| stub::FAIL);
    let targets: Vec<Address> = points.starts.iter().chain(&points.returns).copied().chain(retries).collect();
    translator.dispatch(resume_address, 1, &targets);
    let first_return = 1 + points.starts.len() as u32;
    translator.write_proceed(first_return, &points.returns);
    translator.write_run_out();
    translator.write_backtrack(first_return + points.returns.len() as u32, &points.retries);
    let mut falls_through = false;
    for address in addresses() {
        falls_through = translator.instruction(address, falls_through);
    }
    translator.emit.at(exit);
    let exit_address = translator.emit.low_half(exit_address);
    translator.emit.builder.ins().return_(&[exit_address]);
}

/// Native code makes a clause name that is not loose as a new one, with no choice.
fn leaves_choices(instr: &Instr) -> bool {
    instr.may_choose() && !matches!(instr, Instr::ClauseName { loose: false, .. })
}

impl Translator<'_, '_> {
    /// Goes to `address` if it is one of `targets`, which are numbered from `first`.
    pub fn dispatch(&mut self, address: Value, first: u32, targets: &[Address]) {
        let emit = &mut self.emit;
        let (table, offset) = (emit.constant(self.entry_numbers as u64), emit.builder.ins().ishl_imm_u(address, 1));
        let entry = emit.builder.ins().iadd(table, offset);
        let number = emit.builder.ins().uload16(types::I32, TRUSTED, entry, 0);
        let (slot, elsewhere) = (emit.add(number, -i64::from(first)), emit.block());
        self.jump_table(slot, targets, elsewhere);
        self.emit.at(elsewhere);
        self.emit.jump(self.exit, &[address.into()]);
    }

    pub fn jump_table(&mut self, slot: Value, targets: &[Address], otherwise: Block) {
        let emit = &mut self.emit;
        let calls: Vec<_> =
            targets.iter().map(|target| emit.builder.func.dfg.block_call(emit.blocks[target], &[])).collect();
        let otherwise = emit.builder.func.dfg.block_call(otherwise, &[]);
        let table = emit.builder.create_jump_table(JumpTableData::new(otherwise, &calls));
        emit.builder.ins().br_table(slot, table);
    }

    pub fn go_to(&mut self, address: Address) {
        match self.emit.blocks.get(&address) {
            Some(&block) => self.emit.jump(block, &[]),
            None => self.leave_at(address),
        }
    }

    fn leave_at(&mut self, address: Address) {
        let address = self.emit.constant(address.into());
        self.emit.jump(self.exit, &[address.into()]);
    }

    /// Runs `then`, unless a poll is due. That is the interpreter's job, from `address`.
    fn unless_polling(&mut self, address: Address, then: impl FnOnce(&mut Self)) {
        let poll = self.emit.cold_block();
        self.emit.count_down(Field::STEPS_UNTIL_POLL, 1, poll);
        then(self);
        self.emit.at(poll);
        self.leave_at(address);
    }

    fn write_proceed(&mut self, first: u32, returns: &[Address]) {
        self.emit.at(self.proceed);
        self.unless_polling(stub::PROCEED, |this| {
            let frame = this.emit.get(Field::FRAME);
            let frame = this.emit.element(this.emit.heap, frame);
            let address = this.emit.load_half(frame, 0);
            this.dispatch(address, first, returns);
        });
    }

    fn write_run_out(&mut self) {
        let emit = &mut self.emit;
        emit.at(self.run_out);
        let (trial, in_trial) = (emit.load_half(emit.heap, Emitter::state_offset(cell::TRIAL)), emit.cold_block());
        emit.leave_if(trial, in_trial, &[]);
        emit.note_running_out();
        emit.jump(emit.fail, &[]);
        emit.at(in_trial);
        emit.call(helpers::note_out_of_budget, trial, trial);
        emit.jump(emit.fail, &[]);
    }

    /// Returns whether control falls through to the next instruction.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn instruction(&mut self, address: Address, fallen_into: bool) -> bool {
        let module = self.emit.module;
        let instr = &module.code[address as usize];
        if let Some(&block) = self.emit.blocks.get(&address) {
            if fallen_into {
                self.emit.jump(block, &[]);
            }
            self.emit.at(block);
            self.emit.forget_all();
        }
        if let Instr::Enter { predicate, .. } = module.code[address as usize - 1] {
            self.offer_to_direct_code(predicate);
        }
        // Its chain has asked only whether the cheapest of its neighbours can finish.
        if module.starts_clause(address) && self.lookahead.at(address).least() > 1 {
            self.skip_if_hopeless(self.lookahead.at(address), self.emit.fail);
        }
        match *instr {
            Instr::Enter { metered, predicate } => self.unless_polling(address, |this| {
                if this.counts_calls {
                    let predicate = this.emit.constant(predicate.0.into());
                    this.emit.call(helpers::note_call, predicate, predicate);
                }
                if metered {
                    this.spend(1);
                }
                this.go_to(address + 1);
            }),
            Instr::Call { predicate } => {
                let callee = &module.predicates[predicate.index()];
                self.emit.flush(0..callee.arity);
                self.go_to(callee.code.start);
            }
            Instr::Spend { cost } => self.spend(cost),
            Instr::Proceed => self.emit.jump(self.proceed, &[]),
            Instr::Fail => self.go_to(stub::FAIL),
            Instr::Yield { ref regs } => {
                self.emit.flush(regs.iter().copied());
                self.leave_at(address);
            }
            Instr::Save { ref regs, resume } => self.save(regs, resume),
            Instr::Restore { .. } if is_skipped(module, address) => {}
            Instr::Restore { ref regs } => self.restore(regs, module.code[address as usize - 1].may_choose()),
            Instr::Switch { src, ref cases, open, other } => self.switch(address, src, cases, open, other),
            Instr::Probe { arity } => self.probe(arity),
            Instr::Try { arity, clause, rest_needs } => self.try_clause(address, arity, clause, rest_needs),
            Instr::Retry { arity, clause, rest_needs } => self.retry_clause(address, arity, clause, Some(rest_needs)),
            Instr::Trust { arity, clause } => self.retry_clause(address, arity, clause, None),
            Instr::Draw { .. } | Instr::Redraw { .. } => self.jump_by(helpers::draw, address),
            Instr::Table { .. } => {
                let next = self.emit.execute(address);
                self.emit.jump(self.resume, &[next.into()]);
            }
            Instr::Visit { rule } => {
                let goes_on = self.emit.call_with_aids(helpers::visit, rule.into());
                self.emit.leave_unless(goes_on, self.emit.fail);
            }
            Instr::Arrive { arity } => {
                self.emit.flush(0..arity);
                self.emit.call_with_aids(helpers::arrive, arity.into());
            }
            Instr::Resume => self.leave_at(address),
            // These go on to the next instruction or fail, though some leave choice points.
            Instr::Refuel
            | Instr::AllowProbes { .. }
            | Instr::Note { .. }
            | Instr::GetConst { .. }
            | Instr::GetStruct { .. }
            | Instr::GetName { .. }
            | Instr::Concrete { .. }
            | Instr::Unify { .. }
            | Instr::Bind { .. }
            | Instr::Move { .. }
            | Instr::PutConst { .. }
            | Instr::PutVar { .. }
            | Instr::PutStruct { .. }
            | Instr::PutAbs { .. }
            | Instr::Swap { .. }
            | Instr::NewName { .. }
            | Instr::WrittenName { .. }
            | Instr::ClauseName { .. }
            | Instr::NewParameter { .. }
            | Instr::FreshName { .. }
            | Instr::FreshTerm { .. }
            | Instr::FreshVar { .. }
            | Instr::FirstCase { .. }
            | Instr::Case { .. }
            | Instr::Mark { .. }
            | Instr::Guard { .. }
            | Instr::Watch { .. }
            | Instr::IsProvisional { .. }
            | Instr::NewSplit { .. }
            | Instr::Split { .. }
            | Instr::Choose { .. }
            | Instr::Arith { .. }
            | Instr::Eval { .. }
            | Instr::GetAssumed { .. }
            | Instr::SetAssumed { .. }
            | Instr::FindAssumed { .. }
            | Instr::PutLambda { .. }
            | Instr::Apply { .. }
            | Instr::Equations { .. }
            | Instr::Instance { .. }
            | Instr::NotANumber { .. }
            | Instr::Premise { .. }
            | Instr::AtMostZero { .. }
            | Instr::Sum { .. }
            | Instr::Differ { .. }
            | Instr::WakeConstraints
            | Instr::Label { .. } => {
                if leaves_choices(instr) {
                    self.choose(address);
                } else {
                    self.emit.term_instruction(address);
                }
            }
        }
        !(instr.ends_block() || leaves_choices(instr) || matches!(instr, Instr::Enter { .. }))
    }

    /// Hands the call over if its predicate's countdown has run out.
    fn offer_to_direct_code(&mut self, predicate: PredicateId) {
        let emit = &mut self.emit;
        let Some(countdown) = direct::countdown_offset(emit.module, predicate) else { return };
        let (is_due, runs) = (emit.cold_block(), emit.block());
        let before = emit.load(self.accounts, countdown);
        let after = emit.add(before, -1);
        emit.store(self.accounts, countdown, after);
        let passes = emit.builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, before, 0);
        emit.branch(passes, (runs, &[]), (is_due, &[]));
        emit.at(is_due);
        let predicate = emit.constant(predicate.0.into());
        let next = emit.call(direct::enter, predicate, predicate);
        for (handover, block) in [(Handover::Proceed, self.proceed), (Handover::Run, runs)] {
            let is_next = emit.builder.ins().icmp_imm_u(IntCC::Equal, next, handover as i64);
            emit.leave_if(is_next, block, &[]);
        }
        emit.jump(emit.fail, &[]);
        emit.at(runs);
    }

    fn spend(&mut self, cost: u32) {
        self.emit.count_down(Field::BUDGET, cost.into(), self.run_out);
        let emit = &mut self.emit;
        let (distance, above_tasks, done) =
            (emit.load_half(emit.heap, Emitter::state_offset(cell::TASK_DISTANCE)), emit.cold_block(), emit.block());
        emit.branch(distance, (above_tasks, &[]), (done, &[]));
        emit.at(above_tasks);
        let goes_on = emit.call_with_aids(helpers::spend_above_tasks, cost.into());
        emit.fail_unless(goes_on, done);
    }

    fn save(&mut self, regs: &[Reg], resume: Address) {
        let emit = &mut self.emit;
        let (frame, caller) = (emit.bump(Field::HEAP_TOP, 1 + regs.len() as i64), emit.get(Field::FRAME));
        emit.set(Field::FRAME, frame);
        let (cells, resume) = (emit.element(emit.heap, frame), emit.constant(resume.into()));
        emit.store_half(cells, 0, resume);
        emit.store_half(cells, HIGH, caller);
        for (slot, &reg) in regs.iter().enumerate() {
            let value = emit.reg(reg);
            emit.store(cells, (1 + slot as i32) * CELL, value);
        }
    }

    /// `joins` says that the next instruction is also reached by skipping this one.
    fn restore(&mut self, regs: &[Reg], joins: bool) {
        let emit = &mut self.emit;
        let frame = emit.get(Field::FRAME);
        let cells = emit.element(emit.heap, frame);
        let caller = emit.load_half(cells, HIGH);
        emit.set(Field::FRAME, caller);
        for (slot, &reg) in regs.iter().enumerate() {
            let value = emit.load(cells, (1 + slot as i32) * CELL);
            emit.set_reg(reg, value);
        }
        if joins {
            emit.flush(regs.iter().copied());
        }
    }

    fn choose(&mut self, address: Address) {
        let emit = &mut self.emit;
        let (instr, restore) = (&emit.module.code[address as usize], &emit.module.code[address as usize + 1]);
        let skip = emit.blocks[&(address + 2)];
        emit.flush(instr.registers().0.into_iter().chain(restore.registers().1));
        if let Instr::Choose { src, .. } = *instr {
            let term = emit.reg(src);
            let is_int = emit.has_tag(term, Tag::Int);
            emit.leave_if(is_int, skip, &[]);
        } else if let Instr::Label { .. } = *instr {
            emit.leave_unless_constrained(skip);
        }
        let next = emit.execute(address);
        let skips = emit.builder.ins().icmp_imm_u(IntCC::Equal, next, i64::from(address + 2));
        emit.branch(skips, (skip, &[]), (self.resume, &[next.into()]));
    }
}
