//! Why a flow exists, and why one does not.

use serde::{Deserialize, Serialize};

use super::breaks::{Break, find_break};
use super::lookup::find;
use super::names::Names;
use super::trace::{Trace, Walked};
use super::{Analyzed, refined};
use crate::analysis::Cause;
use crate::constraints::constant;
use crate::diagnostic::{Diagnostic, Fault};
use crate::graph::{Edge, EdgeId, EdgeKind, NodeId};
use crate::limits::Budget;
use crate::paths::{Search, is_matched};
use crate::source::Span;
use crate::syntax::Role;
use crate::words::in_backquotes;
use crate::words::is_call;

/// Brackets in a word. A fully unfolded path can be exponentially long.
const WORD: usize = 64;

/// The answer to "does this constructor reach that destructor, and why?".
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The constructor's name.
    pub from: String,
    /// The destructor's name.
    pub to: String,
    /// The answer.
    pub outcome: Outcome,
    /// The answer in a sentence or two.
    pub message: String,
    /// A shortest path that is a flow, or else one with the fewest clashes. A derived edge is one hop.
    pub path: Vec<Hop>,
    /// The brackets along the fully unfolded path, such as `(i )i (f`. A long word ends in `…`.
    pub brackets: String,
    /// The first two brackets that disagree.
    pub clash: Option<Clash>,
    /// If the outcome is [`Outcome::Broken`], the hop that this analysis does not take.
    #[serde(default)]
    pub broken: Option<usize>,
    /// The ends and the brackets as a reader sees them.
    #[serde(default)]
    pub text: ExplanationText,
}

/// What to show in place of the names in an [`Explanation`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ExplanationText {
    /// The constructor's text.
    pub from: String,
    /// The destructor's text.
    pub to: String,
    /// Such as `(map:4 )map:4`.
    pub brackets: String,
}

/// Whether there is a flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// There is.
    Flows,
    /// There are paths, but the brackets clash on all of them.
    Clash,
    /// There is no path, even ignoring brackets.
    NoPath,
    /// The `closure` analysis has a path, but a context, the order of evaluation or code that is never
    /// entered breaks it.
    Broken,
}

/// Two hops of a path, by index: one that opens a site, and one that closes another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Clash {
    /// The hop `(i`.
    pub open: usize,
    /// The hop `)j`.
    pub close: usize,
}

/// One edge of a path.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hop {
    /// The edge's number, for [`Analyzed::unfold`]. A self-loop has none.
    pub edge: Option<u32>,
    /// The name of the label that it leaves.
    pub from: String,
    /// The name of the label that it reaches.
    pub to: String,
    /// Its kind.
    pub kind: HopKind,
    /// The site of a bracket, a summary or a copy.
    pub site: Option<String>,
    /// The text that it comes from.
    pub span: Span,
    /// Its ends and its site as a reader sees them.
    #[serde(default)]
    pub text: HopText,
}

/// What to show in place of the names in a [`Hop`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HopText {
    /// The text of the label that it leaves.
    pub from: String,
    /// The text of the label that it reaches.
    pub to: String,
    /// The text of its site, such as `map:4`.
    pub site: Option<String>,
}

/// The kind of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum HopKind {
    /// A subtyping constraint.
    Plain,
    /// `(i`: into a definition or a package.
    Open,
    /// `)i`: out of one.
    Close,
    /// A path between matching brackets. It unfolds.
    Summary,
    /// The copy of a path in a scheme. It unfolds.
    Copied,
    /// An edge that a closing rule added.
    Closing,
    /// A constraint read backwards, its labels being unified.
    Unified,
}

impl Analyzed {
    /// Explains why the constructor `from` reaches the destructor `to`, or why it does not.
    /// Each is given by its [name](crate::Label::name) or by its [text](crate::Label::text).
    ///
    /// # Errors
    /// The program's own error, or `label` if a name is not that of a constructor or a destructor.
    pub fn why(&self, from: &str, to: &str) -> Result<Explanation, Diagnostic> {
        self.ask(|solved, budget| {
            let from = find(&solved.program, from, Role::Constructor)?;
            let ends = (constant(from), constant(find(&solved.program, to, Role::Destructor)?));
            let names = Names { solved, source: &self.source };
            let explanation = explain(names, self.trace(solved)?, ends, budget)?;
            match solved.refined() {
                Some(_) => self.explain_refined(names, explanation, ends, budget),
                None => Ok(explanation),
            }
        })
    }

