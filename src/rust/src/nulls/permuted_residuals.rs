//! The observed residuals, permuted among the points: at random, or by the ranks of
//! simulated fields. The trend and the normalisers stay.

use super::evaluate::{gather, PairChunk, Scratch, STEP};
use super::labellings::{Focal, Labellings, PairMarks};
use super::null::{columns, Batch, Fill, Null, Number, Patterns, TermAt};
use super::residuals::{FieldSet, ResidualComponent, Residuals};
use crate::run::job::{Outcome, Progress};
use crate::run::simd::{Lanes, PANEL};
use crate::space::pair::Pair;
use pulp::{Simd, WithSimd};
use std::ops::Range;

pub struct ResidualSimulator {
    pub residuals: Residuals,
    pub fields: Option<FieldSet>,
}

/// Whose residual each point has.
pub struct Assignment {
    tables: Vec<Labellings>,
    /// Each coordinate's table.
    which: Vec<usize>,
}

impl Assignment {
    fn of(&self, coordinate: usize) -> &Labellings {
        &self.tables[self.which[coordinate]]
    }
}

impl ResidualSimulator {
    /// The permutations of each bundle, and each coordinate's assignment. The
    /// scores of [`super::kriged`] take as much as those assignments.
    pub fn bytes(coordinates: f64, bundles: f64, points: f64, columns: f64) -> f64 {
        (coordinates + bundles) * Labellings::bytes(points, columns)
    }

    fn assign(&self, numbers: Range<usize>, progress: &Progress) -> Outcome<Assignment> {
        let tables = self.residuals.labellings(&numbers, progress)?;
        let which = self.residuals.bundles.iter().map(|&bundle| bundle as usize);
        let Some(fields) = &self.fields else {
            return Ok(Assignment {
                tables,
                which: which.collect(),
            });
        };
        let ranked = |(coordinate, bundle): (usize, usize)| {
            self.by_ranks(fields, coordinate, &tables[bundle], progress)
        };
        Ok(Assignment {
            tables: which.enumerate().map(ranked).collect::<Outcome<_>>()?,
            which: (0..fields.each.len()).collect(),
        })
    }

    /// In each stratum, the k-th smallest score gets the k-th smallest residual.
    fn by_ranks(
        &self,
        fields: &FieldSet,
        coordinate: usize,
        moves: &Labellings,
        progress: &Progress,
    ) -> Outcome<Labellings> {
        let Residuals {
            values,
            strata,
            arch,
            ..
        } = &self.residuals;
        let (n, values, mut rising) =
            (self.residuals.points(), &values[coordinate], strata.clone());
        for points in &mut rising {
            points.sort_by(|&i, &k| values[i as usize].total_cmp(&values[k as usize]));
        }
        Labellings::by_panel(
            &self.residuals.slots,
            moves.count,
            progress,
            |panel, drawn| {
                let scores = fields.each[coordinate].simulate(
                    *arch,
                    &fields.order,
                    moves.panel(panel),
                    progress,
                )?;
                let lanes = drawn
                    .chunks_exact_mut(n)
                    .enumerate()
                    .take(columns(moves.count, panel));
                let mut keys = Vec::new();
                for (lane, out) in lanes.skip(usize::from(panel == 0)) {
                    progress.check()?;
                    for (points, rising) in strata.iter().zip(&rising) {
                        keys.clear();
                        keys.extend(
                            points
                                .iter()
                                .map(|&point| sort_key(scores[point as usize][lane], point)),
                        );
                        keys.sort_unstable();
                        (keys.iter().zip(rising))
                            .for_each(|(&key, &mark)| out[key as u32 as usize] = mark);
                    }
                }
                Ok(())
            },
        )
    }

    /// The simulated residuals, point by coordinate by simulation.
    pub fn values(&self, numbers: Range<usize>, progress: &Progress) -> Outcome<Vec<f64>> {
        let (values, n) = (&self.residuals.values, self.residuals.points());
        let mut all = progress.filled(0.0, n * values.len() * numbers.len())?;
        let assignment = self.assign(numbers, progress)?;
        for (index, out) in all.chunks_mut(n).enumerate() {
            let (column, coordinate) = (1 + index / values.len(), index % values.len());
            let panel = assignment.of(coordinate).panel(column / PANEL);
            for (out, point) in out.iter_mut().zip(0..) {
                *out = values[coordinate][panel.marks(point)[column % PANEL] as usize];
            }
            progress.check()?;
        }
        Ok(all)
    }
}

