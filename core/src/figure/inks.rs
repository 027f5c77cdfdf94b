//! The figure's colours, for the exports and for the page's style sheet.

use serde::{Deserialize, Serialize};

/// A site's colour. Sites share colours when there are many, so their text tells them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Hue(pub u8);

impl Hue {
    pub const COUNT: usize = SITES.len();
}

/// A name, and a colour in hexadecimal on light paper and on dark.
type Colour = (&'static str, &'static str, &'static str);

/// Declares [`Ink`] and its colours from one list.
macro_rules! inks {
    ($($ink:ident => $colour:expr,)*) => {
        /// A colour, by its part in the figure.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Ink {
            $($ink,)*
            Site(Hue),
        }

        impl Ink {
            fn all() -> impl Iterator<Item = Ink> {
                [$(Ink::$ink),*].into_iter().chain(Ink::sites())
            }

            fn colour(self) -> Colour {
                match self {
                    $(Ink::$ink => $colour,)*
                    Ink::Site(Hue(hue)) => SITES[usize::from(hue) % Hue::COUNT],
                }
            }
        }
    };
}

inks! {
    Paper => ("paper", "ffffff", "1f2228"),
    Text => ("text", "22242a", "e6e3dc"),
    Soft => ("soft", "5f6168", "a6a7ab"),
    Faint => ("faint", "686a71", "989aa0"),
    Line => ("line", "55575e", "b4b6bb"),
    Frame => ("frame", "94928a", "71757d"),
    FrameWash => ("frame-wash", "f8f7f2", "262a31"),
    Constructor => ("constructor", "14665c", "74d1c1"),
    ConstructorWash => ("constructor-wash", "e4f4f0", "183531"),
    Destructor => ("destructor", "9a4210", "f2ab7c"),
    DestructorWash => ("destructor-wash", "fdeee3", "3b2a1f"),
    Bound => ("bound", "7038a8", "cda9f5"),
    BoundWash => ("bound-wash", "f3ecfb", "322745"),
    Derived => ("derived", "24549c", "8fb8f5"),
    Premise => ("premise", "fce9a0", "52461a"),
    Conclusion => ("conclusion", "c6efd2", "1c5034"),
    Lit => ("lit", "fce9a0", "52461a"),
    Wrong => ("wrong", "b0271d", "ff9d92"),
    WrongWash => ("wrong-wash", "fbd5d0", "632a26"),
}

const SITES: &[Colour] = &[
    ("site-a", "1d5fc4", "86b7ff"),
    ("site-b", "b8236b", "ff9ac6"),
    ("site-c", "2b7219", "97d67c"),
    ("site-d", "8f5d00", "e9c062"),
    ("site-e", "006d8f", "6fd0f0"),
    ("site-f", "6446d4", "b9a9ff"),
    ("site-g", "b23a0e", "ffa47f"),
    ("site-h", "5f6b00", "c5d163"),
];

impl Ink {
    /// The name under which a style sheet gives the colour, and the colour on white paper.
    pub fn entry(self) -> (&'static str, &'static str) {
        let (name, light, _) = self.colour();
        (name, light)
    }

    fn sites() -> impl Iterator<Item = Ink> {
        (0..).take(Hue::COUNT).map(|hue| Ink::Site(Hue(hue)))
    }
}

/// CSS with a variable `--fig-NAME` for each ink, and a class `ink-NAME` for those that colour text
/// outside the figure.
pub fn style_sheet() -> String {
    let variable =
        |(name, light, dark)| format!("  --fig-{name}: light-dark(#{light}, #{dark});\n");
    let class = |(name, ..): Colour| format!("\n.ink-{name} {{\n  color: var(--fig-{name});\n}}\n");
    let variables: String = Ink::all().map(Ink::colour).map(variable).collect();
    let in_text = std::iter::once(Ink::Constructor).chain(Ink::sites());
    let classes: String = in_text.map(Ink::colour).map(class).collect();
    format!(":root {{\n{variables}}}\n{classes}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_style_sheet_gives_each_ink_once_with_the_colour_of_the_exports() {
        let sheet = style_sheet();
        for (name, light) in Ink::all().map(Ink::entry) {
            assert_eq!(sheet.matches(&format!("--fig-{name}:")).count(), 1, "{name}");
            assert!(sheet.contains(&format!("--fig-{name}: light-dark(#{light}, #")), "{name}");
        }
        assert!(sheet.contains(".ink-site-h {\n  color: var(--fig-site-h);\n}"));
    }
}
