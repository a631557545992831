//! What must not change the result.

use crackel_mechanics::{
    Action, Analysis, Control, Enrichment, Flaw, FlawKind, Model, Place, Scheme,
};
use crackel_mesh::{Cell, Mesh};

use crate::specimens::*;

/// The same cells crack, and the forces agree to the tolerance of equilibrium.
#[track_caller]
fn assert_same(analysis: &Analysis, reference: &Analysis, force_unit: f64) {
    assert!(last(reference).cracked > 8 && last(reference).loads[0].force < 0.6 * peak(reference));
    assert_eq!(last(analysis).cracked, last(reference).cracked);
    assert_eq!(analysis.steps().len(), reference.steps().len());
    for (force, expected) in forces(analysis).into_iter().zip(forces(reference)) {
        assert!(
            (force * force_unit - expected).abs() < 1e-4 * peak(reference),
            "{force} for {expected}"
        );
    }
}

fn changed(change: impl FnOnce(&mut Model)) -> Analysis {
    let mut model = notched_plate(5.0);
    change(&mut model);
    run(model)
}

#[test]
fn a_quarter_turn() {
    let turned = changed(|model| {
        model
            .mesh
            .nodes
            .iter_mut()
            .for_each(|node| *node = [-node[1], node[0]]);
        model.loads[0].action = Action::Displacement([Some(-0.02), Some(0.08)]);
    });
    assert_same(&turned, &changed(|_| {}), 1.0);
}

#[test]
fn renumbering() {
    let renumbered = changed(|model| {
        let count = model.mesh.nodes.len();
        let new = |node: usize| count - 1 - node;
        let cells = model
            .mesh
            .cells
            .iter()
            .rev()
            .map(|cell| match *cell.corners() {
                [a, b, c] => Cell::Triangle([b, c, a].map(new)),
                [a, b, c, d] => Cell::Quad([b, c, d, a].map(new)),
                _ => unreachable!(),
            });
        model.mesh = Mesh::new(
            model.mesh.nodes.iter().rev().copied().collect(),
            cells.collect(),
        );
        for place in [&mut model.supports[0].on, &mut model.loads[0].on] {
            *place = Place::edges(place.edges.iter().map(|edge| edge.map(new)));
        }
    });
    assert_same(&renumbered, &changed(|_| {}), 1.0);
}

#[test]
fn metres_and_kilonewtons() {
    let converted = changed(|model| {
        model
            .mesh
            .nodes
            .iter_mut()
            .flatten()
            .for_each(|coordinate| *coordinate *= 1e-3);
        model.thickness *= 1e-3;
        model.materials[0] = crackel_mechanics::Material::elastic("concrete", 1e3 * YOUNG, 0.2)
            .cracking(1e3 * STRENGTH, ENERGY);
        model.loads[0].action = Action::Displacement([Some(0.08e-3), Some(0.02e-3)]);
    });
    assert_same(&converted, &changed(|_| {}), 1e3);
}

#[test]
fn plain_refactorisation() {
    // The finer mesh is large enough to be condensed onto a zone.
    for (size, enrichment) in [
        (5.0, Enrichment::Cracked),
        (5.0, Enrichment::NodeNeighbours),
        (5.0, Enrichment::All),
        (2.0, Enrichment::Cracked),
    ] {
        let [fast, plain] = [false, true].map(|plain| {
            let mut model = notched_plate(size);
            (model.method.plain_refactorisation, model.method.enrichment) =
                (plain, Some(enrichment));
            run(model)
        });
        assert_same(&fast, &plain, 1.0);
        assert_balanced(&fast);
    }
}

#[test]
fn the_number_of_threads() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        // Fine enough for the solver to split its fronts.
        pool.install(|| run(notched_plate(1.2)))
    });
    assert!(one.steps() == three.steps() && one.fields() == three.fields());
}

#[test]
fn resuming_at_every_step() {
    let variants: [fn(&mut Model); 5] = [
        |_| {},
        |model| model.method.scheme = Scheme::Published,
        |model| model.stages[0].control = Control::ArcLength,
        |model| {
            model.stages[0].control = Control::Factor {
                history: vec![0.5, -0.1, 4.0],
            }
        },
        |model| {
            model.flaws.push(Flaw::new(
                vec![[40.0, 30.0], [60.0, 42.0]],
                FlawKind::Closed { friction: 0.5 },
            ))
        },
    ];
    for (index, variant) in variants.into_iter().enumerate() {
        let mut model = notched_plate(if index == 0 { 2.0 } else { 5.0 });
        variant(&mut model);
        let (unbroken, mut broken) = (run(model.clone()), Analysis::new(model.clone()).unwrap());
        while broken.advance().unwrap().is_some() {
            let mut checkpoint = broken.checkpoint();
            if broken.steps().len() % 12 == 0 {
                checkpoint =
                    serde_json::from_str(&serde_json::to_string(&checkpoint).unwrap()).unwrap();
            }
            broken = Analysis::resume(model.clone(), checkpoint).unwrap();
        }
        assert!(broken.steps() == unbroken.steps(), "variant {index}");
        assert!(
            broken.fields() == unbroken.fields() && broken.cracks() == unbroken.cracks(),
            "variant {index}"
        );
    }
}
