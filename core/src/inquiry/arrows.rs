//! A question's answer as a list, and in words.

use serde::{Deserialize, Serialize};

use super::definitions::Definition;
use super::finding::{Asked, Inquiry, Motive, resolve};
use super::subject::{Owner, Subject, defined_as, head, mark_of, parts};
use super::walk::End;
use crate::analysis::Analysis;
use crate::constraints::label_of;
use crate::diagnostic::Diagnostic;
use crate::labels::Label;
use crate::paths::Direction;
use crate::races::{Access, Location};
use crate::report::Analyzed;
use crate::report::names::Names;
use crate::source::Span;
use crate::syntax::{ExprKind, LabelId, Role};
use crate::topic::Topic;
use crate::words::{counted, is_call, list, quote, verb_of_use};

/// The names that an answer's sentence lists. Past it, it gives their number.
const NAMED: usize = 4;

/// What reaches an expression, or where a value goes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Arrows {
    /// The topic that asks exactly this.
    pub topic: String,
    /// Such as "What reaches `n * 100`?", and why it is asked if no topic was given.
    pub question: String,
    /// The answer in a sentence or two.
    pub message: String,
    /// The text that is asked about.
    pub span: Span,
    /// What a reader calls it. It is empty for an escape or a definition, which have no arrows.
    pub text: String,
    /// The name of the label that is asked about, if a constructor or a destructor is.
    pub label: Option<String>,
    /// Whether the arrows leave `span` for its uses. If not, they come to it from values.
    pub onward: bool,
    /// The flows, and then what the baseline would add, each in the order of the text.
    pub arrows: Vec<Arrow>,
    /// The name of a coarser analysis to compare with: `closure` for call strings and intersections,
    /// `equality` for `polyequality`, and otherwise `subtyping`.
    #[serde(default)]
    pub baseline: String,
    /// Other questions about the same text.
    pub follow_ups: Vec<FollowUp>,
}

/// The far end of a flow.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Arrow {
    /// The constructor, or for an onward arrow the destructor.
    pub label: Label,
    /// If not, this analysis rules it out, and only the [baseline](Arrows::baseline) has it.
    pub flows: bool,
    /// Where to draw this end: the label's text, or the name in `let f x = …`.
    pub span: Span,
}

/// A question that might come next.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FollowUp {
    /// A few words for a button.
    pub caption: String,
    /// For [`Analyzed::arrows`].
    pub topic: String,
}

impl Analyzed {
    /// Answers one question. `topic` is a label's name or text, or a place such as `3:14`. An empty
    /// one leaves the choice to the analysis: an escape, a race, or the use where it gains most.
    ///
    /// ```
    /// use labelflow::{Analysis, analyze};
    ///
    /// let analyzed = analyze(r"let id = \a. a in (id 1 + 3, id 2 * 4)", Analysis::Cfl);
    /// let answer = analyzed.arrows("1:25")?;
    /// assert_eq!(answer.message, "`id 1 + 3` gets `1` and `3`. `subtyping` would add `2`.");
    /// # Ok::<(), labelflow::Diagnostic>(())
    /// ```
    ///
    /// # Errors
    /// The program's own error, or `label` if the program has no such label or place.
    pub fn arrows(&self, topic: &str) -> Result<Arrows, Diagnostic> {
        self.arrows_of(&Topic::read(topic, &self.source))
    }