    /// A refined graph has no brackets. It has conjuncts to name, or a coarser graph to differ from.
    #[inline(never)]
    fn explain_refined(
        &self,
        names: Names,
        own: Explanation,
        ends: (NodeId, NodeId),
        budget: &mut Budget,
    ) -> Result<Explanation, Fault> {
        let [from, to] = [&own.text.from, &own.text.to].map(|text| in_backquotes(text));
        if own.outcome == Outcome::Flows {
            let path: Vec<EdgeId> =
                own.path.iter().filter_map(|hop| hop.edge).map(EdgeId::from_raw).collect();
            let message = format!("{from} reaches {to}.{}", refined::carriers(names, &path));
            return Ok(Explanation { message, ..own });
        }
        let lacking = own.message.replace(", even ignoring brackets", "");
        let own = Explanation { message: lacking, ..own };
        let Some((coarser, trace)) = self.coarser() else { return Ok(own) };
        let mut theirs = explain(coarser, trace, ends, budget)?;
        let path = theirs.path.iter_mut().filter_map(|hop| hop.edge.take()).map(EdgeId::from_raw);
        let path: Vec<EdgeId> = path.collect();
        let Some(Break { hop, reason }) = find_break(names, (coarser, trace), &path, budget)?
        else {
            return Ok(own);
        };
        let message =
            format!("{from} does not reach {to}, though it does under `closure`. {reason}");
        Ok(Explanation { outcome: Outcome::Broken, broken: Some(hop), message, ..theirs })
    }

    /// The path that a summary or a copied edge stands for, one level deep. Any other edge gives
    /// an empty path.
    ///
    /// # Errors
    /// The program's own error.
    pub fn unfold(&self, edge: u32) -> Result<Vec<Hop>, Diagnostic> {
        self.ask(|solved, _| {
            let trace = self.trace(solved)?;
            let search = &mut Search::new(&trace.network);
            let parts = trace.numbered(edge, search).and_then(|link| trace.parts(&link, search));
            let names = Names { solved, source: &self.source };
            Ok(parts.iter().flatten().map(|part| hop(names, trace, part)).collect())
        })
    }
}

fn explain(
    names: Names,
    trace: &Trace,
    ends: (NodeId, NodeId),
    budget: &mut Budget,
) -> Result<Explanation, Fault> {
    let flows = trace.closed.flows.binary_search(&ends).is_ok();
    // Under copying a flow is a plain path, but renamings still show where a non-flow goes wrong.
    let usable = |edge| !(flows && trace.copying) || is_matched(edge);
    let edges = trace.network.nearest_path(ends.0, ends.1, usable).unwrap_or_default();
    let path: Vec<Hop> =
        trace.links(&edges).map(|link| hop(names, trace, &Walked::link(link))).collect();
    let [brackets, brackets_text] = word(names, trace, &edges, budget)?;
    let clash = first_clash(&path);

    let (start, end) = (names.node(ends.0), names.node(ends.1));
    let (from, to) = (in_backquotes(&start.text), in_backquotes(&end.text));
    let site = |index: usize| path[index].text.site.as_deref().unwrap_or_default();
    let (outcome, mut message) = match clash {
        _ if flows && brackets.is_empty() => {
            (Outcome::Flows, format!("{from} reaches {to} along a path with no brackets."))
        }
        _ if flows && trace.copying => {
            (Outcome::Flows, format!("{from} reaches {to} through copied constraints."))
        }
        _ if flows => (
            Outcome::Flows,
            format!("{from} reaches {to} along a path on which no brackets clash."),
        ),
        Some(Clash { open, close }) => {
            let (open, close) = (site(open), site(close));
            let reason = if trace.copying {
                format!(
                    "enters the copy made at `{open}` and would have to leave the one made at `{close}`"
                )
            } else {
                format!(
                    "enters at `({open}` and leaves at `){close}`, and those brackets do not match"
                )
            };
            (Outcome::Clash, format!("{from} does not reach {to}. The nearest path {reason}."))
        }
        None => (
            Outcome::NoPath,
            format!("{from} does not reach {to}. No path joins them, even ignoring brackets."),
        ),
    };
    if outcome == Outcome::NoPath && is_call(&end.name) {
        message +=
            " A call uses only the function that it calls. What it returns is another question.";
    }
    if !flows && !names.solved.escapes.is_empty() {
        message += " But the program is rejected, so a run may show this flow all the same.";
    }
    let text = ExplanationText { from: start.text, to: end.text, brackets: brackets_text };
    Ok(Explanation {
        from: start.name,
        to: end.name,
        outcome,
        message,
        path,
        brackets,
        clash,
        broken: None,
        text,
    })
}

