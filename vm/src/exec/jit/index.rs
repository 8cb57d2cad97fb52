//! Native code for clause indexing.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;

use super::control::Translator;
use super::helpers::{self, AidedHelper};
use crate::bytecode::{Address, Functor, Instr, Reg, Tag, Word, stub};

/// Switches with no more cases than this compare; the others use a table.
const MAX_COMPARED_CASES: usize = 3;

impl Translator<'_, '_> {
    /// Lets `helper` choose between an instruction's targets.
    pub fn jump_by(&mut self, helper: AidedHelper, address: Address) {
        let emit = &mut self.emit;
        let target = emit.call_with_aids(helper, address.into());
        let mut search = cranelift_frontend::Switch::new();
        let mut targets = emit.module.code[address as usize].targets();
        targets.push(stub::FAIL);
        targets.sort_unstable();
        targets.dedup();
        for target in targets {
            search.set_entry(target.into(), emit.blocks[&target]);
        }
        search.set_entry(stub::PROCEED.into(), self.proceed);
        let elsewhere = emit.block();
        search.emit(emit.builder, target, elsewhere);
        // A draw may give way to a goal of any predicate.
        emit.at(elsewhere);
        emit.jump(self.resume, &[target.into()]);
    }

    pub fn switch(&mut self, address: Address, src: Reg, cases: &[(Word, Address)], open: Address, other: Address) {
        let Some((first, targets)) = Instr::jump_table(cases, other) else {
            return self.jump_by(helpers::execute, address);
        };
        let emit = &mut self.emit;
        let ((inspect, term), (known, structure)) = (emit.join(), emit.join());
        let (start, open, suspended) = (emit.reg(src), emit.blocks[&open], emit.cold_block());
        let is_struct = emit.has_tag(start, Tag::Struct);
        emit.branch(is_struct, (known, &[start.into()]), (inspect, &[start.into()]));

        emit.at(inspect);
        let tag = emit.tag(term);
        emit.leave_if(tag, suspended, &[]);
        let cell = emit.target(term);
        let content = emit.load(cell, 0);
        let is_open = emit.compare(IntCC::Equal, content, term);
        emit.leave_if(is_open, open, &[]);
        emit.store_reg(src, content);
        let is_struct = emit.has_tag(content, Tag::Struct);
        emit.branch(is_struct, (known, &[content.into()]), (inspect, &[content.into()]));

        emit.at(suspended);
        let resolved = emit.call(helpers::resolve, term, term);
        emit.store_reg(src, resolved);
        let is_struct = emit.has_tag(resolved, Tag::Struct);
        emit.branch(is_struct, (known, &[resolved.into()]), (open, &[]));

        emit.at(known);
        let functor = emit.low_half(structure);
        if cases.len() <= MAX_COMPARED_CASES {
            for (key, target) in cases {
                let matches = emit.builder.ins().icmp_imm_u(IntCC::Equal, functor, i64::from(key.low()));
                emit.leave_if(matches, emit.blocks[target], &[]);
            }
            return self.go_to(other);
        }
        let id = emit.builder.ins().ushr_imm_u(functor, i64::from(Functor::ID_SHIFT));
        let slot = emit.add(id, -i64::from(first));
        self.jump_table(slot, &targets, self.emit.blocks[&other]);
    }
}
