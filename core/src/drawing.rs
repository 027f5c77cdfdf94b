//! The figures of an analysed program. Only here do its derivation, its races, its questions and
//! `figure` meet.

use crate::c::CheckedC;
use crate::diagnostic::Diagnostic;
use crate::figure::{self, Export, Figure, Phase, Question, Request, View, When};
use crate::inquiry::{self, Asked, Detail};
use crate::limits::{self, Budget};
use crate::races;
use crate::report::Analyzed;
use crate::report::names::Names;
use crate::source::Span;
use crate::syntax::ExprKind;
use crate::topic::Topic;

/// The routes that are tried in a room. A tree with more would be wider than any.
const FITTED_ROUTES: usize = 12;

impl Analyzed {
    /// The closed flow graph as a file. A rejected program's escape path is marked.
    ///
    /// A view past its limit of nodes is cut down, and a comment in the file says so.
    ///
    /// # Errors
    ///
    /// If the program has an error, or its derivation is past the limit of steps.
    pub fn export(&self, view: View, format: Export) -> Result<String, Diagnostic> {
        Ok(self.figure(&Request { view, ..Request::default() })?.export(format, usize::MAX))
    }

    /// The paths that answer one question, as a file. `topic` is that of [`arrows`](Self::arrows),
    /// or `definitions` for a map of them all, or `let 3:5` for the inside of the one named there.
    ///
    /// # Errors
    ///
    /// The program's own error, or `label` if the program has no such label or place.
    pub fn export_answer(&self, topic: &str, format: Export) -> Result<String, Diagnostic> {
        let topic = Topic::read(topic, &self.source);
        let question = Question { topic, is_whole: true, ..Question::default() };
        Ok(self.answer(&question)?.export(format, usize::MAX))
    }

    #[doc(hidden)]
    pub fn figure(&self, request: &Request) -> Result<Figure, Diagnostic> {
        let is_drawn = |question: &&Question| question.when == When::Always || !self.names_labels();
        match request.question.as_ref().filter(is_drawn) {
            Some(question) => self.answer(question),
            None => draw(self, request, &mut Budget::new(self.work)),
        }
    }

    /// Whether the program names a label. The name after `pack^` is there for its brackets.
    #[doc(hidden)]
    pub fn names_labels(&self) -> bool {
        let Some(program) = self.solved().map(|solved| &solved.program) else { return true };
        let others =
            program.exprs.iter().filter(|expr| !matches!(expr.kind, ExprKind::Pack { .. }));
        others.flat_map(|expr| expr.kind.labels()).any(|label| program.labels[label].written)
    }

    #[inline(never)]
    fn answer(&self, question: &Question) -> Result<Figure, Diagnostic> {
        self.ask(|solved, budget| {
            let names = Names { solved, source: &self.source };
            let asked = inquiry::resolve(self, names, &question.topic)?;
            let mut figure = if let Asked::Map = asked {
                let (outsides, omitted) = inquiry::outsides(names, budget)?;
                let (heading, key, _) = inquiry::describe(self, names, &asked);
                figure::map(&outsides, omitted, [&heading, &key], question.room.x)
            } else {
                let most = if question.is_whole { limits::ROUTES } else { FITTED_ROUTES };
                let detail =
                    Detail { chosen: question.chosen.as_deref(), opened: &question.opened, most };
                let forest = inquiry::forest(self, names, &asked, detail, budget)?;
                figure::draw_trees(&forest, question.room, question.is_whole)
            };
            figure.names_labels = self.names_labels();
            Ok(figure)
        })
    }
}

impl CheckedC {
    /// The routes from a location's address to its accesses, as a file. `topic` is the location's name,
    /// or the place of an access, such as `3:14`. An empty one chooses the first race.
    ///
    /// # Errors
    ///
    /// The program's own error, or `label` if the program has no such location.
    pub fn export(&self, topic: &str, format: Export) -> Result<String, Diagnostic> {
        let topic = Topic::read(topic, self.source());
        let question = Question { topic, is_whole: true, ..Question::default() };
        Ok(self.figure(&question)?.export(format, usize::MAX))
    }

    #[doc(hidden)]
    pub fn figure(&self, question: &Question) -> Result<Figure, Diagnostic> {
        let most = if question.is_whole { limits::ROUTES } else { FITTED_ROUTES };
        let forest = self.forest(&question.topic, question.chosen.as_deref(), most)?;
        Ok(Figure {
            stands_alone: true,
            ..figure::draw_trees(&forest, question.room, question.is_whole)
        })
    }
}

#[inline(never)]
fn draw(
    analyzed: &Analyzed,
    request: &Request,
    for_races: &mut Budget,
) -> Result<Figure, Diagnostic> {
    let mut derivation = analyzed.derivation()?;
    derivation.correlations = races::correlations(analyzed, for_races);
    // The nearest path of a pair that has no flow may leave those between the named labels.
    let mut request = request.clone();
    if let [from, to] = &request.labels[..] {
        let path = analyzed.why(from, to).map(|why| why.path).unwrap_or_default();
        request.edges.extend(path.iter().filter_map(|hop| hop.edge));
    }
    Ok(Figure { names_labels: analyzed.names_labels(), ..figure::draw(&derivation, &request) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Analysis, analyze};

    #[test]
    fn a_figure_says_so_if_the_race_check_is_past_its_limit() {
        let analyzed = analyze("let x = ref^X 0 in fork (x := 1); !x", Analysis::Cfl);
        let within = |work| draw(&analyzed, &Request::default(), &mut Budget::new(work)).unwrap();
        assert!(!within(limits::WORK).note.contains("left out"));
        for format in [Export::Dot, Export::Tikz, Export::Svg] {
            assert!(within(10).export(format, usize::MAX).contains("Correlations are left out"));
        }
    }
}

/// A step as the page's stepper tells it, for work that draws no graph.
#[derive(Clone, Debug, PartialEq)]
pub struct Told(pub figure::Step);

impl Told {
    /// `sentence` has its code in backquotes. `rule` is a name, and `premise ; premise / conclusion`.
    pub(crate) fn new(sentence: &str, rule: (&str, &str), span: Span) -> Told {
        Told(figure::Step::of_prose(Phase::Rewriting, sentence, rule, span))
    }

    /// Each step of an analysis, but for those of the functions that bind an open program's imports.
    pub(crate) fn of_analysis(analyzed: &Analyzed) -> impl Iterator<Item = Told> {
        let figure = analyzed.figure(&Request { view: View::All, ..Request::default() });
        let is_shown = |step: &figure::Step| {
            step.phase != Phase::Done && step.span.is_none_or(|it| it.start < it.end)
        };
        figure.into_iter().flat_map(|figure| figure.steps).filter(is_shown).map(Told)
    }
}
