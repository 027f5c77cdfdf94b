//! The state of a workbench, with the answers that its parts share.

use std::cell::Cell;
use std::rc::Rc;

use labelflow::internal::figure::{EdgeIx, Figure, FigureKind, Question, Request, When};
use labelflow::internal::share::Link;
use labelflow::{Diagnostic, Language, Outcome, Source, Span, Status, View};
use labelflow_worker::Program;
use labelflow_worker::questions::apply::Apply;
use labelflow_worker::questions::arrows::Aim;
use labelflow_worker::questions::check::{Check, Missed, Verdict};
use labelflow_worker::questions::draw::Draw;
use labelflow_worker::questions::why::Why;
use yew::prelude::*;

use super::asking::Asking;
use super::state::{Action, Pointing, State};
use crate::editor::EditorRef;
use crate::engine::{Activity, Engine, Failure, Reply, use_answer, use_engine, use_is_working};
use crate::figure::Lit;
use crate::scene::{resumed, use_noted_program};

/// Whoever mounts a workbench makes it with [`use_workspace`], and may read and change it.
pub type Workspace = Rc<Snapshot>;

#[derive(PartialEq)]
pub struct Snapshot {
    /// Keeps the ids of its elements apart from those of other workbenches.
    pub id: u32,
    pub state: State,
    pub dispatch: Callback<Action>,
    pub editor: EditorRef,
    pub engine: Engine,
    pub activity: Activity,
    /// Asks everything again, of a new worker.
    pub retry: Callback<()>,
    pub checked: Reply<Check>,
    pub drawn: Reply<Draw>,
    /// Whether a question has arrows, which `aimed` then gives.
    pub is_aiming: bool,
    pub aimed: Reply<Aim>,
    pub why: Reply<Why>,
    pub missed: Reply<Missed>,
    pub applied: Reply<Apply>,
}

#[derive(Properties, PartialEq)]
pub struct WorkspaceProps {
    pub workspace: Workspace,
}

thread_local! {
    static WORKSPACES_MADE: Cell<u32> = const { Cell::new(0) };
}

#[hook]
pub fn use_workspace(initial: Box<dyn FnOnce() -> State>) -> Workspace {
    let reducer = use_reducer(|| resume(initial()));
    use_noted_program(&reducer.program);
    let state = (*reducer).clone();
    let dispatch = use_callback(reducer.dispatcher(), |action, reducer| reducer.dispatch(action));
    let editor = use_memo((), |()| EditorRef::default());

    let id = *use_memo((), |()| WORKSPACES_MADE.replace(WORKSPACES_MADE.get() + 1));
    let (engine, activity, retry) = use_engine();

    // The graph is asked for first, so that it waits for no other answer.
    let program = &state.program;
    let applied = use_answer(&engine, state.purpose().map(|it| Apply(program.clone(), it)));
    let last = use_mut_ref(|| None::<Rc<Figure>>);
    let before_edit = use_memo(program.clone(), |_| last.borrow().as_ref()?.arrangement);
    let arrangement = before_edit.filter(|_| state.is_edited);
    let request = Request { arrangement, ..request(&state, last.borrow().as_deref()) };
    let drawn = use_answer(&engine, Some(Draw { program: program.clone(), request }));
    *last.borrow_mut() = drawn.answer().cloned();
    let is_answer = drawn.answer().is_some_and(|figure| figure.kind == FigureKind::Trees);
    let topic = if is_answer {
        Some(state.question().topic.unwrap_or_default())
    } else {
        state.asking.topic.clone()
    };
    let topic = topic.filter(|_| state.purpose().is_none());
    let is_aiming = topic.is_some();
    let aimed = use_answer(&engine, topic.map(|topic| Aim(program.clone(), topic)));
    let checked = use_answer(&engine, Some(Check(program.clone())));

    let why = use_answer(&engine, state.pair.clone().map(|pair| Why(program.clone(), pair)));
    // A pair may be typed by its texts, but the figure knows it by its names.
    let names = why.current().map(|why| (why.from.clone(), why.to.clone()));
    let explain = dispatch.reform(Action::Explain);
    use_effect_with(names.filter(|names| state.pair.as_ref() != Some(names)), move |names| {
        names.iter().for_each(|names| explain.emit(Some(names.clone())));
    });
    let is_rejected = checked.answer().is_some_and(|verdict| verdict.status == Status::Rejected);
    let rejected = checked.question().filter(|_| is_rejected);
    let missed = use_answer(&engine, rejected.map(|check| Missed(check.0.clone())));

    let editor = (*editor).clone();
    Rc::new(Snapshot {
        id,
        state,
        dispatch,
        editor,
        engine,
        activity,
        retry,
        checked,
        drawn,
        is_aiming,
        aimed,
        why,
        missed,
        applied,
    })
}

/// How a workbench opens, given how it would if there were nothing to carry on from.
fn resume(fresh: State) -> State {
    let Some(text) = resumed("text") else { return fresh };
    let analysis = resumed("analysis").and_then(|name| name.parse().ok());
    let language = resumed("language").and_then(|name| Language::named(&name));
    let text = Source::new(&text, language.unwrap_or(fresh.program.language));
    let mut state = State::new(text, analysis.unwrap_or(fresh.program.analysis));
    if state.program == fresh.program {
        state = fresh;
    } else {
        (state.panel, state.pins) = (fresh.panel, fresh.pins);
    }
    match resumed("view").and_then(|view| Link::decode(&view).ok()?) {
        Some(link) => state.following(link),
        None => state,
    }
}

