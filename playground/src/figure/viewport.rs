//! Pans and zooms by mouse, touch and keys.

use std::cell::RefCell;
use std::rc::Rc;

use gloo_events::{EventListener, EventListenerOptions};
use labelflow::internal::figure::{Camera, Figure, FigureKind, Point, Rect, point};
use wasm_bindgen::prelude::*;
use web_sys::{Element, ResizeObserver};
use yew::prelude::*;

const ZOOM_STEP: f32 = 1.3;
const PAN_STEP: f32 = 60.0;
/// A pointer that moves less than this is clicking.
const DRAG_THRESHOLD: f32 = 4.0;
/// A page that overflows by less than this has nothing to scroll to.
const SCROLL_THRESHOLD: i32 = 16;

#[derive(Default)]
struct State {
    size: Point,
    figure: Rc<Figure>,
    bounds: Rect,
    /// Set once the user has moved the picture. Until then the page chooses the view.
    moved: Option<Camera>,
    pointers: Vec<(i32, Point)>,
    dragging: bool,
}

/// What must stay alive for as long as the viewport listens.
type Attached = (ResizeObserver, Closure<dyn Fn()>, Vec<EventListener>);

#[derive(Clone)]
pub struct Viewport {
    pub element: NodeRef,
    state: Rc<RefCell<State>>,
    redraw: UseForceUpdateHandle,
}

impl PartialEq for Viewport {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.state, &other.state)
    }
}

/// `bounds` is the extent of what is drawn.
#[hook]
pub fn use_viewport(figure: &Rc<Figure>, bounds: Rect) -> Viewport {
    let viewport = Viewport {
        element: use_node_ref(),
        state: use_mut_ref(State::default),
        redraw: use_force_update(),
    };
    {
        // A small edit leaves the camera be, but a different picture is fitted afresh.
        let mut state = viewport.state.borrow_mut();
        let change =
            point(bounds.width() - state.bounds.width(), bounds.height() - state.bounds.height());
        let is_another =
            (&figure.heading, figure.start) != (&state.figure.heading, state.figure.start);
        if is_another || change.length() > 0.2 * bounds.width() {
            state.moved = None;
        }
        (state.figure, state.bounds) = (figure.clone(), bounds);
    }
    let listening = viewport.clone();
    use_effect_with((), move |()| {
        let attached = listening.attach();
        move || {
            if let Some((observer, ..)) = attached {
                observer.disconnect();
            }
        }
    });
    viewport
}

impl Viewport {
    fn attach(&self) -> Option<Attached> {
        let element = self.element.cast::<Element>()?;
        let (this, measured) = (self.clone(), element.clone());
        let measure = move || {
            let size = point(measured.client_width() as f32, measured.client_height() as f32);
            if std::mem::replace(&mut this.state.borrow_mut().size, size) != size {
                this.redraw.force_update();
            }
        };
        measure();
        let on_resize = Closure::<dyn Fn()>::new(measure);
        let observer = ResizeObserver::new(on_resize.as_ref().unchecked_ref()).ok()?;
        observer.observe(&element);

        // Yew's own listeners for some of these are passive.
        type Handler = fn(&Viewport, &Element, &Event);
        let handlers: [(&str, Handler); 7] = [
            ("wheel", |this, element, event| this.wheel(element, event.unchecked_ref())),
            ("keydown", |this, _, event| this.key(event.unchecked_ref())),
            ("pointerdown", |this, element, event| this.press(element, event.unchecked_ref())),
            ("pointermove", |this, element, event| this.drag(element, event.unchecked_ref())),
            ("pointerup", |this, _, event| this.release(event.unchecked_ref())),
            ("pointercancel", |this, _, event| this.release(event.unchecked_ref())),
            ("pointerleave", |this, _, event| this.release(event.unchecked_ref())),
        ];
        let listen = |(name, handle): (&'static str, Handler)| {
            let (this, target) = (self.clone(), element.clone());
            let options = EventListenerOptions::enable_prevent_default();
            EventListener::new_with_options(&element, name, options, move |event| {
                handle(&this, &target, event)
            })
        };
        Some((observer, on_resize, handlers.into_iter().map(listen).collect()))
    }

    fn camera(&self) -> Camera {
        let state = self.state.borrow();
        state.moved.unwrap_or_else(|| Camera::opening(&state.figure, state.bounds, state.size))
    }

    /// The part of the figure that shows.
    pub fn shown(&self) -> Rect {
        let state = self.state.borrow();
        if self.is_measured() { self.camera().shows(state.size) } else { state.bounds }
    }

    pub fn is_measured(&self) -> bool {
        self.state.borrow().size.x > 0.0
    }

    pub fn size(&self) -> Option<Point> {
        self.is_measured().then(|| self.state.borrow().size)
    }

