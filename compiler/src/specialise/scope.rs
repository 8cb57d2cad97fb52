//! The clause or directive at hand, and its variables and names.

use gainsay_vm::{Shape, TypeId};

use super::Specialiser;
use crate::ir::core::{Goal, Term, Var, VarInfo};
use crate::ir::diagnostic::Diagnostic;
use crate::ir::source::Span;
use crate::ir::typed::{Local, Ty, TypeName};

/// The clause or directive being specialised.
#[derive(Default)]
pub(super) struct Scope {
    pub span: Span,
    /// What the type variables of its predicate stand for.
    pub generics: Vec<TypeId>,
    /// How many polymorphic instances led here, each asked for by the one before.
    pub nesting: usize,
    /// The first name type among the locals. A type that nothing determines is taken to be this
    /// one, so that a term of it can mention the names that it is tested against.
    pub name_type: Option<TypeName>,
    /// By local: its type and site, and the core variable that stands for it at the goal at hand.
    pub locals: Vec<VarInfo>,
    pub vars: Vec<Var>,
    /// The mark that a cut goes back to, and whether one has used it.
    pub cut: Option<(Var, bool)>,
    /// Each call is a hypothesis, with a budget of its own.
    pub refuels: bool,
    /// The result of the last function call, if that function is pure.
    pub pure_result: Option<Var>,
    /// Where the goal at hand stands, for its note.
    pub is_in_condition: bool,
    pub is_negated: bool,
    /// Explanations leave the clause at hand out.
    pub is_opaque: bool,
    pub is_under_lambda: bool,
}

pub(super) type Goals<'a> = Vec<Goal<'a>>;

impl<'a> Specialiser<'a, '_> {
    /// The number that the next variable will get. All that exist are older.
    pub(super) fn next_var(&self) -> Var {
        Var(self.core.variables.len())
    }

    pub(super) fn variable(&mut self, ty: TypeId) -> Var {
        self.core.add_var(VarInfo { ty, site: None })
    }

    pub(super) fn name(&mut self, spelling: &str, ty: TypeId) -> Var {
        let site = Some(self.site(spelling, ty));
        self.core.add_var(VarInfo { ty, site })
    }

    /// A variable for the machine's own use.
    pub(super) fn internal_variable(&mut self) -> Var {
        let ty = self.monotype(Ty::of(TypeName::BOOL));
        self.variable(ty)
    }

    pub(super) fn variables(&mut self, types: &[TypeId]) -> Vec<Term<'a>> {
        types.iter().map(|&ty| Term::Var(self.variable(ty))).collect()
    }

    /// Makes a variable for each local of a clause or a directive.
    pub(super) fn enter(&mut self, locals: &'a [Local<'a>], span: Span) {
        self.locals = locals;
        self.scope.locals = Vec::with_capacity(locals.len());
        self.scope.vars = Vec::with_capacity(locals.len());
        self.scope.span = span;
        self.scope.name_type = locals.iter().find_map(|local| match self.typed.resolve(local.ty) {
            Ty::Apply(name, _) if self.typed.types[name.0].is_name_type => Some(name),
            _ => None,
        });
        for local in locals {
            let ty = self.monotype(local.ty);
            if local.is_name {
                self.require_name_type(ty, span);
            }
            let var = if local.is_name { self.name(local.spelling, ty) } else { self.variable(ty) };
            self.scope.locals.push(self.core.info(var));
            self.scope.vars.push(var);
        }
    }

    /// Gives a local a new variable on reaching its quantifier, so that all that is from outside the quantifier is
    /// older.
    pub(super) fn rebind(&mut self, local: usize) -> Var {
        self.scope.vars[local] = self.core.add_var(self.scope.locals[local]);
        self.scope.vars[local]
    }

    /// Elaboration can miss this error, since a polymorphic predicate may be called before the clause that restricts
    /// it.
    pub(super) fn require_name_type(&mut self, ty: TypeId, span: Span) {
        let ty = &self.core.module.types[ty.index()];
        if !matches!(ty.shape, Shape::Name { .. }) {
            self.diagnostics
                .report(Diagnostic::error(span, format!("this needs a name type, but is used at type `{}`", ty.name)));
        }
    }
}
