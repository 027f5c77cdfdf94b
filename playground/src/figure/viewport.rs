//! Which part of the figure its pane shows.

use std::cell::RefCell;
use std::rc::Rc;

use gloo_events::EventListener;
use labelflow::internal::figure::{Camera, Figure, FigureKind, Point, Rect, point};
use wasm_bindgen::prelude::*;
use web_sys::{Element, EventTarget, ResizeObserver};
use yew::prelude::*;

use crate::browser::window;

const ZOOM_STEP: f32 = 1.3;

#[derive(Default)]
struct State {
    size: Point,
    figure: Rc<Figure>,
    bounds: Rect,
    /// Set once the user has moved the picture. Until then the page chooses the view.
    moved: Option<Camera>,
    /// On paper the whole figure shows.
    is_printing: bool,
}

/// What must stay alive for as long as the viewport watches.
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
            let mut state = this.state.borrow_mut();
            if !state.is_printing && std::mem::replace(&mut state.size, size) != size {
                drop(state);
                this.redraw.force_update();
            }
        };
        measure();
        let on_resize = Closure::<dyn Fn()>::new(measure);
        let observer = ResizeObserver::new(on_resize.as_ref().unchecked_ref()).ok()?;
        observer.observe(&element);

        // Not every browser tells of printing in both ways.
        let (window, print) = (window(), window().match_media("print").ok()??);
        let listen = |target: &EventTarget, name: &'static str| {
            let (this, print) = (self.clone(), print.clone());
            EventListener::new(target, name, move |_| {
                this.state.borrow_mut().is_printing = name == "beforeprint" || print.matches();
                this.redraw.force_update();
            })
        };
        let printing = [
            listen(&window, "beforeprint"),
            listen(&window, "afterprint"),
            listen(&print, "change"),
        ];
        Some((observer, on_resize, printing.into()))
    }

    pub fn camera(&self) -> Camera {
        let state = self.state.borrow();
        state.moved.unwrap_or_else(|| Camera::opening(&state.figure, state.bounds, state.size))
    }

    /// The part of the figure that shows.
    pub fn shown(&self) -> Rect {
        let state = self.state.borrow();
        if self.is_measured() { self.camera().shows(state.size) } else { state.bounds }
    }

    pub fn is_measured(&self) -> bool {
        let state = self.state.borrow();
        state.size.x > 0.0 && !state.is_printing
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

    /// Whether it is an answer or a map that is larger than its pane.
    pub fn is_long(&self) -> bool {
        self.state.borrow().figure.kind != FigureKind::Graph && !self.cut_sides().is_empty()
    }

    pub fn is_moved(&self) -> bool {
        self.state.borrow().moved.is_some()
    }

    pub fn set(&self, camera: Camera) {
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
    pub fn scroll(&self, camera: Camera) {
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
}
