use std::collections::BTreeSet;
use std::fmt::Write;

use super::*;

const TWO_CALLS: &str = "10\t30\tcall_i\t7\n20\t30\tcall_i\t8\n30\t40\ta\n40\t50\tret_i\t7\n\
                         40\t60\tret_i\t8\n99\t99\tsrc\n";

fn counts(text: &str) -> (u64, u64, u64) {
    let report = solve(text).report;
    assert_eq!(report.diagnostics, []);
    (report.nodes, report.edges, report.matched_pairs)
}

/// Checks that the hops are lines of the file, join up and balance.
fn check_path(text: &str, from: u64, to: u64, path: &[GraphHop]) {
    let lines: BTreeSet<_> = text.lines().collect();
    let (mut at, mut open) = (from, Vec::new());
    for hop in path {
        assert_eq!(std::mem::replace(&mut at, hop.to), hop.from);
        let label = match hop.kind {
            GraphHopKind::Plain => "a".to_string(),
            GraphHopKind::Open => {
                open.push(hop.site);
                format!("call_i {}", hop.site.unwrap())
            }
            GraphHopKind::Close => {
                assert_eq!(open.pop(), Some(hop.site));
                format!("ret_i {}", hop.site.unwrap())
            }
            GraphHopKind::Summary => continue,
        };
        assert!(lines.contains(format!("{} {} {label}", hop.from, hop.to).as_str()));
    }
    assert_eq!((at, open), (to, vec![]));
}

#[test]
fn calls_return_only_to_their_own_site() {
    assert_eq!(counts(TWO_CALLS), (7, 5, 3));
    let solved = solve(TWO_CALLS);
    let path = solved.path(10, 50).unwrap().unwrap();
    let hops: Vec<_> = path.iter().map(ToString::to_string).collect();
    assert_eq!(hops, ["10 -(7-> 30", "30 -> 40", "40 -)7-> 50"]);
    assert_eq!(solved.path(10, 60), Ok(None));
    assert_eq!(solved.path(99, 99), Ok(Some(vec![])));
    assert_eq!(solved.reaches(10, 11).unwrap_err().message, "the graph has no node 11");
}

#[test]
fn edges_are_distinct_by_ends_label_and_site() {
    assert_eq!(counts("1 2 a\n1 2 a\n1 1 a\n1 2 call_i 3\n1 2 call_i 4\n1 2 ret_i 3\n"), (2, 5, 1));
    assert_eq!(counts("# nothing\n"), (0, 0, 0));
    assert_eq!(counts("0 9007199254740991 a"), (2, 1, 1));
}

#[test]
fn saved_and_pasted_files_give_the_clean_result() {
    let variants = [
        TWO_CALLS.replace('\n', "\r\n"),
        TWO_CALLS.replace('\n', "\r"),
        TWO_CALLS.replace('\t', "  "),
        TWO_CALLS.replace('\t', "\u{a0}"),
        TWO_CALLS.replace('\n', " # é\n\n  \u{200b}"),
        format!("\u{feff}# two files, joined\n{TWO_CALLS}\u{feff}{}", TWO_CALLS.trim_end()),
    ];
    for text in variants {
        assert_eq!(counts(&text), counts(TWO_CALLS), "{text:?}");
        assert!(is_edge_list(&text));
    }
    assert!(["", "1", "1 + 2", "let x = 1 in x"].iter().all(|text| !is_edge_list(text)));
}

#[test]
fn a_malformed_line_is_refused_at_its_fault() {
    for (line, column, message) in [
        ("1 2 b", 5, "expected the label `a`, `call_i`, `ret_i` or `src`, but found `b`"),
        ("1 2", 4, "expected the label `a`, `call_i`, `ret_i` or `src`, but the line ends"),
        ("1 2 ret_i# 3", 10, "expected the number of a site, but the line ends"),
        ("1 2 a 3", 7, "expected the end of the line, but found `3`"),
        ("1\u{a0}-2 a", 3, "expected the number of the node that the edge enters, but found `-2`"),
        (
            "\x1b 2 a",
            1,
            "expected the number of the node that the edge leaves, but found `\\u{1b}`",
        ),
        ("1 9007199254740992 a", 3, "this number is above 9007199254740991"),
        ("1 99999999999999999999999 a", 3, "this number is above 9007199254740991"),
    ] {
        let solved = solve(&format!("1 2 a\r\n\r\n{line}\r\n3 4 a"));
        let error = &solved.report().diagnostics[0];
        assert_eq!(solved.report().status, Status::Error);
        assert_eq!((error.line, error.column, error.message.as_str()), (3, column, message));
        assert_eq!(solved.reaches(1, 2).as_ref(), Err(error));
    }
}

