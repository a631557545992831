//! Bodies of revolution, against closed forms and where they meet other features.

use std::f64::consts::{PI, TAU};

use crackel::mechanics::Mode;
use crackel::{FailureKind, Outcome, Problem};

use crate::block::{CRACKING, WATER, WEIGHT, YOUNG, checked, column, finished, last};
use crate::fixture::{Desk, assert_contains, assert_near};

/// The text of an elastic ring between two radii, in N and mm.
fn ring_file([inner, outer]: [f64; 2], height: f64, size: f64, keys: &str) -> String {
    format!(
        "units = {{ length = 'mm', force = 'N' }}
        model.plane = 'axisymmetric'
        geometry.outline = {{ x = [{inner}, {outer}], y = [0, {height}] }}
        mesh.size = {size}
        materials.concrete = {{ young = {YOUNG}, poisson = 0.2, density = '2400 kg/m^3', expansion = 1e-5 }}
        {keys}"
    )
}

pub fn ring(radii: [f64; 2], height: f64, size: f64, keys: &str, assignments: &[&str]) -> Problem {
    let mut problem = Problem::parse(&ring_file(radii, height, size, keys)).unwrap();
    assignments
        .iter()
        .for_each(|it| problem.assign(it).unwrap());
    problem
}

const PIPE: &str = "supports = [{ on = { y = 0 }, fix = 'y' }]
    loads.inside = { on = { x = 100 }, pressure = 1 }
    gauges.bore = { displacement = [100, 25], along = 'x' }
    control.steps = 1";

const HOOPS: &str = "bars.hoops={ ring = [200, 5], repeat = { count = 5, step = [0, 10] }, diameter = 8, yield_strength = 500, bond = 'perfect' }";

fn pipe(assignments: &[&str]) -> Problem {
    ring([100.0, 200.0], 50.0, 10.0, PIPE, assignments)
}

/// The radial displacement of that pipe at a radius, under an inner and an outer pressure.
fn lame(radius: f64, [inner, outer]: [f64; 2], poisson: f64) -> f64 {
    ((1.0 - poisson) * (inner - 4.0 * outer) * radius
        + (1.0 + poisson) * (inner - outer) * 4e4 / radius)
        / (3.0 * YOUNG)
}

fn radii(outcome: &Outcome) -> impl Iterator<Item = f64> {
    (0..outcome.summary.cells).map(|cell| outcome.analysis.centre(cell)[0])
}

#[test]
fn a_thick_pipe_is_lames() {
    for poisson in [0.0, 0.2, 0.4] {
        for outcome in finished(&pipe(&[&format!("materials.concrete.poisson={poisson}")])) {
            assert_near(
                last(&outcome, "bore"),
                lame(100.0, [1.0, 0.0], poisson),
                0.005,
            );
            assert_near(last(&outcome, "force"), TAU * 100.0 * 50.0, 1e-9);
            // The whole wall is in tension, so zero is not in the range.
            let [least, most] = outcome.summary.hoop_stresses.unwrap();
            assert_near(least, 2.0 / 3.0, 0.06);
            assert_near(most, 5.0 / 3.0, 0.1);
            for (radius, stress) in radii(&outcome).zip(outcome.analysis.fields().hoop_stresses) {
                assert_near(
                    stress,
                    (1.0 + 4e4 / (radius * radius)) / 3.0,
                    if poisson > 0.3 { 0.06 } else { 0.02 },
                );
            }
        }
    }
}

#[test]
fn an_even_stress_is_exact_on_any_mesh_up_to_the_axis() {
    let keys = "supports = [{ on = { y = 0 }, fix = 'y' }]
        loads.around = { on = { x = 100 }, pressure = 2 }
        loads.above = { on = { y = 80 }, pressure = 5 }
        control.steps = 1";
    for enrichment in ["cracked", "all"].map(|it| {
        format!(
            "method.enrichment={}",
            if it == "all" { "'all'" } else { "0" }
        )
    }) {
        for outcome in finished(&ring(
            [0.0, 100.0],
            80.0,
            17.0,
            keys,
            &["mesh.jitter=0.25", &enrichment],
        )) {
            let fields = outcome.analysis.fields();
            for (stress, hoop) in fields.stresses.iter().zip(fields.hoop_stresses) {
                let errors = [stress[0] + 2.0, stress[1] + 5.0, stress[2], hoop + 2.0];
                assert!(errors.iter().all(|it| it.abs() < 1e-6), "{errors:?}");
            }
        }
    }
}

