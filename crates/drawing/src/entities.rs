//! The entities of a drawing as lines and arcs, with blocks put in their places.

use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, TAU};

use dxf::entities::{Entity, EntityType, Insert, Spline};
use dxf::{Block, Vector};

use crate::chain::{Chain, Leg, Point, distance};
use crate::{smooth, spline};

/// Drawings nest their blocks three or four deep.
const DEEPEST: usize = 16;

/// The entities that are visited, with each block counted as often as it is inserted.
const MOST_ENTITIES: usize = 5_000_000;

/// The lines and arcs of one layer, which is as many as the mesher takes.
const MOST_LEGS: usize = 100_000;

/// An affine map of the plane: where it takes the two axes, and the origin.
#[derive(Clone, Copy)]
pub(crate) struct Map([Point; 3]);

impl Map {
    pub fn scaling(factor: f64) -> Self {
        Self([[factor, 0.0], [0.0, factor], [0.0; 2]])
    }

    fn turn(self, [x, y]: Point) -> Point {
        [0, 1].map(|axis| x * self.0[0][axis] + y * self.0[1][axis])
    }

    fn place(self, point: Point) -> Point {
        [0, 1].map(|axis| self.turn(point)[axis] + self.0[2][axis])
    }

    fn after(self, Self([x, y, origin]): Self) -> Self {
        Self([self.turn(x), self.turn(y), self.place(origin)])
    }

    /// From the coordinates of an entity that is drawn around a normal. A mirrored one is seen from behind.
    fn facing(self, normal: &Vector) -> Result<Self, String> {
        if normal.x.hypot(normal.y) > 1e-6 * normal.z.abs() {
            return Err("something on it does not lie in the x-y plane".into());
        }
        Ok(self.after(Self([[normal.z.signum(), 0.0], [0.0, 1.0], [0.0; 2]])))
    }

    fn legs(self, leg: Leg) -> Vec<Leg> {
        let [[a, b], [c, d], _] = self.0;
        let keeps_circles =
            (a * c + b * d).abs() + (a * a + b * b - c * c - d * d).abs() <= 1e-9 * (a * a + b * b);
        match leg.via {
            Some(_) if !keeps_circles => smooth::arcs(&|at| self.place(leg.at(at)), &[0.0, 1.0]),
            _ => vec![Leg {
                from: self.place(leg.from),
                via: leg.via.map(|via| self.place(via)),
                to: self.place(leg.to),
            }],
        }
    }
}

fn flat(point: &dxf::Point) -> Point {
    [point.x, point.y]
}

/// What lies on one layer.
#[derive(Default)]
pub(crate) struct Gathered {
    pub chains: Vec<Chain>,
    pub points: Vec<Point>,
    /// The kinds of entity that have a shape, but are not read.
    pub unread: Vec<&'static str>,
    /// The z of the ends of lines in space.
    pub heights: Vec<[f64; 2]>,
    legs: usize,
}

pub(crate) struct Walk<'a> {
    blocks: HashMap<String, &'a Block>,
    visited: usize,
}

/// Takes an entity, with its layer and its place.
type Visit<'v> = dyn FnMut(&Entity, &str, Map) -> Result<(), String> + 'v;

impl<'a> Walk<'a> {
    /// Visits all that the model space shows.
    pub fn through(drawing: &'a dxf::Drawing, map: Map, visit: &mut Visit) -> Result<(), String> {
        let blocks = drawing
            .blocks()
            .map(|block| (block.name.to_lowercase(), block))
            .collect();
        let mut walk = Self { blocks, visited: 0 };
        let mut shown = drawing
            .entities()
            .filter(|entity| !entity.common.is_in_paper_space);
        shown.try_for_each(|entity| walk.enter(entity, ("0", map, 0), visit))
    }

    fn count(&mut self) -> Result<(), String> {
        self.visited += 1;
        (self.visited <= MOST_ENTITIES)
            .then_some(())
            .ok_or_else(|| {
                format!("its blocks make more than the limit of {MOST_ENTITIES} entities")
            })
    }

