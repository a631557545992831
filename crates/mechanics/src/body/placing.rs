//! Puts a model's supports, loads and gauges on the boundary.

use crackel_laws::tensor::{norm, scaled, sub, turned};
use crackel_mesh::Point;
use crackel_stepping::Role;

use super::boundary::{Boundary, Coupling};
use super::eigenstrains::{LoadEigenstrain, load_eigenstrain, of_stretch};
use super::forces::{Pattern, distribute, magnitude, press};
use super::links;
use super::prestress::{has_loss, tendons};
use super::water_load::WaterLoad;
use crate::domain::Domain;
use crate::reservoir::Reservoir;
use crate::shape::EDGE;
use crate::{
    Action, Drive, Gauge, Load, Measure, ModelError, Part, Place, Plane, Platen, Profile, Subject,
};

impl Boundary {
    /// The boundary during a stage. Loads that took hold later than the start did so at `positions`.
    pub fn new(
        domain: &Domain,
        stage: usize,
        positions: &[(usize, f64)],
    ) -> Result<Self, ModelError> {
        let (model, domain) = (&domain.model, &domain.as_built(stage));
        let mut boundary = Self::empty(domain);
        boundary.has_bars = (0..model.bars.len())
            .map(|it| model.has(Part::Bar(it), stage))
            .collect();
        let one = boundary.first;
        if model.is_axisymmetric() {
            boundary.go_round_the_axis(domain)?;
        }
        for (index, support) in model.supports.iter().enumerate() {
            let is_there = model.has(Part::Support(index), stage);
            for (unknown, ..) in sites(domain, &support.on).filter(|_| is_there) {
                for axis in (0..2).filter(|&axis| support.fix[axis]) {
                    boundary.tie(domain, unknown + axis, Subject::Support(index), &[])?;
                }
            }
            for mut link in links::of_support(domain, index)? {
                let acts = is_there
                    && link
                        .edge
                        .is_none_or(|it| domain.topology.cells_on(it).any(|cell| domain.has(cell)));
                link.points
                    .iter_mut()
                    .filter(|_| !acts)
                    .for_each(|it| it.area = 0.0);
                boundary.links.push(link);
            }
        }
        boundary.links.extend(links::of_joints(domain)?);
        boundary.tendons = tendons(model, stage);
        boundary.add_autogenous_shrinkage(domain);
        for (index, load) in model.loads.iter().enumerate() {
            let holds = load.hold
                || model.stages[..=stage]
                    .iter()
                    .any(|stage| stage.loads.contains(&index));
            boundary.add_load(domain, index, load, holds)?;
        }
        for (index, gauge) in model.gauges.iter().enumerate() {
            boundary.add_gauge(domain, gauge).map_err(|cause| {
                ModelError::new(
                    Subject::Gauge(index),
                    format!("gauge `{}` {cause}", gauge.name),
                )
            })?;
        }
        // These come last, so that a checkpoint without them can be made to fit.
        for (index, load) in model.loads.iter().enumerate() {
            match &load.action {
                Action::Prestress(prestress) if has_loss(model, index) => {
                    boundary.add_loss(domain, index, prestress);
                }
                Action::Temperature(_) | Action::Shrinkage(_) if model.plane == Plane::Strain => {
                    let load_eigenstrain =
                        load_eigenstrain(domain, load, boundary.size(), Plane::Stress);
                    boundary.impose(domain, Role::Restraint { load: index }, load_eigenstrain);
                }
                _ => {}
            }
        }
        if model.evolves() {
            boundary.make_evolving(domain);
        }
        for &(unknown, position) in positions {
            if let Some(tie) = boundary.tie_index(unknown) {
                boundary.ties[tie].terms.push((one, position));
            } else if let Some(Role::SpreaderForce { origin, .. } | Role::Loss { origin, .. }) =
                (unknown.checked_sub(one)).and_then(|global| boundary.roles.get_mut(global))
            {
                *origin = position;
            }
        }
        Ok(boundary)
    }

