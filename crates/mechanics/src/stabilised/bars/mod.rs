//! The bars: their steel, their bond and their dowel action.

mod anchorage_state;
mod anchorages;
mod describe;
mod spring_state;

use std::collections::BTreeMap;
use std::sync::Arc;

use crackel_laws::bar_springs::{ConvergedState, bond_share, dowel_share};
use crackel_laws::tensor::Voigt;
use crackel_stepping::InternalWork;
use serde::{Deserialize, Serialize};

use super::lag::{ConstitutiveResidual, StaggeredIteration};
use super::term::{ForceUpdate, NonlinearTerm};
use crate::system::BorderedSystem;

use crate::bar_mesh::Embedded;
use crate::body::springs::{Kind, Spring, attachment, set_stiffness, value};
use crate::body::{Body, Form, Tag};
use crate::domain::Domain;
pub(crate) use anchorage_state::Split;
use spring_state::BarSpringState;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct History(usize, Kind, ConvergedState);

/// The springs of the stretch of one bar in one cell.
#[derive(Debug)]
struct Host {
    /// Whether the body has the unknowns that they have now.
    is_attached: bool,
    states: Vec<BarSpringState>,
    /// The cells whose unknowns they have, with the form that each had.
    forms: Vec<(usize, Form)>,
    /// Whether the next tangent must be exact.
    exact: bool,
    /// The longest slip of its bond, and whether any spring may be beyond the peak of its law. Few are.
    slip: f64,
    softens: bool,
}

#[derive(Debug)]
pub(super) struct Bars {
    domain: Arc<Domain>,
    hosts: Vec<Host>,
    /// The host of the steel from each node on.
    host_of: Vec<usize>,
    /// The stations of each of the domain's anchorages.
    anchorages: Vec<Vec<anchorage_state::Frozen>>,
    /// That of the body, when the springs were last made.
    revision: usize,
}

impl Host {
    /// Notes what the lag needs to know of new strains.
    fn survey(&mut self) {
        let bonds = self.states.iter().filter(|it| it.spring.kind == Kind::Bond);
        self.slip = bonds.fold(0.0, |most, it| it.strain.abs().max(most));
        self.softens = self.states.iter().any(BarSpringState::softens);
    }

    /// Makes the springs anew for the cells as they are now, if one has changed.
    fn refit(&mut self, body: &Body, embedded: &Embedded) {
        if self
            .forms
            .iter()
            .all(|&(cell, known)| body.form(cell) == known)
        {
            return;
        }
        self.forms
            .iter_mut()
            .for_each(|entry| entry.1 = body.form(entry.0));
        self.is_attached = false;
        let known = std::mem::take(&mut self.states);
        for spring in body.springs(embedded) {
            let same = known
                .iter()
                .find(|it| (it.spring.node, it.spring.kind) == (spring.node, spring.kind));
            let mut state = same
                .cloned()
                .unwrap_or_else(|| BarSpringState::new(spring.clone(), ConvergedState::default()));
            let earlier = std::mem::replace(&mut state.spring, spring).row;
            state.earlier_row.get_or_insert(earlier);
            state.factorised = f64::NAN;
            self.states.push(state);
        }
    }
}

impl Bars {
    pub fn new(domain: Arc<Domain>) -> Self {
        let mut host_of = vec![0; domain.bar_mesh.nodes.len()];
        for (host, embedded) in domain.bar_mesh.embedded.iter().enumerate() {
            let own = embedded
                .nodes
                .iter()
                .filter(|&&node| domain.bar_mesh.nodes[node].cell == embedded.cell);
            own.for_each(|&node| host_of[node] = host);
        }
        Self {
            domain,
            host_of,
            anchorages: Vec::new(),
            hosts: Vec::new(),
            revision: 0,
        }
    }

    pub fn histories(&self) -> Vec<History> {
        self.states()
            .map(|it| History(it.spring.node, it.spring.kind, it.converged))
            .collect()
    }

