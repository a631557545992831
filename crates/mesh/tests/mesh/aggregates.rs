use crackel_mesh::{AggregateShape, Aggregates, Cells, Mesh, MeshSettings, Outline, Rim};

use crate::support::{area, distance, sound_mesh, square};

/// The cells of each connected part of a group.
fn particles(mesh: &Mesh, group: &str) -> Vec<Vec<usize>> {
    let cells = &mesh.group(group).unwrap().cells;
    let mut labels: Vec<usize> = (0..mesh.nodes.len()).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for [a, b] in cells.iter().flat_map(|&cell| mesh.cells[cell].edges()) {
            changed |= labels[a] != labels[b];
            let least = labels[a].min(labels[b]);
            (labels[a], labels[b]) = (least, least);
        }
    }
    let label = |cell: &usize| labels[mesh.cells[*cell].corners()[0]];
    let mut sorted = cells.clone();
    sorted.sort_by_key(label);
    sorted
        .chunk_by(|a, b| label(a) == label(b))
        .map(<[usize]>::to_vec)
        .collect()
}

#[test]
fn half_the_area_is_filled_with_the_gap_kept_and_fullers_grading() {
    for shape in [AggregateShape::Circles, AggregateShape::Polygons] {
        let mut block = square(100.0);
        let mut mix = Aggregates::new(0.5, [4.0, 16.0]);
        mix.shape = shape;
        block.aggregates.push(mix);
        let mesh = sound_mesh(&block, &MeshSettings::new(Cells::Triangles, 1.5));
        assert!((area(&mesh, "aggregates") / 1e4 - 0.5).abs() < 0.002);
        assert!(mesh.angle_range()[0] > 18.0, "{:?}", mesh.angle_range());

        let particles = particles(&mesh, "aggregates");
        let areas = particles
            .iter()
            .map(|cells| cells.iter().map(|&cell| mesh.cell_area(cell)).sum::<f64>());
        let passing: f64 = areas
            .filter(|area| *area < std::f64::consts::PI * 4.5 * 4.5)
            .sum();
        // (√9 − √4) / (√16 − √4) of the area passes a sieve of 9.
        assert!((passing / 5000.0 - 0.5).abs() < 0.04, "{passing}");

        let matrix = &mesh.group("body").unwrap().nodes;
        let mut surface = Vec::new();
        for (particle, cells) in particles.iter().enumerate() {
            let nodes = cells.iter().flat_map(|&cell| mesh.cells[cell].corners());
            surface.extend(
                nodes
                    .filter(|node| matrix.binary_search(node).is_ok())
                    .map(|&node| (particle, mesh.nodes[node])),
            );
        }
        surface.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
        for (i, &(particle, point)) in surface.iter().enumerate() {
            assert!(point.iter().all(|x| (0.8..=99.2).contains(x)));
            let mut near = surface[i..]
                .iter()
                .take_while(|other| other.1[0] < point[0] + 0.8);
            assert!(near.all(|other| other.0 == particle || distance(other.1, point) >= 0.8));
        }
    }
}

#[test]
fn rims_part_aggregates_from_their_region_and_seeds_move_them() {
    let with_seed = |seed| {
        let mut block = square(60.0);
        block.add_region("middle", Outline::rectangle([10.0, 0.0], [50.0, 60.0]));
        block.add_notch([30.0, 0.0], [30.0, 20.0], 2.0);
        let mut mix = Aggregates::new(0.12, [8.0, 8.0]);
        (mix.within, mix.rim, mix.seed) = (Some("middle".into()), Some(Rim::new("rim", 1.0)), seed);
        block.aggregates.push(mix);
        sound_mesh(&block, &MeshSettings::new(Cells::Quads, 3.0))
    };
    let mesh = with_seed(1);
    assert!((area(&mesh, "rim") / area(&mesh, "aggregates") - 9.0 / 16.0).abs() < 1e-3);
    assert!((area(&mesh, "body") - 1200.0).abs() < 1e-9);
    let middle = &mesh.group("middle").unwrap().nodes;
    assert!(
        mesh.group("aggregates")
            .unwrap()
            .nodes
            .iter()
            .all(|node| !middle.contains(node))
    );
    assert_eq!(mesh, with_seed(1));
    assert_ne!(mesh.curved_edges, with_seed(2).curved_edges);
}
