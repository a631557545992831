//! Loads, supports and joints that make no sense, or that look like a slip.

use crate::block::block;
use crate::fixture::assert_contains;

const BASE: &str = "
    supports = [{ on = { y = 0 }, fix = ['x', 'y'] }]
    loads.a = { on = { x = 0 }, pressure = 1 }";

#[test]
fn each_fault_names_its_key_and_its_cause() {
    let dry = "materials.concrete={ young = 30000, poisson = 0.2 }";
    let water = "loads.a={ on = { x = 0 }, water.level = 50 }";
    let faults: &[(&[&str], &str, &str)] = &[
        (
            &["loads.a={ temperature = -20 }", dry],
            "loads.a.temperature",
            "material `concrete` has no `expansion`",
        ),
        (
            &["loads.a={ temperature = '-20 mm' }"],
            "loads.a.temperature",
            "with K, °C or °F",
        ),
        (
            &["loads.a={ temperature = -20, on = { x = 0 } }"],
            "loads.a.on",
            "acts in cells",
        ),
        (
            &["loads.a={ shrinkage = 0 }"],
            "loads.a.shrinkage",
            "the load is zero",
        ),
        (
            &["loads.a={ water.level = 50 }"],
            "loads.a",
            "`on` is missing",
        ),
        (
            &[water, "loads.a.on={ x = 0, y = 0 }"],
            "loads.a.on",
            "water needs edges",
        ),
        (
            &[water, "loads.a.on={ line = [[0, 50], [100, 50]] }"],
            "loads.a",
            "is inside the body",
        ),
        (
            &[
                water,
                "loads.a.water.uplift={ line = [[0, 50], [100, 50]] }",
            ],
            "loads.a",
            "inside the body and no joint",
        ),
        (
            &[water, "control.level=50", "control.to=2"],
            "control.level",
            "goes with none of",
        ),
        (
            &[water, "loads.a.in_cracks=true", "method.scheme=published"],
            "loads.a",
            "needs the stabilised scheme",
        ),
        (
            &["control.level=50"],
            "control.level",
            "exactly one `water`",
        ),
        (
            &["loads.a.hold=true"],
            "loads.a.hold",
            "goes with `displacement`",
        ),
        (
            &["loads.a.pressure=[0, 1]"],
            "loads.a.pressure",
            "needs `over`",
        ),
        (
            &["loads.a.pressure=[0, 1]", "loads.a.over.y=[0, 5, 9]"],
            "loads.a.over",
            "3 places for 2 values",
        ),
        (
            &["loads.a.pressure=[0, 1]", "loads.a.over.y=[5, 5]"],
            "loads.a.over",
            "must all differ",
        ),
        (
            &["loads.a={ on = { x = 0 }, force.x = 1, shares = [1, 2] }"],
            "loads.a.shares",
            "2 shares for 1 places",
        ),
        (
            &["supports.0={ on = { y = 0 } }"],
            "supports.0",
            "holds nothing",
        ),
        (
            &["supports.0={ on = { y = 0 }, bedding = '50 MPa' }"],
            "supports.0.bedding",
            "not a unit of bedding",
        ),
        (
            &["supports.0={ on = { y = 0 }, bedding = 1 }"],
            "supports",
            "free to move in x",
        ),
        (
            &["supports.0={ on = { x = 0, y = 0 }, bedding = 1 }"],
            "supports.0",
            "needs edges",
        ),
        (
            &["supports.0.bedding=1"],
            "supports.0.bedding",
            "does nothing",
        ),
        (
            &["supports.0.tension=true", "supports.0.friction=1"],
            "supports.0.friction",
            "may lift off",
        ),
        (
            &["supports.0.tension=false", "supports.0.fix=x"],
            "supports.0",
            "no side to push from",
        ),
        (
            &["supports.0.tension=false"],
            "supports.0",
            "tips, lifts or slides off",
        ),
        (
            &["joints.j={ on = { y = 100 }, friction = 1 }"],
            "joints.j",
            "nothing on its other side",
        ),
        (
            &["joints.j={ between = [{ y = [0, 20] }, { y = [50, 100] }], friction = 1 }"],
            "joints.j.between",
            "do not touch",
        ),
        (
            &["joints.j={ on.line = [[0, 50], [100, 50]], friction = 1, tensile_strength = 1 }"],
            "joints.j",
            "or neither",
        ),
    ];
    for (changes, key, cause) in faults {
        let error = block([100.0, 100.0], 25.0, BASE, changes)
            .check()
            .expect_err(cause);
        assert_contains(&error, cause);
        assert_eq!(error.key.as_deref(), Some(*key), "{error}");
    }
}

#[test]
fn values_that_look_like_a_slip_are_warned_of() {
    let slips = [
        (
            "loads.a={ on = { x = 0, y = [50, 100] }, water.level = 40 }",
            "below its wet face",
        ),
        (
            "loads.a={ on = { x = 0 }, water.level = 0.08 }",
            "the water is 0.08 mm deep",
        ),
        (
            "loads.a={ on = { x = 0 }, water = { level = 80, density = 1000 } }",
            "kg/m^3 is usual",
        ),
        (
            "loads.a={ temperature = 293 }",
            "a change of 293 K is unusual",
        ),
        (
            "loads.a={ shrinkage = 0.4 }",
            "a shrinkage of 0.4 is unusual",
        ),
        ("loads.a={ shrinkage = -4e-4 }", "this one swells"),
        (
            "materials.concrete.expansion=10",
            "an expansion of 10 per kelvin",
        ),
        (
            "supports.0={ on = { y = 0 }, bedding = 50, fix = 'x' }",
            "did you mean \"50 MPa/m\"?",
        ),
        (
            "joints.j={ on.line = [[0, 50], [100, 50]], friction = 35 }",
            "not the angle",
        ),
    ];
    for (change, words) in slips {
        let warnings = block([100.0, 100.0], 25.0, BASE, &[change])
            .check()
            .unwrap();
        assert_eq!(warnings.len(), 1, "{change}: {warnings:?}");
        assert_contains(
            format!("{} {:?}", warnings[0].message, warnings[0].hint).replace("\\\"", "\""),
            words,
        );
    }
}
