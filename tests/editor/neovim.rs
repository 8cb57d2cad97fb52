//! A real client. `neovim.lua` edits the Ott example in it.

use std::process::{Command, Stdio};

use super::client::sums;
use crate::support::{has_program, root};

#[test]
fn neovim_shows_errors_types_definitions_and_a_counterexample() {
    if !has_program("nvim") {
        return;
    }
    let project = sums();
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "--clean", "-n", "-c", "lua dofile(vim.env.SCRIPT)"]);
    neovim.env("SCRIPT", root().join("tests/editor/neovim.lua")).env("GAINSAY", env!("CARGO_BIN_EXE_gainsay"));
    for folder in ["XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"] {
        neovim.env(folder, project.path("home"));
    }
    let output = neovim.current_dir(project.path("")).stdin(Stdio::null()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(
        String::from_utf8(output.stdout).unwrap().lines().collect::<Vec<_>>(),
        [
            "error under `oops`: unknown predicate `oops`",
            "hover: metavar var, x, y",
            "definition: sums.ott:18",
            "references: 4",
            "completion has `inl e`: true",
            "outline starts with: var",
            "first token: comment",
            "on save, at line 4: preservation: counterexample at depth 7",
            "suspects have T_Case: true",
            "after the mend: 0 diagnostics",
            "exit code: 0",
        ]
    );
}
