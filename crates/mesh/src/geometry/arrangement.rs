//! Cuts curves where they meet, and merges the parts that coincide.

use std::collections::HashMap;

use super::Curve;
use crate::Point;
use crate::spatial::BoxIndex;
use crate::vector::{distance, widen};

/// Curves that meet only at their ends.
pub(super) struct Arrangement {
    pub vertices: Vec<Point>,
    pub strands: Vec<Strand>,
    /// The vertices along each of the given curves, its ends included.
    pub routes: Vec<Vec<usize>>,
    /// The vertex of each of the given points.
    pub point_vertices: Vec<usize>,
}

pub(super) struct Strand {
    pub ends: [usize; 2],
    pub curve: Curve,
    /// The given curves that it is part of, and whether each runs in its direction.
    pub sources: Vec<(usize, bool)>,
}

struct Vertices {
    points: Vec<Point>,
    index: BoxIndex,
    tolerance: f64,
}

impl Vertices {
    fn add(&mut self, point: Point) -> usize {
        // Twice the tolerance, so that no two vertices claim the same spot of a curve between them.
        let known = self.index.near(point, 2.0 * self.tolerance).min();
        known.unwrap_or_else(|| {
            self.index.push([point; 2]);
            self.points.push(point);
            self.points.len() - 1
        })
    }
}

impl Arrangement {
    /// `None` if the curves cross in more than `most_vertices` places.
    pub fn new(
        curves: &[Curve],
        points: &[Point],
        tolerance: f64,
        most_vertices: usize,
    ) -> Option<Self> {
        let mut vertices = Vertices {
            points: Vec::new(),
            index: BoxIndex::default(),
            tolerance,
        };
        let ends: Vec<[usize; 2]> = curves
            .iter()
            .map(|curve| [curve.from, curve.to].map(|end| vertices.add(end)))
            .collect();
        let point_vertices = points.iter().map(|&point| vertices.add(point)).collect();

        let boxes: Vec<_> = curves
            .iter()
            .map(|curve| widen(curve.bounds(), 3.0 * tolerance))
            .collect();
        let index = BoxIndex::new(boxes.iter().copied());
        for (i, curve) in curves.iter().enumerate() {
            for j in index.touching(boxes[i]).filter(|&j| j > i) {
                for point in curve.crossings(&curves[j], tolerance) {
                    vertices.add(point);
                }
            }
            if vertices.points.len() > most_vertices {
                return None;
            }
        }

        let mut arrangement = Self {
            vertices: vertices.points,
            strands: Vec::new(),
            routes: Vec::new(),
            point_vertices,
        };
        let mut between = HashMap::new();
        for (i, curve) in curves.iter().enumerate() {
            let mut stops: Vec<(f64, usize)> = (vertices.index.touching(boxes[i]))
                .filter(|vertex| !ends[i].contains(vertex))
                .map(|vertex| (arrangement.vertices[vertex], vertex))
                // A crossing may have been merged into a vertex up to this far away.
                .filter(|&(point, _)| curve.distance(point) <= 3.0 * tolerance)
                .map(|(point, vertex)| (curve.nearest(point), vertex))
                .filter(|&(t, _)| 0.0 < t && t < 1.0)
                .collect();
            stops.extend([(0.0, ends[i][0]), (1.0, ends[i][1])]);
            stops.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            stops.dedup_by_key(|stop| stop.1);
            for pair in stops.windows(2) {
                let ends = [pair[0].1, pair[1].1];
                let [from, to] = ends.map(|vertex| arrangement.vertices[vertex]);
                let part = Curve {
                    from,
                    to,
                    ..curve.part(pair[0].0, pair[1].0)
                };
                let known = between.entry(crate::edge(ends[0], ends[1])).or_default();
                arrangement.add_strand(known, ends, part, i, tolerance);
            }
            arrangement
                .routes
                .push(stops.iter().map(|stop| stop.1).collect());
        }
        Some(arrangement)
    }

    /// `known` lists the strands that already join the same two vertices.
    fn add_strand(
        &mut self,
        known: &mut Vec<usize>,
        ends: [usize; 2],
        curve: Curve,
        source: usize,
        tolerance: f64,
    ) {
        let same = |&&other: &&usize| {
            distance(self.strands[other].curve.at(0.5), curve.at(0.5)) <= 6.0 * tolerance
        };
        if let Some(&other) = known.iter().find(same) {
            let strand = &mut self.strands[other];
            strand.sources.push((source, strand.ends == ends));
        } else {
            known.push(self.strands.len());
            self.strands.push(Strand {
                ends,
                curve,
                sources: vec![(source, true)],
            });
        }
    }
}
