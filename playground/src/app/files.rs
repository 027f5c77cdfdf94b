//! The File menu, and files dropped on the page.

use js_sys::Uint8Array;
use labelflow::internal::is_edge_list;
use labelflow::{Diagnostic, Language, Source, decode, decode_c, decode_graph};
use labelflow_worker::wording::excerpt;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::File;
use yew::prelude::*;

use super::export::use_exports;
use super::graph_file::GraphFile;
use super::site::{Site, SiteProps};
use crate::browser::{describe_time, download, use_window_event};
use crate::drafts::{self, Draft};
use crate::overlay::{Menu, entry};
use crate::picker::use_file_picker;

/// Larger files are refused unread. It is the engine's limit for graph files.
const MOST_MEGABYTES: u32 = 64;

#[component]
pub(super) fn FileMenu(SiteProps { site }: &SiteProps) -> Html {
    let (opener, exports) = (site.clone(), use_exports(site));
    let (picker, pick) = use_file_picker(Callback::from(move |file| open(&opener, Some(file))));
    let site = site.clone();
    let entries = move |()| {
        let language = site.workspace.state.program.language;
        let new = site.on(move |site| {
            site.open(|history| {
                history.open_text(Source::new("", language), site.workspace.state.program.analysis)
            })
        });
        let name = format!("program.{}", language.name());
        let saved_as = format!("as {name}");
        let save = site
            .on(move |site| download(&name, &site.workspace.state.program.source.as_ref().into()));
        let drafts = drafts::all();
        html! {
            <>
                { entry("New", "an empty program", Some(new)) }
                { entry("Open…", "a program or a graph file", Some(pick.clone())) }
                { entry("Save", &saved_as, Some(save)) }
                { exports.emit(()) }
                if !drafts.is_empty() {
                    <h2>{ "Drafts" }</h2>
                    <div class="drafts">{ for drafts.into_iter().map(|draft| draft_entry(&site, draft)) }</div>
                }
            </>
        }
    };
    html! {
        <>
            <Menu name="File" {entries} />
            { picker }
        </>
    }
}

fn draft_entry(site: &Site, draft: Draft) -> Html {
    // Drafts often begin with the comment of the example that they came from.
    let code = draft.source.lines().find(|line| {
        !line.trim().is_empty() && !["//", "(*", "/*", "#"].iter().any(|it| line.starts_with(it))
    });
    let (name, time) = (excerpt(code.unwrap_or(&draft.source), 32), describe_time(draft.saved));
    let opened = draft.clone();
    let open = site.on(move |site| site.open(|history| history.open_draft(opened.clone())));
    let delete = site.on(move |site| {
        let notice = site.history.borrow_mut().delete(draft.clone());
        site.notice.set(Some(notice));
    });
    html! {
        <div translate="no">
            { entry(&name, &time, Some(open)) }
            <button type="button" class="quiet" aria-label={format!("Delete the draft of {time}")}
                title="Delete" onclick={delete}>{ "×" }</button>
        </div>
    }
}

#[hook]
pub(super) fn use_drop(site: &Site) {
    let with_files = |event: &Event| {
        let transfer = event.dyn_ref::<DragEvent>()?.data_transfer()?;
        transfer.types().includes(&"Files".into(), 0).then(|| {
            // Left alone, the browser would show the file in place of the page.
            event.prevent_default();
            transfer
        })
    };
    use_window_event("dragover", Callback::from(move |event| drop(with_files(&event))));
    let site = site.clone();
    let on_drop =
        move |event| open(&site, with_files(&event).and_then(|transfer| transfer.files()?.get(0)));
    use_window_event("drop", Callback::from(on_drop));
}

enum Contents {
    Program(String),
    Graph(String),
}

fn open(site: &Site, file: Option<File>) {
    let (site, Some(file)) = (site.clone(), file) else { return };
    spawn_local(async move {
        match read(&file).await {
            Ok(Contents::Program(text)) => {
                let text = Source::new(&text, Language::of_file(&file.name()));
                site.open(|history| history.open_text(text, site.workspace.state.program.analysis))
            }
            Ok(Contents::Graph(text)) => {
                site.graph_file.set(Some(GraphFile { name: file.name(), text: text.into() }))
            }
            Err(problem) => site.complain(format!("{} was not opened: {problem}", file.name())),
        }
    });
}

async fn read(file: &File) -> Result<Contents, String> {
    if file.size() > f64::from(MOST_MEGABYTES << 20) {
        return Err(format!("it is larger than the limit of {MOST_MEGABYTES} MB."));
    }
    let buffer =
        JsFuture::from(file.array_buffer()).await.map_err(|_| "the browser could not read it.")?;
    let bytes = Uint8Array::new(&buffer).to_vec();
    let explain = |error: Diagnostic| {
        format!("{} (line {}). {}", error.message, error.line, error.help.unwrap_or_default())
    };
    if Language::of_file(&file.name()) == Language::C {
        return decode_c(&bytes).map(Contents::Program).map_err(explain);
    }
    match decode_graph(&bytes) {
        Ok(text) if is_edge_list(&text) => Ok(Contents::Graph(text)),
        graph if file.name().ends_with(".dig") => graph.map(Contents::Graph).map_err(explain),
        _ => decode(&bytes).map(Contents::Program).map_err(explain),
    }
}
