//! Each question, asked as the page asks it: as bytes.

use std::path::Path;

use labelflow::internal::Topic;
use labelflow::internal::figure::{self, Request};
use labelflow::{Analysis, Code, Diagnostic, Export, Outcome, Stage, Status};
use labelflow_lessons::{Answer, Exercise, Markup, Panel, Setup, Task};
use labelflow_worker::questions::arrows::Aim;
use labelflow_worker::questions::check::{Check, Missed};
use labelflow_worker::questions::compare::Compare;
use labelflow_worker::questions::constraints::ListConstraints;
use labelflow_worker::questions::draw::Draw;
use labelflow_worker::questions::exercise::{Judge, ListChoices};
use labelflow_worker::questions::export::{AsJson, AsPicture};
use labelflow_worker::questions::flows::ListFlows;
use labelflow_worker::questions::graph_file::{FindPath, Solve};
use labelflow_worker::questions::hover::Describe;
use labelflow_worker::questions::packages::{Annotate, Choice, ListPackages};
use labelflow_worker::questions::races::{FindRaces, Trial};
use labelflow_worker::questions::run::Run;
use labelflow_worker::questions::types::ListTypes;
use labelflow_worker::questions::why::Why;
use labelflow_worker::{Cache, Listed, Pair, Program, Text, decode, encode, respond};

const IDENTITY: &str = r"let id = \a. a in (id^i 1^A +^P 0, id^j 2^B +^Q 0)";

fn try_ask<Q: Listed>(question: Q) -> Result<Q::Answer, Diagnostic> {
    let bytes = respond(&encode(&question), &mut Cache::default(), &mut |_| ()).unwrap();
    decode::<Q>(&bytes).unwrap()
}

fn ask<Q: Listed>(question: Q) -> Q::Answer {
    try_ask(question).unwrap()
}

fn cfl(source: &str) -> Program {
    Text::from(source).under(Analysis::Cfl)
}

fn file(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name)).unwrap()
}

fn names(pairs: &[Pair]) -> Vec<String> {
    pairs.iter().map(|pair| format!("{}->{}", pair.from, pair.to)).collect()
}

fn draw(program: Program) -> Draw {
    Draw { program, request: Request::default() }
}

#[test]
fn a_rejected_program_is_told_the_flow_that_it_misses() {
    let program = cfl(&file("tests/cases/core/mismatched-flow.lf"));
    let verdict = ask(Check(program.clone()));
    assert_eq!((verdict.status, verdict.has_packages), (Status::Rejected, true));
    assert_eq!(verdict.diagnostics[0].code, Code::Escape);
    assert_eq!(names(&ask(Missed(program))), ["L1->L2"]);
    assert!(ask(Missed(cfl(IDENTITY))).is_empty());
}

#[test]
fn flows_of_written_labels_come_first_and_the_rest_on_request() {
    let list = ask(ListFlows { program: cfl(IDENTITY), unnamed: false });
    assert_eq!(names(&list.named.items), ["A->P", "B->Q"]);
    assert_eq!(names(&list.absent), ["A->Q", "B->P"]);
    assert_eq!((list.uses.total(), &*list.constructors[0]), (0, "A"));

    let all = ask(ListFlows { program: cfl(IDENTITY), unnamed: true });
    assert_eq!(names(&all.named.items), ["A->P", "B->Q"]);
    assert_eq!(all.uses.items.iter().map(|row| row.values.total()).sum::<usize>(), list.others);

    let unlabelled = ask(ListFlows { program: cfl("let n = 1 in n + 2"), unnamed: false });
    assert_eq!((unlabelled.uses.total(), unlabelled.others, unlabelled.obvious), (1, 2, 1));
}

#[test]
fn a_long_list_is_cut_short_and_says_by_how_much() {
    let sums: String = (0..400).map(|n| format!("1^A{n} +^P{n} 0; ")).collect();
    let list = ask(ListFlows { program: cfl(&(sums + "0")), unnamed: true });
    assert_eq!((list.named.items.len(), list.named.omitted), (300, 100));
    assert_eq!((list.uses.items.len(), list.uses.omitted), (300, 100));

    let calls: String = (0..250).map(|n| format!("f {n}; ")).collect();
    let program = cfl(&format!("let f n = n + 1 in {calls}0"));
    let aimed = ask(Aim(program, Topic::Label("add#1".into()))).unwrap();
    assert_eq!((aimed.arrows.arrows.len(), aimed.omitted), (200, [51, 0]));
}

