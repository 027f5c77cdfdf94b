//! From a place in the text, or a name, to the labels that a question is about.

use crate::constraints::constant;
use crate::derivation::NodeKind;
use crate::diagnostic::{Code, Fault};
use crate::graph::NodeId;
use crate::ids::Few;
use crate::paths::Direction;
use crate::report::names::{Names, in_brackets, position_path};
use crate::source::Span;
use crate::syntax::{BinderId, ExprId, ExprKind, LabelId, Program, Role};
use crate::words::{quote, split_place};

/// The positions of a type that are offered as further questions.
const PARTS: usize = 4;

/// The positions of a type that a question can name.
const NAMED_PARTS: u32 = 200;

#[derive(Clone)]
pub struct Subject {
    /// One for each copy of the definition around it.
    pub nodes: Vec<NodeId>,
    /// Forward asks where its value goes, and backward what reaches it.
    pub direction: Direction,
    pub name: String,
    pub text: String,
    pub kind: NodeKind,
    /// The constant that it is, if it is one.
    pub label: Option<LabelId>,
    /// The text that stands for it: for a constant, its own token.
    pub span: Span,
    pub owner: Owner,
}

/// What a subject is, or is a part of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Expr(ExprId),
    Variable(BinderId),
}

impl Subject {
    pub fn of_label(names: Names, id: LabelId) -> Subject {
        let program = &names.solved.program;
        let label = &program.labels[id];
        let (direction, kind) = match label.role {
            Role::Constructor => (Direction::Forward, NodeKind::Constructor),
            Role::Destructor => (Direction::Backward, NodeKind::Destructor),
        };
        let expr = program.exprs.position(|expr| expr.kind.labels().contains(&id));
        Subject {
            nodes: vec![constant(id)],
            direction,
            name: label.name.clone(),
            text: label.text.clone(),
            kind,
            label: Some(id),
            span: mark_of(names, id),
            owner: Owner::Expr(expr.unwrap_or(program.root())),
        }
    }

    /// The label with this name, or else with this text. An operator's text means its use.
    pub fn named(names: Names, name: &str) -> Result<Subject, Fault> {
        let program = &names.solved.program;
        let by_text = |role| program.labels.position(|it| it.text == name && it.role == role);
        let label = (program.labels.position(|label| label.name == name))
            .or_else(|| by_text(Role::Destructor))
            .or_else(|| by_text(Role::Constructor));
        label.map(|label| Subject::of_label(names, label)).ok_or_else(|| {
            let message = format!("the program has no label or place {}", quote(name));
            Fault::new(Code::Label, Span::default(), message)
                .help("Give a label's name or text, or a line and column such as `3:14`.")
        })
    }

    /// What a user means by pointing at `span`: a value's way on, an operator's operands, and
    /// otherwise what the expression may be.
    pub fn at(names: Names, span: Span, part: &str, onward: bool) -> Result<Subject, Fault> {
        let program = &names.solved.program;
        let missing = |what: String| Fault::new(Code::Label, Span::default(), what);
        let owner = owner_at(program, names.source, span)
            .ok_or_else(|| missing("there is no expression at that place".to_owned()))?;
        let is_click = span.start == span.end;
        let owner = call_by_name(program, owner).filter(|_| is_click).unwrap_or(owner);
        let plain_label = evident_label(program, owner, onward).filter(|_| part.is_empty());
        if let Some(label) = plain_label {
            return Ok(Subject { owner, ..Subject::of_label(names, label) });
        }
        let (span, text) = match owner {
            Owner::Variable(binder) => (owner.span(program), program.binders[binder].text.clone()),
            Owner::Expr(expr) => (program.exprs[expr].span, expression_text(names, expr, part)),
        };
        let nodes = nodes_of(names, owner, part);
        // In a refined graph, code that is never entered has no node.
        if nodes.is_empty() && !(part.is_empty() && names.solved.refined().is_some()) {
            return Err(missing(format!("the type of {} has no {}", quote(&text), quote(part))));
        }
        Ok(Subject {
            name: nodes.first().map_or_else(|| text.clone(), |&first| names.node(first).name),
            nodes,
            direction: if onward { Direction::Forward } else { Direction::Backward },
            text: text + part,
            kind: NodeKind::Variable,
            label: None,
            span,
            owner,
        })
    }

