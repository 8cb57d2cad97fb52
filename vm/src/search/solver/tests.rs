//! The solver and each aid, on bytecode written by hand.

use super::{Bounds, Solver};
use crate::bytecode::{Instr, Literals, PredicateId, Verified, Word, stub};
use crate::exec::{ClauseNames, Executable, JitMode, JitTuning, Outcome, Settings};
use crate::search::{
    AttemptParameters, DrawTuning, Drawable, ProbeTests, ProbeTuning, RandomValueTuning, TableTuning, Tickets, Tuning,
};
use crate::store::fixture::{NAT, TM, functor, module_with};
use crate::store::{Halt, Limits};

const TUNING: Tuning = Tuning {
    bounds_of_depth: |depth| Bounds { budget: 5, reach: depth },
    polls_for_short_cuts: 1,
    probes: ProbeTuning {
        first_credit: 1000.0,
        subsidy: 1.0,
        most_misses: 1000.0,
        overhead: 1.0,
        newest_branch_weight: 0.5,
        least_branch_steps: 1.0,
    },
    draws: DrawTuning {
        max_room: 1,
        max_detour: 1,
        max_branches: 1,
        rare_halvings: 0,
        common_doublings: 0,
        structural_halvings: [0; 2],
    },
    random_values: RandomValueTuning { tries: 1, common_values: 1, new_name_one_in: 1, new_loose_name_one_in: 1 },
    tables: TableTuning {
        effort_per_clause_use: 10_000,
        depth_first_parts: [1000, 2],
        copy_steps: 1,
        turn: 100,
        direct_steps: 100,
        answers_before_widening: 4,
        max_known_bytes: 1000,
    },
};

const JIT_TUNING: JitTuning = JitTuning {
    has_free_core: || false,
    polls_on_free_core: 0,
    direct_haste_on_free_core: 1,
    polls_per_region: 0,
    polls_per_instruction: 0,
    max_region_instructions: 100,
    calls_before_direct: 0,
    calls_per_direct_step: 1,
};

/// `nat(z). nat(s(N)) :- nat(N).`
const IS_NAT: PredicateId = PredicateId(0);
/// `positive(s(_)).`
const POSITIVE: PredicateId = PredicateId(1);
/// The hypothesis `nat(N)`, which may probe.
const HYPOTHESIS: PredicateId = PredicateId(2);

fn program() -> Verified {
    let nat = stub::FIRST;
    let successor = Instr::GetStruct { src: 0, functor: functor("s"), fields: vec![0].into() };
    let is_nat = vec![
        Instr::Probe { arity: 1 },
        Instr::Try { arity: 1, clause: nat + 4, rest_needs: 0 },
        Instr::Trust { arity: 1, clause: nat + 6 },
        Instr::GetConst { src: 0, value: Word::constant(functor("z")) },
        Instr::Proceed,
        successor.clone(),
        Instr::Call { predicate: IS_NAT },
    ];
    let hypothesis =
        vec![Instr::AllowProbes { regs: vec![0].into() }, Instr::Refuel, Instr::Call { predicate: IS_NAT }];
    module_with(vec![(1, is_nat), (1, vec![successor, Instr::Proceed]), (1, hypothesis)])
}

fn solver(code: &Verified, jit: JitMode, depth: u32) -> Solver<'_> {
    let mut solver = Solver::new(&Executable::new(code, jit, JIT_TUNING), 1 << 20, TUNING).unwrap();
    let Limits { deadline, interrupt } = Limits::none();
    solver.reset(Settings {
        clause_names: ClauseNames::New,
        splits_cases: true,
        confirms_tables: false,
        seed: 0,
        deadline,
        interrupt,
    });
    solver.prepare(&[HYPOTHESIS, POSITIVE]);
    solver.set_depth(depth, &Literals::default());
    solver
}

/// The values that the hypothesis gives its variable, in the branches that are this solver's.
fn cases(solver: &mut Solver<'_>) -> Vec<String> {
    let variable = solver.machine.store.variable();
    let mut cases = Vec::new();
    let mut found = solver.solve(HYPOTHESIS, &[variable]).unwrap();
    while found {
        if solver.claim_task() {
            cases.push(solver.machine.store.show(&[variable]));
        }
        found = solver.solve_again().unwrap();
    }
    cases
}

#[test]
fn a_hypothesis_gets_the_depth_for_its_budget() {
    let code = program();
    for jit in [JitMode::Off, JitMode::On] {
        let mut solver = solver(&code, jit, 3);
        assert_eq!(cases(&mut solver), ["z", "s(z)", "s(s(z))"]);
        assert!(solver.omissions().hit_bound);
    }
}

