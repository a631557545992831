//! The elements of the body, as the solver sees them.

use super::cut::Cut;
use super::pieces::PerSite;
use crate::dense::symmetric_product;
use crate::shape::PerMode;
use crackel_laws::elasticity::HoopElasticity;
use crackel_laws::tensor::Voigt;
use crackel_laws::tensor::{add_scaled, dot};
use crackel_mesh::Point;
use crackel_sparse::System;
use rustc_hash::FxHashMap;

use super::attachments::{Attachment, Attachments, Tag};
use super::boundary::Boundary;
use super::eigenstrains::hoop_weights;
use super::pieces::{JUMP, Pieces};
use crate::domain::Domain;
use crate::eigenstrain::Eigenstrains;
use crate::element::{Element, ElementDofs, Local};

/// An element near a crack, which is assembled once and then kept.
#[derive(Debug)]
pub(crate) struct CachedElement {
    pub element: Element,
    /// The matrix that replaces the elastic one in a cracked cell.
    pub tangent: Option<Box<[f64]>>,
    /// Whether that is of a crack that is opening, and so will soon change again.
    pub opening: bool,
}

/// A cell that is divided. Its pieces take the place of its element.
#[derive(Debug)]
pub(crate) struct Divided {
    pub pieces: Pieces,
    /// Their stiffness with that of the cracks between them.
    pub matrix: Vec<f64>,
}

/// The hoop of a cell in a body of revolution.
#[derive(Clone, Debug)]
pub(crate) struct Hoop {
    pub volume: f64,
    /// The mean hoop strain from a unit radial displacement of each mode.
    pub(super) weights: PerMode<f64>,
    pub elasticity: HoopElasticity,
    /// The slope of its gap in the matrix.
    pub(super) tangent: f64,
}

impl Hoop {
    /// Those of all cells, which are none in a plane body.
    pub(super) fn all(domain: &Domain) -> Vec<Self> {
        let hoop = |cell: usize| Self {
            volume: domain.volume(cell),
            weights: hoop_weights(&domain.shape(cell)),
            elasticity: domain.hoop_elasticity(cell),
            tangent: domain.hoop_elasticity(cell).gap,
        };
        (0..domain.cell_count())
            .filter(|_| domain.model.is_axisymmetric())
            .map(hoop)
            .collect()
    }
}

/// The permanent displacements of a crushed cell, and the mean strain that they give to the whole of it.
#[derive(Clone, Debug)]
pub(super) struct Permanent {
    pub places: PerSite,
    pub mean_strain: Voigt,
}

#[derive(Debug)]
pub(crate) struct Assembly {
    pub domain: std::sync::Arc<Domain>,
    pub boundary: Boundary,
    /// Whether each edge has a node.
    pub enriched: Vec<bool>,
    pub cached: Vec<Option<Box<CachedElement>>>,
    pub divided: Vec<Option<Box<Divided>>>,
    pub(super) attachments: Attachments,
    pub(super) hoops: Vec<Hoop>,
    pub(super) permanent: FxHashMap<usize, Permanent>,
}

impl Assembly {
    pub fn modes(&self, cell: usize) -> ElementDofs {
        self.domain.modes(cell, &self.enriched)
    }

    pub fn element(&self, cell: usize) -> Element {
        let mut element = self.domain.element(cell, &self.enriched);
        element.imposed = self.imposed(cell, element.modes, None);
        element
    }

    /// The free displacements of a cell's modes, and of the jumps of its `cut`. The permanent ones come last.
    pub fn imposed(&self, cell: usize, modes: ElementDofs, cut: Option<Cut>) -> Eigenstrains {
        let own = |all: &PerMode<Point>, jumps: &[Point]| -> Vec<f64> {
            let crossed = cut
                .iter()
                .flat_map(|cut| cut.sides())
                .map(|side| jumps[side]);
            modes
                .select(all)
                .into_iter()
                .take(modes.count)
                .chain(crossed)
                .flatten()
                .collect()
        };
        let motions = self.boundary.eigenstrains(cell).iter();
        let free = motions.map(|it| (it.global, own(&it.displacements, &it.jumps)));
        let permanent = self.permanent.get(&cell).map(|it| {
            (
                self.boundary.first,
                own(
                    &std::array::from_fn(|mode| it.places[mode]),
                    &it.places[JUMP..],
                ),
            )
        });
        Eigenstrains(free.chain(permanent).collect())
    }

