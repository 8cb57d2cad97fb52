//! Native code for a function: its counts, choosing its clauses, and its calls.

use std::cell::Cell;
use std::collections::BTreeMap;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, BlockArg, FuncRef, InstBuilder, Value, types};

use super::exclusion::Guard;
use super::function::{Function, FunctionId, Step};
use super::goals::Var;
use super::helpers;
use super::run::{FAILED, GAVE_UP};
use super::steps::Clause;
use crate::bytecode::{Functor, Tag, Word};
use crate::exec::jit::emitter::{Emitter, Field};
use crate::store::cell;

/// With more constructors than this, a switch is a jump table.
const MAX_COMPARED: usize = 4;
/// A switch repeats the clauses that do not look at its input. It is left out if that makes this many times as many.
const MAX_REPETITION: usize = 3;

/// Where the address of a function's code is kept. It is written before any caller runs.
pub(super) type Slot = Box<Cell<usize>>;

/// What a clause may change, as it was before the first.
#[derive(Clone, Copy)]
struct Saved {
    alternatives: Value,
    budget: Value,
    level: Value,
}

pub(super) struct Translator<'t, 'e, 'f> {
    emit: Emitter<'e, 'f>,
    function: &'t Function,
    own: (FunctionId, FuncRef),
    slots: &'t [Slot],
    guards: Vec<Guard>,
    /// Takes the inputs. A last call of the function itself goes back to it.
    start: Block,
    failed: Block,
    gave_up: Block,
}

/// Writes a function that takes the inputs from the machine, calls the one in `slot`, and returns what that does.
pub(super) fn translate_entry(mut emit: Emitter<'_, '_>, inputs: usize, slot: &Slot) {
    let inputs: Vec<Value> = (0..inputs).map(|position| emit.get(Field::operand(position))).collect();
    let result = call_slot(&mut emit, slot, &inputs);
    emit.builder.ins().return_(&[result]);
}

fn call_slot(emit: &mut Emitter<'_, '_>, slot: &Slot, inputs: &[Value]) -> Value {
    let slot = emit.constant(slot.as_ptr() as u64);
    let code = emit.load(slot, 0);
    emit.call_value(code, inputs)
}

fn block_arguments(values: &[Value]) -> Vec<BlockArg> {
    values.iter().map(|&value| value.into()).collect()
}

pub(super) fn translate(
    mut emit: Emitter<'_, '_>,
    inputs: &[Value],
    function: &Function,
    own: (FunctionId, FuncRef),
    slots: &[Slot],
) {
    let (start, failed, gave_up) = (emit.block(), emit.fail, emit.cold_block());
    emit.jump(start, &block_arguments(inputs));
    emit.at(start);
    let inputs: Vec<Value> = inputs.iter().map(|_| emit.builder.append_block_param(start, types::I64)).collect();
    let guards = function.clauses.iter().map(|steps| Guard::of(&function.inputs, steps)).collect();
    let mut translator = Translator { emit, function, own, slots, guards, start, failed, gave_up };
    translator.count_call();
    translator.select(inputs);
    for (block, status) in [(failed, FAILED), (gave_up, GAVE_UP)] {
        translator.emit.at(block);
        let status = translator.emit.constant(status);
        translator.emit.builder.ins().return_(&[status]);
    }
}

