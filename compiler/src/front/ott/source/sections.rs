//! The grammar of Ott's sections, after chapter 26 of its manual.

use bumpalo::Bump;

use super::scanner::{ReadResult, SECTIONS, Scanner, is_identifier_character};
use super::{
    Annotations, BindingSource, ClassSource, FunctionSource, Priority, ProductionSource, Sections, SortKind,
    SortSource, TraversalSource,
};
use crate::ir::diagnostic::Diagnostic;
use crate::ir::syntax::Ident;

/// Adds the sections of one file. It stops at the first error that is not within a rule.
pub(in crate::front::ott) fn read<'a>(
    arena: &'a Bump,
    text: &'a str,
    file: u32,
    sections: &mut Sections<'a>,
) -> Result<(), Diagnostic> {
    let mut scanner = Scanner { arena, text, file, position: 0 };
    loop {
        let keyword = scanner.peek_identifier()?;
        if scanner.rest().is_empty() {
            return Ok(());
        }
        if !SECTIONS.contains(&keyword) {
            let nearest = SECTIONS.iter().find(|section| strsim::levenshtein(section, keyword) <= 2);
            let error = scanner.expected("a section, such as `grammar` or `defns`");
            return Err(error.maybe_help(nearest.map(|section| format!("did you mean `{section}`?"))));
        }
        scanner.position += keyword.len();
        scanner.section(keyword, sections)?;
    }
}

impl<'a> Scanner<'a> {
    fn section(&mut self, keyword: &str, sections: &mut Sections<'a>) -> ReadResult<()> {
        match keyword {
            "metavar" => sections.sorts.push(self.sort(SortKind::Metavariable)?),
            "indexvar" => sections.sorts.push(self.sort(SortKind::Index)?),
            "defns" => sections.classes.push(self.class(&mut sections.broken_rules)?),
            "funs" => self.functions(sections)?,
            "homs" => self.hom_section(sections)?,
            "embed" => _ = self.homs()?,
            "begincoqsection" | "endcoqsection" | "coqvariable" => {
                self.identifier("a name")?;
                self.homs()?;
            }
            _ => {
                while self.at_entry()? {
                    self.entry(keyword, sections)?;
                }
            }
        }
        Ok(())
    }

    /// One of the entries of a section that is a list of them.
    fn entry(&mut self, section: &str, sections: &mut Sections<'a>) -> ReadResult<()> {
        const ROOT: &str = "the name of a grammar rule";
        match section {
            "grammar" => sections.sorts.push(self.sort(SortKind::Nonterminal)?),
            "subrules" => {
                let lower = self.identifier(ROOT)?;
                self.expect("<::")?;
                sections.subrules.push([lower, self.identifier(ROOT)?]);
            }
            "contextrules" => {
                let context = self.identifier(ROOT)?;
                self.expect("_::")?;
                let whole = self.identifier(ROOT)?;
                self.expect("::")?;
                sections.contexts.push([context, whole, self.identifier(ROOT)?]);
            }
            "substitutions" => {
                if !self.eat_keyword("single")? && !self.eat_keyword("multiple")? {
                    return Err(self.expected("`single` or `multiple`"));
                }
                sections.substitutions.push(self.traversal()?);
            }
            "freevars" => sections.free_variables.push(self.traversal()?),
            _ => {
                let first = self.identifier("the name of a production")?;
                sections.priorities.push((first, self.priority()?, self.identifier("the name of a production")?));
            }
        }
        self.homs()?;
        Ok(())
    }

    fn priority(&mut self) -> ReadResult<Priority> {
        for (keyword, priority) in [("left", Priority::Left), ("right", Priority::Right), ("non", Priority::Neither)] {
            if self.eat_keyword(keyword)? {
                return Ok(priority);
            }
        }
        if self.eat("<=")? { Ok(Priority::Below) } else { Err(self.expected("`<=`, `left`, `right` or `non`")) }
    }

