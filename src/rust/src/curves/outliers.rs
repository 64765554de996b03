//! When pair values are too unlike for running sums.
//!
//! A huge value takes the digits of all that are added after it, also in rows that do
//! not hold it. It shows in the rows that do, so a look at the curves finds it.

use crate::run::simd::vectorised;
use pulp::Arch;

/// Curves up to so many times a typical pair value leave that about 10 digits.
const RATIO: f64 = 1e5;

/// The size that no curve may pass.
#[derive(Clone, Copy)]
pub struct Limit(f64);

impl Limit {
    pub const NONE: Self = Self(f64::INFINITY);

    /// From the median size of the pair values, in the first of the `columns` that has
    /// any. Zeros do not count, since they stay exact.
    pub fn of<Values: Iterator<Item = f64>>(mut columns: impl Iterator<Item = Values>) -> Self {
        let median = columns.find_map(|values| {
            let mut sizes = Vec::from_iter(values.map(f64::abs).filter(|&size| size > 0.0));
            let middle = sizes.len().checked_sub(1)? / 2;
            Some(*sizes.select_nth_unstable_by(middle, f64::total_cmp).1)
        });
        Self(RATIO * median.unwrap_or(0.0))
    }

    pub fn is_passed<'a>(self, arch: Arch, rows: impl Iterator<Item = &'a [f64]>) -> bool {
        self.0.is_finite()
            && vectorised(
                arch,
                #[inline(always)]
                || {
                    let mut passed = false;
                    for row in rows {
                        passed |= row.iter().fold(false, |any, x| any | (x.abs() > self.0));
                    }
                    passed
                },
            )
    }
}
