//! The cracked cells as segments and cracks.

use crackel_mesh::Point;

use super::Stabilised;
use crate::body::Body;
use crate::cracking::gauge::read_across;
use crate::cracking::join::join;
use crate::cracking::line_angle;
use crate::tensor::{Voigt, add_scaled, dot, dyad, sub, turned};
use crate::{Crack, Segment};

/// A cell that holds less of a crack than this part of its own chord is beside the crack, not on it.
const LEAST_SHARE: f64 = 0.15;

/// A reading that differs from the window's width by more than this factor has crossed another crack.
const SAME_CRACK: f64 = 1.7;

impl Stabilised {
    /// The stress of a cracked cell.
    pub fn stress(&self, cell: usize) -> Option<Voigt> {
        Some(self.cells[self.search.index(cell)?].history.stress)
    }

    /// The width of the crack at each cracked cell at the end of the last step.
    pub(super) fn committed_widths(&self) -> Vec<f64> {
        let open = |cell: &super::Cracked| {
            [cell
                .cohesive(cell.history.crack_strain)
                .iter()
                .map(|e| e.max(0.0))
                .sum()]
        };
        let strains: Vec<[f64; 1]> = self.cells.iter().map(open).collect();
        (0..self.cells.len())
            .map(|index| self.windows.width(index, &strains)[0])
            .collect()
    }

    /// The widths to report: read across the crack where that is possible.
    fn reported_widths(&self, body: &Body) -> Vec<f64> {
        let elastic = |cell| Some(self.specimen.elasticity(cell).strain(self.stress(cell)?));
        let mut widths = self.committed_widths();
        for ((width, cell), window) in widths.iter_mut().zip(&self.cells).zip(&self.windows.list) {
            let reading = read_across(body, cell.history.cell, window.normal, elastic);
            *width = reading
                .filter(|reading| (*width / SAME_CRACK..*width * SAME_CRACK).contains(reading))
                .unwrap_or(*width);
        }
        widths
    }

    pub fn segments(&self, body: &Body) -> Vec<Segment> {
        let widths = self.reported_widths(body);
        (0..self.cells.len())
            .map(|index| self.segment(body, index, widths[index]))
            .collect()
    }

    pub fn cracks(&self, body: &Body) -> Vec<Crack> {
        join(
            &self.segments(body),
            &self.windows,
            &self.reported_widths(body),
        )
    }

    fn segment(&self, body: &Body, index: usize, width: f64) -> Segment {
        let (cell, window) = (&self.cells[index], &self.windows.list[index]);
        let history = &cell.history;
        if let Some(cut) = cell.cut {
            // The flaw's neighbours share their crack areas as any cells do.
            let sums = self.along_flaw(index, |cell, area| {
                [
                    area * cell.history.crack_strain[0],
                    area * cell.history.slip,
                    cell.cut.map_or(0.0, |cut| cut.length),
                ]
            });
            let (opening, slip) = (sums[0] / sums[2], sums[1] / sums[2]);
            return Segment {
                cell: history.cell,
                centre: cut.centre,
                angle: line_angle(cut.normal),
                length: cut.length,
                opening,
                slip,
                initial: true,
            };
        }
        let normal = cell.answer.frame.normal();
        let chord = window
            .shape
            .clip(window.centre, turned(normal))
            .map_or(window.size, |[enter, leave]| leave - enter);
        let area =
            window.area * (history.crack_strain[0].max(0.0) + history.crack_strain[1].max(0.0));
        let length = if area > LEAST_SHARE * chord * width {
            area / width
        } else {
            chord
        };
        Segment {
            cell: history.cell,
            centre: self.middle(body, index, normal),
            angle: line_angle(normal),
            length,
            opening: area / length,
            slip: 0.0,
            initial: false,
        }
    }

    /// The centroid of the cell's opening strain: where across the cell the crack runs.
    fn middle(&self, body: &Body, index: usize, normal: Point) -> Point {
        let (window, element) = (
            &self.windows.list[index],
            body.element(self.cells[index].history.cell),
        );
        let local = element.modes.gather(&body.solution);
        let (mut total, mut moment) = (0.0, 0.0);
        for sample in window.shape.quadrature() {
            let [xx, yy, xy] =
                crate::element::StrainMap(element.modes.select(&sample.gradients)).strain(&local);
            let stretch = dot([xx, yy, 0.5 * xy], dyad(normal, normal)).max(0.0) * sample.area;
            let position = (0..8).fold([0.0; 2], |sum, m| {
                add_scaled(sum, sample.values[m], window.shape.coordinates[m])
            });
            total += stretch;
            moment += stretch * dot(sub(position, window.centre), normal);
        }
        if total > 0.0 {
            add_scaled(window.centre, moment / total, normal)
        } else {
            window.centre
        }
    }
}
