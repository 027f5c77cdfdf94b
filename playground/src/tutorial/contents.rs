//! The list of lessons, in full and as a row of numbers.

use std::rc::Rc;

use labelflow_lessons::Lesson;
use yew::prelude::*;

use super::listing::markup;
use super::progress::Progress;
use crate::browser::window;

pub fn address(lesson: &Lesson) -> String {
    format!("#{}", lesson.name)
}

/// `is_lost` says that the address names a lesson that does not exist.
pub fn contents(lessons: &[Rc<Lesson>], is_lost: bool, progress: &Progress) -> Html {
    let finished = lessons.iter().filter(|lesson| progress.is_finished(lesson)).count();
    let is_unfinished =
        |lesson: &&Rc<Lesson>| lesson.exercises().any(|_| !progress.is_finished(lesson));
    let forget = {
        let (lessons, progress) = (lessons.to_vec(), progress.clone());
        move |_| {
            let question =
                "Forget which exercises you have solved, and the programs you wrote for them?";
            if window().confirm_with_message(question).unwrap_or(false) {
                progress.forget(&lessons);
            }
        }
    };
    html! {
        <article class="contents">
            if is_lost {
                <p class="notice problem" role="alert">{ "This link names a lesson that is not here. These are." }</p>
            }
            <h1>{ "Label flow, step by step" }</h1>
            <p class="lede">
                { "Which values can reach which places in a program? These short lessons build an analysis \
                   that answers, one idea at a time. You need to know the lambda calculus, and nothing else." }
            </p>
            <p class="resume">
                if let Some(next) = lessons.iter().find(is_unfinished) {
                    <a class="button primary" href={address(next)}>{ if finished == 0 { "Begin" } else { "Continue" } }</a>
                }
                <span class="hint">{ format!("{finished} of {} finished", lessons.len()) }</span>
            </p>
            <ol>
                for lesson in lessons {
                    <li>
                        <a href={address(lesson)}>{ &lesson.title }</a>
                        if progress.is_finished(lesson) {
                            { " " }<span class="finished">{ "Finished" }</span>
                        }
                        { markup(&lesson.summary) }
                    </li>
                }
            </ol>
            <footer class="hint">
                <p>{ "Your progress is kept in this browser, and sent nowhere." }</p>
                <button type="button" onclick={forget}>{ "Forget my progress" }</button>
                if window().location().protocol().is_ok_and(|protocol| protocol != "file:") {
                    <a class="button" href="labelflow.html" download="labelflow.html">{ "Download labelflow as one file" }</a>
                }
            </footer>
        </article>
    }
}

pub fn markers(lessons: &[Rc<Lesson>], current: Option<usize>, progress: &Progress) -> Html {
    let marker = |(index, lesson): (usize, &Rc<Lesson>)| {
        let is_finished = progress.is_finished(lesson);
        let name = format!(
            "{}. {}{}",
            index + 1,
            lesson.title,
            if is_finished { " (finished)" } else { "" }
        );
        html! {
            <a href={address(lesson)} class={classes!(is_finished.then_some("is-finished"))} title={name.clone()}
                aria-label={name} aria-current={(current == Some(index)).then_some("page")}>{ index + 1 }</a>
        }
    };
    html! { <nav class="markers" aria-label="Lessons">{ for lessons.iter().enumerate().map(marker) }</nav> }
}
