//! Declarations of types, functions and variables.

use lang_c::ast::*;
use lang_c::span::Node;

use super::declarators::{Specified, name_of};
use super::state::{Form, Lowering, Meaning, Operand, Value};
use crate::c::program::{AccessKind, Operation, Storage, VariableId};
use crate::c::types::{ANY_POINTER, Kind, TypeId};
use crate::diagnostic::Fault;
use crate::source::Span;

impl Lowering<'_, '_> {
    pub fn declaration(&mut self, declaration: &Node<Declaration>) -> Result<(), Fault> {
        use StorageClassSpecifier::{Extern, Static, ThreadLocal, Typedef};
        let Specified { ty: base, storage, is_auto } =
            self.specified(&declaration.node.specifiers)?;
        let is = |class: StorageClassSpecifier| storage.contains(&&class);
        for item @ Node { node: InitDeclarator { declarator, initializer }, .. } in
            &declaration.node.declarators
        {
            self.budget.spend(20)?;
            let mut ty = self.declared(base, Some(declarator))?;
            let Some(written) = name_of(declarator) else { continue };
            let (name, span) = (&*written.node.name, self.span(written));
            // Its initializer is lowered once, since that may hold another such declaration.
            let mut given = None;
            if is_auto && let Some(Node { node: Initializer::Expression(value), .. }) = initializer
            {
                given = Some(self.value(value)?);
                ty = given.map_or(ty, |given| given.ty);
            }
            if is(Typedef) {
                self.name_record(ty, name);
                self.names.bind(name, Meaning::Type(ty));
            } else if let Kind::Function(_) = self.program.types.kind(ty) {
                self.names.bind(name, Meaning::Function(ty));
            } else if self.names.is_outermost() || is(Extern) || is(Static) {
                let storage = if is(ThreadLocal) { Storage::ThreadLocal } else { Storage::Global };
                let variable = match self.names.is_outermost() || is(Extern) {
                    true => {
                        self.global(name, (ty, span, storage), !is(Extern) || initializer.is_some())
                    }
                    false => self.variable(name, ty, span, storage),
                };
                self.names.bind(name, Meaning::Global(variable));
                let Some(initializer) = initializer else { continue };
                self.program.variables[variable].ty = self.at_start(|this| {
                    let address =
                        this.body.compute(Operation::Global(variable), &[], ANY_POINTER, span);
                    this.initialize(address, ty, initializer)
                })?;
            } else {
                let (place, variable) = self.declare_local(name, ty, span);
                // From the name, since `*p = …` would look like a write through it.
                let place = Operand {
                    span: Span { start: span.start, ..span.join(self.span(item)) },
                    ..place
                };
                match (initializer.as_ref().map(|it| (it, &it.node)), place.form, variable) {
                    (None, ..) => {}
                    (
                        Some((list, _)),
                        Form::Memory(Value::Register(address), _),
                        Some(variable),
                    ) if given.is_none() => {
                        self.program.variables[variable].ty = self.initialize(address, ty, list)?;
                        self.touch(place, AccessKind::Write);
                    }
                    (Some((_, first)), ..) => {
                        let value = given.map_or_else(|| self.scalar(first, span), Ok)?;
                        self.assign(place, value);
                    }
                }
            }
        }
        Ok(())
    }

    /// `typedef struct { … } node` is known as `node`.
    fn name_record(&mut self, ty: TypeId, name: &str) {
        if let Kind::Record(record) = self.program.types.kind(ty)
            && let own = &mut self.program.types.records[record].name
            && matches!(&**own, "struct" | "union")
        {
            *own = name.to_owned();
        }
    }

    /// All the declarations of a name are one variable, which is placed at its definition.
    pub fn global(
        &mut self,
        name: &str,
        (ty, span, storage): (TypeId, Span, Storage),
        defines: bool,
    ) -> VariableId {
        let known = self.globals.get(name).copied();
        let (variable, was_defined) =
            known.unwrap_or_else(|| (self.variable(name, ty, span, storage), false));
        if defines && !was_defined {
            let own = &mut self.program.variables[variable];
            (own.ty, own.span) = (ty, span);
        }
        self.globals.insert(name.into(), (variable, defines || was_defined));
        variable
    }

    /// Gives too its variable, if it is in memory.
    pub fn declare_local(
        &mut self,
        name: &str,
        ty: TypeId,
        span: Span,
    ) -> (Operand, Option<VariableId>) {
        let (form, variable) =
            if self.program.types.is_aggregate(ty) || self.addressed.contains(name) {
                let (variable, address) = self.local(name, ty, span);
                (Form::Memory(Value::Register(address), None), Some(variable))
            } else {
                (Form::Variable(self.body.assignable(Some(name.into()), ty, span)), None)
            };
        let place = Operand { form, ty, span };
        self.names.bind(name, Meaning::Operand(place));
        (place, variable)
    }
}
