//! Which of the engine's functions are fetched only when a question needs them.
//!
//! A function is in the first part whose list has a piece of its name. A wrong entry here can make a
//! link heavier, and never makes an answer wrong. `#[inline(never)]` in the engine keeps a function
//! from melting into a caller that is in another part.

pub const PARTS: [(&str, &[&str]); 8] = [
    // Closing a graph by copying, and the search for annotations.
    ("rarer", &["labelflow::analysis::copy", "labelflow::analysis::search::search"]),
    // The analyses after the first seven, the uses of an analysis, and regions.
    (
        "thesis",
        &[
            "labelflow::analysis::refined",
            "labelflow::analysis::answer::by_refining",
            "labelflow::report::refined",
            "labelflow::report::breaks",
            "explain_refined",
            "broken_route",
            "by_closing_rules",
            "of_refined",
            "Names>::version",
            "Names::version",
            "labelflow::figure::cables",
            "labelflow::uses",
            "questions::apply",
            "labelflow::regions",
            "labelflow::eval::with_regions",
            "labelflow::eval::machine::regions",
            "labelflow::eval::memory",
            "labelflow_worker::applied",
        ],
    ),
    // No first picture needs these.
    (
        "extras",
        &[
            "labelflow::eval",
            "labelflow::races::hover",
            "labelflow::compare",
            "labelflow::edge_list",
            "labelflow::figure::export",
            "labelflow_lessons",
            "serde_json",
            "Primitive as core::fmt::Debug",
            "answerSize",
            "questions::compare",
            "questions::constraints",
            "questions::exercise",
            "questions::export",
            "questions::graph_file",
            "questions::hover",
            "questions::marks",
            "questions::run",
            "questions::types",
            "questions::why",
            "questions::check::Missed",
            "questions::packages::Annotate",
        ],
    ),
    // The whole graph of a program that names labels, with its steps.
    ("graphs", &["labelflow::drawing::draw", "Analyzed>::derivation"]),
    // Questions about a program that names none, and the causes of races.
    (
        "answers",
        &[
            "labelflow::drawing::<impl labelflow::report::analyzed::Analyzed>::answer",
            "labelflow::races::report_races",
            "questions::arrows",
        ],
    ),
    // What stands around a picture, and comes just after it; and the untyped analysis, which few links choose.
    (
        "panels",
        &[
            "questions::check",
            "questions::flows",
            "questions::packages",
            "questions::races",
            "labelflow::analysis::untyped",
            "labelflow::shapes::rules::watch",
            "labelflow::shapes::recording",
            "labelflow::shapes::promises",
            "labelflow::report::promised",
            "labelflow::unification",
            "labelflow::syntax::mistakes::explain",
            "labelflow::syntax::lower::Lowering>::unbound",
            "labelflow::syntax::lower::Lowering>::unknown_type",
            "labelflow::syntax::lower::library::lacking",
            "labelflow::syntax::habits::foreign_symbol",
        ],
    ),
    // For a program with threads.
    ("races", &["races::inference::Inference::new", "Inference>::verdicts"]),
    // What the papers' calculus lacks: further forms, and polymorphism in shapes.
    (
        "ocaml",
        &[
            "labelflow::syntax::lower::matching",
            "labelflow::syntax::lower::patterns",
            "labelflow::syntax::lower::records",
            "labelflow::syntax::lower::loops",
            "labelflow::syntax::lower::Lowering>::declare_constructor",
            "labelflow::syntax::literals::unquote",
            "labelflow::shapes::specialise",
            "labelflow::syntax::lower::Lowering>::declare_record",
            "labelflow::syntax::lower::Lowering>::declare_exception",
            "labelflow::syntax::lower::Lowering>::library_use",
            "labelflow::syntax::lower::Lowering>::built_in_use",
            "labelflow::syntax::lower::Lowering>::inlined",
            "labelflow::syntax::literals::float",
            "labelflow::shapes::declared::Expander::expand",
            "labelflow::shapes::values::Relaxed",
            "shapes::rules::Inference>::primitive",
            "shapes::rules::Inference>::made",
            "shapes::rules::Inference>::field",
            "shapes::rules::Inference>::update",
            "shapes::rules::Inference>::pattern",
            "constraints::rules::Generator>::fill",
            "constraints::rules::Generator>::field",
            "constraints::rules::Generator>::keep_others",
            "constraints::rules::Generator>::patterns",
            "labelflow::warnings::partial::Search",
        ],
    ),
];
