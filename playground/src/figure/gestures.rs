//! Pans and zooms by mouse, touch and keys. Where there is a page to scroll, the wheel and a lone
//! finger are the page's first.

use std::cell::RefCell;
use std::rc::Rc;

use gloo_events::{EventListener, EventListenerOptions};
use labelflow::internal::figure::{Point, point};
use wasm_bindgen::JsCast;
use web_sys::Element;
use yew::prelude::*;

use super::viewport::Viewport;
use crate::browser::{is_framed, window};

const PAN_STEP: f32 = 60.0;
/// A pointer that moves less than this is clicking.
const DRAG_THRESHOLD: f32 = 4.0;
/// A page that overflows by less than this has nothing to scroll to.
const SCROLL_THRESHOLD: i32 = 16;

struct Gestures {
    viewport: Viewport,
    element: Element,
    /// The pointers that are down, and where each was last.
    pointers: Vec<(i32, Point)>,
    is_dragging: bool,
}

#[hook]
pub fn use_gestures(viewport: &Viewport) {
    use_effect_with(viewport.clone(), |viewport| {
        let listeners = viewport.element.cast().map(|element| listen(viewport.clone(), element));
        move || drop(listeners)
    });
}

/// Yew's own listeners for some of these events are passive.
fn listen(viewport: Viewport, element: Element) -> Vec<EventListener> {
    type Handler = fn(&mut Gestures, &Event);
    let handlers: [(&str, Handler); 8] = [
        ("wheel", |this, event| this.wheel(event.unchecked_ref())),
        ("keydown", |this, event| this.key(event.unchecked_ref())),
        ("touchmove", |this, event| this.claim(event)),
        ("pointerdown", |this, event| this.press(event.unchecked_ref())),
        ("pointermove", |this, event| this.drag(event.unchecked_ref())),
        ("pointerup", |this, event| this.release(event.unchecked_ref())),
        ("pointercancel", |this, event| this.release(event.unchecked_ref())),
        ("pointerleave", |this, event| this.release(event.unchecked_ref())),
    ];
    let target = element.clone();
    let gestures = Gestures { viewport, element, pointers: Vec::new(), is_dragging: false };
    let gestures = Rc::new(RefCell::new(gestures));
    let listener = |(name, handle): (&'static str, Handler)| {
        let (gestures, options) =
            (gestures.clone(), EventListenerOptions::enable_prevent_default());
        EventListener::new_with_options(&target, name, options, move |event| {
            handle(&mut gestures.borrow_mut(), event)
        })
    };
    handlers.into_iter().map(listener).collect()
}

impl Gestures {
    fn wheel(&self, event: &WheelEvent) {
        let (viewport, camera) = (&self.viewport, self.viewport.camera());
        let is_focused = self.element.matches(":focus").unwrap_or(false);
        if !event.ctrl_key() && !is_focused && page_scrolls() {
            return;
        }
        event.prevent_default();
        let line = if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { 20.0 };
        let delta = point(event.delta_x() as f32, event.delta_y() as f32) * line;
        if delta.x.abs() > delta.y.abs() || (viewport.is_long() && !event.ctrl_key()) {
            return viewport.scroll(camera.panned(delta * -1.0));
        }
        // A touchpad's pinch arrives as small turns with Ctrl.
        let rate = if event.ctrl_key() { 0.01 } else { 0.002 };
        let factor = (-delta.y * rate).clamp(-0.3, 0.3).exp();
        viewport.set(camera.zoomed(factor, self.place(event)));
    }

    fn key(&self, event: &KeyboardEvent) {
        if event.ctrl_key() || event.meta_key() || event.alt_key() {
            return;
        }
        let viewport = &self.viewport;
        // While everything shows there is nothing to pan to, and the arrows are the stepper's.
        let pans = event.shift_key() || viewport.is_moved();
        let is_cut = !viewport.cut_sides().is_empty();
        let pan = |x: f32, y: f32| viewport.set(viewport.camera().panned(point(x, y) * PAN_STEP));
        match event.key().as_str() {
            "+" | "=" => viewport.zoom_in(),
            "-" | "_" => viewport.zoom_out(),
            // Some layouts have another sign on the key for 0, or a digit of their own.
            key if key == "0" || event.code() == "Digit0" => viewport.fit(),
            "ArrowLeft" if pans => pan(1.0, 0.0),
            "ArrowRight" if pans => pan(-1.0, 0.0),
            "ArrowUp" if pans || is_cut => pan(0.0, 1.0),
            "ArrowDown" if pans || is_cut => pan(0.0, -1.0),
            _ => return,
        }
        event.prevent_default();
    }

    /// Keeps the browser from scrolling by a touch that is the graph's.
    fn claim(&self, event: &Event) {
        if event.cancelable() && (self.is_dragging || self.pointers.len() > 1 || !page_scrolls()) {
            event.prevent_default();
        }
    }

    fn press(&mut self, event: &PointerEvent) {
        if event.button() == 0 {
            self.pointers.push((event.pointer_id(), self.place(event)));
        }
    }

    fn release(&mut self, event: &PointerEvent) {
        self.pointers.retain(|&(id, _)| id != event.pointer_id());
        self.is_dragging &= !self.pointers.is_empty();
    }

    fn drag(&mut self, event: &PointerEvent) {
        let id = event.pointer_id();
        let Some(at) = self.pointers.iter().position(|pointer| pointer.0 == id) else { return };
        let (before, now) = (self.pointers[at].1, self.place(event));
        let other = self.pointers.iter().find(|pointer| pointer.0 != id).map(|pointer| pointer.1);
        let (moved, is_lone_finger) =
            (now - before, other.is_none() && event.pointer_type() == "touch");
        let is_scrolling = || is_lone_finger && moved.y.abs() >= moved.x.abs() && page_scrolls();
        if !self.is_dragging && (moved.length() < DRAG_THRESHOLD || is_scrolling()) {
            return;
        }
        // Capturing any sooner would take clicks away from the nodes.
        let _ = self.element.set_pointer_capture(id);
        (self.is_dragging, self.pointers[at].1) = (true, now);
        let (viewport, camera) = (&self.viewport, self.viewport.camera());
        match other {
            Some(other) => {
                let factor = (now - other).length() / (before - other).length().max(1.0);
                viewport.set(camera.panned(moved * 0.5).zoomed(factor, (now + other) * 0.5));
            }
            // A stray swipe must not push the picture out of its pane.
            None if is_lone_finger => viewport.scroll(camera.panned(moved)),
            None => viewport.set(camera.panned(moved)),
        }
    }

    /// In screen pixels from the middle of the element.
    fn place(&self, event: &MouseEvent) -> Point {
        let bounds = self.element.get_bounding_client_rect();
        let x = f64::from(event.client_x()) - bounds.left() - bounds.width() / 2.0;
        let y = f64::from(event.client_y()) - bounds.top() - bounds.height() / 2.0;
        point(x as f32, y as f32)
    }
}

fn page_scrolls() -> bool {
    let root = window().document().and_then(|document| document.document_element());
    is_framed()
        || root.is_some_and(|root| root.scroll_height() - root.client_height() > SCROLL_THRESHOLD)
}
