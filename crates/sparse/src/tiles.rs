//! The arithmetic of dense matrices, in tiles of four by four.
//!
//! Most fronts have under two hundred unknowns. A general library spends longer on packing those and on choosing
//! its kernels than on the sums, so they are stored here as the one kernel reads them.

use crate::arithmetic::Arithmetic;

/// Four entries of a column.
pub(crate) type Lanes = [f64; 4];

/// Four columns of those.
pub(crate) type Tile = [Lanes; 4];

/// The panels of four columns that are worked on together. They stay in the cache while the rows pass by.
pub(crate) const BLOCK: usize = 8;

/// Multiply-adds below which handing work to another thread costs more than it saves.
pub(crate) const PARALLEL_WORK: usize = 1 << 19;

#[inline(always)]
pub(crate) fn add(a: Lanes, b: Lanes) -> Lanes {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]]
}

#[inline(always)]
pub(crate) fn scaled(a: Lanes, scale: f64) -> Lanes {
    [a[0] * scale, a[1] * scale, a[2] * scale, a[3] * scale]
}

#[inline(always)]
pub(crate) fn total(a: Lanes) -> f64 {
    (a[0] + a[2]) + (a[1] + a[3])
}

/// Adds to each tile its panel of `rows` times the transpose of the panel `across`, as far as that goes.
/// Two tiles keep the processor busy; a third does not fit its registers.
#[inline(always)]
pub(crate) fn add_products<const N: usize>(
    mut tiles: [Tile; N],
    rows: [&[Lanes]; N],
    across: &[Lanes],
    simd: impl Arithmetic,
) -> [Tile; N] {
    const { assert!(N <= 2) };
    // Zipped slices need no checks of their bounds, which would take a third of the loop.
    for ((weights, &first), &last) in across.iter().zip(rows[0]).zip(rows[N - 1]) {
        for column in 0..4 {
            for (tile, quad) in tiles.iter_mut().zip([first, last]) {
                tile[column] = simd.add_product(tile[column], quad, [weights[column]; 4]);
            }
        }
    }
    tiles
}

/// Gives a matrix that is about to be overwritten its length, and little room beyond.
pub(crate) fn fit<T: Copy + Default>(matrix: &mut Vec<T>, length: usize) {
    if !(length..=length + length / 4).contains(&matrix.capacity()) {
        drop(std::mem::take(matrix));
        matrix.reserve_exact(length);
    }
    matrix.resize(length, T::default());
}
