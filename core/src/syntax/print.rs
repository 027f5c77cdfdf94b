//! Prints a program so that parsing the text gives the same tree, written names included.
//!
//! Sugar is not restored. Brackets go only where they are needed, so that a chain stays a chain.

#![expect(clippy::wildcard_enum_match_arm, reason = "the forms of OCaml are not printed")]

use super::ast::*;

/// The loosest kind of expression that may stand somewhere without brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sequence,
    Else,
    Assign,
    Compare,
    Cons,
    Add,
    Multiply,
    Call,
    Unary,
    Atom,
}

/// Whether more of the enclosing expression follows, which a `\` or a `let` would swallow.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Last,
    Followed,
}

enum Piece {
    Text(String),
    Expr(ExprId, Level, Place),
}

/// Whether a program has only the forms that the papers have, and so can be printed.
pub fn is_in_the_calculus(program: &Program) -> bool {
    use ExprKind::*;
    let is_old = |expr: &Expr| match expr.kind {
        Literal { value, .. } => !matches!(
            value,
            self::Literal::Float(_) | self::Literal::Char(_) | self::Literal::String(_)
        ),
        Fork { handle, .. } => handle.is_none(),
        Join { .. }
        | Primitive { .. }
        | Make { .. }
        | Field { .. }
        | Update { .. }
        | Match { .. }
        | NextArm { .. }
        | For { .. }
        | NewArray { .. }
        | Element { .. }
        | Ascribe { .. } => false,
        _ => true,
    };
    program.exprs.iter().all(is_old) && !program.binders.iter().any(|binder| binder.is_implied)
}

/// `source` is the text that `program` was parsed from. It must be in the calculus alone.
pub fn print(program: &Program, source: &str) -> String {
    let printer = Printer { program, source };
    let mut text = String::new();
    let mut pieces = vec![Piece::Expr(program.root(), Level::Sequence, Place::Last)];
    while let Some(piece) = pieces.pop() {
        match piece {
            Piece::Text(piece) => text += &piece,
            Piece::Expr(expr, level, place) => {
                pieces.extend(printer.expression(expr, level, place).into_iter().rev());
            }
        }
    }
    text
}

macro_rules! text {
    ($($format:tt)*) => { Piece::Text(format!($($format)*)) };
}

fn whole(expr: ExprId) -> Piece {
    Piece::Expr(expr, Level::Sequence, Place::Last)
}

struct Printer<'a> {
    program: &'a Program,
    source: &'a str,
}

