//! The stabilised scheme.
//!
//! A cracked cell is a rotating crack on its mean strain. Its strength follows from the width of the
//! crack, measured over the cells that share it. `docs/theory.md` gives the reasons.

mod account;
mod band;
mod cell;
mod describe;
mod flaws;
mod friction;
mod higher;
mod newton;
mod step;
mod strengths;

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::body::Body;
use crate::cracking::search::{Search, Touch};
use crate::cracking::width::Windows;
use crate::specimen::Specimen;
use crate::tensor::{Matrix3, Voigt};
use crate::{Enrichment, ModelError};
use cell::Cracked;
pub(crate) use cell::History;
use flaws::Cut;
pub(crate) use flaws::cut_cells;

/// The cracked cells. All lists are in the order in which they cracked.
#[derive(Debug)]
pub(crate) struct Stabilised {
    specimen: Arc<Specimen>,
    cuts: BTreeMap<usize, Cut>,
    search: Search,
    cells: Vec<Cracked>,
    windows: Windows,
    /// The tangent of each cell in the present factorisation.
    tangents: Vec<Matrix3>,
    /// Each cell's change of strain along the last direction, and its volume.
    changes: Vec<(Voigt, f64)>,
    /// Each cell's cohesive crack strain: the part that opens, and the sum with the part that is squeezed.
    strains: Vec<[f64; 2]>,
    /// What the windows measure from those.
    widths: Vec<strengths::Width>,
    relaxation: strengths::Relaxation,
}

impl Stabilised {
    pub fn new(specimen: Arc<Specimen>) -> Result<Self, ModelError> {
        // Further edge nodes cost time, and let the crack follow the lines of a grid.
        let enrichment = specimen
            .model
            .method
            .enrichment
            .unwrap_or(Enrichment::Cracked);
        Ok(Self {
            cuts: cut_cells(&specimen)?,
            search: Search::new(&specimen, Touch::Node, enrichment),
            specimen,
            cells: Vec::new(),
            windows: Windows::default(),
            tangents: Vec::new(),
            changes: Vec::new(),
            strains: Vec::new(),
            widths: Vec::new(),
            relaxation: strengths::Relaxation::default(),
        })
    }

    /// Cracks the cells that initial flaws cross.
    pub fn cut_flaws(&mut self, body: &mut Body) {
        let cells: Vec<usize> = self.cuts.keys().copied().collect();
        if !cells.is_empty() {
            self.crack(body, &cells, &body.solution.clone());
        }
    }

    pub fn histories(&self) -> Vec<History> {
        self.cells.iter().map(|cell| cell.history.clone()).collect()
    }

    pub fn restore(&mut self, body: &Body, histories: &[History]) {
        self.search.clear();
        self.cells.clear();
        self.windows.list.clear();
        histories
            .iter()
            .for_each(|history| self.add(body, history.clone()));
        self.begin(body);
    }

    /// Makes the present state the history.
    pub fn commit(&mut self, body: &Body) {
        for (cell, width) in self.cells.iter_mut().zip(&self.widths) {
            let element = body.element(cell.history.cell);
            cell.commit(
                element,
                &element.modes.gather(&body.solution),
                width.greatest,
                width.clearance(),
            );
        }
        self.begin(body);
    }

    /// Guesses that the widths and the friction grow by a part of what they did in the last step.
    pub fn extrapolate(&mut self, part: f64) {
        for index in 0..self.cells.len() {
            let Cracked {
                history, friction, ..
            } = &mut self.cells[index];
            *friction = history.friction.towards(history.earlier_friction, -part);
            let width = history.width + part * history.growth;
            self.set_width(index, width);
        }
    }

    /// Derives from the histories alone all that a step starts with, so that a resumed run is the same run.
    fn begin(&mut self, body: &Body) {
        for index in 0..self.cells.len() {
            self.set_width(index, self.cells[index].history.width);
            let cell = &mut self.cells[index];
            cell.set_strain(body.mean_strain(cell.history.cell, &body.solution));
        }
        (0..self.cells.len()).for_each(|index| self.aim(body, index));
    }

    /// Cracks cells that were elastic in the state `before`.
    fn crack(&mut self, body: &mut Body, cells: &[usize], before: &[f64]) {
        self.search.enrich(body, cells);
        for &cell in cells {
            let element = &body.keep(cell).element;
            let history = History::fresh(
                cell,
                element,
                self.specimen.elasticity(cell),
                &element.modes.gather(before),
            );
            let index = self.cells.len();
            self.add(body, history);
            for member in 0..self.windows.list[index].members.len() {
                self.aim(body, self.windows.list[index].members[member].0);
            }
            // A cell beside an open crack starts with that crack's strength, or it would bridge it.
            self.strains.resize(index + 1, [0.0; 2]);
            self.set_width(index, self.windows.width(index, &self.strains)[0]);
        }
    }

    fn add(&mut self, body: &Body, history: History) {
        let cell = history.cell;
        self.search.add(&self.specimen, cell);
        self.windows
            .push(&self.specimen, cell, |other| self.search.index(other));
        let strain = body.mean_strain(cell, &body.solution);
        self.cells.push(Cracked::new(
            history,
            self.specimen.elasticity(cell),
            self.cuts.get(&cell).copied(),
            strain,
        ));
    }

    fn set_width(&mut self, index: usize, width: f64) {
        let cell = &mut self.cells[index];
        cell.set_width(
            width,
            self.specimen.cohesion(cell.history.cell),
            self.windows.list[index].size,
        );
    }

    fn aim(&mut self, body: &Body, index: usize) {
        self.windows.aim(
            index,
            |other| self.cells[other].crack_tensor(),
            self.cells[index].strain,
        );
        let (cell, window) = (&mut self.cells[index], &self.windows.list[index]);
        if cell.higher.is_none() {
            let normal = *cell.history.normal.get_or_insert(window.normal);
            let element = body.element(cell.history.cell);
            cell.higher = Some(higher::HigherModes::new(
                &window.shape,
                element,
                cell.elasticity,
                normal,
            ));
        }
    }
}
