//! A body that changes: the free strains and the moduli that time brings, and the forces of parts that come and go.
//!
//! Each free strain is borne by one of two global unknowns. So it is a column of the matrix, and the condensed far
//! field takes it when that is refactorised, which the new moduli ask for anyway.

use std::sync::Arc;

use crackel_laws::tensor::{add_scaled, scaled, turned};
use crackel_stepping::Role;
use serde::{Deserialize, Serialize};

use super::assembly::Hoop;
use super::attachments::Attachment;
use super::links::{Link, Origin};
use super::pieces::{JUMP, PerSite, SITES};
use super::{Body, Boundary, CellEigenstrain};
use crate::domain::Domain;
use crate::element::{Element, StrainMap};
use crate::shape::EDGE;
use crackel_mesh::Point;

/// The place of a cell's hoop, after those of its sites. Its two values are for the stretch and the gap.
pub(crate) const HOOP: usize = SITES;

/// A value at each place of a cell.
pub(crate) type PerPlace = [Point; HOOP + 1];

/// The free strains of one increment. Each pair is what has come so far, and what comes in the increment.
pub(crate) trait FreeStrains {
    /// The displacements of a cell's corners, edge nodes and jumps, each by its side, and the strains of its hoop.
    fn of_cell(&self, cell: usize) -> [PerPlace; 2];

    /// The strain of the steel from a node of the bars on.
    fn of_steel(&self, node: usize) -> [f64; 2];

    /// As [`Boundary::restraint_in_time`].
    fn restraint(&self) -> [f64; 2];
}

/// How the parts that have come or gone have left the body.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Seating {
    /// The links of the bearings that were added, each with the jump that its points had then.
    pub seats: Vec<(usize, Vec<[f64; 2]>)>,
    /// The forces on some unknowns that keep the body as it was before its last alteration.
    pub transfer: Vec<(usize, f64)>,
}

impl Boundary {
    /// Adds the global unknowns of a body that changes, with no strains yet.
    pub(super) fn make_evolving(&mut self, domain: &Domain) {
        self.roles[0] = Role::Past;
        let globals = [self.first, self.add_global(Role::Passing)];
        self.add_global(Role::Transfer);
        self.passing = Some(globals[1]);
        self.eigenstrains.resize(domain.cell_count(), Vec::new());
        for own in &mut self.eigenstrains {
            own.reserve_exact(2);
            own.extend(globals.map(|global| CellEigenstrain {
                global,
                ..CellEigenstrain::default()
            }));
        }
        (self.bar_strains.iter_mut())
            .for_each(|own| own.extend(globals.map(|global| (global, 0.0))));
    }

    /// Whether a seating can belong to it.
    pub fn fits(&self, domain: &Domain, seating: &Seating) -> bool {
        let is_link = |(link, jumps): &(usize, Vec<[f64; 2]>)| {
            self.links
                .get(*link)
                .is_some_and(|it| it.points.len() == jumps.len())
        };
        let steel = domain.bar_mesh.nodes.last().map_or(0, |it| it.unknown + 2);
        let takes_force = |unknown: usize| match unknown.checked_sub(domain.first_of_bars()) {
            Some(own) => {
                own < steel || (domain.hoop_unknown(0)..domain.field_size()).contains(&unknown)
            }
            None if unknown < domain.edge_unknown(0) => {
                domain.topology.cells_at(unknown / 2).len() > 0
            }
            None => unknown < domain.jump_unknown(0),
        };
        seating.seats.iter().all(is_link)
            && seating
                .transfer
                .iter()
                .all(|it| self.passing.is_some() && takes_force(it.0))
    }

    /// Takes a seating that fits.
    pub fn seat(&mut self, domain: &Domain, seating: &Seating) {
        for (link, jumps) in &seating.seats {
            let link = &mut self.links[*link];
            for (point, &[opening, slip]) in jumps.iter().enumerate() {
                let normal = link.points[point].normal;
                link.add_term(
                    point,
                    self.first,
                    add_scaled(scaled(normal, -opening), -slip, turned(normal)),
                );
            }
        }
        let Some(global) = self.passing.map(|it| it + 1) else {
            return;
        };
        for &(unknown, force) in &seating.transfer {
            if let Some(own) = unknown.checked_sub(domain.first_of_bars()) {
                let nodes = &domain.bar_mesh.nodes;
                let attachment = Attachment {
                    unknowns: vec![unknown as u32, global as u32],
                    matrix: vec![0.0, -force, -force, 0.0],
                    linear: true,
                };
                let host = (unknown.checked_sub(domain.hoop_unknown(0))).unwrap_or_else(|| {
                    nodes[nodes.partition_point(|it| it.unknown <= own) - 1].cell
                });
                self.end_forces.push((host, attachment));
                continue;
            }
            let (cell, mode) = domain.mode_of(unknown / 2);
            let mut forces = [[0.0; 2]; 8];
            forces[mode][unknown % 2] = force;
            self.couple_cell(cell, global, forces);
        }
    }

