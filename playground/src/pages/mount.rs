//! Bringing a written page to life. www/js/takeover.js calls this.

use js_sys::{Function, Map};
use wasm_bindgen::prelude::*;
use yew::AppHandle;
use yew::prelude::*;

use super::root::{Props, Root};
use super::seed::{Kind, Seed};
use crate::browser::window;
use crate::engine::prepared;
use crate::parts::Parts;

#[wasm_bindgen]
pub struct Mounted(AppHandle<Root>);

#[wasm_bindgen]
impl Mounted {
    /// Ends the page's views, and with them their workers.
    pub fn unmount(self) {
        self.0.destroy();
    }
}

/// Draws each live part in the element that `hosts` has for its name, and then calls `on_drawn`.
#[wasm_bindgen]
pub fn mount(
    seed: &str,
    is_embed: bool,
    hosts: Map,
    on_drawn: Function,
) -> Result<Mounted, JsValue> {
    let Seed { kind, addresses, answers } = Seed::decode(seed).ok_or("the page is damaged")?;
    prepared::provide(answers);
    let placement = Callback::from(move |parts: Parts| {
        let portal = |(name, view): (String, Html)| {
            Some(create_portal(view, hosts.get(&name.into()).dyn_into().ok()?))
        };
        parts.into_views().filter_map(portal).collect()
    });
    let on_drawn = Callback::from(move |()| drop(on_drawn.call0(&JsValue::NULL)));
    let kind = if is_embed { Kind::Embed } else { kind };

    // Everything is drawn through portals, so the root itself is in no document.
    let root = window().document().ok_or("there is no document")?.create_element("div")?;
    let props = Props { kind, addresses, placement, on_drawn };
    Ok(Mounted(yew::Renderer::with_root_and_props(root, props).render()))
}
