//! Tells one compiler from another, so that a bytecode file's code is run only by the one that wrote it. It also sets
//! `cfg(packaged)` outside the repository.

use std::error::Error;
use std::io;
use std::path::Path;

/// All that decides what the compiler writes, and what that means. A package has none of these folders. It names exact
/// versions of the other crates, so its own version is enough.
const FOLDERS: [&str; 3] = ["../compiler/library", "../compiler/src", "../vm/src/bytecode"];

/// In order of name. It enters no link to a folder.
fn add_sources(folder: &Path, texts: &mut Vec<u8>) -> io::Result<()> {
    let mut entries = std::fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(|entry| entry.file_name());
    for entry in entries {
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            add_sources(&path, texts)?;
        } else if path.is_file() && path.extension().is_some_and(|it| it == "rs" || it == "apl") {
            texts.extend(std::fs::read(path)?);
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(packaged)");
    let mut texts: Vec<u8> = Vec::new();
    // Cargo adds the first file to each package. A merge tool may leave one here too, where the tests must still run.
    if Path::new("Cargo.toml.orig").exists() && !Path::new("../tests/main.rs").exists() {
        println!("cargo::rustc-cfg=packaged");
    }
    for folder in FOLDERS.into_iter().filter(|folder| Path::new(folder).is_dir()) {
        println!("cargo::rerun-if-changed={folder}");
        add_sources(Path::new(folder), &mut texts)?;
    }
    println!("cargo::rustc-env=GAINSAY_COMPILER_DIGEST={:016x}", fxhash::hash64(&texts));
    Ok(())
}
