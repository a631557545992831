//! Temperature and shrinkage, as the displacements that each cell would take if it were free.
//!
//! A cell's corners follow the exact free motion. So a free body under a linear field has no stress on any mesh.

use crackel_laws::tensor::{Voigt, add_scaled, dot, scaled, sub};
use crackel_mesh::Point;

use crate::domain::Domain;
use crate::element::StrainMap;
use crate::shape::{EDGE, PerMode, Shape};
use crate::{Action, Load, Plane};

/// The free motion of one cell, for a unit value of an unknown: a global one, or the stretch of its own hoop.
#[derive(Clone, Debug, Default)]
pub(crate) struct CellEigenstrain {
    pub global: usize,
    pub displacements: PerMode<Point>,
    /// The jump on each side that a crack crosses. Each piece of a divided cell creeps by itself.
    pub jumps: [Point; 4],
    pub mean_strain: Voigt,
    /// In a body of revolution, the free strains of its hoop: that of the stretch, and that of the gap.
    pub hoop: [f64; 2],
}

/// A load's free motions. Its global unknown is its greatest free strain times the length of its region.
#[derive(Debug, Default)]
pub(super) struct LoadEigenstrain {
    pub cells: Vec<(usize, CellEigenstrain)>,
    /// The free strain of the steel from some nodes of the bars on. Steel expands as the concrete around it does.
    pub bars: Vec<(usize, f64)>,
    /// That unknown at a load factor of one.
    pub length: f64,
    /// The norm of the nodal forces that would hold the region still, and its energy if they did.
    pub restraint: f64,
    pub energy: f64,
}

fn free_strain(domain: &Domain, action: &Action, cell: usize, point: Point) -> f64 {
    match action {
        Action::Temperature(change) => {
            domain.material(cell).expansion.unwrap_or(0.0) * change.at(point)
        }
        Action::Shrinkage(shortening) => -shortening.at(point),
        _ => 0.0,
    }
}

/// The motion of a cell whose corners have these free strains.
pub(crate) fn motion(
    domain: &Domain,
    cell: usize,
    strains: &[f64],
    global: usize,
    plane: Plane,
) -> CellEigenstrain {
    let shape = domain.shape(cell);
    let gradients = shape.mean_gradients().1;
    // What cannot happen out of the plane happens in it, through Poisson's ratio.
    let held = match plane {
        Plane::Strain => 1.0 + domain.material(cell).poisson,
        _ => 1.0,
    };
    let mean = held * strains.iter().sum::<f64>() / strains.len() as f64;
    let slope = (strains.iter().zip(gradients)).fold([0.0; 2], |sum, (strain, gradient)| {
        add_scaled(sum, held * strain - mean, gradient)
    });
    let free = |point: Point| {
        let arm = sub(point, shape.centre());
        add_scaled(
            scaled(arm, mean + dot(slope, arm)),
            -0.5 * dot(arm, arm),
            slope,
        )
    };
    let mut displacements = [[0.0; 2]; 8];
    for side in 0..shape.sides {
        let ([a, b], bow) = (shape.side(side), shape.coordinates[EDGE + side]);
        let middle = scaled(add_scaled(a, 1.0, b), 0.5);
        displacements[side] = free(a);
        displacements[EDGE + side] = sub(free(add_scaled(middle, 1.0, bow)), free(middle));
    }
    CellEigenstrain {
        global,
        jumps: Default::default(),
        hoop: match plane {
            Plane::Axisymmetric => {
                let corners = hoop_weights(&shape)
                    .into_iter()
                    .zip(shape.corners())
                    .zip(strains);
                [
                    0.0,
                    corners
                        .map(|((weight, corner), strain)| weight * corner[0] * strain)
                        .sum(),
                ]
            }
            _ => [0.0; 2],
        },
        mean_strain: StrainMap(domain.mean_gradients(cell).1).strain(&std::array::from_fn(
            |slot| displacements[slot / 2][slot % 2],
        )),
        displacements,
    }
}

