//! Rewrites the tokens of the forms that people write and the parser lacks.

use rustc_hash::FxHashSet;

use crate::source::Span;
use crate::syntax::c_lexer::{Kind, Token, is_keyword, is_type_word};

/// Stands for the missing middle of `a ?: b`.
pub const SAME_AS_TEST: &str = "__labelflow_same";
/// `goto *e` becomes a call of this.
pub const COMPUTED_GOTO: &str = "__labelflow_goto";
/// What `__auto_type` becomes: the name of a type that the initializer decides.
pub const AUTO_TYPE: &str = "__labelflow_auto";

/// The attributes that make code run.
const RUNNING: [&str; 3] = ["cleanup", "constructor", "destructor"];

pub fn rewrite(tokens: Vec<Token>, assumptions: &mut Vec<(Span, String)>) -> Vec<Token> {
    let (mut done, mut tokens) = (Vec::<Token>::new(), tokens.into_iter().peekable());
    let (mut depth, mut is_in_goto) = (0usize, false);
    while let Some(token) = tokens.next() {
        let made = |kind, text| Token::made(kind, text, token.span);
        let (last, next) = (done.last(), tokens.peek());
        let follows = |signs: &[&str]| last.is_some_and(|last| signs.contains(&&*last.text));
        let precedes = |sign: &str| next.is_some_and(|next| next.is(sign));
        let before_word = next.is_some_and(|next| next.kind == Kind::Word);
        match &*token.text {
            "__attribute__" if precedes("(") => {
                let mut open = 0usize;
                for inner in tokens.by_ref() {
                    let name = inner.text.trim_matches('_');
                    if open == 2 && RUNNING.contains(&name) {
                        let message = format!("the call that `{name}` asks for is not followed");
                        assumptions.push((inner.span, message));
                    }
                    open = open + usize::from(inner.is("(")) - usize::from(inner.is(")"));
                    if open == 0 {
                        break;
                    }
                }
                continue;
            }
            "__label__" => {
                tokens.find(|token| token.is(";"));
                continue;
            }
            "inline" if follows(&["asm", "volatile"]) => continue,
            // The address of a label, which only a computed `goto` uses.
            "&&" if before_word && follows(&["=", "{", ",", "(", "?", ":", "return"]) => {
                tokens.next();
                done.push(made(Kind::Number, "0"));
                continue;
            }
            "goto" if precedes("*") => {
                tokens.next();
                done.extend([made(Kind::Word, COMPUTED_GOTO), made(Kind::Sign, "(")]);
                is_in_goto = true;
                continue;
            }
            ";" if std::mem::take(&mut is_in_goto) => done.push(made(Kind::Sign, ")")),
            ";" if depth == 0 && (last.is_none() || follows(&[";"])) => continue,
            ":" if follows(&["?"]) => done.push(made(Kind::Word, SAME_AS_TEST)),
            // C11 wants a statement after a label.
            word if follows(&[":"]) && (word == "}" || is_type_word(word)) => {
                done.push(made(Kind::Sign, ";"));
            }
            // `main() { … }`
            word if depth == 0
                && token.kind == Kind::Word
                && precedes("(")
                && !is_keyword(word)
                && (word == "main" && follows(&[";", "}"]) || last.is_none()) =>
            {
                done.push(made(Kind::Word, "int"));
            }
            _ => {}
        }
        depth = (depth + usize::from(token.is("{"))).saturating_sub(usize::from(token.is("}")));
        done.push(token);
    }
    done
}

/// The names that stand where only a type can. The parser must know each as a type, though its
/// header may be missing.
pub fn used_as_types(tokens: &[Token]) -> Vec<&Token> {
    let is_name = |token: &Token| token.kind == Kind::Word && !is_keyword(&token.text);
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    // Whether each open bracket is a parenthesis that no braces or `=` come before.
    let (mut open, mut is_value) = (Vec::new(), false);
    for (at, token) in tokens.iter().enumerate() {
        match &*token.text {
            "(" => open.push(!is_value && open.last().is_none_or(|&outer| outer)),
            "{" | "[" => open.push(false),
            ")" | "}" | "]" => drop(open.pop()),
            "=" | ";" if open.is_empty() => is_value = token.is("="),
            _ => {}
        }
        let before = at.checked_sub(1).map_or(";", |before| &tokens[before].text);
        if !is_name(token) || matches!(before, "struct" | "union" | "enum" | "." | "->") {
            continue;
        }
        let stars = tokens[at + 1..].iter().take_while(|next| next.is("*")).count();
        let (next, after) = (tokens.get(at + 1 + stars), tokens.get(at + 2 + stars));
        let is_any = |token: Option<&Token>, texts: &[&str]| {
            token.is_some_and(|token| texts.contains(&&*token.text))
        };
        let is_qualified = matches!(before, "const" | "static" | "extern" | "typedef" | "volatile");
        let starts_item = is_qualified
            || matches!(before, ";" | "{" | "}")
            || (matches!(before, "(" | ",") && open.last() == Some(&true));
        let is_declaration = next.is_some_and(is_name)
            && (starts_item || (stars == 0 && matches!(before, "(" | ",")))
            && (is_any(after, &[";", "=", "[", "("]) && (stars == 0 || before != "{" || !is_value)
                || is_any(after, &[",", ")"]) && (stars == 0 || before != "{"));
        let is_cast = stars > 0 && is_any(next, &[")"]) && (is_qualified || before == "(");
        if (is_declaration || is_cast) && seen.insert(&token.text) {
            found.push(token);
        }
    }
    found
}
