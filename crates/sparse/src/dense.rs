//! Dense kernels on column-major lower triangles.
//!
//! Work is split by size alone, so results do not depend on the number of threads.

use faer::dyn_stack::{MemStack, StackReq};
use faer::linalg::cholesky::ldlt::factor::cholesky_in_place;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::{matmul::matmul, triangular_solve};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};
use std::mem::MaybeUninit;

use crate::Singular;
use crate::team::both;

/// The widest block factorised in one piece; it stays in the first-level cache.
const PANEL: usize = 48;

/// Multiply-adds below which handing work to another thread costs more than it saves.
const PARALLEL_WORK: usize = 1 << 20;

/// Turns the `size` × `pivots` block `factor` into L and D, and sets `schur` to −L D Lᵀ.
pub(crate) fn eliminate(
    factor: &mut [f64],
    schur: &mut [f64],
    size: usize,
    pivots: usize,
    scratch: &mut Vec<f64>,
) -> Result<(), Singular> {
    if pivots == 0 {
        schur.fill(0.0);
        return Ok(());
    }
    let border = size - pivots;
    let mut factor = MatMut::from_column_major_slice_mut(factor, size, pivots);
    factorise_columns(factor.rb_mut(), scratch)?;
    let schur = MatMut::from_column_major_slice_mut(schur, border, border);
    subtract_columns(schur, Accum::Replace, factor.rb(), scratch);
    Ok(())
}

fn factorise_columns(block: MatMut<'_, f64>, scratch: &mut Vec<f64>) -> Result<(), Singular> {
    let width = block.ncols();
    let (mut top, below) = block.split_at_row_mut(width);
    if width > PANEL {
        let half = (width / 2).next_multiple_of(8);
        let (mut left, right) = top.rb_mut().split_at_col_mut(half);
        let mut right = right.split_at_row_mut(half).1;
        factorise_columns(left.rb_mut(), scratch)?;
        subtract_columns(right.rb_mut(), Accum::Add, left.rb(), scratch);
        factorise_columns(right, scratch)?;
    } else {
        const STACK: StackReq = StackReq::new::<f64>(4 * PANEL);
        let mut stack = [MaybeUninit::uninit(); STACK.size_bytes()];
        let stack = MemStack::new(&mut stack);
        cholesky_in_place(
            top.rb_mut(),
            Default::default(),
            Par::Seq,
            stack,
            Default::default(),
        )
        .map_err(|_| Singular)?;
    }
    divide(below, top.rb());
    Ok(())
}

/// Turns the rows below the factorised square `top` into rows of L.
fn divide(mut rows: MatMut<'_, f64>, top: MatRef<'_, f64>) {
    let (height, width) = rows.shape();
    if height > 2 * PANEL && height * width * width / 2 > PARALLEL_WORK {
        let (upper, lower) = rows.split_at_row_mut((height / 2).next_multiple_of(8));
        both(true, || divide(upper, top), || divide(lower, top));
        return;
    }
    triangular_solve::solve_unit_lower_triangular_in_place(
        top,
        rows.rb_mut().transpose_mut(),
        Par::Seq,
    );
    for (j, column) in rows.col_iter_mut().enumerate() {
        let inverse = top[(j, j)].recip();
        let column = column
            .try_as_col_major_mut()
            .expect("fronts are column-major")
            .as_slice_mut();
        column.iter_mut().for_each(|value| *value *= inverse);
    }
}

/// Subtracts from the lower trapezoid `target` what the finished columns `done` contribute to it.
fn subtract_columns(
    target: MatMut<'_, f64>,
    onto: Accum,
    done: MatRef<'_, f64>,
    scratch: &mut Vec<f64>,
) {
    let (depth, width) = (done.ncols(), target.ncols());
    let below = done.split_at_row(depth).1;
    scratch.clear();
    for j in 0..depth {
        let pivot = done[(j, j)];
        match below.col(j).try_as_col_major() {
            Some(column) => scratch.extend(column.as_slice()[..width].iter().map(|l| l * pivot)),
            None => scratch.extend(below.col(j).iter().take(width).map(|l| l * pivot)),
        }
    }
    subtract_product(
        target,
        onto,
        below,
        MatRef::from_column_major_slice(scratch, width, depth),
    );
}

fn subtract_product(
    target: MatMut<'_, f64>,
    onto: Accum,
    left: MatRef<'_, f64>,
    right: MatRef<'_, f64>,
) {
    let (height, width) = (target.nrows(), target.ncols());
    if width > PANEL && height * width * left.ncols() / 2 > PARALLEL_WORK {
        let half = halving_column(height, width).next_multiple_of(8);
        let (first, second) = target.split_at_col_mut(half);
        let second = second.split_at_row_mut(half).1;
        let (upper, lower) = right.split_at_row(half);
        both(
            true,
            || subtract_product(first, onto, left, upper),
            || subtract_product(second, onto, left.split_at_row(half).1, lower),
        );
        return;
    }
    let (square, rest) = target.split_at_row_mut(width);
    let (upper, lower) = left.split_at_row(width);
    triangular::matmul(
        square,
        BlockStructure::TriangularLower,
        onto,
        upper,
        BlockStructure::Rectangular,
        right.transpose(),
        BlockStructure::Rectangular,
        -1.0,
        Par::Seq,
    );
    if height > width {
        matmul(rest, onto, lower, right.transpose(), -1.0, Par::Seq);
    }
}

/// The column that splits a lower trapezoid into two equal areas.
pub(crate) fn halving_column(height: usize, width: usize) -> usize {
    height - ((height.pow(2) + (height - width).pow(2)) / 2).isqrt()
}

/// Runs a kernel with the widest vectors that the processor has. Only a closure that is known as `FnOnce`
/// is inlined, and so compiled for them.
#[inline(always)]
pub(crate) fn vectorised(kernel: impl FnOnce()) {
    pulp::Arch::new().dispatch(kernel);
}

/// Applies L⁻¹ and then D⁻¹ to the leading entries of `values`, and updates the rest.
pub(crate) fn forward(factor: &[f64], values: &mut [f64]) {
    vectorised(
        #[inline(always)]
        || {
            for (j, column) in factor.chunks_exact(values.len()).enumerate() {
                let value = values[j];
                add_scaled(&mut values[j + 1..], -value, &column[j + 1..]);
                values[j] = value / column[j];
            }
        },
    );
}

/// Applies L⁻ᵀ to the leading entries of `values`, given the rest.
pub(crate) fn backward(factor: &[f64], values: &mut [f64]) {
    vectorised(
        #[inline(always)]
        || {
            for (j, column) in factor.chunks_exact(values.len()).enumerate().rev() {
                values[j] -= dot(&column[j + 1..], &values[j + 1..]);
            }
        },
    );
}

/// Adds the symmetric matrix with the lower triangle `lower`, times `input`, to `output`.
pub(crate) fn add_symmetric_product(lower: &[f64], input: &[f64], output: &mut [f64]) {
    vectorised(
        #[inline(always)]
        || {
            for (j, column) in lower.chunks_exact(input.len()).enumerate() {
                output[j] += dot(&column[j..], &input[j..]);
                add_scaled(&mut output[j + 1..], input[j], &column[j + 1..]);
            }
        },
    );
}

#[inline(always)]
pub(crate) fn add_scaled(target: &mut [f64], scale: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += scale * source;
    }
}

/// Eight running sums, so that the loop vectorises.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    let halves: [f64; 4] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
    (halves[0] + halves[2]) + (halves[1] + halves[3]) + rest
}
