//! Steps through the derivation, by button, slider, keyboard or clicker.

use std::cell::Cell;
use std::rc::Rc;

use gloo_events::{EventListener, EventListenerOptions, EventListenerPhase};
use gloo_timers::callback::Timeout;
use labelflow::Span;
use labelflow::internal::figure::Figure;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlInputElement};
use yew::prelude::*;

use super::phrase::{inference, phrase};
use crate::browser::{focus, is_framed};
use crate::listener::use_listener;

const PLAY_MILLISECONDS: u32 = 1_600;

const OPENING: &str = "These are the labels, with no edges yet. Each step applies one rule: \
    first the constraints of the program, then what follows from them.";

/// Elements that have their own use for the arrow and page keys.
const TAKES_KEYS: &str = "input:not(.stepper input), textarea, select, [contenteditable], dialog, \
    [role=tab], [role=tabpanel], [role=menu], [role=separator], [role=region][tabindex]";

#[derive(Properties, PartialEq)]
pub struct Props {
    pub figure: Rc<Figure>,
    pub step: usize,
    pub on_step: Callback<usize>,
    /// Gets the start of the site whose closed box the current step passes.
    pub on_step_into: Callback<u32>,
    /// Gets the current step's source.
    pub on_point: Callback<Vec<Span>>,
    /// Whether keys pressed outside the stepper count.
    #[prop_or(true)]
    pub global_keys: bool,
    /// What is said before the first step.
    #[prop_or(OPENING)]
    pub opening: &'static str,
}

#[component]
pub fn Stepper(props: &Props) -> Html {
    let (figure, last) = (&props.figure, props.figure.steps.len());
    let step = props.step.min(last);
    let (root, slider) = (use_node_ref(), use_node_ref());
    let playing = use_state_eq(|| false);
    // A quick second press can come before the first is drawn, and must count from where that led.
    let asked = use_memo(Rc::as_ptr(figure), |_| Cell::new(None::<usize>));
    if asked.get() == Some(step) {
        asked.set(None);
    }

    let source = {
        let figure = figure.clone();
        move |step: usize| {
            figure.step(step).and_then(|step| step.span).into_iter().collect::<Vec<_>>()
        }
    };
    let advance = {
        let (on_step, on_point, source) =
            (props.on_step.clone(), props.on_point.clone(), source.clone());
        let asked = asked.clone();
        Callback::from(move |to: usize| {
            asked.set(Some(to.min(last)));
            on_step.emit(to.min(last));
            on_point.emit(source(to));
        })
    };
    let go = {
        let (advance, playing) = (advance.clone(), playing.setter());
        Callback::from(move |to: usize| {
            playing.set(false);
            advance.emit(to);
        })
    };
    {
        let (advance, stop) = (advance.clone(), playing.setter());
        use_effect_with((*playing, step, last), move |&(playing, step, last)| {
            if step == last {
                stop.set(false);
            }
            let tick = move || advance.emit(step + 1);
            let timer = (playing && step < last).then(|| Timeout::new(PLAY_MILLISECONDS, tick));
            move || drop(timer)
        });
    }
    let moved = move |by: isize| asked.get().unwrap_or(step).saturating_add_signed(by).min(last);
    let on_key = {
        let (go, moved) = (go.clone(), moved.clone());
        move |(by, event): (isize, Event)| {
            // Past either end, the key is for the slides that hold the page: see www/js/slides.js.
            if moved(by) != moved(0) || !is_framed() {
                event.prevent_default();
                go.emit(moved(by));
            }
        }
    };
    use_keys(&root, props.global_keys, on_key.into());

    let play = {
        let playing = playing.clone();
        move |_| {
            if !*playing {
                advance.emit(if step == last { 1 } else { step + 1 });
            }
            playing.set(!*playing);
        }
    };
    let button = |name: &str, hint: &'static str, by: isize| {
        let (go, slider, moved) = (go.clone(), slider.clone(), moved.clone());
        let disabled = step == if by < 0 { 0 } else { last };
        let onclick = move |event: MouseEvent| {
            let to = moved(by);
            // The button is about to be disabled, and would leave the keyboard nowhere.
            let by_keyboard = event.detail() == 0;
            if let Some(slider) =
                slider.cast::<HtmlInputElement>().filter(|_| by_keyboard && (to == 0 || to == last))
            {
                let _ = slider.focus();
            }
            go.emit(to);
        };
        html! { <button type="button" title={hint} {disabled} {onclick}>{ name }</button> }
    };
    let slide = go.reform(|event: InputEvent| {
        event.target_unchecked_into::<HtmlInputElement>().value_as_number() as usize
    });
    // The button is about to go, and would leave the keyboard nowhere.
    let step_into = |site: u32| {
        let slider = slider.clone();
        props.on_step_into.reform(move |_| {
            focus(&slider);
            site
        })
    };
    let current = figure.step(step);
    let phase = current.map_or("Start", |step| step.phase.name());
    html! {
        <div class="stepper" ref={root} role="group" aria-label="Derivation">
            <div class="stepper-controls">
                <span class="segmented">
                    { button("Restart", "Go to the start", isize::MIN) }
                    { button("Back", "One step back (← or Page Up)", -1) }
                    <button type="button" class="stepper-play" onclick={play}>
                        { if *playing { "Pause" } else { "Play" } }
                    </button>
                    { button("Step", "One step on (→ or Page Down)", 1) }
                    { button("End", "Go to the end", isize::MAX) }
                </span>
                <input type="range" ref={&slider} min="0" max={last.to_string()} value={step.to_string()}
                    aria-label="Position in the derivation" aria-valuetext={format!("{step} of {last}, {phase}")}
                    oninput={slide} />
                <span class="stepper-place" aria-hidden="true">
                    <span>{ phase }</span><span class="stepper-count">{ format!("{step} / {last}") }</span>
                </span>
            </div>
            <div class={classes!("stepper-step", current.is_some_and(|step| step.failed).then_some("failed"))}
                onpointerenter={props.on_point.reform(move |_| source(step))}>
                <p data-step={step.to_string()} aria-live="polite">
                    if let Some(current) = current {
                        { phrase(&current.sentence) }
                    } else {
                        { props.opening }
                    }
                </p>
                if let Some(rule) = current.and_then(|step| step.rule.as_ref()) {
                    { inference(rule) }
                } else if let Some(site) = current.and_then(|step| step.opens) {
                    <button type="button" class="stepper-into" onclick={step_into(site)}>{ "Step inside" }</button>
                } else if step == last {
                    <p class="hint stepper-hint">{ "Play shows how it got here." }</p>
                }
            </div>
        </div>
    }
}