#[test]
fn a_question_about_what_has_gone_gives_way_to_the_telling_one() {
    let (program, topic) = (cfl("1 + 2"), Topic::Label("mul#1".into()));
    assert!(ask(Aim(program.clone(), topic.clone())).is_none());
    let question = Some(figure::Question { topic, ..Default::default() });
    let figure = ask(Draw { program, request: Request { question, ..Request::default() } });
    assert!(figure.heading.to_string().starts_with("What reaches 1 + 2?"));
}

#[test]
fn why_gives_a_path_that_the_figure_follows() {
    let why = |to: &str| try_ask(Why(cfl(IDENTITY), ("A".into(), to.into())));
    let explanation = why("P").unwrap();
    assert_eq!((explanation.outcome, &*explanation.brackets), (Outcome::Flows, "(i )i"));
    let figure = ask(draw(cfl(IDENTITY)));
    let path: Vec<u32> = explanation.path.iter().filter_map(|hop| hop.edge).collect();
    let [summary] = figure.follow(&path).unwrap()[..] else { panic!("it is one summary edge") };
    let summary = &figure.edges[summary];
    let inside =
        figure.in_order(summary.from, &figure.step(summary.step.unwrap()).unwrap().premises);
    let texts: Vec<_> = inside.iter().map(|&edge| &figure.edges[edge].text).collect();
    assert_eq!(texts, ["(i", "", ")i"]);

    assert_eq!(why("Q").unwrap().brackets, "(i )j");
    assert_eq!(why("Nowhere").err().unwrap().code, Code::Label);
}

#[test]
fn compare_marks_what_no_run_shows() {
    let table = ask(Compare { source: IDENTITY.into(), unnamed: false, further: 0 });
    let spurious: Vec<bool> = table.rows.items.iter().map(|(_, row)| row.spurious).collect();
    assert_eq!(spurious, [false, true, true, false]);
    assert!(table.run_exhaustive);
}

#[test]
fn types_constraints_and_hovers_speak_of_the_program() {
    let (definitions, _) = ask(ListTypes(cfl(IDENTITY)));
    assert_eq!(definitions.items[0].scheme.as_deref(), Some("∀a b[a ≤ b]. int^a → int^b"));

    let rules = ask(ListConstraints(cfl(IDENTITY))).items;
    let instance = rules.iter().find(|row| row.text == "id^i").unwrap();
    let sites = instance.constraints.items.iter().filter_map(|each| each.instance.clone());
    assert_eq!(instance.rule, "Inst");
    assert!(sites.into_iter().any(|site| site == ("i".into(), "−".into())));

    let body = IDENTITY.find("a in").unwrap() as u32;
    let facts = ask(Describe(cfl(IDENTITY), body)).unwrap().facts;
    assert!(facts.contains(&("Reached by".into(), "A, B".into())), "{facts:?}");
}

#[test]
fn a_suggestion_rewrites_the_text_and_says_what_that_does() {
    let program = cfl(&file("tests/cases/core/closures-nothing-bound.lf"));
    let package = ask(ListPackages(program.clone())).items[0].package;
    let written = ask(Annotate(program, package, Choice::Suggest));
    assert_eq!(written.remark.unwrap(), "Wrote the best annotation. It removes `L1→L4`, `L2→L3`.");
    let flows = ask(ListFlows { program: cfl(&written.source), unnamed: false }).named;
    assert_eq!(names(&flows.items), ["L1->L3", "L2->L4"]);
}

#[test]
fn a_run_confirms_an_alarm_or_rules_it_out() {
    let first = |name: &str| ask(FindRaces(file(name).as_str().into())).locations.items.remove(0);
    assert!(matches!(first("www/examples/three-threads.lf").run, Some(Trial::Reached)));
    assert!(matches!(first("www/examples/false-alarm.lf").run, Some(Trial::Impossible)));

    let ran = ask(Run { source: "if0 ... then 1 + 2 else 7".into(), unnamed: false });
    assert_eq!(ran.results.len(), 2);
    assert!(ran.summary.starts_with("Every execution"), "{}", ran.summary);
}

#[test]
fn exports_are_those_of_the_library() {
    let analyzed = labelflow::analyze(IDENTITY, Analysis::Cfl);
    let json: serde_json::Value = serde_json::from_str(&ask(AsJson(cfl(IDENTITY)))).unwrap();
    assert_eq!(json, serde_json::to_value(analyzed.report()).unwrap());

    let at = |step| ask(AsPicture(draw(cfl(IDENTITY)), Export::Dot, step));
    assert_eq!(at(usize::MAX), analyzed.export(Default::default(), Export::Dot).unwrap());
    assert!(at(0).len() < at(usize::MAX).len());
}

