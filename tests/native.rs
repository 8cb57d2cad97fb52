//! Native code that is shared between threads, and that looks ahead at the budget.

use crate::support::{Project, root, steady, verdict};

fn pairs() -> Project {
    Project::new(std::fs::read_to_string(root().join("benches/compute/pairs.apl")).unwrap())
}

#[test]
fn code_that_arrives_in_the_middle_of_a_search_changes_no_case() {
    let run = |jit: &str| pairs().json("check", &["--only", "progress", "--depth", "10", "--plain", "--jit", jit]);
    let [interpreted, mixed] = ["off", "auto"].map(run);
    assert_eq!((verdict(&mixed[0]), &mixed[0]["cases"]), ("none 10".to_owned(), &interpreted[0]["cases"]));
}

#[test]
fn threads_that_share_code_find_what_one_interpreter_does() {
    let faulty = pairs().read("test.apl").replace("step(right(pair(V,W)),W)", "step(right(pair(V,succ(succ(W)))),W)");
    let project = Project::new(&faulty);
    let run = |flags: &[&str]| steady(project.json("check", &[&["--depth", "9", "--backend", "nf"], flags].concat()));
    let expected = run(&["--jobs", "1", "--jit", "off"]);
    assert_eq!(expected.iter().map(verdict).collect::<Vec<_>>(), ["counterexample 4", "none 9", "none 9"]);
    for jit in ["auto", "on"] {
        assert_eq!(run(&["--jobs", "8", "--jit", jit]), expected);
    }
}

#[test]
fn a_fault_is_met_though_the_budget_would_run_out_after_it() {
    let rules = "nat : type. z : nat. s : nat -> nat.
        pred nat(nat). nat(z). nat(s(N)) :- nat(N).
        pred fails(nat). fails(s(s(_))) :- X is div 1 0, X = 1.
        pred p(nat). p(z). p(N) :- nat(N), fails(N), nat(_), nat(_), nat(_), nat(_).
        pred q(nat). q(N) :- nat(s(s(s(s(s(s(s(N)))))))). q(N) :- p(N).
        #check \"c\" 6 : q(N) => N = z.";
    for jit in ["off", "on"] {
        let lines = Project::new(rules).json("check", &["--plain", "--jit", jit]);
        assert!(lines[0].to_string().contains("division by zero"), "{}", lines[0]);
    }
}
