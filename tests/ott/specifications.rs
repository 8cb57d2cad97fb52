//! The public specifications that `ott/index.json` lists.

use std::path::{Path, PathBuf};

use serde::Deserialize;

#[derive(Deserialize)]
pub struct Specification {
    pub name: String,
    folder: String,
    files: Vec<String>,
    pub merge: bool,
    /// As Ott counts them.
    pub rules: usize,
    /// An estimate of the forms that no table of common ones would know.
    pub own_forms: usize,
    #[serde(skip)]
    pub paths: Vec<PathBuf>,
}

pub fn all(shared: &Path) -> Vec<Specification> {
    let index = std::fs::read_to_string(shared.join("ott/index.json")).unwrap();
    let mut all: Vec<Specification> = serde_json::from_str(&index).unwrap();
    for it in &mut all {
        it.paths = it.files.iter().map(|file| shared.join("ott").join(&it.folder).join(file)).collect();
    }
    all
}

impl Specification {
    /// For a command of Gainsay's.
    pub fn arguments(&self) -> Vec<&str> {
        self.merge.then_some("--merge").into_iter().chain(self.paths.iter().map(|it| it.to_str().unwrap())).collect()
    }

    /// All its files as one.
    pub fn text(&self) -> String {
        self.paths.iter().map(|path| std::fs::read_to_string(path).unwrap() + "\n").collect()
    }

    /// Our lemmas for it are an `apl` file, and the bugs to plant in it a `json` one.
    pub fn lemmas(&self, extension: &str) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../tests/ott/lemmas/{}.{extension}", self.name))
    }

    pub fn ott(&self) -> std::process::Command {
        let mut command = std::process::Command::new("ott");
        command.args(["-colour", "false", "-merge", &self.merge.to_string()]).args(&self.paths);
        command
    }
}
