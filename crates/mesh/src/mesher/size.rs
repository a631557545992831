//! The wanted length of an edge at each place.

use rstar::RTree;

use super::settings::Zone;
use super::{Cells, MeshSettings};
use crate::geometry::{Contour, Curve, Layout};
use crate::vector::{distance, distance_to_box, rounded};
use crate::{GeometryError, Part, Point, limits};

/// How fast cells grow away from a small detail, per distance. It is steeper than the usual growth,
/// since such cells serve only to keep good angles.
const DETAIL_SLOPE: f64 = 0.4;

pub(super) struct SizeField {
    /// The size away from all refinements.
    pub coarsest: f64,
    /// The gain in size per distance from a refinement.
    pub slope: f64,
    pub zones: Vec<SizedZone>,
    /// Each detail is lifted out of the plane by its size over the slope. The distance to the nearest
    /// is then a size that starts at the detail's and never rises faster than the slope.
    details: RTree<[f64; 3]>,
    /// Lifted in the same way, by the usual slope.
    spots: RTree<[f64; 3]>,
}

pub(super) struct SizedZone {
    pub contour: Contour,
    closed: bool,
    pub size: f64,
}

impl SizeField {
    pub fn new(settings: &MeshSettings, layout: &Layout) -> Result<Self, GeometryError> {
        let mut zones = Vec::new();
        for (index, refinement) in settings.refinements.iter().enumerate() {
            let part = Part::Refinement(index);
            let contour = match &refinement.zone {
                Zone::Inside(outline) => outline
                    .contour()
                    .map_err(|predicate| part.error(predicate))?,
                Zone::Along(points)
                    if points.is_empty()
                        || !points.as_flattened().iter().all(|x| x.abs() < 1e15) =>
                {
                    return Err(part.error("needs points with coordinates of sensible size"));
                }
                Zone::Along(points) => {
                    let next = |i: usize| points[(i + 1).min(points.len() - 1)];
                    Contour::new(
                        (0..points.len())
                            .map(|i| Curve::line(points[i], next(i)))
                            .collect(),
                    )
                }
            };
            if overlap(contour.bounds, layout.bounds)
                .iter()
                .any(|&span| span < -layout.tolerance)
            {
                return Err(part.error("lies outside the body"));
            }
            zones.push(SizedZone {
                contour,
                closed: matches!(refinement.zone, Zone::Inside(_)),
                size: refinement.size,
            });
        }
        let slope = settings.growth.ln();
        let spots = settings
            .spots
            .iter()
            .map(|&([x, y], size)| [x, y, size / slope]);
        let field = Self {
            coarsest: settings
                .size
                .min(distance(layout.bounds[0], layout.bounds[1])),
            slope,
            spots: RTree::bulk_load(spots.collect()),
            zones,
            details: RTree::new(),
        };
        field.refuse_absurd_counts(settings.cells, layout)?;
        Ok(field)
    }

    fn refuse_absurd_counts(&self, cells: Cells, layout: &Layout) -> Result<(), GeometryError> {
        // An equilateral triangle covers √3/4 of the square of its edge.
        let per_square = if cells == Cells::Triangles {
            4.0 / 3.0_f64.sqrt()
        } else {
            1.0
        };
        let area = layout.area(|_| true);
        let mut shares = vec![(Part::Size, self.coarsest, area / self.coarsest.powi(2))];
        for (index, zone) in self.zones.iter().enumerate() {
            let [width, height] =
                overlap(zone.contour.bounds, layout.bounds).map(|span| span.max(0.0));
            let inner = if zone.closed {
                zone.contour
                    .signed_area()
                    .abs()
                    .min(width * height)
                    .min(area)
            } else {
                0.0
            };
            let length = zone
                .contour
                .curves
                .iter()
                .map(Curve::length)
                .sum::<f64>()
                .min(2.0 * (width + height));
            shares.push((
                Part::Refinement(index),
                zone.size,
                inner / zone.size.powi(2) + length / (self.slope * zone.size),
            ));
        }
        for (part, size, squares) in shares {
            let (count, limit) = (per_square * squares, limits::MESHED_CELLS);
            if count > limit as f64 {
                let size = rounded(size);
                return Err(part.because(format!(
                    "a size of {size} would give about {count:.1e} cells, and the limit is {limit}; check its unit"
                )));
            }
            if size < 10.0 * layout.tolerance {
                return Err(part.because(
                    "the size is less than a hundred thousandth of the body; check its unit",
                ));
            }
        }
        Ok(())
    }

    /// Asks for cells of at most these sizes at these points.
    pub fn add_details(&mut self, details: impl IntoIterator<Item = (Point, f64)>) {
        let new = details
            .into_iter()
            .filter(|&(_, size)| size < self.coarsest);
        let lifted = new.map(|([x, y], size)| [x, y, size / DETAIL_SLOPE]);
        self.details = RTree::bulk_load(self.details.iter().copied().chain(lifted).collect());
    }

    /// The size that the details of the geometry allow; infinite if there are none.
    pub fn for_details(&self, point: Point) -> f64 {
        DETAIL_SLOPE * distance_to_lifted(&self.details, point)
    }

    pub fn at(&self, point: Point) -> f64 {
        let mut size = self
            .coarsest
            .min(self.for_details(point))
            .min(self.slope * distance_to_lifted(&self.spots, point));
        for zone in &self.zones {
            if zone.size + self.slope * distance_to_box(zone.contour.bounds, point) < size {
                let inside = zone.closed && zone.contour.contains(point);
                size = size.min(
                    zone.size
                        + if inside {
                            0.0
                        } else {
                            self.slope * zone.contour.distance(point)
                        },
                );
            }
        }
        size
    }
}

fn distance_to_lifted(lifted: &RTree<[f64; 3]>, point: Point) -> f64 {
    let nearest = lifted.nearest_neighbor([point[0], point[1], 0.0]);
    nearest.map_or(f64::INFINITY, |&[x, y, lift]| {
        (distance([x, y], point).powi(2) + lift * lift).sqrt()
    })
}

/// The width and height that two boxes share; negative where they lie apart.
fn overlap(a: [Point; 2], b: [Point; 2]) -> [f64; 2] {
    [0, 1].map(|axis| a[1][axis].min(b[1][axis]) - a[0][axis].max(b[0][axis]))
}

/// Divides a length so that each part follows `size_at`, which takes a fraction of the length.
/// Returns the fractions between the parts. The count is rounded up once its excess passes `slack`.
pub(super) fn divide(length: f64, slack: f64, size_at: impl Fn(f64) -> f64) -> Vec<f64> {
    // The number of parts up to each sample. Three samples in a part follow any allowed slope.
    let mut samples = vec![(0.0, 0.0)];
    let (mut fraction, mut parts, mut size) = (0.0, 0.0, size_at(0.0));
    let mut uniform = true;
    while fraction < 1.0 {
        let next = (fraction + size / (3.0 * length)).min(1.0);
        let next_size = size_at(next);
        uniform &= next_size == size;
        parts += 2.0 * (next - fraction) * length / (size + next_size);
        (fraction, size) = (next, next_size);
        samples.push((fraction, parts));
    }
    let count = (parts - slack).ceil().max(1.0);
    let station = |i: usize| {
        if uniform {
            return i as f64 / count;
        }
        let wanted = parts * i as f64 / count;
        let after = samples.partition_point(|sample| sample.1 < wanted);
        let (a, b) = (samples[after - 1], samples[after]);
        a.0 + (b.0 - a.0) * (wanted - a.1) / (b.1 - a.1)
    };
    (1..count as usize).map(station).collect()
}
