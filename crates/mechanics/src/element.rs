//! The hybrid element: a cell with any subset of its edge modes.

use crackel_laws::elasticity::Elasticity;
use crackel_laws::tensor::{Matrix3, Voigt, add_scaled, dyad, times};
use crackel_mesh::Point;

use crate::dense::symmetric_product;
use crate::eigenstrain::Eigenstrains;
use crate::shape::{PerMode, Shape};
use crate::thickness::Thickness;

/// x and y of each of an element's modes, in the order of [`ElementDofs`].
pub(crate) type Local = [f64; 16];

/// The modes that an element has, and the first unknown of each.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ElementDofs {
    pub count: usize,
    pub indices: PerMode<u8>,
    pub unknowns: PerMode<u32>,
}

impl ElementDofs {
    pub fn push(&mut self, index: usize, unknown: usize) {
        self.indices[self.count] = index as u8;
        self.unknowns[self.count] = unknown as u32;
        self.count += 1;
    }

    pub fn size(&self) -> usize {
        2 * self.count
    }

    /// The first unknown of each mode.
    pub fn sites(&self) -> &[u32] {
        &self.unknowns[..self.count]
    }

    pub fn unknown(&self, slot: usize) -> usize {
        self.unknowns[slot / 2] as usize + slot % 2
    }

    /// Picks this element's modes out of all eight.
    pub fn select(&self, all: &PerMode<Point>) -> PerMode<Point> {
        std::array::from_fn(|m| {
            if m < self.count {
                all[self.indices[m] as usize]
            } else {
                [0.0; 2]
            }
        })
    }

    pub fn gather(&self, vector: &[f64]) -> Local {
        let mut local = [0.0; 16];
        for (pair, &unknown) in local.chunks_exact_mut(2).zip(&self.unknowns[..self.count]) {
            pair.copy_from_slice(&vector[unknown as usize..][..2]);
        }
        local
    }

    pub fn scatter(&self, local: &Local, vector: &mut [f64]) {
        for (pair, &unknown) in local.chunks_exact(2).zip(&self.unknowns[..self.count]) {
            vector[unknown as usize] += pair[0];
            vector[unknown as usize + 1] += pair[1];
        }
    }
}

/// The map from an element's unknowns to one strain: the paper's B at a point, or its mean.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StrainMap(pub PerMode<Point>);

impl StrainMap {
    pub fn strain(&self, local: &Local) -> Voigt {
        let terms = self.0.iter().zip(local.as_chunks::<2>().0);
        terms.fold([0.0; 3], |sum, (&gradient, &displacement)| {
            add_scaled(sum, 1.0, dyad(gradient, displacement))
        })
    }

    /// Bᵀ times a stress.
    pub fn forces(&self, [xx, yy, xy]: Voigt) -> Local {
        let mut local = [0.0; 16];
        for (pair, [x, y]) in local.as_chunks_mut::<2>().0.iter_mut().zip(self.0) {
            *pair = [x * xx + y * xy, y * yy + x * xy];
        }
        local
    }

    /// Adds Bᵀ D B to a matrix.
    pub fn add_stiffness(&self, tangent: &Matrix3, matrix: &mut [f64]) {
        let size = matrix.len().isqrt();
        for (rows, &gradient) in matrix.chunks_exact_mut(2 * size).zip(&self.0) {
            for (row, unit) in rows.chunks_exact_mut(size).zip([[1.0, 0.0], [0.0, 1.0]]) {
                let forces = self.forces(times(tangent, dyad(gradient, unit)));
                (row.iter_mut().zip(forces)).for_each(|(entry, force)| *entry += force);
            }
        }
    }
}

/// An element's matrices.
#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub modes: ElementDofs,
    pub volume: f64,
    pub mean: StrainMap,
    /// The fully integrated elastic stiffness, row after row.
    pub stiffness: Box<[f64]>,
    pub imposed: Eigenstrains,
}

