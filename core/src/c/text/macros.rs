//! Defining and expanding macros (C11, section 6.10.3).

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Fault};
use crate::limits::{self, Budget};
use crate::source::Span;
use crate::stack;
use crate::syntax::c_lexer::{self as lexer, Kind, Token};
use crate::words::{counted, quote};

/// Units of work for making one token.
pub const TOKEN_WORK: usize = 10;

struct Macro {
    /// `None` unless it is used like a function.
    parameters: Option<Parameters>,
    body: Vec<Token>,
    is_expanding: Cell<bool>,
}

struct Parameters {
    places: FxHashMap<Rc<str>, usize>,
    is_variadic: bool,
}

/// What is still to be read, the next last.
enum Pending {
    Token(Token),
    EndOf(Rc<Macro>),
}

#[derive(Default)]
pub struct Macros {
    all: FxHashMap<Rc<str>, Rc<Macro>>,
    /// Arguments inside arguments that are being expanded.
    depth: usize,
    counter: usize,
}

fn wrong(span: Span, message: impl Into<String>) -> Fault {
    Fault::new(Code::Syntax, span, message)
}

impl Macros {
    pub fn has(&self, name: &str) -> bool {
        self.all.contains_key(name)
    }

    pub fn undefine(&mut self, name: &str) {
        self.all.remove(name);
    }

    /// `line` is what follows the `#define` at `directive`.
    pub fn define(&mut self, line: &[Token], directive: Span) -> Result<(), Fault> {
        let Some((name, mut body)) = line.split_first().filter(|it| it.0.kind == Kind::Word) else {
            return Err(wrong(directive, "`#define` needs a name"));
        };
        let mut parameters = None;
        if let Some(open) = body.first().filter(|it| it.is("(") && !it.follows_space) {
            let close = body.iter().position(|token| token.is(")"));
            let close = close.ok_or_else(|| wrong(open.span, "this `(` is never closed"))?;
            parameters = Some(read_parameters(&body[1..close], open.span)?);
            body = &body[close + 1..];
        }
        let defined = Macro { parameters, body: body.to_vec(), is_expanding: Cell::new(false) };
        self.all.insert(name.text.clone(), Rc::new(defined));
        Ok(())
    }

    pub fn expand(&mut self, tokens: Vec<Token>, budget: &mut Budget) -> Result<Vec<Token>, Fault> {
        let mut done = Vec::with_capacity(tokens.len());
        let mut pending: Vec<Pending> = tokens.into_iter().rev().map(Pending::Token).collect();
        while let Some(mut token) = self.next(&mut pending) {
            let is_name = token.kind == Kind::Word && !token.is_spent;
            let Some(used) = is_name.then(|| self.all.get(&token.text).cloned()).flatten() else {
                if token.is("__COUNTER__") {
                    self.counter += 1;
                    token = Token::made(Kind::Number, &(self.counter - 1).to_string(), token.span);
                }
                done.push(token);
                continue;
            };
            let (arguments, span) = match &used.parameters {
                None => (Vec::new(), token.span),
                Some(parameters) => match self.next(&mut pending) {
                    Some(open) if open.is("(") => {
                        self.arguments(&token, parameters, &mut pending)?
                    }
                    other => {
                        pending.extend(other.map(Pending::Token));
                        done.push(token);
                        continue;
                    }
                },
            };
            let work = 1 + arguments.iter().map(Vec::len).sum::<usize>();
            let mut made = (budget.spend(TOKEN_WORK * work))
                .and_then(|()| self.substitute(&used, &arguments, span, budget))
                .map_err(|fault| blame(fault, &token))?;
            if let Some(first) = made.first_mut() {
                first.follows_space = token.follows_space;
            }
            used.is_expanding.set(true);
            pending.push(Pending::EndOf(used));
            pending.extend(made.into_iter().rev().map(Pending::Token));
        }
        Ok(done)
    }

    fn next(&self, pending: &mut Vec<Pending>) -> Option<Token> {
        loop {
            match pending.pop()? {
                Pending::EndOf(ended) => ended.is_expanding.set(false),
                Pending::Token(mut token) => {
                    token.is_spent |= token.kind == Kind::Word
                        && self.all.get(&token.text).is_some_and(|it| it.is_expanding.get());
                    return Some(token);
                }
            }
        }
    }

