//! The steps of region inference and the types of definitions, in the names that the regions end up with.

use super::atoms::Atom;
use super::inference::{Inference, Note};
use super::placing::Placed;
use super::report::{Home, RegionRule, RegionStep};
use super::text::Annotated;
use crate::constraints::Type;
use crate::eval::RegionId;
use crate::limits;
use crate::shapes::Head;
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::stack;
use crate::syntax::{Excerpts, ExprId, ExprKind};
use crate::words::{in_backquotes, list, quote};

/// The effect variables that are looked into for one list of regions, and the positions that a type shows.
const OPENED: usize = 16;
const SHOWN: u32 = 60;

/// A name, and the rule as `premise ; premise / conclusion`.
type Rule = (&'static str, &'static str);

const SAME: Rule = ("Same", "a ≤ b / a and b are one region");
const EFFECT: Rule =
    ("Effect", "e stores in r or reads it ; r is visible at e / r is in the effect of e");
const LATENT: Rule = ("Latent", "e has the effect φ / the arrow of λx. e holds φ");
const INSTANCE: Rule = ("Instance", "f has the parameters rs / each use of f passes its own");
const CAPTURE: Rule =
    ("Capture", "r is only in the effect of an arrow / r is the region of that closure");
const PARAMETERS: Rule =
    ("Parameters", "r is at a position of f ; r is not fixed / r is a parameter of f");
const LETREGION: Rule = ("Letregion", "r is used in e ; r is not visible at e / letregion r in e");

pub struct Teller<'a, 'b> {
    pub inference: &'a mut Inference<'b>,
    pub placed: &'a Placed,
    pub annotated: &'a Annotated,
    pub excerpts: Excerpts<'a>,
}

impl Teller<'_, '_> {
    pub fn name(&self, region: RegionId) -> String {
        format!("r{}", self.annotated.numbers[region])
    }

    /// `_` for a region that nothing is stored in.
    fn name_of(&mut self, atom: Atom) -> String {
        self.placed
            .of_atom
            .get(&self.inference.atoms.find(atom))
            .map_or("_".to_owned(), |&region| self.name(region))
    }

    /// The named regions among `atoms` and in what they hold. It ends in `…` if there may be more.
    fn regions_in(&mut self, atoms: Vec<Atom>) -> Vec<String> {
        let mut opened = 0..OPENED;
        let all = self.inference.atoms.closure(atoms, |_, _| opened.next().is_some());
        let mut regions: Vec<RegionId> =
            all.iter().filter_map(|atom| self.placed.of_atom.get(atom).copied()).collect();
        regions.order_by_key(|&region| self.annotated.numbers[region]);
        let is_cut = regions.len() > OPENED || all.iter().any(|atom| !atom.is_region());
        regions
            .iter()
            .take(OPENED)
            .map(|&region| self.name(region))
            .chain(is_cut.then(|| "…".to_owned()))
            .collect()
    }

    /// Such as `(int@r2 -{r2 r3}-> int@r3)@r1`.
    pub fn type_text(&mut self, ty: Type, end: u32) -> String {
        let shapes = self.inference.shapes;
        let (shape, end) = (&shapes.all[ty.shape], end.min(ty.label.raw() + SHOWN));
        if shape.size == 0 || ty.label.raw() >= end {
            return "…".to_owned();
        }
        let (region, count) = (
            self.name_of(Atom::region(ty.label)),
            shapes.parts(ty.shape).len().min(SHOWN as usize),
        );
        let parts: Vec<String> = (0..count)
            .map(|index| stack::deeper(|| self.type_text(ty.part(index, shapes), end)))
            .collect();
        let word = Some(shapes.data_name(ty.shape))
            .filter(|name| !name.is_empty())
            .unwrap_or(shape.head.spelling());
        match &parts[..] {
            [] => format!("{word}@{region}"),
            [argument, result] if shape.head == Head::Function => {
                let effect = self.regions_in(vec![Atom::effect(ty.label)]).join(" ");
                format!("({argument} -{{{effect}}}-> {result})@{region}")
            }
            _ if matches!(shape.head, Head::Tuple(_) | Head::Sum(_)) => {
                format!("({})@{region}", parts.join(&format!(" {word} ")))
            }
            _ => format!("({word} {})@{region}", parts.join(", ")),
        }
    }

    fn code(&self, expr: ExprId) -> String {
        quote(&self.excerpts.of(expr))
    }

    fn listed(&self, regions: &[RegionId]) -> String {
        listed(regions.iter().take(9).map(|&region| self.name(region)).collect())
    }

