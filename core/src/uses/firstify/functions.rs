//! Each function's body, and each `fix`, becomes a closed *entry* of one recursive table at the top.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::names::Names;
use super::text::{Form, Level, Piece, atom, indented, item, text, whole};
use crate::diagnostic::Fault;
use crate::limits::{self, Budget};
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::{ExprId, ExprKind, FreeVariables, LabelId, Program};

/// Lines start no further in than this.
const DEEPEST: isize = 12;

pub struct Writer<'a> {
    pub program: &'a Program,
    pub names: Names,
    pub free: FreeVariables<'a>,
    /// For each call's label, the functions that reach it.
    targets: &'a BTreeMap<LabelId, Vec<ExprId>>,
    /// Each function and each `fix`, in the order of the text, and their numbers from 1.
    pub entries: Vec<ExprId>,
    pub numbers: FxHashMap<ExprId, usize>,
}

impl<'a> Writer<'a> {
    pub fn new(program: &'a Program, targets: &'a BTreeMap<LabelId, Vec<ExprId>>) -> Self {
        let is_entry = |&it: &ExprId| {
            matches!(program.exprs[it].kind, ExprKind::Lam { .. } | ExprKind::Fix { .. })
        };
        let mut entries: Vec<ExprId> = program.exprs.indices().rev().filter(is_entry).collect();
        entries.order_by_key(|&entry| program.exprs[entry].span.start);
        let numbers = entries.iter().copied().zip(1..).collect();
        let (names, free) = (Names::new(program), FreeVariables::new(program));
        Writer { program, names, free, targets, entries, numbers }
    }

    pub fn is_ml(&self) -> bool {
        self.program.language.is_ml()
    }

    /// The whole text, and where each function and each call has gone in it.
    pub fn write(
        &mut self,
        budget: &mut Budget,
    ) -> Result<(String, FxHashMap<ExprId, Span>), Fault> {
        let mut pieces: Vec<Piece> = Vec::new();
        for declaration in self.names.declarations(self.program) {
            pieces.extend([text!("{declaration};;"), Piece::NewLine]);
        }
        self.table(&mut pieces, budget)?;
        pieces.push(whole(self.program.root()));
        pieces.reverse();
        let (mut text, mut places, mut depth) = (String::new(), FxHashMap::default(), 0);
        while let Some(piece) = pieces.pop() {
            match piece {
                Piece::Text(piece) => text += &piece,
                Piece::NewLine => {
                    text += &format!("\n{}", "  ".repeat(depth.min(DEEPEST) as usize))
                }
                Piece::Indent(by) => depth += by,
                Piece::End(expr, start) => _ = places.insert(expr, Span::new(start, text.len())),
                Piece::Expr(expr, least) => {
                    let (level, mut own) = self.form(expr)?;
                    if level < least {
                        own = [text!("(")]
                            .into_iter()
                            .chain(indented(own))
                            .chain([text!(")")])
                            .collect();
                    }
                    budget.spend(16 * own.len() + std::mem::take(&mut self.free.work))?;
                    pieces.push(Piece::End(expr, text.len()));
                    pieces.extend(own.into_iter().rev());
                }
            }
            if text.len() > limits::WRITTEN_BYTES {
                return Err(limits::exceeded(
                    Span::default(),
                    limits::WRITTEN_BYTES,
                    "bytes in the new program",
                ));
            }
        }
        Ok((text + "\n", places))
    }

    /// In the calculus a `fix` of nested pairs. OCaml has no such thing, and gets a `let rec … and`.
    fn table(&mut self, pieces: &mut Vec<Piece>, budget: &mut Budget) -> Result<(), Fault> {
        let count = self.entries.len();
        for (index, entry) in self.entries.clone().into_iter().enumerate() {
            let (kind, held) = (&self.program.exprs[entry].kind, self.pattern_of_held(entry));
            budget.spend(held.len() + std::mem::take(&mut self.free.work))?;
            let (parameter, body) = kind.bindings()[0];
            let (takes, what) = match kind.labels().first() {
                Some(&label) => (
                    format!("({held}, {})", self.names.variables[parameter]),
                    &self.program.labels[label].text,
                ),
                None => (held, &self.program.binders[parameter].text),
            };
            // In OCaml, these would end the comment or start a string in it.
            let what = match self.is_ml() {
                true => what.replace("(*", "( *").replace("*)", "* )").replace(['"', '\''], " "),
                false => what.clone(),
            };
            let remark = format!(
                "{}: {}{what}",
                index + 1,
                if kind.labels().is_empty() { "a use of " } else { "" }
            );
            let body = indented([Piece::NewLine, whole(body)]);
            if self.is_ml() {
                let keyword = if index == 0 { "let rec" } else { "and" };
                pieces.push(text!("{keyword} code{} {takes} = (* {remark} *)", index + 1));
                pieces.extend(body.chain([Piece::NewLine]));
                continue;
            }
            let path = path(index, count);
            let [opens, closes] =
                [".1", ".2"].map(|side| (path.len() - path.trim_end_matches(side).len()) / 2);
            pieces.extend((index == 0).then(|| text!("let code = fix code.")));
            let start = [
                Piece::NewLine,
                text!("// {remark}"),
                Piece::NewLine,
                text!("{}(\\{takes}.", "(".repeat(opens)),
            ];
            let end = text!("){}{}", ")".repeat(closes), if index + 1 < count { "," } else { "" });
            pieces.extend(indented(start.into_iter().chain(body).chain([end])));
            pieces.extend((index + 1 == count).then_some(Piece::NewLine));
        }
        pieces.extend([text!("in"), Piece::NewLine].into_iter().filter(|_| count > 0));
        Ok(())
    }

