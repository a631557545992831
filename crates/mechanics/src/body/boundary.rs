//! Supports, loads and gauges, as a few global unknowns that border the matrix.
//!
//! A held or driven unknown is *tied* to global ones. A force or a gauge is *coupled* to one.
//! The out-of-balance force on a global unknown is then its work conjugate: a reaction or a reading.
//! So a load on the far field is one row of its condensed matrix.

use crackel_laws::tensor::add_scaled;
use crackel_mesh::Point;
use crackel_stepping::Role;

use super::attachments::Attachment;
use super::eigenstrains::CellEigenstrain;
use super::links::Link;
use super::water_load::WaterLoad;
use crate::domain::Domain;
use crate::reservoir::Reservoir;
use crate::shape::PerMode;
use crate::topology::NONE;
use crate::{Action, ModelError, Subject};

/// An unknown that is a combination of global ones.
#[derive(Clone, Debug)]
pub(crate) struct Tie {
    pub unknown: usize,
    pub terms: Vec<(usize, f64)>,
    /// The support or load that made it, and whether that moves it.
    sources: Vec<(Subject, bool)>,
}

/// Forces on the modes of one cell, in proportion to a global unknown.
#[derive(Clone, Debug)]
pub(crate) struct Coupling {
    pub global: usize,
    pub forces: PerMode<Point>,
}

#[derive(Debug)]
pub(crate) struct Boundary {
    /// The index of the first global unknown, which is the constant one.
    pub first: usize,
    pub roles: Vec<Role>,
    pub ties: Vec<Tie>,
    tie_of: Vec<u32>,
    pub(super) couplings: Vec<Vec<Coupling>>,
    /// Those of each cell, or nothing if no strain is imposed.
    pub(super) eigenstrains: Vec<Vec<CellEigenstrain>>,
    /// For each load, the length of its displacement or the sum of its forces' magnitudes.
    pub magnitudes: Vec<f64>,
    /// For each load, the norm of its nodal forces, and the energy of its strain in a body that is held still.
    pub(super) force_norms: Vec<f64>,
    pub restrained_energies: Vec<f64>,
    /// The bearings, and the joints between parts.
    pub links: Vec<Link>,
    /// The forces and gauges on the steel, each with its host.
    pub end_forces: Vec<(usize, Attachment)>,
    /// For the steel from each node of the bars on, its free strain for a unit value of some global unknowns.
    pub(super) bar_strains: Vec<Vec<(usize, f64)>>,
    /// The greatest force that autogenous shrinkage can put on a bar.
    pub curing_force: f64,
    /// For each bar that is post-tensioned, whether that is over.
    pub tendons: Vec<Option<bool>>,
    /// The water on the outline.
    pub water_loads: Vec<WaterLoad>,
    /// The water that reaches cracks or joints, with the global unknown of its head.
    pub reservoirs: Vec<(Reservoir, usize)>,
    /// Each gauge's global unknown, counted from the first, and the sign that turns its conjugate into the reading.
    pub gauges: Vec<(usize, f64)>,
    /// The conjugates from which some global unknowns count theirs.
    pub zeros: Vec<(usize, f64)>,
    /// Whether each bar is there.
    pub has_bars: Vec<bool>,
    /// In a body that changes with time, the global unknown of [`Role::Passing`]. That of the transfer is the next.
    pub passing: Option<usize>,
    /// The norm of the nodal forces that would hold still the strains which time has imposed, and their energy.
    pub restraint_in_time: [f64; 2],
}

impl Boundary {
    /// A boundary that holds nothing.
    pub(super) fn empty(domain: &Domain) -> Self {
        let loads = domain.model.loads.len();
        Self {
            first: domain.field_size(),
            roles: vec![Role::Constant(1.0)],
            ties: Vec::new(),
            tie_of: vec![NONE; domain.field_size()],
            couplings: vec![Vec::new(); domain.cell_count()],
            eigenstrains: Vec::new(),
            magnitudes: vec![0.0; loads],
            force_norms: vec![0.0; loads],
            restrained_energies: vec![0.0; loads],
            gauges: Vec::new(),
            zeros: Vec::new(),
            has_bars: vec![true; domain.model.bars.len()],
            passing: None,
            restraint_in_time: [0.0; 2],
            links: Vec::new(),
            end_forces: Vec::new(),
            bar_strains: vec![Vec::new(); domain.bar_mesh.nodes.len()],
            curing_force: 0.0,
            tendons: vec![None; domain.model.bars.len()],
            water_loads: Vec::new(),
            reservoirs: Vec::new(),
        }
    }

    /// The number of all unknowns.
    pub fn size(&self) -> usize {
        self.first + self.roles.len()
    }

    pub(super) fn tie_index(&self, unknown: usize) -> Option<usize> {
        self.tie_of
            .get(unknown)
            .filter(|&&tie| tie != NONE)
            .map(|&tie| tie as usize)
    }

