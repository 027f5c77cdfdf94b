//! Label flow for C: which addresses reach each register and each part of memory, in each context.

mod escapes;
mod graph;
mod instances;
mod solver;

use super::program::Program;
use crate::diagnostic::Fault;
use crate::limits::Budget;
pub use graph::{FactId, Flow, Holder, ObjectId, Origin, UNKNOWN};
use instances::Instances;
pub use instances::{InstanceId, Point, ThreadId};
use solver::Solver;

pub fn solve(program: Program, budget: &mut Budget) -> Result<Flow, Fault> {
    let (first_nodes, nodes, objects, facts, pointers, by_origin, known) = Default::default();
    let instances = Instances::new(&program);
    let flow =
        Flow { program, instances, first_nodes, nodes, objects, facts, pointers, by_origin, known };
    let mut solver = Solver::new(flow, budget);
    solver.run()?;
    loop {
        solver.mark_escapes()?;
        solver.add_fitting()?;
        if !solver.run()? {
            break;
        }
    }
    let mut flow = solver.flow;
    flow.instances.settle(&flow.program);
    Ok(flow)
}
