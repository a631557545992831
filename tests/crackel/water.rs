//! Water on a face, under a base and in cracks.

use crate::block::{CRACKING, THICK, WATER, WEIGHT, YOUNG, block, column, finished, last, on_both};
use crate::fixture::{assert_contains, assert_near};

const ON_TWO_POINTS: &str = "
    supports = [{ on = { x = 0, y = 0 }, fix = ['x', 'y'] }, { on = { x = 1000, y = 0 }, fix = 'y' }]
    loads.lake = { on = { x = 0 }, water = { level = 1730 } }
    gauges.shear = { reaction = { x = 0, y = 0 }, along = '-x' }
    gauges.heel = { reaction = { x = 0, y = 0 }, along = 'y' }
    gauges.toe = { reaction = { x = 1000, y = 0 }, along = 'y' }
    gauges.crest = { displacement = [0, 3000], along = 'x' }";

/// The resultant on a face 3,000 high, and its moment about the foot.
fn hydrostatic(level: f64) -> [f64; 2] {
    let over = (level - 3000.0).max(0.0);
    [
        (level.powi(2) - over.powi(2)) / 2.0,
        (level.powi(3) - over.powi(3)) / 6.0 - over.powi(2) * 1500.0,
    ]
    .map(|it| WATER * THICK * it)
}

#[test]
fn water_has_its_resultant_and_its_moment_at_every_level_under_every_control() {
    let fill = "{ steps = 1 }";
    for stages in [
        format!("[{fill}, {{ level = [2500, 900, 4000], steps = 17 }}]"),
        format!("[{fill}, {{ gauge = 'crest', to = 0.1, steps = 7 }}]"),
        "[{ gauge = 'crest', to = 0.1, steps = 7 }]".to_owned(),
        "[{ arc_length = true, steps = 4 }]".to_owned(),
    ] {
        for scheme in ["stabilised", "published"]
            .into_iter()
            .take(if stages.contains("arc") { 1 } else { 2 })
        {
            let keys: [&str; 2] = [
                &format!("stages={stages}"),
                &format!("method.scheme={scheme}"),
            ];
            for outcome in finished(&block([1000.0, 3000.0], 400.0, ON_TWO_POINTS, &keys)) {
                for (step, &level) in column(&outcome, "lake_level").iter().enumerate().skip(1) {
                    let [force, moment] = hydrostatic(level);
                    let [shear, own, toe] =
                        ["shear", "force", "toe"].map(|name| column(&outcome, name)[step]);
                    for (found, exact) in [(shear, force), (own, force), (1000.0 * toe, moment)] {
                        assert_near(found, exact, 1e-5);
                    }
                    // An elastic body stores all the work, whichever way the level has gone.
                    let [work, stored] = ["external_work", "elastic_energy"]
                        .map(|name| column(&outcome, name)[step]);
                    assert_near(work, stored, 1e-4);
                }
                if stages.contains("level") {
                    assert_near(outcome.summary.peak_level.unwrap(), 4000.0, 1e-12);
                }
            }
        }
    }
}

#[test]
fn uplift_falls_from_the_heel_to_the_toe() {
    let keys = ["loads.lake.water.uplift={ y = 0 }", "control.steps=1"];
    for outcome in finished(&block([1000.0, 3000.0], 400.0, ON_TWO_POINTS, &keys)) {
        let uplift = 0.5 * WATER * 1730.0 * 1000.0 * THICK;
        assert_near(
            last(&outcome, "heel") + last(&outcome, "toe"),
            -uplift,
            1e-9,
        );
        assert_near(
            last(&outcome, "toe"),
            hydrostatic(1730.0)[1] / 1000.0 - uplift / 3.0,
            1e-9,
        );
    }
}

/// Half of a wide plate with a crack in its middle, after Sneddon (1946).
#[test]
fn a_crack_under_inner_pressure_opens_as_an_ellipse() {
    let keys = "
        mesh.refine = [{ x = [0, 130], y = [1980, 2020], size = 8 }, { x = [97, 103], y = [1997, 2003], size = 0.7 }]
        mesh.growth = 1.12
        method.enrichment = 'all'
        flaws = [{ line = [[0, 2000], [100, 2000]], faces = 'open' }]
        supports = [{ on = { x = 0 }, fix = 'x' }, { on = { x = 0, y = 0 }, fix = 'y' }]
        loads.lake = { on = { x = 0 }, water = { level = 102000, in_cracks = true } }
        control.steps = 3";
    for outcome in finished(&block([2000.0, 4000.0], 300.0, keys, &[])) {
        let (segments, pressure) = (outcome.analysis.segments(), WATER * 100_000.0);
        let area: f64 = segments.iter().map(|it| it.opening * it.length).sum();
        let widest = segments.iter().map(|it| it.opening).fold(0.0, f64::max);
        assert_near(widest, 4.0 * pressure * 100.0 / YOUNG, 0.01);
        assert_near(
            area,
            std::f64::consts::PI * pressure * 100.0 * 100.0 / YOUNG,
            0.015,
        );
    }
}

