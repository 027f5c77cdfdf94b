//! Turns the place where the parser stuck into a message about the mistake behind it.

use super::grammar::Stuck;
use super::lexer::{self, CARETS, ends_line};
use super::token::Kind::*;
use super::token::{Kind, Kinds, NAMES, OPERANDS, OPERATORS, Token};
use super::{habits, lookalikes, nesting};
use crate::diagnostic::{Code, Fault};
use crate::source::Span;
use crate::words::quote;

pub fn explain(source: &str, tokens: &[Token], Stuck { at, expected }: Stuck) -> Fault {
    let open = nesting::still_open(&tokens[..at]).last().copied();
    let scene = Scene { source, tokens, at, expected, open };
    (scene.lookalike_word())
        .or_else(|| scene.foreign_keyword())
        .or_else(|| scene.lookalike_symbol())
        .or_else(|| scene.foreign_text())
        .or_else(|| scene.misplaced_label())
        .or_else(|| scene.missing_expression())
        .or_else(|| scene.after_expression())
        .unwrap_or_else(|| scene.malformed())
}

/// The first `let` that is still open at the end of `tokens` though its layout says it has ended.
/// Many of those in a row look like deep nesting.
pub fn missing_in(source: &str, tokens: &[Token]) -> Option<Fault> {
    let open = nesting::still_open(tokens).last().copied();
    let scene = Scene { source, tokens, at: tokens.len() - 1, expected: Kinds::default(), open };
    let (definition, next) = scene.dedent()?;
    (tokens[next - 1].kind != Equals).then(|| scene.no_in(definition, next))
}

struct Scene<'a> {
    source: &'a str,
    tokens: &'a [Token],
    /// The index of the token that no rule takes.
    at: usize,
    expected: Kinds,
    /// The index of the innermost bracket, `let`, `if` or `case` that is open there.
    open: Option<usize>,
}

const DEFINERS: Kinds = Kinds::of(&[Let, Unpack, Type]);

