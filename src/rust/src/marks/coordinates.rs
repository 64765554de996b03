//! Compositions become coordinates (Aitchison, 1986; Egozcue et al., 2003;
//! Tsagris, Preston and Wood, 2011; Clarotto, Allard and Menafoglio, 2022).
//!
//! Every method is one of three centred forms, which the isometric ones then
//! multiply by a basis, and the pairwise ones turn into differences.

use nalgebra::DMatrix;

/// A transform whose coordinates, one for each part, sum to zero.
#[derive(Debug, Clone, Copy)]
pub enum Centred {
    /// `log c − mean(log c)`
    Log,
    /// `(c^α − mean(c^α)) / α`
    Power(f64),
    /// `(D · closure(c^α) − 1) / α`
    ClosedPower(f64),
}

impl Centred {
    /// Transforms `shares`, with a closed composition in each row.
    pub fn apply(self, shares: &DMatrix<f64>) -> DMatrix<f64> {
        // (c^α − 1) / α by `exp_m1`, which stays accurate as α tends to 0.
        let mut values = shares.map(|share| match self {
            Self::Log => share.ln(),
            Self::Power(alpha) | Self::ClosedPower(alpha) => (alpha * share.ln()).exp_m1() / alpha,
        });
        let means = values.column_mean();
        for mut column in values.column_iter_mut() {
            column -= &means;
            if let Self::ClosedPower(alpha) = self {
                column.zip_apply(&means, |value, mean| *value /= 1.0 + alpha * mean);
            }
        }
        values
    }
}

/// The balances of `centred` for a partition with a split in each row: +1 for
/// the parts above the line, −1 for those below, 0 for the rest.
pub fn balances(centred: &DMatrix<f64>, partition: &DMatrix<f64>) -> DMatrix<f64> {
    let mut basis = partition.transpose();
    for mut split in basis.column_iter_mut() {
        let up = split.iter().filter(|&&sign| sign > 0.0).count() as f64;
        let down = split.iter().filter(|&&sign| sign < 0.0).count() as f64;
        let scale = (up * down / (up + down)).sqrt();
        split.apply(|sign| *sign *= scale / if *sign > 0.0 { up } else { down });
    }
    centred * basis
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    fn three_parts(rows: &[f64]) -> DMatrix<f64> {
        DMatrix::from_row_slice(rows.len() / 3, 3, rows)
    }

    #[test]
    fn balances_are_scaled_log_ratios_and_keep_lengths() {
        let clr = Centred::Log.apply(&three_parts(&[0.5, 0.3, 0.2]));
        let ilr = balances(&clr, &three_parts(&[1.0, -1.0, -1.0, 0.0, 1.0, -1.0]));
        assert_relative_eq!(ilr[1], 0.5f64.sqrt() * 1.5f64.ln(), epsilon = 1e-14);
        assert_relative_eq!(ilr.norm(), clr.norm(), epsilon = 1e-14);
    }

    #[test]
    fn powers_tend_to_logs() {
        let shares = three_parts(&[0.5, 0.3, 0.2, 0.01, 0.9, 0.09]);
        for power in [Centred::Power(1e-12), Centred::ClosedPower(1e-12)] {
            assert_relative_eq!(
                power.apply(&shares),
                Centred::Log.apply(&shares),
                epsilon = 1e-10
            );
        }
    }
}
