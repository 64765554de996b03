//! Local and global curves against plain sums over all pairs.

use super::global::Global;
use super::local::Local;
use super::problem::{Estimator, Problem};
use crate::marks::component::{Component, Formula, PerMark, Term};
use crate::marks::pair_function::PairFunction;
use crate::nulls::labellings::Focal;
use crate::nulls::lookup::Marks;
use crate::nulls::permutation::Source;
use crate::nulls::relabelling::Relabelling;
use crate::nulls::streams::Streams;
use crate::run::job::Progress;
use crate::run::simd::{all_instruction_sets, TOGETHER};
use crate::space::directions::Directions;
use crate::space::neighbourhood::Neighbourhood;
use crate::space::plane::Plane;
use crate::weights::kernel::{Kernel, Shape};
use approx::relative_eq;
use proptest::prelude::*;
use pulp::Arch;
use std::ops::Range;

const BW: f64 = 0.06;

/// x, y and two coordinates of the mark.
type Point = [f64; 4];

fn source(n: usize, seed: u64) -> Source {
    let strata = vec![(0..).take(n).collect()];
    Source::Seeded { seed, strata }
}

fn half_squares(points: &[Point], columns: Range<usize>) -> Component {
    let column = |c: usize| points.iter().map(|p| p[c]).collect::<Vec<_>>();
    let term = |c| Term {
        a: column(c),
        b: column(c),
        weight: PerMark::Same(1.0),
    };
    Component::Formula(Formula {
        function: PairFunction::HalfSquare,
        terms: columns.map(term).collect(),
        offset: PerMark::Same(0.0),
    })
}

fn variogram(points: &[Point], terms: usize, arch: Arch, seed: u64, focal: Focal) -> Estimator {
    let column = |c: usize| points.iter().map(|p| p[c]).collect::<Vec<_>>();
    let problem = Problem {
        neighbourhood: Neighbourhood {
            space: Box::new(Plane::new(&column(0), &column(1), None)),
            from: (0..).take(points.len()).collect(),
            to: vec![true; points.len()],
            mass: vec![1.0; points.len()],
            given: None,
            nearest: None,
            slack: 0.0,
        },
        kernel: Kernel {
            shape: Shape::Gaussian,
            bw: BW,
            breaks: Vec::new(),
            slack: 0.0,
        },
        r: (0..14).map(|step| f64::from(step) * 0.03).collect(),
        arch,
    };
    let mut marks = Marks::new(vec![half_squares(points, 2..2 + terms)], points.len(), arch);
    if focal == Focal::Moves {
        marks.tabulate(true, &Progress::default()).unwrap();
    }
    let source = source(points.len(), seed);
    let slots = problem.neighbourhood.space.slots();
    Estimator {
        problem,
        directions: Directions::default(),
        null: Box::new(Relabelling {
            marks,
            slots,
            source,
            focal,
        }),
        finishes: Vec::new(),
    }
}

fn plain(points: &[Point], terms: usize, marks: &[usize], focal: &[usize], r: f64) -> f64 {
    let (mut sum, mut total) = (0.0, 0.0);
    for &i in focal {
        for k in (0..points.len()).filter(|&k| k != i) {
            let u = ((points[i][0] - points[k][0]).hypot(points[i][1] - points[k][1]) - r) / BW;
            let weight = if u.abs() <= 4.0 {
                (-u * u / 2.0).exp()
            } else {
                0.0
            };
            let square = |c: usize| (points[marks[i]][c] - points[marks[k]][c]).powi(2);
            sum += weight * (2..2 + terms).map(square).sum::<f64>() / 2.0;
            total += weight;
        }
    }
    sum / total
}

