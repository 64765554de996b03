//! The ranker against the definition, which sorts everything.

use super::batched::{Goal, Tally, TestResult};
use super::ranker::Ranker;
use super::row::Row;
use super::rule::{Alternative, Curves, Measure, Rule};
use super::ties::merge_ties;
use crate::run::job::Progress;
use crate::run::simd::all_instruction_sets;
use proptest::prelude::*;
use pulp::Arch;
use std::ops::Range;

/// A doubled mean rank, from the side or sides that count.
fn rank_of(row: &[f64], curve: usize, alternative: Alternative) -> f64 {
    let below = row.iter().filter(|&&x| x < row[curve]).count();
    let above = row.iter().filter(|&&x| x > row[curve]).count();
    let up = (row.len() + 1 + below - above) as f64;
    sided(up, 2.0 * (row.len() + 1) as f64 - up, alternative)
}

fn sided(up: f64, down: f64, alternative: Alternative) -> f64 {
    match alternative {
        Alternative::TwoSided => up.min(down),
        Alternative::Less => up,
        Alternative::Greater => down,
    }
}

/// Every curve's continuous rank at one distance.
fn continuous_ranks(row: &[f64], alternative: Alternative) -> Vec<f64> {
    let (mut y, n) = (row.to_vec(), row.len());
    y.sort_by(f64::total_cmp);
    let rank = |&value: &f64| {
        let (at, end) = (
            y.partition_point(|&x| x < value),
            y.partition_point(|&x| x <= value),
        );
        let up = match at {
            _ if end - at > 1 => (at + end) as f64 / 2.0,
            0 => ((y[0] - y[1]) / (y[n - 1] - y[1])).exp(),
            _ if end == n => n as f64 - ((y[n - 2] - value) / (y[n - 2] - y[0])).exp(),
            _ => at as f64 + (value - y[at - 1]) / (y[at + 1] - y[at - 1]),
        };
        sided(up, n as f64 - up, alternative)
    };
    row.iter().map(rank).collect()
}

/// For each curve, how many are at least as extreme.
fn as_extreme(rows: &[Vec<f64>], rule: Rule) -> Vec<usize> {
    let curves = 0..rows[0].len();
    if rule.measure == Measure::Area {
        let ranks: Vec<_> = rows
            .iter()
            .map(|row| continuous_ranks(row, rule.alternative))
            .collect();
        let area = |curve: usize| {
            let lowest = ranks
                .iter()
                .map(|row| row[curve])
                .fold(f64::MAX, f64::min)
                .ceil();
            lowest
                - ranks
                    .iter()
                    .map(|row| (lowest - row[curve]).max(0.0))
                    .sum::<f64>()
                    / rows.len() as f64
        };
        let areas: Vec<f64> = curves.map(area).collect();
        return areas
            .iter()
            .map(|a| areas.iter().filter(|&&b| b <= a + 1e-11).count())
            .collect();
    }
    let sorted_ranks = |curve| {
        let mut ranks: Vec<f64> = rows
            .iter()
            .map(|row| rank_of(row, curve, rule.alternative))
            .collect();
        ranks.sort_by(f64::total_cmp);
        ranks
    };
    let ranks: Vec<_> = curves.map(sorted_ranks).collect();
    ranks
        .iter()
        .map(|a| ranks.iter().filter(|&b| b <= a).count())
        .collect()
}

/// The p-value, and the envelope at each distance, for values that tie exactly.
fn by_definition(rows: &[Vec<f64>], rule: Rule) -> (f64, Vec<[f64; 2]>) {
    let (count, counts) = (rows[0].len(), as_extreme(rows, rule));
    let mut order = counts.clone();
    order.sort_unstable();
    let critical = order[(rule.alpha * count as f64 - 1e-9)
        .ceil()
        .min(count as f64 - 1.0) as usize];
    let edges = |row: &Vec<f64>| {
        let inside = (0..count)
            .filter(|&c| counts[c] >= critical)
            .map(|c| row[c]);
        let [low, high] = [f64::min, f64::max].map(|pick| inside.clone().reduce(pick).unwrap());
        match rule.alternative {
            Alternative::TwoSided => [low, high],
            Alternative::Less => [low, f64::INFINITY],
            Alternative::Greater => [f64::NEG_INFINITY, high],
        }
    };
    (
        counts[0] as f64 / count as f64,
        rows.iter().map(edges).collect(),
    )
}

