//! `labelflow why`

use std::io::{self, Write};

use labelflow::{Analyzed, Diagnostic, Explanation, Hop, HopKind, HopText, Status};
use serde::Serialize;

use crate::input::{AnalysisChoice, Input, ProgramFile};
use crate::output::{FormatChoice, Output, column_width};
use crate::{excerpt, progress};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    program: ProgramFile,
    /// A constructor, as `analyze` shows it (30, 'n + 1', L1) or by its name in JSON
    from: String,
    /// A destructor, likewise. Either may have ... in place of …
    to: String,
    #[command(flatten)]
    analysis: AnalysisChoice,
    #[command(flatten)]
    format: FormatChoice,
    /// Open the derived edges of the path, this many levels deep
    #[arg(long, value_name = "LEVELS", default_value_t = 0)]
    unfold: u8,
}

/// A fully unfolded path can be exponentially long, so unfolding stops after this many hops.
const MOST_HOPS: usize = 10_000;

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    explanation: Explanation,
    /// The path, with the inside of each unfolded hop after it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unfolded: Vec<Row>,
}

#[derive(Clone, Serialize)]
struct Row {
    depth: u8,
    #[serde(flatten)]
    hop: Hop,
}

pub fn answer(options: Options, output: &mut Output) -> io::Result<Status> {
    let input = options.program.read()?;
    let analyzed = input.analyze(options.analysis.analysis);
    let answer = progress::during("looking for a path", |_| {
        let [from, to] = [&options.from, &options.to].map(|name| name.trim_start_matches('^'));
        let explanation = analyzed.why(from, to)?;
        let unfolded = match options.unfold {
            0 => Vec::new(),
            levels => unfold(&analyzed, &explanation.path, levels)?,
        };
        Ok(Answer { explanation, unfolded })
    });
    let (about, format) = ((&input, analyzed.report()), options.format.format);
    output
        .reply(about, format, ("why", answer), |output, answer| write_text(output, &input, answer))
}

fn unfold(analyzed: &Analyzed, path: &[Hop], levels: u8) -> Result<Vec<Row>, Diagnostic> {
    let mut rows = Vec::new();
    let mut waiting: Vec<Row> =
        path.iter().rev().cloned().map(|hop| Row { depth: 0, hop }).collect();
    while let Some(row) = waiting.pop() {
        if let (Some(edge), HopKind::Summary | HopKind::Copied) = (row.hop.edge, row.hop.kind)
            && row.depth < levels
            && rows.len() < MOST_HOPS
        {
            let inside = analyzed.unfold(edge)?.into_iter().rev();
            waiting.extend(inside.map(|hop| Row { depth: row.depth + 1, hop }));
        }
        rows.push(row);
    }
    Ok(rows)
}

fn write_text(output: &mut Output, input: &Input, answer: &Answer) -> io::Result<()> {
    let Explanation { message, path, clash, broken, text, .. } = &answer.explanation;
    writeln!(output, "{message}")?;
    let rows = match &answer.unfolded[..] {
        [] => path.iter().cloned().map(|hop| Row { depth: 0, hop }).collect(),
        rows => rows.to_vec(),
    };
    let clashes = clash.iter().flat_map(|at| [at.open, at.close]);
    let clashing: Vec<&Hop> = clashes.chain(*broken).map(|at| &path[at]).collect();
    let rows = contract(rows, &clashing);
    let width = column_width(rows.iter().map(|row| edge(row).chars().count()));
    if !rows.is_empty() {
        writeln!(output)?;
    }
    for row in &rows {
        let mark = if row.depth == 0 && clashing.contains(&&row.hop) { '!' } else { ' ' };
        let source = excerpt::inline(&input.text, row.hop.span);
        writeln!(output, "{mark} {:width$}   {source}", edge(row))?;
    }
    if !text.brackets.is_empty() {
        writeln!(output, "\nBrackets: {}", text.brackets)?;
    }
    Ok(())
}

/// Joins plain hops that meet at the label of a mere expression, whose name is in square brackets.
fn contract(mut rows: Vec<Row>, marked: &[&Hop]) -> Vec<Row> {
    rows.dedup_by(|next, kept| {
        let plain = [&kept.hop, &next.hop]
            .iter()
            .all(|hop| hop.kind == HopKind::Plain && !marked.contains(hop));
        let joins = plain && kept.depth == next.depth && kept.hop.to.starts_with('[');
        if joins {
            (kept.hop.to, kept.hop.span) = (next.hop.to.clone(), next.hop.span);
            kept.hop.text.to = next.hop.text.to.clone();
        }
        joins
    });
    rows
}

fn edge(Row { depth, hop: Hop { kind, text, .. } }: &Row) -> String {
    let HopText { from, to, site, .. } = text;
    let site = site.as_deref().unwrap_or_default();
    let arrow = match kind {
        HopKind::Open => format!("-({site}->"),
        HopKind::Close => format!("-){site}->"),
        HopKind::Summary | HopKind::Copied => format!("={site}=>"),
        HopKind::Closing => "=>".to_owned(),
        HopKind::Unified => "<-".to_owned(),
        _ => "->".to_owned(),
    };
    format!("{}{from} {arrow} {to}", "  ".repeat(usize::from(*depth)))
}