#[test]
fn a_round_plate_bends_as_kirchhoffs() {
    let keys = "supports = [{ on = { x = 1000, y = 20 }, fix = 'y' }]
        loads.above = { on = { y = 40 }, pressure = 0.001 }
        gauges.sag = { displacement = [0, 20], along = '-y' }
        control.steps = 1";
    let rigidity = YOUNG * 40_f64.powi(3) / (12.0 * 0.96);
    let outcome = checked(&ring([0.0, 1000.0], 40.0, 4.0, keys, &[]));
    assert_near(
        last(&outcome, "sag"),
        0.001 * 1e12 * 5.2 / (64.0 * rigidity * 1.2),
        0.01,
    );
}

#[test]
fn hoops_share_the_pressure_and_then_carry_it_alone() {
    // The hoops press on the outside by this much for each unit of its displacement.
    let (steel, free) = (PI * 16.0 / 10.0, lame(200.0, [1.0, 0.0], 0.2));
    let spring = 200e3 * steel / 4e4;
    let outer = spring * free / (1.0 - spring * lame(200.0, [0.0, 1.0], 0.2));
    for outcome in finished(&pipe(&[HOOPS])) {
        assert_near(last(&outcome, "bore"), lame(100.0, [1.0, outer], 0.2), 0.01);
        assert_near(last(&outcome, "steel_stress"), outer * 200.0 / steel, 0.01);
    }
    let burst = ["loads.inside.pressure=40", "control.steps=40", HOOPS];
    let outcome = checked(&pipe(&[&CRACKING[..], &burst].concat()));
    let summary = &outcome.summary;
    assert_near(
        summary.resistance_factor.unwrap() * 40.0,
        steel * 500.0 / 100.0,
        0.015,
    );
    assert_eq!(
        (summary.failure_mode, summary.failure_kind),
        (Some(Mode::Yield), Some(FailureKind::Yielding))
    );
    assert!(
        summary.first_crack.unwrap().force
            < 0.3
                * summary
                    .first_yield
                    .map_or(summary.peak_force, |it| it.force)
    );
}

#[test]
fn radial_cracks_take_the_fracture_energy_on_any_mesh() {
    let keys = "supports = [{ on = { y = 0 }, fix = 'y' }]
        loads.mandrel = { on = { x = 100 }, displacement = { x = 0.4 } }
        control.steps = 200";
    for (count, size) in [(3, 20.0), (3, 5.0), (8, 10.0)] {
        let own = [
            &format!("model.radial_cracks={count}"),
            "materials.concrete.softening='linear'",
        ];
        for outcome in finished(&ring(
            [100.0, 140.0],
            20.0,
            size,
            keys,
            &[&CRACKING[..], &own].concat(),
        )) {
            assert_near(
                outcome.summary.fracture_energy,
                f64::from(count) * 0.1 * 40.0 * 20.0,
                0.01,
            );
            assert_near(
                outcome.summary.external_work,
                outcome.summary.fracture_energy,
                0.03,
            );
            let cracks = outcome.summary.radial_cracks.unwrap();
            assert_eq!(cracks.count, f64::from(count));
            // The pieces between them move out as they are.
            assert_near(cracks.width, TAU * 0.4 / f64::from(count), 0.01);
            assert_eq!(outcome.summary.greatest_crack_width, cracks.width);
        }
    }
}

