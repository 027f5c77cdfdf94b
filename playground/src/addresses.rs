//! Where the site's pages are. An address is relative to the site's root, which is each page's base.

use serde::{Deserialize, Serialize};
use yew::prelude::*;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Addresses {
    /// Each page is the `index.html` of a folder.
    Folders,
    /// All are in `labelflow.html`, which may have been renamed.
    SingleFile,
}

impl Addresses {
    pub fn playground(self) -> &'static str {
        match self {
            Addresses::Folders => "./",
            Addresses::SingleFile => "?",
        }
    }

    pub fn contents(self) -> &'static str {
        match self {
            Addresses::Folders => "tutorial/",
            Addresses::SingleFile => "?tutorial",
        }
    }

    pub fn lesson(self, name: &str) -> String {
        match self {
            Addresses::Folders => format!("tutorial/{name}/"),
            Addresses::SingleFile => format!("?tutorial#{name}"),
        }
    }
}

#[hook]
pub fn use_addresses() -> Addresses {
    use_context().expect("every page provides its addresses")
}
