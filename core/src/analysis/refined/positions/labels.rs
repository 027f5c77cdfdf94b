//! A labelled type for each point, and `τ ≤ τ'` between them.
//!
//! A type that contains itself cannot have a label for each of its endless positions. So within one
//! cycle it has one for each class and variance (Mossin, section 9.3.1).

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::Classes;
use super::uses::{Key, Use};
use crate::analysis::refined::ClassId;
use crate::analysis::refined::draft::{Draft, LOOKUP};
use crate::analysis::refined::template::{Purpose, Template};
use crate::analysis::refined::{ContextId, Ground, Share, Version};
use crate::analysis::untyped::Action;
use crate::constraints::constant;
use crate::diagnostic::Fault;
use crate::graph::{Edge, EdgeId, NodeId};
use crate::limits::{self, Budget};
use crate::shapes::{Head, Variance};
use crate::syntax::Program;

/// The positions of a class's type. Each lists its parts, with the numbers of their positions.
type Layout = Arc<[Vec<(Key, u32)>]>;

/// A position in the type of one point.
#[derive(Clone)]
struct Place {
    first: NodeId,
    layout: Layout,
    position: u32,
}

impl Place {
    fn node(&self) -> NodeId {
        self.first + self.position as usize
    }

    fn parts(&self) -> impl Iterator<Item = (Key, Place)> {
        let parts = self.layout[self.position as usize].iter();
        parts.map(|&(key, position)| (key, Place { position, ..self.clone() }))
    }
}

fn variance((head, index): Key) -> Variance {
    head.variance_of_part(index as usize)
}

/// All that matters of a part of the dynamic type is its variance, so one part stands for each.
fn dynamic_key(key: Key) -> Key {
    match variance(key) {
        Variance::Covariant => (Head::Package, 0),
        Variance::Contravariant => (Head::Function, 0),
        Variance::Invariant => (Head::Ref, 0),
    }
}

struct Labeller<'a, 'b, 'c> {
    program: &'a Program,
    classes: &'b mut Classes,
    budget: &'b mut Budget<'c>,
    /// The parts that the dynamic type has in this program.
    dynamic_keys: Vec<Key>,
    layouts: FxHashMap<ClassId, Layout>,
    types: IndexVec<NodeId, Option<Place>>,
    draft: Draft,
}

/// The graph, and the outermost label of each point that has any edge.
pub fn constrain(
    template: &Template,
    uses: &IndexVec<EdgeId, Use>,
    classes: &mut Classes,
    budget: &mut Budget,
) -> Result<(Draft, IndexVec<NodeId, Option<NodeId>>), Fault> {
    let mut dynamic_keys = Vec::new();
    for class in classes.all.iter().filter(|class| class.is_dynamic) {
        for key in class.parts.keys().copied().map(dynamic_key) {
            dynamic_keys.extend((!dynamic_keys.contains(&key)).then_some(key));
        }
    }
    let (program, types) = (template.program, index_vec![None; template.untyped.points.len()]);
    let (layouts, draft) = (FxHashMap::default(), Draft::new(program));
    let mut this = Labeller { program, classes, budget, dynamic_keys, layouts, types, draft };
    for (id, &Edge { from, to, .. }) in template.edges.iter_enumerated() {
        let ground = Ground::Given(template.origin(id));
        let (point, own) = match template.purpose(id) {
            Purpose::Passes => {
                let (lower, upper) = (this.type_of(from)?, this.type_of(to)?);
                this.subtype(lower, upper, ground)?;
                continue;
            }
            Purpose::Makes(label) => {
                let own = this.type_of(to)?;
                this.draft.edge(constant(label), own.node(), ground);
                (to, own)
            }
            Purpose::Consumes(label) => {
                let own = this.type_of(from)?;
                let is_deep = matches!(template.untyped.action(id), Action::Inspect(_));
                this.consume(own.clone(), constant(label), is_deep, ground);
                (from, own)
            }
        };
        let is_dynamic = this.classes.all[this.classes.of_point[point]].is_dynamic;
        let parts: FxHashMap<Key, Place> = own.parts().collect();
        this.draft.work += LOOKUP * parts.len();
        for link in &uses[id].links {
            let key = uses[id].head.zip(link.part);
            let key = key.map(|key| if is_dynamic { dynamic_key(key) } else { key });
            let (part, other) =
                (key.map_or(&own, |key| &parts[&key]).clone(), this.type_of(link.point)?);
            let (lower, upper) = if link.is_inward { (other, part) } else { (part, other) };
            this.subtype(lower, upper, ground)?;
        }
        this.draft.settle(this.budget)?;
    }
    Ok((this.draft, this.types.iter().map(|ty| ty.as_ref().map(Place::node)).collect()))
}

