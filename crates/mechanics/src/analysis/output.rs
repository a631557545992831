//! The fields and cracks at the last step.

use super::Analysis;
use crate::shape::EDGE;
use crate::tensor::{Voigt, add_scaled, principal_stresses, scaled};
use crate::{BarPoint, Crack, Fields, Segment};

impl Analysis {
    pub(super) fn stress(&self, cell: usize) -> Voigt {
        let elastic = || {
            self.specimen
                .elasticity(cell)
                .stress(self.balance.body.mean_strain(cell, &self.state.solution))
        };
        let stress = self
            .engine
            .stress(&self.balance.body, cell)
            .unwrap_or_else(elastic);
        let relief = self
            .engine
            .stabilised()
            .and_then(|scheme| scheme.relief(cell));
        relief.map_or(stress, |relief| add_scaled(stress, 1.0, relief))
    }

    /// A cell's greatest principal stress over its tensile strength, or zero if it never cracks.
    #[doc(hidden)]
    pub fn tension(&self, cell: usize) -> f64 {
        (self.specimen.cohesion(cell)).map_or(0.0, |law| {
            principal_stresses(self.stress(cell))[0] / law.strength
        })
    }

    /// The size below which a cell resolves the tip of a crack, if it can crack.
    #[doc(hidden)]
    pub fn resolving_size(&self, cell: usize) -> Option<f64> {
        self.specimen.resolving_size(cell)
    }

    /// The mean of a cell's corners.
    #[doc(hidden)]
    pub fn centre(&self, cell: usize) -> [f64; 2] {
        self.specimen.shape(cell).centre()
    }

    /// As in [`Fields::crushing`].
    #[doc(hidden)]
    pub fn crushing(&self) -> Vec<f64> {
        let scheme = self.engine.stabilised().filter(|_| self.model().crushes());
        scheme.map_or(Vec::new(), |scheme| {
            (0..self.specimen.cell_count())
                .map(|cell| scheme.crushing(cell))
                .collect()
        })
    }

    /// The fields at the last step.
    pub fn fields(&self) -> Fields {
        let (specimen, solution) = (&self.specimen, self.state.solution.as_chunks::<2>().0);
        let mut points = specimen.model.mesh.nodes.clone();
        let mut displacements = solution[..points.len()].to_vec();
        let mut edge_points = vec![None; specimen.topology.edges.len()];
        for &edge in &self.state.layout.enriched {
            let [a, b] = specimen.topology.edges[edge];
            let middle = |values: &[[f64; 2]], offset| {
                add_scaled(
                    offset,
                    1.0,
                    scaled(add_scaled(values[a], 1.0, values[b]), 0.5),
                )
            };
            let (cell, side) = specimen.owner(edge);
            edge_points[edge] = Some(points.len());
            points.push(middle(
                &points,
                specimen.shape(cell).coordinates[EDGE + side],
            ));
            displacements.push(middle(solution, solution[specimen.edge_unknown(edge) / 2]));
        }
        let point_on = |edge: u32| edge_points.get(edge as usize).copied().flatten();
        let mut openings = vec![0.0; specimen.cell_count()];
        self.segments().iter().for_each(|segment| {
            let opening: &mut f64 = &mut openings[segment.cell];
            if segment.opening.abs() > opening.abs() {
                *opening = segment.opening;
            }
        });
        Fields {
            points,
            displacements,
            edge_nodes: specimen
                .topology
                .cell_edges
                .iter()
                .map(|edges| edges.map(point_on))
                .collect(),
            stresses: (0..specimen.cell_count())
                .map(|cell| self.stress(cell))
                .collect(),
            openings,
            crushing: self.crushing(),
        }
    }

    /// The crack segments at the last step, one for each cracked cell, and three or four where cracks meet in one.
    pub fn segments(&self) -> Vec<Segment> {
        self.engine.segments(&self.balance.body)
    }

    /// The points of the bars at the last step, bar after bar and each from its start.
    pub fn bars(&self) -> Vec<BarPoint> {
        self.engine
            .stabilised()
            .map_or(Vec::new(), |scheme| scheme.bar_points())
    }

    /// The segments joined into cracks, the widest first. Initial flaws are not among them.
    pub fn cracks(&self) -> Vec<Crack> {
        self.engine.cracks(&self.balance.body)
    }
}
