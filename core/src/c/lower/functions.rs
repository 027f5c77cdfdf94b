//! Functions with bodies, and the code that runs before and after `main`.

use lang_c::ast::*;
use lang_c::span::{self, Node};
use lang_c::visit::{self, Visit};
use rustc_hash::FxHashSet;

use super::body::Body;
use super::declarators::name_of;
use super::state::{Form, Lowering, Meaning, Operand};
use crate::c::program::{Function, FunctionId, Operation, Storage};
use crate::c::types::{ANY_POINTER, INT, Kind, TypeId};
use crate::diagnostic::{Code, Fault};
use crate::sorting::OrderBy;
use crate::source::Span;

/// The parameters of a body that stands for a function of the library.
const WRAPPED_PARAMETERS: usize = 6;

/// Variables of the C library that point into its own memory.
const LIBRARY_VARIABLES: [&str; 7] =
    ["stdin", "stdout", "stderr", "optarg", "environ", "__progname", "program_invocation_name"];

/// The names that follow a `&`.
struct Addressed<'a>(FxHashSet<&'a str>);

impl<'a> Visit<'a> for Addressed<'a> {
    fn visit_unary_operator_expression(
        &mut self,
        unary: &'a UnaryOperatorExpression,
        span: &'a span::Span,
    ) {
        if let (UnaryOperator::Address, Expression::Identifier(name)) =
            (&unary.operator.node, &unary.operand.node)
        {
            self.0.insert(&name.node.name);
        }
        visit::visit_unary_operator_expression(self, unary, span);
    }
}

/// The brackets nearest to the name.
fn parameter_list(mut declarator: &Node<Declarator>) -> Option<&DerivedDeclarator> {
    let mut found = None;
    loop {
        let mut parts = declarator.node.derived.iter().map(|part| &part.node);
        found = parts
            .find(|it| {
                matches!(it, DerivedDeclarator::Function(_) | DerivedDeclarator::KRFunction(_))
            })
            .or(found);
        let DeclaratorKind::Declarator(inner) = &declarator.node.kind.node else { return found };
        declarator = inner;
    }
}

