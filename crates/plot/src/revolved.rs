//! The surface of a body of revolution, seen from above and in front, with the nearest quarter cut away.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4, PI, TAU};

use crackel_mesh::Point;

use crate::colour;
use crate::svg::{Drawing, INK, PANEL_WIDTH, Path};

/// The sine and the cosine of the angle from which the body is seen, which is 30° above the horizon.
const TILT: [f64; 2] = [0.5, 0.866];

/// The facets round three quarters of the axis, and along the body's size. Finer ones would not be seen.
const SECTORS: usize = 45;
const BANDS: f64 = 12.0;

/// A radial crack of less than this fraction of the widest is not drawn.
const VISIBLE: f64 = 0.02;

/// Where radial cracks reach the outline, which runs anticlockwise from the first end to the second.
#[derive(Clone, Copy, Debug)]
pub struct RadialTrace {
    /// The ends of the stretch.
    pub ends: [Point; 2],
    /// The width of each.
    pub width: f64,
    /// Their number round the axis.
    pub count: usize,
}

/// Takes a point of the section, turned by an angle from the viewer, to pixels.
pub(crate) struct Turntable {
    pub scale: f64,
    /// The pixel row of the origin, and that of the lowest point.
    pub level: f64,
    pub bottom: f64,
    size: f64,
}

/// Something to paint, with its distance towards the viewer.
struct Patch {
    depth: f64,
    path: Path,
    attributes: String,
}

fn between([from, to]: [Point; 2], fraction: f64) -> Point {
    [0, 1].map(|axis| from[axis] + fraction * (to[axis] - from[axis]))
}

fn outward([from, to]: [Point; 2]) -> Point {
    let length = (to[0] - from[0]).hypot(to[1] - from[1]);
    [(to[1] - from[1]) / length, (from[0] - to[0]) / length]
}

/// How far a point, or a normal, lies towards the viewer at an angle.
fn depth([radius, y]: Point, angle: f64) -> f64 {
    TILT[1] * radius * angle.cos() + TILT[0] * y
}

/// The angles between which each sector lies.
fn sectors() -> impl Iterator<Item = [f64; 2]> {
    (0..SECTORS)
        .map(|index| [index, index + 1].map(|it| FRAC_PI_4 + 1.5 * PI * it as f64 / SECTORS as f64))
}

fn crack_attributes(fraction: f64) -> String {
    format!(
        r#"fill="none" stroke="{}" stroke-width="{:.2}" stroke-linecap="round""#,
        colour::width(fraction),
        0.4 + 1.2 * fraction.sqrt()
    )
}

impl Turntable {
    /// The greatest view of a section that fits a width and a height.
    pub fn around(section: &[Vec<Point>], width: f64, height: f64) -> Self {
        let most = |measure: &dyn Fn(&Point) -> f64| {
            section
                .iter()
                .flatten()
                .map(measure)
                .fold(f64::MIN, f64::max)
        };
        let top = most(&|it| TILT[1] * it[1] + TILT[0] * it[0]);
        let foot = -most(&|it| FRAC_1_SQRT_2 * TILT[0] * it[0] - TILT[1] * it[1]);
        let radius = most(&|it| it[0]);
        let scale = Some((0.5 * width / radius).min(height / (top - foot)))
            .filter(|it| it.is_normal())
            .unwrap_or(1.0);
        Self {
            scale,
            level: 10.0 + top * scale,
            bottom: 10.0 + (top - foot) * scale,
            size: radius.max(top - foot),
        }
    }

    /// For each face of the cut, what a unit of radius adds to the right and upwards, and what one of height adds upwards.
    pub fn cut_faces(&self) -> [[f64; 3]; 2] {
        [-1.0, 1.0].map(|side| [side * FRAC_1_SQRT_2, -TILT[0] * FRAC_1_SQRT_2, TILT[1]])
    }

    fn pixel(&self, [radius, y]: Point, angle: f64) -> Point {
        [
            PANEL_WIDTH / 2.0 + self.scale * radius * angle.sin(),
            self.level - self.scale * (TILT[1] * y - TILT[0] * radius * angle.cos()),
        ]
    }

    /// A line on the surface. It is painted after the facets that it lies on.
    fn line(&self, points: [(Point, f64); 2], attributes: &str) -> Patch {
        let mut path = Path::default();
        path.line(points.map(|(point, angle)| self.pixel(point, angle)));
        let nearest = points
            .iter()
            .map(|it| depth(it.0, it.1))
            .fold(f64::MIN, f64::max);
        Patch {
            depth: nearest + self.size / BANDS,
            path,
            attributes: attributes.to_owned(),
        }
    }

