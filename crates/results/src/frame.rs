//! The state of the body at one step, as it is stored.

use crackel_mechanics::{Analysis, BarPoint, Fields, Segment};
use crackel_mesh::Point;

/// The fields and the cracks at one step.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    pub step: usize,
    /// Its day, if there is a clock.
    pub day: Option<f64>,
    pub fields: Fields,
    pub segments: Vec<Segment>,
    /// The paths of the joined cracks, one after another.
    pub paths: Vec<PathPoint>,
    pub bars: Vec<BarPoint>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PathPoint {
    pub crack: usize,
    pub at: Point,
    pub width: f64,
}

impl Frame {
    /// The last step of an analysis. This is costly, since it recovers the field far from cracks.
    pub fn of(analysis: &Analysis) -> Self {
        let mut paths = Vec::new();
        for (crack, joined) in analysis.cracks().iter().enumerate() {
            let points = joined.path.iter().zip(&joined.widths);
            paths.extend(points.map(|(&at, &width)| PathPoint { crack, at, width }));
        }
        Self {
            paths,
            step: analysis.steps().len() - 1,
            day: analysis
                .steps()
                .last()
                .filter(|_| analysis.model().has_clock())
                .map(|it| it.time),
            fields: analysis.fields(),
            segments: analysis.segments(),
            bars: analysis.bars(),
        }
    }

    /// The straight pieces of the bars, by their ends.
    pub fn bar_pieces(&self) -> impl Iterator<Item = [&BarPoint; 2]> {
        let pairs = self.bars.windows(2).map(|pair| [&pair[0], &pair[1]]);
        pairs.filter(|[from, to]| from.bar == to.bar)
    }

    /// Rounds the fields to the single precision of their file. A frame that a resumed run reads
    /// back is then the same as one that was never stored.
    pub fn round(&mut self) {
        let Fields {
            displacements,
            stresses,
            openings,
            crushing,
            crack_pressures,
            temperatures,
            stress_over_strength,
            hoop_stresses,
            radial_widths,
            ..
        } = &mut self.fields;
        for values in [
            displacements.as_flattened_mut(),
            stresses.as_flattened_mut(),
            openings,
            crushing,
            crack_pressures,
            temperatures,
            stress_over_strength,
            hoop_stresses,
            radial_widths,
        ] {
            values
                .iter_mut()
                .for_each(|value| *value = f64::from(*value as f32));
        }
    }
}
