//! The preprocessor's directives: conditionals, definitions and `#include`.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::condition;
use super::files::Files;
use super::macros::{Macros, spelling};
use crate::diagnostic::{Code, Fault};
use crate::limits::{self, Budget};
use crate::source::Span;
use crate::stack;
use crate::syntax::c_lexer::{self as lexer, Kind, Token};
use crate::words::quote;

/// Each starts at a line `== name`, which may list several names.
const BUILT_IN: &str = include_str!("headers.txt");

/// An `#include`, for whoever [finds headers](crate::CSource::headers).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Include<'a> {
    /// What stands between the quotes or the angle brackets.
    pub name: &'a str,
    /// Whether it is in quotes, and so is first sought beside the file that includes it.
    pub is_quoted: bool,
    /// The path of the header that includes it, or `None` for the program's own text.
    pub from: Option<&'a str>,
}

/// Gives a header's path and text.
pub type Finder<'a> = &'a dyn Fn(Include) -> Option<(String, String)>;

type Header = (String, Rc<str>);

/// What reading the text adds to, whether or not it succeeds.
pub struct Reading {
    pub files: Files,
    /// What the verdicts will take on trust.
    pub assumptions: Vec<(Span, String)>,
    pub notes: Vec<Fault>,
}

struct Preprocessor<'a, 'b> {
    reading: &'a mut Reading,
    finder: Finder<'a>,
    budget: &'a mut Budget<'b>,
    macros: Macros,
    /// The text since the macros last changed. A macro's arguments may go on past an `#if`.
    unexpanded: Vec<Token>,
    done: Vec<Token>,
    found: FxHashMap<(String, Option<String>), Option<Header>>,
    /// The headers that are not read again.
    once: FxHashSet<String>,
}

/// An `#if` that is not yet ended.
struct Conditional {
    span: Span,
    is_reading: bool,
    /// No later branch is read.
    is_settled: bool,
}

/// `defines` is the text of the definitions that come before the program.
pub fn preprocess(
    reading: &mut Reading,
    defines: &str,
    finder: Finder,
    budget: &mut Budget,
) -> Result<Vec<Token>, Fault> {
    let own = lexer::tokens(reading.files.own_text(), 0);
    budget.allow(limits::work_for_program(own.len()));
    let (macros, unexpanded, done, found, once) = Default::default();
    let mut this = Preprocessor { reading, finder, budget, macros, unexpanded, done, found, once };
    this.built_in("predefined", Span::default(), 0)?;
    this.header(("the definitions".to_owned(), defines.into()), Span::default(), 0)?;
    this.file(own, 0)?;
    this.flush()?;
    Ok(this.done)
}

impl Preprocessor<'_, '_> {
    fn flush(&mut self) -> Result<(), Fault> {
        let expanded = self.macros.expand(std::mem::take(&mut self.unexpanded), self.budget)?;
        self.done.extend(expanded);
        Ok(())
    }

    fn file(&mut self, tokens: Vec<Token>, depth: usize) -> Result<(), Fault> {
        let (mut tokens, mut open) = (tokens.into_iter().peekable(), Vec::<Conditional>::new());
        while let Some(token) = tokens.next() {
            let is_reading = open.last().is_none_or(|inner| inner.is_reading);
            if !(token.starts_line && token.is("#")) {
                self.unexpanded.extend(is_reading.then_some(token));
                continue;
            }
            let line: Vec<_> =
                std::iter::from_fn(|| tokens.next_if(|it| !it.starts_line)).collect();
            let Some((name, rest)) = line.split_first() else { continue };
            let span = token.span.join(line[line.len() - 1].span);
            let stray = || Fault::new(Code::Syntax, span, format!("`#{}` has no `#if`", name.text));
            match &*name.text {
                "if" | "ifdef" | "ifndef" => {
                    let holds = is_reading && self.holds(&name.text, rest, span)?;
                    open.push(Conditional {
                        span,
                        is_reading: holds,
                        is_settled: holds || !is_reading,
                    });
                }
                "elif" | "else" => {
                    let inner = open.last_mut().ok_or_else(stray)?;
                    inner.is_reading =
                        !inner.is_settled && (name.is("else") || self.holds("if", rest, span)?);
                    inner.is_settled |= inner.is_reading;
                }
                "endif" => _ = open.pop().ok_or_else(stray)?,
                _ if is_reading => self.directive(name, rest, span, depth)?,
                _ => {}
            }
        }
        open.pop()
            .map_or(Ok(()), |it| Err(Fault::new(Code::Syntax, it.span, "this has no `#endif`")))
    }

