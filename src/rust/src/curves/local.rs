//! The curves of one focal point in every simulation of a batch.

use super::problem::{BlockInfo, Estimator, Problem, Step};
use super::product::Product;
use crate::nulls::null::{columns, Batch, Fill};
use crate::run::job::{share_out, Outcome, Progress};
use crate::run::simd::{prefetch, vectorised, Aligned, Lanes, PANEL, SLICE, TOGETHER};
use crate::space::directions::Directions;
use crate::space::neighbourhood::Finder;
use crate::space::pair::Pair;
use crate::weights::band::Band;
use crate::weights::tiled::{padded, TILE};
use std::array::from_fn;

/// A row this small beside the pair values holds nothing but rounding error.
const CANCELLED: f64 = 1e-13;

/// What all focal points share.
pub struct Local<'a> {
    pub problem: &'a Problem,
    pub batch: &'a dyn Batch,
    pub progress: &'a Progress,
    directions: &'a Directions,
    components: usize,
    steps: Vec<Box<dyn Step + 'a>>,
}

impl<'a> Local<'a> {
    /// What [`Self::curves`] returns, for so many curves.
    pub fn bytes(distances: f64, curves: f64) -> f64 {
        8.0 * distances * curves
    }

    pub fn new(
        estimator: &'a Estimator,
        batch: &'a dyn Batch,
        progress: &'a Progress,
    ) -> Outcome<Self> {
        Ok(Self {
            problem: &estimator.problem,
            batch,
            progress,
            directions: &estimator.directions,
            components: estimator.null.components(),
            steps: estimator.steps(batch, progress)?,
        })
    }

    /// The step from one distance to the next in a block of curves. The extra
    /// cache line keeps the rows out of each other's cache sets.
    pub fn stride(&self) -> usize {
        self.batch.count().next_multiple_of(PANEL) + 8
    }

    /// The size of one component's block of curves.
    pub fn block(&self) -> usize {
        padded(self.problem.r.len()) * self.stride()
    }

    pub fn workspace(&self) -> Workspace<'_> {
        Workspace {
            local: self,
            finder: self.problem.neighbourhood.finder(),
            focal: 0,
            r: &self.problem.r,
            direction: 0,
            pairs: Vec::new(),
            band: Band::with_nodes(self.batch.count() > 1),
            filler: self.batch.filler(),
            values: Aligned::default(),
            rows: Vec::new(),
        }
    }

    /// All curves, distance by simulation by component by point; NaN where a
    /// distance has no weight.
    pub fn curves(&self, points: &[u32]) -> Outcome<Vec<f64>> {
        let (rows, stride) = (self.problem.r.len(), self.stride());
        let per_component = rows * self.batch.count();
        let per_point = per_component * self.components;
        let mut all = self.progress.filled(f64::NAN, per_point * points.len())?;
        self.progress.expect(points.len());
        share_out(
            all.chunks_mut(per_point).zip(points),
            || {
                Ok((
                    self.workspace(),
                    Aligned::zeros(self.block(), self.progress)?,
                ))
            },
            |(workspace, block), (out, &focal)| {
                workspace.move_to(focal);
                for (component, out) in out.chunks_mut(per_component).enumerate() {
                    workspace.turn_to(component);
                    workspace.simulate(component, block)?;
                    for (column, curve) in out.chunks_mut(rows).enumerate() {
                        for &row in &workspace.rows {
                            curve[row] = block[row * stride + column];
                        }
                    }
                }
                self.progress.advance(1.0)
            },
        )?;
        Ok(all)
    }

    /// Each observed curve's value at one distance. `rows` numbers those, by
    /// component and then by point.
    pub fn values_at(&self, points: &[u32], rows: &[u32]) -> Outcome<Vec<f64>> {
        let (r, mut all) = (&self.problem.r, self.progress.filled(f64::NAN, rows.len())?);
        self.progress.expect(points.len());
        share_out(
            (all.chunks_mut(self.components)
                .zip(rows.chunks(self.components)))
            .zip(points),
            || {
                Ok((
                    self.workspace(),
                    Aligned::zeros(self.block(), self.progress)?,
                ))
            },
            |(workspace, block), ((out, rows), &focal)| {
                let last = rows.iter().fold(0, |last, &row| last.max(row as usize));
                workspace.r = &r[last..=last];
                workspace.move_to(focal);
                for (component, (out, &row)) in out.iter_mut().zip(rows).enumerate() {
                    workspace.r = &r[row as usize..=row as usize];
                    workspace.weigh(self.directions.of(component));
                    workspace.simulate(component, block)?;
                    if !workspace.rows.is_empty() {
                        *out = block[0];
                    }
                }
                self.progress.advance(1.0)
            },
        )?;
        Ok(all)
    }
}

/// One thread's state, at one focal point.
pub struct Workspace<'a> {
    local: &'a Local<'a>,
    finder: Finder<'a>,
    focal: u32,
    /// The distances that are wanted.
    r: &'a [f64],
    /// That of the `band` and the `rows`.
    direction: usize,
    pairs: Vec<Pair>,
    pub band: Band,
    filler: Box<dyn Fill + 'a>,
    values: Aligned,
    /// The distances that have weight.
    pub rows: Vec<usize>,
}

