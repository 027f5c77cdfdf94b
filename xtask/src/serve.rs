//! A server for working on the site. It rebuilds the site as files change, and the pages reload.

use std::fs;
use std::net::Ipv4Addr;
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant, UNIX_EPOCH};

use anyhow::{Result, anyhow};
use tiny_http::{Header, Response, ResponseBox, Server};

use crate::shell::root;
use crate::site;
use crate::wasm::Profile;
use crate::watch::{Sources, Work};

/// Drafts belong to an address, so the same port is tried first each time.
const USUAL_PORT: u16 = 8014;

const LOOK_EVERY: Duration = Duration::from_millis(100);

/// Stands in for every page until the first build is done.
const WAITING_PAGE: &str =
    "<!doctype html><meta charset=utf-8><title>labelflow</title><body></body>";

/// What xtask/site/reload.js is told.
#[derive(Default)]
struct Status {
    /// Names the last build that worked, differently from any of an earlier server.
    build: Option<String>,
    message: Option<String>,
}

pub fn serve(profile: Profile, port: Option<u16>) -> Result<()> {
    let listen = |port| Server::http((Ipv4Addr::LOCALHOST, port));
    let server = match port {
        Some(port) => listen(port),
        None => listen(USUAL_PORT).or_else(|_| listen(0)),
    };
    let server = server.map_err(|error| anyhow!("cannot listen: {error}"))?;
    let address = format!("http://{}/", server.server_addr());
    println!("labelflow will be at {address} once it is built (Ctrl+C stops it)");

    let status = Mutex::default();
    thread::scope(|scope| {
        scope.spawn(|| keep_building(profile, &status, &address));
        for request in server.incoming_requests() {
            let response = respond(request.url(), &status.lock().expect("no thread panics"));
            // A browser that is slow or has gone away must not hold up the others.
            scope.spawn(|| request.respond(response).ok());
        }
    });
    Ok(())
}

fn keep_building(profile: Profile, status: &Mutex<Status>, address: &str) -> ! {
    let status = || status.lock().expect("no thread panics");
    // Stays `Compile` until that has worked.
    let mut work = Work::Compile;
    loop {
        let (sources, start) = (Sources::read(root()), Instant::now());
        status().message = Some("Building…".into());
        let compiled = if work == Work::Compile { site::compile(profile) } else { Ok(()) };
        if compiled.is_ok() {
            work = Work::Assemble;
        }
        match compiled.and_then(|()| site::assemble()) {
            Ok(()) => {
                println!("labelflow is at {address} (built in {:.1?})", start.elapsed());
                let now = UNIX_EPOCH.elapsed().unwrap_or_default();
                *status() = Status { build: Some(now.as_millis().to_string()), message: None };
            }
            Err(error) => {
                eprintln!("error: {error:#}");
                status().message =
                    Some(format!("The build failed: {error:#}\nThe terminal has more."));
            }
        }
        work = work.max(next_change(&sources));
    }
}

fn next_change(sources: &Sources) -> Work {
    loop {
        thread::sleep(LOOK_EVERY);
        if let Some(work) = Sources::read(root()).work_since(sources) {
            return work;
        }
    }
}

fn respond(url: &str, Status { build, message }: &Status) -> ResponseBox {
    let header = |name, value: &str| Header::from_bytes(name, value).expect("a header is ASCII");
    let found = |contents: Vec<u8>, kind| {
        Response::from_data(contents).with_header(header("Content-Type", kind)).boxed()
    };
    let missing = || Response::from_string("Not found").with_status_code(404).boxed();
    if url == "/.status" {
        let status = serde_json::json!({ "build": build, "message": message });
        return found(status.to_string().into(), "application/json");
    }
    let Some(file) = file_for(url) else { return missing() };
    let (path, kind) = (root().join("dist").join(&file), media_type(&file));
    if file.ends_with("index.html") {
        let Some(build) = build else {
            return found(reloading(WAITING_PAGE, "").into(), kind).with_status_code(503);
        };
        let page = fs::read_to_string(path).map(|page| reloading(&page, build));
        return page.map_or_else(|_| missing(), |page| found(page.into(), kind));
    }
    if path.is_dir() && url.is_ascii() {
        let folder = format!("{}/", url.split('?').next().unwrap_or_default());
        return Response::empty(302).with_header(header("Location", &folder)).boxed();
    }
    fs::read(path).map_or_else(|_| missing(), |contents| found(contents, kind))
}

/// A page, with the script that reloads it after a later build.
fn reloading(page: &str, build: &str) -> String {
    let script = include_str!("../site/reload.js");
    let ending = format!("<script data-build=\"{build}\">{{\n{script}}}</script></body>");
    page.replacen("</body>", &ending, 1)
}

/// The file that an address names, unless it lies outside the site.
fn file_for(url: &str) -> Option<PathBuf> {
    let path = url.split('?').next()?;
    let file = Path::new(path.strip_prefix('/')?);
    let inside = file.components().all(|part| matches!(part, Component::Normal(_)));
    inside.then(|| if path.ends_with('/') { file.join("index.html") } else { file.to_owned() })
}

fn media_type(path: &Path) -> &'static str {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript",
        Some("css") => "text/css",
        Some("json") => "application/json",
        Some("wasm") => "application/wasm",
        Some("svg") => "image/svg+xml",
        Some("png") => "image/png",
        Some("woff2") => "font/woff2",
        _ => "text/plain; charset=utf-8",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn until_the_first_build_a_page_waits_and_is_told_why() {
        let building = Status { build: None, message: Some("Building…".into()) };
        let get = |url| {
            let response = respond(url, &building);
            let code = response.status_code().0;
            (code, std::io::read_to_string(response.into_reader()).unwrap())
        };
        let (code, page) = get("/tutorial/labels/");
        assert_eq!(code, 503);
        assert!(page.contains("location.reload()"), "{page}");
        assert_eq!(get("/.status"), (200, r#"{"build":null,"message":"Building…"}"#.into()));
    }

    #[test]
    fn only_files_inside_the_site_are_served() {
        assert_eq!(file_for("/?x=1"), Some("index.html".into()));
        assert_eq!(file_for("/assets/main.js"), Some("assets/main.js".into()));
        assert_eq!(file_for("/../Cargo.toml"), None);
        assert_eq!(file_for("//Cargo.toml"), None);
    }
}
