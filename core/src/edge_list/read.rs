//! Reads the text of a graph file.

use index_vec::{Idx, IndexVec, index_vec};
use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Fault};
use crate::graph::{Edge, EdgeKind, Graph, NodeId, Scope, SiteId};
use crate::limits::{self, Budget};
use crate::source::Span;
use crate::words::quote;

/// The largest number of a node or site: JSON readers keep no larger one exactly.
const LARGEST_NUMBER: u64 = (1 << 53) - 1;

const LINE_FORMS: &str = "Write each line as `FROM TO a`, `FROM TO call_i SITE`, `FROM TO ret_i SITE` or `NODE NODE src`.";

/// A graph, and the numbers that its file gives to its nodes and sites.
pub struct EdgeList {
    pub graph: Graph,
    pub nodes: Numbering<NodeId>,
    pub sites: Numbering<SiteId>,
}

/// Gives dense indices to numbers that may have gaps.
pub struct Numbering<I: Idx> {
    numbers: IndexVec<I, u64>,
    /// Most files number from 0 up, and a table is much quicker to fill than a map.
    small: Vec<Option<I>>,
    large: FxHashMap<u64, I>,
}

impl<I: Idx> Numbering<I> {
    fn new(small: usize) -> Self {
        let large = FxHashMap::default();
        Numbering { numbers: IndexVec::new(), small: vec![None; small], large }
    }

    fn add(&mut self, number: u64) -> I {
        let push = || self.numbers.push(number);
        match usize::try_from(number).ok().and_then(|at| self.small.get_mut(at)) {
            Some(index) => *index.get_or_insert_with(push),
            None => *self.large.entry(number).or_insert_with(push),
        }
    }

    pub fn find(&self, number: u64) -> Option<I> {
        let small = usize::try_from(number).ok().and_then(|at| self.small.get(at));
        small.map_or_else(|| self.large.get(&number).copied(), |&index| index)
    }

    pub fn number(&self, index: I) -> u64 {
        self.numbers[index]
    }
}

/// Whether the text starts as a graph file does, so that it is unlikely to be meant as a program.
pub fn is_edge_list(text: &str) -> bool {
    lines(text).next().is_some_and(|mut line| {
        line.number("").is_ok() && line.number("").is_ok() && line.field().is_some()
    })
}

pub fn read(text: &str, budget: &mut Budget) -> Result<EdgeList, Fault> {
    if text.len() > limits::GRAPH_FILE_BYTES {
        let what = "bytes in a graph file";
        return Err(limits::exceeded(Span::default(), limits::GRAPH_FILE_BYTES, what));
    }
    budget.spend(2 * text.len())?;
    let (mut nodes, mut sites) = (Numbering::new(text.len() / 8), Numbering::new(0));
    let mut edges = IndexVec::new();
    for mut line in lines(text) {
        let from = nodes.add(line.number("the number of the node that the edge leaves")?);
        let to = nodes.add(line.number("the number of the node that the edge enters")?);
        let kind = match line.field() {
            Some("a") => Some(EdgeKind::Plain),
            Some("call_i") => Some(EdgeKind::Open(sites.add(line.number("the number of a site")?))),
            Some("ret_i") => Some(EdgeKind::Close(sites.add(line.number("the number of a site")?))),
            Some("src") => None,
            _ => return Err(line.expected("the label `a`, `call_i`, `ret_i` or `src`")),
        };
        if line.field().is_some() {
            return Err(line.expected("the end of the line"));
        }
        edges.extend(kind.map(|kind| Edge { from, to, kind }));
        for (count, what) in [(nodes.numbers.len(), "nodes"), (edges.len(), "edges")] {
            if count > limits::GRAPH_SIZE {
                return Err(limits::exceeded(line.span(), limits::GRAPH_SIZE, what));
            }
        }
    }
    edges.sort_unstable();
    edges.dedup();
    let scopes = index_vec![Scope::default(); nodes.numbers.len()];
    let homes = index_vec![None; sites.numbers.len()];
    Ok(EdgeList { graph: Graph { scopes, homes, edges }, nodes, sites })
}

/// White space, and the invisible characters that come with pasted or joined files.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

/// How many bytes at the start of `text` are blank, or with `blank` false, are not.
#[inline(always)]
fn run_length(text: &str, blank: bool) -> usize {
    // Nearly every file is all ASCII, which needs no decoding.
    for (length, byte) in text.bytes().enumerate() {
        if !byte.is_ascii() {
            return text.find(|character| is_blank(character) != blank).unwrap_or(text.len());
        }
        if matches!(byte, b' ' | b'\t'..=b'\r') != blank {
            return length;
        }
    }
    text.len()
}

/// The lines that hold more than a comment.
fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let mut next = 0;
    let all = text.as_bytes().split(|&byte| byte == b'\n' || byte == b'\r');
    all.filter_map(move |bytes| {
        let start = next;
        next += bytes.len() + 1;
        let end = start + bytes.iter().position(|&byte| byte == b'#').unwrap_or(bytes.len());
        let rest = &text[start + run_length(&text[start..end], true)..end];
        (!rest.is_empty()).then_some(Line { rest, end, field: "" })
    })
}

/// A line that is being read field by field.
struct Line<'a> {
    rest: &'a str,
    /// Where `rest` ends in the text.
    end: usize,
    /// The field just before `rest`. It is empty once the line has run out.
    field: &'a str,
}

impl<'a> Line<'a> {
    fn field(&mut self) -> Option<&'a str> {
        let rest = &self.rest[run_length(self.rest, true)..];
        (self.field, self.rest) = rest.split_at(run_length(rest, false));
        Some(self.field).filter(|field| !field.is_empty())
    }

    fn number(&mut self, what: &str) -> Result<u64, Fault> {
        let digits = self.field().filter(|field| field.bytes().all(|byte| byte.is_ascii_digit()));
        let number = digits.ok_or_else(|| self.expected(what))?.parse().ok();
        number.filter(|&number| number <= LARGEST_NUMBER).ok_or_else(|| {
            Fault::new(Code::Limit, self.span(), format!("this number is above {LARGEST_NUMBER}"))
                .help("Give the nodes and sites smaller numbers.")
        })
    }

    /// The place of the last field read.
    fn span(&self) -> Span {
        let end = self.end - self.rest.len();
        Span::new(end - self.field.len(), end)
    }

    fn expected(&self, what: &str) -> Fault {
        let message = match self.field {
            "" => format!("expected {what}, but the line ends"),
            field => format!("expected {what}, but found {}", quote(field)),
        };
        Fault::new(Code::Syntax, self.span(), message).help(LINE_FORMS)
    }
}