    /// The same subject in another graph of the program.
    pub fn in_graph(&self, names: Names) -> Subject {
        let nodes = match self.label {
            Some(label) => vec![constant(label)],
            None => nodes_of(names, self.owner, ""),
        };
        Subject { nodes, ..self.clone() }
    }
}

impl Owner {
    pub fn span(self, program: &Program) -> Span {
        match self {
            Owner::Expr(expr) => program.exprs[expr].span,
            Owner::Variable(binder) => program.binders[binder].span,
        }
    }
}

/// A variable that shares one label with its uses has one name with them too.
fn expression_text(names: Names, expr: ExprId, part: &str) -> String {
    let program = &names.solved.program;
    if let ExprKind::Var { binder, .. } = program.exprs[expr].kind {
        return program.binders[binder].text.clone();
    }
    let call = program.exprs[expr].kind.labels().first().map(|&label| &program.labels[label]);
    let text = match call.filter(|label| label.span == program.exprs[expr].span) {
        Some(label) if !label.written => label.text.clone(),
        _ => names.excerpts().of(expr),
    };
    if part.is_empty() { text } else { in_brackets(&text) }
}

/// The smallest variable or expression that covers `span`. A `let` stands for its variable.
fn owner_at(program: &Program, source: &str, span: Span) -> Option<Owner> {
    let owners = || {
        let variables = program.binders.indices().filter(|&it| !program.binders[it].is_implied);
        // Sugar gives several nested expressions one span. The outermost is what was written.
        let exprs =
            program.exprs.indices().rev().filter(|&it| !program.exprs[it].span.range().is_empty());
        variables.map(Owner::Variable).chain(exprs.map(Owner::Expr))
    };
    // Brackets that only group are no part of what they hold.
    let is_filler = |text: Option<&str>| {
        text.is_some_and(|text| text.chars().all(|c| c.is_whitespace() || "()".contains(c)))
    };
    let is_selected = |own: Span| {
        span.covers(own)
            && is_filler(source.get(span.start as usize..own.start as usize))
            && is_filler(source.get(own.end as usize..span.end as usize))
    };
    let covering = Span { end: span.end.max(span.start + 1), ..span };
    let size = |owner: &Owner| owner.span(program).range().len();
    let selected = owners().filter(|owner| is_selected(owner.span(program)));
    let owner = (selected.min_by_key(|owner| usize::MAX - size(owner)))
        .or_else(|| owners().filter(|it| it.span(program).covers(covering)).min_by_key(size))?;
    if let Owner::Expr(expr) = owner
        && let ExprKind::Let { binder, .. } | ExprKind::Fix { binder, .. } =
            program.exprs[expr].kind
        && !program.binders[binder].is_implied
    {
        return Some(Owner::Variable(binder));
    }
    Some(owner)
}

/// The whole call `f x y`, if `owner` is its `f` and that plainly names a function. To hear that
/// "`f` may be `f`" helps nobody.
fn call_by_name(program: &Program, owner: Owner) -> Option<Owner> {
    let Owner::Expr(name) = owner else { return None };
    let kind = &program.exprs[name].kind;
    let is_function = |expr: ExprId| matches!(program.exprs[expr].kind, ExprKind::Lam { .. });
    let is_plain = if let ExprKind::Var { binder, .. } = *kind {
        defined_as(program, binder).is_some_and(is_function)
    } else {
        let labels = program.exprs[program.definiens(name)].kind.labels();
        matches!(kind, ExprKind::Field { label: None, .. })
            || labels.iter().any(|&it| program.labels[it].is_library)
    };
    if !is_plain {
        return None;
    }
    // A part comes before its whole, so one pass climbs to the top.
    let call = program.exprs.iter_enumerated().fold(name, |inner, (id, expr)| {
        if matches!(expr.kind, ExprKind::App { function, .. } if function == inner) {
            id
        } else {
            inner
        }
    });
    (call != name).then_some(Owner::Expr(call))
}

/// The `f` of `f x y`. Anything but a call is its own head.
pub fn head(program: &Program, mut expr: ExprId) -> ExprId {
    while let ExprKind::App { function, .. } = program.exprs[expr].kind {
        expr = function;
    }
    expr
}

/// The text that stands for a constant. The function of `let f x = …` has no `\`, so it is the `f`.
pub fn mark_of(names: Names, id: LabelId) -> Span {
    let label = &names.solved.program.labels[id];
    let before = names.source[..label.span.start as usize].trim_end();
    let name = split_place(&label.text).0;
    if label.name.starts_with("fun#") && before.ends_with(name) {
        Span { start: (before.len() - name.len()) as u32, end: before.len() as u32 }
    } else {
        label.span
    }
}

