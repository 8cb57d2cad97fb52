//! The types and symbols that the prelude cannot declare in source.

use gainsay_vm::Operation;

use super::Elaborator;
use crate::ir::source::Span;
use crate::ir::syntax::Ident;
use crate::ir::typed::{SymbolId, SymbolKind, Ty, TypeName};

/// The operation behind a function of the prelude.
pub(super) fn operation(path: &str) -> Option<Operation> {
    Some(match path {
        "+" => Operation::Add,
        "-" => Operation::Subtract,
        "*" => Operation::Multiply,
        "div" => Operation::Divide,
        "mod" => Operation::Modulo,
        "min" => Operation::Min,
        "max" => Operation::Max,
        "<" => Operation::Less,
        "<=" => Operation::LessOrEqual,
        ">" => Operation::Greater,
        ">=" => Operation::GreaterOrEqual,
        "&&" => Operation::And,
        "||" => Operation::Or,
        "neg" => Operation::Negate,
        "random" => Operation::Random,
        "mk_abs" => Operation::MakeAbstraction,
        "split_abs" => Operation::SplitAbstraction,
        "Name.to_string" => Operation::NameToString,
        "Name.from_string" => Operation::NameFromString,
        "Name.lt" => Operation::NameLess,
        "Name.names" => Operation::NameCompare,
        _ => return None,
    })
}

impl Elaborator<'_, '_> {
    /// Declares them in the order of the constants of `TypeName` and `SymbolId`.
    pub(super) fn declare_built_ins(&mut self) {
        let types = [
            ("bool", 0),
            ("unit", 0),
            ("list", 1),
            ("(,)", 2),
            ("int", 0),
            ("char", 0),
            ("(\\)", 2),
            ("(->)", 2),
            ("prop", 0),
        ];
        let named = |text: &'static str| Ident { text, span: Span::default() };
        for (name, arity) in types {
            self.add_type(named(name), arity, false);
        }
        self.add_type(named("_"), 0, true);
        let string = self.apply_type(TypeName::LIST, &[Ty::of(TypeName::CHAR)]);
        self.add_abbreviation(named("string"), Vec::new(), string);

        let (a, b) = (Ty::Parameter(0), Ty::Parameter(1));
        let (list, pair) = (self.apply_type(TypeName::LIST, &[a]), self.apply_type(TypeName::PAIR, &[a, b]));
        let constructor = SymbolKind::Constructor;
        let symbols: [(&str, SymbolKind, usize, &[Ty<'_>], Ty<'_>); 8] = [
            ("false", constructor, 0, &[], Ty::of(TypeName::BOOL)),
            ("true", constructor, 0, &[], Ty::of(TypeName::BOOL)),
            ("()", constructor, 0, &[], Ty::of(TypeName::UNIT)),
            ("nil", constructor, 1, &[], list),
            ("cons", constructor, 1, &[a, list], list),
            ("(,)", constructor, 2, &[a, b], pair),
            ("{/}", SymbolKind::Operation(Operation::Substitute), 2, &[a, b, b], a),
            ("gen_*", SymbolKind::Predicate, 1, &[a], Ty::of(TypeName::PROP)),
        ];
        for (name, kind, generics, parameters, result) in symbols {
            self.locals.generics = ["A", "B"][..generics].to_vec();
            self.add_symbol(name, kind, parameters, result, Span::default());
        }
        debug_assert_eq!(self.typed.types.len(), TypeName::FIRST_DECLARED.0);
        debug_assert_eq!(self.typed.symbols.len(), SymbolId::GENERATE.0 + 1);
    }
}
