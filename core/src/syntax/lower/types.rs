//! Written types.

use std::iter::Peekable;
use std::slice::Iter;

use super::state::TypeName;
use super::{Lowering, library, not_lowered, unsupported};
use crate::diagnostic::{Code, Fault};
use crate::limits::{self, NESTING, exceeded};
use crate::source::Span;
use crate::stack;
use crate::syntax::ast::*;
use crate::syntax::habits;
use crate::syntax::token::Kind;
use crate::syntax::tree::{Head, TypeChain, TypePiece};
use crate::words::{counted, quote};

/// What `a * b * c` means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Products {
    /// `a * (b * c)`, as in the calculus.
    Nested,
    /// A triple, as in OCaml.
    Flat,
}

struct Pieces<'a> {
    rest: Peekable<Iter<'a, TypePiece>>,
    products: Products,
}

/// A type, and its text with any brackets around it.
type Lowered = Result<(TypeId, Span), Fault>;

/// The infix operators, loosest first.
const INFIXES: [Kind; 3] = [Kind::Arrow, Kind::Plus, Kind::Star];

/// The types of the calculus, which it does not let a program redefine.
fn fixed(name: &str) -> Option<TypeKind> {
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
    pub(super) fn products(&self) -> Products {
        self.source.language.choose(Products::Nested, Products::Flat)
    }

    pub(super) fn written_type(&mut self, chain: &TypeChain, products: Products) -> Lowered {
        self.infix_type(&mut Pieces { rest: chain.iter().peekable(), products }, &INFIXES, 0)
    }

    pub(super) fn implied_type(&mut self, kind: TypeKind, span: Span) -> TypeId {
        self.program.types.push(TypeExpr { kind, mark: None, span })
    }

    pub(super) fn abbreviation(
        &mut self,
        name: Span,
        parameters: u16,
        of: &TypeChain,
        products: Products,
    ) -> Result<TypeId, Fault> {
        let text = self.text(name);
        if !self.is_ml() && (fixed(&text).is_some() || Kind::keyword(&text).is_some()) {
            let message = format!("{} already has a meaning in types", quote(&text));
            return Err(Fault::new(Code::Syntax, name, message).help("Choose another name."));
        }
        let (definition, _) = self.written_type(of, products)?;
        // A name for a name stands for the same type, so no chain of them builds up.
        let meaning = match self.program.types[definition] {
            TypeExpr { kind: TypeKind::Named(_, meaning), mark: None, .. } => meaning,
            _ => definition,
        };
        self.names.types.bind(text, TypeName::Abbreviation(meaning, parameters));
        Ok(definition)
    }

    /// The longest type whose outermost operators are among `infixes`.
    #[expect(
        clippy::wildcard_enum_match_arm,
        reason = "the grammar lets few kinds of token through"
    )]
    fn infix_type(&mut self, pieces: &mut Pieces, infixes: &[Kind], depth: usize) -> Lowered {
        let (mut left, mut span) = stack::deeper(|| self.operand_type(pieces, depth))?;
        while let Some(&&TypePiece::Infix(head)) = pieces.rest.peek()
            && let Some(level) = infixes.iter().position(|&kind| kind == head.kind)
        {
            let is_flat = head.kind == Kind::Star && pieces.products == Products::Flat;
            let mut parts = vec![left];
            while (is_flat || parts.len() == 1)
                && pieces
                    .rest
                    .next_if(|it| matches!(it, TypePiece::Infix(next) if next.kind == head.kind))
                    .is_some()
            {
                let infixes = &infixes[level + usize::from(is_flat)..];
                let (right, end) = stack::deeper(|| self.infix_type(pieces, infixes, depth + 1))?;
                span = span.join(end);
                parts.push(right);
            }
            let kind = match head.kind {
                Kind::Arrow => TypeKind::Function(left, parts[1]),
                Kind::Plus => TypeKind::Sum(left, parts[1]),
                Kind::Star => TypeKind::Tuple(parts.into()),
                other => not_lowered(other),
            };
            (left, span) = self.push_type(kind, head, span)?;
        }
        Ok((left, span))
    }

    fn constraint(&self, &[lower, sign, upper]: &[Span; 3]) -> Result<WrittenConstraint, Fault> {
        if !["<=", "≤"].contains(&self.raw(sign)) {
            return Err(Fault::new(Code::Syntax, sign, "expected `<=`")
                .help("Write `y <= x` if `y` may flow to `x`."));
        }
        Ok([lower, upper].map(|name| (self.text(name).into_owned(), name)))
    }

    fn operand_type(&mut self, pieces: &mut Pieces, mut depth: usize) -> Lowered {
        let too_deep = |head: &Head| exceeded(head.token, NESTING, "levels of nesting in a type");
        let (mut arguments, mut span) = match pieces.rest.next() {
            Some(TypePiece::Brackets(span, inner)) => {
                let (products, mut types) = (pieces.products, Vec::new());
                for chain in inner {
                    let mut inner = Pieces { rest: chain.iter().peekable(), products };
                    types.push(self.infix_type(&mut inner, &INFIXES, depth)?.0);
                }
                (types, *span)
            }
            Some(TypePiece::Name(head) | TypePiece::Prefix(head) | TypePiece::Exists(head, ..))
                if depth > NESTING =>
            {
                return Err(too_deep(head));
            }
            Some(TypePiece::Name(head)) => {
                let kind = self.named_type(*head, &[])?;
                (vec![self.push_type(kind, *head, head.span())?.0], head.span())
            }
            Some(TypePiece::Prefix(head)) => {
                let (inner, end) = stack::deeper(|| self.operand_type(pieces, depth + 1))?;
                let wrap = if head.kind == Kind::List { TypeKind::List } else { TypeKind::Ref };
                return self.push_type(wrap(inner), *head, head.token.join(end));
            }
            Some(TypePiece::Exists(head, ..)) if self.names.is_declaring => {
                return Err(unsupported(
                    head.token,
                    "`exists` inside a declaration is",
                    "Mark a record type `[@@existential]` instead.",
                ));
            }
            Some(TypePiece::Exists(head, names, list)) => {
                let (body, end) = self.infix_type(pieces, &INFIXES, depth + 1)?;
                let names = names.iter().map(|&name| self.text(name).into_owned()).collect();
                let list =
                    list.as_ref().map(|all| all.iter().map(|it| self.constraint(it)).collect());
                return self.push_type(
                    TypeKind::Exists(names, body, list.transpose()?),
                    *head,
                    head.token.join(end),
                );
            }
            Some(TypePiece::Infix(_) | TypePiece::Postfix(_)) | None => {
                unreachable!("the grammar puts an operand here")
            }
        };
        while let Some(TypePiece::Postfix(head)) =
            pieces.rest.next_if(|it| matches!(it, TypePiece::Postfix(_)))
        {
            depth += 1;
            if depth > NESTING {
                return Err(too_deep(head));
            }
            let kind = self.named_type(*head, &arguments)?;
            span = span.join(head.span());
            arguments = vec![self.push_type(kind, *head, span)?.0];
        }
        match arguments[..] {
            [only] => Ok((only, span)),
            _ if self.is_ml() => {
                Err(Fault::new(Code::Syntax, span, "expected the name of a type after this")
                    .help("The type of a pair is `int * int`."))
            }
            // The text of a constructor's fields has no brackets, which tells them from a tuple.
            _ => Ok((
                self.implied_type(
                    TypeKind::Tuple(arguments.into()),
                    Span { start: span.start + 1, end: span.end - 1 },
                ),
                span,
            )),
        }
    }

    fn named_type(&mut self, head: Head, arguments: &[TypeId]) -> Result<TypeKind, Fault> {
        let (name, span) = (self.text(head.token), head.token);
        let first = arguments.first().copied().unwrap_or(TypeId::new(0));
        let declared =
            self.names.types.get(&name).or_else(|| self.given_type(&name).map(TypeName::Data));
        let (kind, wanted) = match (&*name, declared) {
            _ if head.kind == Kind::TypeVariable => (self.type_variable(span)?, 0),
            (_, Some(TypeName::Abbreviation(meaning, 0))) => {
                (TypeKind::Named(name.to_string(), meaning), 0)
            }
            (_, Some(TypeName::Abbreviation(meaning, count))) => {
                (TypeKind::Applied(meaning, arguments.into()), count)
            }
            (_, Some(TypeName::Data(data))) => (
                TypeKind::Data(data, arguments.into()),
                self.program.declarations.data[data].parameters,
            ),
            ("_", _) if self.names.is_declaring => {
                return Err(Fault::new(
                    Code::Syntax,
                    span,
                    "a declaration must spell out its types",
                )
                .help("Write a type, or a parameter such as `'a`."));
            }
            _ if let Some(kind) = fixed(&name) => (kind, 0),
            ("float", _) => (TypeKind::Float, 0),
            ("char", _) => (TypeKind::Char, 0),
            ("string" | "String.t", _) => (TypeKind::String, 0),
            ("Mutex.t", _) => (TypeKind::Lock, 0),
            ("Thread.t", _) => (TypeKind::Thread, 0),
            ("list" | "List.t", _) => (TypeKind::List(first), 1),
            ("ref", _) => (TypeKind::Ref(first), 1),
            ("array", _) => (TypeKind::Array(first), 1),
            _ => return Err(self.unknown_type(&name, span)),
        };
        if usize::from(wanted) == arguments.len() {
            return Ok(kind);
        }
        let message = format!(
            "the type {} takes {}, but has {} here",
            quote(&name),
            counted(wanted.into(), "argument"),
            arguments.len()
        );
        let form = format!("{}{name}", ["", "int ", "(int, int) "][usize::from(wanted.min(2))]);
        Err(Fault::new(Code::Shape, span, message)
            .help(format!("Write it as in {}.", quote(&form))))
    }

    fn type_variable(&mut self, span: Span) -> Result<TypeKind, Fault> {
        let (name, known) = (self.raw(span), &mut self.names.type_variables);
        if let Some((_, kind)) = known.iter().find(|known| known.0 == name) {
            return Ok(kind.clone());
        } else if self.names.is_declaring {
            let help = format!(
                "Write it before the type's name, as in {}.",
                quote(&format!("type {name} t = …"))
            );
            return Err(Fault::new(
                Code::Unbound,
                span,
                format!("{} is no parameter of this type", quote(name)),
            )
            .help(help));
        } else if known.len() >= limits::TYPE_VARIABLES {
            return Err(exceeded(span, limits::TYPE_VARIABLES, "type variables in one definition"));
        }
        // No other variable has been numbered by this type.
        let variable = TypeKind::Variable(self.program.types.next_idx().raw());
        known.push((name, variable.clone()));
        Ok(variable)
    }

    #[cold]
    fn unknown_type(&self, name: &str, span: Span) -> Fault {
        if let Some(lacking) = library::lacking(name, span).filter(|_| name.contains('.')) {
            return lacking;
        } else if let "bytes" | "int32" | "int64" | "in_channel" | "lazy_t" | "format" = name {
            return unsupported(
                span,
                &format!("the type {} is", quote(name)),
                "Use `int`, `float`, `char` or `string`.",
            );
        }
        let help = match self
            .names
            .types
            .nearest(name, &["int", "bool", "unit", "lock", "float", "string", "list"])
        {
            Some(near) => format!("Did you mean {}?", quote(near)),
            None => habits::foreign_type(name, self.source.language).to_string(),
        };
        Fault::new(Code::Unbound, span, format!("there is no type {}", quote(name))).help(help)
    }

    fn push_type(&mut self, kind: TypeKind, head: Head, span: Span) -> Lowered {
        let mark = self.written(head.label)?.map(String::from).zip(head.label);
        Ok((self.program.types.push(TypeExpr { kind, mark, span }), span))
    }
}