/// Whether an answer is still to come.
#[hook]
pub fn use_is_busy(workspace: &Workspace) -> bool {
    // A page as it was written has its answers, but cannot yet take a question.
    let is_live = use_state_eq(|| false);
    use_effect_with(is_live.setter(), |is_live| is_live.set(true));
    use_is_working(&workspace.engine) || !*is_live || workspace.is_unchecked()
}

/// What does not matter to a figure like the `last` is left out, so that it is not drawn again.
fn request(state: &State, last: Option<&Figure>) -> Request {
    let is_partial = last.is_some_and(|figure| figure.partial);
    let Asking { topic, is_drawn, chosen, opened, is_whole, .. } = state.question();
    let when = if is_drawn { When::Always } else { When::IfNoLabelIsNamed };
    let mut question = Question { when, ..Question::default() };
    if is_drawn || last.is_some_and(|figure| !figure.names_labels) {
        let (topic, room) = (topic.unwrap_or_default(), state.room.unwrap_or(question.room));
        question = Question { topic, when, chosen, opened, room, is_whole };
    }
    Request {
        question: (state.view == View::Focus).then_some(question),
        view: state.view,
        labels: state.pair.clone().map_or(Vec::new(), |(from, to)| vec![from, to]),
        pins: state.pins.clone(),
        edges: match &state.pointing.graph {
            Lit::Wrong(edges) if state.pair.is_none() => edges.clone(),
            _ => Vec::new(),
        },
        cursor: state.anchor.filter(|_| is_partial),
        arrangement: None,
        opened: if state.view == View::Cables { state.asking.opened.clone() } else { Vec::new() },
    }
}

impl Snapshot {
    /// The program that was checked last. Panels ask about it, and so are served after the graph.
    pub fn program(&self) -> Option<Program> {
        self.checked.question().map(|check| check.0.clone())
    }

    /// Whether the check of this text is still to come. It follows the painting of the graph.
    pub fn is_unchecked(&self) -> bool {
        self.checked.current().is_none() && self.checked.failure.is_none()
    }

    pub fn verdict(&self) -> Option<&Verdict> {
        self.checked.answer().map(Rc::as_ref)
    }

    /// The diagnostics of the text as it now stands, once they are known. A use of the analysis has
    /// its own, since it may allow free variables.
    pub fn diagnostics(&self) -> Option<Vec<Diagnostic>> {
        match (self.state.purpose(), &self.applied.failure) {
            (None, _) => self.checked.current().map(|verdict| verdict.diagnostics.clone()),
            (Some(_), Some(Failure::Refused(error))) => Some(vec![Diagnostic::clone(error)]),
            (Some(_), _) => self.applied.current().map(|applied| applied.diagnostics.clone()),
        }
    }

    pub fn has_error(&self) -> bool {
        self.verdict().is_some_and(|verdict| verdict.status == Status::Error)
    }

    /// Whether the answers on show are visibly out of date, and not just a moment behind.
    pub fn is_behind(&self) -> bool {
        let is_slow = matches!(self.activity, Activity::Slow(_));
        self.checked.failure.is_some() || (is_slow && self.checked.current().is_none())
    }

    /// The figure, if it is of the text in the editor.
    pub fn figure(&self) -> Option<&Rc<Figure>> {
        self.drawn.answer().filter(|_| {
            self.drawn.question().is_some_and(|draw| draw.program == self.state.program)
        })
    }

    /// Whether the program has a graph of named labels to go back to.
    pub fn names_labels(&self) -> bool {
        self.drawn.answer().is_some_and(|figure| figure.names_labels)
    }

    /// The drawn path that is being explained, and whether it is a flow.
    pub fn followed(&self) -> Option<(Vec<EdgeIx>, bool)> {
        let figure = self.figure()?;
        if figure.kind == FigureKind::Trees {
            let trail = figure.trail(&self.state.question().chosen?)?;
            return Some((trail.edges.clone(), trail.flows));
        }
        let why = self.why.current()?;
        let edges =
            figure.follow(&why.path.iter().filter_map(|hop| hop.edge).collect::<Vec<_>>())?;
        let ends_there = figure.label(&why.to) == edges.last().map(|&edge| figure.edges[edge].to);
        (ends_there && !edges.is_empty()).then_some((edges, why.outcome == Outcome::Flows))
    }

    pub fn link(&self) -> Link {
        self.state.link(self.drawn.answer().is_some_and(|figure| figure.kind != FigureKind::Graph))
    }

    pub fn step(&self) -> usize {
        self.state.step.unwrap_or(usize::MAX)
    }

    /// A listener that does `action`, whatever the event.
    pub fn on<Event>(&self, action: Action) -> Callback<Event> {
        let dispatch = self.dispatch.clone();
        Callback::from(move |_| dispatch.emit(action.clone()))
    }

    /// A listener that lights some source and some of the graph.
    pub fn point<Event>(&self, source: Vec<Span>, graph: Lit) -> Callback<Event> {
        self.on(Action::Point(Pointing { source, graph }))
    }

    pub fn unpoint<Event>(&self) -> Callback<Event> {
        self.point(Vec::new(), Lit::Nothing)
    }

    /// A listener that takes the editor's cursor to the start of `span`.
    pub fn go_to<Event>(&self, span: Span) -> Callback<Event> {
        let editor = self.editor.clone();
        Callback::from(move |_| editor.with(move |editor| editor.move_cursor(span.start)))
    }
}