    fn traversal(&mut self) -> ReadResult<TraversalSource<'a>> {
        let sort = self.identifier("the name of a grammar rule")?;
        let variable = self.identifier("a metavariable")?;
        self.expect("::")?;
        Ok(TraversalSource { sort, variable, name: self.identifier("a name for the function")?.text })
    }

    fn sort(&mut self, kind: SortKind) -> ReadResult<SortSource<'a>> {
        let mut roots = Vec::new();
        while roots.is_empty() || self.eat(",")? {
            let root = self.identifier("a name")?;
            if root.text.is_empty() {
                return Err(Diagnostic::error(root.span, "this name is empty"));
            }
            roots.push((root, self.homs()?));
        }
        let prefix = if kind == SortKind::Nonterminal { self.prefix()? } else { "" };
        self.expect("::=")?;
        let homs = self.homs()?;
        let mut productions = Vec::new();
        while kind == SortKind::Nonterminal && self.eat("|")? {
            let mut production = self.production(prefix)?;
            production.annotations = self.annotations()?;
            productions.push(production);
        }
        Ok(SortSource { kind, roots, homs, productions })
    }

    fn prefix(&mut self) -> ReadResult<&'a str> {
        self.expect("::")?;
        Ok(self.identifier("a prefix for names, which may be `''`")?.text)
    }

    /// `elements :: flags :: name`.
    fn production(&mut self, prefix: &str) -> ReadResult<ProductionSource<'a>> {
        let (words, span) = self.words()?;
        let mut is_meta = false;
        while !self.eat("::")? {
            is_meta |= matches!(self.identifier("a flag or `::`")?.text, "M" | "S");
        }
        let name = self.joined(prefix, "the name of the production")?.text;
        Ok(ProductionSource { words, name, is_meta, annotations: Annotations::default(), span })
    }

    fn joined(&mut self, prefix: &str, what: &str) -> ReadResult<Ident<'a>> {
        let kernel = self.identifier(what)?;
        Ok(Ident { text: self.arena.alloc_str(&format!("{prefix}{}", kernel.text)), ..kernel })
    }

    fn annotations(&mut self) -> ReadResult<Annotations<'a>> {
        let mut annotations = Annotations { bindings: Vec::new(), homs: self.homs()? };
        while self.eat("(+")? {
            annotations.bindings.extend(self.bindings()?);
            annotations.homs.extend(self.homs()?);
        }
        Ok(annotations)
    }

    /// The specifications between one `(+` and its `+)`.
    fn bindings(&mut self) -> ReadResult<Vec<BindingSource<'a>>> {
        let opener = self.span(self.position - "(+".len(), self.position);
        let whole = self.enclosed("(+", "+)")?;
        if whole.text.contains("(+") || whole.text.contains("::") {
            return Err(Diagnostic::error(opener, "this is not closed by a `+)` in its production"));
        }
        let mut inner =
            Scanner { text: &self.text[..whole.span.end as usize], position: whole.span.start as usize, ..*self };
        let mut found = Vec::new();
        while !inner.peek_identifier()?.is_empty() || !inner.rest().is_empty() {
            let start = inner.position;
            let is_binding = inner.eat_keyword("bind")?;
            let mut binders = Vec::new();
            while !inner.rest().is_empty() {
                if is_binding && inner.eat_keyword("in")? {
                    break;
                }
                let word = inner.peek_identifier()?;
                if word == "bind" {
                    break;
                }
                let signs = inner.rest().find(|char: char| is_identifier_character(char) || char.is_whitespace());
                let length = if word.is_empty() { signs.unwrap_or(inner.rest().len()) } else { word.len() };
                binders.push(&inner.rest()[..length]);
                inner.position += length;
            }
            if is_binding && (binders.is_empty() || inner.peek_identifier()?.is_empty()) {
                return Err(Diagnostic::error(whole.span, "this should read `bind x in e`"));
            }
            let scope = if is_binding { Some(inner.identifier("a nonterminal")?) } else { None };
            found.push(BindingSource { binders, scope, text: inner.trimmed(start, inner.position) });
        }
        Ok(found)
    }

    fn hom_section(&mut self, sections: &mut Sections<'a>) -> ReadResult<()> {
        let prefix = self.identifier("a prefix for names, which may be `''`")?.text;
        while self.eat("::")? {
            let name = self.joined(prefix, "the name of a production")?;
            sections.annotations.push((name, self.annotations()?));
        }
        Ok(())
    }

    fn class(&mut self, broken_rules: &mut Vec<Diagnostic>) -> ReadResult<ClassSource<'a>> {
        let name = self.identifier("a name for these definitions")?;
        let prefix = self.prefix()?;
        self.expect("::=")?;
        self.homs()?;
        let mut definitions = Vec::new();
        while self.eat_keyword("defn")? {
            let mut production = self.production(prefix)?;
            let rule_prefix = format!("{prefix}{}", self.prefix()?);
            production.annotations.homs = self.homs_before_body()?;
            definitions.push((production, self.rules(&rule_prefix, broken_rules)?));
        }
        Ok(ClassSource { name, definitions })
    }

    fn homs_before_body(&mut self) -> ReadResult<Vec<super::Hom<'a>>> {
        let homs = self.homs()?;
        if self.eat_keyword("by")? { Ok(homs) } else { Err(self.expected("`by`")) }
    }

    fn functions(&mut self, sections: &mut Sections<'a>) -> ReadResult<()> {
        self.identifier("a name for these functions")?;
        self.expect("::=")?;
        self.homs()?;
        while self.eat_keyword("fun")? {
            let (words, span) = self.words()?;
            let result = self.identifier("the nonterminal of its result")?;
            self.expect("::")?;
            let name = self.identifier("the name of the function")?.text;
            let annotations = Annotations { bindings: Vec::new(), homs: self.homs_before_body()? };
            let production = ProductionSource { words, name, is_meta: true, annotations, span };
            sections.functions.push(FunctionSource { production, result, equations: self.equations()? });
        }
        Ok(())
    }
}
