//! `#derive`: writes the clauses of substitution or of free names, for a function that has been declared.
//!
//! It runs once the whole program is known, since a constructor may be declared at any later point. The clause for
//! such a constructor counts as written where the constructor is. Each further type that the function goes through
//! gets a helper, which no program can name.
//!
//! | module | job |
//! |---|---|
//! | [`holders`] | the types that a term can have inside it, and their constructors |
//! | [`clauses`] | the [equations](crate::front::traversal) as typed clauses |

mod clauses;
mod holders;

use self::clauses::{Functions, Operation};
use self::holders::Holders;
use super::Elaborator;
use crate::ir::diagnostic::Diagnostic;
use crate::ir::properties::{Derivation, Properties, Provenance};
use crate::ir::source::Span;
use crate::ir::typed::{Symbol, SymbolId, SymbolKind, Ty, TypeName};

impl<'a> Elaborator<'a, '_> {
    pub(super) fn derive_functions(&mut self) {
        for function in (0..self.typed.symbols.len()).map(SymbolId) {
            if let Some(derivation) = self.typed.symbol(function).properties.derivation.clone()
                && let Err(error) = self.derive(function, &derivation)
            {
                self.error(error);
            }
        }
    }

    fn derive(&mut self, function: SymbolId, derivation: &Derivation) -> Result<(), Diagnostic> {
        let symbol = self.typed.symbol(function);
        let span = symbol.span;
        if let Some(clause) = symbol.clauses.first() {
            let message = format!("`{}` is derived, so it can have no clauses of its own", symbol.path);
            let help = format!("give one of them another name; the `#derive` is at {}", self.sources.position(span));
            return Err(Diagnostic::error(clause.span, message).help(help));
        }
        if !symbol.parameters.iter().chain([&symbol.result]).all(|&ty| self.is_closed(ty)) {
            let error = Diagnostic::error(span, "the type of a derived function can have no type variable and no `_`");
            return Err(error.help("what it goes through depends on the types, so write those that it is used at"));
        }
        let (root, operation) = match derivation {
            Derivation::Substitution { variable } => self.substitution_of(symbol, variable.as_ref())?,
            Derivation::FreeNames => self.free_names_of(symbol)?,
        };
        let holders = Holders::find(self, root, operation.sought(), span)?;
        let mut symbols = vec![function];
        for holder in &holders.all[1..] {
            symbols.push(self.declare_helper(function, holder.ty, operation));
        }
        let functions = Functions { arena: self.arena, typed: &self.typed, operation, holders, symbols };
        for (symbol, clauses) in functions.write() {
            self.typed.symbols[symbol.0].clauses = clauses;
        }
        Ok(())
    }

    fn is_closed(&self, ty: Ty<'a>) -> bool {
        matches!(ty, Ty::Apply(_, arguments) if arguments.iter().all(|&argument| self.is_closed(argument)))
    }

    fn is_name_type(&self, ty: Ty<'a>) -> bool {
        matches!(ty, Ty::Apply(name, _) if self.typed.types[name.0].is_name_type)
    }

    /// The type that `function` goes through, and what it does there.
    fn free_names_of(&self, function: &Symbol<'a>) -> Result<(Ty<'a>, Operation<'a>), Diagnostic> {
        match (function.parameters, function.result) {
            (&[root], Ty::Apply(TypeName::LIST, &[names])) if self.is_name_type(names) => {
                Ok((root, Operation::FreeNames { names }))
            }
            _ => Err(Diagnostic::error(function.span, "free names take a term, and give a list of one name type")
                .help("write `#derive free_names free(tm) = [id].`")),
        }
    }

    /// The same for a substitution.
    fn substitution_of(
        &self,
        function: &Symbol<'a>,
        chosen: Option<&(String, Span)>,
    ) -> Result<(Ty<'a>, Operation<'a>), Diagnostic> {
        let parameters: Vec<Ty<'a>> = match function.parameters {
            [_] => function.field_types().collect(),
            curried => curried.to_vec(),
        };
        match parameters[..] {
            [root, names, new] if self.is_name_type(names) && self.typed.is_same_type(root, function.result) => {
                let variable = self.variable_constructor([names, new], chosen, function.span)?;
                Ok((root, Operation::Substitution { variable, names, new }))
            }
            _ => {
                let message = "a substitution takes a term, a name and a new term, and gives the type of the first";
                Err(Diagnostic::error(function.span, message)
                    .help("write `#derive substitution subst(tm,id,tm) = tm.`"))
            }
        }
    }

    /// The constructor that makes a term of `ty` from one of `names` alone.
    fn variable_constructor(
        &self,
        [names, ty]: [Ty<'a>; 2],
        chosen: Option<&(String, Span)>,
        span: Span,
    ) -> Result<SymbolId, Diagnostic> {
        let mut candidates = Vec::new();
        for constructor in self.constructors_at(ty) {
            let symbol = self.typed.symbol(constructor.symbol);
            if matches!(constructor.parameters[..], [only] if self.typed.is_same_type(only, names))
                && chosen.is_none_or(|(name, _)| name == symbol.base_name() || *name == symbol.path)
            {
                candidates.push(constructor.symbol);
            }
        }
        let (names, ty) = (self.show(names), self.show(ty));
        match (&candidates[..], chosen) {
            (&[only], _) => Ok(only),
            ([], Some((name, span))) => {
                Err(Diagnostic::error(*span, format!("`{name}` is not a constructor of the type `{names} -> {ty}`")))
            }
            ([], None) => Err(Diagnostic::error(span, format!("`{ty}` has no constructor for a variable"))
                .help(format!("substitution replaces one that takes a name alone, such as `var : {names} -> {ty}.`"))),
            (&[first, second, ..], _) => {
                let [first, second] = [first, second].map(|it| &self.typed.symbol(it).path);
                let message = format!("both `{first}` and `{second}` make a `{ty}` of a name");
                let help = format!("say which is the variable, as in `#derive substitution({first}) ...`");
                Err(Diagnostic::error(span, message).help(help))
            }
        }
    }

    /// Declares what `function` calls for a part of the type `ty`.
    fn declare_helper(&mut self, function: SymbolId, ty: Ty<'a>, operation: Operation<'a>) -> SymbolId {
        let Symbol { span, item_number, result, .. } = *self.typed.symbol(function);
        let (parameter, result) = match operation {
            Operation::Substitution { names, new, .. } => {
                (self.apply_type(TypeName::PAIR, &[ty, self.apply_type(TypeName::PAIR, &[names, new])]), ty)
            }
            Operation::FreeNames { .. } => (ty, result),
        };
        let name = self.arena.alloc_str(&format!("{}/in({})", self.typed.symbol(function).path, self.show(ty)));
        let helper = SymbolId(self.typed.symbols.len());
        self.locals = Default::default();
        self.add_symbol(name, SymbolKind::Function, &[parameter], result, span.before());
        let symbol = &mut self.typed.symbols[helper.0];
        symbol.item_number = item_number;
        symbol.provenance = Provenance::Library;
        symbol.properties = Properties { is_internal: true, is_opaque: true, ..Properties::default() };
        helper
    }
}
