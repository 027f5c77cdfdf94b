//! The view at the root of every page.

use yew::prelude::*;

use super::seed::Kind;
use crate::addresses::Addresses;
use crate::app::App;
use crate::embed::Embed;
use crate::parts::{Parts, Placement};
use crate::tutorial::Tutorial;

/// The one part of a page that is live from top to bottom.
pub const WHOLE: &str = "whole";

#[derive(Properties, PartialEq)]
pub struct Props {
    pub kind: Kind,
    pub addresses: Addresses,
    pub placement: Placement,
    /// Called in the browser, once every part has been drawn.
    pub on_drawn: Callback<()>,
}

#[component]
pub fn Root(Props { kind, addresses, placement, on_drawn }: &Props) -> Html {
    use_effect_with(on_drawn.clone(), |on_drawn| on_drawn.emit(()));
    let whole = |view| {
        let mut parts = Parts::default();
        parts.add(WHOLE, view);
        placement.emit(parts)
    };
    html! {
        <ContextProvider<Addresses> context={*addresses}>
            { match kind {
                Kind::Playground => whole(html! { <App /> }),
                Kind::Embed => whole(html! { <Embed /> }),
                Kind::Tutorial(outline) => html! { <Tutorial {outline} {placement} /> },
            } }
        </ContextProvider<Addresses>>
    }
}