    pub fn restore(&mut self, body: &Body, histories: &[History]) {
        let (bar_mesh, converged_states) = (
            &self.domain.bar_mesh,
            BTreeMap::from_iter(histories.iter().map(|it| ((it.0, it.1), it.2))),
        );
        // A checkpoint of format 2 lacks some of these springs, which then take hold where the bars are.
        let late = |spring: &Spring| ConvergedState {
            strain: f64::from(matches!(spring.kind, Kind::Anchor | Kind::Straight))
                * value(&spring.row, &body.solution),
            ..ConvergedState::default()
        };
        let host = |embedded: &Embedded| {
            let next = (embedded.nodes)
                .iter()
                .filter(|&&node| bar_mesh.piece(node).is_some())
                .map(|node| bar_mesh.nodes[node + 1].cell);
            let mut cells: Vec<usize> = next.chain([embedded.cell]).collect();
            cells.dedup();
            let springs = body.springs(embedded).into_iter();
            Host {
                is_attached: false,
                states: springs
                    .map(|it| {
                        (
                            converged_states
                                .get(&(it.node, it.kind))
                                .copied()
                                .unwrap_or_else(|| late(&it)),
                            it,
                        )
                    })
                    .map(|(converged, it)| BarSpringState::new(it, converged))
                    .collect(),
                forms: cells
                    .into_iter()
                    .map(|cell| (cell, body.form(cell)))
                    .collect(),
                exact: true,
                slip: 0.0,
                softens: false,
            }
        };
        self.hosts = bar_mesh.embedded.iter().map(host).collect();
        self.revision = body.revision;
    }

    fn states(&self) -> impl Iterator<Item = &BarSpringState> {
        self.hosts.iter().flat_map(|host| &host.states)
    }

    fn states_mut(&mut self) -> impl Iterator<Item = &mut BarSpringState> {
        self.hosts.iter_mut().flat_map(|host| &mut host.states)
    }

    /// The state at the last step of one kind of spring, at each node.
    fn converged_states(&self, kind: Kind) -> Vec<ConvergedState> {
        let mut converged_states =
            vec![ConvergedState::default(); self.domain.bar_mesh.nodes.len()];
        (self.states().filter(|it| it.spring.kind == kind))
            .for_each(|it| converged_states[it.spring.node] = it.converged);
        converged_states
    }

    fn last_strain(&self, node: usize) -> Option<f64> {
        Some(
            self.domain.model.bars[self.domain.bar_mesh.nodes[node].bar]
                .steel
                .rupture?[0],
        )
    }

    /// The node from which the steel is strained farthest beyond its rupture, if any is. That relieves the rest.
    pub fn overstrained(&self) -> Option<usize> {
        let steel = self
            .states()
            .filter(|it| it.spring.kind == Kind::Steel && it.acts());
        let loads = steel.filter_map(|it| {
            Some((
                it.spring.node,
                (it.strain - it.origin()) / self.last_strain(it.spring.node)?,
            ))
        });
        loads
            .filter(|load| load.1 > 1.0)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|load| load.0)
    }

    /// The cell of each piece of steel, and its force times its length: now, or else at the last step.
    pub fn virials(&self, now: bool) -> impl Iterator<Item = (usize, f64)> {
        self.states()
            .filter(|it| it.spring.kind == Kind::Steel)
            .map(move |it| {
                let stress = if now { it.stress } else { it.converged.stress };
                (
                    self.domain.bar_mesh.nodes[it.spring.node].cell,
                    it.spring.weight * stress,
                )
            })
    }

    /// The present stress of the steel from each node on.
    pub fn steel_stresses(&self) -> Vec<f64> {
        let mut stresses = vec![0.0; self.domain.bar_mesh.nodes.len()];
        (self.states().filter(|it| it.spring.kind == Kind::Steel))
            .for_each(|it| stresses[it.spring.node] = it.stress);
        stresses
    }

    /// The forces on the unknowns at the last step, of the springs at the nodes that are `wanted`.
    pub fn forces(&self, wanted: impl Fn(usize) -> bool) -> impl Iterator<Item = (usize, f64)> {
        self.states()
            .filter(move |it| wanted(it.spring.node))
            .flat_map(|it| {
                let force = it.spring.weight * it.converged.stress;
                it.spring
                    .row
                    .iter()
                    .map(move |&(unknown, weight)| (unknown as usize, force * weight))
            })
    }

    pub fn rupture(&mut self, node: usize) {
        let strain = self.last_strain(node);
        let steel = self
            .states_mut()
            .filter(|it| (it.spring.node, it.spring.kind) == (node, Kind::Steel));
        steel.for_each(|it| it.rupture = strain);
    }
}

