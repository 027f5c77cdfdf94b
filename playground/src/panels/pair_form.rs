//! The form that asks why, for any value and any use or variable.

use std::rc::Rc;

use labelflow::internal::ValueAtVariable;
use labelflow_worker::questions::why::ReadPair;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::browser::focus;
use crate::listener::use_listener;
use crate::workspace::{Action, Asking, Workspace};

/// Puts the question that a typed pair means.
#[hook]
pub fn use_pair_asker(workspace: &Workspace) -> Callback<(String, String)> {
    // An edit withdraws it, since its answer would point into the old text.
    let ticket = use_memo(workspace.state.program.clone(), |_| std::cell::Cell::new(None));
    let workspace = workspace.clone();
    use_listener(Callback::from(move |pair: (String, String)| {
        let question = ReadPair(workspace.state.program.clone(), pair.clone());
        let dispatch = workspace.dispatch.clone();
        ticket.set(Some(workspace.engine.ask(&question, move |read| {
            dispatch.emit(match read {
                Ok(Some(ValueAtVariable { topic, name, pathless })) => {
                    Action::Ask(Asking { chosen: Some(name), pathless, ..Asking::drawn(topic) })
                }
                // Why says what is wrong, if anything is.
                Ok(None) | Err(_) => Action::Explain(Some(pair)),
            })
        })));
    }))
}

#[derive(Properties, PartialEq)]
pub struct AskProps {
    pub id: u32,
    pub on_pair: Callback<(String, String)>,
    pub constructors: Rc<[String]>,
    pub destructors: Rc<[String]>,
}

/// The lists only suggest: in a large program, any name or text may be typed.
#[component]
pub fn Ask(AskProps { id, on_pair, constructors, destructors }: &AskProps) -> Html {
    let inputs = [use_node_ref(), use_node_ref()];
    let (first, fields) = (inputs[0].clone(), inputs.clone());
    let field = |index: usize, role: &'static str, names: &[String]| {
        let id = format!("{role}s-{id}");
        html! {
            <>
                <input ref={&fields[index]} type="text" required=true list={id.clone()} aria-label={role}
                    placeholder={names.first().cloned()} autocapitalize="off" autocomplete="off" spellcheck="false" />
                <datalist {id}>{ for names.iter().map(|name| html! { <option value={name.clone()} /> }) }</datalist>
            </>
        }
    };
    let onsubmit = on_pair.filter_reform(move |event: SubmitEvent| {
        event.prevent_default();
        let name =
            |input: &NodeRef| Some(input.cast::<HtmlInputElement>()?.value().trim().to_owned());
        name(&inputs[0]).zip(name(&inputs[1]))
    });
    let onsubmit = move |event| _ = onsubmit.emit(event);
    let is_open = use_state_eq(|| false);
    let open = is_open.setter();
    use_effect_with((first, *is_open), |(first, is_open)| {
        if *is_open {
            focus(first);
        }
    });
    html! {
        if *is_open {
            <form class="ask" {onsubmit}>{ "Does " }{ field(0, "Constructor", constructors) }{ " reach " }{ field(1, "Destructor", destructors) }{ "? " }<button>{ "Ask" }</button></form>
        } else {
            <button type="button" class="ask-opener" onclick={move |_| open.set(true)}>{ "Ask about another pair" }</button>
        }
    }
}
