//! Reading a step back from its VTU file.

use crackel_mesh::Cell;

use super::arrays::{self, Number};
use super::state::{BARS, PATHS, STATE, bar_point, path_point, segment};
use crate::frame::Frame;

/// Reads back what was written for the same cells; `None` if it is damaged.
pub(crate) fn decode(mesh_cells: &[Cell], text: &str) -> Option<Frame> {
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
    let (nodes, cells) = (nodes as usize, mesh_cells.len());
    let mut frame = Frame {
        step: step as usize,
        day: array::<f64>(text, "day").and_then(|it| it.first().copied()),
        ..Frame::default()
    };
    frame.segments = segments.as_chunks().0.iter().map(segment).collect();
    let paths: Vec<f64> = array(text, PATHS)?;
    let (&count, points) = paths.split_first()?;
    frame.paths = first(points, count as usize)?.map(path_point).collect();

    if [BARS, "bar_stress"]
        .iter()
        .any(|name| text.contains(&format!(r#" Name="{name}""#)))
    {
        frame.bars = array(text, BARS)?
            .as_chunks()
            .0
            .iter()
            .map(bar_point)
            .collect();
    }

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

    for (name, values) in [
        ("crushing", &mut fields.crushing),
        ("crack_pressure", &mut fields.crack_pressures),
        ("temperature", &mut fields.temperatures),
        ("stress_over_strength", &mut fields.stress_over_strength),
        ("present", &mut fields.presence),
        ("hoop_stress", &mut fields.hoop_stresses),
        ("radial_crack_width", &mut fields.radial_widths),
    ] {
        if text.contains(&format!(r#" Name="{name}""#)) {
            *values = first(&array::<f32>(text, name)?, cells)?
                .map(|&[it]| it.into())
                .collect();
        }
    }

    let (connectivity, offsets) = (
        array::<i32>(text, "connectivity")?,
        array::<i32>(text, "offsets")?,
    );
    let mut start = 0;
    for (cell, &end) in mesh_cells.iter().zip(offsets.get(..cells)?) {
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
    let mut hosts =
        (frame.segments.iter().map(|it| it.cell)).chain(frame.bars.iter().map(|it| it.cell));
    hosts.all(|cell| cell < cells).then_some(frame)
}
