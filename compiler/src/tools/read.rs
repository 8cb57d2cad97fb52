//! Reads a printed counterexample back, guided by the types of its variables.

use bumpalo::Bump;
use gainsay_vm::support::deep;
use gainsay_vm::{ConstructorId, Name, NameSite, Node, NodeId, Shape, Terms, TypeId};

use crate::front::{MixfixReader, TermParser};
use crate::ir::limits::MAX_NATURAL;
use crate::ir::notation::{Form, is_name};
use crate::ir::program::{Check, Program, Role};
use crate::ir::syntax::{Connective, Expr, ExprKind, Quantifier};

const MAX_NUMERAL: i64 = MAX_NATURAL as i64;

struct Reader<'r> {
    program: &'r Program,
    mixfix: MixfixReader<'r>,
    terms: Terms,
    /// The names that are bound around the current place.
    binders: Vec<usize>,
}

/// A root for each parameter of `check`: a variable for those that reports do not show. Returns `None` if
/// `bindings` are not ground terms of the right types for exactly the others.
pub fn read_case(program: &Program, check: &Check, bindings: &[(&str, &str)]) -> Option<Terms> {
    let arena = Bump::new();
    let mut parser = TermParser::new(&arena, &program.notation);
    let mut reader = Reader {
        program,
        mixfix: MixfixReader::new(&arena, program.code.module(), &program.notation),
        terms: Terms::default(),
        binders: Vec::new(),
    };
    let mut unread = bindings.to_vec();
    for (number, parameter) in check.parameters.iter().enumerate() {
        let root = match (&parameter.name, parameter.role) {
            (Some(variable), _) => {
                let (_, text) = unread.remove(unread.iter().position(|(name, _)| name == variable)?);
                let is_bare = reader.mixfix.reads(parameter.ty);
                let expr = if is_bare { reader.mixfix.read(text, parameter.ty) } else { parser.parse(text) };
                reader.term(expr?, parameter.ty)?
            }
            (None, Role::Name) => {
                let name = reader.name(&parameter.spelling, parameter.ty)?;
                // Two names of the check with one spelling are distinct, and the text cannot say which is which.
                if std::mem::replace(&mut reader.terms.names[name].written, true) {
                    return None;
                }
                reader.terms.names[name].free = true;
                reader.push(Node::Name(name))
            }
            (None, _) => reader.push(Node::Variable(number)),
        };
        reader.terms.roots.push(root);
    }
    if unread.is_empty() { Some(reader.terms) } else { None }
}

/// Takes the first `width` parts of a tuple apart. The last is all the rest.
fn spread<'a>(mut tuple: Expr<'a>, width: usize, fields: &mut Vec<Expr<'a>>) -> Option<()> {
    for _ in 1..width {
        let ExprKind::Binary(Connective::Comma, &[first, rest]) = tuple.kind else { return None };
        fields.push(first);
        tuple = rest;
    }
    fields.push(tuple);
    Some(())
}

fn sign(connective: Connective) -> Option<&'static str> {
    Some(match connective {
        Connective::Or => ";",
        Connective::Equal => "=",
        Connective::Is => "is",
        Connective::Implies => "=>",
        Connective::ImpliedBy => ":-",
        Connective::Iff => "<=>",
        _ => return None,
    })
}

/// The fields of `expr`, if it has this form.
fn fields<'a>(form: &Form, expr: Expr<'a>) -> Option<Vec<Expr<'a>>> {
    let with = |kind: ExprKind<'a>| Expr { kind, ..expr };
    Some(match (form, expr.kind) {
        (Form::Nil, ExprKind::List([], None) | ExprKind::Text("")) => Vec::new(),
        (Form::Cons, ExprKind::List([first, rest @ ..], None)) => vec![*first, with(ExprKind::List(rest, None))],
        (Form::Cons, ExprKind::Text(text)) => {
            let mut chars = text.chars();
            vec![with(ExprKind::Char(chars.next()?)), with(ExprKind::Text(chars.as_str()))]
        }
        (Form::Pair, ExprKind::Binary(Connective::Comma, parts)) => parts.to_vec(),
        (Form::Infix { name, .. }, ExprKind::Infix(operator, operands)) if operator.text == name => operands.to_vec(),
        (Form::Infix { name, .. }, ExprKind::Binary(connective, parts)) if sign(connective) == Some(name.as_str()) => {
            parts.to_vec()
        }
        (Form::Call, ExprKind::Apply(&head, arguments)) => [&[head], arguments].concat(),
        (Form::Call, ExprKind::Infix(operator, operands)) => {
            [&[with(ExprKind::Ident(operator.text))], &operands[..]].concat()
        }
        (Form::Operator { name, .. }, ExprKind::Ident(text)) if text == name => Vec::new(),
        (Form::Numeral, ExprKind::Int(0)) => Vec::new(),
        (Form::Numeral, ExprKind::Int(number @ 1..=MAX_NUMERAL)) => vec![with(ExprKind::Int(number - 1))],
        (Form::Mixfix(mixfix), _) => {
            let groups = Vec::from_iter((!mixfix.slots.is_empty()).then_some(mixfix.slots.len()));
            return fields(&Form::Prefix { name: mixfix.name.clone(), groups }, expr);
        }
        (Form::Wrapper, _) => vec![expr],
        (Form::Quantifier(name), ExprKind::Quantified(quantifier, [binder], &body))
            if (quantifier == Quantifier::Forall) == (name == "forall") =>
        {
            vec![with(ExprKind::Ident(binder.name.text)), body]
        }
        (Form::Prefix { name, .. }, ExprKind::Not(&inner)) if name == "not" => vec![inner],
        (Form::Prefix { name, groups }, _) => {
            let (head, arguments) = match expr.kind {
                ExprKind::Apply(head, arguments) => (*head, arguments),
                _ => (expr, &[][..]),
            };
            let is_it = match head.kind {
                ExprKind::Ident(text) => text == name.trim_start_matches('(').trim_end_matches(')'),
                ExprKind::Bool(value) => *name == value.to_string(),
                ExprKind::Unit => name == "()",
                _ => false,
            };
            if !is_it || arguments.len() != groups.len() {
                return None;
            }
            let mut fields = Vec::new();
            for (&argument, &width) in arguments.iter().zip(groups) {
                spread(argument, width, &mut fields)?;
            }
            fields
        }
        _ => return None,
    })
}

