//! A model with what follows from it once: topology, elasticity and the numbering of unknowns.

use crate::anchorage::stations::Anchorage;
use crate::condition::{Condition, Phase};
use crate::cross_section::cuts::Sections;
use crate::thickness::Thickness;
use crackel_laws::cohesion::Cohesion;
use crackel_laws::crushing::CrushLaw;
use crackel_laws::elasticity::{Elasticity, HoopElasticity};
use crackel_laws::tensor::{Voigt, norm, sub};
use crackel_mesh::{Facing, Point};
use std::sync::Arc;

use crate::bar_mesh::{BarMesh, Node};
use crate::element::{Element, ElementDofs};
use crate::shape::{EDGE, PerMode, Shape};
use crate::topology::Topology;
use crate::{Joint, Material, Model, Place};

/// Faces this fraction of the body apart can meet. To close a wider gap would take strains that are not small.
pub(crate) const NARROW: f64 = 0.02;

/// Faces that hold or press give way like a layer of the material that is this thick: the lesser of a part of the
/// cell and a part of the body. A shut crack then adds a few tenths of a per cent to the compliance. Stiffer
/// faces cost iterations.
const LAYER: [f64; 2] = [0.1, 0.0007];

/// The unknowns are x and y of each node, then of each edge's node and of each edge's jump, whether it has
/// them or not, then those of the bars, then in a body of revolution the stretch of each cell's hoop, then the global
/// unknowns of loads and gauges. So the numbering never changes.
///
/// A body that changes with time has a new domain in each increment, which shares all but its `conditions`.
#[derive(Clone, Debug)]
pub(crate) struct Domain {
    pub model: Arc<Model>,
    pub topology: Arc<Topology>,
    /// That of each cell, or nothing if all materials are as they are given.
    conditions: Arc<[Condition]>,
    /// The diagonal of the box around the mesh.
    pub diameter: f64,
    /// The mean depth of the body over that: twice its area over its outline, which in a strip is its depth.
    pub stockiness: f64,
    /// The sum of each cell's modulus times its volume.
    pub stiffness: f64,
    /// The stretches of the outline that could bear on each other.
    pub facing: Arc<[Facing]>,
    pub bar_mesh: Arc<BarMesh>,
    pub anchorages: Arc<[Anchorage]>,
    /// Whether its bars are kept straight, as those of a central tie.
    pub is_central_tie: bool,
    pub sections: Arc<Sections>,
    /// In a body of revolution, the distance between the radial cracks of each cell.
    pub radial_spacings: Arc<[f64]>,
    /// Those of each material.
    elasticities: Vec<Elasticity>,
    crush_laws: Vec<Option<CrushLaw>>,
}

impl Domain {
    pub fn new(model: Model) -> Self {
        let extent = [0, 1].map(|axis| {
            let along = || model.mesh.nodes.iter().map(|node| node[axis]);
            along().fold(f64::NEG_INFINITY, f64::max) - along().fold(f64::INFINITY, f64::min)
        });
        let topology = Topology::new(&model.mesh);
        let elasticities: Vec<Elasticity> = (model.materials.iter())
            .map(|material| Elasticity::new(material, model.plane))
            .collect();
        let (mesh, outline) = (&model.mesh, topology.outline(&model.mesh));
        let perimeter: f64 = outline
            .iter()
            .map(|&[a, b]| norm(sub(mesh.nodes[a], mesh.nodes[b])))
            .sum();
        let areas = || (0..mesh.cells.len()).map(|cell| (cell, mesh.cell_area(cell)));
        let stiffness = |(cell, area): (usize, f64)| {
            elasticities[model.cell_materials[cell]].uniaxial() * area * model.thickness_of(cell)
        };
        Self {
            stockiness: 2.0 * areas().map(|it| it.1).sum::<f64>() / (perimeter * norm(extent)),
            stiffness: areas().map(stiffness).sum(),
            crush_laws: (model.materials.iter().zip(&elasticities))
                .map(|(material, &elasticity)| CrushLaw::of(material, elasticity))
                .collect(),
            elasticities,
            diameter: norm(extent),
            facing: mesh.facing(&outline, NARROW * norm(extent)).into(),
            topology: topology.into(),
            conditions: Arc::default(),
            bar_mesh: Arc::default(),
            anchorages: Arc::default(),
            is_central_tie: false,
            sections: Arc::default(),
            radial_spacings: Arc::default(),
            model: model.into(),
        }
    }

