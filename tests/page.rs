//! The page that `--report` writes, as Chromium shows it.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::Project;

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

/// Loads the page in a frame, and folds its first tree.
const INSPECTOR: &str = r#"<iframe src="out.html" width="1200" height="800" onload="
  const page = this.contentDocument, all = query => [...page.querySelectorAll(query)];
  const tree = page.querySelector('.tree'), box = query => tree.querySelector(query).getBoundingClientRect();
  const [above, open] = [box('details .goal').bottom <= box(':scope > .goal').top, tree.offsetHeight];
  tree.querySelector('summary').click();
  document.body.textContent = JSON.stringify({
    checks: all('section').length, intruders: all('script, img, b, i, link').length, above, folds: tree.offsetHeight < open,
    unused: all('tr.unused td:first-child').map(it => it.textContent), marked: all('tr.used, tr.suspect').length,
    text: ['<i>small</i>', '<b>bold</b>', '<img src=x>'].every(it => page.body.textContent.includes(it)),
  })"></iframe>"#;

#[test]
fn trees_fold_rules_are_marked_and_text_stays_text() {
    let project = Project::new(PROGRAM).with("inspect.html", INSPECTOR);
    assert_eq!(project.run(&["check", "test.apl", "--report", "out.html"]).code, 1);
    assert!(!project.read("out.html").contains("<script"));
    let is_installed = |name: &&str| Command::new(name).arg("--version").output().is_ok();
    let Some(browser) = ["chromium", "chromium-browser", "google-chrome"].into_iter().find(is_installed) else {
        return eprintln!("skipped: there is no Chromium on the PATH");
    };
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
    let seen: Value =
        serde_json::from_str(dom.split(['<', '>']).find(|text| text.starts_with('{')).expect(&dom)).unwrap();
    let expected =
        json!({"checks": 2, "intruders": 0, "above": true, "folds": true, "unused": ["8"], "marked": 3, "text": true});
    assert_eq!(seen, expected);
}

#[test]
fn a_report_never_overwrites_a_source() {
    let project = Project::new(PROGRAM);
    assert_eq!(project.run(&["check", "test.apl", "--report", "test.apl"]).code, 2);
    assert_eq!(project.read("test.apl"), PROGRAM);
}
