//! One increment of time: the moduli and the free strains that it brings, and the work that it takes.

use crackel_laws::ageing::SETTING;
use crackel_laws::creep::{Decay, PerUnit};
use crackel_laws::tensor::{add_scaled, dot, scaled};
use crackel_stepping::InternalWork;

use super::{Life, Past};
use crate::body::{Body, FreeStrains, HOOP, PerPlace, motion};
use crate::condition::{Condition, FRESH, Phase};
use crate::domain::Domain;
use crate::element::StrainMap;
use crate::heat::within;
use crate::stabilised::Stabilised;

/// What a cell goes through.
#[derive(Debug)]
struct CellPassage {
    /// Its modulus under a sudden load: at the start, in the middle and at the end.
    moduli: [f64; 3],
    /// Its maturity in the middle of the time in which it is solid, and the fraction of the increment that this takes.
    maturity: f64,
    solid: f64,
    /// The strain that heat and shrinkage bring at each corner.
    imposed: [f64; 4],
}

#[derive(Debug)]
struct SteelPassage {
    /// The strains that heat and relaxation bring, and the stress at the start.
    thermal: f64,
    relaxed: f64,
    stress: f64,
}

#[derive(Debug)]
pub(crate) struct Passage {
    /// With the moduli, the maturities and the temperatures of the end, but the strains and stresses of the start.
    pub past: Past,
    domain: Domain,
    decay: Decay,
    cells: Vec<CellPassage>,
    steel: Vec<SteelPassage>,
}

impl Life {
    /// The passage between two days of a stage, from the converged state in which a body is.
    pub fn pass(
        &mut self,
        past: &Past,
        now: (&Stabilised, &Body),
        stage: usize,
        clock: [f64; 2],
    ) -> Passage {
        let mut next = Past {
            stage,
            is_instant: false,
            ..self.caught_up(past, now)
        };
        if let Some((heat, temperatures)) = self.heat.as_mut().zip(next.temperatures.as_mut()) {
            heat.enter(temperatures, stage);
            heat.advance(temperatures, &mut next.maturities, clock);
        }
        let (domain, decay) = (&self.domain, Decay::over(clock[1] - clock[0]));
        for cell in
            (0..domain.cell_count()).filter(|&it| self.heat.is_none() || !now.1.domain().has(it))
        {
            next.maturities[cell] = self.age(cell, clock[1]);
        }
        let warming: Option<Vec<f64>> =
            (past.temperatures.as_ref().zip(next.temperatures.as_ref())).map(|(old, new)| {
                new.nodes
                    .iter()
                    .zip(&old.nodes)
                    .map(|(new, old)| new - old)
                    .collect()
            });
        let conditions = self
            .sudden(stage, &past.maturities)
            .zip(self.sudden(stage, &next.maturities));
        let cells: Vec<CellPassage> = (conditions.enumerate())
            .map(|(cell, (old, new))| {
                let maturities = [past.maturities[cell], next.maturities[cell]];
                self.cell_passage(cell, [old, new], [maturities, clock], warming.as_deref())
            })
            .collect();
        for (cell, (history, passage)) in next.cells.iter_mut().zip(&cells).enumerate() {
            // Concrete that sets within the increment creeps only from then on.
            let solid = passage.moduli[1] - (1.0 - passage.solid) * FRESH;
            let creep = self
                .amplitudes(cell, passage.maturity)
                .map_or(0.0, |it| decay.at_once(&it));
            let relief = if passage.solid > 0.0 {
                solid - solid / (1.0 + creep * solid / passage.solid)
            } else {
                0.0
            };
            history.rebase(passage.moduli[1] - relief);
            history.imposed +=
                passage.imposed.iter().sum::<f64>() / domain.shape(cell).sides as f64;
        }
        let steel = self.steel_passages(&next, now, warming.as_deref(), clock[1] - clock[0]);
        let domain = self.domain(&next);
        let restraint = self.restraint(&next);
        next.restraint = [0, 1].map(|it| restraint[it].max(past.restraint[it]));
        Passage {
            past: next,
            domain,
            decay,
            cells,
            steel,
        }
    }

    fn cell_passage(
        &self,
        cell: usize,
        [old, new]: [Condition; 2],
        [maturities, clock]: [[f64; 2]; 2],
        warming: Option<&[f64]>,
    ) -> CellPassage {
        let mut passage = CellPassage {
            moduli: [old.modulus, new.modulus, new.modulus],
            maturity: 0.0,
            solid: 0.0,
            imposed: [0.0; 4],
        };
        if new.phase == Phase::Absent {
            return passage;
        }
        let mut shrinkage = 0.0;
        if let Some(law) = self.law(cell) {
            let [before, after] =
                [0, 1].map(|end| law.shrinkage(maturities[end], self.age(cell, clock[end])));
            shrinkage = after - before;
            if new.phase == Phase::Solid {
                let from = maturities[0].max(SETTING);
                passage.maturity = 0.5 * (from + maturities[1]);
                passage.solid = if old.phase == Phase::Solid {
                    1.0
                } else {
                    (maturities[1] - from) / (maturities[1] - maturities[0])
                };
                passage.moduli[1] =
                    passage.solid * law.modulus(passage.maturity) + (1.0 - passage.solid) * FRESH;
            }
        }
        let expansion = self.domain.material(cell).expansion.unwrap_or(0.0);
        for (strain, &node) in passage
            .imposed
            .iter_mut()
            .zip(self.domain.model.mesh.cells[cell].corners())
        {
            *strain = warming.map_or(0.0, |it| expansion * it[node]) - shrinkage;
        }
        passage
    }

