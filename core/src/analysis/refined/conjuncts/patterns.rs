//! Taking values apart. This is where the three analyses differ: `intersection` runs an arm once, on
//! the union of the parts, and `exact` once for each alternative. `union` also drops the arms that
//! nothing selects, and gives each variable one alternative.

use super::machine::{Bindings, Machine};
use super::rules::Run;
use super::types::{Data, Form, Held, Recursive, Type};
use crate::analysis::refined::Ground;
use crate::analysis::refined::selecting::{Fit, fit};
use crate::derivation::{ClosingRule, Intersections};
use crate::diagnostic::Fault;
use crate::graph::NodeId;
use crate::ids::Few;
use crate::limits::Budget;
use crate::syntax::parts_backwards;
use crate::syntax::{BinderId, ExprId, ExprKind, LabelId, MatchArm, Piece, PieceKind};

/// A destructor, and the expression that it is on.
type User = (LabelId, ExprId);

/// An arm with no nested pattern: what it wants, or nothing if that is a package, its variables, and
/// its body.
pub type FlatArm<'a> = (Option<PieceKind>, &'a [BinderId], ExprId);

/// One way for a value to fit a piece.
struct Way {
    parts: Few<Type>,
    /// Whether no value of that alternative fails to fit.
    is_certain: bool,
}

/// A pattern that is partly taken apart.
#[derive(Clone)]
struct Attempt<'a> {
    pending: Vec<(&'a [Piece], Held)>,
    bindings: Bindings,
    is_certain: bool,
}