/// Calls `on_move` with 1 or -1 for the keys that step.
#[hook]
fn use_keys(root: &NodeRef, global: bool, on_move: Callback<(isize, Event)>) {
    let on_move = use_listener(on_move);
    use_effect_with((root.clone(), global), move |(root, global)| {
        let root = root.cast::<Element>();
        let listen = |phase: EventListenerPhase| {
            let (root, on_move) = (root.clone()?, on_move.clone());
            let target: web_sys::EventTarget =
                if *global { root.owner_document()?.into() } else { root.clone().into() };
            let early = matches!(phase, EventListenerPhase::Capture);
            let options = EventListenerOptions { phase, passive: false };
            Some(EventListener::new_with_options(&target, "keydown", options, move |event| {
                if let Some(by) = event.dyn_ref().and_then(|event| movement(event, &root, early)) {
                    on_move.emit((by, event.clone()));
                }
            }))
        };
        let listeners = [EventListenerPhase::Capture, EventListenerPhase::Bubble].map(listen);
        move || drop(listeners)
    });
}

/// A clicker sends the page keys, and in a presentation it must work wherever the focus is: those
/// are taken `early`, before the editor sees them.
fn movement(event: &KeyboardEvent, root: &Element, early: bool) -> Option<isize> {
    let (by, is_clicker) = match event.key().as_str() {
        "PageDown" => (1, true),
        "PageUp" => (-1, true),
        "ArrowRight" => (1, false),
        "ArrowLeft" => (-1, false),
        _ => return None,
    };
    let inside = |element: &Element, selector: &str| {
        element.closest(selector).is_ok_and(|found| found.is_some())
    };
    let modified = event.ctrl_key() || event.alt_key() || event.meta_key() || event.shift_key();
    let ours = match early {
        true => is_clicker && inside(root, ".present"),
        false => {
            !event.target_dyn_into::<Element>().is_some_and(|target| inside(&target, TAKES_KEYS))
        }
    };
    (ours && !modified && !event.default_prevented()).then_some(by)
}
