//! Reads the flows off a picture, naively, as a student would.

use std::collections::BTreeSet;

use labelflow::internal::figure::*;

/// The flows that a reader would work out from the picture, ignoring its summary edges.
pub fn flows_in_picture(figure: &Figure) -> BTreeSet<(String, String)> {
    type Pairs = BTreeSet<(NodeIx, NodeIx)>;
    let compose = |first: &Pairs, second: &Pairs| -> Pairs {
        let after = |node: NodeIx| second.range((node, NodeIx::new(0))..(node + 1, NodeIx::new(0)));
        first.iter().flat_map(|&(a, b)| after(b).map(move |&(_, c)| (a, c))).collect()
    };
    let closed = |mut pairs: Pairs| loop {
        let longer = compose(&pairs, &pairs);
        if longer.is_subset(&pairs) {
            break pairs;
        }
        pairs.extend(longer);
    };
    let edges = |wanted: &dyn Fn(&Edge) -> bool| -> Pairs {
        figure.edges.iter().filter(|edge| wanted(edge)).map(|edge| (edge.from, edge.to)).collect()
    };
    use EdgeStyle::*;
    let mut matched = edges(&|edge| matches!(edge.style, Plain | Copied | Closing | Unified));
    matched.extend(figure.nodes.indices().map(|node| (node, node)));
    let sites: BTreeSet<&str> =
        figure.edges.iter().filter_map(|edge| edge.text.strip_prefix('(')).collect();
    let mut size = 0;
    while size < matched.len() {
        size = matched.len();
        matched = closed(matched);
        for site in &sites {
            let [opens, closes] =
                ['(', ')'].map(|side| edges(&|edge| edge.text == format!("{side}{site}")));
            matched.extend(compose(&compose(&opens, &matched), &closes));
        }
    }
    let [closes, opens] =
        [')', '('].map(|side| closed(&matched | &edges(&|edge| edge.text.starts_with(side))));
    (compose(&closes, &opens).into_iter())
        .map(|(from, to)| (&figure.nodes[from], &figure.nodes[to]))
        .filter(|(from, to)| (from.kind, to.kind) == (NodeKind::Constructor, NodeKind::Destructor))
        .map(|(from, to)| (from.name.clone(), to.name.clone()))
        .collect()
}