#[test]
fn a_file_past_the_size_limit_is_refused() {
    let report = solve(&"#".repeat(limits::GRAPH_FILE_BYTES + 1)).report;
    assert_eq!(report.diagnostics[0].code, Code::Limit);
}

#[test]
fn every_counted_pair_has_a_matched_path() {
    let mut brackets = 0;
    for seed in 0..200 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let nodes = rng.u64(2..14);
        let mut text: String = (0..nodes).map(|node| format!("{node} {node} src\n")).collect();
        for _ in 0..2 * nodes {
            let label = ["a", "call_i 0", "call_i 5", "ret_i 0", "ret_i 5"][rng.usize(..5)];
            writeln!(text, "{} {} {label}", rng.u64(..nodes), rng.u64(..nodes)).unwrap();
        }
        let solved = solve(&text);
        let mut pairs = 0;
        for (from, to) in (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to))) {
            if let Some(path) = solved.path(from, to).unwrap() {
                check_path(&text, from, to, &path);
                assert!(path.iter().all(|hop| hop.kind != GraphHopKind::Summary));
                brackets += path.iter().filter(|hop| hop.kind == GraphHopKind::Open).count();
                pairs += u64::from(from != to);
            }
        }
        assert_eq!(solved.report().matched_pairs, pairs, "seed {seed}");
    }
    assert!(brackets > 1000);
}

#[test]
fn eighty_levels_of_doubling_calls_have_a_path() {
    let mut text = "0 2 a\n".to_string();
    for level in 1..=80 {
        let (entry, exit) = (3 * level - 3, 3 * level - 1);
        for call in 0..2 {
            let node = 3 * level + call;
            writeln!(text, "{node} {entry} call_i {node}\n{exit} {} ret_i {node}", node + 1)
                .unwrap();
        }
    }
    let solved = solve(&text);
    let path = solved.path(240, 242).unwrap().unwrap();
    check_path(&text, 240, 242, &path);
    assert!(path.len() < 10_010);
    let folded = path.iter().find(|hop| hop.kind == GraphHopKind::Summary).unwrap();
    let inside = solved.path(folded.from, folded.to).unwrap().unwrap();
    assert_eq!((inside[0].kind, inside[0].site), (GraphHopKind::Open, folded.site));
}

#[test]
fn a_long_chain_has_more_pairs_than_32_bits_hold() {
    let text: String = (0..100_000).map(|node| format!("{node} {} a\n", node + 1)).collect();
    assert_eq!(counts(&text), (100_001, 100_000, 5_000_050_000));
}

/// Calls that each return to every caller: about 20 units of work for each pair of them.
fn calls_to_returns(first: u64, calls: u64) -> String {
    let call = |n| {
        format!(
            "{} {first} call_i {first}\n{first} {} ret_i {first}\n",
            first + n,
            first + calls + n
        )
    };
    (1..=calls).map(call).collect()
}

#[test]
fn the_usual_budget_grows_with_the_edges() {
    let text: String = (0..5_000).map(|copy| calls_to_returns(100 * copy, 16)).collect();
    assert!(solve_within(&text, limits::WORK, &mut |_| {}).ran_out_of_work());
    let solved = solve(&text);
    assert_eq!((solved.report().status, solved.report().matched_pairs), (Status::Ok, 5_000 * 256));
    assert_eq!(solved.path(1, 32).unwrap().unwrap().len(), 2);
}

#[test]
fn comments_and_repeated_edges_buy_no_work_for_a_blow_up() {
    let padding = "7000 7001 a # again\n".repeat(200_000);
    assert!(solve(&(calls_to_returns(0, 1_500) + &padding)).ran_out_of_work());
}
