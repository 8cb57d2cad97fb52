use super::*;
use crate::bytecode::{
    Constructor, ConstructorId, Functor, GuardAction, NameSite, Predicate, PredicateId, Shape, SiteId, Type, TypeId,
    Word, stub,
};

/// Where the code of the first predicate starts, after its `Enter`.
const HERE: Address = stub::FIRST + 1;
const NAME: TypeId = TypeId(1);

/// A module with booleans, a name type, and a predicate for each arity and body.
fn module(predicates: Vec<(u16, Vec<Instr>)>) -> Module {
    let mut module = Module::default();
    module.types.push(Type::new("bool".into(), Shape::Data { constructors: 0..2 }, true));
    module.types.push(Type::new("id".into(), Shape::Name { site: SiteId(0) }, false));
    module.sites.push(NameSite { spelling: "a".into(), ty: NAME });
    for id in 0..2 {
        let functor = Functor::new(ConstructorId(id), 0, true);
        module.constructors.push(Constructor { functor, ty: TypeId::BOOL, fields: vec![], size: 0, operation: None });
    }
    for (id, (arity, body)) in (0..).zip(predicates) {
        let start = module.code.len() as Address;
        module.code.push(Instr::Enter { predicate: PredicateId(id), metered: true });
        module.code.extend(body);
        module.predicates.push(Predicate { name: "p".into(), arity, code: start..module.code.len() as Address });
    }
    module
}

/// The first predicate is a conclusion with no parameters.
fn flaw(module: Module) -> Option<FlawKind> {
    let entry = Entry { predicate: PredicateId(0), takes: vec![], gives: Gives::Nothing };
    Verified::new(module).and_then(|code| code.check_types(&[entry], 0)).err().map(|flaw| flaw.kind)
}

fn flaw_of_clause(body: Vec<Instr>) -> Option<FlawKind> {
    flaw(module(vec![(0, body)]))
}

const TRUE: Instr = Instr::PutConst { dst: 0, value: Word::TRUE };
const CALL_SECOND: Instr = Instr::Call { predicate: PredicateId(1) };

fn commit(mark: Reg) -> Instr {
    Instr::Guard { action: GuardAction::Commit, mark }
}

#[test]
fn indices_must_be_in_range() {
    let pointer = Instr::PutConst { dst: 0, value: Word::pack(99, 0) };
    let lone_try = Instr::Try { arity: 0, clause: HERE + 1, rest_needs: 0 };
    let short_frame = Instr::Save { regs: [0].into_iter().collect(), resume: HERE + 1 };
    for (body, expected) in [
        (vec![Instr::Proceed], None),
        (vec![Instr::Refuel], Some(FlawKind::NoEntryOrEnd)),
        (vec![CALL_SECOND], Some(FlawKind::UnknownPredicate)),
        (vec![pointer, Instr::Proceed], Some(FlawKind::BadConstant)),
        (vec![lone_try, Instr::Proceed], Some(FlawKind::NoAlternative)),
        (vec![Instr::Trust { arity: 0, clause: HERE }], Some(FlawKind::BadJump)),
        (vec![short_frame, Instr::Proceed], Some(FlawKind::UnevenFrame)),
    ] {
        assert_eq!(flaw_of_clause(body), expected);
    }
}

#[test]
fn a_clause_reads_only_what_it_has_written_and_at_that_type() {
    let get = |value: Word| Instr::GetConst { src: 0, value };
    let restore = Instr::Restore { regs: Default::default() };
    for (body, expected) in [
        (vec![TRUE, get(Word::FALSE), Instr::Proceed], None),
        (vec![get(Word::FALSE), Instr::Proceed], Some(FlawKind::EmptyRegister)),
        (vec![TRUE, get(Word::int(0)), Instr::Proceed], Some(FlawKind::WrongType)),
        (vec![TRUE, commit(0), Instr::Proceed], Some(FlawKind::NotANameOrMark)),
        (vec![restore, Instr::Proceed], Some(FlawKind::OutOfPlace)),
        (vec![Instr::Yield { regs: Default::default() }], Some(FlawKind::BadEntry)),
    ] {
        assert_eq!(flaw_of_clause(body), expected);
    }
}

#[test]
fn a_call_leaves_only_the_registers_of_its_frame() {
    let save = Instr::Save { regs: Default::default(), resume: HERE + 3 };
    let restore = Instr::Restore { regs: Default::default() };
    let body = vec![TRUE, save, CALL_SECOND, restore, Instr::Move { dst: 1, src: 0 }, Instr::Proceed];
    assert_eq!(flaw(module(vec![(0, body), (0, vec![Instr::Proceed])])), Some(FlawKind::EmptyRegister));
}

#[test]
fn the_need_for_a_name_passes_to_the_callers() {
    let with = |argument: Instr| {
        let swaps = vec![Instr::Swap { dst: 1, src: 0, names: [0, 0] }, Instr::Proceed];
        let hands_on = vec![Instr::Call { predicate: PredicateId(2) }];
        flaw(module(vec![(0, vec![argument, CALL_SECOND]), (1, hands_on), (1, swaps)]))
    };
    assert_eq!(with(Instr::NewName { dst: 0, site: SiteId(0) }), None);
    assert_eq!(with(Instr::PutVar { dst: 0, nameless: false }), Some(FlawKind::NotANameOrMark));
}

#[test]
fn a_cut_ends_the_younger_marks() {
    let with = |made: [Reg; 2], cut: [Reg; 2]| {
        let caller = vec![Instr::Mark { dst: made[0] }, Instr::Mark { dst: made[1] }, CALL_SECOND];
        flaw(module(vec![(0, caller), (2, vec![commit(cut[0]), commit(cut[1]), Instr::Proceed])]))
    };
    assert_eq!(with([0, 1], [1, 0]), None);
    assert_eq!(with([0, 1], [0, 1]), Some(FlawKind::StaleMark));
    assert_eq!(with([1, 0], [1, 0]), Some(FlawKind::StaleMark));
}

#[test]
fn a_split_may_have_a_trial_but_no_cut() {
    let with = |guard: Instr| {
        let no_split = Instr::PutConst { dst: 0, value: Word::int(0) };
        flaw_of_clause(vec![no_split, Instr::NewSplit { dst: 1, last: 0 }, guard, Instr::Proceed])
    };
    assert_eq!(with(Instr::Guard { action: GuardAction::Trial, mark: 1 }), None);
    assert_eq!(with(commit(1)), Some(FlawKind::NotANameOrMark));
}

#[test]
fn a_type_has_finitely_many_terms_of_each_size() {
    let mut module = module(vec![(0, vec![Instr::Proceed])]);
    module.types.push(Type::new("loop".into(), Shape::Abstraction { binder: SiteId(0), body: TypeId(2) }, false));
    assert_eq!(flaw(module), Some(FlawKind::BadType));
}
