//! The picture of a question, against its arrows and the closed graph.

use std::collections::BTreeSet;

use labelflow::internal::Topic;
use labelflow::internal::derivation::{Derivation, EdgeId, EdgeKind, NodeId};
use labelflow::internal::figure::*;

use crate::{Subject, draw, for_each_subject, sample, whole};

/// The far ends that are drawn, each with whether it is drawn as a flow.
pub fn drawn_ends(figure: &Figure) -> BTreeSet<(&str, bool)> {
    let ends = figure.trails.iter().map(|trail| (&figure.nodes[trail.end], trail));
    let end = |(node, trail): (&'_ Node, &Trail)| {
        let is_solid = trail.edges.iter().all(|&edge| !figure.edges[edge].is_pale);
        assert_eq!((!node.is_pale, is_solid), (trail.flows, trail.flows), "{}", node.text);
    };
    ends.clone().for_each(end);
    ends.map(|(node, trail)| (&*node.name, trail.flows)).collect()
}

/// The number before `noun` in the note on what is not drawn.
pub fn left_out(figure: &Figure, noun: &str) -> usize {
    let words: Vec<&str> = figure.note.split(' ').collect();
    let count = |pair: &[&str]| pair[0].parse().ok().filter(|_| pair[1].starts_with(noun));
    words.windows(2).find_map(count).unwrap_or(0)
}

/// Whether the edges that a trail stands for lead, in the closed graph, from its start to its end.
pub fn is_a_path(figure: &Figure, trail: &Trail, derivation: &Derivation) -> bool {
    let drawn = || trail.edges.iter().map(|&edge| &figure.edges[edge]);
    let behind =
        drawn().flat_map(|edge| edge.origins.iter().chain(&figure.nodes[edge.to].contracted));
    let ends = |id: &EdgeId| {
        let edge = derivation.edges[*id];
        let forth = Some((edge.from, edge.to));
        [forth, matches!(edge.kind, EdgeKind::Renaming(_)).then_some((edge.to, edge.from))]
    };
    let edges: Vec<(NodeId, NodeId)> = behind.flat_map(ends).flatten().collect();
    // A variable in a definition that was copied is one node of the picture, and several labels.
    let copies = |node: NodeIx| {
        let own = &derivation.nodes[figure.nodes[node].labels[0]];
        derivation.nodes.indices().filter(move |&it| derivation.nodes[it].span == own.span)
    };
    let mut reached: BTreeSet<NodeId> = copies(drawn().next().unwrap().from).collect();
    while let Some(&(_, to)) =
        edges.iter().find(|it| reached.contains(&it.0) && !reached.contains(&it.1))
    {
        reached.insert(to);
    }
    copies(drawn().next_back().unwrap().to).any(|end| reached.contains(&end))
}

/// Whether a reader finds a `)` that meets the `(` of another site, unless brackets are left out.
fn reads_as_a_clash(figure: &Figure, trail: &Trail) -> Option<bool> {
    let words = trail.edges.iter().flat_map(|&edge| figure.edges[edge].text.split_whitespace());
    let (mut entered, mut clashes) = (Vec::new(), false);
    for word in words {
        match word.split_at_checked(1)? {
            ("(", site) => entered.push(site),
            (")", site) => clashes |= entered.pop().is_some_and(|open| open != site),
            _ => return None,
        }
    }
    Some(clashes)
}

pub fn assert_tidy(title: &str, figure: &Figure) {
    let scene = figure.scene(usize::MAX, &Emphasis::default(), &[]);
    let mut taken: Vec<(Rect, &str)> = Vec::new();
    for mark in scene.items.iter().flat_map(|item| &item.marks) {
        let Mark::Text { at, text, size, .. } = mark else { continue };
        let room = Rect::around(*at, text.chars().count() as f32 * 0.6 * size - 0.1, *size);
        assert!(!text.contains('#'), "{text} is a serial name: {title}");
        assert_eq!(scene.bounds.union(room), scene.bounds, "{text} is cut off: {title}");
        let other = taken.iter().find(|other| other.0.overlaps(room));
        assert!(other.is_none(), "{text} overlaps {other:?}: {title}");
        taken.push((room, text));
    }
    for (id, frame) in figure.frames.iter_enumerated() {
        for (node, drawn) in figure.nodes.iter_enumerated() {
            let belongs = figure.frames_around(node).any(|around| around == id);
            assert_eq!(frame.bounds.overlaps(drawn.bounds), belongs, "{}: {title}", drawn.text);
        }
    }
    for step in &figure.steps {
        let sentence = step.sentence.to_string();
        let is_clean = !sentence.contains('#') && !sentence.contains("  ");
        assert!(sentence.ends_with('.') && is_clean, "{sentence}: {title}");
    }
    assert!(figure.edges.iter().all(|edge| edge.step.is_some()), "{title}");
}

#[test]
fn a_tree_draws_each_arrow_by_a_real_path_or_counts_it_as_left_out() {
    let (mut abridged, mut clashes) = (0, 0);
    for_each_subject(|Subject { title, analyzed, .. }| {
        let derivation = analyzed.derivation().unwrap();
        for label in sample(&analyzed.report().labels, 12) {
            let (topic, title) =
                (Topic::Label(label.name.clone()), format!("{}, {title}", label.name));
            let arrows = analyzed.arrows_of(&topic).unwrap();
            let expected = arrows.arrows.iter().map(|it| (&*it.label.name, it.flows)).collect();
            let chosen = arrows.arrows.last().map(|arrow| arrow.label.name.clone());
            let in_room = |room| Question {
                topic: topic.clone(),
                room,
                chosen: chosen.clone(),
                ..Question::default()
            };
            for question in
                [whole(topic.clone()), in_room(point(760.0, 440.0)), in_room(point(360.0, 220.0))]
            {
                let (room, is_whole) = (question.room, question.is_whole);
                let figure = draw(analyzed, question);
                let drawn = drawn_ends(&figure);
                assert!(drawn.is_subset(&expected), "{title}");
                let omitted = left_out(&figure, if arrows.onward { "use" } else { "value" });
                assert_eq!(drawn.len() + omitted, expected.len(), "{}: {title}", figure.note);
                assert!(
                    is_whole || chosen.iter().all(|name| figure.trail(name).is_some()),
                    "{title}"
                );
                for trail in &figure.trails {
                    assert!(is_a_path(&figure, trail, &derivation), "{title}");
                    let reading = reads_as_a_clash(&figure, trail);
                    assert_ne!(
                        reading,
                        Some(trail.flows),
                        "{}: {title}",
                        figure.nodes[trail.end].text
                    );
                    clashes += usize::from(reading == Some(true));
                }
                assert_tidy(&title, &figure);
                assert!(is_whole || figure.bounds.height() <= room.y, "{title}");
                assert!(is_whole || figure.bounds.width() <= room.x || drawn.len() <= 2, "{title}");
                abridged += usize::from(figure.is_abridged);
            }
        }
    });
    assert!(abridged > 100 && clashes > 100, "only {abridged} abridged, and {clashes} clashes");
}
