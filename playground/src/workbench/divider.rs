//! The lines between the panes, which can be dragged or moved by the arrow keys.

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

/// Percentages of the workbench.
const LEAST: f64 = 15.0;
const MOST: f64 = 85.0;
const KEY_STEP: f64 = 4.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Axis {
    Columns,
    Rows,
}

#[derive(Properties, PartialEq)]
pub struct Props {
    pub axis: Axis,
}

#[component]
pub fn Divider(&Props { axis }: &Props) -> Html {
    let (variable, orientation, label, start) = match axis {
        Axis::Columns => ("--source-width", "vertical", "Width of the program", 42.0),
        Axis::Rows => ("--source-height", "horizontal", "Height of the program", 58.0),
    };
    let (line, share) = (use_node_ref(), use_state_eq(|| start));
    let workbench = {
        let line = line.clone();
        move || line.cast::<Element>()?.parent_element()?.dyn_into::<HtmlElement>().ok()
    };
    let set = {
        let (workbench, share) = (workbench.clone(), share.setter());
        Callback::from(move |to: f64| {
            let to = to.clamp(LEAST, MOST);
            share.set(to);
            if let Some(workbench) = workbench() {
                let permille = (to * 10.0) as u32;
                workbench.style().set_property(variable, &format!("calc({permille}% / 10)")).ok();
            }
        })
    };
    let onpointerdown = |event: PointerEvent| {
        event.prevent_default();
        event.target_unchecked_into::<Element>().set_pointer_capture(event.pointer_id()).ok();
    };
    let dragged = move |event: PointerEvent| {
        let held = event.target_unchecked_into::<Element>().has_pointer_capture(event.pointer_id());
        let whole = workbench().filter(|_| held)?.get_bounding_client_rect();
        Some(match axis {
            Axis::Columns => 100.0 * (f64::from(event.client_x()) - whole.left()) / whole.width(),
            Axis::Rows => 100.0 * (f64::from(event.client_y()) - whole.top()) / whole.height(),
        })
    };
    let now = *share;
    let keyed = move |event: KeyboardEvent| match event.key().as_str() {
        "ArrowLeft" | "ArrowUp" => Some(now - KEY_STEP),
        "ArrowRight" | "ArrowDown" => Some(now + KEY_STEP),
        _ => None,
    };
    let (by_pointer, by_key) = (set.clone(), set);
    html! {
        <div ref={line} class={classes!("divider", orientation)} role="separator" tabindex="0"
            aria-orientation={orientation} aria-label={label} aria-valuenow={(now as u32).to_string()}
            {onpointerdown}
            onpointermove={move |event| dragged(event).into_iter().for_each(|to| by_pointer.emit(to))}
            onkeydown={move |event| keyed(event).into_iter().for_each(|to| by_key.emit(to))} />
    }
}
