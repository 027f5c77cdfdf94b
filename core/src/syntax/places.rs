//! Tells apart texts that read the same: by the line, and on one line by the column too.

use rustc_hash::FxHashMap;

use crate::source::Lines;

/// Bytes that a text keeps free for its line and column, so that it is allocated once.
pub const PLACE: usize = 12;

/// A copy of `stem` with that room.
pub fn with_room(stem: &str) -> String {
    let mut text = String::with_capacity(stem.len() + PLACE);
    text.push_str(stem);
    text
}

/// When a text gets its line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Never,
    IfShared,
    Always,
}

/// A text that something at `start` would like to go by.
pub struct Claim<'a> {
    pub text: &'a mut String,
    pub start: u32,
    pub need: Need,
}

/// The claims to one text.
#[derive(Clone, Copy, Default)]
struct Rivals {
    /// Those that would do without a line if they could.
    plain: u32,
    /// The latest to get its line.
    latest: Option<u32>,
}

#[derive(Clone, Copy, Default)]
struct Place {
    line: u32,
    column: u32,
    needs_column: bool,
    /// How many earlier ones start here too, as the calls in `f a b` do.
    ties: u32,
}

/// Makes the texts differ. The claims are in the order of the source.
pub fn tell_apart(claims: Vec<Claim>, lines: &Lines) {
    let mut numbers: FxHashMap<&str, u32> = FxHashMap::default();
    numbers.reserve(claims.len());
    let mut rivals = vec![Rivals::default(); claims.len()];
    let mut groups = Vec::with_capacity(claims.len());
    for (claim, index) in claims.iter().zip(0..) {
        let group = *numbers.entry(claim.text).or_insert(index) as usize;
        rivals[group].plain += u32::from(claim.need != Need::Always);
        groups.push(group);
    }

    let mut locate = lines.in_order();
    let mut places = vec![Place::default(); claims.len()];
    for (index, (claim, group)) in claims.iter().zip(groups).enumerate() {
        let rivals = &mut rivals[group];
        if claim.need == Need::Never || (claim.need == Need::IfShared && rivals.plain == 1) {
            continue;
        }
        let (line, column) = locate(claim.start);
        let mut place = Place { line, column, ..Place::default() };
        let earlier = rivals.latest.replace(index as u32).map(|at| &mut places[at as usize]);
        if let Some(earlier) = earlier.filter(|earlier| earlier.line == line) {
            (earlier.needs_column, place.needs_column) = (true, true);
            place.ties = if earlier.column == column { earlier.ties + 1 } else { 0 };
        }
        places[index] = place;
    }

    for (claim, place) in claims.into_iter().zip(places).filter(|(_, place)| place.line > 0) {
        push_number(claim.text, ':', place.line);
        if place.needs_column {
            push_number(claim.text, ':', place.column);
        }
        if place.ties > 0 {
            push_number(claim.text, '/', place.ties + 1);
        }
    }
}

/// `write!` would double the cost of a text.
fn push_number(text: &mut String, mark: char, number: u32) {
    text.push(mark);
    let mut digits = [0; 10];
    let (mut rest, count) = (number, number.max(1).ilog10() as usize + 1);
    for digit in digits[..count].iter_mut().rev() {
        (*digit, rest) = (b'0' + (rest % 10) as u8, rest / 10);
    }
    digits[..count].iter().for_each(|&digit| text.push(char::from(digit)));
}
