//! One lesson. One of its programs at a time is live.

use std::rc::Rc;

use labelflow_lessons::{Block, Example, Lesson};
use yew::prelude::*;

use super::contents::address;
use super::exercise::exercise;
use super::listing::{claims, listing, markup};
use super::live::{LiveExample, Place};
use super::progress::Progress;
use crate::text::hint;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub lessons: Vec<Rc<Lesson>>,
    pub index: usize,
    pub progress: Progress,
}

#[component]
pub fn LessonPage(Props { lessons, index, progress }: &Props) -> Html {
    let lesson = &lessons[*index];
    let first = lesson.blocks.iter().position(|block| matches!(block, Block::Example(_)));
    let chosen = use_state(|| None);
    let live = chosen.or(first);

    let block = |(number, block): (usize, &Block)| {
        let was_chosen = *chosen == Some(number);
        let place =
            Place { lesson: lesson.clone(), block: number, progress: progress.clone(), was_chosen };
        let choose = chosen.setter();
        let open =
            (live != Some(number)).then(|| Callback::from(move |_| choose.set(Some(number))));
        match block {
            Block::Prose(text) => html! { <div class="prose">{ markup(text) }</div> },
            Block::Example(shown) => example(shown, place, open),
            Block::Exercise(posed) => exercise(posed, place, open),
        }
    };
    let neighbour = |lesson: Option<&Rc<Lesson>>, relation: &'static str, word: &str| {
        lesson.map(|lesson| html! {
            <a href={address(lesson)} rel={relation}><span class="hint">{ word }</span>{ " " }{ &lesson.title }</a>
        })
    };
    html! {
        <article class="lesson">
            <p class="eyebrow">{ format!("Lesson {} of {}", index + 1, lessons.len()) }</p>
            <h1>{ &lesson.title }</h1>
            <div class="lede">{ markup(&lesson.summary) }</div>
            { for lesson.blocks.iter().enumerate().map(block) }
            if !progress.is_lasting() {
                { hint("This browser is not saving your progress, so it will not outlast the tab.") }
            }
            <nav class="neighbours" aria-label="Previous and next lessons">
                { neighbour(index.checked_sub(1).map(|index| &lessons[index]), "prev", "Previous") }
                { neighbour(lessons.get(index + 1), "next", "Next") }
            </nav>
        </article>
    }
}

/// Without `open`, it is the live one.
fn example(example: &Example, place: Place, open: Option<Callback<MouseEvent>>) -> Html {
    html! {
        <div class={classes!("example", open.is_none().then_some("is-live"))}>
            { listing(&example.setup.source) }
            <div class="results">
                { claims(&example.claims) }
                if let Some(onclick) = open.clone() {
                    <button type="button" {onclick}>{ "Try it" }</button>
                } else {
                    <span class="beside" aria-hidden="true">{ "Live →" }</span>
                }
            </div>
            if open.is_none() {
                <LiveExample {place} />
            }
        </div>
    }
}