    /// The links of a support, with their indices.
    pub fn links_of(&self, support: usize) -> impl Iterator<Item = (usize, &Link)> {
        (self.links.iter().enumerate()).filter(move |it| it.1.origin == Origin::Support(support))
    }
}

impl Domain {
    /// A cell that has a node or an edge, given by its site, and which of its modes that is.
    fn mode_of(&self, site: usize) -> (usize, usize) {
        if let Some(edge) = site.checked_sub(self.model.mesh.nodes.len()) {
            let (cell, side) = self.owner(edge);
            return (cell, EDGE + side);
        }
        let cell = self
            .topology
            .cells_at(site)
            .next()
            .expect("a loaded node has a cell");
        (
            cell,
            self.model.mesh.cells[cell]
                .corners()
                .iter()
                .take_while(|&&it| it != site)
                .count(),
        )
    }
}

impl Body {
    /// For each site of a cell as it is now, its place among the corners, edge nodes and jumps of any cell.
    pub fn site_places(&self, cell: usize) -> impl Iterator<Item = usize> + use<> {
        let modes = self.assembly.modes(cell);
        let jumps = self
            .pieces(cell)
            .map(|it| it.cut.sides())
            .into_iter()
            .flatten();
        (modes.indices.into_iter().take(modes.count).map(usize::from))
            .chain(jumps.map(|side| JUMP + side))
    }

    /// Calls `read` with the element of any whole cell.
    pub fn with_element<T>(&self, cell: usize, read: impl FnOnce(&Element) -> T) -> T {
        match &self.assembly.cached[cell] {
            Some(cached) => read(&cached.element),
            None => read(&self.assembly.element(cell)),
        }
    }

    /// Gives a body that has just been restored other moduli and free strains.
    pub fn evolve(&mut self, domain: Arc<Domain>, strains: &impl FreeStrains) {
        for cell in 0..domain.cell_count() {
            let gradients = domain.mean_gradients(cell).1;
            for (back, sites) in [2, 1].into_iter().zip(strains.of_cell(cell)) {
                let displacements: [[f64; 2]; 8] = std::array::from_fn(|mode| sites[mode]);
                let mean_strain = match self.pieces(cell) {
                    Some(pieces) => {
                        let mut own = PerSite::default();
                        (own.iter_mut().zip(self.site_places(cell)))
                            .for_each(|(own, place)| *own = sites[place]);
                        pieces.mean_strain(&own)
                    }
                    None => StrainMap(gradients).strain(&std::array::from_fn(|slot| {
                        displacements[slot / 2][slot % 2]
                    })),
                };
                let own = &mut self.assembly.boundary.eigenstrains[cell];
                let index = own.len() - back;
                own[index] = CellEigenstrain {
                    global: own[index].global,
                    displacements,
                    jumps: std::array::from_fn(|side| sites[JUMP + side]),
                    mean_strain,
                    hoop: sites[HOOP],
                };
            }
        }
        let assembly = &mut self.assembly;
        for (node, own) in assembly.boundary.bar_strains.iter_mut().enumerate() {
            let first = own.len() - 2;
            (own[first..].iter_mut().zip(strains.of_steel(node)))
                .for_each(|(term, strain)| term.1 = strain);
        }
        (assembly.boundary.restraint_in_time, assembly.domain) = (strains.restraint(), domain);
        assembly.hoops = Hoop::all(&assembly.domain);
        for cell in 0..self.watched.len() {
            if self.assembly.cached[cell].take().is_some() {
                self.cache(cell);
            }
            if let Some(cut) = self.pieces(cell).map(|it| it.cut) {
                self.assembly.divided[cell] = Some(self.assembly.divided(cut));
            }
        }
        self.solver.mark_all();
        self.stale = true;
    }

    /// Sets the fraction of the increment's time that has passed, if the body changes with time.
    pub fn set_passing(&mut self, fraction: f64) {
        if let Some(passing) = self.boundary().passing {
            self.solution[passing] = fraction;
        }
    }
}
