//! The values of a check's parameters, while they are on a solver's heap. `arguments` has one for each parameter.

use gainsay_compiler::{Check, Role};
use gainsay_vm::{Halt, Solver, Terms, TypedTerm, Word};

/// Sizes are counted up to this. Shared subterms could make one vast.
const MAX_SIZE: u32 = 100_000;

/// Puts the terms whose size the depth bounds in `bounded`.
#[inline(always)]
pub(crate) fn list_bounded(solver: &mut Solver<'_>, check: &Check, arguments: &[Word], bounded: &mut Vec<TypedTerm>) {
    bounded.clear();
    for (parameter, &term) in check.parameters.iter().zip(arguments) {
        match parameter.role {
            Role::Bounded => bounded.push((term, parameter.ty)),
            // A result may have any size, but what is open in it is chosen up to the depth.
            Role::Result => solver.holes(&[(term, parameter.ty)], bounded),
            Role::Unbounded | Role::Name => {}
        }
    }
}

/// Whether the variables of the conclusion are within the solver's depth.
pub(crate) fn fits_depth(solver: &mut Solver<'_>, check: &Check, arguments: &[Word]) -> bool {
    let sized = check.parameters.iter().zip(arguments).filter(|(it, _)| it.role == Role::Bounded);
    let sized: Vec<TypedTerm> = sized.map(|(parameter, &term)| (term, parameter.ty)).collect();
    solver.list_holes(&sized).is_some()
}

/// The positions of the parameters that are variables of the check, and not its names or the results of functions.
pub(crate) fn variable_positions(check: &Check) -> impl Iterator<Item = usize> {
    (0..check.parameters.len()).filter(|&at| matches!(check.parameters[at].role, Role::Bounded | Role::Unbounded))
}

/// The sum of the sizes of a case's variables, with a least term for whatever is open.
pub(crate) fn case_size(solver: &mut Solver<'_>, check: &Check, arguments: &[Word]) -> u32 {
    let sizes = variable_positions(check).map(|at| solver.size_of((arguments[at], check.parameters[at].ty), MAX_SIZE));
    sizes.fold(0, u32::saturating_add)
}

/// A family's least case.
pub(crate) enum LeastInstance {
    Ground(Terms),
    /// Its terms share so much that they cannot be written out.
    TooLarge,
    /// Some open variable can have no value.
    Empty,
}

impl LeastInstance {
    pub fn into_terms(self) -> Option<Terms> {
        if let Self::Ground(terms) = self { Some(terms) } else { None }
    }
}

/// Copies the parameters out, with a least term for each variable that is still open. The solver stays as it was.
pub(crate) fn least_instance(
    solver: &mut Solver<'_>,
    check: &Check,
    arguments: &[Word],
) -> Result<LeastInstance, Halt> {
    let start = solver.checkpoint();
    let typed: Vec<TypedTerm> =
        arguments.iter().zip(&check.parameters).map(|(&term, parameter)| (term, parameter.ty)).collect();
    let instance = if let Some(constrained) = solver.list_holes(&[])
        && solver.generate(constrained)?
        && let Some(holes) = solver.list_least_holes(&typed)
        && solver.generate(holes)?
    {
        solver.export(arguments).map_or(LeastInstance::TooLarge, LeastInstance::Ground)
    } else {
        LeastInstance::Empty
    };
    solver.rewind(start);
    solver.running()?;
    Ok(instance)
}
