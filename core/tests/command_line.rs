//! The command line as scripts and terminals meet it. The manual's examples cover its wording.

mod binary;

use std::io::Write;
use std::path::Path;

use binary::{finish, labelflow, start};
use serde_json::json;

const IDENTITY: &str = "let id = \\a. a in\n(id^i 1^A +^P 0, id^j 2^B +^Q 0)";
const ESCAPING: &str = "unpack x = pack 1^A as exists a. int^a in x";
const GRAPH: &str = "0 1 call_i 7\n1 2 a\n2 3 ret_i 7\n2 4 ret_i 8\n";
const PROGRAM_COMMANDS: [&str; 7] =
    ["analyze -", "run -", "races -", "compare -", "why - A P", "reaching - 2:2", "ask -"];

#[test]
fn every_command_answers_in_text_and_in_json() {
    for command in PROGRAM_COMMANDS {
        let text = labelflow(command, IDENTITY);
        assert_eq!((text.status, &text.stderr[..]), (0, ""), "{command}");
        assert!(text.stdout.ends_with('\n'), "{command}");
        assert_eq!(labelflow(&format!("{command} --format json"), IDENTITY).json()["status"], "ok");
    }
}

#[test]
fn every_command_reports_faulty_input_with_status_1() {
    let faults: [(&[u8], _, _); 3] =
        [(b"1 +\n)", "syntax", 2), (b"1\n\xE9", "encoding", 2), (b"", "syntax", 1)];
    for (command, (input, code, line)) in
        PROGRAM_COMMANDS.iter().flat_map(|c| faults.map(|f| (c, f)))
    {
        let text = labelflow(command, input);
        assert_eq!((text.status, &text.stdout[..]), (1, ""), "{command}");
        assert!(text.stderr.contains(&format!("error[{code}]")), "{command}: {}", text.stderr);
        let answer = labelflow(&format!("{command} --format json"), input).json();
        let diagnostic = &answer["diagnostics"][0];
        assert_eq!((&diagnostic["code"], &diagnostic["line"]), (&json!(code), &json!(line)));
    }
}

#[test]
fn bad_usage_and_unreadable_files_give_status_2_and_no_answer() {
    for (arguments, cause) in [
        ("", "Usage"),
        ("analyze", "<FILE>"),
        ("analyze - --analysis cfg", "cfl"),
        ("analyze - --format dot --types", "--types"),
        ("analyze missing.lf --format json", "missing.lf"),
        ("run .", "cannot read"),
        ("reaching - 3", "3:14"),
        ("reaching - 9:9 --format json", "no expression"),
        ("solve - --reach 1", "--reach"),
    ] {
        let ended = labelflow(arguments, IDENTITY);
        assert_eq!((ended.status, &ended.stdout[..]), (2, ""), "{arguments}");
        assert!(ended.stderr.contains(cause), "{arguments}: {}", ended.stderr);
    }
}

#[test]
fn a_rejected_program_keeps_its_answers_and_is_marked() {
    for command in ["analyze -", "why - A unpack#1", "reaching - 1:17", "analyze - --format dot"] {
        let ended = labelflow(command, ESCAPING);
        assert_eq!(ended.status, 1, "{command}");
        assert!(!ended.stdout.is_empty() && ended.stderr.contains("error[escape]"), "{command}");
    }
    assert_eq!(labelflow("analyze - --format json", ESCAPING).json()["status"], "rejected");
}

#[test]
fn the_analysis_can_be_chosen() {
    let has_spurious_flow = |options| {
        let answer = labelflow(&format!("analyze - --format json {options}"), IDENTITY).json();
        answer["flows"].as_array().unwrap().contains(&json!({"from": "A", "to": "Q"}))
    };
    assert!(!has_spurious_flow("") && has_spurious_flow("--analysis subtyping"));
}

