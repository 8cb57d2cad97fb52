//! Bytecode files.

use crate::support::{NATURALS, Project, answer, examples, root, steady, text, verdict};

/// The magic, the format, the length and the checksum.
pub const HEADER: usize = 52;
/// The hash that the code ends in.
pub const SEAL: usize = 32;

pub fn compiled(source: &str) -> (Project, Vec<u8>) {
    let project = Project::new(source);
    assert_eq!(project.run(&["compile", "test.apl"]).code, 0);
    let bytes = std::fs::read(project.path("test.gsb")).unwrap();
    (project, bytes)
}

#[test]
fn with_the_sources_gone_every_back_end_gives_what_they_gave() {
    for (_, source) in examples() {
        let project = Project::new("#use \"list.apl\".\n#use \"lib/rules.apl\".").with("lib/rules.apl", source);
        project.run(&["compile", "test.apl", "-o", "out.gsb"]);
        let elsewhere = Project::empty().with("out.gsb", std::fs::read(project.path("out.gsb")).unwrap());
        let backends = ["auto", "nf", "ne", "ne-minus", "nes"].map(|it| vec!["check", "--depth", "4", "--backend", it]);
        let others = [vec!["check", "--depth", "3", "--plain"], vec!["run"], vec!["run", "--query", "X is 1 + 1"]];
        for command in backends.into_iter().chain(others) {
            let run = |project: &Project, file: &[&str]| {
                let run = project.run(&[&command[..], file, &["--format", "json"]].concat());
                (run.code, if run.stdout.is_empty() { Vec::new() } else { steady(run.lines()) })
            };
            let expected = run(&project, &["test.apl"]);
            assert_eq!(run(&elsewhere, &["out.gsb"]), expected, "{command:?}");
        }
    }
}

#[test]
fn the_same_sources_give_the_same_bytes_anywhere() {
    let (project, bytes) = compiled(NATURALS);
    assert!(bytes == compiled(NATURALS).1);
    project.run(&["compile", "test.gsb", "-o", "again.gsb"]);
    assert!(bytes == std::fs::read(project.path("again.gsb")).unwrap());
}

#[test]
fn bytecode_stands_among_sources() {
    let project = compiled(NATURALS).0.with("more.apl", "#use \"test.apl\".\n#check \"more\" 2 : even(z).");
    assert_eq!(project.run(&["check", "test.gsb", "more.apl", "--only", "more"]).code, 0);
    assert_eq!(project.run(&["negate", "test.gsb"]).stdout, project.run(&["negate", "test.apl"]).stdout);
}

/// The bytecode of the first `given` of these files.
fn bytecode_of(files: &[(&str, &str)], given: usize, flags: &[&str]) -> Vec<u8> {
    let project = files.iter().fold(Project::empty(), |project, (name, text)| project.with(name, text));
    let names: Vec<&str> = files[..given].iter().map(|(name, _)| *name).collect();
    let run = project.run(&[&["compile", "-o", "out.gsb"], flags, &names].concat());
    assert_eq!(run.code, 0, "{}", run.stderr);
    std::fs::read(project.path("out.gsb")).unwrap()
}

#[test]
fn use_of_bytecode_gives_what_its_sources_give() {
    let ott = |name: &str| std::fs::read_to_string(root().join("examples/ott").join(name)).unwrap();
    let (rules, lemmas) = (ott("sums.ott"), ott("sums.apl"));
    let in_apl =
        [("a.apl", "#use \"list.apl\". #use \"lib/nat.apl\"."), ("b.apl", "? even(z)."), ("lib/nat.apl", NATURALS)];
    let in_ott = [("sums.ott", &*rules), ("sums.apl", &*lemmas)];
    for (files, flags, own) in
        [(&in_apl[..], &[][..], "even(z)"), (&in_ott, &["--literal"], "[[ empty |- () : unit ]]")]
    {
        let own = format!("\n#check \"own\" 2 : {own}.");
        let sources = Project::new(format!("#use \"{}\". #use \"{}\".{own}", files[0].0, files[1].0));
        let sources = files.iter().fold(sources, |project, (name, text)| project.with(name, text));
        let expected = steady(sources.json("check", &[flags, &["--depth", "3"]].concat()));
        let twice = format!("#use \"lib/x.gsb\". #use \"lib/x.gsb\".{own}");
        let project = Project::new(twice).with("lib/x.gsb", bytecode_of(files, 2, flags));
        assert_eq!(steady(project.json("check", &["--depth", "3"])), expected);
        project.run(&["compile", "test.apl"]);
        let outer = Project::new("#use \"y.gsb\".").with("y.gsb", std::fs::read(project.path("test.gsb")).unwrap());
        let verdicts = |lines: &[serde_json::Value]| lines.iter().map(verdict).collect::<Vec<_>>();
        assert_eq!(verdicts(&outer.json("check", &["--depth", "3"])), verdicts(&expected));
    }
}

