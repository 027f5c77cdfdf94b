//! The one place where byte offsets meet the UTF-16 offsets that a browser counts in.

/// Converts offsets in one text. An offset inside a character moves to a boundary of it, and one
/// past the end moves to the end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Offsets {
    /// The start, both sides of each character outside ASCII, and the end.
    landmarks: Vec<Landmark>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Landmark {
    bytes: u32,
    units: u32,
}

impl Offsets {
    pub fn new(text: &str) -> Self {
        let mut at = Landmark::default();
        let mut landmarks = vec![at];
        for character in text.chars() {
            let before = at;
            at.bytes += character.len_utf8() as u32;
            at.units += character.len_utf16() as u32;
            if !character.is_ascii() {
                landmarks.extend([before, at]);
            }
        }
        landmarks.push(at);
        Offsets { landmarks }
    }

    pub fn to_units(&self, bytes: u32) -> u32 {
        self.convert(bytes, |at| (at.bytes, at.units))
    }

    pub fn to_bytes(&self, units: u32) -> u32 {
        self.convert(units, |at| (at.units, at.bytes))
    }

    fn convert(&self, offset: u32, orient: fn(Landmark) -> (u32, u32)) -> u32 {
        let next = self.landmarks.partition_point(|&at| orient(at).0 <= offset);
        let (from, to) = orient(self.landmarks[next - 1]);
        match self.landmarks.get(next).copied().map(orient) {
            // Only ASCII is as long in one count as in the other.
            Some(end) if end.0 - from == end.1 - to => to + (offset - from),
            _ => to,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_boundary_converts_both_ways() {
        let text = "λx. 😀😀 a→b ∃";
        let offsets = Offsets::new(text);
        for (bytes, _) in text.char_indices().chain([(text.len(), ' ')]) {
            let units = text[..bytes].encode_utf16().count() as u32;
            assert_eq!(offsets.to_units(bytes as u32), units);
            assert_eq!(offsets.to_bytes(units), bytes as u32);
        }
    }

    #[test]
    fn other_offsets_move_to_a_boundary() {
        let offsets = Offsets::new("a😀b");
        assert_eq!((offsets.to_units(3), offsets.to_bytes(2)), (1, 1));
        assert_eq!((offsets.to_units(99), offsets.to_bytes(99)), (4, 6));
        assert_eq!(Offsets::new("").to_units(5), 0);
    }
}
