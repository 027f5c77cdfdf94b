//! The question that the user has put, and how much of its answer is open.

use labelflow::Arrow;
use labelflow::internal::figure::Figure;
use labelflow::internal::{Edit, Topic, outlives_edits};
use labelflow_worker::questions::arrows::Aimed;

#[derive(Clone, Default, PartialEq)]
pub struct Asking {
    /// Without one, a program that names no labels gets the most telling.
    pub topic: Option<Topic>,
    /// Whether the answer takes the place of the graph of named labels.
    pub is_drawn: bool,
    /// The name of the far end whose arrow is opened into its hops.
    pub chosen: Option<String>,
    /// The text of that far end, if it was typed and has no path at all.
    pub pathless: Option<String>,
    /// The question that was left for the map, to go back to.
    pub left: Option<Topic>,
    /// The starts of the sites whose boxes are open.
    pub opened: Vec<u32>,
    /// Nothing is left out for want of room.
    pub is_whole: bool,
}

/// The arrows that are shown until all are asked for: flows, and what `subtyping` would add.
const AT_FIRST: [usize; 2] = [12, 5];

impl Asking {
    /// The flows, or the other arrows, that the editor and the card show. Gives too how many more
    /// there are. Those that the figure draws are always among them.
    pub fn shown<'a>(
        &self,
        aimed: &'a Aimed,
        figure: Option<&Figure>,
        flows: bool,
    ) -> (Vec<&'a Arrow>, usize) {
        let of_kind = || aimed.arrows.arrows.iter().filter(move |arrow| arrow.flows == flows);
        let is_drawn =
            |arrow: &&Arrow| figure.is_some_and(|it| it.trail(&arrow.label.name).is_some());
        let most = if self.is_whole { usize::MAX } else { AT_FIRST[usize::from(!flows)] };
        let mut spare = most.saturating_sub(of_kind().filter(is_drawn).count());
        let is_shown = |arrow: &&Arrow| {
            is_drawn(arrow) || spare.checked_sub(1).map(|left| spare = left).is_some()
        };
        let shown: Vec<&Arrow> = of_kind().filter(is_shown).collect();
        let more = of_kind().count() - shown.len() + aimed.omitted[usize::from(!flows)];
        (shown, more)
    }

    pub fn drawn(topic: Topic) -> Asking {
        Asking { topic: Some(topic), is_drawn: true, ..Asking::default() }
    }

    /// What the question becomes when `next` is asked.
    pub fn then(self, next: Asking) -> Asking {
        let is_browsing = |it: &Asking| matches!(it.topic, Some(Topic::Map | Topic::Definition(_)));
        let left = if is_browsing(&self) { self.left } else { self.topic };
        Asking { left: left.filter(|_| is_browsing(&next)), ..next }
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
            pathless: None,
            left: self.left.and_then(|topic| topic.after(edit)),
            opened: self.opened.into_iter().filter_map(|site| edit.moved(site)).collect(),
            // A question of the page's own choosing may now be another.
            is_whole: self.is_whole && topic.is_some(),
            topic,
            ..self
        }
    }
}
