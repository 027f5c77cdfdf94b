//! A function while it is being built, and its change to static single assignment (Cytron and others,
//! 1991): each assignment to a variable gets a register of its own.

use std::rc::Rc;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::dominators::{self, Dominators};
use crate::c::program::*;
use crate::c::types::TypeId;
use crate::diagnostic::Fault;
use crate::ids::Few;
use crate::limits::Budget;
use crate::source::Span;

pub struct Body {
    pub function: Function,
    code: IndexVec<BlockId, Vec<Instruction>>,
    /// Where the next instruction goes.
    pub block: BlockId,
    /// Which registers may be set more than once.
    is_assigned: IndexVec<RegisterId, bool>,
    pub labels: FxHashMap<String, BlockId>,
}

impl Body {
    /// The entry is kept for the making of local variables.
    pub fn new(name: &str) -> Body {
        let function = Function { name: name.into(), ..Function::default() };
        let (code, is_assigned, labels) = Default::default();
        let mut body = Body { function, code, block: ENTRY, is_assigned, labels };
        let [_, _, first] = [(); 3].map(|()| body.new_block());
        body.go_on_to(first);
        body
    }

    pub fn new_block(&mut self) -> BlockId {
        self.code.push(Vec::new());
        self.function.blocks.push(Block::default())
    }

    pub fn link(&mut self, from: BlockId, to: BlockId) {
        self.function.blocks[from].next.push(to);
    }

    pub fn go_on_to(&mut self, next: BlockId) {
        self.link(self.block, next);
        self.block = next;
    }

    /// Goes on in a block that nothing leads to.
    pub fn stop(&mut self) {
        self.block = self.new_block();
    }

    pub fn jump(&mut self, to: BlockId) {
        self.link(self.block, to);
        self.stop();
    }

    pub fn temporary(&mut self, ty: TypeId, span: Span) -> RegisterId {
        self.is_assigned.push(false);
        self.function.registers.push(Register { ty, name: None, span, set_by: None })
    }

    pub fn assignable(&mut self, name: Option<Rc<str>>, ty: TypeId, span: Span) -> RegisterId {
        self.is_assigned.push(true);
        self.function.registers.push(Register { ty, name, span, set_by: None })
    }

    pub fn add(
        &mut self,
        operation: Operation,
        result: Option<RegisterId>,
        operands: &[RegisterId],
        span: Span,
    ) {
        let (block, ends_block) = (self.block, operation == Operation::Call);
        let operands = Few::from_slice(operands);
        self.code[block].push(Instruction { operation, result, operands, span, block });
        if ends_block {
            let next = self.new_block();
            self.go_on_to(next);
        }
    }

    pub fn compute(
        &mut self,
        operation: Operation,
        operands: &[RegisterId],
        ty: TypeId,
        span: Span,
    ) -> RegisterId {
        let result = self.temporary(ty, span);
        self.add(operation, Some(result), operands, span);
        result
    }

    pub fn finish(mut self, budget: &mut Budget) -> Result<Function, Fault> {
        self.link(self.block, EXIT);
        let dominators = dominators::analyse(&mut self.function, budget)?;
        self.add_phis(&dominators, budget)?;
        self.rename(&dominators);
        let Body { mut function, mut code, .. } = self;
        for &block in &function.order {
            let start = function.instructions.len();
            for instruction in std::mem::take(&mut code[block]) {
                let id = function.instructions.next_idx();
                instruction.result.inspect(|&result| function.registers[result].set_by = Some(id));
                function.returns.extend((instruction.operation == Operation::Return).then_some(id));
                function.instructions.push(instruction);
            }
            function.blocks[block].instructions = start..function.instructions.len();
        }
        Ok(function)
    }

    /// A variable gets a phi where paths with different assignments meet, if some block reads it before
    /// setting it.
    fn add_phis(&mut self, dominators: &Dominators, budget: &mut Budget) -> Result<(), Fault> {
        let Function { blocks, order, registers, .. } = &self.function;
        let mut frontiers: IndexVec<BlockId, Few<BlockId>> = index_vec![Few::new(); blocks.len()];
        let mut set_in: IndexVec<RegisterId, Few<BlockId>> =
            index_vec![Few::new(); registers.len()];
        let mut is_carried: IndexVec<RegisterId, bool> = index_vec![false; registers.len()];
        for &block in order {
            for mut earlier in blocks[block].previous.iter().copied() {
                while earlier != dominators.parents[block]
                    && frontiers[earlier].last() != Some(&block)
                {
                    frontiers[earlier].push(block);
                    earlier = dominators.parents[earlier];
                    budget.spend(2)?;
                }
            }
            for Instruction { operands, result, .. } in &self.code[block] {
                operands.iter().for_each(|&it| is_carried[it] |= set_in[it].last() != Some(&block));
                result.filter(|&it| self.is_assigned[it]).inspect(|&it| set_in[it].push(block));
            }
        }
        let mut phis: IndexVec<BlockId, Vec<Instruction>> = index_vec![Vec::new(); blocks.len()];
        for (register, mut pending) in set_in.into_iter_enumerated().filter(|it| is_carried[it.0]) {
            while let Some(set) = pending.pop() {
                budget.spend(1 + frontiers[set].len())?;
                for &block in frontiers[set].iter().filter(|&&block| block != EXIT) {
                    if phis[block].last().is_none_or(|phi| phi.result != Some(register)) {
                        let operands = Few::from_elem(register, blocks[block].previous.len());
                        budget.spend(20 + 2 * operands.len())?;
                        let (result, span) = (Some(register), registers[register].span);
                        phis[block].push(Instruction {
                            operation: Operation::Phi,
                            result,
                            operands,
                            span,
                            block,
                        });
                        pending.push(block);
                    }
                }
            }
        }
        self.code.iter_mut().zip(phis).for_each(|(code, phis)| drop(code.splice(..0, phis)));
        Ok(())
    }

    fn rename(&mut self, dominators: &Dominators) {
        let Function { blocks, registers, .. } = &mut self.function;
        let mut current: IndexVec<RegisterId, RegisterId> = registers.indices().collect();
        // For each block, the blocks after it, each with its own place among their previous ones.
        let mut exits: IndexVec<BlockId, Few<(BlockId, usize)>> =
            index_vec![Few::new(); blocks.len()];
        for (id, block) in blocks.iter_enumerated() {
            block.previous.iter().enumerate().for_each(|(place, &it)| exits[it].push((id, place)));
        }
        let mut hidden: Vec<(BlockId, RegisterId, RegisterId)> = Vec::new();
        for &(block, enters) in &dominators.walk {
            if !enters {
                while let Some((_, variable, old)) = hidden.pop_if(|it| it.0 == block) {
                    current[variable] = old;
                }
                continue;
            }
            for Instruction { operation, operands, result, span, .. } in &mut self.code[block] {
                if *operation != Operation::Phi {
                    operands.iter_mut().for_each(|operand| *operand = current[*operand]);
                }
                if let Some(result) = result.as_mut().filter(|it| self.is_assigned[**it]) {
                    let new =
                        registers.push(Register { span: *span, ..registers[*result].clone() });
                    hidden.push((block, *result, std::mem::replace(&mut current[*result], new)));
                    *result = new;
                }
            }
            for &(next, place) in &exits[block] {
                for phi in
                    self.code[next].iter_mut().take_while(|it| it.operation == Operation::Phi)
                {
                    phi.operands[place] = current[phi.operands[place]];
                }
            }
        }
    }
}
