//! Calls: of the program's functions, of the library's, and of those that have no body.

use lang_c::ast::*;
use lang_c::span::Node;

use super::library;
use super::state::{Lowering, Meaning, Operand};
use crate::c::program::{AccessKind, Operation, ThreadKind};
use crate::c::text::dialect::COMPUTED_GOTO;
use crate::c::types::{ANY_POINTER, Kind, LONG, TypeId};
use crate::diagnostic::Fault;
use crate::source::Span;
use crate::words::quote;

/// What is inside casts to pointers. The library's functions get more from its own type.
fn uncast(mut argument: &Node<Expression>) -> &Node<Expression> {
    while let Expression::Cast(cast) = &argument.node
        && let Some(declarator) = &cast.node.type_name.node.declarator
        && matches!(declarator.node.derived[..], [Node { node: DerivedDeclarator::Pointer(_), .. }])
    {
        argument = &cast.node.expression;
    }
    argument
}

impl Lowering<'_, '_> {
    pub fn call(&mut self, written: &CallExpression, span: Span) -> Result<Operand, Fault> {
        let mut arguments: Vec<_> = written.arguments.iter().collect();
        if let Expression::Identifier(name) = &written.callee.node
            && let name = &*name.node.name
            && !self.defined.contains_key(name)
            && let None | Some(Meaning::Function(_)) = self.names.get(name)
        {
            if let ("__builtin_va_start" | "__builtin_va_copy", [list, source, ..]) =
                (name, &arguments[..])
            {
                let rest = self.body.function.rest.filter(|_| name.ends_with("start"));
                let all = rest.map_or_else(
                    || self.value(source),
                    |it| Ok(Operand::held_in(it, ANY_POINTER, span)),
                )?;
                let list = self.operand(list)?;
                return Ok(self.assign(list, all));
            }
            if library::has(name) {
                arguments.iter_mut().for_each(|argument| *argument = uncast(argument));
            }
            let stores_count = (arguments.iter())
                .any(|it| matches!(&it.node, Expression::StringLiteral(text) if text.node.concat().contains("%n")));
            let values = self.unsequenced(&arguments)?;
            return Ok(self.call_without_body(name, &values, stores_count, span));
        }
        let values = match self.names_a_function(&written.callee) {
            true => [vec![self.value(&written.callee)?], self.unsequenced(&arguments)?].concat(),
            false => self.unsequenced(&[&[&*written.callee][..], &arguments].concat())?,
        };
        let ty = self.result_type(self.program.types.pointee(values[0].ty)).unwrap_or(LONG);
        let operands: Vec<_> = values.into_iter().map(|value| self.register(value)).collect();
        Ok(Operand::held_in(self.body.compute(Operation::Call, &operands, ty, span), ty, span))
    }

    fn names_a_function(&self, callee: &Node<Expression>) -> bool {
        matches!(&callee.node, Expression::Identifier(name)
            if matches!(self.names.get(&name.node.name), None | Some(Meaning::Function(_))))
    }

    fn result_type(&self, function: Option<TypeId>) -> Option<TypeId> {
        if let Kind::Function(result) = self.program.types.kind(function?) {
            Some(result)
        } else {
            None
        }
    }

    /// `stores_count` says whether an argument is a format with `%n`.
    pub fn call_without_body(
        &mut self,
        name: &str,
        arguments: &[Operand],
        stores_count: bool,
        span: Span,
    ) -> Operand {
        if name == COMPUTED_GOTO {
            self.jumps.computed.push(self.body.block);
            self.body.stop();
            return self.something(span);
        }
        let declared = match self.names.get(name) {
            Some(Meaning::Function(ty)) => self.result_type(Some(ty)),
            _ => None,
        };
        match self.library_call(name, arguments, stores_count, span) {
            Some(result) => declared.map_or(result, |ty| Operand { ty, ..result }),
            None => self.unknown_call(name, arguments, declared.unwrap_or(LONG), span),
        }
    }

    /// It reads and writes all that its arguments reach, and may call the functions there at any time.
    fn unknown_call(
        &mut self,
        name: &str,
        arguments: &[Operand],
        ty: TypeId,
        span: Span,
    ) -> Operand {
        let message =
            "has no body, and is taken to use no lock, and no global variable by its name";
        self.assume(span, &format!("{} {message}", quote(name)));
        let unknown = self.body.compute(Operation::Unknown, &[], ANY_POINTER, span);
        let given = arguments.iter().filter(|argument| argument.number().is_none());
        let mut reached: Vec<_> = given.map(|&argument| self.register(argument)).collect();
        if !reached.is_empty() {
            let inside = self.body.temporary(ANY_POINTER, span);
            reached.push(inside);
            let all = self.body.compute(Operation::Mix, &reached, ANY_POINTER, span);
            self.body.add(Operation::Load(None), Some(inside), &[all], span);
            self.access(all, AccessKind::Guess, None, span);
            self.body.add(Operation::Store(None), None, &[all, unknown], span);
            let handed = self.body.compute(Operation::Choose, &[all, unknown], ANY_POINTER, span);
            self.body.add(Operation::Spawn(ThreadKind::Callback), None, &[all, handed], span);
        }
        match self.program.types.kind(ty) {
            Kind::Void | Kind::Float(_) | Kind::Integer(..8) => {
                Operand { ty, ..self.something(span) }
            }
            _ => Operand::held_in(
                self.body.compute(Operation::Choose, &[unknown], ty, span),
                ty,
                span,
            ),
        }
    }
}
