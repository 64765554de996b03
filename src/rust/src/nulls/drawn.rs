//! Whose marks a focal point's neighbours have drawn, and their values as look-ups.
//!
//! Marks are checked once, when they are drawn, so that no look-up need check them.

use crate::run::simd::{plain_load, plain_load_two, Aligned, Lanes, PANEL};
use pulp::{bytemuck, Arch, Simd, WithSimd};

/// Up to so many marks are kept for a focal point's next component.
const KEPT: usize = 1 << 24;

/// The panels that have been drawn for one focal point.
#[derive(Default)]
pub struct Drawn {
    marks: Aligned<u32>,
    /// The rows of a panel.
    rows: usize,
    /// For each panel that there is room for, its number and its highest mark.
    cached: Vec<Option<(usize, u32)>>,
}

impl Drawn {
    /// Forgets all, and makes room for panels of so many `rows`: those of all `columns`
    /// if several `components` come back to them.
    pub fn reset(&mut self, rows: usize, columns: usize, components: usize) {
        let keeps = components > 1 && rows * columns <= KEPT;
        let panels = if keeps { columns.div_ceil(PANEL) } else { 1 };
        self.rows = rows;
        self.cached.clear();
        self.cached.resize(panels, None);
        self.marks.rows::<PANEL>(panels * rows);
    }

    /// A `panel`, which `draw` writes unless it is there.
    #[inline(always)]
    pub fn panel(&mut self, panel: usize, draw: impl FnOnce(&mut [Lanes<u32>])) -> Checked<'_> {
        let entry = panel % self.cached.len();
        let marks = &mut self.marks.rows((entry + 1) * self.rows)[entry * self.rows..];
        let last = match self.cached[entry].take() {
            Some((number, last)) if number == panel => last,
            _ => {
                draw(marks);
                Checked::new(marks).last
            }
        };
        self.cached[entry] = Some((panel, last));
        Checked { marks, last }
    }
}

/// Marks, none of which is above the `last`.
#[derive(Clone, Copy)]
pub struct Checked<'a> {
    marks: &'a [Lanes<u32>],
    last: u32,
}

impl<'a> Checked<'a> {
    #[inline(always)]
    pub fn new(marks: &'a [Lanes<u32>]) -> Self {
        let last = (marks.as_flattened().iter()).fold(0, |last, &mark| last.max(mark));
        Self { marks, last }
    }

    #[inline(always)]
    pub fn marks(self) -> &'a [Lanes<u32>] {
        self.marks
    }

    /// The values in a `row`, of the marks from the `first` on.
    #[inline(always)]
    pub fn look_ups(self, first: usize, row: &'a [f64]) -> LookUps<'a> {
        assert!((self.last as usize) < row.len());
        let marks = &self.marks[first..];
        LookUps { row, marks }
    }
}

/// Some pairs' values in a panel, as `row[mark]`: those of a focal point that keeps
/// its mark.
#[derive(Clone, Copy)]
pub struct LookUps<'a> {
    row: &'a [f64],
    marks: &'a [Lanes<u32>],
}

impl<'a> LookUps<'a> {
    /// The row, and the marks, all of which are in it.
    #[inline(always)]
    pub fn parts(self) -> (&'a [f64], &'a [Lanes<u32>]) {
        (self.row, self.marks)
    }

    pub fn lane(self, lane: usize) -> impl Iterator<Item = f64> + 'a {
        (self.marks.iter()).map(move |marks| self.row[marks[lane] as usize])
    }

    pub fn write(self, arch: Arch, out: &mut [Lanes<f64>]) {
        arch.dispatch(Write(self, out));
    }

    #[inline(always)]
    pub fn write_with<S: Simd>(self, simd: S, out: &mut [Lanes<f64>]) {
        Write(self, out).with_simd(simd);
    }
}

struct Write<'a>(LookUps<'a>, &'a mut [Lanes<f64>]);

impl WithSimd for Write<'_> {
    type Output = ();

    /// It is fastest to read marks in twos, and to write whole vectors.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(LookUps { row, marks }, out) = self;
        for (marks, out) in marks.iter().zip(out) {
            let (twos, mut two) = (pulp::as_arrays::<2, _>(marks).0, [0; 2]);
            for (index, out) in S::as_mut_simd_f64s(out).0.iter_mut().enumerate() {
                let mut vector = [simd.splat_f64s(0.0)];
                let values = bytemuck::cast_slice_mut(&mut vector).iter_mut();
                for (value, lane) in values.zip(index * S::F64_LANES..) {
                    if lane % 2 == 0 {
                        two = plain_load_two(&twos[lane / 2]);
                    }
                    // SAFETY: all marks of `LookUps` are in their row.
                    *value = plain_load(unsafe { row.get_unchecked(two[lane % 2] as usize) });
                }
                *out = vector[0];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic(expected = "row.len()")]
    fn a_kept_mark_must_be_in_the_row_too() {
        let mut drawn = Drawn::default();
        drawn.reset(3, 2 * PANEL, 2);
        drawn.panel(0, |marks| marks[2][PANEL - 1] = 5);
        drawn.panel(1, |marks| marks.fill([0; PANEL]));
        drawn.panel(0, |_| unreachable!()).look_ups(0, &[0.0; 5]);
    }
}
