//! One stage of testing: fresh simulations, ranked for each open test.

use super::subject::Subject;
use crate::rank::ranker::Ranker;
use crate::rank::rule::Rule;
use crate::run::job::{Outcome, Progress};
use pulp::Arch;
use std::ops::Range;

pub struct Stage {
    /// The increasing numbers of the open tests.
    pub tests: Vec<usize>,
    /// The numbers of the simulations.
    pub numbers: Range<usize>,
    pub rule: Rule,
    pub arch: Arch,
}

/// Results by open test, then by component, then by distance. All are NaN where
/// there is no test or no value.
pub struct Findings {
    pub p: Vec<f64>,
    /// The number of simulations that entered each test.
    pub used: Vec<f64>,
    /// Observed, central, lower and upper curves.
    pub bands: [Vec<f64>; 4],
}

impl Stage {
    pub fn run(&self, subject: &impl Subject, progress: &Progress) -> Outcome<Findings> {
        let (tests, size) = (self.tests.len(), subject.shape().iter().product::<usize>());
        let band = || progress.filled(f64::NAN, size * tests);
        let ((obs, central), (lo, hi)) = rayon::join(|| (band(), band()), || (band(), band()));
        let mut out = Findings {
            p: vec![f64::NAN; tests],
            used: vec![f64::NAN; tests],
            bands: [obs?, central?, lo?, hi?],
        };
        let mut bands = (out.bands.each_mut()).map(|band| band.chunks_mut(size));
        let slots = (out.p.iter_mut().zip(&mut out.used)).map(|(p, used)| {
            (
                p,
                used,
                bands.each_mut().map(|b| b.next().unwrap_or_default()),
            )
        });
        progress.expect(tests);
        subject.visit(
            self.numbers.clone(),
            self.tests.iter().copied().zip(slots).collect(),
            progress,
            || Ranker::new(self.arch, self.rule),
            |ranker, (p, used, mut bands), sample| {
                for &(place, observed) in &sample.rows.spoilt {
                    bands[0][place] = observed;
                }
                if sample.rows.starts.is_empty() {
                    return Ok(());
                }
                *p = ranker.test(sample.curves(), progress)?;
                *used = (sample.count - 1) as f64;
                for (&place, row) in sample.rows.places.iter().zip(ranker.envelope()) {
                    (bands.iter_mut().zip(row)).for_each(|(band, value)| band[place] = value);
                }
                Ok(())
            },
        )?;
        Ok(out)
    }
}
