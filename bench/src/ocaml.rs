//! OCaml files: the time to read and analyse each, beside the time that `ocamlc -i` takes to type it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::measure::fastest;
use crate::table::{self, Targets, figure};

/// Both run as processes, so both times include starting up.
pub fn compare(folder: &Path, targets: &mut Targets) -> Result<()> {
    let (mut files, mut refused, mut logarithms) = (Vec::new(), 0, Vec::new());
    find(folder, &mut files)?;
    for file in files {
        let (mut ours, mut theirs) =
            (Command::new(std::env::current_exe()?), Command::new("ocamlc"));
        ours.arg("--analyze").arg(&file);
        theirs.args(["-i", "-w", "-a"]).arg(&file);
        let Some(theirs) = fastest(&mut theirs)? else { continue };
        match fastest(&mut ours)? {
            Some(ours) => logarithms.push([ours.ln(), theirs.ln()]),
            None => refused += 1,
        }
    }
    let mean = |side: usize| {
        (logarithms.iter().map(|it| it[side]).sum::<f64>() / logarithms.len() as f64).exp()
    };
    let slower = logarithms.iter().filter(|it| it[0] > it[1]).count();
    table::start(
        "OCaml files",
        &[
            "Analysed",
            "Refused",
            "Slower than `ocamlc -i`",
            "labelflow, ms",
            "`ocamlc -i`, ms",
            "Ratio",
        ],
    );
    let counts = [logarithms.len(), refused, slower].map(|count| count.to_string());
    table::row(&[counts, [mean(0), mean(1), mean(0) / mean(1)].map(figure)].concat());
    targets.at_most(
        "Time on an OCaml file divided by that of `ocamlc -i`, geometric mean",
        1.0,
        mean(0) / mean(1),
    );
    Ok(())
}

/// What `labelflow analyze --format json` does.
pub fn analyze(file: &Path) -> Result<()> {
    let text = labelflow::decode(&fs::read(file)?).map_err(|error| anyhow::anyhow!("{error}"))?;
    let analyzed =
        labelflow::Source::new(&text, labelflow::Language::Ml).analyze(Default::default());
    anyhow::ensure!(
        analyzed.report().status == labelflow::Status::Ok,
        "{}",
        analyzed.report().diagnostics[0]
    );
    println!("{}", serde_json::to_string(analyzed.report())?);
    Ok(())
}

fn find(folder: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?
    {
        let path = entry?.path();
        if path.is_dir() {
            find(&path, files)?;
        } else if path.extension().is_some_and(|ending| ending == "ml") {
            files.push(path);
        }
    }
    Ok(())
}
