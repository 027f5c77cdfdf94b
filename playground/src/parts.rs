//! The live parts of a page. The rest of it is plain HTML, which Yew leaves alone.

use yew::prelude::*;

/// Views, by names that are unique in the page.
#[derive(Default)]
pub struct Parts(Vec<(String, Html)>);

/// Puts a page's parts where they belong: among its text when it is written, and in place of what
/// was written when it comes to life.
pub type Placement = Callback<Parts, Html>;

impl Parts {
    pub fn add(&mut self, name: impl Into<String>, view: Html) {
        self.0.push((name.into(), view));
    }

    /// A part in the element by which www/js/takeover.js finds it.
    pub fn written(&self, name: &str) -> Html {
        let (name, view) = self.0.iter().find(|part| part.0 == name).expect("the part was added");
        html! { <live-part data-name={name.clone()}>{ view.clone() }</live-part> }
    }

    pub fn into_views(self) -> impl Iterator<Item = (String, Html)> {
        self.0.into_iter()
    }
}
