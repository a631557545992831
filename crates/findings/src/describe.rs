//! A model's bars, supports, joints and loads in words, in which a wrong sign or unit shows.

use crackel_mechanics::confinement::Confinement;
use std::collections::{BTreeSet, HashMap};

use crackel_input::Units;
use crackel_input::diagnostic::rounded;
use crackel_mechanics::Course;
use crackel_mechanics::{
    Action, Bar, Bearing, Bond, Drive, Duct, Joint, Load, Model, Place, Profile, Stiffness,
    Subject, Support,
};

use crate::life;

type Edge = [usize; 2];

/// The size and the mesh of the body, and the stiffness and the thickness of each material.
pub fn body(model: &Model, units: &Units) -> Vec<[String; 2]> {
    let (length, mesh) = (units.length(), &model.mesh);
    let [x, y] = [0, 1].map(|axis| {
        let values = || mesh.nodes.iter().map(|node| node[axis]);
        let ends = [
            values().fold(f64::INFINITY, f64::min),
            values().fold(f64::NEG_INFINITY, f64::max),
        ];
        ends.map(rounded).join(" to ")
    });
    let size = format!(
        "{} from {x} and y from {y} {length}, in {} cells",
        if model.is_axisymmetric() {
            "of revolution, with the radius x"
        } else {
            "x"
        },
        mesh.cells.len()
    );
    let materials = model.materials.iter().map(|it| {
        let extent = match model.is_axisymmetric() {
            true => "round the axis".to_owned(),
            false => format!(
                "{} {length} thick",
                rounded(it.thickness.unwrap_or(model.thickness))
            ),
        };
        let pressure = it
            .crushing
            .map(|it| it.confining_pressure)
            .filter(|&it| it > 0.0);
        let hoops = pressure.map_or(String::new(), |it| {
            format!("; confined by {} {}", rounded(it), units.stress())
        });
        let words = format!(
            "{extent}, with a modulus of {} {}{hoops}{}",
            rounded(it.young),
            units.stress(),
            if it.fracture.is_none() && it.crushing.is_none() {
                "; elastic"
            } else {
                ""
            },
        );
        [format!("material {}", it.name), words]
    });
    [["body".into(), size]]
        .into_iter()
        .chain(materials)
        .chain(life::materials(model, units))
        .collect()
}

/// The name and the description of each.
pub fn test(model: &Model, units: &Units) -> Vec<[String; 2]> {
    by_subject(model, units)
        .into_iter()
        .map(|it| it.1)
        .collect()
}

/// The pressure of the hoops that each material states, and what it does.
pub fn confinement(model: &Model, units: &Units) -> Vec<String> {
    let words = |material: &crackel_mechanics::Material| {
        let pressure = Some(material.crushing?.confining_pressure).filter(|&it| it > 0.0)?;
        let gain = Confinement::new(pressure / material.compressive_strength?).gain;
        Some(format!(
            "The hoops of `{}` confine it by {} {}, which raises its strength by {:.0} %",
            material.name,
            rounded(pressure),
            units.stress(),
            100.0 * gain
        ))
    };
    model.materials.iter().filter_map(words).collect()
}

/// The same, each with the part of the model that it is about.
pub fn by_subject(model: &Model, units: &Units) -> Vec<(Subject, [String; 2])> {
    let words = Words { model, units };
    let supports = model
        .supports
        .iter()
        .map(|it| [it.name.clone(), words.support(it)]);
    let joints = model
        .joints
        .iter()
        .map(|it| [format!("joint {}", it.name), words.joint(it)]);
    let loads = model.loads.iter().map(|load| {
        let rocks = matches!(&load.action, Action::Platen(platen) if platen.is_idle());
        let hold = if load.hold {
            ", held from the start"
        } else if load.in_cracks {
            "; it enters cracks"
        } else {
            ""
        };
        [
            format!("{}{}", if rocks { "" } else { "load " }, load.name),
            words.load(load) + hold,
        ]
    });
    let mut next = 0;
    let bars = model.bars.chunk_by(|a, b| a.name == b.name).map(|bars| {
        next += bars.len();
        (
            Subject::Bar(next - bars.len()),
            [format!("bar {}", bars[0].name), words.bars(bars)],
        )
    });
    bars.chain((0..).map(Subject::Support).zip(supports))
        .chain((0..).map(Subject::Joint).zip(joints))
        .chain(
            (0..)
                .map(Subject::Load)
                .zip(loads)
                .filter(|it| !it.1[1].is_empty()),
        )
        .chain(life::surfaces_and_stages(model, units))
        .collect()
}

