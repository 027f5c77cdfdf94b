//! `let`, and the parameters of a function.

use super::state::{Meaning, Uses};
use super::{HOLE, Level, Lowering, Operand, Unfinished, unsupported};
use crate::diagnostic::{Code, Fault};
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::token::{Kind, NAMES};
use crate::syntax::tree::{self, Definition, Head, Left, PatternKind, PatternLink, TypeChain};
use crate::words::list;

impl Lowering<'_> {
    /// The name, if the pattern is no more. In the calculus that may start with a capital.
    pub(super) fn plain_name(&self, pattern: &tree::Pattern) -> Option<Span> {
        let PatternKind::Word(word) = pattern.kind else { return None };
        (NAMES.contains(word.kind) && !(self.is_ml() && word.kind == Kind::Capital))
            .then_some(word.span)
    }

    /// The names in `(x, y)`.
    pub(super) fn plain_pair(&self, pattern: &tree::Pattern) -> Option<[Span; 2]> {
        let PatternKind::Brackets(Some(inner), None) = &pattern.kind else { return None };
        let PatternKind::Chain(left, links) = &inner.kind else { return None };
        let [PatternLink::Infix(Kind::Comma, right)] = &links[..] else { return None };
        Some([self.plain_name(left)?, self.plain_name(right)?])
    }

    pub(super) fn pair_pattern(&mut self, label: LabelId, names: [Span; 2]) -> PairPattern {
        let [left, right] = names.map(|name| self.bind(name, Uses::Share));
        PairPattern { label, left, right }
    }

    /// One function for each parameter. `head`, if there is one, belongs to the outermost. Those that
    /// are patterns are matched once all have their arguments.
    pub(super) fn function(
        &mut self,
        mut head: Option<Head>,
        parameters: &[tree::Pattern],
        result: Option<&TypeChain>,
    ) -> Result<(), Fault> {
        let mut patterns = Vec::new();
        for parameter in parameters {
            let (mut inner, mut written) = (parameter, None);
            while let PatternKind::Brackets(Some(within), annotation) = &inner.kind
                && (written.is_none() || annotation.is_none())
            {
                (inner, written) = (within, written.or(annotation.as_ref()));
            }
            let (name, outside) = (self.plain_name(inner), self.names.depths());
            let token = name.unwrap_or(parameter.span);
            let head = head.take().unwrap_or(Head { kind: Kind::Name, token, label: None });
            let label = self.label("fun", Role::Constructor, head)?;
            let annotation =
                written.filter(|_| name.is_some()).map(|it| self.written_type(it, self.products()));
            let mut annotation = annotation.transpose()?.map(|it| it.0);
            let param = match name {
                Some(name) => self.bind(name, Uses::Share),
                None if matches!(parameter.kind, PatternKind::Brackets(None, None)) => {
                    annotation = Some(self.implied_type(TypeKind::Unit, token));
                    self.implied("()", token)
                }
                None => {
                    let param = self.implied("argument", token);
                    patterns.push((param, parameter));
                    param
                }
            };
            self.program.binders[param].annotation = annotation;
            let form = Unfinished::Core(ExprKind::Lam { label, param, body: HOLE });
            self.wait_around(outside, form, head.token, Level::Body);
        }
        patterns
            .into_iter()
            .try_for_each(|(param, pattern)| self.match_variable(param, pattern))?;
        result.map_or(Ok(()), |result| self.ascription(result))
    }

    fn ascription(&mut self, written: &TypeChain) -> Result<(), Fault> {
        let (annotation, span) = self.written_type(written, self.products())?;
        self.wait(ExprKind::Ascribe { value: HOLE, annotation }, span, Level::Body);
        Ok(())
    }

    pub(super) fn as_unit(&mut self, value: Operand) -> Operand {
        let annotation = self.implied_type(TypeKind::Unit, value.span);
        self.push(ExprKind::Ascribe { value: value.id, annotation }, value.span)
    }

    pub(super) fn let_in(
        &mut self,
        head: Head,
        rec: Option<Span>,
        definitions: &[Definition],
    ) -> Result<(), Fault> {
        if let (Some(label), Left::Name(..)) = (head.label, &definitions[0].left) {
            return Err(Fault::new(Code::Label, label, "a definition has no label")
                .help("Only `let^L (x, y)` has. To name a function, write `let f = \\^L x. e`."));
        }
        if self.defining.is_empty() {
            self.names.type_variables.clear();
        }
        if let Some(rec) = rec {
            return self.recursive(head, rec, definitions);
        }
        // No value sees the names of another.
        let mut values = Vec::with_capacity(1);
        for definition in definitions {
            values.push(self.value(definition)?);
        }
        let mut head = head;
        for (definition, value) in definitions.iter().zip(values) {
            self.define(head, &definition.left, value)?;
            head.label = None;
        }
        Ok(())
    }

    fn value(
        &mut self,
        Definition { left, annotation, value }: &Definition,
    ) -> Result<Operand, Fault> {
        let (name, parameters) = match left {
            Left::Name(name, parameters) => (*name, &parameters[..]),
            Left::Pattern(pattern) => (Span { end: pattern.span.start, ..pattern.span }, &[][..]),
        };
        let base = self.waiting.len();
        self.function(None, parameters, annotation.as_ref())?;
        self.defining.push(name);
        let body = self.chain(value)?;
        self.defining.pop();
        self.close(base, body, |_| true)
    }

    fn define(&mut self, head: Head, left: &Left, value: Operand) -> Result<(), Fault> {
        let outside = self.names.depths();
        let kind = match left {
            Left::Name(name, _) => ExprKind::Let {
                binder: self.bind(*name, Uses::Instantiate),
                value: value.id,
                body: HOLE,
            },
            Left::Pattern(tree::Pattern { kind: PatternKind::Brackets(None, None), .. }) => {
                ExprKind::Seq { before: self.as_unit(value).id, after: HOLE }
            }
            Left::Pattern(tree::Pattern {
                kind: PatternKind::Brackets(Some(inner), written),
                ..
            }) if let Some(name) = self.plain_name(inner) => {
                let annotation = written
                    .as_ref()
                    .map(|it| self.written_type(it, self.products()))
                    .transpose()?;
                let ascribe = |(annotation, _)| {
                    self.push(ExprKind::Ascribe { value: value.id, annotation }, value.span)
                };
                let value = annotation.map_or(value, ascribe).id;
                ExprKind::Let { binder: self.bind(name, Uses::Instantiate), value, body: HOLE }
            }
            Left::Pattern(pattern) => {
                let label = self.label("split", Role::Destructor, head)?;
                let Some(names) = self.plain_pair(pattern) else {
                    return self.match_once(label, head.token, value.id, pattern);
                };
                ExprKind::LetPair {
                    pattern: self.pair_pattern(label, names),
                    value: value.id,
                    body: HOLE,
                }
            }
        };
        self.wait_around(outside, Unfinished::Core(kind), head.token, Level::Body);
        Ok(())
    }

    fn recursive(
        &mut self,
        head: Head,
        rec: Span,
        definitions: &[Definition],
    ) -> Result<(), Fault> {
        let name = |definition: &Definition| match &definition.left {
            Left::Name(name, _) => Ok(*name),
            Left::Pattern(pattern) => {
                Err(Fault::new(Code::Syntax, pattern.span, "`let rec` defines names, not patterns")
                    .help("Write `let rec f x = …`, or leave out `rec`."))
            }
        };
        let names = definitions.iter().map(name).collect::<Result<Vec<_>, _>>()?;
        let (outside, base) = (self.names.depths(), self.waiting.len());
        let fix = Head { token: rec, ..head };
        let (binder, value) = if let [only] = definitions {
            let fix = self.fix(fix, names[0])?;
            self.wait_around(outside, Unfinished::Core(fix), rec, Level::Body);
            let body = self.recursive_value(only, !self.is_ml())?;
            let value = self.close(base, body, |_| true)?;
            (self.bind(names[0], Uses::Instantiate), value)
        } else {
            let (site, maker) = (self.site("fix".into(), fix)?, self.undeclared_record(&names)?);
            let texts: Vec<String> = names.iter().map(|&name| self.text(name).into()).collect();
            let group = |this: &mut Self| {
                let binder = this.implied(&list(&texts, "and"), names[0]);
                this.program.binders[binder].is_implied = false;
                for (&name, index) in names.iter().zip(0..) {
                    this.names
                        .variables
                        .bind(this.text(name), Meaning::Member(binder, maker, index));
                }
                binder
            };
            let binder = group(self);
            let parts = definitions
                .iter()
                .map(|it| self.recursive_value(it, false))
                .collect::<Result<Vec<_>, _>>()?;
            let span = parts.iter().fold(names[0], |span, part| span.join(part.span));
            let parts = parts.iter().map(|part| part.id).collect();
            let body = self.push(ExprKind::Make { label: None, maker, parts }, span).id;
            let value = self.push(ExprKind::Fix { site, binder, body }, rec.join(span));
            self.names.return_to(outside);
            (group(self), value)
        };
        let form = Unfinished::Core(ExprKind::Let { binder, value: value.id, body: HOLE });
        self.wait_around(outside, form, head.token, Level::Body);
        Ok(())
    }

    /// Only the calculus can say what it means for anything but a function to use itself.
    fn recursive_value(
        &mut self,
        definition: &Definition,
        is_any_allowed: bool,
    ) -> Result<Operand, Fault> {
        let value = self.value(definition)?;
        if is_any_allowed
            || matches!(
                self.program.exprs[self.program.definiens(value.id)].kind,
                ExprKind::Lam { .. }
            )
        {
            return Ok(value);
        }
        let help = "Give the definition a parameter, or leave out `rec`.";
        Err(unsupported(value.span, "a recursive value that is no function is", help))
    }
}
