//! Cranelift, and the executable memory that it fills.

use std::mem::ManuallyDrop;

use cranelift_codegen::Context;
use cranelift_codegen::ir::{AbiParam, FuncRef, types};
use cranelift_codegen::isa::CallConv;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, ModuleError, default_libcall_names};

use super::direct::Account;
use crate::bytecode::Address;
use crate::exec::{Aids, Machine};

type Function = unsafe extern "C" fn(*mut Machine<'_>, *mut &mut dyn Aids, *const Account, Address) -> Address;

/// Native code. It is valid while its `Backend` lives, and a machine that has it keeps the library that owns that.
#[derive(Clone, Copy)]
pub(super) struct RegionCode(Function);

impl RegionCode {
    #[inline(always)]
    pub fn run(
        self,
        machine: &mut Machine<'_>,
        mut aids: &mut dyn Aids,
        accounts: *const Account,
        pc: Address,
    ) -> Address {
        // SAFETY: the code is still mapped (see above), and it does to the machine what the
        // interpreter would do for the same verified instructions. It only hands `aids` on to
        // helpers, one at a time, and that outlives the call. `accounts` are the machine's own, one for each
        // predicate, and it writes only their cells.
        unsafe { self.0(machine, &raw mut aids, accounts, pc) }
    }
}

type DirectFunction = unsafe extern "C" fn(*mut Machine<'_>) -> u64;

/// The way into a function of direct code. It is valid for as long as a `RegionCode` is.
#[derive(Clone, Copy)]
pub(super) struct DirectEntry(DirectFunction);

impl DirectEntry {
    /// The machine's `direct` must have the inputs, and have begun.
    #[inline(always)]
    pub fn run(self, machine: &mut Machine<'_>) -> u64 {
        // SAFETY: the code is still mapped, and so is that of each function that it can call, which was compiled
        // before it. They read the terms that verified instructions would, and give up before they run out of the heap
        // or the stack that `Run` has found room for.
        unsafe { self.0(machine) }
    }
}

/// A backend that is made on first use.
#[derive(Default)]
pub(super) struct LazyBackend(Option<Option<Backend>>);

impl LazyBackend {
    /// Returns `None` if the host is not supported.
    pub fn get_mut(&mut self) -> Option<&mut Backend> {
        self.0.get_or_insert_with(Backend::new).as_mut()
    }
}

pub(super) struct Backend {
    module: ManuallyDrop<JITModule>,
    context: Context,
    builder_context: FunctionBuilderContext,
}

fn word() -> AbiParam {
    AbiParam::new(types::I64)
}

impl Backend {
    /// Returns `None` on a host that Cranelift, or our layout of words, does not suit.
    fn new() -> Option<Self> {
        if !cfg!(all(target_pointer_width = "64", target_endian = "little")) {
            return None;
        }
        let mut flags = settings::builder();
        // The code comes out of the translation much as the optimiser would leave it, and the
        // time to compile counts against the check.
        flags.set("opt_level", "none").ok()?;
        flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }).ok()?;
        // Nothing unwinds through native code, since a panic in a helper aborts. Windows requires it anyway.
        flags.set("unwind_info", if cfg!(windows) { "true" } else { "false" }).ok()?;
        // A large region's frame could step over the stack's guard page.
        flags.set("enable_probestack", "true").ok()?;
        flags.set("probestack_strategy", "inline").ok()?;
        // `JITBuilder::new` would set these, but it panics on a host that is not supported.
        flags.set("use_colocated_libcalls", "false").ok()?;
        flags.set("is_pic", "false").ok()?;
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        let module = JITModule::new(JITBuilder::with_isa(isa, default_libcall_names()));
        Some(Self {
            context: module.make_context(),
            module: ManuallyDrop::new(module),
            builder_context: FunctionBuilderContext::new(),
        })
    }

    /// `translate` writes the body of a function from a machine, its aids, its accounts and an address to an address.
    pub fn compile(&mut self, translate: impl FnOnce(&mut FunctionBuilder<'_>, CallConv)) -> Option<RegionCode> {
        // RISC-V's convention extends the sign of any 32-bit value, and Cranelift does so only if asked.
        let address = AbiParam::new(types::I32);
        let address = if cfg!(target_arch = "riscv64") { address.sext() } else { address };
        let code = self.define(&[word(), word(), word(), address], address, |builder, convention, _| {
            translate(builder, convention)
        })?;
        // SAFETY: the function was declared with this signature, in the host's C convention.
        Some(RegionCode(unsafe { std::mem::transmute::<*const u8, Function>(code) }))
    }

    /// The same for a function from a machine and so many words to a word, which may call itself. Returns its address.
    pub fn compile_function(
        &mut self,
        inputs: usize,
        translate: impl FnOnce(&mut FunctionBuilder<'_>, CallConv, FuncRef),
    ) -> Option<usize> {
        self.define(&vec![word(); 1 + inputs], word(), translate).map(|code| code as usize)
    }

    /// The same for a function from a machine to a word.
    pub fn compile_direct_entry(
        &mut self,
        translate: impl FnOnce(&mut FunctionBuilder<'_>, CallConv),
    ) -> Option<DirectEntry> {
        let code = self.define(&[word()], word(), |builder, convention, _| translate(builder, convention))?;
        // SAFETY: the function was declared with this signature, in the host's C convention.
        Some(DirectEntry(unsafe { std::mem::transmute::<*const u8, DirectFunction>(code) }))
    }

    fn define(
        &mut self,
        parameters: &[AbiParam],
        result: AbiParam,
        translate: impl FnOnce(&mut FunctionBuilder<'_>, CallConv, FuncRef),
    ) -> Option<*const u8> {
        self.module.clear_context(&mut self.context);
        let signature = &mut self.context.func.signature;
        signature.params.extend(parameters);
        signature.returns.push(result);
        let id = self.module.declare_anonymous_function(signature).ok()?;
        let own = self.module.declare_func_in_func(id, &mut self.context.func);
        let mut builder = FunctionBuilder::new(&mut self.context.func, &mut self.builder_context);
        translate(&mut builder, self.module.isa().default_call_conv(), own);
        builder.seal_all_blocks();
        builder.finalize(self.module.target_config());
        let defined = self.module.define_function(id, &mut self.context);
        debug_assert!(matches!(defined, Ok(()) | Err(ModuleError::Allocation { .. })), "{defined:?}");
        defined.ok()?;
        self.module.finalize_definitions().ok()?;
        Some(self.module.get_finalized_function(id))
    }
}

impl Drop for Backend {
    fn drop(&mut self) {
        // SAFETY: the module is not used again, and neither are its regions: each machine that could run
        // one has kept the library, which is being dropped.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() }
    }
}
