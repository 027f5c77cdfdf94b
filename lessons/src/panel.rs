//! The panels under a program. The list stands here because lessons name them too.

use serde::{Deserialize, Serialize};

macro_rules! panels {
    ($($panel:ident $name:literal),*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        pub enum Panel {
            $($panel),*
        }

        impl Panel {
            /// In the order of their tabs.
            pub const ALL: &[Panel] = &[$(Panel::$panel),*];

            /// The word on its tab. A lesson writes it in lower case, with a hyphen for a space.
            pub fn name(self) -> &'static str {
                match self {
                    $(Panel::$panel => $name),*
                }
            }
        }
    };
}

panels!(
    Flows "Flows", Compare "Compare", Types "Types", Constraints "Constraints", Run "Run", Races "Races",
    Constants "Constants", BindingTimes "Binding times", Firstify "Firstify", Signature "Signature",
    Shapes "Shapes", Regions "Regions"
);

impl std::str::FromStr for Panel {
    type Err = String;

    fn from_str(written: &str) -> Result<Panel, String> {
        let spelling = |panel: &Panel| panel.name().to_ascii_lowercase().replace(' ', "-");
        Panel::ALL.iter().copied().find(|panel| spelling(panel) == written).ok_or_else(|| {
            let known: Vec<String> = Panel::ALL.iter().map(spelling).collect();
            format!("`{written}` is not a panel: choose from {}", known.join(", "))
        })
    }
}
