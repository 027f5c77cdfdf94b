//! A naive substitution, which shares no code with the engine's unifier.

use std::collections::{BTreeMap, HashMap};

use labelflow::Shape;

#[derive(Default)]
pub struct Substitution(HashMap<String, Shape>);

impl Substitution {
    pub fn apply(&self, shape: &Shape) -> Shape {
        match shape {
            Shape::Variable { variable, .. } => match self.0.get(variable) {
                Some(bound) => self.apply(bound),
                None => Shape::Variable { variable: variable.clone(), quantified: false },
            },
            Shape::Compound { head, parts } => Shape::Compound {
                head: head.clone(),
                parts: parts.iter().map(|it| self.apply(it)).collect(),
            },
            Shape::Record { head, fields, rest } => {
                let mut fields: BTreeMap<_, _> =
                    fields.iter().map(|(name, it)| (name.clone(), self.apply(it))).collect();
                let rest = match rest.as_deref().map(|rest| self.apply(rest)) {
                    Some(Shape::Record { fields: more, rest, .. }) => {
                        fields.extend(more);
                        rest
                    }
                    other => other.map(Box::new),
                };
                Shape::Record { head: head.clone(), fields, rest }
            }
        }
    }

    pub fn bind(&mut self, unknown: &Shape, shape: &Shape) {
        let Shape::Variable { variable, .. } = unknown else { panic!("{unknown:?} is no unknown") };
        assert!(
            self.0.insert(variable.clone(), shape.clone()).is_none(),
            "{variable} is bound twice"
        );
    }
}

/// Whether `shape` is `scheme` with something in place of each variable.
pub fn is_instance(scheme: &Shape, shape: &Shape, chosen: &mut HashMap<String, Shape>) -> bool {
    match (scheme, shape) {
        (Shape::Variable { variable, .. }, _) => {
            chosen.entry(variable.clone()).or_insert(shape.clone()) == shape
        }
        (Shape::Compound { head, parts }, Shape::Compound { head: other, parts: theirs }) => {
            head == other
                && parts.len() == theirs.len()
                && parts.iter().zip(theirs).all(|(a, b)| is_instance(a, b, chosen))
        }
        (Shape::Record { fields, rest, .. }, Shape::Record { fields: theirs, rest: more, .. }) => {
            (rest.is_some() || more.is_none() && fields.len() == theirs.len())
                && fields.iter().all(|(name, own)| {
                    theirs.get(name).is_some_and(|it| is_instance(own, it, chosen))
                })
        }
        _ => false,
    }
}
