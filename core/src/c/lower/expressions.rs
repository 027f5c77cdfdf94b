//! Expressions: one match arm for each form.

use lang_c::ast::*;
use lang_c::span::{self, Node};
use lang_c::visit::{self, Visit};

use super::library;
use super::state::{Form, Lowering, Meaning, Operand, Value};
use crate::c::program::{AccessKind, Operation, Storage};
use crate::c::types::{ANY_POINTER, CHAR, INT, Kind, LONG, TypeId, VOID};
use crate::diagnostic::Fault;
use crate::source::Span;
use crate::syntax::c_lexer as lexer;
use crate::words::quote;

/// What an expression may do beside reading.
#[derive(Default)]
struct Doings {
    size: usize,
    calls: bool,
    is_impure: bool,
}

impl<'t> Visit<'t> for Doings {
    fn visit_expression(&mut self, expression: &'t Expression, span: &'t span::Span) {
        use UnaryOperator::{PostDecrement, PostIncrement, PreDecrement, PreIncrement};
        self.size += 1;
        self.calls |= matches!(expression, Expression::Call(_));
        self.is_impure |= match expression {
            Expression::Call(_)
            | Expression::Statement(_)
            | Expression::CompoundLiteral(_)
            | Expression::VaArg(_) => true,
            Expression::UnaryOperator(it) => {
                matches!(
                    it.node.operator.node,
                    PostIncrement | PostDecrement | PreIncrement | PreDecrement
                )
            }
            Expression::BinaryOperator(it) => super::operators::assigns(&it.node.operator.node),
            _ => false,
        };
        visit::visit_expression(self, expression, span);
    }
}

impl Lowering<'_, '_> {
    pub fn value(&mut self, expression: &Node<Expression>) -> Result<Operand, Fault> {
        let operand = self.operand(expression)?;
        Ok(self.read(operand))
    }

    /// The values of operands that C evaluates in any order. One that only reads does so both before
    /// and after the calls among them, since a call may take or release a lock.
    pub fn unsequenced(&mut self, operands: &[&Node<Expression>]) -> Result<Vec<Operand>, Fault> {
        let mut readers = Vec::new();
        let is_plain = |it: &&Node<Expression>| {
            matches!(it.node, Expression::Constant(_) | Expression::StringLiteral(_))
        };
        if operands.iter().filter(|it| !is_plain(it)).count() > 1 {
            let mut calls = false;
            for &operand in operands {
                let mut doings = Doings::default();
                doings.visit_expression(&operand.node, &operand.span);
                self.budget.spend(doings.size)?;
                calls |= doings.calls;
                readers.extend((!doings.is_impure).then_some(operand));
            }
            readers.retain(|_| calls);
        }
        readers.iter().try_for_each(|reader| self.value(reader).map(drop))?;
        let values = operands.iter().map(|operand| self.value(operand)).collect();
        readers.iter().try_for_each(|reader| self.value(reader).map(drop))?;
        values
    }

    pub fn operand(&mut self, expression: &Node<Expression>) -> Result<Operand, Fault> {
        self.budget.spend(12)?;
        let span = self.span(expression);
        Ok(match &expression.node {
            Expression::Identifier(name) => self.name(&name.node.name, span),
            Expression::Constant(constant) => self.literal(&constant.node, span),
            Expression::StringLiteral(_) => {
                let address = Value::Register(self.hidden("a string", Storage::Constant, span));
                Operand {
                    form: Form::Memory(address, None),
                    ty: self.program.types.of(Kind::Array(CHAR, None)),
                    span,
                }
            }
            Expression::GenericSelection(generic) => self.generic(&generic.node, span)?,
            Expression::Member(member) => {
                let mut record = self.operand(&member.node.expression)?;
                if member.node.operator.node == MemberOperator::Indirect {
                    let pointer = self.read(record);
                    record = self.pointee(pointer, span);
                }
                self.member(record, &member.node.identifier.node.name, span)
            }
            Expression::Call(call) => self.call(&call.node, span)?,
            Expression::CompoundLiteral(literal) => {
                let ty = self.type_name(&literal.node.type_name)?;
                let address = if self.start.is_some() {
                    self.local("a compound literal", ty, span).1
                } else {
                    let variable = self.variable("a compound literal", ty, span, Storage::Global);
                    self.body.compute(Operation::Global(variable), &[], ANY_POINTER, span)
                };
                let ty = self.initialize_with(address, ty, &literal.node.initializer_list)?;
                let place =
                    Operand { form: Form::Memory(Value::Register(address), None), ty, span };
                self.touch(place, AccessKind::Write);
                place
            }
            Expression::SizeOfTy(of) => {
                let ty = self.type_name(&of.node.0)?;
                self.size_of(ty, span)
            }
            Expression::SizeOfVal(of) => {
                let ty = self.unevaluated(|this| this.operand(&of.node.0))?.ty;
                self.size_of(ty, span)
            }
            Expression::AlignOf(of) => {
                let ty = self.type_name(&of.node.0)?;
                Operand::of(Value::Number(self.program.types.alignment(ty)), LONG, span)
            }
            Expression::UnaryOperator(unary) => self.unary(&unary.node, span)?,
            Expression::Cast(cast) => {
                let (ty, value) =
                    (self.type_name(&cast.node.type_name)?, self.value(&cast.node.expression)?);
                self.cast(value, ty, span)
            }
            Expression::BinaryOperator(binary) => self.binary(&binary.node, expression)?,
            Expression::Conditional(conditional) => self.conditional(&conditional.node, span)?,
            Expression::Comma(parts) => {
                let first = self.something(span);
                parts.iter().try_fold(first, |_, part| self.value(part))?
            }
            Expression::OffsetOf(of) => self.offset_of(&of.node, span)?,
            // A `va_list` holds all the arguments at once.
            Expression::VaArg(next) => {
                let (ty, list) =
                    (self.type_name(&next.node.type_name)?, self.value(&next.node.va_list)?);
                let list = self.register(list);
                Operand::held_in(self.body.compute(Operation::Choose, &[list], ty, span), ty, span)
            }
            Expression::Statement(statement) => match self.last_value(statement)? {
                Some(value) => value,
                None => self.something(span),
            },
        })
    }