impl Element {
    pub fn new(
        shape: &Shape,
        modes: ElementDofs,
        elasticity: Elasticity,
        thickness: Thickness,
    ) -> Self {
        // The integrals of the products of two gradients; isotropy needs no more.
        let mut products = [[[0.0; 4]; 8]; 8];
        for sample in shape.quadrature() {
            let (gradients, thickness) = (
                modes.select(&sample.gradients),
                thickness.at_sample(shape, &sample),
            );
            for a in 0..modes.count {
                let [x, y] = gradients[a].map(|slope| slope * sample.area);
                for (sum, [bx, by]) in products[a][..=a].iter_mut().zip(gradients) {
                    *sum = add_scaled(*sum, thickness, [x * bx, x * by, y * bx, y * by]);
                }
            }
        }
        let (direct, cross, shear) = (elasticity.direct, elasticity.cross, elasticity.shear());
        let size = modes.size();
        let mut stiffness = vec![0.0; size * size].into_boxed_slice();
        for a in 0..modes.count {
            for (b, &[xx, xy, yx, yy]) in products[a][..=a].iter().enumerate() {
                let block = [
                    direct * xx + shear * yy,
                    cross * xy + shear * yx,
                    cross * yx + shear * xy,
                    direct * yy + shear * xx,
                ];
                for (k, value) in block.into_iter().enumerate() {
                    stiffness[(2 * a + k / 2) * size + 2 * b + k % 2] = value;
                    stiffness[(2 * b + k % 2) * size + 2 * a + k / 2] = value;
                }
            }
        }
        let (volume, gradients) = thickness.mean_gradients(shape);
        Self {
            modes,
            volume,
            mean: StrainMap(modes.select(&gradients)),
            stiffness,
            imposed: Eigenstrains::default(),
        }
    }

    /// The displacements that strain it.
    pub fn gather(&self, vector: &[f64]) -> Local {
        let mut local = self.modes.gather(vector);
        self.imposed.subtract(vector, &mut local);
        local
    }

    pub fn scatter(&self, forces: &Local, vector: &mut [f64]) {
        self.modes.scatter(forces, vector);
        self.imposed.scatter(forces, vector);
    }

    /// The part of the elastic forces that the mean strain does not explain.
    pub fn higher_order_forces(&self, local: &Local, elasticity: Elasticity) -> Local {
        add_scaled(
            self.forces(local),
            -self.volume,
            self.mean.forces(elasticity.stress(self.mean.strain(local))),
        )
    }

    /// The elastic forces.
    pub fn forces(&self, local: &Local) -> Local {
        let mut forces = [0.0; 16];
        symmetric_product(&self.stiffness, &local[..self.modes.size()], &mut forces);
        forces
    }
}

#[cfg(test)]
mod tests {
    use crackel_laws::tensor::{dot, norm, scaled, sub, turned};
    use proptest::prelude::*;

    use super::*;
    use crate::shape::EDGE;
    use crate::testing::{any_shape, concrete, element, linear_field, seeded};

    /// The textbook functions of the six-node triangle and the eight-node quadrilateral.
    fn quadratic(sides: usize, [r, s]: Point) -> PerMode<f64> {
        if sides == 3 {
            let q = 1.0 - r - s;
            return [
                q * (2.0 * q - 1.0),
                r * (2.0 * r - 1.0),
                s * (2.0 * s - 1.0),
                0.0,
                4.0 * q * r,
                4.0 * r * s,
                4.0 * s * q,
                0.0,
            ];
        }
        let nodes: PerMode<Point> = [
            [-1.0, -1.0],
            [1.0, -1.0],
            [1.0, 1.0],
            [-1.0, 1.0],
            [0.0, -1.0],
            [1.0, 0.0],
            [0.0, 1.0],
            [-1.0, 0.0],
        ];
        nodes.map(|[a, b]| match (a, b) {
            (0.0, _) => 0.5 * (1.0 - r * r) * (1.0 + b * s),
            (_, 0.0) => 0.5 * (1.0 - s * s) * (1.0 + a * r),
            _ => 0.25 * (1.0 + a * r) * (1.0 + b * s) * (a * r + b * s - 1.0),
        })
    }

