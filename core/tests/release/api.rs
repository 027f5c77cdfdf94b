//! The library as `cargo doc` showed it. If any of it is removed or changed, this fails to compile.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use labelflow::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

const _: fn(&str, Analysis) -> Analyzed = analyze;
const _: fn(&str, Analysis, &mut dyn FnMut(Progress)) -> Analyzed = analyze_with_progress;
const _: fn(&str) -> Comparison = compare;
const _: fn(&[u8]) -> Result<String, Diagnostic> = decode;
const _: fn(&[u8]) -> Result<String, Diagnostic> = decode_graph;
const _: fn(&str) -> RaceReport = races;
const _: fn(&str, &mut dyn FnMut(Progress)) -> RaceReport = races_with_progress;
const _: fn(&str) -> RunReport = run;
const _: fn(&str, usize) -> RunReport = run_within;
const _: fn(&str) -> Solved = solve;
const _: fn(&str, &mut dyn FnMut(Progress)) -> Solved = solve_with_progress;
const _: fn(&str, u64, &mut dyn FnMut(Progress)) -> Solved = solve_within;

const _: &[Analysis] = Analysis::ALL;
const _: fn(Analysis) -> &'static str = Analysis::name;
const _: fn(Analysis) -> &'static str = Analysis::describe;
const _: fn(Analysis) -> bool = Analysis::is_existential;
const _: fn(&Analyzed, View, Export) -> Result<String, Diagnostic> = Analyzed::export;
const _: fn(&Analyzed, u32) -> Option<Effects> = Analyzed::effects;
const _: fn(&Analyzed) -> RaceReport = Analyzed::races;
const _: fn(&Analyzed, &str, &str) -> Result<Explanation, Diagnostic> = Analyzed::why;
const _: fn(&Analyzed, u32) -> Result<Vec<Hop>, Diagnostic> = Analyzed::unfold;
const _: fn(&Analyzed, u32) -> Option<Reaching> = Analyzed::reaching;
const _: fn(&Analyzed, u32, u32) -> Option<Reaching> = Analyzed::reaching_at;
const _: fn(&Analyzed) -> Result<Types, Diagnostic> = Analyzed::types;
const _: fn(&Analyzed) -> &Report = Analyzed::report;
const _: fn(Analyzed) -> Report = Analyzed::into_report;
const _: fn(Code) -> &'static str = Code::name;
const _: fn(&Report, &str, &str) -> bool = Report::has_flow;
const _: fn(&Solved) -> &GraphReport = Solved::report;
const _: fn(&Solved) -> bool = Solved::ran_out_of_work;
const _: fn(&Solved, u64, u64) -> Result<bool, Diagnostic> = Solved::reaches;
#[expect(clippy::type_complexity, reason = "a signature is spelt out as it was released")]
const _: fn(&Solved, u64, u64) -> Result<Option<Vec<GraphHop>>, Diagnostic> = Solved::path;
const _: fn(Span) -> Range<usize> = Span::range;
const _: fn(Stage) -> &'static str = Stage::describe;
const _: &[View] = View::ALL;
const _: fn(View) -> &'static str = View::name;

macro_rules! has_fields {
    ($($name:ident { $($field:ident: $type:ty),+ $(,)? })+) => {
        $($(const _: fn($name) -> $type = |value| value.$field;)+)+
    };
}