/// The mean hoop strain that a unit radial displacement of each mode gives to a cell.
pub(super) fn hoop_weights(shape: &Shape) -> PerMode<f64> {
    let (moment, sums) = shape.quadrature().fold((0.0, [0.0; 8]), |sum, it| {
        (
            sum.0 + it.area * shape.position(&it)[0],
            add_scaled(sum.1, it.area, it.values),
        )
    });
    scaled(sums, moment.recip())
}

/// What the stretch of a cell's hoop does to it. The unknown is that stretch times the cell's size, so that its conjugate is a force.
pub(super) fn of_stretch(domain: &Domain, cell: usize) -> CellEigenstrain {
    let shape = domain.shape(cell);
    let shrinking = [-domain.hoop_elasticity(cell).spread / shape.size(); 4];
    CellEigenstrain {
        hoop: [-shape.size().recip(), shape.size().recip()],
        ..motion(
            domain,
            cell,
            &shrinking[..shape.sides],
            domain.hoop_unknown(cell),
            Plane::Stress,
        )
    }
}

/// The free motions of a load, in a body that is held out of its `plane` or not.
pub(super) fn load_eigenstrain(
    domain: &Domain,
    load: &Load,
    global: usize,
    plane: Plane,
) -> LoadEigenstrain {
    let mesh = &domain.model.mesh;
    let mut cells = load.cells.clone();
    cells.sort_unstable();
    cells.dedup();
    if cells.is_empty() {
        cells.extend(0..domain.cell_count());
    }
    let corners = |cell: usize| {
        mesh.cells[cell]
            .corners()
            .iter()
            .map(|&node| mesh.nodes[node])
    };
    let strains = |cell: usize| {
        corners(cell).map(move |point| free_strain(domain, &load.action, cell, point))
    };
    let extent = |axis: usize| {
        let along = || {
            cells
                .iter()
                .flat_map(|&cell| corners(cell))
                .map(|point| point[axis])
        };
        along().fold(f64::NEG_INFINITY, f64::max) - along().fold(f64::INFINITY, f64::min)
    };
    let greatest = (cells.iter().flat_map(|&cell| strains(cell)))
        .fold(0.0, |most: f64, strain| most.max(strain.abs()));
    let mut whole = LoadEigenstrain {
        length: greatest * extent(0).max(extent(1)),
        ..LoadEigenstrain::default()
    };
    let mut forces = vec![[0.0; 2]; mesh.nodes.len()];
    for &cell in cells
        .iter()
        .filter(|&&cell| strains(cell).any(|strain| strain != 0.0))
    {
        let per_length: Vec<f64> = strains(cell).map(|strain| strain / whole.length).collect();
        let motion = motion(domain, cell, &per_length, global, plane);
        let strain = scaled(motion.mean_strain, whole.length);
        let stress = scaled(domain.elasticity(cell).stress(strain), domain.volume(cell));
        let nodal = StrainMap(domain.shape(cell).mean_gradients().1).forces(stress);
        for (&node, force) in mesh.cells[cell]
            .corners()
            .iter()
            .zip(nodal.as_chunks::<2>().0)
        {
            forces[node] = add_scaled(forces[node], 1.0, *force);
        }
        whole.energy += 0.5 * dot(stress, strain);
        whole.cells.push((cell, motion));
    }
    if matches!(load.action, Action::Temperature(_)) && whole.length > 0.0 {
        for (index, node) in domain
            .bar_mesh
            .nodes
            .iter()
            .enumerate()
            .filter(|it| cells.binary_search(&it.1.cell).is_ok())
        {
            let middle = add_scaled(
                node.at,
                0.5,
                domain.bar_mesh.piece(index).unwrap_or_default(),
            );
            whole.bars.push((
                index,
                free_strain(domain, &load.action, node.cell, middle) / whole.length,
            ));
        }
    }
    whole.restraint = forces
        .iter()
        .map(|&force| dot(force, force))
        .sum::<f64>()
        .sqrt();
    whole
}
