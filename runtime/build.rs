//! Tells one compiler from another, so that a bytecode file's code is run only by the one that wrote it.

use std::error::Error;
use std::path::Path;

/// All that decides what the compiler writes, and what that means. A published package has none of these folders. It
/// names exact versions of the other crates, so its own version is enough.
const FOLDERS: [&str; 3] = ["../compiler/library", "../compiler/src", "../vm/src/bytecode"];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let mut texts: Vec<u8> = Vec::new();
    for folder in FOLDERS.into_iter().filter(|folder| Path::new(folder).is_dir()) {
        println!("cargo::rerun-if-changed={folder}");
        for path in glob::glob(&format!("{folder}/**/*"))? {
            let path = path?;
            if path.extension().is_some_and(|it| it == "rs" || it == "apl") {
                texts.extend(std::fs::read(path)?);
            }
        }
    }
    println!("cargo::rustc-env=GAINSAY_COMPILER_DIGEST={:016x}", fxhash::hash64(&texts));
    Ok(())
}
