//! The tutorial: a page of contents, and a page for each lesson. Their prose is plain HTML, written
//! when the site is built. Only their live parts are drawn in the browser.

mod contents;
mod controls;
mod exercise;
mod lesson;
mod listing;
mod live;
mod notes;
mod outline;
mod progress;
mod transfer;

use std::rc::Rc;

use labelflow_lessons::Lesson;
use yew::prelude::*;

use crate::addresses::{Addresses, use_addresses};
use crate::parts::{Parts, Placement};
use crate::theme::ThemeSwitch;
pub use contents::INTRODUCTION;
use live::resumed_block;
use outline::Entry;
pub use outline::Outline;
use progress::{Progress, use_progress};

/// The page of a lesson, or without one the contents, as it is written when the site is built.
pub fn text(lessons: &[Lesson], shown: Option<usize>, addresses: Addresses, parts: &Parts) -> Html {
    html! {
        <div class="tutorial">
            <header>
                <a class="wordmark" href={addresses.playground()}>{ "label" }<span>{ "flow" }</span></a>
                <nav class="markers" aria-label="Lessons">{ parts.written("markers") }</nav>
                <nav aria-label="Site">
                    <a class="button quiet" href={addresses.contents()}>{ "Contents" }</a>
                    <a class="button quiet" href={addresses.playground()}>{ "Playground" }</a>
                    { parts.written("theme") }
                </nav>
            </header>
            <main tabindex="-1">
                { match shown {
                    Some(index) => lesson::text(lessons, index, addresses, parts),
                    None => contents::text(lessons, addresses, parts),
                } }
            </main>
        </div>
    }
}

#[derive(Properties, PartialEq)]
pub struct Props {
    pub outline: Rc<Outline>,
    pub placement: Placement,
}

/// The live parts of one page.
#[component]
pub fn Tutorial(Props { outline, placement }: &Props) -> Html {
    let (addresses, progress) = (use_addresses(), use_progress());
    let chosen = use_state(|| resumed_block(outline.lesson.as_ref()?));
    let mut parts = Parts::default();
    parts.add("markers", markers(outline, addresses, &progress));
    parts.add("theme", html! { <ThemeSwitch /> });
    match &outline.lesson {
        Some(lesson) => lesson::add_parts(&mut parts, lesson, &chosen, &progress, addresses),
        None => contents::add_parts(&mut parts, outline, addresses, &progress),
    }
    placement.emit(parts)
}

/// The lessons, as a row of numbers.
fn markers(outline: &Outline, addresses: Addresses, progress: &Progress) -> Html {
    let marker = |(index, entry): (usize, &Entry)| {
        let is_finished = progress.is_finished(entry);
        let is_shown = outline.lesson.as_ref().is_some_and(|lesson| lesson.name == entry.name);
        let state = if is_finished { " (finished)" } else { "" };
        let name = format!("{}. {}{state}", index + 1, entry.title);
        html! {
            <a href={addresses.lesson(&entry.name)} class={is_finished.then_some("is-finished")} title={name.clone()}
                aria-label={name} aria-current={is_shown.then_some("page")}>{ index + 1 }</a>
        }
    };
    outline.entries.iter().enumerate().map(marker).collect()
}
