//! The texts of one program, and what each `#use` in them found. It compiles again with no file read.

use std::cell::RefCell;

use gainsay_compiler::{Digest, Loader, Source, digest_of};

/// One `#use` directive, and what it found.
#[derive(Clone)]
pub(crate) struct Use {
    pub name: String,
    pub used_from: String,
    /// `None` for a built-in library.
    pub found: Option<Source>,
}

impl Use {
    pub fn find<'u>(uses: &'u [Use], name: &str, used_from: &str) -> Option<&'u Use> {
        uses.iter().find(|it| it.name == name && it.used_from == used_from)
    }
}

#[derive(Clone)]
pub(crate) struct ProgramTexts {
    /// Those that were given, in order.
    pub files: Vec<Source>,
    pub uses: Vec<Use>,
}

impl ProgramTexts {
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.files.iter().chain(self.uses.iter().filter_map(|it| it.found.as_ref()))
    }

    pub fn sources_mut(&mut self) -> impl Iterator<Item = &mut Source> {
        self.files.iter_mut().chain(self.uses.iter_mut().filter_map(|it| it.found.as_mut()))
    }

    /// The same wherever the files are kept.
    pub fn digest(&self) -> Digest {
        digest_of(&self.sources().map(|source| &source.text).collect::<Vec<_>>())
    }
}

impl Loader for ProgramTexts {
    fn load(&self, name: &str, used_from: &str) -> Result<Option<Source>, Box<dyn std::error::Error>> {
        Ok(Use::find(&self.uses, name, used_from).and_then(|it| it.found.clone()))
    }
}

/// Keeps what another loader finds.
pub(crate) struct RecordingLoader<'r> {
    pub loader: &'r dyn Loader,
    pub uses: RefCell<Vec<Use>>,
}

impl Loader for RecordingLoader<'_> {
    fn load(&self, name: &str, used_from: &str) -> Result<Option<Source>, Box<dyn std::error::Error>> {
        let found = self.loader.load(name, used_from)?;
        self.uses.borrow_mut().push(Use {
            name: name.to_owned(),
            used_from: used_from.to_owned(),
            found: found.clone(),
        });
        Ok(found)
    }
}
