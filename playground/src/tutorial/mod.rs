//! The tutorial, at `?tutorial`. The fragment names a lesson, and without one the contents show.

mod contents;
mod controls;
pub mod exercise;
mod lesson;
mod listing;
mod live;
mod progress;

use std::rc::Rc;

use labelflow_lessons::Lesson;
use wasm_bindgen::JsValue;
use web_sys::Element;
use yew::prelude::*;

use crate::app::ThemeSwitch;
use crate::browser::{focus, use_window_event, window};
use crate::workbench::playground_address;
use progress::use_progress;

/// `lessons` is what the build made of www/lessons/.
pub fn mount_tutorial(root: Element, lessons: JsValue) -> Result<(), JsValue> {
    let lessons = serde_wasm_bindgen::from_value(lessons)?;
    yew::Renderer::<Tutorial>::with_root_and_props(root, Props { lessons }).render();
    Ok(())
}

#[derive(Properties, PartialEq)]
struct Props {
    lessons: Vec<Rc<Lesson>>,
}

#[component]
fn Tutorial(Props { lessons }: &Props) -> Html {
    let redraw = use_force_update();
    use_window_event("hashchange", Callback::from(move |_| redraw.force_update()));
    let fragment = window().location().hash().unwrap_or_default();
    let name = fragment.trim_start_matches('#');
    let index = lessons.iter().position(|lesson| lesson.name == name);
    let progress = use_progress();

    // Going to another lesson should be like going to another page.
    let (main, is_first) = (use_node_ref(), use_mut_ref(|| true));
    let title = index.map_or("Tutorial", |index| &lessons[index].title);
    use_effect_with((format!("{title} · labelflow"), main.clone()), move |(title, main)| {
        window().document().inspect(|page| page.set_title(title));
        if !is_first.replace(false) {
            focus(main);
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    });

    html! {
        <div class="tutorial">
            <header>
                <a class="wordmark" href={playground_address()}>{ "label" }<span>{ "flow" }</span></a>
                { contents::markers(lessons, index, &progress) }
                <nav aria-label="Site">
                    <a class="button quiet" href="#">{ "Contents" }</a>
                    <a class="button quiet" href={playground_address()}>{ "Playground" }</a>
                    <ThemeSwitch />
                </nav>
            </header>
            <main ref={main} tabindex="-1">
                if let Some(index) = index {
                    <lesson::LessonPage key={name} lessons={lessons.clone()} {index} {progress} />
                } else {
                    { contents::contents(lessons, !name.is_empty(), &progress) }
                }
            </main>
        </div>
    }
}
