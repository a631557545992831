//! The symbols of bars, and of their prestress.

use crackel_mechanics::{Model, Prestress};

use super::sheet::{Sheet, along, heading};
use crate::legend::Stroke;
use crate::svg::Path;

impl Sheet<'_> {
    /// An anchor is a stroke across the end.
    pub(super) fn bars(&mut self, model: &Model) {
        self.bar_ends = model.bars.iter().map(|bar| ends(&bar.path)).collect();
        for bars in model.bars.chunk_by(|a, b| a.name == b.name) {
            let mut path = Path::default();
            for bar in bars {
                path.line(bar.path.iter().map(|&point| self.pixel(point)));
                if let [ring] = bar.path[..] {
                    let corners = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];
                    path.polygon(corners.map(|it| along(self.pixel(ring), it, 2.5)));
                }
                for (end, _) in ends(&bar.path)
                    .into_iter()
                    .zip(bar.anchored)
                    .filter(|it| it.1)
                {
                    let [x, y] = heading(end[1]);
                    path.line([-3.0, 3.0].map(|side| along(self.pixel(end[0]), [-y, x], side)));
                }
            }
            let colour = self.entry(format!("bar {}", bars[0].name), Stroke::Solid);
            self.drawing.stroke(&path, colour, 1.3);
        }
    }

    /// The ends of a tendon press on the concrete.
    pub(super) fn prestress(&mut self, model: &Model, prestress: &Prestress, colour: &str) {
        let ends = prestress
            .bars
            .iter()
            .flat_map(|&bar| ends(&model.bars[bar].path));
        let arrow = |[at, outward]: [[f64; 2]; 2]| {
            [
                along(self.pixel(at), heading(outward), 30.0),
                self.pixel(at),
            ]
        };
        self.arrows(&ends.map(arrow).collect::<Vec<_>>(), colour);
    }
}

/// The two ends of a path, each with the direction in which it leaves.
fn ends(path: &[[f64; 2]]) -> [[[f64; 2]; 2]; 2] {
    let last = path.len() - 1;
    if last == 0 {
        // A ring pulls towards its axis.
        return [[path[0], [1.0, 0.0]]; 2];
    }
    [[0, 1], [last, last - 1]].map(|[end, next]| [path[end], along(path[end], path[next], -1.0)])
}