    pub fn steps(&mut self) -> Vec<RegionStep> {
        let (program, mut steps) = (self.inference.program, Vec::new());
        let (places, plans) = (&self.annotated.places, &self.placed.plans.of_expr);
        let mut add =
            |(rule, formula): Rule, span: Span, written: Option<&Span>, sentence: String| {
                steps.push(RegionStep {
                    rule: rule.to_owned(),
                    span,
                    sentence,
                    written: written.copied(),
                    formula: formula.to_owned(),
                });
                steps.len() < limits::REGION_STEPS
            };
        let (notes, mut has_room) = (std::mem::take(&mut self.inference.notes), true);
        for note in &notes {
            if let (&Note::Same(origin, [one, other]), true) =
                (note, has_room && places.contains_key(&note_place(note, self.inference)))
            {
                let region = self.listed(plans[one].at.as_slice());
                let sentence = format!(
                    "{} and {} meet at {}, so they share a region, {region}.",
                    self.code(one),
                    self.code(other),
                    self.code(origin)
                );
                has_room = add(SAME, program.exprs[origin].span, places.get(&origin), sentence);
            }
        }
        for (id, expr) in program.exprs.iter_enumerated().filter(|(id, _)| places.contains_key(id))
        {
            let (plan, written) = (&plans[id], places.get(&id));
            if !has_room {
                break;
            } else if !plan.arguments.is_empty() {
                let sentence = match self.inference.instantiated(id) {
                    Some(_) => format!(
                        "This use of {} passes {}, and gets its effect in those names.",
                        self.code(id),
                        self.listed(&plan.arguments)
                    ),
                    None => format!(
                        "Under this rule, a recursive use of {} must pass the regions that it was given.",
                        self.code(id)
                    ),
                };
                has_room = add(INSTANCE, expr.span, written, sentence);
            } else if let ExprKind::Lam { label, .. } = expr.kind {
                let (name, touched) =
                    (quote(&program.labels[label].text), self.inference.touched.get(&id).cloned());
                let (touched, latent) = (
                    touched.unwrap_or_default(),
                    Atom::effect(self.inference.constraints.of_expr[id].label),
                );
                let [touched, latent] =
                    [touched, vec![latent]].map(|atoms| listed(self.regions_in(atoms)));
                add(
                    EFFECT,
                    expr.span,
                    written,
                    format!("The body of {name} stores in or reads: {touched}."),
                );
                let sentence = match self.inference.rule {
                    RegionRule::Naive => format!(
                        "The naive rule leaves the arrow of {name} empty, as if a call touched nothing. That is unsound."
                    ),
                    RegionRule::Full | RegionRule::Let => format!(
                        "The arrow of {name} holds what is visible outside that body, and so must exist at each call: {latent}."
                    ),
                };
                has_room = add(LATENT, expr.span, written, sentence);
                for note in notes.iter().filter(|_| has_room && !plan.parameters.is_empty()) {
                    if let (&Note::Capture { region, .. }, true) =
                        (note, note_place(note, self.inference) == id)
                    {
                        let region = listed(vec![self.name_of(region)]);
                        add(
                            CAPTURE,
                            expr.span,
                            written,
                            format!(
                                "A closure in the type of {name} holds a value that the type does not show, so that goes in the closure's own region, {region}."
                            ),
                        );
                    }
                }
                if !plan.parameters.is_empty() {
                    let sentence = format!(
                        "Nothing outside {name} shows {}, so each use chooses its own.",
                        self.listed(&plan.parameters)
                    );
                    add(
                        PARAMETERS,
                        expr.span,
                        self.annotated.namings.get(&plan.parameters[0]),
                        sentence,
                    );
                }
            }
        }
        let mut regions: Vec<RegionId> = self
            .placed
            .regions
            .indices()
            .filter(|it| self.annotated.namings.contains_key(it))
            .collect();
        regions.order_by_key(|&region| {
            (self.placed.regions[region].1 == Home::Global, self.placed.regions[region].2)
        });
        for region in regions {
            let (atom, home, top) = self.placed.regions[region];
            let name = self.listed(&[region]);
            let sentence = match home {
                _ if !has_room => break,
                Home::Parameter => continue,
                Home::Global => format!(
                    "The program's result may use {name}, so it is global, and never freed."
                ),
                Home::Local => format!(
                    "{name} is freed after {}. It cannot go further in, since {}.",
                    self.code(top),
                    self.reason(atom, top)
                ),
            };
            has_room = add(
                LETREGION,
                program.exprs[top].span,
                self.annotated.namings.get(&region),
                sentence,
            );
        }
        steps
    }

    /// Why a region is visible just inside its top.
    fn reason(&mut self, atom: Atom, top: ExprId) -> String {
        let (program, constraints) = (self.inference.program, self.inference.constraints);
        let (kind, mut latent) = (&program.exprs[top].kind, None);
        let named = kind
            .bindings()
            .into_iter()
            .map(|it| it.0)
            .filter(|&it| !program.binders[it].is_implied);
        let variables =
            named.map(|it| (constraints.of_binder[it], quote(&program.binders[it].name)));
        let holders: Vec<_> = variables
            .chain(
                kind.children()
                    .into_iter()
                    .take(8)
                    .map(|it| (constraints.of_expr[it], self.code(it))),
            )
            .collect();
        for (ty, name) in holders {
            let positions = self.inference.positions(ty);
            if positions.iter().any(|&it| self.inference.atoms.find(it) == atom) {
                return format!("it is in the type of {name}");
            }
            latent = latent.or(positions.iter().any(|it| !it.is_region()).then_some(name));
        }
        latent.map_or("a part of that uses it".to_owned(), |name| {
            format!("a function in {name} touches it when it is called")
        })
    }
}

fn note_place(note: &Note, inference: &Inference) -> ExprId {
    match *note {
        Note::Same(origin, _) => origin,
        Note::Capture { definition, .. } => inference.definitions[definition].function,
    }
}

fn listed(names: Vec<String>) -> String {
    list(&names.iter().map(|name| in_backquotes(name)).collect::<Vec<_>>(), "and")
}
