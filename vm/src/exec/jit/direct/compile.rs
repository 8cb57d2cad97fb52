//! Compiling the function for a mode, with all that it calls.

use super::function::{FunctionId, Functions, Mode, Step};
use super::schedule::plan;
use super::translate::{Slot, translate, translate_entry};
use crate::bytecode::Module;
use crate::exec::jit::backend::{Backend, DirectEntry, LazyBackend};
use crate::exec::jit::emitter::Emitter;

#[derive(Clone, Copy)]
pub(in crate::exec::jit) struct DirectCode {
    pub entry: DirectEntry,
    pub cells_per_call: usize,
    /// It can commit, and has outputs.
    pub needs_free_outputs: bool,
}

/// There is more to compile than the calls so far would repay.
pub(in crate::exec::jit) struct TooLong;

#[derive(Default)]
pub(in crate::exec::jit) struct DirectCompiler {
    functions: Functions,
    /// By function. It is 0 until that has been compiled.
    slots: Vec<Slot>,
}

impl DirectCompiler {
    /// Returns `None` if `mode` can have no direct code.
    pub fn compile(
        &mut self,
        backend: &mut LazyBackend,
        module: &Module,
        mode: Mode,
        max_steps: usize,
    ) -> Result<Option<DirectCode>, TooLong> {
        let Some(function) = plan(module, &mut self.functions, mode) else { return Ok(None) };
        let all = &self.functions.all;
        if all[function].clauses.iter().all(|steps| steps.last() == Some(&Step::GiveUp)) {
            return Ok(None);
        }
        self.slots.resize_with(all.len(), Slot::default);
        let reachable = self.functions.reachable(function);
        let missing: Vec<FunctionId> = reachable.iter().copied().filter(|&it| self.slots[it].get() == 0).collect();
        if missing.iter().map(|&it| all[it].steps().count()).sum::<usize>() > max_steps {
            return Err(TooLong);
        }
        let cells_per_call = reachable.iter().map(|&it| all[it].cells()).max().unwrap_or(0);
        let needs_free_outputs = mode.outputs != 0 && self.functions.may_commit(module, mode.predicate);
        let entry = backend.get_mut().and_then(|backend| self.write(backend, module, &missing, function));
        Ok(entry.map(|entry| DirectCode { entry, cells_per_call, needs_free_outputs }))
    }

    /// Writes the code of `missing`, and the way into `outermost`.
    fn write(
        &self,
        backend: &mut Backend,
        module: &Module,
        missing: &[FunctionId],
        outermost: FunctionId,
    ) -> Option<DirectEntry> {
        let all = &self.functions.all;
        for &number in missing {
            let code = backend.compile_function(all[number].inputs.len(), |builder, convention, own| {
                let (emit, inputs) = Emitter::new(builder, convention, module);
                translate(emit, &inputs, &all[number], (number, own), &self.slots);
            })?;
            self.slots[number].set(code);
        }
        backend.compile_direct_entry(|builder, convention| {
            let (emit, _) = Emitter::new(builder, convention, module);
            translate_entry(emit, all[outermost].inputs.len(), &self.slots[outermost]);
        })
    }
}
