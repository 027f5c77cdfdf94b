//! Where work is kept. www/js/storage.js gives each copy of the site keys of its own.

use js_sys::JSON;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "#page/storage.js")]
extern "C" {
    #[wasm_bindgen(js_name = readItem)]
    fn read_item(store: &str, name: &str) -> Option<String>;
    #[wasm_bindgen(js_name = listItems)]
    fn list_items(store: &str, start: &str) -> Vec<String>;
    #[wasm_bindgen(js_name = writeItem)]
    fn write_item(store: &str, name: &str, text: &JsValue) -> bool;
    #[wasm_bindgen(js_name = removeItem)]
    fn remove_item(store: &str, name: &str, is_old_too: bool);
    #[wasm_bindgen(js_name = squeezeItem)]
    fn squeeze_item(store: &str, name: &str, text: &JsValue, spare: Vec<String>) -> Option<u32>;
}

#[derive(Clone, Copy)]
pub enum Store {
    /// Takes everything, and lasts until the page is left.
    Memory,
    /// Lasts as long as the tab.
    Tab,
    /// Outlives the tab, and is shared with the others.
    Shared,
}

impl Store {
    fn name(self) -> &'static str {
        match self {
            Store::Memory => "memory",
            Store::Tab => "sessionStorage",
            Store::Shared => "localStorage",
        }
    }

    /// An item that is damaged counts as missing.
    pub fn read<T: DeserializeOwned>(self, name: &str) -> Option<T> {
        let json = JSON::parse(&read_item(self.name(), name)?).ok()?;
        serde_wasm_bindgen::from_value(json).ok()
    }

    /// The names that start in this way, some of them twice.
    pub fn names(self, start: &str) -> Vec<String> {
        list_items(self.name(), start)
    }

    /// Whether the store took it.
    pub fn write(self, name: &str, json: &JsValue) -> bool {
        write_item(self.name(), name, json)
    }

    /// Writes to a full store, and moves to memory as few of the `spare` items as that takes, the
    /// first ones first. Gives how many went. If the item would not fit even then, none go.
    pub fn squeeze(self, name: &str, json: &JsValue, spare: Vec<String>) -> Option<u32> {
        squeeze_item(self.name(), name, json, spare)
    }

    pub fn remove(self, name: &str) {
        remove_item(self.name(), name, true);
    }

    /// Leaves the item of this name that was stored while all copies of the site shared their keys.
    pub fn remove_own(self, name: &str) {
        remove_item(self.name(), name, false);
    }
}

/// A string of JSON.
pub fn to_json(value: &impl Serialize) -> JsValue {
    let value = serde_wasm_bindgen::to_value(value).unwrap_or_default();
    JSON::stringify(&value).map_or(JsValue::NULL, JsValue::from)
}
