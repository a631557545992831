//! The CSV and JSON files of a result.

use std::borrow::Cow;
use std::fmt::Write as _;

use crackel_findings::FORMAT;
use crackel_findings::Summary;
use crackel_mechanics::{Analysis, BarPoint, Crack, Model, Segment};
use crackel_mesh::Mesh;
use serde_json::json;

/// A CSV field that a spreadsheet shows as the text that it is, and never runs as a formula.
pub fn text_field(text: &str) -> Cow<'_, str> {
    let mut field = Cow::Borrowed(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) {
        field = format!("'{field}").into();
    }
    // Spreadsheets in many countries split at semicolons too.
    if field.contains([',', ';', '"', '\t', '\n', '\r']) {
        field = format!("\"{}\"", field.replace('"', "\"\"")).into();
    }
    field
}

pub fn header(names: &[String]) -> String {
    let fields: Vec<_> = names.iter().map(|name| text_field(name)).collect();
    fields.join(",") + "\n"
}

/// Adds a line of numbers, each with the fewest digits that read back exactly.
pub fn push_row(table: &mut String, values: impl IntoIterator<Item = f64>) {
    for value in values {
        // Writing to a string cannot fail.
        let _ = match value.abs() {
            0.0 => write!(table, "0,"),
            1e-5..1e16 => write!(table, "{value},"),
            _ => write!(table, "{value:e},"),
        };
    }
    table.pop();
    table.push('\n');
}

/// `cracks.csv`. The column `crack` is the number in `cracks.json`, or zero for a piece of none.
pub fn segments(mesh: &Mesh, segments: &[Segment], cracks: &[Crack]) -> String {
    let mut numbers = vec![0; mesh.cells.len()];
    for (index, crack) in cracks.iter().enumerate().rev() {
        crack
            .cells
            .iter()
            .for_each(|&cell| numbers[cell] = index + 1);
    }
    let mut table = "element,x,y,angle,length,opening,slip,crack,initial\n".to_owned();
    for segment in segments {
        let Segment {
            cell,
            centre: [x, y],
            angle,
            length,
            opening,
            slip,
            initial,
            ..
        } = *segment;
        table += &format!("{},", mesh.cell_id(cell));
        push_row(
            &mut table,
            [
                x,
                y,
                angle,
                length,
                opening,
                slip,
                numbers[cell] as f64,
                initial.into(),
            ],
        );
    }
    table
}

/// `bars.csv`. The column `copy` counts the bars of one name from one.
pub fn bars(model: &Model, points: &[BarPoint]) -> String {
    let mut table = "bar,copy,x,y,distance,stress,strain,force,slip,bond_stress\n".to_owned();
    for own in points.chunk_by(|a, b| a.bar == b.bar) {
        let bar = &model.bars[own[0].bar];
        let copy = model.bars[..=own[0].bar]
            .iter()
            .filter(|other| other.name == bar.name)
            .count();
        for it in own {
            table += &format!("{},{copy},", text_field(&bar.name));
            push_row(
                &mut table,
                [
                    it.at[0],
                    it.at[1],
                    it.distance,
                    it.stress,
                    it.strain,
                    it.stress * bar.area_at(it.at),
                    it.slip,
                    it.bond_stress,
                ],
            );
        }
    }
    table
}

/// `diagrams.csv`: the forces through the sections of each member, at each step.
pub fn diagrams(analysis: &Analysis) -> String {
    let mut table = "gauge,step,x,y,N,V,M\n".to_owned();
    for (index, diagram) in analysis.diagrams().iter().enumerate() {
        let name = text_field(&diagram.name);
        for step in analysis.steps() {
            for (&[x, y], &[normal, shear, moment]) in diagram
                .stations
                .iter()
                .zip(step.diagrams.get(index).into_iter().flatten())
            {
                table += &format!("{name},");
                push_row(
                    &mut table,
                    [step.number as f64, x, y, normal, shear, moment],
                );
            }
        }
    }
    table
}

/// `cracks.json`, with one crack on each line.
pub fn cracks(mesh: &Mesh, cracks: &[Crack]) -> String {
    let lines = cracks.iter().enumerate().map(|(index, crack)| {
        let elements: Vec<u64> = crack.cells.iter().map(|&cell| mesh.cell_id(cell)).collect();
        let crack = json!({
            "crack": index + 1,
            "length": crack.length,
            "greatest_width": crack.greatest_width,
            "greatest_slip": crack.greatest_slip,
            "path": crack.path,
            "widths": crack.widths,
            "slips": crack.slips,
            "elements": elements,
        });
        format!("\n  {crack}")
    });
    format!(
        "{{\"format\": {FORMAT}, \"cracks\": [{}\n]}}\n",
        lines.collect::<Vec<_>>().join(",")
    )
}

pub fn summary(summary: &Summary) -> String {
    format!("{:#}\n", json!(summary))
}
