//! One lesson: its text, and its live parts. One of its programs at a time is live.

use std::rc::Rc;

use labelflow::internal::share::{Link, Subject};
use labelflow_lessons::progress::Edit;
use labelflow_lessons::{Block, Example, Lesson};
use yew::prelude::*;

use super::exercise::exercise;
use super::listing::{claims, listing, markup};
use super::live::{LiveExample, Place};
use super::progress::Progress;
use crate::addresses::Addresses;
use crate::parts::Parts;

/// The lesson as it is written when the site is built.
pub fn text(lessons: &[Lesson], index: usize, addresses: Addresses, parts: &Parts) -> Html {
    let lesson = &lessons[index];
    let block = |(number, block): (usize, &Block)| match block {
        Block::Prose(text) => html! { <div class="prose">{ markup(text) }</div> },
        Block::Example(_) => parts.written(&format!("block-{number}")),
        Block::Exercise(exercise) => html! {
            <div class="exercise" data-exercise={exercise.id.clone()}>
                <h2>{ "Exercise" }{ parts.written(&format!("solved-{number}")) }</h2>
                <div class="prose">{ markup(&exercise.ask) }</div>
                { parts.written(&format!("block-{number}")) }
            </div>
        },
    };
    let neighbour = |lesson: Option<&Lesson>, relation: &'static str, word: &str| {
        lesson.map(|lesson| {
            html! {
                <a href={addresses.lesson(&lesson.name)} rel={relation}>
                    <span class="hint">{ word }</span>{ " " }{ &lesson.title }
                </a>
            }
        })
    };
    html! {
        <article class="lesson">
            <p class="eyebrow">{ format!("Lesson {} of {}", index + 1, lessons.len()) }</p>
            <h1>{ &lesson.title }</h1>
            <div class="lede">{ markup(&lesson.summary) }</div>
            { for lesson.blocks.iter().enumerate().map(block) }
            { parts.written("earlier") }
            <nav class="neighbours" aria-label="Previous and next lessons">
                { neighbour(index.checked_sub(1).map(|index| &lessons[index]), "prev", "Previous") }
                { neighbour(lessons.get(index + 1), "next", "Next") }
            </nav>
        </article>
    }
}

/// `chosen` is the block that the student has made live. Until then, the first example is.
pub fn add_parts(
    parts: &mut Parts,
    lesson: &Rc<Lesson>,
    chosen: &UseStateHandle<Option<usize>>,
    progress: &Progress,
    addresses: Addresses,
) {
    let first = lesson.blocks.iter().position(|block| matches!(block, Block::Example(_)));
    let live = chosen.or(first);
    let mut earlier = progress.record(&lesson.name).edits;
    for (number, block) in lesson.blocks.iter().enumerate() {
        let was_chosen = **chosen == Some(number);
        let place =
            Place { lesson: lesson.clone(), block: number, progress: progress.clone(), was_chosen };
        earlier.retain(|edit| !place.has(edit));
        let choose = chosen.setter();
        let open =
            (live != Some(number)).then(|| Callback::from(move |_| choose.set(Some(number))));
        let view = match block {
            Block::Prose(_) => continue,
            Block::Example(shown) => example(shown, place, open),
            Block::Exercise(posed) => {
                let is_solved = progress.is_solved(&lesson.name, &posed.id);
                let badge =
                    html! { if is_solved { { " " }<span class="finished">{ "Solved" }</span> } };
                parts.add(format!("solved-{number}"), badge);
                exercise(posed, place, open)
            }
        };
        parts.add(format!("block-{number}"), view);
    }
    parts.add("earlier", earlier_edits(&earlier, addresses));
}

/// What the student wrote in programs that the lesson no longer has.
fn earlier_edits(edits: &[Edit], addresses: Addresses) -> Html {
    let offer = |edit: &Edit| {
        let link = Link::to(Subject::Program(edit.text.clone())).encode();
        html! {
            <p class="hint">
                { "You edited a program that this lesson has since changed. " }
                <a href={format!("{}#{link}", addresses.playground())}>{ "Open your version" }</a>
            </p>
        }
    };
    edits.iter().map(offer).collect()
}

/// Without `open`, it is the live one.
fn example(example: &Example, place: Place, open: Option<Callback<MouseEvent>>) -> Html {
    html! {
        <div class="example">
            { listing(example.setup.input()) }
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
