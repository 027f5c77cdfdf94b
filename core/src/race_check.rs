//! The race check of a text in any language.

use crate::analysis::Analysis;
use crate::c::CSource;
use crate::language::{Language, Source};
use crate::limits::{Budget, Progress};
use crate::races::{RaceReport, report_races};

/// Says for each `ref` whether it is shared, which locks guard it, and whether it may race.
///
/// ```
/// let report = labelflow::races(
///     "let l = newlock^L in let x = ref^X 0 in let y = ref^Y 0 in
///      fork (x :={l} 1; y := 1); x :={l} 2; y :={l} 2",
/// );
/// let [x, y] = &report.locations[..] else { panic!() };
/// assert_eq!((x.race, &x.guarded_by[..]), (false, &["L".to_string()][..]));
/// assert!(y.race);
/// ```
pub fn races(source: &str) -> RaceReport {
    races_with_progress(source, &mut |_| {})
}

/// The same as [`races`], calling `progress` at each stage and now and then within one.
pub fn races_with_progress(source: &str, progress: &mut dyn FnMut(Progress)) -> RaceReport {
    Source::from(source).races_with_progress(progress)
}

impl Source<'_> {
    /// See [`races`].
    pub fn races(self) -> RaceReport {
        self.races_with_progress(&mut |_| {})
    }

    /// See [`races_with_progress`].
    pub fn races_with_progress(self, progress: &mut dyn FnMut(Progress)) -> RaceReport {
        if self.language == Language::C {
            return CSource::new(self.text).check_with_progress(progress).into_report();
        }
        let analyzed = self.analyze_with_progress(Analysis::Cfl, progress);
        report_races(&analyzed, &mut Budget::reporting(analyzed.work, progress))
    }
}
