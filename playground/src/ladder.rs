//! How the analyses relate, as a picture to choose one from.

use labelflow::Analysis::{self, *};
use labelflow_worker::Program;
use labelflow_worker::questions::compare::CountFlows;
use yew::prelude::*;

use crate::choice::{depth_field, term_of};
use crate::engine::use_answer;
use crate::overlay::Dialog;
use crate::terms::definition;
use crate::text::{amount, prose};
use crate::workspace::{Action, Workspace};

/// Each analysis, how far across it stands in hundredths, and its row. They are asked in this order,
/// so those that can take exponential time come last. `Cfa1` and `Shivers1` stand for any depth.
const RUNGS: [(Analysis, u32, u32); 17] = [
    (Equality, 38, 0),
    (Subtyping, 52, 2),
    (Closure, 76, 3),
    (Let, 50, 3),
    (Universal, 40, 4),
    (Cfl, 10, 5),
    (Copy, 10, 6),
    (Polyequality, 16, 1),
    (Dynamic, 76, 0),
    (Recursive, 76, 1),
    (Cfa0, 78, 4),
    (Reach, 64, 6),
    (Cfa1, 86, 5),
    (Shivers1, 86, 7),
    (Intersection, 40, 5),
    (Exact, 32, 7),
    (Union, 56, 8),
];

const ROWS: u32 = 9;

/// The second finds only flows that the first finds too. core/tests/thesis holds the engine to it.
const ALWAYS: [(Analysis, Analysis); 17] = [
    (Equality, Polyequality),
    (Equality, Subtyping),
    (Dynamic, Recursive),
    (Recursive, Subtyping),
    (Polyequality, Universal),
    (Subtyping, Let),
    (Subtyping, Cfl),
    (Let, Universal),
    (Cfl, Copy),
    (Copy, Exact),
    (Universal, Intersection),
    (Intersection, Exact),
    (Exact, Union),
    (Closure, Cfa0),
    (Cfa0, Reach),
    (Cfa0, Cfa1),
    (Cfa1, Shivers1),
];

/// The same, unless the program has lists, or uses a definition at two shapes.
const MOSTLY: [(Analysis, Analysis); 4] =
    [(Subtyping, Closure), (Closure, Intersection), (Reach, Union), (Shivers1, Union)];

#[derive(Properties, PartialEq)]
pub struct Props {
    pub workspace: Workspace,
    pub on_close: Callback<()>,
}

#[component]
pub fn Ladder(Props { workspace, on_close }: &Props) -> Html {
    let chosen = workspace.state.program.analysis;
    let depth = use_state_eq(|| chosen.depth().filter(|_| chosen != Cfa0).unwrap_or(1));
    let pointed = use_state_eq(|| chosen);
    let line = |&(from, to): &(Analysis, Analysis), class: &'static str| {
        let [(x1, y1), (x2, y2)] = [from, to].map(|end| {
            let (_, across, row) =
                RUNGS.into_iter().find(|rung| rung.0 == end).expect("it has a rung");
            (format!("{across}%"), format!("{}%", down(row)))
        });
        html! { <line {class} {x1} {y1} {x2} {y2} /> }
    };
    let rung = |&(own, across, row): &(Analysis, u32, u32)| {
        let analysis = own.with_depth(*depth).filter(|_| own != Cfa0).unwrap_or(own);
        let (dispatch, close, point) =
            (workspace.dispatch.clone(), on_close.clone(), pointed.setter());
        let on_choose = move |_| {
            dispatch.emit(Action::Analyse(analysis));
            close.emit(());
        };
        let style = format!("left: {across}%; top: {}%", down(row));
        html! { <Rung {workspace} {analysis} {style} {on_choose} on_point={move |()| point.set(analysis)} /> }
    };
    let set_depth = depth.setter();
    html! {
        <Dialog title="The analyses" on_close={on_close}>
            <p class="hint">
                { "Going down a line can only remove flows. A dashed line may fail with lists or polymorphism. " }
                { "Each number is the flows found in this program." }
            </p>
            <div class="ladder">
                <svg aria-hidden="true">
                    { for ALWAYS.iter().map(|ends| line(ends, "")) }
                    { for MOSTLY.iter().map(|ends| line(ends, "mostly")) }
                </svg>
                { for RUNGS.iter().map(rung) }
                <label class="hint">{ "Calls in a context " }{ depth_field(*depth, (move |new| set_depth.set(new)).into()) }</label>
            </div>
            <p class="ladder-meaning">{ prose(&definition(term_of(*pointed))) }</p>
        </Dialog>
    }
}

/// The middle of a row, in hundredths of the height.
fn down(row: u32) -> u32 {
    (100 * row + 50) / ROWS
}

#[derive(Properties, PartialEq)]
struct RungProps {
    workspace: Workspace,
    analysis: Analysis,
    style: String,
    on_choose: Callback<MouseEvent>,
    on_point: Callback<()>,
}

#[component]
fn Rung(
    &RungProps { ref workspace, analysis, ref style, ref on_choose, ref on_point }: &RungProps,
) -> Html {
    let program = &workspace.state.program;
    let reply =
        use_answer(&workspace.engine, Some(CountFlows(Program { analysis, ..program.clone() })));
    html! {
        <button type="button" style={style.clone()} class="chip" aria-pressed={(analysis == program.analysis).to_string()} onclick={on_choose}
            onpointerenter={on_point.reform(|_| ())} onfocus={on_point.reform(|_| ())}>
            <code>{ analysis.name() }</code>{ " " }{ amount(&reply) }
        </button>
    }
}
