use std::f64::consts::PI;

use crackel_mesh::{
    Cells, Geometry, Mesh, MeshSettings, Outline, Part, Point, Refinement, Selection,
};
use proptest::prelude::*;

use crate::support::{
    KINDS, area, assert_sound, distance, length, panel, seeded, sound_mesh, square,
};

fn mean_edge_near(mesh: &Mesh, centre: Point, radius: f64) -> f64 {
    let all = mesh.cells.iter().flat_map(|cell| cell.edges());
    let edges: Vec<_> = all
        .filter(|ends| distance(mesh.nodes[ends[0]], centre) < radius)
        .collect();
    length(mesh, &edges) / edges.len() as f64
}

#[test]
fn the_panel_has_its_areas_groups_size_and_good_angles() {
    for (kind, [least, most]) in
        KINDS
            .into_iter()
            .zip([[30.0, 110.0], [28.0, 145.0], [89.999, 90.001]])
    {
        let mesh = sound_mesh(&panel(), &MeshSettings::new(kind, 12.5));
        assert!((area(&mesh, "arm") - 75.0 * 250.0).abs() < 1e-6);
        assert!((area(&mesh, "body") - 168_750.0).abs() < 1e-6);
        assert!((length(&mesh, &mesh.boundary_edges()) - 2000.0).abs() < 1e-9);
        assert_eq!(
            mesh.nodes[mesh.group("load").unwrap().nodes[0]],
            [470.0, 250.0]
        );
        assert_eq!(mesh.group("base").unwrap().edges.len(), 20);
        assert!((mean_edge_near(&mesh, [0.0; 2], 1e3) / 12.5 - 1.0).abs() < 0.05);
        let [smallest, largest] = mesh.angle_range();
        assert!(
            smallest > least && largest < most,
            "{kind:?}: {smallest} to {largest}"
        );
        let quads = mesh
            .cells
            .iter()
            .filter(|cell| cell.corners().len() == 4)
            .count();
        assert_eq!(quads * 10 > mesh.cells.len() * 9, kind != Cells::Triangles);
    }
}

#[test]
fn a_seed_repeats_its_mesh_and_another_changes_it() {
    for kind in KINDS {
        let with_seed = |seed| {
            let mut settings = MeshSettings::new(kind, 25.0);
            (settings.seed, settings.jitter) = (seed, if kind == Cells::Grid { 0.4 } else { 0.0 });
            sound_mesh(&panel(), &settings)
        };
        assert_eq!(with_seed(1), with_seed(1));
        assert_ne!(with_seed(1).nodes, with_seed(2).nodes);
    }
}

#[test]
fn refinement_gives_its_size_inside_and_grows_away_from_it() {
    for kind in KINDS {
        let mut settings = MeshSettings::new(kind, 8.0);
        settings
            .refinements
            .push(Refinement::inside(Outline::disc([20.0, 20.0], 20.0), 1.0));
        let mesh = sound_mesh(&square(100.0), &settings);
        let [inside, between, far] = [(20.0, 7.0), (36.0, 6.0), (85.0, 15.0)]
            .map(|(at, radius)| mean_edge_near(&mesh, [at; 2], radius));
        assert!(
            (inside - 1.0).abs() < 0.1 && (far - 8.0).abs() < 1.0,
            "{kind:?}: {inside}, {far}"
        );
        assert!((1.8..4.5).contains(&between), "{kind:?}: {between}");
    }
}

#[test]
fn a_turned_grid_has_its_edges_at_its_angle() {
    let mut settings = MeshSettings::new(Cells::Grid, 2.5);
    settings.angle = 20.0;
    let mesh = sound_mesh(&square(100.0), &settings);
    let inner = |node: &usize| mesh.nodes[*node].iter().all(|x| (10.0..90.0).contains(x));
    let edges: Vec<_> = mesh
        .cells
        .iter()
        .flat_map(|cell| cell.edges())
        .filter(|ends| ends.iter().all(inner))
        .collect();
    assert!(edges.len() > 3000);
    for [a, b] in edges
        .into_iter()
        .map(|ends| ends.map(|node| mesh.nodes[node]))
    {
        assert!(
            ((b[1] - a[1])
                .atan2(b[0] - a[0])
                .to_degrees()
                .rem_euclid(90.0)
                - 20.0)
                .abs()
                < 1e-6
        );
    }
}

#[test]
fn curved_edges_lie_on_their_circles_and_recover_the_area() {
    let mut ring = Geometry::new(Outline::disc([0.0; 2], 100.0));
    ring.add_hole(Outline::disc([0.0; 2], 40.0)).name = Some("bore".into());
    let exact = PI * (2500.0 - 400.0);
    for kind in KINDS {
        let mut settings = MeshSettings::new(kind, 8.0);
        let mesh = sound_mesh(&ring, &settings);
        assert_eq!(
            mesh.curved_edges.keys().copied().collect::<Vec<_>>(),
            mesh.boundary_edges()
        );
        for ends in &mesh.group("bore").unwrap().edges {
            assert!((distance(mesh.curved_edges[ends], [0.0; 2]) - 20.0).abs() < 1e-9);
        }
        assert!((area(&mesh, "body") / exact - 1.0).abs() < 2e-5);
        settings.curved = false;
        assert!(sound_mesh(&ring, &settings).curved_edges.is_empty());
    }
}

