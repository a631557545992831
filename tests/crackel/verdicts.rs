//! The summary says what a run did: whether it failed, what it can be relied on to carry, and its state in service.

use crackel::mechanics::Mode;
use crackel::{Outcome, Problem, Summary, Verdict};

use crate::block::{column, last};
use crate::faults::{load, printed, run, warns_of};
use crate::fixture::{assert_contains, assert_near};

/// Half of a beam without stirrups, whose shear span is three effective depths.
const SLENDER: &str = "
    units = { length = 'mm', force = 'kN' }
    model = { plane = 'stress', thickness = 130 }
    geometry.outline = { x = [0, 760], y = [0, 240] }
    mesh.size = 20
    materials.concrete = { preset = 'concrete', compressive_strength = '60 MPa' }
    bars.main = { line = [[0, 35], [735, 35]], diameter = 25, count = 2, anchored = true }
    supports = [{ on = { x = [600, 650], y = 0 }, fix = 'y', platen = 'rotating' }, { on = { x = 0 }, fix = 'x' }]
    loads.jack = { on = { x = [0, 20], y = 240 }, displacement.y = -5 }
    control = { steps = 50, stop.peak_fraction = 0.6 }";

fn slender(assignments: &[&str]) -> Outcome {
    let mut problem = Problem::parse(SLENDER).unwrap();
    (assignments.iter()).for_each(|it| problem.assign(it).unwrap());
    problem.run().unwrap()
}

#[track_caller]
fn assert_no_failure(summary: &Summary) {
    let found = (
        summary.resistance,
        summary.failure_load,
        summary.failure_mode,
    );
    assert_eq!(found, (None, None, None));
}

#[test]
fn unloading_and_cycles_are_no_failure() {
    for history in ["[8, 0]", "[4, -4, 4, -4, 3]", "[6, 2, 7]"] {
        let wall = run(
            "unloading-called-failure",
            &[&format!("stages.1.to={history}")],
        );
        assert_no_failure(&wall.summary);
    }
    let taken_back = "stages=[{ loads = 'n', steps = 1 }, { loads = 'push', to = 8, steps = 16 }, { loads = 'push', to = -8, steps = 4 }]";
    let summary = run("unloading-called-failure", &[taken_back]).summary;
    assert_no_failure(&summary);
    assert_near(summary.peak_force, 90.5e3, 0.05);
}

#[test]
fn a_stop_rule_does_not_end_a_cycle() {
    let cycle = ["stages.1.to=[4, -2, 5]", "stages.1.stop.peak_fraction=0.8"];
    let wall = run("unloading-called-failure", &cycle);
    assert_near(last(&wall, "displacement"), 5.0, 1e-9);
}

#[test]
fn a_failure_is_found_on_the_way_back_and_before_an_unloading() {
    let failure = |history: &str| {
        let upturned = "bars.m.repeat={ count = 2, step = [0, 140] }";
        run(
            "rupture-not-a-failure",
            &[upturned, &format!("control.to={history}")],
        )
        .summary
    };
    let [on, back, unloaded] = ["1", "[0.05, -1]", "[1, 0]"].map(failure);
    assert_near(back.resistance.unwrap(), -on.resistance.unwrap(), 0.1);
    assert_near(unloaded.resistance.unwrap(), on.resistance.unwrap(), 0.05);
}

#[test]
fn a_fall_at_first_cracking_that_the_bars_make_up_is_no_failure() {
    let coarse = ["mesh.size=80", "control.steps=30"];
    let summary = run("first-crack-called-failure", &coarse).summary;
    assert!(summary.peak_force > 2000.0, "{summary:?}");

    let stop = "control.stop.peak_fraction=0.9";
    let summary = run("rupture-not-a-failure", &[stop]).summary;
    assert_near(summary.resistance.unwrap(), 25e3, 0.03);
    let tie = run("diagonal-crack-in-a-tie", &[stop]).summary;
    assert_near(tie.peak_force, 550.0 * 113.1, 0.05);
}

