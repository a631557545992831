//! One frontal matrix: its unknowns, its columns of the factor and its Schur complement.

use std::cell::RefCell;

use crate::{Singular, System, dense};

/// Buffers that each thread keeps, so that refactorising allocates nothing.
#[derive(Default)]
pub(crate) struct Scratch {
    pub values: Vec<f64>,
    pub products: Vec<f64>,
    unknowns: Vec<u32>,
    entries: Vec<(u32, u32, u32)>,
}

/// Lends out a scratch. There can be several, as a thread that waits for a task runs others meanwhile.
pub(crate) fn with_scratch<T>(work: impl FnOnce(&mut Scratch) -> T) -> T {
    thread_local!(static SPARE: RefCell<Vec<Scratch>> = const { RefCell::new(Vec::new()) });
    let mut scratch = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
    let result = work(&mut scratch);
    SPARE.with_borrow_mut(|spare| spare.push(scratch));
    result
}

#[derive(Debug, Default)]
pub(crate) struct Front {
    /// The unknowns eliminated here, then the border that is passed on; each part is sorted.
    pub unknowns: Vec<u32>,
    pub pivots: usize,
    /// How many of the elements below share each border unknown.
    shares: Vec<u32>,
    /// The position here of each unknown of each part (element or child), part after part.
    positions: Vec<u32>,
    pub factor: Vec<f64>,
    pub schur: Vec<f64>,
}

impl Front {
    pub fn border(&self) -> &[u32] {
        &self.unknowns[self.pivots..]
    }

    /// The multiply-adds of its elimination.
    pub fn work(&self) -> f64 {
        let cube = |n: usize| (n as f64).powi(3);
        (cube(self.unknowns.len()) - cube(self.border().len())) / 6.0
    }

    pub fn analyse_leaf(&mut self, system: &impl System, elements: impl Iterator<Item = usize>) {
        with_scratch(|scratch| {
            scratch.unknowns.clear();
            for element in elements {
                system.unknowns(element, &mut scratch.unknowns);
            }
            scratch.entries.clear();
            scratch.entries.extend(
                scratch
                    .unknowns
                    .iter()
                    .zip(0..)
                    .map(|(&u, slot)| (u, slot, 1)),
            );
            scratch.entries.sort_unstable_by_key(|entry| entry.0);
            self.analyse(system, &scratch.entries);
        });
    }

    pub fn analyse_join(&mut self, system: &impl System, children: [&Self; 2]) {
        with_scratch(|scratch| {
            let parts = children
                .iter()
                .flat_map(|child| child.border().iter().zip(&child.shares));
            scratch.entries.clear();
            scratch.entries.extend(
                parts
                    .zip(0..)
                    .map(|((&u, &shares), slot)| (u, slot, shares)),
            );
            // The stable sort merges the two sorted runs in linear time.
            scratch.entries.sort_by_key(|entry| entry.0);
            self.analyse(system, &scratch.entries);
        });
    }

    /// Takes sorted (unknown, slot in `positions`, shares). An unknown that nothing else shares is a pivot.
    fn analyse(&mut self, system: &impl System, entries: &[(u32, u32, u32)]) {
        self.unknowns.clear();
        self.shares.clear();
        self.unknowns.reserve(entries.len());
        self.shares.reserve(entries.len());
        self.positions.resize(entries.len(), 0);
        for pivots in [true, false] {
            self.pivots = self.unknowns.len();
            for run in entries.chunk_by(|a, b| a.0 == b.0) {
                let shares = run.iter().map(|entry| entry.2).sum();
                if (system.valence(run[0].0) == Some(shares)) == pivots {
                    for entry in run {
                        self.positions[entry.1 as usize] = self.unknowns.len() as u32;
                    }
                    self.unknowns.push(run[0].0);
                    if !pivots {
                        self.shares.push(shares);
                    }
                }
            }
        }
    }

    pub fn factorise_leaf(
        &mut self,
        system: &impl System,
        elements: impl Iterator<Item = usize>,
    ) -> Result<(), Singular> {
        self.clear();
        with_scratch(|scratch| {
            let mut start = 0;
            for element in elements {
                scratch.values.clear();
                system.matrix(element, &mut scratch.values);
                let size = scratch.values.len().isqrt();
                self.add_element(start..start + size, &scratch.values);
                start += size;
            }
            self.eliminate(scratch)
        })
    }

    pub fn factorise_join(&mut self, children: [&Self; 2]) -> Result<(), Singular> {
        self.clear();
        let split = children[0].border().len();
        self.add_child(0..split, &children[0].schur);
        self.add_child(split..self.positions.len(), &children[1].schur);
        with_scratch(|scratch| self.eliminate(scratch))
    }

