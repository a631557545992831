//! The matrix of a front, while it is summed from its parts and eliminated.

use crate::arithmetic::{Arithmetic, vectorised};
use crate::tiles::{Lanes, Tile, add};

/// A lower triangle, column after column. Each starts at the top of its tile on the diagonal.
/// The pivots and the border are each padded to whole tiles.
#[derive(Default)]
pub(crate) struct FrontalMatrix {
    entries: Vec<f64>,
    /// Where each column would start if it went up to the first row.
    columns: Vec<usize>,
    pivots: usize,
    /// The rows of the part that is being added, and the starts of the same columns.
    part: [Vec<usize>; 2],
}

impl FrontalMatrix {
    /// Makes it zero, but for a one on the diagonal where the pivots are padded.
    pub fn reset(&mut self, pivots: usize, border: usize) {
        let size = pivots.next_multiple_of(4) + border.next_multiple_of(4);
        let mut length = 0;
        self.columns.clear();
        self.columns.extend((0..size).map(|column| {
            length += size - column / 4 * 4;
            length - size
        }));
        self.pivots = pivots;
        self.entries.clear();
        self.entries.reserve_exact(length);
        self.entries.resize(length, 0.0);
        for padding in pivots..pivots.next_multiple_of(4) {
            self.entries[self.columns[padding] + padding] = 1.0;
        }
    }

    /// Some tiles below each other, from one in a panel of rows on.
    #[inline(always)]
    pub fn tiles<const N: usize>(&self, row: usize, column: usize) -> [Tile; N] {
        let (first, height) = (
            self.columns[4 * column] / 4 + row,
            self.columns.len() / 4 - column,
        );
        let (quads, mut tiles) = (self.entries.as_chunks::<4>().0, [Tile::default(); N]);
        for lane in 0..4 {
            let own: &[Lanes; N] = quads[first + lane * height..]
                .first_chunk()
                .expect("the tiles are in the front");
            for n in 0..N {
                tiles[n][lane] = own[n];
            }
        }
        tiles
    }

    /// Takes the positions in the front of a part's unknowns.
    fn place(&mut self, positions: &[u32]) {
        let padding = self.pivots.next_multiple_of(4) - self.pivots;
        let [rows, columns] = &mut self.part;
        rows.clear();
        rows.extend(positions.iter().map(|&position| {
            position as usize + usize::from(position as usize >= self.pivots) * padding
        }));
        // A part is padded with zeros, which may be added anywhere.
        rows.resize(rows.len().next_multiple_of(4), 0);
        columns.clear();
        columns.extend(rows.iter().map(|&row| self.columns[row]));
    }

    /// Adds an element's whole symmetric matrix. Its positions may repeat.
    pub fn add_element(&mut self, positions: &[u32], matrix: &[f64]) {
        self.place(positions);
        let ([rows, columns], size) = (&self.part, positions.len());
        for (j, source) in matrix.chunks_exact(size.max(1)).enumerate() {
            let (row, column) = (rows[j], columns[j]);
            self.entries[column + row] += source[j];
            let below = rows[j + 1..].iter().zip(&columns[j + 1..]);
            for ((&other_row, &other_column), &value) in below.zip(&source[j + 1..]) {
                self.entries[lower(column + other_row, other_column + row)] +=
                    if other_row == row { 2.0 * value } else { value };
            }
        }
    }

    /// Adds a child's Schur complement.
    pub fn add_child(&mut self, positions: &[u32], tiles: &[Tile]) {
        self.place(positions);
        let [rows, columns] = (self.part.each_ref()).map(|it| it.as_chunks::<4>().0);
        vectorised!(add_tiles(&mut self.entries, [rows, columns], tiles));
    }
}

/// Of the indices of an entry and of its mirror image, that of the one in the lower triangle.
#[inline(always)]
fn lower(index: usize, mirrored: usize) -> usize {
    index.min(mirrored)
}

#[inline(always)]
fn add_tiles(
    entries: &mut [f64],
    [rows, columns]: [&[[usize; 4]]; 2],
    mut tiles: &[Tile],
    _: impl Arithmetic,
) {
    for (j, (own_rows, own_columns)) in rows.iter().zip(columns).enumerate() {
        let panel = (tiles.split_off(..rows.len() - j)).expect("the triangle is whole");
        let last = own_rows.iter().fold(0, |last, &row| row.max(last));
        let own_run = is_run(own_rows);
        for (tile, (rows, columns)) in panel.iter().zip(rows[j..].iter().zip(&columns[j..])) {
            let first = rows[0];
            if is_run(rows) & (first >= last) {
                for (&source, start) in tile.iter().zip(own_columns) {
                    add_quad(&mut entries[start + first..], source);
                }
            } else if own_run & (first.max(rows[1]).max(rows[2].max(rows[3])) <= own_rows[0]) {
                // These come later in the child but earlier here, so the tile is transposed.
                for (i, start) in columns.iter().enumerate() {
                    add_quad(
                        &mut entries[start + own_rows[0]..],
                        [tile[0][i], tile[1][i], tile[2][i], tile[3][i]],
                    );
                }
            } else if first.min(rows[1]).min(rows[2].min(rows[3])) >= last {
                for (source, &start) in tile.iter().zip(own_columns) {
                    let column = &mut entries[start..];
                    for i in 0..4 {
                        column[rows[i]] += source[i];
                    }
                }
            } else {
                for (source, (row, column)) in tile.iter().zip(own_rows.iter().zip(own_columns)) {
                    for i in 0..4 {
                        entries[lower(column + rows[i], columns[i] + row)] += source[i];
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn add_quad(entries: &mut [f64], source: Lanes) {
    let target = entries
        .first_chunk_mut()
        .expect("the rows are in the front");
    *target = add(*target, source);
}

#[inline(always)]
fn is_run(rows: &[usize; 4]) -> bool {
    (rows[1] == rows[0] + 1) & (rows[2] == rows[0] + 2) & (rows[3] == rows[0] + 3)
}
