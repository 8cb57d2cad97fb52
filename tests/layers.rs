//! Each crate's top-level modules are layers, and one uses only those below it. So they form no circle.

use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};

/// By crate, highest first.
const LAYERS: [(&str, &[&str]); 3] = [
    ("runtime", &["cli", "api", "campaign", "report", "explain", "engine", "program"]),
    ("compiler", &["tools", "codegen", "passes", "specialise", "elaborate", "front", "ir"]),
    ("vm", &["search", "exec", "store", "bytecode", "limits", "support"]),
];

/// The crates that only one folder may know.
const CONFINED: [(&str, &str); 3] =
    [("clap", "runtime/src/cli"), ("lsp_", "runtime/src/cli/lsp"), ("cranelift", "vm/src/exec/jit")];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().to_owned()
}

/// Each source file of a crate, relative to the repository, with its tokens.
fn sources(package: &str) -> Vec<(PathBuf, TokenStream)> {
    let pattern = format!("{}/{package}/src/**/*.rs", glob::Pattern::escape(root().to_str().unwrap()));
    let read = |path: PathBuf| {
        let tokens = std::fs::read_to_string(&path).unwrap().parse().unwrap();
        (path.strip_prefix(root()).unwrap().to_owned(), tokens)
    };
    glob::glob(&pattern).unwrap().map(|path| read(path.unwrap())).collect()
}

/// The path of a file's module within its crate. The crate's root has none.
fn module_path(file: &Path) -> Vec<String> {
    let mut path: Vec<String> =
        file.with_extension("").iter().skip(2).map(|part| part.to_str().unwrap().to_owned()).collect();
    if path == ["lib"] || path == ["main"] || path.last().is_some_and(|last| last == "mod") {
        path.pop();
    }
    path
}

fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if ident == word)
}

fn is_separator(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [TokenTree::Punct(a), TokenTree::Punct(b), ..] if a.as_char() == ':' && b.as_char() == ':')
}

/// Adds what `tokens` name in the crate's root, by `crate::` or by enough of `super::`. They stand in a module that
/// is `depth` levels below the root.
fn names_in_root(tokens: TokenStream, depth: usize, names: &mut Vec<String>) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut supers = 0;
    for (at, token) in tokens.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            let is_module = at >= 2 && is_word(tokens.get(at - 2), "mod");
            names_in_root(group.stream(), depth + usize::from(is_module), names);
        }
        if !is_separator(&tokens[at + 1..]) {
            continue;
        }
        supers = if is_word(Some(token), "super") { supers + 1 } else { 0 };
        if is_word(Some(token), "crate") || supers == depth {
            match &tokens[at + 3] {
                TokenTree::Group(list) => {
                    let items: Vec<TokenTree> = list.stream().into_iter().collect();
                    let firsts = items.split(|token| token.to_string() == ",").filter_map(<[TokenTree]>::first);
                    names.extend(firsts.map(TokenTree::to_string));
                }
                name => names.push(name.to_string()),
            }
        }
        if !is_word(tokens.get(at + 3), "super") {
            supers = 0;
        }
    }
}

/// What a module uses that is neither its own layer nor a lower one. An item that the root re-exports counts too,
/// since it could come from any layer.
fn forbidden_uses(layers: &[&str], module: &[String], tokens: TokenStream) -> Vec<String> {
    let own = layers.iter().position(|&layer| layer == module[0]).expect("every top-level module is a layer");
    let mut names = Vec::new();
    names_in_root(tokens, module.len(), &mut names);
    names.retain(|name| !layers[own..].contains(&name.as_str()));
    names
}

fn mentions(tokens: TokenStream, prefix: &str) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(ident) => ident.to_string().starts_with(prefix),
        TokenTree::Group(group) => mentions(group.stream(), prefix),
        _ => false,
    })
}

#[test]
fn a_layer_uses_only_those_below_it() {
    let mut faults = Vec::new();
    for (package, layers) in LAYERS {
        let mut found = Vec::new();
        for (file, tokens) in sources(package) {
            let module = module_path(&file);
            let Some(layer) = module.first() else { continue };
            assert!(layers.contains(&layer.as_str()), "{} is in no layer", file.display());
            found.push(layer.clone());
            for name in forbidden_uses(layers, &module, tokens) {
                faults.push(format!("{} uses `{name}`", file.display()));
            }
        }
        assert!(layers.iter().all(|layer| found.iter().any(|it| it == layer)), "{package} lacks a layer");
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn clap_the_protocol_and_cranelift_stay_in_their_folders() {
    for (dependency, folder) in CONFINED {
        let files = LAYERS.iter().flat_map(|(package, _)| sources(package));
        let users: Vec<PathBuf> = files.filter(|it| mentions(it.1.clone(), dependency)).map(|it| it.0).collect();
        assert!(!users.is_empty() && users.iter().all(|file| file.starts_with(folder)), "{dependency}: {users:?}");
    }
}

#[test]
fn every_way_of_reaching_a_higher_layer_is_seen() {
    let module = ["middle".to_owned(), "file".to_owned()];
    for (text, expected) in [
        ("use crate::low::A; use crate::middle::B; use super::C; pub(crate) fn f() {}", &[][..]),
        ("mod tests { use super::super::C; } // crate::high", &[]),
        ("use crate::high::A;", &["high"]),
        ("use crate::{low::A, high::{B, C}};", &["high"]),
        ("use super::super::high::A; use super::D;", &["high"]),
        ("mod tests { use super::super::super::high::A; }", &["high"]),
        ("fn f() { assert!(crate::high::g()); }", &["high"]),
        ("use crate::Exported; use crate::*;", &["Exported", "*"]),
    ] {
        assert_eq!(forbidden_uses(&["high", "middle", "low"], &module, text.parse().unwrap()), expected, "{text}");
    }
}
