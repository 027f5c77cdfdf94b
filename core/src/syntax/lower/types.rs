//! Written types.

use std::iter::Peekable;
use std::slice::Iter;

use super::{HOLE, Lowering, not_lowered};
use crate::diagnostic::{Code, Fault};
use crate::limits::{NESTING, exceeded};
use crate::source::Span;
use crate::stack;
use crate::syntax::ast::*;
use crate::syntax::habits;
use crate::syntax::token::Kind;
use crate::syntax::tree::{Head, TypeChain, TypePiece};
use crate::words::quote;

type Pieces<'a> = Peekable<Iter<'a, TypePiece>>;

/// A type, and its text with any brackets around it.
type Lowered = Result<(TypeId, Span), Fault>;

/// The infix operators, loosest first.
const INFIXES: [Kind; 3] = [Kind::Arrow, Kind::Plus, Kind::Star];

fn built_in(name: &str) -> Option<TypeKind> {
    Some(match name {
        "int" => TypeKind::Int,
        "bool" => TypeKind::Bool,
        "unit" => TypeKind::Unit,
        "lock" => TypeKind::Lock,
        "_" => TypeKind::Any,
        _ => return None,
    })
}

impl Lowering<'_> {
    pub(super) fn written_type(&mut self, chain: &TypeChain) -> Lowered {
        self.infix_type(&mut chain.iter().peekable(), &INFIXES, 0)
    }

    pub(super) fn abbreviation(&mut self, name: Span, of: &TypeChain) -> Result<ExprKind, Fault> {
        let text = self.text(name);
        if built_in(&text).is_some() || Kind::keyword(&text).is_some() {
            let message = format!("{} already has a meaning in types", quote(&text));
            return Err(Fault::new(Code::Syntax, name, message).help("Choose another name."));
        }
        let (definition, _) = self.written_type(of)?;
        // A name for a name stands for the same type, so no chain of them builds up.
        let meaning = match self.program.types[definition] {
            TypeExpr { kind: TypeKind::Named(_, meaning), mark: None, .. } => meaning,
            _ => definition,
        };
        self.type_names.bind(text, meaning);
        Ok(ExprKind::TypeDef { name, definition, body: HOLE })
    }

    /// The longest type whose outermost operators are among `infixes`.
    #[expect(
        clippy::wildcard_enum_match_arm,
        reason = "the grammar lets few kinds of token through"
    )]
    fn infix_type(&mut self, pieces: &mut Pieces, infixes: &[Kind], depth: usize) -> Lowered {
        let (mut left, mut span) = stack::deeper(|| self.operand_type(pieces, depth))?;
        while let Some(TypePiece::Infix(head)) = pieces.peek()
            && let Some(level) = infixes.iter().position(|&kind| kind == head.kind)
        {
            pieces.next();
            let (right, end) =
                stack::deeper(|| self.infix_type(pieces, &infixes[level..], depth + 1))?;
            let kind = match head.kind {
                Kind::Arrow => TypeKind::Function(left, right),
                Kind::Plus => TypeKind::Sum(left, right),
                Kind::Star => TypeKind::Pair(left, right),
                other => not_lowered(other),
            };
            (left, span) = self.push_type(kind, *head, span.join(end))?;
        }
        Ok((left, span))
    }

    fn operand_type(&mut self, pieces: &mut Pieces, depth: usize) -> Lowered {
        let (kind, head, end) = match pieces.next() {
            Some(TypePiece::Brackets(span, inner)) => {
                let (inner, _) = self.infix_type(&mut inner.iter().peekable(), &INFIXES, depth)?;
                return Ok((inner, *span));
            }
            Some(TypePiece::Name(head) | TypePiece::Prefix(head) | TypePiece::Exists(head, _))
                if depth > NESTING =>
            {
                return Err(exceeded(head.token, NESTING, "levels of nesting in a type"));
            }
            Some(TypePiece::Name(head)) => (self.named_type(head.token)?, head, head.span()),
            Some(TypePiece::Prefix(head)) => {
                let (inner, end) = stack::deeper(|| self.operand_type(pieces, depth + 1))?;
                let wrap = if head.kind == Kind::List { TypeKind::List } else { TypeKind::Ref };
                (wrap(inner), head, end)
            }
            Some(TypePiece::Exists(head, names)) => {
                let (body, end) = self.infix_type(pieces, &INFIXES, depth + 1)?;
                let names = names.iter().map(|&name| self.text(name).into_owned()).collect();
                (TypeKind::Exists(names, body), head, end)
            }
            Some(TypePiece::Infix(_)) | None => unreachable!("the grammar puts an operand here"),
        };
        self.push_type(kind, *head, head.token.join(end))
    }

    fn named_type(&self, span: Span) -> Result<TypeKind, Fault> {
        let name = self.text(span);
        let defined = || Some(TypeKind::Named(name.to_string(), self.type_names.get(&name)?));
        built_in(&name).or_else(defined).ok_or_else(|| {
            let near = self.type_names.nearest(&name, &["int", "bool", "unit", "lock"]);
            let help = near.map_or_else(
                || habits::foreign_type(&name).to_string(),
                |near| format!("Did you mean {}?", quote(near)),
            );
            Fault::new(Code::Unbound, span, format!("there is no type {}", quote(&name))).help(help)
        })
    }

    fn push_type(&mut self, kind: TypeKind, head: Head, span: Span) -> Lowered {
        let mark = self.written(head.label)?.map(String::from).zip(head.label);
        Ok((self.program.types.push(TypeExpr { kind, mark, span }), span))
    }
}
