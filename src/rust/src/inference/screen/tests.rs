use super::*;
use crate::nulls::permutation::key;
use crate::run::simd::all_instruction_sets;
use crate::space::neighbourhood::Neighbourhood;
use crate::space::plane::Plane;
use crate::weights::kernel::{Kernel, Shape};

const N: usize = 300;
const BREAKS: [f64; 4] = [0.02, 0.1, 0.2, 0.45];
/// A feature is non-zero at one point in so many; and whether that is rare, and
/// whether it is a small count.
const FORMS: [(usize, bool, bool); 5] = [
    (1, false, false),
    (1, false, true),
    (3, false, false),
    (25, true, false),
    (N, true, false),
];

fn uniform(seed: u64) -> Vec<f64> {
    let draw = |point| key(seed, point) as f64 / u64::MAX as f64;
    (0..N as u64).map(draw).collect()
}

fn problem(arch: Arch) -> Problem {
    Problem {
        neighbourhood: Neighbourhood {
            space: Box::new(Plane::new(&uniform(1), &uniform(2), None)),
            from: (0..N as u32).collect(),
            to: vec![true; N],
            mass: vec![1.0; N],
            given: None,
            nearest: None,
            slack: 0.0,
        },
        kernel: Kernel {
            shape: Shape::Classes,
            bw: 0.0,
            breaks: BREAKS.to_vec(),
            slack: 0.0,
        },
        r: BREAKS.windows(2).map(|b| (b[0] + b[1]) / 2.0).collect(),
        arch,
    }
}

fn source() -> Source {
    Source::Seeded {
        seed: 7,
        strata: vec![(0..60).collect(), (60..N as u32).collect()],
    }
}

/// The normalised curve in one class, by its definition.
fn by_definition(marks: &[f64], statistic: Statistic, class: usize) -> f64 {
    let (x, y, mean) = (uniform(1), uniform(2), marks.iter().sum::<f64>() / N as f64);
    let variance = marks.iter().map(|a| (a - mean).powi(2)).sum::<f64>() / (N - 1) as f64;
    let terms: Vec<f64> = (0..N)
        .flat_map(|i| (0..i).map(move |k| (i, k)))
        .filter(|&(i, k)| {
            (BREAKS[class]..BREAKS[class + 1]).contains(&(x[i] - x[k]).hypot(y[i] - y[k]))
        })
        .map(|(i, k)| match statistic {
            Statistic::Variogram => (marks[i] - marks[k]).powi(2) / 2.0,
            Statistic::Moran => (marks[i] - mean) * (marks[k] - mean),
        })
        .collect();
    terms.iter().sum::<f64>() / terms.len() as f64 / variance
}

#[test]
fn both_sums_give_the_curves_of_the_permuted_values() {
    let (progress, numbers) = (Progress::default(), 5..40);
    for arch in all_instruction_sets() {
        for statistic in [Statistic::Variogram, Statistic::Moran] {
            for (step, is_rare, is_count) in FORMS {
                let points: Vec<u32> = (0..N as u32).step_by(step).collect();
                let mut marks = uniform(3);
                if is_count {
                    // The ends of the range make the largest sums.
                    marks.iter_mut().for_each(|x| *x = 15.0 * x.round());
                }
                (0..N).filter(|i| i % step > 0).for_each(|i| marks[i] = 0.0);
                let values = marks.iter().copied().step_by(step).collect();
                let features = vec![Feature::new(points, values, N, statistic)];
                let screen = Screen::new(&problem(arch), features, statistic, source(), &progress);
                let screen = screen.unwrap();
                let (feature, masks) = (&screen.features[0], screen.masks.as_ref().unwrap());
                assert_eq!(
                    (masks.suits(feature), feature.is_small_count),
                    (is_rare, is_count)
                );
                let curves = screen.simulate(&[0], &numbers, &progress).unwrap();
                for column in 0..=numbers.len() {
                    let mut origins: Vec<u32> = (0..N as u32).collect();
                    if column > 0 {
                        source().draw(numbers.start + column - 1, &mut origins);
                    }
                    let marks: Vec<f64> = origins.iter().map(|&i| marks[i as usize]).collect();
                    for class in 0..3 {
                        let found = curves[column / PANEL * 3 + class][column % PANEL];
                        let gap = found - by_definition(&marks, statistic, class);
                        assert!(gap.abs() < 1e-12, "{statistic:?} {step} {column}: {gap}");
                    }
                }
            }
        }
    }
}
