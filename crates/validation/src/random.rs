//! Seeded specimens of every kind, for the soak test.

use std::sync::Arc;

use crackel_mechanics::{
    Action, Bar, Bilinear, Bond, Control, Crushing, Exponential, Flaw, FlawKind, Hordijk,
    Interlock, Linear, Load, Material, Model, Plane, Ribs, Softening, Stage, Steel,
};
use crackel_mesh::{
    AggregateShape, Aggregates, Cells, Geometry, GeometryError, Outline, Selection,
};

use crate::dice::Dice;
use crate::specimens::{Meshing, assign, specimen};

const DEPTH: f64 = 100.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Test {
    Bending,
    Tension,
    TensionWithShear,
}

/// What happens besides the test itself.
#[derive(Clone, Copy, Debug, PartialEq)]
enum History {
    Alone,
    UnderWeight,
    UnderPressure,
    Reversed,
    ShutAndSheared,
    SlidWithInterlock,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Feature {
    Plain,
    Notch,
    TwoNotches,
    Holes,
    Aggregates,
    Flaw,
}

/// The specimen of a seed, and its description.
pub(crate) fn random_specimen(seed: u64) -> Result<(Model, String), GeometryError> {
    use Feature::{Holes, Notch, Plain, TwoNotches};
    let mut dice = Dice::new(seed);
    let test = dice.pick(&[
        Test::Bending,
        Test::Bending,
        Test::Tension,
        Test::TensionWithShear,
    ]);
    let feature = dice.pick(&[
        Plain,
        Notch,
        Notch,
        TwoNotches,
        Holes,
        Holes,
        Feature::Aggregates,
        Feature::Aggregates,
        Feature::Flaw,
    ]);
    let length = DEPTH
        * if test == Test::Bending {
            dice.between(2.5, 4.0)
        } else {
            dice.between(1.0, 2.0)
        };
    let middle = 0.5 * length;
    let mut geometry = Geometry::new(Outline::rectangle([0.0, 0.0], [length, DEPTH]));
    let mut flaws = Vec::new();
    match feature {
        Plain => {}
        Notch | TwoNotches => {
            for (mouth, inward) in [(0.0, 1.0), (DEPTH, -1.0)].into_iter().take(
                if feature == Notch || test == Test::Bending {
                    1
                } else {
                    2
                },
            ) {
                let x = middle + dice.between(-20.0, 20.0);
                geometry.add_notch(
                    [x, mouth],
                    [
                        x + dice.between(-8.0, 8.0),
                        mouth + inward * dice.between(12.0, 35.0),
                    ],
                    dice.between(2.0, 5.0),
                );
            }
        }
        Holes => {
            for level in [20.0, 50.0, 80.0].into_iter().take(dice.pick(&[1, 2, 3])) {
                geometry.add_hole(Outline::disc(
                    [middle + dice.between(-25.0, 25.0), level],
                    dice.between(8.0, 22.0),
                ));
            }
        }
        Feature::Aggregates => {
            geometry.add_notch([middle, 0.0], [middle, 15.0], 4.0);
            geometry.add_region(
                "mortar",
                Outline::rectangle([middle - 35.0, 0.0], [middle + 35.0, DEPTH]),
            );
            let mut aggregates = Aggregates::new(dice.between(0.15, 0.3), [9.0, 20.0]);
            aggregates.shape = dice.pick(&[AggregateShape::Circles, AggregateShape::Polygons]);
            (aggregates.within, aggregates.seed, aggregates.gap) =
                (Some("mortar".into()), seed, 3.0);
            geometry.aggregates.push(aggregates);
        }
        Feature::Flaw => {
            let (x, y) = (middle + dice.between(-15.0, 15.0), dice.between(25.0, 40.0));
            let (sin, cos) = dice.between(0.0, std::f64::consts::PI).sin_cos();
            let kind = dice.pick(&[FlawKind::Open, FlawKind::Closed { friction: 0.6 }]);
            flaws.push(Flaw::new(
                [-15.0, 15.0]
                    .map(|reach| [x + reach * cos, y + reach * sin])
                    .to_vec(),
                kind,
            ));
        }
    }
    if test == Test::Bending {
        geometry.add_region("elastic", Outline::rectangle([0.0, 0.0], [30.0, DEPTH]));
        geometry.add_region(
            "elastic",
            Outline::rectangle([length - 30.0, 0.0], [length, DEPTH]),
        );
        geometry.add_group("pin", Selection::Points(vec![[0.0, 0.0]]));
        geometry.add_group("roller", Selection::Points(vec![[length, 0.0]]));
        geometry.add_group(
            "load",
            Selection::Line(vec![[middle - 5.0, DEPTH], [middle + 5.0, DEPTH]]),
        );
    } else {
        geometry.add_group("base", Selection::Line(vec![[0.0, 0.0], [0.0, DEPTH]]));
        geometry.add_group(
            "load",
            Selection::Line(vec![[length, 0.0], [length, DEPTH]]),
        );
    }
    geometry.add_group(
        "sides",
        Selection::Line(vec![[0.0, DEPTH], [length, DEPTH]]),
    );
    let cells = dice.pick(&[Cells::Triangles, Cells::Quads, Cells::Grid]);
    let mut meshing = Meshing {
        seed,
        jitter: dice.pick(&[0.0, 0.15]),
        ..Meshing::new(cells, (10.0 * dice.between(4.0, 7.0)).round() / 10.0)
    };
    if cells == Cells::Grid {
        meshing.angle = dice.pick(&[0.0, 0.0, 20.0, 45.0]);
    }
    let mesh = meshing.mesh(&geometry, [[middle - 40.0, 0.0], [middle + 40.0, DEPTH]])?;

    // Hillerborg's length E Gf / ft², from a fifth of the depth to twenty times it.
    let hillerborg = DEPTH * 10_f64.powf(dice.between(-0.7, 1.3));
    let (young, strength) = (dice.between(15e3, 45e3), dice.between(2.0, 5.0));
    let energy = hillerborg * strength * strength / young;
    let mut material =
        Material::elastic("matrix", young, dice.between(0.1, 0.3)).cracking(strength, energy);
    let laws: [Arc<dyn Softening>; 4] = [
        Arc::new(Exponential),
        Arc::new(Linear),
        Arc::new(Bilinear),
        Arc::new(Hordijk),
    ];
    let law = dice.pick(&laws);
    let description = format!(
        "{test:?}, {feature:?}, {}, {law:?}, E Gf/ft² = {hillerborg:.0}",
        meshing.name()
    );
    material
        .fracture
        .iter_mut()
        .for_each(|fracture| fracture.softening = law.clone());
    // Far enough to pass the peak elastically, and then to open the crack fully.
    let (elastic, opening) = (length * strength / young, energy / strength);
    let travel = match test {
        Test::Bending => [
            None,
            Some(-length / DEPTH * (0.6 * elastic + 2.5 * opening)),
        ],
        Test::Tension => [Some(1.5 * elastic + 4.0 * opening), Some(0.0)],
        Test::TensionWithShear => [1.0, dice.between(-0.8, 0.8)]
            .map(|share| Some(share * (1.5 * elastic + 4.0 * opening))),
    };
    let mut model = specimen(mesh, material, 50.0, travel);
    assign(
        &mut model,
        "aggregates",
        Material::elastic("aggregates", 1.5 * young, 0.2).cracking(2.5 * strength, 2.0 * energy),
    );
    model.plane = dice.pick(&[Plane::Stress, Plane::Strain]);
    model.flaws = flaws;
    let history = add_history(&mut model, &mut dice, test, [elastic, opening]);
    // A bar may cross only a notch that is narrow beside the body.
    let too_short =
        length < 1.5 * DEPTH && matches!(feature, Notch | TwoNotches | Feature::Aggregates);
    let bars = if too_short {
        ""
    } else {
        reinforce(&mut model, &mut dice, test, length)
    };
    Ok((model, format!("{description}, {history:?}{bars}")))
}

/// Gives one specimen in four bars, and half of those crushing. It says what it has done.
fn reinforce(model: &mut Model, dice: &mut Dice, test: Test, length: f64) -> &'static str {
    let kind = dice.pick(&["", "", "", "", "", "", ", bars", ", bars and crushing"]);
    let Some(fracture) = model.materials[0]
        .fracture
        .as_ref()
        .filter(|_| !kind.is_empty())
    else {
        return kind;
    };
    let strength = 10.0 * fracture.tensile_strength;
    model.materials[0].compressive_strength = Some(strength);
    if kind.ends_with("crushing") {
        model.materials[0].crushing =
            Some(Crushing::new(8.8 * strength.sqrt(), strength, [1.0; 2]));
    }
    let (diameter, mut steel) = (dice.between(3.0, 8.0), Steel::elastic(200e3));
    (steel.yield_strength, steel.rupture) = (Some(500.0), dice.pick(&[None, Some([0.05, 540.0])]));
    let ribbed = |good| Bond::Ribbed(Ribs::new(good, strength, diameter, [1.0; 2]));
    let bond = dice.pick(&[ribbed(true), ribbed(true), ribbed(false), Bond::Perfect]);
    // They pass outside the holes, and slope against the mesh.
    let [from, to] = [0; 2].map(|_| dice.between(4.0, 8.0));
    for (face, inward) in [(0.0, 1.0), (DEPTH, -1.0)]
        .into_iter()
        .take(if test == Test::Bending { 1 } else { 2 })
    {
        let path = vec![
            [2.0, face + inward * from],
            [length - 2.0, face + inward * to],
        ];
        let mut bar = Bar::new("bar", path, diameter, steel, bond.clone());
        bar.anchored = [dice.pick(&[true, false]); 2];
        model.bars.push(bar);
    }
    kind
}