struct Words<'a> {
    model: &'a Model,
    units: &'a Units,
}

fn axes(held: [bool; 2]) -> &'static str {
    match held {
        [true, true] => "x and y",
        [true, false] => "x",
        _ => "y",
    }
}

/// Such as "3 kN to the right and 5 kN down". What is rounding beside the other component is left out.
fn vector(components: [f64; 2], unit: &str) -> String {
    let ways = components
        .into_iter()
        .zip([["to the left", "to the right"], ["down", "up"]]);
    let parts: Vec<String> = ways
        .filter(|(value, _)| value.abs() > 1e-9 * components[0].hypot(components[1]))
        .map(|(value, way)| {
            format!(
                "{} {unit} {}",
                rounded(value.abs()),
                way[usize::from(value > 0.0)]
            )
        })
        .collect();
    if parts.is_empty() {
        "nothing".into()
    } else {
        parts.join(" and ")
    }
}

fn values(profile: &Profile) -> String {
    let values: Vec<String> = profile
        .stations
        .iter()
        .map(|station| rounded(station[1]))
        .collect();
    let rising = match profile.along {
        _ if values.len() == 1 => "",
        [_, 0.0] => " as x rises",
        [0.0, _] => " as y rises",
        _ => " along its line",
    };
    values.join(" to ") + rising
}

