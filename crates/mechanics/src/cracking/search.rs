//! The search for cells that fail: next to cracks first, then anywhere.

use crackel_laws::tensor::{Voigt, norm, principal_stresses, sub};
use rayon::prelude::*;

use crate::Enrichment;
use crate::body::Body;
use crate::domain::Domain;
use crate::topology::NONE;

/// A cell, and its greatest principal stress over its strength.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub cell: usize,
    pub load: f64,
}

#[derive(Debug)]
pub(crate) struct Search {
    enrichment: Enrichment,
    /// The position of each cell among the cracked ones.
    index: Vec<u32>,
    cracked: usize,
}

/// Compression takes at most four fifths of the tensile strength. So a cell below this fraction of it is far from
/// failure, however it is weakened. Most cells are, and are spared finding that out.
pub(crate) const SAFE: f64 = 0.15;

/// Rankine's criterion: one at failure. A compression out of the plane may have `weakened` the cell by a fraction.
pub(crate) fn rankine(
    domain: &Domain,
    cell: usize,
    weakened: f64,
    strain: impl FnOnce() -> Voigt,
) -> f64 {
    domain.cohesion(cell).map_or(0.0, |cohesion| {
        let strain = strain();
        let tension = principal_stresses(domain.elasticity(cell).stress(strain))[0];
        if tension < SAFE * cohesion.strength {
            return tension / cohesion.strength;
        }
        let strength = cohesion
            .weakened(domain.weakening(cell, || strain).max(weakened))
            .strength;
        tension / strength
    })
}

impl Search {
    pub fn new(domain: &Domain, enrichment: Enrichment) -> Self {
        Self {
            enrichment,
            index: vec![NONE; domain.cell_count()],
            cracked: 0,
        }
    }

    pub fn index(&self, cell: usize) -> Option<usize> {
        (self.index[cell] != NONE).then_some(self.index[cell] as usize)
    }

    pub fn clear(&mut self) {
        self.index.fill(NONE);
        self.cracked = 0;
    }

    /// Records that a cell is cracked.
    pub fn add(&mut self, cell: usize) {
        self.index[cell] = self.cracked as u32;
        self.cracked += 1;
    }

    /// Records that only these cells are cracked, of those in `earlier`.
    pub fn renumber(&mut self, earlier: &[usize], cells: impl Iterator<Item = usize>) {
        earlier.iter().for_each(|&cell| self.index[cell] = NONE);
        self.cracked = 0;
        cells.for_each(|cell| self.add(cell));
    }

    /// Gives cells that are about to crack, and those around them, their edge nodes.
    /// The body must be factorised before its next use.
    pub fn enrich(&self, body: &mut Body, cells: &[usize]) {
        let domain = body.domain().clone();
        let topology = &domain.topology;
        let enriched = match self.enrichment {
            Enrichment::Cracked | Enrichment::All => cells.to_vec(),
            Enrichment::EdgeNeighbours => cells
                .iter()
                .flat_map(|&cell| topology.edge_neighbours(cell).chain([cell]))
                .collect(),
            Enrichment::NodeNeighbours => domain.surround(cells, 1),
        };
        let mut watched = domain.surround(cells, 1);
        watched.extend(
            enriched
                .iter()
                .flat_map(|&cell| topology.edge_neighbours(cell)),
        );
        body.watch(&watched);
        enriched
            .iter()
            .flat_map(|&cell| topology.edges_of(cell))
            .for_each(|edge| body.enrich(edge));
    }

    /// The uncracked cells of a region whose load passes `threshold`, the worst first.
    pub fn among(
        &self,
        region: &[usize],
        threshold: f64,
        load: impl Fn(usize) -> f64,
    ) -> Vec<Candidate> {
        let sound = region.iter().filter(|&&cell| self.index[cell] == NONE);
        let candidates = sound.map(|&cell| Candidate {
            cell,
            load: load(cell),
        });
        ranked(
            candidates
                .filter(|candidate| candidate.load > threshold)
                .collect(),
        )
    }

    /// The same for all uncracked cells. The body's solution must be complete.
    pub fn anywhere(&self, threshold: f64, load: impl Fn(usize) -> f64 + Sync) -> Vec<Candidate> {
        let cells = (0..self.index.len())
            .into_par_iter()
            .with_min_len(4096)
            .filter(|&cell| self.index[cell] == NONE);
        let candidates = cells.map(|cell| Candidate {
            cell,
            load: load(cell),
        });
        ranked(
            candidates
                .filter(|candidate| candidate.load > threshold)
                .collect(),
        )
    }
}

fn ranked(mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    candidates.sort_by(|a, b| b.load.total_cmp(&a.load).then(a.cell.cmp(&b.cell)));
    candidates
}

/// Up to `most` of the ranked candidates that have no worse one nearby, and so can crack together.
pub(crate) fn independent(domain: &Domain, candidates: &[Candidate], most: usize) -> Vec<usize> {
    // The relief around a cracked cell falls with the square of the distance: to a few per cent here.
    const RADII: f64 = 4.0;
    // Bounds the quadratic search; the rest wait for the next round.
    const CONSIDERED: usize = 2000;
    let shapes = candidates
        .iter()
        .take(CONSIDERED)
        .map(|candidate| domain.shape(candidate.cell));
    let discs: Vec<_> = shapes
        .map(|shape| (shape.centre(), shape.radius()))
        .collect();
    let alone = |&i: &usize| {
        discs[..i]
            .iter()
            .all(|other| norm(sub(other.0, discs[i].0)) > RADII * discs[i].1)
    };
    (0..discs.len())
        .filter(alone)
        .take(most)
        .map(|i| candidates[i].cell)
        .collect()
}
