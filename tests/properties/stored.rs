//! The verifier accepts what the compiler writes, and what else it accepts does no harm.

use fastrand::Rng;
use gainsay_compiler::{Negating, NoFiles, Options, Program, Refusal, Source, Sources, compile_with};
use gainsay_vm::{Flaw, FlawKind};

use super::moded_program::moded_program;
use super::random_program::random_program;
use super::{pick, seeds};
use crate::bytecode::{HEADER, SEAL, compiled, forged};
use crate::planted::models;
use crate::support::root;

/// Code that is refused would be compiled again, and nobody would notice.
fn refusal(text: &str) -> Option<Refusal> {
    let source = Source { path: String::new(), identity: String::new(), text: text.to_owned() };
    let options = Options { negating: Negating::CheapConclusions, ..Options::default() };
    let mut compiled = compile_with(vec![source], options, &NoFiles);
    let bytes = compiled.program.expect(text).to_bytes();
    Program::from_bytes(&bytes, &mut compiled.sources).err()
}

#[test]
fn the_code_of_random_programs_passes_the_verifier() {
    for seed in seeds(100) {
        for text in [random_program(seed), moded_program(seed)] {
            // The verifier does not follow a name into an assumed clause.
            let assumes = text.lines().any(|line| line.matches("=>").count() > usize::from(line.starts_with('#')));
            match refusal(&text) {
                Some(Refusal::Code(Flaw { kind: FlawKind::NotANameOrMark, .. })) if assumes => {}
                other => assert_eq!(other, None, "{text}"),
            }
        }
    }
}

#[test]
fn the_code_of_our_own_programs_passes_the_verifier() {
    let folders =
        ["../examples", "../fuzz/seeds", "../tests/properties/specifications", "declarative", "deep", "redex"];
    for path in folders.into_iter().flat_map(models) {
        assert_eq!(refusal(&std::fs::read_to_string(&path).unwrap()), None, "{}", path.display());
    }
}

/// The compiler, the texts with their paths, the files, the uses and the code, as in `docs/formats.md`.
type Contents<'c> = (&'c str, Vec<(&'c str, &'c str)>, Vec<usize>, Vec<(&'c str, &'c str, Option<usize>)>, &'c [u8]);

/// `file` with some numbers in its code changed a little, in a way that the verifier lets pass.
fn damaged(file: &[u8], rng: &mut Rng) -> Vec<u8> {
    let (_, texts, _, _, code): Contents<'_> = postcard::from_bytes(&file[HEADER..]).unwrap();
    let source = |&(path, text): &(&str, &str)| Source { path: path.into(), identity: path.into(), text: text.into() };
    let mut sources: Sources = texts.iter().map(source).collect();
    let mut code = code[..code.len() - SEAL].to_vec();
    let mut changes = pick(rng, &[1, 3, 10]);
    while changes > 0 {
        let at = rng.usize(..code.len());
        let old = code[at];
        code[at] = pick(rng, &[old.wrapping_add(1), old.wrapping_sub(1), old ^ 2, 0, 1, 2, 3]);
        if !old.is_ascii_graphic() && code[at] != old && Program::from_bytes(&code, &mut sources).is_ok() {
            changes -= 1;
        } else {
            code[at] = old;
        }
    }
    forged(file, |body| {
        let start = body.len() - code.len();
        body[start..].copy_from_slice(&code);
    })
}

#[test]
fn damaged_code_that_passes_the_verifier_runs_safely() {
    let files = [
        "fuzz/seeds/ambivalent.apl",
        "fuzz/seeds/functions.apl",
        "fuzz/seeds/goals.apl",
        "fuzz/seeds/names.apl",
        "examples/closures.apl",
        "examples/lambda.apl",
        "examples/lambda_tree.apl",
        "benches/declarative/monoid.apl",
        "tests/cases/verdicts/assumptions.apl",
        "tests/properties/specifications/counters.apl",
    ];
    let commands: [&[&str]; 5] = [
        &["run", "--answers", "3"],
        &["check", "--depth", "3"],
        &["check", "--depth", "3", "--backend", "ne"],
        &["check", "--depth", "3", "--plain", "--jit", "on"],
        &["check", "--backend", "random"],
    ];
    for path in files {
        let (mut project, file) = compiled(&std::fs::read_to_string(root().join(path)).unwrap());
        for seed in seeds(10) {
            project = project.with("damaged.gsb", damaged(&file, &mut Rng::with_seed(seed)));
            let command = commands[seed as usize % commands.len()];
            // This fails at any status but the documented ones, and so at a panic or a signal.
            let run = project.run(&[command, &["damaged.gsb", "--timeout", "0.02"]].concat());
            assert!(!run.stderr.contains("is not that of its rules"), "{path}, seed {seed}: it did not run");
        }
    }
}