    pub fn in_conditions(&self, conditions: Arc<[Condition]>) -> Self {
        Self {
            conditions,
            ..self.clone()
        }
    }

    /// The same with the materials that are there in a stage, as they are given.
    pub fn as_built(&self, stage: usize) -> Self {
        let present = self.model.materials_in(stage);
        let cells = self
            .model
            .cell_materials
            .iter()
            .filter(|_| present.contains(&false));
        self.in_conditions(
            cells
                .map(|&it| Condition::new(present[it], None, 0.0))
                .collect(),
        )
    }

    pub fn condition(&self, cell: usize) -> &Condition {
        self.conditions.get(cell).unwrap_or(&Condition::NOMINAL)
    }

    /// Whether a cell's material is there.
    pub fn has(&self, cell: usize) -> bool {
        self.condition(cell).phase != Phase::Absent
    }

    pub fn has_node(&self, node: usize) -> bool {
        self.conditions.is_empty() || self.topology.cells_at(node).any(|cell| self.has(cell))
    }

    /// The part of a place that lies on material which is there.
    pub fn present_part(&self, place: &Place) -> Place {
        let mut part = place.clone();
        part.nodes.retain(|&node| self.has_node(node));
        part.edges.retain(|&edge| {
            (self.topology.find_edge(edge))
                .is_none_or(|it| self.topology.cells_on(it).any(|cell| self.has(cell)))
        });
        if part.edges.len() < place.edges.len() {
            // The corner that a missing edge shares with the body is no place of its own.
            part.nodes = Place::edges(part.edges.iter().copied()).nodes;
        }
        part
    }

    /// About the virial at which the body would buckle if it were a cantilever of its mean depth. The virial is the sum of
    /// the normal stresses times the volume: in a column, its force times its length.
    pub fn rough_buckling_virial(&self) -> f64 {
        std::f64::consts::PI.powi(2) / 48.0 * self.stiffness * self.stockiness.powi(2)
    }

    pub fn cell_count(&self) -> usize {
        self.model.mesh.cells.len()
    }

    pub fn edge_unknown(&self, edge: usize) -> usize {
        2 * (self.model.mesh.nodes.len() + edge)
    }

    /// The jump where a crack crosses an edge: the displacement towards its second node less that towards its first.
    pub fn jump_unknown(&self, edge: usize) -> usize {
        self.edge_unknown(self.topology.edges.len() + edge)
    }

    /// The number of unknowns before the global ones.
    pub fn field_size(&self) -> usize {
        self.hoop_unknown(usize::from(self.model.is_axisymmetric()) * self.cell_count())
    }

    pub fn hoop_unknown(&self, cell: usize) -> usize {
        self.first_of_bars() + self.bar_mesh.size + cell
    }

    pub fn first_of_bars(&self) -> usize {
        self.jump_unknown(self.topology.edges.len())
    }

    pub fn bar_unknown(&self, node: &Node) -> usize {
        self.first_of_bars() + node.unknown
    }

    pub fn shape(&self, cell: usize) -> Shape {
        Shape::new(&self.model.mesh, &self.model.mesh.cells[cell])
    }

    pub fn volume(&self, cell: usize) -> f64 {
        self.mean_gradients(cell).0
    }

    /// A cell's volume, and the mean gradient of each of its modes over that.
    pub fn mean_gradients(&self, cell: usize) -> (f64, PerMode<Point>) {
        self.thickness_in(cell).mean_gradients(&self.shape(cell))
    }

    pub fn thickness_in(&self, cell: usize) -> Thickness {
        match self.model.is_axisymmetric() {
            true => Thickness::Circumference,
            false => Thickness::Uniform(self.thickness(cell)),
        }
    }

    pub fn thickness(&self, cell: usize) -> f64 {
        self.model.thickness_of(cell)
    }

