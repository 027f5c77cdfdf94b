//! Code moves out of its scope, and all declarations to the top. So no two things may share a name.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::Span;
use crate::syntax::{BinderId, DataId, ExprKind, MakerId, Program, library_names};

/// What the new text has of its own, and the words that are keywords only if no variable has them.
const RESERVED: &str = "code callee arg tag env match with when function for to downto do done as and begin end \
    mod land lor lxor lsl lsr asr type of exception max_int min_int";

pub struct Names {
    pub variables: IndexVec<BinderId, String>,
    pub makers: IndexVec<MakerId, String>,
    pub fields: IndexVec<MakerId, Vec<String>>,
}

#[derive(Default)]
struct Namer {
    taken: FxHashSet<String>,
    counts: FxHashMap<String, usize>,
}

impl Namer {
    fn fresh(&mut self, stem: &str) -> String {
        let mut name = stem.to_owned();
        while !self.taken.insert(name.clone()) {
            let count = self.counts.entry(stem.to_owned()).or_insert(1);
            *count += 1;
            name = format!("{stem}_{count}");
        }
        name
    }
}

/// Whether the language has a constructor without any declaration.
fn is_given(program: &Program, maker: MakerId) -> bool {
    let all = &program.declarations;
    let Some(data) = all.makers[maker].data.map(|data| &all.data[data]) else { return false };
    data.span == Span::default() && data.makers.iter().take(5).any(|&it| it == maker)
}

impl Names {
    pub fn new(program: &Program) -> Names {
        let all = &program.declarations;
        let mut namer = Namer::default();
        let (given, own): (Vec<_>, Vec<_>) =
            all.makers.indices().partition(|&it| is_given(program, it));
        let mut makers: IndexVec<MakerId, String> =
            all.makers.iter().map(|it| it.name.clone()).collect();
        for maker in given.into_iter().chain(own).filter(|&it| !all.makers[it].is_record()) {
            makers[maker] = namer.fresh(&all.makers[maker].name);
        }

        let mut of_fields = Namer::default();
        let undeclared = all.makers.iter().filter(|maker| maker.data.is_none());
        of_fields
            .taken
            .extend(undeclared.flat_map(|maker| &maker.fields).map(|it| it.name.clone()));
        let fields = all.makers.iter().map(|maker| {
            let name = |name: &String| match maker.data {
                None => name.clone(),
                Some(_) if name.starts_with(|c: char| c.is_ascii_digit()) => {
                    of_fields.fresh(&format!("field{name}"))
                }
                Some(_) => of_fields.fresh(name),
            };
            maker.fields.iter().map(|field| &field.name).map(name).collect()
        });

        namer.taken.extend(RESERVED.split_whitespace().chain(library_names()).map(str::to_owned));
        let mut is_used = vec![false; program.binders.len()];
        let mut is_recursive = is_used.clone();
        for expr in &program.exprs {
            if let ExprKind::Var { binder, .. } = expr.kind {
                is_used[binder.index()] = true;
            } else if let ExprKind::Fix { binder, .. } = expr.kind {
                is_recursive[binder.index()] = true;
            }
        }
        let variables = program.binders.iter_enumerated().map(|(id, binder)| {
            let is_word = binder.name.chars().all(|c| c.is_alphanumeric() || "_'".contains(c));
            match binder.name.as_str() {
                // What `fix` binds becomes a call, and is never written.
                _ if is_recursive[id.index()] => String::new(),
                name if !is_used[id.index()] && (binder.is_implied || name == "_") => {
                    "_".to_owned()
                }
                name if is_word && !binder.is_implied && !name.starts_with("code") => {
                    namer.fresh(name)
                }
                _ => namer.fresh("v"),
            }
        });
        Names { variables: variables.collect(), makers, fields: fields.collect() }
    }

    /// The declarations, one to a line. A field may now hold a pair for a function, so none has a type.
    pub fn declarations(&self, program: &Program) -> Vec<String> {
        let (all, mut namer) = (&program.declarations, Namer::default());
        let constructor = |maker: MakerId, any: &str| {
            let holds = vec![any; all.makers[maker].fields.len()].join(" * ");
            format!("{}{}{holds}", self.makers[maker], if holds.is_empty() { "" } else { " of " })
        };
        let mut declare = |data: DataId| -> Vec<String> {
            let makers = all.data[data].makers.iter().copied().filter(|&it| !is_given(program, it));
            let Some(first) = makers.clone().next() else { return Vec::new() };
            if all.data[data].is_extensible {
                return makers
                    .map(|maker| format!("exception {}", constructor(maker, "unit")))
                    .collect();
            }
            let body = if all.makers[first].is_record() {
                let fields: Vec<String> =
                    self.fields[first].iter().map(|name| format!("{name} : 'a")).collect();
                format!("{{ {} }}", fields.join("; "))
            } else {
                makers.map(|maker| constructor(maker, "'a")).collect::<Vec<_>>().join(" | ")
            };
            vec![format!(
                "type 'a {} = {body}",
                namer.fresh(&all.data[data].name.to_ascii_lowercase())
            )]
        };
        all.data.indices().flat_map(&mut declare).collect()
    }
}
