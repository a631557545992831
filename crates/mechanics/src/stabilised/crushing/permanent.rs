//! The permanent strain of crushing cells: the shortening that stays, and the swelling that goes with it.

use crackel_laws::bulk::BulkLaw;
use crackel_laws::crushing::{CrushLaw, Frozen, Settlement};
use crackel_laws::tensor::{Voigt, add_scaled, dot};
use crackel_stepping::{InternalWork, PathWork};

use super::Crushing;
use super::cell::{CrushingCell, MaterialPoint};
use super::history::ConvergedState;
use crate::body::Body;

impl MaterialPoint {
    fn settlement(&self, law: &CrushLaw) -> Option<Settlement> {
        law.settle(&self.frozen, &self.correction)
    }
}

impl CrushingCell {
    /// Lets the swelling that is due from the last step come, as a step starts.
    pub fn dilate(&mut self, body: &mut Body) {
        if self
            .points
            .iter()
            .all(|it| it.converged.dilation == [0.0; 3])
            || std::mem::replace(&mut self.has_dilated, true)
        {
            return;
        }
        self.history.spread += self.mean(|it| it.converged.dilation[0] + it.converged.dilation[1]);
        self.strain_permanently(
            body,
            &Vec::from_iter(self.points.iter().map(|it| it.converged.dilation)),
        );
    }

    fn strain_permanently(&mut self, body: &mut Body, strains: &[Voigt]) {
        let (cell, places) = (
            self.history.cell,
            self.history.permanent.get_or_insert_default(),
        );
        (places.iter_mut().zip(body.straining(cell, strains)))
            .for_each(|(sum, it)| *sum = add_scaled(*sum, 1.0, it));
        body.set_permanent(cell, Some(**places));
        for (point, row) in self.points.iter_mut().zip(body.strain_rows(cell)) {
            (point.strain, point.row) = (row.strain(&body.solution), row);
        }
    }

    /// Takes the stresses across for the next step, and makes a part of its shortening permanent. The stress stays as it
    /// is. Says whether the strain has changed.
    pub fn settle(&mut self, body: &mut Body) -> bool {
        let (law, dilates) = (self.law, body.domain().model.is_axisymmetric());
        let settlements = Vec::from_iter(self.points.iter().map(|it| it.settlement(&law)));
        let settles = settlements.iter().any(Option::is_some);
        let settlements = Vec::from_iter(settlements.into_iter().map(Option::unwrap_or_default));
        let volumes = || self.points.iter().map(|it| it.row.volume);
        let spreads = volumes()
            .zip(&settlements)
            .map(|(volume, it)| volume * it.spread);
        self.history.spread += spreads.sum::<f64>() / volumes().sum::<f64>();
        for (point, settlement) in self.points.iter_mut().zip(&settlements) {
            let [xx, yy, xy] = point.correction.frame.global_stress([
                f64::from(dilates) * settlement.dilation,
                0.0,
                0.0,
            ]);
            point.converged = ConvergedState {
                max_effective_stress: point.max_effective_stress(),
                permanent: point.converged.permanent + settlement.growth,
                peak: point.lateral(&law).peak,
                pressure: point.next_pressure(),
                dilation: [xx, yy, 2.0 * xy],
                across: if xx + yy > 0.0 {
                    law.compressions(&point.correction)[0]
                } else {
                    0.0
                },
                ..point.converged
            };
        }
        if settles {
            self.strain_permanently(
                body,
                &Vec::from_iter(settlements.iter().map(|it| it.strain)),
            );
            for point in &mut self.points {
                let ConvergedState {
                    max_effective_stress,
                    permanent,
                    ..
                } = point.converged;
                point.correction = law.evaluate(
                    point.strain,
                    &Frozen {
                        max_effective_stress,
                        permanent,
                        ..point.frozen
                    },
                );
            }
        }
        settles
    }

    /// A strain that is about to become permanent stores nothing from then on. Swelling gives work back to the pressure across.
    fn add_permanent_work(&self, cracked_stress: Option<Voigt>, work: &mut InternalWork) {
        for point in &self.points {
            let settled = point.settlement(&self.law).map_or(0.0, |it| {
                let uncrushed =
                    cracked_stress.unwrap_or_else(|| self.law.elasticity().stress(point.strain));
                0.5 * point.row.volume
                    * dot(
                        add_scaled(uncrushed, 1.0, point.correction.stress()),
                        it.strain,
                    )
            });
            let [xx, yy, _] = point.converged.dilation;
            let across = self.law.compressions(&point.correction)[0];
            let lifted = 0.5 * point.row.volume * (xx + yy) * (point.converged.across + across);
            work.elastic -= settled;
            work.crushing += PathWork::exactly(settled - lifted);
        }
    }
}

impl Crushing {
    /// Adds what permanent strains take in a step. A young cell has a `cracked_stress` in place of its elastic one.
    pub fn add_permanent_work(
        &self,
        cracked_stress: impl Fn(usize) -> Option<Voigt>,
        work: &mut InternalWork,
    ) {
        (self.cells.iter())
            .for_each(|it| it.add_permanent_work(cracked_stress(it.history.cell), work));
    }

    /// Lets the swelling that is due from the last step come, as a step starts.
    pub fn dilate(&mut self, body: &mut Body) {
        self.cells.iter_mut().for_each(|cell| cell.dilate(body));
    }

    /// Starts to commit a step, and says whether any cell has gained a permanent strain.
    pub fn settle(&mut self, body: &mut Body) -> bool {
        self.cells
            .iter_mut()
            .map(|cell| cell.settle(body))
            .filter(|&it| it)
            .count()
            > 0
    }

    /// How far a cell's shortening has spread it out of the plane, in the present state.
    pub fn spread(&self, cell: usize) -> f64 {
        self.get(cell).map_or(0.0, |cell| {
            cell.history.spread + cell.mean(|it| cell.law.spread(&it.correction))
        })
    }
}
