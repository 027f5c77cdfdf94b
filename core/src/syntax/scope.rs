//! The names that are in scope.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

pub struct Scope<'a, T> {
    /// The place in `bindings` of each name's latest.
    latest: FxHashMap<Cow<'a, str>, usize>,
    /// Each name in the order of its binding, with its meaning and the binding that it hides.
    bindings: Vec<(Cow<'a, str>, T, Option<usize>)>,
}

impl<T> Default for Scope<'_, T> {
    fn default() -> Self {
        Scope { latest: FxHashMap::default(), bindings: Vec::new() }
    }
}

impl<'a, T: Copy> Scope<'a, T> {
    pub fn bind(&mut self, name: Cow<'a, str>, meaning: T) {
        let hidden = self.latest.insert(name.clone(), self.bindings.len());
        self.bindings.push((name, meaning, hidden));
    }

    pub fn get(&self, name: &str) -> Option<T> {
        self.meanings(name).next()
    }

    /// Its meaning, and then those that this hides.
    pub fn meanings(&self, name: &str) -> impl Iterator<Item = T> {
        let places =
            std::iter::successors(self.latest.get(name).copied(), |&at| self.bindings[at].2);
        places.map(|place| self.bindings[place].1)
    }

    /// Every meaning, in the order of its binding.
    pub fn all(&self) -> impl Iterator<Item = T> {
        self.bindings.iter().map(|binding| binding.1)
    }

    /// The number of bindings.
    pub fn depth(&self) -> u32 {
        self.bindings.len() as u32
    }

    /// Ends the scope of each binding since it had this [`depth`](Self::depth).
    pub fn return_to(&mut self, depth: u32) {
        for (name, _, hidden) in self.bindings.drain(depth as usize..).rev() {
            match hidden {
                Some(place) => self.latest.insert(name, place),
                None => self.latest.remove(&name),
            };
        }
    }

    /// The name in scope, or among `others`, that `name` is most likely a slip for.
    pub fn nearest<'b>(&'b self, name: &str, others: &[&'b str]) -> Option<&'b str> {
        let length = name.chars().count();
        if length > 40 {
            return None;
        }
        let name = name.to_ascii_lowercase();
        let in_scope = self.bindings.iter().rev().take(10_000).map(|(known, ..)| known.as_ref());
        in_scope
            .chain(others.iter().copied())
            .filter(|known| known.len().abs_diff(name.len()) <= 4)
            .map(|known| (strsim::osa_distance(&name, &known.to_ascii_lowercase()), known))
            .filter(|&(distance, _)| distance <= length / 3)
            .min_by_key(|&(distance, _)| distance)
            .map(|(_, known)| known)
    }
}
