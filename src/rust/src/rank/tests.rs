//! The ranker against the definition, which sorts everything.

use super::ranker::Ranker;
use super::rule::{Alternative, Curves, Rule};
use super::ties::merge_ties;
use crate::run::job::Progress;
use crate::run::simd::all_instruction_sets;
use proptest::prelude::*;
use pulp::Arch;

/// The p-value, and the envelope at each distance, for values that tie exactly.
fn by_definition(rows: &[Vec<f64>], rule: Rule) -> (f64, Vec<[f64; 2]>) {
    let count = rows[0].len();
    let ranks_of = |curve: usize| {
        let rank = |row: &Vec<f64>| {
            let below = row.iter().filter(|&&x| x < row[curve]).count();
            let above = row.iter().filter(|&&x| x > row[curve]).count();
            let (up, down) = (count + 1 + below - above, count + 1 + above - below);
            match rule.alternative {
                Alternative::TwoSided => up.min(down),
                Alternative::Less => up,
                Alternative::Greater => down,
            }
        };
        let mut ranks: Vec<usize> = rows.iter().map(rank).collect();
        ranks.sort_unstable();
        ranks
    };
    let ranks: Vec<_> = (0..count).map(ranks_of).collect();
    let p = ranks.iter().filter(|&r| r <= &ranks[0]).count() as f64 / count as f64;
    let mut order = ranks.clone();
    order.sort();
    let critical = &order[(rule.alpha * count as f64 - 1e-9)
        .ceil()
        .min(count as f64 - 1.0) as usize];
    let edges = |row: &Vec<f64>| {
        let inside = (0..count)
            .filter(|&c| &ranks[c] >= critical)
            .map(|c| row[c]);
        let [low, high] = [f64::min, f64::max].map(|pick| inside.clone().reduce(pick).unwrap());
        match rule.alternative {
            Alternative::TwoSided => [low, high],
            Alternative::Less => [low, f64::INFINITY],
            Alternative::Greater => [f64::NEG_INFINITY, high],
        }
    };
    (p, rows.iter().map(edges).collect())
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
    (
        p.unwrap(),
        ranker.envelope().map(|[_, _, lo, hi]| [lo, hi]).collect(),
    )
}

/// Random walks on the integers: smooth or rough, with many ties or none.
fn walks() -> impl Strategy<Value = Vec<Vec<f64>>> {
    let spread = || prop::sample::select(vec![0, 1, 3, 50, 100_000]);
    (2..260usize, 1..14usize, spread(), spread()).prop_flat_map(|(count, rows, start, step)| {
        let row = move |spread: i32| prop::collection::vec(-spread..=spread, count);
        (row(start), prop::collection::vec(row(step), rows)).prop_map(|(mut at, steps)| {
            let advance = |step: Vec<i32>| {
                at.iter_mut().zip(step).for_each(|(at, step)| *at += step);
                at.iter().map(|&x| f64::from(x)).collect()
            };
            steps.into_iter().map(advance).collect()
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
        prop::sample::select(vec![0.01, 0.05, 0.1, 0.5, 0.9]),
    )
        .prop_map(|(alternative, alpha)| Rule { alternative, alpha })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(1500))]

    #[test]
    fn agrees_with_the_definition(first in walks(), second in walks(), rule in rules()) {
        let expected = [&first, &second].map(|rows| by_definition(rows, rule));
        for arch in all_instruction_sets() {
            // One ranker for both, since it carries its depth from test to test.
            let mut ranker = Ranker::new(arch, rule);
            prop_assert_eq!(&test_with(&mut ranker, &first), &expected[0]);
            prop_assert_eq!(&test_with(&mut ranker, &second), &expected[1]);
        }
    }

    #[test]
    fn chains_of_tiny_gaps_are_ties(rows in walks(), rule in rules(), links in 1..12usize) {
        // Neighbouring steps of 6e-7 tie at 1e6; two steps apart only by a chain.
        let blur = |row: &Vec<f64>| {
            let step = |c: usize| row[..c].iter().filter(|&&x| x == row[c]).count() % links;
            (0..row.len()).map(|c| 1e6 + row[c] / 100.0 + 6e-7 * step(c) as f64).collect()
        };
        let blurred: Vec<Vec<f64>> = rows.iter().map(blur).collect();
        let (p, _) = test_with(&mut Ranker::new(Arch::new(), rule), &blurred);
        prop_assert_eq!(p, by_definition(&rows, rule).0);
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