    #[doc(hidden)]
    pub fn arrows_of(&self, topic: &Topic) -> Result<Arrows, Diagnostic> {
        self.ask(|solved, budget| {
            let names = Names { solved, source: &self.source };
            let (asked, baseline) =
                (resolve(self, names, topic)?, solved.system().baseline().into());
            let Asked::Flows(inquiry) = &asked else {
                let (question, message, span) = describe(self, names, &asked);
                let (topic, arrows, follow_ups) = (topic.spell(names.source), vec![], vec![]);
                let (text, label, onward) = (String::new(), None, false);
                return Ok(Arrows {
                    topic,
                    question,
                    message,
                    span,
                    text,
                    label,
                    onward,
                    arrows,
                    baseline,
                    follow_ups,
                });
            };
            let subject = &inquiry.subject;
            let ends = subject.search(self, names, budget)?.ends;
            let arrow = |end: &End| Arrow {
                label: self.report().labels[end.node.index()].clone(),
                flows: !end.clashes,
                span: mark_of(names, label_of(end.node)),
            };
            let own_topic = match topic {
                Topic::Telling => Topic::Label(subject.name.clone()),
                Topic::Label(_) | Topic::Text { .. } | Topic::Definition(_) | Topic::Map => {
                    topic.clone()
                }
            };
            Ok(Arrows {
                topic: own_topic.spell(names.source),
                question: question(inquiry, self.report().analysis),
                message: answer(names, inquiry, &ends),
                span: subject.span,
                text: subject.text.clone(),
                label: subject.label.map(|_| subject.name.clone()),
                onward: subject.direction == Direction::Forward,
                arrows: ends.iter().map(arrow).collect(),
                baseline,
                follow_ups: follow_ups(names, subject),
            })
        })
    }
}

/// The question, the answer and the place of what is not asked by arrows.
pub fn describe(analyzed: &Analyzed, names: Names, asked: &Asked) -> (String, String, Span) {
    match asked {
        Asked::Escape => {
            let error = &analyzed.report().diagnostics[0];
            let message = format!("The program is rejected, since {}.", error.message);
            ("Why is the program rejected?".to_owned(), message, error.span)
        }
        Asked::Definition(offset) => {
            let definition = Definition::at(&names.solved.program, *offset);
            let text = definition.text(&names.solved.program);
            let message = format!(
                "Each tree ends at an output of {text}, or at a use inside it. Its leaves are the inputs and the values that get there."
            );
            (format!("What happens inside {text}?"), message, definition.span)
        }
        Asked::Map | Asked::Flows(_) => {
            let message = "Each arrow takes an input, with all its parts, to an output.";
            ("What does each definition pass on?".to_owned(), message.to_owned(), Span::default())
        }
    }
}

pub fn question(Inquiry { subject, motive, race }: &Inquiry, analysis: Analysis) -> String {
    let text = quote(&subject.text);
    let question = match (subject.direction, subject.label) {
        _ if race.is_some() => format!("Why may {text} race?"),
        (Direction::Forward, _) => format!("Where does {text} go?"),
        (Direction::Backward, Some(_)) if is_call(&subject.name) => {
            format!("What may {text} call?")
        }
        (Direction::Backward, Some(_)) => format!("What reaches {text}?"),
        (Direction::Backward, None) => format!("What may {text} be?"),
    };
    match motive {
        Some(Motive::Gain) => {
            format!("{question} It is where `{analysis}` rules out the most values.")
        }
        Some(Motive::Busiest) => format!("{question} It is the use with the most to show."),
        Some(Motive::Race) | None => question,
    }
}

pub fn answer(names: Names, Inquiry { subject, race, .. }: &Inquiry, ends: &[End]) -> String {
    if let Some(location) = race {
        return race_in_words(names, &subject.text, location);
    }
    let (flows, added) = ends.split_at(ends.partition_point(|end| !end.clashes));
    let is_onward = subject.direction == Direction::Forward;
    let noun = if is_onward { "use" } else { "value" };
    let listed = |ends: &[End], conjunction: &str| {
        let text = |end: &End| quote(&names.solved.program.labels[label_of(end.node)].text);
        match ends.len() {
            0 => format!("no {noun}"),
            1..=NAMED => list(&ends.iter().map(text).collect::<Vec<_>>(), conjunction),
            count => counted(count, noun),
        }
    };
    let text = quote(&subject.text);
    let mut answer = match (is_onward, subject.label) {
        (true, _) => format!("{text} reaches {}.", listed(flows, "and")),
        (false, Some(_)) => {
            format!("{text} {} {}.", verb_of_use(&subject.name), listed(flows, "and"))
        }
        (false, None) if flows.is_empty() => format!("No value reaches {text}."),
        (false, None) if flows.len() > NAMED => {
            format!("{text} may be any of {}.", listed(flows, "or"))
        }
        (false, None) => format!("{text} may be {}.", listed(flows, "or")),
    };
    if !added.is_empty() {
        let baseline = names.solved.system().baseline();
        answer += &format!(" `{baseline}` would add {}.", listed(added, "and"));
    }
    if !names.solved.escapes.is_empty() {
        answer += " The program is rejected, so flows may be missing.";
    }
    answer
}