impl Printer<'_> {
    fn expression(&self, expr: ExprId, level: Level, place: Place) -> Vec<Piece> {
        let kind = &self.program.exprs[expr].kind;
        let fits = match own_level(kind) {
            Some(own) => own >= level,
            None => place == Place::Last,
        };
        if fits { self.form(kind, place) } else { vec![text!("("), whole(expr), text!(")")] }
    }

    fn form(&self, kind: &ExprKind, place: Place) -> Vec<Piece> {
        use ExprKind::*;
        let l = |label: LabelId| {
            let Label { name, written, .. } = &self.program.labels[label];
            if *written { format!("^{name}") } else { String::new() }
        };
        let i = |site: SiteNameId| {
            let SiteName { name, written, .. } = &self.program.site_names[site];
            if *written { format!("^{name}") } else { String::new() }
        };
        let x = |binder: BinderId| &self.program.binders[binder].name;
        let pair = |PairPattern { left, right, .. }| format!("({}, {})", x(left), x(right));
        let inner = |expr, level| Piece::Expr(expr, level, Place::Followed);
        let last = |expr, level| Piece::Expr(expr, level, place);
        let unary = |word: &str, expr| vec![text!("{word} "), last(expr, Level::Unary)];
        let binding = |left, value, body| vec![left, whole(value), text!(" in\n"), whole(body)];
        let lock = |guard: Option<Guard>| {
            guard.into_iter().flat_map(|guard| [text!("{{"), whole(guard.lock), text!("}}")])
        };
        let case = |label, subject, (first, a), (second, b)| {
            let (first, second) = (text!(" of {first} -> "), text!(" | {second} -> "));
            vec![text!("case{} ", l(label)), whole(subject), first, whole(a), second, whole(b)]
        };
        match *kind {
            Literal { label, value } => vec![text!("{}{}", literal(value), l(label))],
            Var { binder, site } => vec![text!("{}{}", x(binder), site.map(i).unwrap_or_default())],
            Lam { label, param, body } => {
                let annotation = self.program.binders[param].annotation;
                let annotation = annotation.map(|of| format!(": {}", self.written_type(of, 0)));
                let annotation = annotation.unwrap_or_default();
                vec![text!("\\{} {}{annotation}. ", l(label), x(param)), whole(body)]
            }
            App { label, function, argument } => {
                let at = text!(" @{} ", l(label));
                vec![inner(function, Level::Call), at, last(argument, Level::Unary)]
            }
            Arith { operator, label, left, right, .. } => {
                let (symbol, level, tighter) = arithmetic(operator);
                vec![inner(left, level), text!(" {symbol}{} ", l(label)), last(right, tighter)]
            }
            If { test, label, condition, then, otherwise } => vec![
                text!("{}{} ", if test == Test::Zero { "if0" } else { "if" }, l(label)),
                whole(condition),
                text!(" then "),
                whole(then),
                text!(" else "),
                last(otherwise, Level::Else),
            ],
            Tuple { label, ref parts } => {
                let parts = parts.iter().flat_map(|&part| [text!(", "), whole(part)]).skip(1);
                [text!("(")].into_iter().chain(parts).chain([text!("){}", l(label))]).collect()
            }
            Proj { label, side, pair } => {
                let index = if side == Side::Left { 1 } else { 2 };
                vec![inner(pair, Level::Atom), text!(" .{index}{}", l(label))]
            }
            Let { binder, value, body } => binding(text!("let {} = ", x(binder)), value, body),
            LetPair { pattern, value, body } => {
                binding(text!("let{} {} = ", l(pattern.label), pair(pattern)), value, body)
            }
            Fix { site, binder, body } => {
                vec![text!("fix{} {}. ", i(site), x(binder)), whole(body)]
            }
            Pack { label, site, value, annotation, .. } => {
                let names = match (l(label), i(site)) {
                    (label, site) if label == site => label,
                    (label, site) => format!("^{{{},{}}}", &label[1..], &site[1..]),
                };
                let clause = annotation.map(|of| format!(" as {}", self.written_type(of, 0)));
                let end = text!("{})", clause.unwrap_or_default());
                vec![text!("(pack{names} "), inner(value, Level::Call), end]
            }
            Unpack { label, pattern, package, body, .. } => {
                let pattern = match pattern {
                    Pattern::Whole(binder) => x(binder).clone(),
                    Pattern::Pair(pattern) => pair(pattern),
                };
                binding(text!("unpack{} {pattern} = ", l(label)), package, body)
            }
            TypeDef { name, definition, body } => {
                let (name, of) = (&self.source[name.range()], self.written_type(definition, 0));
                vec![text!("type {name} = {of} in\n"), whole(body)]
            }
            Inject { label, side: Side::Left, value } => unary(&format!("inl{}", l(label)), value),
            Inject { label, side: Side::Right, value } => unary(&format!("inr{}", l(label)), value),
            CaseSum { label, subject, left, right } => {
                let left = (format!("inl {}", x(left.binder)), left.body);
                case(label, subject, left, (format!("inr {}", x(right.binder)), right.body))
            }
            Nil { label } => vec![text!("[]{}", l(label))],
            Cons { label, head, tail } => {
                vec![inner(head, Level::Add), text!(" ::{} ", l(label)), last(tail, Level::Cons)]
            }
            CaseList { label, subject, nil, head, tail, cons } => {
                let cell = format!("{} :: {}", x(head), x(tail));
                case(label, subject, ("[]".to_string(), nil), (cell, cons))
            }
            Ref { label, value } => unary(&format!("ref{}", l(label)), value),
            Deref { label, guard, cell } => [text!("!{}", l(label))]
                .into_iter()
                .chain(lock(guard))
                .chain(unary("", cell))
                .collect(),
            Assign { label, cell, guard, value } => {
                let start = [inner(cell, Level::Compare), text!(" :={}", l(label))];
                let end = [text!(" "), last(value, Level::Assign)];
                start.into_iter().chain(lock(guard)).chain(end).collect()
            }
            NewLock { label } => vec![text!("newlock{}", l(label))],
            Acquire { label, lock } => unary(&format!("acquire{}", l(label)), lock),
            Release { label, lock } => unary(&format!("release{}", l(label)), lock),
            Fork { body, .. } => unary("fork", body),
            Seq { before, after } => {
                vec![inner(before, Level::Else), text!(";\n"), last(after, Level::Sequence)]
            }
            _ => unreachable!("{kind:?} is not in the calculus"),
        }
    }

    /// `level` is 0 for any type, and then one more for each of `->`, `+` and `*` that is ruled out.
    fn written_type(&self, of: TypeId, level: u8) -> String {
        let TypeExpr { kind, mark, .. } = &self.program.types[of];
        let mark = mark.as_ref().map(|(name, _)| format!("^{name}")).unwrap_or_default();
        let infix = |left, symbol, right, own| {
            let (left, right) = (self.written_type(left, own + 1), self.written_type(right, own));
            (format!("{left} {symbol}{mark} {right}"), own)
        };
        let word = |word: &str| (format!("{word}{mark}"), 3);
        let (text, own) = match *kind {
            TypeKind::Int => word("int"),
            TypeKind::Bool => word("bool"),
            TypeKind::Unit => word("unit"),
            TypeKind::Lock => word("lock"),
            TypeKind::Any => word("_"),
            TypeKind::Named(ref name, _) => word(name),
            TypeKind::List(item) => (format!("list{mark} {}", self.written_type(item, 3)), 3),
            TypeKind::Ref(content) => (format!("ref{mark} {}", self.written_type(content, 3)), 3),
            TypeKind::Tuple(ref parts) => infix(parts[0], "*", parts[1], 2),
            TypeKind::Sum(left, right) => infix(left, "+", right, 1),
            TypeKind::Function(argument, result) => infix(argument, "->", result, 0),
            TypeKind::Exists(ref names, body, None) => {
                (format!("exists{mark} {}. {}", names.join(" "), self.written_type(body, 0)), 0)
            }
            _ => unreachable!("{kind:?} is not in the calculus"),
        };
        if own < level { format!("({text})") } else { text }
    }
}

