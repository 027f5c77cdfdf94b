//! The library. Each use of one of its functions is a copy of that function, which has the use's place
//! in the text and just two labels: one for all that it consumes, and one for all that it makes.

use std::borrow::Cow;
use std::rc::Rc;

use super::built_in::BUILT_IN;
use super::state::{Meaning, Uses};
use super::{Lowering, Operand, unsupported};
use crate::diagnostic::Fault;
use crate::language::{Language, Source};
use crate::limits;
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::naming::DraftName;
use crate::syntax::primitive::PRIMITIVES;
use crate::syntax::reading;
use crate::syntax::tree::{Head, Item, Link};
use crate::words::quote;

/// Each definition starts a line with its name, and may use itself and any other by that name.
const TEXT: &str = include_str!("library.txt");

/// The names of OCaml's own, outside any module, that are left out.
const LEFT_OUT: &str = "open_in open_out close_in close_out input_line input_char output_string output_char \
    stdin read_float int_of_string_opt float_of_string_opt bool_of_string at_exit atan2 asin acos sinh cosh \
    tanh modf frexp ldexp prerr_int prerr_newline End_of_file Stack_overflow Match_failure Assert_failure";

fn definitions() -> impl Iterator<Item = (&'static str, &'static str)> {
    static ALL: std::sync::OnceLock<Vec<(&str, &str)>> = std::sync::OnceLock::new();
    let read = || {
        let starts = TEXT.match_indices('\n').map(|(at, _)| at + 1);
        let starts: Vec<usize> =
            starts.filter(|&at| !TEXT[at..].starts_with([' ', '\n'])).collect();
        let entries = starts.windows(2).map(|pair| &TEXT[pair[0]..pair[1]]);
        entries
            .filter(|entry| !entry.starts_with("(*"))
            .filter_map(|entry| entry.split_once(" ="))
            .collect()
    };
    ALL.get_or_init(read).iter().copied()
}

/// Every name that the library has.
pub fn names() -> impl Iterator<Item = &'static str> {
    let built_in = BUILT_IN.iter().map(|row| row.0).chain(PRIMITIVES.iter().map(|row| row.0));
    built_in.chain(definitions().map(|(name, _)| name))
}

/// The fault, if `name` belongs to OCaml's library and not to ours.
pub fn lacking(name: &str, span: Span) -> Option<Fault> {
    let Some((module, _)) = name.split_once('.').filter(|_| name.starts_with(char::is_uppercase))
    else {
        let is_left_out = LEFT_OUT.split(' ').any(|other| other == name);
        return is_left_out.then(|| {
            unsupported(
                span,
                &format!("{} is", quote(name)),
                "Define it yourself, or do without it.",
            )
        });
    };
    let mut fellows = members(module).peekable();
    if fellows.peek().is_none() {
        return Some(unknown_module(module, span));
    }
    let near = fellows
        .map(|(whole, _)| (strsim::osa_distance(whole, name), whole))
        .min()
        .filter(|it| it.0 <= 2);
    let help = near.map_or("Define it yourself, under a plain name.".into(), |it| {
        format!("Did you mean {}?", quote(it.1))
    });
    Some(unsupported(span, &format!("{} is", quote(name)), &help))
}

fn unknown_module(module: &str, span: Span) -> Fault {
    let help = "The modules are `List`, `Array`, `String`, `Char`, `Option`, `Fun`, `Printf`, `Random`, `Thread` and `Mutex`.";
    unsupported(span, &format!("the module {} is", quote(module)), help)
}

/// The names in a module, each whole and short.
fn members(module: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    names().filter_map(move |name| Some((name, name.strip_prefix(module)?.strip_prefix('.')?)))
}

impl<'a> Lowering<'a> {
    pub(super) fn library_label(&self, role: Role) -> Option<LabelId> {
        self.library.labels.map(|labels| labels[usize::from(role == Role::Constructor)])
    }

    pub(super) fn open_module(&mut self, module: Span) -> Result<(), Fault> {
        let name = self.raw(module);
        if members(name).next().is_none() && !matches!(name, "Stdlib" | "Pervasives") {
            return Err(unknown_module(name, module));
        }
        members(name).for_each(|(whole, short)| {
            self.names.variables.bind(short.into(), Meaning::Opened(whole))
        });
        Ok(())
    }

    /// A name that the program does not define, and the number of the links after it that it has taken.
    #[inline(never)]
    pub(super) fn library_use(
        &mut self,
        head: Head,
        after: &[Link],
    ) -> Result<(Operand, usize), Fault> {
        let text = self.text(head.token);
        let name = match self.names.variables.get(&text) {
            Some(Meaning::Opened(whole)) => whole,
            _ => ["Stdlib.", "Pervasives."]
                .iter()
                .find_map(|it| text.strip_prefix(it))
                .unwrap_or(&text),
        };
        if let Some(built_in) = self.built_in(name) {
            self.built_in_use(built_in, head, after)
        } else if let "max_int" | "min_int" = name {
            let extreme = if name == "max_int" { i64::MAX } else { i64::MIN }
                >> u8::from(self.program.language.is_ml());
            let label = self.label("int", Role::Constructor, head)?;
            Ok((
                self.push(ExprKind::Literal { label, value: Literal::Int(extreme) }, head.span()),
                0,
            ))
        } else {
            let copy = self.inlined(name, head)?.map(|copy| copy.0).or_else(|| self.import(head));
            Ok((copy.ok_or_else(|| self.unbound(name, head.token))?, 0))
        }
    }

