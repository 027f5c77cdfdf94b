//! The steps of a refined graph: its edges in the order in which they were found, with a notice
//! wherever a body is entered, an arm is opened, or a type is found.

use rustc_hash::FxHashMap;

use super::steps::Writer;
use crate::analysis::refined::{
    ClassId, Conjunct, ContextId, Event, Ground, Oddity, Refined, Types,
};
use crate::analysis::untyped::Point;
use crate::constraints::constant;
use crate::derivation::{Naming, Notice, Rule};
use crate::diagnostic::Fault;
use crate::graph::{EdgeId, NodeId};
use crate::source::Span;
use crate::syntax::LabelId;
use crate::words::{in_backquotes, list, quote};

impl Writer<'_, '_> {
    #[inline(never)]
    pub fn evaluation(&mut self, refined: &Refined) -> Result<(), Fault> {
        let faces = self.faces(refined);
        let (mut events, mut next) = (refined.events.iter().peekable(), 0);
        loop {
            while let Some((_, event)) = events.next_if(|event| event.0 <= next) {
                self.notice(refined, event, &faces)?;
            }
            let Some(&ground) = refined.grounds.raw.get(next) else { return Ok(()) };
            let end = events.peek().map_or(refined.grounds.len(), |event| event.0);
            let alike = refined.grounds.raw[next..end].iter().take_while(|&&it| it == ground);
            let made: Vec<EdgeId> = (next..next + alike.count()).map(EdgeId::new).collect();
            next += made.len();
            let span = self.trace.span(self.names, made[0]);
            match ground {
                Ground::Given(expr) => self.typing(expr, made)?,
                Ground::Gathered(_) => self.step(Rule::Gather, vec![], vec![], made, span)?,
                Ground::Fired { rule, constructor, used } => {
                    let path = self.path_by(constructor, used, made[0]);
                    self.step(Rule::Closing(rule), path, vec![], made, span)?;
                }
            }
        }
    }

    /// A path from `value` that ends with the edge `used`, and has only edges before `limit`.
    fn path_by(&mut self, value: LabelId, used: EdgeId, limit: EdgeId) -> Vec<EdgeId> {
        let subject = self.trace.network.edges[used].from;
        let mut path = self.trace.earlier_path(constant(value), subject, limit, &mut self.search);
        path.push(used);
        path
    }

    /// For each class of shapes, the point that a reader knows best.
    fn faces(&self, refined: &Refined) -> FxHashMap<ClassId, Point> {
        let Types::Classes(classes) = &refined.types else { return FxHashMap::default() };
        let binders = &self.names.solved.program.binders;
        let mut faces = FxHashMap::default();
        for (&point, &class) in refined.untyped.points.iter().zip(&classes.of_point) {
            let is_named = |point| matches!(point, Point::Variable(it) if !binders[it].is_implied);
            let face = faces.entry(class).or_insert(point);
            if is_named(point) && !is_named(*face) {
                *face = point;
            }
        }
        faces
    }

    fn notice(
        &mut self,
        refined: &Refined,
        event: &Event,
        faces: &FxHashMap<ClassId, Point>,
    ) -> Result<(), Fault> {
        let (names, program) = (self.names, &self.names.solved.program);
        let label = |label: LabelId| quote(&program.labels[label].text);
        let (trace, known) =
            (self.trace, self.out.steps.iter().rev().find_map(|it| it.conclusions.last()));
        let limit = known.map_or(EdgeId::new(0), |&last| last + 1);
        let user = |used: EdgeId| names.node(trace.network.edges[used].to);
        let (notice, premises, span, remark) = match *event {
            Event::Enter { function, used, context, ref store } => {
                let place = match context {
                    ContextId::TOP => String::new(),
                    _ => format!(
                        " in the context {}",
                        in_backquotes(&names.context(refined, context))
                    ),
                };
                let (call, held) = (user(used), self.store(refined, store));
                let remark = format!(
                    "The call {} enters the body of {}{place}.{held}",
                    quote(&call.text),
                    label(function)
                );
                (Notice::Enter, self.path_by(function, used, limit), call.span, remark)
            }
            Event::Open { arm, value, used } => {
                let (test, text) = (quote(&user(used).text), quote(&names.excerpts().of(arm)));
                let remark = format!(
                    "{} reaches {test} and selects the arm {text}, so that arm counts.",
                    label(value)
                );
                (Notice::Open, self.path_by(value, used, limit), program.exprs[arm].span, remark)
            }
            Event::Conjunct(ref conjunct) => {
                let span = program.exprs[conjunct.function].span;
                (Notice::Conjunct, Vec::new(), span, self.conjunct(refined, conjunct))
            }
            Event::Shape(class, oddity) => {
                let (span, remark) = self.shape(refined, class, oddity, faces);
                let notice =
                    if matches!(oddity, Oddity::Folded) { Notice::Fold } else { Notice::Dynamic };
                (notice, Vec::new(), span, remark)
            }
        };
        self.step(Rule::Notice(notice), premises, Vec::new(), Vec::new(), span)?;
        self.out.steps.last_mut().expect("a step has been added").remark = remark;
        Ok(())
    }

