//! A front's Schur complement: what its subtree adds to the matrix of its border.

use std::ops::Range;

use crate::arithmetic::{Arithmetic, vectorised};
use crate::factor::weigh;
use crate::frontal::FrontalMatrix;
use crate::parallel::both;
use crate::scratch::with_scratch;
use crate::tiles::{BLOCK, Lanes, PARALLEL_WORK, Tile, add, add_products, fit, total};

/// The tiles of a lower triangle, in panels of four columns from the diagonal down. All else in them is zero.
#[derive(Debug, Default)]
pub(crate) struct Schur {
    pub tiles: Vec<Tile>,
}

/// The first tile of a panel, in a triangle of so many.
#[inline(always)]
fn start(panel: usize, panels: usize) -> usize {
    panel * (2 * panels + 1 - panel) / 2
}

/// The tile of an entry in a matrix with `size` rows, and its column and row in that.
fn place(size: usize, [i, j]: [usize; 2]) -> [usize; 3] {
    let (row, column) = (i.max(j), i.min(j));
    [
        start(column / 4, size.div_ceil(4)) + row / 4 - column / 4,
        column % 4,
        row % 4,
    ]
}

/// The border of a sum less L D Lᵀ.
pub(crate) struct Update<'a> {
    pub sum: &'a FrontalMatrix,
    /// The panels of L on the border, and −D.
    pub rows: &'a [Lanes],
    pub negated: &'a [f64],
    /// The number of those panels.
    pub panels: usize,
}

impl Update<'_> {
    #[inline(always)]
    fn row(&self, panel: usize) -> &[Lanes] {
        &self.rows[panel * self.negated.len()..][..self.negated.len()]
    }

    fn write_all(&self, columns: Range<usize>, tiles: &mut [Tile]) {
        // Copying an entry takes as long as some ten multiply-adds.
        if 16 * tiles.len() * (self.negated.len() + 10) < PARALLEL_WORK || columns.len() <= BLOCK {
            return with_scratch(|scratch| {
                vectorised!(Self::write(self, columns, tiles, &mut scratch.quads))
            });
        }
        let before = |panel: usize| start(panel, self.panels) - start(columns.start, self.panels);
        let mut middles = columns.clone().step_by(BLOCK).skip(1);
        let middle = (middles.rfind(|&panel| 2 * before(panel) <= tiles.len()))
            .unwrap_or(columns.start + BLOCK);
        let (left, right) = tiles.split_at_mut(before(middle));
        both(
            true,
            || self.write_all(columns.start..middle, left),
            || self.write_all(middle..columns.end, right),
        );
    }

    #[inline(always)]
    fn write(
        &self,
        columns: Range<usize>,
        mut tiles: &mut [Tile],
        weighted: &mut Vec<Lanes>,
        simd: impl Arithmetic,
    ) {
        let depth = self.negated.len();
        weighted.resize(weighted.len().max(BLOCK * depth), Lanes::default());
        for first in columns.clone().step_by(BLOCK) {
            let block = first..columns.end.min(first + BLOCK);
            let length = start(block.end, self.panels) - start(first, self.panels);
            let tiles = tiles
                .split_off_mut(..length)
                .expect("the panels are stored");
            for (index, column) in block.clone().enumerate() {
                weigh(
                    self.row(column),
                    self.negated,
                    &mut weighted[index * depth..],
                );
            }
            for top in (first..self.panels).step_by(2) {
                let end = self.panels.min(top + 2);
                for (index, column) in (first..block.end.min(end)).enumerate() {
                    let (row, across) = (top.max(column), &weighted[index * depth..][..depth]);
                    let offset = start(column, self.panels) - start(first, self.panels);
                    let tiles = &mut tiles[offset + row - column..];
                    match end - row {
                        1 => self.write_tiles::<1>([row, column], across, tiles, simd),
                        _ => self.write_tiles::<2>([row, column], across, tiles, simd),
                    }
                }
            }
            for column in block {
                let tile = &mut tiles[start(column, self.panels) - start(first, self.panels)];
                (1..4).for_each(|j| tile[j][..j].fill(0.0));
            }
        }
    }

    #[inline(always)]
    fn write_tiles<const N: usize>(
        &self,
        [row, column]: [usize; 2],
        across: &[Lanes],
        target: &mut [Tile],
        simd: impl Arithmetic,
    ) {
        let offset = self.negated.len().div_ceil(4);
        let (tiles, mut rows) = (
            self.sum.tiles::<N>(offset + row, offset + column),
            [&[][..]; N],
        );
        for (n, own) in rows.iter_mut().enumerate() {
            *own = self.row(row + n);
        }
        let target = target.first_chunk_mut().expect("the tiles are stored");
        *target = add_products::<N>(tiles, rows, across, simd);
    }
}

impl Schur {
    pub fn set(&mut self, update: &Update<'_>) {
        fit(&mut self.tiles, start(update.panels, update.panels));
        update.write_all(0..update.panels, &mut self.tiles);
    }

    /// An entry of one with `size` rows.
    pub fn entry(&self, size: usize, indices: [usize; 2]) -> f64 {
        let [tile, column, row] = place(size, indices);
        self.tiles[tile][column][row]
    }

    /// Replaces a row and its column, unless it has been freed.
    pub fn replace_row(&mut self, own: usize, entries: &[f64]) {
        for (other, &entry) in entries.iter().enumerate() {
            let [tile, column, row] = place(entries.len(), [own, other]);
            if let Some(tile) = self.tiles.get_mut(tile) {
                tile[column][row] = entry;
            }
        }
    }

    /// Adds its product with `input` to `output`.
    pub fn multiply(&self, input: &[Lanes], output: &mut [Lanes]) {
        vectorised!(multiply(&self.tiles, input, output));
    }
}

#[inline(always)]
fn multiply(mut tiles: &[Tile], input: &[Lanes], output: &mut [Lanes], simd: impl Arithmetic) {
    for (panel, own) in input.iter().enumerate() {
        let tiles = tiles
            .split_off(..input.len() - panel)
            .expect("the triangle is whole");
        let mut mirrored = Tile::default();
        for (tile, (&values, sum)) in tiles
            .iter()
            .zip(input[panel..].iter().zip(&mut output[panel..]))
        {
            for column in 0..4 {
                *sum = simd.add_product(*sum, tile[column], [own[column]; 4]);
                mirrored[column] = simd.add_product(mirrored[column], tile[column], values);
            }
        }
        let rest = |lane: usize| total(mirrored[lane]) - tiles[0][lane][lane] * own[lane];
        output[panel] = add(output[panel], [rest(0), rest(1), rest(2), rest(3)]);
    }
}
