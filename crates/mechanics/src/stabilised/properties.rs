//! What every term must obey. A new kind of term needs one more [`Kind`].

use std::sync::Arc;

use crackel_mesh::{Cell, Mesh};
use crackel_stepping::{ControlEquation, InternalWork, Loading};
use proptest::prelude::*;

use super::faces::CrackInitialState;
use super::lag::ConstitutiveResidual;
use super::term::{ForceUpdate, NonlinearTerm, each_term};
use super::{Histories, Stabilised};
use crate::body::Body;
use crate::body::cut::Cut;
use crate::system::BorderedSystem;
use crate::testing::seeded;
use crate::{
    Action, Bar, Bond, Crushing, Flaw, FlawKind, Fracture, Interlock, Joint, Load, Material, Model,
    Place, Plane, Ribs, Stage, Steel, Support, Water,
};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Young,
    Mature,
    Branched,
    Interlocked,
    Flaw(FlawKind),
    Joint,
    /// A joint between parts, which is a contact.
    Seam,
    /// A bar across a mature crack.
    Bar,
    /// Cells that crush beside a young crack, and pieces beside a mature one.
    Crushing(bool),
    /// Water in a mature crack.
    Water,
    /// Those of a body of revolution, which crack and crush.
    Hoops,
}

fn any_kind() -> impl Strategy<Value = Kind> {
    prop::sample::select(vec![
        Kind::Young,
        Kind::Mature,
        Kind::Branched,
        Kind::Interlocked,
        Kind::Flaw(FlawKind::Open),
        Kind::Flaw(FlawKind::Closed { friction: 0.5 }),
        Kind::Joint,
        Kind::Seam,
        Kind::Bar,
        Kind::Crushing(false),
        Kind::Crushing(true),
        Kind::Water,
        Kind::Hoops,
    ])
}

/// The cells on the plate's middle line, from the bottom up.
const MIDDLE: [usize; 3] = [1, 4, 7];

/// The unknowns of the plate's nodes, and of the nodes and the jumps of its edges, where a seam has doubled some.
const UNKNOWNS: usize = 2 * (20 + 27 + 27);

/// A value for each unknown, up to a third of Gf/ft.
fn any_motion() -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(-0.01..0.01, UNKNOWNS)
}

/// Three by three distorted cells, held at both ends.
fn plate(kind: Kind) -> Model {
    let nodes = (0..16).map(|node| {
        let shift = f64::from(node).sin();
        [node % 4, node / 4].map(|line| 10.0 * f64::from(line) + shift)
    });
    let firsts = (0..9).map(|cell| cell + cell / 3);
    let cells = firsts.map(|first| Cell::Quad([first, first + 1, first + 5, first + 4]));
    let mut material = Material::elastic("concrete", 30e3, 0.2).cracking(3.0, 0.1);
    if kind == Kind::Interlocked {
        material.compressive_strength = Some(32.0);
        material.interlock = Some(Interlock::new(16.0, 1.0, 1.0));
    }
    if matches!(kind, Kind::Bar | Kind::Crushing(_) | Kind::Hoops) {
        material.compressive_strength = Some(20.0);
    }
    if matches!(kind, Kind::Crushing(_) | Kind::Hoops) {
        material.crushing = Some(Crushing::new(5.0, 20.0, [1.0; 2]));
    }
    let mesh = Mesh::new(nodes.collect(), cells.collect());
    let mut model = Model::new(mesh, Plane::Stress, 10.0, material);
    model.supports = vec![Support::new(Place::nodes([0, 4, 8, 12]), [true; 2])];
    let pull = Action::Displacement([Some(1.0), Some(0.0)]);
    model.loads = vec![Load::new("end", Place::nodes([3, 7, 11, 15]), pull)];
    model.stages = vec![Stage::new(vec![0], 1)];
    if kind == Kind::Hoops {
        model.plane = Plane::Axisymmetric;
        model.mesh.nodes.iter_mut().for_each(|it| it[0] += 20.0);
    }
    if kind == Kind::Water {
        let mut water = Water::new(100.0, 0.01);
        water.in_cracks = true;
        let face = Place::edges([[0, 1], [1, 2], [2, 3]]);
        model
            .loads
            .push(Load::new("water", face, Action::Water(water)));
        model.stages[0].loads.push(1);
    }
    if kind == Kind::Bar {
        let mut steel = Steel::elastic(200e3);
        steel.yield_strength = Some(300.0);
        let bond = Bond::Ribbed(Ribs::new(true, 20.0, 4.0, [1.0; 2]));
        model.bars = vec![Bar::new(
            "bar",
            vec![[4.0, 13.0], [26.0, 17.0]],
            4.0,
            steel,
            bond,
        )];
    }
    if let Kind::Flaw(kind) = kind {
        model.flaws = vec![Flaw::new(vec![[13.0, -2.0], [17.0, 32.0]], kind)];
    }
    if matches!(kind, Kind::Joint | Kind::Seam) {
        let mut joint = Joint::new("joint", Place::edges([[2, 6], [6, 10], [10, 14]]), 0.5);
        joint.fracture = Some(Fracture::new(2.0, 0.05));
        model.joints = vec![joint];
    }
    if kind == Kind::Seam {
        model
            .mesh
            .nodes
            .extend([2, 6, 10, 14].map(|node| model.mesh.nodes[node]));
        for (row, cell) in [2, 5, 8].into_iter().enumerate() {
            model.mesh.cells[cell] = Cell::Quad([16 + row, 3 + 4 * row, 7 + 4 * row, 17 + row]);
        }
    }
    model
}

