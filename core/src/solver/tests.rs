//! Holds the solver to figure 14, applied naively, on random graphs.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::solution::plain_edges;
use super::*;
use crate::diagnostic::Code;
use crate::graph::{Edge, EdgeKind, NodeId, Scope, SiteId};
use crate::limits;

fn node(index: usize) -> NodeId {
    NodeId::new(index)
}

fn budget() -> Budget<'static> {
    Budget::new(limits::WORK)
}

fn add_node(graph: &mut Graph) -> NodeId {
    graph.scopes.push(Scope::default())
}

fn add_edge(graph: &mut Graph, from: NodeId, to: NodeId, kind: EdgeKind) {
    graph.edges.push(Edge { from, to, kind });
}

/// A relation on at most 128 nodes: a row of bits for each.
#[derive(Clone, Debug, PartialEq)]
struct Relation(Vec<u128>);

impl Relation {
    /// Level, with each node related to itself.
    fn of_plain_edges(graph: &Graph) -> Relation {
        let mut relation = Relation((0..graph.node_count()).map(|a| 1 << a).collect());
        plain_edges(graph).for_each(|(a, b)| relation.add(a, b));
        relation
    }

    fn has(&self, a: NodeId, b: NodeId) -> bool {
        self.0[a.index()] >> b.index() & 1 != 0
    }

    /// Adds a pair, and applies Trans.
    fn add(&mut self, a: NodeId, b: NodeId) {
        let after = self.0[b.index()];
        self.0.iter_mut().filter(|row| **row >> a.index() & 1 != 0).for_each(|row| *row |= after);
    }
}

/// Figure 14, with every self-loop stored as an edge.
fn naive_closure(graph: &Graph, constants: &[NodeId]) -> Relation {
    let mut relation = Relation::of_plain_edges(graph);
    let brackets = |site, kind| {
        let given = graph.edges.iter().filter(|edge| edge.kind == kind);
        let looped = graph.scopes.indices();
        let looped = looped.filter(|&a| graph.has_loops(a, site) || constants.contains(&a));
        given.map(|edge| (edge.from, edge.to)).chain(looped.map(|a| (a, a))).collect::<Vec<_>>()
    };
    let sites = graph.homes.indices();
    let sites: Vec<_> =
        sites.map(|i| (brackets(i, EdgeKind::Open(i)), brackets(i, EdgeKind::Close(i)))).collect();
    loop {
        let before = relation.clone();
        for (opens, closes) in &sites {
            for &(a, b) in opens {
                for &(c, d) in closes {
                    if relation.has(b, c) && !relation.has(a, d) {
                        relation.add(a, d);
                    }
                }
            }
        }
        if relation == before {
            return relation;
        }
    }
}

/// A graph whose first `ends` nodes have no edges in, and whose next `ends` have none out.
pub fn random_graph(rng: &mut Rng, nodes: usize, ends: usize) -> Graph {
    let mut graph = Graph::default();
    let (places, scoped) = (rng.u32(1..6), rng.f32() * rng.f32());
    for _ in 0..nodes {
        let start = rng.u32(..places);
        let end = if rng.f32() < scoped { rng.u32(start..=places) } else { start };
        graph.scopes.push(Scope { start, end });
    }
    let homed = rng.f32() * 1.5 - 0.25;
    for _ in 0..rng.usize(1..8) {
        graph.homes.push((rng.f32() < homed).then(|| rng.u32(..places)));
    }
    let plain = rng.f32();
    for _ in 0..rng.usize(..3 * nodes) {
        let (from, to) = (rng.usize(..nodes), rng.usize(ends..nodes));
        let site = SiteId::new(rng.usize(..graph.homes.len()));
        let bracket = if rng.bool() { EdgeKind::Open(site) } else { EdgeKind::Close(site) };
        let kind = if rng.f32() < plain { EdgeKind::Plain } else { bracket };
        if !(ends..2 * ends).contains(&from) {
            add_edge(&mut graph, node(from), node(to), kind);
        }
    }
    graph
}

/// Checks each summary against Match, and gives the relation that they make.
fn replay(graph: &Graph, solution: &Solution) -> Relation {
    assert_eq!(solution.summaries.len(), solution.reasons.len());
    let mut relation = Relation::of_plain_edges(graph);
    let mut seen = BTreeSet::new();
    for (&Summary { from, to }, reason) in solution.summaries.iter().zip(&solution.reasons) {
        let &Reason { site, entry, exit } = reason;
        let is_bracket = |from, to, kind| {
            graph.edges.raw.contains(&Edge { from, to, kind })
                || (from == to && graph.has_loops(from, site))
        };
        assert!(from != to && seen.insert((from, to)));
        assert!(is_bracket(from, entry, EdgeKind::Open(site)));
        assert!(relation.has(entry, exit));
        assert!(is_bracket(exit, to, EdgeKind::Close(site)));
        relation.add(from, to);
    }
    relation
}