fn edges(rows: &[Row]) -> Vec<[f64; 2]> {
    rows.iter()
        .map(|row| [row.envelope[2], row.envelope[3]])
        .collect()
}

/// The same test, with the simulations in batches of `size`.
fn in_batches(rows: &[Vec<f64>], goal: Goal, size: usize) -> TestResult {
    let count = rows[0].len();
    let (mut tally, ids) = (
        Tally::new(goal, count, rows.len()),
        Vec::from_iter(0..rows.len()),
    );
    loop {
        for skip in (0..count - 1).step_by(size) {
            let end = count.min(skip + size + 1);
            let values: Vec<f64> = rows
                .iter()
                .flat_map(|row| [&row[..1], &row[skip + 1..end]].concat())
                .collect();
            let starts = &Vec::from_iter((0..values.len()).step_by(end - skip));
            let curves = Curves {
                values: &values,
                starts,
                count: end - skip,
            };
            tally.merge(tally.scan(Arch::new(), curves, &ids, skip));
        }
        if let Some(result) = tally.conclude() {
            return result;
        }
    }
}

fn test_with(ranker: &mut Ranker, rows: &[Vec<f64>]) -> (f64, Vec<[f64; 2]>) {
    let (values, count) = (&rows.concat(), rows[0].len());
    let starts = &(0..rows.len()).map(|row| row * count).collect::<Vec<_>>();
    let p = ranker.test(
        Curves {
            values,
            starts,
            count,
        },
        &Progress::default(),
    );
    (p.unwrap(), edges(&ranker.rows))
}

/// Each instruction set, with distances that get a table of all ranks and without.
fn all_ways() -> impl Iterator<Item = (Arch, usize)> {
    (all_instruction_sets().into_iter()).flat_map(|arch| [(arch, 5), (arch, 129)])
}

/// Random walks on the integers: smooth or rough, with many ties or none.
fn walks() -> impl Strategy<Value = Vec<Vec<f64>>> {
    walks_of(2..260, 1..20)
}

fn walks_of(count: Range<usize>, rows: Range<usize>) -> impl Strategy<Value = Vec<Vec<f64>>> {
    let spread = || prop::sample::select(vec![0, 1, 3, 50, 100_000]);
    (count, rows, spread(), spread()).prop_flat_map(|(count, rows, start, step)| {
        let row = move |spread: i32| prop::collection::vec(-spread..=spread, count);
        (row(start), prop::collection::vec(row(step), rows)).prop_map(move |(mut at, steps)| {
            let advance = |step: Vec<i32>| {
                at.iter_mut().zip(step).for_each(|(at, step)| *at += step);
                at.iter().map(|&x| f64::from(x)).collect()
            };
            let mut rows: Vec<Vec<f64>> = steps.into_iter().map(advance).collect();
            // In some, all curves tie at one distance.
            if count % 3 == 0 {
                let at = count % rows.len();
                rows.insert(at, vec![0.0; count]);
            }
            // In some, one far value leaves the others only a few bins.
            if count % 5 == 0 {
                for (number, row) in rows.iter_mut().enumerate().step_by(2) {
                    row[number * 7 % count] = [1e9, -1e9][number / 2 % 2];
                }
            }
            rows
        })
    })
}

