//! Tests, and the expressions that choose a path.

use lang_c::ast::*;
use lang_c::span::Node;

use super::state::{Lowering, Operand, Value};
use crate::c::program::{BlockId, Operation, Relation};
use crate::c::text::dialect::SAME_AS_TEST;
use crate::c::types::{ANY_POINTER, INT, VOID};
use crate::diagnostic::Fault;
use crate::source::Span;

/// What holds of the operands if a comparison is true, and whether they change places for it.
fn relation(operator: &BinaryOperator) -> Option<(Relation, bool)> {
    Some(match operator {
        BinaryOperator::Equals => (Relation::Equal, false),
        BinaryOperator::NotEquals => (Relation::Unequal, false),
        BinaryOperator::Less => (Relation::Less, false),
        BinaryOperator::LessOrEqual => (Relation::LessOrEqual, false),
        BinaryOperator::Greater => (Relation::Less, true),
        BinaryOperator::GreaterOrEqual => (Relation::LessOrEqual, true),
        _ => return None,
    })
}

pub fn is_comparison(operator: &BinaryOperator) -> bool {
    relation(operator).is_some()
}

impl Lowering<'_, '_> {
    /// Goes to `yes` or to `no`. Only a test that is a plain number rules out a way.
    pub fn branch(
        &mut self,
        test: &Node<Expression>,
        [yes, no]: [BlockId; 2],
    ) -> Result<(), Fault> {
        let span = self.span(test);
        match &test.node {
            Expression::Constant(_) if let Some(number) = self.value(test)?.number() => {
                self.body.jump(if number != 0 { yes } else { no });
            }
            Expression::UnaryOperator(unary)
                if unary.node.operator.node == UnaryOperator::Negate =>
            {
                self.branch(&unary.node.operand, [no, yes])?;
            }
            Expression::BinaryOperator(binary)
                if let is_and = binary.node.operator.node == BinaryOperator::LogicalAnd
                    && (is_and || binary.node.operator.node == BinaryOperator::LogicalOr) =>
            {
                let second = self.body.new_block();
                self.branch(&binary.node.lhs, if is_and { [second, no] } else { [yes, second] })?;
                self.body.block = second;
                self.branch(&binary.node.rhs, [yes, no])?;
            }
            Expression::BinaryOperator(binary)
                if let Some((relation, is_swapped)) = relation(&binary.node.operator.node) =>
            {
                let values = self.unsequenced(&[&binary.node.lhs, &binary.node.rhs])?;
                let first = usize::from(is_swapped);
                self.compare(relation, [values[first], values[1 - first]], [yes, no], span);
            }
            _ => {
                let value = self.value(test)?;
                self.test(value, [yes, no]);
            }
        }
        Ok(())
    }

    fn test(&mut self, value: Operand, targets: [BlockId; 2]) {
        let zero = Operand::of(Value::Number(0), INT, value.span);
        self.compare(Relation::Unequal, [value, zero], targets, value.span);
    }

    fn compare(
        &mut self,
        relation: Relation,
        operands: [Operand; 2],
        [yes, no]: [BlockId; 2],
        span: Span,
    ) {
        let [left, right] = operands.map(|operand| self.register(operand));
        let opposite = match relation {
            Relation::Equal => Relation::Unequal,
            Relation::Unequal => Relation::Equal,
            Relation::Less => Relation::LessOrEqual,
            Relation::LessOrEqual => Relation::Less,
        };
        let test = self.body.block;
        for (relation, operands, target) in
            [(relation, [left, right], yes), (opposite, [right, left], no)]
        {
            self.body.stop();
            self.body.link(test, self.body.block);
            self.body.add(Operation::Holds(relation), None, &operands, span);
            self.body.go_on_to(target);
        }
    }

    /// `a && b` or `a || b`, for its value.
    pub fn logical(&mut self, whole: &Node<Expression>) -> Result<Operand, Fault> {
        let end = self.body.new_block();
        self.branch(whole, [end, end])?;
        self.body.block = end;
        Ok(self.something(self.span(whole)))
    }

    pub fn conditional(
        &mut self,
        written: &ConditionalExpression,
        span: Span,
    ) -> Result<Operand, Fault> {
        let ConditionalExpression { condition, then_expression, else_expression } = written;
        let repeats_test = matches!(&then_expression.node, Expression::Identifier(it) if it.node.name == SAME_AS_TEST);
        let [then, otherwise] = [(); 2].map(|()| self.body.new_block());
        let mut tested = None;
        if repeats_test || self.wants_constant {
            let value = self.value(condition)?;
            if let Some(number) = value.number().filter(|_| self.wants_constant && !repeats_test) {
                return self.value(if number != 0 { then_expression } else { else_expression });
            }
            self.test(value, [then, otherwise]);
            tested = repeats_test.then_some(value);
        } else {
            self.branch(condition, [then, otherwise])?;
        }
        self.one_of(&[(then, then_expression, tested), (otherwise, else_expression, None)], span)
    }

    /// Types are not compared, so any association may be the one.
    pub fn generic(&mut self, written: &GenericSelection, span: Span) -> Result<Operand, Fault> {
        let mut ways = Vec::new();
        for association in &written.associations {
            let block = self.body.new_block();
            self.body.link(self.body.block, block);
            ways.push(match &association.node {
                GenericAssociation::Type(typed) => (block, &*typed.node.expression, None),
                GenericAssociation::Default(value) => (block, &**value, None),
            });
        }
        self.one_of(&ways, span)
    }

    /// Each way has its block, its expression, and perhaps that expression's value already.
    fn one_of(
        &mut self,
        ways: &[(BlockId, &Node<Expression>, Option<Operand>)],
        span: Span,
    ) -> Result<Operand, Fault> {
        let (end, result, mut ty) =
            (self.body.new_block(), self.body.assignable(None, VOID, span), VOID);
        for &(block, written, known) in ways {
            self.body.block = block;
            let value = known.map_or_else(|| self.value(written), Ok)?;
            let is_pointer = |ty| self.program.types.pointee(ty).is_some();
            if ty == VOID || (is_pointer(value.ty) && (ty == ANY_POINTER || !is_pointer(ty))) {
                ty = value.ty;
            }
            let value = self.register(value);
            self.body.add(Operation::Copy, Some(result), &[value], span);
            self.body.go_on_to(end);
        }
        Ok(Operand::held_in(result, ty, span))
    }
}