#[test]
fn used_bytecode_keeps_its_own_files_apart_from_others_of_their_names() {
    let first = bytecode_of(&[("test.apl", "pred p(int). #use \"part.apl\"."), ("part.apl", "p(1).")], 1, &[]);
    let second = bytecode_of(&[("test.apl", "#use \"part.apl\"."), ("part.apl", "pred q(int). q(2).")], 1, &[]);
    let source = "#use \"1.gsb\". #use \"2.gsb\". #use \"part.apl\". ? p(X), q(Y), r(Z).";
    for name in ["test.apl", "other.apl"] {
        let project = Project::empty().with(name, source).with("1.gsb", &first).with("2.gsb", &second);
        let project = project.with("part.apl", "pred r(int). r(3).");
        assert_eq!(answer(&project.run(&["run", name, "--format", "json"]).lines()[0]), "X = 1, Y = 2, Z = 3");
    }
}

#[test]
fn two_bytecode_files_share_a_text_only_if_all_that_it_uses_is_the_same() {
    let module = |claim: &str| {
        let claim = format!("#use \"nat.apl\". #check \"own\" 1 : {claim}.");
        let files = [("main.apl", "#use \"claim.apl\"."), ("claim.apl", &claim), ("nat.apl", "pred p(int). p(1).")];
        bytecode_of(&files, 1, &[])
    };
    let project =
        Project::new("#use \"a.gsb\". #use \"b.gsb\".").with("a.gsb", module("p(1)")).with("b.gsb", module("p(2)"));
    for files in [&["test.apl"][..], &["a.gsb", "b.gsb"]] {
        let lines = project.run(&[&["check", "--format", "json"], files].concat()).lines();
        let results: Vec<_> = lines.iter().map(|line| (text(line, "file"), text(line, "verdict"))).collect();
        assert_eq!(results, [("claim.apl", "none"), ("b.gsb/claim.apl", "counterexample")]);
    }
}

#[test]
fn used_bytecode_and_its_unchanged_source_are_read_once() {
    let project = compiled(NATURALS).0.with("more.apl", "#use \"test.gsb\". #use \"test.apl\".");
    assert_eq!(project.run(&["check", "more.apl", "--format", "json"]).lines().len(), 3);
}

#[test]
fn a_campaign_notices_when_used_bytecode_changes_or_is_damaged() {
    let holding = |number: u32| bytecode_of(&[("p.apl", &format!("pred p(int). p({number})."))], 1, &[]);
    let manifest = "[[suite]]\nname = 'p'\nfiles = ['test.apl']";
    let mut project = Project::new("#use \"p.gsb\". ? p(X).").with("gainsay.toml", manifest);
    for (number, is_cached) in [(1, false), (1, true), (2, false)] {
        project = project.with("p.gsb", holding(number));
        let line = &project.run(&["test", "--format", "json"]).lines()[0];
        assert_eq!((answer(line), line["cached"] == true), (format!("X = {number}"), is_cached));
    }
    project.with("p.gsb", &holding(2)[..HEADER]).refuses(&["test"], "cannot read `p.gsb`: it is cut short");
}

#[test]
fn a_truncated_damaged_or_newer_file_is_refused() {
    let (mut project, bytes) = compiled(NATURALS);
    let mut rng = fastrand::Rng::with_seed(1);
    for place in (0..=HEADER).step_by(3).chain((0..15).map(|_| rng.usize(HEADER..bytes.len()))).chain([bytes.len() - 1])
    {
        let mut flipped = bytes.clone();
        flipped[place] ^= 1 << (place % 8);
        project = project.with("short.gsb", &bytes[..place]).with("flipped.gsb", flipped);
        project.refuses(&["check", "short.gsb", "--trust-bytecode"], "cannot read `short.gsb`: it is cut short");
        project.refuses(&["run", "flipped.gsb", "--trust-bytecode"], "damaged");
    }
    let newer = [&bytes[..8], &[2], &bytes[9..]].concat();
    project =
        project.with("newer.gsb", newer).with("long.gsb", [&bytes[..], b"\n"].concat()).with("text.gsb", NATURALS);
    project.refuses(&["check", "newer.gsb"], "from a newer Gainsay");
    project.refuses(&["check", "long.gsb"], "damaged");
    project.refuses(&["check", "text.gsb"], "another kind of file");
}