impl Labeller<'_, '_, '_> {
    fn type_of(&mut self, point: NodeId) -> Result<Place, Fault> {
        if let Some(known) = &self.types[point] {
            return Ok(known.clone());
        }
        let (layout, first) =
            (self.layout(self.classes.of_point[point])?, self.draft.versions.next_idx());
        let share = |position| if position == 0 { Share::All } else { Share::Position(position) };
        let version = |position| Version { point, context: ContextId::TOP, share: share(position) };
        self.draft.versions.extend((0..layout.len() as u32).map(version));
        self.draft.work += layout.len();
        Ok(self.types[point].insert(Place { first, layout, position: 0 }).clone())
    }

    fn layout(&mut self, class: ClassId) -> Result<Layout, Fault> {
        if let Some(known) = self.layouts.get(&class) {
            return Ok(known.clone());
        }
        let all = &self.classes.all;
        // `None` is the dynamic type. A position also says where its cycle was entered.
        let known_as = |class: ClassId| Some(class).filter(|&class| !all[class].is_dynamic);
        let mut positions = vec![(known_as(class), Variance::Covariant, 0)];
        let mut numbers = FxHashMap::from_iter([(positions[0], 0)]);
        let (mut layout, mut paths) = (Vec::new(), vec![String::new()]);
        while let Some(&(whole, outer, entry)) = positions.get(layout.len()) {
            let parts: Vec<(Key, Option<ClassId>)> = match whole {
                None => self.dynamic_keys.iter().map(|&key| (key, None)).collect(),
                Some(whole) => {
                    all[whole].parts.iter().map(|(&key, &it)| (key, known_as(it))).collect()
                }
            };
            self.budget
                .spend(4 * LOOKUP * (1 + parts.len()) + paths[layout.len()].len() * parts.len())?;
            let mut numbered = Vec::new();
            for (key, part) in parts {
                let cycle = |class: Option<ClassId>| class.map(|class| all[class].cycle);
                let stays = cycle(part) == cycle(whole) && cycle(part) != Some(None);
                let next = positions.len() as u32;
                let position = (part, outer.then(variance(key)), if stays { entry } else { next });
                let number = *numbers.entry(position).or_insert(next);
                if number == next {
                    positions.push(position);
                    paths.push(format!(
                        "{}.{}",
                        paths[layout.len()],
                        super::show::part_name(self.program, key)
                    ));
                }
                numbered.push((key, number));
            }
            layout.push(numbered);
            if positions.len() > limits::SHAPE_SIZE as usize {
                return Err(limits::exceeded(
                    Default::default(),
                    limits::SHAPE_SIZE,
                    "positions in one shape",
                ));
            }
        }
        self.classes.paths[class] = paths;
        Ok(self.layouts.entry(class).or_insert(layout.into()).clone())
    }

    /// `lower ≤ upper`, which visits each pair of labels once.
    fn subtype(&mut self, lower: Place, upper: Place, ground: Ground) -> Result<(), Fault> {
        let (mut pending, mut seen) =
            (vec![(lower, upper, Variance::Covariant)], FxHashSet::default());
        while let Some((lower, upper, outer)) = pending.pop() {
            let (from, to) = (lower.node(), upper.node());
            self.draft.work += LOOKUP;
            if from != to && seen.insert((from, to, outer)) {
                outer.is_output().then(|| self.draft.edge(from, to, ground));
                outer.is_input().then(|| self.draft.edge(to, from, ground));
                let first = pending.len();
                let parts = lower.parts().zip(upper.parts());
                pending.extend(
                    parts.map(|((key, one), (_, other))| (one, other, outer.then(variance(key)))),
                );
                pending[first..].reverse();
            }
            self.draft.settle(self.budget)?;
        }
        Ok(())
    }

    /// A comparison consumes all that its operands hold, but for what functions take and give.
    fn consume(&mut self, subject: Place, destructor: NodeId, is_deep: bool, ground: Ground) {
        let (mut pending, mut seen) = (vec![subject], FxHashSet::default());
        while let Some(place) = pending.pop() {
            self.draft.edge(place.node(), destructor, ground);
            if is_deep && seen.insert(place.node()) {
                pending.extend(place.parts().filter(|it| it.0.0 != Head::Function).map(|it| it.1));
            }
        }
    }
}
