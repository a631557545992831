//! One step as a VTK unstructured grid: the cells, then a line for each crack segment.

use std::collections::HashMap;

use crackel_mechanics::{Model, Segment};
use crackel_mesh::{Cell, Point};

use super::arrays::{self, Content, Encoder, Number};
use super::frame::{Frame, PathPoint};

const LINE: u8 = 3;
const TRIANGLE: u8 = 5;
const QUAD: u8 = 9;
const QUADRATIC_TRIANGLE: u8 = 22;
const QUADRATIC_QUAD: u8 = 23;

/// The array that holds what a resumed run needs and the grid lacks: the step, the number of
/// points that are nodes, and then the segments.
const STATE: &str = "crackel_state";

/// The same for the joined cracks: the number of their points, and then the points.
const PATHS: &str = "crackel_paths";

/// Turns the frames of one run into the text of VTU files.
pub(super) struct Vtu {
    /// The attributes that say what the file is of.
    labels: String,
    cells: Vec<Cell>,
    ids: Vec<u64>,
    materials: Vec<u32>,
    encoders: HashMap<&'static str, Encoder>,
    text: String,
}

/// The points and cells of a frame, as VTK wants them.
#[derive(Default)]
struct Grid {
    points: Vec<[f64; 3]>,
    displacements: Vec<[f32; 3]>,
    connectivity: Vec<i32>,
    offsets: Vec<i32>,
    types: Vec<u8>,
}

