//! Says what a step does, in the program's own names, and states its rule.

use super::metrics::{opening, shortened};
use super::model::{Inference, NodeIx};
use super::outline::Outline;
use super::phrase::{Phrase, Piece, counted, say};
use super::rules::{inference, notice_rule, typing_rule};
use crate::derivation::typing_rules::Edges;
use crate::derivation::*;
use crate::graph::{EdgeId, NodeId, SiteId};
use crate::sorting::OrderBy;
use crate::source::Span;

const LONGEST_QUOTATION: usize = 34;

pub(super) struct Narrator<'a> {
    pub outline: &'a Outline<'a>,
}

impl Narrator<'_> {
    /// `news` are the conclusions that the view gains.
    pub fn tell(&self, step: &Step, news: &[EdgeId]) -> (Phrase, Inference) {
        let edges = |ids: &[EdgeId]| -> Vec<Edge> {
            ids.iter().map(|&edge| self.outline.derivation.edges[edge]).collect()
        };
        let (premises, news) = (edges(&step.premises), edges(news));
        match step.rule {
            Rule::Typing(rule) => {
                (self.constraints(rule, step.span, &news), typing_rule(rule, self.system()))
            }
            Rule::Match(_) => self.matching(&premises, !step.loops.is_empty(), news[0]),
            Rule::Flow => self.flow(&premises, edges(&step.conclusions)[0]),
            Rule::Unify => self.unifying(news[0]),
            Rule::Closing(rule) => self.closing(rule, &step.premises, &news),
            Rule::Copy(site) => self.copying(site, &premises, news[0]),
            Rule::Round { group, round, changed } => self.round(group, round, changed),
            Rule::Escape { passed } => self.escape_check(passed, &premises, step.span),
            Rule::Gather => self.gathering(&news),
            Rule::Notice(notice) => {
                (Phrase::of_prose(&step.remark), notice_rule(notice, self.system()))
            }
        }
    }

    pub fn ending(&self, rejected: bool) -> Phrase {
        if rejected {
            return say!(
                "The graph is closed, but the program is rejected: a bound label escapes along \
                 the marked path, so flows may be missing."
            );
        }
        let figure = &self.outline.figure;
        let name = |node: NodeIx| Phrase::from(Piece::Name(figure.nodes[node].text.clone()));
        let flows =
            figure.flows.iter().map(|flow| say!("{} to {}", name(flow.from), name(flow.to)));
        let closed = "No rule adds anything more, so the graph is closed:";
        match figure.flows.len() {
            0 => say!(&format!("{closed} no drawn constructor reaches a drawn destructor.")),
            count @ 1..=4 => say!(
                &format!("{closed} it shows {}, {{}}.", counted(count, "flow")),
                Phrase::list(flows.collect(), 4)
            ),
            count => say!(&format!("{closed} it shows {count} flows.")),
        }
    }

    fn system(&self) -> System {
        self.outline.derivation.system
    }

    fn name(&self, node: NodeId) -> Phrase {
        Piece::Name(self.outline.text_of(node)).into()
    }

    fn quote(&self, span: Span) -> Phrase {
        let text = self.outline.derivation.source.get(span.range()).unwrap_or_default();
        // A `pack`'s annotation would only be cut short.
        let balanced = |code: &&str| code.matches('(').count() == code.matches(')').count();
        let packed =
            text.rsplit_once(" as ").map(|(packed, _)| packed).filter(|_| text.starts_with("pack"));
        Piece::Code(opening(packed.filter(balanced).unwrap_or(text), LONGEST_QUOTATION)).into()
    }

    fn bracket(&self, kind: EdgeKind) -> Option<Phrase> {
        self.outline.bracket(kind).map(|(text, hue)| Piece::Bracket(text, hue).into())
    }

    fn group(&self, group: GroupId) -> Phrase {
        let Group { text: name, kind, .. } = &self.outline.derivation.groups[group];
        let name = Phrase::from(Piece::Name(shortened(name, LONGEST_QUOTATION)));
        if *kind == GroupKind::Package { say!("package {}", name) } else { name }
    }

    /// An edge as a formula.
    fn fact(&self, edge: Edge) -> Phrase {
        let (from, to) = (self.name(edge.from), self.name(edge.to));
        if let Some((text, hue)) = self.outline.bracket(edge.kind) {
            return say!("{} {} {}", from, Phrase::from(Piece::Arrow(text, hue)), to);
        }
        match edge.kind {
            EdgeKind::Renaming(_) => say!("{} ↦ {}", from, to),
            EdgeKind::Summary(_) => say!("{} →* {}", from, to),
            EdgeKind::Unified => say!("{} = {}", to, from),
            _ if self.system().typing().is_none() => say!("{} → {}", from, to),
            EdgeKind::Plain
            | EdgeKind::Open(_)
            | EdgeKind::Close(_)
            | EdgeKind::Copied(_)
            | EdgeKind::Closing
            | EdgeKind::Flow => say!("{} ≤ {}", from, to),
        }
    }

    fn reaches(&self, from: NodeId, to: NodeId) -> Phrase {
        say!("{} →* {}", self.name(from), self.name(to))
    }

    /// What some edges mean, as a clause: "a and b flow to c, and c flows in to d at (i".
    fn effects(&self, edges: &[Edge]) -> Phrase {
        let drawn = |node: NodeId| self.outline.nodes[node];
        let mut bundles: Vec<Vec<Edge>> = Vec::new();
        for &edge in edges {
            let shares = |end: fn(&Edge) -> NodeId, bundle: &[Edge]| {
                bundle
                    .iter()
                    .all(|other| other.kind == edge.kind && drawn(end(other)) == drawn(end(&edge)))
            };
            match bundles
                .iter_mut()
                .find(|bundle| shares(|edge| edge.to, bundle) || shares(|edge| edge.from, bundle))
            {
                Some(bundle) => bundle.push(edge),
                None => bundles.push(vec![edge]),
            }
        }
        // In the order of the flow: what enters before what leaves.
        bundles.order_by_key(|bundle| {
            let kind = self.outline.derivation.nodes[bundle[0].from].kind;
            let first =
                drawn(bundle[0].from).map_or(kind, |node| self.outline.figure.nodes[node].kind);
            (matches!(bundle[0].kind, EdgeKind::Close(_)), first != NodeKind::Constructor)
        });
        let effect = |bundle: &Vec<Edge>| {
            let names = |end: fn(&Edge) -> NodeId| {
                let mut ends: Vec<NodeId> = bundle.iter().map(end).collect();
                ends.dedup_by_key(|end| drawn(*end));
                (ends.len(), Phrase::list(ends.into_iter().map(|end| self.name(end)).collect(), 3))
            };
            let ((sources, from), (targets, to)) = (names(|edge| edge.from), names(|edge| edge.to));
            let verb = |stem: &str, subjects: usize| {
                Phrase::from(&*format!("{stem}{}", if subjects == 1 { "s" } else { "" }))
            };
            let flow = verb("flow", sources);
            match (bundle[0].kind, self.bracket(bundle[0].kind)) {
                (_, Some(bracket)) if from == to => say!("{} gets the loop {}", from, bracket),
                (EdgeKind::Open(_), Some(open)) => {
                    say!("{} {} in to {} at {}", from, flow, to, open)
                }
                (_, Some(close)) => say!("{} {} out to {} at {}", from, flow, to, close),
                (EdgeKind::Renaming(_), _) => {
                    say!("{} {} for {}", to, verb("stand", targets), from)
                }
                _ => say!("{} {} to {}", from, flow, to),
            }
        };
        let effects: Vec<Phrase> = bundles.iter().take(2).map(effect).collect();
        let more = Phrase::from(&*counted(bundles.iter().skip(2).map(Vec::len).sum(), "more edge"));
        match effects.as_slice() {
            [first, second] if bundles.len() > 2 => {
                say!("{}, and {}, with {}", first, second, more)
            }
            [first, second] => say!("{}, and {}", first, second),
            _ => effects.into_iter().next().unwrap_or_default(),
        }
    }

    /// The whole expression whose rule made a given edge.
    fn maker(&self, edge: EdgeId) -> Span {
        let steps = &self.outline.derivation.steps;
        let before = |step: &Step| {
            matches!(step.rule, Rule::Typing(_)) && step.conclusions.last() < Some(&edge)
        };
        steps.get(steps.partition_point(before)).map_or(Span::default(), |step| step.span)
    }

    fn constraints(&self, rule: TypingRule, span: Span, news: &[Edge]) -> Phrase {
        let nodes = &self.outline.derivation.nodes;
        let makes = news.iter().all(|edge| nodes[edge.from].kind == NodeKind::Constructor);
        let plain =
            news.iter().all(|edge| matches!(edge.kind, EdgeKind::Plain | EdgeKind::Unified));
        let cause = rule.row().sentence.choose(|edges| match edges {
            Edges::Makes => makes,
            Edges::Consumes => news.iter().all(|edge| nodes[edge.to].kind == NodeKind::Destructor),
            Edges::Plain => plain,
            Edges::MakesPlainly => makes && plain,
            Edges::ReachesNames => {
                news.iter().all(|edge| nodes[edge.to].naming != Naming::Expression)
            }
        });
        // Under `polyequality` each edge comes with its reverse, which one sentence tells of.
        let is_mirror = |at: usize| {
            news[..at].iter().any(|it| (it.to, it.from) == (news[at].from, news[at].to))
        };
        let is_told = |&at: &usize| !(self.system().unifies() && is_mirror(at));
        let told: Vec<Edge> = (0..news.len()).filter(is_told).map(|at| news[at]).collect();
        let remark = match told.len() < news.len() {
            true => say!(" Equality has no direction, so values may flow back too."),
            false => self.remark(rule, news),
        };
        say!("{}, so {}.{}", say!(cause, self.quote(span)), self.effects(&told), remark)
    }

    /// Why edges point as they do, or what their brackets are for, where that is not plain to see.
    fn remark(&self, rule: TypingRule, news: &[Edge]) -> Phrase {
        let opens = news.iter().any(|edge| matches!(edge.kind, EdgeKind::Open(_)));
        let closes = news.iter().any(|edge| matches!(edge.kind, EdgeKind::Close(_)));
        let reversed = news.iter().find(|edge| self.outline.derivation.is_reversed(edge));
        match (rule == TypingRule::Pack, reversed) {
            (true, Some(_)) if closes => {
                say!(" The function goes in, and an argument travels against its function.")
            }
            (true, _) if opens || closes => say!(" A bracket records which pack a value passed."),
            (false, _) if opens && closes => {
                say!(" The brackets let a value come out only at the use where it went in.")
            }
            (false, _) if opens => say!(" The bracket records at which use the value went in."),
            (false, _) if closes => say!(" Nothing that went in at another use may come out here."),
            (_, Some(edge)) if edge.kind == EdgeKind::Plain => say!(
                " An argument travels against its function, so the edge to {} points back.",
                self.name(edge.to)
            ),
            _ => Phrase::default(),
        }
    }

    fn matching(&self, path: &[Edge], uses_loop: bool, summary: Edge) -> (Phrase, Inference) {
        let (open, close) = (path[0], path[path.len() - 1]);
        let bracket = |edge: Edge| {
            let bracket = self.bracket(edge.kind).unwrap_or_default();
            if uses_loop && edge.from == edge.to {
                say!("its self-loop {}", bracket)
            } else {
                bracket
            }
        };
        let moves = self.outline.nodes[open.to] != self.outline.nodes[close.from];
        let inside = match moves {
            true => say!("goes from {} to {}", self.name(open.to), self.name(close.from)),
            false => say!("reaches {}", self.name(open.to)),
        };
        let (from, to) = (self.name(summary.from), self.name(summary.to));
        let sentence = say!(
            "{} enters at {}, {} and leaves at {}: the brackets match, so {} flows to {}.",
            from,
            bracket(open),
            inside,
            bracket(close),
            from,
            to
        );
        let premises = vec![self.fact(open), self.reaches(open.to, close.from), self.fact(close)];
        (sentence, Inference::new("Match", premises, self.fact(summary)))
    }

    fn flow(&self, path: &[Edge], flow: Edge) -> (Phrase, Inference) {
        let (from, to) = (self.name(flow.from), self.name(flow.to));
        let drawn = |edge: &&Edge| self.outline.nodes[edge.from] != self.outline.nodes[edge.to];
        let hops: Vec<Edge> = (path.iter())
            .filter(|edge| drawn(edge) || self.bracket(edge.kind).is_some())
            .filter(|edge| edge.from != edge.to)
            .copied()
            .collect();
        let brackets: Vec<Phrase> = hops.iter().filter_map(|hop| self.bracket(hop.kind)).collect();
        let stops = hops.iter().skip(1).map(|hop| self.name(hop.from)).collect();
        let through =
            if hops.len() > 1 { say!(" through {}", Phrase::list(stops, 3)) } else { say!("") };
        let reason = if !brackets.is_empty() {
            let opens = hops.iter().any(|hop| matches!(hop.kind, EdgeKind::Open(_)));
            let closes = hops.iter().any(|hop| matches!(hop.kind, EdgeKind::Close(_)));
            let excuse = match (closes, opens) {
                (true, true) => "the value is made inside one site and used inside another",
                (true, false) => "the value is made inside and never had to go in",
                (false, _) => "the value is used inside and never has to come out",
            };
            say!(
                "The path from {}{} to {} has no partner for {}. A loop stands in, since {}",
                from,
                through,
                to,
                Phrase::list(brackets, 3),
                Phrase::from(excuse)
            )
        } else if self.system().unifies() {
            say!("The constructor {} and the destructor {} touch the same class", from, to)
        } else {
            say!("A path leads from the constructor {}{} to the destructor {}", from, through, to)
        };
        let premises = match hops.as_slice() {
            [first, second, .., last] if hops.len() > 3 => {
                vec![self.fact(*first), self.reaches(second.from, last.from), self.fact(*last)]
            }
            hops => hops.iter().map(|&hop| self.fact(hop)).collect(),
        };
        let sentence = say!("{}, so {} flows to {}.", reason, from, to);
        (sentence, Inference::new("Flow", premises, say!("{} flows to {}", from, to)))
    }

    fn unifying(&self, back: Edge) -> (Phrase, Inference) {
        let (first, second) = (self.name(back.to), self.name(back.from));
        let sentence = say!(
            "Equality has no direction, so {} and {} join one class and values may flow back too.",
            first,
            second
        );
        (sentence, Inference::new("Unify", vec![say!("{} → {}", first, second)], self.fact(back)))
    }

    fn closing(&self, rule: ClosingRule, path: &[EdgeId], news: &[Edge]) -> (Phrase, Inference) {
        let (name, cause) = match rule {
            ClosingRule::Call => ("Call", "The function {} reaches the call {}"),
            ClosingRule::Pair => ("Pair", "The pair {} is taken apart by {}"),
            ClosingRule::Sum => ("Sum", "The value {} reaches {}"),
            ClosingRule::List => ("List", "The list {} reaches {}"),
            ClosingRule::Package => ("Package", "The package {} is opened by {}"),
            ClosingRule::Read => ("Read", "The reference {} is read by {}"),
            ClosingRule::Write => ("Write", "The reference {} is written by {}"),
            ClosingRule::Parts => ("Parts", "The value {} is taken apart by {}"),
        };
        let (first, last) = (path[0], path[path.len() - 1]);
        let (value, user) =
            (self.outline.derivation.edges[first].from, self.outline.derivation.edges[last].to);
        let [made, used] =
            [(first, value), (last, user)].map(|(edge, label)| match self.system() {
                System::Refined(_) => self.name(label),
                System::Untyped | System::Typed(_) => self.quote(self.maker(edge)),
            });
        let cause = say!(cause, made, used);
        let facts = news.iter().map(|&edge| self.fact(edge)).collect();
        (
            say!("{}, so {}.", cause, self.effects(news)),
            Inference::new(name, vec![self.reaches(value, user)], Phrase::list(facts, 2)),
        )
    }

    fn gathering(&self, news: &[Edge]) -> (Phrase, Inference) {
        let sentence = say!(
            "One type describes all the cells of a list or a tree, so {}.",
            self.effects(news)
        );
        (sentence, inference("Gather", "L makes a cell of τ ; a cell of τ holds x : τ / L → x"))
    }

    fn copying(&self, site: SiteId, premises: &[Edge], copy: Edge) -> (Phrase, Inference) {
        let (renamings, path): (Vec<Edge>, Vec<Edge>) =
            premises.iter().partition(|edge| matches!(edge.kind, EdgeKind::Renaming(_)));
        let renamed = |end: NodeId| {
            renamings.iter().find(|edge| edge.to == end).map_or(end, |edge| edge.from)
        };
        let from = path.first().map_or(renamed(copy.from), |edge| edge.from);
        let to = path.last().map_or(renamed(copy.to), |edge| edge.to);
        let group = self.group(self.outline.derivation.sites[site].group);
        let site = Piece::Bracket(self.outline.site_name(site), self.outline.hue(site));
        let sentence = say!(
            "The constraints of {} let {} reach {}, and site {} gets its own copy, so {}.",
            group,
            self.name(from),
            self.name(to),
            Phrase::from(site),
            self.effects(&[copy])
        );
        let mut facts = vec![self.reaches(from, to)];
        facts.extend(renamings.iter().map(|&edge| self.fact(edge)));
        (sentence, Inference::new("Copy", facts, self.fact(copy)))
    }

    fn round(&self, group: GroupId, round: u32, changed: bool) -> (Phrase, Inference) {
        let (outcome, premise, conclusion) = match changed {
            true => ("they grew, so another round is needed", "C′ ≠ C", "again, with C′"),
            false => ("nothing is new, so they are final", "C′ = C", "C is final"),
        };
        let sentence = format!("Round {round} works out the constraints of {{}}: {outcome}.");
        let premises = vec![say!("assuming C gives C′"), say!(premise)];
        (say!(&sentence, self.group(group)), Inference::new("Round", premises, say!(conclusion)))
    }

    fn escape_check(&self, passed: bool, path: &[Edge], span: Span) -> (Phrase, Inference) {
        let unpack = self.quote(span);
        if passed {
            let sentence = say!(
                "A bound label means something only inside {}. No matched path joins one to a \
                 label outside, so nothing escapes.",
                unpack
            );
            let premises = ["α is bound", "l is outside", "no α →* l", "no l →* α"];
            let premises = premises.map(Phrase::from).to_vec();
            return (sentence, Inference::new("Escape", premises, say!("the unpack is accepted")));
        }
        let ends = path.first().zip(path.last()).map(|(first, last)| (first.from, last.to));
        let (way, premises) = match ends {
            Some((from, to)) => (
                say!("the matched path from {} to {} joins", self.name(from), self.name(to)),
                vec![self.reaches(from, to), say!("one is bound, one is outside")],
            ),
            None => (say!("it ties"), vec![say!("α is bound and outside")]),
        };
        let sentence =
            say!("{} is rejected: {} one of its bound labels to a label outside it.", unpack, way);
        (sentence, Inference::new("Escape", premises, say!("the unpack is rejected")))
    }
}