    /// Reads on from after the `(`. Gives too the span of the whole use.
    fn arguments(
        &self,
        name: &Token,
        Parameters { places, is_variadic }: &Parameters,
        pending: &mut Vec<Pending>,
    ) -> Result<(Vec<Vec<Token>>, Span), Fault> {
        let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::new(), 0usize);
        let unclosed = || format!("the arguments of the macro {} never end", quote(&name.text));
        let end = loop {
            let token = self.next(pending).ok_or_else(|| wrong(name.span, unclosed()))?;
            let is_in_rest = *is_variadic && arguments.len() + 1 == places.len();
            match &*token.text {
                ")" if depth == 0 => break token.span,
                "," if depth == 0 && !is_in_rest => arguments.push(std::mem::take(&mut current)),
                text => {
                    depth = depth + usize::from(text == "(") - usize::from(text == ")");
                    current.push(token);
                }
            }
        };
        if !(places.is_empty() && arguments.is_empty() && current.is_empty()) {
            arguments.push(current);
        }
        if *is_variadic && arguments.len() + 1 == places.len() {
            arguments.push(Vec::new());
        }
        if arguments.len() != places.len() {
            let (takes, given) = (counted(places.len(), "argument"), arguments.len());
            let message = format!("the macro {} takes {takes}, not {given}", quote(&name.text));
            return Err(wrong(name.span, message));
        }
        Ok((arguments, name.span.join(end)))
    }

    /// The macro's body at the place `span`, with the arguments put in.
    fn substitute(
        &mut self,
        used: &Macro,
        arguments: &[Vec<Token>],
        span: Span,
        budget: &mut Budget,
    ) -> Result<Vec<Token>, Fault> {
        let place_of = |token: &Token| used.parameters.as_ref()?.places.get(&token.text).copied();
        let is_variadic = used.parameters.as_ref().is_some_and(|it| it.is_variadic);
        let mut expanded: Vec<Option<Vec<Token>>> = vec![None; arguments.len()];
        let (mut made, mut body) = (Vec::<Token>::new(), used.body.iter().peekable());
        // Whether `##` came last, and whether what came before it was empty.
        let (mut pastes, mut was_empty) = (false, true);
        while let Some(token) = body.next() {
            if token.is("##") {
                pastes = true;
                continue;
            }
            let is_raw = pastes || body.peek().is_some_and(|next| next.is("##"));
            let quoted = body.next_if(|next| token.is("#") && place_of(next).is_some());
            let mut tokens = match (quoted.and_then(place_of), place_of(token)) {
                (Some(place), _) => vec![stringified(&arguments[place], span)],
                (None, Some(place)) if is_raw => arguments[place].clone(),
                (None, Some(place)) => {
                    if expanded[place].is_none() {
                        expanded[place] =
                            Some(self.expand_inner(&arguments[place], span, budget)?);
                    }
                    expanded[place].clone().unwrap_or_default()
                }
                (None, None) => vec![Token { span, ..token.clone() }],
            };
            let bytes: usize = tokens.iter().map(|token| token.text.len()).sum();
            budget.spend(TOKEN_WORK * (1 + tokens.len()) + bytes)?;
            let is_rest = is_variadic && place_of(token) == Some(arguments.len() - 1);
            if pastes && is_rest && made.last().is_some_and(|last| last.is(",")) {
                // GNU's `, ## __VA_ARGS__` drops the comma before an empty list.
                made.pop_if(|_| tokens.is_empty());
            } else if pastes && !was_empty && !tokens.is_empty() {
                let left = made.pop().map(|left| left.text).unwrap_or_default();
                let joined = lexer::tokens(&format!("{left}{}", tokens[0].text), 0);
                budget.spend(left.len())?;
                tokens.splice(..1, joined.into_iter().map(|token| Token { span, ..token }));
            }
            was_empty = tokens.is_empty() && (was_empty || !pastes);
            pastes = false;
            made.append(&mut tokens);
        }
        Ok(made)
    }

    fn expand_inner(
        &mut self,
        argument: &[Token],
        span: Span,
        budget: &mut Budget,
    ) -> Result<Vec<Token>, Fault> {
        if self.depth == limits::NESTING {
            return Err(limits::exceeded(span, limits::NESTING, "levels of macros in arguments"));
        }
        self.depth += 1;
        let expanded = stack::deeper(|| self.expand(argument.to_vec(), budget));
        self.depth -= 1;
        expanded
    }
}

/// The budget knows no places.
fn blame(fault: Fault, name: &Token) -> Fault {
    if fault.code != Code::Limit || fault.span != Span::default() {
        return fault;
    }
    Fault { span: name.span, ..fault }.help("This macro expands to too much text.")
}

fn read_parameters(list: &[Token], open: Span) -> Result<Parameters, Fault> {
    let mut parameters = Parameters { places: FxHashMap::default(), is_variadic: false };
    for item in list.split(|token| token.is(",")).filter(|_| !list.is_empty()) {
        let name = match item {
            _ if parameters.is_variadic => None,
            [dots] if dots.is("...") => Some("__VA_ARGS__".into()),
            [name] if name.kind == Kind::Word => Some(name.text.clone()),
            [name, dots] if name.kind == Kind::Word && dots.is("...") => Some(name.text.clone()),
            _ => None,
        };
        let place = parameters.places.len();
        if name.is_none_or(|name| parameters.places.insert(name, place).is_some()) {
            let span = item.first().map_or(open, |token| token.span);
            return Err(wrong(
                span,
                "a macro's parameters are different names, with commas between",
            ));
        }
        parameters.is_variadic = item.last().is_some_and(|token| token.is("..."));
    }
    Ok(parameters)
}

/// The tokens as they were written, with one space for any.
pub fn spelling(tokens: &[Token]) -> String {
    let spaced = tokens.iter().flat_map(|it| [if it.follows_space { " " } else { "" }, &it.text]);
    spaced.skip(1).collect()
}

fn stringified(tokens: &[Token], span: Span) -> Token {
    let escaped = spelling(tokens).replace('\\', "\\\\").replace('"', "\\\"");
    Token::made(Kind::String, &format!("\"{escaped}\""), span)
}
