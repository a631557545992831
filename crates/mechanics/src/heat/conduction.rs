//! The implicit system of conduction. Capacities and surfaces are lumped at the nodes, so no temperature overshoots.

use crackel_laws::tensor::add_scaled;
use crackel_laws::tensor::{dot, norm, sub};
use crackel_sparse::{Connectivity, Solver, System};

use crate::domain::Domain;
use crate::{Surface, Thermal};

/// A cell that is not there keeps this fraction of its capacity, and so its temperature.
const ABSENT: f64 = 1e-9;

#[derive(Debug)]
struct Cell {
    /// The volume that each corner stands for.
    volumes: [f64; 4],
    /// The integrals of the products of the gradients.
    conduction: [[f64; 4]; 4],
}

/// The heat that passes between a corner of a cell and the air of a surface, for each degree.
#[derive(Debug)]
struct Film {
    surface: usize,
    node: usize,
    conductance: f64,
}

#[derive(Debug)]
pub(super) struct Conduction {
    cells: Vec<Cell>,
    solver: Option<Solver>,
    /// The stage, the coefficient of each surface and the time, for which the rest was made.
    prepared: Option<(usize, Vec<f64>, f64)>,
    films: Vec<Film>,
    /// The capacity of each node, over that time.
    inertias: Vec<f64>,
}

struct Matrix<'a> {
    domain: &'a Domain,
    cells: &'a [Cell],
    present: Vec<bool>,
    /// What each node has on the diagonal besides conduction. Its cells share that evenly.
    diagonal: Vec<f64>,
}

/// The resistance from the mean temperature of a cell to the air at each of its two faces. Through the thickness the
/// temperature is taken as a parabola, which a wall settles to within hours.
pub(super) fn face_resistance(domain: &Domain, surface: &Surface, cell: usize, day: f64) -> f64 {
    surface.transfer_on(day).recip()
        + domain.thickness(cell) / (6.0 * thermal(domain, cell).conductivity)
}

impl Conduction {
    pub fn new(domain: &Domain) -> Self {
        let cell = |cell: usize| {
            let mut sums = Cell {
                volumes: [0.0; 4],
                conduction: [[0.0; 4]; 4],
            };
            let shape = domain.shape(cell);
            for sample in shape.quadrature() {
                let volume = sample.area * domain.thickness_in(cell).at_sample(&shape, &sample);
                for (a, row) in sums.conduction.iter_mut().enumerate() {
                    sums.volumes[a] += volume * sample.values[a];
                    (row.iter_mut().zip(sample.gradients)).for_each(|(entry, other)| {
                        *entry += volume * dot(sample.gradients[a], other)
                    });
                }
            }
            sums
        };
        Self {
            cells: (0..domain.cell_count()).map(cell).collect(),
            solver: None,
            prepared: None,
            films: Vec::new(),
            inertias: Vec::new(),
        }
    }

    /// The capacity that a cell has at each corner.
    pub fn capacities(&self, domain: &Domain, cell: usize) -> [f64; 4] {
        self.cells[cell]
            .volumes
            .map(|volume| volume * thermal(domain, cell).capacity)
    }

    fn films(&self, domain: &Domain, present: &[bool], day: f64) -> Vec<Film> {
        let (mesh, mut films) = (&domain.model.mesh, Vec::new());
        let is_there = |cell: &usize| present[domain.model.cell_materials[*cell]];
        for (index, surface) in domain.model.surfaces.iter().enumerate() {
            let mut add = |node, conductance| {
                films.push(Film {
                    surface: index,
                    node,
                    conductance,
                })
            };
            for edge in domain.edges(&surface.on) {
                let mut sides = domain.topology.cells_on(edge).filter(is_there);
                if let (Some(cell), None) = (sides.next(), sides.next()) {
                    let ends = domain.topology.edges[edge];
                    for [node, other] in [ends, [ends[1], ends[0]]] {
                        let along = sub(mesh.nodes[other], mesh.nodes[node]);
                        let thickness = domain.thickness_in(cell).at(add_scaled(
                            mesh.nodes[node],
                            1.0 / 3.0,
                            along,
                        ));
                        add(
                            node,
                            0.5 * (norm(along) * thickness) * surface.transfer_on(day),
                        );
                    }
                }
            }
            for cell in surface.faces.iter().copied().filter(is_there) {
                let per_volume =
                    2.0 / (domain.thickness(cell) * face_resistance(domain, surface, cell, day));
                (mesh.cells[cell]
                    .corners()
                    .iter()
                    .zip(self.cells[cell].volumes))
                .for_each(|(&node, volume)| add(node, per_volume * volume));
            }
        }
        films
    }

