//! The life of a body: how it hardens, creeps, shrinks and heats, and how its parts come and go.
//!
//! Within an increment all this is a modulus for each cell, and a free strain that comes evenly.

mod cell;
mod passage;
mod timetable;

use std::sync::Arc;

use crackel_laws::ageing::AgeingLaw;
use crackel_laws::creep::{Decay, KelvinChain, PerUnit};
use serde::{Deserialize, Serialize};

use crate::body::{Body, FreeStrains, PerPlace};
use crate::condition::{Condition, Phase};
use crate::domain::Domain;
use crate::heat::{HeatFlow, Temperatures};
use crate::stabilised::Stabilised;
use cell::CellHistory;
pub(crate) use passage::Passage;

/// The steel from one node of the bars to the next.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct SteelHistory {
    /// The strain that heat and relaxation have given it, and the stress that it has lost by relaxation.
    free: f64,
    lost: f64,
}

/// All that a body remembers of its life.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Past {
    /// The stage whose materials it has.
    stage: usize,
    /// Whether its moduli are those under a sudden load. It then stays as it is until time passes again, and has yet to
    /// take the stresses that come meanwhile.
    pub is_instant: bool,
    maturities: Vec<f64>,
    cells: Vec<CellHistory>,
    steel: Vec<SteelHistory>,
    pub temperatures: Option<Temperatures>,
    /// The greatest so far, as in [`FreeStrains::restraint`].
    restraint: [f64; 2],
}

/// What stays the same through a run.
#[derive(Debug)]
pub(crate) struct Life {
    domain: Arc<Domain>,
    /// Those of each material.
    laws: Vec<Option<AgeingLaw>>,
    chains: Vec<Option<KelvinChain>>,
    heat: Option<HeatFlow>,
}

impl Life {
    pub fn new(domain: Arc<Domain>) -> Self {
        let laws: Vec<_> = domain
            .model
            .materials
            .iter()
            .map(|it| it.ageing_law())
            .collect();
        let chains = laws.iter().map(|law| {
            law.filter(|it| it.ageing.creeps)
                .map(|it| KelvinChain::fitted(&it))
        });
        let mut life = Self {
            chains: chains.collect(),
            laws,
            domain,
            heat: None,
        };
        if life.domain.model.conducts_heat() {
            life.heat = Some(HeatFlow::new(life.domain.clone(), &life.first_maturities()));
        }
        life
    }

    fn law(&self, cell: usize) -> Option<&AgeingLaw> {
        self.laws[self.domain.model.cell_materials[cell]].as_ref()
    }

    /// A cell's age on a day, if it ages.
    fn age(&self, cell: usize, day: f64) -> f64 {
        self.law(cell)
            .map_or(0.0, |law| (day - law.ageing.cast).max(0.0))
    }

    fn first_maturities(&self) -> Vec<f64> {
        let start = self.domain.model.days_of(0)[0];
        (0..self.domain.cell_count())
            .map(|cell| self.age(cell, start))
            .collect()
    }

    /// The condition of each cell under a sudden load.
    fn sudden<'a>(
        &'a self,
        stage: usize,
        maturities: &'a [f64],
    ) -> impl Iterator<Item = Condition> + 'a {
        let (model, present) = (&self.domain.model, self.domain.model.materials_in(stage));
        let cells = model.cell_materials.iter().zip(maturities);
        cells.map(move |(&material, &maturity)| {
            Condition::new(present[material], self.laws[material].as_ref(), maturity)
        })
    }

    pub fn at_start(&self) -> Past {
        let maturities = self.first_maturities();
        Past {
            stage: 0,
            is_instant: true,
            cells: self
                .sudden(0, &maturities)
                .map(|it| CellHistory::new(it.modulus))
                .collect(),
            maturities,
            steel: vec![SteelHistory::default(); self.domain.bar_mesh.nodes.len()],
            temperatures: self.heat.as_ref().map(HeatFlow::at_start),
            restraint: [0.0; 2],
        }
    }

    /// The domain that goes with a past.
    pub fn domain(&self, past: &Past) -> Domain {
        let conditions = self.sudden(past.stage, &past.maturities).zip(&past.cells);
        (self.domain).in_conditions(
            conditions
                .map(|(sudden, cell)| Condition {
                    modulus: cell.modulus,
                    ..sudden
                })
                .collect(),
        )
    }

    /// The amplitudes of a cell's creep under a stress that comes at a maturity.
    fn amplitudes(&self, cell: usize, maturity: f64) -> Option<PerUnit> {
        Some(
            self.chains[self.domain.model.cell_materials[cell]]
                .as_ref()?
                .amplitudes(maturity),
        )
    }

    /// Lets a cell's history take the stress that the body has now.
    fn take_stress(
        &self,
        (scheme, body): (&Stabilised, &Body),
        (cell, history): (usize, &mut CellHistory),
        decay: &Decay,
        amplitudes: Option<PerUnit>,
    ) {
        let (domain, strained) = (body.domain(), scheme.strained(body, cell));
        let strength = domain
            .material(cell)
            .compressive_strength
            .map(|it| it * domain.condition(cell).strengths.compressive);
        history.take(
            &strained,
            body.site_places(cell),
            decay,
            amplitudes.zip(strength),
        );
    }

    /// A past that has taken all stresses, from that of the converged state in which a body is.
    fn caught_up(&self, past: &Past, now: (&Stabilised, &Body)) -> Past {
        let (mut next, at_once) = (past.clone(), Decay::over(0.0));
        for (cell, history) in next
            .cells
            .iter_mut()
            .enumerate()
            .filter(|_| past.is_instant)
        {
            let is_solid = now.1.domain().condition(cell).phase == Phase::Solid;
            let amplitudes = self
                .amplitudes(cell, past.maturities[cell])
                .filter(|_| is_solid);
            self.take_stress(now, (cell, history), &at_once, amplitudes);
        }
        next
    }

    /// The past for sudden loads on the materials of a stage, from that of the converged state in which a body is.
    pub fn at_once(&self, past: &Past, now: (&Stabilised, &Body), stage: usize) -> Past {
        let mut next = Past {
            stage,
            is_instant: true,
            ..self.caught_up(past, now)
        };
        for (cell, (history, sudden)) in next
            .cells
            .iter_mut()
            .zip(self.sudden(stage, &past.maturities))
            .enumerate()
        {
            if sudden.phase == Phase::Absent || !now.1.domain().has(cell) {
                history.forget();
            }
            history.rebase(sudden.modulus);
        }
        next
    }
}

impl Past {
    /// Whether it can belong to a domain.
    pub fn fits(&self, domain: &Domain) -> bool {
        let model = &domain.model;
        self.stage < model.stages.len()
            && [self.maturities.len(), self.cells.len()] == [domain.cell_count(); 2]
            && self.cells.iter().all(CellHistory::is_sound)
            && self.steel.len() == domain.bar_mesh.nodes.len()
            && self.temperatures.as_ref().map(|it| it.fits(model))
                == model.conducts_heat().then_some(true)
    }
}

impl FreeStrains for Past {
    fn of_cell(&self, cell: usize) -> [PerPlace; 2] {
        [self.cells[cell].free(), PerPlace::default()]
    }

    fn of_steel(&self, node: usize) -> [f64; 2] {
        [self.steel[node].free, 0.0]
    }

    fn restraint(&self) -> [f64; 2] {
        self.restraint
    }
}
