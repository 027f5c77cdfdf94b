//! Turns the place where the parser stuck into a message about the mistake behind it.

use super::grammar::Stuck;
use super::lexer::{self, CARETS, ends_line};
use super::token::Kind::*;
use super::token::{Kind, Kinds, NAMES, OPERANDS, OPERATORS, Token};
use super::{habits, lookalikes, nesting};
use crate::diagnostic::{Code, Fault};
use crate::language::{Language, Source};
use crate::source::Span;
use crate::words::quote;

pub fn explain(source: Source, tokens: &[Token], Stuck { at, expected }: Stuck) -> Fault {
    let scene = Scene::new(source, tokens, at, expected);
    (scene.left_out())
        .or_else(|| scene.lookalike_word())
        .or_else(|| scene.foreign_keyword())
        .or_else(|| scene.lookalike_symbol())
        .or_else(|| scene.foreign_text())
        .or_else(|| scene.braced_branch())
        .or_else(|| scene.misplaced_label())
        .or_else(|| scene.missing_expression())
        .or_else(|| scene.after_expression())
        .unwrap_or_else(|| scene.malformed())
}

/// The first `let` that is still open at the end of `tokens` though its layout says it has ended.
/// Many of those in a row look like deep nesting.
pub fn missing_in(source: Source, tokens: &[Token]) -> Option<Fault> {
    let scene = Scene::new(source, tokens, tokens.len() - 1, Kinds::default());
    let (definition, next) = scene.dedent()?;
    (tokens[next - 1].kind != Equals).then(|| scene.no_in(definition, next))
}

/// The mistake in a program that parses, if its layout shows one. In the calculus the line after a
/// top-level definition would otherwise be taken for an argument.
pub fn in_whole(source: Source, tokens: &[Token], is_empty: bool) -> Option<Fault> {
    if is_empty && !source.language.is_ml() {
        let scene = Scene::new(source, tokens, tokens.len() - 1, Kinds::default());
        return Some(scene.fault("the program is empty").help("Try `(\\x. x + 1) 2`."));
    }
    let has_top_level = tokens.iter().any(|token| matches!(token.kind, TopLet | TopType));
    let scene = (has_top_level && !source.language.is_ml())
        .then(|| Scene::new(source, tokens, tokens.len() - 1, Kinds::default()))?;
    let (definition, next) = scene.dedent()?;
    Some(scene.no_in(definition, next))
}

struct Scene<'a> {
    source: &'a str,
    language: Language,
    tokens: &'a [Token],
    /// The index of the token that no rule takes.
    at: usize,
    expected: Kinds,
    /// The index of the innermost bracket, `let`, `if` or `case` that is open there.
    open: Option<usize>,
}

const DEFINERS: Kinds = Kinds::of(&[Let, Unpack, Type, TopLet, TopType]);

impl<'a> Scene<'a> {
    fn new(source: Source<'a>, tokens: &'a [Token], at: usize, expected: Kinds) -> Self {
        let open = nesting::still_open(&tokens[..at]).last().copied();
        Scene { source: source.text, language: source.language, tokens, at, expected, open }
    }