    pub fn terms(&self, unknown: usize) -> Option<&[(usize, f64)]> {
        self.tie_index(unknown)
            .map(|tie| self.ties[tie].terms.as_slice())
    }

    /// Whether anything is tied to a global unknown, counted from the first.
    pub fn moves_nodes(&self, global: usize) -> bool {
        self.ties
            .iter()
            .flat_map(|tie| &tie.terms)
            .any(|term| term.0 == self.first + global)
    }

    pub fn couplings(&self, cell: usize) -> &[Coupling] {
        &self.couplings[cell]
    }

    pub fn eigenstrains(&self, cell: usize) -> &[CellEigenstrain] {
        self.eigenstrains.get(cell).map_or(&[], Vec::as_slice)
    }

    /// The norm of the nodal forces of the largest load that is made of forces, or of a strain.
    pub fn applied_norm(&self, factor: impl Fn(usize) -> f64) -> f64 {
        self.force_norms
            .iter()
            .enumerate()
            .map(|(load, norm)| (factor(load) * norm).abs())
            .fold(self.restraint_in_time[0], f64::max)
    }

    /// Gives the tied unknowns their values.
    pub fn spread(&self, vector: &mut [f64]) {
        for tie in &self.ties {
            vector[tie.unknown] = tie
                .terms
                .iter()
                .map(|&(global, weight)| weight * vector[global])
                .sum();
        }
    }

    /// Takes their zeros off the conjugates. It does so symmetrically, which leaves the energy as it is.
    pub fn subtract_zeros(&self, values: &[f64], forces: &mut [f64]) {
        for &(global, zero) in &self.zeros {
            forces[global] -= zero * values[self.first];
            forces[self.first] -= zero * values[global];
        }
    }

    /// Moves the forces on tied unknowns to the global ones.
    pub fn collect(&self, forces: &mut [f64]) {
        for tie in &self.ties {
            let force = std::mem::take(&mut forces[tie.unknown]);
            for &(global, weight) in &tie.terms {
                forces[global] += weight * force;
            }
        }
    }

    /// Adds to the forces that the last global unknown so far puts on a cell.
    pub(super) fn couple_cell(&mut self, cell: usize, global: usize, forces: PerMode<Point>) {
        match self.couplings[cell]
            .last_mut()
            .filter(|it| it.global == global)
        {
            Some(known) => {
                known.forces =
                    std::array::from_fn(|mode| add_scaled(known.forces[mode], 1.0, forces[mode]))
            }
            None => self.couplings[cell].push(Coupling { global, forces }),
        }
    }

    pub(super) fn add_global(&mut self, role: Role) -> usize {
        self.roles.push(role);
        self.size() - 1
    }

    pub(super) fn tie(
        &mut self,
        domain: &Domain,
        unknown: usize,
        source: Subject,
        terms: &[(usize, f64)],
    ) -> Result<(), ModelError> {
        let index = self.tie_index(unknown).unwrap_or_else(|| {
            self.tie_of[unknown] = self.ties.len() as u32;
            self.ties.push(Tie {
                unknown,
                terms: Vec::new(),
                sources: Vec::new(),
            });
            self.ties.len() - 1
        });
        let tie = &mut self.ties[index];
        if tie.sources.iter().any(|&(other, _)| other == source) {
            return Ok(());
        }
        let terms = terms.iter().filter(|term| term.1 != 0.0);
        let moves = terms.clone().next().is_some();
        // An edge is tied only with both its nodes, so any contradiction shows at a node.
        let node = unknown / 2;
        let rival = tie
            .sources
            .iter()
            .find(|&&(other, moved)| (moves || moved) && contend(domain, other, source));
        let on_steel = unknown >= domain.first_of_bars();
        if let Some(&(other, _)) =
            rival.filter(|_| on_steel || node < domain.model.mesh.nodes.len())
        {
            let name = |subject| match subject {
                Subject::Load(load) => format!("load `{}`", domain.model.loads[load].name),
                Subject::Model => "the axis".into(),
                _ => "a support".into(),
            };
            let message = format!(
                "{} contradicts {}: both set the {} displacement of {}",
                name(source),
                name(other),
                ["x", "y"][unknown % 2],
                if on_steel {
                    "the end of a bar".into()
                } else {
                    domain.model.describe_node(node)
                },
            );
            return Err(ModelError::new(source, message));
        }
        tie.terms.extend(terms);
        tie.sources.push((source, moves));
        Ok(())
    }
}

/// Whether two sources may not move one unknown. Plain displacements in different stages add up.
fn contend(domain: &Domain, a: Subject, b: Subject) -> bool {
    let (Subject::Load(a), Subject::Load(b)) = (a, b) else {
        return true;
    };
    let model = &domain.model;
    [a, b]
        .iter()
        .any(|&load| matches!(model.loads[load].action, Action::Platen(_)))
        || model
            .stages
            .iter()
            .any(|stage| stage.loads.contains(&a) && stage.loads.contains(&b))
}
