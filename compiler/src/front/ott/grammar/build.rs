//! From sections to a grammar. All the sorts are declared first, so a section may use what a later one declares.

use bumpalo::Bump;

use super::{Element, Field, Grammar, Production, ProductionId, ProductionKind, Sort, SortId, Traversal};
use crate::front::ott::source::{
    Annotations, ClassSource, ProductionSource, Sections, SortKind, SortSource, TraversalSource, find_hom,
};
use crate::ir::diagnostic::Diagnostic;
use crate::ir::source::Span;
use crate::ir::syntax::Ident;

struct Builder<'a> {
    arena: &'a Bump,
    grammar: Grammar<'a>,
    merges: bool,
}

/// `merges` joins the rules and the definitions of one name. `start` is the place of what is declared implicitly.
pub(in crate::front::ott) fn build<'a>(
    arena: &'a Bump,
    sections: &Sections<'a>,
    merges: bool,
    start: Span,
) -> Result<Grammar<'a>, Diagnostic> {
    let mut builder = Builder { arena, grammar: Grammar::default(), merges };
    let (terminals, sorts): (Vec<_>, Vec<_>) = sections.sorts.iter().partition(|it| it.roots[0].0.text == "terminals");
    for production in terminals.iter().flat_map(|source| &source.productions) {
        for word in &production.words {
            builder.grammar.terminals.insert(word.text, find_hom(&production.annotations.homs, "tex"));
        }
    }
    // A rule with a `quotient-with` hom joins another, which must be declared by then.
    let (quotients, own): (Vec<_>, Vec<_>) = sorts.iter().partition(|it| find_hom(&it.homs, "quotient-with").is_some());
    for source in own.into_iter().chain(quotients) {
        builder.declare(source)?;
    }
    let [formula, judgement] = ["formula", "judgement"].map(|text| builder.formula_sort(Ident { text, span: start }));
    builder.grammar.formula = formula;
    for class in &sections.classes {
        builder.declare_class(class.name, judgement)?;
    }
    builder.grammar.indices.sort_by_key(|index| std::cmp::Reverse(index.len()));

    for source in sorts {
        let sort = builder.sort_named(source.roots[0].0)?;
        for production in &source.productions {
            let kind = if production.is_meta { ProductionKind::Meta } else { ProductionKind::Plain };
            builder.add_production(sort, production, kind)?;
        }
    }
    builder.inject(judgement, formula);
    for class in &sections.classes {
        builder.add_definitions(class)?;
    }
    for function in &sections.functions {
        let sort = builder.sort_named(function.result)?;
        let id = builder.add_production(sort, &function.production, ProductionKind::Function)?;
        builder.grammar.equations.extend(function.equations.iter().map(|&sides| (id, sides)));
    }
    builder.add_declarations(sections)?;
    Ok(builder.grammar)
}

impl<'a> Builder<'a> {
    fn declared_twice(&self, name: Ident<'a>) -> Diagnostic {
        let help = (!self.merges).then(|| "`--merge` joins the parts that have one name".to_owned());
        Diagnostic::error(name.span, format!("`{}` is declared twice", name.text)).maybe_help(help)
    }

    fn new_sort(&mut self, kind: SortKind, span: Span) -> SortId {
        let top = SortId(self.grammar.sorts.len());
        let (roots, homs, productions, supersets) = Default::default();
        self.grammar.sorts.push(Sort { kind, roots, homs, productions, supersets, top, span });
        top
    }

    fn declare(&mut self, source: &SortSource<'a>) -> Result<(), Diagnostic> {
        let name = source.roots[0].0;
        let quotient = find_hom(&source.homs, "quotient-with").and_then(|root| self.grammar.roots.get(root).copied());
        let known = self.grammar.roots.get(name.text).copied().filter(|&sort| self.grammar[sort].name() == name.text);
        let sort = match quotient.or(known) {
            None => self.new_sort(source.kind, name.span),
            Some(_) if quotient.is_none() && !self.merges && name.text != "formula" => {
                return Err(self.declared_twice(name));
            }
            Some(sort) if self.grammar[sort].kind != source.kind => return Err(self.declared_twice(name)),
            Some(sort) => sort,
        };
        for (root, homs) in &source.roots {
            self.add_root(*root, sort, root.text == name.text);
            let roots = &mut self.grammar[sort].roots;
            match roots.iter_mut().find(|(known, _)| *known == root.text) {
                Some((_, known)) => known.extend(homs),
                None => roots.push((root.text, homs.clone())),
            }
            if source.kind == SortKind::Index {
                self.grammar.indices.push(root.text);
            }
        }
        self.grammar[sort].homs.extend(&source.homs);
        Ok(())
    }

