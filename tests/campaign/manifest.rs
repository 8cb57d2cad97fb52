use super::{MANIFEST, accepted, having, lines};
use crate::support::{NATURALS, Project, Run, gainsay, root, text, verdict};

#[test]
fn init_finds_the_programs_and_overwrites_nothing() {
    let project = Project::empty().with("a b/é.apl", NATURALS).with("types.apl", "t : type.").with("part.apl", "? p.");
    let run = project.run(&["init"]);
    assert!(run.stdout.contains("1 suite") && run.stderr.contains("\"part.apl\" does not load by itself"));
    assert_eq!(lines(&project, &[])[0]["suite"], "a b/é");
    project.refuses(&["init"], "already");
    let given = Project::new(NATURALS).with("more.apl", "? even(z).");
    given.run(&["init", "test.apl", "more.apl"]);
    assert_eq!(lines(&given, &[]).len(), 5);
}

#[test]
fn an_ott_file_is_one_in_any_case() {
    let example = |name: &str| std::fs::read(root().join("examples/ott").join(name)).unwrap();
    let project = Project::empty().with("SUMS.OTT", example("sums.ott")).with("sums.apl", example("sums.apl"));
    project.run(&["init"]);
    assert!(project.read("gainsay.toml").contains(r#"files = ["SUMS.OTT", "sums.apl"]"#));
    project.refuses(&["test", "SUMS.OTT"], "not a manifest");
    project.refuses(&["test", "--report", "OTHER.OTT"], "is a source file");
}

#[test]
fn each_variant_is_a_run_with_the_suites_options_from_any_folder() {
    let manifest =
        "[[suite]]\nname = '../up'\nfiles = ['test.apl', '{variant}', 'claim.apl']\nvariants = 'v/*.apl'\ndepth = 2";
    let project =
        Project::new("pred p(bool).").with("gainsay.toml", manifest).with("claim.apl", "#check \"c\" 9 : p(B).");
    let project = project.with("v/good.apl", "p(_).").with("v/bad.apl", "p(true).").with("v/.#good.apl", "lock");
    let results = Run::of(&mut gainsay(&project.path("v"), &["test", "--accept", "--format", "json"])).lines();
    let shown: Vec<String> = results.iter().map(|it| format!("{} {}", text(it, "variant"), verdict(it))).collect();
    assert_eq!(shown, ["v/bad.apl counterexample 1", "v/good.apl none 2"]);
    assert!(project.path("snapshots/%2E.%2Fup/v/bad.apl.toml").exists());
    assert_eq!(lines(&project, &["--filter", "good.apl] c"]).len(), 1);
    let broken = lines(&project.with("v/broken.apl", "p("), &[]);
    assert_eq!((having(&broken, "status", "ok").len(), text(&broken[1], "status")), (2, "error"));
}

/// The variants that `pattern` gives.
#[cfg(unix)]
fn variants(project: &Project, pattern: &str) -> Vec<String> {
    let manifest = format!("[[suite]]\nname = 'all'\nfiles = ['{{variant}}']\nvariants = '{pattern}'");
    std::fs::write(project.path("gainsay.toml"), manifest).unwrap();
    lines(project, &[]).iter().map(|line| text(line, "variant").to_owned()).collect()
}

#[cfg(unix)]
#[test]
fn a_double_star_enters_no_link_but_a_name_does() {
    let elsewhere = Project::new("? true.");
    let files = ["a.apl", "b/c/d.apl", "b/e.apl", "f.apl", ".hidden/g.apl"];
    let project = files.iter().fold(Project::empty(), |project, file| project.with(file, "? true."));
    let link = |name: &str, target: &std::path::Path| std::os::unix::fs::symlink(target, project.path(name)).unwrap();
    link("b/up", "..".as_ref());
    link("out", &elsewhere.path(""));
    link("linked.apl", &elsewhere.path("test.apl"));
    assert!(project.run(&["init"]).stdout.contains("with 5 suites"), "{}", project.read("gainsay.toml"));
    for (pattern, expected) in [
        ("**/*.apl", &["a.apl", "b/c/d.apl", "b/e.apl", "f.apl", "linked.apl"][..]),
        ("./b/**/**/?.apl", &["b/c/d.apl", "b/e.apl"]),
        ("out/**/*.apl", &["out/test.apl"]),
        ("*/[a-z]*.apl", &["b/e.apl", "out/test.apl"]),
        ("b/../.hidden/*", &["b/../.hidden/g.apl"]),
        ("linked.apl", &["linked.apl"]),
    ] {
        assert_eq!(variants(&project, pattern), expected, "{pattern}");
    }
    let absolute = elsewhere.path("test.apl").display().to_string();
    assert_eq!(variants(&project, &absolute.replace("test.apl", "*.apl")), [absolute]);
}

#[test]
fn mistakes_are_named_where_they_are() {
    let twice = format!("{MANIFEST}{}", MANIFEST.replace("nat", "NAT"));
    for (manifest, cause) in [
        (format!("{MANIFEST}dpeth = 3"), "did you mean `depth`?"),
        (format!("{MANIFEST}variant = 'x'"), "gainsay.toml:4:1"),
        (MANIFEST.replace("suite", "suites"), "did you mean `suite`?"),
        (MANIFEST.replace("files", "file"), "did you mean `files`?"),
        (format!("{MANIFEST}backend = 'ne_minus'"), "did you mean `ne-minus`?"),
        (format!("{MANIFEST}depth = -1"), "gainsay.toml:4:9"),
        (format!("{MANIFEST}timeout = 0"), "seconds above 0"),
        (format!("{MANIFEST}variants = '*.apl'"), "never used"),
        (MANIFEST.replace("test.apl", "{variant}"), "needs a `variants` pattern"),
        (MANIFEST.replace("'test.apl']", "'{variant}']\nvariants = 'x/*'"), "no file matches"),
        (MANIFEST.replace("'test.apl']", "'{variant}']\nvariants = 'x/a**'"), "this is not a pattern"),
        (MANIFEST.replace("'test.apl'", ""), "at least one file"),
        (MANIFEST.replace("test.apl", "absent.apl"), "`absent.apl`: there is no such file"),
        (twice, "has this name"),
        (String::new(), "has no [[suite]]"),
    ] {
        Project::new(NATURALS).with("gainsay.toml", manifest).refuses(&["test"], cause);
    }
    let project = accepted();
    project.refuses(&["test", "--suite", "nta"], "did you mean `nat`?");
    project.refuses(&["test", "--only", "sum", "--only", "smu"], "called \"smu\"");
    project.refuses(&["test", "--filter", "zzz"], "matches `--filter`");
    project.refuses(&["test", "test.apl"], "not a manifest");
}
