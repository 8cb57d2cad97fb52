//! Any Ott file, with any quotations after it, compiles or gets diagnostics that can be shown.
#![no_main]

use gainsay_compiler::{Importing, NoFiles, Options, Source, compile_with, mutations};

/// What follows this in the input is an `.apl` file.
const DIVIDER: &str = "\n%%%%\n";

fn source(path: &str, text: &str) -> Source {
    Source { path: path.to_owned(), identity: path.to_owned(), text: text.to_owned() }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (rules, lemmas) = text.split_once(DIVIDER).unwrap_or((text, ""));
    let files = vec![source("fuzz.ott", rules), source("fuzz.apl", lemmas)];
    let importing = [Importing::RulesOnly, Importing::Listing, Importing::Derivations][text.len() % 3];
    let options = Options { importing, will_trace: text.len().is_multiple_of(2), ..Options::default() };
    let compiled = compile_with(files.clone(), options, &NoFiles);
    for diagnostic in compiled.diagnostics.iter().take(10) {
        let shown = diagnostic.render(&compiled.sources, false);
        assert!(!diagnostic.message.starts_with("internal error"), "{shown}");
    }
    assert_eq!(compiled.program.is_none(), compiled.diagnostics.iter().any(|it| it.is_error()));
    if let (Some(trees), Some(plain)) = (&compiled.elaborated, &compiled.program) {
        trees.traced(plain, &compiled.sources);
    }
    if compiled.program.is_some() && importing == Importing::RulesOnly {
        mutations(files, &NoFiles);
    }
});