fn race_in_words(names: Names, text: &str, location: &Location) -> String {
    let accesses = location.evidence.iter().flat_map(|race| &race.accesses).take(NAMED);
    let told = accesses.map(|access| {
        let verb = if access.writes { "writes" } else { "reads" };
        format!("line {} {verb} it {}", access.place.line, locks_held(names, access, quote))
    });
    let told = list(&told.collect::<Vec<_>>(), "and");
    format!(
        "Two threads may use {} at once, and no one lock is certain to stop them: {told}.",
        quote(text)
    )
}

/// "with no lock", or "holding" and the first of them, written by `show`.
pub fn locks_held(names: Names, access: &Access, show: fn(&str) -> String) -> String {
    let Some(lock) = access.held.iter().flat_map(|lock| &lock.labels).next() else {
        return "with no lock".to_owned();
    };
    let label = names.solved.program.labels.iter().find(|label| label.name == *lock);
    format!("holding {}", show(label.map_or(lock, |label| &label.text)))
}

fn follow_ups(names: Names, subject: &Subject) -> Vec<FollowUp> {
    let program = &names.solved.program;
    let span = subject.owner.span(program);
    let mut offers: Vec<(String, Topic)> = Vec::new();
    let labels = match subject.owner {
        Owner::Expr(expr) => program.exprs[expr].kind.labels(),
        Owner::Variable(_) => Default::default(),
    };
    let has_role = |role| labels.iter().copied().find(|&label| program.labels[label].role == role);
    let by_name = |label: LabelId| Topic::Label(program.labels[label].name.clone());
    if let Some(label) = has_role(Role::Destructor).filter(|&label| Some(label) != subject.label) {
        let verb = if is_call(&program.labels[label].name) { "calls" } else { "uses" };
        offers.push((format!("What it {verb}"), by_name(label)));
    }
    let is_made_here = has_role(Role::Constructor).is_some() || subject.label.is_some();
    let gives_a_value = Subject::at(names, span, "", false).is_ok_and(|it| it.label.is_none());
    if gives_a_value && (is_made_here || subject.direction == Direction::Forward) {
        offers.push(("What it may be".to_owned(), Topic::at(span)));
    }
    if subject.direction == Direction::Backward {
        let onward = Topic::Text { span, part: String::new(), onward: true };
        offers.push(("Where it goes".to_owned(), onward));
    }
    let function = match subject.owner {
        Owner::Variable(binder) => Some(binder),
        Owner::Expr(expr) => {
            if let ExprKind::Var { binder, .. } = program.exprs[head(program, expr)].kind {
                Some(binder)
            } else {
                None
            }
        }
    };
    let is_function = |binder: &_| {
        defined_as(program, *binder)
            .is_some_and(|value| matches!(program.exprs[value].kind, ExprKind::Lam { .. }))
    };
    if let Some(binder) = function.filter(is_function) {
        let inside = Topic::Definition(program.binders[binder].span.start);
        offers.push((format!("Look inside {}", quote(&program.binders[binder].text)), inside));
    }
    let is_result = matches!(subject.owner, Owner::Expr(expr) if head(program, expr) != expr);
    if subject.label.is_none() && (is_result || function.filter(is_function).is_none()) {
        for part in parts(names, subject.owner).into_iter().filter(|it| !subject.text.ends_with(it))
        {
            offers.push((format!("Its `{part}`"), Topic::Text { span, part, onward: false }));
        }
    }
    let spelt =
        |(caption, topic): (String, Topic)| FollowUp { caption, topic: topic.spell(names.source) };
    offers.into_iter().map(spelt).collect()
}
