//! What is open at each token, which bounds the parser's recursion before it starts.
//!
//! The grammar recurses only between a pair of tokens: brackets, `let` and `in`, `if` and `else`,
//! `match` and `with`, and so on. Up to the first syntax error, where the parser stops, the
//! pairs that are open here are exactly its depth.

use super::token::{CLOSERS, Kind, Kinds, OPENERS, Token};
use crate::limits::NESTING;

/// The most levels that are open at once, and the index of the first token that opens one too many.
pub fn depth(tokens: &[Token]) -> (usize, Option<usize>) {
    let (mut open, mut deepest) = (Vec::new(), 0);
    let too_deep = (0..tokens.len()).find(|&index| {
        step(&mut open, tokens, index);
        deepest = deepest.max(open.len());
        open.len() > NESTING
    });
    (deepest, too_deep)
}

/// The indices of the tokens that are still open after `tokens`, outermost first.
pub fn still_open(tokens: &[Token]) -> Vec<usize> {
    let mut open = Vec::new();
    (0..tokens.len()).for_each(|index| step(&mut open, tokens, index));
    open
}

/// Takes the token at `index` into account.
pub fn step(open: &mut Vec<usize>, tokens: &[Token], index: usize) {
    use Kind::*;
    let innermost = open.last().map(|&index| tokens[index].kind);
    match (tokens[index].kind, innermost) {
        (TopLet | TopType | DoubleSemicolon | Exception, Some(TopLet | TopType)) => {
            open.pop();
        }
        (Then, Some(IfAlone)) | (With, Some(Match)) => _ = open.pop(),
        (kind, _) if CLOSERS.contains(kind) || matches!(kind, In | Else | CaseBar | GuardArrow) => {
            open.pop();
        }
        _ => {}
    }
    const OTHERS: Kinds = Kinds::of(&[OpenGuard, Let, TopLet, Unpack, Type, TopType])
        .union(Kinds::of(&[If, If0, IfAlone, Case, Match, When]));
    if OPENERS.union(OTHERS).contains(tokens[index].kind) {
        open.push(index);
    }
}
