//! Any bytes as a graph file: nothing panics, and the count, the queries and the paths agree.

#![no_main]

use labelflow::Status;

/// The fuzzer mostly finds small numbers, and all pairs of these are asked about.
const NODES: u64 = 10;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = labelflow::decode_graph(bytes) else { return };
    labelflow::internal::is_edge_list(&text);
    let solved = labelflow::solve(&text);
    let report = solved.report();
    if report.status != Status::Ok {
        assert!(text.get(report.diagnostics[0].span.range()).is_some());
        return;
    }
    let nodes: Vec<u64> = (0..NODES).filter(|&node| solved.reaches(node, node).is_ok()).collect();
    let mut pairs = 0;
    for (from, to) in nodes.iter().flat_map(|&from| nodes.iter().map(move |&to| (from, to))) {
        let path = solved.path(from, to).unwrap();
        assert_eq!(solved.reaches(from, to), Ok(path.is_some()));
        if let Some(path) = path {
            let follow = |at, hop: &labelflow::GraphHop| (hop.from == at).then_some(hop.to);
            assert_eq!(path.iter().try_fold(from, follow), Some(to));
            pairs += u64::from(from != to);
        }
    }
    if nodes.len() as u64 == report.nodes {
        assert_eq!(pairs, report.matched_pairs);
    }
});
