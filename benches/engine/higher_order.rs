//! λ-tree syntax against ELPI, a generic closure against one written by hand, and `gainsay unify`.

use std::path::Path;
use std::process::Command;

use crate::measure::{Outcome, Sample, heading, medians, row, time};

const ROUNDS: usize = 5;

/// In these terms `\x.` opens a binder, which each language writes in its own way.
const PLUS: &str = r"(fix (\p. lam (\m. lam (\n. case m n (\k. succ (app (app p k) n))))))";

fn numeral(value: usize) -> String {
    (0..value).fold("zero".to_owned(), |inner, _| format!("(succ {inner})"))
}

fn church(value: usize) -> String {
    format!(r"(lam (\f. lam (\x. {})))", (0..value).fold("x".to_owned(), |inner, _| format!("(app f {inner})")))
}

/// Each has a title, a goal, a term, the result that it must have, and how often to repeat it.
fn workloads() -> Vec<(&'static str, &'static str, String, String, u32)> {
    let fibonacci = format!(
        r"(fix (\g. lam (\a. case a zero (\b. case b (succ zero) (\c. app (app {PLUS} (app g b)) (app g c))))))"
    );
    let tower = format!(r"(app (app (app (app {} {}) {}) (lam (\y. succ y))) zero)", church(2), church(3), church(2));
    let spine = (1..60).fold("v0".to_owned(), |inner, n| format!("(app v{n} {inner})"));
    let nested = (0..60).rfold(spine, |body, n| format!(r"(lam (\v{n}. {body}))"));
    let call = |argument: usize| format!("(app {fibonacci} {})", numeral(argument));
    vec![
        ("the type of Fibonacci", "of", fibonacci.clone(), "(arr nat nat)".to_owned(), 100_000),
        ("the type of a power of Church numerals", "of", tower.clone(), "nat".to_owned(), 100_000),
        ("the type of 60 nested binders", "of", nested, "(arr _ _)".to_owned(), 3_000),
        ("Fibonacci of 12, by value", "by_value", call(12), numeral(144), 50),
        ("2⁹ in Church numerals, by value", "by_value", tower.clone(), numeral(512), 10),
        ("2⁹ in Church numerals, by name", "by_name", tower, numeral(512), 200),
    ]
}

fn written(term: &str, binder: impl Fn(&str) -> String) -> String {
    let mut parts = term.split('\\');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.filter_map(|part| part.split_once('.')).fold(first, |text, (name, rest)| text + &binder(name) + rest)
}

fn run_query(file: &Path, flags: &[&str]) -> Outcome<Sample> {
    let sample =
        time(Command::new(env!("CARGO_BIN_EXE_gainsay")).arg("run").arg(file).args(["--format", "json"]).args(flags))?;
    if !sample.output.contains(r#""answer":"yes""#) {
        return Err(format!("{} gave {:.300}", file.display(), sample.output).into());
    }
    Ok(sample)
}

/// ELPI's own figure, which leaves out starting and compiling.
fn run_elpi(file: &Path) -> Outcome<Sample> {
    let sample = time(Command::new("sh").args(["-c", "elpi -no-tc -test \"$0\" 2>&1"]).arg(file))?;
    let figure = sample.output.split_once("Success:").and_then(|(_, rest)| rest.split_once("Time:"));
    let seconds = figure.and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
    Ok(Sample {
        seconds: seconds.ok_or_else(|| format!("install Debian's elpi; it gave {:.300}", sample.output))?,
        ..sample
    })
}

pub fn elpi() -> Outcome<()> {
    let scratch = tempfile::tempdir()?;
    let (ours, theirs) = (scratch.path().join("work.apl"), scratch.path().join("work.elpi"));
    heading("λ-tree syntax against ELPI", &["work", "repeats", "ELPI", "`--jit off`", "Gainsay"]);
    for (title, goal, term, result, repeats) in workloads() {
        let query = format!("T = {term}, (times {repeats}, {goal} T _, fail ; {goal} T R, R = {result})");
        let rules = [include_str!("../lambda_tree/rules.apl"), include_str!("../lambda_tree/rules.elpi")];
        std::fs::write(
            &ours,
            format!("{}? exists T, R. {}.\n", rules[0], written(&query, |it| format!("lambda {it}."))),
        )?;
        std::fs::write(&theirs, format!("{}main :- {}.\n", rules[1], written(&query, |it| format!("{it}\\"))))?;
        let samples = medians(ROUNDS, 3, |contender| match contender {
            0 => run_elpi(&theirs),
            1 => run_query(&ours, &["--jit", "off"]),
            _ => run_query(&ours, &[]),
        })?;
        let cell = |ours: &Sample| format!("{:.3} s, {:.1}×", ours.seconds, samples[0].seconds / ours.seconds);
        row(&[
            title.to_owned(),
            repeats.to_string(),
            format!("{:.2} s", samples[0].seconds),
            cell(&samples[1]),
            cell(&samples[2]),
        ]);
    }
    println!();
    Ok(())
}

pub fn closures() -> Outcome<()> {
    const RULES: &str = "pred step(int,int). step(M,N) :- M < 22, N is M + 1. step(M,N) :- M < 22, N is M + 1.
        pred star ((A,A) -> prop) (A,A). star(_)(X,X). star(R)(X,Z) :- R(X,Y), star(R)(Y,Z).
        pred steps(int,int). steps(X,X). steps(X,Z) :- step(X,Y), steps(Y,Z).
        pred chosen((int,int) -> prop). chosen(step).";
    let goals = ["steps(-2,-3)", "star(step)(-2,-3)", "exists R. chosen(R), star(R)(-2,-3)"];
    let file = tempfile::Builder::new().suffix(".apl").tempfile()?;
    std::fs::write(&file, RULES)?;
    let samples = medians(ROUNDS, 3, |contender| {
        run_query(file.path(), &["--query", &format!("({}) ; true", goals[contender])])
    })?;
    heading("A closure over 33 million paths", &["written by hand", "`star(step)`", "`star(R)`, with `R` unknown"]);
    row(&samples.iter().map(|it| format!("{:.3} s", it.seconds)).collect::<Vec<_>>());
    println!();
    Ok(())
}

pub fn unify() -> Outcome<()> {
    heading(
        "`gainsay unify` on Xᵢ = f(Xᵢ₊₁,Xᵢ₊₁) for i below 1000",
        &["order of the equations", "whole process", "output"],
    );
    for (title, numbers) in [("rising", (0..1000).collect::<Vec<usize>>()), ("falling", (0..1000).rev().collect())] {
        let side =
            |part: fn(&usize) -> String| format!("p({})", numbers.iter().map(part).collect::<Vec<_>>().join(","));
        let sides = [side(|n| format!("X{n}")), side(|n| format!("f(X{0},X{0})", n + 1))];
        let sample =
            medians(21, 1, |_| time(Command::new(env!("CARGO_BIN_EXE_gainsay")).arg("unify").args(&sides)))?.remove(0);
        if sample.output.lines().count() != 1001 {
            return Err(format!("the unifier is {:.300}", sample.output).into());
        }
        row(&[
            title.to_owned(),
            format!("{:.1} ms", sample.seconds * 1e3),
            format!("{} kB", sample.output.len() / 1000),
        ]);
    }
    println!();
    Ok(())
}