    /// Ott lets several sorts have one root. It goes to the sort whose name it is, or else to the first that is no
    /// index. The others have it where that one does not fit.
    fn add_root(&mut self, root: Ident<'a>, sort: SortId, is_name: bool) {
        let grammar = &mut self.grammar;
        let known = *grammar.roots.entry(root.text).or_insert(sort);
        if known == sort || grammar.shared_roots.contains(&(root.text, sort)) {
            return;
        }
        let is_index = |sort: SortId| grammar[sort].kind == SortKind::Index;
        let [first, second] = if is_name || is_index(known) { [sort, known] } else { [known, sort] };
        if !is_index(second) {
            let name = |sort: SortId| grammar[sort].roots.first().map_or(root.text, |&(name, _)| name);
            let message = format!("`{}` is a root of both `{}` and `{}`", root.text, name(first), name(second));
            let help = format!("it is read as a `{}` wherever one fits", name(first));
            grammar.warnings.push(Diagnostic::warning(root.span, message).help(help));
        }
        grammar.roots.insert(root.text, first);
        grammar.shared_roots.push((root.text, second));
    }

    /// The sort of formulas that has this name. It is declared if need be.
    fn formula_sort(&mut self, name: Ident<'a>) -> SortId {
        let sort = self.grammar.roots.get(name.text).copied().unwrap_or_else(|| {
            let sort = self.new_sort(SortKind::Formula, name.span);
            self.grammar[sort].roots.push((name.text, Vec::new()));
            self.grammar.roots.insert(name.text, sort);
            sort
        });
        self.grammar[sort].kind = SortKind::Formula;
        sort
    }

    fn declare_class(&mut self, name: Ident<'a>, judgement: SortId) -> Result<(), Diagnostic> {
        let class = match self.grammar.roots.get(name.text) {
            Some(&sort) if self.grammar[sort].kind == SortKind::Formula && self.merges => sort,
            Some(_) => return Err(self.declared_twice(name)),
            None => self.formula_sort(name),
        };
        self.inject(class, judgement);
        Ok(())
    }

    /// Adds the production that makes each `inner` an `outer`, unless there is one.
    fn inject(&mut self, inner: SortId, outer: SortId) {
        let grammar = &mut self.grammar;
        if grammar[outer].productions.iter().any(|&id| grammar[id].injected() == Some(inner)) {
            return;
        }
        let word = grammar[inner].name();
        let id = ProductionId(grammar.productions.len());
        grammar.productions.push(Production {
            name: self.arena.alloc_str(&format!("{}_{word}", grammar[outer].name())),
            sort: outer,
            kind: ProductionKind::Plain,
            elements: vec![Element::Field(Field { sort: inner, word })],
            text: word,
            annotations: Annotations::default(),
            general: None,
            span: grammar[inner].span,
        });
        grammar[outer].productions.push(id);
    }

