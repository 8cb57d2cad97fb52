//! Whether a module's tables agree with each other.

use std::ops::Range;

use petgraph::Graph;
use petgraph::algo::is_cyclic_directed;

use super::{FlawKind, require};
use crate::bytecode::{Constructor, Functor, Instr, Module, Operation, PredicateId, Shape, TypeId, Word, stub};

/// Every index is in range.
pub(super) fn check_indices(module: &Module) -> Result<(), FlawKind> {
    let (types, sites) = (module.types.len(), module.sites.len());
    for (id, predicate) in module.predicates.iter().enumerate() {
        let (start, end) = (predicate.code.start as usize, predicate.code.end as usize);
        let well_formed = start >= stub::FIRST as usize
            && matches!(
                module.code.get(start..end),
                Some([Instr::Enter { predicate, .. }, .., last]) if predicate.index() == id && last.ends_block()
            );
        require(well_formed, FlawKind::NoEntryOrEnd)?;
    }
    for (id, constructor) in module.constructors.iter().enumerate() {
        let functor = constructor.functor;
        let consistent = functor.id().index() == id && functor.arity() == constructor.fields.len();
        require(consistent, FlawKind::BadFunctor)?;
        let mut mentioned = constructor.fields.iter().chain([&constructor.ty]);
        require(mentioned.all(|ty| ty.index() < types), FlawKind::UnknownType)?;
    }
    for ty in &module.types {
        let in_range = match &ty.shape {
            Shape::Data { constructors: Range { start, end } } => {
                module.constructors.get(*start as usize..*end as usize).is_some()
            }
            Shape::Goals { constructors } => constructors.iter().all(|&id| (id as usize) < module.constructors.len()),
            Shape::Name { site } => site.index() < sites,
            Shape::Abstraction { binder, body } => binder.index() < sites && body.index() < types,
            Shape::Int | Shape::Char | Shape::Opaque => true,
        };
        let is_binary = |it: Functor| {
            module.constructors.get(it.id().index()).is_some_and(|known| known.functor == it && it.arity() == 2)
        };
        require(ty.mentions.iter().flatten().all(|ty| ty.index() < types), FlawKind::UnknownType)?;
        require(in_range && ty.application.is_none_or(is_binary), FlawKind::BadType)?;
    }
    for tabled in &module.tabled {
        let arity_of = |predicate: PredicateId| module.predicates.get(predicate.index()).map(|it| it.arity);
        let arity = arity_of(tabled.written).ok_or(FlawKind::UnknownPredicate)?;
        let agree = tabled.predicates().all(|predicate| arity_of(predicate) == Some(arity));
        require(agree && tabled.inputs.iter().flatten().all(|&position| position < arity), FlawKind::BadTable)?;
    }
    require(module.sites.iter().all(|site| site.ty.index() < types), FlawKind::UnknownType)
}

/// The types describe terms that the machine can build, measure and enumerate. The indices must be in range.
pub(super) fn check_meanings(module: &Module) -> Result<(), FlawKind> {
    let booleans = module.constructors.iter().take(2).map(|it| (Word::constant(it.functor), it.ty));
    require(booleans.eq([(Word::FALSE, TypeId::BOOL), (Word::TRUE, TypeId::BOOL)]), FlawKind::BadType)?;
    require((0..module.types.len() as u32).all(|ty| is_coherent(module, TypeId(ty))), FlawKind::BadType)?;
    require(!has_weightless_cycle(module), FlawKind::BadType)?;
    for constructor in &module.constructors {
        let Constructor { functor, ty, size, .. } = *constructor;
        let may_be_nameless = ty == TypeId::BOOL || module.types[ty.index()].nameless;
        let canonical = Functor::new(functor.id(), functor.arity() as u8, functor.is_nameless() && may_be_nameless);
        require(functor == canonical && size <= 1, FlawKind::BadFunctor)?;
        require(fits_its_operation(module, constructor), FlawKind::BadOperation)?;
    }
    Ok(())
}

