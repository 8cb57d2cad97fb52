//! Negation elimination: against the reference tool, and on the benchmarks of Cheney and Momigliano,
//! "αCheck: a mechanized metatheory model-checker".

use std::path::Path;
use std::process::Command;

use crate::depths::TABLE_2;
use crate::lambda::FILES;
use crate::measure::{Outcome, checker, geometric_mean, heading, medians, report, row, time};
use crate::reference::{LEAST_SECONDS, recorded, scale};

const ROUNDS: usize = 5;
const BACKENDS: [&str; 4] = ["nf", "ne", "ne-minus", "nes"];

/// The files, the check, the bound, and the paper's results under NAF, NE and NE⁻.
type Benchmark<'b> = (&'b [&'b str], &'b str, u64, &'b str);

const BUGGY: &[&str] = &["lam.apl", "lam-bug.apl", "lam-check.apl"];
const TABLE_1: [Benchmark<'_>; 5] = [
    (BUGGY, "tc_weak", 5, "<0.01 s at 3 / <0.01 s at 2 / <0.01 s at 2"),
    (BUGGY, "tc_subst", 4, "<0.01 s at 3 / 0.17 s at 3 / 0.15 s at 3"),
    (BUGGY, "tc_pres", 6, "<0.01 s at 4 / <0.01 s at 4 / <0.01 s at 4"),
    (BUGGY, "tc_prog", 8, "<0.01 s at 4 / <0.01 s at 5 / <0.01 s at 5"),
    (BUGGY, "tc_sound", 7, "3.76 s at 5 / 2.79 s at 5 / 2.14 s at 5"),
];
const VOLPANO: [Benchmark<'_>; 5] = [
    (&["imp.apl", "volpano-bug1.apl", "check.apl"], "confinement", 9, "0.03 s at 5 / 0.76 s at 7 / timeout"),
    (&["imp.apl", "volpano-bug1.apl", "check.apl"], "ni", 9, "10.32 s at 8 / 8.13 s at 8 / timeout"),
    (&["imp.apl", "volpano-bug2.apl", "check.apl"], "ni", 9, "3.91 s at 8 / 3.61 s at 8 / timeout"),
    (&["imp.apl", "volpano.apl", "check.apl"], "confinement", 8, "9.74 s / 4.31 s / not run"),
    (&["imp.apl", "volpano.apl", "check.apl"], "ni", 8, "13.14 s / 6.94 s / not run"),
];

pub fn table(shared: &Path) -> Outcome<()> {
    against_the_reference(shared)?;
    let lambda = shared.join("corpus/lambda");
    beside_the_paper("Table 1: the bugs of the λ-calculus", &lambda, &TABLE_1)?;
    let results = TABLE_2.map(|(.., seconds)| seconds.map(|seconds| format!("{seconds} s")).join(" / "));
    let debugged: Vec<Benchmark<'_>> = TABLE_2
        .iter()
        .zip(&results)
        .map(|(&(check, depth, _), results)| (&FILES[..], check, depth, results.as_str()))
        .collect();
    beside_the_paper("Table 2: the debugged λ-calculus", &lambda, &debugged)?;
    beside_the_paper("Tables 4 and 5: Volpano's type system", &shared.join("corpus/Volpano"), &VOLPANO)?;
    negating(shared)
}

fn against_the_reference(shared: &Path) -> Outcome<()> {
    let scale = scale(shared)?;
    let title = format!("The corpus, with the speed-up over the same back end of αProlog 0.4 (scaled by {scale:.2})");
    heading(&title, &["back end", "checks", "geometric mean", "least", "most"]);
    for backend in ["ne", "ne-minus"] {
        let mut speed_ups = Vec::new();
        for check in recorded(shared, backend)?.iter().filter(|check| check.seconds >= LEAST_SECONDS) {
            let flags = ["--backend", backend, "--depth", &check.depth.to_string()];
            let ours = medians(ROUNDS, 1, |_| match report(check.command(shared).args(flags), &check.check)? {
                (line, sample) if ["none", "counterexample"].contains(&line.verdict.as_str()) => Ok(sample),
                (line, _) => Err(format!("{} is {}", check.label(), line.verdict).into()),
            })?;
            speed_ups.push(check.seconds * scale / ours[0].seconds);
        }
        speed_ups.sort_by(f64::total_cmp);
        let mean = geometric_mean(speed_ups.iter().copied());
        let figures = [mean, speed_ups[0], speed_ups[speed_ups.len() - 1]].map(|figure| format!("{figure:.0}×"));
        row(&[&[format!("`{backend}`"), speed_ups.len().to_string()][..], &figures].concat());
    }
    println!();
    Ok(())
}

fn beside_the_paper(title: &str, folder: &Path, benchmarks: &[Benchmark<'_>]) -> Outcome<()> {
    heading(title, &["check", "the paper: NAF / NE / NE⁻", "`nf`", "`ne`", "`ne-minus`", "`nes`"]);
    for &(files, check, bound, paper) in benchmarks {
        let samples = medians(ROUNDS, BACKENDS.len(), |backend| {
            let flags = ["--only", check, "--depth", &bound.to_string(), "--backend", BACKENDS[backend]];
            let (line, mut sample) = report(checker(folder).args(files).args(flags), check)?;
            sample.output = match line.verdict.as_str() {
                "counterexample" => format!(" at {}", line.depth),
                "none" => String::new(),
                other => return Err(format!("{check} is {other}").into()),
            };
            Ok(sample)
        })?;
        let ours = samples.iter().map(|sample| format!("{:.1} ms{}", sample.seconds * 1e3, sample.output));
        let label = format!("`{}` {check} {bound}", files[1].trim_end_matches(".apl"));
        row(&[label, paper.to_owned()].into_iter().chain(ours).collect::<Vec<_>>());
    }
    println!();
    Ok(())
}

/// The whole process of `gainsay negate`, on every program of the corpus.
fn negating(shared: &Path) -> Outcome<()> {
    let corpus = shared.join("corpus");
    let mut programs: Vec<Vec<_>> = recorded(shared, "ne")?
        .iter()
        .map(|check| check.files.iter().map(|file| corpus.join(&check.folder).join(file)).collect())
        .collect();
    programs.dedup();
    for entry in std::fs::read_dir(corpus.join("programs"))? {
        let path = entry?.path();
        programs.extend(path.extension().is_some_and(|extension| extension == "apl").then(|| vec![path]));
    }
    let mut measured = Vec::new();
    for files in &programs {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gainsay"));
        command.arg("negate").args(files).stderr(std::process::Stdio::null());
        let sample = medians(ROUNDS, 1, |_| time(&mut command))?.remove(0);
        let bytes: u64 = files.iter().map(|file| Ok(file.metadata()?.len())).sum::<Outcome<u64>>()?;
        let name = files[files.len().saturating_sub(2)].strip_prefix(&corpus)?.display().to_string();
        if !sample.output.contains("% Negations.") {
            return Err(format!("{name} has no negations").into());
        }
        measured.push((name, bytes, sample));
    }
    heading(
        &format!("`gainsay negate` on {} programs", measured.len()),
        &["program", "source", "output", "whole process"],
    );
    let largest = measured.iter().max_by_key(|(_, bytes, _)| *bytes).ok_or("no programs")?;
    let slowest = measured.iter().max_by(|a, b| a.2.seconds.total_cmp(&b.2.seconds)).ok_or("no programs")?;
    for (kind, (name, bytes, sample)) in [("largest", largest), ("slowest", slowest)] {
        let [source, output] = [*bytes as usize, sample.output.len()].map(|bytes| format!("{} kB", bytes / 1000));
        row(&[format!("the {kind}, `{name}`"), source, output, format!("{:.1} ms", sample.seconds * 1e3)]);
    }
    println!();
    Ok(())
}
