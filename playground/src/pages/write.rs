//! Writing the pages as HTML. xtask/site/pages.js calls this when the site is built.

use std::rc::Rc;

use js_sys::{Function, Uint8Array};
use labelflow_lessons::Lesson;
use serde::Serialize;
use wasm_bindgen::prelude::*;
use yew::LocalServerRenderer;
use yew::prelude::*;

use super::root::{Props, Root, WHOLE};
use super::seed::{Kind, Seed};
use crate::addresses::Addresses;
use crate::engine::prepared::{self, Oracle};
use crate::parts::{Parts, Placement};
use crate::tutorial::{self, Outline};

const DESCRIPTION: &str = "Type a program and watch its flow graph close: label flow inference with \
    existential types, by CFL reachability.";

#[derive(Serialize)]
struct WrittenPage {
    address: String,
    /// The name of its lesson. It is empty for the contents, and the playground has none.
    lesson: Option<String>,
    title: String,
    /// For search engines and previews of links. It is HTML, whose tags do not count.
    summary: String,
    body: String,
    seed: String,
}

struct Writer {
    addresses: Addresses,
    oracle: Oracle,
}

/// The playground's page, and then the tutorial's. `answer` is the engine's export of that name.
#[wasm_bindgen(js_name = writePages)]
pub async fn write_pages(
    lessons: JsValue,
    is_single_file: bool,
    answer: Function,
) -> Result<JsValue, JsValue> {
    let addresses = if is_single_file { Addresses::SingleFile } else { Addresses::Folders };
    let oracle = Callback::from(move |(question, is_c): (Vec<u8>, bool)| {
        let answer = answer.call2(&JsValue::NULL, &Uint8Array::from(&question[..]), &is_c.into());
        answer.unwrap_throw().unchecked_into::<Uint8Array>().to_vec()
    });
    let writer = Writer { addresses, oracle };
    let lessons = resolve_links(serde_wasm_bindgen::from_value(lessons)?, addresses);

    let mut pages = vec![writer.playground().await, writer.tutorial(&lessons, None).await];
    for index in 0..lessons.len() {
        pages.push(writer.tutorial(&lessons, Some(index)).await);
    }
    Ok(serde_wasm_bindgen::to_value(&pages)?)
}

/// The style sheet that gives the figure's inks their colours.
#[wasm_bindgen(js_name = inkStyles)]
pub fn ink_styles() -> String {
    labelflow::internal::figure::style_sheet()
}

fn resolve_links(mut lessons: Vec<Lesson>, addresses: Addresses) -> Rc<[Lesson]> {
    let names: Vec<String> = lessons.iter().map(|lesson| lesson.name.clone()).collect();
    for lesson in &mut lessons {
        lesson.resolve_links(|name| match names.iter().any(|known| known == name) {
            true => addresses.lesson(name),
            false => format!("{}#{name}", addresses.contents()),
        });
    }
    lessons.into()
}

impl Writer {
    async fn playground(&self) -> WrittenPage {
        let placement = Callback::from(|parts: Parts| parts.written(WHOLE));
        let (body, seed) = self.draw(Kind::Playground, placement).await;
        let address = self.addresses.playground().into();
        let (title, summary) = ("labelflow".into(), DESCRIPTION.into());
        WrittenPage { address, lesson: None, title, summary, body, seed }
    }

    /// The page of a lesson, or without one the contents.
    async fn tutorial(&self, lessons: &Rc<[Lesson]>, shown: Option<usize>) -> WrittenPage {
        let (lesson, addresses) = (shown.map(|index| &lessons[index]), self.addresses);
        let kind = Kind::Tutorial(Rc::new(Outline::new(lessons, lesson)));
        let all = lessons.clone();
        let placement = Callback::from(move |parts| tutorial::text(&all, shown, addresses, &parts));
        let (body, seed) = self.draw(kind, placement).await;
        let (address, title, summary) = match lesson {
            Some(Lesson { name, title, summary, .. }) => {
                (addresses.lesson(name), &**title, &*summary.0)
            }
            None => (addresses.contents().into(), "Tutorial", tutorial::INTRODUCTION),
        };
        let title = format!("{title} · labelflow");
        let lesson = Some(lesson.map_or(String::new(), |lesson| lesson.name.clone()));
        WrittenPage { address, lesson, title, summary: summary.into(), body, seed }
    }

    /// The page's HTML, and its seed.
    async fn draw(&self, kind: Kind, placement: Placement) -> (String, String) {
        let addresses = self.addresses;
        let props = Props { kind: kind.clone(), addresses, placement, on_drawn: Callback::noop() };
        let drawing = LocalServerRenderer::<Root>::with_props(props).hydratable(false).render();
        let (body, answers) = prepared::record(self.oracle.clone(), drawing).await;
        (body, Seed { kind, addresses, answers }.encode())
    }
}