/// Matching brackets are inside derived edges, so the first close after an open is a clash.
fn first_clash(path: &[Hop]) -> Option<Clash> {
    let first_open = path.iter().position(|hop| hop.kind == HopKind::Open)?;
    let close =
        first_open + path[first_open..].iter().position(|hop| hop.kind == HopKind::Close)?;
    let open = path[..close].iter().rposition(|hop| hop.kind == HopKind::Open)?;
    Some(Clash { open, close })
}

/// The brackets along a path, by their sites' names and by their texts.
fn word(
    names: Names,
    trace: &Trace,
    path: &[EdgeId],
    budget: &mut Budget,
) -> Result<[String; 2], Fault> {
    let (mut named, mut shown) = (Vec::new(), Vec::new());
    trace.walk(path, budget, |walked| {
        let (bracket, name, text) = match trace.resolve(&walked).kind {
            EdgeKind::Plain => return true,
            _ if named.len() == WORD => ('…', "", ""),
            EdgeKind::Open(site) => ('(', names.site(site), names.site_text(site)),
            EdgeKind::Close(site) => (')', names.site(site), names.site_text(site)),
        };
        named.push(format!("{bracket}{name}"));
        shown.push(format!("{bracket}{text}"));
        named.len() <= WORD
    })?;
    Ok([named.join(" "), shown.join(" ")])
}

fn hop(names: Names, trace: &Trace, walked: &Walked) -> Hop {
    let Edge { from, to, kind } = trace.resolve(walked);
    let link = Some(walked.edges()).filter(|edges| !edges.is_empty());
    let chief = link.map(|link| trace.chief(link));
    let (kind, site) = match (chief.and_then(|id| trace.cause(id)), kind) {
        (Some(Cause::Match(reason)), _) => (HopKind::Summary, Some(reason.site)),
        (Some(Cause::Copy(reason)), _) => (HopKind::Copied, Some(reason.site)),
        (Some(Cause::Closing { .. } | Cause::Gather(_)), _) => (HopKind::Closing, None),
        (Some(Cause::Unify(_)), _) => (HopKind::Unified, None),
        (None, EdgeKind::Plain) if chief.is_some_and(|id| names.is_mirror(id)) => {
            (HopKind::Unified, None)
        }
        (None, EdgeKind::Plain) => (HopKind::Plain, None),
        (None, EdgeKind::Open(site)) => (HopKind::Open, Some(site)),
        (None, EdgeKind::Close(site)) => (HopKind::Close, Some(site)),
    };
    let (from, to) = (names.node(from), names.node(to));
    Hop {
        edge: link.and_then(|link| trace.number(link)),
        span: chief.map_or(from.span, |id| trace.span(names, id)),
        text: HopText {
            from: from.text,
            to: to.text,
            site: site.map(|site| names.site_text(site).to_owned()),
        },
        from: from.name,
        to: to.name,
        kind,
        site: site.map(|site| names.site(site).to_owned()),
    }
}
