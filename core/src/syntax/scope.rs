//! The names that are in scope.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

pub struct Scope<'a, T> {
    meanings: FxHashMap<Cow<'a, str>, T>,
    /// Each name in the order of its binding, with the meaning that it hides.
    hidden: Vec<(Cow<'a, str>, Option<T>)>,
}

impl<'a, T: Copy> Scope<'a, T> {
    pub fn new() -> Self {
        Scope { meanings: FxHashMap::default(), hidden: Vec::new() }
    }

    pub fn bind(&mut self, name: Cow<'a, str>, meaning: T) {
        let before = self.meanings.insert(name.clone(), meaning);
        self.hidden.push((name, before));
    }

    pub fn get(&self, name: &str) -> Option<T> {
        self.meanings.get(name).copied()
    }

    /// Ends the scope of the latest binding.
    pub fn unbind(&mut self) {
        match self.hidden.pop() {
            Some((name, Some(before))) => self.meanings.insert(name, before),
            Some((name, None)) => self.meanings.remove(&name),
            None => None,
        };
    }

    /// The name in scope, or among `others`, that `name` is most likely a slip for.
    pub fn nearest<'b>(&'b self, name: &str, others: &[&'b str]) -> Option<&'b str> {
        let length = name.chars().count();
        if length > 40 {
            return None;
        }
        let name = name.to_lowercase();
        let in_scope = self.hidden.iter().rev().take(10_000).map(|(known, _)| known.as_ref());
        in_scope
            .chain(others.iter().copied())
            .filter(|known| known.len().abs_diff(name.len()) <= 4)
            .map(|known| (strsim::osa_distance(&name, &known.to_lowercase()), known))
            .filter(|&(distance, _)| distance <= length / 3)
            .min_by_key(|&(distance, _)| distance)
            .map(|(_, known)| known)
    }
}
