//! What the user has typed and chosen.

use std::rc::Rc;

use labelflow::internal::figure::Point;
use labelflow::internal::share::{Link, Subject};
use labelflow::internal::{Edit, Topic, outlives_edits};
use labelflow::{Analysis, Language, Source, Span, View};
use labelflow_lessons::Panel;
use labelflow_worker::Program;
use labelflow_worker::questions::apply::Purpose;
use yew::Reducible;

use super::applying::Applying;
use super::asking::Asking;
use crate::figure::Lit;

#[derive(Clone, PartialEq)]
pub struct State {
    pub program: Program,
    /// Whether the program last changed by an edit, and so is likely to resemble the one before.
    pub is_edited: bool,
    pub view: View,
    /// `None` is the closed graph, however many steps that takes.
    pub step: Option<usize>,
    /// Labels that a lesson wants drawn, whatever Focus would fold away.
    pub pins: Vec<String>,
    /// `None` until one is chosen: the program then decides.
    pub panel: Option<Panel>,
    /// The constructor and the destructor that Why is asked of.
    pub pair: Option<(String, String)>,
    pub asking: Asking,
    pub applying: Applying,
    /// The size of the graph's pane, once it is known.
    pub room: Option<Point>,
    pub pointing: Pointing,
    /// The editor's cursor, while the editor has the focus.
    pub cursor: Option<u32>,
    /// The last place of the cursor, around which a large graph is drawn.
    pub anchor: Option<u32>,
}

/// What lights up in the source and in the graph, because of the pointer or the focus.
#[derive(Clone, Default, PartialEq)]
pub struct Pointing {
    pub source: Vec<Span>,
    pub graph: Lit,
}

impl From<Vec<Span>> for Pointing {
    fn from(source: Vec<Span>) -> Self {
        Pointing { source, graph: Lit::Nothing }
    }
}

#[derive(Clone)]
pub enum Action {
    /// Starts afresh, with another program.
    Load(Box<State>),
    Edit(Rc<str>),
    Analyse(Analysis),
    ReadAs(Language),
    View(View),
    Step(Option<usize>),
    Show(Panel),
    Explain(Option<(String, String)>),
    Ask(Asking),
    Apply(Applying),
    /// Asks about a piece of the text, or withdraws the question. A graph of named labels stays.
    Choose(Option<Topic>),
    /// Opens the arrow of the far end with this name into its hops, or closes it.
    Follow(String),
    /// Opens or closes the box of the site that starts here.
    Toggle(u32),
    /// The same, keeping the step.
    StepInto(u32),
    /// Draws what was left out for want of room.
    DrawWhole,
    /// An edit that names a label, whose graph then takes the place of the question.
    Name(Rc<str>),
    Room(Point),
    Point(Pointing),
    Cursor(Option<u32>),
}

impl State {
    pub fn new(Source { text, language, .. }: Source, analysis: Analysis) -> Self {
        // The editor's text must be the very text that is analysed, or spans would slip.
        let source = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        State {
            program: Program { source: source.into(), language, analysis },
            is_edited: false,
            view: View::default(),
            step: None,
            pins: Vec::new(),
            panel: None,
            pair: None,
            asking: Asking::default(),
            applying: Applying::default(),
            room: None,
            pointing: Pointing::default(),
            cursor: None,
            anchor: None,
        }
    }

    /// What a link opens, given its program.
    pub fn following(self, link: Link) -> State {
        let topic = link.topic.map(|topic| Topic::read(&topic, &self.program.source));
        let asking = Asking { opened: link.opened, ..topic.map(Asking::drawn).unwrap_or_default() };
        State { view: link.view, step: link.step, asking, ..self }
    }

    /// A link to what is drawn. `is_answer` says whether that is the answer to a question.
    pub fn link(&self, is_answer: bool) -> Link {
        let (source, Asking { topic, opened, .. }) = (&self.program.source, self.question());
        Link {
            subject: Subject::Program(source.to_string()),
            analysis: Some(self.program.analysis),
            language: self.program.language,
            view: self.view,
            step: self.step,
            topic: topic.filter(|_| is_answer).map(|topic| topic.spell(source)),
            opened,
        }
    }

    /// What is asked. A pair of labels asks what reaches the second, and follows the first.
    pub fn question(&self) -> Asking {
        let Some((from, to)) = self.pair.clone() else { return self.asking.clone() };
        Asking { topic: Some(Topic::Label(to)), chosen: Some(from), ..self.asking.clone() }
    }