    fn store(&self, refined: &Refined, store: &[(NodeId, Vec<LabelId>)]) -> String {
        let labels = &self.names.solved.program.labels;
        let entry = |(point, values): &(NodeId, Vec<LabelId>)| {
            let mut texts: Vec<&str> = values.iter().take(4).map(|&it| &*labels[it].text).collect();
            texts.dedup();
            texts.extend((values.len() > 4).then_some("…"));
            let variable = self.names.point(refined.untyped.points[*point], "").text;
            in_backquotes(&format!("{variable} ↦ {{{}}}", texts.join(", ")))
        };
        match store {
            [] => String::new(),
            _ => format!(
                " The store now has {}.",
                list(&store.iter().map(entry).collect::<Vec<_>>(), "and")
            ),
        }
    }

    fn conjunct(&self, refined: &Refined, conjunct: &Conjunct) -> String {
        let (program, Types::Conjuncts(all)) = (&self.names.solved.program, &refined.types) else {
            return String::new();
        };
        let text = |label: LabelId| &program.labels[label].text;
        let function = text(program.exprs[conjunct.function].kind.labels()[0]);
        let ty = in_backquotes(&format!("{function} : … ∧ ({})", all.conjunct(program, conjunct)));
        let news = if conjunct.grows {
            "A conjunct grows"
        } else {
            "One argument's result is a new conjunct"
        };
        let flow = |&(from, to): &(LabelId, LabelId)| {
            format!("{} to {}", quote(text(from)), quote(text(to)))
        };
        let flows: Vec<String> = conjunct.flows.iter().take(4).map(flow).collect();
        match (flows.len(), conjunct.flows.len()) {
            (0, _) => format!("{news}: {ty}."),
            (1, _) => format!("{news}: {ty}. It adds the flow {}.", flows[0]),
            (_, 2..=4) => format!("{news}: {ty}. It adds the flows {}.", list(&flows, "and")),
            (_, count) => format!("{news}: {ty}. It adds {count} flows."),
        }
    }

    fn shape(
        &self,
        refined: &Refined,
        class: ClassId,
        oddity: Oddity,
        faces: &FxHashMap<ClassId, Point>,
    ) -> (Span, String) {
        let (names, program) = (self.names, &self.names.solved.program);
        let Types::Classes(classes) = &refined.types else { return Default::default() };
        let text = |class: ClassId| {
            let name = names.point(faces[&class], "");
            let is_bracketed = name.naming == Naming::Expression && name.text.starts_with('[');
            quote(if is_bracketed { name.text.trim_matches(['[', ']']) } else { &name.text })
        };
        let own = text(class);
        let remark = match oddity {
            Oddity::Folded => format!(
                "The shape of {own} contains itself: {}. It is folded, with one label for each class and direction.",
                in_backquotes(&classes.text(program, class))
            ),
            Oddity::DynamicOnCycle => {
                format!("The shape of {own} would contain itself, so it is the dynamic type `D`.")
            }
            Oddity::DynamicWithHeads(heads) => {
                let [one, other] = heads.map(|(head, expr)| {
                    let code = names.excerpts().part(expr, names.heading(expr));
                    format!("{} for {}", head.in_words(&program.declarations), quote(&code))
                });
                format!("{own} must be {one} and {other}, so it has the dynamic type `D`.")
            }
            Oddity::DynamicInside(whole) => {
                format!("{own} is a part of {}, and each part of `D` is `D`.", text(whole))
            }
        };
        (names.point(faces[&class], "").span, remark)
    }
}
