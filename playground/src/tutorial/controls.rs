//! The boxes and menus with which a question is answered.

use labelflow_lessons::{Answer, Exercise, Pair, Task};
use web_sys::HtmlSelectElement;
use yew::prelude::*;

use crate::scene::{note, resumed};

type Picked = UseStateHandle<Answer>;

/// What the student has ticked or chosen. It is part of the scene, with a name on each line.
#[hook]
pub fn use_picks(exercise: &Exercise) -> Picked {
    let picked = use_state(|| {
        let noted = resumed("picks").unwrap_or_default();
        let names: Vec<String> = noted.lines().map(String::from).collect();
        match exercise.start() {
            start if names.is_empty() => start,
            Answer::Pairs(_) => Answer::Pairs(
                names.chunks_exact(2).map(|ends| (ends[0].clone(), ends[1].clone())).collect(),
            ),
            Answer::Locations(_) => Answer::Locations(names),
            program => program,
        }
    });
    let lines: String = match &*picked {
        Answer::Pairs(pairs) => pairs.iter().map(|(from, to)| format!("{from}\n{to}\n")).collect(),
        Answer::Locations(names) => names.join("\n"),
        Answer::Program(_) => String::new(),
    };
    note("picks", &lines);
    picked
}

pub fn controls(task: &Task, (starts, ends): &(Vec<String>, Vec<String>), picked: &Picked) -> Html {
    match (task, &**picked) {
        (Task::Edge, Answer::Pairs(edge)) => {
            let edge = edge.first().cloned().unwrap_or_default();
            html! { <EdgeMenus nodes={starts.clone()} {edge} picked={picked.clone()} /> }
        }
        (_, Answer::Pairs(flows)) => flow_table(starts, ends, flows, picked),
        (_, Answer::Locations(ticked)) => html! {
            <p class="locations">
                for name in starts {
                    <label>
                        { checkbox(format!("{name} races"), name, ticked, Answer::Locations, picked) }
                        <code class="constructor">{ name }</code>
                    </label>
                }
            </p>
        },
        (_, Answer::Program(_)) => Html::default(),
    }
}

fn flow_table(starts: &[String], ends: &[String], ticked: &[Pair], picked: &Picked) -> Html {
    html! {
        <table class="flow-table">
            <caption class="hint">{ "Tick each flow." }</caption>
            <thead>
                <tr>
                    <td />
                    for to in ends {
                        <th scope="col"><span class="hint">{ "to " }</span><code class="destructor">{ to }</code></th>
                    }
                </tr>
            </thead>
            <tbody>
                for from in starts {
                    <tr>
                        <th scope="row"><span class="hint">{ "from " }</span><code class="constructor">{ from }</code></th>
                        for to in ends {
                            <td><label>
                                { checkbox(format!("{from} to {to}"), &(from.clone(), to.clone()), ticked, Answer::Pairs, picked) }
                            </label></td>
                        }
                    </tr>
                }
            </tbody>
        </table>
    }
}

fn checkbox<T: Clone + PartialEq>(
    name: String,
    item: &T,
    ticked: &[T],
    answer: fn(Vec<T>) -> Answer,
    picked: &Picked,
) -> Html {
    let checked = ticked.contains(item);
    let others = ticked.iter().filter(|&other| other != item);
    let toggled = answer(others.chain((!checked).then_some(item)).cloned().collect());
    let picked = picked.setter();
    html! { <input type="checkbox" aria-label={name} {checked} onchange={move |_| picked.set(toggled.clone())} /> }
}

#[derive(Properties, PartialEq)]
struct EdgeProps {
    nodes: Vec<String>,
    /// An end that is not picked yet is empty.
    edge: Pair,
    picked: Picked,
}

#[component]
fn EdgeMenus(EdgeProps { nodes, edge, picked }: &EdgeProps) -> Html {
    let menus = [use_node_ref(), use_node_ref()];
    use_effect_with((menus.clone(), edge.clone()), |(menus, (from, to))| {
        for (menu, name) in menus.iter().zip([from, to]) {
            menu.cast::<HtmlSelectElement>().inspect(|menu| menu.set_value(name));
        }
    });
    let onchange = {
        let (menus, picked) = (menus.clone(), picked.setter());
        Callback::from(move |_| {
            let value = |menu: &NodeRef| menu.cast::<HtmlSelectElement>().map(|menu| menu.value());
            let [from, to] = menus.each_ref().map(|menu| value(menu).unwrap_or_default());
            picked.set(Answer::Pairs(vec![(from, to)]));
        })
    };
    html! {
        <p class="edge-ends">
            for (menu, name) in menus.iter().zip(["From", "To"]) {
                <label>
                    <span class="hint">{ name }</span>
                    <select ref={menu} aria-label={name} onchange={&onchange}>
                        <option value="" />
                        for node in nodes {
                            <option value={node.clone()} translate="no">{ node }</option>
                        }
                    </select>
                </label>
            }
        </p>
    }
}
