//! Cracks on the outline of a specimen.

use crackel_mechanics::{Crack, Segment};
use crackel_mesh::{Mesh, Point};

use crate::axis::{label, round_step};
use crate::colour;
use crate::legend::{Legend, Stroke};
use crate::revolved::{RadialTrace, Turntable};
use crate::silhouette::{Silhouette, sides};
use crate::svg::{Anchor, Drawing, INK, PANEL_WIDTH, Path, shortened};

const MARGIN: f64 = 12.0;

/// The greatest height of the specimen, which then stands as tall as the frame of a chart.
const TALLEST: f64 = 258.0;

/// Widths are drawn in this many shades, more than the eye tells apart on thin lines.
const SHADES: usize = 32;

/// A panel that shows a specimen with its cracks.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub(crate) title: String,
    silhouette: Silhouette,
    length_unit: String,
    mesh_lines: Vec<[Point; 2]>,
    flaws: Vec<[Point; 2]>,
    bars: Vec<Vec<Point>>,
    crushed: Vec<Vec<Point>>,
    /// Straight pieces of crack, with their widths.
    pieces: Vec<([Point; 2], f64)>,
    overlays: Vec<(String, Vec<Vec<Point>>)>,
    /// The radial cracks on the outline, if it is drawn as a body of revolution.
    revolved: Option<Vec<RadialTrace>>,
}

impl Pattern {
    /// A specimen without cracks, whose lengths are in `length_unit`.
    pub fn new(silhouette: Silhouette, length_unit: impl Into<String>) -> Self {
        Self {
            title: String::new(),
            silhouette,
            length_unit: length_unit.into(),
            mesh_lines: Vec::new(),
            flaws: Vec::new(),
            bars: Vec::new(),
            crushed: Vec::new(),
            pieces: Vec::new(),
            overlays: Vec::new(),
            revolved: None,
        }
    }

    /// Sets the line above the picture.
    #[must_use]
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Draws the edges of the cells, faintly.
    #[must_use]
    pub fn mesh(mut self, mesh: &Mesh) -> Self {
        let sides = sides(mesh).into_iter();
        let inner = sides.filter(|side| side.other.is_some_and(|other| other > side.cell));
        self.mesh_lines = inner
            .map(|side| side.nodes.map(|node| mesh.nodes[node]))
            .collect();
        self
    }

    /// Draws bars along these paths.
    #[must_use]
    pub fn bars(mut self, paths: impl IntoIterator<Item = Vec<Point>>) -> Self {
        self.bars.extend(paths);
        self
    }

    /// Shades these polygons as crushed.
    #[must_use]
    pub fn crushed(mut self, cells: impl IntoIterator<Item = Vec<Point>>) -> Self {
        self.crushed.extend(cells);
        self
    }

    /// Adds joined cracks, coloured by their width.
    #[must_use]
    pub fn cracks(mut self, cracks: &[Crack]) -> Self {
        for crack in cracks {
            let pieces = crack.path.windows(2).zip(crack.widths.windows(2));
            let pieces = pieces.map(|(at, wide)| ([at[0], at[1]], wide[0].max(wide[1])));
            self.pieces.extend(pieces);
        }
        self
    }

