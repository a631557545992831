//! The solver against a dense factorisation of the same system.

use crackel_sparse::{Change, Connectivity, Region, Solver, System};
use nalgebra::DMatrix;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// Heat flow on a grid of squares. Every node leaks to the kept unknown, whose value drives the system.
struct Plate {
    columns: usize,
    rows: usize,
    conductivities: Vec<f64>,
    /// How much each node leaks.
    leak: f64,
}

impl Plate {
    fn kept(&self) -> usize {
        (self.columns + 1) * (self.rows + 1)
    }

    fn dense_solution(&self) -> Vec<f64> {
        let kept = self.kept();
        let mut whole = DMatrix::<f64>::zeros(kept + 1, kept + 1);
        for cell in 0..self.conductivities.len() {
            let (mut unknowns, mut matrix) = (Vec::new(), Vec::new());
            self.unknowns(cell, &mut unknowns);
            self.matrix(cell, &mut matrix);
            for (index, value) in matrix.into_iter().enumerate() {
                whole[(unknowns[index / 5] as usize, unknowns[index % 5] as usize)] += value;
            }
        }
        let solution = whole
            .view((0, 0), (kept, kept))
            .lu()
            .solve(&-whole.view((0, kept), (kept, 1)))
            .unwrap();
        solution.iter().copied().chain([1.0]).collect()
    }
}

impl Connectivity for Plate {
    fn element_count(&self) -> usize {
        self.conductivities.len()
    }

    fn keys(&self, cell: usize) -> [f64; 3] {
        [
            (cell % self.columns) as f64,
            (cell / self.columns) as f64,
            0.0,
        ]
    }

    fn sites(&self, cell: usize, mut visit: impl FnMut(usize, u32)) {
        let mut unknowns = Vec::new();
        self.unknowns(cell, &mut unknowns);
        unknowns[..4]
            .iter()
            .for_each(|&node| visit(node as usize, 1));
    }
}

impl System for Plate {
    fn unknowns(&self, cell: usize, unknowns: &mut Vec<u32>) {
        let (first, row) = (cell + cell / self.columns, self.columns + 1);
        unknowns.extend(
            [first, first + 1, first + row + 1, first + row, self.kept()]
                .map(|unknown| unknown as u32),
        );
    }

    fn matrix<'a>(&'a self, cell: usize, matrix: &'a mut Vec<f64>) -> &'a [f64] {
        let entry = |i: usize, j: usize| match (i, j) {
            (4, 4) => 1.0,
            (4, _) | (_, 4) => -self.leak * (1 + cell % 7) as f64,
            _ if i == j => 3.0 * self.conductivities[cell] + 0.05,
            _ => -self.conductivities[cell],
        };
        matrix.extend((0..25).map(|index| entry(index / 5, index % 5)));
        matrix
    }

    fn valence(&self, unknown: u32) -> Option<u32> {
        let (column, row) = (
            unknown as usize % (self.columns + 1),
            unknown as usize / (self.columns + 1),
        );
        let sides = |index: usize, count: usize| if index == 0 || index == count { 1 } else { 2 };
        (row <= self.rows).then(|| sides(column, self.columns) * sides(row, self.rows))
    }
}

fn solve(solver: &mut Solver, plate: &Plate) -> Vec<f64> {
    let mut vector = vec![0.0; plate.kept() + 1];
    solver.forward(&mut vector);
    vector[plate.kept()] = 1.0;
    solver.backward(&mut vector);
    solver.recover(&mut vector);
    vector
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).powi(2))
        .sum::<f64>()
        .sqrt()
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn partial_refactorisations_agree_with_a_dense_solve(
        columns in 1_usize..22,
        rows in 1_usize..16,
        zoned: bool,
        changes in prop::collection::vec((0_usize..1000, 1e-3..1e2), 1..6),
    ) {
        let count = columns * rows;
        let mut plate = Plate { columns, rows, conductivities: vec![1.0; count], leak: 0.01 };
        let mut solver = Solver::new(&plate, &plate).unwrap();
        let mut solution = solve(&mut solver, &plate);
        prop_assert!(distance(&solution, &plate.dense_solution()) < 1e-9);
        let mut active = Vec::new();
        for (cell, conductivity) in changes {
            let cell = cell % count;
            active.push(cell);
            if zoned {
                let near = |other: usize| active.iter().any(|cell| (cell % columns).abs_diff(other % columns) < 3);
                let region = |other: usize| match near(other) {
                    false => Region::Condensed,
                    true if (cell / columns).abs_diff(other / columns) < 2 => Region::OftenChanging,
                    true => Region::RarelyChanging,
                };
                solver.set_zone(&plate, (0..count).map(region).collect(), active.iter().copied());
            } else {
                solver.activate(&[cell], &mut solution);
            }
            plate.conductivities[cell] = conductivity;
            solver.mark(cell, Change::Values);
            solver.factorise(&plate).unwrap();
            solution = solve(&mut solver, &plate);
            prop_assert!(distance(&solution, &plate.dense_solution()) < 1e-9);

            // A new load on every element, without a factorisation. That would give the same bits.
            let kept = plate.kept() as u32;
            plate.leak = 0.01 / (1.0 + conductivity);
            solver.reload(&plate, &[kept]);
            solution = solve(&mut solver, &plate);
            prop_assert!(distance(&solution, &plate.dense_solution()) < 1e-9);
            let readings = |solver: &Solver| {
                let mut product = vec![0.0; solution.len()];
                solver.add_condensed_product(&solution, &mut product);
                (product, solver.kept_entry(kept, kept))
            };
            let reloaded = readings(&solver);
            solver.mark_all();
            solver.factorise(&plate).unwrap();
            prop_assert!(solve(&mut solver, &plate) == solution && readings(&solver) == reloaded);
        }
    }
}

#[test]
fn a_large_system_is_balanced_and_the_same_on_any_number_of_threads() {
    let plate = Plate {
        columns: 260,
        rows: 240,
        conductivities: (0..260 * 240)
            .map(|cell| 1.0 + f64::from(cell % 11))
            .collect(),
        leak: 0.01,
    };
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| solve(&mut Solver::new(&plate, &plate).unwrap(), &plate))
    });
    assert!(one == three);
    let mut forces = vec![0.0; one.len()];
    for cell in 0..plate.conductivities.len() {
        let (mut unknowns, mut matrix) = (Vec::new(), Vec::new());
        plate.unknowns(cell, &mut unknowns);
        plate.matrix(cell, &mut matrix);
        for (index, value) in matrix.into_iter().enumerate() {
            forces[unknowns[index / 5] as usize] += value * one[unknowns[index % 5] as usize];
        }
    }
    assert!(
        forces[..plate.kept()]
            .iter()
            .all(|force| force.abs() < 1e-9)
    );
}

#[test]
fn a_matrix_that_is_not_finite_is_refused() {
    let plate = Plate {
        columns: 5,
        rows: 5,
        conductivities: vec![f64::NAN; 25],
        leak: 0.01,
    };
    assert!(Solver::new(&plate, &plate).is_err());
}
