//! The text of a VTU file.

use std::collections::HashMap;

use crackel_mechanics::{BarPoint, Model};
use crackel_mesh::Cell;

use super::arrays::{Content, Encoder, Number};
use super::grid::Grid;
use super::state::{BARS, PATHS, STATE, bars, paths, state};
use crate::frame::Frame;

/// Turns the frames of one run into the text of VTU files.
pub(crate) struct Vtu {
    /// The attributes that say what the file is of.
    labels: String,
    cells: Vec<Cell>,
    ids: Vec<u64>,
    materials: Vec<u32>,
    /// Empty if the model has one thickness.
    thicknesses: Vec<f32>,
    encoders: HashMap<&'static str, Encoder>,
    text: String,
}

/// A value for each cell of the grid, where a line takes that of the cell that it lies in.
fn per_cell<T: Copy, U>(values: &[T], frame: &Frame, convert: impl Fn(T) -> U) -> Vec<U> {
    let hosts = (frame.segments.iter().map(|it| it.cell))
        .chain(frame.bar_pieces().map(|ends| ends[0].cell));
    let of_lines = hosts.map(|cell| values[cell]);
    values
        .iter()
        .copied()
        .chain(of_lines)
        .map(convert)
        .collect()
}

/// The greatest slip in each cell, and then the slip of each line.
fn slips(cells: usize, frame: &Frame) -> Vec<f32> {
    let mut slips = vec![0.0_f32; cells];
    for segment in &frame.segments {
        let slip = segment.slip.abs() as f32;
        slips[segment.cell] = slips[segment.cell].max(slip);
        slips.push(slip);
    }
    slips.extend(frame.bar_pieces().map(|_| 0.0));
    slips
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
            thicknesses: (0..mesh.cells.len())
                .filter(|_| model.varies_in_thickness())
                .map(|cell| model.thickness_of(cell) as f32)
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
        let kept = [
            (STATE, state(frame)),
            (PATHS, paths(frame)),
            (BARS, bars(frame)),
            ("day", frame.day.into_iter().collect()),
        ];
        for (name, values) in kept.into_iter().filter(|it| !it.1.is_empty()) {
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
        self.array("crack_slip", "", Regular, &slips(self.cells.len(), frame));
        for (name, values) in [
            ("crushing", &fields.crushing),
            ("crack_pressure", &fields.crack_pressures),
            ("temperature", &fields.temperatures),
            ("stress_over_strength", &fields.stress_over_strength),
            ("present", &fields.presence),
            ("hoop_stress", &fields.hoop_stresses),
            ("radial_crack_width", &fields.radial_widths),
        ] {
            if !values.is_empty() {
                self.array(name, "", Regular, &per_cell(values, frame, |it| it as f32));
            }
        }
        let mut kinds = vec![0; self.cells.len()];
        kinds.extend(
            frame
                .segments
                .iter()
                .map(|segment| 1 + u8::from(segment.initial)),
        );
        kinds.resize(grid.types.len(), 0);
        self.array("crack_line", "", Regular, &kinds);
        if !frame.bars.is_empty() {
            self.bar_arrays(frame);
        }
        self.array(
            "material",
            "",
            Regular,
            &per_cell(&self.materials, frame, |material| material),
        );
        if !self.thicknesses.is_empty() {
            self.array(
                "thickness",
                "",
                Regular,
                &per_cell(&self.thicknesses, frame, |it| it),
            );
        }
        self.array("element", "", Regular, &per_cell(&self.ids, frame, |id| id));
        self.line("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>");
        &self.text
    }

    /// They are zero but for the lines of the bars.
    fn bar_arrays(&mut self, frame: &Frame) {
        let others = self.cells.len() + frame.segments.len();
        let mut numbers = vec![0; others];
        numbers.extend(frame.bar_pieces().map(|ends| ends[0].bar as u32 + 1));
        self.array("bar", "", Content::Regular, &numbers);
        let mut add = |name, value: fn(&BarPoint) -> f64| {
            let mut values = vec![0.0; others];
            values.extend(
                frame
                    .bar_pieces()
                    .map(|[from, to]| 0.5 * (value(from) + value(to)) as f32),
            );
            self.array(name, "", Content::Regular, &values);
        };
        add("bar_stress", |it| it.stress);
        add("bar_slip", |it| it.slip);
        add("bar_bond_stress", |it| it.bond_stress);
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

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }
}
