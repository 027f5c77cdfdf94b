//! Exporting progress to a file, and importing it.

use std::rc::Rc;

use js_sys::JSON;
use labelflow_lessons::progress::{FileError, MOST_FILE_BYTES, Named, ProgressFile, Record};
use labelflow_worker::wording::count;
use serde_wasm_bindgen::Deserializer;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::File;
use yew::prelude::*;

use super::notes::saving_note;
use super::outline::{Entry, Outline};
use super::progress::Progress;
use crate::browser::download;
use crate::picker::use_file_picker;
use crate::storage::to_json;
use crate::text::{hint, prose};

#[derive(Properties, PartialEq)]
pub struct Props {
    pub outline: Rc<Outline>,
    pub progress: Progress,
    /// The buttons that stand beside these.
    pub children: Html,
}

#[component]
pub fn Transfer(Props { outline, progress, children }: &Props) -> Html {
    let outcome = use_state(Html::default);
    let on_file = {
        let (outline, progress, outcome) = (outline.clone(), progress.clone(), outcome.setter());
        move |file: File| {
            let (outline, progress, outcome) = (outline.clone(), progress.clone(), outcome.clone());
            spawn_local(async move {
                outcome.set(match read(&file).await {
                    Ok(contents) => hint(&import(contents, &outline.entries, &progress)),
                    Err(error) => {
                        let problem = format!("{} was not imported: {error}", file.name());
                        html! { <p class="warning" role="alert">{ prose(&problem) }</p> }
                    }
                });
            });
        }
    };
    let (picker, pick) = use_file_picker(on_file.into());
    let on_export = {
        let (outline, progress) = (outline.clone(), progress.clone());
        move |_| download("labelflow-progress.json", &to_json(&export(&outline.entries, &progress)))
    };
    html! {
        <>
            <button type="button" onclick={on_export}>{ "Export progress" }</button>
            <button type="button" onclick={pick}>{ "Import progress" }</button>
            { picker }
            { children.clone() }
            { (*outcome).clone() }
            { saving_note(progress) }
        </>
    }
}

fn export(lessons: &[Entry], progress: &Progress) -> ProgressFile {
    let named =
        |Entry { name, .. }: &Entry| Named { name: name.clone(), record: progress.record(name) };
    let begun = lessons.iter().map(named).filter(|lesson| lesson.record != Record::default());
    ProgressFile::new(begun.collect())
}

async fn read(file: &File) -> Result<ProgressFile, FileError> {
    if file.size() > MOST_FILE_BYTES as f64 {
        return Err(FileError::TooLarge);
    }
    let text = JsFuture::from(file.text()).await.ok().and_then(|text| text.as_string());
    let json = JSON::parse(&text.unwrap_or_default()).map_err(|_| FileError::NotJson)?;
    ProgressFile::read(|| Deserializer::from(json.clone()))
}

/// Adds the file's work to what is here, and says what came of it.
fn import(file: ProgressFile, lessons: &[Entry], progress: &Progress) -> String {
    let (mut added, mut unknown) = (0, 0);
    for Named { name, record } in file.lessons {
        if lessons.iter().any(|lesson| lesson.name == name) {
            progress.change(&name, |here| here.absorb(record, &Record::default()));
            added += 1;
        } else {
            unknown += 1;
        }
    }
    let added = format!("Added your work on {}.", count(added, "lesson"));
    match unknown {
        0 => added,
        _ => format!("{added} Left out {} that this site lacks.", count(unknown, "lesson")),
    }
}
