//! What `--explain=latex` writes goes through pdfLaTeX.

use std::process::Command;

use crate::support::{Project, Run, gainsay, has_program, root};

#[track_caller]
fn assert_compiles(packages: &str, trees: &str) {
    assert!(trees.contains(r"\dfrac"), "there are no trees: {trees}");
    if !has_program("pdflatex") {
        return;
    }
    let paper = format!(
        "\\documentclass{{article}}\\usepackage{{{packages}}}\\begin{{document}}\n{trees}\\typeout{{reached}}\\end{{document}}"
    );
    let project = Project::empty().with("paper.tex", paper);
    let flags = ["-no-shell-escape", "-halt-on-error", "-draftmode", "paper.tex"];
    let output = Command::new("pdflatex").current_dir(project.path("")).args(flags).output().unwrap();
    let log = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && log.contains("reached"), "{log}");
}

#[test]
fn it_has_no_command_of_the_programs() {
    let project = Project::new(
        r#"t : type. τ₁ : t. pred ok(t,string). ok(τ₁,"}\\end{document} ^^M %$&#_~ !` é").
           #check "a\n\\end{document}" 3 : ok(Γ,S) => ok(Γ,"")."#,
    );
    let trees = project.run(&["check", "test.apl", "--explain=latex"]).stdout;
    let code: String = trees.lines().filter(|line| !line.starts_with('%')).collect();
    assert!(code.contains(r"\ensuremath{\tau}\textsubscript{1}") && !code.contains(r"\end"), "{code}");
    assert_compiles("amsmath", &trees);
}

#[test]
fn mathematical_symbols_become_commands() {
    let symbols: String = ('\u{80}'..'\u{3000}').filter(|&it| gainsay_compiler::tex_command(it).is_some()).collect();
    let project = Project::new(format!("pred says(string). says(_). ? says(\"Α{symbols}\")."));
    let trees = project.run(&["run", "test.apl", "--explain=latex"]).stdout;
    assert!(trees.contains(r"\ensuremath{\vdash}"), "{trees}");
    assert_compiles("amsmath,amssymb", &trees);
}

#[test]
fn the_deepest_trees_fit_in_tex() {
    let project = Project::new(
        "pred down(int). down(0). down(N) :- N > 0, M is N - 1, down(M).
         pred never(int). never(N) :- N > 0, M is N - 1, never(M).
         ? down(100). ? never(100).",
    );
    assert_compiles("amsmath", &project.run(&["run", "test.apl", "--explain=latex"]).stdout);
}

#[test]
fn the_notation_of_an_ott_file_compiles() {
    let arguments = ["check", "sums.ott", "sums.apl", "--only", "preservation", "--explain=latex"];
    assert_compiles("amsmath,amssymb", &Run::of(&mut gainsay(&root().join("examples/ott"), &arguments)).stdout);
}

#[test]
fn a_test_that_lacks_its_program_says_so_and_in_ci_fails() {
    let without_programs = |variables: &[(&str, &str)]| {
        let mut test = Command::new(std::env::current_exe().unwrap());
        test.arg("latex::it_has_no_command").env("PATH", "").env_remove("GAINSAY_REQUIRE_PROGRAMS");
        let output = test.envs(variables.iter().copied()).output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(said.contains("there is no `pdflatex` on the PATH"), "{said}");
        output.status.success()
    };
    assert!(without_programs(&[]));
    assert!(!without_programs(&[("GAINSAY_REQUIRE_PROGRAMS", "1")]));
}