#[test]
fn types_and_steps_are_added_when_asked_for() {
    let plain = labelflow("analyze - --format json", IDENTITY).json();
    assert!(plain.get("types").is_none() && plain.get("steps").is_none());
    let full = labelflow("analyze - --format json --types --steps", IDENTITY).json();
    assert_eq!(full["types"]["definitions"][0]["scheme"], "∀a b[a ≤ b]. int^a → int^b");
    assert!(full["steps"]["sentences"].as_array().unwrap().len() > 3);
    let untyped = labelflow("analyze - --analysis closure --types", IDENTITY);
    assert!(untyped.status == 1 && untyped.stdout.contains("A -> P"));
}

#[test]
fn the_graph_can_be_drawn() {
    for (format, start) in [("dot", "digraph"), ("tikz", "\\begin{tikzpicture}"), ("svg", "<svg")] {
        let draw =
            |view| labelflow(&format!("analyze - --format {format} --view {view}"), IDENTITY);
        let (focus, all) = (draw("focus"), draw("all"));
        assert!(focus.status == 0 && focus.stdout.contains(start), "{format}");
        assert!(all.stdout.len() > focus.stdout.len(), "{format}");
    }
}

#[test]
fn why_tells_a_flow_from_a_clash_and_from_a_wrong_name() {
    let why = |names| labelflow(&format!("why - {names} --format json"), IDENTITY).json();
    assert_eq!(why("A P")["why"]["brackets"], "(i )i");
    assert_eq!(why("A Q")["why"]["outcome"], "clash");
    assert_eq!(why("A Z")["diagnostics"][0]["code"], "label");
    let unfolded = why("A P --unfold 1");
    let rows = unfolded["why"]["unfolded"].as_array().unwrap();
    assert!(rows.iter().any(|row| row["depth"] == 1 && row["kind"] == "open"));
}

#[test]
fn solve_counts_pairs_and_answers_queries() {
    let answer = labelflow("solve - --format json --reach 0 3 --reach 0 4", GRAPH).json();
    assert_eq!([&answer["nodes"], &answer["edges"], &answer["matched_pairs"]], [5, 4, 2]);
    assert_eq!(answer["queries"][0]["path"].as_array().unwrap().len(), 3);
    assert_eq!(answer["queries"][1]["reaches"], false);
    assert_eq!(labelflow("solve - --reach 0 9", GRAPH).status, 1);
    let refused = labelflow("solve - --format json", b"# caf\xE9\n0 1 \xE9").json();
    assert_eq!(refused["diagnostics"][0]["code"], "encoding");
}

#[test]
fn a_graph_that_runs_out_of_work_is_solved_on_a_larger_budget() {
    let chain: String = (0..60_000).map(|node| format!("{node} {} a\n", node + 1)).collect();
    let refused = labelflow("solve - --budget 1", &chain);
    assert!(refused.status == 1 && refused.stderr.contains("--budget"), "{}", refused.stderr);
    let solved = labelflow("solve - --budget 10 --format json", &chain).json();
    assert_eq!(solved["matched_pairs"], 60_001_u64 * 60_000 / 2);
}

#[test]
fn files_as_windows_saves_them_give_the_same_answer() {
    for (command, text) in [("analyze -", IDENTITY), ("solve -", GRAPH)] {
        let saved = format!("\u{feff}{}", text.replace('\n', "\r\n").replace(' ', "\t"));
        let utf16: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [saved.as_bytes(), &utf16, &utf16[2..]] {
            assert_eq!(labelflow(command, bytes).stdout, labelflow(command, text).stdout);
        }
    }
}