#[test]
fn a_crack_across_a_cylinder_takes_the_fracture_energy() {
    let keys = "supports = [{ on = { y = 0 }, fix = 'y' }]
        flaws = [{ line = [[50, 31], [40, 31]], faces = 'open' }]
        loads.pull = { on = { y = 60 }, displacement = { y = 0.25 } }";
    for outcome in finished(&ring([0.0, 50.0], 60.0, 2.0, keys, &CRACKING)) {
        assert_near(
            outcome.summary.fracture_energy,
            0.1 * PI * 40.0 * 40.0,
            0.06,
        );
    }
}

#[test]
fn a_ring_under_outer_pressure_crushes_round_its_axis() {
    let keys = "supports = [{ on = { y = 0 }, fix = 'y' }]
        loads.squeeze = { on = { x = 1000 }, displacement = { x = -10 } }
        control.steps = 40";
    for outcome in finished(&ring(
        [980.0, 1000.0],
        20.0,
        10.0,
        keys,
        &["materials.concrete={ preset = 'C30/37' }"],
    )) {
        assert_near(
            outcome.summary.resistance.unwrap(),
            38.0 * TAU * 20.0 * 20.0,
            0.04,
        );
        assert_eq!(outcome.summary.failure_mode, Some(Mode::Crushing));
    }
}

#[test]
fn heat_stresses_a_pipe_only_where_it_is_uneven() {
    let keys = "supports = [{ on = { x = 100, y = 0 }, fix = 'y' }]
        loads.warm.temperature = 30
        gauges.bore = { displacement = [100, 25], along = 'x' }
        control.steps = 1";
    for outcome in finished(&ring([100.0, 200.0], 50.0, 10.0, keys, &[HOOPS])) {
        assert_near(last(&outcome, "bore"), 100.0 * 30e-5, 1e-5);
        assert!(
            outcome
                .analysis
                .fields()
                .hoop_stresses
                .iter()
                .all(|it| it.abs() < 1e-4)
        );
    }
    // Far from its ends, a thin wall that is warmer inside has E α ΔT / (2 − 2ν) on its faces.
    let slope = "loads.warm={ temperature = [10, -10], over = { x = [1000, 1020] } }";
    let keys = keys.replace("100", "1000");
    let outcome = checked(&ring([1000.0, 1020.0], 1200.0, 5.0, &keys, &[slope]));
    let stresses = outcome.analysis.fields().hoop_stresses;
    let middle =
        (0..stresses.len()).filter(|&it| (outcome.analysis.centre(it)[1] - 600.0).abs() < 5.0);
    for cell in middle {
        let expected = YOUNG * 1e-5 * (outcome.analysis.centre(cell)[0] - 1010.0) / 0.8;
        assert!(
            (stresses[cell] - expected).abs() < 0.04,
            "{} for {expected}",
            stresses[cell]
        );
    }
}

#[test]
fn a_tank_bears_its_weight_and_its_water_on_a_bedding() {
    let keys = "supports = [{ on = { y = 0 }, bedding = 0.05, tension = false }]
        loads.weight.self_weight = { y = -1 }
        loads.water = { on = { x = 3000 }, water = { level = 4000 } }
        gauges.soil = { reaction = { y = 0 }, along = 'y' }
        gauges.wall = { displacement = [3050, 2000], along = 'x' }
        control.steps = 1";
    let outcome = checked(&ring([3000.0, 3100.0], 4000.0, 50.0, keys, &[]));
    assert_near(
        last(&outcome, "soil"),
        WEIGHT * TAU * 3050.0 * 100.0 * 4000.0,
        1e-4,
    );
    let strain = (WATER * 2000.0 * 30.0 + 0.2 * WEIGHT * 2000.0) / YOUNG;
    assert_near(last(&outcome, "wall"), 3050.0 * strain, 0.01);
}

