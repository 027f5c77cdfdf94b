//! What each constructor and destructor asks of the shape at its point.

use index_vec::IndexVec;

use crate::analysis::refined::template::{Purpose, Template};
use crate::analysis::untyped::Action;
use crate::graph::{EdgeId, NodeId};
use crate::ids::Few;
use crate::shapes::Head;
use crate::syntax::{ExprKind, MakerId, Operator, PieceKind, Program, Sort, Test};

/// A part of a shape that has some head.
pub type Key = (Head, u32);

#[derive(Clone, Default)]
pub struct Use {
    /// `None` if any will do.
    pub head: Option<Head>,
    pub links: Few<Link>,
}

/// Values pass between a point and a part of the shape.
#[derive(Clone, Copy)]
pub struct Link {
    /// `None` for the tail of a list, which is the shape itself.
    pub part: Option<u32>,
    pub point: NodeId,
    /// Whether they go from the point into the part.
    pub is_inward: bool,
}

/// All the records that are not declared count as one head.
const RECORD: Head = Head::Record(0, 0);

#[expect(clippy::wildcard_enum_match_arm, reason = "the other pieces have parts, or fit anything")]
pub fn of_edges(template: &Template) -> IndexVec<EdgeId, Use> {
    let mut uses: IndexVec<EdgeId, Use> =
        template.edges.indices().map(|it| of_edge(template, it)).collect();
    for (id, expr) in template.program.exprs.iter_enumerated() {
        if let ExprKind::Match { arms, .. } = &expr.kind {
            let pieces = arms.iter().flat_map(|arm| &arm.pattern);
            for (piece, look) in pieces.zip(template.looks(id, arms).into_iter().flatten()) {
                let head = match piece.kind {
                    _ if let PieceKind::Literal(literal) = piece.kind => {
                        Some(Head::of_literal(literal))
                    }
                    PieceKind::Range(..) => Some(Head::Char),
                    PieceKind::Nil => Some(Head::List),
                    _ => None,
                };
                look.zip(head).inspect(|&(edge, head)| uses[edge].head = Some(head));
            }
        }
    }
    uses
}

/// Whether a form gives a unit that no constructor makes.
pub fn gives_plain_unit(program: &Program, kind: &ExprKind) -> bool {
    use ExprKind::*;
    matches!(kind, Primitive { primitive, .. } if primitive.sorts(&program.formats).1 == Sort::Unit)
        || matches!(
            kind,
            Assign { .. } | Acquire { .. } | Release { .. } | Join { .. } | For { .. }
        )
        || matches!(kind, Fork { handle: None, .. } | Element { value: Some(_), .. })
}

fn of_edge(template: &Template, edge: EdgeId) -> Use {
    let program = template.program;
    let kind = &program.exprs[template.origin(edge)].kind;
    let is_made = matches!(template.purpose(edge), Purpose::Makes(_));
    let link = |part: u32, point: NodeId| Link { part: Some(part), point, is_inward: is_made };
    let against = |part: u32, point: NodeId| Link { is_inward: !is_made, ..link(part, point) };
    let each = |points: &mut dyn Iterator<Item = Option<NodeId>>| {
        (0..).zip(points).filter_map(|(part, point)| Some(link(part, point?))).collect()
    };
    let is_array = matches!(kind, ExprKind::NewArray { .. } | ExprKind::Element { .. });
    let location = if is_array { Head::Array } else { Head::Ref };
    let one = |link: Link| Few::from_slice(&[link]);
    let (head, links) = match *template.untyped.action(edge) {
        Action::Inert | Action::Inspect(_) => {
            return Use { head: of_atom(template, edge, kind), links: Few::new() };
        }
        Action::Function { param: argument, body: result } | Action::Call { argument, result } => {
            (Head::Function, Few::from_slice(&[against(0, argument), link(1, result)]))
        }
        Action::Tuple(ref parts) => {
            (Head::Tuple(parts.len() as u32), each(&mut parts.iter().copied().map(Some)))
        }
        Action::Project(ref parts) => {
            (Head::Tuple(parts.len() as u32), each(&mut parts.iter().copied()))
        }
        Action::Inject(side, value) => (Head::EITHER, one(link(side as u32, value))),
        Action::CaseSum(arms) => (Head::EITHER, each(&mut arms.into_iter())),
        Action::Cons([head, tail]) | Action::CaseList([head, tail]) => {
            (Head::List, Few::from_slice(&[link(0, head), Link { part: None, ..link(0, tail) }]))
        }
        Action::Pack(contents) | Action::Unpack(contents) => {
            (Head::Package, one(link(0, contents)))
        }
        Action::Ref(contents) | Action::Read(contents) => (location, one(link(0, contents))),
        Action::Write(value) => (location, one(against(0, value))),
        Action::Make(maker, ref parts) | Action::Take(maker, ref parts) => {
            let (head, first) = of_maker(program, maker);
            (head, parts.iter().map(|&(key, point)| link(first + key, point)).collect())
        }
    };
    Use { head: Some(head), links }
}

/// The head of what `maker` makes, and the number of its first part.
fn of_maker(program: &Program, maker: Option<MakerId>) -> (Head, u32) {
    let maker = maker.map(|maker| &program.declarations.makers[maker]);
    maker.and_then(|it| Some((Head::Data(it.data?, 0), it.first_part))).unwrap_or((RECORD, 0))
}

/// The head at an edge that neither puts parts in nor takes any out.
fn of_atom(template: &Template, edge: EdgeId, kind: &ExprKind) -> Option<Head> {
    use ExprKind::*;
    let program = template.program;
    Some(match (template.purpose(edge), kind) {
        (Purpose::Passes, _) => return None,
        (_, Literal { value, .. }) => Head::of_literal(*value),
        (_, Nil { .. }) => Head::List,
        (Purpose::Makes(_), Arith { operator: Operator::Equal | Operator::Less, .. })
        | (_, If { test: Test::Bool, .. }) => Head::Bool,
        (_, Arith { .. } | If { .. } | For { .. } | NewArray { .. } | Element { .. }) => Head::Int,
        (_, NewLock { .. } | Acquire { .. } | Release { .. } | Deref { .. } | Assign { .. }) => {
            Head::Lock
        }
        (_, Fork { .. } | Join { .. }) => Head::Thread,
        (Purpose::Makes(_), Primitive { primitive, .. }) => {
            of_sort(program, primitive.sorts(&program.formats).1)?
        }
        (_, Primitive { primitive, operands, .. }) => {
            let operand = template.expr_at(template.edges[edge].from)?;
            of_sort(
                program,
                primitive.sorts(&program.formats).0[operands.binary_search(&operand).ok()?],
            )?
        }
        _ => return None,
    })
}

fn of_sort(program: &Program, sort: Sort) -> Option<Head> {
    Some(Head::of_sort(sort, &program.declarations)).filter(|&head| head != Head::Unknown)
}