    /// Adds the crack of each cell, coloured by its opening. Initial flaws are grey.
    #[must_use]
    pub fn segments<'a>(mut self, segments: impl IntoIterator<Item = &'a Segment>) -> Self {
        for segment in segments {
            if segment.initial {
                self.flaws.push(segment.ends());
            } else {
                self.pieces.push((segment.ends(), segment.opening));
            }
        }
        self
    }

    /// Adds the crack paths of one run among several, in the colour that its curve has in a chart.
    #[must_use]
    pub fn overlay(
        mut self,
        label: impl Into<String>,
        paths: impl IntoIterator<Item = Vec<Point>>,
    ) -> Self {
        self.overlays
            .push((label.into(), paths.into_iter().collect()));
        self
    }

    /// Draws it turned round the y axis, with a quarter cut away and with these radial cracks.
    #[doc(hidden)]
    #[must_use]
    pub fn revolved(mut self, traces: impl IntoIterator<Item = RadialTrace>) -> Self {
        self.revolved = Some(traces.into_iter().collect());
        self
    }

    /// The drawing and its height.
    pub(crate) fn draw(&self) -> (Drawing, f64) {
        let paths = self.overlays.iter().flat_map(|(_, paths)| paths);
        let radial = self.revolved.iter().flatten().map(|it| it.width);
        let widths = self.pieces.iter().map(|(_, width)| *width).chain(radial);
        let greatest = widths.filter(|it| it.is_finite()).fold(0.0, f64::max);
        let mut drawing = Drawing::default();
        let views = match &self.revolved {
            Some(traces) => {
                let table =
                    Turntable::around(&self.silhouette.body, PANEL_WIDTH - 2.0 * MARGIN, TALLEST);
                table.draw_surface(
                    &mut drawing,
                    &self.silhouette.body,
                    &self.pieces,
                    traces,
                    greatest,
                );
                let face = |slant| View {
                    origin: [0.0; 2],
                    scale: table.scale,
                    slant,
                    level: table.level,
                    bottom: table.bottom,
                };
                table.cut_faces().map(face).into()
            }
            None => vec![View::around(
                self.silhouette.body.iter().chain(paths).flatten(),
            )],
        };
        for view in &views {
            self.draw_specimen(&mut drawing, view);
            self.draw_cracks(&mut drawing, view, greatest);
        }

        let below = views[0].bottom + 16.0;
        self.draw_ruler(&mut drawing, &views[0], below);
        if greatest > 0.0 {
            self.draw_colour_bar(&mut drawing, greatest, below);
        }
        let entries = (self.overlays.iter().enumerate())
            .map(|(index, (label, _))| (label.as_str(), Stroke::Solid, colour::series(index)));
        let entries = entries.chain((!self.crushed.is_empty()).then_some((
            "Crushed",
            Stroke::Solid,
            colour::CRUSHED,
        )));
        let width = PANEL_WIDTH - 2.0 * MARGIN;
        let legend = Legend::new(entries, width).spread(width);
        legend.draw(&mut drawing, [MARGIN, below + 26.0]);
        (drawing, below + 26.0 + legend.size()[1])
    }

    fn draw_specimen(&self, drawing: &mut Drawing, view: &View) {
        let outline = |polygons: &[Vec<Point>]| {
            let mut path = Path::default();
            for polygon in polygons {
                path.polygon(view.place(polygon));
            }
            path
        };
        for (rank, material) in self.silhouette.materials.iter().enumerate() {
            drawing.fill(&outline(material), colour::material(rank));
        }
        drawing.fill(&outline(&self.crushed), colour::CRUSHED);
        drawing.stroke(&view.lines(&self.mesh_lines), "#b4bbc5", 0.25);
        drawing.stroke(&outline(&self.silhouette.body), INK, 0.9);
        drawing.stroke(&view.lines(&self.flaws), colour::MEASURED, 2.0);
        let mut bars = Path::default();
        self.bars
            .iter()
            .for_each(|path| _ = bars.line(view.place(path)));
        drawing.stroke(&bars, colour::STEEL, 0.5);
        // A path of one point is a ring, which the section cuts.
        for ring in self
            .bars
            .iter()
            .filter(|it| it.len() == 1)
            .flat_map(|it| view.place(it))
        {
            drawing.dot(ring, 1.3, colour::STEEL);
        }
    }

    fn draw_cracks(&self, drawing: &mut Drawing, view: &View, greatest: f64) {
        let mut shades = vec![Vec::new(); SHADES];
        for (ends, width) in &self.pieces {
            let shade = (width / greatest * SHADES as f64) as usize;
            shades[shade.min(SHADES - 1)].push(*ends);
        }
        for (shade, pieces) in shades.iter().enumerate() {
            let fraction = (shade as f64 + 0.5) / SHADES as f64;
            let attributes = format!(
                r#"fill="none" stroke="{}" stroke-width="{:.2}" stroke-linecap="round""#,
                colour::width(fraction),
                0.6 + 2.4 * fraction.sqrt()
            );
            drawing.path(&view.lines(pieces), &attributes);
        }
        for (index, (_, paths)) in self.overlays.iter().enumerate() {
            let mut lines = Path::default();
            for path in paths {
                lines.line(view.place(path));
            }
            drawing.stroke(&lines, colour::series(index), 1.4);
        }
    }

    fn draw_ruler(&self, drawing: &mut Drawing, view: &View, top: f64) {
        let length = round_step(60.0 / view.scale);
        let (left, right) = (MARGIN + 8.0, MARGIN + 8.0 + length * view.scale);
        let (top, bottom) = (top + 2.0, top + 7.0);
        let corners = [[left, top], [left, bottom], [right, bottom], [right, top]];
        drawing.stroke(Path::default().line(corners), INK, 0.8);
        let text = format!("{} {}", label(length, length, length), self.length_unit);
        let below = [(left + right) / 2.0, bottom + 14.0];
        drawing.text(below, Anchor::Middle, &shortened(&text, 90.0));
    }

    fn draw_colour_bar(&self, drawing: &mut Drawing, greatest: f64, top: f64) {
        const LENGTH: f64 = 160.0;
        let left = PANEL_WIDTH - 2.0 * MARGIN - LENGTH;
        let x = |fraction: f64| left + LENGTH * fraction;
        for shade in 0..SHADES {
            let [from, middle] = [0.0, 0.5].map(|part| (shade as f64 + part) / SHADES as f64);
            // Each shade runs on under the next, or viewers show hairlines between them.
            let to = (from + 2.0 / SHADES as f64).min(1.0);
            let mut strip = Path::default();
            strip.rectangle([x(from), top], [x(to), top + 7.0]);
            drawing.fill(&strip, &colour::width(middle));
        }
        let step = round_step(greatest / 2.6);
        let mut ticks = Path::default();
        for value in (0..=(greatest / step) as usize).map(|count| count as f64 * step) {
            let x = x(value / greatest);
            ticks.line([[x, top + 7.0], [x, top + 10.0]]);
            drawing.text(
                [x, top + 21.0],
                Anchor::Middle,
                &label(value, step, greatest),
            );
        }
        drawing.stroke(&ticks, INK, 0.8);
        let name = shortened(&format!("Crack width ({})", self.length_unit), 125.0);
        drawing.text([left - 8.0, top + 8.0], Anchor::End, &name);
    }
}