fn is_coherent(module: &Module, id: TypeId) -> bool {
    let ty = &module.types[id.index()];
    let has_own_constructors = ty.shape.constructors().all(|number| {
        let constructor = &module.constructors[number as usize];
        let keeps_out_names = || constructor.fields.iter().all(|field| module.types[field.index()].nameless);
        constructor.ty == id && (!ty.nameless || keeps_out_names())
    });
    let application = ty.application.map(|functor| &module.constructors[functor.id().index()]);
    match ty.shape {
        Shape::Name { site } => module.sites[site.index()].ty == id && !ty.nameless && application.is_none(),
        Shape::Abstraction { binder, body } => {
            let applies = |it: &Constructor| {
                (it.ty, &it.fields[..], it.operation)
                    == (body, &[id, module.sites[binder.index()].ty], Some(Operation::Apply))
            };
            !ty.nameless && application.is_none_or(applies)
        }
        _ => has_own_constructors && application.is_none(),
    }
}

/// Whether a term can hold one of its own type at no cost in size. Such a type has endless terms of one size.
fn has_weightless_cycle(module: &Module) -> bool {
    let mut parts: Vec<(u32, u32)> = Vec::new();
    for (whole, ty) in (0..).zip(&module.types) {
        if let Shape::Abstraction { body, .. } = ty.shape {
            parts.push((whole, body.0));
        }
        for constructor in ty.shape.constructors().map(|number| &module.constructors[number as usize]) {
            if constructor.size == 0 {
                parts.extend(constructor.fields.iter().map(|field| (whole, field.0)));
            }
        }
    }
    is_cyclic_directed(&Graph::<(), ()>::from_edges(parts))
}

/// Whether the operands and the result of a built-in operation have the shapes that `is` takes them to have.
fn fits_its_operation(module: &Module, constructor: &Constructor) -> bool {
    let Some(operation) = constructor.operation else { return true };
    let result = constructor.ty;
    let shape = |ty: TypeId| &module.types[ty.index()].shape;
    let is_int = |ty: TypeId| *shape(ty) == Shape::Int;
    let is_name = |ty: TypeId| matches!(shape(ty), Shape::Name { .. });
    let fields = |ty: TypeId, nth: usize| {
        shape(ty).constructors().nth(nth).map(|number| &module.constructors[number as usize].fields[..])
    };
    let is_string = |ty: TypeId| match (fields(ty, 0), fields(ty, 1)) {
        (Some([]), Some(&[first, rest])) => *shape(first) == Shape::Char && rest == ty,
        _ => false,
    };
    let binds = |ty: TypeId, parts: &[TypeId]| match *shape(ty) {
        Shape::Abstraction { binder, body } => parts == [module.sites[binder.index()].ty, body] && is_name(parts[0]),
        _ => false,
    };
    match (operation, &constructor.fields[..]) {
        (_, &[left, right]) if operation.is_arithmetic() => {
            is_int(left)
                && is_int(right)
                && if operation.is_comparison() { result == TypeId::BOOL } else { is_int(result) }
        }
        (Operation::And | Operation::Or, &[TypeId::BOOL, TypeId::BOOL]) => result == TypeId::BOOL,
        (Operation::Negate, &[operand]) => operand == result && (is_int(result) || result == TypeId::BOOL),
        (Operation::Random, &[bound]) => is_int(bound) && is_int(result),
        (Operation::MakeAbstraction, parts) => binds(result, parts),
        (Operation::SplitAbstraction, &[whole]) => fields(result, 0).is_some_and(|parts| binds(whole, parts)),
        (Operation::NameToString, &[name]) => is_name(name) && is_string(result),
        (Operation::NameFromString, &[text]) => is_string(text) && is_name(result),
        (Operation::NameLess, &[left, right]) => is_name(left) && is_name(right) && result == TypeId::BOOL,
        (Operation::NameCompare, &[left, right]) => is_name(left) && is_name(right) && is_int(result),
        (Operation::Substitute, &[term, new, old]) => term == result && new == old,
        (Operation::Apply, &[function, _]) => module.types[function.index()].application == Some(constructor.functor),
        _ => false,
    }
}