    /// Steel expands as the concrete around it does.
    fn steel_passages(
        &self,
        past: &Past,
        (scheme, _): (&Stabilised, &Body),
        warming: Option<&[f64]>,
        days: f64,
    ) -> Vec<SteelPassage> {
        let (domain, nodes) = (&self.domain, &self.domain.bar_mesh.nodes);
        let expansion = |index: usize| {
            let node = &nodes[index];
            warming.map_or(0.0, |it| {
                domain.material(node.cell).expansion.unwrap_or(0.0)
                    * within(domain, it, node.cell, &node.values)
            })
        };
        let passage = |(index, stress): (usize, f64)| {
            let (bar, lost) = (&domain.model.bars[nodes[index].bar], past.steel[index].lost);
            let loss =
                (bar.relaxation.zip(bar.steel.rupture)).map_or(0.0, |(law, [_, strength])| {
                    strength * law.after(days, stress / strength, lost / strength) - lost
                });
            let next = index + usize::from(domain.bar_mesh.piece(index).is_some());
            let thermal = 0.5 * (expansion(index) + expansion(next));
            SteelPassage {
                thermal,
                relaxed: loss / bar.steel.young,
                stress,
            }
        };
        scheme
            .steel_stresses()
            .into_iter()
            .enumerate()
            .map(passage)
            .collect()
    }

    /// The norm of the nodal forces that would hold the strains of heat and shrinkage still, and their energy.
    fn restraint(&self, past: &Past) -> [f64; 2] {
        let (domain, mut energy) = (&self.domain, 0.0);
        let mut forces = vec![[0.0; 2]; domain.model.mesh.nodes.len()];
        for (cell, history) in past
            .cells
            .iter()
            .enumerate()
            .filter(|it| it.1.imposed != 0.0)
        {
            let strain = [history.imposed, history.imposed, 0.0];
            let stress = scaled(
                domain.nominal_elasticity(cell).stress(strain),
                history.modulus * domain.volume(cell),
            );
            let nodal = StrainMap(domain.shape(cell).mean_gradients().1).forces(stress);
            for (&node, &force) in domain.model.mesh.cells[cell]
                .corners()
                .iter()
                .zip(nodal.as_chunks::<2>().0)
            {
                forces[node] = add_scaled(forces[node], 1.0, force);
            }
            energy += 0.5 * dot(stress, strain);
        }
        [
            forces.iter().map(|&it| dot(it, it)).sum::<f64>().sqrt(),
            energy,
        ]
    }

    /// Ends a passage in the present state of its body. It books the work, and returns the past that would follow.
    pub fn arrive(
        &self,
        mut passage: Passage,
        now: (&Stabilised, &Body),
        work: &mut InternalWork,
    ) -> Past {
        for cell in 0..passage.cells.len() {
            let [creep, coming] = passage.strains(cell);
            let (history, own) = (&mut passage.past.cells[cell], &passage.cells[cell]);
            let amplitudes = self
                .amplitudes(cell, own.maturity)
                .filter(|_| own.solid > 0.0);
            let (earlier, pull) = (0.5 * history.doubled_energy(), history.work(&creep));
            history.strain(&coming);
            self.take_stress(
                now,
                (cell, history),
                &passage.decay,
                amplitudes.map(|it: PerUnit| scaled(it, own.solid)),
            );
            let (later, relaxed) = (
                0.5 * history.doubled_energy(),
                0.5 * (pull + history.work(&creep)),
            );
            let ([first, middle, last], in_use) =
                (own.moduli.map(f64::recip), history.modulus.recip());
            work.elastic += later * (last - in_use);
            work.creep += relaxed + (later - earlier) * (in_use - middle);
            work.creep_as_strain += relaxed;
            work.ageing += later * (middle - last) + earlier * (first - middle);
        }
        let (bar_mesh, stresses) = (&self.domain.bar_mesh, now.0.steel_stresses());
        for (index, (history, own)) in passage
            .past
            .steel
            .iter_mut()
            .zip(&passage.steel)
            .enumerate()
        {
            let bar = &self.domain.model.bars[bar_mesh.nodes[index].bar];
            history.free += own.thermal + own.relaxed;
            history.lost += own.relaxed * bar.steel.young;
            let relaxed = 0.5
                * (own.stress + stresses[index])
                * own.relaxed
                * bar_mesh.steel_volume(bar, index);
            work.creep += relaxed;
            work.creep_as_strain += relaxed;
        }
        passage.past
    }
}

impl Passage {
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The free displacements that a cell gains by creep, and those that it gains in all.
    fn strains(&self, cell: usize) -> [PerPlace; 2] {
        let (creep, sides) = (
            self.past.cells[cell].creep(&self.decay),
            self.domain.shape(cell).sides,
        );
        let imposed = motion(
            &self.domain,
            cell,
            &self.cells[cell].imposed[..sides],
            0,
            self.domain.model.plane,
        );
        let mut all = creep;
        (all.iter_mut().zip(imposed.displacements))
            .for_each(|(sum, it)| *sum = add_scaled(*sum, 1.0, it));
        all[HOOP] = add_scaled(all[HOOP], 1.0, imposed.hoop);
        [creep, all]
    }
}

impl FreeStrains for Passage {
    fn of_cell(&self, cell: usize) -> [PerPlace; 2] {
        [self.past.cells[cell].free(), self.strains(cell)[1]]
    }

    fn of_steel(&self, node: usize) -> [f64; 2] {
        [
            self.past.steel[node].free,
            self.steel[node].thermal + self.steel[node].relaxed,
        ]
    }

    fn restraint(&self) -> [f64; 2] {
        self.past.restraint
    }
}