    /// The pieces of a cell that has all its edge nodes.
    pub fn divided(&self, cut: Cut) -> Box<Divided> {
        let mut pieces = Pieces::of(&self.domain, cut);
        pieces.imposed = self.imposed(
            cut.cell,
            self.domain.modes_if(cut.cell, |_| true),
            Some(cut),
        );
        let matrix = pieces.stiffness.clone();
        Box::new(Divided { pieces, matrix })
    }

    /// Adds, replaces or removes an attachment. If that changes the host's unknowns, it returns the other cells whose
    /// unknowns are now shared differently.
    pub fn attach(&mut self, cell: usize, tag: Tag, new: Option<Attachment>) -> Option<Vec<usize>> {
        let mut attachments = std::mem::take(&mut self.attachments);
        let is_foreign = |unknown: u32| {
            (unknown as usize) < self.boundary.first
                && (cell >= self.cached.len() || !self.owners(unknown).contains(&cell))
        };
        let foreign = attachments.set((cell, tag), new, is_foreign);
        self.attachments = attachments;
        Some(
            foreign?
                .into_iter()
                .flat_map(|unknown| self.owners(unknown))
                .collect(),
        )
    }

    /// The cells that have an unknown as one of their own, or would have if its edge had a node and a crack.
    fn owners(&self, unknown: u32) -> Vec<usize> {
        let (site, topology) = (unknown as usize / 2, &self.domain.topology);
        match site.checked_sub(self.domain.model.mesh.nodes.len()) {
            None => topology.cells_at(site).collect(),
            Some(edge) if edge < 2 * topology.edges.len() => {
                topology.cells_on(edge % topology.edges.len()).collect()
            }
            Some(_) => Vec::from_iter((unknown as usize).checked_sub(self.domain.hoop_unknown(0))),
        }
    }

    /// Whether the body has an unknown. It lacks those of edges without a node.
    pub fn has(&self, unknown: u32) -> bool {
        let edge = (unknown as usize / 2).checked_sub(self.domain.model.mesh.nodes.len());
        edge.and_then(|edge| self.enriched.get(edge))
            .is_none_or(|&enriched| enriched)
    }

    /// Adds what the linear attachments of a cell contribute to the matrix times `input`.
    pub fn add_attached_product(&self, cell: usize, input: &[f64], output: &mut [f64]) {
        for attachment in self.attachments.linear(cell) {
            let unknowns = &attachment.unknowns;
            for (&row, entries) in unknowns
                .iter()
                .zip(attachment.matrix.chunks_exact(unknowns.len()))
            {
                if self.has(row) {
                    let terms = unknowns
                        .iter()
                        .zip(entries)
                        .filter(|term| self.has(*term.0));
                    output[row as usize] += terms
                        .map(|(&column, entry)| entry * input[column as usize])
                        .sum::<f64>();
                }
            }
        }
    }

