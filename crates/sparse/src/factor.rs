//! A front's columns of L and D.
//!
//! Work is split by size alone, and no sum is split, so results do not depend on the number of threads.

use std::ops::Range;

use crate::Singular;
use crate::arithmetic::{Arithmetic, vectorised};
use crate::frontal::FrontalMatrix;
use crate::parallel::both;
use crate::prefetch::prefetch;
use crate::scratch::with_scratch;
use crate::tiles::{BLOCK, Lanes, PARALLEL_WORK, Tile, add, add_products, fit, scaled, total};

/// Panels of four rows: those of the pivots up to the diagonal, and then those of the border. −D comes last.
#[derive(Debug, Default)]
pub(crate) struct Factor {
    quads: Vec<Lanes>,
    shape: Shape,
}

#[derive(Clone, Copy, Debug, Default)]
struct Shape {
    pivots: usize,
}

impl Shape {
    /// The panels of the pivots.
    #[inline(always)]
    fn panels(self) -> usize {
        self.pivots.div_ceil(4)
    }

    #[inline(always)]
    fn start(self, panel: usize) -> usize {
        let growing = panel.min(self.pivots / 4);
        2 * growing * (growing + 1) + (panel - growing) * self.pivots
    }

    #[inline(always)]
    fn span(self, panel: usize) -> Range<usize> {
        self.start(panel)..self.start(panel + 1)
    }
}

/// A finished block of columns, as the rows below it need it.
struct Block<'a> {
    shape: Shape,
    sum: &'a FrontalMatrix,
    panels: Range<usize>,
    /// For each panel, its rows of −L D to the left of the diagonal, each `stride` from the last.
    weighted: &'a [Lanes],
    stride: usize,
    /// Its tiles on the diagonal, with the inverse of D in place of the ones of L.
    diagonal: &'a [Tile],
}