impl Grid {
    fn new(cells: &[Cell], frame: &Frame) -> Self {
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

/// A value for each cell of the grid, where a line takes that of the cell that it lies in.
fn per_cell<T: Copy, U>(values: &[T], frame: &Frame, convert: impl Fn(T) -> U) -> Vec<U> {
    let of_lines = frame.segments.iter().map(|segment| values[segment.cell]);
    values
        .iter()
        .copied()
        .chain(of_lines)
        .map(convert)
        .collect()
}

fn largest_principal([xx, yy, xy]: [f64; 3]) -> f32 {
    let half_difference = 0.5 * (xx - yy);
    (0.5 * (xx + yy) + (half_difference * half_difference + xy * xy).sqrt()) as f32
}

impl Vtu {
    pub fn new(model: &Model, labels: String) -> Self {
        let mesh = &model.mesh;
        Self {
            labels,
            cells: mesh.cells.clone(),
            ids: (0..mesh.cells.len())
                .map(|cell| mesh.cell_id(cell))
                .collect(),
            materials: model
                .cell_materials
                .iter()
                .map(|&material| material as u32 + 1)
                .collect(),
            encoders: HashMap::new(),
            text: String::new(),
        }
    }

    pub fn encode(&mut self, frame: &Frame) -> &str {
        use Content::{Noisy, Regular};
        const VECTOR: &str = r#" NumberOfComponents="3""#;
        const STRESS: &str = r#" NumberOfComponents="3" ComponentName0="xx" ComponentName1="yy" ComponentName2="xy""#;

        let (grid, fields) = (Grid::new(&self.cells, frame), &frame.fields);
        self.text.clear();
        self.line(r#"<?xml version="1.0" encoding="UTF-8"?>"#);
        self.line(&format!(
            r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt32" compressor="vtkZLibDataCompressor" {}>"#,
            self.labels
        ));
        self.line("<UnstructuredGrid>\n<FieldData>");
        for (name, values) in [(STATE, state(frame)), (PATHS, paths(frame))] {
            let count = format!(r#" NumberOfTuples="{}""#, values.len());
            self.array(name, &count, Noisy, &values);
        }
        self.line("</FieldData>");
        self.line(&format!(
            r#"<Piece NumberOfPoints="{}" NumberOfCells="{}">"#,
            grid.points.len(),
            grid.types.len()
        ));

        self.line("<Points>");
        self.array("points", VECTOR, Regular, grid.points.as_flattened());
        self.line("</Points>\n<Cells>");
        self.array("connectivity", "", Regular, &grid.connectivity);
        self.array("offsets", "", Regular, &grid.offsets);
        self.array("types", "", Regular, &grid.types);
        self.line("</Cells>\n<PointData Vectors=\"displacement\">");
        self.array(
            "displacement",
            VECTOR,
            Noisy,
            grid.displacements.as_flattened(),
        );
        self.line("</PointData>\n<CellData Scalars=\"crack_opening\">");

        let stresses = per_cell(&fields.stresses, frame, |stress| {
            stress.map(|value| value as f32)
        });
        self.array("stress", STRESS, Noisy, stresses.as_flattened());
        self.array(
            "principal_stress",
            "",
            Noisy,
            &per_cell(&fields.stresses, frame, largest_principal),
        );
        self.array(
            "crack_opening",
            "",
            Regular,
            &per_cell(&fields.openings, frame, |opening| opening as f32),
        );
        let mut kinds = vec![0; self.cells.len()];
        kinds.extend(
            frame
                .segments
                .iter()
                .map(|segment| 1 + u8::from(segment.initial)),
        );
        self.array("crack_line", "", Regular, &kinds);
        self.array(
            "material",
            "",
            Regular,
            &per_cell(&self.materials, frame, |material| material),
        );
        self.array("element", "", Regular, &per_cell(&self.ids, frame, |id| id));
        self.line("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>");
        &self.text
    }

    fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
    }

    fn array<T: Number>(
        &mut self,
        name: &'static str,
        attributes: &str,
        content: Content,
        values: &[T],
    ) {
        self.text += &format!(
            r#"<DataArray type="{}" Name="{name}"{attributes} format="binary">"#,
            T::VTK_TYPE
        );
        let encoder = self
            .encoders
            .entry(name)
            .or_insert_with(|| Encoder::new(content));
        encoder.append(values, &mut self.text);
        self.line("</DataArray>");
    }

    /// Reads back what [`Self::encode`] wrote for the same model; `None` if it is damaged.
    pub fn decode(&self, text: &str) -> Option<Frame> {
        fn array<T: Number>(text: &str, name: &str) -> Option<Vec<T>> {
            let (_, tag) = text.split_once(&format!(r#" Name="{name}""#))?;
            arrays::decode(tag.split_once('>')?.1.split_once('<')?.0)
        }
        fn first<T, const N: usize>(
            values: &[T],
            count: usize,
        ) -> Option<impl Iterator<Item = &[T; N]>> {
            Some(values.as_chunks().0.get(..count)?.iter())
        }

        let text = text.strip_suffix("</VTKFile>\n")?;
        let state: Vec<f64> = array(text, STATE)?;
        let (&[step, nodes], segments) = state.split_first_chunk()?;
        let (nodes, cells) = (nodes as usize, self.cells.len());
        let mut frame = Frame {
            step: step as usize,
            ..Frame::default()
        };
        frame.segments = segments.as_chunks().0.iter().map(segment).collect();
        let paths: Vec<f64> = array(text, PATHS)?;
        let (&count, points) = paths.split_first()?;
        frame.paths = first(points, count as usize)?.map(path_point).collect();

        let fields = &mut frame.fields;
        fields.points = first(&array(text, "points")?, nodes)?
            .map(|&[x, y, _]| [x, y])
            .collect();
        let displacements: Vec<f32> = array(text, "displacement")?;
        fields.displacements = first(&displacements, nodes)?
            .map(|&[u, v, _]| [u.into(), v.into()])
            .collect();
        fields.stresses = first(&array::<f32>(text, "stress")?, cells)?
            .map(|stress| stress.map(f64::from))
            .collect();
        fields.openings = first(&array::<f32>(text, "crack_opening")?, cells)?
            .map(|&[opening]| opening.into())
            .collect();

        let (connectivity, offsets) = (
            array::<i32>(text, "connectivity")?,
            array::<i32>(text, "offsets")?,
        );
        let mut start = 0;
        for (cell, &end) in self.cells.iter().zip(offsets.get(..cells)?) {
            let middles = connectivity.get(start + cell.corners().len()..end as usize)?;
            let node = |edge: usize| {
                middles
                    .get(edge)
                    .map(|&point| point as usize)
                    .filter(|&point| point < nodes)
            };
            fields.edge_nodes.push(std::array::from_fn(node));
            start = end as usize;
        }
        frame
            .segments
            .iter()
            .all(|segment| segment.cell < cells)
            .then_some(frame)
    }
}

fn state(frame: &Frame) -> Vec<f64> {
    let mut state = vec![frame.step as f64, frame.fields.points.len() as f64];
    for &Segment {
        cell,
        centre: [x, y],
        angle,
        length,
        opening,
        slip,
        initial,
        ..
    } in &frame.segments
    {
        state.extend([
            cell as f64,
            x,
            y,
            angle,
            length,
            opening,
            slip,
            initial.into(),
        ]);
    }
    state
}

fn segment(&[cell, x, y, angle, length, opening, slip, initial]: &[f64; 8]) -> Segment {
    let mut segment = Segment::default();
    (segment.cell, segment.centre, segment.initial) = (cell as usize, [x, y], initial != 0.0);
    (segment.angle, segment.length, segment.opening, segment.slip) = (angle, length, opening, slip);
    segment
}

fn paths(frame: &Frame) -> Vec<f64> {
    let row = |it: &PathPoint| [it.crack as f64, it.at[0], it.at[1], it.width];
    let count = std::iter::once(frame.paths.len() as f64);
    count.chain(frame.paths.iter().flat_map(row)).collect()
}

fn path_point(&[crack, x, y, width]: &[f64; 4]) -> PathPoint {
    PathPoint {
        crack: crack as usize,
        at: [x, y],
        width,
    }
}

#[cfg(test)]
mod tests {
    use crackel_mechanics::{Material, Plane};
    use crackel_mesh::Mesh;

    use super::*;

    /// A cracked square with two of its four edge nodes, between a triangle that shares one and a plain one.
    fn sample() -> (Vtu, Frame) {
        let nodes = vec![
            [0.0, 0.0],
            [2.0, 0.0],
            [2.0, 2.0],
            [0.0, 2.0],
            [4.0, 0.0],
            [1.0, 3.0],
        ];
        let cells = vec![
            Cell::Quad([0, 1, 2, 3]),
            Cell::Triangle([1, 4, 2]),
            Cell::Triangle([3, 2, 5]),
        ];
        let model = Model::new(
            Mesh::new(nodes.clone(), cells),
            Plane::Stress,
            1.0,
            Material::elastic("", 1.0, 0.0),
        );
        let mut frame = Frame {
            step: 7,
            paths: [0.0, 2.0].map(|y| path_point(&[0.0, 1.0, y, 0.1])).into(),
            segments: vec![segment(&[0.0, 1.0, 1.0, 90.0, 2.0, 0.1, 0.01, 0.0])],
            ..Frame::default()
        };
        let fields = &mut frame.fields;
        fields.points = [nodes, vec![[1.0, 0.0], [2.0, 1.0]]].concat();
        fields.displacements = fields
            .points
            .iter()
            .map(|[x, y]| [0.1 * x, 0.3 * y])
            .collect();
        fields.edge_nodes = vec![
            [Some(6), Some(7), None, None],
            [None, None, Some(7), None],
            [None; 4],
        ];
        fields.stresses = vec![[0.1, 0.2, 0.3], [1.0, 2.0, 3.0], [-1.0, 0.0, 0.7]];
        fields.openings = vec![0.1, 0.0, 0.0];
        frame.round();
        (Vtu::new(&model, String::new()), frame)
    }

    #[test]
    fn cells_with_any_edge_node_become_quadratic() {
        let (vtu, frame) = sample();
        let grid = Grid::new(&vtu.cells, &frame);
        assert_eq!(
            grid.types,
            [QUADRATIC_QUAD, QUADRATIC_TRIANGLE, TRIANGLE, LINE]
        );
        assert_eq!(grid.offsets, [8, 14, 17, 19]);
        let place = |index: usize| grid.points[grid.connectivity[index] as usize];
        assert_eq!(
            [4, 5, 6, 7].map(place),
            [
                [1.0, 0.0, 0.0],
                [2.0, 1.0, 0.0],
                [1.0, 2.0, 0.0],
                [0.0, 1.0, 0.0]
            ]
        );
        assert_eq!(
            [11, 12, 13].map(place),
            [[3.0, 0.0, 0.0], [3.0, 1.0, 0.0], [2.0, 1.0, 0.0]]
        );
        assert_eq!(
            grid.displacements[grid.connectivity[6] as usize],
            [0.1, 0.6, 0.0]
        );
    }

    #[test]
    fn a_frame_reads_back_exactly_and_damage_is_never_misread() {
        let (mut vtu, frame) = sample();
        let text = vtu.encode(&frame).to_owned();
        assert_eq!(vtu.decode(&text).as_ref(), Some(&frame));
        for at in 0..text.len() {
            assert_eq!(vtu.decode(&text[..at]), None);
            let damaged = format!("{}B{}", &text[..at], &text[at + 1..]);
            assert!(
                vtu.decode(&damaged).is_none_or(|read| read == frame),
                "byte {at}"
            );
        }
    }
}