    fn name(&mut self, name: &str, span: Span) -> Operand {
        let variable = match self.names.get(name) {
            Some(Meaning::Operand(operand)) if operand.number().is_some() || !self.is_away() => {
                return Operand { span, ..operand };
            }
            Some(Meaning::Operand(_) | Meaning::Type(_)) => return self.something(span),
            Some(Meaning::Global(variable)) => variable,
            Some(Meaning::Function(ty)) => return self.function_value(name, ty, span),
            None if self.defined.contains_key(name) || library::has(name) => {
                let ty = self.program.types.of(Kind::Function(LONG));
                return self.function_value(name, ty, span);
            }
            None if !name.contains(|letter: char| letter.is_ascii_lowercase()) => {
                self.note(
                    span,
                    format!("{} is not declared, and is taken for a constant", quote(name)),
                );
                return self.something(span);
            }
            None => {
                self.note(
                    span,
                    format!("{} is not declared, and is taken for a global variable", quote(name)),
                );
                self.global(name, (LONG, span, Storage::Global), false)
            }
        };
        let address = self.body.compute(Operation::Global(variable), &[], ANY_POINTER, span);
        Operand {
            form: Form::Memory(Value::Register(address), None),
            ty: self.program.variables[variable].ty,
            span,
        }
    }

    fn function_value(&mut self, name: &str, ty: TypeId, span: Span) -> Operand {
        let function = self.function_named(name, span);
        let address = self.body.compute(Operation::Function(function), &[], ANY_POINTER, span);
        Operand { form: Form::Memory(Value::Register(address), None), ty, span }
    }

    fn literal(&mut self, constant: &Constant, span: Span) -> Operand {
        let number = match constant {
            Constant::Integer(Integer { base, number, .. }) => {
                let radix = match base {
                    IntegerBase::Decimal => 10,
                    IntegerBase::Octal => 8,
                    IntegerBase::Hexadecimal => 16,
                    IntegerBase::Binary => 2,
                };
                i64::from_str_radix(number, radix).ok()
            }
            Constant::Character(text) => lexer::character(text),
            Constant::Float(_) => None,
        };
        self.whole_number(number, span)
    }

    /// Only a small number is kept, since signs and sizes cannot change what arithmetic does to it.
    pub fn whole_number(&mut self, number: Option<i64>, span: Span) -> Operand {
        match number.filter(|number| number.unsigned_abs() < 1 << 31) {
            Some(number) => Operand::of(Value::Number(number), INT, span),
            None => self.something(span),
        }
    }

    fn size_of(&mut self, ty: TypeId, span: Span) -> Operand {
        self.whole_number(self.program.types.known_size(ty), span)
    }

    fn offset_of(&mut self, written: &OffsetOfExpression, span: Span) -> Result<Operand, Fault> {
        let ty = self.type_name(&written.type_name)?;
        let OffsetDesignator { base, members } = &written.designator.node;
        let mut place = self.member(
            Operand { form: Form::Memory(Value::Number(0), None), ty, span },
            &base.node.name,
            span,
        );
        for member in members {
            place = match &member.node {
                OffsetMember::Member(name) | OffsetMember::IndirectMember(name) => {
                    self.member(place, &name.node.name, span)
                }
                OffsetMember::Index(index) => {
                    let (array, index) = (self.read(place), self.value(index)?);
                    let element = self.sum(array, index, span);
                    self.pointee(element, span)
                }
            };
        }
        let offset = match place.form {
            Form::Memory(Value::Number(offset), _) if place.ty != VOID => Some(offset),
            _ => None,
        };
        Ok(self.whole_number(offset, span))
    }

    pub fn cast(&mut self, value: Operand, ty: TypeId, span: Span) -> Operand {
        let types = &self.program.types;
        let is_cut = types.size(ty) < 4 || matches!(types.kind(ty), Kind::Float(_));
        if let Some(number) =
            value.number().filter(|it| !is_cut || (0..2).contains(it) || self.wants_constant)
        {
            let is_address = number != 0
                && types.pointee(ty).is_some_and(|it| !matches!(types.kind(it), Kind::Function(_)));
            if is_address && ty != ANY_POINTER {
                self.assume(span, NUMBER_AS_POINTER);
            }
            return Operand::of(Value::Number(number), ty, span);
        }
        if matches!(types.kind(value.ty), Kind::Integer(_))
            && types.pointee(ty).is_some()
            && ty != ANY_POINTER
        {
            self.assume(span, NUMBER_AS_POINTER);
        }
        let register = self.register(value);
        let is_same = ty == value.ty || ty == VOID;
        let operation = if is_cut { Operation::Choose } else { Operation::Copy };
        Operand::held_in(
            if is_same { register } else { self.body.compute(operation, &[register], ty, span) },
            ty,
            span,
        )
    }
}

/// A cast to `void *` is left out, since that is how a thread is given a number.
const NUMBER_AS_POINTER: &str =
    "this number is taken to be the address of nothing, unless it was made from a pointer";