    /// What the analysis is put to use for, if its result has taken the graph's place.
    pub fn purpose(&self) -> Option<Purpose> {
        self.applying.purpose(self.panel.filter(|_| !self.program.is_c())?)
    }

    /// Makes that question the user's own, so that it outlasts the pair.
    fn adopt_question(&mut self) {
        self.asking = self.question();
        self.pair = None;
    }

    fn ask(&mut self, asking: Asking) {
        self.view = if asking.is_drawn { View::Focus } else { self.view };
        (self.asking, self.pair) = (std::mem::take(&mut self.asking).then(asking), None);
        self.leave_graph();
    }

    fn edit(&mut self, source: Rc<str>) {
        let edit = Edit::between(&self.program.source, &source);
        self.asking = std::mem::take(&mut self.asking).after(edit);
        let is_kept =
            |name: &str| outlives_edits(name) && source.contains(name.trim_end_matches('\''));
        self.pair = self.pair.take().filter(|(from, to)| is_kept(from) && is_kept(to));
        (self.program.source, self.is_edited) = (source, true);
        self.leave_graph();
    }

    /// The graph is about to change, and its steps and edges will mean something else.
    fn leave_graph(&mut self) {
        (self.step, self.applying.step) = (None, None);
        self.pointing = Pointing::default();
    }
}

impl Reducible for State {
    type Action = Action;

    fn reduce(mut self: Rc<Self>, action: Action) -> Rc<Self> {
        let state = Rc::make_mut(&mut self);
        match action {
            Action::Load(loaded) => *state = State { room: state.room, ..*loaded },
            Action::Edit(source) => state.edit(source),
            Action::Name(source) => {
                state.asking = Asking::default();
                state.edit(source);
            }
            Action::Analyse(analysis) => {
                state.program.analysis = analysis;
                state.is_edited = false;
                state.asking.pathless = None;
                state.leave_graph();
            }
            Action::ReadAs(language) => {
                (state.program.language, state.is_edited) = (language, false);
                (state.asking, state.pair, state.view) = (Asking::default(), None, View::Focus);
                state.leave_graph();
            }
            Action::View(view) => {
                state.view = view;
                if state.asking.is_drawn || view == View::Focus {
                    state.asking = Asking { topic: state.asking.left.take(), ..Asking::default() };
                }
                state.leave_graph();
            }
            Action::Step(step) => {
                state.step = step;
                state.asking.chosen = None;
                state.pair = None;
                state.pointing.graph = Lit::Nothing;
            }
            Action::Show(panel) => {
                (state.panel, state.pair, state.applying.step) = (Some(panel), None, None);
                state.pointing = Pointing::default();
            }
            Action::Explain(pair) => {
                (state.pair, state.asking) = (pair, Asking::default());
                state.panel = Some(Panel::Flows);
                state.leave_graph();
            }
            Action::Ask(asking) => state.ask(asking),
            Action::Apply(applying) => state.applying = applying,
            Action::Choose(topic) => {
                let is_drawn = state.asking.is_drawn && topic.is_some();
                state.ask(Asking { topic, is_drawn, ..Asking::default() });
            }
            Action::Follow(name) => {
                let asking = state.question();
                let chosen = (asking.chosen.as_ref() != Some(&name)).then_some(name);
                state.ask(Asking { chosen, pathless: None, is_drawn: true, ..asking });
                state.panel = Some(Panel::Flows);
            }
            Action::Toggle(site) => {
                state.adopt_question();
                state.asking.toggle(site);
                state.leave_graph();
            }
            Action::StepInto(site) => state.asking.toggle(site),
            Action::DrawWhole => {
                state.asking.is_whole = true;
                state.leave_graph();
            }
            // A smaller answer may shorten the legend, which must not bring the larger one back.
            Action::Room(room) => {
                let is_slightly_taller =
                    |old: Point| old.x == room.x && (0.0..=40.0).contains(&(room.y - old.y));
                state.room = state.room.filter(|&old| is_slightly_taller(old)).or(Some(room));
            }
            Action::Point(pointing) => state.pointing = pointing,
            Action::Cursor(cursor) => {
                state.cursor = cursor;
                state.anchor = cursor.or(state.anchor);
            }
        }
        self
    }
}