    /// The forces of each coupling on the cell's modes, with its global unknown.
    pub fn couplings(
        &self,
        cell: usize,
        modes: ElementDofs,
    ) -> impl Iterator<Item = (usize, Local)> + '_ {
        self.boundary.couplings(cell).iter().map(move |coupling| {
            let forces = modes.select(&coupling.forces);
            (
                coupling.global,
                std::array::from_fn(|slot| forces[slot / 2][slot % 2]),
            )
        })
    }

    /// Adds what the loads and gauges on a cell contribute to the matrix times `input`.
    pub fn add_coupled_product(
        &self,
        cell: usize,
        modes: ElementDofs,
        input: &[f64],
        output: &mut [f64],
    ) {
        for (global, forces) in self.couplings(cell, modes) {
            output[global] -= dot(forces, modes.gather(input));
            modes.scatter(&add_scaled([0.0; 16], -input[global], forces), output);
        }
    }

    /// Calls `visit` with the position, the unknown and the weight of each term of some unknowns, ties resolved.
    fn for_terms(
        &self,
        unknowns: impl Iterator<Item = u32>,
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        for (slot, unknown) in unknowns.enumerate() {
            match self.boundary.terms(unknown as usize) {
                None => visit(slot, unknown as usize, 1.0),
                Some(terms) => terms
                    .iter()
                    .for_each(|&(global, weight)| visit(slot, global, weight)),
            }
        }
    }

    /// The unknowns at a cell's `sites`, and then those that it involves besides.
    fn all_unknowns(&self, cell: usize, sites: &[u32]) -> Vec<u32> {
        let coupled = self.boundary.couplings(cell).iter().map(|it| it.global);
        let imposed = self.boundary.eigenstrains(cell).iter().map(|it| it.global);
        let mut all = Vec::with_capacity(2 * sites.len() + 8);
        all.extend(own(sites).chain(coupled.chain(imposed).map(|global| global as u32)));
        for &unknown in self.attachments.of(cell).flat_map(|it| &it.unknowns) {
            if !all.contains(&unknown) && self.has(unknown) {
                all.push(unknown);
            }
        }
        all
    }

    /// `sites` start with those of `modes`, and `entries` is the matrix of their unknowns.
    fn cell_matrix<'a>(
        &self,
        cell: usize,
        modes: ElementDofs,
        sites: &[u32],
        entries: &'a [f64],
        whole: &'a mut Vec<f64>,
    ) -> &'a [f64] {
        let boundary = &self.boundary;
        let is_plain = boundary.couplings(cell).is_empty()
            && boundary.eigenstrains(cell).is_empty()
            && !self.is_tied(own(sites));
        let mut attached = self.attachments.of(cell);
        if is_plain && attached.clone().next().is_none() {
            return entries;
        }
        if is_plain && (attached.clone()).all(|it| it.unknowns.iter().copied().eq(own(sites))) {
            whole.extend_from_slice(entries);
            for attachment in &mut attached {
                (whole.iter_mut().zip(&attachment.matrix)).for_each(|(sum, entry)| *sum += entry);
            }
            return whole;
        }
        let size = 2 * sites.len();
        let unknowns = self.all_unknowns(cell, sites);
        let width = unknowns.len();
        whole.resize(width * width, 0.0);
        (whole
            .chunks_exact_mut(width)
            .zip(entries.chunks_exact(size)))
        .for_each(|(to, row)| to[..size].copy_from_slice(row));
        let first_imposed = size + self.boundary.couplings(cell).len();
        let of_whole;
        // Imposed strains act on the material, and not on the cracks between its pieces.
        let (imposed, material) = match &self.divided[cell] {
            Some(divided) => (&divided.pieces.imposed.0, &divided.pieces.stiffness[..]),
            None => {
                of_whole = self.imposed(cell, modes, None);
                (&of_whole.0, entries)
            }
        };
        let imposed = &imposed[..boundary.eigenstrains(cell).len()];
        for (slot, (_, free)) in (first_imposed..).zip(imposed) {
            let mut forces = [0.0; 24];
            symmetric_product(material, free, &mut forces);
            let on_others = (first_imposed..).zip(imposed).map(|(other, (_, free))| {
                (
                    other,
                    free.iter().zip(forces).map(|(a, b)| a * b).sum::<f64>(),
                )
            });
            for (column, entry) in (0..size).map(|it| (it, -forces[it])).chain(on_others) {
                (whole[slot * width + column], whole[column * width + slot]) = (entry, entry);
            }
        }
        self.add_hoop_stiffness(cell, &modes, first_imposed, whole);
        // Loads do no work on a jump, which leaves the mean displacement of its edge as it is.
        for (slot, (_, forces)) in (size..).zip(self.couplings(cell, modes)) {
            for (column, force) in forces.into_iter().take(modes.size()).enumerate() {
                (whole[slot * width + column], whole[column * width + slot]) = (-force, -force);
            }
        }
        for attachment in self.attachments.of(cell) {
            let slot = |unknown: &u32| unknowns.iter().position(|other| other == unknown);
            let slots: Vec<Option<usize>> = attachment.unknowns.iter().map(slot).collect();
            for (row, entries) in slots
                .iter()
                .zip(attachment.matrix.chunks_exact(slots.len().max(1)))
            {
                let Some(row) = row.map(|row| &mut whole[row * width..][..width]) else {
                    continue;
                };
                for (column, entry) in slots.iter().zip(entries) {
                    if let Some(column) = *column {
                        row[column] += entry;
                    }
                }
            }
        }
        if self.is_tied(unknowns.iter().copied()) {
            let untied = std::mem::take(whole);
            self.resolve_ties(&unknowns, &untied, whole);
        }
        whole
    }

    fn is_tied(&self, mut unknowns: impl Iterator<Item = u32>) -> bool {
        unknowns.any(|unknown| self.boundary.terms(unknown as usize).is_some())
    }

    /// Writes a matrix over the terms of its unknowns.
    fn resolve_ties(&self, unknowns: &[u32], matrix: &[f64], resolved: &mut Vec<f64>) {
        let mut terms = Vec::with_capacity(unknowns.len());
        self.for_terms(unknowns.iter().copied(), |slot, _, weight| {
            terms.push((slot, weight))
        });
        for &(row, scale) in &terms {
            let entries = &matrix[row * unknowns.len()..];
            resolved
                .extend((terms.iter()).map(|&(column, weight)| scale * weight * entries[column]));
        }
    }

    /// The matrix of an element that is a stretch of bar.
    fn bar(&self, element: usize) -> Option<&Attachment> {
        let is_bar = element >= self.cached.len();
        is_bar.then(|| self.attachments.of(element).next())?
    }

    fn is_cut(&self, cell: usize, edge: usize) -> bool {
        self.divided[cell].as_ref().is_some_and(|divided| {
            divided.pieces.cut.crossings[self.domain.topology.side_of(cell, edge)].is_some()
        })
    }
}

