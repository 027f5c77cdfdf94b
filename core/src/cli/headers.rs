//! Finding the headers that a C file includes.

use std::path::{Path, PathBuf};

use labelflow::Include;

use crate::input::Input;

/// A header in quotes is sought beside the file that includes it, and then in each of the `folders`. The
/// host's own are never read, so an absolute name is not followed.
pub fn find(include: Include, program: &Path, folders: &[PathBuf]) -> Option<(String, String)> {
    let name = Some(Path::new(include.name)).filter(|name| !name.has_root())?;
    let beside = include.from.map_or(program, Path::new).parent().filter(|_| include.is_quoted);
    let mut paths =
        beside.into_iter().chain(folders.iter().map(PathBuf::as_path)).map(|it| it.join(name));
    let path = plain(&paths.find(|path| path.is_file())?);
    // A stray byte is then reported at its place.
    let lossy = |bytes: &[u8]| {
        labelflow::decode_c(bytes).or_else(|_| Ok(String::from_utf8_lossy(bytes).into()))
    };
    Some((path.to_string_lossy().into(), Input::read(&path, lossy).ok()?.text))
}

/// Without `a/..`, so that a header has one name, as `#pragma once` needs.
fn plain(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            std::path::Component::ParentDir
                if plain.file_name().is_some() && !plain.is_symlink() =>
            {
                plain.pop();
            }
            std::path::Component::CurDir => {}
            part => plain.push(part),
        }
    }
    plain
}
