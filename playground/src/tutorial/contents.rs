//! The list of lessons: its text, and its live parts.

use std::rc::Rc;

use labelflow_lessons::Lesson;
use yew::prelude::*;

use super::listing::markup;
use super::outline::{Entry, Outline};
use super::progress::Progress;
use super::transfer::Transfer;
use crate::addresses::Addresses;
use crate::browser::{confirm, fragment};
use crate::parts::Parts;

pub const INTRODUCTION: &str = "Which values can reach which places in a program? These short lessons \
    build an analysis that answers, one idea at a time. You need to know the lambda calculus, and \
    nothing else.";

/// The contents as they are written when the site is built.
pub fn text(lessons: &[Lesson], addresses: Addresses, parts: &Parts) -> Html {
    let mut number = 1;
    let list = |part: &[Lesson]| {
        let start = number.to_string();
        number += part.len();
        html! {
            <>
                if let Some(title) = &part[0].part { <h2>{ title }</h2> }
                <ol {start}>
                    for lesson in part {
                        <li>
                            <a href={addresses.lesson(&lesson.name)}>{ &lesson.title }</a>
                            { parts.written(&format!("finished-{}", lesson.name)) }
                            { markup(&lesson.summary) }
                        </li>
                    }
                </ol>
            </>
        }
    };
    html! {
        <article class="contents">
            { parts.written("lost") }
            <h1>{ "Label flow, step by step" }</h1>
            <p class="lede">{ INTRODUCTION }</p>
            <p class="resume">{ parts.written("resume") }</p>
            { for lessons.chunk_by(|_, next| next.part.is_none()).map(list) }
            <footer class="hint">
                <p>{ "Your progress is kept in this browser, and sent nowhere. A browser may clear it, so export a copy before a break." }</p>
                { parts.written("keeping") }
                if addresses == Addresses::Folders {
                    <a class="button" href="labelflow.html" download="labelflow.html">{ "Download labelflow as one file" }</a>
                }
            </footer>
        </article>
    }
}

pub fn add_parts(
    parts: &mut Parts,
    outline: &Rc<Outline>,
    addresses: Addresses,
    progress: &Progress,
) {
    // A link to a lesson that does not exist leads here, with the lesson's name.
    parts.add("lost", html! {
        if fragment().len() > 1 {
            <p class="notice problem" role="alert">{ "This link names a lesson that is not here. These are." }</p>
        }
    });
    parts.add("resume", resume(&outline.entries, addresses, progress));
    for lesson in &outline.entries {
        let is_finished = progress.is_finished(lesson);
        let badge =
            html! { if is_finished { { " " }<span class="finished">{ "Finished" }</span> } };
        parts.add(format!("finished-{}", lesson.name), badge);
    }
    let (all, forgetter) = (outline.clone(), progress.clone());
    let onclick = move |_| {
        let question =
            "Forget which exercises you have solved, and the programs you wrote for them?";
        if confirm(question) {
            forgetter.forget(&all.entries);
        }
    };
    parts.add(
        "keeping",
        html! {
            <Transfer outline={outline.clone()} progress={progress.clone()}>
                <button type="button" {onclick}>{ "Forget my progress" }</button>
            </Transfer>
        },
    );
}

fn resume(lessons: &[Entry], addresses: Addresses, progress: &Progress) -> Html {
    let finished = lessons.iter().filter(|lesson| progress.is_finished(lesson)).count();
    let is_open = |lesson: &&Entry| !lesson.exercises.is_empty() && !progress.is_finished(lesson);
    html! {
        <>
            if let Some(next) = lessons.iter().find(is_open) {
                <a class="button primary" href={addresses.lesson(&next.name)}>
                    { if finished == 0 { "Begin" } else { "Continue" } }
                </a>
            }
            <span class="hint">{ format!("{finished} of {} finished", lessons.len()) }</span>
        </>
    }
}