/// The two unknowns of each site.
fn own(sites: &[u32]) -> impl Iterator<Item = u32> + '_ {
    sites.iter().flat_map(|&first| [first, first + 1])
}

impl System for Assembly {
    fn unknowns(&self, element: usize, unknowns: &mut Vec<u32>) {
        let push = |_, unknown, _| unknowns.push(unknown as u32);
        if let Some(bar) = self.bar(element) {
            return self.for_terms(bar.unknowns.iter().copied(), push);
        }
        let modes = self.modes(element);
        let sites =
            (self.divided[element].as_ref()).map_or(modes.sites(), |it| &it.pieces.unknowns);
        self.for_terms(self.all_unknowns(element, sites).into_iter(), push);
    }

    fn matrix<'a>(&'a self, element: usize, scratch: &'a mut Vec<f64>) -> &'a [f64] {
        if let Some(Attachment {
            unknowns, matrix, ..
        }) = self.bar(element)
        {
            if !self.is_tied(unknowns.iter().copied()) {
                return matrix;
            }
            self.resolve_ties(unknowns, matrix, scratch);
            return scratch;
        }
        let cell = element;
        if let Some(divided) = &self.divided[cell] {
            let sites = &divided.pieces.unknowns;
            return self.cell_matrix(cell, self.modes(cell), sites, &divided.matrix, scratch);
        }
        if let Some(cached) = &self.cached[cell] {
            let (modes, entries) = (
                &cached.element.modes,
                cached.tangent.as_ref().unwrap_or(&cached.element.stiffness),
            );
            return self.cell_matrix(cell, *modes, modes.sites(), entries, scratch);
        }
        let Element {
            modes, stiffness, ..
        } = self.domain.element(cell, &self.enriched);
        self.cell_matrix(cell, modes, modes.sites(), &stiffness, scratch);
        // Nothing is written for a cell that needs no change.
        if scratch.is_empty() {
            scratch.extend_from_slice(&stiffness);
        }
        scratch
    }

    fn valence(&self, unknown: u32) -> Option<u32> {
        let (site, topology) = (unknown as usize / 2, &self.domain.topology);
        let edges = topology.edges.len();
        let count = match site.checked_sub(self.domain.model.mesh.nodes.len()) {
            None => topology.cells_at(site).len(),
            Some(edge) if edge < edges => topology.cells_on(edge).count(),
            Some(jump) if jump < 2 * edges => {
                let cells = topology.cells_on(jump - edges);
                cells
                    .filter(|&cell| self.is_cut(cell, jump - edges))
                    .count()
            }
            Some(_) if (unknown as usize) < self.boundary.first => {
                usize::from(unknown as usize >= self.domain.hoop_unknown(0))
            }
            Some(_) => return None,
        };
        Some((count + self.attachments.guests(unknown).len()) as u32)
    }
}
