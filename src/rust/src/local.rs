//! The curves of one focal point under every labelling.

use crate::band::{padded, Band};
use crate::component::Component;
use crate::fill::{Filler, Values};
use crate::job::{share_out, Outcome, Progress};
use crate::meter::Meter;
use crate::neighbourhood::{Finder, Pair};
use crate::permutation::{Labellings, Null};
use crate::problem::Problem;
use crate::product::Product;
use crate::running_mean::{LocalCentring, Site};
use crate::simd::{Aligned, PANEL};
use std::time::{Duration, Instant};

/// A row this small beside the pair values holds nothing but rounding error.
const CANCELLED: f64 = 1e-13;

/// What all focal points share.
pub struct Local<'a> {
    pub problem: &'a Problem,
    pub labellings: &'a Labellings,
    pub progress: &'a Progress,
    pub meter: Meter,
    null: Null,
    tables: Vec<Option<Component>>,
    centring: Option<LocalCentring>,
}

impl<'a> Local<'a> {
    pub fn new(
        problem: &'a Problem,
        labellings: &'a Labellings,
        null: Null,
        progress: &'a Progress,
    ) -> Outcome<Self> {
        let centring = (problem.running_mean)
            .then(|| LocalCentring::new(problem, labellings, progress))
            .transpose()?;
        // Under the conditional null a focal point needs just its own row.
        let tables = match null {
            Null::Total if labellings.count > 1 => problem.tables(labellings.count, progress)?,
            _ => problem.components.iter().map(|_| None).collect(),
        };
        Ok(Self {
            problem,
            labellings,
            progress,
            meter: Meter::default(),
            null,
            tables,
            centring,
        })
    }

    /// The step from one distance to the next in a block of curves. The extra
    /// cache line keeps the rows out of each other's cache sets.
    pub fn stride(&self) -> usize {
        self.labellings.panel_count() * PANEL + 8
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
            pairs: Vec::new(),
            band: Band::default(),
            filler: Filler::new(self.problem.arch, self.null),
            values: Aligned::default(),
            row: Vec::new(),
            rows: Vec::new(),
        }
    }

    /// All curves, distance by labelling by component by point; NaN where a
    /// distance has no weight.
    pub fn curves(&self, points: &[u32]) -> Outcome<Vec<f64>> {
        let (rows, stride) = (self.problem.r.len(), self.stride());
        let per_component = rows * self.labellings.count;
        let per_point = per_component * self.problem.components.len();
        let mut all = self.progress.filled(f64::NAN, per_point * points.len())?;
        self.progress.expect(points.len());
        share_out(
            all.chunks_mut(per_point).zip(points),
            || Ok((self.workspace(), Aligned::zeros(self.block())?)),
            |(workspace, block), (out, &focal)| {
                workspace.move_to(focal);
                for (component, out) in out.chunks_mut(per_component).enumerate() {
                    workspace.simulate(component, block)?;
                    for (column, curve) in out.chunks_mut(rows).enumerate() {
                        for &row in &workspace.rows {
                            curve[row] = block[row * stride + column];
                        }
                    }
                }
                self.progress.advance(1)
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
    pairs: Vec<Pair>,
    band: Band,
    filler: Filler,
    values: Aligned,
    row: Vec<f64>,
    /// The distances that have weight.
    pub rows: Vec<usize>,
}

impl Workspace<'_> {
    pub fn move_to(&mut self, focal: u32) {
        let problem = self.local.problem;
        self.focal = focal;
        self.pairs.clear();
        self.pairs.extend(self.finder.pairs(focal, problem.reach()));
        self.band
            .weigh(problem.arch, &problem.kernel, &problem.r, &self.pairs);
        self.band.normalise(problem.arch);
        self.rows.clear();
        self.rows
            .extend((0..problem.r.len()).filter(|&row| self.band.totals[row] > 0.0));
    }

    /// Writes one component's curves to the `rows` of `block`.
    pub fn simulate(&mut self, index: usize, block: &mut [f64]) -> Outcome<()> {
        let local = self.local;
        let (arch, stride, null) = (local.problem.arch, local.stride(), local.null);
        let component = (local.tables[index].as_ref()).unwrap_or(&local.problem.components[index]);
        let source = if self.prepare_row(component) {
            Values::Row(&self.row)
        } else {
            Values::Component(component)
        };
        let (mut scale, mut time) = (0.0, Duration::ZERO);
        for number in 0..local.labellings.panel_count() {
            let panel = local.labellings.panel(number);
            local.progress.check()?;
            let mut fill =
                |pairs: &[Pair], out: &mut _| self.filler.fill(source, panel, pairs, out);
            let values = self.values.panel(self.pairs.len());
            fill(&self.pairs, values);
            if number == 0 {
                scale = values
                    .iter()
                    .fold(0.0, |most, lanes| lanes[0].abs().max(most));
            }
            let (out, start) = (&mut block[number * PANEL..], Instant::now());
            Product {
                band: &self.band,
                values,
                columns: panel.columns,
                out,
                stride,
            }
            .store(arch);
            time += start.elapsed();
            if let Some(centring) = &local.centring {
                let at = Site {
                    component: index,
                    panel: number,
                    focal: self.focal,
                    null,
                };
                centring.subtract(local, at, fill, &mut self.values, out);
            }
        }
        local
            .meter
            .record(time, self.band.entries * local.labellings.count);
        for &row in &self.rows {
            let curves = &mut block[row * stride..][..local.labellings.count];
            if curves.iter().all(|value| value.abs() <= CANCELLED * scale) {
                curves.fill(0.0);
            }
        }
        Ok(())
    }

    /// Sums a formula of several terms once for each possible neighbour, if
    /// that is less work than once for each neighbour in each labelling.
    fn prepare_row(&mut self, component: &Component) -> bool {
        let local = self.local;
        let n = local.problem.neighbourhood.space.len();
        let own_mark = local.null == Null::Conditional || local.labellings.count == 1;
        match component {
            Component::Formula(formula)
                if own_mark
                    && formula.terms.len() > 1
                    && n < 16 * self.pairs.len() * local.labellings.count =>
            {
                self.row.resize(n, 0.0);
                formula.row(local.problem.arch, self.focal as usize, &mut self.row);
                true
            }
            _ => false,
        }
    }
}