impl Workspace<'_> {
    pub fn move_to(&mut self, focal: u32) {
        let reach = self
            .local
            .problem
            .kernel
            .support(self.r[self.r.len() - 1])
            .1;
        self.focal = focal;
        self.pairs.clear();
        self.pairs.extend(self.finder.pairs(focal, reach));
        self.filler.focus(focal, &self.pairs);
        self.weigh(self.direction);
    }

    /// Gets the weights and the `rows` ready for a component.
    pub fn turn_to(&mut self, component: usize) {
        let direction = self.local.directions.of(component);
        if direction != self.direction {
            self.weigh(direction);
        }
    }

    fn weigh(&mut self, direction: usize) {
        self.direction = direction;
        let problem = self.local.problem;
        let pairs = self.local.directions.weighted(self.direction, &self.pairs);
        self.band
            .weigh(problem.arch, &problem.kernel, self.r, &pairs);
        self.band.normalise(problem.arch);
        self.rows.clear();
        self.rows
            .extend((0..self.r.len()).filter(|&row| self.band.totals[row] > 0.0));
    }

    /// Fills one panel of T, and gives the pairs' values.
    pub fn fill(&mut self, component: usize, panel: usize) -> &[Lanes<f64>] {
        let values = self.values.rows(self.pairs.len() + self.band.nodes.rows());
        let values = &mut values[..self.pairs.len()];
        (self.filler).fill_focus(component, panel, &self.pairs, values);
        values
    }

    /// Writes W times that `panel` to its columns of `block`.
    pub fn multiply(&mut self, panel: usize, block: &mut [f64]) {
        let columns = columns(self.local.batch.count(), panel);
        let out = &mut block[panel * PANEL..];
        self.multiply_into(out, [columns, self.local.stride()], || {});
    }

    /// Writes so many `columns` of W · T, with its rows a `stride` apart.
    fn multiply_into(
        &mut self,
        out: &mut [f64],
        [columns, stride]: [usize; 2],
        other: impl FnMut(),
    ) {
        let (band, arch) = (&self.band, self.local.problem.arch);
        let all = self.values.rows(self.pairs.len() + band.nodes.rows());
        let (values, nodes) = all.split_at_mut(self.pairs.len());
        Product {
            weights: &band.nodes.lagrange,
            values,
            columns,
            out: nodes.as_flattened_mut(),
            stride: PANEL,
        }
        .store(arch);
        Product {
            weights: &band.matrix,
            values: all,
            columns,
            out,
            stride,
        }
        .store_while(arch, other);
    }

    /// Writes the curves of the components from `first` on to the `rows` of as
    /// many `blocks` as are best done together, and says how many that is.
    pub fn simulate(&mut self, first: usize, blocks: &mut [f64]) -> Outcome<usize> {
        if self.simulate_together(first, blocks)? {
            return Ok(TOGETHER);
        }
        let (block, mut scale) = (&mut blocks[..self.local.block()], 0.0);
        for panel in 0..self.local.batch.count().div_ceil(PANEL) {
            self.local.progress.check()?;
            let values = self.fill(first, panel);
            if panel == 0 {
                scale = largest(values, 0);
            }
            self.multiply(panel, block);
        }
        self.finish(first, block, scale).map(|()| 1)
    }

    /// One look-up can give the values of several components. False if it cannot.
    fn simulate_together(&mut self, first: usize, blocks: &mut [f64]) -> Outcome<bool> {
        let (local, pairs) = (self.local, self.pairs.len());
        let same_weights = |component| local.directions.of(component) == self.direction;
        if blocks.len() < TOGETHER * local.block() || !(first..first + TOGETHER).all(same_weights) {
            return Ok(false);
        }
        let (mut scales, mut product) = ([0.0; TOGETHER], Aligned::default());
        let product = product.rows(padded(self.r.len()));
        for column in (0..local.batch.count()).step_by(SLICE) {
            local.progress.check()?;
            let values = &mut self.values.rows(pairs + self.band.nodes.rows())[..pairs];
            if !self.filler.fill_together(first, column, values) {
                return Ok(false);
            }
            if column == 0 {
                scales = from_fn(|index| largest(values, index));
            }
            // The blocks are too large for the cache.
            let mut rows = (column..TOGETHER * local.block()).step_by(local.stride());
            self.multiply_into(product.as_flattened_mut(), [PANEL; 2], || {
                (rows.by_ref().take(TOGETHER * TILE)).for_each(|row| prefetch(blocks, row));
            });
            separate(local, product, &mut blocks[column..]);
        }
        for ((block, scale), component) in blocks.chunks_mut(local.block()).zip(scales).zip(first..)
        {
            self.finish(component, block, scale)?;
        }
        Ok(true)
    }

    /// `scale` is the size of the component's observed pair values.
    fn finish(&mut self, component: usize, block: &mut [f64], scale: f64) -> Outcome<()> {
        let (count, stride) = (self.local.batch.count(), self.local.stride());
        let info = BlockInfo {
            component,
            direction: self.direction,
            focal: self.focal,
            stride,
            totals: &self.band.totals,
        };
        for step in &self.local.steps {
            step.apply(info, &mut *self.filler, &mut self.values, block)?;
        }
        for &row in &self.rows {
            let curves = &mut block[row * stride..][..count];
            if curves.iter().all(|value| value.abs() <= CANCELLED * scale) {
                curves.fill(0.0);
            }
        }
        Ok(())
    }
}

/// Gives each of the components that were multiplied together its own block.
fn separate(local: &Local, product: &[Lanes<f64>], blocks: &mut [f64]) {
    let (block, stride) = (local.block(), local.stride());
    vectorised(
        local.problem.arch,
        #[inline(always)]
        move || {
            for (row, lanes) in product.iter().enumerate() {
                let lanes = *lanes;
                for index in 0..TOGETHER {
                    let slice: [f64; SLICE] = from_fn(|column| lanes[column * TOGETHER + index]);
                    blocks[index * block + row * stride..][..SLICE].copy_from_slice(&slice);
                }
            }
        },
    );
}

fn largest(values: &[Lanes<f64>], lane: usize) -> f64 {
    (values.iter()).fold(0.0, |most, lanes| lanes[lane].abs().max(most))
}