impl<'a> Lowering<'a, '_> {
    pub fn function(&mut self, definition: &'a Node<FunctionDefinition>) -> Result<(), Fault> {
        let FunctionDefinition { specifiers, declarator, declarations, statement } =
            &definition.node;
        let base = self.specified(specifiers)?.ty;
        let ty = self.unevaluated(|this| this.declared(base, Some(declarator)))?;
        let name = name_of(declarator).map_or("", |name| &name.node.name);
        self.names.bind(name, Meaning::Function(ty));
        let mut addressed = Addressed(FxHashSet::default());
        addressed.visit_function_definition(&definition.node, &definition.span);
        self.addressed = addressed.0;
        self.build(name, self.defined[name], |this| {
            match parameter_list(declarator) {
                Some(DerivedDeclarator::Function(list)) => this.parameters(list)?,
                Some(DerivedDeclarator::KRFunction(names)) => {
                    this.old_parameters(names, declarations)?
                }
                _ => {}
            }
            this.statement(statement)
        })
    }

    fn build(
        &mut self,
        name: &str,
        id: FunctionId,
        fill: impl FnOnce(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.start = Some(std::mem::replace(&mut self.body, Body::new(name)));
        self.in_block(fill)?;
        let start = self.start.take().expect("it was just put aside");
        let mut body = std::mem::replace(&mut self.body, start);
        let mut labels: Vec<_> = body.labels.values().copied().collect();
        labels.order();
        for from in std::mem::take(&mut self.jumps.computed) {
            self.budget.spend(8 * labels.len())?;
            labels.iter().for_each(|&label| body.link(from, label));
        }
        self.program.functions[id] = body.finish(self.budget)?;
        Ok(())
    }

    fn parameters(&mut self, list: &Node<FunctionDeclarator>) -> Result<(), Fault> {
        for Node { node: parameter, .. } in &list.node.parameters {
            let base = self.specified(&parameter.specifiers)?.ty;
            let ty = self.declared(base, parameter.declarator.as_ref())?;
            let name = parameter.declarator.as_ref().and_then(name_of);
            self.parameter(
                name.map_or("", |it| &it.node.name),
                ty,
                name.map_or(self.span(list), |it| self.span(it)),
            );
        }
        if list.node.ellipsis == Ellipsis::Some {
            self.body.function.rest = Some(self.body.temporary(ANY_POINTER, self.span(list)));
        }
        Ok(())
    }

    /// `f(a, b) char *a; { … }`
    fn old_parameters(
        &mut self,
        names: &[Node<Identifier>],
        declarations: &[Node<Declaration>],
    ) -> Result<(), Fault> {
        for declaration in declarations {
            let base = self.specified(&declaration.node.specifiers)?.ty;
            for declarator in declaration.node.declarators.iter().map(|it| &it.node.declarator) {
                let ty = self.declared(base, Some(declarator))?;
                name_of(declarator)
                    .inspect(|name| self.names.bind(&name.node.name, Meaning::Type(ty)));
            }
        }
        for name in names {
            let ty = if let Some(Meaning::Type(ty)) = self.names.in_this_block(&name.node.name) {
                ty
            } else {
                INT
            };
            self.parameter(&name.node.name, ty, self.span(name));
        }
        Ok(())
    }

    fn parameter(&mut self, name: &str, ty: TypeId, span: Span) {
        let ty = match self.program.types.kind(ty) {
            Kind::Array(element, _) => self.program.types.of(Kind::Pointer(element)),
            Kind::Function(_) => self.program.types.of(Kind::Pointer(ty)),
            _ => ty,
        };
        let (place, _) = self.declare_local(name, ty, span);
        let register = match place.form {
            Form::Variable(register) => register,
            _ => {
                let given = self.body.temporary(ty, span);
                self.store(place, Operand::held_in(given, ty, span));
                given
            }
        };
        self.body.function.parameters.push(register);
    }

    pub fn call_main(&mut self) -> Result<(), Fault> {
        let span = Span::default();
        let Some(&main) = self.defined.get("main") else {
            return Err(Fault::new(Code::Unbound, span, "the program has no `main`")
                .help("The check starts at `main`. Write one that starts your threads."));
        };
        let library = self.library_memory(span);
        self.body.add(Operation::Store(None), None, &[library, library], span);
        let mut undefined: Vec<_> =
            self.globals.values().filter(|it| !it.1).map(|it| it.0).collect();
        undefined.order();
        for variable in undefined {
            let address = self.body.compute(Operation::Global(variable), &[], ANY_POINTER, span);
            let contents =
                match LIBRARY_VARIABLES.contains(&&*self.program.variables[variable].name) {
                    true => library,
                    false => self.body.compute(Operation::Unknown, &[], ANY_POINTER, span),
                };
            self.body.add(Operation::Store(None), None, &[address, contents], span);
        }
        let named = self.program.functions[main].parameters.get(1).copied();
        let place = named.map_or(span, |it| self.program.functions[main].registers[it].span);
        let [list, strings] = ["the list of arguments", "the arguments"]
            .map(|it| self.hidden(it, Storage::Global, place));
        self.body.add(Operation::Store(None), None, &[list, strings], span);
        let (count, main) = (
            self.body.temporary(INT, span),
            self.body.compute(Operation::Function(main), &[], ANY_POINTER, span),
        );
        self.body.add(Operation::Call, None, &[main, count, list, library], span);
        self.run_exit_handlers(span);
        Ok(())
    }

    /// The function of this name as a value.
    pub fn function_named(&mut self, name: &str, span: Span) -> FunctionId {
        let known = self.defined.get(name).copied();
        let known = known.or_else(|| self.wrapped.iter().find(|it| &*it.0 == name).map(|it| it.1));
        known.unwrap_or_else(|| {
            let id = self.program.functions.push(Function::default());
            self.wrapped.push((name.into(), id, span));
            id
        })
    }

    pub fn wrap_library(&mut self) -> Result<(), Fault> {
        self.program.outside = self.function_named("the function at this pointer", Span::default());
        for (name, id, span) in std::mem::take(&mut self.wrapped) {
            self.build(&name, id, |this| {
                let parameters =
                    [(); WRAPPED_PARAMETERS].map(|()| this.body.temporary(ANY_POINTER, span));
                (this.body.function.parameters, this.body.function.is_wrapper) =
                    (parameters.to_vec(), true);
                let arguments = parameters.map(|it| Operand::held_in(it, ANY_POINTER, span));
                let result = this.call_without_body(&name, &arguments, false, span);
                let result = this.register(result);
                this.body.add(Operation::Return, None, &[result], span);
                Ok(())
            })?;
        }
        Ok(())
    }
}
