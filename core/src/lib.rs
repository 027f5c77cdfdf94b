//! Label flow inference with existential types, by CFL reachability: which constructors of a small
//! functional program may reach which destructors?
//!
//! ```
//! use labelflow::{Analysis, analyze};
//!
//! let source = r"let id = \a. a in (id^i 1^A +^P 0, id^j 2^B +^Q 0)";
//! let analyzed = analyze(source, Analysis::Cfl);
//! assert!(analyzed.report().has_flow("A", "P"));
//! assert_eq!(analyzed.why("A", "Q")?.brackets, "(i )j");
//! # Ok::<(), labelflow::Diagnostic>(())
//! ```
//!
//! | To | Call |
//! |---|---|
//! | infer flows, and ask about them | [`analyze`], then the methods of [`Analyzed`] |
//! | see what really happens | [`run`] |
//! | do both, under several [`Analysis`] values | [`compare()`], [`Source::compare_with`] |
//! | put an analysis to use | [`Source::constants`], [`Source::binding_times`], [`Source::firstify`] |
//! | analyse modules apart | [`Source::signature`], then [`link`] |
//! | watch type inference, or infer regions | [`Source::shapes`], [`Source::regions`] |
//! | look for data races | [`races()`] |
//! | find the matched paths of a graph file | [`solve`] |
//! | do any of those on OCaml | the methods of [`Source`] |
//! | look for races in C | [`CSource`] |
//! | turn a file's bytes into text | [`decode`], [`decode_c`], [`decode_graph`] |
//!
//! Faulty input gets a report too: look at its [`Status`] and its [`Diagnostic`]s.

// With no catch-all arms, a new form, shape, rule or analysis does not compile until every match on
// its kind has decided what to do with it.
#![deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]

mod analysis;
mod c;
mod compare;
mod constraints;
mod derivation;
mod diagnostic;
mod drawing;
mod edge_list;
mod eval;
mod figure;
mod forest;
mod graph;
mod ids;
mod inquiry;
mod interner;
mod joins;
mod labels;
mod language;
mod limits;
mod offsets;
mod order;
mod partition;
mod paths;
mod race_check;
mod races;
mod reach;
mod regions;
mod report;
mod shapes;
mod share;
mod solver;
mod sorting;
mod source;
mod stack;
mod syntax;
mod topic;
mod unification;
mod uses;
mod warnings;
mod words;

pub use analysis::Analysis;
pub use c::{CSource, CheckedC, Include};
pub use compare::{Column, Comparison, Row, compare};
pub use diagnostic::{Code, Diagnostic, DiagnosticText, Related, Severity, Status};
pub use edge_list::{
    GraphHop, GraphHopKind, GraphReport, Solved, solve, solve_with_progress, solve_within,
};
pub use eval::{Action, Move, ReachedRace, RunReport, Stuck, StuckKind, run, run_within};
pub use figure::{Export, View};
pub use inquiry::{Arrow, Arrows, FollowUp};
pub use labels::{Flow, Label};
pub use language::{Language, Source};
pub use limits::{Progress, Stage};
pub use race_check::{races, races_with_progress};
pub use races::{
    Access, Cause, CauseKind, HeldLock, Location, Protection, Race, RaceReport, RacingAccess, Sarif,
};
pub use regions::{
    Home, Region, RegionDefinition, RegionEvent, RegionEventKind, RegionFault, RegionReport,
    RegionRule, RegionRun, RegionStep,
};
pub use report::{
    Analyzed, Arrivals, Check, Clash, ContextualEffect, ContextualEffectText, DefinitionText,
    DefinitionType, Effect, EffectText, Effects, Explanation, ExplanationText, Hop, HopKind,
    HopText, Outcome, Package, PackageText, PackageType, Reaching, ReachingText, Report, Search,
    SuggestedMark, Types, analyze, analyze_with_progress,
};
pub use source::Span;
pub use syntax::{Role, decode, decode_c, decode_graph};
pub use unification::{
    ClashEnd, ClashHop, ClashHopKind, ClashKind, Shape, ShapeClash, ShapeDefinition, ShapeReport,
    ShapeStep,
};
pub use uses::{
    BindingTimes, CallTargets, Constant, ConstantVariable, Constants, Direction, FirstOrder,
    Import, Linked, Position, Signature, UseOptions, UseReport, UseStep, link,
};

/// What only this repository's playground, lessons, command line and tests need. None of it is promised.
#[doc(hidden)]
pub mod internal {
    pub mod derivation {
        pub use crate::derivation::*;
        pub use crate::graph::{EdgeId, NodeId, SiteId};
    }
    pub mod figure {
        pub use crate::figure::*;
    }
    pub mod share {
        pub use crate::share::{Link, LinkError, Subject};
    }
    pub use crate::diagnostic::not_for_c;
    pub use crate::edge_list::is_edge_list;
    pub use crate::inquiry::{Use, ValueAtVariable};
    pub use crate::offsets::Offsets;
    pub use crate::races::ASSUMED_OF_C;
    pub use crate::report::packages::{
        Change, PackageView, Piece, PositionView, Preview, Suggestion, TextEdit,
    };
    pub use crate::sorting::{OrderBy, set_of};
    pub use crate::syntax::{FILE_BYTES, TokenClass, highlight, looks_like_c};
    pub use crate::syntax::{Form, SkeletonExpr, skeleton};
    pub use crate::topic::{Edit, Topic, outlives_edits};
    pub use crate::words::verb_of_use;
    pub use crate::words::{is_invisible, split_place};
}
