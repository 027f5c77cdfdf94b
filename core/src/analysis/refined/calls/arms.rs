//! When `reach` opens an arm: once each choice in its pattern has met a value that fits.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::refined::selecting::{Fit, branches, fit, is_choice};
use crate::analysis::refined::template::Template;
use crate::graph::EdgeId;
use crate::syntax::{ExprId, ExprKind, MatchArm, PieceKind, Side, Test, parts_backwards};

/// What an arm wants of a value.
#[derive(Clone, Copy)]
enum Want {
    Fit(PieceKind),
    /// That it selects the `then` of a test, if 0, or the `else`.
    Branch(Test, usize),
}

/// An arm, and the number of one of its choices.
type Choice = (ExprId, usize);

#[derive(Default)]
pub struct Arms {
    /// By the edge that takes values to a test.
    wants: FxHashMap<EdgeId, Vec<(Choice, Want)>>,
    /// For each arm that must be opened, how many of its choices are still unmet.
    unmet: FxHashMap<ExprId, usize>,
    met: FxHashSet<Choice>,
}

impl Arms {
    pub fn new(template: &Template) -> Arms {
        let mut arms = Arms::default();
        for (id, expr) in template.program.exprs.iter_enumerated() {
            let mut both = |bodies: [ExprId; 2], wants: [Want; 2]| {
                for (body, want) in bodies.into_iter().zip(wants) {
                    arms.add_choice(body, [(template.edges_of(id)[0], want)]);
                }
            };
            if let ExprKind::If { test, then, otherwise, .. } = expr.kind {
                both([then, otherwise], [0, 1].map(|side| Want::Branch(test, side)));
            } else if let ExprKind::CaseSum { left, right, .. } = expr.kind {
                let pieces = [Side::Left, Side::Right].map(PieceKind::Inject);
                both([left.body, right.body], pieces.map(Want::Fit));
            } else if let ExprKind::CaseList { nil, cons, .. } = expr.kind {
                both([nil, cons], [PieceKind::Nil, PieceKind::Cons].map(Want::Fit));
            } else if let ExprKind::Match { arms: all, .. } = &expr.kind {
                for (arm, looks) in all.iter().zip(template.looks(id, all)) {
                    arms.add_pattern(template, arm, &looks);
                }
            }
        }
        arms
    }

    fn add_pattern(&mut self, template: &Template, arm: &MatchArm, looks: &[Option<EdgeId>]) {
        let want = |at: usize| {
            let piece = arm.pattern[at].kind;
            looks[at].filter(|_| is_choice(template.program, piece)).zip(Some(Want::Fit(piece)))
        };
        let mut end = arm.pattern.len();
        while end > 0 {
            let piece = arm.pattern[end - 1];
            if let PieceKind::Or(_) = piece.kind {
                // Any alternative will do, and only its outermost piece is asked for.
                let mut next = end - 1;
                let wants = parts_backwards(&arm.pattern[..end]).map(|alternative| {
                    next -= alternative.len();
                    want(next + alternative.len() - 1)
                });
                if let Some(any) = wants.collect::<Option<Vec<_>>>() {
                    self.add_choice(arm.body, any);
                }
                end -= piece.size as usize;
            } else {
                if let Some(only) = want(end - 1) {
                    self.add_choice(arm.body, [only]);
                }
                end -= 1;
            }
        }
    }

    fn add_choice(&mut self, arm: ExprId, any: impl IntoIterator<Item = (EdgeId, Want)>) {
        let count = self.unmet.entry(arm).or_default();
        *count += 1;
        for (edge, want) in any {
            self.wants.entry(edge).or_default().push(((arm, *count), want));
        }
    }

    /// Whether `expr` is an arm that counts only once it is opened.
    pub fn is_gated(&self, expr: ExprId) -> bool {
        self.unmet.contains_key(&expr)
    }

    /// The arms that open now that the value of `made` has come along the edge `test`.
    pub fn select(&mut self, template: &Template, made: ExprId, test: EdgeId) -> Vec<ExprId> {
        let mut opened = Vec::new();
        for &(choice, want) in self.wants.get(&test).into_iter().flatten() {
            let selects = match want {
                Want::Fit(piece) => fit(template.program, made, piece) != Fit::No,
                Want::Branch(test, side) => branches(template.program, made, test)[side],
            };
            if selects && self.met.insert(choice) {
                let unmet = self.unmet.get_mut(&choice.0).expect("the arm has choices");
                *unmet -= 1;
                opened.extend((*unmet == 0).then_some(choice.0));
            }
        }
        opened
    }
}
