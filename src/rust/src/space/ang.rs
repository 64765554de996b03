//! Ang's correction (Ang, Baddeley and Nair, 2012): 1 over the number of
//! network locations at a pair's distance from the focal point.
//!
//! Each vertex, and each stretch of a segment along which the distance grows,
//! is one location for an interval of distances. Counting the intervals that
//! hold a distance gives its circumference. As in spatstat, a location within
//! the tolerance of a vertex is that vertex.

use super::pair::Pair;

#[derive(Clone)]
pub struct Circumference {
    tolerance: f64,
    slack: f64,
    /// Intervals `(open, close]`.
    intervals: Vec<(f64, f64)>,
}

impl Circumference {
    pub fn new(tolerance: f64, slack: f64) -> Self {
        Self {
            tolerance: tolerance.max(slack),
            slack,
            intervals: Vec::new(),
        }
    }

    /// How far beyond the reach a vertex can still matter.
    pub fn margin(&self) -> f64 {
        2.0 * self.tolerance
    }

    pub fn clear(&mut self) {
        self.intervals.clear();
    }

    fn add(&mut self, open: f64, close: f64) {
        if open < close {
            self.intervals.push((open, close));
        }
    }

    pub fn add_vertex(&mut self, distance: f64) {
        self.add(distance - self.tolerance, distance + self.tolerance);
    }

    /// A segment whose ends are at the given distances; one may be infinite.
    pub fn add_segment(&mut self, [first, second]: [f64; 2], length: f64) {
        let (near, far) = (first.min(second), first.max(second));
        self.add_stretches(near + self.tolerance, near + length, far);
    }

    /// The part of the focal point's own segment that leads to one end.
    pub fn add_piece_from_centre(&mut self, end: f64, length: f64) {
        self.add_stretches(0.0, length, end);
    }

    /// `through` is the distance of the far end by way of this segment.
    fn add_stretches(&mut self, open: f64, through: f64, far: f64) {
        if through <= far + 2.0 * self.tolerance {
            self.add(open, through.min(far) - self.tolerance);
        } else {
            // The ways in from both ends meet at one location.
            let meeting = (through + far) / 2.0;
            self.add(open, meeting + self.slack);
            self.add(far + self.tolerance, meeting - self.slack);
        }
    }

    pub fn weigh(&self, pairs: &mut [Pair]) {
        pairs.sort_by(|p, q| p.distance.total_cmp(&q.distance));
        let mut changes = vec![0i32; pairs.len() + 1];
        for &(open, close) in &self.intervals {
            changes[pairs.partition_point(|p| p.distance <= open)] += 1;
            changes[pairs.partition_point(|p| p.distance <= close)] -= 1;
        }
        let mut count = 0;
        for (pair, change) in pairs.iter_mut().zip(changes) {
            count += change;
            if pair.distance > self.slack {
                pair.weight = 1.0 / f64::from(count.max(1));
            }
        }
    }
}
