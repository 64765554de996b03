//! The curves of one focal point in every simulation of a batch.

use super::outliers::Limit;
use super::problem::{BlockInfo, Estimator, Problem, Step};
use super::product::Product;
use super::sliding::Sliding;
use crate::nulls::null::{columns, Batch, Fill};
use crate::run::job::{share_out, Outcome, Progress};
use crate::run::simd::{Aligned, PANEL};
use crate::space::directions::Directions;
use crate::space::neighbourhood::Finder;
use crate::space::pair::Pair;
use crate::weights::band::Band;
use crate::weights::tiled::padded;

/// A row this small beside its pair values holds nothing but rounding error.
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

    /// For the rows of a `band` that its series serves, in a `panel` of a `block`.
    fn sliding<'b>(&self, band: &'b Band, panel: usize, block: &'b mut [f64]) -> Sliding<'b> {
        Sliding {
            series: &band.series,
            columns: columns(self.batch.count(), panel),
            out: &mut block[panel * PANEL..],
            stride: self.stride(),
        }
    }

    pub fn workspace(&self) -> Workspace<'_> {
        Workspace {
            local: self,
            finder: self.problem.neighbourhood.finder(),
            focal: 0,
            r: &self.problem.r,
            direction: 0,
            pairs: Vec::new(),
            band: Band::with_series(self.batch.count() > 1),
            filler: self.batch.filler(),
            values: Aligned::default(),
            observed: Vec::new(),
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
    /// The sizes of a component's observed pair values.
    observed: Vec<f64>,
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

    /// Fills one panel of T.
    pub fn fill(&mut self, component: usize, panel: usize) {
        let values = self.values.rows(self.pairs.len());
        match self.filler.look_ups(component, panel) {
            Some(look_ups) => look_ups.write(self.local.problem.arch, values),
            None => self.filler.fill(component, panel, &self.pairs, values),
        }
    }

    /// Writes W times that `panel` to its columns of `block`.
    pub fn multiply(&mut self, panel: usize, block: &mut [f64]) {
        let (local, values) = (self.local, self.values.rows(self.pairs.len()));
        let arch = local.problem.arch;
        local.sliding(&self.band, panel, block).store(arch, values);
        Product {
            weights: &self.band.matrix,
            values,
            columns: columns(local.batch.count(), panel),
            out: &mut block[panel * PANEL..],
            stride: local.stride(),
        }
        .store(arch);
    }

    /// Writes a component's curves to the `rows` of a `block`.
    pub fn simulate(&mut self, component: usize, block: &mut [f64]) -> Outcome<()> {
        if self.weighted_means(component, block)? {
            return self.finish(component, block);
        }
        self.band.may_expand = false;
        self.weigh(self.direction);
        self.simulate(component, block)?;
        self.band.may_expand = true;
        self.weigh(self.direction);
        Ok(())
    }

    /// Writes W · T. False if an outlier rules out the band's series.
    fn weighted_means(&mut self, component: usize, block: &mut [f64]) -> Outcome<bool> {
        let (local, arch) = (self.local, self.local.problem.arch);
        let mut limit = Limit::NONE;
        for panel in 0..local.batch.count().div_ceil(PANEL) {
            local.progress.check()?;
            let columns = columns(local.batch.count(), panel);
            // Only the tiles need T written out.
            let look_ups =
                (self.band.matrix.tiles.is_empty()).then(|| self.filler.look_ups(component, panel));
            if let Some(look_ups) = look_ups.flatten() {
                if panel == 0 {
                    let lane = |lane| look_ups.lane(lane);
                    limit = sizes(&self.band, columns, lane, &mut self.observed);
                }
                (local.sliding(&self.band, panel, block)).look_up(arch, look_ups);
            } else {
                self.fill(component, panel);
                if panel == 0 {
                    let values = &*self.values.rows::<PANEL>(self.pairs.len());
                    let lane = |lane| values.iter().map(move |lanes| lanes[lane]);
                    limit = sizes(&self.band, columns, lane, &mut self.observed);
                }
                self.multiply(panel, block);
            }
            let row = |row| &block[row * local.stride() + panel * PANEL..][..columns];
            if limit.is_passed(arch, self.rows.iter().map(row)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn finish(&mut self, component: usize, block: &mut [f64]) -> Outcome<()> {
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
        let of_all = largest(self.observed.iter().copied());
        for &row in &self.rows {
            let curves = &mut block[row * stride..][..count];
            let within = |scale: f64| curves.iter().all(|value| value.abs() <= CANCELLED * scale);
            // The first two comparisons only spare the search of the row's own pairs.
            let own = || largest(self.band.pairs_of(row).map(|pair| self.observed[pair]));
            if within(of_all) && (within(0.0) || within(own())) {
                curves.fill(0.0);
            }
        }
        Ok(())
    }
}

fn largest(sizes: impl Iterator<Item = f64>) -> f64 {
    sizes.fold(0.0, f64::max)
}

/// Writes the sizes of the `observed` pair values, and gives the limit of a `band`'s
/// series. `lane` gives the values in one of the first panel's `columns`.
fn sizes<Values: Iterator<Item = f64>>(
    band: &Band,
    columns: usize,
    lane: impl Fn(usize) -> Values,
    observed: &mut Vec<f64>,
) -> Limit {
    observed.clear();
    observed.extend(lane(0).map(f64::abs));
    if band.series.ends.is_empty() {
        return Limit::NONE;
    }
    Limit::of((0..columns).map(lane))
}