#[test]
fn water_that_follows_a_crack_from_a_notch_lowers_the_peak_under_every_control() {
    let keys = "
        geometry.notches = { from = [0, 500], to = [100, 500], width = 10 }
        mesh.refine = { y = [380, 540], size = 25 }
        materials.foot = { regions = { y = [0, 200] }, young = 30000, poisson = 0.2 }
        supports = [{ on = { y = 0 }, fix = ['x', 'y'] }]
        loads.lake = { on = { x = 0 }, water = { level = 60000 } }
        gauges.mouth = { opening = [[0, 450], [0, 550]] }";
    let peaks = |wet: bool, control: &str| {
        let changes = [
            CRACKING[0],
            CRACKING[1],
            &format!("loads.lake.water.in_cracks={wet}"),
            &format!("control={control}"),
        ];
        on_both(&block([500.0, 1000.0], 100.0, keys, &changes)).map(|outcome| {
            assert_eq!(
                outcome.summary.collapse,
                control.contains("to = 3"),
                "{:?}",
                outcome.stop
            );
            assert_eq!(outcome.summary.collapse, outcome.stop.is_some());
            outcome.summary.peak_level.unwrap()
        })
    };
    let by_gauge = "{ gauge = 'mouth', to = 0.3, steps = 30 }";
    let (dry, wet) = (peaks(false, by_gauge), peaks(true, by_gauge));
    assert!(wet[0] < 0.9 * dry[0], "{wet:?} {dry:?}");
    let others = [
        peaks(true, "{ to = 3, steps = 20 }"),
        peaks(
            true,
            "{ arc_length = true, steps = 20, stop.peak_fraction = 0.6 }",
        ),
    ];
    (others.as_flattened().iter().chain(&wet)).for_each(|&peak| assert_near(peak, wet[0], 0.05));
}

/// A block that stands by its weight tips once the water's moment about its toe is as large.
#[test]
fn water_under_a_base_or_in_a_joint_tips_a_block_as_statics_says() {
    let on_ground = "supports = [{ on = { y = 0 }, fix = ['x', 'y'], tension = false }]";
    let on_joint = "supports = [{ on = { y = -200 }, fix = ['x', 'y'] }]
        joints.lift = { on = { line = [[0, 0], [1000, 0]] }, friction = 3 }";
    for (base, foot, uplift) in [(on_ground, 0, "{ y = 0 }"), (on_joint, -200, "'lift'")] {
        for (water, share) in [
            (String::new(), 0.0),
            (format!("uplift = {uplift}"), 1.0 / 3.0),
            ("in_cracks = true".to_owned(), 0.5),
        ] {
            let keys = format!(
                "{base}
                mesh.refine = {{ x = [950, 1000], y = [0, 20], size = 10 }}
                loads.lake = {{ on = {{ x = 0, y = [0, 3000] }}, water = {{ level = 3000, {water} }} }}
                loads.weight.self_weight.y = -1
                stages = [{{ loads = 'weight', steps = 1 }}, {{ loads = 'lake', steps = 10 }}]"
            );
            for outcome in on_both(&block(
                [1000.0, 3000.0],
                150.0,
                &keys,
                &[&format!("geometry.outline.y=[{foot}, 3000]")],
            )) {
                assert!(outcome.summary.collapse, "{:?}", outcome.stop);
                if foot == 0 {
                    assert_contains(
                        outcome.summary.reason.as_ref().unwrap(),
                        "the body tips or lifts off `supports.0`",
                    );
                }
                let level = outcome.summary.peak_level.unwrap();
                assert_near(
                    WATER * (level.powi(3) / 6.0 + share * level * 1e6),
                    WEIGHT * 3000.0 * 1e6 / 2.0,
                    0.025,
                );
            }
        }
    }
}

/// A block slides once the water's thrust is the friction on its weight.
#[test]
fn a_block_that_slides_has_the_same_resistance_under_every_control() {
    for flood in ["steps = 10", "gauge = 'crest', to = 10, steps = 20"] {
        let keys = format!(
            "supports = [{{ on = {{ y = 0 }}, fix = ['x', 'y'], friction = 0.1 }}]
            loads.lake = {{ on = {{ x = 0 }}, water = {{ level = 1000 }} }}
            loads.weight.self_weight.y = -1
            gauges.crest = {{ displacement = [0, 1000], along = 'x' }}
            stages = [{{ loads = 'weight', steps = 1 }}, {{ loads = 'lake', to = 0.3, steps = 1 }}, {{ loads = 'lake', {flood} }}]"
        );
        for outcome in on_both(&block([1000.0, 1000.0], 200.0, &keys, &[])) {
            let resistance = outcome.summary.resistance.unwrap();
            assert_near(resistance, 0.1 * WEIGHT * 1e6 * THICK, 0.015);
            let level = outcome.summary.resistance_at.unwrap().level.unwrap();
            assert_near(hydrostatic(level)[0], resistance, 1e-5);
        }
    }
}