    /// The width over which the faces of a crack, a flaw or a joint in a cell touch `at` a point. A joint has that of its thinner side.
    pub fn face_thickness(&self, cell: usize, at: Point, flaw: Option<usize>) -> f64 {
        let joint = flaw.and_then(|flaw| self.joint(flaw));
        let Some(joint) = joint.filter(|_| self.model.varies_in_thickness()) else {
            return self.thickness_in(cell).at(at);
        };
        let corners = self.model.mesh.cells[cell].corners();
        let is_beside = |edge: &usize| {
            self.topology.edges[*edge]
                .iter()
                .any(|it| corners.contains(it))
        };
        let sides = self
            .edges(&joint.on)
            .filter(is_beside)
            .flat_map(|edge| self.topology.cells_on(edge));
        sides
            .map(|side| self.thickness(side))
            .fold(self.thickness(cell), f64::min)
    }

    pub fn material(&self, cell: usize) -> &Material {
        &self.model.materials[self.model.cell_materials[cell]]
    }

    pub fn elasticity(&self, cell: usize) -> Elasticity {
        self.nominal_elasticity(cell)
            .times(self.condition(cell).modulus)
    }

    pub fn hoop_elasticity(&self, cell: usize) -> HoopElasticity {
        HoopElasticity::new(self.material(cell)).times(self.condition(cell).modulus)
    }

    /// That of the material as it is given. Numerical stiffnesses go by it, so that they never change under a stress.
    pub fn nominal_elasticity(&self, cell: usize) -> Elasticity {
        self.elasticities[self.model.cell_materials[cell]]
    }

