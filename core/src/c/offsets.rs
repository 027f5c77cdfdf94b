//! Where in an object a pointer may point, in bytes, and whether two accesses may touch one byte.
//!
//! Bytes, and not names of fields, keep pointers right through casts, unions and `container_of`.

/// The size of an object whose end is not known.
pub const ENDLESS: i64 = 1 << 48;

/// `first`, `first + stride`, and so on up to `last`. A stride of 0 means one known offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Offsets {
    pub first: i64,
    pub last: i64,
    pub stride: i64,
}

pub fn gcd(one: i64, other: i64) -> i64 {
    if other == 0 { one.abs() } else { gcd(other, one % other) }
}

fn bounded(offset: i64) -> i64 {
    offset.clamp(-ENDLESS, ENDLESS)
}

impl Offsets {
    pub fn only(offset: i64) -> Offsets {
        Offsets { first: bounded(offset), last: bounded(offset), stride: 0 }
    }

    /// The starts of the elements of an array of `length` bytes.
    pub fn elements(size: i64, length: i64) -> Offsets {
        let stride = size.max(1);
        Offsets { first: 0, last: (length - 1).max(0) / stride * stride, stride }
    }

    pub fn exact(self) -> Option<i64> {
        (self.stride == 0).then_some(self.first)
    }

    /// Each of these plus each of those.
    pub fn plus(self, other: Offsets) -> Offsets {
        let (first, last) = (bounded(self.first + other.first), bounded(self.last + other.last));
        Offsets { first, last, stride: gcd(self.stride, other.stride) }
    }

    /// At least these and those.
    pub fn or(self, other: Offsets) -> Offsets {
        let stride = gcd(gcd(self.stride, other.stride), self.first - other.first);
        Offsets { first: self.first.min(other.first), last: self.last.max(other.last), stride }
    }
}

/// What arithmetic does to a pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// A field, or a known number of bytes.
    Bytes(i64),
    /// A known number of elements of some size.
    Elements {
        count: i64,
        size: i64,
    },
    /// An unknown number of elements of this size, which stays inside the array.
    Index(i64),
    /// The member that starts here is an array of this many bytes.
    IntoArray(i64),
    Anywhere,
}

/// The innermost array that a pointer is known to be in, and its offset there. A pointer that is in no
/// array has the whole object for one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    array: Offsets,
    length: i64,
    within: Offsets,
}

impl Position {
    pub const START: Position = {
        let zero = Offsets { first: 0, last: 0, stride: 0 };
        Position { array: zero, length: ENDLESS, within: zero }
    };

    pub fn at(offsets: Offsets) -> Position {
        Position { within: offsets, ..Position::START }
    }

    pub fn offsets(self) -> Offsets {
        self.array.plus(self.within)
    }

    pub fn after(self, step: Step) -> Position {
        let Position { array, length, within } = self;
        let is_whole = length == ENDLESS && array == Offsets::only(0);
        match step {
            // Some element is still some element.
            Step::Elements { count, size }
                if within.stride != 0 && count.wrapping_mul(size) % within.stride == 0 =>
            {
                self.after(Step::Index(within.stride))
            }
            Step::Bytes(bytes) if within.stride == 1 && (bytes >= 0 || is_whole) => {
                self.after(Step::Index(1))
            }
            Step::Elements { count, size } => {
                self.after(Step::Bytes(bounded(count.saturating_mul(size))))
            }
            Step::Bytes(bytes) => {
                let moved = Position { within: within.plus(Offsets::only(bytes)), ..self };
                let is_inside = (0..length).contains(&moved.within.first);
                if is_inside { moved } else { Position::at(moved.offsets()) }
            }
            Step::Index(size) => {
                let stride = gcd(size.max(1), within.stride);
                let first = within.first.rem_euclid(stride);
                let within = Offsets::elements(stride, length - first).plus(Offsets::only(first));
                Position { within, ..self }
            }
            Step::IntoArray(length) => {
                Position { array: self.offsets(), length, ..Position::START }
            }
            Step::Anywhere => Position::START.after(Step::Index(1)),
        }
    }

    /// The bytes that an access touches. With no size, it may go on to the end of the array.
    pub fn region(self, size: Option<i64>) -> Region {
        let Position { array, length, within } = self;
        let from_first =
            |width: i64| Region { starts: array.plus(Offsets::only(within.first)), width };
        match size {
            None => from_first((length - within.first).max(1)),
            Some(width) if array.stride == 0 || within.stride == 0 => {
                Region { starts: self.offsets(), width }
            }
            Some(width) => from_first(within.last - within.first + width),
        }
    }
}

/// `width` bytes from one of the `starts`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Region {
    pub starts: Offsets,
    pub width: i64,
}

impl Region {
    pub const WHOLE: Region = Region { starts: Position::START.within, width: ENDLESS };

    pub fn end(self) -> i64 {
        self.starts.last + self.width
    }

    pub fn overlaps(self, other: Region) -> bool {
        if self.end() <= other.starts.first || other.end() <= self.starts.first {
            return false;
        }
        let stride = gcd(self.starts.stride, other.starts.stride);
        stride == 0 || {
            let gap = (other.starts.first - self.starts.first).rem_euclid(stride);
            gap < self.width || stride - gap < other.width
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A position, and one offset that it stands for, after a few steps that stay inside their arrays.
    fn walk(random: &mut fastrand::Rng) -> (Position, i64) {
        let (mut position, mut offset, mut array) = (Position::START, 0, 0..200);
        for _ in 0..random.usize(..5) {
            let (size, count) = (random.i64(1..12), random.i64(-3..4));
            let (step, moved) = match random.u8(..4) {
                0 => (Step::Bytes(size * count), size * count),
                1 => (Step::Elements { count, size }, size * count),
                2 => (Step::Index(size), size * count),
                _ => (Step::IntoArray(size * 4), 0),
            };
            if let Step::IntoArray(length) = step {
                array = offset..offset + length;
            }
            if array.contains(&(offset + moved)) {
                (position, offset) = (position.after(step), offset + moved);
            }
        }
        (position, offset)
    }

    #[test]
    fn accesses_that_share_a_byte_overlap() {
        let (mut random, mut apart) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..100_000 {
            let [(one, at, size), (other, from, width)] = [(); 2].map(|()| {
                let (position, offset) = walk(&mut random);
                (position, offset, random.i64(1..9))
            });
            let overlaps = one.region(Some(size)).overlaps(other.region(Some(width)));
            assert!(overlaps || at + size <= from || from + width <= at, "{one:?} {other:?}");
            apart += usize::from(!overlaps);
        }
        assert!(apart > 10_000, "{apart}");
    }
}
