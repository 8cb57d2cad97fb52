//! A counterexample must be false on its ground terms, and a pass must leave out no small one.

use serde_json::Value as Json;

use super::evaluate::{Context, Evaluator};
use super::generate::Generator;
use super::syntax::{Binder, Claim, Definition, Formula, Quantifier, Type, is_name, rules_text};
use super::value::Value;
use super::{count, for_each_seed};
use crate::properties::seeds;
use crate::support::{Project, text};

const BOUND: u32 = 4;
const CLAIMS: usize = 4;

/// The evaluator's cases go up to this size.
const CASE_SIZE: u32 = 3;

/// A difference is looked at again with the second, in case the evaluator stopped short of a number.
const MARGINS: [u32; 2] = [6, 40];

const NOT_LEAST: &str = "not the least depth";

const SEARCHES: [&[&str]; 8] = [
    &["--jit", "off"],
    &["--jit", "off"],
    &["--jit", "off"],
    &["--jit", "off", "--plain"],
    &["--jit", "off", "--plain"],
    &["--jit", "on"],
    &["--jit", "off", "--jobs", "3"],
    &["--jit", "off", "--backend", "random", "--timeout", "0.01"],
];

/// `None` if the evaluator cannot tell.
fn is_false_of<'d>(claim: &'d Claim, bindings: &Json, evaluator: &Evaluator<'d>) -> Option<bool> {
    let mut names: Vec<String> = claim.locals.iter().map(|(local, _)| local.clone()).filter(|it| is_name(it)).collect();
    let mut context = Context::default();
    for (local, _) in &claim.locals {
        let mut written = if is_name(local) { local } else { text(bindings, local) };
        context = context.with(local, Value::read(&mut written, &mut names));
    }
    Some(evaluator.decide(&claim.statement, &context)?.is_none())
}

fn values_of(local: &str, ty: Type, context: &Context<'_>) -> Vec<Value> {
    if is_name(local) { vec![Value::Name(context.names)] } else { Value::all(ty, CASE_SIZE, context.names) }
}

/// A `, true` or a `; false` around a statement, however it is nested, leaves its cases and their depths as they are.
fn without_neutral_parts(formula: &Formula) -> &Formula {
    let (sides, neutral) = match formula {
        Formula::And(sides) => (sides, true),
        Formula::Or(sides) => (sides, false),
        _ => return formula,
    };
    match sides.each_ref().map(without_neutral_parts) {
        [Formula::Truth(truth), rest] | [rest, Formula::Truth(truth)] if *truth == neutral => rest,
        _ => formula,
    }
}

/// The depth at which this case must be met, if it is a counterexample.
fn depth_to_refute<'d>(statement: &'d Formula, context: &Context<'d>, evaluator: &Evaluator<'d>) -> Option<u32> {
    match without_neutral_parts(statement) {
        Formula::Implies(sides) => {
            Some(depth_to_meet(&sides[0], context, evaluator)?.max(depth_to_refute(&sides[1], context, evaluator)?))
        }
        // These are variables of the lemma too, so the depth bounds them.
        Formula::Quantified(binder @ Binder { quantifier: Quantifier::Forall | Quantifier::New, .. }, body) => {
            let values = values_of(&binder.variable, binder.ty, context).into_iter();
            values.filter_map(|value| depth_to_refute(body, &context.with(&binder.variable, value), evaluator)).min()
        }
        _ => evaluator.decide(statement, context)?.is_none().then(|| context.largest().max(1)),
    }
}

fn depth_to_meet<'d>(hypothesis: &'d Formula, context: &Context<'d>, evaluator: &Evaluator<'d>) -> Option<u32> {
    match hypothesis {
        Formula::And(sides) => {
            Some(depth_to_meet(&sides[0], context, evaluator)?.max(depth_to_meet(&sides[1], context, evaluator)?))
        }
        _ => evaluator.decide(hypothesis, context)?,
    }
}

fn has_counterexample<'d>(claim: &'d Claim, depth: u32, evaluator: &Evaluator<'d>) -> bool {
    let mut cases = vec![Context::default()];
    for (local, ty) in &claim.locals {
        cases = cases
            .iter()
            .flat_map(|case| values_of(local, *ty, case).into_iter().map(|it| case.with(local, it)))
            .collect();
    }
    cases.iter().any(|case| depth_to_refute(&claim.statement, case, evaluator).is_some_and(|needed| needed <= depth))
}

/// What the result is worth, or how it is wrong.
fn judge(claim: &Claim, definitions: &[Definition], result: &Json, margin: u32) -> Result<&'static str, &'static str> {
    let evaluator = || Evaluator::new(definitions, margin);
    let (depth, is_whole) =
        (result["depth"].as_u64().unwrap() as u32, result.get("unproved").is_none() && result["complete"] == true);
    match text(result, "verdict") {
        "counterexample" => match is_false_of(claim, &result["bindings"], &evaluator()) {
            Some(false) => Err("a false counterexample"),
            _ if result["minimal"] == true && is_whole && has_counterexample(claim, depth - 1, &evaluator()) => {
                Err(NOT_LEAST)
            }
            Some(true) => Ok("counterexample"),
            None => Ok("counterexample that the evaluator cannot judge"),
        },
        "none" | "vacuous" if result.get("weak").is_some() => Ok("open"),
        "none" | "vacuous" if has_counterexample(claim, depth, &evaluator()) => Err("a silent pass"),
        "none" => Ok("pass"),
        "vacuous" => Ok("vacuous"),
        "undecided" => Ok("open"),
        "timeout" => Ok("timeout"),
        _ => Err("an error"),
    }
}

#[test]
fn verdicts_agree_with_brute_force() {
    let counts = for_each_seed(seeds(400), |seed, counts| {
        let mut generator = Generator::new(seed);
        let claims: Vec<Claim> = (0..CLAIMS).map(|_| generator.claim()).collect();
        let rules = rules_text(&generator.definitions);
        let project = Project::new(claims.iter().fold(rules.clone(), |source, claim| source + &claim.text("c", BOUND)));
        let search = SEARCHES[seed as usize % SEARCHES.len()];
        let timeout: &[&str] = if search.contains(&"--timeout") { &[] } else { &["--timeout", "1"] };
        let check = |flags: &[&str]| {
            let run = project
                .run(&[&["check", "test.apl", "--format", "json", "--explain=off"], search, timeout, flags].concat());
            assert!(!run.stdout.is_empty(), "seed {seed}:\n{}", run.stderr);
            run.lines()
        };
        for (number, (claim, result)) in claims.iter().zip(check(&[])).enumerate() {
            let judged = |margin| judge(claim, &generator.definitions, &result, margin);
            let lesser_verdict = || {
                let depth = result["depth"].as_u64().unwrap() - 1;
                check(&["--depth", &depth.to_string()])[number]["verdict"].clone()
            };
            match judged(MARGINS[0]).or_else(|_| judged(MARGINS[1])) {
                Err(NOT_LEAST) if lesser_verdict() == "undecided" => count(counts, "counterexample, once undecided"),
                Ok(worth) => count(counts, worth),
                Err(fault) => {
                    println!("seed {seed}, with {search:?}: {fault}\n{rules}{}{result}", claim.text("c", BOUND));
                    count(counts, "wrong");
                }
            }
        }
    });
    assert_eq!(counts.get("wrong"), None);
    let share = |what: &str| counts[what] as f64 / counts.values().sum::<usize>() as f64;
    assert!(share("counterexample") > 0.2 && share("pass") > 0.2 && share("open") < 0.1, "{counts:?}");
}
