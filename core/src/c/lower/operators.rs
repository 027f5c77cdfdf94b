//! Operators. Each keeps track of what it does to an address, since any number may be one.

use lang_c::ast::*;
use lang_c::span::Node;

use super::conditions::is_comparison;
use super::state::{Form, Lowering, Operand, Value};
use crate::c::offsets::Step;
use crate::c::program::Operation;
use crate::c::types::{INT, Kind, VOID};
use crate::diagnostic::Fault;
use crate::source::Span;

/// The operator that `+=` and its like apply.
fn applied(operator: &BinaryOperator) -> Option<BinaryOperator> {
    use BinaryOperator::*;
    Some(match operator {
        AssignPlus => Plus,
        AssignMinus => Minus,
        AssignMultiply | AssignDivide | AssignModulo | AssignShiftLeft | AssignShiftRight
        | AssignBitwiseAnd | AssignBitwiseXor | AssignBitwiseOr => Multiply,
        _ => return None,
    })
}

pub fn assigns(operator: &BinaryOperator) -> bool {
    *operator == BinaryOperator::Assign || applied(operator).is_some()
}

fn folded(operator: &BinaryOperator, a: i64, b: i64) -> Option<i64> {
    use BinaryOperator::*;
    match operator {
        Plus => a.checked_add(b),
        Minus => a.checked_sub(b),
        Multiply => a.checked_mul(b),
        // The rest would depend on whether a negative number is unsigned.
        _ if a < 0 || b < 0 => None,
        Divide => a.checked_div(b),
        Modulo => a.checked_rem(b),
        ShiftLeft => a.checked_mul(1 << b.min(40)),
        ShiftRight => Some(a >> b.min(63)),
        BitwiseAnd => Some(a & b),
        BitwiseXor => Some(a ^ b),
        BitwiseOr => Some(a | b),
        Less => Some((a < b).into()),
        Greater => Some((a > b).into()),
        LessOrEqual => Some((a <= b).into()),
        GreaterOrEqual => Some((a >= b).into()),
        Equals => Some((a == b).into()),
        NotEquals => Some((a != b).into()),
        _ => None,
    }
}

impl Lowering<'_, '_> {
    pub fn unary(
        &mut self,
        written: &UnaryOperatorExpression,
        span: Span,
    ) -> Result<Operand, Fault> {
        use UnaryOperator::*;
        let (operator, operand) = (&written.operator.node, self.operand(&written.operand)?);
        if let PostIncrement | PostDecrement | PreIncrement | PreDecrement = operator {
            let step = if matches!(operator, PostIncrement | PreIncrement) { 1 } else { -1 };
            let (place, step) =
                (Operand { span, ..operand }, Operand::of(Value::Number(step), INT, span));
            let old = self.load(place);
            let new = self.sum(old, step, span);
            let new = self.assign(place, new);
            return Ok(if matches!(operator, PostIncrement | PostDecrement) { old } else { new });
        }
        if let (Address, Form::Memory(address, _)) = (operator, operand.form) {
            return Ok(Operand::of(
                address,
                self.program.types.of(Kind::Pointer(operand.ty)),
                span,
            ));
        }
        let value = self.read(operand);
        Ok(match (operator, value.number()) {
            (Indirection, _) => self.pointee(value, span),
            (Plus, _) => value,
            (Minus, Some(number)) => self.whole_number(number.checked_neg(), span),
            (Negate, number) => self.whole_number(number.map(|it| (it == 0).into()), span),
            _ => self.mix(&[value], span),
        })
    }

    pub fn binary(
        &mut self,
        written: &BinaryOperatorExpression,
        whole: &Node<Expression>,
    ) -> Result<Operand, Fault> {
        let (operator, span) = (&written.operator.node, self.span(whole));
        if let BinaryOperator::LogicalAnd | BinaryOperator::LogicalOr = operator {
            return self.logical(whole);
        }
        if assigns(operator) {
            let place = Operand { span, ..self.operand(&written.lhs)? };
            let mut value = self.operand(&written.rhs)?;
            if let Some(applied) = applied(operator) {
                let (right, old) = (self.read(value), self.load(place));
                value = self.arithmetic(&applied, old, right, span);
            }
            return Ok(self.assign(place, value));
        }
        let values = self.unsequenced(&[&written.lhs, &written.rhs])?;
        Ok(self.arithmetic(operator, values[0], values[1], span))
    }

    fn arithmetic(
        &mut self,
        operator: &BinaryOperator,
        left: Operand,
        right: Operand,
        span: Span,
    ) -> Operand {
        let is_pointer = |operand: Operand| self.program.types.pointee(operand.ty).is_some();
        match (operator, left.number(), right.number()) {
            (BinaryOperator::Index, ..) => {
                let element = self.sum(left, right, span);
                self.pointee(element, span)
            }
            (_, Some(a), Some(b)) if !is_pointer(left) && !is_pointer(right) => {
                self.whole_number(folded(operator, a, b), span)
            }
            (BinaryOperator::Plus, ..) => self.sum(left, right, span),
            (BinaryOperator::Minus, ..) if is_pointer(right) => self.something(span),
            (BinaryOperator::Minus, _, Some(count)) => {
                self.sum(left, Operand::of(Value::Number(count.wrapping_neg()), INT, span), span)
            }
            // Going back by an unknown number of bytes may leave a field, as `container_of` does.
            (BinaryOperator::Minus, ..) if self.element_size(left) > 1 => {
                let count = self.something(span);
                self.sum(left, count, span)
            }
            _ if is_comparison(operator) => self.something(span),
            _ => self.mix(&[left, right], span),
        }
    }

    fn element_size(&self, pointer: Operand) -> i64 {
        self.program.types.pointee(pointer.ty).map_or(1, |element| self.program.types.size(element))
    }

    pub fn sum(&mut self, left: Operand, right: Operand, span: Span) -> Operand {
        let is_pointer = |operand: Operand| self.program.types.pointee(operand.ty).is_some();
        let is_swapped = !is_pointer(left) && (is_pointer(right) || left.number().is_some());
        let (base, count) = if is_swapped { (right, left) } else { (left, right) };
        let size = self.element_size(base);
        // What is not known to be a pointer may be a field of a type that is not declared.
        if let Some(count) = count.number().filter(|_| base.ty != VOID) {
            let address =
                base.number().map_or_else(|| Value::Register(self.register(base)), Value::Number);
            let step = if size == 1 { Step::Bytes(count) } else { Step::Elements { count, size } };
            return Operand::of(self.moved(address, step, span), base.ty, span);
        }
        if !is_pointer(base) || base.number().is_some() {
            return self.mix(&[base, count], span);
        }
        let operands = [base, count].map(|operand| self.register(operand));
        Operand::held_in(
            self.body.compute(Operation::Move(Step::Index(size)), &operands, base.ty, span),
            base.ty,
            span,
        )
    }

    pub fn mix(&mut self, values: &[Operand], span: Span) -> Operand {
        let unknown = values.iter().filter(|value| value.number().is_none());
        let registers: Vec<_> = unknown.map(|&value| self.register(value)).collect();
        Operand::held_in(
            self.body.compute(Operation::Mix, &registers, values[0].ty, span),
            values[0].ty,
            span,
        )
    }
}
