use super::exclusion::Guard;
use super::function::{Functions, Mode, Step};
use super::schedule::plan;
use crate::bytecode::{Instr, Operation, PredicateId, Word};
use crate::store::fixture::{functor, module_with};
use crate::support::Few;

fn vars<const N: usize>(vars: [usize; N]) -> Few<usize> {
    Few::from_slice(&vars)
}

/// The steps of `copy(s(A),s(B)) :- copy(A,B)`.
fn copy(outputs: u16) -> Vec<Step> {
    let successor = |reg| Instr::GetStruct { src: reg, functor: functor("s"), fields: vec![reg].into() };
    let predicate = PredicateId(0);
    let code = module_with(vec![(2, vec![successor(0), successor(1), Instr::Call { predicate }])]);
    let mut functions = Functions::default();
    plan(code.module(), &mut functions, Mode { predicate, outputs, marks: 0 });
    functions.all.remove(0).clauses.remove(0)
}

#[test]
fn an_input_is_matched_before_the_call_and_an_output_is_built_after_it() {
    let successor = functor("s");
    for (outputs, input) in [(0b10, 0), (0b01, 1)] {
        let expected = [
            Step::Match { term: input, key: Word::constant(successor), fields: vars([4]) },
            Step::Call { function: 0, inputs: vars([4]), outputs: vars([5]) },
            Step::Build { result: 6, bits: successor.0, fields: vars([5]) },
            Step::Return(vars([6])),
        ];
        assert_eq!(copy(outputs), expected);
    }
}

#[test]
fn comparisons_exclude_each_other_only_if_no_integers_meet_both() {
    let guard = |steps: &[Step]| Guard::of(&[0, 1], steps);
    let compare = |operation, operands| guard(&[Step::Compare { operation, operands }]);
    let (less, at_most) = (compare(Operation::Less, [0, 1]), compare(Operation::LessOrEqual, [0, 1]));
    let (at_least, equal) = (compare(Operation::GreaterOrEqual, [0, 1]), guard(&[Step::Equal(1, 0)]));
    assert!(less.excludes(&at_least) && equal.excludes(&less) && equal.excludes(&guard(&[Step::Differ(0, 1)])));
    assert!(!at_most.excludes(&at_least) && !equal.excludes(&at_most) && !less.excludes(&at_most));
    assert!(!equal.excludes(&guard(&[Step::Spend(1), Step::Differ(0, 1)])));
}
