//! The tutorial's lessons.

use std::fs;
use std::path::Path;

use anyhow::{Error, Result};

use crate::shell::{cargo, root, run};

/// Writes www/lessons/ as the JSON from which the pages are written.
pub fn write(folder: &Path) -> Result<()> {
    let lessons =
        labelflow_lessons::read::folder(&root().join("www/lessons")).map_err(Error::msg)?;
    fs::create_dir_all(folder)?;
    Ok(fs::write(folder.join("lessons.json"), serde_json::to_string(&lessons)?)?)
}

/// Runs every program, stated result and model solution.
pub fn check() -> Result<()> {
    run(&mut cargo(&["test", "--quiet", "--package", "labelflow-lessons", "--test", "site"]))
}