    /// A production that repeats one of its sort, in name and shape, is that one.
    fn add_production(
        &mut self,
        sort: SortId,
        source: &ProductionSource<'a>,
        kind: ProductionKind,
    ) -> Result<ProductionId, Diagnostic> {
        let ProductionSource { name, span, .. } = *source;
        let elements = self.grammar.elements(&source.words, self.arena)?;
        let grammar = &mut self.grammar;
        if let Some(&known) = grammar[sort].productions.iter().find(|&&id| grammar[id].name == name) {
            let shape = |element: &Element<'a>| {
                (element.as_terminal(), element.fields().iter().map(|field| field.sort).collect::<Vec<SortId>>())
            };
            // Ott takes the form of a merged definition from its first part.
            let is_merged = self.merges && kind == ProductionKind::Judgement;
            if !is_merged && !grammar[known].elements.iter().map(shape).eq(elements.iter().map(shape)) {
                return Err(Diagnostic::error(span, format!("another production is called `{name}`")));
            }
            grammar[known].annotations.homs.extend(&source.annotations.homs);
            return Ok(known);
        }
        for element in &elements {
            let inner = if let Element::List(list) = element { &list.entry[..] } else { std::slice::from_ref(element) };
            for terminal in inner.iter().filter_map(Element::as_terminal) {
                grammar.terminals.entry(terminal).or_default();
            }
        }
        let words: Vec<&str> = source.words.iter().map(|word| word.text).collect();
        let text = self.arena.alloc_str(&words.join(" "));
        let annotations = source.annotations.clone();
        let id = ProductionId(grammar.productions.len());
        grammar.productions.push(Production { name, sort, kind, elements, text, annotations, general: None, span });
        grammar[sort].productions.push(id);
        Ok(id)
    }

    fn add_definitions(&mut self, class: &ClassSource<'a>) -> Result<(), Diagnostic> {
        let sort = self.sort_named(class.name)?;
        for (production, rules) in &class.definitions {
            let judgement = self.add_production(sort, production, ProductionKind::Judgement)?;
            self.grammar.rules.extend(rules.iter().map(|rule| (judgement, rule.clone())));
        }
        Ok(())
    }

    /// The sections that only refer to sorts and productions.
    fn add_declarations(&mut self, sections: &Sections<'a>) -> Result<(), Diagnostic> {
        for (name, added) in &sections.annotations {
            // Those of terminals have no production here.
            if let Some(terminal) = sections.terminal_named(name.text) {
                if let Some(tex) = find_hom(&added.homs, "tex") {
                    self.grammar.terminals.insert(terminal, Some(tex));
                }
                continue;
            }
            let id = self.production_named(*name)?;
            self.grammar[id].annotations.bindings.extend(added.bindings.iter().cloned());
            self.grammar[id].annotations.homs.extend(&added.homs);
        }
        for &(first, priority, second) in &sections.priorities {
            let entry = (self.production_named(first)?, priority, self.production_named(second)?);
            self.grammar.priorities.insert(entry);
        }
        for &[context, whole, hole] in &sections.contexts {
            self.grammar.contexts.push([self.rule_named(context)?, self.rule_named(whole)?, self.rule_named(hole)?]);
        }
        self.grammar.substitutions = self.traversals(&sections.substitutions)?;
        self.grammar.free_variables = self.traversals(&sections.free_variables)?;
        let mut subrules = Vec::new();
        for &[lower, upper] in &sections.subrules {
            subrules.push((self.rule_named(lower)?, self.rule_named(upper)?, lower.span.to(upper.span)));
        }
        self.grammar.relate_subrules(&subrules)
    }

    fn traversals(&self, sources: &[TraversalSource<'a>]) -> Result<Vec<Traversal<'a>>, Diagnostic> {
        let resolve = |it: &TraversalSource<'a>| {
            self.sort_named(it.sort)?;
            Ok(Traversal { variable: self.sort_named(it.variable)?, name: it.name })
        };
        sources.iter().map(resolve).collect()
    }

    fn sort_named(&self, name: Ident<'a>) -> Result<SortId, Diagnostic> {
        let known = self.grammar.roots.get(name.text).copied();
        known.ok_or_else(|| Diagnostic::error(name.span, format!("nothing declares `{}`", name.text)))
    }

    /// A sort that has terms for its productions.
    fn rule_named(&self, name: Ident<'a>) -> Result<SortId, Diagnostic> {
        let sort = self.sort_named(name)?;
        if self.grammar[sort].kind == SortKind::Nonterminal {
            Ok(sort)
        } else {
            Err(Diagnostic::error(name.span, format!("`{}` is not a grammar rule for terms", name.text)))
        }
    }

    fn production_named(&self, name: Ident<'a>) -> Result<ProductionId, Diagnostic> {
        self.grammar.production_ids().find(|&id| self.grammar[id].name == name.text).ok_or_else(|| {
            Diagnostic::error(name.span, format!("no production is called `{}`", name.text))
                .help("the name of a production starts with the prefix of its rule")
        })
    }
}
