//! One traced program with many edits in it, since to compile a program for each would take too long.
//!
//! Each edited rule stands just after its original. The note at the start of a rule can be blocked, which switches the
//! rule off. So with every edited rule blocked this is the original program, and to try one edit is to unblock it and
//! block its original.
//!
//! The program has no tables, since some edit would make nearly any predicate circular. A derived negation is that of
//! all the edits together. So a result here is only evidence, and an edit is compiled alone before it is shown.

use std::error::Error;

use bumpalo::Bump;
use gainsay_vm::support::Map;

use crate::front::{self, Input};
use crate::ir::annotations::Note;
use crate::ir::diagnostic::{Diagnostics, Reported};
use crate::ir::import::Importing;
use crate::ir::mutation::Edit;
use crate::ir::program::Program;
use crate::ir::source::{Loader, Source, Sources, Span};
use crate::ir::typed::DirectiveKind;
use crate::{codegen, elaborate, passes, specialise};

pub struct Schema {
    pub program: Program,
    /// One for each edit that loads.
    pub switches: Vec<Switch>,
}

pub struct Switch {
    pub edit: Edit,
    /// The first notes of the rule as it was, and as it is edited. A polymorphic rule has several.
    pub original: Vec<u32>,
    pub edited: Vec<u32>,
}

/// The texts of a program, of which some have changed.
struct ChangedTexts<'c> {
    loader: &'c dyn Loader,
    by_identity: Map<&'c str, String>,
}

impl ChangedTexts<'_> {
    fn changed(&self, source: Source) -> Source {
        match self.by_identity.get(source.identity.as_str()) {
            Some(text) => Source { text: text.clone(), ..source },
            None => source,
        }
    }
}

impl Loader for ChangedTexts<'_> {
    fn load(&self, name: &str, used_from: &str) -> Result<Option<Source>, Box<dyn Error>> {
        Ok(self.loader.load(name, used_from)?.map(|source| self.changed(source)))
    }
}

/// Where an edit has come to stand.
struct Placed {
    edit: Edit,
    original: Span,
    edited: Option<Span>,
}

fn insert<'c>(mut edits: Vec<Edit>, sources: &'c Sources, loader: &'c dyn Loader) -> (ChangedTexts<'c>, Vec<Placed>) {
    let mut texts = ChangedTexts { loader, by_identity: Map::default() };
    let mut placed = Vec::new();
    edits.sort_by_key(|edit| edit.rule);
    for own in edits.chunk_by(|first, second| first.rule == second.rule) {
        let rule = own[0].rule;
        let source = sources.file(rule);
        let new_rules: Vec<Option<String>> = own.iter().map(|edit| edit.new_rule(sources)).collect();
        let versions: Vec<&str> =
            [sources.text(rule)].into_iter().chain(new_rules.iter().flatten().map(String::as_str)).collect();
        let (together, ranges) = front::versions_of_rule(&versions, source.is_ott());
        let text = texts.by_identity.entry(&source.identity).or_insert_with(|| source.text.clone());
        // All that has been inserted so far stands before this rule.
        let start = rule.start as usize + text.len() - source.text.len();
        text.replace_range(start..start + rule.range().len(), &together);
        let mut spans =
            ranges.iter().map(|it| Span { start: (start + it.start) as u32, end: (start + it.end) as u32, ..rule });
        let Some(original) = spans.next() else { continue };
        for (edit, new_rule) in own.iter().zip(&new_rules) {
            placed.push(Placed { edit: edit.clone(), original, edited: new_rule.as_ref().and_then(|_| spans.next()) });
        }
    }
    (texts, placed)
}

fn compile(
    files: &[Source],
    texts: &ChangedTexts<'_>,
    checks: &[usize],
    diagnostics: &mut Diagnostics,
) -> Result<Program, Reported> {
    let (arena, sources) = (&Bump::new(), &mut Sources::default());
    let files = files.iter().map(|file| texts.changed(file.clone())).collect();
    let parsed = front::parse(arena, Input { files, ..Input::default() }, texts, sources, diagnostics);
    let tree = front::lower(arena, parsed, Importing::RulesOnly, sources, diagnostics);
    let mut typed = elaborate::elaborate(arena, &tree, sources, diagnostics);
    diagnostics.require_no_errors()?;
    typed.directives.retain(|directive| matches!(directive.kind, DirectiveKind::Check(_)));
    let mut numbers = 0..;
    typed.directives.retain(|_| numbers.next().is_some_and(|number| checks.contains(&number)));
    let mut core = specialise::specialise(arena, &typed, sources, true, diagnostics)?;
    passes::run_those_for_meaning(arena, &mut core, diagnostics)?;
    codegen::generate(core, diagnostics)
}

impl Schema {
    /// `files` and `loader` give the program of `sources`. It keeps just the checks of these numbers, in their order.
    /// Edits that do not load are left out.
    pub fn new(
        files: &[Source],
        loader: &dyn Loader,
        sources: &Sources,
        checks: &[usize],
        mut edits: Vec<Edit>,
    ) -> Option<Self> {
        for _ in 0..2 {
            let (texts, placed) = insert(edits, sources, loader);
            let mut diagnostics = Diagnostics::default();
            if let Ok(program) = compile(files, &texts, checks, &mut diagnostics) {
                return Some(Self::with_switches(program, placed));
            }
            let errors: Vec<Span> =
                diagnostics.into_vec().iter().filter(|it| it.is_error()).map(|it| it.span).collect();
            let loads =
                |it: &Placed| it.edited.is_none_or(|span| errors.iter().all(|error| !span.contains(error.before())));
            edits = placed.into_iter().filter(loads).map(|it| it.edit).collect();
        }
        None
    }

    fn with_switches(program: Program, placed: Vec<Placed>) -> Self {
        let annotations = &program.annotations;
        let mut starts: Vec<(Span, u32)> = Vec::new();
        for (number, note) in (0..).zip(&annotations.notes) {
            if let Note::Matched(rule) = *note {
                starts.push((annotations.rules[rule].span.before(), number));
            }
        }
        starts.sort_unstable();
        let notes_in = |span: Span| -> Vec<u32> {
            let from = &starts[starts.partition_point(|&(start, _)| start < span.before())..];
            from.iter().take_while(|&&(start, _)| span.contains(start)).map(|&(_, note)| note).collect()
        };
        let switches = placed.into_iter().map(|Placed { edit, original, edited }| Switch {
            edit,
            original: notes_in(original),
            edited: edited.map(notes_in).unwrap_or_default(),
        });
        Self { switches: switches.collect(), program }
    }
}
