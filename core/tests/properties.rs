//! What must hold between the analyses, and between them and a run, on generated programs.
//!
//! `LABELFLOW_PROGRAMS` sets the number of programs, and `LABELFLOW_SEED` the first one's seed.

mod generator;
#[path = "support/replay.rs"]
mod replay;

use std::collections::{BTreeMap, BTreeSet};

use generator::{Generated, generate, random_tape, seeds};
use labelflow::Analysis::{self, *};
use labelflow::{Analyzed, Flow, Package, Report, Status, analyze, run_within};
use replay::replay;

type Flows = BTreeSet<String>;

/// The name of a property that does not hold, and the evidence.
type Verdict = Result<(), (&'static str, String)>;

/// How many programs were of each kind.
#[derive(Default)]
struct Tally(BTreeMap<&'static str, u64>);

impl Tally {
    fn note(&mut self, kind: &'static str, holds: bool) {
        *self.0.entry(kind).or_default() += u64::from(holds);
    }
}

#[test]
fn the_analyses_agree_on_generated_programs() {
    let count = seeds().count() as u64;
    let mut tally = Tally::default();
    let mut failures: BTreeMap<&str, Vec<u64>> = BTreeMap::new();
    for seed in seeds() {
        if let Err((property, _)) = check(&random_tape(seed), &mut tally) {
            failures.entry(property).or_default().push(seed);
        }
    }
    println!("Of {count} programs: {:#?}", tally.0);
    for (property, seeds) in &failures {
        let (source, evidence) = shrink(random_tape(seeds[0]), property);
        let (times, first) = (seeds.len(), &seeds[..seeds.len().min(5)]);
        println!("\n\"{property}\" fails {times} times, at seeds {first:?}: {evidence}\n{source}");
    }
    assert!(failures.is_empty());

    // Properties hold easily of dull programs. A handful of seeds is for replaying a failure.
    for (kind, share) in tally.0.iter().filter(|_| count >= 500) {
        assert!(share * 100 >= count, "fewer than 1 in 100 programs are of the kind: {kind}");
    }
}

fn check(tape: &[u8], tally: &mut Tally) -> Verdict {
    let program = generate(tape);
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        let analyses = Analysis::ALL.iter();
        let analyzed: Vec<_> = analyses.map(|&it| analyze(&program.source, it)).collect();
        // Recording costs more than analysing, so the analyses take turns.
        check_steps(&analyzed[tape.len() % analyzed.len()])?;
        let reports: Vec<_> = analyzed.into_iter().map(Analyzed::into_report).collect();
        check_order(&program, &reports, tally)?;
        check_run(&program.source, &reports, tally)?;
        check_unfolding(&program, of(&reports, Let), tally)?;
        // Each position doubles the work of brute force, so few programs get all ten.
        let most = if tape.len().is_multiple_of(64) { 10 } else { 6 };
        check_search(&program, of(&reports, Cfl), most, tally)
    }));
    outcome.unwrap_or_else(|_| Err(("nothing panics", String::new())))
}

fn report(source: &str, analysis: Analysis) -> Report {
    analyze(source, analysis).into_report()
}

fn of(reports: &[Report], analysis: Analysis) -> &Report {
    reports.iter().find(|report| report.analysis == analysis).unwrap()
}

fn set(flows: &[Flow]) -> Flows {
    flows.iter().map(Flow::to_string).collect()
}

fn require(property: &'static str, holds: bool, evidence: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err((property, evidence())) }
}

fn subset(property: &'static str, smaller: &Flows, larger: &Flows) -> Verdict {
    require(property, smaller.is_subset(larger), || format!("{:?} is missing", smaller - larger))
}

fn equal(property: &'static str, one: &Flows, other: &Flows) -> Verdict {
    require(property, one == other, || format!("{:?} against {:?}", one - other, other - one))
}

fn check_steps(analyzed: &Analyzed) -> Verdict {
    let analysis = analyzed.report().analysis;
    let derivation = analyzed
        .derivation()
        .map_err(|error| ("the steps can be recorded", format!("{analysis}: {error}")))?;
    replay(analyzed, &derivation).map_err(|why| ("each step replays", format!("{analysis}: {why}")))
}