/// The relation that plain edges and summaries make between the graph's own nodes.
fn paths_of(graph: &Graph, solution: &Solution) -> Relation {
    let next = matched_successors(graph, &solution.summaries);
    let row = |start| {
        let (mut seen, mut pending) = (BTreeSet::from([start]), vec![start]);
        while let Some(node) = pending.pop() {
            pending.extend(next.of(node).iter().filter(|&&far| seen.insert(far)));
        }
        seen.range(..graph.scopes.next_idx()).map(|node| 1 << node.index()).sum::<u128>()
    };
    Relation(graph.scopes.indices().map(row).collect())
}

#[test]
fn summaries_and_flows_agree_with_figure_14() {
    let (mut with_edges, mut with_open_loop, mut with_close_loop, mut flow_count) = (0, 0, 0, 0);
    let mut junctions = 0;
    for seed in 0..6000 {
        let rng = &mut Rng::with_seed(seed);
        let nodes = if seed % 10 == 0 { rng.usize(64..=128) } else { rng.usize(2..24) };
        let ends = rng.usize(..=nodes / 3);
        let graph = random_graph(rng, nodes, ends);
        let solution = solve(&graph, Record::Reasons, &mut budget()).unwrap();
        assert_eq!(replay(&graph, &solution), naive_closure(&graph, &[]), "seed {seed}");
        let unrecorded = solve(&graph, Record::Nothing, &mut budget()).unwrap();
        assert_eq!(paths_of(&graph, &unrecorded), naive_closure(&graph, &[]), "seed {seed}");
        assert!(unrecorded.reasons.is_empty());
        junctions += node_count(&graph, &unrecorded.summaries) - nodes;

        let constants: Vec<_> = (0..2 * ends).map(node).collect();
        let (sources, sinks) = constants.split_at(ends);
        let closure = naive_closure(&graph, &constants);
        let pairs = sources.iter().flat_map(|&a| sinks.iter().map(move |&b| (a, b)));
        let expected: Vec<_> = pairs.filter(|&(a, b)| closure.has(a, b)).collect();
        let [found, by_junctions] = [&solution, &unrecorded]
            .map(|it| flows(&graph, &it.summaries, sources, sinks, &mut budget()).unwrap());
        assert_eq!((&found, &by_junctions), (&expected, &expected), "seed {seed}");

        let count = |at_most| {
            count_flows(&graph, &solution.summaries, sources, sinks, at_most, &mut budget())
                .unwrap()
        };
        assert_eq!(count(found.len()), Some(found.len()));
        assert!(found.is_empty() || count(found.len() - 1).is_none());

        flow_count += found.len();
        for (summary, reason) in solution.summaries.iter().zip(&solution.reasons) {
            with_open_loop += usize::from(summary.from == reason.entry);
            with_close_loop += usize::from(summary.to == reason.exit);
            with_edges += usize::from(summary.from != reason.entry && summary.to != reason.exit);
        }
    }
    let counts = [with_edges, with_open_loop, with_close_loop, flow_count, junctions];
    assert!(counts.iter().all(|&count| count > 1000), "too few cases of some kind: {counts:?}");
}

/// Idle searches crowd some of the nodes, so that the searches that matter are postponed.
#[test]
fn crowds_change_no_answer() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let nodes = rng.usize(2..40);
        let graph = random_graph(rng, nodes, 0);
        let later = |site: SiteId| site + 1;
        let mut crowded = graph.clone();
        crowded.homes.insert(SiteId::new(0), None);
        for edge in &mut crowded.edges {
            if let EdgeKind::Open(site) | EdgeKind::Close(site) = &mut edge.kind {
                *site = later(*site);
            }
        }
        let (outside, hub) = (add_node(&mut crowded), add_node(&mut crowded));
        for _ in 0..rng.usize(1..4) {
            add_edge(&mut crowded, hub, node(rng.usize(..nodes)), EdgeKind::Plain);
        }
        for _ in 0..64 * usize::from(frontier::CROWD) {
            let entry = add_node(&mut crowded);
            add_edge(&mut crowded, outside, entry, EdgeKind::Open(SiteId::new(0)));
            add_edge(&mut crowded, entry, hub, EdgeKind::Plain);
        }
        let unrecorded = solve(&crowded, Record::Nothing, &mut budget()).unwrap();
        assert_eq!(paths_of(&graph, &unrecorded), naive_closure(&graph, &[]), "seed {seed}");
        let mut solution = solve(&crowded, Record::Reasons, &mut budget()).unwrap();
        solution.reasons.iter_mut().for_each(|reason| reason.site -= 1);
        assert_eq!(replay(&graph, &solution), naive_closure(&graph, &[]), "seed {seed}");
    }
}

/// Checks that ten times the size takes at most fifteen times the work.
fn assert_scales(run: impl Fn(usize, &mut Budget)) {
    let [small, large] = [2000, 20_000].map(|size| {
        let mut budget = budget();
        run(size, &mut budget);
        budget.spent()
    });
    assert!(large <= 1000 * 20_000, "{large} units of work are over 1,000 for each item");
    assert!(large <= 15 * small, "{small} units of work became {large}");
}

