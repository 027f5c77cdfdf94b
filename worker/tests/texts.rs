//! Nothing that the page shows of an answer has a serial name in it.

#[path = "../../core/tests/support/unlabelled.rs"]
mod unlabelled;

use labelflow::internal::Preview;
use labelflow::internal::Topic;
use labelflow::internal::figure::Request;
use labelflow::{Analysis, Diagnostic, Export, Hop, Related};
use labelflow_worker::questions::arrows::Aim;
use labelflow_worker::questions::check::{Check, Missed};
use labelflow_worker::questions::compare::Compare;
use labelflow_worker::questions::constraints::ListConstraints;
use labelflow_worker::questions::draw::Draw;
use labelflow_worker::questions::export::AsPicture;
use labelflow_worker::questions::flows::ListFlows;
use labelflow_worker::questions::hover::Describe;
use labelflow_worker::questions::packages::{Annotate, Choice, ListPackages, effect};
use labelflow_worker::questions::races::FindRaces;
use labelflow_worker::questions::run::Run;
use labelflow_worker::questions::types::ListTypes;
use labelflow_worker::questions::why::Why;
use labelflow_worker::{Cache, Listed, Pair, Program, Text, decode, encode, respond};
use unlabelled::{assert_no_serial_name, programs};

/// Asks about one program, and checks what it is shown.
struct Reader {
    program: Program,
    cache: Cache,
}

#[test]
fn no_answer_shows_a_serial_name() {
    for (source, &other) in programs().iter().zip(Analysis::ALL.iter().cycle()) {
        let program = Text::from(source.as_str()).under(Analysis::Cfl);
        let mut reader = Reader { program, cache: Cache::default() };
        reader.run_and_compare();
        reader.races();
        reader.packages();
        for analysis in [Analysis::Cfl, other] {
            reader.program.analysis = analysis;
            reader.verdict();
            reader.flows();
            reader.types_and_constraints();
            reader.figure();
        }
    }
}

impl Reader {
    fn ask<Q: Listed>(&mut self, question: impl FnOnce(Program) -> Q) -> Option<Q::Answer> {
        let question = encode(&question(self.program.clone()));
        let answer = decode::<Q>(&respond(&question, &mut self.cache, &mut |_| ()).unwrap());
        answer.unwrap().inspect_err(|refusal| self.diagnostic(refusal)).ok()
    }

