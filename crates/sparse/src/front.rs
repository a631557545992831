//! One frontal matrix: its columns of the factor and its Schur complement.

use crate::factor::Factor;
use crate::frontal::FrontalMatrix;
use crate::layout::Layout;
use crate::prefetch::prefetch;
use crate::schur::{Schur, Update};
use crate::scratch::{Scratch, with_frontal};
use crate::{Singular, System};

#[derive(Debug, Default)]
pub(crate) struct Front {
    pub layout: Layout,
    pub factor: Factor,
    pub schur: Schur,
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
        self.factorise(|layout, sum, Scratch { values, .. }| {
            let mut positions = layout.positions.as_slice();
            for element in elements {
                values.clear();
                let matrix = system.matrix(element, values);
                let own = positions.split_off(..matrix.len().isqrt());
                sum.add_element(own.expect("each unknown has a position"), matrix);
            }
        })
    }

    pub fn factorise_join(&mut self, children: [&Self; 2]) -> Result<(), Singular> {
        self.factorise(|layout, sum, _| {
            let positions = layout.child_positions(&children[0].layout);
            for (child, positions) in children.into_iter().zip(positions) {
                sum.add_child(positions, &child.schur.tiles);
            }
        })
    }

    fn factorise(
        &mut self,
        add_parts: impl FnOnce(&Layout, &mut FrontalMatrix, &mut Scratch),
    ) -> Result<(), Singular> {
        let (pivots, border) = (self.layout.pivots, self.layout.border().len());
        self.factor.prefetch();
        prefetch(&self.schur.tiles);
        with_frontal(|sum, scratch| {
            sum.reset(pivots, border);
            add_parts(&self.layout, sum, scratch);
            (self.factor).eliminate(
                sum,
                [pivots, border],
                &mut scratch.values,
                &mut scratch.quads,
            )?;
            self.schur.set(&Update {
                sum,
                rows: self.factor.border(),
                negated: &scratch.values,
                panels: border.div_ceil(4),
            });
            Ok(())
        })
    }

    /// The first half of a solve. `values` holds a right-hand side over this front's unknowns.
    pub fn forward(&self, values: &mut [f64]) {
        self.factor.forward(values);
    }

    /// The second half of a solve, given the solution on the border.
    pub fn backward(&self, values: &mut [f64]) {
        self.factor.backward(values);
    }

    /// Leaves in `values` the pivots that are in equilibrium with the border, whose values `known` gives.
    pub fn follow(&self, known: impl Fn(usize) -> f64, values: &mut Vec<f64>) {
        values.clear();
        if self.layout.pivots > 0 {
            values.resize(self.layout.pivots, 0.0);
            values.extend(self.layout.border().iter().map(|&u| known(u as usize)));
            self.factor.backward(values);
            values.truncate(self.layout.pivots);
        }
    }

    /// Appends to `products` the Schur complement times `input`, over the border. `values` is for its own use.
    pub fn multiply(&self, input: &[f64], values: &mut Vec<f64>, products: &mut Vec<f64>) {
        let (border, first) = (self.layout.border(), products.len());
        gather(border, input, values);
        values.resize(border.len().next_multiple_of(4), 0.0);
        products.resize(first + values.len(), 0.0);
        (self.schur).multiply(values.as_chunks().0, products[first..].as_chunks_mut().0);
        products.truncate(first + border.len());
    }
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
