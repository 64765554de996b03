//! Global envelope tests of local curves, one focal point at a time. The
//! simulated curves live only as long as their point's turn.

use crate::erl::{Curves, Ranker, Rule};
use crate::job::{share_out, Outcome};
use crate::local::{Local, Workspace};
use crate::simd::Aligned;

/// Results by point, then by test or component, then by distance. All are NaN
/// where there is no test or no value.
pub struct Tests {
    pub p: Vec<f64>,
    /// The number of permutations that entered each test.
    pub used: Vec<f64>,
    /// Observed, central, lower and upper curves.
    pub bands: [Vec<f64>; 4],
}

pub struct Plan<'a> {
    pub points: &'a [u32],
    /// How many components are joined in one test: all of them, or 1.
    pub joined: usize,
    /// Which tests to make, by point and then by test.
    pub wanted: &'a [bool],
    pub rule: Rule,
}

pub fn run(local: &Local, plan: &Plan) -> Outcome<Tests> {
    let (distances, components) = (local.problem.r.len(), local.problem.components.len());
    let (points, tests) = (plan.points.len(), components / plan.joined);
    let band = || {
        local
            .progress
            .filled(f64::NAN, distances * components * points)
    };
    let ((obs, central), (lo, hi)) = rayon::join(|| (band(), band()), || (band(), band()));
    let mut out = Tests {
        p: vec![f64::NAN; tests * points],
        used: vec![f64::NAN; tests * points],
        bands: [obs?, central?, lo?, hi?],
    };
    let mut bands = (out.bands.each_mut()).map(|band| band.chunks_mut(distances * components));
    let slots = (out.p.chunks_mut(tests).zip(out.used.chunks_mut(tests))).map(move |(p, used)| {
        (
            p,
            used,
            bands.each_mut().map(|b| b.next().unwrap_or_default()),
        )
    });
    // Near points share neighbours, whose permutations are then still in the cache.
    let mut slots: Vec<_> = slots.enumerate().collect();
    let space = &local.problem.neighbourhood.space;
    slots.sort_by_cached_key(|&(index, _)| space.locality(plan.points[index]));
    local.progress.expect(points);
    share_out(
        slots.into_iter(),
        || Tester::new(local, plan),
        |tester, (index, (p, used, mut bands))| {
            tester.workspace.move_to(plan.points[index]);
            for test in 0..tests {
                if plan.wanted[index * tests + test] {
                    (p[test], used[test]) = tester.test(test * plan.joined, &mut bands)?;
                }
            }
            local.progress.advance(1)
        },
    )?;
    Ok(out)
}

struct Tester<'a> {
    local: &'a Local<'a>,
    workspace: Workspace<'a>,
    ranker: Ranker,
    values: Aligned,
    /// Where each ranked row starts in `values`, and its place in the results.
    starts: Vec<usize>,
    places: Vec<usize>,
}

impl<'a> Tester<'a> {
    fn new(local: &'a Local, plan: &Plan) -> Outcome<Self> {
        Ok(Self {
            local,
            workspace: local.workspace(),
            ranker: Ranker::new(local.problem.arch, plan.rule),
            values: Aligned::zeros(local.block() * plan.joined)?,
            starts: Vec::new(),
            places: Vec::new(),
        })
    }

    /// Tests the components from `first` on. Returns p and the permutations used.
    fn test(&mut self, first: usize, bands: &mut [&mut [f64]; 4]) -> Outcome<(f64, f64)> {
        let local = self.local;
        let (block, stride, mut count) = (local.block(), local.stride(), local.labellings.count);
        let Some(&top) = self.workspace.rows.first() else {
            return Ok((f64::NAN, f64::NAN));
        };
        self.starts.clear();
        self.places.clear();
        // A zero normaliser makes a whole curve NaN. Labellings that differ in
        // this from the observed one are left out, which keeps the test exact.
        let mut comparable = vec![true; count];
        for (index, values) in self.values.chunks_exact_mut(block).enumerate() {
            self.workspace.simulate(first + index, values)?;
            let sample = &values[top * stride..][..count];
            for (comparable, value) in comparable.iter_mut().zip(sample) {
                *comparable &= value.is_nan() == sample[0].is_nan();
            }
            for &row in self.workspace.rows.iter().filter(|_| !sample[0].is_nan()) {
                self.starts.push(index * block + row * stride);
                self.places
                    .push((first + index) * local.problem.r.len() + row);
            }
        }
        if self.starts.is_empty() {
            return Ok((f64::NAN, f64::NAN));
        }
        if comparable.contains(&false) {
            let kept: Vec<usize> = (0..count).filter(|&column| comparable[column]).collect();
            for &start in &self.starts {
                for (to, &from) in kept.iter().enumerate() {
                    self.values[start + to] = self.values[start + from];
                }
            }
            count = kept.len();
        }
        let curves = Curves {
            values: &self.values,
            starts: &self.starts,
            count,
        };
        let p = self.ranker.test(curves, local.progress)?;
        for (&place, row) in self.places.iter().zip(self.ranker.envelope()) {
            bands
                .iter_mut()
                .zip(row)
                .for_each(|(band, value)| band[place] = value);
        }
        Ok((p, (count - 1) as f64))
    }
}