    /// A class for each side beyond which there is more to see.
    pub fn cut_sides(&self) -> Vec<&'static str> {
        let (shown, whole) = (self.shown().grown(4.0, 4.0), self.state.borrow().bounds);
        let sides = [
            (whole.left < shown.left, "more-left"),
            (whole.top < shown.top, "more-above"),
            (whole.right > shown.right, "more-right"),
            (whole.bottom > shown.bottom, "more-below"),
        ];
        sides.into_iter().filter(|side| side.0).map(|side| side.1).collect()
    }

    pub fn is_moved(&self) -> bool {
        self.state.borrow().moved.is_some()
    }

    fn set(&self, camera: Camera) {
        let bounds = self.state.borrow().bounds;
        self.state.borrow_mut().moved = Some(camera.within(bounds));
        self.redraw.force_update();
    }

    /// Shows everything, however small that makes it.
    pub fn fit(&self) {
        let mut state = self.state.borrow_mut();
        let opening = Camera::opening(&state.figure, state.bounds, state.size);
        state.moved =
            Some(Camera::fitting(state.bounds, state.size)).filter(|it| it.scale < opening.scale);
        drop(state);
        self.redraw.force_update();
    }

    /// Pans no further than the figure's edges.
    fn scroll(&self, camera: Camera) {
        let (bounds, size) = (self.state.borrow().bounds, self.state.borrow().size);
        self.set(camera.filling(bounds, size));
    }

    pub fn zoom_in(&self) {
        self.set(self.camera().zoomed(ZOOM_STEP, Point::default()));
    }

    pub fn zoom_out(&self) {
        self.set(self.camera().zoomed(1.0 / ZOOM_STEP, Point::default()));
    }

    /// Brings `target` into sight.
    pub fn find(&self, target: Rect) {
        let (camera, size) = (self.camera(), self.state.borrow().size);
        if self.is_measured() && camera.finding(target, size) != camera {
            self.scroll(camera.finding(target, size));
        }
    }

    fn wheel(&self, element: &Element, event: &WheelEvent) {
        // Where there is a page to scroll, the wheel is the page's until the graph is clicked.
        let focused = element.matches(":focus").unwrap_or(false);
        if !event.ctrl_key() && !focused && page_scrolls() {
            return;
        }
        event.prevent_default();
        let line = if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { 20.0 };
        let delta = point(event.delta_x() as f32, event.delta_y() as f32) * line;
        // An answer or a map that is taller than its pane scrolls, as a page would.
        let is_long =
            self.state.borrow().figure.kind != FigureKind::Graph && !self.cut_sides().is_empty();
        if delta.x.abs() > delta.y.abs() || (is_long && !event.ctrl_key()) {
            return self.scroll(self.camera().panned(delta * -1.0));
        }
        // A touchpad's pinch arrives as small turns with Ctrl.
        let rate = if event.ctrl_key() { 0.01 } else { 0.002 };
        let factor = (-delta.y * rate).clamp(-0.3, 0.3).exp();
        self.set(self.camera().zoomed(factor, place(element, event)));
    }

    fn key(&self, event: &KeyboardEvent) {
        if event.ctrl_key() || event.meta_key() || event.alt_key() {
            return;
        }
        // While everything shows there is nothing to pan to, and the arrows are the stepper's.
        let (pans, is_cut) = (event.shift_key() || self.is_moved(), !self.cut_sides().is_empty());
        let pan = |x: f32, y: f32| self.set(self.camera().panned(point(x, y) * PAN_STEP));
        match event.key().as_str() {
            "+" | "=" => self.zoom_in(),
            "-" | "_" => self.zoom_out(),
            "0" => self.fit(),
            "ArrowLeft" if pans => pan(1.0, 0.0),
            "ArrowRight" if pans => pan(-1.0, 0.0),
            "ArrowUp" if pans || is_cut => pan(0.0, 1.0),
            "ArrowDown" if pans || is_cut => pan(0.0, -1.0),
            _ => return,
        }
        event.prevent_default();
    }

    fn press(&self, element: &Element, event: &PointerEvent) {
        if event.button() == 0 {
            self.state.borrow_mut().pointers.push((event.pointer_id(), place(element, event)));
        }
    }

    fn release(&self, event: &PointerEvent) {
        let mut state = self.state.borrow_mut();
        state.pointers.retain(|&(id, _)| id != event.pointer_id());
        state.dragging &= !state.pointers.is_empty();
    }

    fn drag(&self, element: &Element, event: &PointerEvent) {
        let (camera, now) = (self.camera(), place(element, event));
        let mut state = self.state.borrow_mut();
        let Some(at) = state.pointers.iter().position(|&(id, _)| id == event.pointer_id()) else {
            return;
        };
        let before = state.pointers[at].1;
        if !state.dragging && (now - before).length() < DRAG_THRESHOLD {
            return;
        }
        // Capturing any sooner would take clicks away from the nodes.
        let _ = element.set_pointer_capture(event.pointer_id());
        state.dragging = true;
        state.pointers[at].1 = now;
        let other = state.pointers.iter().find(|&&(id, _)| id != event.pointer_id());
        let camera = match other {
            None => camera.panned(now - before),
            Some(&(_, other)) => {
                let factor = (now - other).length() / (before - other).length().max(1.0);
                camera.panned((now - before) * 0.5).zoomed(factor, (now + other) * 0.5)
            }
        };
        drop(state);
        self.set(camera);
    }
}

/// In screen pixels from the middle of the element.
fn place(element: &Element, event: &MouseEvent) -> Point {
    let bounds = element.get_bounding_client_rect();
    let x = f64::from(event.client_x()) - bounds.left() - bounds.width() / 2.0;
    let y = f64::from(event.client_y()) - bounds.top() - bounds.height() / 2.0;
    point(x as f32, y as f32)
}

fn page_scrolls() -> bool {
    let Some(window) = web_sys::window() else { return false };
    let is_framed = window.parent().ok().flatten().is_some_and(|parent| parent != window);
    let root = window.document().and_then(|document| document.document_element());
    is_framed
        || root.is_some_and(|root| root.scroll_height() - root.client_height() > SCROLL_THRESHOLD)
}
