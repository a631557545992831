//! The points and cells of a step.

use std::collections::HashMap;

use crackel_mechanics::Fields;
use crackel_mesh::{Cell, Point};

use crate::frame::Frame;

pub(super) const LINE: u8 = 3;
pub(super) const TRIANGLE: u8 = 5;
pub(super) const QUAD: u8 = 9;
pub(super) const QUADRATIC_TRIANGLE: u8 = 22;
pub(super) const QUADRATIC_QUAD: u8 = 23;

/// The points and cells of a frame, as VTK wants them.
#[derive(Default)]
pub(super) struct Grid {
    pub points: Vec<[f64; 3]>,
    pub displacements: Vec<[f32; 3]>,
    pub connectivity: Vec<i32>,
    pub offsets: Vec<i32>,
    pub types: Vec<u8>,
}

impl Grid {
    pub fn new(cells: &[Cell], frame: &Frame) -> Self {
        let fields = &frame.fields;
        let mut grid = Self::default();
        for (&point, &displacement) in fields.points.iter().zip(&fields.displacements) {
            grid.add_point(point, displacement);
        }
        let mut middles = HashMap::new();
        for (cell, edge_nodes) in cells.iter().zip(&fields.edge_nodes) {
            grid.connectivity
                .extend(cell.corners().iter().map(|&node| node as i32));
            let is_quadratic = edge_nodes.iter().any(Option::is_some);
            if is_quadratic {
                // VTK has no cell with only some edge nodes. An edge without one is linear, and
                // so is a quadratic edge whose middle is the mean of its ends.
                for (edge, node) in cell.edges().zip(edge_nodes) {
                    let middle = || {
                        grid.add_point(
                            mean(&fields.points, &edge),
                            mean(&fields.displacements, &edge),
                        )
                    };
                    let node = node.map_or_else(
                        || *middles.entry(edge).or_insert_with(middle),
                        |node| node as i32,
                    );
                    grid.connectivity.push(node);
                }
            }
            grid.end_cell(match (cell, is_quadratic) {
                (Cell::Triangle(_), false) => TRIANGLE,
                (Cell::Triangle(_), true) => QUADRATIC_TRIANGLE,
                (Cell::Quad(_), false) => QUAD,
                (Cell::Quad(_), true) => QUADRATIC_QUAD,
            });
        }
        for segment in &frame.segments {
            let displacement = mean(&fields.displacements, cells[segment.cell].corners());
            let ends = segment.ends().map(|end| grid.add_point(end, displacement));
            grid.connectivity.extend(ends);
            grid.end_cell(LINE);
        }
        for ends in frame.bar_pieces() {
            let ends = ends.map(|end| {
                grid.add_point(
                    end.at,
                    displacement_at(fields, cells[end.cell].corners(), end.at),
                )
            });
            grid.connectivity.extend(ends);
            grid.end_cell(LINE);
        }
        grid
    }

    fn add_point(&mut self, [x, y]: Point, [u, v]: [f64; 2]) -> i32 {
        self.points.push([x, y, 0.0]);
        self.displacements.push([u as f32, v as f32, 0.0]);
        self.points.len() as i32 - 1
    }

    fn end_cell(&mut self, kind: u8) {
        self.offsets.push(self.connectivity.len() as i32);
        self.types.push(kind);
    }
}

fn mean(values: &[[f64; 2]], nodes: &[usize]) -> [f64; 2] {
    [0, 1]
        .map(|axis| nodes.iter().map(|&node| values[node][axis]).sum::<f64>() / nodes.len() as f64)
}

/// Near enough to draw a point of a cell: the nearer a corner, the more it counts.
fn displacement_at(fields: &Fields, corners: &[usize], [x, y]: Point) -> [f64; 2] {
    let nearness = |&node: &usize| {
        (fields.points[node][0] - x)
            .hypot(fields.points[node][1] - y)
            .max(1e-100)
            .powi(-2)
    };
    let whole: f64 = corners.iter().map(nearness).sum();
    [0, 1].map(|axis| {
        corners
            .iter()
            .map(|node| nearness(node) / whole * fields.displacements[*node][axis])
            .sum()
    })
}