    fn enter(
        &mut self,
        entity: &Entity,
        (outer, map, depth): (&str, Map, usize),
        visit: &mut Visit,
    ) -> Result<(), String> {
        self.count()?;
        // What a block has on layer 0 goes to the layer that it is inserted on.
        let layer = if entity.common.layer == "0" {
            outer
        } else {
            &entity.common.layer
        };
        let EntityType::Insert(insert) = &entity.specific else {
            return if entity.common.is_visible {
                visit(entity, layer, map)
            } else {
                Ok(())
            };
        };
        if depth >= DEEPEST {
            return Err(format!(
                "blocks are nested more than {DEEPEST} deep; does `{}` hold itself?",
                insert.name
            ));
        }
        let block = self
            .blocks
            .get(&insert.name.to_lowercase())
            .filter(|block| block.xref_path_name.is_empty());
        let (Some(&block), Ok(map)) = (block, map.facing(&insert.extrusion_direction)) else {
            return visit(entity, layer, map);
        };
        for copy in copies(insert, flat(&block.base_point)) {
            self.count()?;
            block.entities.iter().try_for_each(|inner| {
                self.enter(inner, (layer, map.after(copy), depth + 1), visit)
            })?;
        }
        Ok(())
    }
}

fn copies(insert: &Insert, base: Point) -> impl Iterator<Item = Map> + '_ {
    let (sin, cos) = insert.rotation.to_radians().sin_cos();
    let turned = Map([[cos, sin], [-sin, cos], flat(&insert.location)]);
    let places = (0..insert.row_count.max(1)).flat_map(|row| {
        (0..insert.column_count.max(1)).map(move |column| [column, row].map(f64::from))
    });
    places.map(move |[column, row]| {
        let [x, y] = [insert.x_scale_factor, insert.y_scale_factor];
        turned.after(Map([
            [x, 0.0],
            [0.0, y],
            [
                column * insert.column_spacing - x * base[0],
                row * insert.row_spacing - y * base[1],
            ],
        ]))
    })
}

/// The legs through vertices that each have the bulge of the next leg: the tangent of a quarter of its angle.
fn bulged(mut vertices: Vec<(Point, f64)>, closed: bool) -> Vec<Leg> {
    vertices.extend(vertices.first().copied().filter(|_| closed));
    let leg = |pair: &[(Point, f64)]| {
        let ((from, bulge), (to, _)) = (pair[0], pair[1]);
        let [x, y] = [0, 1].map(|axis| 0.5 * (to[axis] - from[axis]));
        Leg::arc(from, [from[0] + x + bulge * y, from[1] + y - bulge * x], to)
    };
    vertices.windows(2).map(leg).collect()
}

/// The angle from one to another, anticlockwise. Equal ones are a whole turn apart.
fn sweep(from: f64, to: f64) -> f64 {
    Some((to - from).rem_euclid(TAU))
        .filter(|&sweep| sweep > 1e-9)
        .unwrap_or(TAU)
}

fn circular(centre: Point, radius: f64, start: f64, sweep: f64) -> Vec<Leg> {
    let count = if sweep > 0.75 * TAU { 2.0 } else { 1.0 };
    let at = |part: f64| {
        let (sin, cos) = (start + sweep * part / count).sin_cos();
        [centre[0] + radius * cos, centre[1] + radius * sin]
    };
    (0..count as u8)
        .map(f64::from)
        .map(|part| Leg::arc(at(part), at(part + 0.5), at(part + 1.0)))
        .collect()
}

fn splined(spline: &Spline, map: Map) -> Result<Vec<Leg>, String> {
    let all = |points: &[dxf::Point]| Vec::from_iter(points.iter().map(flat));
    let smooth = if spline.control_points.is_empty() {
        let tangents = [&spline.start_tangent, &spline.end_tangent]
            .map(|it| Some(flat(it)).filter(|&it| it != [0.0; 2]));
        spline::through(&all(&spline.fit_points), tangents, spline.is_closed())
    } else {
        spline::of_control_points(
            &all(&spline.control_points),
            &spline.weight_values,
            &spline.knot_values,
            spline.degree_of_curve as usize,
        )
    };
    let (curve, breaks) =
        smooth.ok_or("it has a spline whose points, knots and degree do not fit each other")?;
    Ok(smooth::arcs(&|at| map.place(curve(at)), &breaks))
}

/// Whether an entity is a part of a shape, and no text, dimension or the like.
pub(crate) fn has_shape(entity: &Entity) -> bool {
    use EntityType::{Arc, Circle, Ellipse, Line, LwPolyline, ModelPoint, Polyline, Spline};
    matches!(
        entity.specific,
        Line(_)
            | Arc(_)
            | Circle(_)
            | Ellipse(_)
            | LwPolyline(_)
            | Polyline(_)
            | Spline(_)
            | ModelPoint(_)
    )
}

