//! The fields and cracks at the last step.

use crate::body::CellEigenstrain;
use crackel_laws::bulk::{BulkLaw, Tensor};
use crackel_laws::tensor::{Voigt, add_scaled, principal_stresses, scaled};

use super::structure::{Snapshot, Structure};
use crate::heat::mean_in;
use crate::shape::EDGE;
use crate::{BarPoint, Crack, Fields, Segment};

impl Structure {
    pub(super) fn stress(&self, cell: usize) -> Voigt {
        let body = &self.system.body;
        let elastic = || {
            let strain = body.mean_strain(cell, &body.solution).into();
            self.domain
                .elasticity(cell)
                .respond(strain, &())
                .stress
                .in_plane
        };
        let stress = self
            .engine
            .stress(&self.system.body, cell)
            .unwrap_or_else(elastic);
        let correction = self
            .engine
            .stabilised()
            .and_then(|scheme| scheme.correction(cell));
        correction.map_or(stress, |correction| add_scaled(stress, 1.0, correction))
    }

    /// The greatest compression in a cell that does not crush, in its plane or out of it.
    pub(super) fn compression(&self, cell: usize) -> f64 {
        let (body, stress) = (&self.system.body, self.stress(cell));
        let (elasticity, poisson) = (
            self.domain.elasticity(cell),
            self.domain.material(cell).poisson,
        );
        // In plane strain, what cannot expand out of the plane has been added to the imposed strain in it.
        let boundary = body.boundary();
        let of_loads = |free: &&CellEigenstrain| {
            boundary
                .passing
                .is_none_or(|it| ![boundary.first, it].contains(&free.global))
        };
        let imposed = (boundary.eigenstrains(cell).iter().filter(of_loads)).map(|free| {
            0.5 * (free.mean_strain[0] + free.mean_strain[1]) * body.solution[free.global]
        });
        let held = f64::from(elasticity.is_confined) * imposed.sum::<f64>() / (1.0 + poisson);
        let strain = Tensor {
            in_plane: add_scaled(elasticity.strain(stress), poisson * held, [1.0, 1.0, 0.0]),
            out_of_plane: -held,
        };
        let across = match self.model().is_axisymmetric() {
            true => self.hoop(cell)[0],
            false => elasticity.respond(strain, &()).stress.out_of_plane,
        };
        -principal_stresses(stress)[1].min(across)
    }

    /// A cell's hoop stress, and the width of its radial cracks.
    pub(super) fn hoop(&self, cell: usize) -> [f64; 2] {
        (self.engine.stabilised()).map_or([0.0; 2], |scheme| scheme.hoop(&self.system.body, cell))
    }

    pub(super) fn hoop_stresses(&self) -> Option<[f64; 2]> {
        let cells = (0..self.domain.cell_count())
            .filter(|&cell| self.model().is_axisymmetric() && self.domain.has(cell));
        cells
            .map(|cell| [self.hoop(cell)[0]; 2])
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    pub(super) fn tension(&self, cell: usize) -> f64 {
        (self.domain.cohesion(cell)).map_or(0.0, |law| {
            let out_of_plane = if self.model().is_axisymmetric() {
                self.hoop(cell)[0]
            } else {
                f64::NEG_INFINITY
            };
            principal_stresses(self.stress(cell))[0].max(out_of_plane) / law.strength
        })
    }

    pub(super) fn resolving_size(&self, cell: usize) -> Option<f64> {
        self.domain.resolving_size(cell)
    }

    pub(super) fn centre(&self, cell: usize) -> [f64; 2] {
        self.domain.shape(cell).centre()
    }

    pub(super) fn crushing(&self) -> Vec<f64> {
        let scheme = self.engine.stabilised().filter(|_| self.model().crushes());
        scheme.map_or(Vec::new(), |scheme| {
            (0..self.domain.cell_count())
                .map(|cell| scheme.crushing(cell))
                .collect()
        })
    }

    pub(super) fn fields(&self, snapshot: &Snapshot) -> Fields {
        let (domain, solution) = (&self.domain, self.system.body.solution.as_chunks::<2>().0);
        let mut points = domain.model.mesh.nodes.clone();
        let mut displacements = solution[..points.len()].to_vec();
        let mut edge_points = vec![None; domain.topology.edges.len()];
        for &edge in &self.system.body.layout.enriched {
            let [a, b] = domain.topology.edges[edge];
            let middle = |values: &[[f64; 2]], offset| {
                add_scaled(
                    offset,
                    1.0,
                    scaled(add_scaled(values[a], 1.0, values[b]), 0.5),
                )
            };
            let (cell, side) = domain.owner(edge);
            edge_points[edge] = Some(points.len());
            points.push(middle(&points, domain.shape(cell).coordinates[EDGE + side]));
            displacements.push(middle(solution, solution[domain.edge_unknown(edge) / 2]));
        }
        let point_on = |edge: u32| edge_points.get(edge as usize).copied().flatten();
        let mut openings = vec![0.0; domain.cell_count()];
        self.segments().iter().for_each(|segment| {
            let opening: &mut f64 = &mut openings[segment.cell];
            if segment.opening.abs() > opening.abs() {
                *opening = segment.opening;
            }
        });
        let wet = self
            .engine
            .stabilised()
            .filter(|_| !self.system.body.boundary().reservoirs.is_empty());
        let (model, cells) = (self.model(), || 0..domain.cell_count());
        let temperatures = snapshot
            .past
            .as_ref()
            .and_then(|it| it.temperatures.as_ref());
        let hoops = cells()
            .filter(|_| model.is_axisymmetric())
            .map(|cell| self.hoop(cell));
        let (hoop_stresses, radial_widths) = hoops.map(|[stress, width]| (stress, width)).unzip();
        Fields {
            hoop_stresses,
            radial_widths,
            temperatures: temperatures.map_or(Vec::new(), |it| {
                cells()
                    .map(|cell| mean_in(domain, &it.nodes, cell))
                    .collect()
            }),
            stress_over_strength: (cells()
                .filter(|_| model.has_clock())
                .map(|cell| self.tension(cell).clamp(0.0, 1.0)))
            .collect(),
            presence: (cells()
                .filter(|_| !model.alterations.is_empty())
                .map(|cell| f64::from(domain.has(cell))))
            .collect(),
            crack_pressures: wet.map_or(Vec::new(), |it| it.crack_pressures()),
            points,
            displacements,
            edge_nodes: domain
                .topology
                .cell_edges
                .iter()
                .map(|edges| edges.map(point_on))
                .collect(),
            stresses: (0..domain.cell_count())
                .map(|cell| self.stress(cell))
                .collect(),
            openings,
            crushing: self.crushing(),
        }
    }

    pub(super) fn segments(&self) -> Vec<Segment> {
        self.engine.segments(&self.system.body)
    }

    pub(super) fn bars(&self) -> Vec<BarPoint> {
        self.engine
            .stabilised()
            .map_or(Vec::new(), |scheme| scheme.bar_points(&self.system.body))
    }

    pub(super) fn cracks(&self) -> Vec<Crack> {
        self.engine.cracks(&self.system.body)
    }
}