impl Translator<'_, '_, '_> {
    fn count_call(&mut self) {
        let emit = &mut self.emit;
        let (lap_ends, counted) = (emit.cold_block(), emit.block());
        emit.count_down(Field::CALLS_IN_LAP, 1, lap_ends);
        emit.jump(counted, &[]);
        emit.at(lap_ends);
        let status = emit.call_address(helpers::begin_lap as *const (), &[]);
        let gives_up = emit.builder.ins().icmp_imm_u(IntCC::Equal, status, GAVE_UP as i64);
        emit.branch(gives_up, (self.gave_up, &[]), (counted, &[]));
        emit.at(counted);
        if self.function.is_metered {
            emit.count_down(Field::BUDGET, 1, self.gave_up);
        }
    }

    /// For each constructor that a clause needs of `input`, the clauses that it leaves; and those for any other.
    fn cases(&self, input: Var) -> (BTreeMap<Word, Vec<usize>>, Vec<usize>) {
        let keys: Vec<Option<Word>> =
            self.guards.iter().map(|guard| guard.key(input).filter(|key| key.tag() == Tag::Struct)).collect();
        let clauses = |key: Option<Word>| (0..keys.len()).filter(|&at| keys[at].is_none() || keys[at] == key).collect();
        (keys.iter().flatten().map(|&key| (key, clauses(Some(key)))).collect(), clauses(None))
    }

    /// Switches on the input that has the most constructors in the clauses.
    fn select(&mut self, mut inputs: Vec<Value>) {
        let count = self.guards.len();
        let switches = self.function.inputs.iter().map(|&input| self.cases(input)).enumerate();
        let useful = switches
            .filter(|(_, (cases, others))| cases.len() > 1 && cases.len() * others.len() <= MAX_REPETITION * count);
        let Some((position, (cases, others))) = useful.max_by_key(|(_, (cases, _))| cases.len()) else {
            return self.try_in_turn(&(0..count).collect::<Vec<_>>(), &inputs, None);
        };
        let emit = &mut self.emit;
        inputs[position] = emit.resolve(inputs[position], Tag::Struct, self.gave_up);
        let (bits, otherwise) = (emit.low_half(inputs[position]), emit.block());
        let blocks: Vec<Block> = cases.keys().map(|_| emit.block()).collect();
        if cases.len() <= MAX_COMPARED {
            for (key, &block) in cases.keys().zip(&blocks) {
                let matches = emit.builder.ins().icmp_imm_u(IntCC::Equal, bits, i64::from(key.low()));
                emit.leave_if(matches, block, &[]);
            }
            emit.jump(otherwise, &[]);
        } else {
            let mut table = cranelift_frontend::Switch::new();
            for (key, &block) in cases.keys().zip(&blocks) {
                table.set_entry(key.functor().id().0.into(), block);
            }
            let constructor = emit.builder.ins().ushr_imm_u(bits, i64::from(Functor::ID_SHIFT));
            table.emit(emit.builder, constructor, otherwise);
        }
        for (clauses, block) in cases.values().zip(blocks) {
            self.emit.at(block);
            self.try_in_turn(clauses, &inputs, Some(self.function.inputs[position]));
        }
        self.emit.at(otherwise);
        self.try_in_turn(&others, &inputs, None);
    }

    /// `switched` is the input whose constructor is known to be the one that the clauses need.
    fn try_in_turn(&mut self, clauses: &[usize], inputs: &[Value], switched: Option<Var>) {
        let function = self.function;
        let rivals: Vec<Option<usize>> = (0..clauses.len())
            .map(|at| {
                (at + 1..clauses.len()).find(|&later| !self.guards[clauses[at]].excludes(&self.guards[clauses[later]]))
            })
            .collect();
        let emit = &mut self.emit;
        let needs_saving = clauses.iter().zip(&rivals).any(|(&clause, rival)| {
            let steps = &function.clauses[clause];
            steps.iter().any(Step::has_effect) && (rival.is_some() || steps.contains(&Step::Commit))
        });
        let saved = needs_saving.then(|| Saved {
            alternatives: emit.get(Field::ALTERNATIVES),
            budget: emit.get(Field::BUDGET),
            level: emit.load(emit.heap, Emitter::state_offset(cell::LEVEL)),
        });
        let blocks: Vec<Block> = clauses.iter().map(|_| emit.block()).chain([self.failed]).collect();
        emit.jump(blocks[0], &[]);
        for (at, &clause) in clauses.iter().enumerate() {
            let rival = rivals[at].map(|later| blocks[later]);
            let undo = rival.zip(saved).map(|(rival, saved)| self.undo(saved, rival));
            self.emit.at(blocks[at]);
            self.emit.fail = blocks[at + 1];
            let matched = switched.and_then(|input| Some((input, self.guards[clause].key(input)?)));
            let values = function.inputs.iter().copied().zip(inputs.iter().copied());
            self.clause(
                &function.clauses[clause],
                Clause::new(values, matched, self.gave_up),
                rival.is_some(),
                saved,
                undo,
            );
        }
    }

    /// A block that goes on to a later clause, after one that has had an effect.
    fn undo(&mut self, saved: Saved, later: Block) -> Block {
        let emit = &mut self.emit;
        let block = emit.block();
        emit.at(block);
        // The machine would try those first.
        let alternatives = emit.get(Field::ALTERNATIVES);
        let has_left_some = emit.compare(IntCC::NotEqual, alternatives, saved.alternatives);
        emit.leave_if(has_left_some, self.gave_up, &[]);
        emit.set(Field::BUDGET, saved.budget);
        emit.store(emit.heap, Emitter::state_offset(cell::LEVEL), saved.level);
        emit.jump(later, &[]);
        block
    }

    fn clause(
        &mut self,
        steps: &[Step],
        mut clause: Clause,
        mut has_rival: bool,
        saved: Option<Saved>,
        undo: Option<Block>,
    ) {
        for (position, step) in steps.iter().enumerate() {
            let emit = &mut self.emit;
            if step.has_effect() {
                emit.fail = undo.filter(|_| has_rival).unwrap_or(self.failed);
            }
            match (step, steps.get(position + 1)) {
                (&Step::Call { function, ref inputs, ref outputs }, next) => {
                    let inputs = clause.values(inputs);
                    if !has_rival && matches!(next, Some(Step::Return(own)) if own == outputs) {
                        return self.last_call(function, &inputs);
                    }
                    let result = self.call(function, &inputs);
                    self.emit.leave_unless_answer(result, self.gave_up);
                    for (position, &output) in outputs.iter().enumerate() {
                        clause.define(
                            output,
                            if position == 0 { result } else { self.emit.get(Field::operand(position)) },
                        );
                    }
                }
                (Step::Commit, _) => {
                    if let Some(saved) = saved {
                        emit.set(Field::ALTERNATIVES, saved.alternatives);
                    }
                    (emit.fail, has_rival) = (self.failed, false);
                }
                (Step::Return(outputs), _) => {
                    if has_rival {
                        emit.bump(Field::ALTERNATIVES, 1);
                    }
                    let outputs = clause.values(outputs);
                    for (position, &output) in outputs.iter().enumerate().skip(1) {
                        emit.set(Field::operand(position), output);
                    }
                    let first = outputs.first().copied().unwrap_or_else(|| emit.constant(Word::TRUE.0));
                    emit.builder.ins().return_(&[first]);
                }
                _ => clause.step(emit, step),
            }
        }
    }

    fn call(&mut self, function: FunctionId, inputs: &[Value]) -> Value {
        if function != self.own.0 {
            return call_slot(&mut self.emit, &self.slots[function], inputs);
        }
        let arguments = [&[self.emit.machine], inputs].concat();
        let call = self.emit.builder.ins().call(self.own.1, &arguments);
        self.emit.builder.inst_results(call)[0]
    }

    fn last_call(&mut self, function: FunctionId, inputs: &[Value]) {
        if function == self.own.0 {
            self.emit.jump(self.start, &block_arguments(inputs));
        } else {
            let result = self.call(function, inputs);
            self.emit.builder.ins().return_(&[result]);
        }
    }
}