impl NonlinearTerm for Bars {
    fn begin(&mut self, body: &Body) {
        let (domain, steel) = (self.domain.clone(), self.converged_states(Kind::Steel));
        for state in self.states_mut() {
            let node = state.spring.node;
            let bar = &domain.model.bars[domain.bar_mesh.nodes[node].bar];
            // The last node of a bar has no steel of its own, so none is taken from another bar.
            let strain = 0.5 * (steel[node].max_strain + steel[node.saturating_sub(1)].max_strain);
            // Bond and dowel action go with the root of the concrete's strength.
            let grown = domain
                .condition(domain.bar_mesh.nodes[node].cell)
                .strengths
                .compressive
                .sqrt();
            state.begin(match state.spring.kind {
                Kind::Bond => grown * bond_share(bar.steel, strain),
                Kind::Dowel(_) if steel[node].broken => 0.0,
                Kind::Dowel(_) => grown * dowel_share(bar.steel, steel[node].stress),
                _ => 1.0,
            });
        }
        self.hosts.iter_mut().for_each(|host| host.exact = true);
        self.update(body);
        self.begin_anchorages(body);
    }

    fn extrapolate(&mut self, _: f64) {}

    fn update(&mut self, body: &Body) {
        if std::mem::replace(&mut self.revision, body.revision) != body.revision {
            (self.hosts.iter_mut().zip(&self.domain.bar_mesh.embedded))
                .for_each(|(host, embedded)| host.refit(body, embedded));
        }
        for host in &mut self.hosts {
            (host.states.iter_mut())
                .for_each(|it| it.set_strain(value(&it.spring.row, &body.solution)));
            host.survey();
        }
    }

    fn part_count(&self) -> usize {
        self.hosts.len()
    }

    fn add_forces(&mut self, part: usize, _: &Body, update: ForceUpdate, forces: &mut [f64]) {
        (self.hosts[part].states.iter_mut()).for_each(|it| it.add_forces(update, forces));
    }

    fn set_tangents(&mut self, body: &mut Body) {
        for (element, host) in (self.domain.cell_count()..).zip(&mut self.hosts) {
            let (exact, mut changed) = (std::mem::take(&mut host.exact), false);
            (host.states.iter_mut()).for_each(|state| changed |= state.renew_tangent(exact));
            if !std::mem::replace(&mut host.is_attached, true) {
                let springs = host.states.iter().map(|it| &it.spring);
                body.attach(element, Tag::Bars, Some(attachment(springs)));
            }
            if changed {
                let tangents = host.states.iter().map(|it| (&it.spring, it.factorised));
                body.change_attachment(element, Tag::Bars, |it| set_stiffness(it, tangents));
            }
        }
    }

    fn set_search_direction(&mut self, part: usize, system: &BorderedSystem) {
        (self.hosts[part].states.iter_mut())
            .for_each(|it| it.change = value(&it.spring.row, &system.direction));
    }

    fn slope_correction(&self, part: usize, step_length: f64) -> f64 {
        let states = self.hosts[part].states.iter();
        states.map(|it| it.slope_correction(step_length)).sum()
    }

    fn advance(&mut self, part: usize, _: &Body, step_length: f64) {
        let host = &mut self.hosts[part];
        (host.states.iter_mut()).for_each(|it| it.advance(step_length));
        host.survey();
    }

    fn add_law_residual(&mut self, lag: &mut ConstitutiveResidual) {
        for host in &self.hosts {
            lag.widest = lag.widest.max(host.slip);
            if host.softens {
                host.states.iter().for_each(|it| it.add_law_residual(lag));
            }
        }
        self.add_anchorage_residual(lag);
    }

    fn update_frozen_state(&mut self, round: StaggeredIteration) {
        for host in self.hosts.iter_mut().filter(|it| it.softens) {
            (host.states.iter_mut()).for_each(|it| it.update_frozen_state(round));
        }
        self.update_anchorages(round);
    }

    fn account(
        &self,
        body: &Body,
        before: &[f64],
        _: &dyn Fn(usize) -> bool,
        work: &mut InternalWork,
    ) {
        self.states()
            .for_each(|state| state.add_work([before, &body.solution], work));
    }

    fn commit(&mut self, _: &Body) {
        self.states_mut().for_each(BarSpringState::commit);
    }

    fn stress(&self, _: &Body, _: usize) -> Option<Voigt> {
        None
    }
}