/// Takes positions in the specimen to pixels.
struct View {
    /// The position that lands at the middle of the specimen's lower edge.
    origin: Point,
    scale: f64,
    /// What a unit of x adds to the right and upwards, and what one of y adds upwards.
    slant: [f64; 3],
    /// The pixel row of the origin, and that of the lowest point.
    level: f64,
    bottom: f64,
}

impl View {
    fn around<'a>(points: impl Iterator<Item = &'a Point>) -> Self {
        let (mut low, mut high) = ([f64::MAX; 2], [f64::MIN; 2]);
        for point in points {
            low = [0, 1].map(|axis| low[axis].min(point[axis]));
            high = [0, 1].map(|axis| high[axis].max(point[axis]));
        }
        let [width, height] = [0, 1].map(|axis| (high[axis] - low[axis]).max(0.0));
        let scale = ((PANEL_WIDTH - 2.0 * MARGIN) / width).min(TALLEST / height);
        let scale = if scale.is_normal() { scale } else { 1.0 };
        let bottom = 10.0 + (height * scale).min(TALLEST);
        Self {
            origin: [low[0] + width / 2.0, low[1]],
            scale,
            slant: [1.0, 0.0, 1.0],
            level: bottom,
            bottom,
        }
    }

    fn place(&self, points: &[Point]) -> impl Iterator<Item = Point> {
        points.iter().map(|[x, y]| {
            let ([right, up, upright], x, y) = (self.slant, x - self.origin[0], y - self.origin[1]);
            [
                PANEL_WIDTH / 2.0 + right * x * self.scale,
                self.level - (up * x + upright * y) * self.scale,
            ]
        })
    }

    fn lines(&self, lines: &[[Point; 2]]) -> Path {
        let mut path = Path::default();
        for ends in lines {
            path.line(self.place(ends));
        }
        path
    }
}
