//! `labelflow compare`

use std::io::{self, Write};

use labelflow::{Analysis, Column, Comparison, Row, Status};

use crate::input::{ProgramFile, analysis_names};
use crate::labels::Labels;
use crate::output::{Format, FormatChoice, Output, column_width, count};
use crate::progress;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    program: ProgramFile,
    #[command(flatten)]
    choice: FormatChoice,
    /// Add a column for each of these analyses
    #[arg(long, value_name = "NAME,NAME", value_delimiter = ',', value_parser = analysis_names(), hide_possible_values = true)]
    with: Vec<Analysis>,
    /// Add a column for every other analysis, with call strings up to 2cfa and shivers1
    #[arg(long)]
    all: bool,
}

pub fn answer(options: Options, output: &mut Output) -> io::Result<Status> {
    let input = options.program.read()?;
    let further = [if options.all { Analysis::FURTHER } else { &[] }, &options.with].concat();
    let mut table = progress::during("comparing", |_| input.source().compare_with(&further));
    input.amend(&mut table.diagnostics);
    if options.choice.format == Format::Json {
        output.json(&table)?;
    } else {
        if !table.columns.is_empty() {
            write_table(output, &table)?;
            write_notes(output, &table)?;
        }
        output.diagnostics(&input, &table.diagnostics)?;
    }
    Ok(table.status)
}

fn write_table(output: &mut Output, table: &Comparison) -> io::Result<()> {
    let labels = Labels::new(&table.labels);
    let flow = |row: &Row| format!("{} -> {}", labels.text(&row.from), labels.text(&row.to));
    let width = column_width(table.rows.iter().map(|row| flow(row).chars().count()).chain([5]));
    let names = || table.columns.iter().map(|column| column.analysis.name()).chain(["run"]);
    let mut line = |title: &str, cells: Vec<String>, remark: &str| {
        let cell = |(cell, name): (&String, &str)| format!("  {cell:^0$}", name.len());
        let cells: String = cells.iter().zip(names()).map(cell).collect();
        writeln!(output, "{}", format!("{title:width$}{cells}  {remark}").trim_end())
    };
    let cells = |by_analysis: &dyn Fn(&Column) -> String, by_run: String| {
        let cell = |column: &Column| match column.status {
            Status::Error => "-".to_owned(),
            _ => by_analysis(column),
        };
        table.columns.iter().map(cell).chain([by_run]).collect()
    };
    let mark = |found: bool| if found { "x" } else { "." }.to_owned();

    line("", names().map(str::to_owned).collect(), "")?;
    let (named, mut others): (Vec<&Row>, Vec<&Row>) =
        table.rows.iter().partition(|row| row.written);
    others.sort_by_cached_key(|row| labels.rank(&row.to));
    for group in [named, others].iter().filter(|group| !group.is_empty()) {
        for row in group {
            let marks =
                cells(&|column| mark(row.found_by.contains(&column.analysis)), mark(row.ran));
            line(&flow(row), marks, if row.spurious { "spurious" } else { "" })?;
        }
        line("", Vec::new(), "")?;
    }
    let total =
        |has: &dyn Fn(&Row) -> bool| table.rows.iter().filter(|row| has(row)).count().to_string();
    let totals = cells(
        &|column| total(&|row| row.found_by.contains(&column.analysis)),
        total(&|row| row.ran),
    );
    line("flows", totals, "")
}

fn write_notes(output: &mut Output, table: &Comparison) -> io::Result<()> {
    if !table.run_exhaustive {
        writeln!(output, "\nThe run was cut short, so no flow is known to be spurious.")?;
    }
    // Analyses that fail in the same way stand next to each other, but for `closure`.
    let failed: Vec<&Column> = table.columns.iter().filter(|each| each.error.is_some()).collect();
    for columns in failed.chunk_by(|one, other| one.error == other.error) {
        let names: Vec<&str> = columns.iter().map(|column| column.analysis.name()).collect();
        let Column { analysis, status, error: Some(error), .. } = columns[0] else { continue };
        let missed = table.rows.iter().filter(|row| row.ran && !row.found_by.contains(analysis));
        let verdict = match (status, missed.count()) {
            (Status::Rejected, 0) => "rejected".to_owned(),
            (Status::Rejected, missed) => {
                format!("rejected, missing {}", count(missed, "real flow"))
            }
            _ => "no answer".to_owned(),
        };
        writeln!(output, "\n{}: {verdict}\n  {error}", names.join(", "))?;
    }
    Ok(())
}