impl Gathered {
    pub fn add(&mut self, entity: &Entity, map: Map) -> Result<(), String> {
        let placed = |map: Map, legs: Vec<Leg>| {
            Vec::from_iter(legs.into_iter().flat_map(|leg| map.legs(leg)))
        };
        let scale = distance(map.0[0], [0.0; 2]);
        let mut rises = |points: &mut dyn Iterator<Item = &dxf::Point>| {
            self.heights
                .push(points.fold([f64::MAX, f64::MIN], |[low, high], it| {
                    [low.min(scale * it.z), high.max(scale * it.z)]
                }));
        };
        let mut legs = match &entity.specific {
            EntityType::Line(it) => {
                rises(&mut [&it.p1, &it.p2].into_iter());
                map.legs(Leg::line(flat(&it.p1), flat(&it.p2)))
            }
            EntityType::Circle(it) => placed(
                map.facing(&it.normal)?,
                circular(flat(&it.center), it.radius, 0.0, TAU),
            ),
            EntityType::Arc(it) => {
                let [start, end] = [it.start_angle, it.end_angle].map(f64::to_radians);
                placed(
                    map.facing(&it.normal)?,
                    circular(flat(&it.center), it.radius, start, sweep(start, end)),
                )
            }
            EntityType::Ellipse(it) => {
                map.facing(&it.normal)?;
                let (major, ratio) = (
                    [it.major_axis.x, it.major_axis.y],
                    it.minor_axis_ratio * it.normal.z.signum(),
                );
                let own = map.after(Map([
                    major,
                    [-ratio * major[1], ratio * major[0]],
                    flat(&it.center),
                ]));
                let sweep = sweep(it.start_parameter, it.end_parameter);
                let count = (sweep / FRAC_PI_2 - 1e-9).ceil();
                let breaks = Vec::from_iter(
                    (0..=count as u8)
                        .map(|part| it.start_parameter + sweep * f64::from(part) / count),
                );
                smooth::arcs(&|at| own.place([at.cos(), at.sin()]), &breaks)
            }
            EntityType::LwPolyline(it) => {
                let vertices = it
                    .vertices
                    .iter()
                    .map(|vertex| ([vertex.x, vertex.y], vertex.bulge));
                placed(
                    map.facing(&it.extrusion_direction)?,
                    bulged(vertices.collect(), it.is_closed()),
                )
            }
            EntityType::Polyline(it) if !(it.is_polyface_mesh() || it.is_3d_polygon_mesh()) => {
                let vertices = || {
                    it.vertices()
                        .filter(|vertex| !vertex.is_spline_frame_control_point())
                };
                rises(&mut vertices().map(|vertex| &vertex.location));
                let map = if it.is_3d_polyline() {
                    map
                } else {
                    map.facing(&it.normal)?
                };
                placed(
                    map,
                    bulged(
                        vertices()
                            .map(|vertex| (flat(&vertex.location), vertex.bulge))
                            .collect(),
                        it.is_closed(),
                    ),
                )
            }
            EntityType::Spline(it) => {
                rises(&mut it.control_points.iter().chain(&it.fit_points));
                splined(it, map)?
            }
            EntityType::ModelPoint(it) => {
                self.points.push(map.place(flat(&it.location)));
                Vec::new()
            }
            EntityType::Insert(it) => {
                return Err(format!(
                    "it has the block `{}`, which is in another file, missing or out of the plane",
                    it.name
                ));
            }
            other => {
                self.unread.extend(match other {
                    EntityType::Polyline(_)
                    | EntityType::Face3D(_)
                    | EntityType::Solid(_)
                    | EntityType::Trace(_) => Some("faces"),
                    EntityType::Region(_) | EntityType::Solid3D(_) | EntityType::Body(_) => {
                        Some("regions or solids")
                    }
                    EntityType::MLine(_) => Some("multilines"),
                    EntityType::ProxyEntity(_) => Some("objects of other programs"),
                    _ => None,
                });
                Vec::new()
            }
        };
        legs.retain(|leg| leg.from != leg.to);
        let numbers = legs
            .iter()
            .flat_map(|leg| [leg.from, leg.via.unwrap_or(leg.to), leg.to])
            .chain(self.points.last().copied());
        if !numbers.flatten().all(|x| x.abs() < 1e15) {
            return Err("it has a coordinate that is not a number of sensible size".into());
        }
        self.legs += legs.len();
        if self.legs + self.points.len() > MOST_LEGS {
            return Err(format!(
                "it has more than the limit of {MOST_LEGS} lines, arcs and points"
            ));
        }
        self.chains
            .extend((!legs.is_empty()).then_some(Chain(legs)));
        Ok(())
    }
}
