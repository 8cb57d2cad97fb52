//! Pattern unification against a model, and against ELPI.

use std::ops::Range;
use std::process::Command;

use itertools::Itertools;
use serde_json::Value;

use super::pattern_terms::Term::{Bound, Constant, Lam};
use super::pattern_terms::{OUTER, Problem, Substitution, Term, is_instance};
use super::seeds;
use crate::support::{Project, has_program};

fn lambda(level: usize) -> String {
    format!("lambda x{level}.")
}

fn equations(problem: &Problem, binder: fn(usize) -> String) -> String {
    problem.equations.iter().map(|sides| sides.iter().map(|side| side.show(OUTER, binder)).join(" = ")).join(", ")
}

fn unifier(problem: &Problem, line: &Value) -> Option<Substitution> {
    assert!(line["constraints"].as_array().unwrap().is_empty() && line["answer"] != "error", "{line}");
    (line["answer"] == "yes").then(|| problem.read(|name| line["bindings"][name].as_str()))
}

/// Each problem, with the unifier that a query gives for it.
fn solved(seeds: Range<u64>, jit: &str) -> Vec<(u64, Problem, Option<Substitution>)> {
    let problems: Vec<(u64, Problem)> = seeds.map(|seed| (seed, Problem::random(seed))).collect();
    let queries = problems.iter().map(|(_, it)| format!("? forall x0:tm, x1:tm, x2:tm. {}.\n", equations(it, lambda)));
    let types = "tm : type. c : tm. f : tm -> tm. g : tm -> tm -> tm. lam : (tm -> tm) -> tm.\n";
    let lines = Project::new(types.to_owned() + &queries.collect::<String>()).json("run", &["--jit", jit]);
    let answers = problems.into_iter().zip_eq(&lines);
    answers
        .map(|((seed, problem), line)| {
            let found = unifier(&problem, line);
            (seed, problem, found)
        })
        .collect()
}

fn small_terms(arity: usize) -> Vec<Term> {
    let leaves: Vec<Term> = (0..arity).map(Bound).chain([Constant("c", Vec::new())]).collect();
    let wrapped = leaves.iter().flat_map(|leaf| [Constant("f", vec![leaf.clone()]), Lam(Box::new(leaf.clone()))]);
    let pairs = leaves.iter().circular_tuple_windows().map(|(a, b)| Constant("g", vec![a.clone(), b.clone()]));
    wrapped.chain(pairs).chain(leaves.clone()).chain([Lam(Box::new(Bound(arity)))]).collect()
}

#[test]
fn the_unifier_unifies_and_every_small_ground_unifier_is_an_instance_of_it() {
    let (mut solvable, mut instances) = (0, 0);
    for (seed, problem, unifier) in solved(seeds(500), "on") {
        assert!(unifier.iter().all(|it| problem.is_solved_by(it)), "seed {seed}: {unifier:?}");
        solvable += usize::from(unifier.is_some());
        let values = problem
            .metas
            .iter()
            .map(|(name, &arity)| small_terms(arity).into_iter().map(move |it| (name.clone(), (arity, it))));
        for ground in
            values.multi_cartesian_product().map(Substitution::from_iter).filter(|it| problem.is_solved_by(it))
        {
            assert!(
                unifier.as_ref().is_some_and(|it| is_instance(&ground, it)),
                "seed {seed}: {ground:?} and {unifier:?}"
            );
            instances += 1;
        }
    }
    assert!(
        (150..450).contains(&(solvable as u64 * 500 / seeds(500).end)) && instances > 500,
        "{solvable} {instances}"
    );
}

fn are_equivalent(a: &Option<Substitution>, b: &Option<Substitution>) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => is_instance(a, b) && is_instance(b, a),
        _ => a.is_none() && b.is_none(),
    }
}

#[test]
fn the_unify_command_agrees_with_a_query() {
    let project = Project::empty();
    for (seed, problem, expected) in solved(seeds(120), "off") {
        let side = |index: usize| {
            format!(
                "lambda x0, x1, x2. all({})",
                problem.equations.iter().map(|it| it[index].show(OUTER, lambda)).join(",")
            )
        };
        let line = &project.run(&["unify", &side(0), &side(1), "--format", "json"]).lines()[0];
        assert!(are_equivalent(&unifier(&problem, line), &expected), "seed {seed}: {line}");
    }
}

#[test]
fn elpi_gives_the_same_unifiers_wherever_its_own_are_right() {
    if !has_program("elpi") {
        return;
    }
    let ours = solved(seeds(4000), "off");
    let mut program = "main :- solve G, G, fail.\nmain.\n".to_owned();
    for (_, problem, _) in &ours {
        let (goal, values) = (equations(problem, |level| format!("x{level}\\")), problem.metas.keys().join(" \"|\" "));
        program +=
            &format!("solve (if (pi x0\\ pi x1\\ pi x2\\ {goal}) (print \"@\" {values} \"|\") (print \"@no|\")).\n");
    }
    let project = Project::empty().with("problems.elpi", program);
    let output = Command::new("elpi").args(["-no-tc", "-test"]).arg(project.path("problems.elpi")).output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert_eq!(printed.matches('@').count(), ours.len(), "{}", String::from_utf8_lossy(&output.stderr));
    // ELPI 1.16 prunes some metavariables at the wrong position. The model decides who is right.
    let (mut agreed, mut no_unifier, mut less_general) = (0, 0, 0);
    for ((seed, problem, unifier), reply) in ours.iter().zip(printed.split('@').skip(1)) {
        let value = |name: &str| reply.split('|').nth(problem.metas.keys().position(|it| it == name)?);
        let theirs = (!reply.starts_with("no|")).then(|| problem.read(value));
        let context = format!("seed {seed}: {}\n{unifier:?}\n{reply}", equations(problem, lambda));
        assert!(unifier.iter().all(|it| problem.is_solved_by(it)), "{context}");
        match &theirs {
            _ if are_equivalent(unifier, &theirs) => agreed += 1,
            Some(theirs) if !problem.is_solved_by(theirs) => no_unifier += 1,
            _ => {
                assert!(
                    unifier.as_ref().is_some_and(|ours| theirs.iter().all(|it| is_instance(it, ours))),
                    "{context}"
                );
                less_general += 1;
            }
        }
    }
    println!("{agreed} agree. ELPI's answer does not unify {no_unifier}, and misses solutions of {less_general}");
    assert!(agreed * 10 >= ours.len() * 9, "{agreed} {no_unifier} {less_general}");
}