    /// Gives each cell its hoop, and holds the axis in its place.
    fn go_round_the_axis(&mut self, domain: &Domain) -> Result<(), ModelError> {
        self.eigenstrains = (0..domain.cell_count())
            .map(|cell| vec![of_stretch(domain, cell)])
            .collect();
        let nodes = &domain.model.mesh.nodes;
        let radius = domain.model.axis_radius();
        let is_on = |node: &usize| nodes[*node][0] <= radius;
        let mut axis = Place::edges(
            domain
                .topology
                .edges
                .iter()
                .copied()
                .filter(|it| it.iter().all(is_on)),
        );
        axis.nodes = (0..nodes.len()).filter(is_on).collect();
        for (unknown, ..) in sites(domain, &axis) {
            self.tie(domain, unknown, Subject::Model, &[])?;
        }
        Ok(())
    }

    fn add_load(
        &mut self,
        domain: &Domain,
        index: usize,
        load: &Load,
        holds: bool,
    ) -> Result<(), ModelError> {
        let source = Subject::Load(index);
        match &load.action {
            Action::Displacement(components) => {
                let vector = components.map(|component| component.unwrap_or(0.0));
                let length = norm(vector);
                self.magnitudes[index] = length;
                let global = self.add_global(Role::Driven {
                    load: index,
                    rate: length,
                });
                for (unknown, _, is_node) in sites(domain, &load.on).filter(|_| holds) {
                    for axis in (0..2).filter(|&axis| components[axis].is_some()) {
                        let weight = if is_node && length > 0.0 {
                            vector[axis] / length
                        } else {
                            0.0
                        };
                        self.tie(domain, unknown + axis, source, &[(global, weight)])?;
                    }
                }
            }
            Action::Platen(platen) => self.add_platen(domain, index, &load.on, platen, holds)?,
            Action::Water(_) => {
                Reservoir::new(domain, index)
                    .into_iter()
                    .for_each(|reservoir| self.add_water(domain, reservoir));
            }
            Action::Temperature(_) | Action::Shrinkage(_) => self.add_strain(domain, index, load),
            Action::Prestress(prestress) => self.add_prestress(domain, index, prestress),
            action @ Action::Force(total) if !load.on.bar_ends.is_empty() => {
                self.couple(
                    Role::Multiplier { load: index },
                    distribute(domain, &load.on, action),
                );
                let share = scaled(
                    *total,
                    1.0 / (load.on.nodes.len() + load.on.bar_ends.len()) as f64,
                );
                (load.on.bar_ends.iter()).for_each(|&end| self.pull_end(domain, index, end, share));
            }
            action @ Action::Spreader(spreader) => {
                let forces = distribute(domain, &load.on, action);
                let (role, size) = match spreader.drive {
                    Drive::Force(force) => (Role::Multiplier { load: index }, force),
                    Drive::Displacement(_) if !holds => (Role::Multiplier { load: index }, 1.0),
                    Drive::Displacement(rate) => (
                        Role::SpreaderForce {
                            load: index,
                            rate,
                            origin: 0.0,
                        },
                        1.0,
                    ),
                };
                let forces = forces
                    .into_iter()
                    .map(|(cell, it)| (cell, it.map(|force| scaled(force, size))));
                self.couple(role, forces.collect());
            }
            action => self.couple(
                Role::Multiplier { load: index },
                distribute(domain, &domain.present_part(&load.on), action),
            ),
        }
        match &load.action {
            &Action::Pressure(pressure) if load.in_cracks => {
                self.let_into_cracks(domain, index, Profile::uniform(pressure))
            }
            Action::VaryingPressure(pressure) if load.in_cracks => {
                self.let_into_cracks(domain, index, pressure.clone())
            }
            _ => {}
        }
        Ok(())
    }

    /// Takes the pressure of a load, whose global unknown is the last, on into notches and cracks.
    fn let_into_cracks(&mut self, domain: &Domain, load: usize, pressure: Profile) {
        let (global, reservoir) = (
            self.size() - 1,
            Reservoir::pumped(domain, load, pressure.clone()),
        );
        let sides = reservoir.notches.iter().map(|&edge| domain.owner(edge));
        for (cell, forces) in press(domain, sides, &pressure, |point| pressure.at(point)) {
            self.couple_cell(cell, global, forces);
        }
        let head = self.add_global(Role::CrackWater { load });
        self.reservoirs.push((reservoir, head));
    }

