//! How long the fixed work of a lemma with no bound takes.

use regex::Regex;
use tempfile::TempDir;

use crate::measure::{Outcome, checker, heading, report, row};

pub fn table() -> Outcome<()> {
    let (folder, bounded) = (TempDir::new()?, Regex::new(r#"(?m)^#lemma "([^"]*)" \d+"#)?);
    let (mut seconds, mut tested) = (Vec::new(), 0);
    for path in crate::planted::models("../examples") {
        let source = crate::faults::repaired(&std::fs::read_to_string(path)?);
        std::fs::write(folder.path().join("rules.apl"), &*bounded.replace_all(&source, r#"#lemma "$1""#))?;
        for lemma in bounded.captures_iter(&source) {
            let (line, sample) = report(checker(folder.path()).args(["rules.apl", "--only", &lemma[1]]), &lemma[1])?;
            tested += usize::from(line.verdict == "tested");
            seconds.push(sample.seconds);
        }
    }
    seconds.sort_by(f64::total_cmp);
    let [least, median, most] = [0, seconds.len() / 2, seconds.len() - 1].map(|index| seconds[index]);
    heading("The repaired examples' lemmas, with no bound", &["lemmas", "tested", "median", "least", "most"]);
    let counts = [seconds.len(), tested].map(|count| count.to_string());
    row(&[&counts[..], &[median, least, most].map(|time| format!("{time:.2} s"))].concat());
    println!();
    Ok(())
}
