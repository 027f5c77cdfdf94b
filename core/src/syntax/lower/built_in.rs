//! The functions that become a form of their own when they have all their arguments.

use super::{Lowering, Operand, unsupported};
use crate::diagnostic::Fault;
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::format::{Format, Sink};
use crate::syntax::literals;
use crate::syntax::primitive::{PRIMITIVES, Primitive, Sort};
use crate::syntax::token::Kind;
use crate::syntax::tree::{Atom, Head, Link};
use crate::words::quote;

#[derive(Clone, Copy)]
pub enum BuiltIn {
    Primitive(Primitive),
    /// It prints one value, in this format.
    Print(&'static str, Sink),
    /// It takes a format.
    Printf(Sink),
    Arith(Operator, &'static str),
    /// `&&` gives this truth without looking at its second operand, and so does `||`.
    Shortcut(bool),
    Cons,
    Apply,
    Pipe,
    Project(Side),
    Ignore,
    Ref,
    Read,
    Write,
    MakeArray,
    Get,
    Set,
    NewLock,
    Acquire,
    Release,
    Spawn,
    Join,
}

pub const BUILT_IN: &[(&str, BuiltIn)] = {
    use BuiltIn::*;
    &[
        ("+", Arith(Operator::Add, "add")),
        ("-", Arith(Operator::Subtract, "sub")),
        ("*", Arith(Operator::Multiply, "mul")),
        ("::", Cons),
        ("&&", Shortcut(false)),
        ("&", Shortcut(false)),
        ("||", Shortcut(true)),
        ("or", Shortcut(true)),
        ("@@", Apply),
        ("|>", Pipe),
        ("fst", Project(Side::Left)),
        ("snd", Project(Side::Right)),
        ("ignore", Ignore),
        ("ref", Ref),
        ("!", Read),
        (":=", Write),
        ("Array.make", MakeArray),
        ("Array.create", MakeArray),
        ("Array.get", Get),
        ("Array.set", Set),
        ("Mutex.create", NewLock),
        ("Mutex.lock", Acquire),
        ("Mutex.unlock", Release),
        ("Thread.create", Spawn),
        ("Thread.join", Join),
        ("Printf.printf", Printf(Sink::Output)),
        ("Printf.eprintf", Printf(Sink::Nowhere)),
        ("Printf.sprintf", Printf(Sink::String)),
        ("print_int", Print("%d", Sink::Output)),
        ("print_float", Print("%F", Sink::Output)),
        ("print_char", Print("%c", Sink::Output)),
        ("print_string", Print("%s", Sink::Output)),
        ("print_endline", Print("%s\n", Sink::Output)),
        ("print_newline", Print("\n", Sink::Output)),
        ("prerr_string", Print("%s", Sink::Nowhere)),
        ("prerr_endline", Print("%s\n", Sink::Nowhere)),
        ("string_of_int", Print("%d", Sink::String)),
        ("Int.to_string", Print("%d", Sink::String)),
        ("string_of_float", Print("%F", Sink::String)),
        ("string_of_bool", Print("%B", Sink::String)),
    ]
};

impl<'a> Lowering<'a> {
    pub(super) fn built_in(&self, name: &str) -> Option<BuiltIn> {
        match name {
            // The calculus compares only integers with these two.
            "==" if !self.is_ml() => Some(BuiltIn::Arith(Operator::Equal, "eq")),
            "<" if !self.is_ml() => Some(BuiltIn::Arith(Operator::Less, "less")),
            _ => BUILT_IN.iter().find(|row| row.0 == name).map(|row| row.1).or_else(|| {
                PRIMITIVES.iter().find(|row| row.0 == name).map(|row| BuiltIn::Primitive(row.1))
            }),
        }
    }

    pub(super) fn built_in_named(
        &mut self,
        name: &str,
        head: Head,
        operands: &[Operand],
        span: Span,
    ) -> Result<Operand, Fault> {
        self.apply(self.built_in(name).expect("the name is in the table"), head, operands, span)
    }

    /// A use of `built_in`, and the number of the links after it that it has taken.
    #[inline(never)]
    pub(super) fn built_in_use(
        &mut self,
        built_in: BuiltIn,
        head: Head,
        after: &[Link],
    ) -> Result<(Operand, usize), Fault> {
        let (built_in, formats) = self.with_format(built_in, head, after)?;
        let span = formats.map_or(head.span(), |format| head.token.join(format));
        let (after, taken) = (&after[formats.iter().count()..], formats.iter().count());
        let count = self.arity(built_in);
        if let Some(arguments) = Self::arguments(after, count) {
            let operands =
                arguments.iter().map(|link| self.argument(link)).collect::<Result<Vec<_>, _>>()?;
            let span = operands.iter().fold(span, |span, operand| span.join(operand.span));
            return Ok((self.apply(built_in, head, &operands, span)?, taken + count));
        }
        let function = self.as_function(head, span, count, |this, operands| {
            this.apply(built_in, Head { label: None, ..head }, operands, span)
        })?;
        Ok((function, taken))
    }

    /// Makes a primitive of what prints, and gives the place of the format if that is written.
    fn with_format(
        &mut self,
        built_in: BuiltIn,
        head: Head,
        after: &[Link],
    ) -> Result<(BuiltIn, Option<Span>), Fault> {
        let (format, sink, written) = if let BuiltIn::Print(format, sink) = built_in {
            let format = if format == "\n" {
                Ok(Format::new_line())
            } else {
                Format::parse(format.as_bytes())
            };
            (format.expect("the table's formats are sound"), sink, None)
        } else if let BuiltIn::Printf(sink) = built_in {
            let Some([Link { atom: Atom::Word(Head { kind: Kind::Text, token, .. }), .. }]) =
                Self::arguments(after, 1)
            else {
                let help = "Write the format right after it, as in `Printf.printf \"%d\" n`.";
                return Err(unsupported(head.token, "a format that is not a literal is", help));
            };
            let format = Format::parse(&literals::unquote(self.raw(*token))).map_err(|conversion| {
                let help = "The conversions are `%d`, `%s`, `%c`, `%b`, `%f`, `%e`, `%g`, `%x`, `%o`, `%S`, `%C` and `%F`.";
                unsupported(*token, &format!("the conversion {} is", quote(&conversion)), help)
            })?;
            (format, sink, Some(*token))
        } else {
            return Ok((built_in, None));
        };
        Ok((
            BuiltIn::Primitive(Primitive::Format(self.program.formats.push(format), sink)),
            written,
        ))
    }

    fn arity(&self, built_in: BuiltIn) -> usize {
        use BuiltIn::*;
        match built_in {
            Primitive(primitive) => primitive.sorts(&self.program.formats).0.len(),
            Print(..) | Printf(_) | Project(_) | Ignore | Ref | Read | NewLock | Acquire
            | Release | Join => 1,
            Arith(..) | Shortcut(_) | Cons | Apply | Pipe | Write | MakeArray | Get | Spawn => 2,
            Set => 3,
        }
    }

    pub(super) fn apply(
        &mut self,
        built_in: BuiltIn,
        head: Head,
        operands: &[Operand],
        span: Span,
    ) -> Result<Operand, Fault> {
        use ExprKind as E;
        use Role::{Constructor, Destructor};
        let id = |index: usize| operands[index].id;
        let kind = match built_in {
            BuiltIn::Primitive(primitive) => self.primitive(primitive, head, operands)?,
            BuiltIn::Print(..) | BuiltIn::Printf(_) => unreachable!("it has become a primitive"),
            BuiltIn::Arith(operator, stem) => {
                let label = self.label(stem, Destructor, head)?;
                E::Arith {
                    operator,
                    label,
                    result: self.result_of(label),
                    left: id(0),
                    right: id(1),
                }
            }
            BuiltIn::Shortcut(truth) => {
                let label = self.label(if truth { "or" } else { "and" }, Destructor, head)?;
                let result = self.result_of(label);
                let literal = E::Literal { label: result, value: Literal::Bool(truth) };
                let known = self.push(literal, Span { end: head.token.start, ..head.token }).id;
                let [then, otherwise] = if truth { [known, id(1)] } else { [id(1), known] };
                E::If { test: Test::Bool, label, condition: id(0), then, otherwise }
            }
            BuiltIn::Cons => {
                E::Cons { label: self.label("cons", Constructor, head)?, head: id(0), tail: id(1) }
            }
            BuiltIn::Apply => E::App {
                label: self.label("call", Destructor, head)?,
                function: id(0),
                argument: id(1),
            },
            BuiltIn::Pipe => E::App {
                label: self.label("call", Destructor, head)?,
                function: id(1),
                argument: id(0),
            },
            BuiltIn::Project(side) => E::Proj {
                label: self.label(["fst", "snd"][side as usize], Destructor, head)?,
                side,
                pair: id(0),
            },
            BuiltIn::Ignore => E::Seq { before: id(0), after: self.nothing(span).id },
            BuiltIn::Ref => E::Ref { label: self.label("ref", Constructor, head)?, value: id(0) },
            BuiltIn::Read => {
                E::Deref { label: self.label("read", Destructor, head)?, guard: None, cell: id(0) }
            }
            BuiltIn::Write => E::Assign {
                label: self.label("write", Destructor, head)?,
                cell: id(0),
                guard: None,
                value: id(1),
            },
            BuiltIn::MakeArray => {
                let length =
                    Length { label: self.unnamed("length", Destructor, head.token), value: id(0) };
                E::NewArray {
                    label: self.label("array", Constructor, head)?,
                    length: Some(length),
                    items: [id(1)].into(),
                }
            }
            BuiltIn::Get | BuiltIn::Set => {
                let value = operands.get(2).map(|value| value.id);
                let label =
                    self.label(if value.is_some() { "write" } else { "read" }, Destructor, head)?;
                E::Element { label, array: id(0), index: id(1), value }
            }
            BuiltIn::NewLock => return self.new_lock(head, operands[0], span),
            BuiltIn::Acquire => {
                E::Acquire { label: self.label("acquire", Destructor, head)?, lock: id(0) }
            }
            BuiltIn::Release => {
                E::Release { label: self.label("release", Destructor, head)?, lock: id(0) }
            }
            BuiltIn::Spawn => return self.spawn(head, operands, span),
            BuiltIn::Join => {
                E::Join { label: self.label("join", Destructor, head)?, thread: id(0) }
            }
        };
        Ok(self.push(kind, span))
    }

    fn primitive(
        &mut self,
        mut primitive: Primitive,
        head: Head,
        operands: &[Operand],
    ) -> Result<ExprKind, Fault> {
        if primitive == Primitive::Assert
            && let ExprKind::Literal { value: Literal::Bool(false), .. } =
                self.program.exprs[operands[0].id].kind
        {
            primitive = Primitive::Unreachable;
        }
        let (_, sort) = primitive.sorts(&self.program.formats);
        let name = self
            .raw(head.token)
            .rsplit('.')
            .next()
            .filter(|it| it.starts_with(char::is_alphabetic));
        let stem = name.unwrap_or(if sort == Sort::Bool { "compare" } else { "op" });
        let label = self.label(stem, Role::Destructor, head)?;
        let result = (!matches!(sort, Sort::Unit | Sort::Never)).then(|| self.result_of(label));
        let operands = operands.iter().map(|operand| operand.id).collect();
        Ok(ExprKind::Primitive { primitive, label: Some(label), result, operands })
    }

    fn new_lock(&mut self, head: Head, unit: Operand, span: Span) -> Result<Operand, Fault> {
        let label = self.label("lock", Role::Constructor, head)?;
        let lock = self.push(ExprKind::NewLock { label }, span);
        if let ExprKind::Literal { value: Literal::Unit, .. } = self.program.exprs[unit.id].kind {
            self.is_out_of_order = true;
            return Ok(lock);
        }
        let before = self.as_unit(unit).id;
        Ok(self.push(ExprKind::Seq { before, after: lock.id }, span))
    }

    /// The parent evaluates the function and its argument, and the new thread makes the call.
    fn spawn(&mut self, head: Head, operands: &[Operand], span: Span) -> Result<Operand, Fault> {
        let handle = Some(self.label("thread", Role::Constructor, head)?);
        let label = self.unnamed("call", Role::Destructor, span);
        let mut named = Vec::new();
        let [function, argument] =
            [(operands[0], "function"), (operands[1], "argument")].map(|(operand, name)| {
                let kind = &self.program.exprs[operand.id].kind;
                if matches!(
                    kind,
                    ExprKind::Lam { .. } | ExprKind::Literal { .. } | ExprKind::Var { .. }
                ) {
                    return operand.id;
                }
                let binder = self.implied(name, operand.span);
                named.push((binder, operand.id));
                self.mention(binder, operand.span).id
            });
        let body = self.push(ExprKind::App { label, function, argument }, span).id;
        let fork = self.push(ExprKind::Fork { handle, body }, span);
        if !self.is_ml() {
            named.reverse();
        }
        Ok(named
            .into_iter()
            .fold(fork, |body, (binder, value)| self.naming(label, binder, value, body)))
    }
}
