//! One frontal matrix: its columns of the factor and its Schur complement.

use crate::extend::Columns;
use crate::layout::Layout;
use crate::run::Run;
use crate::scratch::{Scratch, with_scratch};
use crate::{Singular, System, dense};

/// Both matrices are column-major. What lies above their diagonals is never read.
#[derive(Debug, Default)]
pub(crate) struct Front {
    pub layout: Layout,
    pub factor: Vec<f64>,
    pub schur: Vec<f64>,
}

impl Front {
    /// The multiply-adds of its elimination.
    pub fn work(&self) -> f64 {
        let cube = |n: usize| (n as f64).powi(3);
        (cube(self.layout.unknowns.len()) - cube(self.layout.border().len())) / 6.0
    }

    pub fn factorise_leaf(
        &mut self,
        system: &impl System,
        elements: impl Iterator<Item = usize>,
    ) -> Result<(), Singular> {
        let (size, pivots) = (self.layout.unknowns.len(), self.layout.pivots);
        self.make_room();
        with_scratch(|scratch| {
            // A leaf is small enough to be assembled whole, which needs no test for each entry.
            let (element_matrix, whole) = (&mut scratch.values, &mut scratch.products);
            whole.clear();
            whole.resize(size * size, 0.0);
            let mut positions = self.layout.positions.as_slice();
            for element in elements {
                element_matrix.clear();
                system.matrix(element, element_matrix);
                let own = positions
                    .split_off(..element_matrix.len().isqrt())
                    .expect("each unknown has a position");
                for (&j, source) in own
                    .iter()
                    .zip(element_matrix.chunks_exact(own.len().max(1)))
                {
                    let column = &mut whole[j as usize * size..][..size];
                    own.iter()
                        .zip(source)
                        .for_each(|(&i, value)| column[i as usize] += value);
                }
            }
            self.factor.copy_from_slice(&whole[..size * pivots]);
            dense::eliminate(
                &mut self.factor,
                &mut self.schur,
                size,
                pivots,
                element_matrix,
            )?;
            for (j, column) in self
                .schur
                .chunks_exact_mut((size - pivots).max(1))
                .enumerate()
            {
                dense::add_scaled(&mut column[j..], 1.0, &whole[(pivots + j) * (size + 1)..]);
            }
            Ok(())
        })
    }

    pub fn factorise_join(&mut self, children: [&Self; 2]) -> Result<(), Singular> {
        with_scratch(|scratch| {
            let positions = self.layout.child_positions(&children[0].layout);
            for (positions, runs) in positions.into_iter().zip(&mut scratch.runs) {
                self.layout.runs(positions, runs);
            }
            self.factorise_sum(children.map(|child| child.schur.as_slice()), scratch)
        })
    }

    /// Puts the second child's Schur complement into this front's order, for [`Self::factorise_arranged`].
    pub fn arrange_second(&self, children: [&Self; 2], arranged: &mut Vec<f64>) {
        let height = self.layout.unknowns.len();
        arranged.clear();
        fit(arranged, height * height);
        with_scratch(|scratch| {
            let [_, positions] = self.layout.child_positions(&children[0].layout);
            self.layout.runs(positions, &mut scratch.runs[1]);
            Columns {
                values: arranged,
                top: 0,
                height,
                left: 0,
            }
            .in_halves(|columns| columns.add(&children[1].schur, &scratch.runs[1]));
        });
    }

    /// The same as a join, but quicker where the second child seldom changes and its runs are short.
    pub fn factorise_arranged(&mut self, first: &Self, arranged: &[f64]) -> Result<(), Singular> {
        with_scratch(|scratch| {
            let [positions, _] = self.layout.child_positions(&first.layout);
            self.layout.runs(positions, &mut scratch.runs[0]);
            let parts = [
                (0, self.layout.pivots),
                (self.layout.pivots, self.layout.border().len()),
            ];
            scratch.runs[1].clear();
            scratch.runs[1].extend(parts.map(|(from, length)| Run {
                from,
                to: from,
                length,
            }));
            self.factorise_sum([&first.schur, arranged], scratch)
        })
    }

