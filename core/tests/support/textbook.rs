//! The expectations about shapes, regions, correlations and effects.

use std::collections::{BTreeMap, BTreeSet};

use labelflow::{Analysis, Effect, Source};

type Items = BTreeSet<String>;

fn sorted<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    Vec::from_iter(BTreeSet::from_iter(names)).join(",")
}

/// What was found and what is expected, in one form. `None` if `what` is another kind of line.
pub fn judge(source: Source, what: &str, expected: &str) -> Option<(Items, Items)> {
    let (what, rule) = what.split_once('_').unwrap_or((what, "full"));
    let mut items: Items = expected.split_whitespace().map(str::to_owned).collect();
    let regions = || source.regions(rule.parse().unwrap(), false);
    let got: Vec<String> = match what {
        // Variables are named, and fields listed, in the order in which the lines have them.
        "shape" => {
            items = [expected.trim().to_owned()].into();
            let own = source
                .shapes(false)
                .definitions
                .into_iter()
                .map(|it| format!("{} : {}", it.name, it.text));
            own.filter(|line| line.split(' ').next() == expected.split_whitespace().next())
                .collect()
        }
        "clash" => source
            .shapes(false)
            .clash
            .into_iter()
            .flat_map(|it| it.ends)
            .filter_map(|it| it.label)
            .collect(),
        "regions" => {
            let named: Vec<&str> = expected
                .split_whitespace()
                .flat_map(|it| it.split('=').next().unwrap().split(','))
                .collect();
            let item = |region: labelflow::Region| {
                let own: Vec<&str> = named
                    .iter()
                    .copied()
                    .filter(|&it| region.constructors.iter().any(|own| own == it))
                    .collect();
                (!own.is_empty()).then(|| {
                    format!("{}={}", own.join(","), format!("{:?}", region.home).to_lowercase())
                })
            };
            regions().regions.into_iter().filter_map(item).collect()
        }
        "memory" => {
            let run = regions().run.unwrap();
            vec![
                format!("stored={}", run.stored),
                format!("peak={}", run.peak),
                format!("left={}", run.left),
            ]
        }
        "fault" => Vec::from_iter(
            regions()
                .run
                .unwrap()
                .fault
                .map(|it| format!("{}->{}", it.constructor, it.destructor.unwrap_or_default())),
        ),
        "correlated" => {
            let pairs = |it: labelflow::Location| {
                it.correlated.into_iter().map(move |lock| format!("{}={lock}", it.name))
            };
            source.races().locations.into_iter().flat_map(pairs).collect()
        }
        "inconsistent" => source
            .races()
            .locations
            .into_iter()
            .filter(|it| !it.consistent)
            .map(|it| it.name)
            .collect(),
        "effects" => {
            let (name, periods) = expected.trim().split_once(' ').unwrap();
            let periods: BTreeMap<_, _> =
                periods.split(' ').filter_map(|it| it.split_once('=')).collect();
            items = periods
                .iter()
                .map(|(period, names)| format!("{period}={}", sorted(names.split(','))))
                .collect();
            let analyzed = source.analyze(Analysis::Cfl);
            let label = analyzed.report().labels.iter().find(|it| it.name == name).unwrap();
            let own = analyzed
                .reaching_at(label.line, label.column)
                .unwrap()
                .effects
                .unwrap()
                .overall
                .unwrap();
            let all = |effect: &Effect| {
                sorted(effect.reads.iter().chain(&effect.writes).map(String::as_str))
            };
            vec![
                format!("prior={}", all(&own.prior)),
                format!("current={}", all(&own.current)),
                format!("future={}", all(&own.future)),
            ]
        }
        _ => return None,
    };
    Some((got.into_iter().collect(), items))
}