/// The constant that is plainly meant: the value that is made right here, or a use that gives no
/// value worth asking about.
fn evident_label(program: &Program, owner: Owner, onward: bool) -> Option<LabelId> {
    let expr = match owner {
        Owner::Expr(expr) => expr,
        Owner::Variable(binder) => {
            let value = defined_as(program, binder)?;
            let kind = &program.exprs[value].kind;
            let is_named = matches!(
                kind,
                ExprKind::Lam { .. }
                    | ExprKind::Ref { .. }
                    | ExprKind::NewLock { .. }
                    | ExprKind::NewArray { .. }
            );
            is_named.then_some(value)?
        }
    };
    let kind = &program.exprs[expr].kind;
    let gives_nothing = matches!(
        kind,
        ExprKind::Assign { .. }
            | ExprKind::Acquire { .. }
            | ExprKind::Release { .. }
            | ExprKind::Join { .. }
            | ExprKind::For { .. }
            | ExprKind::Element { value: Some(_), .. }
    );
    let is_use = !onward
        && (gives_nothing || matches!(kind, ExprKind::Arith { .. } | ExprKind::Primitive { .. }));
    let role = if is_use { Role::Destructor } else { Role::Constructor };
    kind.labels().into_iter().find(|&label| program.labels[label].role == role)
}

/// The expression that a `let` or a `fix` gives to `binder`, looking through `rec`.
pub fn defined_as(program: &Program, binder: BinderId) -> Option<ExprId> {
    let value = program.exprs.iter().find_map(|expr| {
        let (ExprKind::Let { binder: own, value, .. }
        | ExprKind::Fix { binder: own, body: value, .. }) = expr.kind
        else {
            return None;
        };
        (own == binder).then_some(value)
    })?;
    Some(program.definiens(value))
}

/// `owner` in each copy of its definition.
fn copies(program: &Program, owner: Owner) -> impl Iterator<Item = Owner> {
    // Sugar, and a use of the library, give the expressions inside them their own span.
    let mut is_inner = vec![false; program.exprs.len()];
    for expr in program.exprs.iter().filter(|expr| expr.span == owner.span(program)) {
        let children = expr.kind.children().into_iter();
        children.for_each(|child| is_inner[child.index()] = program.exprs[child].span == expr.span);
    }
    let is_variable = matches!(owner, Owner::Variable(_));
    let variables =
        program.binders.indices().filter(move |&it| is_variable && !program.binders[it].is_implied);
    let exprs = program.exprs.indices().filter(move |it| !is_variable && !is_inner[it.index()]);
    let all = variables.map(Owner::Variable).chain(exprs.map(Owner::Expr));
    all.filter(move |other| other.span(program) == owner.span(program))
}

/// The nodes of the position `part` of `owner`, in each copy of its definition.
fn nodes_of(names: Names, owner: Owner, part: &str) -> Vec<NodeId> {
    let solved = names.solved;
    let of_copy = |owner: Owner| match (solved.typed(), owner) {
        (None, _) if !part.is_empty() => Few::new(),
        (None, Owner::Expr(expr)) => solved.nodes_of_expr(expr),
        (None, Owner::Variable(binder)) => solved.nodes_of_variable(binder),
        (Some(typed), _) => {
            let ty = match owner {
                Owner::Expr(expr) => typed.constraints.of_expr[expr],
                Owner::Variable(binder) => typed.constraints.of_binder[binder],
            };
            let mut offsets = 0..typed.shapes.all[ty.shape].size.min(NAMED_PARTS);
            let offset = offsets.find(|&at| position_path(&typed.shapes, ty.shape, at) == part);
            offset.map(|offset| ty.at(offset)).into_iter().collect()
        }
    };
    copies(&solved.program, owner).flat_map(of_copy).collect()
}

/// The first few positions inside the type of `owner`, such as `.elem`.
pub fn parts(names: Names, owner: Owner) -> Vec<String> {
    let Some(typed) = names.solved.typed() else { return Vec::new() };
    let shape = match owner {
        Owner::Expr(expr) => typed.shapes.of_expr[expr],
        Owner::Variable(binder) => typed.shapes.of_binder[binder],
    };
    let offsets = (1..typed.shapes.all[shape].size).take(PARTS);
    offsets.map(|offset| position_path(&typed.shapes, shape, offset)).collect()
}
