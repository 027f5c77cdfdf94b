//! What existential types buy, on figure 1 of the paper by Pratikakis, Hicks and Foster.
//!
//! Run it with `cargo run --example closures`.

use labelflow::{Analysis, Diagnostic, analyze};

const PROGRAM: &str = r"
let f = \a. a +^L3 ... in
let g = \b. b +^L4 ... in
let p = if0 ... then pack^i (f, 1^L1) else pack^j (g, 2^L2) in
unpack (p1, p2) = p in p1 p2";

fn main() -> Result<(), Diagnostic> {
    for analysis in [Analysis::Universal, Analysis::Cfl] {
        let report = analyze(PROGRAM, analysis).into_report();
        let is_written =
            |name: &str| report.labels.iter().any(|label| label.written && label.name == name);
        let flows =
            report.flows.iter().filter(|flow| is_written(&flow.from) && is_written(&flow.to));
        println!("{analysis}: {}", flows.map(ToString::to_string).collect::<Vec<_>>().join(" "));
    }

    let analyzed = analyze(PROGRAM, Analysis::Cfl);
    for package in analyzed.types()?.packages {
        println!("The package has the type {}", package.scheme);
    }
    println!("{}", analyzed.why("L1", "L4")?.message);
    Ok(())
}