fn same(a: f64, b: f64) -> bool {
    (a.is_nan() && b.is_nan()) || relative_eq!(a, b, max_relative = 1e-12)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(24))]

    #[test]
    fn each_curve_is_the_estimator_on_its_labelling(
        points in prop::collection::vec(prop::array::uniform4(0.0..1.0), 2..40),
        terms in 1..=2usize,
        permutations in 0..70usize,
        seed: u64,
    ) {
        let (n, progress) = (points.len(), Progress::default());
        for arch in all_instruction_sets() {
            let both = [Focal::Moves, Focal::Stays].map(|focal| variogram(&points, terms, arch, seed, focal));
            let batches = both.each_ref().map(|one| one.null.draw(0..permutations, &progress).unwrap());
            let [total, conditional] = [0, 1].map(|which| {
                Local::new(&both[which], &*batches[which], &progress).unwrap().curves(&[0]).unwrap()
            });
            let (observed, row) = (both[1].null.draw(0..0, &progress).unwrap(), permutations % 14);
            let one = Local::new(&both[1], &*observed, &progress).unwrap().values_at(&[0], &[row as u32]);
            prop_assert!(same(one.unwrap()[0], conditional[row]));
            let global = Global::new(&both[0], &*batches[0], &progress).unwrap();
            let (problem, blocks) = (&both[0].problem, global.curves(&[0], 1.0).unwrap().blocks);
            for column in 0..=permutations {
                let mut marks: Vec<u32> = (0..).take(n).collect();
                if column > 0 {
                    source(n, seed).draw(column - 1, &mut marks);
                }
                let marks: Vec<usize> = marks.into_iter().map(|mark| mark as usize).collect();
                let mut kept = marks.clone();
                kept.swap(0, marks.iter().position(|&mark| mark == 0).unwrap());
                let all: Vec<usize> = (0..n).collect();
                for (row, &r) in problem.r.iter().enumerate() {
                    let at = column * problem.r.len() + row;
                    prop_assert!(same(blocks[row * global.stride() + column], plain(&points, terms, &marks, &all, r)));
                    prop_assert!(same(total[at], plain(&points, terms, &marks, &[0], r)));
                    prop_assert!(same(conditional[at], plain(&points, terms, &kept, &[0], r)));
                }
            }
        }
    }

    #[test]
    fn components_have_the_same_curves_together_as_alone(
        points in prop::collection::vec(prop::array::uniform4(0.0..0.4), 2..400),
        permutations in 7..70usize,
        streams: bool,
        seed: u64,
    ) {
        let (n, progress) = (points.len(), Progress::default());
        for arch in all_instruction_sets() {
            let mut estimator = variogram(&points, 1, arch, seed, Focal::Stays);
            let components = [0..1, 1..2, 0..3, 2..3, 3..4].map(|terms| half_squares(&points, terms));
            let (marks, focal) = (Marks::new(components.into(), n, arch), Focal::Stays);
            let slots = estimator.problem.neighbourhood.space.slots();
            estimator.null = match streams {
                true => Box::new(Streams::new(marks, seed, &[(0..).take(n).collect()], focal)),
                false => Box::new(Relabelling { marks, slots, source: source(n, seed), focal }),
            };
            let batch = estimator.null.draw(0..permutations, &progress).unwrap();
            let local = Local::new(&estimator, &*batch, &progress).unwrap();
            let (mut workspace, mut blocks) = (local.workspace(), vec![0.0; TOGETHER * local.block()]);
            for (point, first) in [(0, 0), (0, 1), (1, 1)] {
                workspace.move_to(point);
                prop_assert_eq!(workspace.simulate(first, &mut blocks).unwrap(), TOGETHER);
                let alone = local.curves(&[point]).unwrap();
                let curves = alone.chunks(estimator.problem.r.len()).skip(first * batch.count());
                for (index, curve) in curves.take(TOGETHER * batch.count()).enumerate() {
                    let start = index / batch.count() * local.block() + index % batch.count();
                    for &row in &workspace.rows {
                        prop_assert_eq!(blocks[start + row * local.stride()], curve[row]);
                    }
                }
            }
        }
    }
}