    /// A part of OCaml that is not taken.
    fn left_out(&self) -> Option<Fault> {
        let other = |what| (what, "Write the same without it.");
        let in_declaration = self.open.is_some_and(|open| self.tokens[open].kind == TopType);
        let (what, help) = match (self.back(1), self.found()) {
            (_, Unsupported) => habits::left_out(self.text(self.at)),
            (Some(Bar | With), Exception) => habits::left_out("try"),
            (Some(Let | TopLet), Exception) => other("a local exception is"),
            (Some(OpenParen), Type) => other("a locally abstract type is"),
            (Some(TypeVariable), Dot | TypeVariable) => other("an explicitly polymorphic type is"),
            (_, OpenArray) if self.expected.contains(Char) && !self.expected.contains(Fun) => {
                other("an array pattern is")
            }
            (Some(Capital), Colon) if in_declaration => other("a GADT is"),
            (Some(Name), TopLet | TopType | DoubleSemicolon | End)
                if in_declaration && self.language.is_ml() && self.expected.contains(Equals) =>
            {
                other("an abstract type is")
            }
            _ => return None,
        };
        Some(Fault {
            code: Code::Unsupported,
            ..self.fault(format!("{what} not supported")).help(help)
        })
    }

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
            let mut tokens = lexer::tokens(&*plain);
            let is_one_name = tokens.next().is_some_and(|token| NAMES.contains(token.kind))
                && tokens.next().is_none();
            plain != self.text(index) && plain.is_ascii() && !is_one_name
        };
        let names = (self.at.saturating_sub(24)..=self.at)
            .filter(|&it| matches!(self.tokens[it].kind, Name | Capital));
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
        let meant = lexer::tokens(&*plain).next().filter(|token| token.kind == Foreign);
        let meant = meant.map(|token| &plain[token.span.range()]).filter(|&meant| match meant {
            ">" => !lookalikes::plain(&before.to_string()).starts_with(['-', '−', '–']),
            "'" => !before.is_alphanumeric(),
            _ => !lookalikes::plain(text).trim().is_empty(),
        });
        let help = match meant.and_then(|meant| habits::foreign_symbol(meant, self.language)) {
            Some(advice) => advice.to_owned(),
            None if text == "—" => {
                format!("{} {}", lookalikes::mend(text), habits::comment(self.language))
            }
            None => lookalikes::mend(text),
        };
        Some(self.fault_at(index, message).help(help))
    }

    /// A word like `match` or `def` shortly before, which the parser took for a variable.
    fn foreign_keyword(&self) -> Option<Fault> {
        let advice = |index: usize| {
            let word = self.text(index);
            let lower = word.to_ascii_lowercase();
            let capitalised = lower != word
                && Kind::keyword(&lower).is_some()
                && (!self.language.is_ml() || lower == "let");
            let is_type = self
                .tokens
                .windows(2)
                .any(|pair| pair[0].kind == Type && self.source[pair[1].span.range()] == *word);
            match habits::foreign_keyword(word, self.language) {
                None if capitalised && !is_type => Some("Keywords are in lower case."),
                advice => advice,
            }
        };
        let is_suspect = |word: &str| {
            habits::foreign_keyword(word, self.language).is_some()
                || Kind::keyword(&word.to_ascii_lowercase()).is_some()
        };
        let (index, help) = (self.at.saturating_sub(24)..=self.at)
            .filter(|&index| {
                matches!(self.tokens[index].kind, Name | Capital) && is_suspect(self.text(index))
            })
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
                Let | TopLet | Unpack | Lambda | Fun | Fix | Of | Bar | CaseBar => binding = true,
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
        } else if text.starts_with("[@") {
            Fault::new(
                Code::Syntax,
                Span { end: span.start + 2, ..span },
                "this attribute never ends",
            )
            .help("End it with `]`.")
        } else if CARETS.contains(&first) {
            self.fault("expected a name straight after `^`")
                .help("Write `^L1` or `^{L1}`, with no space after the `^`.")
        } else if first.is_ascii_digit() {
            self.fault(format!("{} is neither a number nor a name", quote(text)))
                .help("A number is decimal digits, and its label follows a `^`, as in `1^L1`.")
        } else if first == char::REPLACEMENT_CHARACTER {
            Fault::new(Code::Encoding, span, "a character was lost here, in a change of encoding")
                .help("Type it again, and save the file as UTF-8.")
        } else if let Some(help) = habits::foreign_symbol(text, self.language) {
            unknown().help(help)
        } else if first.is_ascii_graphic() {
            unknown().help("Remove it, or put it in a comment.")
        } else {
            let code = u32::from(first);
            unknown().help(format!("Remove this character (U+{code:04X}), or put it in a comment."))
        })
    }

    /// `if (c) { … }`, whose braces the parser took for a record.
    fn braced_branch(&self) -> Option<Fault> {
        let [.., test, brace] = nesting::still_open(&self.tokens[..self.at])[..] else {
            return None;
        };
        let is_branch = matches!(self.tokens[test].kind, If | If0 | IfAlone)
            && (self.tokens[brace - 1].kind, self.tokens[brace].kind) == (CloseParen, OpenBrace)
            && self.tokens[test..brace].iter().all(|token| token.kind != Then);
        is_branch.then(|| {
            self.fault_at(brace, "expected `then`, but found `{`")
                .help(habits::conditional(self.language))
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
        if !self.expected.contains(Fun) || self.expected.contains(Semicolon) {
            return None;
        }
        let fault = self.expected("an expression");
        Some(match (self.back(1), self.found()) {
            (_, Less) => fault.help("A pair is written `(a, b)`."),
            (Some(Semicolon | ItemSemicolon), _) => {
                fault.help("`;` goes between expressions. Leave out the last.")
            }
            (Some(Comma | ItemComma), CloseParen | CloseBracket) => {
                fault.help("Leave out the last comma.")
            }
            (Some(In), _) => {
                fault.help("After `in` comes the expression that uses the definition.")
            }
            (Some(OpenParen), found) if OPERATORS.contains(found) => {
                fault.help("An operator needs both operands. As a function it is `( + )`.")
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
        let help = match self.found() {
            List | Ref if in_type => "Put brackets around it: `(int list)`.",
            Comma | ItemComma if in_type => "The type of a pair is `T * T`.",
            _ if in_type && self.expected.contains(Dot) => return None,
            Arrow if self.expected.contains(CaseBar) => "Put `|` before the second arm.",
            Arrow if self.tokens[..self.at].iter().any(|it| matches!(it.kind, With | Function)) => {
                "Put `|` before each arm of a `match`, and `fun` before a function's parameters."
            }
            Arrow => habits::function(self.language),
            Colon if self.expected.contains(Then) => habits::conditional(self.language),
            Colon => "A list cell is `x :: xs`. A type needs brackets: `(e : int)`.",
            ItemComma | ItemSemicolon => {
                "Separate the items in one way: `[(1, 2); (3, 4)]` or `[(1, 2), (3, 4)]`."
            }
            As if self.language.is_ml() => "`as` names a part of a pattern, as in `(x :: _ as l)`.",
            Else if self.open.is_none_or(|open| self.tokens[open].kind != If) => {
                "No `if` is open here. A `;` ends one, so put `begin … end` around a branch of several statements."
            }
            _ => return self.unclosed(),
        };
        Some(self.fault(format!("{} cannot stand here", quote(self.text(self.at)))).help(help))
    }

    fn unclosed(&self) -> Option<Fault> {
        let Some(open) =
            self.open.filter(|&open| !matches!(self.tokens[open].kind, TopLet | TopType))
        else {
            let opener = match self.found() {
                CloseParen => "`(`",
                CloseBracket => "`[`",
                CloseBrace => "`{`",
                In => "`let`",
                Then | Else => "`if`",
                Of => "`case`",
                With => "`match`",
                EndWord => "`begin`",
                CloseArray => "`[|`",
                Do | Done | To | DownTo => "`while` or `for`",
                And => "`let`",
                _ => return None,
            };
            let message = format!("this {} has no {opener} before it", quote(self.text(self.at)));
            return Some(self.fault(message).help(format!("Remove it, or add the {opener}.")));
        };
        let (closer, help) = match self.tokens[open].kind {
            OpenParen => ("`)`", "Close the bracket."),
            OpenBracket => ("`]`", "Close the list."),
            OpenGuard => ("`}`", "Close the brace after the lock."),
            OpenBrace if self.expected.contains(With) => ("`with`", habits::RECORD),
            OpenBrace => ("`}`", habits::RECORD),
            OpenArray => ("`|]`", "Close the array."),
            Begin => ("`end`", "Close the `begin`."),
            Match => ("`with`", habits::MATCH),
            When => ("`->`", habits::MATCH),
            For if self.expected.contains(To) => ("`to` or `downto`", habits::LOOPS),
            While | For => {
                (if self.expected.contains(Do) { "`do`" } else { "`done`" }, habits::LOOPS)
            }
            Case if self.expected.contains(Of) => ("`of`", habits::CASE),
            Case => ("`|` and a second arm", habits::CASE),
            If | If0 | IfAlone if self.expected.contains(Then) => {
                ("`then`", habits::conditional(self.language))
            }
            If | If0 => ("`else`", "Give the other branch. To do nothing, write `else ()`."),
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
        self.dedent_in(if self.language.is_ml() { Kinds::of(&[Let]) } else { DEFINERS })
    }

    fn dedent_in(&self, definers: Kinds) -> Option<(usize, usize)> {
        let mut open: Vec<usize> = Vec::new();
        // The indentation of the line of each token so far.
        let mut margins: Vec<usize> = Vec::with_capacity(self.at + 1);
        for index in 0..=self.at {
            let indent = self.indent(index);
            if let (Some(indent), Some(&definition)) = (indent, open.last())
                && definers.contains(self.tokens[definition].kind)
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
        OPERATORS.contains(kind)
            || matches!(
                kind,
                Dot | Arrow
                    | GuardArrow
                    | In
                    | Then
                    | Else
                    | Assign
                    | Store
                    | Bar
                    | CaseBar
                    | With
                    | Function
                    | Of
            )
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
        let keywords = DEFINERS.union(Kinds::of(&[
            Lambda, Fun, Fix, Of, CaseBar, Exists, ExistsSign, With, Function, Bar, For, Exception,
            Open,
        ]));
        let form = self.tokens[..self.at].iter().rfind(|token| keywords.contains(token.kind));
        let (form, found) = (form.map(|token| token.kind), self.found());
        let in_declaration =
            self.open.is_some_and(|open| matches!(self.tokens[open].kind, Type | TopType));

        if wants(ExistsSign) {
            let unit = self.back(1) == Some(OpenParen) && found == CloseParen;
            return self.expected("a type").help(if unit {
                "Write `unit`."
            } else {
                habits::types(self.language)
            });
        }
        if wants(Int) && self.back(1) == Some(Dot) {
            let help = self.language.choose(
                "The parts of a pair are `p.1` and `p.2`, and a field is `r.name`. An unknown integer is `...`.",
                "A field is `r.name`, and an element `a.(i)`.",
            );
            return self.expected("a field after the dot").help(help);
        }
        let reserved = !NAMES.contains(found)
            && self.text(self.at).starts_with(char::is_alphabetic)
            && found != Path;
        let names_next = matches!(self.tokens.get(self.at + 1), Some(next) if next.kind == Equals);
        if wants(Name) && reserved && (names_next || (!wants(Equals) && !wants(Inl))) {
            let message = format!("{} is a keyword, not a name", quote(self.text(self.at)));
            return self.fault(message).help("Choose another name for the variable.");
        }
        let in_parameter = matches!(form, Some(Let | TopLet | Lambda | Fun));
        let help = match (form, found) {
            (_, Lambda) if self.text(self.at) == "λ" => "A name cannot start with `λ`.",
            _ if in_declaration || form == Some(Exception) => self.language.choose(
                "Write `type Name = T in e`, `type t = A | B of int` or `type t = { x : int }`.",
                habits::DECLARATION,
            ),
            _ if self.open.is_some_and(|open| self.tokens[open].kind == OpenBrace) => {
                habits::RECORD
            }
            (Some(Of | CaseBar), _) => habits::CASE,
            (Some(With | Function | Bar), _) => habits::MATCH,
            (Some(For), _) => habits::LOOPS,
            (Some(Open), _) => "Name a module, as in `open List`.",
            (Some(Exists | ExistsSign), _) => {
                "Write `exists a b. T`, or with constraints `exists a b [b <= a]. T`."
            }
            (_, Comma | ItemComma) if in_parameter && !wants(CloseParen) => {
                "Separate parameters with spaces. To take a pair, put brackets around it: `(x, y)`."
            }
            (Some(Let | TopLet), _) => habits::DEFINITION,
            (Some(Unpack), _) => "Write `unpack x = p in e` or `unpack (x, y) = p in e`.",
            (Some(Fix), _) => "Write `fix f. e`, as in `fix f. \\x. f x`.",
            _ => habits::function(self.language),
        };
        let punctuation = [
            (Equals, "`=`"),
            (Dot, "`.`"),
            (Arrow, "`->`"),
            (Inl, "a pattern"),
            (Name, "a name"),
            (CloseParen, "`)`"),
            (CloseBracket, "`]`"),
            (CloseBrace, "`}`"),
            (Colon, "`:` and a type"),
            (Cons, "`::`"),
            (Capital, "a name that starts with a capital"),
        ];
        let wanted = punctuation.iter().find(|(kind, _)| wants(*kind));
        self.expected(wanted.map_or("the end of the program", |(_, what)| what)).help(help)
    }
}
