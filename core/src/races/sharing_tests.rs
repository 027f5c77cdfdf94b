use super::*;
use crate::analysis::Analysis;
use crate::races::subject::Subject;

#[path = "../../tests/races/generate.rs"]
#[expect(clippy::wildcard_enum_match_arm, reason = "it is a test's own model of types")]
mod generate;

#[test]
fn a_slice_shares_each_location_as_the_whole_timeline_does() {
    let (budget, mut shared) = (&mut Budget::new(u64::MAX), 0);
    for seed in 0..300 {
        let analyzed = crate::report::analyze(&generate::program(seed), Analysis::Cfl);
        let Some(subject) = analyzed.solved().and_then(Subject::new) else { continue };
        let inference = Inference::new(subject, budget).unwrap();
        let whole = Timeline::whole(&inference.model.control);
        let [ours, theirs] = [(); 2].map(|()| inference.written(budget).unwrap());
        for (ours, theirs) in ours.into_iter().zip(theirs) {
            let part = inference.timeline_of([&ours], budget).unwrap();
            let (mut ours, mut theirs) = ([ours], [theirs]);
            inference.share(&mut ours, &part, budget).unwrap();
            inference.share(&mut theirs, &whole, budget).unwrap();
            assert_eq!(ours[0].forks, theirs[0].forks, "seed {seed}");
            assert_eq!(ours[0].accesses, theirs[0].accesses, "seed {seed}");
            shared += usize::from(!ours[0].forks.is_empty());
        }
    }
    assert!(shared > 200, "{shared}");
}