#[test]
fn packs_that_share_a_list_take_linear_work() {
    assert_scales(|packs, budget| {
        let mut graph = Graph::default();
        let (mut inward, mut outward) = (add_node(&mut graph), add_node(&mut graph));
        add_edge(&mut graph, inward, outward, EdgeKind::Plain);
        let mut expected = Vec::new();
        for _ in 0..packs {
            let site = graph.homes.push(None);
            let [from, entry, exit, to, cell_in, cell_out, elsewhere] =
                std::array::from_fn(|_| add_node(&mut graph));
            add_edge(&mut graph, from, entry, EdgeKind::Open(site));
            add_edge(&mut graph, exit, to, EdgeKind::Close(site));
            let list = [(entry, cell_in), (cell_in, inward), (outward, cell_out), (cell_out, exit)];
            for (from, to) in list.into_iter().chain([(entry, elsewhere)]) {
                add_edge(&mut graph, from, to, EdgeKind::Plain);
            }
            (inward, outward) = (cell_in, cell_out);
            expected.push(Summary { from, to });
        }
        let mut found = solve(&graph, Record::Nothing, budget).unwrap().summaries;
        found.sort();
        assert_eq!(found, expected);
    });
}

/// Each definition of a chain uses the one before it, and one more variable of the environment.
#[test]
fn variables_gathered_along_a_chain_take_linear_work() {
    for reversed in [false, true] {
        assert_scales(|links, budget| {
            let mut graph = Graph::default();
            let (mut variables, mut last_use) = (Vec::new(), add_node(&mut graph));
            for place in 0..links as u32 {
                let [constant, scheme, instance] = std::array::from_fn(|_| add_node(&mut graph));
                let variable = graph.scopes.push(Scope { start: place, end: u32::MAX });
                let site = graph.homes.push(Some(place));
                let bracket = if reversed { EdgeKind::Open(site) } else { EdgeKind::Close(site) };
                let plain = [(constant, variable), (variable, scheme), (last_use, scheme)];
                let plain = plain.map(|(a, b)| (a, b, EdgeKind::Plain));
                for (a, b, kind) in plain.into_iter().chain([(scheme, instance, bracket)]) {
                    let (from, to) = if reversed { (b, a) } else { (a, b) };
                    add_edge(&mut graph, from, to, kind);
                }
                variables.push(constant);
                last_use = instance;
            }
            let summaries = solve(&graph, Record::Nothing, budget).unwrap().summaries;
            let mut closed = graph.clone();
            closed.edges.retain(|edge| edge.kind == EdgeKind::Plain);
            let (sources, sinks) = (&variables[..], &[last_use][..]);
            let (sources, sinks) = if reversed { (sinks, sources) } else { (sources, sinks) };
            assert_eq!(flows(&closed, &summaries, sources, sinks, budget).unwrap().len(), links);
        });
    }
}

/// Many sources join a chain of which every link leads to the same two sinks, and the reverse.
#[test]
fn flows_along_a_chain_take_linear_work() {
    for reversed in [false, true] {
        assert_scales(|links, budget| {
            let mut graph = Graph::default();
            let few = [add_node(&mut graph), add_node(&mut graph)];
            let (mut many, mut last) = (Vec::new(), few[0]);
            for _ in 0..links {
                let (end, link) = (add_node(&mut graph), add_node(&mut graph));
                for (a, b) in [(end, link), (link, last), (link, few[1])] {
                    let (from, to) = if reversed { (b, a) } else { (a, b) };
                    add_edge(&mut graph, from, to, EdgeKind::Plain);
                }
                many.push(end);
                last = link;
            }
            let (sources, sinks) =
                if reversed { (&few[..], &many[..]) } else { (&many[..], &few[..]) };
            assert_eq!(flows(&graph, &[], sources, sinks, budget).unwrap().len(), 2 * links);
        });
    }
}

#[test]
fn too_many_summaries_or_flows_are_refused() {
    let mut graph = Graph::default();
    let (site, hub) = (graph.homes.push(None), add_node(&mut graph));
    let side = 2_004;
    assert!(side * side > limits::summaries(2 * side));
    let [sources, sinks] =
        [(); 2].map(|()| Vec::from_iter((0..side).map(|_| add_node(&mut graph))));
    for (&source, &sink) in sources.iter().zip(&sinks) {
        add_edge(&mut graph, source, hub, EdgeKind::Open(site));
        add_edge(&mut graph, hub, sink, EdgeKind::Close(site));
    }
    let fault = solve(&graph, Record::Nothing, &mut Budget::new(u64::MAX)).unwrap_err();
    assert!(fault.code == Code::Limit && fault.message.contains("derived edges"));
    let fault = solve(&graph, Record::Nothing, &mut Budget::new(100_000)).unwrap_err();
    assert!(fault.code == Code::Limit && fault.message.contains("units of work"));
    graph.edges.iter_mut().for_each(|edge| edge.kind = EdgeKind::Plain);
    let fault = flows(&graph, &[], &sources, &sinks, &mut budget()).unwrap_err();
    assert!(fault.code == Code::Limit && fault.message.contains("flows"));
}