    /// Makes the system for an implicit step of so many `days`, with the materials of a stage and the surfaces of a `day`.
    pub fn prepare(&mut self, domain: &Domain, stage: usize, day: f64, days: f64) {
        let key = Some((
            stage,
            domain
                .model
                .surfaces
                .iter()
                .map(|it| it.transfer_on(day))
                .collect(),
            days,
        ));
        if self.prepared == key {
            return;
        }
        let (model, present) = (&domain.model, domain.model.materials_in(stage));
        (self.prepared, self.films) = (key, self.films(domain, &present, day));
        self.inertias = vec![0.0; model.mesh.nodes.len()];
        for (cell, &material) in model.cell_materials.iter().enumerate() {
            let share = if present[material] { 1.0 } else { ABSENT };
            for (&node, capacity) in model.mesh.cells[cell]
                .corners()
                .iter()
                .zip(self.capacities(domain, cell))
            {
                self.inertias[node] += share * capacity / days;
            }
        }
        let mut matrix = Matrix {
            domain,
            cells: &self.cells,
            present,
            diagonal: self.inertias.clone(),
        };
        self.films
            .iter()
            .for_each(|film| matrix.diagonal[film.node] += film.conductance);
        const DEFINITE: &str = "every node has a capacity";
        let solver = self.solver.get_or_insert_with(|| {
            let mut solver = Solver::new(&matrix, &matrix).expect(DEFINITE);
            solver.activate(
                &Vec::from_iter(0..domain.cell_count()),
                &mut vec![0.0; matrix.diagonal.len()],
            );
            solver
        });
        solver.mark_all();
        solver.factorise(&matrix).expect(DEFINITE);
    }

    /// The temperatures on a `day`, after the prepared step from those at its `start`, with a flow of heat into each node.
    pub fn solve(&mut self, domain: &Domain, start: &[f64], sources: &[f64], day: f64) -> Vec<f64> {
        let stored = self.inertias.iter().zip(start).zip(sources);
        let mut vector: Vec<f64> = stored
            .map(|((inertia, start), source)| inertia * start + source)
            .collect();
        let airs: Vec<f64> = domain
            .model
            .surfaces
            .iter()
            .map(|it| it.air.at(day))
            .collect();
        self.films
            .iter()
            .for_each(|film| vector[film.node] += film.conductance * airs[film.surface]);
        let solver = self.solver.as_mut().expect("it has been prepared");
        solver.forward(&mut vector);
        solver.backward(&mut vector);
        vector
    }
}

impl Connectivity for Matrix<'_> {
    fn element_count(&self) -> usize {
        self.cells.len()
    }

    fn keys(&self, cell: usize) -> [f64; 3] {
        let [x, y] = self.domain.shape(cell).centre();
        [x, y, 0.0]
    }

    fn sites(&self, cell: usize, mut visit: impl FnMut(usize, u32)) {
        (self.domain.model.mesh.cells[cell].corners().iter()).for_each(|&node| visit(node, 1));
    }
}

impl System for Matrix<'_> {
    fn unknowns(&self, cell: usize, unknowns: &mut Vec<u32>) {
        unknowns.extend(
            self.domain.model.mesh.cells[cell]
                .corners()
                .iter()
                .map(|&node| node as u32),
        );
    }

    fn matrix<'a>(&'a self, cell: usize, matrix: &'a mut Vec<f64>) -> &'a [f64] {
        let (model, topology) = (&self.domain.model, &self.domain.topology);
        let corners = model.mesh.cells[cell].corners();
        let conductivity = f64::from(self.present[model.cell_materials[cell]])
            * thermal(self.domain, cell).conductivity;
        for (a, (&node, row)) in corners.iter().zip(&self.cells[cell].conduction).enumerate() {
            matrix.extend(row[..corners.len()].iter().map(|it| conductivity * it));
            matrix[a * corners.len() + a] +=
                self.diagonal[node] / topology.cells_at(node).len() as f64;
        }
        matrix
    }

    fn valence(&self, node: u32) -> Option<u32> {
        Some(self.domain.topology.cells_at(node as usize).len() as u32)
    }
}

pub(super) fn thermal(domain: &Domain, cell: usize) -> &Thermal {
    (domain.material(cell).thermal.as_ref()).expect("every material conducts")
}