    /// A circle through a point, wherever one of some normals faces the viewer.
    fn circle(&self, at: Point, normals: [Point; 2], attributes: &str) -> Vec<Patch> {
        let is_seen = |angles: &[f64; 2]| {
            normals
                .iter()
                .any(|&it| depth(it, 0.5 * (angles[0] + angles[1])) > 0.0)
        };
        sectors()
            .filter(is_seen)
            .map(|angles| self.line(angles.map(|it| (at, it)), attributes))
            .collect()
    }

    fn facets(&self, side: [Point; 2]) -> impl Iterator<Item = Patch> {
        let length = (side[1][0] - side[0][0]).hypot(side[1][1] - side[0][1]);
        let (bands, normal) = ((BANDS * length / self.size).ceil(), outward(side));
        let bands = (0..bands as usize)
            .map(move |band| [band, band + 1].map(|it| between(side, it as f64 / bands)));
        bands.flat_map(move |[from, to]| {
            sectors().filter_map(move |[first, last]| {
                let middle = 0.5 * (first + last);
                let facing = Some(depth(normal, middle)).filter(|&it| it > 0.0)?;
                // The light comes from above, and from the viewer's left.
                let light = 0.5 * facing + 0.5 * normal[1] - 0.3 * normal[0] * middle.sin();
                let grey = (188.0 + 48.0 * light.clamp(-0.3, 1.0)) as u8;
                let colour = format!("#{grey:02x}{:02x}{:02x}", grey + 3, grey + 8);
                let mut path = Path::default();
                path.polygon(
                    [(from, first), (to, first), (to, last), (from, last)]
                        .map(|(point, angle)| self.pixel(point, angle)),
                );
                // The stroke closes the hairlines between facets.
                let attributes = format!(r#"fill="{colour}" stroke="{colour}" stroke-width="0.5""#);
                Some(Patch {
                    depth: depth(between([from, to], 0.5), middle),
                    path,
                    attributes,
                })
            })
        })
    }

    /// Paints from the back to the front. `cracks` are pieces in the section, with their widths.
    pub fn draw_surface(
        &self,
        drawing: &mut Drawing,
        section: &[Vec<Point>],
        cracks: &[([Point; 2], f64)],
        traces: &[RadialTrace],
        greatest: f64,
    ) {
        let (mut patches, near) = (Vec::new(), 1e-4 * self.size);
        let edge = format!(r#"fill="none" stroke="{INK}" stroke-width="0.6""#);
        for polygon in section {
            let side = |index: usize| [index, index + 1].map(|it| polygon[it % polygon.len()]);
            for index in (0..polygon.len()).filter(|&it| side(it).iter().any(|end| end[0] > near)) {
                let (own, [normal, next]) =
                    (side(index), [index, index + 1].map(|it| outward(side(it))));
                patches.extend(self.facets(own));
                if normal[0] * next[0] + normal[1] * next[1] < 0.9 && own[1][0] > near {
                    patches.extend(self.circle(own[1], [normal, next], &edge));
                }
                let is_on = |point: &&Point| {
                    let [from, to] = own.map(|end| [end[0] - point[0], end[1] - point[1]]);
                    (from[0] * normal[0] + from[1] * normal[1]).abs() < near
                        && from[0] * to[0] + from[1] * to[1] <= 0.0
                };
                for (ends, width) in cracks.iter().filter(|it| it.1 > VISIBLE * greatest) {
                    let mouths = ends.iter().filter(is_on);
                    patches.extend(mouths.flat_map(|&at| {
                        self.circle(at, [normal; 2], &crack_attributes(width / greatest))
                    }));
                }
            }
        }
        for trace in traces.iter().filter(|it| it.width > VISIBLE * greatest) {
            // Steps of the golden angle put each further crack in the widest gap, and leave the others where they are.
            let angles = (0..trace.count).map(|index| (2.0 + 0.381_966 * TAU * index as f64) % TAU);
            let seen = angles.filter(|&it| {
                (FRAC_PI_4..TAU - FRAC_PI_4).contains(&it) && depth(outward(trace.ends), it) > 0.0
            });
            patches.extend(seen.map(|angle| {
                self.line(
                    trace.ends.map(|end| (end, angle)),
                    &crack_attributes(trace.width / greatest),
                )
            }));
        }
        patches.sort_by(|a, b| a.depth.total_cmp(&b.depth));
        patches
            .iter()
            .for_each(|it| drawing.path(&it.path, &it.attributes));
    }
}
