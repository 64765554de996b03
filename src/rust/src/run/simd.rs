//! The instruction set, chosen at run time, and memory aligned for it.

use super::job::{Outcome, Progress};
use pulp::Arch;

/// Simulations are processed this many at a time, side by side.
pub const PANEL: usize = 32;

/// One value for each simulation of a panel.
pub type Lanes<T> = [T; PANEL];

/// A panel's mark numbers at one point: exactly two cache lines.
#[derive(Clone, Copy)]
#[repr(align(128))]
pub struct MarkLanes(pub Lanes<u32>);

impl MarkLanes {
    /// Asks for these lines ahead of their use.
    #[inline(always)]
    pub fn prefetch(&self) {
        prefetch(&self.0, 0);
        prefetch(&self.0, PANEL / 2);
    }
}

/// Asks for the line of an item ahead of its use. It may lie past the end.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub fn prefetch<T>(items: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_mm_prefetch, _MM_HINT_T0};
        // SAFETY: every x86-64 processor has SSE, and a prefetch changes nothing.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(index).cast()) };
    }
}

/// One load that the compiler may not merge with others. Left to itself, it picks
/// gather instructions and takes indices out of vectors, which are both slower.
#[inline(always)]
pub fn plain_load<T: Copy>(item: &T) -> T {
    // SAFETY: a reference is valid to read.
    unsafe { std::ptr::from_ref(item).read_volatile() }
}

/// Two numbers in one such load.
#[inline(always)]
pub fn plain_load_two(two: &[u32; 2]) -> [u32; 2] {
    #[derive(Clone, Copy)]
    #[repr(C, packed(4))]
    struct Both(u64);
    // SAFETY: the two types have one size and alignment, and any bits are valid.
    pulp::cast(plain_load(unsafe { &*two.as_ptr().cast::<Both>() }).0)
}

pub fn instruction_set(simd: bool) -> Arch {
    if simd {
        Arch::new()
    } else {
        Arch::Scalar
    }
}

/// Runs `work`, an `#[inline(always)]` closure, compiled for `arch`. Without the
/// `FnOnce` bound here it would be called through a shim that is not.
#[inline(always)]
pub fn vectorised<T>(arch: Arch, work: impl FnOnce() -> T) -> T {
    arch.dispatch(work)
}

/// Numbers that start on a cache line, so that no vector load straddles two.
#[derive(Default)]
pub struct Aligned<T = f64>(Vec<T>);

impl<T: Copy + Default + Send + Sync> Aligned<T> {
    const LINE: usize = 64 / size_of::<T>();

    pub fn zeros(len: usize, progress: &Progress) -> Outcome<Self> {
        progress.filled(T::default(), len + Self::LINE).map(Self)
    }

    fn range(&self) -> std::ops::Range<usize> {
        let start = self.0.as_ptr().addr().wrapping_neg() / size_of::<T>() % Self::LINE;
        match self.0.len() {
            0 => 0..0,
            len => start..start + len - Self::LINE,
        }
    }

    /// Room for so many `rows`, such as those of a panel. Their contents are
    /// unspecified, unless there was that much room before.
    #[inline(always)]
    pub fn rows<const WIDTH: usize>(&mut self, rows: usize) -> &mut [[T; WIDTH]] {
        if self.len() < rows * WIDTH {
            self.0.resize(rows * WIDTH + Self::LINE, T::default());
        }
        &mut pulp::as_arrays_mut(self).0[..rows]
    }
}

impl<T: Copy + Default + Send + Sync> std::ops::Deref for Aligned<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0[self.range()]
    }
}

impl<T: Copy + Default + Send + Sync> std::ops::DerefMut for Aligned<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        let range = self.range();
        &mut self.0[range]
    }
}

/// Every instruction set that this processor can run.
#[cfg(test)]
pub fn all_instruction_sets() -> Vec<Arch> {
    let mut sets = vec![Arch::Scalar, Arch::new()];
    #[cfg(target_arch = "x86_64")]
    sets.extend(pulp::x86::V3::try_new().map(Arch::V3));
    sets
}
