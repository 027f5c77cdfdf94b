//! What the rules add to the journal, and the words for an equation that cannot hold.

use super::Inference;
use crate::diagnostic::{Code, Fault, Trail};
use crate::shapes::advice::{Scene, Sides};
use crate::shapes::causes::{self, Cause};
use crate::shapes::clash::{self, Clash, HopKind};
use crate::shapes::head::Head;
use crate::shapes::journal::{Act, Birth, Demand, Origin};
use crate::shapes::outline::{Room, TermId};
use crate::shapes::show::Shower;
use crate::source::Span;
use crate::syntax::{BinderId, ExprId, ExprKind, LabelId, Role};

/// The expressions of a definition that are searched for the variable that holds back an unknown.
const SEARCHED: usize = 300;

impl Inference<'_, '_> {
    fn origin(&self, label: Option<LabelId>) -> Origin {
        let span =
            label.map_or(self.program.exprs[self.place].span, |it| self.program.labels[it].span);
        Origin { label, span }
    }

    fn labels(&self, role: Role) -> impl Iterator<Item = LabelId> {
        let labels = self.program.exprs[self.place].kind.labels().into_iter();
        labels.filter(move |&label| self.program.labels[label].role == role)
    }

    /// A term with this head is about to be made. Unless it turns out to be the rule's result, it is
    /// what the form's destructor needs.
    #[inline(never)]
    pub(super) fn note_making(&mut self, head: Head) {
        // The second destructor of a form is that of its lock or its pair pattern.
        let second = self
            .labels(Role::Destructor)
            .nth(1)
            .filter(|_| matches!(head, Head::Lock | Head::PAIR));
        let label = second
            .or(self.labels(Role::Destructor).next())
            .or(self.labels(Role::Constructor).next());
        self.note_origin(self.origin(label));
    }

    pub(super) fn note_origin(&mut self, origin: Origin) {
        self.typing.terms.journal.iter_mut().for_each(|journal| journal.origin = origin);
    }

    /// The rule of the expression at hand has given `result`, and made the terms from `first` on.
    #[inline(never)]
    pub(super) fn note_result(&mut self, result: TermId, first: usize) {
        let expr = &self.program.exprs[self.place];
        let mut origin = self.origin(self.labels(Role::Constructor).next());
        let terms = &mut self.typing.terms;
        if result.index() < first {
            return;
        }
        if let ExprKind::Var { binder, .. } = expr.kind {
            let (scheme, level) = (
                self.typing.of_binder[binder],
                self.typing.generalised[binder].unwrap_or_default(),
            );
            if terms.wants_step()
                && terms
                    .outline(scheme, Room::WHOLE)
                    .all()
                    .any(|it| it.is_open() && it.level > level)
            {
                terms.note(Act::Instantiate { binder, level }, expr.span, scheme, Some(result));
            }
        } else if terms.own(result).0 != Head::Unknown
            && !matches!(expr.kind, ExprKind::Ascribe { .. } | ExprKind::Field { .. })
        {
            // What a constructor makes is all of its text, and not only the sign that bears its label.
            let (mut act, mut span) = (Act::Make, expr.span);
            // The function of `y` in `let f x y = …` has no text of its own.
            if let ExprKind::Lam { param, .. } = expr.kind
                && self.program.binders[param].span.start == span.start
            {
                (act, span) = (Act::Parameter, self.program.binders[param].span);
            }
            origin.span = span;
            terms
                .journal
                .iter_mut()
                .for_each(|journal| journal.births[result] = Birth::Made(origin));
            terms.note(act, span, result, None);
        }
    }

    /// The terms from `first` on are those of a pattern's piece.
    #[inline(never)]
    pub(super) fn note_piece(&mut self, first: usize, span: Span) {
        for birth in self.typing.terms.journal.iter_mut().flat_map(|it| &mut it.births.raw[first..])
        {
            if let Birth::Made(origin @ Origin { label: Some(_), .. }) = birth {
                origin.span = span;
            }
        }
    }

    #[inline(never)]
    pub(super) fn note_definition(&mut self, binder: BinderId, value: ExprId) {
        let (terms, level) = (&self.typing.terms, self.typing.generalised[binder]);
        if !terms.wants_step() {
            return;
        }
        let outline = |binder: BinderId| {
            terms.outline(self.typing.of_binder[binder], Room { terms: 60, ..Room::WHOLE })
        };
        let own = outline(binder);
        let held: Vec<TermId> = own
            .all()
            .filter(|it| it.is_open() && Some(it.level) <= level)
            .map(|it| it.term)
            .collect();
        let inside = &self.program.exprs[self.program.exprs[value].first..value + 1].raw;
        let inside = &inside[inside.len().saturating_sub(SEARCHED)..];
        let bound: Vec<BinderId> =
            inside.iter().flat_map(|expr| expr.kind.bindings()).map(|it| it.0).collect();
        let holder = inside.iter().filter(|_| !held.is_empty()).find_map(|expr| {
            let ExprKind::Var { binder, .. } = expr.kind else { return None };
            (!bound.contains(&binder) && outline(binder).all().any(|it| held.contains(&it.term)))
                .then_some(binder)
        });
        let (span, term) = (self.program.binders[binder].span, self.typing.of_binder[binder]);
        self.typing.terms.note(Act::Generalise { binder, level, holder }, span, term, None);
    }