    /// `None` for a cell that never cracks.
    pub fn cohesion(&self, cell: usize) -> Option<Cohesion<'_>> {
        let mut cohesion = Cohesion::of(self.material(cell).fracture.as_ref()?);
        cohesion.strength *= self.model.strength_factors.get(cell).unwrap_or(&1.0);
        let strengths = &self.condition(cell).strengths;
        cohesion.strength *= strengths.tensile;
        cohesion.energy *= strengths.fracture_energy;
        Some(cohesion)
    }

    /// The size of which three span Irwin's zone at a tip, which is 1/π of E·Gf/ft².
    pub fn resolving_size(&self, cell: usize) -> Option<f64> {
        let law = self.cohesion(cell)?;
        let length = self.nominal_elasticity(cell).uniaxial() * law.matrix_scale() / law.strength;
        Some(std::f64::consts::FRAC_1_PI / 3.0 * length)
    }

    /// `None` for a cell that never crushes.
    pub fn crushing(&self, cell: usize) -> Option<CrushLaw> {
        let condition = self.condition(cell);
        let law = self.crush_laws[self.model.cell_materials[cell]]?;
        Some(law.scaled(condition.modulus, condition.strengths.compressive))
    }

    /// The part of a cell's tensile strength that the compression across has taken at a strain.
    pub fn weakening(&self, cell: usize, strain: impl FnOnce() -> Voigt) -> f64 {
        let laws = self
            .crushing(cell)
            .and_then(|law| Some((law, self.cohesion(cell)?)));
        laws.map_or(0.0, |(law, cohesion)| {
            law.weakening(strain(), cohesion.strength)
        })
    }

    /// The joint that an index of a flaw stands for. Joints are counted after the model's flaws.
    pub fn joint(&self, flaw: usize) -> Option<&Joint> {
        (self.model.joints).get(flaw.checked_sub(self.model.flaws.len())?)
    }

    /// The cohesion of a crack in a cell, or of a flaw or a joint that passes through it.
    pub fn law(&self, cell: usize, flaw: Option<usize>) -> Option<Cohesion<'_>> {
        match flaw {
            None => self.cohesion(cell),
            Some(flaw) => self.joint(flaw)?.fracture.as_ref().map(Cohesion::of),
        }
    }

    /// The traction per jump between faces in a cell that hold together or press on each other.
    pub fn face_stiffness(&self, cell: usize) -> f64 {
        let layer = (LAYER[0] * self.shape(cell).size()).min(LAYER[1] * self.diameter);
        self.nominal_elasticity(cell).uniaxial() / layer
    }

    /// The indices of a place's edges.
    pub fn edges<'a>(&'a self, place: &'a Place) -> impl Iterator<Item = usize> + 'a {
        (place.edges.iter()).filter_map(|&edge| self.topology.find_edge(edge))
    }

    pub fn modes(&self, cell: usize, enriched: &[bool]) -> ElementDofs {
        self.modes_if(cell, |edge| enriched[edge])
    }

    /// The modes of a cell, if its edges have nodes as told.
    pub fn modes_if(&self, cell: usize, has_node: impl Fn(usize) -> bool) -> ElementDofs {
        let mut modes = ElementDofs::default();
        for (corner, &node) in self.model.mesh.cells[cell].corners().iter().enumerate() {
            modes.push(corner, 2 * node);
        }
        for (side, edge) in self.topology.edges_of(cell).enumerate() {
            if has_node(edge) {
                modes.push(EDGE + side, self.edge_unknown(edge));
            }
        }
        modes
    }

    pub fn element(&self, cell: usize, enriched: &[bool]) -> Element {
        Element::new(
            &self.shape(cell),
            self.modes(cell, enriched),
            self.elasticity(cell),
            self.thickness_in(cell),
        )
    }

    /// The first cell on an edge, and which of its sides the edge is.
    pub fn owner(&self, edge: usize) -> (usize, usize) {
        let cell = self
            .topology
            .cells_on(edge)
            .next()
            .expect("an edge has a cell");
        (cell, self.topology.side_of(cell, edge))
    }

    /// The cell that holds a point, and the point's natural coordinates.
    pub fn locate(&self, point: Point) -> Option<(usize, Point)> {
        // A point typed on a curved boundary may miss its parabola by a small part of a cell.
        const SLACK: f64 = 0.05;
        let (cell, (natural, outside)) = self
            .cells_near(point)
            .min_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
        (outside < SLACK).then_some((cell, natural))
    }

    /// The cells that may hold a point, each with its natural coordinates there and how far outside it is.
    fn cells_near(&self, point: Point) -> impl Iterator<Item = (usize, (Point, f64))> + '_ {
        (0..self.cell_count()).filter_map(move |cell| {
            let shape = self.shape(cell);
            (norm(sub(point, shape.centre())) < 1.5 * shape.radius())
                .then(|| (cell, shape.locate(point)))
        })
    }

    /// The same as [`Self::locate`]. On a slit, whose faces have nodes of their own, it takes that with the nodes of `face`.
    pub fn locate_on_face(
        &self,
        point: Point,
        face: &[usize],
    ) -> Result<(usize, Point), &'static str> {
        // Nearer than this fraction of a cell, only rounding could tell the faces apart.
        const ON: f64 = 1e-7;
        let found = self.locate(point).ok_or("is outside the body")?;
        let nodes = |&(cell, natural): &(usize, Point)| {
            let corners = self.model.mesh.cells[cell]
                .corners()
                .iter()
                .zip(self.shape(cell).sample(natural, 0.0).values);
            corners
                .filter(|it| it.1.abs() > 1e3 * ON)
                .map(|it| *it.0)
                .collect::<Vec<usize>>()
        };
        let holders: Vec<(usize, Point)> = self
            .cells_near(point)
            .filter(|it| it.1.1 < ON)
            .map(|it| (it.0, it.1.0))
            .collect();
        let agree = |holders: &[(usize, Point)]| {
            holders.iter().all(|it| {
                nodes(it)
                    .iter()
                    .all(|node| nodes(&holders[0]).contains(node))
            })
        };
        if agree(&holders) {
            return Ok(found);
        }
        let meant: Vec<_> = holders
            .into_iter()
            .filter(|it| nodes(it).iter().all(|node| face.contains(node)))
            .collect();
        let chosen = meant.first().copied().filter(|_| agree(&meant));
        chosen.ok_or("lies on both faces of a slit; name a group on the face that is meant, or move the point off the slit")
    }

    pub fn surround(&self, seeds: &[usize], rings: usize) -> Vec<usize> {
        self.topology.surround(&self.model.mesh, seeds, rings)
    }
}
