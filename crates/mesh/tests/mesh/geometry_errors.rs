use crackel_mesh::{
    Aggregates, Cells, Geometry, MeshSettings, Outline, Part, Refinement, Selection,
};

use crate::support::square;

#[track_caller]
fn refused(change: impl FnOnce(&mut Geometry, &mut MeshSettings), part: Part, cause: &str) {
    let (mut geometry, mut settings) = (square(100.0), MeshSettings::new(Cells::Quads, 10.0));
    change(&mut geometry, &mut settings);
    let error = geometry.mesh(&settings).unwrap_err();
    assert!(
        error.part == part && error.message.contains(cause),
        "{error:?}"
    );
}

fn disc(x: f64) -> Outline {
    Outline::disc([x, 50.0], 20.0)
}

#[test]
fn outlines_that_are_no_shape() {
    let bow_tie = Outline::polygon([[0.0, 0.0], [100.0, 100.0], [100.0, 0.0], [0.0, 100.0]]);
    refused(
        |g, _| g.outline = bow_tie,
        Part::Outline,
        "itself at (50, 50)",
    );
    refused(
        |g, _| g.outline = Outline::polygon([]),
        Part::Outline,
        "no area",
    );
    refused(
        |g, _| g.outline = Outline::rectangle([0.0; 2], [5.0, 0.0]),
        Part::Outline,
        "no area",
    );
    refused(
        |g, _| g.outline = disc(f64::NAN),
        Part::Outline,
        "not a number",
    );
    refused(
        |g, _| g.outline = Outline::starting_at([0.0; 2]).arc_to([1.0; 2], [2.0; 2]),
        Part::Outline,
        "lie on a line",
    );
    refused(
        |g, _| _ = g.add_hole(Outline::disc([50.0; 2], 1e-5)),
        Part::Hole(0),
        "too small",
    );
}

#[test]
fn shapes_in_the_wrong_place() {
    refused(
        |g, _| _ = g.add_hole(disc(95.0)),
        Part::Hole(0),
        "not inside the outline",
    );
    refused(
        |g, _| {
            [40.0, 55.0]
                .into_iter()
                .for_each(|x| _ = g.add_hole(disc(x)))
        },
        Part::Hole(1),
        "overlaps hole 1",
    );
    refused(
        |g, _| {
            [40.0, 40.0]
                .into_iter()
                .for_each(|x| g.add_inclusion("a", disc(x)))
        },
        Part::Inclusion(1),
        "overlaps inclusion 1",
    );
    refused(
        |g, _| g.add_region("a", disc(200.0)),
        Part::Region(0),
        "outside the body",
    );
    refused(
        |g, _| _ = g.add_notch([50.0, 0.0], [50.0, -20.0], 2.0).name.take(),
        Part::Notch(0),
        "outside the body",
    );
    refused(
        |g, _| _ = g.add_notch([50.0, 0.0], [50.0, 100.0], 2.0),
        Part::Geometry,
        "falls apart",
    );
    refused(
        |g, _| g.add_group("a", Selection::Points(vec![[101.0, 30.0]])),
        Part::Group(0),
        "is (100, 30)",
    );
    refused(
        |g, _| g.add_group("a", Selection::BoundaryIn([[10.0; 2], [20.0; 2]])),
        Part::Group(0),
        "no edge",
    );
    refused(
        |g, _| g.add_group("body", Selection::Points(vec![[0.0; 2]])),
        Part::Group(0),
        "taken",
    );
}

#[test]
fn sizes_and_fractions_out_of_reach() {
    refused(|_, s| s.size = 0.001, Part::Size, "1.0e10 cells");
    refused(|_, s| s.size = f64::NAN, Part::Size, "positive");
    refused(
        |_, s| s.refinements.push(Refinement::inside(disc(50.0), 1e-3)),
        Part::Refinement(0),
        "cells",
    );
    refused(
        |_, s| s.refinements.push(Refinement::inside(disc(500.0), 1.0)),
        Part::Refinement(0),
        "outside",
    );
    refused(|_, s| s.angle = 30.0, Part::Angle, "only to a grid");
    for (fraction, diameters, cause) in [
        (0.9, [2.0, 8.0], "cannot be reached"),
        (0.55, [10.0, 10.0], "no room"),
        (0.4, [0.01, 0.02], "more than"),
    ] {
        refused(
            |g, _| g.aggregates.push(Aggregates::new(fraction, diameters)),
            Part::Aggregates(0),
            cause,
        );
    }
}
