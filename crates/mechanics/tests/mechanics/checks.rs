//! What is refused or warned of.

use crackel_mechanics::{Analysis, Flaw, FlawKind, Model, Subject, Support};

use crate::specimens::*;

fn sound() -> Model {
    bar(grid([4, 2], 10.0), concrete(), pull(0.01), 2)
}

#[test]
fn a_model_that_cannot_be_analysed_names_the_part_at_fault() {
    type Damage = fn(&mut Model);
    let cases: [(Damage, Subject, &str); 9] = [
        (|model| model.supports.truncate(1), Subject::Supports, "y"),
        (
            |model| model.thickness = f64::NAN,
            Subject::Model,
            "thickness",
        ),
        (
            |model| model.materials[0].poisson = 0.5,
            Subject::Material(0),
            "Poisson",
        ),
        (
            |model| model.cell_materials[3] = 1,
            Subject::Model,
            "material",
        ),
        (
            |model| model.mesh.nodes[6] = [35.0, 10.0],
            Subject::Mesh,
            "tangled",
        ),
        (
            |model| model.loads[0].on.nodes.push(99),
            Subject::Load(0),
            "node",
        ),
        (
            |model| model.stages[0].steps = 0,
            Subject::Stage(0),
            "steps",
        ),
        (
            |model| {
                model
                    .supports
                    .push(Support::new(model.loads[0].on.clone(), [true, false]))
            },
            Subject::Load(0),
            "contradicts",
        ),
        (
            |model| {
                model
                    .flaws
                    .push(Flaw::new(vec![[50.0, 0.0], [60.0, 9.0]], FlawKind::Open))
            },
            Subject::Flaw(0),
            "outside",
        ),
    ];
    assert!(sound().check().unwrap().is_empty());
    for (damage, subject, cause) in cases {
        let mut model = sound();
        damage(&mut model);
        let error = Analysis::new(model).unwrap_err();
        assert!(
            error.subject == subject && error.message.contains(cause),
            "{error:?}"
        );
    }
}

#[test]
fn an_element_too_large_for_its_law_is_named_with_the_size_that_it_needs() {
    let warnings = bar(grid([2, 1], 500.0), concrete(), pull(0.01), 2)
        .check()
        .unwrap();
    // E Gf / ft² is 333.3.
    assert!(
        warnings[0].message.contains("element ") && warnings[0].message.contains("333.3"),
        "{warnings:?}"
    );
}

#[test]
fn compression_beyond_the_strength_warns_of_crushing() {
    for (shortening, warns) in [(0.03, false), (0.05, true)] {
        let mut model = bar(grid([4, 2], 10.0), concrete(), pull(-shortening), 2);
        model.materials[0].compressive_strength = Some(30.0);
        assert_eq!(
            run(model)
                .warnings()
                .iter()
                .any(|warning| warning.code == "crushing"),
            warns
        );
    }
}

#[test]
fn a_checkpoint_of_another_model_is_refused() {
    let checkpoint = run(notched_plate(5.0)).checkpoint();
    assert_eq!(
        Analysis::resume(sound(), checkpoint).unwrap_err().subject,
        Subject::Checkpoint
    );
}
