//! The forms that firstification leaves as they are, written out without sugar and without types.

use super::functions::Writer;
use super::text::{Form, Level, Piece, atom, indented, item, listed, text, whole};
use crate::diagnostic::{Code, Fault};
use crate::eval::quoted;
use crate::stack;
use crate::syntax::{
    self, BinderId, ExprId, ExprKind, Guard, LabelId, Literal, MakerId, MatchArm, Operator,
};
use crate::syntax::{
    PRIMITIVES, Pattern, PieceKind, Primitive, Program, Side, Sink, Sort, Test, parts_backwards,
};

pub fn literal_text(program: &Program, literal: Literal) -> String {
    match literal {
        Literal::Int(number) => number.to_string(),
        Literal::Unknown => "...".to_owned(),
        Literal::Bool(truth) => truth.to_string(),
        Literal::Unit => "()".to_owned(),
        Literal::Float(bits) => format!("{:?}", f64::from_bits(bits)).replace("inf", "1e999"),
        Literal::Char(byte) => quoted(&[byte], '\''),
        Literal::String(string) => quoted(&program.strings[string], '"'),
    }
}

fn binding(start: String, value: ExprId, body: ExprId) -> Form {
    let value = indented([Piece::Expr(value, Level::If)]);
    (
        Level::Open,
        [Piece::Text(start)]
            .into_iter()
            .chain(value)
            .chain([text!(" in"), Piece::NewLine, whole(body)])
            .collect(),
    )
}

fn applied(function: String, operands: &[ExprId]) -> Form {
    let operands = operands.iter().flat_map(|&operand| [text!(" "), atom(operand)]);
    (Level::Call, [Piece::Text(function)].into_iter().chain(operands).collect())
}

fn infix(left: ExprId, sign: String, right: ExprId) -> Form {
    (
        Level::Operator,
        vec![Piece::Expr(left, Level::Call), text!(" {sign} "), Piece::Expr(right, Level::Call)],
    )
}

/// Only the last arm may reach as far right as it can.
fn cases(start: String, subject: ExprId, keyword: &str, arms: Vec<(Vec<Piece>, ExprId)>) -> Form {
    let (mut pieces, count) =
        (vec![Piece::Text(start), item(subject), text!(" {keyword}")], arms.len());
    for (index, (pattern, body)) in arms.into_iter().enumerate() {
        let body = Piece::Expr(body, if index + 1 == count { Level::Open } else { Level::If });
        pieces.extend(
            [Piece::NewLine, text!("| ")]
                .into_iter()
                .chain(pattern)
                .chain([text!(" -> ")])
                .chain(indented([body])),
        );
    }
    (Level::Open, pieces)
}

