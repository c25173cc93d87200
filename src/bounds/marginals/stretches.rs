//! Events as sets of stretches of the line from 0 to 1, whose length is their probability.

use smallvec::SmallVec;

/// A place on the line, or a length, in whole units.
pub type Point = i128;

/// The points at which stretches begin and end, in turn and in order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stretches(SmallVec<[Point; 4]>);

impl Stretches {
    /// Empty unless the start comes first.
    pub fn between(start: Point, end: Point) -> Self {
        let count = if start < end { 2 } else { 0 };
        Self(SmallVec::from_buf_and_len([start, end, 0, 0], count))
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
        if let ([start, end], [its_start, .., its_end]) = (&self.0[..], &other.0[..]) {
            return start <= its_start && its_end <= end;
        }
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

    // Most events are one stretch, so each of these three first tries to do without a merge.

    pub fn or(&self, other: &Self) -> Self {
        match (&self.0[..], &other.0[..]) {
            ([], all) | (all, []) => Self(SmallVec::from_slice(all)),
            (&[a, b], &[c, d]) if c <= b && a <= d => Self::between(a.min(c), b.max(d)),
            _ => self.merge(other, |own, theirs| own | theirs),
        }
    }

    pub fn and(&self, other: &Self) -> Self {
        match (&self.0[..], &other.0[..]) {
            (&[a, b], &[c, d]) => Self::between(a.max(c), b.min(d)),
            _ => self.merge(other, |own, theirs| own & theirs),
        }
    }

    pub fn without(&self, other: &Self) -> Self {
        match (&self.0[..], &other.0[..]) {
            (all, []) => Self(SmallVec::from_slice(all)),
            (&[a, b], &[c, d]) if c <= a => Self::between(a.max(d), b),
            _ => self.merge(other, |own, theirs| own & !theirs),
        }
    }

    /// The points for which `is_kept` holds, given whether each of the two has them.
    fn merge(&self, other: &Self, is_kept: impl Fn(bool, bool) -> bool) -> Self {
        let own = &self.0[..];
        let theirs = &other.0[..];
        let mut own_passed = 0;
        let mut theirs_passed = 0;

        let mut merged = SmallVec::new();
        let mut is_inside = false;
        while own_passed < own.len() || theirs_passed < theirs.len() {
            let own_next = own.get(own_passed).copied().unwrap_or(Point::MAX);
            let theirs_next = theirs.get(theirs_passed).copied().unwrap_or(Point::MAX);
            own_passed += usize::from(own_next <= theirs_next);
            theirs_passed += usize::from(theirs_next <= own_next);
            if is_kept(own_passed % 2 == 1, theirs_passed % 2 == 1) != is_inside {
                merged.push(own_next.min(theirs_next));
                is_inside = !is_inside;
            }
        }
        Self(merged)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const POINTS: Point = 6;

    fn of_bits(bits: u8) -> Stretches {
        let mut stretches = Stretches::default();
        for point in (0..POINTS).filter(|point| bits >> point & 1 == 1) {
            stretches.push(point, point + 1);
        }
        stretches
    }

    #[test]
    fn every_pair_of_small_events_combines_as_sets_do() {
        for a in 0..1 << POINTS {
            for b in 0..1 << POINTS {
                let [own, other] = [a, b].map(of_bits);
                assert_eq!(own.or(&other), of_bits(a | b));
                assert_eq!(own.and(&other), of_bits(a & b));
                assert_eq!(own.without(&other), of_bits(a & !b));
                assert_eq!(own.covers(&other), b & !a == 0);
            }
        }
    }
}
