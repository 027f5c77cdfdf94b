//! From the parser's tree to a [`Program`]. A mismatch of types is never an error: what is not
//! understood touches all that it might.

mod body;
mod calls;
mod conditions;
mod declarations;
mod declarators;
mod dominators;
mod expressions;
mod functions;
mod initializers;
mod library;
mod memory;
mod operators;
mod state;
mod statements;
mod threads;

use index_vec::index_vec;
use lang_c::ast::{ExternalDeclaration, TranslationUnit};

use super::program::{Function, Program, START};
use super::text::Spans;
use super::types::Types;
use crate::diagnostic::Fault;
use crate::limits::Budget;
use body::Body;
use state::{Lowering, Scopes};

pub fn lower(
    TranslationUnit(items): &TranslationUnit,
    spans: &Spans,
    notes: &mut Vec<Fault>,
    budget: &mut Budget,
) -> Result<Program, Fault> {
    let (variables, globals, defined, wrapped, addressed, jumps, noted) = Default::default();
    let mut lowering = Lowering {
        spans,
        budget,
        notes,
        program: Program {
            functions: index_vec![Function::default()],
            variables,
            types: Types::new(),
            outside: START,
        },
        body: Body::new(""),
        start: None,
        names: Scopes::new(),
        tags: Scopes::new(),
        globals,
        defined,
        wrapped,
        addressed,
        jumps,
        wants_constant: false,
        noted,
    };
    // A call must know whether its function has a body, though that may come later.
    for item in items {
        if let ExternalDeclaration::FunctionDefinition(definition) = &item.node {
            let name =
                declarators::name_of(&definition.node.declarator).map_or("", |it| &it.node.name);
            let id = lowering.program.functions.push(Function::default());
            lowering.defined.insert(name.into(), id);
        }
    }
    for item in items {
        match &item.node {
            ExternalDeclaration::Declaration(declaration) => lowering.declaration(declaration)?,
            ExternalDeclaration::FunctionDefinition(definition) => lowering.function(definition)?,
            ExternalDeclaration::StaticAssert(_) => {}
        }
    }
    lowering.call_main()?;
    lowering.wrap_library()?;
    let Lowering { mut program, body, budget, .. } = lowering;
    program.functions[START] = body.finish(budget)?;
    Ok(program)
}