    /// Adds a global unknown that multiplies the forces of a load.
    fn couple(&mut self, role: Role, pattern: Pattern) {
        let (global, load) = (self.add_global(role), role.load().expect("it is a load's"));
        for (cell, forces) in pattern {
            self.magnitudes[load] += magnitude(&forces);
            self.force_norms[load] = (forces[..EDGE].iter())
                .fold(self.force_norms[load], |sum, &force| sum.hypot(norm(force)));
            self.couplings[cell].push(Coupling { global, forces });
        }
    }

    fn add_water(&mut self, domain: &Domain, reservoir: Reservoir) {
        let (load, topology) = (reservoir.load, &domain.topology);
        let water = WaterLoad::new(domain, self, reservoir.clone());
        self.force_norms[load] = water.full_norm(domain);
        self.water_loads.push(water);
        if reservoir.in_cracks || reservoir.base.iter().any(|&edge| !topology.is_outer(edge)) {
            let head = self.add_global(Role::CrackWater { load });
            self.reservoirs.push((reservoir, head));
        }
    }

    fn add_strain(&mut self, domain: &Domain, index: usize, load: &Load) {
        let load_eigenstrain = load_eigenstrain(domain, load, self.size(), domain.model.plane);
        self.magnitudes[index] = load_eigenstrain.length;
        self.force_norms[index] = load_eigenstrain.restraint;
        self.restrained_energies[index] = load_eigenstrain.energy;
        let role = Role::Driven {
            load: index,
            rate: load_eigenstrain.length,
        };
        self.impose(domain, role, load_eigenstrain);
    }

    /// Adds the global unknown that some free motions were made for.
    fn impose(&mut self, domain: &Domain, role: Role, load_eigenstrain: LoadEigenstrain) {
        let global = self.add_global(role);
        load_eigenstrain
            .bars
            .into_iter()
            .for_each(|(node, strain)| self.bar_strains[node].push((global, strain)));
        self.eigenstrains.resize(domain.cell_count(), Vec::new());
        for (cell, motion) in load_eigenstrain.cells {
            self.eigenstrains[cell].push(motion);
        }
    }

    fn add_platen(
        &mut self,
        domain: &Domain,
        load: usize,
        on: &Place,
        platen: &Platen,
        holds: bool,
    ) -> Result<(), ModelError> {
        let points = || sites(domain, on).filter(|site| site.2).map(|site| site.1);
        let pivot = platen.pivot.unwrap_or_else(|| {
            [0, 1].map(|axis| {
                let along = || points().map(|point| point[axis]);
                0.5 * (along().fold(f64::INFINITY, f64::min)
                    + along().fold(f64::NEG_INFINITY, f64::max))
            })
        });
        let driven = |axis: &usize| platen.drive[*axis].is_some();
        // The turn is measured as a displacement at the longest lever, so that its conjugate is a force.
        let levers = points().flat_map(|point| {
            (0..2)
                .filter(driven)
                .map(move |axis| turned(sub(point, pivot))[axis])
        });
        let lever = levers.fold(0.0, |longest: f64, lever| longest.max(lever.abs()));
        let reach = points()
            .map(|point| norm(sub(point, pivot)))
            .fold(0.0, f64::max);
        let turns = platen.rotates && lever > 1e-9 * reach;
        let idle = Role::Constant(0.0);
        let turn = self.add_global(if turns && holds {
            Role::ForceDriven { load, rate: 0.0 }
        } else {
            idle
        });
        let (mut displacement, mut force) = ([0.0; 2], [0.0; 2]);
        for axis in (0..2).filter(driven) {
            let role = match platen.drive[axis] {
                Some(Drive::Displacement(rate)) => {
                    displacement[axis] = rate;
                    Role::Driven { load, rate }
                }
                Some(Drive::Force(rate)) => {
                    force[axis] = rate;
                    Role::ForceDriven { load, rate }
                }
                None => continue,
            };
            let slide = self.add_global(if holds { role } else { idle });
            let slides = !matches!(role, Role::Driven { rate: 0.0, .. });
            for (unknown, position, is_node) in sites(domain, on).filter(|_| holds) {
                let arm = turned(if is_node {
                    sub(position, pivot)
                } else {
                    position
                })[axis];
                let terms = [
                    (slide, f64::from(is_node && slides)),
                    (turn, if turns { arm / lever } else { 0.0 }),
                ];
                self.tie(domain, unknown + axis, Subject::Load(load), &terms)?;
            }
        }
        self.magnitudes[load] = if displacement == [0.0; 2] {
            norm(force)
        } else {
            norm(displacement)
        };
        Ok(())
    }