fn check_order(program: &Generated, reports: &[Report], tally: &mut Tally) -> Verdict {
    for Report { analysis, status, diagnostics, .. } in reports {
        let fine =
            *status == Status::Ok || (*status == Status::Rejected && analysis.is_existential());
        require("the program is well typed", fine, || format!("{analysis}: {}", diagnostics[0]))?;
    }
    let flows = |analysis| set(&of(reports, analysis).flows);
    let (equality, subtyping, closure) = (&flows(Equality), &flows(Subtyping), &flows(Closure));
    let (by_let, universal, cfl) = (&flows(Let), &flows(Universal), &flows(Cfl));
    subset("universal ⊆ let", universal, by_let)?;
    subset("let ⊆ subtyping", by_let, subtyping)?;
    subset("subtyping ⊆ equality", subtyping, equality)?;
    subset("cfl ⊆ subtyping", cfl, subtyping)?;
    let (by_cfl, by_copy) = (of(reports, Cfl), of(reports, Copy));
    let verdicts = (by_cfl.status, by_copy.status);
    require("copy judges as cfl does", verdicts.0 == verdicts.1, || format!("{verdicts:?}"))?;
    equal("copy = cfl", &flows(Copy), cfl)?;

    // A list's cells share a label and a reference is invariant, but only where there are types.
    let features = program.features;
    let plain = !features.polymorphism && !features.lists && !features.references;
    if plain {
        equal("closure = subtyping", closure, subtyping)?;
    } else if !features.polymorphism {
        subset("closure ⊆ subtyping", closure, subtyping)?;
    }

    let gains = by_cfl.status == Status::Ok && !universal.is_subset(cfl);
    let uses = |word| program.source.contains(word);
    tally.note("closure must equal subtyping", plain);
    tally.note("cfl accepts and removes a flow of universal", gains);
    tally.note("the same, with no search", gains && by_cfl.search.is_none());
    tally.note("the same, with a search", gains && by_cfl.search.is_some());
    tally.note("cfl rejects", by_cfl.status == Status::Rejected);
    tally.note("universal is finer than let", universal != by_let);
    tally.note("let is finer than subtyping", by_let != subtyping);
    tally.note("subtyping is finer than equality", subtyping != equality);
    tally.note("subtyping is finer than closure, by shapes", !closure.is_subset(subtyping));
    tally.note("packages", uses("pack"));
    let nested = by_cfl.packages.iter().any(|each| each.annotation.matches("exists").count() > 1);
    tally.note("nested packages", nested);
    let binds_contents =
        |each: &Package| each.annotation.split("ref").skip(1).any(|rest| rest.contains('^'));
    tally.note(
        "a reference in a package with bound labels",
        by_cfl.packages.iter().any(binds_contents),
    );
    tally.note("recursion", uses("fix"));
    tally.note("sums", uses("of inl"));
    tally.note("lists", uses("::"));
    tally.note("references", uses("ref^L"));
    Ok(())
}

fn check_run(source: &str, reports: &[Report], tally: &mut Tally) -> Verdict {
    let run = run_within(source, 5_000);
    require("a typed program runs", run.status == Status::Ok, || run.diagnostics[0].to_string())?;
    let seen = set(&run.flows);
    for report in reports {
        let sound = subset("run ⊆ every accepted analysis", &seen, &set(&report.flows));
        if report.status == Status::Ok {
            sound.map_err(|(name, missing)| (name, format!("{}: {missing}", report.analysis)))?;
        }
    }
    tally.note("the run is exhaustive", run.exhaustive);
    Ok(())
}

/// The pieces of `text`, each a word and the character after it.
fn words(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let is_break = |c: char| !c.is_alphanumeric() && c != '_';
    let pieces = text.split_inclusive(is_break);
    pieces.map(move |piece| piece.split_at(piece.trim_end_matches(is_break).len()))
}

/// Puts a definition's value in place of each use, with `L3` renamed to `L3_1`, `L3_2` and so on.
fn check_unfolding(program: &Generated, before: &Report, tally: &mut Tally) -> Verdict {
    let uses = |name: &str| words(&program.source).filter(|(word, _)| *word == name).count() - 1;
    let most_used = program.definitions.iter().max_by_key(|(name, _)| uses(name));
    // With references, only values are generalised, and a copy of any other is another program.
    let Some((name, value)) = most_used.filter(|_| !program.features.references) else {
        return Ok(());
    };
    let copy = |number: usize| {
        let rename = |(word, end): (&str, &str)| match word.starts_with('L') {
            true => format!("{word}_{number}{end}"),
            false => format!("{word}{end}"),
        };
        format!("({})", words(value).map(rename).collect::<String>())
    };
    let mut occurrences = 0..;
    let unfold = |(word, end): (&str, &str)| match (word == name).then(|| occurrences.next()) {
        Some(Some(number @ 1..)) => copy(number) + end,
        _ => format!("{word}{end}"),
    };
    let after = report(&words(&program.source).map(unfold).collect::<String>(), Let);

    // Made-up names are numbered through the text, so only the written ones can be compared.
    let original = |flows: &[Flow]| -> Flows {
        let unnumbered =
            |(word, end): (&str, &str)| word.split('_').take(1).chain([end]).collect::<String>();
        let written = set(flows).into_iter().filter(|flow| !flow.contains('#'));
        written.map(|flow| words(&flow).map(unnumbered).collect()).collect()
    };
    tally.note("a let with several uses is unfolded", uses(name) > 1);
    equal("unfolding a let changes nothing", &original(&before.flows), &original(&after.flows))
        .map_err(|(property, evidence)| (property, format!("{name}: {evidence}")))
}

