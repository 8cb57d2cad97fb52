//! Files as people save them give the result of the clean file.

use unicode_normalization::UnicodeNormalization;

use super::MANIFEST;
use crate::support::{Project, Run, answer, steady};

const RULES: &str = "% Café\nt : type.\nzéro : t.\nτ : t -> t.\npred even(t).\neven(zéro).\neven(τ(τ(Γ))) :- even(Γ).
#check \"déjà\" 4 : even(N) => N = zéro.\n";
const ACCENTED: &str = "# Café\n[[suite]]\nname = \"règles\"\nfiles = [\"é.apl\"]\ndepth = 3\n";

/// `text` has a comment with `Café` in it. The spaces in its strings stay.
fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 =
        |bytes: fn(u16) -> [u8; 2], mark: &str| format!("{mark}{text}").encode_utf16().flat_map(bytes).collect();
    let spaced = |space: &str| {
        let parts = text.split('"').zip([true, false].into_iter().cycle());
        let parts = parts.map(|(part, is_code)| if is_code { part.replace(' ', space) } else { part.to_owned() });
        parts.collect::<Vec<_>>().join("\"").into_bytes()
    };
    let (before, after) = text.split_once("Café").unwrap();
    vec![
        ("a mark", format!("\u{feff}{text}").into()),
        ("marks from joining", text.replace('\n', "\n\u{feff}").into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final line end", text.trim_end().into()),
        ("Ctrl-Z", format!("{text}\u{1a}").into()),
        ("tabs", spaced("\t")),
        ("no-break spaces", spaced("\u{a0}")),
        ("ideographic spaces", spaced("\u{3000}")),
        ("a Latin-1 comment", [before.as_bytes(), b"Caf\xe9", after.as_bytes()].concat()),
        ("loose accents", text.nfd().collect::<String>().into()),
        ("UTF-16LE", utf16(u16::to_le_bytes, "\u{feff}")),
        ("UTF-16BE", utf16(u16::to_be_bytes, "\u{feff}")),
        ("UTF-16 with no mark", utf16(u16::to_le_bytes, "")),
    ]
}

#[test]
fn sources_given_or_used() {
    let project = |bytes: &[u8]| Project::new("#use \"a b/é.apl\".").with("a b/é.apl", bytes);
    let expected = steady(project(RULES.as_bytes()).json("check", &[]));
    assert_eq!(expected[0]["bindings"]["N"], "τ(τ(zéro))");
    for (how, bytes) in savings(RULES) {
        for file in ["test.apl", "a b/é.apl"] {
            assert_eq!(steady(project(&bytes).run(&["check", file, "--format", "json"]).lines()), expected, "{how}");
        }
    }
}

#[test]
fn columns_count_characters() {
    for (how, bytes) in savings(&format!("{RULES}? Γ = zéro, odd(Γ).\n")) {
        let run = Project::new(bytes).run(&["run", "test.apl"]);
        assert!(run.stderr.contains("test.apl:9:13"), "{how}: {}", run.stderr);
    }
}

#[test]
fn identifiers_may_be_latin_1_or_of_any_script() {
    assert_eq!(answer(&Project::new(b"t : type. \xe9 : t. ? X = \xe9.").json("run", &[])[0]), "X = é");
    for word in ["λ", "λx", "терм", "項", "शब्द", "e₁'"] {
        let project = Project::new(format!("t : type. {word} : t. ? Δ = {word}. ? true."));
        assert_eq!(answer(&project.json("run", &[])[0]), format!("Δ = {word}"));
    }
}

#[test]
fn accents_match_however_each_side_holds_them() {
    let project = Project::new("#use \"é.apl\".").with("e\u{301}.apl", RULES);
    assert_eq!(answer(&project.json("run", &["--query", "X = ze\u{301}ro, even(X)"])[0]), "X = zéro");
    let script = project.with("script", "\u{feff}#use \"test.apl\".\r\n#type ze\u{301}ro.\r\n");
    let run = Run::of(script.command(&["repl"]).stdin(std::fs::File::open(script.path("script")).unwrap()));
    assert!(run.stdout.ends_with(" : t\n"), "{}{}", run.stdout, run.stderr);
}

#[test]
fn manifests_and_snapshots() {
    const SNAPSHOT: &str = "snapshots/règles.toml";
    let mut project = Project::empty().with("é.apl", RULES).with("gainsay.toml", ACCENTED);
    assert_eq!(project.run(&["test", "--accept"]).code, 0);
    for (file, text) in [("gainsay.toml", ACCENTED.to_owned()), (SNAPSHOT, project.read(SNAPSHOT) + "# Café\n")] {
        for (how, bytes) in savings(&text) {
            project = project.with(file, bytes);
            let run = project.run(&["test"]);
            assert!(run.stdout.starts_with("1 result: 1 as expected"), "{file}, {how}: {}{}", run.stdout, run.stderr);
        }
    }
}

#[test]
fn a_no_break_space_in_a_manifests_string_stays() {
    let manifest = MANIFEST.replace("test", "a b").replace(' ', "\u{a0}");
    let project = Project::empty().with("a\u{a0}b.apl", RULES).with("gainsay.toml", manifest);
    assert_eq!(project.run(&["test", "--accept"]).code, 0);
}

#[test]
fn a_snapshot_that_was_stored_under_loose_accents_is_still_used() {
    let project = Project::new(RULES).with("gainsay.toml", MANIFEST);
    project.run(&["test", "--accept"]);
    std::fs::rename(project.path("snapshots/rules.toml"), project.path("snapshots/e%CC%81.toml")).unwrap();
    project.edit("gainsay.toml", "rules", "e\u{301}");
    assert_eq!(project.run(&["test"]).code, 0);
}

#[test]
fn shards_that_a_shell_wrote_and_joined() {
    let project = Project::new(RULES);
    let [first, second] = ["1/2", "2/2"].map(|shard| project.run(&["check", "test.apl", "--shard", shard]).stdout);
    let joined = format!("\u{feff}{first}\u{feff}{second}").replace('\n', "\r\n");
    let project = project.with("all.json", joined.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    assert_eq!(project.run(&["merge", "all.json", "--format", "json"]).lines()[0]["bindings"]["N"], "τ(τ(zéro))");
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_are_not_unicode() {
    use std::os::unix::ffi::OsStrExt;
    let project = Project::new(RULES).with("f/main.apl", "#use \"rules.apl\".").with("f/rules.apl", RULES);
    let folder = project.path("").join(std::ffi::OsStr::from_bytes(b"caf\xe9"));
    std::fs::rename(project.path("f"), &folder).unwrap();
    assert_eq!(Run::of(project.command(&["check"]).arg(folder.join("main.apl"))).code, 1);
    let project = project.with(".hidden/copy.apl", RULES);
    assert_eq!(project.run(&["init"]).code, 0);
    let manifest = project.read("gainsay.toml");
    assert!(manifest.contains("[\"test.apl\"]") && !manifest.contains(".hidden"), "{manifest}");
}