has_fields! {
    Access { writes: bool, place: Related, context: Vec<Related>, held: Vec<HeldLock> }
    Arrivals { label: String, constructors: Vec<String> }
    Clash { open: usize, close: usize }
    Column { analysis: Analysis, status: Status, error: Option<Diagnostic> }
    Comparison {
        version: u32, status: Status, diagnostics: Vec<Diagnostic>, labels: Vec<Label>,
        columns: Vec<Column>, run_exhaustive: bool, rows: Vec<Row>,
    }
    ContextualEffect {
        sites: Vec<String>, prior: Effect, current: Effect, future: Effect, held: Vec<Vec<String>>,
    }
    DefinitionType { name: String, span: Span, labelled_type: String, scheme: Option<String> }
    Diagnostic {
        severity: Severity, code: Code, message: String, help: Option<String>, line: u32,
        column: u32, span: Span, related: Vec<Related>, path: Vec<String>,
    }
    Effect { reads: Vec<String>, writes: Vec<String> }
    Effects { span: Span, overall: Option<ContextualEffect>, contexts: Vec<ContextualEffect> }
    Explanation {
        from: String, to: String, outcome: Outcome, message: String, path: Vec<Hop>,
        brackets: String, clash: Option<Clash>,
    }
    Flow { from: String, to: String }
    GraphHop { from: u64, to: u64, kind: GraphHopKind, site: Option<u64> }
    GraphReport {
        version: u32, status: Status, diagnostics: Vec<Diagnostic>, nodes: u64, edges: u64,
        matched_pairs: u64,
    }
    HeldLock { labels: Vec<String>, place: Related }
    Hop {
        edge: Option<u32>, from: String, to: String, kind: HopKind, site: Option<String>,
        span: Span,
    }
    Label { name: String, role: Role, written: bool, line: u32, column: u32, span: Span }
    Location {
        name: String, shared: bool, guarded_by: Vec<String>, race: bool, message: String, line: u32,
        column: u32, span: Span, forks: Vec<Related>, evidence: Option<Race>,
    }
    Move { thread: u32, action: Action, child: Option<u32>, line: u32, column: u32, span: Span }
    Package { packs: Vec<String>, annotation: String, written: bool, line: u32, column: u32 }
    PackageType { name: String, span: Span, scheme: String }
    Progress { stage: Stage, work: u64 }
    Race { fork: Related, accesses: Vec<Access>, help: Option<String> }
    RaceReport {
        version: u32, status: Status, labels: Vec<Label>, flows: Vec<Flow>,
        diagnostics: Vec<Diagnostic>, locations: Vec<Location>,
    }
    ReachedRace { location: String, accesses: [Move; 2], schedule: Vec<Move>, omitted: u32 }
    Reaching {
        span: Span, labelled_type: Option<String>, constructors: Vec<String>, inside: Vec<Arrivals>,
    }
    Related { message: String, line: u32, column: u32, span: Span }
    Report {
        version: u32, status: Status, analysis: Analysis, labels: Vec<Label>, flows: Vec<Flow>,
        diagnostics: Vec<Diagnostic>, packages: Vec<Package>, search: Option<Search>,
    }
    Row {
        from: String, to: String, written: bool, found_by: Vec<Analysis>, ran: bool, spurious: bool,
    }
    RunReport {
        version: u32, status: Status, labels: Vec<Label>, flows: Vec<Flow>,
        diagnostics: Vec<Diagnostic>, finished: bool, exhaustive: bool, steps: u64, states: u64,
        results: Vec<String>, stuck: Vec<Stuck>, races: Vec<ReachedRace>,
    }
    Search { candidates: usize, trials: usize, optimal: bool }
    Span { start: u32, end: u32 }
    Stuck { kind: StuckKind, message: String, line: u32, column: u32, span: Span }
    Types { definitions: Vec<DefinitionType>, packages: Vec<PackageType> }
}

macro_rules! has_variants {
    ($($name:ident { $($variant:ident),+ })+) => {
        $($(const _: $name = $name::$variant;)+)+
    };
}

has_variants! {
    Action { Read, Write, Acquire, Release, Fork, Then, Else }
    Analysis { Equality, Subtyping, Closure, Let, Universal, Cfl, Copy }
    Code { Syntax, Unbound, Shape, Label, Annotation, Escape, Encoding, Limit }
    Export { Dot, Tikz, Svg }
    GraphHopKind { Plain, Open, Close, Summary }
    HopKind { Plain, Open, Close, Summary, Copied, Closing, Unified }
    Outcome { Flows, Clash, NoPath }
    Role { Constructor, Destructor }
    Severity { Error, Note }
    Stage { Parsing, Shapes, Constraints, Search, Solving, Escapes, Races }
    Status { Ok, Rejected, Error }
    StuckKind { Shape, Deadlock, Release }
    View { Focus, All }
}

// These three are not `#[non_exhaustive]`, so even an addition would break a caller.
const _: Span = Span { start: 0, end: 0 };
const _: fn(Role) = |(Role::Constructor | Role::Destructor)| ();
const _: fn(Status) = |(Status::Ok | Status::Rejected | Status::Error)| ();

