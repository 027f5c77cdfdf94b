//! What must hold of any bytes that are read as a program: nothing panics, and what a run shows is
//! predicted.

use labelflow::{
    Analysis, Analyzed, Code, Diagnostic, Export, Language, Outcome, RegionRule, Source, Status,
    UseOptions,
};

pub fn check(bytes: &[u8], language: Language) {
    let Ok(source) = labelflow::decode(bytes) else { return };
    let input = Source::new(&source, language);
    for (span, _) in labelflow::internal::highlight(input) {
        assert!(source.get(span.range()).is_some());
    }
    let run = input.run_within(500);
    check_places(&source, &run.diagnostics);
    if run.labels.is_empty() {
        // It may only have free variables.
        return put_to_use(input, Analysis::Universal);
    }

    // The further analyses can be slow, so each input gets one of them.
    let further = Analysis::FURTHER[bytes.len() / 8 % Analysis::FURTHER.len()];
    let analyzed = Analysis::ALL.iter().chain([&further]).map(|&analysis| input.analyze(analysis));
    let analyzed: Vec<Analyzed> = analyzed.collect();
    for report in analyzed.iter().map(Analyzed::report) {
        check_places(&source, &report.diagnostics);
        for flow in run.flows.iter().filter(|_| report.status == Status::Ok) {
            assert!(report.flows.contains(flow), "{} misses {flow}", report.analysis);
        }
    }
    // The further questions cost more than all the analyses, so each input asks them of one.
    let chosen = &analyzed[bytes.len() % analyzed.len()];
    ask_questions(chosen, &source);
    put_to_use(input, chosen.report().analysis);

    check_places(&source, &input.shapes(true).diagnostics);
    let rule = RegionRule::ALL[bytes.len() % RegionRule::ALL.len()];
    // A run takes up to its whole budget, so only programs that are known to end get one.
    let regions = run.finished.then(|| input.regions(rule, true).run).flatten();
    assert!(rule == RegionRule::Naive || regions.is_none_or(|run| run.fault.is_none()));

    let races = input.races();
    for reached in run.races.iter().filter(|_| races.status == Status::Ok) {
        let reported = races.locations.iter().any(|at| at.name == reached.location && at.race);
        assert!(reported, "the race on {} is missed", reached.location);
    }
}

/// A program that a use writes can be read.
fn put_to_use(input: Source, analysis: Analysis) {
    let mut options = UseOptions::from(analysis);
    (options.steps, options.clone) = (true, input.text.len() % 3 == 0);
    check_places(input.text, &input.binding_times(&options).diagnostics);
    let signature = input.signature(&options).found;
    let modules = signature
        .imports
        .iter()
        .map(|it| (it.name.clone(), Source::from("\\x. x").signature(&options).found));
    labelflow::link(&modules.collect::<Vec<_>>(), &signature, &options);
    let (constants, first) = (input.constants(&options), input.firstify(&options));
    for (status, text) in
        [(constants.status, constants.found.program), (first.status, first.found.program)]
    {
        let read = Source::new(&text, input.language).signature(&Analysis::Equality.into());
        let is_unread =
            read.diagnostics.iter().any(|it| matches!(it.code, Code::Syntax | Code::Label));
        assert!(status != Status::Ok || !is_unread, "{text}");
    }
}

fn check_places(source: &str, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        let related = diagnostic.related.iter().map(|related| related.span);
        let mut spans = related.chain([diagnostic.span]).chain(diagnostic.places.iter().copied());
        assert!(spans.all(|span| source.get(span.range()).is_some()));
    }
}

fn ask_questions(analyzed: &Analyzed, source: &str) {
    let (length, last_line) = (source.len(), source.lines().last().unwrap_or_default());
    let report = analyzed.report();
    if let (Some(first), Some(last)) = (report.flows.first(), report.flows.last()) {
        match analyzed.why(&first.from, &last.to) {
            Ok(why) => {
                assert_eq!(why.outcome == Outcome::Flows, report.has_flow(&first.from, &last.to));
                for edge in why.path.iter().filter_map(|hop| hop.edge) {
                    analyzed.unfold(edge).ok();
                }
            }
            Err(error) => assert_eq!(error.code, Code::Limit),
        }
    }
    analyzed.types().ok();
    analyzed.signatures().ok();
    analyzed.suggest_marks().ok();
    analyzed.derivation().ok();
    analyzed.packages().ok();
    analyzed.reaching(length as u32 / 2);
    let place = format!("1:{}", length / 2 + 1);
    // A topic is input too, and a line of the program is as odd as any.
    for topic in ["", &place, "definitions", "let 1:5", last_line] {
        if let Ok(answer) = analyzed.arrows(topic)
            && let Some(label) = &answer.label
        {
            for arrow in &answer.arrows {
                let far = &arrow.label.name;
                let (from, to) = if answer.onward { (label, far) } else { (far, label) };
                assert_eq!(arrow.flows, report.has_flow(from, to));
            }
            analyzed.with_name_on(label);
        }
        analyzed.export_answer(topic, Export::Svg).ok();
    }
}
