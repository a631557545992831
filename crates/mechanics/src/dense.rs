//! The product of an element's matrix with its displacements, which every iteration takes for every active cell.

/// Writes a symmetric matrix times `input` to the start of `output`. Its size is even, from 6 to 24.
///
/// It is compiled for each size, and for the widest vectors that the processor has. All give the same bits.
pub(crate) fn symmetric_product(matrix: &[f64], input: &[f64], output: &mut [f64]) {
    pulp::Arch::new().dispatch(Product {
        matrix,
        input,
        output,
    });
}

struct Product<'a> {
    matrix: &'a [f64],
    input: &'a [f64],
    output: &'a mut [f64],
}

impl pulp::WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        macro_rules! for_sizes {
            ($($size:literal)*) => {
                match self.input.len() {
                    $($size => product::<$size>(self.matrix, self.input, self.output),)*
                    size => unreachable!("no element has {size} unknowns"),
                }
            };
        }
        for_sizes!(6 8 10 12 14 16 18 20 22 24);
    }
}

#[inline(always)]
fn product<const N: usize>(matrix: &[f64], input: &[f64], output: &mut [f64]) {
    let mut sums = [0.0; N];
    for (row, value) in matrix.as_chunks::<N>().0.iter().zip(input) {
        for column in 0..N {
            sums[column] += value * row[column];
        }
    }
    output[..N].copy_from_slice(&sums);
}