    #[track_caller]
    fn sees<'a>(&self, shown: impl IntoIterator<Item = &'a String>) {
        for text in shown {
            assert_no_serial_name(text, &self.program.source);
        }
    }

    fn diagnostic(&self, Diagnostic { code, message, help, related, path, text, .. }: &Diagnostic) {
        // The path of a type error has places, and no labels.
        assert_eq!(path.len(), if *code == labelflow::Code::Shape { 0 } else { text.path.len() });
        self.sees([message].into_iter().chain(help).chain(&text.path));
        self.places(related);
    }

    fn places<'a>(&self, places: impl IntoIterator<Item = &'a Related>) {
        self.sees(places.into_iter().map(|place| &place.message));
    }

    fn pairs<'a>(&self, pairs: impl IntoIterator<Item = &'a Pair>) {
        self.sees(pairs.into_iter().flat_map(|pair| [&pair.from_text, &pair.to_text]));
    }

    fn hops(&self, hops: &[Hop]) {
        for Hop { text, site, .. } in hops {
            assert_eq!(site.is_some(), text.site.is_some());
            self.sees([&text.from, &text.to].into_iter().chain(&text.site));
        }
    }

    fn verdict(&mut self) {
        self.ask(Check).unwrap().diagnostics.iter().for_each(|each| self.diagnostic(each));
        let missed = self.ask(Missed).unwrap();
        self.pairs(&missed);
    }

    fn run_and_compare(&mut self) {
        let ran = self.ask(|it| Run { source: it.text(), unnamed: true }).unwrap();
        self.pairs(&ran.flows.items);
        self.sees(ran.results.iter().chain([&ran.summary]));
        self.sees(ran.stuck.iter().map(|stuck| &stuck.message));
        self.sees(ran.races.items.iter().map(|race| &race.text));
        let table =
            self.ask(|it| Compare { source: it.text(), unnamed: true, further: 0 }).unwrap();
        self.pairs(table.rows.items.iter().map(|(pair, _)| pair));
        table.columns.iter().flat_map(|it| &it.error).for_each(|error| self.diagnostic(error));
    }

    fn races(&mut self) {
        let Some(found) = self.ask(|it| FindRaces(it.text())) else { return };
        self.sees(found.notes.iter().chain([&found.summary]));
        found.warnings.iter().for_each(|each| self.diagnostic(each));
        for row in &found.locations.items {
            self.sees(row.guards.iter().chain([&row.location.text, &row.location.message]));
            self.places(&row.location.forks);
            let Some(race) = &row.location.evidence else { continue };
            self.sees(race.help.iter().chain([&race.fork.message]));
            let cause = race.cause.as_ref().unwrap();
            self.sees([&cause.message, &cause.help]);
            self.places(&cause.related);
            for access in &race.accesses {
                self.places(access.held.iter().map(|lock| &lock.place));
                self.places(access.context.iter().chain([&access.place]));
            }
        }
    }

    fn packages(&mut self) {
        for package in self.ask(ListPackages).into_iter().flat_map(|all| all.items) {
            self.sees(package.pieces.iter().map(|piece| &piece.text).chain([&package.name]));
            for position in &package.positions {
                match &position.preview {
                    Preview::Accepted(change) => self.sees([&effect(change)]),
                    Preview::Escapes { message, labels, together, .. } => {
                        let together = together.as_ref().map(|(_, change)| effect(change));
                        self.sees(labels.iter().chain([message]).chain(&together));
                    }
                    Preview::StillRejected | Preview::Unknown => {}
                }
            }
            let suggested = self.ask(|it| Annotate(it, package.package, Choice::Suggest));
            self.sees(&suggested.and_then(|suggested| suggested.remark));
        }
    }

    /// The list, and for some of its flows the reason and the hover cards of both ends.
    fn flows(&mut self) {
        let Some(list) = self.ask(|program| ListFlows { program, unnamed: true }) else { return };
        self.pairs(&list.named.items);
        self.sees(list.constructors.iter().chain(&*list.destructors));
        let rows = &list.uses.items;
        for row in rows {
            self.sees(row.values.items.iter().map(|(end, _)| &end.text).chain([&row.end.text]));
        }
        for row in rows.iter().step_by(rows.len() / 12 + 1) {
            let (from, to) = (&row.values.items[0].0, &row.end);
            let why = self.ask(|it| Why(it, (from.name.clone(), to.name.clone()))).unwrap();
            self.sees([&why.message, &why.text.from, &why.text.to, &why.text.brackets]);
            self.hops(&why.path);
            let aimed = self.ask(|it| Aim(it, Topic::Label(to.name.clone()))).unwrap().unwrap();
            self.sees([&aimed.arrows.question, &aimed.arrows.message, &aimed.arrows.text]);
            for span in [from.span, to.span] {
                let card = self.ask(|it| Describe(it, span.start)).unwrap().unwrap();
                self.sees(card.facts.iter().flat_map(|(heading, value)| [heading, value]));
            }
        }
    }

    fn types_and_constraints(&mut self) {
        if let Some((definitions, packages)) = self.ask(ListTypes) {
            for it in &definitions.items {
                self.sees(it.text.scheme.iter().chain([&it.text.name, &it.labelled_type]));
            }
            self.sees(packages.items.iter().flat_map(|it| [&it.text.name, &it.text.scheme]));
        }
        let rows = self.ask(ListConstraints).into_iter().flat_map(|rows| rows.items);
        for it in rows.flat_map(|row| row.constraints.items) {
            self.sees(it.instance.iter().map(|(site, _)| site).chain([&it.left, &it.right]));
        }
    }

    fn figure(&mut self) {
        let draw = |program| Draw { program, request: Request::default() };
        let Some(figure) = self.ask(draw) else { return };
        self.sees(figure.nodes.iter().map(|node| &node.text).chain([&figure.note]));
        self.sees(figure.edges.iter().map(|edge| &edge.text));
        self.sees(figure.frames.iter().map(|frame| &frame.caption));
        for step in &figure.steps {
            self.sees([&step.sentence.to_string(), &format!("{:?}", step.rule)]);
        }
        let picture = self.ask(|it| AsPicture(draw(it), Export::Svg, usize::MAX));
        self.sees(&picture);
    }
}