#[test]
fn named_places_become_nodes_and_edges() {
    let mut disc = Geometry::new(Outline::disc([0.0; 2], 100.0));
    disc.add_group("platen", Selection::BoundaryIn([[-6.0, 40.0], [6.0, 60.0]]));
    disc.add_group("rounded", Selection::Points(vec![[35.36, -35.36]]));
    disc.add_group("inner", Selection::Points(vec![[1.0, 2.0]]));
    disc.add_group(
        "chord",
        Selection::Line(vec![[-80.0, -30.0], [80.0, -30.0]]),
    );
    for kind in KINDS {
        let mesh = sound_mesh(&disc, &MeshSettings::new(kind, 5.0));
        let points = |name| {
            mesh.group(name)
                .unwrap()
                .nodes
                .iter()
                .map(|&node| mesh.nodes[node])
        };
        assert!((points("platen").map(|point| point[0]).fold(0.0, f64::max) - 6.0).abs() < 1e-9);
        assert!(points("rounded").all(|point| (distance(point, [0.0; 2]) - 50.0).abs() < 1e-9));
        assert!(points("inner").eq([[1.0, 2.0]]));
        assert!((length(&mesh, &mesh.group("chord").unwrap().edges) - 80.0).abs() < 1e-9);
    }
}

#[test]
fn a_notch_opens_fully_on_an_oblique_outline_and_needs_no_fine_cells_along_it() {
    let mut beam = square(100.0);
    beam.add_notch([30.0, 0.0], [60.0, 40.0], 0.5).name = Some("cut".into());
    for kind in KINDS {
        let mesh = sound_mesh(&beam, &MeshSettings::new(kind, 5.0));
        assert!((area(&mesh, "body") - (1e4 - 25.0)).abs() < 1e-6);
        let cut = &mesh.group("cut").unwrap().edges;
        assert!((length(&mesh, cut) - 100.5).abs() < 1e-9 && cut.len() < 40);
    }
}

#[test]
fn circles_that_touch_are_meshed() {
    let mut disc = Geometry::new(Outline::disc([0.0; 2], 100.0));
    disc.add_inclusion("stone", Outline::disc([6.0, 8.0], 80.0));
    disc.add_inclusion("stone", Outline::disc([-27.0, -36.0], 5.0));
    for kind in KINDS {
        let mesh = sound_mesh(&disc, &MeshSettings::new(kind, 10.0));
        assert!((area(&mesh, "stone") / (PI * (1600.0 + 6.25)) - 1.0).abs() < 5e-3);
    }
}

/// Shapes on a coarse lattice, so that they often touch, share edges and share corners.
fn shape() -> impl Strategy<Value = Outline> {
    let point = || [0..=20, 0..=20].prop_map(|point| point.map(|i| 5.0 * f64::from(i)));
    prop_oneof![
        (point(), point()).prop_map(|(a, b)| Outline::rectangle(a, b)),
        (point(), 1..6).prop_map(|(centre, size)| Outline::disc(centre, 10.0 * f64::from(size))),
        (point(), point(), 0.3..8.0).prop_map(|(a, b, width)| Outline::slot(a, b, width)),
        (point(), point(), point()).prop_map(|(a, b, c)| Outline::starting_at(a).arc_to(b, c)),
    ]
}

fn settings() -> impl Strategy<Value = MeshSettings> {
    (0..4_usize, 4.0..30.0, any::<u64>(), 0.0..90.0).prop_map(|(kind, size, seed, angle)| {
        let mut settings = MeshSettings::new(KINDS[kind.min(2)], size);
        (settings.seed, settings.angle) = (seed, if kind == 3 { angle } else { 0.0 });
        settings
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_shapes_give_a_sound_mesh_or_a_reason(
        regions in prop::collection::vec(shape(), 0..4),
        notch in prop::option::of(shape()),
        settings in settings(),
    ) {
        let mut geometry = square(100.0);
        for (i, outline) in regions.into_iter().enumerate() {
            geometry.add_region(i.to_string(), outline);
        }
        if let Some(outline) = notch {
            geometry.add_shaped_notch(outline);
        }
        match geometry.mesh(&settings) {
            Ok(mesh) => {
                assert_sound(&mesh);
                let total: f64 = mesh.groups.iter().map(|group| area(&mesh, &group.name)).sum();
                prop_assert!(!geometry.notches.is_empty() || (total - 1e4).abs() < 1e-3, "{total}");
            }
            Err(error) => {
                let cut = error.message.contains("falls apart") || error.message.contains("nothing left");
                prop_assert!(error.part != Part::Geometry || cut, "{error}");
            }
        }
    }

    #[test]
    fn star_shaped_polygons_keep_their_area_at_any_scale(
        radii in prop::collection::vec(20.0..60.0, 5..12),
        scale in prop::sample::select(vec![1e-3, 1.0, 1e4]),
        mut settings in settings(),
    ) {
        let turn = 2.0 * PI / radii.len() as f64;
        let corner = |(i, radius): (usize, &f64)| {
            [(i as f64 * turn).cos(), (i as f64 * turn).sin()].map(|x| scale * (1000.0 + radius * x))
        };
        let products: f64 = (0..radii.len()).map(|i| radii[i] * radii[(i + 1) % radii.len()]).sum();
        settings.size *= scale;
        let mesh = sound_mesh(&Geometry::new(Outline::polygon(radii.iter().enumerate().map(corner))), &settings);
        prop_assert!((area(&mesh, "body") / (0.5 * turn.sin() * products * scale * scale) - 1.0).abs() < 1e-9);
        prop_assert!(mesh.angle_range()[0] > 12.0, "{:?}", mesh.angle_range());
    }
}