impl<'r> Reader<'r> {
    fn push(&mut self, node: Node) -> NodeId {
        self.terms.nodes.push(node);
        self.terms.nodes.len() - 1
    }

    /// The number of the name with this spelling and type, which is added if it is new.
    fn name(&mut self, spelling: &str, ty: TypeId) -> Option<usize> {
        let has_stem =
            self.program.notation.naming.names.contains_key(&self.program.code.module().types[ty.index()].name);
        if !has_stem && !is_name(spelling) {
            return None;
        }
        let site = NameSite { spelling: spelling.to_owned(), ty };
        let names = &mut self.terms.names;
        if let Some(known) = names.iter().position(|name| name.site == site) {
            return Some(known);
        }
        names.push(Name { site, written: false, free: false, identity: names.len() });
        Some(names.len() - 1)
    }

    fn binder(&mut self, spelling: &str, inner: Expr<'r>, ty: TypeId) -> Option<(usize, NodeId)> {
        let module = self.program.code.module();
        let Shape::Abstraction { binder, body } = module.types[ty.index()].shape else { return None };
        let name = self.name(spelling, module.sites[binder.index()].ty)?;
        self.binders.push(name);
        let inner = deep(|| self.term(inner, body))?;
        self.binders.pop();
        Some((name, inner))
    }

    /// The variable of an enclosing `lambda` that `head` is, if it is one.
    fn bound_variable(&self, head: Expr<'r>) -> Option<usize> {
        let spelling = head.as_ident()?.text;
        let types = &self.program.code.module().types;
        let name = self.binders.iter().copied().rfind(|&name| self.terms.names[name].site.spelling == spelling)?;
        let is_nominal = matches!(types[self.terms.names[name].site.ty.index()].shape, Shape::Name { .. });
        if is_nominal { None } else { Some(name) }
    }

    fn applied(&mut self, name: usize, arguments: &[Expr<'r>], expected: TypeId) -> Option<NodeId> {
        let module = self.program.code.module();
        let mut ty = self.terms.names[name].site.ty;
        let mut node = self.push(Node::Name(name));
        for argument in arguments.iter().flat_map(|list| list.chain(Connective::Comma)) {
            let id = module.types[ty.index()].application?.id();
            let argument = deep(|| self.term(argument, module.constructors[id.index()].fields[1]))?;
            ty = module.constructors[id.index()].ty;
            node = self.push(Node::Constructor(id, [node, argument].into()));
        }
        if ty == expected { Some(node) } else { None }
    }

    fn constructor(&mut self, id: ConstructorId, expr: Expr<'r>) -> Option<Node> {
        let types = &self.program.code.module().constructors[id.index()].fields;
        let fields = fields(&self.program.notation.forms[id.index()], expr).filter(|it| it.len() == types.len())?;
        let fields = fields.into_iter().zip(types).map(|(field, &ty)| deep(|| self.term(field, ty)));
        Some(Node::Constructor(id, fields.collect::<Option<_>>()?))
    }

    fn term(&mut self, expr: Expr<'r>, ty: TypeId) -> Option<NodeId> {
        let module = self.program.code.module();
        if let ExprKind::Quotation(text) = expr.kind {
            let inner = self.mixfix.read(&text[2..text.len() - 2], ty)?;
            return self.term(inner, ty);
        }
        if let Some(name) = self.bound_variable(expr.head()) {
            return self.applied(name, &expr.unapplied().1, ty);
        }
        let node = match (&module.types[ty.index()].shape, expr.kind) {
            (Shape::Int, ExprKind::Int(value)) => Node::Int(value),
            (Shape::Char, ExprKind::Char(value)) => Node::Char(value),
            (Shape::Name { .. }, ExprKind::Ident(spelling)) => {
                let name = self.name(spelling, ty)?;
                self.terms.names[name].free |= !self.binders.contains(&name);
                Node::Name(name)
            }
            (_, ExprKind::Binary(Connective::Abstract, &[name, inner]))
                if module.types[ty.index()].application.is_none() =>
            {
                let (name, inner) = self.binder(name.as_ident()?.text, inner, ty)?;
                Node::Abstraction(name, inner)
            }
            (_, ExprKind::Lambda([binder], &inner)) if module.types[ty.index()].application.is_some() => {
                let (name, inner) = self.binder(binder.name.text, inner, ty)?;
                Node::Lambda(name, inner, ty)
            }
            (shape @ (Shape::Data { .. } | Shape::Goals { .. }), _) => {
                // A later declaration hides an earlier one.
                shape.constructors().rev().find_map(|id| self.constructor(ConstructorId(id), expr))?
            }
            _ => return None,
        };
        Some(self.push(node))
    }
}