#[test]
fn a_pipe_creeps_as_a_prism_does_and_keeps_its_stresses() {
    let life = "stages = [{ loads = 'press', day = 28, steps = 1 }, { day = 1000 }]";
    let ageing = [
        "materials.concrete.compressive_strength=38",
        "materials.concrete.ageing={ shrinks = false }",
    ];
    let growth =
        |outcome: &Outcome| last(outcome, "displacement") / column(outcome, "displacement")[1];
    let [pipe, prism] = ["x = 100", "y = 50"].map(|face| {
        let keys = format!("supports = [{{ on = {{ y = 0 }}, fix = 'y' }}]\nloads.press = {{ on = {{ {face} }}, pressure = 1 }}\n{life}");
        checked(&ring([100.0, 200.0], 50.0, 10.0, &keys, &ageing))
    });
    assert!(growth(&prism) > 1.5);
    assert_near(growth(&pipe), growth(&prism), 1e-4);
    for (radius, stress) in radii(&pipe).zip(pipe.analysis.fields().hoop_stresses) {
        assert_near(stress, (1.0 + 4e4 / (radius * radius)) / 3.0, 0.01);
    }
}

#[test]
fn a_lining_that_is_added_starts_free_and_a_core_that_is_removed_unloads() {
    let keys = "geometry.regions = [{ name = 'core', x = [50, 100], y = [0, 50] }]
        materials.core = { regions = 'core', young = 30000, poisson = 0.2 }
        supports = [{ on = { y = 0 }, fix = 'y' }]
        loads.ground = { on = { x = 200 }, pressure = 1 }
        gauges.bore = { displacement = [100.001, 25], along = 'x' }";
    let removed = "stages=[{ loads = 'ground', steps = 1 }, { remove = 'core' }]";
    let added = "stages=[{ loads = 'ground', steps = 1 }, { add = 'core' }]";
    for stages in [removed, added] {
        let outcome = checked(&ring([50.0, 200.0], 50.0, 10.0, keys, &[stages]));
        assert_near(last(&outcome, "bore"), lame(100.0, [0.0, 1.0], 0.2), 0.01);
    }
}

#[test]
fn stressed_hoops_squeeze_a_pipe() {
    let keys = "supports = [{ on = { y = 0 }, fix = 'y' }]
        loads.wrap = { bars = 'hoops', prestress = 300 }
        control.steps = 1";
    let outcome = checked(&ring([100.0, 200.0], 50.0, 10.0, keys, &[HOOPS]));
    let loss = 200e3 * -lame(200.0, [0.0, PI * 1.6 / 200.0], 0.2) / 200.0;
    assert_near(last(&outcome, "steel_stress"), 300.0 / (1.0 + loss), 0.01);
}

fn slab(spacing: f64, assignments: &[&str]) -> Problem {
    let keys = format!(
        "supports = [{{ on = {{ x = [460, 500], y = 120 }}, fix = 'y', platen = 'rotating' }}]
        bars.top = {{ line = [[0, 100], [495, 100]], diameter = 10, spacing = {spacing}, two_way = true, yield_strength = 500, anchored = true }}
        loads.column = {{ on = {{ x = [0, 75], y = 0 }}, displacement = {{ y = 12 }} }}
        control = {{ steps = 40, stop.peak_fraction = 0.8 }}"
    );
    let concrete = ["materials.concrete={ preset = 'C30/37' }"];
    ring(
        [0.0, 500.0],
        120.0,
        15.0,
        &keys,
        &[&concrete, assignments].concat(),
    )
}

#[test]
fn a_slab_with_little_steel_fails_in_bending_at_its_yield_lines() {
    let weak = [
        "materials.concrete.tensile_strength=1.5",
        "materials.concrete.fracture_energy=0.03",
    ];
    let outcome = checked(&slab(260.0, &weak));
    let tension = PI * 25.0 / 260.0 * 500.0;
    let moment = tension * (100.0 - 0.5 * tension / 38.0);
    let summary = &outcome.summary;
    assert_eq!(summary.failure_mode, Some(Mode::Bending));
    assert_near(
        summary.resistance.unwrap(),
        TAU * moment * 495.0 / (480.0 - 75.0),
        0.1,
    );
    let at = summary.resistance_at.unwrap();
    assert_near(
        summary.slab_rotation.unwrap(),
        at.displacement / (480.0 - 75.0),
        0.15,
    );
}

