//! Flows by use, in the order of the text.

use std::rc::Rc;

use labelflow::Role;
use labelflow::internal::{Topic, verb_of_use};
use labelflow_worker::questions::flows::{End, FlowList, UseRow};
use yew::prelude::*;

use crate::figure::Lit;
use crate::text::label;
use crate::workspace::{Action, Asking, Pointing};

#[derive(Properties, PartialEq)]
pub struct Props {
    pub list: SameList,
    pub dispatch: Callback<Action>,
    /// Whether the obvious flows are shown.
    pub is_unfolded: bool,
    /// Whether the list is of a text that has no error.
    pub is_good: bool,
    /// The name of the use that is asked about.
    pub asked: Option<String>,
}

/// Compared by identity, since it is long.
#[derive(Clone)]
pub struct SameList(pub Rc<FlowList>);

impl PartialEq for SameList {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

#[component]
pub fn Uses(props: &Props) -> Html {
    // One listener serves the whole list, so that a row need not be drawn again when its text moves.
    let find = {
        let list = props.list.0.clone();
        move |event: &Event| {
            let button = event.target_dyn_into::<web_sys::Element>()?.closest("button").ok()??;
            let name = button.closest("[data-use]").ok()??.get_attribute("data-use")?;
            let row = list.uses.items.iter().find(|row| row.end.name == name)?;
            let value = button.get_attribute("data-value");
            let value = row.values.items.iter().find(|(end, _)| Some(&end.name) == value.as_ref());
            Some((row.end.clone(), value.map(|(end, _)| end.clone())))
        }
    };
    let listener = |action: fn((End, Option<End>)) -> Action| {
        let (find, dispatch) = (find.clone(), props.dispatch.clone());
        move |event: &Event| find(event).into_iter().for_each(|ends| dispatch.emit(action(ends)))
    };
    let ask = listener(|(used, value)| {
        let chosen = value.map(|value| value.name);
        Action::Ask(Asking { chosen, ..Asking::drawn(Topic::Label(used.name)) })
    });
    let point = listener(|(used, value)| {
        let source = value.iter().chain([&used]).map(|end| end.span).collect();
        let graph =
            value.map_or(Lit::Nothing, |value| Lit::Flow { from: value.name, to: used.name });
        Action::Point(Pointing { source, graph })
    });
    let focus = point.clone();
    let row = |row: &Rc<UseRow>| {
        let (is_unfolded, is_good) = (props.is_unfolded, props.is_good);
        let is_asked = props.asked.as_ref() == Some(&row.end.name);
        html! { <Row key={row.end.name.clone()} row={SameRow(row.clone())} {is_unfolded} {is_good} {is_asked} /> }
    };
    html! {
        <ul class="uses" aria-label="Flows by use" onclick={move |event: MouseEvent| ask(&event)}
            onpointerover={move |event: PointerEvent| point(&event)} onfocusin={move |event: FocusEvent| focus(&event)}
            onpointerout={props.dispatch.reform(|_| Action::Point(Pointing::default()))}
            onfocusout={props.dispatch.reform(|_| Action::Point(Pointing::default()))}>
            { for props.list.0.uses.items.iter().map(row) }
        </ul>
    }
}

/// Compared by what it shows, which does not include where its text is.
#[derive(Clone)]
struct SameRow(Rc<UseRow>);

impl PartialEq for SameRow {
    fn eq(&self, SameRow(other): &Self) -> bool {
        let is_alike =
            |one: &End, other: &End| (&one.name, &one.text) == (&other.name, &other.text);
        let mut values = self.0.values.items.iter().zip(&other.values.items);
        is_alike(&self.0.end, &other.end)
            && self.0.values.total() == other.values.total()
            && values.all(|(one, other)| is_alike(&one.0, &other.0) && one.1 == other.1)
    }
}

#[derive(Properties, PartialEq)]
struct RowProps {
    row: SameRow,
    is_unfolded: bool,
    is_good: bool,
    is_asked: bool,
}

/// What is folded away stays in the page, where scripts look for `data-flow`.
#[component]
fn Row(RowProps { row: SameRow(row), is_unfolded, is_good, is_asked }: &RowProps) -> Html {
    let is_hidden = |(_, is_obvious): &(End, bool)| *is_obvious && !is_unfolded;
    let chip = |value @ (end, _): &(End, bool)| {
        let flow = is_good.then(|| format!("{}->{}", end.name, row.end.name));
        html! {
            <button type="button" class="chip end" hidden={is_hidden(value)} data-value={end.name.clone()} data-flow={flow}>
                { label(&end.text, Role::Constructor) }
            </button>
        }
    };
    html! {
        <li data-use={row.end.name.clone()} hidden={row.values.omitted == 0 && row.values.items.iter().all(is_hidden)}>
            <button type="button" class="place" aria-pressed={is_asked.to_string()}>{ label(&row.end.text, Role::Destructor) }</button>
            <div>
                <span class="hint">{ verb_of_use(&row.end.name) }</span>
                { for row.values.items.iter().map(chip) }
                if row.values.omitted > 0 { <span class="hint">{ format!("and {} more", row.values.omitted) }</span> }
            </div>
        </li>
    }
}
