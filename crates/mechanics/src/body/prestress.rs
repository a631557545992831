//! Loads on the steel: prestress, the shrinkage of young concrete, and forces on the ends of bars.

use crackel_laws::tensor::{norm, scaled};
use crackel_mesh::Point;
use crackel_stepping::Role;

use super::attachments::Attachment;
use super::boundary::Boundary;
use crate::bar_mesh::Node;
use crate::domain::Domain;
use crate::{Action, BarEnd, Bond, Course, Model, Prestress, Stage, duct};

/// The last stage in which a jack raises a load, if that is post-tension. A stage that only takes some off is a loss.
pub(crate) fn last_jacking(model: &Model, load: usize) -> Option<usize> {
    let is_jacked = matches!(&model.loads[load].action, Action::Prestress(it) if it.post_tensioned);
    let raises = |stage: &Stage| stage.loads.contains(&load) && !stage.only_lowers();
    model.stages.iter().rposition(raises).filter(|_| is_jacked)
}

/// Whether a stage takes some of a load off after its tendons have been anchored.
pub(super) fn has_loss(model: &Model, load: usize) -> bool {
    last_jacking(model, load)
        .is_some_and(|last| (model.stages[last + 1..].iter()).any(|it| it.loads.contains(&load)))
}

/// For each bar that is post-tensioned, whether that is over by the start of a stage.
pub(crate) fn tendons(model: &Model, stage: usize) -> Vec<Option<bool>> {
    let mut tendons = vec![None; model.bars.len()];
    for (index, load) in model.loads.iter().enumerate() {
        if let Action::Prestress(Prestress {
            bars,
            post_tensioned: true,
            ..
        }) = &load.action
        {
            let over = last_jacking(model, index).is_some_and(|last| last < stage);
            bars.iter()
                .for_each(|&bar| tendons[bar] = Some(over && tendons[bar] != Some(false)));
        }
    }
    tendons
}

/// How far the longest of some prestressed bars would shorten if it were free.
fn shortening(domain: &Domain, prestress: &Prestress) -> f64 {
    let free = |&bar: &usize| {
        prestress.stress / domain.model.bars[bar].steel.young * domain.bar_mesh.steel_length(bar)
    };
    prestress.bars.iter().map(free).fold(0.0, f64::max)
}

impl Boundary {
    /// Concrete that shrinks on a bar is taken as a bar that grows in it, so that supports restrain next to nothing.
    /// A tendon is anchored only afterwards.
    pub(super) fn add_autogenous_shrinkage(&mut self, domain: &Domain) {
        for (index, node) in domain.bar_mesh.nodes.iter().enumerate() {
            let (bar, strain) = (
                &domain.model.bars[node.bar],
                domain.material(node.cell).autogenous_shrinkage,
            );
            if strain != 0.0 && self.tendons[node.bar].is_none() && !matches!(bar.bond, Bond::None)
            {
                self.bar_strains[index].push((self.first, strain));
                self.curing_force = self
                    .curing_force
                    .max((strain * bar.steel.young * bar.area_at(node.at)).abs());
            }
        }
    }

    /// Puts a force on the end of a bar, in proportion to a global unknown.
    pub(super) fn couple_end(
        &mut self,
        domain: &Domain,
        global: usize,
        end: BarEnd,
        [x, y]: Point,
    ) {
        let node = domain.bar_mesh.end(end);
        let first = domain.bar_unknown(node);
        let attachment = Attachment {
            unknowns: [first, first + 1, global]
                .map(|unknown| unknown as u32)
                .into(),
            matrix: vec![0.0, 0.0, -x, 0.0, 0.0, -y, -x, -y, 0.0],
            linear: true,
        };
        self.end_forces.push((node.cell, attachment));
    }

    /// The same for a force of a load, whose global unknown is the last.
    pub(super) fn pull_end(&mut self, domain: &Domain, load: usize, end: BarEnd, force: Point) {
        self.couple_end(domain, self.size() - 1, end, force);
        self.magnitudes[load] += norm(force);
        self.force_norms[load] = self.force_norms[load].hypot(norm(force));
    }

    /// Pulls the steel at a node along its bar, against the concrete there, in proportion to a global unknown.
    fn pull_through(&mut self, domain: &Domain, global: usize, node: &Node, size: f64) {
        let force = scaled(node.along, size);
        if node.end.is_some() {
            self.couple_end(domain, global, BarEnd::new(node.bar, true), force);
        } else {
            let attachment = Attachment {
                unknowns: vec![domain.bar_unknown(node) as u32, global as u32],
                matrix: vec![0.0, -size, -size, 0.0],
                linear: true,
            };
            self.end_forces.push((node.cell, attachment));
        }
        self.couple_cell(
            node.cell,
            global,
            node.values.map(|value| scaled(force, -value)),
        );
    }

    pub(super) fn add_prestress(&mut self, domain: &Domain, load: usize, prestress: &Prestress) {
        let (bar_mesh, bars) = (&domain.bar_mesh, &domain.model.bars);
        if prestress.post_tensioned {
            let global = self.add_global(Role::Multiplier { load });
            for &bar in &prestress.bars {
                let (jacked, stresses) = (
                    prestress.stress * bars[bar].area,
                    duct::stresses(domain, prestress, bar),
                );
                // Friction and the anchor pull the steel towards its end, and the concrete back. The start is held.
                let beyond = stresses[1..].iter().chain(&[0.0]);
                let nodes = &bar_mesh.nodes[bar_mesh.bars[bar].clone()][1..];
                for (node, (before, after)) in nodes
                    .iter()
                    .zip(stresses.iter().zip(beyond))
                    .filter(|it| it.1.0 != it.1.1)
                {
                    self.pull_through(domain, global, node, (before - after) * bars[bar].area);
                }
                self.magnitudes[load] += jacked;
                self.force_norms[load] = self.force_norms[load].hypot(jacked);
            }
            return;
        }
        let rate = shortening(domain, prestress);
        self.shorten(domain, Role::Driven { load, rate }, prestress);
        self.magnitudes[load] = rate;
        for &bar in &prestress.bars {
            let length = bar_mesh.steel_length(bar);
            let area = if bars[bar].course == Course::Along {
                bars[bar].area
            } else {
                bars[bar].volume() / length
            };
            let (force, stretch) = (
                prestress.stress * area,
                prestress.stress / bars[bar].steel.young * length,
            );
            self.force_norms[load] = self.force_norms[load].hypot(force);
            self.restrained_energies[load] += 0.5 * force * stretch;
        }
    }

    /// Once tendons are anchored, their jack has no hold on them. A loss then acts in the steel, as relaxation does.
    pub(super) fn add_loss(&mut self, domain: &Domain, load: usize, prestress: &Prestress) {
        let is_anchored = (prestress.bars.iter()).all(|&bar| self.tendons[bar] == Some(true));
        let role = Role::Loss {
            load,
            rate: f64::from(is_anchored) * shortening(domain, prestress),
            origin: 0.0,
        };
        self.shorten(domain, role, prestress);
    }

    /// Adds a global unknown that is the free [`shortening`] of prestressed bars.
    fn shorten(&mut self, domain: &Domain, role: Role, prestress: &Prestress) {
        let (global, whole) = (self.add_global(role), shortening(domain, prestress));
        for &bar in &prestress.bars {
            let strain = prestress.stress / domain.model.bars[bar].steel.young;
            (domain.bar_mesh.bars[bar].clone())
                .for_each(|node| self.bar_strains[node].push((global, -strain / whole)));
        }
    }
}