    /// A copy of the library's definition of `name`, if it has one, and the copy's destructor.
    pub(super) fn inlined(
        &mut self,
        name: &str,
        head: Head,
    ) -> Result<Option<(Operand, LabelId)>, Fault> {
        let Some((name, text)) = definitions().find(|(own, _)| *own == name) else {
            return Ok(None);
        };
        if self.program.exprs.len() > limits::EXPRESSIONS {
            return Err(limits::exceeded(
                head.token,
                limits::EXPRESSIONS,
                "expressions with the library's",
            ));
        }
        let source = Source::new(text, Language::Ml);
        let tree =
            self.library.trees.entry(name).or_insert_with(|| {
                Rc::new(reading::read(source, Ok).expect("the library is tested"))
            });
        let tree = tree.clone();
        let [Item::Expression(chain)] = &tree[..] else {
            unreachable!("a definition is one expression")
        };
        let copy = self.copy(name, head, head.span(), |this| {
            let outside =
                (std::mem::replace(&mut this.source, source), std::mem::take(&mut this.names));
            let binder = this.implied(name, Span::default());
            this.names.variables.bind(name.into(), Meaning::Variable(binder, Uses::Instantiate));
            let body = this.chain(chain);
            (this.source, this.names) = outside;
            let (body, label) =
                (body?, this.library_label(Role::Destructor).expect("a copy is being made"));
            if !matches!(this.program.exprs[body.id].kind, ExprKind::Lam { .. }) {
                return Ok((body, label));
            }
            // The site folds the function into a box.
            let site = this.site(name.into(), Head { label: None, ..head })?;
            Ok((this.push(ExprKind::Fix { site, binder, body: body.id }, head.span()), label))
        })?;
        Ok(Some((Operand { span: head.span(), ..copy.0 }, copy.1)))
    }

    /// `fun a b -> …` for something that lacks its `count` arguments.
    pub(super) fn as_function(
        &mut self,
        head: Head,
        span: Span,
        count: usize,
        body: impl FnOnce(&mut Self, &[Operand]) -> Result<Operand, Fault>,
    ) -> Result<Operand, Fault> {
        let name = self.raw(head.token);
        self.copy(name, head, span, |this| {
            let parameters: Vec<_> = (0..count).map(|_| this.implied(name, span)).collect();
            let operands: Vec<_> = parameters.iter().map(|&it| this.mention(it, span)).collect();
            let (body, label) =
                (body(this, &operands)?, this.unnamed("fun", Role::Constructor, span));
            let function = |body: Operand, param| {
                this.push(ExprKind::Lam { label, param, body: body.id }, span)
            };
            Ok(parameters.into_iter().rev().fold(body, function))
        })
    }

    /// Gives all that `make` adds the place `span`, the name `name` and the two labels of one use.
    fn copy<T>(
        &mut self,
        name: &'a str,
        head: Head,
        span: Span,
        make: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        if self.library.labels.is_some() {
            return make(self);
        }
        let stem = if name.starts_with(char::is_alphabetic) { name } else { "op" };
        let user = self.label(stem, Role::Destructor, head)?;
        let labels = [user, self.result_of(user)];
        let text = self.raw(head.token);
        for label in labels {
            self.known_as(text, label);
            self.drafts.labels[label].0.is_library = true;
        }
        self.given();
        let Program { exprs, binders, types, .. } = &self.program;
        let starts = [exprs.len(), binders.len(), types.len(), self.drafts.sites.len()];
        self.library.labels = Some(labels);
        let made = make(self);
        self.library.labels = None;

        for expr in &mut self.program.exprs.raw[starts[0]..] {
            expr.span = span;
            if let ExprKind::Match { arms, .. } = &mut expr.kind {
                arms.iter_mut()
                    .flat_map(|arm| &mut arm.pattern)
                    .for_each(|piece| piece.span = span);
            }
        }
        for binder in &mut self.program.binders.raw[starts[1]..] {
            (binder.name, binder.span, binder.is_implied) = (text.to_owned(), span, true);
        }
        self.program.types.raw[starts[2]..].iter_mut().for_each(|written| written.span = span);
        for site in &mut self.drafts.sites.raw[starts[3]..] {
            site.name = DraftName::Own { stem: Cow::from(stem), written: None };
            (site.span, site.text) = (span, Some(text.to_owned()));
        }
        made
    }
}
