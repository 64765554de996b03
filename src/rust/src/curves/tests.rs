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
use crate::run::simd::{all_instruction_sets, PANEL};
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

fn gaussian(gap: f64) -> f64 {
    let u = gap / BW;
    if u.abs() <= 4.0 {
        (-u * u / 2.0).exp()
    } else {
        0.0
    }
}

fn plain(points: &[Point], terms: usize, marks: &[usize], focal: &[usize], r: f64) -> f64 {
    let (mut sum, mut total) = (0.0, 0.0);
    for &i in focal {
        for k in (0..points.len()).filter(|&k| k != i) {
            let distance = (points[i][0] - points[k][0]).hypot(points[i][1] - points[k][1]);
            let weight = gaussian(distance - r);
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
    fn many_pairs_give_the_same_curves_by_a_series(
        mut points in prop::collection::vec(prop::array::uniform4(0.0..1.0), 300..500),
        // A gap leaves rows to the tiles.
        gap in prop::sample::select(vec![0.0, 0.2]),
        permutations in 1..70usize,
        (streams, stays, seed) in any::<(bool, bool, u64)>(),
    ) {
        for point in &mut points[1..] {
            (point[0], point[1]) = (gap + 0.4 * point[0], 0.4 * point[1]);
        }
        (points[0][0], points[0][1]) = (0.0, 0.2);
        let (n, progress) = (points.len(), Progress::default());
        let focal = if stays { Focal::Stays } else { Focal::Moves };
        for arch in all_instruction_sets() {
            let mut estimator = variogram(&points, 1, arch, seed, focal);
            estimator.problem.r = (0..90).map(|step| f64::from(step) * 0.005).collect();
            let marks = Marks::new([2..3, 2..4].map(|terms| half_squares(&points, terms)).into(), n, arch);
            let slots = estimator.problem.neighbourhood.space.slots();
            estimator.null = match streams {
                true => Box::new(Streams::new(marks, seed, &[(0..).take(n).collect()], focal)),
                false => Box::new(Relabelling { marks, slots, source: source(n, seed), focal }),
            };
            let (problem, batch) = (&estimator.problem, estimator.null.draw(0..permutations, &progress).unwrap());
            let local = Local::new(&estimator, &*batch, &progress).unwrap();
            let (mut workspace, mut block) = (local.workspace(), vec![0.0; local.block()]);
            for point in [1, 0] {
                workspace.move_to(point);
                prop_assert!(!workspace.band.series.ends.is_empty());
                let pairs = problem.neighbourhood.finder().pairs(point, problem.reach()).to_vec();
                let (mut filler, mut values) = (batch.filler(), vec![[0.0; PANEL]; pairs.len()]);
                filler.focus(point, &pairs);
                for (component, column) in [(0, 0), (1, permutations), (0, permutations / 2)] {
                    workspace.simulate(component, &mut block).unwrap();
                    filler.fill(component, column / PANEL, &pairs, &mut values);
                    for (row, r) in problem.r.iter().enumerate() {
                        let weights = Vec::from_iter(pairs.iter().map(|pair| gaussian(pair.distance - r)));
                        let sum: f64 = weights.iter().zip(&values).map(|(w, lanes)| w * lanes[column % PANEL]).sum();
                        let found = if workspace.rows.contains(&row) { block[row * local.stride() + column] } else { f64::NAN };
                        prop_assert!(same(found, sum / weights.iter().sum::<f64>()), "{row}");
                    }
                }
            }
        }
    }
}