    /// Makes two sides equal, and writes down how.
    #[inline(never)]
    pub(super) fn agree_watched(
        &mut self,
        sides: Sides,
        span: Span,
        because: &'static str,
    ) -> Result<(), Fault> {
        let (terms, number) = (&mut self.typing.terms, self.unified.len() - 1);
        let journal = terms.journal.as_mut().expect("it is watched");
        journal.demand = Demand { span, value: sides.value };
        let is_last = journal.last == Some(number);
        if terms.find(sides.found) != terms.find(sides.wanted) {
            terms.note(Act::Equate(because), span, sides.found, Some(sides.wanted));
        }
        let before = is_last.then(|| self.shown(sides));
        if self.typing.terms.unify(sides.found, sides.wanted).is_err() {
            return Err(self.mismatch(sides, span, because));
        }
        let Some(shown) = before else { return Ok(()) };
        let terms = &self.typing.terms;
        self.typing.clash =
            terms.journal.as_ref().and_then(|journal| clash::of_cycle(terms, journal, sides.found));
        self.typing.terms.note_cycle(span);
        let mut fault = self.disagreement(shown, span, because);
        fault.message += ", and a shape cannot contain itself";
        Err(self.with_clash(fault.help(causes::of_cycle(self.program, self.typing.clash.as_ref()))))
    }

    fn shown(&self, sides: Sides) -> [String; 2] {
        let mut shower = Shower::new(self.program);
        [sides.found, sides.wanted]
            .map(|it| shower.text(&self.typing.terms.outline(it, Room::MESSAGE)))
    }

    fn disagreement(&self, [found, wanted]: [String; 2], span: Span, because: &str) -> Fault {
        let (span, message) = match (self.recursive_use(), because) {
            (Some(call), _) => (
                call,
                format!(
                    "this recursive use needs `{wanted}`, but the definition has the shape `{found}`"
                ),
            ),
            (_, "") => (
                span,
                format!("this pattern has the shape `{found}`, but the value has `{wanted}`"),
            ),
            _ => (span, format!("this has the shape `{found}`, but {because} `{wanted}`")),
        };
        Fault::new(Code::Shape, span, message)
    }

    /// A recursion is checked only at its end, but the use on the path, with its arguments, is the
    /// better place to look.
    fn recursive_use(&self) -> Option<Span> {
        let exprs = &self.program.exprs;
        let ExprKind::Fix { binder: own, .. } = exprs[self.place].kind else { return None };
        let mut call = self.typing.clash.as_ref()?.path.iter().find_map(|hop| {
            let HopKind::Equal(Some(expr)) = hop.kind else { return None };
            matches!(exprs[expr].kind, ExprKind::Var { binder, .. } if binder == own)
                .then_some(expr)
        })?;
        for id in exprs.indices().take(self.place.index()).skip(call.index()) {
            if matches!(exprs[id].kind, ExprKind::App { function, .. } if function == call) {
                call = id;
            }
        }
        Some(exprs[call].span).filter(|_| !self.program.binders[own].is_implied)
    }

    #[inline(never)]
    pub(super) fn mismatch(&mut self, sides: Sides, span: Span, because: &str) -> Fault {
        let (program, terms) = (self.program, &self.typing.terms);
        self.typing.clash = terms
            .journal
            .as_ref()
            .and_then(|it| clash::of_mismatch(terms, it))
            .map(|it| self.turned(it));
        let scene =
            Scene { program, terms, of_expr: &self.typing.of_expr, place: self.place, sides };
        let advice = match &self.typing.clash {
            Some(clash) => Cause { scene, clash, generalised: &self.typing.generalised }.advice(),
            None => scene.advice(),
        };
        self.with_clash(self.disagreement(self.shown(sides), span, because).help(advice))
    }

    /// So that it leads from a value to its use, or else from the earlier text to the later.
    fn turned(&self, clash: Clash) -> Clash {
        let [one, other] = clash.ends.map(|end| {
            (
                end.origin.label.is_none_or(|it| self.program.labels[it].role == Role::Destructor),
                end.origin.span.start,
            )
        });
        if one <= other || clash.missing.is_some() {
            return clash;
        }
        Clash { ends: [clash.ends[1], clash.ends[0]], path: clash::reversed(clash.path), ..clash }
    }

    fn with_clash(&self, mut fault: Fault) -> Fault {
        let Some(clash) = &self.typing.clash else { return fault };
        fault.related.extend(
            clash.ends.iter().map(|end| end.origin.span).zip(causes::of_ends(self.program, clash)),
        );
        fault.along(Trail::Places(clash.places(self.program)))
    }
}