    fn add_gauge(&mut self, domain: &Domain, gauge: &Gauge) -> Result<(), String> {
        let global = self.add_global(Role::Constant(0.0));
        let unit = |along: Point| match norm(along) {
            length if length > 0.0 && length.is_finite() => Ok(scaled(along, length.recip())),
            _ => Err("has no direction".to_string()),
        };
        let probes = match gauge.measure {
            Measure::Displacement { at, along } => vec![(at, 0, unit(along)?)],
            Measure::Opening { from, to, along } => {
                let along = unit(along.unwrap_or(sub(to, from)))?;
                vec![(to, 1, along), (from, 0, scaled(along, -1.0))]
            }
            // Its reading is found from the cells, and takes the place of this zero.
            Measure::Section { .. } => Vec::new(),
            Measure::Temperature { at } => {
                domain.locate(at).ok_or_else(|| {
                    format!(
                        "reads the point ({}, {}), which is outside the body",
                        at[0], at[1]
                    )
                })?;
                Vec::new()
            }
            Measure::Reaction { ref on, along } => {
                let along = unit(along)?;
                let nodes = sites(domain, on).filter(|site| site.2);
                for (first, axis) in nodes.flat_map(|site| [(site.0, 0), (site.0, 1)]) {
                    if let Some(tie) = self.tie_index(first + axis) {
                        self.ties[tie].terms.push((global, along[axis]));
                    }
                }
                let nodes = on.nodes.iter().copied().collect();
                (self.links.iter_mut()).for_each(|link| link.add_reaction(global, &nodes, along));
                self.gauges.push((global - self.first, 1.0));
                return Ok(());
            }
        };
        for (point, index, along) in probes {
            if let Some(end) = gauge.bar_ends[index] {
                self.couple_end(domain, global, end, along);
                continue;
            }
            let located = domain.locate_on_face(point, &gauge.faces[index]);
            let (cell, natural) = located.map_err(|cause| {
                format!(
                    "reads the point ({}, {}), which {cause}",
                    point[0], point[1]
                )
            })?;
            let forces = domain
                .shape(cell)
                .sample(natural, 0.0)
                .values
                .map(|value| scaled(along, value));
            self.couplings[cell].push(Coupling { global, forces });
        }
        self.gauges.push((global - self.first, -1.0));
        Ok(())
    }
}

/// The first unknown of each node, edge node and jump of a place, its position or offset, and whether it is a node.
fn sites<'a>(
    domain: &'a Domain,
    place: &'a Place,
) -> impl Iterator<Item = (usize, Point, bool)> + 'a {
    let nodes = place
        .nodes
        .iter()
        .map(|&node| (2 * node, domain.model.mesh.nodes[node], true));
    let ends = place.bar_ends.iter().map(|&end| domain.bar_mesh.end(end));
    let nodes = nodes.chain(ends.map(|node| (domain.bar_unknown(node), node.at, true)));
    nodes.chain(domain.edges(place).flat_map(|edge| {
        let (cell, side) = domain.owner(edge);
        let offset = domain.shape(cell).coordinates[EDGE + side];
        [
            (domain.edge_unknown(edge), offset, false),
            (domain.jump_unknown(edge), [0.0; 2], false),
        ]
    }))
}