fn product(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn between(a: &[f64], b: &[f64], share: f64) -> Vec<f64> {
    let pairs = a.iter().zip(b);
    pairs.map(|(a, b)| a + share * (b - a)).collect()
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

fn length(vector: &[f64]) -> f64 {
    product(vector, vector).sqrt()
}

/// The plate with terms of one kind, which is moved by hand.
struct Rig {
    scheme: Stabilised,
    system: BorderedSystem,
    /// The last forces of the terms times the solution, its global unknowns included.
    product: f64,
}

impl Rig {
    fn new(kind: Kind) -> Self {
        let (domain, boundary, _) = crate::check::admit(plate(kind)).unwrap();
        let domain = Arc::new(domain);
        let mut body = Body::new(domain.clone(), boundary, &[]).unwrap();
        let mut scheme = Stabilised::new(domain);
        let rest = body.solution.clone();
        scheme.start(&mut body);
        scheme.cut_flaws(&mut body);
        body.factorise().unwrap();
        scheme.young.search.enrich(&mut body, &MIDDLE);
        for (row, cell) in MIDDLE.into_iter().enumerate() {
            let fraction = 0.3 + 0.1 * row as f64;
            let mut cut = Cut::between(cell, [(0, fraction), (2, 0.9 - fraction)]);
            match kind {
                Kind::Flaw(_) | Kind::Joint | Kind::Seam | Kind::Hoops => continue,
                Kind::Young | Kind::Crushing(true) => {
                    scheme.young.crack(&mut body, cell, &rest, 0.0);
                    continue;
                }
                Kind::Branched if row == 1 => {
                    let shape = body.domain().shape(cell);
                    cut = cut.with_branch(&shape, 1, 0.4, [1.0, 0.0]).unwrap();
                }
                _ => {}
            }
            let normals = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0]];
            (scheme.mature).divide(&mut body, cut, |side| {
                CrackInitialState::shut(normals[side], None)
            });
        }
        if matches!(kind, Kind::Crushing(_)) {
            body.factorise().unwrap();
            scheme.crushing.admit(&mut body, &[0, 1, 4, 5, 7], &rest);
        }
        if kind == Kind::Bar {
            scheme.bars.restore(&body, &[]);
        }
        // Any load but the first is held in full.
        let loads = 0..body.domain().model.loads.len();
        let mut loading = Loading::at_rest(loads.map(|load| load == 0).collect());
        loading.held.iter_mut().skip(1).for_each(|it| *it = 1.0);
        for (global, role) in (body.boundary().first..).zip(body.boundary().roles.clone()) {
            body.solution[global] = loading.prescribed(role).0;
        }
        let mut system = BorderedSystem::new(body, loading);
        scheme.begin(&system.body);
        scheme.factorise(&mut system).unwrap();
        scheme.begin(&system.body);
        Self {
            scheme,
            system,
            product: 0.0,
        }
    }

    /// The rig after one step to a `motion`.
    fn after(kind: Kind, motion: &[f64]) -> Self {
        let mut rig = Self::new(kind);
        rig.settle_at(motion);
        rig.scheme.commit(&mut rig.system.body);
        rig
    }

    /// The forces of the terms alone after a motion, with what they hold unchanged.
    fn forces_at(&mut self, motion: &[f64]) -> Vec<f64> {
        let (scheme, body) = (&mut self.scheme, &mut self.system.body);
        let field = body.boundary().first;
        body.solution[..field].copy_from_slice(&motion[..field]);
        let mut forces = vec![0.0; body.solution.len()];
        each_term!(&mut scheme, |term| term.update(body));
        scheme.let_water_in(body);
        scheme.add_forces(body, ForceUpdate::Total, &mut forces);
        // A permanent strain changes the elastic forces, which are no term's.
        let mut virgin = body.solution.clone();
        virgin[field] = 0.0;
        for cell in body
            .permanently_strained()
            .into_iter()
            .filter(|&it| scheme.young.search.index(it).is_none())
        {
            for (solution, sense) in [(&body.solution, 1.0), (&virgin, -1.0)] {
                let mut own = vec![0.0; forces.len()];
                match (body.pieces(cell), body.element(cell)) {
                    (Some(pieces), _) => {
                        pieces.scatter(&pieces.forces(&pieces.gather(solution)), &mut own)
                    }
                    (None, element) => {
                        element.scatter(&element.forces(&element.gather(solution)), &mut own)
                    }
                }
                own[field] *= solution[field];
                (forces.iter_mut().zip(own)).for_each(|(sum, it)| *sum += sense * it);
            }
        }
        self.product = product(&forces, &body.solution);
        forces.truncate(field);
        forces.resize(UNKNOWNS, 0.0);
        forces
    }

    /// The same, once what they hold has followed the law.
    fn settle_at(&mut self, motion: &[f64]) -> Vec<f64> {
        for round in 0..4 {
            self.forces_at(motion);
            let (scheme, mut lag) = (&mut self.scheme, ConstitutiveResidual::default());
            each_term!(&mut scheme, |term| term.add_law_residual(&mut lag));
            let round = scheme.relaxation.next(round, 30, lag);
            each_term!(&mut scheme, |term| term.update_frozen_state(round));
        }
        self.forces_at(motion)
    }

    /// The out-of-balance forces of the whole body.
    fn residual(&mut self) -> Vec<f64> {
        let (scheme, system) = (&mut self.scheme, &mut self.system);
        each_term!(&mut scheme, |term| term.update(&system.body));
        scheme.let_water_in(&system.body);
        scheme.update_forces(system);
        let active = system.body.active_unknowns().iter();
        active.map(|&unknown| system.forces[unknown]).collect()
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 160, ..seeded() })]

    #[test]
    fn the_tangent_is_the_derivative_of_the_forces(kind in any_kind(), earlier in any_motion(), mut motion in any_motion()) {
        let mut rig = Rig::after(kind, &earlier);
        rig.system.body.boundary().ties.iter().for_each(|tie| motion[tie.unknown] = 0.0);
        rig.settle_at(&motion);
        // Where a closing crack turns, the tangent is made positive on purpose.
        prop_assume!(rig.scheme.young.cells.iter().all(|cell| cell.response.shear_modulus >= 0.0));
        rig.scheme.factorise(&mut rig.system).unwrap();
        let before = rig.residual();
        let energy = rig.system.solve(&ControlEquation::factor(0.0)).unwrap();
        // A bar that slides and yields all along is held only by the stiffness that is added to the tangent on purpose.
        prop_assume!(rig.system.direction.iter().all(|change| change.abs() < 1.0));
        let (scheme, share) = (&mut rig.scheme, 1e-7);
        each_term!(&mut scheme, |term| {
            (0..term.part_count()).for_each(|part| term.set_search_direction(part, &rig.system));
            let correction: f64 = (0..term.part_count()).map(|part| term.slope_correction(part, share)).sum();
            assert!(correction.abs() < 1e-3 * share * energy);
        });
        // A small share of Newton's step must remove that share of the residual.
        rig.system.advance(share);
        let removed: Vec<f64> = difference(&before, &rig.residual()).iter().map(|force| force / share).collect();
        prop_assert!(length(&difference(&removed, &before)) < 1e-3 * length(&before));
    }

    #[test]
    fn forces_that_are_carried_through_an_iteration_are_the_true_ones(kind in any_kind(), earlier in any_motion(), mut motion in any_motion()) {
        let (mut rig, equation) = (Rig::after(kind, &earlier), ControlEquation::factor(0.0));
        prop_assume!(rig.scheme.updates_forces_incrementally(&rig.system.body, &equation));
        rig.system.body.boundary().ties.iter().for_each(|tie| motion[tie.unknown] = 0.0);
        rig.settle_at(&motion);
        rig.scheme.factorise(&mut rig.system).unwrap();
        let before = rig.residual();
        for _ in 0..3 {
            rig.scheme.factorise(&mut rig.system).unwrap();
            rig.scheme.iterate(&mut rig.system, &equation).unwrap();
        }
        let active = rig.system.body.active_unknowns().iter();
        let carried: Vec<f64> = active.map(|&unknown| rig.system.forces[unknown]).collect();
        prop_assert!(length(&difference(&carried, &rig.residual())) <= 1e-6 * length(&before));
    }

    #[test]
    fn the_forces_have_an_energy_while_the_strengths_are_held(kind in any_kind(), corners in prop::array::uniform3(any_motion())) {
        let mut rig = Rig::after(kind, &corners[0]);
        rig.settle_at(&corners[1]);
        let (mut work, mut turnover) = (0.0, 0.0);
        for side in 0..3 {
            let (from, to) = (&corners[side], &corners[(side + 1) % 3]);
            for point in 0..300 {
                let forces = rig.forces_at(&between(from, to, (f64::from(point) + 0.5) / 300.0));
                let fraction = product(&forces, &difference(to, from));
                (work, turnover) = (work + fraction, turnover + fraction.abs());
            }
        }
        prop_assert!(work.abs() <= 3e-3 * turnover, "{work} of {turnover}");
    }

    #[test]
    fn the_account_holds_the_work_of_the_forces_and_creates_none(kind in any_kind(), corners in prop::array::uniform2(any_motion())) {
        let (mut rig, rest) = (Rig::new(kind), vec![0.0; UNKNOWNS]);
        let (mut motion, mut forces) = (rest.clone(), rest.clone());
        let (mut work, mut most, mut booked, mut worst) = (0.0, 0.0, 0.0, 0.0);
        // A young crack answers a permanent strain only between steps. So there the error is of first order in the step.
        let steps = if kind == Kind::Crushing(true) { 1200 } else { 150 };
        for [from, to] in [[&rest, &corners[0]], [&corners[0], &corners[1]], [&corners[1], &rest]] {
            for step in 1..=steps {
                // The first steps are short, as cracks open in them.
                let next = between(from, to, (f64::from(step) / f64::from(steps)).powi(2));
                let (before, new) = (rig.system.body.solution.clone(), rig.settle_at(&next));
                work += product(&between(&forces, &new, 0.5), &difference(&next, &motion));
                let InternalWork { elastic, fracture, friction, stabilisation, steel, bond, crushing, transition_energy, product: held, water, .. } = rig.scheme.account(&rig.system.body, &before);
                // What crushing stores is half the product of its forces and displacements.
                let elastic = elastic + 0.5 * (rig.product - held);
                work += water.values().sum::<f64>();
                booked += fracture.smooth + friction.smooth + stabilisation.smooth + steel.smooth + bond.smooth + crushing.smooth + transition_energy;
                (most, worst) = (work.abs().max(most), (work - booked - elastic).abs().max(worst));
                // Crushing gives out what the elastic cells would otherwise hold.
                let taken = if matches!(kind, Kind::Crushing(_) | Kind::Hoops) { booked } else { work };
                prop_assert!(taken >= -1e-3 * most, "the terms have given out {taken}");
                rig.scheme.commit(&mut rig.system.body);
                (motion, forces) = (next, new);
            }
        }
        prop_assert!(worst <= 0.01 * most, "{worst} of {most}");
    }

    #[test]
    fn a_rigid_motion_changes_nothing_and_takes_no_work(kind in any_kind(), earlier in any_motion(), motion in any_motion(), [x, y, turn] in prop::array::uniform3(-1.0..1.0)) {
        let mut rig = Rig::after(kind, &earlier);
        let domain = rig.system.body.domain().clone();
        // A ring can move only along its axis.
        let [x, turn] = [x, turn].map(|it| if kind == Kind::Hoops { 0.0 } else { it });
        let nodes = &domain.model.mesh.nodes;
        let mut rigid: Vec<f64> = nodes.iter().flat_map(|node| [x - turn * node[1], y + turn * node[0]]).collect();
        rigid.resize(UNKNOWNS, 0.0);
        for node in &domain.bar_mesh.nodes {
            let (moved, unknown) = ([x - turn * node.at[1], y + turn * node.at[0]], domain.bar_unknown(node));
            match node.end {
                Some(_) => rigid[unknown..unknown + 2].copy_from_slice(&moved),
                None => rigid[unknown] = product(&moved, &node.along),
            }
        }
        let forces = rig.settle_at(&motion);
        prop_assert_eq!(rig.scheme.water.is_empty(), kind != Kind::Water);
        let moved = rig.forces_at(&difference(&motion, &rigid));
        prop_assert!(length(&difference(&moved, &forces)) <= 1e-8 * length(&forces));
        prop_assert!(product(&forces, &rigid).abs() <= 1e-10 * length(&forces) * length(&rigid));
    }

    #[test]
    fn a_stored_history_gives_the_same_forces(kind in any_kind(), earlier in any_motion(), motion in any_motion()) {
        let (mut rig, mut resumed) = (Rig::after(kind, &earlier), Rig::new(kind));
        let stored = serde_json::to_string(&rig.scheme.histories()).unwrap();
        let histories: Histories = serde_json::from_str(&stored).unwrap();
        resumed.forces_at(&earlier);
        resumed.scheme.restore(&mut resumed.system.body, &histories);
        prop_assert_eq!(resumed.settle_at(&motion), rig.settle_at(&motion));
    }
}