trait AutoTraits: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> AutoTraits for T {}

trait Data: AutoTraits + Clone + Debug + PartialEq + Serialize + DeserializeOwned {}
impl<T: AutoTraits + Clone + Debug + PartialEq + Serialize + DeserializeOwned> Data for T {}

macro_rules! implements {
    ($($name:ident [$($traits:tt)+])+) => {
        $(const _: () = {
            const fn require<T: $($traits)+>() {}
            require::<$name>()
        };)+
    };
}

implements! {
    Access [Data + Eq]
    Action [Data + Copy + Eq + Ord + Hash]
    Analysis [Data + Copy + Default + Eq + Hash + Display + FromStr<Err = String>]
    Analyzed [Send + Unpin + UnwindSafe]
    Arrivals [Data + Eq]
    Clash [Data + Copy + Eq]
    Code [Data + Copy + Eq]
    Column [Data + Eq]
    Comparison [Data + Eq]
    ContextualEffect [Data + Eq]
    DefinitionType [Data + Eq]
    Diagnostic [Data + Eq + Display + Error]
    Effect [Data + Eq + Display]
    Effects [Data + Eq]
    Explanation [Data + Eq]
    Export [Data + Copy + Eq]
    Flow [Data + Eq + Ord + Hash + Display]
    GraphHop [Data + Copy + Eq + Display]
    GraphHopKind [Data + Copy + Eq]
    GraphReport [Data + Eq + From<Diagnostic>]
    HeldLock [Data + Eq]
    Hop [Data + Eq]
    HopKind [Data + Copy + Eq]
    Label [Data + Eq]
    Location [Data + Eq]
    Move [Data + Eq + Display]
    Outcome [Data + Copy + Eq]
    Package [Data + Eq]
    PackageType [Data + Eq]
    Progress [Data + Copy + Eq]
    Race [Data + Eq]
    RaceReport [Data + Eq]
    ReachedRace [Data + Eq]
    Reaching [Data + Eq]
    Related [Data + Eq]
    Report [Data + Eq]
    Role [Data + Copy + Eq]
    Row [Data + Eq]
    RunReport [Data]
    Search [Data + Copy + Eq]
    Severity [Data + Copy + Eq]
    Solved [AutoTraits + Debug]
    Span [Data + Copy + Default + Eq + Ord + Hash]
    Stage [Data + Copy + Eq]
    Status [Data + Copy + Eq]
    Stuck [Data + Eq]
    StuckKind [Data + Copy + Eq]
    Types [Data + Default + Eq]
    View [Data + Copy + Default + Eq + FromStr<Err = String>]
}

#[test]
fn names_and_defaults_are_as_released() {
    use Analysis::{Cfl, Closure, Copy, Equality, Let, Subtyping, Universal};
    let analyses = [
        (Equality, "equality", false),
        (Subtyping, "subtyping", false),
        (Closure, "closure", false),
        (Let, "let", false),
        (Universal, "universal", false),
        (Cfl, "cfl", true),
        (Copy, "copy", true),
    ];
    for (analysis, name, is_existential) in analyses {
        assert_eq!((analysis.name(), &analysis.to_string()[..]), (name, name));
        assert_eq!((name.parse(), analysis.is_existential()), (Ok(analysis), is_existential));
        assert!(Analysis::ALL.contains(&analysis), "{name}");
    }
    for (view, name) in [(View::Focus, "focus"), (View::All, "all")] {
        assert_eq!((view.name(), name.parse()), (name, Ok(view)));
        assert!(View::ALL.contains(&view), "{name}");
    }
    let codes = [
        (Code::Syntax, "syntax"),
        (Code::Unbound, "unbound"),
        (Code::Shape, "shape"),
        (Code::Label, "label"),
        (Code::Annotation, "annotation"),
        (Code::Escape, "escape"),
        (Code::Encoding, "encoding"),
        (Code::Limit, "limit"),
    ];
    for (code, name) in codes {
        assert_eq!((code.name(), serde_json::json!(code)), (name, name.into()));
    }
    assert_eq!((Analysis::default(), View::default()), (Cfl, View::Focus));
}