impl Block<'_> {
    /// Finds these columns in some panels of rows, which start with the panel `first`.
    #[inline(always)]
    fn finish<const N: usize>(
        &self,
        first: usize,
        mut rows: [&mut [Lanes]; N],
        simd: impl Arithmetic,
    ) {
        for (index, (panel, diagonal)) in self.panels.clone().zip(self.diagonal).enumerate() {
            let (tiles, mut known) = (self.sum.tiles::<N>(first, panel), [&[][..]; N]);
            for n in 0..N {
                known[n] = &*rows[n];
            }
            let across = &self.weighted[index * self.stride..][..4 * panel];
            let tiles = add_products::<N>(tiles, known, across, simd);
            for (mut tile, row) in tiles.into_iter().zip(&mut rows) {
                for column in 0..4 {
                    for later in column + 1..4 {
                        let weight = [-diagonal[column][later]; 4];
                        tile[later] = simd.add_product(tile[later], tile[column], weight);
                    }
                    if let Some(quad) = row.get_mut(4 * panel + column) {
                        *quad = scaled(tile[column], diagonal[column][column]);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn finish_each(&self, mut rows: Range<usize>, mut quads: &mut [Lanes], simd: impl Arithmetic) {
        while !rows.is_empty() {
            let (first, count) = (rows.start, rows.len());
            let mut next = || {
                let length = self.shape.span(rows.start).len();
                rows.start += 1;
                quads.split_off_mut(..length).expect("the panel is stored")
            };
            match count {
                1 => self.finish::<1>(first, [next()], simd),
                _ => self.finish::<2>(first, [next(), next()], simd),
            }
        }
    }

    fn finish_all(&self, rows: Range<usize>, quads: &mut [Lanes]) {
        if 16 * rows.len() * self.panels.len() * self.stride < PARALLEL_WORK || rows.len() < BLOCK {
            return vectorised!(Self::finish_each(self, rows, quads));
        }
        let middle = rows.start + (rows.len() / 2).next_multiple_of(2);
        let length = self.shape.start(middle) - self.shape.start(rows.start);
        let (upper, lower) = quads.split_at_mut(length);
        both(
            true,
            || self.finish_all(rows.start..middle, upper),
            || self.finish_all(middle..rows.end, lower),
        );
    }
}

impl Factor {
    /// Eliminates the pivots of a sum. It leaves −D in `negated`.
    pub fn eliminate(
        &mut self,
        sum: &FrontalMatrix,
        [pivots, border]: [usize; 2],
        negated: &mut Vec<f64>,
        weighted: &mut Vec<Lanes>,
    ) -> Result<(), Singular> {
        let shape = Shape { pivots };
        let height = shape.panels() + border.div_ceil(4);
        self.shape = shape;
        fit(&mut self.quads, shape.start(height) + shape.panels());
        negated.clear();
        let mut diagonal = [Tile::default(); BLOCK];
        for first in (0..shape.panels()).step_by(BLOCK) {
            let panels = first..shape.panels().min(first + BLOCK);
            let stride = 4 * panels.end;
            weighted.resize(weighted.len().max(panels.len() * stride), Lanes::default());
            vectorised!(Self::eliminate_block(
                self,
                sum,
                panels.clone(),
                negated,
                weighted,
                &mut diagonal
            ))?;
            let (below, diagonal) = (panels.end..height, &diagonal);
            let quads = &mut self.quads[shape.start(below.start)..];
            Block {
                shape,
                sum,
                panels,
                weighted,
                stride,
                diagonal,
            }
            .finish_all(below, quads);
        }
        self.quads[shape.start(height)..].as_flattened_mut()[..pivots].copy_from_slice(negated);
        Ok(())
    }

    /// Factorises a block on the diagonal, and fills in what a [`Block`] has of it.
    #[inline(always)]
    fn eliminate_block(
        &mut self,
        sum: &FrontalMatrix,
        panels: Range<usize>,
        negated: &mut Vec<f64>,
        weighted: &mut [Lanes],
        diagonal: &mut [Tile],
        simd: impl Arithmetic,
    ) -> Result<(), Singular> {
        let (shape, stride) = (self.shape, 4 * panels.end);
        for (index, panel) in panels.clone().enumerate() {
            let (row, panels) = (&mut self.quads[shape.span(panel)], panels.start..panel);
            Block {
                shape,
                sum,
                panels,
                weighted,
                stride,
                diagonal,
            }
            .finish::<1>(panel, [row], simd);
            let across = &mut weighted[index * stride..][..4 * panel];
            weigh(row, negated, across);
            let [mut tile] = add_products::<1>(sum.tiles(panel, panel), [row], across, simd);
            for column in 0..4 {
                let (undivided, pivot) = (tile[column], tile[column][column]);
                if pivot == 0.0 || !pivot.is_finite() {
                    return Err(Singular);
                }
                tile[column] = scaled(undivided, pivot.recip());
                for later in column + 1..4 {
                    tile[later] =
                        simd.add_product(tile[later], tile[column], [-undivided[later]; 4]);
                }
                tile[column][column] = pivot.recip();
                if let Some(quad) = row.get_mut(4 * panel + column) {
                    *quad = tile[column];
                    negated.push(-pivot);
                }
            }
            diagonal[index] = tile;
        }
        Ok(())
    }

    #[inline]
    pub fn prefetch(&self) {
        prefetch(&self.quads);
    }

    /// The panels of the border, each with a quad for every pivot.
    #[inline(always)]
    pub fn border(&self) -> &[Lanes] {
        &self.quads[self.shape.start(self.shape.panels())..self.quads.len() - self.shape.panels()]
    }

    /// Finds one row of the border anew, from its `entries` in the pivots' columns.
    ///
    /// It rounds as [`Self::eliminate`] does, so a front is the same whichever of the two has last written it.
    pub fn replace_row(&mut self, row: usize, entries: &mut [f64]) {
        vectorised!(Self::eliminate_row(self, entries));
        let first = self.shape.start(self.shape.panels() + row / 4);
        for (quad, &entry) in self.quads[first..].iter_mut().zip(&*entries) {
            quad[row % 4] = entry;
        }
    }

    #[inline(always)]
    fn eliminate_row(&self, entries: &mut [f64], simd: impl Arithmetic) {
        for panel in 0..self.shape.panels() {
            let (left, diagonal) = self.quads[self.shape.span(panel)].split_at(4 * panel);
            let (known, next) = entries.split_at_mut(4 * panel);
            let mut sums = padded(next);
            for ((&quad, &weight), &entry) in left.iter().zip(self.negated()).zip(&*known) {
                sums = simd.add_product(sums, [entry; 4], scaled(quad, weight));
            }
            for (lane, (entry, &column)) in next.iter_mut().zip(diagonal).enumerate() {
                *entry = sums[lane] * column[lane];
                sums = simd.add_product(sums, [sums[lane]; 4], scaled(column, -1.0));
            }
        }
    }

    /// Turns the entries of one row of the border, in the border's columns, into those of the Schur complement.
    /// It rounds as a whole elimination does.
    pub fn condense_row(&self, row: usize, entries: &mut [f64]) {
        if self.shape.pivots > 0 {
            vectorised!(Self::subtract_pivots(self, row, entries));
        }
    }

    #[inline(always)]
    fn subtract_pivots(&self, row: usize, entries: &mut [f64], simd: impl Arithmetic) {
        let panels = self.border().chunks_exact(self.shape.pivots);
        let own = &self.border()[row / 4 * self.shape.pivots..];
        for (index, (entries, panel)) in entries.chunks_mut(4).zip(panels).enumerate() {
            // Of two rows, the earlier one is weighted.
            let [mut before, mut after] = [padded(entries); 2];
            for ((&quad, own), &weight) in panel.iter().zip(own).zip(self.negated()) {
                before = simd.add_product(before, [own[row % 4]; 4], scaled(quad, weight));
                after = simd.add_product(after, quad, [own[row % 4] * weight; 4]);
            }
            for (lane, entry) in entries.iter_mut().enumerate() {
                *entry = if 4 * index + lane < row {
                    before[lane]
                } else {
                    after[lane]
                };
            }
        }
    }

    #[inline(always)]
    fn negated(&self) -> &[f64] {
        self.quads[self.quads.len() - self.shape.panels()..].as_flattened()
    }

    /// Applies L⁻¹ and then D⁻¹ to the leading entries of `values`, and updates the rest.
    pub fn forward(&self, values: &mut [f64]) {
        if self.shape.pivots > 0 {
            vectorised!(Self::sweep_forward(self, values));
        }
    }

    #[inline(always)]
    fn sweep_forward(&self, values: &mut [f64], simd: impl Arithmetic) {
        let (own, border) = values.split_at_mut(self.shape.pivots);
        for panel in 0..self.shape.panels() {
            let (left, diagonal) = self.quads[self.shape.span(panel)].split_at(4 * panel);
            let (known, next) = own.split_at_mut(4 * panel);
            let mut taken = times(left, known, simd);
            for (lane, (value, &column)) in next.iter_mut().zip(diagonal).enumerate().take(4) {
                *value -= taken[lane];
                taken = simd.add_product(taken, column, [*value; 4]);
            }
        }
        let mut panels = self.border().chunks_exact(own.len());
        let (quads, rest) = border.as_chunks_mut::<4>();
        for (quad, panel) in quads.iter_mut().zip(&mut panels) {
            *quad = add(*quad, scaled(times(panel, own, simd), -1.0));
        }
        if let Some(panel) = panels.next() {
            let taken = times(panel, own, simd);
            rest.iter_mut()
                .zip(taken)
                .for_each(|(value, taken)| *value -= taken);
        }
        for (pivot, value) in own.iter_mut().enumerate() {
            *value *= self.quads[self.shape.start(pivot / 4) + pivot][pivot % 4];
        }
    }

    /// Applies L⁻ᵀ to the leading entries of `values`, given the rest.
    pub fn backward(&self, values: &mut [f64]) {
        if self.shape.pivots > 0 {
            with_scratch(|scratch| {
                vectorised!(Self::sweep_backward(self, values, &mut scratch.quads))
            });
        }
    }

    /// `taken` collects the terms of each pivot's sum, so that the factor is read in the order in which it lies.
    #[inline(always)]
    fn sweep_backward(&self, values: &mut [f64], taken: &mut Vec<Lanes>, simd: impl Arithmetic) {
        let (own, border) = values.split_at_mut(self.shape.pivots);
        taken.clear();
        taken.resize(own.len(), Lanes::default());
        let (quads, rest) = border.as_chunks::<4>();
        let mut panels = self.border().chunks_exact(own.len());
        for (&quad, panel) in quads.iter().zip(&mut panels) {
            collect(taken, panel, quad, simd);
        }
        if let Some(panel) = panels.next() {
            collect(taken, panel, padded(rest), simd);
        }
        for panel in (0..self.shape.panels()).rev() {
            let (left, diagonal) = self.quads[self.shape.span(panel)].split_at(4 * panel);
            let mut found = Lanes::default();
            for lane in (0..4).rev() {
                if let Some(column) = diagonal.get(lane) {
                    found[lane] = own[4 * panel + lane] - total(taken[4 * panel + lane]);
                    for later in (lane + 1..4).rev() {
                        found[lane] -= column[later] * found[later];
                    }
                    own[4 * panel + lane] = found[lane];
                }
            }
            collect(taken, left, found, simd);
        }
    }
}

/// The first four of some entries, or as many as there are.
#[inline(always)]
fn padded(entries: &[f64]) -> Lanes {
    std::array::from_fn(|lane| entries.get(lane).copied().unwrap_or(0.0))
}

/// Multiplies each column of a panel by its weight, as far as `weighted` goes.
#[inline(always)]
pub(crate) fn weigh(panel: &[Lanes], weights: &[f64], weighted: &mut [Lanes]) {
    for (target, (&quad, &weight)) in weighted.iter_mut().zip(panel.iter().zip(weights)) {
        *target = scaled(quad, weight);
    }
}

/// A panel times a vector. Four running sums keep the processor from waiting for each other.
#[inline(always)]
fn times(panel: &[Lanes], vector: &[f64], simd: impl Arithmetic) -> Lanes {
    let ((tiles, rest), (weights, other_weights)) =
        (panel.as_chunks::<4>(), vector.as_chunks::<4>());
    let mut sums = Tile::default();
    for (tile, weights) in tiles.iter().zip(weights) {
        for column in 0..4 {
            sums[column] = simd.add_product(sums[column], tile[column], [weights[column]; 4]);
        }
    }
    for (&quad, &weight) in rest.iter().zip(other_weights) {
        sums[0] = simd.add_product(sums[0], quad, [weight; 4]);
    }
    add(add(sums[0], sums[1]), add(sums[2], sums[3]))
}

#[inline(always)]
fn collect(sums: &mut [Lanes], panel: &[Lanes], values: Lanes, simd: impl Arithmetic) {
    for (sum, &quad) in sums.iter_mut().zip(panel) {
        *sum = simd.add_product(*sum, quad, values);
    }
}