#[test]
fn a_run_that_ends_in_such_a_fall_says_so() {
    let summary = run("rupture-not-a-failure", &["control.to=0.05"]).summary;
    assert_no_failure(&summary);
    assert!(warns_of(&summary, "awaits_bars"), "{summary:?}");
}

#[test]
fn bars_too_weak_to_take_over_leave_the_first_crack_a_failure() {
    let weak = ["bars.m.count=0.5", "control.stop.peak_fraction=0.8"];
    let summary = run("rupture-not-a-failure", &weak).summary;
    assert_eq!(summary.failure_mode, Some(Mode::Cracking));
    assert!(summary.peak_displacement < 0.5 && summary.first_rupture.is_none());
    assert_eq!(summary.resistance, Some(summary.peak_force));
}

#[test]
fn rupture_is_a_failure_and_takes_no_work_back() {
    let outcome = run("rupture-not-a-failure", &[]);
    let summary = &outcome.summary;
    assert_eq!(summary.failure_mode, Some(Mode::Rupture));
    assert_eq!(
        [summary.failure_load, summary.resistance],
        [Some(summary.peak_force); 2]
    );
    assert_near(summary.peak_force, 25e3, 0.03);
    let (works, step) = (
        column(&outcome, "fracture_energy"),
        summary.first_rupture.unwrap().step,
    );
    assert!(works[step + 1] > 0.97 * works[step], "{works:?}");
}

#[test]
fn debonding_is_a_failure_whatever_the_steel_carries_afterwards() {
    let summary = run("frp-debonding-unreported", &[]).summary;
    assert_eq!(summary.failure_mode, Some(Mode::Debonding));
    let debonding = summary.first_debonding.unwrap();
    assert_near(debonding.force, 31.0, 0.1);
    assert_eq!(summary.resistance, Some(debonding.force));
}

#[test]
fn a_slender_beam_is_relied_on_up_to_its_diagonal_crack_under_every_control() {
    let driven = slender(&[]).summary;
    let limit = driven.diagonal_crack.unwrap().force;
    assert_eq!(driven.resistance, Some(limit));
    assert_near(driven.shear_span_ratio.unwrap(), 615.0 / 205.0, 0.06);
    assert_eq!(warns_of(&driven, "arch"), driven.peak_force > limit);

    let pressed = "loads.jack={ on = { x = [0, 20], y = 240 }, force.y = -200 }";
    for control in ["control={ steps = 50 }", "control.arc_length=true"] {
        let summary = slender(&[pressed, control]).summary;
        assert_near(summary.resistance.unwrap(), limit, 0.15);
        assert_near(
            summary.resistance_factor.unwrap() * 200.0,
            summary.resistance.unwrap(),
            1e-9,
        );
    }
}

#[test]
fn a_deep_beam_or_one_with_stirrups_is_relied_on_up_to_its_peak() {
    let stirrups = "bars.links={ line = [[80, 20], [80, 220]], repeat = { count = 6, step = [110, 0] }, diameter = 5, count = 2, preset = 'B500B', anchored = true }";
    let short = "supports.0.on.x=[290, 370]";
    for change in [stirrups, short] {
        let summary = slender(&[
            change,
            "loads.jack.on.x=[0, 60]",
            "loads.jack.displacement.y=-9",
            "control.stop.peak_fraction=0.8",
        ])
        .summary;
        assert_eq!(summary.resistance, Some(summary.peak_force), "{change}");
        assert!(!warns_of(&summary, "arch"));
    }
}

#[test]
fn a_tie_has_no_shear_no_arch_and_no_hinge() {
    for seed in 0..6 {
        let cells = format!(
            "mesh={{ size = 20, seed = {seed}, cells = '{}' }}",
            ["quads", "triangles"][seed % 2]
        );
        let summary = run("diagonal-crack-in-a-tie", &[&cells]).summary;
        assert_eq!(summary.diagonal_crack, None);
        assert!(
            !["arch", "shear_mesh", "bending_mesh"]
                .iter()
                .any(|it| warns_of(&summary, it))
        );
    }
}

