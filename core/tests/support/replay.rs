//! Replays a derivation, holding each step to its rule. It shares no code with the engine.

use std::collections::{BTreeSet, HashSet};

use labelflow::internal::derivation::*;
use labelflow::{Analyzed, Status};

macro_rules! require {
    ($condition:expr) => {
        if !$condition {
            return Err(stringify!($condition).to_owned());
        }
    };
}

type Verdict = Result<(), String>;

/// Checks every step, and that together they give just the report's flows and verdict.
pub fn replay(analyzed: &Analyzed, derivation: &Derivation) -> Verdict {
    let mut known = HashSet::new();
    for (number, step) in derivation.steps.iter().enumerate() {
        let replay = Replay { derivation, step };
        replay
            .check(&known)
            .map_err(|broken| format!("step {number} breaks `{broken}`: {step:?}"))?;
        known.extend(&step.conclusions);
    }
    require!(
        derivation
            .edges
            .iter_enumerated()
            .all(|(id, edge)| known.contains(&id) || edge.from == edge.to)
    );

    let name = |node: NodeId| derivation.nodes[node].name.as_str();
    let flows = derivation.edges.iter().filter(|edge| edge.kind == EdgeKind::Flow);
    let derived: BTreeSet<_> = flows.map(|edge| (name(edge.from), name(edge.to))).collect();
    let report = analyzed.report();
    require!(
        derived == report.flows.iter().map(|flow| (flow.from.as_str(), flow.to.as_str())).collect()
    );
    let escaped = derivation.steps.iter().any(|step| step.rule == Rule::Escape { passed: false });
    require!(escaped == (report.status == Status::Rejected));
    let is_unreached = |step: &Step| report.unreached.iter().flatten().any(|&it| it == step.span);
    require!(
        !derivation.steps.iter().any(|it| matches!(it.rule, Rule::Typing(_)) && is_unreached(it))
    );
    Ok(())
}

struct Replay<'a> {
    derivation: &'a Derivation,
    step: &'a Step,
}

fn is_matched(edge: &Edge) -> bool {
    use EdgeKind::*;
    matches!(edge.kind, Plain | Summary(_) | Copied(_) | Closing | Unified)
}

fn is_path(edges: &[Edge], from: NodeId, to: NodeId) -> bool {
    edges.iter().try_fold(from, |at, edge| (edge.from == at).then_some(edge.to)) == Some(to)
}