impl Words<'_> {
    /// The copies of one bar.
    fn bars(&self, bars: &[Bar]) -> String {
        let (bar, length, stress) = (&bars[0], self.units.length(), self.units.stress());
        // The hoops of a square grid are no copies of its radial bars.
        let count = bars.iter().filter(|it| it.course == bar.course).count();
        let copies = if count > 1 {
            format!("{count} times ")
        } else {
            String::new()
        };
        let course = match bar.course {
            Course::Spaced(spacing) if count < bars.len() => {
                format!(" every {} {length} both ways", rounded(spacing))
            }
            Course::Spaced(spacing) => {
                format!(" every {} {length} round the axis", rounded(spacing))
            }
            Course::Hoops(spacing) => {
                format!(" every {} {length} along its line", rounded(spacing))
            }
            _ => String::new(),
        };
        let steel = match (bar.steel.yield_strength, bar.steel.rupture) {
            (Some(strength), _) => format!("yielding at {} {stress}", rounded(strength)),
            (None, Some([_, strength])) => {
                format!("elastic until it breaks at {} {stress}", rounded(strength))
            }
            (None, None) => "elastic".into(),
        };
        let mut bond = match &bar.bond {
            Bond::None => "no bond".into(),
            Bond::Ribbed(ribs) => format!("bond up to {} {stress}", rounded(ribs.peak)),
            Bond::Smooth(smooth) => format!("bond up to {} {stress}", rounded(smooth.strength)),
            Bond::Curve(points) if bar.is_strip => {
                format!(
                    "glued with up to {} {stress}",
                    rounded(points.iter().map(|it| it[1]).fold(0.0, f64::max))
                )
            }
            Bond::Curve(_) => "bond by a curve".into(),
            _ => "perfect bond".into(),
        };
        for sleeve in &bar.sleeves {
            let [from, to] = sleeve.map(rounded);
            bond += &format!(", none from {from} to {to} {length}");
        }
        let is_jacked = self.model.loads.iter().any(|load| {
            matches!(&load.action, Action::Prestress(it) if it.post_tensioned
                && it.bars.iter().any(|&index| self.model.bars[index].name == bar.name))
        });
        let ends = match bar.anchored {
            _ if is_jacked && bar.is_ground_anchor() => {
                "stressed against its grouted length, and then locked off"
            }
            _ if is_jacked => "anchored once it is stressed",
            _ if bar.goes_round() => "closed round the axis",
            [false, false] if bar.is_closed() => "a closed hoop",
            [true, true] => "anchored at both ends",
            [true, false] => "anchored at its start",
            [false, true] => "anchored at its end",
            [false, false] => "not anchored",
        };
        let size = match bar.is_strip {
            true => format!("strip {} {length} thick", rounded(bar.diameter / 4.0)),
            false => format!("diameter {} {length}", rounded(bar.diameter)),
        };
        let all = &self.model.bars;
        let pairs = all.iter().flat_map(|it| {
            it.joined
                .iter()
                .flatten()
                .map(move |end| [&it.name, &all[end.bar].name])
        });
        let partners = pairs.filter_map(|[a, b]| {
            (*a == bar.name)
                .then_some(b)
                .or((*b == bar.name).then_some(a))
        });
        let joints: String = BTreeSet::from_iter(partners)
            .iter()
            .map(|name| format!(", joined end to end with `{name}`"))
            .collect();
        format!(
            "{copies}{} {length}² of {size}{course}, {steel}, {bond}, {ends}{joints}",
            rounded(bar.area)
        )
    }

    fn support(&self, support: &Support) -> String {
        let Some(bearing) = support.bearing else {
            return format!("fixed in {}", axes(support.fix));
        };
        let (force, length) = (self.units.force(), self.units.length());
        let kind = match bearing.stiffness {
            Stiffness::Bedding(modulus) => {
                format!("a bedding of {} {force}/{length}³", rounded(modulus))
            }
            Stiffness::Spring(stiffness) => {
                format!("a spring of {} {force}/{length}", rounded(stiffness))
            }
            _ => "rigid".into(),
        };
        let along = bearing.along.map_or("the normal".into(), |[x, y]| {
            format!("({}, {})", rounded(x), rounded(y))
        });
        let lifting = match bearing.friction {
            _ if bearing.tension => String::new(),
            0.0 => "; the body may lift off".into(),
            Bearing::ROUGH => "; the body may lift off, and grips where it presses".into(),
            friction => format!(
                "; the body may lift off, and slides with a friction of {}",
                rounded(friction)
            ),
        };
        format!("{kind} along {along}{lifting}")
    }

    fn joint(&self, joint: &Joint) -> String {
        let strength = (joint.fracture.as_ref()).map_or("dry".into(), |it| {
            format!(
                "a strength of {} {}",
                rounded(it.tensile_strength),
                self.units.stress()
            )
        });
        format!("{strength}, with a friction of {}", rounded(joint.friction))
    }

    /// The sum of a traction, given for a point and the inward normal there. Edges count as straight.
    fn resultant(&self, on: &Place, traction: impl Fn([f64; 2], [f64; 2]) -> [f64; 2]) -> String {
        let (model, cells) = (self.model, self.model.mesh.cells.iter().enumerate().rev());
        let cells = cells.filter(|_| model.varies_in_thickness());
        let owners: HashMap<Edge, usize> = cells
            .flat_map(|(index, cell)| cell.edges().map(move |edge| (edge, index)))
            .collect();
        self.sum_along(
            on,
            |edge| match model.is_axisymmetric() {
                true => {
                    std::f64::consts::PI
                        * (model.mesh.nodes[edge[0]][0] + model.mesh.nodes[edge[1]][0])
                }
                false => owners
                    .get(&edge)
                    .map_or(model.thickness, |&cell| model.thickness_of(cell)),
            },
            traction,
        )
    }

    /// The same over a `thickness` for each edge.
    fn sum_along(
        &self,
        on: &Place,
        thickness: impl Fn(Edge) -> f64,
        traction: impl Fn([f64; 2], [f64; 2]) -> [f64; 2],
    ) -> String {
        const SAMPLES: u32 = 32;
        let (mesh, mut sum, mut whole) = (&self.model.mesh, [0.0; 2], 0.0);
        let outline: std::collections::HashSet<[usize; 2]> =
            mesh.anticlockwise_outline().into_iter().collect();
        for &[a, b] in &on.edges {
            let [from, to] = if outline.contains(&[b, a]) {
                [b, a]
            } else {
                [a, b]
            }
            .map(|node| mesh.nodes[node]);
            let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
            let area = dx.hypot(dy) * thickness([a.min(b), a.max(b)]) / f64::from(SAMPLES);
            for part in (0..SAMPLES).map(|sample| (f64::from(sample) + 0.5) / f64::from(SAMPLES)) {
                let [x, y] = traction(
                    [from[0] + part * dx, from[1] + part * dy],
                    [-dy, dx].map(|it| it / dx.hypot(dy)),
                );
                sum = [sum[0] + area * x, sum[1] + area * y];
                whole += area * x.hypot(y);
            }
        }
        // Forces that balance each other, as in a ring, leave only rounding.
        let sum = sum.map(|it: f64| if it.abs() > 1e-9 * whole { it } else { 0.0 });
        let ring = if self.model.is_axisymmetric() {
            " round the ring"
        } else {
            ""
        };
        format!("in all {}{ring}", vector(sum, self.units.force()))
    }

    fn losses(&self, duct: Duct) -> String {
        if [duct.friction, duct.wedge_slip] == [0.0; 2] {
            return String::new();
        }
        let (length, [friction, wobble, slip]) = (
            self.units.length(),
            [duct.friction, duct.wobble, duct.wedge_slip].map(rounded),
        );
        let jacks = match duct.jacks {
            [true, true] => "both ends",
            [true, false] => "the start",
            _ => "the end",
        };
        format!(
            " at {jacks}; less a friction of {friction}, a wobble of {wobble} rad/{length} and a wedge slip of {slip} {length}"
        )
    }

    fn load(&self, load: &Load) -> String {
        let (force, length, on) = (self.units.force(), self.units.length(), &load.on);
        let pressing = |pressure: &dyn Fn([f64; 2]) -> f64| {
            self.resultant(on, |at, normal| normal.map(|it| it * pressure(at)))
        };
        match &load.action {
            Action::Displacement(moves) => format!(
                "moves {}",
                vector(moves.map(Option::unwrap_or_default), length)
            ),
            Action::Force(total) => format!("a force of {}", vector(*total, force)),
            Action::Traction(traction) => {
                format!("a traction, {}", self.resultant(on, |_, _| *traction))
            }
            Action::VaryingTraction([x, y]) => format!(
                "a traction that varies, {}",
                self.resultant(on, |at, _| [x.at(at), y.at(at)])
            ),
            Action::LineLoad([x, y]) => {
                format!(
                    "a line load, {}",
                    self.sum_along(on, |_| 1.0, |at, _| [x.at(at), y.at(at)])
                )
            }
            Action::Pressure(pressure) => format!(
                "a pressure of {} {}, {}",
                rounded(*pressure),
                self.units.stress(),
                pressing(&|_| *pressure)
            ),
            Action::VaryingPressure(profile) => format!(
                "a pressure in {} of {}, {}",
                self.units.stress(),
                values(profile),
                pressing(&|at| profile.at(at))
            ),
            Action::SelfWeight(gravity) => {
                let cells = self.model.cell_materials.iter().enumerate();
                let weights = cells.map(|(cell, &material)| {
                    self.model.mesh.cell_area(cell)
                        * self.model.materials[material].unit_weight
                        * self.model.thickness_of(cell)
                });
                let weight = weights.sum::<f64>();
                format!(
                    "the weight, {}",
                    vector(gravity.map(|it| it * weight), force)
                )
            }
            Action::Water(water) => format!(
                "water up to y = {} {length}, {}{}{}",
                rounded(water.level),
                pressing(&|at| water.unit_weight * (water.level - at[1]).max(0.0)),
                if water.uplift.edges.is_empty() {
                    ""
                } else {
                    "; with uplift"
                },
                if water.in_cracks {
                    "; it enters cracks"
                } else {
                    "; it stays out of cracks"
                },
            ),
            Action::Temperature(change) => {
                format!("a change of temperature in K of {}", values(change))
            }
            Action::Shrinkage(shortening) => format!("a free shortening of {}", values(shortening)),
            Action::Prestress(prestress) => format!(
                "{} of {} {}, in all {} {force}{}",
                if prestress.post_tensioned {
                    "post-tension"
                } else {
                    "pretension"
                },
                rounded(prestress.stress),
                self.units.stress(),
                rounded(
                    prestress.stress
                        * prestress
                            .bars
                            .iter()
                            .map(|&bar| self.model.bars[bar].area)
                            .sum::<f64>()
                ),
                self.losses(prestress.duct),
            ),
            Action::Spreader(spreader) => {
                let shares: Vec<String> = spreader
                    .shares
                    .iter()
                    .map(|share| rounded(share.1))
                    .collect();
                let unit = if matches!(spreader.drive, Drive::Force(_)) {
                    force
                } else {
                    length
                };
                format!(
                    "{} on a spreader with the shares {}",
                    vector(spreader.along, unit),
                    shares.join(" : ")
                )
            }
            Action::Platen(platen) if platen.is_idle() => format!(
                "a plate that rocks, fixed in {}",
                axes(platen.drive.map(|it| it.is_some()))
            ),
            Action::Platen(platen) => {
                let moves = platen.drive.map(|it| {
                    if let Some(Drive::Displacement(value)) = it {
                        value
                    } else {
                        0.0
                    }
                });
                let pushes = platen.drive.map(|it| {
                    if let Some(Drive::Force(value)) = it {
                        value
                    } else {
                        0.0
                    }
                });
                let drives = [(moves, length), (pushes, force)]
                    .into_iter()
                    .filter(|it| it.0 != [0.0; 2]);
                let drives: Vec<String> = drives
                    .map(|(components, unit)| vector(components, unit))
                    .collect();
                format!("a platen, driven by {}", drives.join(" and "))
            }
            _ => String::new(),
        }
    }
}