    proptest! {
        #![proptest_config(seeded())]

        /// Under a uniform stress the nodal forces are those of the edge tractions, so neighbours cancel: the patch test.
        #[test]
        fn every_pattern_of_edge_nodes_passes_the_patch_test(shape in any_shape(), gradient in prop::array::uniform2(prop::array::uniform2(-1e-3..1e-3))) {
            let strain = [gradient[0][0], gradient[1][1], gradient[0][1] + gradient[1][0]];
            let [xx, yy, xy] = concrete().stress(strain);
            let mut tractions = [[0.0; 2]; 8];
            for side in 0..shape.sides {
                let [a, b] = shape.side(side);
                let force = [[xx, xy], [xy, yy]].map(|row| dot(row, turned(sub(a, b))));
                tractions[EDGE + side] = scaled(force, 2.0 / 3.0);
                for corner in [side, (side + 1) % shape.sides] {
                    tractions[corner] = add_scaled(tractions[corner], 0.5, force);
                }
            }
            for pattern in 0..1 << shape.sides {
                let (element, local) = (element(&shape, pattern), linear_field(&shape, gradient));
                let expected = element.modes.select(&tractions);
                prop_assert!(norm(sub(element.mean.strain(&local), strain)) < 1e-15);
                prop_assert!(norm(sub(element.forces(&local), std::array::from_fn(|slot| expected[slot / 2][slot % 2]))) < 1e-9);
                prop_assert!(norm(element.higher_order_forces(&local, concrete())) < 1e-9);
            }
        }

        #[test]
        fn the_functions_are_the_folded_ones_of_the_paper(shape in any_shape(), point in prop::array::uniform2(0.0..0.5), values in prop::array::uniform8(-1.0..1.0)) {
            let ours = shape.sample(point, 1.0).values;
            for pattern in 0..1_usize << shape.sides {
                let (mut folded, mut hierarchical): (_, PerMode<f64>) = (quadratic(shape.sides, point), values);
                for side in 0..shape.sides {
                    let next = (side + 1) % shape.sides;
                    if pattern >> side & 1 == 1 {
                        hierarchical[EDGE + side] -= 0.5 * (values[side] + values[next]);
                    } else {
                        let half = 0.5 * std::mem::take(&mut folded[EDGE + side]);
                        (folded[side], folded[next], hierarchical[EDGE + side]) = (folded[side] + half, folded[next] + half, 0.0);
                    }
                }
                prop_assert!((dot(folded, values) - dot(ours, hierarchical)).abs() < 1e-12);
            }
        }

        #[test]
        fn gradients_are_the_differences_of_the_values(shape in any_shape()) {
            let value = |offset: Point| shape.sample(shape.locate(add_scaled(shape.centre(), 1.0, offset)).0, 1.0);
            for (axis, step) in [[1e-5, 0.0], [0.0, 1e-5]].into_iter().enumerate() {
                let differences = scaled(sub(value(step).values, value(scaled(step, -1.0)).values), 0.5e5);
                prop_assert!(norm(sub(differences, value([0.0; 2]).gradients.map(|gradient| gradient[axis]))) < 1e-8);
            }
        }

        #[test]
        fn a_new_edge_node_changes_no_entry(shape in any_shape()) {
            let (linear, quadratic, size) = (element(&shape, 0), element(&shape, 15), 2 * shape.sides);
            prop_assert!((linear.stiffness.chunks(size).zip(quadratic.stiffness.chunks(2 * size))).all(|(linear, quadratic)| *linear == quadratic[..size]));
        }
    }
}
