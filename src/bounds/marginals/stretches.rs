//! Events as sets of stretches of the line from 0 to 1, whose length is their probability.

use smallvec::SmallVec;

/// A place on the line, or a length, in whole units.
pub type Point = i128;

/// The points at which stretches begin and end, in turn and in order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stretches(SmallVec<[Point; 4]>);

impl Stretches {
    pub fn between(start: Point, end: Point) -> Self {
        let mut stretches = Self::default();
        stretches.push(start, end);
        stretches
    }

    /// Adds a stretch that lies past all the others.
    pub fn push(&mut self, start: Point, end: Point) {
        match self.0.last_mut() {
            _ if start == end => {}
            Some(last) if *last == start => *last = end,
            _ => self.0.extend_from_slice(&[start, end]),
        }
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn boundaries(&self) -> &[Point] {
        &self.0
    }

    pub fn length(&self) -> Point {
        self.0.chunks_exact(2).map(|ends| ends[1] - ends[0]).sum()
    }

    /// A stretch has its start, but not its end.
    pub fn contains(&self, point: Point) -> bool {
        self.0.partition_point(|&boundary| boundary <= point) % 2 == 1
    }

    pub fn covers(&self, other: &Self) -> bool {
        let mut own = self.0.chunks_exact(2).peekable();
        other.0.chunks_exact(2).all(|theirs| {
            while own.next_if(|ends| ends[1] < theirs[1]).is_some() {}
            own.peek().is_some_and(|ends| ends[0] <= theirs[0])
        })
    }

    /// The leftmost part with this length, or all.
    pub fn first(&self, mut length: Point) -> Self {
        let mut first = Self::default();
        for ends in self.0.chunks_exact(2) {
            let taken = length.min(ends[1] - ends[0]);
            first.push(ends[0], ends[0] + taken);
            length -= taken;
        }
        first
    }

    pub fn or(&self, other: &Self) -> Self {
        self.combine(other, |own, theirs| own | theirs)
    }

    pub fn and(&self, other: &Self) -> Self {
        self.combine(other, |own, theirs| own & theirs)
    }

    pub fn without(&self, other: &Self) -> Self {
        self.combine(other, |own, theirs| own & !theirs)
    }

    fn combine(&self, other: &Self, is_kept: impl Fn(bool, bool) -> bool) -> Self {
        let (own, theirs) = (&self.0[..], &other.0[..]);
        let mut combined = SmallVec::new();
        let mut is_inside = false;
        let (mut own_passed, mut theirs_passed) = (0, 0);
        while own_passed < own.len() || theirs_passed < theirs.len() {
            let own_next = own.get(own_passed).copied().unwrap_or(Point::MAX);
            let theirs_next = theirs.get(theirs_passed).copied().unwrap_or(Point::MAX);
            own_passed += usize::from(own_next <= theirs_next);
            theirs_passed += usize::from(theirs_next <= own_next);
            if is_kept(own_passed % 2 == 1, theirs_passed % 2 == 1) != is_inside {
                combined.push(own_next.min(theirs_next));
                is_inside = !is_inside;
            }
        }
        Self(combined)
    }
}