#[test]
fn a_ring_that_its_supports_hold_collapses_by_crushing() {
    let summary = run("ring-lifts-off-message", &["model.plane=stress"]).summary;
    assert!(summary.collapse && !summary.reason.as_ref().unwrap().contains("lifts off"));
    let crushes = matches!(
        summary.failure_mode,
        Some(Mode::Crushing | Mode::YieldThenCrushing)
    );
    assert!(crushes, "{summary:?}");
}

#[test]
fn a_beam_that_dries_under_load_is_told_by_that_load_and_its_deflection() {
    let outcome = run("service-run-headline", &[]);
    let summary = &outcome.summary;
    assert_no_failure(summary);
    assert_eq!(summary.peak_load, "q");
    assert!((20.0..45.0).contains(&summary.first_crack.unwrap().force));
    assert_near(summary.crack_widths[0].force, 66.0, 1e-9);
    assert_eq!(summary.stages.len(), 2);
    for state in &summary.stages {
        assert_near(state.deflection, column(&outcome, "mid")[state.step], 0.01);
        assert_near(state.loads[0].force.unwrap(), 66.0, 1e-9);
        assert_eq!(
            state.steel_stress,
            Some(column(&outcome, "steel_stress")[state.step])
        );
    }
    let text = printed("service-run-headline");
    assert_contains(&text, "`q` 66 kN, `drying` × 1");
    assert_contains(&text, " mm down, at (3000, ");
    assert!(
        !text.contains("peak") && text.find("results") < text.find("Presets"),
        "{text}"
    );
}

#[test]
fn a_restrained_wall_has_no_peak_and_no_arch() {
    let summary = run("restrained-wall-summary", &[]).summary;
    assert_no_failure(&summary);
    assert!(summary.diagonal_crack.is_none() && !warns_of(&summary, "arch"));
    let terms = summary.crack_widths[0].state.code_terms.unwrap();
    assert_near(terms.crack_spacing, 760.0, 0.01);
    let text = printed("restrained-wall-summary");
    assert_contains(&text, "cracking   in stage 1, at 0.3");
    assert!(!text.contains("peak") && !text.contains("kN"), "{text}");
}

#[test]
fn a_collapse_under_a_load_that_is_only_held_gives_no_resistance() {
    let summary = run(
        "later-prestress-loss",
        &["stages.2.to=-0.99", "stages.2.steps=10", "bars.t.bond=none"],
    )
    .summary;
    assert!(summary.collapse, "{summary:?}");
    assert_eq!([summary.resistance, summary.failure_load], [None; 2]);
}

#[test]
fn an_error_that_no_reported_figure_has_does_not_condemn_a_run() {
    for name in ["hot-core-untrusted", "swelling-inclusion-untrusted"] {
        let summary = run(name, &[]).summary;
        assert_eq!(summary.untrusted_from_step, None, "{name}");
        assert_no_failure(&summary);
    }
}

#[test]
fn a_limit_is_met_only_by_more_than_the_error_of_the_width() {
    let width = run("service-run-headline", &[]).summary.crack_widths[0]
        .state
        .width_at_surface;
    for (margin, verdict) in [
        (0.95, Verdict::Exceeded),
        (1.1, Verdict::Undecided),
        (1.25, Verdict::Met),
    ] {
        let limit = format!("crack_widths.limit={}", margin * width);
        let widths = run("service-run-headline", &[&limit]).summary.crack_widths[0];
        assert_eq!(widths.verdict, Some(verdict));
        assert_eq!(widths.is_within_limit(), Some(verdict == Verdict::Met));
    }
}

