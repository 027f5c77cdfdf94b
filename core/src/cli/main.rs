//! The `labelflow` command. Each subcommand has a file, with its options and its text output.

mod analyze;
mod ask;
mod compare;
mod excerpt;
mod headers;
mod input;
mod labels;
mod output;
mod progress;
mod races;
mod reaching;
mod run;
mod solve;
mod terminal;
mod textbook;
mod uses;
mod why;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;
use labelflow::Status;

use output::Output;

/// Label flow inference with existential types, by CFL reachability.
#[derive(Parser)]
#[command(name = "labelflow", bin_name = "labelflow", version, after_help = EPILOGUE)]
enum Command {
    /// List which constructors may reach which destructors
    Analyze(analyze::Options),
    /// Evaluate a program and list the flows that really happen
    Run(run::Options),
    /// Say which locations are shared, which locks guard them, and which may race, also in C
    Races(races::Options),
    /// Show the flows of several analyses beside those of a run
    Compare(compare::Options),
    /// Explain why a constructor reaches a destructor, or why it does not
    Why(why::Options),
    /// List the constructors that may reach an expression
    Reaching(reaching::Options),
    /// Answer one question in the program's own words: what reaches this, or where does it go?
    Ask(ask::Options),
    /// Give the flows of a program with free variables, between its inputs and outputs
    Signature(uses::Options),
    /// Give the flows of a program from the signatures of its modules
    Link(uses::LinkOptions),
    /// Find the expressions that have one value, and replace the variables that do
    Constants(uses::ConstantsOptions),
    /// Find the destructors that must wait for an input
    BindingTimes(uses::BindingTimesOptions),
    /// Rewrite a program so that no function is a value
    Firstify(uses::Options),
    /// Infer each definition's type, or show the path of a type error
    Shapes(textbook::Options),
    /// Infer where each value is stored and when it is freed, and run the program so
    Regions(textbook::RegionOptions),
    /// Count the matched paths of a graph file, or find one
    Solve(solve::Options),
}

const EPILOGUE: &str = r"Example:
  echo 'let id = \a. a in (id 1^A +^P 0, id 2^B +^Q 0)' | labelflow analyze -

The exit status is 0 for an answer that can be trusted, 1 for a program that is rejected or wrong,
and 2 for bad usage or an unreadable file.";

fn main() -> ExitCode {
    let command = Command::parse();
    let mut output = Output::new();
    match answer(command, &mut output).and_then(|status| output.flush().map(|()| status)) {
        Ok(Status::Ok) => ExitCode::SUCCESS,
        Ok(Status::Rejected | Status::Error) => ExitCode::from(1),
        Err(error) => {
            terminal::warn(&format!("error: {}\n", terminal::visible(&error.to_string())));
            ExitCode::from(2)
        }
    }
}

fn answer(command: Command, output: &mut Output) -> io::Result<Status> {
    match command {
        Command::Analyze(options) => analyze::answer(options, output),
        Command::Run(options) => run::answer(options, output),
        Command::Races(options) => races::answer(options, output),
        Command::Compare(options) => compare::answer(options, output),
        Command::Why(options) => why::answer(options, output),
        Command::Reaching(options) => reaching::answer(options, output),
        Command::Ask(options) => ask::answer(options, output),
        Command::Signature(options) => uses::signature(options, output),
        Command::Link(options) => uses::link(options, output),
        Command::Constants(options) => uses::constants(options, output),
        Command::BindingTimes(options) => uses::binding_times(options, output),
        Command::Firstify(options) => uses::firstify(options, output),
        Command::Shapes(options) => textbook::shapes(options, output),
        Command::Regions(options) => textbook::regions(options, output),
        Command::Solve(options) => solve::answer(options, output),
    }
}