#[test]
fn an_excerpt_of_a_huge_line_is_short_and_has_the_true_column() {
    let half = "1 + ".repeat(125_000);
    let stderr = labelflow("analyze -", format!("(1^A + {half}2^A + {half}1)")).stderr;
    assert!(stderr.starts_with("<stdin>:1:500008: error[label]"), "{stderr}");
    assert!(stderr.len() < 1_000 && stderr.contains("1^A") && stderr.contains("2^A"), "{stderr}");
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let noise = "(* \u{1b}[2J \u{9b} \u{7} \u{202e} *)";
    for (arguments, input) in [
        ("analyze -", format!("{noise} x")),
        ("analyze -", "1 \u{9b}".to_owned()),
        ("why - A P", format!("1^A {noise} +^P 0")),
        ("why - \u{7} P", IDENTITY.to_owned()),
        ("reaching - 1:1", format!("(1, {noise} 2)")),
        ("races -", format!("let x = ref 0 in fork (x := {noise} 1); x := 2")),
        ("solve -", "0 1 \u{9b}\u{7}".to_owned()),
        ("run \u{9b}", String::new()),
    ] {
        let ended = labelflow(arguments, input);
        let shown = ended.stdout + &ended.stderr;
        let steers = |c: char| (c.is_control() && c != '\n') || c == '\u{202e}';
        assert!(!shown.is_empty() && !shown.contains(steers), "{arguments}: {shown:?}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for arguments in ["analyze -", "analyze - --format json", "compare -"] {
        let mut child = start(Path::new("."), arguments);
        drop(child.stdout.take());
        let ended = finish(child, format!("{}1", "1 + ".repeat(5_000)).as_bytes());
        assert_eq!((ended.status, &ended.stderr[..]), (0, ""), "{arguments}");
    }
}

#[test]
fn endless_input_is_refused() {
    let mut child = start(Path::new("."), "analyze - --format json");
    let blanks = vec![b' '; 1 << 20];
    while child.stdin.as_mut().unwrap().write_all(&blanks).is_ok() {}
    assert_eq!(finish(child, b"").json()["diagnostics"][0]["code"], "limit");
}

#[test]
fn a_warning_stands_beside_the_verdict_and_changes_no_status() {
    let source = r"let x = ref 0 in fork (\u. x := 1); x := 2";
    for command in ["races -", "analyze -"] {
        let ended = labelflow(command, source);
        assert_eq!(ended.status, 0);
        assert!(ended.stderr.contains("<stdin>:1:24: warning[unused]"), "{}", ended.stderr);
        assert!(ended.stderr.contains("Write `fork (x := 1)`"), "{}", ended.stderr);
        let warning =
            labelflow(&format!("{command} -f json"), source).json()["diagnostics"][0].take();
        assert_eq!([&warning["severity"], &warning["code"]], ["warning", "unused"]);
    }
    let verdict = "No races among 1 location, 0 shared. But some code never runs";
    assert!(labelflow("races -", source).stdout.starts_with(verdict));
}

#[test]
fn c_is_checked_with_its_headers_and_macros() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("c-headers");
    std::fs::create_dir_all(folder.join("include")).unwrap();
    let program = "#include \"beside.h\"\n#include <far.h>\n\
        void *add(void *unused) { LOCK; hits++; return 0; }\n\
        int main() { pthread_t t; for (;;) pthread_create(&t, 0, add, 0); }";
    for (name, text) in
        [("add.c", program), ("beside.h", "int hits;"), ("include/far.h", "pthread_mutex_t m;")]
    {
        std::fs::write(folder.join(name), text).unwrap();
    }
    let ask = |arguments: &str| finish(start(&folder, arguments), b"");
    let hits = |lock: &str| {
        let answer = ask(&format!("races add.c -I include -D LOCK={lock} -f json")).json();
        assert_eq!((&answer["language"], &answer["assumptions"]), (&json!("c"), &json!([])));
        let mut locations = answer["locations"].as_array().unwrap().iter();
        locations.find(|location| location["text"] == "hits").unwrap().clone()
    };
    assert_eq!((&hits("")["race"], &hits("")["file"]), (&json!(true), &json!("beside.h")));
    assert_eq!(hits("pthread_mutex_lock(&m)")["protection"], "lock");

    assert!(ask("races add.c -D LOCK=").stdout.contains("far.h"));
    let log = ask("races add.c -I include -D LOCK= -f sarif").stdout;
    let log: serde_json::Value = serde_json::from_str(&log).unwrap();
    let place = &log["runs"][0]["results"][0]["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "add.c");
    assert_eq!(place["region"]["startLine"], 3);

    let refused = ask("analyze add.c");
    assert!(refused.status == 1 && refused.stderr.contains("`races`"), "{}", refused.stderr);
    assert_eq!(labelflow("races - --language c", "int main() { }").status, 0);
}
