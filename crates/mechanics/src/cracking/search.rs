//! The search for cells that fail: next to cracks first, then anywhere.

use rayon::prelude::*;

use crate::Enrichment;
use crate::body::Body;
use crate::specimen::Specimen;
use crate::tensor::{Voigt, norm, principal_stresses, sub};
use crate::topology::NONE;

/// A cell, and its greatest principal stress over its strength.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub cell: usize,
    pub load: f64,
}

/// What makes a cell part of the propagation region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Touch {
    Edge,
    Node,
}

#[derive(Debug)]
pub(crate) struct Search {
    touch: Touch,
    enrichment: Enrichment,
    /// The position of each cell among the cracked ones.
    index: Vec<u32>,
    cracked: usize,
    /// The propagation region.
    region: Vec<usize>,
}

/// Rankine's criterion: one at failure.
pub(crate) fn rankine(specimen: &Specimen, cell: usize, strain: impl FnOnce() -> Voigt) -> f64 {
    let load =
        |strength| principal_stresses(specimen.elasticity(cell).stress(strain()))[0] / strength;
    specimen
        .cohesion(cell)
        .map_or(0.0, |cohesion| load(cohesion.strength))
}

impl Search {
    pub fn new(specimen: &Specimen, touch: Touch, enrichment: Enrichment) -> Self {
        Self {
            touch,
            enrichment,
            index: vec![NONE; specimen.cell_count()],
            cracked: 0,
            region: Vec::new(),
        }
    }

    pub fn index(&self, cell: usize) -> Option<usize> {
        (self.index[cell] != NONE).then_some(self.index[cell] as usize)
    }

    pub fn clear(&mut self) {
        self.index.fill(NONE);
        self.cracked = 0;
        self.region.clear();
    }

    /// Records that a cell is cracked.
    pub fn add(&mut self, specimen: &Specimen, cell: usize) {
        self.index[cell] = self.cracked as u32;
        self.cracked += 1;
        self.region.retain(|&other| other != cell);
        let around = match self.touch {
            Touch::Edge => specimen.topology.edge_neighbours(cell).collect(),
            Touch::Node => specimen.surround(&[cell], 1),
        };
        for other in around {
            if self.index[other] == NONE
                && specimen.cohesion(other).is_some()
                && !self.region.contains(&other)
            {
                self.region.push(other);
            }
        }
    }

    /// Gives cells that are about to crack, and those around them, their edge nodes.
    /// The body must be factorised before its next use.
    pub fn enrich(&self, body: &mut Body, cells: &[usize]) {
        let specimen = body.specimen().clone();
        let topology = &specimen.topology;
        let enriched = match self.enrichment {
            Enrichment::Cracked | Enrichment::All => cells.to_vec(),
            Enrichment::EdgeNeighbours => cells
                .iter()
                .flat_map(|&cell| topology.edge_neighbours(cell).chain([cell]))
                .collect(),
            Enrichment::NodeNeighbours => specimen.surround(cells, 1),
        };
        let mut watched = specimen.surround(cells, 1);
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

    /// The cells of the propagation region whose load passes `threshold`, the worst first.
    pub fn near_cracks(&self, threshold: f64, load: impl Fn(usize) -> f64) -> Vec<Candidate> {
        let candidates = self.region.iter().map(|&cell| Candidate {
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
pub(crate) fn independent(
    specimen: &Specimen,
    candidates: &[Candidate],
    most: usize,
) -> Vec<usize> {
    // The relief around a cracked cell falls with the square of the distance: to a few per cent here.
    const RADII: f64 = 4.0;
    // Bounds the quadratic search; the rest wait for the next round.
    const CONSIDERED: usize = 2000;
    let shapes = candidates
        .iter()
        .take(CONSIDERED)
        .map(|candidate| specimen.shape(candidate.cell));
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
