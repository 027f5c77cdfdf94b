//! The figure of an analysed program. Only here do its derivation, its races and `figure` meet.

use crate::diagnostic::Diagnostic;
use crate::figure::{self, Export, Figure, Request, View};
use crate::limits::{self, Budget};
use crate::races;
use crate::report::Analyzed;

impl Analyzed {
    /// The closed flow graph as a file. A rejected program's escape path is marked.
    ///
    /// A view past its limit of nodes is cut down, and a comment in the file says so.
    ///
    /// # Errors
    ///
    /// If the program has an error, or its derivation is past the limit of steps.
    pub fn export(&self, view: View, format: Export) -> Result<String, Diagnostic> {
        Ok(self.figure(&Request { view, ..Request::default() })?.export(format, usize::MAX))
    }

    #[doc(hidden)]
    pub fn figure(&self, request: &Request) -> Result<Figure, Diagnostic> {
        draw(self, request, &mut Budget::new(limits::WORK))
    }
}

fn draw(
    analyzed: &Analyzed,
    request: &Request,
    for_races: &mut Budget,
) -> Result<Figure, Diagnostic> {
    let mut derivation = analyzed.derivation()?;
    derivation.correlations = races::correlations(analyzed, for_races);
    Ok(figure::draw(&derivation, request))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Analysis, analyze};

    #[test]
    fn a_figure_says_so_if_the_race_check_is_past_its_limit() {
        let analyzed = analyze("let x = ref^X 0 in fork (x := 1); !x", Analysis::Cfl);
        let within = |work| draw(&analyzed, &Request::default(), &mut Budget::new(work)).unwrap();
        assert!(!within(limits::WORK).note.contains("left out"));
        for format in [Export::Dot, Export::Tikz, Export::Svg] {
            assert!(within(10).export(format, usize::MAX).contains("Correlations are left out"));
        }
    }
}