/// `bytes` with a change to its body, and the checksum of that.
fn edited(bytes: &[u8], change: impl FnOnce(&mut [u8])) -> Vec<u8> {
    let mut edited = bytes.to_vec();
    change(&mut edited[HEADER..]);
    let checksum = blake3::hash(&edited[HEADER..]);
    edited[HEADER - 32..HEADER].copy_from_slice(checksum.as_bytes());
    edited
}

/// The same with the compiler's seal mended too, so that only the verifier stands before the machine.
pub fn forged(bytes: &[u8], change: impl FnOnce(&mut [u8])) -> Vec<u8> {
    edited(bytes, |body| {
        let (sealed, seal) = body.split_at_mut(body.len() - SEAL);
        change(sealed);
        seal.copy_from_slice(blake3::hash(sealed).as_bytes());
    })
}

#[test]
fn stored_code_runs_only_as_this_compiler_wrote_it() {
    let (project, bytes) = compiled("#check \"first\" 1 : true.");
    // The code has its own copy of the name, after its length.
    let rename = |body: &mut [u8]| {
        let at = body.windows(6).rposition(|it| it == b"\x05first").unwrap();
        body[at + 1..at + 6].copy_from_slice(b"other");
    };
    let renamed = forged(&bytes, rename);
    let from_another_compiler = forged(&renamed, |body| body[usize::from(body[0])] ^= 1);
    let mut project = project;
    for (file, name, warns) in
        [(renamed, "other", false), (from_another_compiler, "first", false), (edited(&bytes, rename), "first", true)]
    {
        project = project.with("changed.gsb", file);
        let run = project.run(&["check", "changed.gsb", "--format", "json"]);
        assert_eq!((text(&run.lines()[0], "check"), run.stderr.contains("is not that of its rules")), (name, warns));
    }
}

#[test]
fn altered_code_with_a_right_checksum_never_runs() {
    let (mut project, bytes) = compiled(NATURALS);
    let expected = steady(project.json("check", &[]));
    let text_starts = bytes[HEADER..].windows(NATURALS.len()).position(|it| it == NATURALS.as_bytes()).unwrap();
    let code = text_starts + NATURALS.len() + 8..bytes.len() - HEADER - SEAL;
    let mut rng = fastrand::Rng::with_seed(2);
    // The code ends with its list of places, and the verifier finds the last out of range.
    let refused = forged(&bytes, |body| body[body.len() - 1] = 127);
    for file in (0..10).map(|_| edited(&bytes, |body| body[rng.usize(code.clone())] ^= rng.u8(1..))).chain([refused]) {
        project = project.with("changed.gsb", file);
        let run = project.run(&["check", "changed.gsb", "--format", "json"]);
        assert!(run.stderr.contains("is not that of its rules"), "{}", run.stderr);
        assert_eq!(steady(run.lines()), expected);
    }
}

#[test]
fn a_source_is_never_overwritten() {
    let project = Project::new(NATURALS);
    project.refuses(&["compile", "test.apl", "-o", "test.apl"], "is a source file");
    project.refuses(&["compile", "test.apl", "-o", "no/such/folder.gsb"], "cannot write `no/such/folder.gsb`");
    assert_eq!(project.read("test.apl"), NATURALS);
}

#[test]
fn a_manifest_compiles_every_run_and_reports_every_error() {
    let manifest = "[[suite]]\nname = 'all'\nfiles = ['test.apl', '{variant}']\nvariants = 'v/*.apl'";
    let project = Project::new(NATURALS).with("gainsay.toml", manifest);
    let project =
        project.with("v/a.apl", "evn(z).").with("v/b.apl", "#check \"b\" 1 : even(z).").with("v/c.apl", "even(c(z)).");
    let run = project.run(&["compile", "--manifest", "gainsay.toml", "-o", "out"]);
    assert_eq!(run.code, 2);
    for said in ["v/a.apl:1:1", "v/c.apl:1:6", "2 programs did not compile: all[v/a.apl], all[v/c.apl]"] {
        assert!(run.stderr.contains(said), "{}", run.stderr);
    }
    assert_eq!(project.run(&["check", "out/all/v/b.apl.gsb", "--only", "b"]).code, 0);
}
