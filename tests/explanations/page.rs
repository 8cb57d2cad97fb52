//! The page that `--report` writes, as Chromium shows it.

use std::process::Command;

use serde_json::{Value, json};

use super::{PAIRS, faulty_pairs};
use crate::support::{Project, first_program};

const PROGRAM: &str = r#"% </table><script>document.title = "broken"</script><img src=x>
nat : type. z : nat. s : nat -> nat.
pred even(nat).
even(z).
even(s(s(N))) :- even(N).
pred says(string).
says("<b>bold</b>").
says("never") :- even(s(z)).
#check "<i>small</i>" 5 : even(s(s(N))), says(Text) => N = z.
#check "holds" 2 : says(Text) => even(z).
"#;

/// What a script says of the page that `check` writes for `source`, or `None` if there is no browser.
fn inspect(source: &str, script: &str) -> Option<Value> {
    let inspector = format!(
        r#"<iframe src="out.html" width="1200" height="800" onload="
          const page = this.contentDocument, all = query => [...page.querySelectorAll(query)];
          const box = element => element.getBoundingClientRect();
          document.body.textContent = JSON.stringify((() => {{ {script} }})())"></iframe>"#
    );
    let project = Project::new(source).with("inspect.html", inspector);
    assert_eq!(project.run(&["check", "test.apl", "--report", "out.html"]).code, 1);
    assert!(!project.read("out.html").contains("<script"));
    let browser = first_program(&["chromium", "chromium-browser", "google-chrome"])?;
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|output| output.stdout == b"0\n");
    let output = Command::new(browser)
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"])
        .args(["--disable-component-update", "--disable-sync", "--allow-file-access-from-files", "--dump-dom"])
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", project.path("profile").display()))
        .arg(format!("file://{}", project.path("inspect.html").display()))
        .output()
        .unwrap();
    let dom = String::from_utf8(output.stdout).unwrap();
    Some(serde_json::from_str(dom.split(['<', '>']).find(|text| text.starts_with('{')).expect(&dom)).unwrap())
}

#[test]
fn trees_fold_rules_are_marked_and_text_stays_text() {
    let script = "const tree = page.querySelector('.tree'), part = query => box(tree.querySelector(query));
        const [above, open] = [part('details .goal').bottom <= part(':scope > .goal').top, tree.offsetHeight];
        const markIsNear = Math.abs(part('summary').bottom - part(':scope > .goal').top) < 20;
        tree.querySelector('summary').click();
        return {
          intruders: all('script, img, b, i, link').length, above, markIsNear, folds: tree.offsetHeight < open,
          unused: all('tr.unused td:first-child').map(it => it.textContent), marked: all('tr.used, tr.suspect').length,
          text: ['<i>small</i>', '<b>bold</b>', '<img src=x>'].every(it => page.body.textContent.includes(it)),
        }";
    let Some(seen) = inspect(PROGRAM, script) else { return };
    let expected = json!({
        "intruders": 0, "above": true, "markIsNear": true, "folds": true, "unused": ["8"], "marked": 3, "text": true
    });
    assert_eq!(seen, expected);
}

#[test]
fn failures_come_first_with_their_steps_and_the_rules_are_typeset() {
    let source = faulty_pairs()
        .replace("#lemma \"preservation\"", "#lemma \"first\" 3 : value(V) => value(V).\n#lemma \"second\"");
    let script = "const rule = all('.judgement .rule').findLast(it => it.textContent.includes('T-Pair'));
        const attempt = all('.attempt').find(it => it.textContent.includes('nearly matches'));
        return {
          order: all('.results td:nth-child(2)').map(it => it.textContent),
          steps: all('.reduction .name').map(it => it.textContent),
          premises: [...rule.querySelectorAll('.premises span')].map(it => it.textContent),
          areAbove: box(rule.querySelector('.premises')).bottom <= box(rule.querySelector('.conclusion')).top,
          nearMissIsBelowItsGoal: box(attempt.closest('details').firstChild).bottom <= box(attempt).top,
          linksLead: all('a[href]').every(it => page.getElementById(it.getAttribute('href').slice(1))),
          coverageIsOpen: page.querySelector('.coverage').open,
        }";
    let Some(seen) = inspect(&source, script) else { return };
    let expected = json!({
        "order": ["second", "first", "progress"], "steps": ["E-Snd"], "premises": ["of(M,A)", "of(N,B)"],
        "areAbove": true, "nearMissIsBelowItsGoal": true, "linksLead": true, "coverageIsOpen": false,
    });
    assert_eq!(seen, expected);
}

#[test]
fn a_large_derivation_fits_the_width_of_the_page() {
    let term = (0..5).fold("unit".to_owned(), |term, _| format!("pair({term},{term})"));
    let source = format!("{PAIRS}#check \"large\" 200 : of({term},_) => false.");
    let script = "return {
          fits: all('.trees').every(it => it.scrollWidth <= it.clientWidth) && page.body.scrollWidth <= 1200,
          leaves: all('.trees .name').filter(it => it.textContent == 'T-Unit').length,
        }";
    let Some(seen) = inspect(&source, script) else { return };
    assert_eq!(seen, json!({"fits": true, "leaves": 32}));
}

#[test]
fn a_report_never_overwrites_a_source() {
    let project = Project::new(PROGRAM);
    assert_eq!(project.run(&["check", "test.apl", "--report", "test.apl"]).code, 2);
    assert_eq!(project.read("test.apl"), PROGRAM);
}
