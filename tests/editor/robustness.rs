//! Half-written files, and messages that break the protocol.

use serde_json::{Value, json};

use super::client::{Editor, sums};
use crate::support::{Project, examples};

/// Reading a range fails unless it is in the file.
fn check_outline(editor: &Editor, name: &str, symbols: &Value) {
    for symbol in symbols.as_array().into_iter().flatten() {
        assert!(editor.slice(name, &symbol["range"]).contains(&editor.slice(name, &symbol["selectionRange"])));
        check_outline(editor, name, &symbol["children"]);
    }
}

/// Cuts `name` short, takes pieces out of it and types signs into it, and asks for everything each time.
fn type_badly(editor: &mut Editor, name: &str, edits: usize, random: &mut fastrand::Rng) {
    const TYPED: [&str; 16] =
        ["(", ")", "[[", "]]", "{{", "(*", "\"", ".", "\n\n", "#", "::", "|", "𝒳", "\u{301}", "\0", "namespace N ("];
    let whole = editor.text(name);
    for _ in 0..edits {
        let start = whole.floor_char_boundary(random.usize(..whole.len()));
        let end = whole.ceil_char_boundary(start + random.usize(..20));
        let (before, after) = (&whole[..start], &whole[end..]);
        let text = match random.u8(..3) {
            0 => before.to_owned(),
            1 => format!("{before}{after}"),
            _ => format!("{before}{}{after}", TYPED[random.usize(..TYPED.len())]),
        };
        editor.set_text(name, &text);
        let problems = editor.problems(name);
        assert!(!problems.iter().any(|it| it.contains("internal error")), "{text}");
        let cursor = json!({"line": before.matches('\n').count(), "character": random.u32(..60)});
        for method in ["hover", "completion", "definition"] {
            editor.ask_at(method, name, cursor.clone());
        }
        for location in editor.ask_at("references", name, cursor).as_array().into_iter().flatten() {
            editor.show(location);
        }
        editor.tokens(name);
        let outline = editor.ask("documentSymbol", name);
        check_outline(editor, name, &outline);
    }
    editor.set_text(name, &whole);
    assert!(!editor.problems(name).iter().any(|it| it.starts_with("error")));
    assert_eq!(editor.errors_shown, [""; 0]);
}

#[test]
fn a_half_written_file_never_stops_it() {
    let factor = crate::properties::seeds(1).count();
    let mut random = fastrand::Rng::with_seed(7);
    for (_, text) in examples() {
        type_badly(&mut Editor::editing(&text), "test.apl", 8 * factor, &mut random);
    }
    let mut editor = Editor::new(sums());
    for name in ["sums.ott", "sums.apl"] {
        editor.open(name);
        type_badly(&mut editor, name, 40 * factor, &mut random);
    }
}

#[test]
fn a_message_that_breaks_the_protocol_is_refused_and_the_next_is_served() {
    let mut editor = Editor::editing("pred p.\np.\n");
    editor.send_bytes(b"Content-Length: 3\r\n\r\n{\xff}");
    editor.notify("textDocument/didOpen", json!({"textDocument": 1}));
    assert_eq!(editor.request("textDocument/hover", json!([])).unwrap_err().code, -32602);
    assert_eq!(editor.request("textDocument/rename", json!({})).unwrap_err().code, -32601);
    assert_eq!(editor.errors_shown.len(), 2);
    assert_eq!(editor.ask("documentSymbol", "closed.apl"), Value::Null);
    assert_eq!(editor.ask_at("hover", "test.apl", json!({"line": u32::MAX, "character": u32::MAX})), Value::Null);
    assert_eq!(editor.hover("test.apl", "\n‸p."), "p : prop");
}

#[test]
fn an_editor_that_goes_away_ends_the_server() {
    assert_eq!(Editor::new(Project::empty()).hang_up(), Some(1));
}