impl Replay<'_> {
    fn edges(&self, ids: &[EdgeId]) -> Vec<Edge> {
        ids.iter().map(|&id| self.derivation.edges[id]).collect()
    }

    fn kind(&self, node: NodeId) -> NodeKind {
        self.derivation.nodes[node].kind
    }

    fn is_constant(&self, node: NodeId) -> bool {
        matches!(self.kind(node), NodeKind::Constructor | NodeKind::Destructor)
    }

    fn check(&self, known: &HashSet<EdgeId>) -> Verdict {
        let step = self.step;
        require!(step.premises.iter().all(|id| known.contains(id) || step.loops.contains(id)));
        require!(step.conclusions.iter().all(|id| !known.contains(id)));
        for self_loop in self.edges(&step.loops) {
            let (EdgeKind::Open(site) | EdgeKind::Close(site)) = self_loop.kind else {
                return Err("a self-loop is a bracket".into());
            };
            require!(self_loop.from == self_loop.to && self.stays(self_loop.from, site));
        }
        let (premises, conclusions) = (self.edges(&step.premises), self.edges(&step.conclusions));
        conclusions.iter().try_for_each(|&edge| self.carries_one_value(edge))?;
        match (step.rule, &conclusions[..]) {
            (Rule::Typing(rule), _) => self.typing(rule, &conclusions),
            (Rule::Match(site), &[summary]) => self.matching(site, &premises, summary),
            (Rule::Copy(site), &[copy]) => self.copying(site, &premises, copy),
            (Rule::Flow, &[flow]) => self.flow(&premises, flow),
            (Rule::Unify, &[Edge { from, to, kind: EdgeKind::Unified }]) => {
                require!(premises == [Edge { from: to, to: from, kind: EdgeKind::Plain }]);
                require!(!self.is_constant(from) && !self.is_constant(to));
                Ok(())
            }
            (Rule::Closing(rule), [_, more @ ..]) => {
                require!(conclusions.iter().all(|edge| edge.kind == EdgeKind::Closing));
                require!(more.is_empty() || self.refinement().is_some());
                self.closing(rule, &premises)?;
                conclusions.iter().try_for_each(|&edge| self.keeps_contexts(rule, &premises, edge))
            }
            (Rule::Gather, [_, ..]) => {
                require!(matches!(self.refinement(), Some(Refinement::Conjuncts(_))));
                let is_made = |node| known.iter().any(|&it| self.derivation.edges[it].from == node);
                require!(
                    conclusions.iter().all(|it| self.is_constant(it.from) && is_made(it.from))
                );
                Ok(())
            }
            (Rule::Notice(notice), []) => self.notice(notice, &premises),
            (Rule::Escape { passed: true } | Rule::Round { .. }, []) => {
                require!(premises.is_empty());
                Ok(())
            }
            (Rule::Escape { passed: false }, []) => {
                let (from, to) = self.matched_path(&premises)?;
                require!(self.kind(from) == NodeKind::Bound || self.kind(to) == NodeKind::Bound);
                require!(!self.is_constant(from) && !self.is_constant(to));
                Ok(())
            }
            _ => Err("the rule has other conclusions".into()),
        }
    }

    fn refinement(&self) -> Option<Refinement> {
        let System::Refined(refinement) = self.derivation.system else { return None };
        Some(refinement)
    }

    /// Where each value has nodes of its own, no edge turns one value into another.
    fn carries_one_value(&self, Edge { from, to, .. }: Edge) -> Verdict {
        let nodes = &self.derivation.nodes;
        let carried = if self.is_constant(from) { Some(from) } else { nodes[from].value };
        require!(nodes[to].value.is_none() || nodes[to].value == carried);
        Ok(())
    }

    /// A call joins its own context with the callee's, which is the call and then all but the oldest.
    fn keeps_contexts(&self, rule: ClosingRule, premises: &[Edge], edge: Edge) -> Verdict {
        use CallStrings::{OneStore, PassedStore};
        let (ClosingRule::Call, Some(Refinement::Calls(OneStore(depth) | PassedStore(depth)))) =
            (rule, self.refinement())
        else {
            return Ok(());
        };
        let (nodes, used) = (&self.derivation.nodes, premises[premises.len() - 1]);
        let (caller, call) = (&nodes[used.from].context, nodes[used.to].span);
        let is_callee = |context: &[labelflow::Span]| {
            context.len() == usize::from(depth).min(caller.len() + 1)
                && context.split_first().is_none_or(|(latest, older)| {
                    latest.start <= call.start
                        && call.end <= latest.end
                        && caller.starts_with(older)
                })
        };
        let (from, to) = (&nodes[edge.from].context, &nodes[edge.to].context);
        require!(from == caller && is_callee(to) || is_callee(from) && to == caller);
        Ok(())
    }

    fn notice(&self, notice: Notice, premises: &[Edge]) -> Verdict {
        require!(!self.step.remark.is_empty());
        match (notice, self.refinement()) {
            (Notice::Enter, Some(Refinement::Calls(_))) => {
                self.closing(ClosingRule::Call, premises)
            }
            (Notice::Open, Some(Refinement::Calls(CallStrings::Pruned))) => {
                let (value, test) = self.matched_path(premises)?;
                require!(self.kind(value) == NodeKind::Constructor);
                require!(self.kind(test) == NodeKind::Destructor);
                Ok(())
            }
            (Notice::Conjunct, Some(Refinement::Conjuncts(_)))
            | (Notice::Fold, Some(Refinement::Positions(Cycles::Recursive)))
            | (Notice::Dynamic, Some(Refinement::Positions(Cycles::Dynamic))) => {
                require!(premises.is_empty());
                Ok(())
            }
            _ => Err("the analysis has no such step".into()),
        }
    }

    /// Whether a site leaves a label as it is: a constant, or a variable from outside a definition.
    fn stays(&self, node: NodeId, site: SiteId) -> bool {
        let (groups, label) = (&self.derivation.groups, &self.derivation.nodes[node]);
        let definition = self.derivation.sites[site].group;
        let mut around = std::iter::successors(Some(groups[definition].parent), |&outer| {
            Some(groups[outer?].parent)
        });
        self.is_constant(node)
            || groups[definition].kind == GroupKind::Definition
                && matches!(label.naming, Naming::Variable | Naming::VariablePosition)
                && label.span.start < groups[definition].span.end
                && label.group != Some(definition)
                && (label.kind == NodeKind::Bound
                    || around.any(|outer| {
                        outer == label.group
                            || label.group.is_some_and(|own| groups[own].parent == outer)
                    }))
    }

    fn matched_path(&self, edges: &[Edge]) -> Result<(NodeId, NodeId), String> {
        require!(!edges.is_empty() && edges.iter().all(is_matched));
        let ends = (edges[0].from, edges[edges.len() - 1].to);
        require!(is_path(edges, ends.0, ends.1));
        Ok(ends)
    }

    fn typing(&self, rule: TypingRule, conclusions: &[Edge]) -> Verdict {
        use TypingRule::*;
        require!(self.step.premises.is_empty() && !conclusions.is_empty());
        let instantiates = matches!(rule, Inst | Fix | Pack);
        let constructs =
            matches!(rule, Int | Lam | Arith | Pair | Pack | Inject | Nil | Cons | Ref | NewLock);
        let may_destruct =
            !matches!(rule, Var | Inst | Let | Fix | Seq) && (!constructs || rule == Arith);
        let made =
            conclusions.iter().filter(|edge| self.kind(edge.from) == NodeKind::Constructor).count();
        // These make nothing if they give a unit, or stand for `let rec … and`.
        let may_construct = matches!(rule, Primitive | Make | Update | For | Array);
        // In a refined graph, a rule's edges can come in several steps, as values arrive.
        let may_wait = self.refinement().is_some();
        require!(
            made == usize::from(constructs)
                || may_construct && made == 1
                || may_wait && (made == 0 || constructs || may_construct)
        );
        for edge in conclusions {
            require!(
                self.kind(edge.to) != NodeKind::Constructor
                    && self.kind(edge.from) != NodeKind::Destructor
            );
            require!(may_destruct || self.kind(edge.to) != NodeKind::Destructor);
            let (generic, site) = match edge.kind {
                EdgeKind::Plain => continue,
                EdgeKind::Unified => {
                    let forwards = Edge { from: edge.to, to: edge.from, kind: EdgeKind::Plain };
                    require!(self.derivation.edges.iter().any(|&it| it == forwards));
                    require!(!self.is_constant(edge.from) && !self.is_constant(edge.to));
                    require!(
                        self.derivation
                            .system
                            .typing()
                            .is_some_and(|it| it.solving == Solving::BothWays)
                    );
                    continue;
                }
                EdgeKind::Open(site) => (edge.to, site),
                EdgeKind::Close(site) | EdgeKind::Renaming(site) => (edge.from, site),
                _ => return Err("a typing rule gives no derived edge".into()),
            };
            // A pack renames only bound labels, and a definition's use only free ones.
            require!(instantiates && (rule == Pack) == (self.kind(generic) == NodeKind::Bound));
            require!(self.derivation.sites[site].span == self.step.span);
        }
        Ok(())
    }

    fn matching(&self, site: SiteId, premises: &[Edge], summary: Edge) -> Verdict {
        let [open, inside @ .., close] = premises else {
            return Err("Match has two brackets".into());
        };
        require!(open.kind == EdgeKind::Open(site) && close.kind == EdgeKind::Close(site));
        require!(inside.iter().all(is_matched) && is_path(premises, summary.from, summary.to));
        require!(summary.kind == EdgeKind::Summary(site));
        Ok(())
    }

    fn copying(&self, site: SiteId, premises: &[Edge], copy: Edge) -> Verdict {
        let (path, renamings) =
            premises.split_at(premises.iter().take_while(|edge| is_matched(edge)).count());
        let (lower, upper) = self.matched_path(path)?;
        let becomes = |from: NodeId, to: NodeId| {
            renamings.contains(&Edge { from, to, kind: EdgeKind::Renaming(site) })
                || from == to && self.stays(from, site)
        };
        require!(
            becomes(lower, copy.from)
                && becomes(upper, copy.to)
                && copy.kind == EdgeKind::Copied(site)
        );
        Ok(())
    }

    fn closing(&self, rule: ClosingRule, premises: &[Edge]) -> Verdict {
        use TypingRule::*;
        let (constructor, destructor) = self.matched_path(premises)?;
        // A pattern or a library function gives one label to several forms.
        let has_rule = |label: NodeId, rules: &[TypingRule]| {
            let mut steps = self
                .derivation
                .steps
                .iter()
                .filter(|step| rules.iter().any(|&rule| step.rule == Rule::Typing(rule)));
            steps.any(|step| {
                self.edges(&step.conclusions)
                    .iter()
                    .any(|edge| edge.from == label || edge.to == label)
            })
        };
        let (makers, users): (&[TypingRule], &[TypingRule]) = match rule {
            ClosingRule::Parts => (
                &[Make, Update, Pair, Cons, Inject, Ref, Array, Pack],
                &[Match, Field, Update, Primitive],
            ),
            ClosingRule::Call => (&[Lam], &[App]),
            ClosingRule::Pair => (&[Pair], &[Proj, Unpack, Match]),
            ClosingRule::Sum => (&[Inject], &[CaseSum, Match]),
            ClosingRule::List => (&[Cons], &[CaseList, Match]),
            ClosingRule::Package => (&[Pack], &[Unpack]),
            ClosingRule::Read => (&[Ref, Array], &[Deref, Element]),
            ClosingRule::Write => (&[Ref, Array], &[Assign, Element]),
        };
        require!(
            self.kind(constructor) == NodeKind::Constructor
                && self.kind(destructor) == NodeKind::Destructor
        );
        require!(has_rule(constructor, makers) && has_rule(destructor, users));
        Ok(())
    }

    /// With the constants' self-loops at its ends, the path's brackets all match.
    fn flow(&self, path: &[Edge], flow: Edge) -> Verdict {
        require!(flow.kind == EdgeKind::Flow && is_path(path, flow.from, flow.to));
        require!(
            self.kind(flow.from) == NodeKind::Constructor
                && self.kind(flow.to) == NodeKind::Destructor
        );
        let loops = self.edges(&self.step.loops);
        let mut opened = false;
        for edge in path.iter().filter(|edge| !is_matched(edge)) {
            let (node, kind) = match edge.kind {
                EdgeKind::Close(site) if !opened => (flow.from, EdgeKind::Open(site)),
                EdgeKind::Open(site) => (flow.to, EdgeKind::Close(site)),
                _ => return Err("closes come before opens".into()),
            };
            opened |= node == flow.to;
            require!(loops.contains(&Edge { from: node, to: node, kind }));
        }
        Ok(())
    }
}