    /// The elimination overwrites the Schur complement and the parts are added after it, which saves clearing it.
    fn factorise_sum(&mut self, parts: [&[f64]; 2], scratch: &mut Scratch) -> Result<(), Singular> {
        let (size, pivots) = (self.layout.unknowns.len(), self.layout.pivots);
        self.make_room();
        let add = |columns: &mut Columns<'_>| {
            parts
                .iter()
                .zip(&scratch.runs)
                .for_each(|(part, runs)| columns.add(part, runs))
        };
        Columns {
            values: &mut self.factor,
            top: 0,
            height: size,
            left: 0,
        }
        .in_halves(|columns| {
            columns.clear();
            add(columns);
        });
        dense::eliminate(
            &mut self.factor,
            &mut self.schur,
            size,
            pivots,
            &mut scratch.products,
        )?;
        Columns {
            values: &mut self.schur,
            top: pivots,
            height: size - pivots,
            left: pivots,
        }
        .in_halves(add);
        Ok(())
    }

    /// Keeps only the lower triangle of the Schur complement, for a front that is not going to be used for a while.
    pub fn pack(&mut self) {
        let size = self.layout.border().len();
        if size > 1 && self.schur.len() == size * size {
            let mut packed = Vec::with_capacity(size * (size + 1) / 2);
            for (j, column) in self.schur.chunks_exact(size).enumerate() {
                packed.extend(&column[j..]);
            }
            self.schur = packed;
        }
    }

    /// Undoes that, if it was done.
    pub fn unpack(&mut self) {
        let size = self.layout.border().len();
        if self.schur.len() < size * size {
            let packed = std::mem::replace(&mut self.schur, vec![0.0; size * size]);
            let mut rest = packed.as_slice();
            for (j, column) in self.schur.chunks_exact_mut(size).enumerate() {
                column[j..]
                    .copy_from_slice(rest.split_off(..size - j).expect("the triangle is whole"));
            }
        }
    }

    fn make_room(&mut self) {
        let border = self.layout.border().len();
        fit(
            &mut self.factor,
            self.layout.unknowns.len() * self.layout.pivots,
        );
        fit(&mut self.schur, border * border);
    }

    /// The first half of a solve. `values` holds a right-hand side over this front's unknowns.
    pub fn forward(&self, values: &mut [f64]) {
        if self.layout.pivots > 0 {
            dense::forward(&self.factor, values);
        }
    }

    /// The second half of a solve, given the solution on the border.
    pub fn backward(&self, values: &mut [f64]) {
        if self.layout.pivots > 0 {
            dense::backward(&self.factor, values);
        }
    }

    /// Leaves in `values` the pivots that are in equilibrium with the border, whose values `known` gives.
    pub fn follow(&self, known: impl Fn(usize) -> f64, values: &mut Vec<f64>) {
        values.clear();
        if self.layout.pivots > 0 {
            values.resize(self.layout.pivots, 0.0);
            values.extend(self.layout.border().iter().map(|&u| known(u as usize)));
            dense::backward(&self.factor, values);
            values.truncate(self.layout.pivots);
        }
    }

    /// Leaves in `product` the Schur complement times `input`, over the border.
    pub fn multiply(&self, input: &[f64], product: &mut Vec<f64>) {
        let border = self.layout.border();
        product.clear();
        if !border.is_empty() {
            product.resize(2 * border.len(), 0.0);
            let (output, values) = product.split_at_mut(border.len());
            values
                .iter_mut()
                .zip(border)
                .for_each(|(value, &u)| *value = input[u as usize]);
            dense::add_symmetric_product(&self.schur, values, output);
            product.truncate(border.len());
        }
    }
}

/// Gives a matrix that is about to be overwritten its length, and little room beyond.
fn fit(matrix: &mut Vec<f64>, length: usize) {
    if !(length..=length + length / 4).contains(&matrix.capacity()) {
        drop(std::mem::take(matrix));
        matrix.reserve_exact(length);
    }
    matrix.resize(length, 0.0);
}

pub(crate) fn gather(unknowns: &[u32], vector: &[f64], values: &mut Vec<f64>) {
    values.clear();
    values.extend(unknowns.iter().map(|&u| vector[u as usize]));
}

pub(crate) fn scatter_add(unknowns: &[u32], values: &[f64], vector: &mut [f64]) {
    for (&unknown, &value) in unknowns.iter().zip(values) {
        vector[unknown as usize] += value;
    }
}

pub(crate) fn scatter(unknowns: &[u32], values: &[f64], vector: &mut [f64]) {
    for (&unknown, &value) in unknowns.iter().zip(values) {
        vector[unknown as usize] = value;
    }
}