#[test]
fn a_limit_is_checked_where_the_cracks_were_widest_before_an_unloading() {
    let summary = run("unloading-called-failure", &["crack_widths.limit=0.3"]).summary;
    let verdicts = Vec::from_iter(summary.crack_widths.iter().map(|it| it.verdict.unwrap()));
    assert_eq!(verdicts, [Verdict::Met, Verdict::Exceeded]);
}

#[test]
fn the_force_of_a_cooling_in_plane_strain_is_the_reaction() {
    let outcome = crate::block::checked(&load("thermal-force-plane-strain", &[]));
    assert_near(last(&outcome, "force"), 37_500.0 + 20.0 * 201.06, 1e-3);
    assert_near(last(&outcome, "force"), last(&outcome, "rx"), 1e-4);
}

/// A column on a footing, whose right bars are well anchored and whose left ones barely reach it.
const COLUMN: &str = "
    units = { length = 'mm', force = 'kN' }
    model = { plane = 'stress', thickness = 300 }
    geometry.outline.corners = [[-300, -400], [700, -400], [700, 0], [400, 0], [400, 1600], [0, 1600], [0, 0], [-300, 0]]
    mesh.size = 45
    materials.concrete.preset = 'C30/37'
    supports = [{ on = { y = -400 }, fix = ['x', 'y'] }]
    bars.left = { line = [[45, -120], [45, 1570]], diameter = 16, count = 3, preset = 'B500C', anchored = true }
    bars.right = { line = [[355, -360], [355, 1570]], diameter = 16, count = 3, preset = 'B500C', anchored = true }
    bars.ties = { line = [[25, 50], [375, 50]], diameter = 8, count = 2, preset = 'B500C', anchored = true, repeat = { count = 11, step = [0, 150] } }
    loads.axial = { on = { y = 1600 }, force.y = -400 }
    loads.push = { on = { x = 0, y = [1450, 1550] }, platen = 'rotating', displacement.x = 1 }
    stages = [{ loads = 'axial', steps = 1 }, { loads = 'push', to = 15, steps = 80 }]";

#[test]
fn under_cycles_the_direction_that_fails_first_gives_the_resistance() {
    let resistance = |history: &str| {
        let mut problem = Problem::parse(COLUMN).unwrap();
        problem.assign(&format!("stages.1.to={history}")).unwrap();
        problem.run().unwrap().summary.resistance.unwrap()
    };
    for history in ["[5, -5, 15, -15, 0]", "[-2, 15, -15]"] {
        assert_near(resistance(history), resistance("15"), 0.1);
    }
}

#[test]
fn a_beam_that_gives_way_under_its_dead_load_has_no_resistance_left() {
    let mut problem = Problem::parse(&SLENDER.replace("control =", "# ")).unwrap();
    for assignment in [
        // A top that cannot fail makes sure of the arch.
        "materials.chord={ regions.y = [200, 240], young = '39 GPa', poisson = 0.2 }",
        "loads.dead={ on = { x = [0, 20], y = 240 }, force.y = -70 }",
        "loads.jack={ on = { x = [0, 20], y = 240 }, force.y = -1 }",
        "stages=[{ loads = 'dead', steps = 40 }, { loads = 'jack', steps = 2 }]",
    ] {
        problem.assign(assignment).unwrap();
    }
    let summary = problem.run().unwrap().summary;
    let crack = summary.diagonal_crack.unwrap();
    assert_eq!((crack.stage, summary.resistance), (1, Some(0.0)));
    assert_near(
        70.0 * crack.factor,
        slender(&[]).summary.resistance.unwrap(),
        0.15,
    );
}

#[test]
fn token_stirrups_do_not_make_an_arch_reliable() {
    let token = "bars.links={ line = [[200, 20], [200, 220]], repeat = { count = 2, step = [200, 0] }, diameter = 2, preset = 'B500B', anchored = true }";
    let summary = slender(&[token]).summary;
    assert!(summary.brittle_shear);
    assert_near(
        summary.resistance.unwrap(),
        slender(&[]).summary.resistance.unwrap(),
        0.15,
    );
}
