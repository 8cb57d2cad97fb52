//! Register allocation for one *chunk* of a clause: the code up to and including the next call.
//!
//! A chunk runs straight through, so a register is free as soon as its last use is counted off.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gainsay_vm::Reg;
use gainsay_vm::limits::MAX_REGISTERS;
use gainsay_vm::support::Few;

use crate::ir::core::Var;

/// A clause needs more than `MAX_REGISTERS` at once.
pub(super) struct OutOfRegisters;

/// What a chunk does with one variable.
#[derive(Clone, Copy, Default)]
struct Usage {
    /// With one more for a variable that outlives the chunk.
    occurrences: u32,
    /// Where the call wants it.
    hint: Option<Reg>,
    location: Option<Reg>,
    is_listed: bool,
}

/// One serves for all chunks in turn, so that its tables are made once.
#[derive(Default)]
pub(super) struct Registers {
    /// The uses still to come of what each register holds.
    uses: Vec<u32>,
    /// The free registers past the arguments of the call.
    spare: BinaryHeap<Reverse<Reg>>,
    /// The arity of the call that ends the chunk.
    reserved: usize,
    /// By variable, for the whole program. All but the `listed` ones are blank.
    usages: Vec<Usage>,
    listed: Vec<Var>,
    pub overflowed: bool,
}

impl Registers {
    /// For a program with so many variables.
    pub fn new(variables: usize) -> Self {
        Self { usages: vec![Usage::default(); variables], ..Self::default() }
    }

    /// Forgets the last chunk. The call of this one has `reserved` arguments.
    pub fn begin_chunk(&mut self, reserved: usize) {
        for var in self.listed.drain(..) {
            self.usages[var.0] = Usage::default();
        }
        self.uses.clear();
        self.uses.resize(reserved, 0);
        self.spare.clear();
        self.reserved = reserved;
    }

    fn usage(&mut self, var: Var) -> &mut Usage {
        let usage = &mut self.usages[var.0];
        if !std::mem::replace(&mut usage.is_listed, true) {
            self.listed.push(var);
        }
        usage
    }

    /// Notes that `var` needs a register, and occurs so many more times.
    pub fn count(&mut self, var: Var, occurrences: u32) {
        self.usage(var).occurrences += occurrences;
    }

    /// Counts one more occurrence of each variable so far that `outlives` the chunk.
    pub fn count_later_uses(&mut self, outlives: impl Fn(Var) -> bool) {
        for &var in &self.listed {
            self.usages[var.0].occurrences += u32::from(outlives(var));
        }
    }

    /// The first hint for a variable stands.
    pub fn suggest(&mut self, var: Var, reg: Reg) {
        self.usage(var).hint.get_or_insert(reg);
    }

    /// Takes the registers that the arguments arrive in, each for one use.
    pub fn receive(&mut self, arity: usize) {
        self.overflowed |= arity > MAX_REGISTERS;
        self.uses.resize(arity.max(self.reserved), 0);
        self.uses[..arity].fill(1);
    }

    /// Takes a register for one use: `wanted` if that is free.
    pub fn take(&mut self, wanted: Option<Reg>) -> Reg {
        let reg = match wanted {
            Some(reg) if self.uses[usize::from(reg)] == 0 => reg,
            _ => self.spare.pop().map_or_else(|| self.add_register(), |Reverse(reg)| reg),
        };
        self.uses[usize::from(reg)] += 1;
        reg
    }

    /// Past the limit it gives the last register again, and the clause is refused at the end of the chunk.
    fn add_register(&mut self) -> Reg {
        if self.uses.len() < MAX_REGISTERS {
            self.uses.push(0);
        } else {
            self.overflowed = true;
        }
        (self.uses.len().min(MAX_REGISTERS) - 1) as Reg
    }

    /// Counts off one use.
    pub fn release(&mut self, reg: Reg) {
        let uses = &mut self.uses[usize::from(reg)];
        if *uses == 1 && usize::from(reg) >= self.reserved {
            self.spare.push(Reverse(reg));
        }
        *uses = uses.saturating_sub(1);
    }

    pub fn release_all(&mut self, regs: &[Reg]) {
        for &reg in regs {
            self.release(reg);
        }
    }

    /// Records that `reg` holds `var`, and adds a use for each of its occurrences.
    pub fn assign(&mut self, var: Var, reg: Reg) {
        self.usage(var).location = Some(reg);
        self.uses[usize::from(reg)] += self.usages[var.0].occurrences;
    }

    pub fn location(&self, var: Var) -> Option<Reg> {
        self.usages[var.0].location
    }

    pub fn hint(&self, var: Var) -> Option<Reg> {
        self.usages[var.0].hint
    }

    pub fn occurs_once(&self, var: Var) -> bool {
        self.usages[var.0].occurrences == 1
    }

    /// The variables that have been given a register in this chunk, in no order.
    pub fn assigned(&self) -> impl Iterator<Item = Var> {
        self.listed.iter().copied().filter(|&var| self.location(var).is_some())
    }

    pub fn live(&self) -> Few<Reg> {
        (0..self.uses.len()).filter(|&reg| self.uses[reg] > 0).map(|reg| reg as Reg).collect()
    }
}
