//! The discrete body: its unknowns, its matrix and the part of it that is watched closely.
//!
//! Only the *active* cells, those near cracks, take part in an iteration.
//! The rest is condensed, and its displacements are recovered on request.

mod assembly;
mod attachments;
mod boundary;
mod connectivity;
pub(crate) mod cut;
mod eigenstrains;
mod evolving;
mod forces;
mod hoops;
pub(crate) mod links;
mod permanent;
pub(crate) mod pieces;
mod placing;
mod prestress;
mod rising_water;
mod rotation;
pub(crate) mod springs;
pub(crate) mod strain_rows;
mod vectors;
mod water_load;
mod zone;

use std::sync::Arc;

use crackel_laws::tensor::{Voigt, add_scaled, dyad};
use crackel_mesh::Point;
use crackel_sparse::{Change, Singular, Solver};
use serde::{Deserialize, Serialize};

use crate::bar_mesh::Embedded;
use crate::domain::Domain;
use crate::element::{Element, StrainMap};
use assembly::{Assembly, CachedElement, Divided, Hoop};
use attachments::Attachments;
pub(crate) use attachments::{Attachment, Tag};
pub(crate) use boundary::Boundary;
use connectivity::Sites;
use cut::Cut;
pub(crate) use eigenstrains::{CellEigenstrain, motion};
pub(crate) use evolving::{FreeStrains, HOOP, PerPlace, Seating};
use pieces::Pieces;
pub(crate) use prestress::{last_jacking, tendons};
pub(crate) use water_load::Datum;

/// The choices that a body has made. With the model they give its factorisation back, bit for bit.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Layout {
    /// The edges with nodes, in the order in which they got them.
    pub enriched: Vec<usize>,
    /// The cells that were asked to be active.
    pub watched: Vec<usize>,
    /// The cells of the solver's zone.
    pub zone: Vec<usize>,
    /// Those of them that are not expected to change often.
    #[serde(default)]
    pub wake: Vec<usize>,
    /// The cells that are divided, in the order in which they were first cut.
    #[serde(default)]
    pub cuts: Vec<Cut>,
    /// How many edges had nodes when the solver last ordered the zone.
    #[serde(default)]
    pub ordered: usize,
}

/// The number of edge nodes of a cell, and its cut. Together they fix its unknowns.
pub(crate) type Form = (usize, Option<Cut>);

#[derive(Debug)]
pub(crate) struct Body {
    assembly: Assembly,
    solver: Solver,
    pub layout: Layout,
    watched: Vec<bool>,
    /// The watched cells, and those that share a leaf of the solver's tree with them.
    active_cells: Vec<usize>,
    /// The values of all unknowns. Those of condensed cells are as of the last recovery.
    pub solution: Vec<f64>,
    /// Changes to report at the next factorisation; until then the old one can still recover the far field.
    changes: Vec<(usize, Change)>,
    /// The cells that have a tied unknown.
    held_cells: Vec<usize>,
    /// The mean gradients of each cell that starts without edge nodes, for the search of the whole body.
    linear_gradients: Vec<Option<[Point; 4]>>,
    stale: bool,
    /// Whether the forces of water have changed since the last factorisation.
    has_new_loads: bool,
    /// Counts the changes to the edge nodes and cuts of cells.
    pub revision: usize,
}

