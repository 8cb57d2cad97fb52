//! Runs the commands in the README and the manual, compares their output, and follows their links.
//!
//! Each page starts in an empty folder with a copy of `examples/`. A block marked `file=NAME` is added to
//! that file, or applied to it if it is a `diff`. In a `console` block, a line that starts with `$ ` is a
//! command, and what follows a prompt is its input. `INSTA_UPDATE=always` rewrites the outputs.

use std::path::{Path, PathBuf};
use std::process::Command;

use regex::Regex;

use crate::support::{Project, root};

const PROMPTS: [&str; 2] = ["(; for more) ?- ", "?- "];

fn typed(line: &str) -> Option<&str> {
    PROMPTS.iter().find_map(|prompt| line.strip_prefix(prompt))
}

/// Without the times and the counts, which vary.
fn steady(text: &str) -> String {
    let varying = Regex::new(r#"\d+\.\d+ s|\d+ cases?|"(seconds|cases)":[\d.e-]+"#).unwrap();
    varying.replace_all(text, "_").trim_end().to_owned()
}

fn output(project: &Project, command: &str, shown: &str) -> String {
    let input: String = shown.lines().filter_map(typed).map(|line| format!("{line}\n")).collect();
    std::fs::write(project.path(".input"), input).unwrap();
    let binaries = Path::new(env!("CARGO_BIN_EXE_gainsay")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("exec <.input 2>&1; {command}")]).current_dir(project.path("."));
    String::from_utf8(shell.env("PATH", path).env("COLUMNS", "100").output().unwrap().stdout).unwrap()
}

/// Returns the block as it should be.
fn run_console(project: &Project, block: &str) -> String {
    let run = |part: &str| {
        let (command, shown) = part.split_once('\n').unwrap_or((part, ""));
        let expected: String =
            shown.lines().filter(|&line| typed(line).is_none()).map(|it| format!("{it}\n")).collect();
        let printed = output(project, command, shown);
        let right = if steady(&printed) == steady(&expected) { shown } else { &printed };
        format!("$ {command}\n{right}").trim_end().to_owned() + "\n"
    };
    format!("\n{block}").split("\n$ ").skip(1).map(run).collect()
}

fn edit(path: &Path, language: &str, block: &str) {
    let old = std::fs::read_to_string(path).unwrap_or_default();
    let side = |sign: char| -> String {
        block.lines().filter_map(|line| line.strip_prefix([sign, ' '])).map(|line| format!("{line}\n")).collect()
    };
    assert!(language != "diff" || old.contains(&side('-')), "this does not apply to {path:?}:\n{block}");
    std::fs::write(path, if language == "diff" { old.replacen(&side('-'), &side('+'), 1) } else { old + block })
        .unwrap();
}

fn pages() -> impl Iterator<Item = PathBuf> {
    let files = std::fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    files.chain([root().join("README.md")]).filter(|page| page.extension().is_some_and(|it| it == "md"))
}

/// Without its blocks of code.
fn prose(page: &Path) -> String {
    std::fs::read_to_string(page).unwrap().split("```").step_by(2).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|char: char| !char.is_alphanumeric() && !"-_".contains(char), "")
    };
    let link = Regex::new(r"\]\(([\w./-]*)(?:#([\w-]+))?\)").unwrap();
    let (mut links, mut broken) = (0, Vec::new());
    for page in pages() {
        for found in link.captures_iter(&prose(&page)) {
            let target = if found[1].is_empty() { page.clone() } else { page.with_file_name(&found[1]) };
            let has_heading =
                |wanted: &str| prose(&target).lines().any(|it| it.starts_with('#') && anchor(it) == wanted);
            links += 1;
            if !target.exists() || found.get(2).is_some_and(|wanted| !has_heading(wanted.as_str())) {
                broken.push(format!("{}: {}", page.display(), &found[0]));
            }
        }
    }
    assert!(links > 100 && broken.is_empty(), "{broken:#?}");
}

#[test]
fn every_command_prints_what_the_manual_shows() {
    let mut consoles = 0;
    for page in pages() {
        let pattern = format!("{}/examples/**/*.*", glob::Pattern::escape(root().to_str().unwrap()));
        let project = glob::glob(&pattern).unwrap().map(Result::unwrap).fold(Project::empty(), |project, path| {
            let name = path.to_str().unwrap().rsplit_once("/examples/").unwrap().1;
            project.with(&format!("examples/{name}"), std::fs::read(&path).unwrap())
        });
        let text = std::fs::read_to_string(&page).unwrap();
        let mut parts: Vec<String> = text.split("```").map(str::to_owned).collect();
        for part in parts.iter_mut().skip(1).step_by(2) {
            let (info, block) = part.split_once('\n').unwrap();
            match info.split_once(" file=") {
                Some((language, file)) => edit(&project.path(file), language, block),
                None if info == "console" => {
                    *part = format!("console\n{}", run_console(&project, block));
                    consoles += 1;
                }
                None => {
                    assert!(!block.lines().any(|it| it.starts_with("gainsay ")), "{page:?} has an untested command")
                }
            }
        }
        let right = parts.join("```");
        if right != text && std::env::var("INSTA_UPDATE").is_ok_and(|it| it == "always") {
            std::fs::write(&page, &right).unwrap();
        } else {
            let difference = right.lines().zip(text.lines()).find(|(right, shown)| right != shown);
            assert!(right == text, "{page:?} should have the first of {difference:#?}");
        }
    }
    assert!(consoles >= 10);
}
