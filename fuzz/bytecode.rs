//! A bytecode file is refused or runs, whatever is in it.
//!
//! The input is the body of a file, which gets the right seal and checksum so that the loader reads on. Code that the
//! verifier accepts is run as it is. An input that is text becomes the rules of a sound file instead.
#![no_main]

use std::time::Duration;

use gainsay::{Options, Program};

/// The compiler, the texts with their paths, the files, the uses and the code, as in `docs/formats.md`.
type Contents<'c> = (&'c str, Vec<(&'c str, &'c str)>, Vec<usize>, Vec<(&'c str, &'c str, Option<usize>)>, &'c [u8]);

fn run(program: &Program, text: &str) {
    let options = Options::default().depth(3).answers(2).timeout(Duration::from_millis(20));
    for result in program.check_all(&options).unwrap_or_default() {
        // Altered code may well give a counterexample that does not replay.
        let shown = result.to_string();
        assert!(text.is_empty() || !shown.contains("internal error"), "{shown}");
    }
    let goals = text.lines().filter_map(|line| line.strip_prefix("? ").or(line.starts_with("#eval").then_some(line)));
    goals.take(3).for_each(|goal| drop(program.query(goal, &options)));
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let text = std::str::from_utf8(input).unwrap_or_default();
    let packed: Contents<'_> = ("", vec![("fuzz.apl", text)], vec![0], Vec::new(), &[]);
    let mut body = if text.is_empty() { input.to_vec() } else { postcard::to_stdvec(&packed).unwrap() };
    if let Some((sealed, seal)) = body.split_last_chunk_mut().filter(|_| text.is_empty()) {
        *seal = *blake3::hash(sealed).as_bytes();
    }
    let (format, length, checksum) = (1_u32.to_le_bytes(), (body.len() as u64).to_le_bytes(), blake3::hash(&body));
    let file = tempfile::Builder::new().suffix(".gsb").tempfile().unwrap();
    std::fs::write(&file, [&b"\x89GSB\r\n\x1a\n"[..], &format, &length, checksum.as_bytes(), &body].concat()).unwrap();
    if let Ok(program) = Program::load([&file]) {
        run(&program, text);
    }
});
