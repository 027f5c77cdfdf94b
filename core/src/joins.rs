//! Why two members of a class are equal. The equations that each joined two classes form a forest, and
//! the one path between two members of a tree is the reason.

use index_vec::{Idx, IndexVec, index_vec};

use crate::graph::Adjacency;

pub struct Joins<Member: Idx> {
    sides: Vec<[Member; 2]>,
    touching: Adjacency<usize, Member>,
    /// Each member's depth in its tree, and the join towards the root.
    places: IndexVec<Member, Option<(u32, usize)>>,
}

impl<Member: Idx> Joins<Member> {
    /// A join goes by its place in `sides`.
    pub fn new(members: usize, sides: Vec<[Member; 2]>) -> Self {
        let ends = sides.iter().zip(0..).flat_map(|(sides, join)| sides.map(|side| (side, join)));
        let touching = Adjacency::new(members, ends);
        Joins { sides, touching, places: index_vec![None; members] }
    }

    /// Each join at `member`, with its other side.
    pub fn at(&self, member: Member) -> impl Iterator<Item = (usize, Member)> {
        self.touching.of(member).iter().map(move |&join| (join, self.across(join, member)))
    }

    /// A join on the path between two members of a tree, with its side towards `from` and that towards `to`.
    pub fn between(&mut self, from: Member, to: Member) -> (usize, [Member; 2]) {
        // The deeper end takes one step towards the other.
        let [(own, up), (theirs, down)] = [from, to].map(|end| self.place(end));
        if own >= theirs {
            (up, [from, self.across(up, from)])
        } else {
            (down, [self.across(down, to), to])
        }
    }

    fn across(&self, join: usize, from: Member) -> Member {
        let [one, other] = self.sides[join];
        if one == from { other } else { one }
    }

    /// The first member of a tree that is asked about becomes its root.
    fn place(&mut self, member: Member) -> (u32, usize) {
        let mut pending =
            Vec::from_iter(self.places[member].is_none().then_some((member, 0, usize::MAX)));
        while let Some((next, depth, up)) = pending.pop() {
            self.places[next] = Some((depth, up));
            let down = self.at(next).filter(|&(join, _)| join != up);
            pending.extend(down.map(|(join, below)| (below, depth + 1, join)));
        }
        self.places[member].expect("its tree has been visited")
    }
}