/// Adds loads that are held, or stages that follow. `elastic` is the stretch at cracking, and `opening` Gf/ft.
fn add_history(
    model: &mut Model,
    dice: &mut Dice,
    test: Test,
    [elastic, opening]: [f64; 2],
) -> History {
    use History::{Alone, Reversed, ShutAndSheared, SlidWithInterlock, UnderPressure, UnderWeight};
    let history = match test {
        Test::Bending => dice.pick(&[Alone, UnderWeight, UnderPressure, Reversed]),
        _ => dice.pick(&[
            Alone,
            UnderWeight,
            UnderPressure,
            Reversed,
            ShutAndSheared,
            SlidWithInterlock,
        ]),
    };
    let strength = model.materials[0]
        .fracture
        .as_ref()
        .map_or(0.0, |it| it.tensile_strength);
    let add = |model: &mut Model, on, action, steps| {
        model
            .loads
            .push(Load::new(format!("load {}", model.loads.len()), on, action));
        model
            .stages
            .push(Stage::new(vec![model.loads.len() - 1], steps));
    };
    let (end, moved) = (model.loads[0].on.clone(), |x, y| {
        Action::Displacement([Some(x), Some(y)])
    });
    match history {
        Alone => {}
        UnderWeight | UnderPressure => {
            // As in a member some ten metres deep. The test holds its place from the start, and carries what breaks off.
            let stress = 0.03 * strength * dice.between(0.2, 1.0);
            (model.materials.iter_mut()).for_each(|material| material.unit_weight = stress / DEPTH);
            let action = if history == UnderWeight {
                Action::SelfWeight([0.0, -1.0])
            } else {
                Action::Pressure(stress)
            };
            let sides = model
                .mesh
                .group("sides")
                .map(Into::into)
                .unwrap_or_default();
            add(model, sides, action, 2);
            let mut hold = Stage::new(vec![0], 1);
            hold.control = Control::Factor {
                history: vec![1e-9],
            };
            model.stages.push(hold);
            model.stages.reverse();
        }
        Reversed => {
            let back = if test == Test::Bending {
                -0.3
            } else {
                -elastic / (1.5 * elastic + 4.0 * opening)
            };
            let history = vec![dice.between(0.2, 0.7), back, 1.0];
            (model.stages[0].control, model.stages[0].steps) = (Control::Factor { history }, 150);
        }
        ShutAndSheared => {
            model.stages[0].control = Control::Factor {
                history: vec![1.0, 0.0],
            };
            add(model, end.clone(), moved(-elastic, 0.0), 5);
            add(
                model,
                end,
                moved(0.0, dice.pick(&[-3.0, 3.0]) * elastic),
                30,
            );
        }
        SlidWithInterlock => {
            model.materials[0].compressive_strength = Some(10.0 * strength);
            model.materials[0].interlock = Some(Interlock::new(16.0, 1.0, 1.0));
            add(
                model,
                end,
                moved(0.0, dice.pick(&[-2.0, 2.0]) * opening),
                30,
            );
        }
    }
    history
}
