use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;

#[test]
fn shared_sets_hold_what_was_put_in_them() {
    let rng = &mut Rng::with_seed(1);
    let mut sets = Sets::new(limits::table_bytes(0));
    let mut made = vec![(EMPTY, BTreeSet::<u32>::new())];
    for _ in 0..2000 {
        let (a, b) = (&made[rng.usize(..made.len())], &made[rng.usize(..made.len())]);
        let (set, expected) = match rng.u8(..4) {
            0 => {
                let [far, long] = [rng.u32(..22), rng.u32(..10)].map(|bits| 1 << bits);
                let start = rng.u32(..far);
                let numbers = start..start + rng.u32(..long);
                (sets.span(numbers.clone()), numbers.collect())
            }
            1 => {
                let end = rng.choice(&a.1).map_or(0, |number| number + rng.u32(..2));
                (sets.below(a.0, end), a.1.range(..end).copied().collect())
            }
            _ => (sets.union(a.0, b.0), &a.1 | &b.1),
        };
        let mut found = Vec::new();
        sets.for_each(set, &mut |number| found.push(number));
        assert!(found.iter().eq(&expected));
        assert_eq!(sets.len(set), expected.len());
        assert_eq!(set == EMPTY, expected.is_empty());
        for probe in found.iter().flat_map(|&n| [n, n + 1, n ^ 64, n ^ 4096]).chain([0, u32::MAX]) {
            assert_eq!(sets.contains(set, probe), expected.contains(&probe));
        }
        made.push((set, expected));
    }
}

#[test]
fn reach_agrees_with_one_search_for_each_node() {
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let nodes = rng.usize(1..700);
        let (cycles, share) = (rng.f32() / 20.0, rng.f32() * 2.0);
        let edge = |from: usize| {
            let to = if rng.f32() < cycles { from + rng.usize(..9) } else { rng.usize(..=from) };
            (NodeId::new(from), NodeId::new(to % nodes))
        };
        let chain = (1..nodes).filter(|from| from % 300 != 0 && seed % 2 == 0);
        let mut edges: Vec<_> =
            chain.map(|from| (NodeId::new(from), NodeId::new(from - 1))).collect();
        let leads_on = |from: &usize| seed % 3 != 0 || !from.is_multiple_of(4);
        edges.extend((0..nodes).chain(nodes / 2..nodes).filter(leads_on).map(edge));
        let next = Adjacency::new(nodes, edges.into_iter());
        let is_target: Vec<_> = (0..nodes).map(|_| rng.f32() < share).collect();
        let mut roots: Vec<_> = (0..nodes).map(NodeId::new).collect();
        rng.shuffle(&mut roots);
        let is_target = |node: NodeId| is_target[node.index()];
        let reach =
            Reach::new(&next, roots.iter().copied(), is_target, &mut Budget::new(limits::WORK))
                .unwrap();
        for &root in &roots {
            let (mut seen, mut stack) = (vec![false; nodes], vec![root]);
            while let Some(node) = stack.pop() {
                if !std::mem::replace(&mut seen[node.index()], true) {
                    stack.extend(next.of(node));
                }
            }
            let targets = (0..nodes).map(NodeId::new).filter(|&node| is_target(node));
            let expected: Vec<_> = targets.clone().filter(|node| seen[node.index()]).collect();
            let mut found = Vec::new();
            reach.for_each(root, |target| found.push(target));
            found.sort();
            assert_eq!((reach.count(root), &found), (expected.len(), &expected), "seed {seed}");
            assert!(
                targets.filter(|&target| reach.reaches(root, target)).eq(expected),
                "seed {seed}"
            );
        }
    }
}