/// Sorts by the score, and ends with the point.
fn sort_key(score: f32, point: u32) -> u64 {
    let bits = if score.is_sign_negative() {
        !score.to_bits()
    } else {
        score.to_bits() | 1 << 31
    };
    u64::from(bits) << 32 | u64::from(point)
}

pub struct PermutedResiduals {
    pub components: Vec<ResidualComponent>,
    pub simulator: ResidualSimulator,
    pub focal: Focal,
}

impl Null for PermutedResiduals {
    fn components(&self) -> usize {
        self.components.len()
    }

    fn is_symmetric(&self) -> bool {
        (self.components.iter())
            .all(|one| one.formula.is_symmetric() && one.coordinates.iter().all(|[a, b]| a == b))
    }

    fn draw(&self, numbers: Range<usize>, progress: &Progress) -> Outcome<Box<dyn Batch + '_>> {
        Ok(Box::new(Simulated(
            self,
            self.simulator.assign(numbers, progress)?,
        )))
    }
}

struct Simulated<'a>(&'a PermutedResiduals, Assignment);

impl Batch for Simulated<'_> {
    fn count(&self) -> usize {
        self.1.of(0).count
    }

    fn filler(&self) -> Box<dyn Fill + '_> {
        Box::new(Filler {
            batch: self,
            found: PairMarks::new(),
            scratch: Scratch::new(),
        })
    }

    fn patterns(&self) -> Option<&dyn Patterns> {
        Some(self)
    }
}

impl Patterns for Simulated<'_> {
    fn terms(&self, component: usize) -> usize {
        self.0.components[component].coordinates.len()
    }

    fn numbers(&self, at: TermAt, number: Number, point: u32) -> Lanes<f64> {
        let component = &self.0.components[at.component];
        let own = number.of(&component.formula.terms[at.term], point as usize);
        let coordinate = match number {
            Number::A => component.coordinates[at.term][0],
            Number::B => component.coordinates[at.term][1],
            Number::Weight => return [own; PANEL],
        };
        let residuals = &self.0.simulator.residuals.values[coordinate];
        let marks = *self.1.of(coordinate).panel(at.panel).marks(point);
        marks.map(|mark| own - residuals[point as usize] + residuals[mark as usize])
    }
}

struct Filler<'a> {
    batch: &'a Simulated<'a>,
    found: Box<PairMarks>,
    scratch: Box<Scratch>,
}

impl Fill for Filler<'_> {
    fn fill(&mut self, component: usize, panel: usize, pairs: &[Pair], out: &mut [Lanes<f64>]) {
        let arch = self.batch.0.simulator.residuals.arch;
        arch.dispatch(Run(self, component, panel, pairs, out));
    }
}

struct Run<'a, 'b>(
    &'a mut Filler<'b>,
    usize,
    usize,
    &'a [Pair],
    &'a mut [Lanes<f64>],
);

impl WithSimd for Run<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self(
            Filler {
                batch,
                found,
                scratch,
            },
            component,
            panel,
            pairs,
            out,
        ) = self;
        let (Simulated(null, assignment), columns) = (*batch, columns(batch.count(), panel));
        let ResidualComponent {
            formula,
            coordinates,
        } = &null.components[component];
        let mut own = [[0; PANEL]; STEP];
        for (pairs, out) in pairs.chunks(STEP).zip(out.chunks_mut(STEP)) {
            (own.iter_mut().zip(pairs)).for_each(|(own, pair)| *own = [pair.focal; PANEL]);
            let one_focal = pairs.iter().all(|pair| pair.focal == pairs[0].focal);
            PairChunk {
                formula,
                own: &own[..if one_focal { 1 } else { pairs.len() }],
                columns,
                scratch,
                out,
            }
            .evaluate(
                #[inline(always)]
                |term: usize, scratch: &mut Scratch| {
                    let sides = [
                        (&formula.terms[term].a, &mut scratch.a),
                        (&formula.terms[term].b, &mut scratch.b),
                    ];
                    for (side, (numbers, rows)) in sides.into_iter().enumerate() {
                        let coordinate = coordinates[term][side];
                        let residuals = &null.simulator.residuals.values[coordinate];
                        let marks =
                            found.find(&assignment.of(coordinate).panel(panel), null.focal, pairs)
                                [side];
                        gather(residuals, marks, columns, rows);
                        for (row, pair) in rows[..marks.len()].iter_mut().zip(pairs) {
                            let point = [pair.focal, pair.neighbour][side] as usize;
                            let trend = numbers[point] - residuals[point];
                            row.iter_mut().for_each(|value| *value += trend);
                        }
                    }
                },
            );
        }
    }
}
