//! The question that the user has put, and how much of its answer is open.

use labelflow::internal::{Edit, Topic, outlives_edits};

#[derive(Clone, Default, PartialEq)]
pub struct Asking {
    /// Without one, a program that names no labels gets the most telling.
    pub topic: Option<Topic>,
    /// Whether the answer takes the place of the graph of named labels.
    pub is_drawn: bool,
    /// The name of the far end whose arrow is opened into its hops.
    pub chosen: Option<String>,
    /// The starts of the sites whose boxes are open.
    pub opened: Vec<u32>,
    /// Nothing is left out for want of room.
    pub is_whole: bool,
}

impl Asking {
    pub fn drawn(topic: Topic) -> Asking {
        Asking { topic: Some(topic), is_drawn: true, ..Asking::default() }
    }

    pub fn toggle(&mut self, site: u32) {
        match self.opened.iter().position(|&open| open == site) {
            Some(at) => _ = self.opened.remove(at),
            None => self.opened.push(site),
        }
    }

    /// What is left of it after an edit. Nothing outlives the text that it was about.
    pub fn after(self, edit: Edit) -> Asking {
        let topic = match self.topic.map(|topic| topic.after(edit)) {
            Some(None) => return Asking::default(),
            kept => kept.flatten(),
        };
        Asking {
            chosen: self.chosen.filter(|name| outlives_edits(name)),
            opened: self.opened.into_iter().filter_map(|site| edit.moved(site)).collect(),
            // A question of the page's own choosing may now be another.
            is_whole: self.is_whole && topic.is_some(),
            topic,
            ..self
        }
    }
}