    fn clear(&mut self) {
        let (size, border) = (self.unknowns.len(), self.border().len());
        for (values, length) in [
            (&mut self.factor, size * self.pivots),
            (&mut self.schur, border * border),
        ] {
            values.clear();
            values.resize(length, 0.0);
        }
    }

    fn eliminate(&mut self, scratch: &mut Scratch) -> Result<(), Singular> {
        let size = self.unknowns.len();
        dense::eliminate(
            &mut self.factor,
            &mut self.schur,
            size,
            self.pivots,
            &mut scratch.products,
        )
    }

    fn add_element(&mut self, slots: std::ops::Range<usize>, matrix: &[f64]) {
        let (size, pivots) = (self.unknowns.len(), self.pivots);
        let positions = &self.positions[slots];
        for (&j, source) in positions
            .iter()
            .zip(matrix.chunks_exact(positions.len().max(1)))
        {
            let (column, first) =
                column(&mut self.factor, &mut self.schur, size, pivots, j as usize);
            for (&i, value) in positions.iter().zip(source) {
                if i >= j {
                    column[i as usize - first] += value;
                }
            }
        }
    }

    fn add_child(&mut self, slots: std::ops::Range<usize>, lower: &[f64]) {
        let (size, pivots) = (self.unknowns.len(), self.pivots);
        let positions = &self.positions[slots];
        for (index, source) in lower.chunks_exact(positions.len().max(1)).enumerate() {
            let j = positions[index] as usize;
            let entries = positions[index..]
                .iter()
                .map(|&i| i as usize)
                .zip(&source[index..]);
            if j < pivots {
                let column = &mut self.factor[j * size..][..size];
                entries.for_each(|(i, value)| column[i] += value);
                continue;
            }
            let column = &mut self.schur[(j - pivots) * (size - pivots)..][..size - pivots];
            for (i, value) in entries {
                if i < pivots {
                    self.factor[i * size + j] += value;
                } else {
                    column[i - pivots] += value;
                }
            }
        }
    }

    fn gather(&self, vector: &[f64], values: &mut Vec<f64>) {
        values.clear();
        values.extend(self.unknowns.iter().map(|&u| vector[u as usize]));
    }

    pub fn forward(&self, vector: &mut [f64], scratch: &mut Scratch) {
        if self.pivots > 0 {
            self.gather(vector, &mut scratch.values);
            dense::forward(&self.factor, &mut scratch.values);
            scatter(&self.unknowns, &scratch.values, vector);
        }
    }

    pub fn backward(&self, vector: &mut [f64], scratch: &mut Scratch) {
        if self.pivots > 0 {
            self.gather(vector, &mut scratch.values);
            dense::backward(&self.factor, &mut scratch.values);
            scatter(&self.unknowns[..self.pivots], &scratch.values, vector);
        }
    }

    /// Leaves in `values` the pivots that are in equilibrium with the border, whose values `known` gives.
    pub fn follow(&self, known: impl Fn(usize) -> f64, values: &mut Vec<f64>) {
        values.clear();
        if self.pivots > 0 {
            values.resize(self.pivots, 0.0);
            values.extend(self.border().iter().map(|&u| known(u as usize)));
            dense::backward(&self.factor, values);
            values.truncate(self.pivots);
        }
    }

    /// Adds the Schur complement times `input` to `output`.
    pub fn add_product(&self, input: &[f64], output: &mut [f64], scratch: &mut Scratch) {
        let border = self.border();
        if border.is_empty() {
            return;
        }
        let Scratch {
            values, products, ..
        } = scratch;
        values.clear();
        values.extend(border.iter().map(|&u| input[u as usize]));
        products.clear();
        products.extend(border.iter().map(|&u| output[u as usize]));
        dense::add_symmetric_product(&self.schur, values, products);
        scatter(border, products, output);
    }
}

pub(crate) fn scatter(unknowns: &[u32], values: &[f64], vector: &mut [f64]) {
    for (&unknown, &value) in unknowns.iter().zip(values) {
        vector[unknown as usize] = value;
    }
}

/// The stored part of a front's column, and the row at which it starts.
fn column<'a>(
    factor: &'a mut [f64],
    schur: &'a mut [f64],
    size: usize,
    pivots: usize,
    j: usize,
) -> (&'a mut [f64], usize) {
    if j < pivots {
        (&mut factor[j * size..][..size], 0)
    } else {
        (
            &mut schur[(j - pivots) * (size - pivots)..][..size - pivots],
            pivots,
        )
    }
}