impl Writer<'_> {
    /// `^L` in the calculus, if the label is written.
    pub fn mark(&self, label: LabelId) -> String {
        let label = &self.program.labels[label];
        if label.written && !label.is_library && !self.is_ml() {
            format!("^{}", label.name)
        } else {
            String::new()
        }
    }

    /// The same for OCaml.
    pub fn attribute(&self, label: LabelId) -> Option<String> {
        let label = &self.program.labels[label];
        (label.written && !label.is_library && self.is_ml())
            .then(|| format!("[@label {}]", label.name))
    }

    pub fn form(&mut self, id: ExprId) -> Result<Form, Fault> {
        let (kind, span) = (&self.program.exprs[id].kind, self.program.exprs[id].span);
        let (level, pieces) = self.unnamed_form(id, kind)?;
        let is_implied = span.range().is_empty()
            || matches!(
                kind,
                ExprKind::App { .. } | ExprKind::Pack { .. } | ExprKind::Unpack { .. }
            );
        Ok(
            match kind
                .labels()
                .first()
                .filter(|_| !is_implied)
                .and_then(|&label| self.attribute(label))
            {
                Some(attribute) => {
                    (Level::Atom, listed("((".into(), [pieces], "", format!(") {attribute})")))
                }
                None => (level, pieces),
            },
        )
    }

    fn unnamed_form(&mut self, id: ExprId, kind: &ExprKind) -> Result<Form, Fault> {
        use ExprKind as E;
        let (program, language) = (self.program, self.program.language);
        // The `false` of `a && b` has the name of the operator's result, which is not written again.
        let is_shown = !program.exprs[id].span.range().is_empty();
        let mark = kind
            .labels()
            .first()
            .filter(|_| is_shown)
            .map(|&label| self.mark(label))
            .unwrap_or_default();
        let x = |binder: BinderId| self.names.variables[binder].as_str();
        let word = |calculus: &str, ml: &str| format!("{}{mark}", language.choose(calculus, ml));
        let lock = |guard: Option<Guard>| {
            guard.into_iter().flat_map(|it| [text!("{{"), whole(it.lock), text!("}}")])
        };
        let plain = |pattern: String| vec![Piece::Text(pattern)];
        Ok(match *kind {
            E::Lam { label, .. } => self.function(id, label),
            E::App { label, function, argument } => self.call(label, function, argument),
            E::Fix { .. } => self.unrolled(id),
            E::Var { binder, .. } => match self.free.fix_of(binder) {
                Some(fix) => self.unrolled(fix),
                None => (Level::Atom, plain(x(binder).to_owned())),
            },
            E::Literal { value, .. } => {
                let text = literal_text(program, value);
                (
                    if text.starts_with('-') { Level::Operator } else { Level::Atom },
                    plain(text + &mark),
                )
            }
            E::Arith { operator, left, right, .. } => {
                let (sign, level, tighter) = match operator {
                    Operator::Add => ("+", Level::Add, Level::Multiply),
                    Operator::Subtract => ("-", Level::Add, Level::Multiply),
                    Operator::Multiply => ("*", Level::Multiply, Level::Call),
                    Operator::Equal => return Ok(infix(left, format!("=={mark}"), right)),
                    Operator::Less => return Ok(infix(left, format!("<{mark}"), right)),
                };
                (
                    level,
                    vec![
                        Piece::Expr(left, level),
                        text!(" {sign}{mark} "),
                        Piece::Expr(right, tighter),
                    ],
                )
            }
            E::If { test, condition, then, otherwise, .. } => {
                let keyword = if test == Test::Zero { "if0" } else { "if" };
                let start = [
                    text!("{keyword}{mark} "),
                    Piece::Expr(condition, Level::Operator),
                    text!(" then "),
                ];
                let arms = [
                    Piece::Expr(then, Level::Operator),
                    text!(" else "),
                    Piece::Expr(otherwise, Level::If),
                ];
                (Level::If, start.into_iter().chain(arms).collect())
            }
            E::Tuple { ref parts, .. } | E::Make { label: None, ref parts, .. } => (
                Level::Atom,
                listed(
                    "(".into(),
                    parts.iter().map(|&it| vec![item(it)]),
                    ", ",
                    format!("){mark}"),
                ),
            ),
            E::Proj { side, pair, .. } if self.is_ml() => {
                applied(["fst", "snd"][side as usize].into(), &[pair])
            }
            E::Proj { side, pair, .. } => {
                (Level::Call, vec![atom(pair), text!(" .{}{mark}", side as usize + 1)])
            }
            E::Let { binder, value, body } => binding(format!("let {} = ", x(binder)), value, body),
            E::LetPair { pattern, value, body } => binding(
                format!("let{mark} ({}, {}) = ", x(pattern.left), x(pattern.right)),
                value,
                body,
            ),
            // A declared type is no package once it has lost its mark.
            E::Pack { value, .. } if matches!(program.exprs[value].kind, E::Make { maker, .. } if program.declarations.existential(maker).is_some()) => {
                (Level::Atom, vec![atom(value)])
            }
            E::Pack { value, .. } => {
                (Level::Atom, vec![text!("(pack{mark} "), atom(value), text!(")")])
            }
            E::Unpack { pattern, package, body, data, .. } => {
                let keyword =
                    if data.is_some() { "let".to_owned() } else { format!("unpack{mark}") };
                let pattern = match pattern {
                    Pattern::Whole(binder) => x(binder).to_owned(),
                    Pattern::Pair(pair) => format!("({}, {})", x(pair.left), x(pair.right)),
                };
                binding(format!("{keyword} {pattern} = "), package, body)
            }
            E::TypeDef { body: inner, .. } | E::Ascribe { value: inner, .. } => self.form(inner)?,
            E::Inject { side, value, .. } => {
                applied(format!("{}{mark}", ["inl", "inr"][side as usize]), &[value])
            }
            E::CaseSum { subject, left, right, .. } => {
                let arms = [("inl", left), ("inr", right)]
                    .map(|(side, it)| (plain(format!("{side} {}", x(it.binder))), it.body));
                cases(format!("case{mark} "), subject, "of", arms.into())
            }
            E::Nil { .. } => (Level::Atom, plain(format!("[]{mark}"))),
            E::Cons { head, tail, .. } => {
                (Level::Cons, vec![Piece::Expr(head, Level::Add), text!(" ::{mark} "), item(tail)])
            }
            E::CaseList { subject, nil, head, tail, cons, .. } => {
                let arms = vec![
                    (plain("[]".into()), nil),
                    (plain(format!("{} :: {}", x(head), x(tail))), cons),
                ];
                cases(word("case", "match") + " ", subject, language.choose("of", "with"), arms)
            }
            E::Ref { value, .. } => applied(format!("ref{mark}"), &[value]),
            E::Deref { guard, cell, .. } => (
                Level::Call,
                [text!("!{mark}")]
                    .into_iter()
                    .chain(lock(guard))
                    .chain([text!(" "), atom(cell)])
                    .collect(),
            ),
            E::Assign { cell, guard, value, .. } => {
                let start =
                    [text!("("), atom(cell), text!(" :={mark}")].into_iter().chain(lock(guard));
                (Level::Atom, start.chain([text!(" "), item(value), text!(")")]).collect())
            }
            E::NewLock { .. } => (Level::Call, plain(word("newlock", "Mutex.create ()"))),
            E::Acquire { lock, .. } => applied(word("acquire", "Mutex.lock"), &[lock]),
            E::Release { lock, .. } => applied(word("release", "Mutex.unlock"), &[lock]),
            E::Fork { handle: None, body } => applied("fork".into(), &[body]),
            E::Fork { body, .. } => {
                let start = text!("Thread.create{mark} (fun () -> ");
                (Level::Call, vec![start, whole(body), text!(") ()")])
            }
            E::Join { thread, .. } => applied(format!("Thread.join{mark}"), &[thread]),
            E::Seq { before, after } => (
                Level::Open,
                vec![Piece::Expr(before, Level::If), text!(";"), Piece::NewLine, whole(after)],
            ),
            E::Primitive { primitive, ref operands, .. } => {
                self.primitive(primitive, &mark, operands)
            }
            E::Make { maker, ref parts, .. } => self.made(maker, parts, "", &mark),
            E::Field { label: None, maker, index, record } => {
                let count = program.declarations.makers[maker].fields.len() as u32;
                let names: Vec<&str> =
                    (0..count).map(|at| if at == index { "arg" } else { "_" }).collect();
                (
                    Level::Atom,
                    vec![text!("(let ({}) = ", names.join(", ")), item(record), text!(" in arg)")],
                )
            }
            E::Field { maker, index, record, .. } => (
                Level::Call,
                vec![atom(record), text!(".{}{mark}", self.names.fields[maker][index as usize])],
            ),
            E::Update { maker, record, ref parts, .. } => {
                let (level, mut pieces) = self.made(maker, parts, " with ", &mark);
                pieces.splice(..0, [text!("{{ "), atom(record)]);
                (level, pieces)
            }
            E::Match { subject, ref arms, label } => match &arms[..] {
                [only] if only.rest.is_none() && !program.labels[label].written => binding(
                    format!("let {} = ", self.pattern(only, &only.pattern)),
                    subject,
                    only.body,
                ),
                _ => cases(
                    format!("match{mark} "),
                    subject,
                    "with",
                    arms.iter().map(|arm| self.arm(arm)).collect(),
                ),
            },
            E::NextArm { rest } => {
                let message = "a pattern that may fail inside a mutable field or an existential type is not supported here";
                return Err(Fault::new(Code::Unsupported, program.binders[rest].span, message)
                    .help("Bind the field to a variable, and match on that in the arm."));
            }
            E::For { counter, counts_down, from, to, body, .. } => {
                let way = if counts_down { "downto" } else { "to" };
                let start = [
                    text!("for{mark} {} = ", x(counter)),
                    item(from),
                    text!(" {way} "),
                    item(to),
                    text!(" do"),
                ];
                let body =
                    indented([Piece::NewLine, whole(body)]).chain([Piece::NewLine, text!("done")]);
                (Level::If, start.into_iter().chain(body).collect())
            }
            E::NewArray { length: Some(length), ref items, .. } => {
                applied(format!("Array.make{mark}"), &[length.value, items[0]])
            }
            E::NewArray { ref items, .. } => (
                Level::Atom,
                listed(
                    "[| ".into(),
                    items.iter().map(|&it| vec![item(it)]),
                    "; ",
                    format!(" |]{mark}"),
                ),
            ),
            E::Element { value, .. } => applied(
                format!("Array.{}{mark}", if value.is_some() { "set" } else { "get" }),
                &kind.children(),
            ),
        })
    }

    /// A record that goes on from `with` has its own start.
    fn made(&self, maker: MakerId, parts: &[ExprId], with: &str, mark: &str) -> Form {
        let name = &self.names.makers[maker];
        match parts {
            _ if name.is_empty() => {
                let fields = self.names.fields[maker]
                    .iter()
                    .zip(parts)
                    .map(|(name, &it)| vec![text!("{name} = "), item(it)]);
                (
                    Level::Atom,
                    listed(
                        if with.is_empty() { "{ " } else { with }.into(),
                        fields,
                        "; ",
                        format!(" }}{mark}"),
                    ),
                )
            }
            [] => (Level::Atom, vec![text!("{name}{mark}")]),
            [_] => applied(format!("{name}{mark}"), parts),
            _ => (
                Level::Call,
                listed(
                    format!("{name}{mark} ("),
                    parts.iter().map(|&it| vec![item(it)]),
                    ", ",
                    ")".into(),
                ),
            ),
        }
    }

    fn primitive(&self, primitive: Primitive, mark: &str, operands: &[ExprId]) -> Form {
        if let Primitive::Format(format, sink) = primitive {
            let format = &self.program.formats[format];
            let name = match sink {
                _ if format.sorts().eq([Sort::Unit]) => {
                    return applied(format!("print_newline{mark}"), operands);
                }
                Sink::Output => "printf",
                Sink::Nowhere => "eprintf",
                Sink::String => "sprintf",
            };
            return applied(
                format!("Printf.{name}{mark} {}", quoted(&format.spelling(), '"')),
                operands,
            );
        }
        let name = PRIMITIVES.iter().find(|row| row.1 == primitive).map_or("assert", |row| row.0);
        // The calculus has other uses for three of OCaml's signs.
        let (before, name, after) = match (name, self.is_ml()) {
            _ if primitive == Primitive::Nothing => return (Level::Atom, vec![text!("()")]),
            ("^", false) => ("", "String.cat", ""),
            ("<", false) => ("(", "compare", " < 0)"),
            ("==", false) => ("not (", "!=", ")"),
            _ => ("", name, ""),
        };
        let is_infix = !name.starts_with(char::is_alphabetic)
            || "mod land lor lxor lsl lsr asr".split(' ').any(|it| it == name);
        let (level, pieces) = match *operands {
            [only] if is_infix => {
                (Level::Operator, vec![text!("{}{mark} ", &name[1..]), atom(only)])
            }
            [left, right] if is_infix => infix(left, format!("{name}{mark}"), right),
            _ => applied(format!("{name}{mark}"), operands),
        };
        (level, listed(before.into(), [pieces], "", after.into()))
    }

    /// An arm's pattern with its `when`, and its body.
    fn arm(&self, arm: &MatchArm) -> (Vec<Piece>, ExprId) {
        let pattern = Piece::Text(self.pattern(arm, &arm.pattern));
        if let ExprKind::If { condition, then, otherwise, .. } = self.program.exprs[arm.body].kind
            && matches!(self.program.exprs[otherwise].kind, ExprKind::NextArm { rest } if Some(rest) == arm.rest)
        {
            return (vec![pattern, text!(" when "), Piece::Expr(condition, Level::Operator)], then);
        }
        (vec![pattern], arm.body)
    }

    fn pattern(&self, arm: &MatchArm, mut pieces: &[syntax::Piece]) -> String {
        let inner = |part| stack::deeper(|| self.pattern(arm, part));
        // A long list is no nesting.
        let mut heads = Vec::new();
        while pieces[pieces.len() - 1].kind == PieceKind::Cons {
            let parts: Vec<_> = parts_backwards(pieces).collect();
            heads.push(inner(parts[1]));
            pieces = parts[0];
        }
        let mut parts: Vec<String> = parts_backwards(pieces).map(inner).collect();
        parts.reverse();
        let variable = |place: u32| &self.names.variables[arm.binders[place as usize]];
        let last = match pieces[pieces.len() - 1].kind {
            PieceKind::Any => "_".to_owned(),
            PieceKind::Variable(place) => variable(place).clone(),
            PieceKind::Alias(place) if variable(place) != "_" => {
                format!("({} as {})", parts[0], variable(place))
            }
            PieceKind::Alias(_) | PieceKind::Typed(_) => parts.remove(0),
            PieceKind::Or(_) => format!("({})", parts.join(" | ")),
            PieceKind::Literal(literal @ (Literal::Int(..0) | Literal::Float(_))) => {
                format!("({})", literal_text(self.program, literal))
            }
            PieceKind::Literal(literal) => literal_text(self.program, literal),
            PieceKind::Range(low, high) => {
                format!("({} .. {})", quoted(&[low], '\''), quoted(&[high], '\''))
            }
            PieceKind::Tuple(_) => format!("({})", parts.join(", ")),
            PieceKind::Nil | PieceKind::Cons => "[]".to_owned(),
            PieceKind::Inject(side) => {
                format!("({} {})", if side == Side::Left { "inl" } else { "inr" }, parts[0])
            }
            PieceKind::Made(maker, _) => match self.names.makers[maker].as_str() {
                "" => {
                    let fields = self.names.fields[maker]
                        .iter()
                        .zip(parts)
                        .map(|(name, part)| format!("{name} = {part}"));
                    format!("{{ {} }}", fields.collect::<Vec<_>>().join("; "))
                }
                name if parts.is_empty() => name.to_owned(),
                name => format!("({name} ({}))", parts.join(", ")),
            },
        };
        if heads.is_empty() { last } else { format!("({} :: {last})", heads.join(" :: ")) }
    }
}