impl Machine<'_> {
    /// The ground of the edges that take the parts out of `value`.
    pub fn opening(&mut self, value: &Data, subject: Held, user: User) -> Ground {
        let kind = self.kind(value.maker.expr);
        let rule = match () {
            _ if matches!(kind, ExprKind::Tuple { .. }) => ClosingRule::Pair,
            _ if matches!(kind, ExprKind::Inject { .. }) => ClosingRule::Sum,
            _ if matches!(kind, ExprKind::Cons { .. }) => ClosingRule::List,
            _ if matches!(kind, ExprKind::Pack { .. }) => ClosingRule::Package,
            _ => ClosingRule::Parts,
        };
        self.firing(rule, (value.maker.label, subject.point), user)
    }

    /// The ways in which `subject` fits `piece`. Each part goes to its point among `targets`.
    fn ways(
        &mut self,
        user: User,
        subject: Held,
        piece: Option<PieceKind>,
        targets: &[Option<NodeId>],
    ) -> Vec<Way> {
        let program = self.template.program;
        self.consume(subject, user.0, user.1);
        let mut ways = Vec::new();
        for value in self.values(subject.ty) {
            let fit = piece.map_or(Fit::Yes, |piece| fit(program, value.maker.expr, piece));
            // A list may always be empty, since its type does not say which cell is the first.
            let is_nil = piece == Some(PieceKind::Nil) && value.cell_of == Some(Recursive::List);
            if fit == Fit::No && !is_nil {
                continue;
            }
            let mut parts = Few::new();
            for (index, target) in targets.iter().enumerate() {
                let place = match (piece, value.fields) {
                    (Some(PieceKind::Made(wanted, _)), Some(own)) => {
                        program.declarations.locate(own, wanted, index)
                    }
                    _ => Some(index),
                };
                let mut part = place.and_then(|at| value.parts.get(at)).copied();
                if piece == Some(PieceKind::Cons) && index == 1 {
                    part = Some(subject);
                }
                if let Some((part, to)) = part.zip(*target) {
                    let ground = self.opening(&value, subject, user);
                    self.pass(part, to, ground);
                }
                parts.push(part.filter(|_| target.is_some()).map_or(Type::default(), |it| it.ty));
            }
            ways.push(Way { parts, is_certain: fit == Fit::Yes && value.cell_of.is_none() });
        }
        let is_list = matches!(piece, Some(PieceKind::Nil | PieceKind::Cons));
        let is_missing = ways.is_empty() && !self.has_unions();
        if is_missing || (ways.len() > 1 && (is_list || self.table.mode == Intersections::Merged)) {
            let join = |at: usize| {
                ways.iter().fold(Type::default(), |ty, it| self.table.join(ty, it.parts[at]))
            };
            ways = vec![Way { parts: (0..targets.len()).map(join).collect(), is_certain: false }];
        }
        ways
    }

    /// Each way to give the variables of `bindings` one of their [choices](Self::choices).
    fn runs(
        &mut self,
        body: ExprId,
        bindings: &Bindings,
        budget: &mut Budget,
    ) -> Result<Vec<Run>, Fault> {
        let untyped = &self.template.untyped;
        let held =
            bindings.iter().map(|&(binder, ty)| Held { point: untyped.variable(binder), ty });
        let run = |held: Few<Held>| {
            (body, bindings.iter().zip(held).map(|(it, held)| (it.0, held.ty)).collect())
        };
        Ok(self.combinations(&held.collect::<Few<_>>(), budget)?.into_iter().map(run).collect())
    }

    pub fn take_apart(
        &mut self,
        id: ExprId,
        label: LabelId,
        subject: Held,
        arms: &[FlatArm],
        budget: &mut Budget,
    ) -> Result<Vec<Run>, Fault> {
        let mut runs = Vec::new();
        for &(piece, binders, body) in arms {
            let targets: Few<_> =
                binders.iter().map(|&it| Some(self.template.untyped.variable(it))).collect();
            for way in self.ways((label, id), subject, piece, &targets) {
                runs.extend(self.runs(
                    body,
                    &binders.iter().copied().zip(way.parts).collect(),
                    budget,
                )?);
            }
        }
        Ok(runs)
    }

    /// The contents of packages, for a pattern to take apart further.
    pub fn open_packages(&mut self, id: ExprId, label: LabelId, subject: Held) -> Vec<Held> {
        let point = self.inner_points[id].expect("the contents have a point");
        let ways = self.ways((label, id), subject, None, &[Some(point)]);
        ways.into_iter().map(|way| Held { point, ty: way.parts[0] }).collect()
    }

    pub fn match_arms(
        &mut self,
        id: ExprId,
        label: LabelId,
        subject: Held,
        arms: &[MatchArm],
        budget: &mut Budget,
    ) -> Result<Vec<Run>, Fault> {
        let mut runs = Vec::new();
        for ty in self.choices(subject.ty) {
            for arm in arms {
                let attempts = self.attempts((label, id), arm, Held { ty, ..subject }, budget)?;
                for attempt in &attempts {
                    runs.extend(self.runs(arm.body, &attempt.bindings, budget)?);
                }
                // An arm that is sure to be taken leaves nothing for the later ones.
                if self.has_unions()
                    && arm.rest.is_none()
                    && attempts.iter().any(|it| it.is_certain)
                {
                    break;
                }
            }
        }
        Ok(runs)
    }

    /// The ways in which a whole pattern fits. It is read in the order of a run, which stops at the
    /// first piece that fails.
    fn attempts<'p>(
        &mut self,
        user: User,
        arm: &'p MatchArm,
        subject: Held,
        budget: &mut Budget,
    ) -> Result<Vec<Attempt<'p>>, Fault> {
        let (untyped, inner) = (&self.template.untyped, self.inner_points[user.1]);
        let variable = |place: usize| untyped.variable(arm.binders[place]);
        let pending = vec![(&arm.pattern[..], subject)];
        let mut open = vec![Attempt { pending, bindings: Bindings::new(), is_certain: true }];
        let mut done = Vec::new();
        while let Some(mut attempt) = open.pop() {
            self.draft.work += attempt.pending.len() + attempt.bindings.len();
            self.settle(budget)?;
            let Some((pattern, value)) = attempt.pending.pop() else {
                done.push(attempt);
                continue;
            };
            let piece = pattern[pattern.len() - 1].kind;
            if let Some(place) = piece.variable() {
                self.pass(value, variable(place), Ground::Given(user.1));
                attempt.bindings.push((arm.binders[place], value.ty));
            }
            if let PieceKind::Or(_) = piece {
                for alternative in parts_backwards(pattern) {
                    open.push(attempt.clone().then([(alternative, value)], true));
                }
            } else if !piece.inspects() {
                open.push(attempt.then(parts_backwards(pattern).map(|part| (part, value)), true));
            } else {
                let target = |part: &[Piece]| match part[part.len() - 1].kind {
                    PieceKind::Any => None,
                    PieceKind::Variable(place) => Some(variable(place as usize)),
                    PieceKind::Alias(_) | PieceKind::Typed(_) | PieceKind::Or(_) => inner,
                    PieceKind::Literal(_) | PieceKind::Range(..) | PieceKind::Tuple(_) => inner,
                    PieceKind::Nil | PieceKind::Cons | PieceKind::Inject(_) => inner,
                    PieceKind::Made(..) => inner,
                };
                let mut targets: Few<_> = parts_backwards(pattern).map(target).collect();
                targets.reverse();
                let is_single = self.is_one_value(value.ty);
                for way in self.ways(user, value, Some(piece), &targets) {
                    let parts = parts_backwards(pattern).zip(targets.iter().zip(way.parts).rev());
                    let parts = parts.filter_map(|(part, (&point, ty))| {
                        Some((part, Held { point: point?, ty }))
                    });
                    open.push(attempt.clone().then(parts, way.is_certain && is_single));
                }
            }
        }
        Ok(done)
    }

    fn is_one_value(&self, ty: Type) -> bool {
        matches!(self.table.alternatives(ty)[..], [only] if matches!(self.table.forms[only], Form::Data(_)))
    }
}

impl<'a> Attempt<'a> {
    fn then(
        mut self,
        parts: impl IntoIterator<Item = (&'a [Piece], Held)>,
        is_certain: bool,
    ) -> Self {
        self.pending.extend(parts);
        Attempt { is_certain: self.is_certain && is_certain, ..self }
    }
}
