//! Any text compiles or gets diagnostics that can be shown, and never an internal error.
#![no_main]

use gainsay_compiler::{Negating, NoFiles, Options, Source, compile_with, disassemble, unification_problem};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let source = Source { path: "fuzz.apl".to_owned(), identity: "fuzz.apl".to_owned(), text: text.to_owned() };
    let negating = [Negating::Calls, Negating::CheapConclusions, Negating::Everything][text.len() % 3];
    let options = Options { negating, will_trace: text.len().is_multiple_of(2), ..Options::default() };
    let compiled = compile_with(vec![source], options, &NoFiles);
    for diagnostic in compiled.diagnostics.iter().take(10) {
        let shown = diagnostic.render(&compiled.sources, false);
        assert!(!diagnostic.message.starts_with("internal error"), "{shown}");
    }
    assert_eq!(compiled.program.is_none(), compiled.diagnostics.iter().any(|it| it.is_error()));
    let kept = compiled.elaborated.zip(compiled.program.as_ref());
    let traced = kept.and_then(|(trees, plain)| trees.traced(plain, &compiled.sources));
    compiled.program.iter().chain(&traced).for_each(|program| drop(disassemble(program)));
    if let Some((left, right)) = text.split_once('\n') {
        _ = unification_problem(&[left.to_owned(), right.to_owned()]);
    }
});