impl Body {
    pub fn new(
        domain: Arc<Domain>,
        boundary: Boundary,
        initial_edges: &[usize],
    ) -> Result<Self, Singular> {
        let cells = 0..domain.cell_count();
        let mut enriched = vec![false; domain.topology.edges.len()];
        initial_edges.iter().for_each(|&edge| enriched[edge] = true);
        let held = |&cell: &usize| {
            let corners = domain.model.mesh.cells[cell].corners();
            corners
                .iter()
                .any(|&node| (0..2).any(|axis| boundary.terms(2 * node + axis).is_some()))
        };
        let held_cells = cells.clone().filter(held).collect();
        let linear_gradients = cells
            .clone()
            .map(|cell| {
                let linear = domain.topology.edges_of(cell).all(|edge| !enriched[edge]);
                linear
                    .then(|| domain.mean_gradients(cell).1)
                    .map(|all| [all[0], all[1], all[2], all[3]])
            })
            .collect();
        let mut solution = vec![0.0; boundary.size()];
        solution[boundary.first] = 1.0;
        (boundary.passing)
            .into_iter()
            .for_each(|it| solution[it] = 1.0);
        let watched = vec![false; cells.len()];
        let mut assembly = Assembly {
            attachments: Attachments::default(),
            cached: cells.clone().map(|_| None).collect(),
            divided: cells.map(|_| None).collect(),
            hoops: Hoop::all(&domain),
            permanent: Default::default(),
            enriched,
            boundary,
            domain,
        };
        for (index, link) in assembly.boundary.links.clone().into_iter().enumerate() {
            let attachment = Attachment {
                matrix: link.closed_matrix(),
                linear: link.friction.is_none(),
                unknowns: link.unknowns,
            };
            assembly.attach(link.cells[0], Tag::Link(index), Some(attachment));
        }
        for (index, (cell, attachment)) in
            assembly.boundary.end_forces.clone().into_iter().enumerate()
        {
            assembly.attach(cell, Tag::End(index), Some(attachment));
        }
        let domain = assembly.domain.clone();
        for (element, embedded) in (domain.cell_count()..).zip(&domain.bar_mesh.embedded) {
            let own = assembly.springs(embedded);
            let mut attachment = springs::attachment(own.iter());
            springs::set_stiffness(&mut attachment, own.iter().map(|it| (it, it.law.stiffness)));
            assembly.attach(element, Tag::Bars, Some(attachment));
        }
        Ok(Self {
            solver: Solver::new(&Sites::new(&domain, initial_edges), &assembly)?,
            assembly,
            layout: Layout {
                enriched: initial_edges.to_vec(),
                ..Layout::default()
            },
            watched,
            active_cells: Vec::new(),
            solution,
            changes: Vec::new(),
            held_cells,
            linear_gradients,
            stale: false,
            has_new_loads: false,
            revision: 0,
        })
    }

    pub fn domain(&self) -> &Arc<Domain> {
        &self.assembly.domain
    }

    pub fn boundary(&self) -> &Boundary {
        &self.assembly.boundary
    }

    pub fn enriched(&self) -> &[bool] {
        &self.assembly.enriched
    }

    /// The unknowns that an iteration changes, apart from the tied and the global ones.
    pub fn active_unknowns(&self) -> &[usize] {
        self.solver.active_unknowns()
    }

    /// Whether so few cells are condensed that recovering them costs less than a solve.
    pub fn is_mostly_active(&self) -> bool {
        3 * self.active_cells.len() > self.watched.len()
    }

    pub fn is_watched(&self, cell: usize) -> bool {
        self.watched[cell]
    }

    pub fn in_wake(&self, cell: usize) -> bool {
        self.solver.in_wake(cell)
    }

    /// The element of an active cell.
    pub fn element(&self, cell: usize) -> &Element {
        &self.assembly.cached[cell]
            .as_ref()
            .expect("an active cell is kept")
            .element
    }

    /// The pieces of a cell, if it is divided.
    pub fn pieces(&self, cell: usize) -> Option<&Pieces> {
        Some(&self.assembly.divided[cell].as_ref()?.pieces)
    }

    pub fn form(&self, cell: usize) -> Form {
        let edges = self.domain().topology.edges_of(cell);
        (
            edges.filter(|&edge| self.enriched()[edge]).count(),
            self.pieces(cell).map(|pieces| pieces.cut),
        )
    }

    /// The springs of a stretch of bar, in its cell as that is now.
    pub fn springs(&self, embedded: &Embedded) -> Vec<springs::Spring> {
        self.assembly.springs(embedded)
    }

    /// Whether the body has an unknown. It lacks those of edges without a node.
    pub fn has(&self, unknown: u32) -> bool {
        self.assembly.has(unknown)
    }

    /// The mean strain of any cell, less what is imposed. It includes what cracks add.
    pub fn mean_strain(&self, cell: usize, solution: &[f64]) -> Voigt {
        let motions = self.boundary().eigenstrains(cell).iter();
        let mut strain = self.total_strain(cell, solution);
        if let Some(permanent) = self.assembly.permanent.get(&cell) {
            strain = add_scaled(strain, -1.0, permanent.mean_strain);
        }
        motions.fold(strain, |strain, free| {
            add_scaled(strain, -solution[free.global], free.mean_strain)
        })
    }

    /// The present mean strain of a cell, or of its pieces if a crack has divided it.
    pub fn solid_strain(&self, cell: usize) -> Voigt {
        match self.pieces(cell) {
            Some(pieces) => pieces.mean_strain(&pieces.gather(&self.solution)),
            None => self.mean_strain(cell, &self.solution),
        }
    }

