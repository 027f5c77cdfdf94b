//! A file server for trying the site on this machine.

use std::fs::File;
use std::net::Ipv4Addr;
use std::path::{Component, Path, PathBuf};

use anyhow::{Result, anyhow};
use tiny_http::{Header, Response, Server};

use crate::shell::root;
use crate::site;
use crate::wasm::Profile;

/// Drafts belong to an address, so the same port is tried first each time.
const USUAL_PORT: u16 = 8014;

pub fn serve(profile: Profile, port: Option<u16>) -> Result<()> {
    site::build(profile)?;
    let listen = |port| Server::http((Ipv4Addr::LOCALHOST, port));
    let server = match port {
        Some(port) => listen(port),
        None => listen(USUAL_PORT).or_else(|_| listen(0)),
    };
    let server = server.map_err(|error| anyhow!("cannot listen: {error}"))?;
    println!("labelflow is at http://{}/ (Ctrl+C stops it)", server.server_addr());

    for request in server.incoming_requests() {
        let found = file_for(request.url()).and_then(|file| {
            let path = root().join("dist").join(file);
            let kind = Header::from_bytes("Content-Type", media_type(&path)).ok()?;
            let file = File::open(&path).ok().filter(|_| path.is_file())?;
            Some(Response::from_file(file).with_header(kind).boxed())
        });
        let missing = || Response::from_string("Not found").with_status_code(404).boxed();
        // A browser that has gone away is no reason to stop.
        request.respond(found.unwrap_or_else(missing)).ok();
    }
    Ok(())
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
    fn only_files_inside_the_site_are_served() {
        assert_eq!(file_for("/?x=1"), Some("index.html".into()));
        assert_eq!(file_for("/assets/main.js"), Some("assets/main.js".into()));
        assert_eq!(file_for("/../Cargo.toml"), None);
        assert_eq!(file_for("//Cargo.toml"), None);
    }
}
