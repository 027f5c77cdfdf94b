//! From the verdicts on regions of objects to the locations that a reader knows, with their names.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::c::check::{Accesses, Lock, Verdict};
use crate::c::flow::{Flow, ObjectId, Origin};
use crate::c::offsets::{Offsets, Region};
use crate::c::program::Storage;
use crate::c::text::Places;
use crate::c::types::{CHAR, TypeId};
use crate::sorting::OrderBy;
use crate::source::Span;

/// A variable or an allocation, in all its contexts, with a path of fields.
pub struct Found {
    pub text: String,
    pub span: Span,
    pub verdict: Verdict,
}

/// All that telling of the verdicts needs.
pub struct Teller<'a> {
    pub flow: &'a Flow,
    pub accesses: &'a Accesses,
    pub places: Places<'a>,
}

impl Teller<'_> {
    /// What the heap holds is known only from the pointers to its start. The largest type says the most.
    fn type_of(&self, id: ObjectId) -> Option<TypeId> {
        let (object, types) = (&self.flow.objects[id], &self.flow.program.types);
        let views = object.views.iter().filter(|it| it.1.first == 0 && it.0 != CHAR).map(|it| it.0);
        match (object.origin, self.flow.variable(id)) {
            (Origin::Outside(ty), _) => Some(ty),
            (_, Some(variable)) if variable.storage != Storage::Heap => Some(variable.ty),
            _ => views.max_by_key(|&ty| types.known_size(ty)),
        }
    }

    /// Such as `queue.jobs[].next`, or `malloc:12.count` for what line 12 allocates.
    pub fn name(&self, id: ObjectId, mut region: Region, is_exact: bool) -> String {
        let (types, ty) = (&self.flow.program.types, self.type_of(id));
        let whole = match (self.flow.variable(id), ty) {
            (Some(variable), _) if variable.storage == Storage::Heap => {
                let size = ty.map_or(1, |ty| types.size(ty).max(1));
                (region.starts.first, region.starts.stride) =
                    (region.starts.first.rem_euclid(size), region.starts.stride % size);
                format!("{}:{}", variable.name, self.places.line(self.birth(id)))
            }
            (Some(variable), _) => variable.name.trim_end().to_owned(),
            (None, Some(ty)) => format!("(outside {})", types.name(ty)),
            (None, None) => "(outside memory)".to_owned(),
        };
        whole + &ty.map_or(String::new(), |ty| types.path(ty, region, is_exact))
    }

    pub fn birth(&self, id: ObjectId) -> Span {
        match self.flow.objects[id].origin {
            Origin::Variable(_, Some(made)) => self.flow.span(made),
            _ => self.flow.variable(id).map_or(Span::default(), |variable| variable.span),
        }
    }

    /// `object` is the one that is accessed.
    pub fn lock_name(&self, lock: Lock, object: ObjectId) -> String {
        let (object, starts, is_exact) = match lock {
            Lock::Linear(object, offset) => (object, Offsets::only(offset), true),
            Lock::Own { offsets, .. } => (object, offsets, false),
            Lock::Beside { object, locks, .. } => (object, Offsets::only(locks.0), false),
        };
        let name = self.name(object, Region { starts, width: 4 }, is_exact);
        // The path has gone on into the lock's own fields.
        let end = [".state[", ".__data", ".__size", ".__m_", ".__align"]
            .iter()
            .filter_map(|it| name.find(it))
            .min();
        name[..end.unwrap_or(name.len())].to_owned()
    }

    /// In the order of the text.
    pub fn locations(&self, verdicts: Vec<(ObjectId, Region, Verdict)>) -> Vec<Found> {
        let mut merged: IndexMap<(Span, String), Verdict, FxBuildHasher> = IndexMap::default();
        let mut verdicts = verdicts.into_iter().peekable();
        while let Some(&(object, ..)) = verdicts.peek() {
            let own: Vec<_> =
                std::iter::from_fn(|| verdicts.next_if(|it| it.0 == object)).collect();
            let is_shared = own.iter().any(|it| it.2.shared.is_some());
            for (_, region, verdict) in own {
                // The fields of an object that is not shared are of no interest.
                let text = self.name(object, if is_shared { region } else { Region::WHOLE }, false);
                let span = match self.flow.variable(object) {
                    Some(_) => self.birth(object),
                    None => self.flow.span(self.accesses.all[verdict.accesses[0]].point),
                };
                merged.entry((span, text)).or_default().add(verdict);
            }
        }
        let mut found: Vec<_> = merged
            .into_iter()
            .map(|((span, text), verdict)| Found { text, span, verdict })
            .collect();
        found.order_by_key(|it| self.places.files.in_own_text(it.span).start);
        // What touches all of an object is told of under its shared fields.
        let wholes: Vec<bool> = (found.chunk_by(|one, next| one.span == next.span))
            .flat_map(|run| {
                let shared: Vec<_> =
                    run.iter().filter(|it| it.verdict.shared.is_some()).take(8).collect();
                let is_part = |part: &Found, whole: &Found| {
                    part.text.strip_prefix(&whole.text).is_some_and(|it| it.starts_with(['.', '[']))
                };
                let is_told = move |part: &Found, whole: &Found| {
                    let (own, told) = (&whole.verdict, &part.verdict.racing);
                    let is_same_alarm =
                        || own.racing.len() <= 8 && own.racing.iter().all(|it| told.contains(it));
                    is_part(part, whole)
                        && (own.shared.is_none() || own.race.is_some() && is_same_alarm())
                };
                run.iter().map(move |it| shared.iter().any(|part| is_told(part, it)))
            })
            .collect();
        found
            .into_iter()
            .zip(wholes)
            .filter(|(_, is_whole)| !is_whole)
            .map(|(found, _)| found)
            .collect()
    }
}

impl Verdict {
    fn add(&mut self, other: Verdict) {
        self.accesses.extend(other.accesses);
        self.racing.extend(other.racing);
        self.reasons.extend(other.reasons);
        (self.shared, self.race) = (self.shared.or(other.shared), self.race.or(other.race));
        if let Some(theirs) = other.common {
            self.common.get_or_insert_with(|| theirs.clone()).retain(|lock| theirs.contains(lock));
        }
    }
}