    fn holds(&mut self, directive: &str, mut rest: &[Token], span: Span) -> Result<bool, Fault> {
        if directive != "if" {
            let nameless =
                || Fault::new(Code::Syntax, span, format!("`#{directive}` needs a name"));
            return Ok(
                self.macros.has(&rest.first().ok_or_else(nameless)?.text) == (directive == "ifdef")
            );
        }
        let mut tokens = Vec::new();
        while let Some((token, after)) = rest.split_first() {
            let (name, after) = match after {
                _ if !token.is("defined") => (None, after),
                [open, name, close, after @ ..] if open.is("(") && close.is(")") => {
                    (Some(name), after)
                }
                [name, after @ ..] => (Some(name), after),
                [] => (None, after),
            };
            let digit = name.map(|name| if self.macros.has(&name.text) { "1" } else { "0" });
            tokens
                .push(digit.map_or(token.clone(), |it| Token::made(Kind::Number, it, token.span)));
            rest = after;
        }
        condition::holds(&self.macros.expand(tokens, self.budget)?, span)
    }

    fn directive(
        &mut self,
        name: &Token,
        rest: &[Token],
        span: Span,
        depth: usize,
    ) -> Result<(), Fault> {
        match &*name.text {
            "define" => self.flush().and_then(|()| self.macros.define(rest, span))?,
            "undef" => {
                self.flush()?;
                rest.iter().take(1).for_each(|name| self.macros.undefine(&name.text));
            }
            "include" | "include_next" => self.include(rest, span, depth)?,
            "pragma" => match (rest.first().map(|it| &*it.text), self.reading.files.header(span)) {
                (Some("once"), Some(header)) => drop(self.once.insert(header.to_owned())),
                (Some("omp"), _) => {
                    let message = "OpenMP is not followed: this code is taken to run in one thread";
                    self.reading.assumptions.push((span, message.to_owned()));
                }
                _ => {}
            },
            "error" => {
                let message = format!("the program stops itself here: {}", quote(&spelling(rest)));
                let help = "It may need a macro to be defined. The command line takes `-D NAME`.";
                return Err(Fault::new(Code::Syntax, span, message).help(help));
            }
            // Places stay those of the text that was given, whatever a line marker says.
            "line" | "warning" | "ident" => {}
            _ if name.kind == Kind::Number => {}
            other => {
                let message = format!("{} is not a directive", quote(&format!("#{other}")));
                return Err(Fault::new(Code::Syntax, span, message));
            }
        }
        Ok(())
    }

    fn include(&mut self, rest: &[Token], span: Span, depth: usize) -> Result<(), Fault> {
        let written = match rest.first() {
            Some(first) if first.kind == Kind::Word => {
                spelling(&self.macros.expand(rest.to_vec(), self.budget)?)
            }
            _ => spelling(rest),
        };
        let between = |open, close| Some(written.strip_prefix(open)?.split_once(close)?.0);
        let is_quoted = written.starts_with('"');
        let name = between('"', '"').or(between('<', '>')).ok_or_else(|| {
            Fault::new(Code::Syntax, span, "`#include` needs a name, as in `<stdio.h>`")
        })?;
        if !is_quoted && self.built_in(name, span, depth)? {
            return Ok(());
        }
        let from = self.reading.files.header(span).filter(|_| is_quoted).map(str::to_owned);
        let found = self.found.entry((written.clone(), from)).or_insert_with_key(|(_, from)| {
            let found = (self.finder)(Include { name, is_quoted, from: from.as_deref() });
            found.map(|(path, text)| (path, text.into()))
        });
        if let Some(header) = found.clone() {
            return self.header(header, span, depth);
        }
        if !self.built_in(name, span, depth)? {
            self.built_in("common", span, depth)?;
            let message =
                format!("the header {} was not found, and is taken to be empty", quote(name));
            self.reading.notes.push(Fault::new(Code::Unbound, span, &message));
            self.reading.assumptions.push((span, message));
        }
        Ok(())
    }

    /// Reads one of our own headers, if there is one of this name.
    fn built_in(&mut self, name: &str, span: Span, depth: usize) -> Result<bool, Fault> {
        let mut all = BUILT_IN.split("\n== ").skip(1).filter_map(|header| header.split_once('\n'));
        let Some((names, text)) = all.find(|(names, _)| names.split(' ').any(|it| it == name))
        else {
            return Ok(false);
        };
        if self.once.insert(names.to_owned()) {
            if name.ends_with(".h") {
                self.built_in("common", span, depth)?;
            }
            self.header((format!("<{name}>"), text.into()), span, depth)?;
        }
        Ok(true)
    }

    fn header(&mut self, (path, text): Header, span: Span, depth: usize) -> Result<(), Fault> {
        if self.once.contains(&path) {
            return Ok(());
        }
        if depth == limits::INCLUDE_DEPTH {
            return Err(limits::exceeded(span, limits::INCLUDE_DEPTH, "headers inside each other")
                .help("A header that includes itself needs `#pragma once`, or a guard."));
        }
        let start = self.reading.files.end();
        if start + text.len() > limits::INCLUDED_BYTES {
            return Err(limits::exceeded(
                span,
                limits::INCLUDED_BYTES,
                "bytes of text with headers",
            ));
        }
        self.budget.spend(1_000 + 2 * text.len()).map_err(|fault| Fault { span, ..fault })?;
        let tokens = lexer::tokens(&text, start);
        self.reading.files.add(&path, text, span);
        stack::deeper(|| self.file(tokens, depth + 1))
    }
}