#[test]
fn the_general_form_of_each_instruction_does_what_the_fast_one_does() {
    let code = program();
    let mut solver = solver(&code, JitMode::Off, 3);
    solver.machine.use_general_operations();
    solver.probe_for(&ProbeTests::default());
    assert_eq!(cases(&mut solver), ["z", "s(z)", "s(s(z))"]);
}

#[test]
fn a_conclusion_holds_fails_gets_stuck_or_runs_out() {
    let code = program();
    let mut solver = solver(&code, JitMode::Off, 1);
    let store = &mut solver.machine.store;
    let (open, zero) = (store.variable(), store.term("z", &[]));
    let positive = store.term("s", &[open]);
    let five = (0..5).fold(zero, |number, _| store.term("s", &[number]));
    assert_eq!(solver.decide(POSITIVE, &[positive], true), Ok(Outcome::Holds));
    assert_eq!(solver.decide(POSITIVE, &[zero], true), Ok(Outcome::Fails));
    assert_eq!(solver.decide(IS_NAT, &[positive], true), Ok(Outcome::Stuck(open)));
    assert_eq!(solver.decide(IS_NAT, &[five], true), Ok(Outcome::Undecided));
}

#[test]
fn the_generator_keeps_a_term_within_the_depth() {
    let code = program();
    let mut solver = solver(&code, JitMode::Off, 4);
    let store = &mut solver.machine.store;
    let (x, y) = (store.variable(), store.variable());
    let (positive, twice) = (store.term("s", &[x]), store.term("app", &[y, y]));
    let mut values = |term, ty| {
        let start = solver.checkpoint();
        let holes = solver.list_holes(&[(term, ty)]).unwrap();
        let mut values = Vec::new();
        let mut found = solver.generate(holes).unwrap();
        while found {
            values.push(solver.machine.store.show(&[term]));
            found = solver.generate_again(start).unwrap();
        }
        values
    };
    assert_eq!(values(positive, NAT), ["s(z)", "s(s(z))", "s(s(s(z)))"]);
    // A variable counts at each occurrence, so there is no room for `lam(n\c)`.
    assert_eq!(values(twice, TM), ["app(c,c)", "app(var(n),var(n))"]);
}

#[test]
fn a_probe_drops_the_branches_whose_conclusion_holds() {
    let code = program();
    let mut solver = solver(&code, JitMode::Off, 9);
    solver.probe_for(&ProbeTests { sizes: vec![], conclusion: Some(POSITIVE) });
    assert_eq!((cases(&mut solver), solver.proofs_by_probes()), (vec!["z".to_owned()], 1));
}

#[test]
fn a_probe_drops_the_branches_that_are_too_large() {
    let code = program();
    let mut solver = solver(&code, JitMode::Off, 3);
    solver.probe_for(&ProbeTests { sizes: vec![(0, NAT)], conclusion: None });
    let variable = solver.machine.store.variable();
    let three = (0..3).fold(variable, |number, _| solver.machine.store.term("s", &[number]));
    assert_eq!(solver.solve(HYPOTHESIS, &[three]), Ok(false));
    assert_eq!(solver.steps_taken(u64::MAX), 2);
}

#[test]
fn the_parts_of_a_shared_search_have_each_case_once() {
    let code = program();
    let part = |part| {
        let mut solver = solver(&code, JitMode::Off, 4);
        solver.share(Tickets::of_part(part, 2), 4);
        (cases(&mut solver).join(" "), solver.tasks_met())
    };
    // The first two cases end above the tasks, so each is a task of its own. The third task has the rest.
    assert_eq!([part(0), part(1)], [("z s(s(z)) s(s(s(z)))".to_owned(), 3), ("s(z)".to_owned(), 3)]);
}

#[test]
fn a_random_derivation_logs_its_visits_and_stops_at_their_limit() {
    let program = program();
    let code = Drawable::new(program.module(), HYPOTHESIS, POSITIVE).unwrap();
    let mut solver = solver(code.verified(), JitMode::Off, 50);
    solver.draw_from(&code, 50, 1);
    let start = solver.checkpoint();
    let mut attempt = |visits| {
        solver.begin_attempt(start, AttemptParameters { recursion_odds: 1, ..AttemptParameters::default() });
        solver.limit_visits(visits);
        let zero = solver.machine.store.term("z", &[]);
        let two = (0..2).fold(zero, |number, _| solver.machine.store.term("s", &[number]));
        solver.solve(HYPOTHESIS, &[two]).map(|found| (found, solver.visits().len()))
    };
    assert_eq!(attempt(3), Err(Halt::StepLimit));
    assert_eq!(attempt(4), Ok((true, 4)));
}
