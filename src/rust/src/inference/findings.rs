//! What a stage finds: p-values, envelopes and effect sizes.

use crate::rank::row::Row;
use crate::rank::rule::Alternative;
use crate::run::job::{Outcome, Progress};

/// Results by open test, then by component, then by distance. All are NaN where
/// there is no test or no value.
pub struct Findings {
    pub p: Vec<f64>,
    /// The number of simulations that entered each test.
    pub used: Vec<f64>,
    /// For each component its furthest z, and that distance, counted from 1.
    pub z: Vec<f64>,
    pub peak: Vec<f64>,
    /// For each test the component with the furthest z, counted from 1.
    pub leading: Vec<f64>,
    /// Observed, central, lower and upper curves.
    pub bands: [Vec<f64>; 4],
    shape: [usize; 2],
}

impl Findings {
    /// The bands of so many rows, over all tests.
    pub fn bytes(rows: f64) -> f64 {
        4.0 * 8.0 * rows
    }

    /// Without `envelopes`, only `p` and `used` have any length.
    pub fn new(
        tests: usize,
        shape: [usize; 2],
        envelopes: bool,
        progress: &Progress,
    ) -> Outcome<Self> {
        let each = |size: usize| progress.filled(f64::NAN, size * tests * usize::from(envelopes));
        let band = || each(shape[0] * shape[1]);
        let ((obs, central), (lo, hi)) = rayon::join(|| (band(), band()), || (band(), band()));
        Ok(Self {
            p: vec![f64::NAN; tests],
            used: vec![f64::NAN; tests],
            z: each(shape[1])?,
            peak: each(shape[1])?,
            leading: each(1)?,
            bands: [obs?, central?, lo?, hi?],
            shape,
        })
    }

    /// Each test's own part.
    pub fn outputs(&mut self) -> impl Iterator<Item = Output<'_>> {
        let [distances, joined] = self.shape;
        let mut bands = (self.bands.each_mut()).map(|band| band.chunks_mut(distances * joined));
        let mut effects = [
            self.z.chunks_mut(joined),
            self.peak.chunks_mut(joined),
            self.leading.chunks_mut(1),
        ];
        (self.p.iter_mut().zip(&mut self.used)).map(move |(p, used)| Output {
            p,
            used,
            bands: (bands.each_mut()).map(|band| band.next().unwrap_or_default()),
            effects: (effects.each_mut()).map(|effect| effect.next().unwrap_or_default()),
        })
    }
}

pub struct Output<'a> {
    p: &'a mut f64,
    used: &'a mut f64,
    bands: [&'a mut [f64]; 4],
    effects: [&'a mut [f64]; 3],
}

impl Output<'_> {
    /// Keeps the observed values of rows that have no envelope.
    pub fn observe(&mut self, incomplete: &[(usize, f64)]) {
        for &(id, observed) in incomplete {
            if let Some(value) = self.bands[0].get_mut(id) {
                *value = observed;
            }
        }
    }

    pub fn record(
        &mut self,
        p: f64,
        used: usize,
        ids: &[usize],
        rows: &[Row],
        alternative: Alternative,
    ) {
        (*self.p, *self.used) = (p, used as f64);
        let [z, peak, leading] = &mut self.effects;
        if z.is_empty() {
            return;
        }
        let distances = self.bands[0].len() / z.len();
        for (&id, row) in ids.iter().zip(rows) {
            (self.bands.iter_mut().zip(row.envelope)).for_each(|(band, value)| band[id] = value);
            if is_further(row.z, z[id / distances], alternative) {
                (z[id / distances], peak[id / distances]) = (row.z, (id % distances + 1) as f64);
            }
        }
        let mut furthest = f64::NAN;
        for (component, &z) in z.iter().enumerate() {
            if is_further(z, furthest, alternative) {
                (furthest, leading[0]) = (z, (component + 1) as f64);
            }
        }
    }
}

/// A lone neighbour gives one z at many distances, and two parts that mirror each
/// other give it twice. The first then counts, whatever the rounding.
fn is_further(z: f64, furthest: f64, alternative: Alternative) -> bool {
    let gain = match alternative {
        Alternative::TwoSided => z.abs() - furthest.abs(),
        Alternative::Less => furthest - z,
        Alternative::Greater => z - furthest,
    };
    !z.is_nan() && (furthest.is_nan() || gain > 1e-9 * (1.0 + z.abs()))
}