fn rules() -> impl Strategy<Value = Rule> {
    let sides = vec![
        Alternative::TwoSided,
        Alternative::Less,
        Alternative::Greater,
    ];
    (
        prop::sample::select(sides),
        prop::sample::select(vec![Measure::Erl, Measure::Area]),
        prop::sample::select(vec![0.01, 0.05, 0.1, 0.5, 0.9]),
    )
        .prop_map(|(alternative, measure, alpha)| Rule {
            alternative,
            measure,
            alpha,
        })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(1500))]

    #[test]
    fn agrees_with_the_definition(first in walks(), second in walks(), rule in rules()) {
        let expected = [&first, &second].map(|rows| by_definition(rows, rule));
        for (arch, distances) in all_ways() {
            // One ranker for both, since it carries its depth from test to test.
            let mut ranker = Ranker::new(arch, rule, distances);
            prop_assert_eq!(&test_with(&mut ranker, &first), &expected[0]);
            prop_assert_eq!(&test_with(&mut ranker, &second), &expected[1]);
        }
    }

    #[test]
    fn batches_agree_with_the_definition(
        mut rows in walks(),
        rule in rules(),
        (enough, size) in (1..30usize, 1..100usize),
        envelope: bool,
        extreme: bool,
    ) {
        if extreme {
            let counts = as_extreme(&rows, rule);
            let curve = (0..counts.len()).min_by_key(|&c| counts[c].abs_diff(enough / 2)).unwrap();
            rows.iter_mut().for_each(|row| row.swap(0, curve));
        }
        let (p, expected) = by_definition(&rows, rule);
        let found = in_batches(&rows, Goal { rule, enough, envelope }, size);
        let most = enough as f64 / rows[0].len() as f64;
        prop_assert_eq!(found.p.min(most), p.min(most));
        if envelope {
            prop_assert_eq!(edges(&found.rows), expected);
        }
        for (row, values) in found.rows.iter().zip(&rows) {
            let (simulated, n) = (&values[1..], (values.len() - 1) as f64);
            let mean = simulated.iter().sum::<f64>() / n;
            let sd = (simulated.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (n - 1.0)).sqrt();
            let z = (values[0] - mean) / sd;
            let agrees = if sd > 0.0 { (row.z - z).abs() < 1e-9 * (1.0 + z.abs()) } else { row.z.is_nan() };
            prop_assert!(agrees);
        }
    }

    #[test]
    fn chains_of_tiny_gaps_are_ties(rows in walks(), rule in rules(), links in 1..12usize) {
        let rule = Rule { measure: Measure::Erl, ..rule };
        // Neighbouring steps of 6e-7 tie at 1e6; two steps apart only by a chain.
        let blur = |row: &Vec<f64>| {
            let step = |c: usize| row[..c].iter().filter(|&&x| x == row[c]).count() % links;
            (0..row.len()).map(|c| 1e6 + row[c] / 100.0 + 6e-7 * step(c) as f64).collect()
        };
        let blurred: Vec<Vec<f64>> = rows.iter().map(blur).collect();
        let (p, edges) = test_with(&mut Ranker::new(Arch::new(), rule, 129), &blurred);
        prop_assert_eq!(p, by_definition(&rows, rule).0);
        prop_assert_eq!(test_with(&mut Ranker::new(Arch::new(), rule, 5), &blurred), (p, edges));
        let goal = Goal { rule, enough: 20, envelope: false };
        let most = 20.0 / rows[0].len() as f64;
        prop_assert_eq!(in_batches(&blurred, goal, 50).p.min(most), p.min(most));
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(60))]

    #[test]
    fn tables_agree_up_to_their_limit(
        rows in prop_oneof![walks_of(260..1020, 1..6), walks_of(1022..1027, 1..6)],
        rule in rules(),
    ) {
        let rule = Rule { measure: Measure::Erl, ..rule };
        let expected = by_definition(&rows, rule);
        for arch in all_instruction_sets() {
            prop_assert_eq!(&test_with(&mut Ranker::new(arch, rule, 5), &rows), &expected);
        }
    }
}

#[test]
fn merged_ties_keep_the_first_value() {
    let mut values = [1.0 + 2e-13, 2.0, 1.0, 2.0 - 1e-13, 1.5];
    merge_ties(&mut values);
    assert_eq!(
        values,
        [1.0 + 2e-13, 2.0 - 1e-13, 1.0 + 2e-13, 2.0 - 1e-13, 1.5]
    );
}

#[test]
fn ranges_too_small_or_too_large_to_bin_are_still_ranked() {
    let rule = Rule {
        alternative: Alternative::TwoSided,
        measure: Measure::Erl,
        alpha: 0.1,
    };
    for unit in [1e-320, 8e306] {
        let row = |step: i32| Vec::from_iter((3..44).map(|c| unit * f64::from(c * step % 41 - 20)));
        let rows = [row(5), row(7), row(13)];
        for (arch, distances) in all_ways() {
            let found = test_with(&mut Ranker::new(arch, rule, distances), &rows);
            assert_eq!(found, by_definition(&rows, rule));
        }
    }
}
