//! Formulas whose sum over many neighbours splits. With d = b − centre,
//!
//! ```text
//! Σ t(a, b) = count · t(a, centre) + slope · Σ d + curvature · Σ d²
//! ```
//!
//! d and d² are the *summands*. They are held as whole numbers of a tiny unit, so
//! that a sum does not depend on its order, and equal sets of marks tie exactly.

use super::component::Formula;
use super::pair_function::PairFunction;

/// A number for each mark.
pub struct Summand {
    pub units: Vec<i64>,
    unit: f64,
}

impl Summand {
    /// Any `most` of the `values` can be added up without overflow.
    fn new(values: impl Iterator<Item = f64> + Clone, most: usize) -> Self {
        let largest = values
            .clone()
            .fold(0.0, |most, value| value.abs().max(most));
        // A power of two, so that counts stay exact.
        let exponent = (largest.to_bits() >> 52) as i32 - 1022;
        let bits = 62 - most.next_power_of_two().trailing_zeros() as i32;
        let unit = 2f64.powi((exponent - bits).max(-1000));
        Self {
            units: values.map(|value| (value / unit).round() as i64).collect(),
            unit,
        }
    }
}

/// The summands of one coordinate start at `first`.
#[derive(Clone, Copy)]
struct Place {
    centre: f64,
    first: usize,
}

pub struct Split {
    pub summands: Vec<Summand>,
    /// Each component's formula, and the place of each of its terms.
    components: Vec<(Formula, Vec<Place>)>,
}

/// t(a, centre), and the factors of d and, if it has one, of d².
fn expansion(function: PairFunction, a: f64, centre: f64) -> Option<(f64, f64, Option<f64>)> {
    match function {
        PairFunction::Product => Some((a * centre, a, None)),
        PairFunction::HalfSquare => Some((0.5 * (a - centre).powi(2), centre - a, Some(0.5))),
        PairFunction::Sum => Some((a + centre, 1.0, None)),
        PairFunction::Neighbour => Some((centre, 1.0, None)),
        _ => None,
    }
}

impl Split {
    /// `None` unless all components have one function, which splits. No point has
    /// more than `most` neighbours.
    pub fn new(formulas: Vec<Formula>, most: usize) -> Option<Self> {
        let function = formulas.first()?.function;
        let curved = expansion(function, 0.0, 0.0)?.2.is_some();
        if formulas.iter().any(|other| other.function != function) {
            return None;
        }
        // Cross curves meet each coordinate many times.
        let (mut summands, mut seen) = (Vec::new(), Vec::<(&[f64], Place)>::new());
        let mut places = vec![Vec::new(); formulas.len()];
        for (formula, places) in formulas.iter().zip(&mut places) {
            for b in formula.terms.iter().map(|term| &term.b[..]) {
                let known = seen
                    .iter()
                    .find(|(other, _)| *other == b)
                    .map(|seen| seen.1);
                places.push(known.unwrap_or_else(|| {
                    let (centre, first) = (median(b), summands.len());
                    let gaps = b.iter().map(|b| b - centre);
                    summands.push(Summand::new(gaps.clone(), most));
                    if curved {
                        summands.push(Summand::new(gaps.map(|d| d * d), most));
                    }
                    seen.push((b, Place { centre, first }));
                    Place { centre, first }
                }));
            }
        }
        let components = formulas.into_iter().zip(places).collect();
        Some(Self {
            summands,
            components,
        })
    }

    pub fn components(&self) -> usize {
        self.components.len()
    }

    /// A component's mean pair value at this focal `mark` is the number returned,
    /// plus the mean units of some summands, each times its factor.
    pub fn factors(&self, component: usize, mark: usize, factors: &mut Vec<(usize, f64)>) -> f64 {
        let (formula, places) = &self.components[component];
        let mut constant = formula.offset.of(mark);
        factors.clear();
        for (term, place) in formula.terms.iter().zip(places) {
            let weight = term.weight.of(mark);
            let (at_centre, slope, curvature) =
                expansion(formula.function, term.a[mark], place.centre).expect("it splits");
            constant += weight * at_centre;
            for (factor, summand) in [Some(slope), curvature].iter().flatten().zip(place.first..) {
                if weight * factor != 0.0 {
                    factors.push((summand, weight * factor * self.summands[summand].unit));
                }
            }
        }
        constant
    }
}

/// One of the values, so that a mark which most points share becomes exactly 0.
fn median(values: &[f64]) -> f64 {
    let mut values = values.to_vec();
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}