    fn total_strain(&self, cell: usize, solution: &[f64]) -> Voigt {
        if let Some(cached) = &self.assembly.cached[cell] {
            return cached
                .element
                .mean
                .strain(&cached.element.modes.gather(solution));
        }
        if let Some(gradients) = &self.linear_gradients[cell] {
            let (corners, displacements) = (
                self.domain().model.mesh.cells[cell].corners(),
                solution.as_chunks::<2>().0,
            );
            return corners
                .iter()
                .zip(gradients)
                .fold([0.0; 3], |sum, (&node, &gradient)| {
                    add_scaled(sum, 1.0, dyad(gradient, displacements[node]))
                });
        }
        let modes = self.assembly.modes(cell);
        let gradients = self.domain().mean_gradients(cell).1;
        StrainMap(modes.select(&gradients)).strain(&modes.gather(solution))
    }

    /// Gives a node to an edge between watched cells.
    pub fn enrich(&mut self, edge: usize) {
        if !self.assembly.enriched[edge] {
            self.layout.enriched.push(edge);
            self.set_enriched(edge, true);
        }
    }

    fn set_enriched(&mut self, edge: usize, enriched: bool) {
        self.assembly.enriched[edge] = enriched;
        self.revision += 1;
        for cell in self.assembly.domain.topology.cells_on(edge) {
            self.assembly.cached[cell] = None;
            self.cache(cell);
            self.changes.push((cell, Change::Pattern));
        }
        let unknown = self.domain().edge_unknown(edge) as u32;
        let guests = self.assembly.attachments.guests(unknown).iter();
        (self.changes).extend(guests.map(|&cell| (cell, Change::Pattern)));
    }

    pub fn cache(&mut self, cell: usize) -> &mut CachedElement {
        if self.assembly.cached[cell].is_none() {
            let (element, tangent) = (self.assembly.element(cell), None);
            self.assembly.cached[cell] = Some(Box::new(CachedElement {
                element,
                tangent,
                opening: false,
            }));
        }
        self.assembly.cached[cell]
            .as_mut()
            .expect("it was just made")
    }

    /// Adds, replaces or removes an attachment of a watched cell. The cells whose unknowns it has must be watched too.
    pub fn attach(&mut self, cell: usize, tag: Tag, new: Option<Attachment>) {
        match self.assembly.attach(cell, tag, new) {
            None => self.changes.push((cell, Change::Values)),
            Some(others) => {
                let watched = others.into_iter().filter(|&other| self.watched[other]);
                (self.changes).extend(watched.chain([cell]).map(|cell| (cell, Change::Pattern)));
            }
        }
    }

    /// Lets `change` write the matrix of an attachment anew.
    pub fn change_attachment(
        &mut self,
        host: usize,
        tag: Tag,
        change: impl FnOnce(&mut Attachment),
    ) {
        change(
            self.assembly
                .attachments
                .get_mut(host, tag)
                .expect("it has been attached"),
        );
        self.changes.push((host, Change::Values));
    }

    /// Lets `fill` write the matrix of a cracked cell, which may be `opening` further than before.
    pub fn set_tangent(
        &mut self,
        cell: usize,
        opening: bool,
        fill: impl FnOnce(&Element, &mut [f64]),
    ) {
        let cached = self.cache(cell);
        cached.opening = opening;
        let CachedElement {
            element, tangent, ..
        } = cached;
        let tangent = tangent.get_or_insert_with(|| element.stiffness.clone());
        fill(element, tangent);
        self.changes.push((cell, Change::Values));
    }

    /// Gives the jump of an edge a first value, unless it has one or is held.
    pub fn guess_jump(&mut self, edge: usize, jump: Point) {
        let first = self.domain().jump_unknown(edge);
        if self.solution[first..first + 2] == [0.0; 2] {
            for axis in (0..2).filter(|axis| self.assembly.boundary.terms(first + axis).is_none()) {
                self.solution[first + axis] = jump[axis];
            }
        }
    }

    /// Divides a watched cell that has all its edge nodes, or divides it further.
    pub fn divide(&mut self, cut: Cut) {
        match (self.layout.cuts.iter_mut()).rfind(|other| other.cell == cut.cell) {
            Some(earlier) => *earlier = cut,
            None => self.layout.cuts.push(cut),
        }
        self.set_cut(cut.cell, Some(cut));
    }

    fn set_cut(&mut self, cell: usize, cut: Option<Cut>) {
        let domain = self.domain().clone();
        self.revision += 1;
        self.assembly.divided[cell] = cut.map(|cut| self.assembly.divided(cut));
        // The neighbours share the jumps, and so where those can be eliminated.
        let neighbours = domain.topology.edge_neighbours(cell);
        let divided = neighbours.filter(|&other| self.assembly.divided[other].is_some());
        self.changes
            .extend(divided.chain([cell]).map(|cell| (cell, Change::Pattern)));
    }

