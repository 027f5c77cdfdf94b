//! What a lesson states of its pictures, against the figures that are really drawn.

use labelflow_lessons::{check, read};

const IDENTITY: &str = r"let id = \a. a in (id^i 1^A +^P 0, id^j 2^B +^Q 0)";

fn faults_of(block: &str) -> Result<String, String> {
    let lesson = read::lesson("a", &format!("# T\n\nS\n\n{block}"))?;
    Ok(check::faults(&lesson).into_iter().map(|fault| fault.1).collect())
}

fn faults(analysis: &str, program: &str, stated: &[&str]) -> String {
    let lines: String = stated.iter().map(|it| format!("// expect picture {it}\n")).collect();
    faults_of(&format!("```lf {analysis}\n{program}\n{lines}```")).unwrap_or_else(|error| error)
}

#[test]
fn a_claim_is_true_of_the_picture_or_a_fault() {
    for true_claim in ["a", "A -(i-> a -> id.ret -)i-> P", "A -summary-> P"] {
        assert_eq!(faults("cfl", IDENTITY, &[&format!("shows: {true_claim}")]), "");
        let fault = faults("cfl", IDENTITY, &[&format!("lacks: {true_claim}")]);
        assert!(fault.contains(&format!("the picture shows `{true_claim}`")), "{fault}");
    }
    for false_claim in [
        "b",
        "a -> A",
        "A -(j-> a",
        "A -> Q",
        "a -reversed-> id.ret",
        "cycle through a",
        "rule App",
    ] {
        let fault = faults("cfl", IDENTITY, &[&format!("shows: {false_claim}")]);
        assert!(fault.contains(&format!("does not show `{false_claim}`")), "{fault}");
        assert!(fault.contains("A -(i-> a; "), "it lists what there is: {fault}");
    }
}

#[test]
fn claims_are_checked_at_the_step() {
    let early = ["step: 3", "shows: B -(j-> a; rule Inst", "lacks: A -summary-> P"];
    assert_eq!(faults("cfl", IDENTITY, &early), "");
    assert!(faults("cfl", IDENTITY, &["step: 99"]).contains("no step 99"));
}

#[test]
fn the_loop_of_a_constant_shows_only_in_its_step_and_is_no_cycle() {
    let program = r"let make = \u. 1^A in make^i 0 +^P 0";
    assert_eq!(faults("cfl", program, &["lacks: A -(i-> A"]), "");
    let at_flow = ["step: 3", "shows: rule Flow; A -(i-> A", "lacks: cycle through A"];
    assert_eq!(faults("cfl", program, &at_flow), "");
}

#[test]
fn a_pin_keeps_a_node_that_would_be_folded() {
    let program = r"let f = \a. a +^P 0 in (\g. g 2^A) f";
    assert_eq!(faults("subtyping", program, &["lacks: g.arg"]), "");
    let pinned = ["pins: f.arg; g.arg", "shows: g.arg -reversed-> f.arg"];
    assert_eq!(faults("subtyping", program, &pinned), "");
    assert!(faults("subtyping", program, &["pins: h.arg"]).contains("no `h.arg` to pin"));
}

#[test]
fn a_question_is_checked_on_its_constraints() {
    let question = |picture: &str| {
        faults_of(&format!(
            "```exercise\nid = 'a'\nkind = 'flows'\nask = '?'\nsolution = 'A->P B->Q'\n\
             program = '{IDENTITY}'\npicture = ['{picture}']\n```"
        ))
    };
    assert_eq!(question("lacks: A -summary-> P").unwrap(), "");
    assert!(question("shows: A -summary-> P").unwrap().contains("does not show"));
    assert!(question("step: 2").unwrap_err().contains("has no `step`"));
}

#[test]
fn a_statement_that_cannot_be_read_is_refused() {
    for stated in ["shows:", "step: last", "has: a", "pins a"] {
        assert!(
            faults("cfl", IDENTITY, &[stated]).contains("says nothing of a picture"),
            "{stated}"
        );
    }
    assert!(faults("cfl", IDENTITY, &["shows: A ->"]).contains("lacks a node"));
}