    /// The names of an entry's free variables.
    pub fn held(&mut self, entry: ExprId) -> Vec<String> {
        self.free.of(entry).iter().map(|&binder| self.names.variables[binder].clone()).collect()
    }

    /// The same as one value.
    fn value_of_held(&mut self, entry: ExprId) -> String {
        match &self.held(entry)[..] {
            [only] => only.clone(),
            all => format!("({})", all.join(", ")),
        }
    }

    fn pattern_of_held(&mut self, entry: ExprId) -> String {
        Some(self.value_of_held(entry)).filter(|held| held != "()").unwrap_or("_".to_owned())
    }

    fn code(&self, entry: ExprId) -> String {
        let number = self.numbers[&entry];
        if self.is_ml() {
            format!("code{number}")
        } else {
            format!("code{}", path(number - 1, self.entries.len()))
        }
    }

    pub fn function(&mut self, function: ExprId, label: LabelId) -> Form {
        let (number, held) = (self.numbers[&function], self.value_of_held(function));
        (Level::Atom, vec![text!("({number}, {held}){}", self.mark(label))])
    }

    /// A `fix`, or a use of its variable.
    pub fn unrolled(&mut self, fix: ExprId) -> Form {
        (Level::Call, vec![text!("{} {}", self.code(fix), self.value_of_held(fix))])
    }

    /// The call's written label goes on what takes the function's pair apart.
    pub fn call(&mut self, label: LabelId, function: ExprId, argument: ExprId) -> Form {
        let (mark, attribute) = (self.mark(label), self.attribute(label));
        let both = |start: &str, end: &str| {
            vec![text!("{start}"), item(function), text!(", "), item(argument), text!("{end}")]
        };
        let (last, others) = match &self.targets[&label][..] {
            [] => return (Level::Open, both("ignore (", "); assert false")),
            &[only] => {
                let (before, after) = match attribute {
                    _ if !self.is_ml() => ("", format!(".2{mark}")),
                    None => ("snd ", String::new()),
                    Some(attribute) => ("(snd ", format!(" {attribute})")),
                };
                let start = [text!("{} ({before}", self.code(only)), atom(function)];
                return (
                    Level::Call,
                    start
                        .into_iter()
                        .chain([text!("{after}, "), item(argument), text!(")")])
                        .collect(),
                );
            }
            [others @ .., last] => (*last, others),
        };
        let mut pieces = both("let (callee, arg) = (", ") in");
        let opening = if attribute.is_some() {
            "(match callee with (tag, env) ->".to_owned()
        } else {
            format!("let{mark} (tag, env) = callee in")
        };
        pieces.extend([Piece::NewLine, Piece::Text(opening), Piece::NewLine]);
        let equals = self.program.language.choose("==", "=");
        for &other in others {
            let (number, code) = (self.numbers[&other], self.code(other));
            pieces.extend([
                text!("if tag {equals} {number} then {code} (env, arg) else"),
                Piece::NewLine,
            ]);
        }
        pieces.push(text!(
            "{} (env, arg){}",
            self.code(last),
            attribute.map(|it| format!(") {it}")).unwrap_or_default()
        ));
        (Level::Open, pieces)
    }
}

/// The way to one of `count` entries, in pairs that are nested evenly.
fn path(mut index: usize, mut count: usize) -> String {
    let mut path = String::new();
    while count > 1 {
        let left = count / 2;
        path += if index < left { ".1" } else { ".2" };
        (index, count) = if index < left { (index, left) } else { (index - left, count - left) };
    }
    path
}
