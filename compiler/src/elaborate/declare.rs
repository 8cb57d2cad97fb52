//! Declarations of types and symbols.

use gainsay_vm::limits::MAX_FIELDS;
use gainsay_vm::support::deep;

use super::mentions::{Mentioned, TypeNaming};
use super::namespace::TypeEntry;
use super::{Elaborator, built_in};
use crate::ir::diagnostic::{Diagnostic, Reported};
use crate::ir::source::Span;
use crate::ir::syntax::{Ident, TypeExpr, TypeKind};
use crate::ir::typed::{Symbol, SymbolId, SymbolKind, Ty, TypeDeclaration, TypeName, Unknown, width};

/// What a type variable means where a type is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TypeVariables {
    /// A parameter of the symbol being declared.
    Declared,
    /// One of the abbreviation's listed parameters.
    Listed,
    /// In a clause or a directive: a type to infer.
    Inferred,
}

impl<'a> Elaborator<'a, '_> {
    pub(super) fn add_type(&mut self, name: Ident<'a>, arity: usize, is_name_type: bool) {
        let parameters = self.arena.alloc_slice_fill_with(arity, Ty::Parameter);
        let body = Ty::Apply(TypeName(self.typed.types.len()), parameters);
        let path = self.namespaces.path(name.text);
        self.typed.types.push(TypeDeclaration {
            path: path.clone(),
            is_name_type,
            constructors: Vec::new(),
            item_number: self.item_number,
        });
        self.name_type(TypeNaming { name, path, abbreviates: None, arity, is_name_type }, body);
    }

    pub(super) fn add_abbreviation(&mut self, name: Ident<'a>, parameters: Vec<&'a str>, body: Ty<'a>) {
        let (path, arity) = (self.namespaces.path(name.text), parameters.len());
        let abbreviates = Some((parameters, body));
        self.name_type(TypeNaming { name, path, abbreviates, arity, is_name_type: false }, body);
    }

    fn name_type(&mut self, naming: TypeNaming<'a>, body: Ty<'a>) {
        let number = self.type_namings.len();
        self.namespaces.add_type(naming.name.text, TypeEntry { arity: naming.arity, body, number: Some(number) });
        self.mention(naming.name, Mentioned::Type(number));
        self.type_namings.push(naming);
    }

    pub(super) fn add_symbol(
        &mut self,
        name: &'a str,
        mut kind: SymbolKind,
        parameters: &[Ty<'a>],
        result: Ty<'a>,
        span: Span,
    ) {
        let id = SymbolId(self.typed.symbols.len());
        let path = self.namespaces.path(name);
        if self.in_prelude {
            if let Some(operation) = built_in::operation(&path) {
                kind = SymbolKind::Operation(operation);
            }
            self.typed.prelude.insert(path.clone(), id);
            if path.starts_with("Name.") && !self.locals.generics.is_empty() {
                self.locals.name_generics.push(0);
            }
        }
        if let (SymbolKind::Constructor, Ty::Apply(ty, _)) = (kind, result) {
            self.typed.types[ty.0].constructors.push(id);
        }
        if parameters.iter().map(|&parameter| width(parameter)).sum::<usize>() > MAX_FIELDS {
            self.error(Diagnostic::error(span, format!("`{name}` has more than {MAX_FIELDS} arguments")));
        }
        let properties = self.tree.properties.get(&(name, span)).cloned().unwrap_or_default();
        let provenance = properties.provenance.unwrap_or_else(|| self.provenance(span));
        self.typed.symbols.push(Symbol {
            path,
            kind,
            generics: std::mem::take(&mut self.locals.generics),
            name_generics: std::mem::take(&mut self.locals.name_generics),
            parameters: self.arena.alloc_slice_copy(parameters),
            result,
            clauses: Vec::new(),
            assumed_since: None,
            cut_since: None,
            impure_since: None,
            obstacle: None,
            callers: Vec::new(),
            infix_level: None,
            provenance,
            properties,
            item_number: self.item_number,
            span,
        });
        self.namespaces.add_symbol(name, id);
        self.mention(Ident { text: name, span }, Mentioned::Symbol(id));
    }

    /// Runs `declare`. If that has an error, `name` is left undeclared, and its uses are not reported.
    pub(super) fn declaration(&mut self, name: Ident<'a>, declare: impl FnOnce(&mut Self) -> Result<(), Reported>) {
        if let Err(reported) = declare(self) {
            self.broken.insert(name.text, reported);
        }
    }

    /// `name : type.`, which declares a type, a name type, a constructor or a predicate.
    pub(super) fn declare(&mut self, name: Ident<'a>, written: TypeExpr<'a>) -> Result<(), Reported> {
        let mut arity = 0;
        let mut last = written;
        while let TypeKind::Arrow(&[TypeExpr { kind: TypeKind::Type, .. }, rest]) = last.kind {
            arity += 1;
            last = rest;
        }
        match last.kind {
            TypeKind::Type => self.add_type(name, arity, false),
            TypeKind::NameType if arity == 0 => self.add_type(name, 0, true),
            _ => {
                let (parameters, result) = self.signature(written)?;
                let kind = self.kind_by_result(result, name.span.to(written.span))?;
                self.add_symbol(name.text, kind, &parameters, result, name.span);
            }
        }
        Ok(())
    }

    /// What `name : ... -> result.` declares.
    fn kind_by_result(&mut self, result: Ty<'a>, span: Span) -> Result<SymbolKind, Reported> {
        let problem = match result {
            Ty::Apply(TypeName::PROP, _) => return Ok(SymbolKind::Predicate),
            Ty::Apply(ty, _) if self.typed.types[ty.0].is_name_type => format!(
                "`{}` is a name type, which has no constructors: any undeclared lower-case identifier is a name",
                self.show(result)
            ),
            Ty::Apply(ty, _) if ty.is_declared() => {
                let Some(missing) = (0..self.locals.generics.len()).find(|&index| !mentions(result, index)) else {
                    return Ok(SymbolKind::Constructor);
                };
                format!("the type variable `{}` does not occur in the result type", self.locals.generics[missing])
            }
            _ => format!(
                "a constructor must build a declared type, not `{}`; a function is declared with `func`",
                self.show(result)
            ),
        };
        Err(self.error(Diagnostic::error(span, problem)))
    }

    /// A predicate or a function.
    pub(super) fn define(&mut self, name: Ident<'a>, written: TypeExpr<'a>) -> Result<(), Reported> {
        let (parameters, result) = self.signature(written)?;
        let kind =
            if matches!(result, Ty::Apply(TypeName::PROP, _)) { SymbolKind::Predicate } else { SymbolKind::Function };
        self.add_symbol(name.text, kind, &parameters, result, name.span);
        Ok(())
    }

    /// `type name parameters = body.`
    pub(super) fn abbreviate(
        &mut self,
        name: Ident<'a>,
        parameters: &[Ident<'a>],
        body: TypeExpr<'a>,
    ) -> Result<(), Reported> {
        self.locals.generics = parameters.iter().map(|parameter| parameter.text).collect();
        let body = self.declared_type(body, TypeVariables::Listed)?;
        self.add_abbreviation(name, parameters.iter().map(|parameter| parameter.text).collect(), body);
        Ok(())
    }

    /// Fails if any part of the type has an error.
    fn declared_type(&mut self, written: TypeExpr<'a>, variables: TypeVariables) -> Result<Ty<'a>, Reported> {
        let ty = self.ty(written, variables);
        match self.locals.type_error {
            Some(reported) => Err(reported),
            None => Ok(ty),
        }
    }

    /// Stands in for a part of a type that has an error, so that the other parts are still checked.
    fn broken_type(&mut self, reported: Reported) -> Ty<'a> {
        self.locals.type_error = Some(reported);
        self.unknown()
    }

    /// The types of a symbol's curried arguments, and of its result.
    fn signature(&mut self, written: TypeExpr<'a>) -> Result<(Vec<Ty<'a>>, Ty<'a>), Reported> {
        let mut parameters = Vec::new();
        let mut result = self.declared_type(written, TypeVariables::Declared)?;
        while let Ty::Apply(TypeName::ARROW, &[parameter, rest]) = result {
            parameters.push(self.curry_functions(parameter));
            result = rest;
        }
        Ok((parameters, result))
    }

    pub(super) fn ty(&mut self, written: TypeExpr<'a>, variables: TypeVariables) -> Ty<'a> {
        let ty = self.ty_of_any_size(written, variables);
        match self.check_sizes(&[ty]) {
            Ok(()) => ty,
            Err(reported) => self.broken_type(reported),
        }
    }

    fn ty_of_any_size(&mut self, written: TypeExpr<'a>, variables: TypeVariables) -> Ty<'a> {
        let (name, parts): (TypeName, &[TypeExpr<'a>]) = match written.kind {
            TypeKind::Named(name, arguments) => return self.named_type(name, arguments, variables),
            TypeKind::Unit => (TypeName::UNIT, &[]),
            TypeKind::Prop => (TypeName::PROP, &[]),
            TypeKind::List(element) => (TypeName::LIST, std::slice::from_ref(element)),
            TypeKind::Pair(parts) => (TypeName::PAIR, parts),
            TypeKind::Abstraction(parts) => (TypeName::ABSTRACTION, parts),
            TypeKind::Arrow(parts) => (TypeName::ARROW, parts),
            TypeKind::Type | TypeKind::NameType => {
                let error = Diagnostic::error(written.span, "a kind cannot stand inside a type");
                let reported = self
                    .error(error.help("types are declared as `t : type.`, `t : type -> type.` or `id : name_type.`"));
                return self.broken_type(reported);
            }
        };
        let arguments = self.types(parts, variables);
        if name == TypeName::ABSTRACTION && !self.require_name_type(arguments[0]) {
            let message = format!("only a name type can be bound, and `{}` is not one", self.show(arguments[0]));
            self.error(Diagnostic::error(parts[0].span, message));
        }
        Ty::Apply(name, arguments)
    }

    fn types(&mut self, written: &[TypeExpr<'a>], variables: TypeVariables) -> &'a [Ty<'a>] {
        self.arena.alloc_slice_fill_iter(written.iter().map(|&part| deep(|| self.ty(part, variables))))
    }

    fn named_type(&mut self, name: Ident<'a>, arguments: &[TypeExpr<'a>], variables: TypeVariables) -> Ty<'a> {
        let listed = self.locals.generics.iter().position(|&generic| generic == name.text);
        let entry = match (listed, self.namespaces.ty(name.text)) {
            _ if name.text == "_" => {
                let is_global = variables != TypeVariables::Inferred;
                TypeEntry::variable(self.unknown_with(Unknown { is_global, ..Unknown::default() }))
            }
            (Some(index), _) => TypeEntry::variable(Ty::Parameter(index)),
            (None, Some(entry)) => entry,
            (None, None) if name.looks_like_variable() && variables == TypeVariables::Declared => {
                self.locals.generics.push(name.text);
                TypeEntry::variable(Ty::Parameter(self.locals.generics.len() - 1))
            }
            (None, None) if name.looks_like_variable() && variables == TypeVariables::Inferred => {
                let unknown = self.unknown();
                TypeEntry::variable(*self.locals.type_variables.entry(name.text).or_insert(unknown))
            }
            (None, None) => {
                let reported = self.report_unknown_type(name);
                return self.broken_type(reported);
            }
        };
        if let Some(number) = entry.number {
            self.mention(name, Mentioned::Type(number));
        }
        if arguments.len() != entry.arity {
            let message =
                format!("the type `{}` takes {}, not {}", name.text, count_arguments(entry.arity), arguments.len());
            let help = arguments.iter().find_map(|it| self.missing_stop(it.span));
            let reported = self.error(Diagnostic::error(name.span, message).maybe_help(help));
            return self.broken_type(reported);
        }
        let arguments = self.types(arguments, variables);
        if arguments.is_empty() { entry.body } else { self.substitute(entry.body, arguments) }
    }

    fn report_unknown_type(&mut self, name: Ident<'a>) -> Reported {
        if let Some(&reported) = self.broken.get(name.text) {
            return reported;
        }
        let help = self.declared_later(name.text).or_else(|| self.namespaces.suggest_type(name.text));
        self.error(Diagnostic::error(name.span, format!("unknown type `{}`", name.text)).maybe_help(help))
    }

    /// The advice for an unwanted argument, if it starts a line: it is likely to be the next statement.
    pub(super) fn missing_stop(&self, argument: Span) -> Option<String> {
        let before = &self.sources.file(argument).text[..argument.start as usize];
        if !before.trim_end_matches([' ', '\t', '(']).ends_with('\n') {
            return None;
        }
        Some(format!("is a full stop missing before line {}?", self.sources.position(argument).line))
    }
}

pub(super) fn count_arguments(count: usize) -> String {
    match count {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{count} arguments"),
    }
}

fn mentions(ty: Ty<'_>, parameter: usize) -> bool {
    match ty {
        Ty::Parameter(index) => index == parameter,
        Ty::Apply(_, arguments) => arguments.iter().any(|&argument| deep(|| mentions(argument, parameter))),
        Ty::Unknown(_) => false,
    }
}
