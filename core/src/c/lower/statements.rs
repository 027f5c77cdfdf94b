//! Statements, as blocks and the edges between them.

use lang_c::ast::*;
use lang_c::span::Node;

use super::state::{Lowering, Operand};
use crate::c::program::{BlockId, EXIT, Operation};
use crate::c::types::LONG;
use crate::diagnostic::{Code, Fault};
use crate::source::Span;

type Test<'t> = Option<&'t Node<Expression>>;

impl Lowering<'_, '_> {
    pub fn statement(&mut self, statement: &Node<Statement>) -> Result<(), Fault> {
        self.last_value(statement).map(drop)
    }

    /// Gives the value of an expression that ends the statement, which `({ … })` needs.
    pub fn last_value(&mut self, statement: &Node<Statement>) -> Result<Option<Operand>, Fault> {
        self.budget.spend(10)?;
        match &statement.node {
            Statement::Compound(items) => return self.in_block(|this| this.items(items)),
            Statement::Expression(value) => {
                return value.as_ref().map(|it| self.value(it)).transpose();
            }
            Statement::Labeled(labeled) => {
                self.label(&labeled.node.label)?;
                return self.last_value(&labeled.node.statement);
            }
            Statement::If(written) => self.choice(&written.node)?,
            Statement::Switch(written) => self.switch(&written.node)?,
            Statement::While(it) => {
                self.repeat([Some(&it.node.expression), None, None], &it.node.statement)?
            }
            Statement::DoWhile(it) => {
                self.repeat([None, None, Some(&it.node.expression)], &it.node.statement)?
            }
            Statement::For(written) => self.in_block(|this| {
                let ForStatement { initializer, condition, step, statement } = &written.node;
                match &initializer.node {
                    ForInitializer::Expression(first) => drop(this.value(first)?),
                    ForInitializer::Declaration(declaration) => this.declaration(declaration)?,
                    ForInitializer::Empty | ForInitializer::StaticAssert(_) => {}
                }
                this.repeat([condition.as_deref(), step.as_deref(), None], statement)
            })?,
            Statement::Goto(label) => {
                let target = self.labelled(&label.node.name);
                self.body.jump(target);
            }
            Statement::Continue => {
                self.leave(self.jumps.on_continue, "`continue` is in no loop", statement)?
            }
            Statement::Break => {
                self.leave(self.jumps.on_break, "`break` is in no loop or `switch`", statement)?
            }
            Statement::Return(value) => {
                if let Some(value) = value {
                    let value = self.value(value)?;
                    let value = self.register(value);
                    self.body.add(Operation::Return, None, &[value], self.span(statement));
                }
                self.body.jump(EXIT);
            }
            Statement::Asm(written) => self.assembly(&written.node, self.span(statement))?,
        }
        Ok(None)
    }

    fn items(&mut self, items: &[Node<BlockItem>]) -> Result<Option<Operand>, Fault> {
        items.iter().try_fold(None, |_, item| match &item.node {
            BlockItem::Declaration(declaration) => self.declaration(declaration).map(|()| None),
            BlockItem::Statement(statement) => self.last_value(statement),
            BlockItem::StaticAssert(_) => Ok(None),
        })
    }

    fn leave(
        &mut self,
        target: Option<BlockId>,
        otherwise: &str,
        at: &Node<Statement>,
    ) -> Result<(), Fault> {
        self.body.jump(target.ok_or_else(|| Fault::new(Code::Syntax, self.span(at), otherwise))?);
        Ok(())
    }

    fn choice(&mut self, written: &IfStatement) -> Result<(), Fault> {
        let [then, otherwise, end] = [(); 3].map(|()| self.body.new_block());
        self.branch(&written.condition, [then, otherwise])?;
        for (block, statement) in
            [(then, Some(&written.then_statement)), (otherwise, written.else_statement.as_ref())]
        {
            self.body.block = block;
            statement.map(|statement| self.statement(statement)).transpose()?;
            self.body.go_on_to(end);
        }
        Ok(())
    }

    /// A loop may have a test before its body, a step, and a test after it.
    fn repeat(
        &mut self,
        [before, step, after]: [Test; 3],
        statement: &Node<Statement>,
    ) -> Result<(), Fault> {
        let [head, inside, tail, end] = [(); 4].map(|()| self.body.new_block());
        self.body.go_on_to(head);
        self.branch_or_go(before, [inside, end])?;
        self.body.block = inside;
        let outer = (self.jumps.on_break.replace(end), self.jumps.on_continue.replace(tail));
        self.statement(statement)?;
        (self.jumps.on_break, self.jumps.on_continue) = outer;
        self.body.go_on_to(tail);
        step.map(|step| self.value(step)).transpose()?;
        self.branch_or_go(after, [head, end])?;
        self.body.block = end;
        Ok(())
    }

    fn branch_or_go(&mut self, test: Test, targets: [BlockId; 2]) -> Result<(), Fault> {
        match test {
            Some(test) => self.branch(test, targets)?,
            None => self.body.jump(targets[0]),
        }
        Ok(())
    }

    fn switch(&mut self, written: &SwitchStatement) -> Result<(), Fault> {
        self.value(&written.expression)?;
        let (test, end) = (self.body.block, self.body.new_block());
        let outer = (self.jumps.on_break.replace(end), self.jumps.switch.replace((test, false)));
        self.body.stop();
        self.statement(&written.statement)?;
        self.body.go_on_to(end);
        if self.jumps.switch == Some((test, false)) {
            self.body.link(test, end);
        }
        (self.jumps.on_break, self.jumps.switch) = outer;
        Ok(())
    }

    fn labelled(&mut self, name: &str) -> BlockId {
        let block = self.body.labels.get(name).copied().unwrap_or_else(|| self.body.new_block());
        *self.body.labels.entry(name.to_owned()).or_insert(block)
    }

    fn label(&mut self, label: &Node<Label>) -> Result<(), Fault> {
        let block = match (&label.node, self.jumps.switch) {
            (Label::Identifier(name), _) => self.labelled(&name.node.name),
            (case, Some((test, has_default))) => {
                self.jumps.switch = Some((test, has_default || *case == Label::Default));
                let block = self.body.new_block();
                self.body.link(test, block);
                block
            }
            (_, None) => {
                return Err(Fault::new(Code::Syntax, self.span(label), "this is in no `switch`"));
            }
        };
        self.body.go_on_to(block);
        Ok(())
    }

    fn assembly(&mut self, written: &AsmStatement, span: Span) -> Result<(), Fault> {
        self.assume(
            span,
            "this `asm` is taken to read its inputs and write its outputs, and no more",
        );
        let AsmStatement::GnuExtended(written) = written else { return Ok(()) };
        let mut inputs = Vec::new();
        for input in &written.inputs {
            let value = self.value(&input.node.variable_name)?;
            inputs.push(self.register(value));
        }
        for output in &written.outputs {
            let place = self.operand(&output.node.variable_name)?;
            let old = self.read(place);
            let operands = [&inputs[..], &[self.register(old)]].concat();
            self.budget.spend(operands.len())?;
            let made = self.body.compute(Operation::Mix, &operands, LONG, span);
            self.assign(place, Operand::held_in(made, LONG, span));
        }
        Ok(())
    }
}
