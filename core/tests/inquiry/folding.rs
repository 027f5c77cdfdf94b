//! Closed boxes, the map of them, and the inside of each.

use labelflow::internal::Topic;
use labelflow::internal::figure::*;

use crate::trees::{assert_tidy, drawn_ends, is_a_path, left_out};
use crate::{Subject, draw, for_each_subject, sample, whole};

fn closed_boxes(figure: &Figure) -> impl Iterator<Item = (u32, &Node)> {
    figure.nodes.iter().filter_map(|node| match node.action {
        Some(Action::Toggle(site)) => Some((site, node)),
        _ => None,
    })
}

fn summaries(node: &Node) -> impl Iterator<Item = &[String; 2]> {
    node.rows.iter().filter_map(|row| if let Row::Summary(ends) = row { Some(ends) } else { None })
}

#[test]
fn opening_boxes_changes_no_answer() {
    let mut boxes = 0;
    for_each_subject(|Subject { title, analyzed, .. }| {
        let derivation = analyzed.derivation().unwrap();
        for label in sample(&analyzed.report().labels, 12) {
            let (topic, title) =
                (Topic::Label(label.name.clone()), format!("{}, {title}", label.name));
            let closed = draw(analyzed, whole(topic.clone()));
            let (mut figure, mut opened) = (closed.clone(), Vec::new());
            for _ in 0..4 {
                let next = closed_boxes(&figure).map(|it| it.0).find(|it| !opened.contains(it));
                let Some(site) = next else { break };
                opened.push(site);
                figure =
                    draw(analyzed, Question { opened: opened.clone(), ..whole(topic.clone()) });
                assert_eq!(drawn_ends(&figure), drawn_ends(&closed), "{title}");
                assert!(closed_boxes(&figure).all(|(site, _)| !opened.contains(&site)), "{title}");
                let closes_it = |frame: &Frame| frame.action == Some(Action::Toggle(site));
                assert!(figure.frames.iter().any(closes_it), "{title}");
                assert!(
                    figure.trails.iter().all(|it| is_a_path(&figure, it, &derivation)),
                    "{title}"
                );
                assert_tidy(&title, &figure);
                boxes += 1;
            }
        }
    });
    assert!(boxes > 200, "only {boxes} boxes were opened");
}

#[test]
fn the_map_shows_the_summary_edges_that_the_inside_of_each_box_has() {
    let mut compared = 0;
    for_each_subject(|Subject { title, analyzed, .. }| {
        let (map, derivation) = (draw(analyzed, whole(Topic::Map)), analyzed.derivation().unwrap());
        assert_tidy(title, &map);
        for card in &map.nodes {
            let Some(Action::Ask(topic)) = card.action.clone() else { panic!("{title}") };
            let (inside, title) = (draw(analyzed, whole(topic)), format!("{}, {title}", card.text));
            assert_tidy(&title, &inside);
            let port = |node: NodeIx| {
                let node = &inside.nodes[node];
                let (variable, path) =
                    node.text.split_at(node.text.find('.').unwrap_or(node.text.len()));
                let is_constant = matches!(node.kind, NodeKind::Constructor | NodeKind::Destructor);
                (!is_constant).then(|| format!("{}{path}", variable.split(':').next().unwrap()))
            };
            let mut found: Vec<[String; 2]> = Vec::new();
            for trail in &inside.trails {
                assert!(trail.flows && is_a_path(&inside, trail, &derivation), "{title}");
                let root = inside.edges[*trail.edges.last().unwrap()].to;
                found.extend(port(trail.end).zip(port(root)).map(<[String; 2]>::from));
            }
            let is_cut = |text: &String| text.contains('…');
            if left_out(&inside, "more") + left_out(&inside, "value") > 0
                || summaries(card).chain(&found).flatten().any(is_cut)
            {
                continue;
            }
            assert!(summaries(card).all(|summary| found.contains(summary)), "{found:?}: {title}");
            let says_so =
                card.rows.iter().any(|row| matches!(row, Row::Words(it) if it.starts_with("and ")));
            let is_shown = |[from, to]: &[String; 2]| {
                let has = |one: &str, other: &str| {
                    summaries(card).any(|[a, b]| {
                        one.strip_prefix(a).is_some_and(|part| other.strip_prefix(b) == Some(part))
                    })
                };
                has(from, to) || has(to, from)
            };
            assert!(says_so || found.iter().all(is_shown), "{found:?} in {:?}: {title}", card.rows);
            compared += found.len();
        }
    });
    assert!(compared > 300, "only {compared} summary edges were compared");
}
