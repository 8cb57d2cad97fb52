//! Batch compilation, a large campaign and a mutation run, each as a whole process on all cores.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::measure::{Outcome, Sample, heading, medians, row, time};

const ROUNDS: usize = 5;
const RULE_SETS: usize = 1000;
const CHECKS_EACH: usize = 10;
/// Of a block: a small typed language.
const BLOCK: &str = r"ty@ : type.
base@ : ty@.
arrow@ : (ty@,ty@) -> ty@.
tm@ : type.
unit@ : tm@.
var@ : id -> tm@.
app@ : (tm@,tm@) -> tm@.
lam@ : id\tm@ -> tm@.
inner@ : tm^ -> tm@.
func subst@(tm@,id,tm@) = tm@.
subst@(unit@,_,_) = unit@.
subst@(var@(X),X,N) = N.
subst@(var@(Y),X,_) = var@(Y) :- X # Y.
subst@(app@(A,B),X,N) = app@(subst@(A,X,N),subst@(B,X,N)).
subst@(lam@(y\M),X,N) = lam@(y\subst@(M,X,N)) :- y # (X,N).
subst@(inner@(M),_,_) = inner@(M).
pred value@(tm@).
value@(unit@).
value@(lam@(_)).
value@(inner@(_)).
pred typed@([(id,ty@)],tm@,ty@).
typed@(_,unit@,base@).
typed@([(X,T)|_],var@(X),T).
typed@([(Y,_)|G],var@(X),T) :- X # Y, typed@(G,var@(X),T).
typed@(G,app@(A,B),U) :- typed@(G,A,arrow@(T,U)), typed@(G,B,T).
typed@(G,lam@(x\M),arrow@(T,U)) :- x # G, typed@([(x,T)|G],M,U).
typed@(_,inner@(M),base@) :- typed^([],M,_).
pred step@(tm@,tm@).
step@(app@(lam@(x\M),V),subst@(M,x,V)) :- x # V, value@(V).
step@(app@(A,B),app@(C,B)) :- step@(A,C).
step@(app@(V,B),app@(V,C)) :- value@(V), step@(B,C).
";
const LEMMAS: &str = r#"#check "preservation@" 5 : typed@([],M,T), step@(M,N) => typed@([],N,T).
#check "values@" 3 : typed@([],M,_) => value@(M).
"#;
/// Languages nest to this depth, and then a new one starts.
const NESTING: usize = 6;

/// `lemmas` of the blocks, evenly spread, have two checks each. No two rule sets have the same text.
fn rule_set(number: usize, blocks: usize, lemmas: usize) -> String {
    let fill = |text: &str, block: usize| {
        let inner = if block.is_multiple_of(NESTING) { block } else { block - 1 };
        text.replace('@', &format!("_{number}_{block}")).replace('^', &format!("_{number}_{inner}"))
    };
    let rules: String = (0..blocks).map(|block| fill(BLOCK, block)).collect();
    format!(
        "id : name_type.\n{rules}{}",
        (0..lemmas).map(|lemma| fill(LEMMAS, lemma * blocks / lemmas)).collect::<String>()
    )
}

/// Its output must have `expected` in it.
fn run(folder: &Path, arguments: &[&str], expected: &str) -> Outcome<Sample> {
    let sample =
        time(Command::new(env!("CARGO_BIN_EXE_gainsay")).current_dir(folder).args(arguments).stderr(Stdio::inherit()))?;
    if sample.output.contains(expected) {
        Ok(sample)
    } else {
        Err(format!("{arguments:?} says: {:.300}", sample.output).into())
    }
}

fn show(work: &str, sample: &Sample) {
    row(&[work.to_owned(), format!("{:.2} s", sample.seconds), format!("{:.0} MB", sample.megabytes)]);
}

pub fn table() -> Outcome<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    std::fs::create_dir(folder.join("sets"))?;
    for number in 0..RULE_SETS {
        std::fs::write(folder.join(format!("sets/{number}.apl")), rule_set(number, NESTING, CHECKS_EACH / 2))?;
    }
    std::fs::write(
        folder.join("gainsay.toml"),
        "[[suite]]\nname = 'sets'\nfiles = ['{variant}']\nvariants = 'sets/*.apl'\n",
    )?;
    let large = [10_000, 100_000].map(|lines| {
        let blocks = lines / BLOCK.lines().count();
        rule_set(0, blocks, blocks / 10)
    });
    large
        .iter()
        .enumerate()
        .try_for_each(|(index, text)| std::fs::write(folder.join(format!("large{index}.apl")), text))?;
    let all = format!("{0} results: {0} as expected", RULE_SETS * CHECKS_EACH);
    run(folder, &["test", "--accept"], &all)?;
    let samples = medians(ROUNDS, 7, |contender| match contender {
        0 => run(folder, &["compile", "--manifest", "gainsay.toml"], &format!("compiled {RULE_SETS} programs")),
        1 | 2 => {
            let output = format!("large{}.gsb", contender - 1);
            _ = std::fs::remove_file(folder.join(&output));
            let sample = run(folder, &["compile", &output.replace("gsb", "apl")], "")?;
            Ok(folder.join(output).metadata().map(|_| sample)?)
        }
        3 => run(folder, &["check", "large1.gsb", "--only", "values_0_0", "--explain=off"], "1 check"),
        4 => run(folder, &["check", "large1.gsb", "--only", "values_0_0"], "1 check"),
        5 => run(folder, &["test", "--no-cache"], &all),
        _ => run(folder, &["test"], &format!("{} from the cache", RULE_SETS * CHECKS_EACH)),
    })?;
    heading("Compiling and campaigns", &["work", "time", "peak memory"]);
    let [small, big] = large.map(|text| text.lines().count());
    let works = [
        format!("compile {RULE_SETS} rule sets of {} lines", rule_set(0, NESTING, CHECKS_EACH / 2).lines().count()),
        format!("compile one of {small} lines"),
        format!("compile one of {big} lines"),
        "run a check from that bytecode, with `--explain=off`".to_owned(),
        "the same with its coverage, which needs the rules".to_owned(),
        format!("a campaign of {} checks", RULE_SETS * CHECKS_EACH),
        "the same again, unchanged".to_owned(),
    ];
    works.iter().zip(&samples).for_each(|(work, sample)| show(work, sample));
    println!();
    Ok(())
}

pub fn mutants(shared: &Path) -> Outcome<()> {
    let arguments = ["mutate", "lam.apl", "lam-debug.apl", "lam-check.apl", "--no-warnings"];
    let sample = medians(ROUNDS, 1, |_| run(&shared.join("corpus/lambda"), &arguments, "score"))?.remove(0);
    heading("Every mutant of `lambda/lam-debug.apl`", &["result", "time", "peak memory"]);
    show(sample.output.lines().last().unwrap_or(""), &sample);
    println!();
    Ok(())
}
