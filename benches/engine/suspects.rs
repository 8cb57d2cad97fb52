//! How often the suspects include the clause that a fault was planted in.

use std::path::Path;

use fastrand::Rng;
use serde::Deserialize;

use crate::faults::mutate;
use crate::measure::{Outcome, checker, heading, row, time};

/// For each specification: the mutants that load, and the most that are drawn to get them.
const MUTANTS: usize = 60;
const DRAWS: usize = 1500;
/// The weights of the ranking were chosen on seed 0, so another one measures it.
const SEED: u64 = 1;

/// The folder, the files with the checks last, and the depth to search to.
const CORPUS: [(&str, &[&str], &str); 6] = [
    ("lambda", &["lam.apl", "lam-debug.apl", "lam-check.apl"], "5"),
    ("Redex", &["stlcL.apl", "stlcL-debug.apl", "check.apl"], "8"),
    ("Volpano", &["imp.apl", "volpano.apl", "check.apl"], "7"),
    ("TAPL/c8", &["tyarith.apl", "check.apl"], "6"),
    ("TAPL/c9", &["stlc.apl", "check.apl"], "6"),
    ("LFEquiv", &["lf-eq.apl", "check.apl"], "8"),
];

#[derive(Deserialize)]
struct Suspect {
    line: usize,
}

#[derive(Deserialize)]
struct Line {
    suspects: Option<Vec<Suspect>>,
}

/// Counterexamples, and those whose first suspect, or any, is the faulty clause.
#[derive(Default)]
struct Score {
    faults: usize,
    reports: usize,
    first: usize,
    among: usize,
}

impl Score {
    fn row(&self, name: &str) {
        let [first, among] = [self.first, self.among].map(|hits| match self.reports {
            0 => String::new(),
            reports => format!("{:.0}%", 100.0 * hits as f64 / reports as f64),
        });
        row(&[name.to_owned(), self.faults.to_string(), self.reports.to_string(), first, among]);
    }
}

pub fn table(shared: &Path) -> Outcome<()> {
    let mut specifications = Vec::new();
    for path in crate::planted::models("../examples") {
        let source = crate::faults::repaired(&std::fs::read_to_string(&path)?);
        specifications.push((format!("`examples/{}`", path.file_name().unwrap_or_default().display()), source, "5"));
    }
    for (folder, files, depth) in CORPUS {
        let texts = files.iter().map(|file| std::fs::read_to_string(shared.join("corpus").join(folder).join(file)));
        specifications.push((
            format!("`{folder}`"),
            one_statement_a_line(&texts.collect::<Result<Vec<_>, _>>()?.join("\n")),
            depth,
        ));
    }
    let columns = ["specification", "faults found", "counterexamples", "first suspect", "in the top three"];
    heading("The faulty clause among the suspects", &columns);
    let mut total = Score::default();
    for (name, source, depth) in specifications {
        let score = score(&source, depth)?;
        score.row(&name);
        total = Score {
            faults: total.faults + score.faults,
            reports: total.reports + score.reports,
            first: total.first + score.first,
            among: total.among + score.among,
        };
    }
    total.row("all");
    println!();
    Ok(())
}

fn score(source: &str, depth: &str) -> Outcome<Score> {
    let folder = tempfile::tempdir()?;
    let run = |text: &str| -> Outcome<Vec<Line>> {
        std::fs::write(folder.path().join("mutant.apl"), text)?;
        let mut command = checker(folder.path());
        command.args(["mutant.apl", "--depth", depth, "--timeout", "0.2"]).stderr(std::process::Stdio::null());
        Ok(time(&mut command)?.output.lines().map(serde_json::from_str).collect::<Result<_, _>>()?)
    };
    let original = run(source)?;
    let (rng, mut seen, mut score) = (&mut Rng::with_seed(SEED), Vec::new(), Score::default());
    for (mutant, line) in std::iter::repeat_with(|| mutate(rng, source)).take(DRAWS) {
        // A clause that is gone cannot be a suspect.
        if seen.len() == MUTANTS || seen.contains(&mutant) || mutant.lines().nth(line - 1).is_none_or(str::is_empty) {
            continue;
        }
        let results = run(&mutant)?;
        seen.extend((!results.is_empty()).then_some(mutant));
        let caused = results.iter().zip(&original).filter(|(_, before)| before.suspects.is_none());
        let ranks: Vec<Option<usize>> = caused
            .filter_map(|(after, _)| after.suspects.as_ref())
            .map(|all| all.iter().position(|it| it.line == line))
            .collect();
        score.faults += usize::from(!ranks.is_empty());
        score.reports += ranks.len();
        score.first += ranks.iter().filter(|&&rank| rank == Some(0)).count();
        score.among += ranks.iter().flatten().count();
    }
    Ok(score)
}

/// Without comments, and with a space after each comma between premises and no other, as `mutate` expects.
fn one_statement_a_line(source: &str) -> String {
    let (mut text, mut rest, mut comments, mut brackets) = (String::new(), source, 0, 0);
    while let Some(char) = rest.chars().next() {
        let mut length = char.len_utf8();
        match char {
            _ if rest.starts_with("(*") || rest.starts_with("/*") => (comments, length) = (comments + 1, 2),
            _ if comments > 0 && (rest.starts_with("*)") || rest.starts_with("*/")) => {
                (comments, length) = (comments - 1, 2)
            }
            _ if comments > 0 => {}
            '%' => length = rest.find('\n').unwrap_or(rest.len()),
            '.' if rest[1..].starts_with(char::is_whitespace) && !ends_in_binders(&text) => text += ".\n",
            ',' if brackets == 0 => text += ", ",
            ':' if rest.starts_with(":-") => (text, length) = (text.trim_end().to_owned() + " :- ", 2),
            ':' if brackets == 0 && !rest.starts_with("::") && !text.ends_with(':') => {
                text = text.trim_end().to_owned() + " : "
            }
            _ if char.is_whitespace() => text.extend((!text.ends_with([' ', '\n', ','])).then_some(' ')),
            _ => {
                brackets += i32::from("([".contains(char)) - i32::from(")]".contains(char));
                text.push(char);
            }
        }
        rest = &rest[length..];
    }
    text
}

fn ends_in_binders(text: &str) -> bool {
    let statement = text.rsplit(['.', '\n']).next().unwrap_or(text);
    statement
        .split(|char: char| !char.is_alphanumeric() && char != '_')
        .any(|word| ["new", "exists", "forall"].contains(&word))
}