#[test]
fn the_steel_of_a_grid_is_evenly_stressed_through_the_axis() {
    let outcome = checked(&slab(
        60.0,
        &[
            "control={ to = 0.15, steps = 6 }",
            "materials.concrete.fracture_energy=0.03",
        ],
    ));
    let points = outcome.analysis.bars();
    let greatest = |inner: f64, outer: f64| {
        let own = points
            .iter()
            .filter(|it| (inner..outer).contains(&it.at[0]));
        own.map(|it| it.stress).fold(0.0, f64::max)
    };
    assert!(greatest(50.0, 120.0) > 100.0);
    assert!(greatest(0.0, 25.0) < 1.2 * greatest(50.0, 120.0));
}

#[test]
fn the_limit_of_punching_is_the_codes_under_any_control_and_steps() {
    let force = "loads.column={ on = { x = [0, 75], y = 0 }, force = { y = 330000 } }";
    for assignments in [
        &["control={ to = 0.3, steps = 20 }"][..],
        &["control={ to = 0.3, steps = 4 }"],
        &[force, "control={ steps = 10 }"],
    ] {
        let summary = slab(45.0, assignments).run().unwrap().summary;
        let (resistance, rotation) = (summary.resistance.unwrap(), summary.slab_rotation.unwrap());
        let factor = (1.5 + 0.9 * rotation * 100.0).recip().min(0.6);
        assert_near(
            resistance,
            factor * 38_f64.sqrt() * TAU * 125.0 * 100.0,
            0.03,
        );
        assert_eq!(summary.resistance_at.unwrap().force, resistance);
        assert!(
            summary.warnings.iter().any(|it| it.code == "punching")
                && resistance < summary.peak_force
        );
    }
}

#[test]
fn a_slab_with_studs_is_not_held_to_that_limit_and_says_so() {
    let studs = "bars.studs={ line = [[115, 10], [115, 110]], repeat = { count = 3, step = [70, 0] }, count = 8, diameter = 8, yield_strength = 500, anchored = true }";
    let summary = slab(45.0, &[studs]).run().unwrap().summary;
    assert!(
        summary
            .warnings
            .iter()
            .any(|it| it.code == "unchecked_slab")
    );
    assert!(summary.resistance.unwrap() > 0.6 * 38_f64.sqrt() * TAU * 125.0 * 100.0);
}

#[test]
fn light_hoops_leave_few_wide_cracks_and_heavy_ones_the_width_of_the_code() {
    let keys = "supports = [{ on = { y = 0 }, fix = 'y' }]
        loads.mandrel = { on = { x = 6000 }, displacement = { x = 6 } }
        control.steps = 20";
    let [light, heavy] = [(8, 250), (16, 100)].map(|(diameter, spacing)| {
        let hoops = format!(
            "bars.mesh={{ line = [[6058, 0], [6058, 200]], repeat = {{ count = 2, step = [134, 0] }}, two_way = true, diameter = {diameter}, spacing = {spacing}, preset = 'B500B' }}"
        );
        ring([6000.0, 6250.0], 200.0, 25.0, keys, &["materials.concrete={ preset = 'C30/37' }", &hoops]).run().unwrap().summary
    });
    assert_eq!(light.radial_cracks.unwrap().count, 3.0);
    // Model Code 2010, 7.6.4.4, at a mean strain of 0.001.
    let spacing = 2.0 * (50.0 + 16.0 / (7.2 * PI * 64.0 / (100.0 * 125.0)));
    assert_near(heavy.radial_cracks.unwrap().width, 0.001 * spacing, 0.15);
}

#[test]
fn a_slab_with_much_steel_punches() {
    let summary = checked(&slab(45.0, &[])).summary;
    assert_eq!(
        (summary.failure_mode, summary.failure_kind),
        (Some(Mode::Punching), Some(FailureKind::Punching))
    );
    assert!(summary.warnings.iter().any(|it| it.code == "shear_mesh"));
}

fn example(name: &str) -> Outcome {
    let path =
        std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("examples/{name}.toml"));
    Problem::load(path).unwrap().run().unwrap()
}

