use super::*;
use crate::bytecode::PlaceId;
use crate::store::Scope;
use crate::store::fixture::{TM, store};

fn less(left: Word, right: Word) -> Linear {
    Linear { constant: 1, ..Linear::difference(left, right) }
}

#[test]
fn a_comparison_waits_and_is_gone_after_backtracking() {
    let mut store = store();
    let [x, y] = [(); 2].map(|()| store.new_variable(Scope::NAMELESS));
    let start = store.checkpoint();
    assert!(store.require_at_most_zero(&less(x, y)));
    assert!(store.unify(x, y));
    assert!(!store.wake_constraints());
    store.rewind(start);
    assert!(!store.has_constraints());
    assert!(store.require_at_most_zero(&less(y, x)));
}

#[test]
fn a_sum_binds_its_target_once_it_has_a_value() {
    let mut store = store();
    let x = store.new_variable(Scope::NAMELESS);
    let y = store.sum(&Linear { terms: [(3, x)].into_iter().collect(), constant: 1 }, PlaceId(0)).unwrap();
    assert!(store.is_computed(y) && !store.is_computed(x));
    assert!(store.unify(x, Word::int(2)) && store.wake_constraints());
    assert_eq!((store.deref(y), store.has_constraints()), (Word::int(7), false));
}

#[test]
fn a_disequality_waits_until_its_sides_are_equal_up_to_renaming() {
    let mut store = store();
    let (a, b, x) = (store.name("a"), store.name("b"), store.variable());
    let (var_a, var_b) = (store.term("var", &[a]), store.term("var", &[b]));
    let sides = [store.lam(a, var_a), store.lam(b, x)];
    assert!(store.require_different(sides, TM, &[]));
    let start = store.checkpoint();
    assert!(store.unify(x, var_b) && !store.wake_constraints());
    store.rewind(start);
    assert!(store.unify(x, var_a) && store.wake_constraints() && !store.has_constraints());
}

#[test]
fn a_local_variable_stands_for_every_term() {
    let mut store = store();
    let (m, local) = (store.variable(), store.variable());
    let twice = store.term("app", &[local, local]);
    assert!(store.require_different([m, twice], TM, &[local]));
    let (x, y) = (store.variable(), store.variable());
    let app = store.term("app", &[x, y]);
    assert!(store.unify(m, app) && store.wake_constraints() && store.has_constraints());
    assert!(store.unify(x, y) && !store.wake_constraints());
}

#[test]
fn a_proof_uses_the_constraints_of_its_case_and_asks_about_the_rest() {
    let mut store = store();
    let [x, y, z, w] = [(); 4].map(|()| store.new_variable(Scope::NAMELESS));
    assert!(store.require_at_most_zero(&less(x, y)) && store.require_at_most_zero(&less(y, z)));
    store.constraints.decides_equations = true;
    store.make_all_rigid();
    assert!(store.require_at_most_zero(&less(x, z)) && store.require_different([x, z], TM, &[]));
    assert!(!store.require_at_most_zero(&less(z, x)) && !store.unify(x, z));
    assert_eq!(store.rigid.stuck_on, None);
    assert!(!store.require_at_most_zero(&less(x, w)));
    let question = store.constraints.question.take().unwrap();
    store.rigid.boundary = 0;
    assert!(store.assume(&question, TM, false));
    assert!(!store.require_at_most_zero(&less(z, w)));
}