impl Scene<'_> {
    fn text(&self, index: usize) -> &str {
        &self.source[self.tokens[index].span.range()]
    }

    fn found(&self) -> Kind {
        self.tokens[self.at].kind
    }

    /// The kind of the token `distance` before the one found.
    fn back(&self, distance: usize) -> Option<Kind> {
        Some(self.tokens[self.at.checked_sub(distance)?].kind)
    }

    fn fault_at(&self, index: usize, message: impl Into<String>) -> Fault {
        // There is nothing to underline at the end of the text, so take the token before it.
        let index = if self.tokens[index].kind == End { index.saturating_sub(1) } else { index };
        Fault::new(Code::Syntax, self.tokens[index].span, message)
    }

    fn fault(&self, message: impl Into<String>) -> Fault {
        self.fault_at(self.at, message)
    }

    fn expected(&self, what: &str) -> Fault {
        self.fault(match self.found() {
            End => format!("expected {what} after this, but the program ends"),
            _ => format!("expected {what}, but found {}", quote(self.text(self.at))),
        })
    }

    /// A name shortly before that only looks like a keyword or a symbol, such as `ｌｅｔ`.
    fn lookalike_word(&self) -> Option<Fault> {
        let is_disguised = |&index: &usize| {
            let plain = lookalikes::plain(self.text(index));
            let mut tokens = lexer::tokens(&plain);
            let is_one_name = tokens.next().is_some_and(|token| NAMES.contains(token.kind))
                && tokens.next().is_none();
            plain != self.text(index) && plain.is_ascii() && !is_one_name
        };
        let names =
            (self.at.saturating_sub(24)..=self.at).filter(|&it| self.tokens[it].kind == Name);
        let index = names.filter(is_disguised).find(|&index| !self.is_bound(self.text(index)))?;
        let text = self.text(index);
        Some(self.fault_at(index, lookalikes::describe(text)?).help(lookalikes::mend(text)))
    }

    /// A look-alike in the token found, or just after it, as in `-＞`.
    fn lookalike_symbol(&self) -> Option<Fault> {
        let start = self.tokens[self.at].span;
        let is_suspect = |&index: &usize| {
            self.tokens.get(index).is_some_and(|token| {
                token.kind == Foreign
                    && token.span.start <= start.end
                    && !self.text(index).starts_with("(*")
            })
        };
        let mut suspects = [self.at, self.at + 1].into_iter().filter(is_suspect);
        let (index, message) =
            suspects.find_map(|it| Some((it, lookalikes::describe(self.text(it))?)))?;
        let (text, span) = (self.text(index), self.tokens[index].span);

        // What is meant may be no part of the language either. It is read with its neighbours.
        let before = self.source[..span.start as usize].chars().next_back().unwrap_or(' ');
        let after: String = self.source[span.start as usize..].chars().take(4).collect();
        let plain = lookalikes::plain(&after);
        let meant = lexer::tokens(&plain).next().filter(|token| token.kind == Foreign);
        let meant = meant.map(|token| &plain[token.span.range()]).filter(|&meant| match meant {
            ">" => !lookalikes::plain(&before.to_string()).starts_with(['-', '−', '–']),
            "'" => !before.is_alphanumeric(),
            _ => !lookalikes::plain(text).trim().is_empty(),
        });
        let help = match meant.and_then(habits::foreign_symbol) {
            Some(advice) => advice.to_owned(),
            None if text == "—" => format!("{} {}", lookalikes::mend(text), habits::COMMENT),
            None => lookalikes::mend(text),
        };
        Some(self.fault_at(index, message).help(help))
    }

    /// A word like `match` or `def` shortly before, which the parser took for a variable.
    fn foreign_keyword(&self) -> Option<Fault> {
        let advice = |index: usize| {
            let word = self.text(index);
            let capitalised = word.len() > 1 && Kind::keyword(&word.to_lowercase()).is_some();
            let is_type = self
                .tokens
                .windows(2)
                .any(|pair| pair[0].kind == Type && self.source[pair[1].span.range()] == *word);
            match habits::foreign_keyword(word) {
                None if capitalised && !is_type => Some("Keywords are in lower case."),
                advice => advice,
            }
        };
        let is_suspect = |word: &str| {
            habits::foreign_keyword(word).is_some() || Kind::keyword(&word.to_lowercase()).is_some()
        };
        let (index, help) = (self.at.saturating_sub(24)..=self.at)
            .filter(|&index| self.tokens[index].kind == Name && is_suspect(self.text(index)))
            .filter(|&index| !self.is_bound(self.text(index)))
            .find_map(|index| Some((index, advice(index)?)))?;
        let message = format!("{} is not a keyword of this language", quote(self.text(index)));
        Some(self.fault_at(index, message).help(help))
    }

    /// Whether `name` seems to be a variable of the program's own.
    fn is_bound(&self, name: &str) -> bool {
        let mut binding = false;
        (0..self.at).any(|index| {
            match self.tokens[index].kind {
                Let | Unpack | Lambda | Fun | Fix | Of | Bar => binding = true,
                Equals | Dot | Arrow => binding = false,
                _ => {}
            }
            binding && self.text(index) == name
        })
    }

    fn foreign_text(&self) -> Option<Fault> {
        if self.found() != Foreign {
            return None;
        }
        let text = self.text(self.at);
        let first = text.chars().next()?;
        let span = self.tokens[self.at].span;
        let unknown = || self.fault(format!("{} is not part of this language", quote(text)));
        Some(if text.starts_with("(*") {
            let opener = Span { start: span.start, end: span.start + 2 };
            let ends = ["*）", "＊)", "＊）"].into_iter().find(|end| text.contains(end));
            Fault::new(Code::Syntax, opener, "this comment never ends").help(match ends {
                Some(end) => format!("Its `{end}` only looks like `*)`. Write that in its place."),
                None => "End it with `*)`. Each `(*` inside it needs a `*)` of its own.".to_owned(),
            })
        } else if CARETS.contains(&first) {
            self.fault("expected a name straight after `^`")
                .help("Write `^L1` or `^{L1}`, with no space after the `^`.")
        } else if first.is_ascii_digit() {
            self.fault(format!("{} is neither a number nor a name", quote(text)))
                .help("A number is decimal digits, and its label follows a `^`, as in `1^L1`.")
        } else if first == char::REPLACEMENT_CHARACTER {
            Fault::new(Code::Encoding, span, "a character was lost here, in a change of encoding")
                .help("Type it again, and save the file as UTF-8.")
        } else if let Some(help) = habits::foreign_symbol(text) {
            unknown().help(help)
        } else if first.is_ascii_graphic() {
            unknown().help("Remove it, or put it in a comment.")
        } else {
            let code = u32::from(first);
            unknown().help(format!("Remove this character (U+{code:04X}), or put it in a comment."))
        })
    }

    fn misplaced_label(&self) -> Option<Fault> {
        (self.found() == Label).then(|| {
            let message =
                format!("there is nothing here for {} to name", quote(self.text(self.at)));
            let help = match self.back(1) {
                Some(Label) => "Write one name only.",
                Some(CloseParen) if self.expected.contains(Equals) => {
                    "The name goes on the keyword: `let^L (x, y)`, `unpack^L (x, y)`."
                }
                Some(CloseParen) => "Mark the type's own operator: `int *^a int`, `int ->^a int`.",
                Some(Name) => "A variable has no label where it is bound. Write `\\^L x. e`.",
                _ => "A name follows a constructor, a destructor or a use: `1^L`, `+^L`, `f^i`.",
            };
            Fault::new(Code::Label, self.tokens[self.at].span, message).help(help)
        })
    }

    /// An expression must start here, and none does.
    fn missing_expression(&self) -> Option<Fault> {
        if !self.expected.contains(True) || self.expected.contains(Semicolon) {
            return None;
        }
        let fault = self.expected("an expression");
        Some(match (self.back(1), self.found()) {
            (None, End) => self.fault("the program is empty").help("Try `(\\x. x + 1) 2`."),
            (_, OpenBrace) => fault.help("Group with `( )`. Braces hold a lock: `!{l} r`."),
            (_, Less) => fault.help("A pair is written `(a, b)`."),
            (Some(Semicolon), _) => fault.help("`;` goes between expressions. Leave out the last."),
            (Some(Comma), CloseParen | CloseBracket) => fault.help("Leave out the last comma."),
            (Some(In), _) => {
                fault.help("After `in` comes the expression that uses the definition.")
            }
            (Some(OpenParen), found) if OPERATORS.contains(found) => {
                fault.help("An operator is not a function. Write `\\a b. a + b`.")
            }
            (_, Equals | Dot | Rec | Type | Of | As) if self.at > 0 => {
                fault.help(format!("Write a value after {}.", quote(self.text(self.at - 1))))
            }
            _ => fault.help("Write a value here, such as `0`, `...` or a variable."),
        })
    }

    /// An expression or a type could end here, but what follows fits nothing that is open.
    fn after_expression(&self) -> Option<Fault> {
        if !self.expected.contains(Semicolon) && !self.expected.contains(Star) {
            return None;
        }
        let in_type = !self.expected.contains(Semicolon);
        let line_starts_here = self.indent(self.at).is_some();
        let help = match self.found() {
            List | Ref if in_type => "The argument comes last: `list int`, `ref int`.",
            Comma if in_type => "The type of a pair is `T * T`.",
            _ if in_type && self.expected.contains(Dot) => return None,
            Equals if self.expected.contains(Then) => "To compare, write `==`.",
            Equals if self.starts_statement() => return self.unclosed(),
            Equals => "Compare with `==`, store with `:=`, or define with `let x = e in`.",
            Arrow if self.expected.contains(Bar) => "Put `|` before the second arm.",
            Arrow => habits::FUNCTION,
            Colon if self.expected.contains(Then) => habits::CONDITIONAL,
            Colon => "A list cell is `x :: xs`. Only a parameter has a type: `\\(x: int). e`.",
            OpenBrace if self.expected.contains(Then) => habits::CONDITIONAL,
            OpenBrace => "Group with `( )`. Braces hold a lock: `!{l} r`, `r :={l} e`.",
            Comma if self.expected.contains(CloseParen) => {
                "A pair has two parts. For more, nest them: `(a, (b, c))`."
            }
            Comma if !line_starts_here && !self.inside_brackets() => {
                "A pair needs its brackets: `(a, b)`."
            }
            Bar if self.open.is_none() => "A `case` has exactly two arms.",
            _ => return self.unclosed(),
        };
        Some(self.fault(format!("{} cannot stand here", quote(self.text(self.at)))).help(help))
    }

    /// Whether the `=` found follows a name that starts a line inside an unfinished definition.
    fn starts_statement(&self) -> bool {
        self.expected.contains(In) && self.dedent().is_some()
    }

    fn inside_brackets(&self) -> bool {
        let open = nesting::still_open(&self.tokens[..self.at]);
        open.iter().any(|&index| matches!(self.tokens[index].kind, OpenParen | OpenBracket))
    }

    fn unclosed(&self) -> Option<Fault> {
        let Some(open) = self.open else {
            let opener = match self.found() {
                CloseParen => "`(`",
                CloseBracket => "`[`",
                CloseBrace => "`{`",
                In => "`let`",
                Then | Else => "`if`",
                Of => "`case`",
                _ => return None,
            };
            let message = format!("this {} has no {opener} before it", quote(self.text(self.at)));
            return Some(self.fault(message).help(format!("Remove it, or add the {opener}.")));
        };
        let (closer, help) = match self.tokens[open].kind {
            OpenParen => ("`)`", "Close the bracket."),
            OpenBracket => ("`]`", "Close the list."),
            OpenBrace => ("`}`", "Close the brace after the lock."),
            Case if self.expected.contains(Of) => ("`of`", habits::CASE),
            Case => ("`|` and a second arm", habits::CASE),
            If | If0 if self.expected.contains(Then) => ("`then`", habits::CONDITIONAL),
            If | If0 => ("`else`", "Every `if` has both branches. To do nothing, write `else ()`."),
            _ => {
                let (definition, next) = self.dedent().unwrap_or((open, self.at));
                return Some(self.no_in(definition, next));
            }
        };
        let opener = format!("this {} is still open", quote(self.text(open)));
        Some(self.expected(closer).related(self.tokens[open].span, opener).help(help))
    }

    /// `in` is missing before the token at `next`.
    fn no_in(&self, definition: usize, next: usize) -> Fault {
        let help = match self.tokens[next - 1].kind {
            Semicolon => "Write `in` in place of this `;`, as in `let x = 1 in x + 2`.",
            _ => "Write `in` and then the rest of the program, as in `let x = 1 in x + 2`.",
        };
        let keyword = quote(self.text(definition));
        self.fault_at(next - 1, "expected `in` after this")
            .related(self.tokens[definition].span, format!("this {keyword} has no `in`"))
            .help(help)
    }

    /// The parser reads on past a forgotten `in`, since the next line can be an argument. The
    /// layout tells where it belongs: this finds the first line that is indented no further than
    /// the definition it is in, and gives that definition and the line's first token.
    fn dedent(&self) -> Option<(usize, usize)> {
        let mut open: Vec<usize> = Vec::new();
        // The indentation of the line of each token so far.
        let mut margins: Vec<usize> = Vec::with_capacity(self.at + 1);
        for index in 0..=self.at {
            let indent = self.indent(index);
            if let (Some(indent), Some(&definition)) = (indent, open.last())
                && DEFINERS.contains(self.tokens[definition].kind)
                && indent <= margins[definition]
                && OPERANDS.contains(self.tokens[index].kind)
                && !self.awaits_operand(index - 1)
            {
                return Some((definition, index));
            }
            margins.push(indent.or(margins.last().copied()).unwrap_or(0));
            nesting::step(&mut open, self.tokens, index);
        }
        None
    }

    fn awaits_operand(&self, index: usize) -> bool {
        let kind = self.tokens[index].kind;
        OPERATORS.contains(kind) || matches!(kind, Equals | Dot | Arrow | In | Else | Assign | Bar)
    }

    /// How far the token is indented, if it is the first on its line.
    fn indent(&self, index: usize) -> Option<usize> {
        let start = index.checked_sub(1).map_or(0, |before| self.tokens[before].span.end);
        let gap = &self.source[start as usize..self.tokens[index].span.start as usize];
        let margin = gap.chars().rev().position(ends_line);
        margin.or((index == 0).then(|| gap.chars().count()))
    }

    /// The mistake is inside a form's own punctuation: its names, patterns or types.
    fn malformed(&self) -> Fault {
        let wants = |kind| self.expected.contains(kind);
        let keywords = DEFINERS.union(Kinds::of(&[Lambda, Fun, Fix, Of, Bar, Exists, ExistsSign]));
        let form = self.tokens[..self.at].iter().rfind(|token| keywords.contains(token.kind));
        let (form, found) = (form.map(|token| token.kind), self.found());

        if wants(ExistsSign) {
            let unit = self.back(1) == Some(OpenParen) && found == CloseParen;
            return self.expected("a type").help(if unit {
                "Write `unit`."
            } else {
                habits::TYPES
            });
        }
        if wants(Int) && self.back(1) == Some(Minus) {
            return self.expected("digits").help("To negate `x`, write `0 - x`.");
        }
        if wants(Int) {
            let help = "The parts of a pair are `p.1` and `p.2`. An unknown integer is `...`.";
            return self.expected("`1` or `2` after the dot").help(help);
        }
        let reserved = !NAMES.contains(found) && Kind::keyword(self.text(self.at)).is_some();
        let names_next = matches!(self.tokens.get(self.at + 1), Some(next) if next.kind == Equals);
        if wants(Name) && reserved && (names_next || !wants(Equals)) && !wants(Inl) {
            let message = format!("{} is a keyword, not a name", quote(self.text(self.at)));
            return self.fault(message).help("Choose another name for the variable.");
        }
        let in_parameter = matches!(form, Some(Let | Lambda | Fun)) && !wants(Comma);
        let help = match (form, found) {
            (_, Lambda) if self.text(self.at) == "λ" => "A name cannot start with `λ`.",
            (Some(Of | Bar), _) => habits::CASE,
            (Some(Exists | ExistsSign), _) => "Write `exists a b. T`, with no commas.",
            (_, CloseParen) if in_parameter && self.back(1) == Some(OpenParen) => {
                "Name the parameter, or write `_`, as in `let f _ = e in f ()`."
            }
            (_, CloseParen) if wants(Colon) => "Parameters need no brackets: `let f x y = e in`.",
            (_, Comma) if in_parameter && !wants(CloseParen) => {
                "Separate parameters with spaces. To take a pair, write `\\p. let (x, y) = p in e`."
            }
            (_, Comma | OpenParen) if wants(CloseParen) || self.back(1) == Some(Comma) => {
                "A pattern is two names. Take the parts apart in turn: `let (b, c) = rest in`."
            }
            (Some(Let), Colon) => "Leave the type out. Only a parameter has one: `(x: int)`.",
            (Some(Fun), Colon) => "Bracket a parameter with its type: `fun (x: int) -> e`.",
            (Some(Let), _) => habits::DEFINITION,
            (Some(Unpack), _) => "Write `unpack x = p in e` or `unpack (x, y) = p in e`.",
            (Some(Type), _) => "Write `type Name = T in e`.",
            (Some(Fix), _) => "Write `fix f. e`, as in `fix f. \\x. f x`.",
            _ => habits::FUNCTION,
        };
        let punctuation = [
            (Inl, "a pattern"),
            (Equals, "`=`"),
            (Dot, "`.`"),
            (Arrow, "`->`"),
            (Name, "a name"),
            (Cons, "`::`"),
            (Comma, "`,`"),
            (Colon, "`:` and a type"),
            (CloseParen, "`)`"),
            (CloseBracket, "`]`"),
        ];
        let wanted = punctuation.iter().find(|(kind, _)| wants(*kind));
        self.expected(wanted.map_or("the end of the program", |(_, what)| what)).help(help)
    }
}