#[test]
fn the_slab_and_the_anchor_carry_about_what_tests_do() {
    // EN 1992-1-1:2004, 6.4.4, with mean values and no safety factor. Tests carry 1.16 times that.
    let (slab, code) = (
        example("slab").summary,
        0.18 * 2.0 * (PI * 64.0 / 165.0 * 38.0_f64).cbrt() * TAU * 480.0 * 0.165,
    );
    assert_eq!(slab.failure_mode, Some(Mode::Punching));
    assert_near(slab.resistance.unwrap(), 1.16 * code, 0.25);
    // The mean of Fuchs, Eligehausen and Breen (1995).
    let anchor = example("anchor").summary;
    assert_eq!(anchor.failure_mode, Some(Mode::Cone));
    assert_near(
        anchor.resistance.unwrap(),
        0.0168 * 38_f64.sqrt() * 150_f64.powf(1.5),
        0.25,
    );
}

#[test]
fn the_results_tell_of_radial_cracks() {
    let desk = Desk::new();
    let keys = PIPE
        .replace("pressure = 1", "pressure = 8")
        .replace("steps = 1", "steps = 8");
    let text = ring_file([100.0, 200.0], 50.0, 25.0, &format!("{keys}\n{HOOPS}"));
    desk.write(
        "pipe.toml",
        text.replace(
            "poisson",
            "tensile_strength = 3, fracture_energy = 0.1, poisson",
        ),
    );
    let said = desk.crackel("run pipe.toml --out out").expect(0).stdout;
    assert_contains(&said, "radial cracks, up to");
    assert_contains(&said, "by the rule for their spacing, each");
    assert_contains(desk.read("out/report.html"), "A quarter is cut away");
    let width = desk.json("out/summary.json")["radial_cracks"]["width"].as_f64();
    assert_eq!(
        desk.column("out/curve.csv", "radial_crack_width")
            .last()
            .copied(),
        width
    );
    assert!(
        desk.column("out/curve.csv", "surface_width")
            .last()
            .copied()
            == width
            && width > Some(0.01)
    );
    for command in [
        "plot out --out pipe.svg",
        "mesh pipe.toml --out mesh.svg",
        "check pipe.toml",
    ] {
        desk.crackel(command).expect(0);
    }
}

#[test]
fn what_cannot_go_round_an_axis_is_refused_by_name() {
    for (assignment, key, cause) in [
        ("geometry.outline.x=[-50, 200]", "mesh", "negative radius"),
        ("model.thickness=100", "model.thickness", "has no thickness"),
        (
            "materials.concrete.thickness=100",
            "materials.concrete",
            "has a thickness",
        ),
        (
            "loads.weight={ self_weight = { x = 1, y = -1 } }",
            "loads.weight",
            "sideways weight",
        ),
        (
            "bars.hoops.ring=[260, 5]",
            "bars.hoops",
            "outside the concrete at (260, 5)",
        ),
        ("bars.hoops.ring=[-150, 5]", "bars.hoops", "radius of -150"),
        (
            "bars.hoops.spacing=50",
            "bars.hoops.spacing",
            "a ring has no `spacing`",
        ),
        (
            "bars.mat={ line = [[110, 9], [190, 9]], diameter = 8, two_way = true }",
            "bars.mat.two_way",
            "needs its `spacing`",
        ),
        ("model.second_order=true", "model", "`second_order`"),
        (
            "gauges.cut={ section = [[100, 9], [200, 9]] }",
            "gauges.cut",
            "is a section",
        ),
        (
            "loads.pull={ on = 'hoops.end', force = { x = 1 } }",
            "bars.hoops",
            "has no end",
        ),
        (
            "model={ plane = 'stress', thickness = 1 }",
            "bars.hoops.ring",
            "needs a body of revolution",
        ),
        (
            "model={ plane = 'stress' }",
            "model",
            "`thickness` is missing",
        ),
    ] {
        let problem = pipe(&[HOOPS, "loads.inside.on={ x = 200 }", assignment]);
        let error = problem
            .run()
            .map(|it| it.summary.steps)
            .unwrap_err()
            .to_string();
        assert_contains(&error, cause);
        assert_contains(&error, key);
    }
}
