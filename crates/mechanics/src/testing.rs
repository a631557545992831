//! Random cells for the tests of elements.

use crackel_laws::cohesion::Cohesion;
use crackel_laws::elasticity::Elasticity;
use crackel_laws::tensor::add_scaled;
use crackel_mesh::{Cell, Mesh, Point};

use crate::element::{Element, ElementDofs, Local};
use crate::shape::{EDGE, Shape};
use crate::thickness::Thickness;
use crate::{Exponential, Material, Plane};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub(crate) fn seeded() -> Config {
    Config {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

pub(crate) const COHESION: Cohesion<'static> = Cohesion {
    strength: 3.0,
    energy: 0.1,
    softening: &Exponential,
};

pub(crate) fn concrete() -> Elasticity {
    Elasticity::new(&Material::elastic("concrete", 30e3, 0.2), Plane::Stress)
}

/// A distorted triangle or quadrilateral, about ten across.
pub(crate) fn any_shape() -> impl Strategy<Value = Shape> {
    (
        any::<bool>(),
        prop::array::uniform4(prop::array::uniform2(-2.0..2.0)),
    )
        .prop_map(|(quad, shifts): (bool, [Point; 4])| {
            let square = [[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]];
            let nodes = (0..4)
                .map(|corner| add_scaled(square[corner], 1.0, shifts[corner]))
                .collect();
            let cell = if quad {
                Cell::Quad([0, 1, 2, 3])
            } else {
                Cell::Triangle([0, 1, 2])
            };
            Shape::new(&Mesh::new(nodes, vec![cell]), &cell)
        })
}

/// The element with a node on each side whose bit is set. Its unknowns are numbered as its modes are.
pub(crate) fn element(shape: &Shape, pattern: usize) -> Element {
    let mut modes = ElementDofs::default();
    let edges = (0..shape.sides)
        .filter(|side| pattern >> side & 1 == 1)
        .map(|side| EDGE + side);
    (0..shape.sides)
        .chain(edges)
        .for_each(|mode| modes.push(mode, 2 * mode));
    Element::new(shape, modes, concrete(), Thickness::Uniform(1.0))
}

/// The unknowns of the displacement `gradient` times position.
pub(crate) fn linear_field(shape: &Shape, gradient: [Point; 2]) -> Local {
    let at =
        |slot: usize| crackel_laws::tensor::dot(gradient[slot % 2], shape.coordinates[slot / 2]);
    std::array::from_fn(|slot| {
        if slot / 2 < shape.sides {
            at(slot)
        } else {
            0.0
        }
    })
}