/// Writes annotations into the text, so the search is checked only by plain analyses.
fn check_search(program: &Generated, searched: &Report, most: usize, tally: &mut Tally) -> Verdict {
    // One pack of a polymorphic definition may be in several classes, which no text can annotate.
    let Some(search) = searched.search.filter(|_| !program.features.polymorphism) else {
        return Ok(());
    };
    let open: Vec<_> = searched.packages.iter().filter(|package| !package.written).collect();
    let with = |annotations: &[String]| {
        let mut source = program.source.clone();
        for (package, annotation) in open.iter().zip(annotations) {
            let start = source.find(&format!("(pack^{} ", package.packs[0])).unwrap();
            source.insert_str(closing_bracket(&source, start), &format!(" as {annotation}"));
        }
        report(&source, Cfl)
    };
    let chosen: Vec<String> = open.iter().map(|package| package.annotation.clone()).collect();
    let rewritten = with(&chosen);
    let same = rewritten.status == searched.status;
    require("the chosen annotation is valid", same, || format!("{:?}", rewritten.diagnostics))?;
    equal("the chosen annotation gives its flows", &set(&searched.flows), &set(&rewritten.flows))?;
    let small = search.candidates <= 10;
    require("a small search is optimal", search.optimal || !small, String::new)?;

    let flat = chosen.iter().all(|annotation| annotation.matches("exists").count() == 1);
    let positions: usize = chosen.iter().map(|annotation| mark(annotation, &mut 0).1).sum();
    if !flat || positions > most {
        return Ok(());
    }
    let scores = (0..1u32 << positions).filter_map(|mut bits| {
        let bound = bits.count_ones() as usize;
        let annotations: Vec<_> = chosen.iter().map(|each| mark(each, &mut bits).0).collect();
        let report = with(&annotations);
        (report.status == Status::Ok).then_some((report.flows.len(), bound))
    });
    let bound = chosen.iter().map(|annotation| annotation.matches('^').count()).sum();
    let score = (searched.status == Status::Ok).then_some((searched.flows.len(), bound));
    let best = scores.min();
    tally.note("the search is held to brute force", true);
    tally.note("the same, and it binds something", bound > 0);
    require("the search equals brute force", score == best, || format!("{score:?}, not {best:?}"))
}

fn closing_bracket(text: &str, open: usize) -> usize {
    let mut depth = 0;
    let closes = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    };
    open + text[open..].find(closes).unwrap()
}

/// `annotation` binding the positions that the low `bits` choose, and the number of bits it took.
fn mark(annotation: &str, bits: &mut u32) -> (String, usize) {
    let (_, body) = annotation.split_once('.').unwrap();
    let (mut text, mut positions) = (String::from("exists a."), 0);
    for piece in body.replace('(', "( ").replace(')', " )").split_whitespace() {
        text.extend([" "].into_iter().chain(piece.split('^').take(1)));
        if piece != "(" && piece != ")" {
            text += if *bits & 1 == 1 { "^a" } else { "" };
            (*bits, positions) = (*bits >> 1, positions + 1);
        }
    }
    (text, positions)
}

/// The shortest program found that breaks the same property, and its evidence.
fn shrink(mut tape: Vec<u8>, property: &str) -> (String, String) {
    let evidence = |tape: &[u8]| match check(tape, &mut Tally::default()) {
        Err((broken, evidence)) if broken == property => Some(evidence),
        _ => None,
    };
    let size = |tape: &[u8]| generate(tape).source.len();
    let mut random = fastrand::Rng::with_seed(0);
    for _ in 0..30_000 {
        let mut candidate = tape.clone();
        let start = random.usize(..tape.len());
        let longest = 1 << random.usize(..7);
        let end = tape.len().min(start + random.usize(1..=longest));
        match random.u8(..3) {
            0 => candidate[start..end].fill(0),
            1 => candidate[start] = random.u8(..),
            _ => candidate = [&tape[..start], &tape[end..], &[0]].concat(),
        }
        if size(&candidate) < size(&tape) && evidence(&candidate).is_some() {
            tape = candidate;
        }
    }
    (generate(&tape).source, evidence(&tape).unwrap_or_default())
}
