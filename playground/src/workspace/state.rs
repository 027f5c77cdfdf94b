//! What the user has typed and chosen.

use std::rc::Rc;

use labelflow::{Analysis, Span, View};
use labelflow_lessons::Panel;
use labelflow_worker::Program;
use yew::Reducible;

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
    Load(State),
    Edit(Rc<str>),
    Analyse(Analysis),
    View(View),
    Step(Option<usize>),
    Show(Panel),
    Explain(Option<(String, String)>),
    Point(Pointing),
    Cursor(Option<u32>),
}

impl State {
    pub fn new(source: &str, analysis: Analysis) -> Self {
        // The editor's text must be the very text that is analysed, or spans would slip.
        let source =
            source.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        State {
            program: Program { source: source.into(), analysis },
            is_edited: false,
            view: View::default(),
            step: None,
            pins: Vec::new(),
            panel: None,
            pair: None,
            pointing: Pointing::default(),
            cursor: None,
            anchor: None,
        }
    }

    /// The graph is about to change, and its steps and edges will mean something else.
    fn leave_graph(&mut self) {
        self.step = None;
        self.pointing = Pointing::default();
    }
}

impl Reducible for State {
    type Action = Action;

    fn reduce(mut self: Rc<Self>, action: Action) -> Rc<Self> {
        let state = Rc::make_mut(&mut self);
        match action {
            Action::Load(loaded) => *state = loaded,
            Action::Edit(source) => {
                state.program.source = source;
                state.is_edited = true;
                state.leave_graph();
            }
            Action::Analyse(analysis) => {
                state.program.analysis = analysis;
                state.is_edited = false;
                state.leave_graph();
            }
            Action::View(view) => {
                state.view = view;
                state.leave_graph();
            }
            Action::Step(step) => {
                state.step = step;
                state.pair = None;
                state.pointing.graph = Lit::Nothing;
            }
            Action::Show(panel) => {
                state.panel = Some(panel);
                state.pair = None;
                state.pointing = Pointing::default();
            }
            Action::Explain(pair) => {
                state.pair = pair;
                state.panel = Some(Panel::Flows);
                state.leave_graph();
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