    /// Lets `add` add the stiffness of the cracks to that of a divided cell's pieces.
    pub fn set_crack_stiffness(&mut self, cell: usize, add: impl FnOnce(&mut [f64])) {
        let Divided { pieces, matrix } = self.assembly.divided[cell]
            .as_deref_mut()
            .expect("the cell is divided");
        matrix.copy_from_slice(&pieces.stiffness);
        add(matrix);
        self.changes.push((cell, Change::Values));
    }

    /// Makes a cracked cell elastic again.
    pub fn clear_tangent(&mut self, cell: usize) {
        let cached = self.assembly.cached[cell].as_mut();
        if cached.and_then(|cached| cached.tangent.take()).is_some() {
            self.changes.push((cell, Change::Values));
        }
    }

    /// Goes to another state of the same model. Every cell is elastic until it gets a tangent again.
    pub fn restore(&mut self, layout: &Layout, solution: &[f64]) {
        let common = self
            .layout
            .enriched
            .iter()
            .zip(&layout.enriched)
            .take_while(|(a, b)| a == b)
            .count();
        // Cells that stop being watched must be reported while they still can be.
        (0..self.watched.len()).for_each(|cell| self.clear_tangent(cell));
        self.clear_gap_tangents();
        let attached = self.assembly.attachments.all().map(|entry| entry.0);
        let passing: Vec<_> = attached
            .filter(|(_, tag)| {
                matches!(
                    tag,
                    Tag::Notch(_) | Tag::Crushing | Tag::Water | Tag::SecondOrder
                )
            })
            .collect();
        (passing.into_iter()).for_each(|(cell, tag)| self.attach(cell, tag, None));
        let cuts = std::mem::replace(&mut self.layout.cuts, layout.cuts.clone());
        let differing = |these: &[Cut], those: &[Cut]| -> Vec<Cut> {
            let pairs = these.iter().enumerate();
            pairs
                .filter(|&(index, cut)| those.get(index) != Some(cut))
                .map(|pair| *pair.1)
                .collect()
        };
        for cut in differing(&cuts, &layout.cuts) {
            self.set_cut(cut.cell, None);
        }
        for cut in differing(&layout.cuts, &cuts) {
            self.set_cut(cut.cell, Some(cut));
        }
        for edge in self.layout.enriched.split_off(common) {
            self.set_enriched(edge, false);
        }
        layout.enriched[common..]
            .iter()
            .for_each(|&edge| self.enrich(edge));
        layout.watched.iter().for_each(|&cell| _ = self.cache(cell));
        if self.layout.watched != layout.watched
            || (&self.layout.zone, &self.layout.wake) != (&layout.zone, &layout.wake)
            || self.layout.ordered != layout.ordered
        {
            self.report_changes();
            self.watched.fill(false);
            layout
                .watched
                .iter()
                .for_each(|&cell| self.watched[cell] = true);
            self.layout.watched.clone_from(&layout.watched);
            self.set_zone(layout.zone.clone(), layout.wake.clone(), layout.ordered);
        }
        self.solution.copy_from_slice(solution);
        self.stale = true;
    }

    /// Whether the body must be factorised before anything else is asked of it.
    pub fn is_stale(&self) -> bool {
        self.stale
    }

    fn report_changes(&mut self) {
        for (cell, change) in self.changes.drain(..) {
            self.solver.mark(cell, change);
        }
    }

    pub fn factorise(&mut self) -> Result<(), Singular> {
        self.factorise_stiffness()?;
        if std::mem::take(&mut self.has_new_loads) {
            let water_loads = self.boundary().water_loads.iter();
            let globals = water_loads.flat_map(|it| it.global..it.global + 3);
            self.solver
                .reload(&self.assembly, &Vec::from_iter(globals.map(|it| it as u32)));
        }
        Ok(())
    }

    fn factorise_stiffness(&mut self) -> Result<(), Singular> {
        if self.domain().model.method.plain_refactorisation {
            self.solver.mark_all();
        }
        if self.changes.is_empty() && !self.stale && self.solver.is_current() {
            return Ok(());
        }
        self.report_changes();
        let surveyed = self.solver.is_surveyed();
        self.solver.factorise(&self.assembly)?;
        self.stale = false;
        if !surveyed {
            let (elements, count) = (self.solver.active_elements().iter(), self.watched.len());
            let cells: Vec<usize> = elements.copied().filter(|&it| it < count).collect();
            cells.iter().for_each(|&cell| _ = self.cache(cell));
            self.active_cells = cells;
        }
        Ok(())
    }
}
