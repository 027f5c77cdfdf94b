//! The workbench of a lesson. On a wide screen it stands beside the text, and on a narrow one in it.

use std::rc::Rc;

use labelflow_lessons::check::constraints_step;
use labelflow_lessons::progress::Edit;
use labelflow_lessons::{Block, Lesson, Setup, Task};
use labelflow_worker::Program;
use yew::prelude::*;

use super::notes::{other_version, saving_note};
use super::progress::Progress;
use crate::browser::focus;
use crate::figure::{GraphView, Picked};
use crate::scene::{note, resumed};
use crate::text::hint;
use crate::workbench::Compact;
use crate::workspace::{Action, State, Workspace, use_workspace};

/// A block of a lesson that has a program.
#[derive(Clone, PartialEq)]
pub struct Place {
    pub lesson: Rc<Lesson>,
    pub block: usize,
    pub progress: Progress,
    /// Whether a button made it live. That button is gone, so the focus needs a new place.
    pub was_chosen: bool,
}

#[derive(Properties, PartialEq)]
pub struct PlaceProps {
    pub place: Place,
}

impl Place {
    pub fn block(&self) -> &Block {
        &self.lesson.blocks[self.block]
    }

    fn setup(&self) -> &Setup {
        self.block().setup().expect("a place has a program")
    }

    pub fn start(&self) -> State {
        let setup @ Setup { analysis, panel, picture, .. } = self.setup();
        let fresh = State::new(setup.input(), analysis.parse().unwrap_or_default());
        State { panel: Some(*panel), pins: picture.pins.clone(), step: picture.step, ..fresh }
    }

    /// Whether this is where the edit was made, to the program that is still there.
    pub fn has(&self, edit: &Edit) -> bool {
        self.block().setup().is_some_and(|setup| setup.source == edit.start)
            && self.key().as_ref() == Some(&edit.block)
    }

    /// The student's versions of its program, the one to open first.
    fn edits(&self) -> Vec<Edit> {
        let mut edits = self.progress.record(&self.lesson.name).edits;
        edits.retain(|edit| self.has(edit));
        edits
    }

    /// The name under which its edits are saved. A question about a given program keeps none.
    fn key(&self) -> Option<String> {
        match self.block() {
            Block::Exercise(exercise) => {
                matches!(exercise.task, Task::Edit(..)).then(|| exercise.id.clone())
            }
            _ => {
                let so_far = self.lesson.blocks[..=self.block].iter();
                Some(format!(
                    "#{}",
                    so_far.filter(|block| matches!(block, Block::Example(_))).count()
                ))
            }
        }
    }
}

/// The block that was live when the last views ended. A new release may have put another there.
pub fn resumed_block(lesson: &Lesson) -> Option<usize> {
    let start = resumed("start")?;
    let has_start = |&block: &usize| {
        lesson.blocks.get(block).and_then(Block::setup).is_some_and(|it| it.source == start)
    };
    let block = resumed("block").and_then(|block| block.parse().ok()).filter(has_start);
    let block = block.or_else(|| (0..lesson.blocks.len()).find(has_start));
    if block.is_none() {
        // It is no version of any program here. The lesson's foot offers it.
        resumed("text");
    }
    block
}

/// A workbench that opens on the student's last text for this place, and saves each change. With it
/// comes what the student should know of that saving.
#[hook]
pub fn use_saved_workspace(place: &Place) -> (Workspace, Html) {
    // The text that this tab last read from storage, or wrote there.
    let saved = use_mut_ref(|| {
        note("block", &place.block.to_string());
        note("picks", "");
        note("start", &place.setup().source);
        let text = place.edits().into_iter().next().map(|edit| edit.text);
        text.unwrap_or_else(|| place.setup().source.clone())
    });
    let (opener, text) = (place.clone(), saved.clone());
    let workspace = use_workspace(Box::new(move || {
        let start = opener.start();
        let source = State::new((&*text.borrow()).into(), start.program.analysis).program.source;
        // The lesson's step is a step of the lesson's program.
        let step = start.step.filter(|_| source == start.program.source);
        State { program: Program { source, ..start.program }, step, ..start }
    }));
    let (keeper, earlier, is_first) = (place.clone(), saved.clone(), use_mut_ref(|| true));
    use_effect_with(workspace.state.program.source.clone(), move |text| {
        let earlier = earlier.replace(text.to_string());
        let is_as_opened = is_first.replace(false) && earlier == **text;
        if let (false, Some(block)) = (is_as_opened, keeper.key()) {
            let edit = Edit { block, start: keeper.setup().source.clone(), text: text.to_string() };
            keeper.progress.keep(&keeper.lesson.name, &earlier, edit);
        }
    });

    let is_other =
        |edit: &Edit| edit.text != *saved.borrow() && edit.text != *workspace.state.program.source;
    // Switching puts that version first, so the last is the one that has waited longest.
    let offer = place.edits().into_iter().rfind(is_other).map(|edit| {
        let (saved, dispatch, text) =
            (saved.clone(), workspace.dispatch.clone(), edit.text.clone());
        let on_show = move |_| {
            saved.replace(text.clone());
            dispatch
                .emit(Action::Edit(State::new((&text).into(), Default::default()).program.source));
        };
        other_version(&place.progress, &place.lesson.name, edit, on_show.into())
    });
    let notes = html! { <>{ offer }{ saving_note(&place.progress) }</> };
    (workspace, notes)
}

/// An element that takes the focus when the student opens this place.
#[hook]
pub fn use_arrival(place: &Place) -> NodeRef {
    let (element, was_chosen) = (use_node_ref(), place.was_chosen);
    use_effect_with(element.clone(), move |element| {
        if was_chosen {
            focus(element);
        }
    });
    element
}

#[component]
pub fn LiveExample(PlaceProps { place }: &PlaceProps) -> Html {
    let (workspace, notes) = use_saved_workspace(place);
    let arrival = use_arrival(place);
    html! { <>{ notes }{ pane(arrival, workbench(&workspace, place)) }</> }
}

pub fn pane(element: NodeRef, contents: Html) -> Html {
    html! { <section class="live" ref={element} aria-label="Live program" tabindex="-1">{ contents }</section> }
}

pub fn workbench(workspace: &Workspace, place: &Place) -> Html {
    html! { <Compact {workspace} start={place.start()} global_keys=false /> }
}

/// Only the constraints, since the rest of the workbench would give the answer away.
pub fn constraints_only(workspace: &Workspace) -> Html {
    let dispatch = workspace.dispatch.clone();
    let on_pick = move |picked| {
        if let Picked::View(view) = picked {
            dispatch.emit(Action::View(view));
        }
    };
    html! {
        <div class="sealed">
            { hint(match workspace.figure().map(|figure| constraints_step(figure)) {
                Some(0) => "This analysis starts with no edges, and finds them as it goes. Answer first, and then you can watch it.",
                _ => "These are the program's constraints. Answer first, and then you can step through the rest.",
            }) }
            if let Some(figure) = workspace.figure() {
                <GraphView {figure} step={constraints_step(figure)} {on_pick} is_sealed=true on_point={Callback::noop()} />
            }
        </div>
    }
}

/// A graph is an analysis's answer, and would mislead whoever is asked about real runs.
pub fn no_graph() -> Html {
    html! {
        <div class="sealed">
            { hint("This question is about real runs, so go by the program alone. Answer first, and then you can run it here.") }
        </div>
    }
}
