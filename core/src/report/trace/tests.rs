//! Holds the unfolding of runs through junctions to the rule Match, on random graphs.

use fastrand::Rng;

use super::*;
use crate::analysis::Constants;
use crate::solver::tests::random_graph;

/// Checks that the parts of a link join up, between two brackets that the graph has.
fn check_one_level(trace: &Trace, graph: &Graph, link: &[EdgeId], search: &mut Search) {
    let parts = trace.parts(link, search).unwrap();
    let edges: Vec<Edge> = parts.iter().map(|part| trace.resolve(part)).collect();
    let [open, inside @ .., close] = &edges[..] else { panic!("{edges:?} lacks a bracket") };
    let EdgeKind::Open(site) = open.kind else { panic!("{open:?} does not open") };
    assert_eq!(close.kind, EdgeKind::Close(site));
    assert_eq!((open.from, close.to), (trace.whole(link).from, trace.whole(link).to));
    assert!(edges.windows(2).all(|pair| pair[0].to == pair[1].from), "{edges:?}");
    assert!(inside.iter().all(|&edge| is_matched(edge) && !trace.is_junction(edge.to)));
    for bracket in [open, close] {
        let is_loop = bracket.from == bracket.to && graph.has_loops(bracket.from, site);
        assert!(is_loop || graph.edges.raw.contains(bracket), "{bracket:?}");
    }
}

#[test]
fn each_run_through_junctions_unfolds_by_match_down_to_given_edges() {
    // By direction, and by whether the run has more than one junction.
    let mut runs = [[0; 2]; 2];
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let nodes = rng.usize(20..100);
        let graph = random_graph(rng, nodes, 0);
        let constants = Constants { constructors: Vec::new(), destructors: Vec::new() };
        let (record, budget) = (Record::ReasonsWithJunctions, &mut Budget::new(limits::WORK));
        let closed = Closed::by_reachability(&graph, &constants, record, budget).unwrap();
        let trace = Trace::of(closed, &graph, false);
        let search = &mut Search::new(&trace.network);
        let first = trace.network.edges.len() as u32;
        let numbers = first..first + (trace.run_ends[0].len() * trace.run_ends[1].len()) as u32;
        assert_eq!(trace.numbered(numbers.end, search), None);
        for number in numbers.step_by(3) {
            let Some(run) = trace.numbered(number, search) else { continue };
            assert_eq!(trace.number(&run), Some(number), "seed {seed}");
            check_one_level(&trace, &graph, &run, search);
            // A run that needed itself would use up the budget.
            trace.walk(&run, &mut Budget::new(limits::WORK), |_| true).unwrap();
            runs[usize::from(trace.chief(&run) == run[0])][usize::from(run.len() > 2)] += 1;
        }
    }
    assert!(runs.as_flattened().iter().all(|&count| count > 100), "too few of a kind: {runs:?}");
}