#[test]
fn a_graph_file_gives_its_counts_and_paths() {
    let text = "1 2 call_i 7\n2 3 a\n3 4 ret_i 7\n3 5 ret_i 8";
    let graph = Solve { text: text.into(), is_unlimited: false };
    let (report, ran_out_of_work) = ask(graph.clone());
    assert_eq!((report.nodes, report.matched_pairs, ran_out_of_work), (5, 2, false));
    let path = |to| ask(FindPath { graph: graph.clone(), from: 1, to }).map(|path| path.total());
    assert_eq!((path(4), path(5)), (Some(3), None));
}

#[test]
fn an_exercise_offers_its_choices_and_judges_an_answer() {
    let pair = |from: &str, to: &str| (from.to_owned(), to.to_owned());
    let right = Answer::Pairs(vec![pair("A", "P"), pair("B", "Q")]);
    let exercise = Exercise {
        id: "predict".into(),
        setup: Setup {
            language: "lf".into(),
            picture: Default::default(),
            source: IDENTITY.into(),
            analysis: "cfl".into(),
            panel: Panel::Flows,
            line: 1,
        },
        task: Task::Flows("cfl".into()),
        ask: Markup(String::new()),
        hint: None,
        after: None,
        solution: right.clone(),
    };
    assert_eq!(ask(ListChoices(exercise.clone())).unwrap().1, ["P", "Q"]);
    assert!(ask(Judge(exercise.clone(), right)).is_empty());
    assert_eq!(ask(Judge(exercise, Answer::Pairs(vec![pair("A", "P")]))).len(), 1);
}

/// A type that postcard cannot carry fails only when a value of it is sent.
#[test]
fn every_answer_on_every_example_survives_the_way_to_the_page() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../www/examples");
    for entry in std::fs::read_dir(examples).unwrap() {
        let path = entry.unwrap().path();
        let source = std::fs::read_to_string(&path).unwrap();
        let language = labelflow::Language::of_file(&path.to_string_lossy());
        let text = Text { source: source.as_str().into(), language };
        for &analysis in Analysis::NAMED {
            let program = text.clone().under(analysis);
            let is_analysed = ask(Check(program.clone())).status != Status::Error;
            let flows = try_ask(ListFlows { program: program.clone(), unnamed: true });
            assert_eq!(flows.is_ok(), is_analysed, "{analysis}: {source}");
            // Each of the rest is an answer or a refusal, and `try_ask` fails on anything else.
            try_ask(draw(program.clone())).ok();
            try_ask(ListTypes(program.clone())).ok();
            try_ask(ListConstraints(program.clone())).ok();
            try_ask(labelflow_worker::questions::marks::SuggestMarks(program.clone())).ok();
            try_ask(ListPackages(program)).ok();
        }
        try_ask(Compare { source: text.clone(), unnamed: true, further: 0 }).ok();
        try_ask(Run { source: text.clone(), unnamed: true }).ok();
        try_ask(FindRaces(text)).ok();
    }
}

#[test]
fn a_faulty_program_is_refused_with_its_own_error() {
    let program = cfl("let x =");
    let source = program.text();
    let refusals = [
        try_ask(draw(program.clone())).err(),
        try_ask(ListFlows { program: program.clone(), unnamed: false }).err(),
        try_ask(ListTypes(program.clone())).err(),
        try_ask(ListConstraints(program.clone())).err(),
        try_ask(Compare { source: source.clone(), unnamed: false, further: 0 }).err(),
        try_ask(Run { source: source.clone(), unnamed: false }).err(),
        try_ask(FindRaces(source)).err(),
    ];
    let error = ask(Check(program)).diagnostics.remove(0);
    assert_eq!(error.code, Code::Syntax);
    assert!(refusals.iter().all(|refusal| refusal.as_ref() == Some(&error)), "{refusals:?}");
}

#[test]
fn questions_share_one_analysis_until_the_program_changes() {
    let mut cache = Cache::default();
    let mut is_solved_for = |question: Vec<u8>| {
        let mut stages = Vec::new();
        respond(&question, &mut cache, &mut |progress| stages.push(progress.stage)).unwrap();
        stages.contains(&Stage::Solving)
    };
    assert!(is_solved_for(encode(&Check(cfl(IDENTITY)))));
    assert!(!is_solved_for(encode(&ListTypes(cfl(IDENTITY)))));
    let other_analysis = Program { analysis: Analysis::Let, ..cfl(IDENTITY) };
    assert!(is_solved_for(encode(&Check(other_analysis))));
}

#[test]
fn bytes_that_are_no_question_get_an_error() {
    let whole = encode(&Check(cfl(IDENTITY)));
    for bytes in [&[][..], &[200, 1], &whole[..whole.len() - 2]] {
        assert!(respond(bytes, &mut Cache::default(), &mut |_| ()).is_err(), "{bytes:?}");
    }
}
