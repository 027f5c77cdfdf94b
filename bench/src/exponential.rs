//! The programs on which call strings and intersections take exponential time, beside `cfl`.

use anyhow::{Result, ensure};
use labelflow::Analysis::{self, *};
use labelflow::{Code, Status};

use crate::measure::timed;
use crate::programs::each;
use crate::table::{self, Targets, figure};

const ANALYSES: [Analysis; 8] = [Cfl, Cfa0, Cfa1, Cfa2, Cfa9, Shivers1, Exact, Union];
const SIZES: [usize; 5] = [4, 8, 12, 16, 64];
const TURNS: usize = 3;

type Family = (&'static str, fn(usize) -> String);
const FAMILIES: [Family; 2] = [("closures", closures), ("call-tree", call_tree)];

/// After Van Horn and Mairson (2008). Each of `n` variables is bound by two calls, and one function
/// holds them all, so it has 2ⁿ closures.
fn closures(n: usize) -> String {
    let opening = each(n, |i| format!("(\\f{i}. (f{i} true; f{i} false)) (\\x{i}.\n"));
    let (given, taken) = (each(n, |i| format!(" x{i}")), each(n, |i| format!(" y{i}")));
    format!("{opening}(\\z. z{given}) (\\{taken}. 0){}", ")".repeat(n))
}

/// Each function calls the one before it twice, so the first has 2ᵏ contexts of depth `k`.
fn call_tree(n: usize) -> String {
    let levels = each(n, |i| format!("let f = \\x{i}. f (f x{i}) in\n"));
    format!("let f = \\x. x in\n{levels}f 1 + f 2")
}

pub fn grow(targets: &mut Targets) -> Result<()> {
    table::start(
        "Exponential analyses",
        &[&["Family", "n"][..], &ANALYSES.map(Analysis::name)].concat(),
    );
    let mut slowest: f64 = 0.0;
    for (name, program) in FAMILIES {
        for size in SIZES {
            let (text, mut cells) = (program(size), vec![name.to_owned(), size.to_string()]);
            for analysis in ANALYSES {
                let runs = (0..TURNS)
                    .map(|_| timed(|_| labelflow::analyze(&text, analysis).into_report()));
                let (time, report) = runs.min_by(|a, b| a.0.total_cmp(&b.0)).expect("it has run");
                let is_refused = report.status != Status::Ok;
                ensure!(
                    !is_refused || report.diagnostics[0].code == Code::Limit,
                    "{}",
                    report.diagnostics[0]
                );
                cells.push(if is_refused { "limit".to_owned() } else { figure(time) });
                slowest = slowest.max(time);
            }
            table::row(&cells);
        }
    }
    targets.at_most(
        "Time for an exponential analysis to answer or refuse, worst input, ms",
        1000.0,
        slowest,
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cfl_answers_where_call_strings_give_up() {
        let status = |analysis| labelflow::analyze(&closures(24), analysis).report().status;
        assert_eq!([Cfl, Cfa0, Cfa1].map(status), [Status::Ok, Status::Ok, Status::Error]);
        assert_eq!(labelflow::analyze(&call_tree(64), Cfl).report().status, Status::Ok);
    }
}