/// Nothing, for the forms that reach as far right as they can.
fn own_level(kind: &ExprKind) -> Option<Level> {
    use ExprKind::*;
    Some(match *kind {
        Lam { .. } | Let { .. } | LetPair { .. } | Fix { .. } | Unpack { .. } => return None,
        TypeDef { .. } | CaseSum { .. } | CaseList { .. } => return None,
        Seq { .. } => Level::Sequence,
        If { .. } => Level::Else,
        Assign { .. } => Level::Assign,
        Cons { .. } => Level::Cons,
        Arith { operator, .. } => arithmetic(operator).1,
        App { .. } => Level::Call,
        Inject { .. } | Ref { .. } | Deref { .. } => Level::Unary,
        Acquire { .. } | Release { .. } | Fork { .. } => Level::Unary,
        _ => Level::Atom,
    })
}

/// The operator's symbol, its level, and the level of its right operand.
fn arithmetic(operator: Operator) -> (&'static str, Level, Level) {
    match operator {
        Operator::Add => ("+", Level::Add, Level::Multiply),
        Operator::Subtract => ("-", Level::Add, Level::Multiply),
        Operator::Multiply => ("*", Level::Multiply, Level::Call),
        Operator::Equal => ("==", Level::Compare, Level::Cons),
        Operator::Less => ("<", Level::Compare, Level::Cons),
    }
}

fn literal(value: Literal) -> String {
    match value {
        Literal::Int(value) => value.to_string(),
        Literal::Unknown => "...".to_string(),
        Literal::Bool(value) => value.to_string(),
        Literal::Unit => "()".to_string(),
        _ => unreachable!("{value:?} is not in the calculus"),
    }
}
