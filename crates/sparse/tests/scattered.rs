//! Fronts of every size and order, from elements that share their unknowns at random.

use crackel_sparse::{Connectivity, Solver, System};
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;
use proptest::sample::subsequence;
use proptest::test_runner::{Config, RngSeed};

/// The last of them is kept.
const UNKNOWNS: usize = 120;

struct Scattered(Vec<Vec<u32>>);

impl System for Scattered {
    fn unknowns(&self, element: usize, unknowns: &mut Vec<u32>) {
        unknowns.extend(&self.0[element]);
    }

    /// Its diagonal dominates, with either sign.
    fn matrix<'a>(&'a self, element: usize, matrix: &'a mut Vec<f64>) -> &'a [f64] {
        let own = &self.0[element];
        let entry = |i: u32, j: u32| match i % 5 {
            _ if i != j => f64::from(i * j + element as u32).sin(),
            0 => -(own.len() as f64),
            _ => own.len() as f64,
        };
        matrix.extend(
            own.iter()
                .flat_map(|&i| own.iter().map(move |&j| entry(i, j))),
        );
        matrix
    }

    fn valence(&self, unknown: u32) -> Option<u32> {
        let count = self.0.iter().filter(|own| own.contains(&unknown)).count();
        (unknown as usize + 1 < UNKNOWNS).then_some(count as u32)
    }
}

impl Scattered {
    fn dense(&self) -> DMatrix<f64> {
        let mut whole = DMatrix::zeros(UNKNOWNS, UNKNOWNS);
        for (element, own) in self.0.iter().enumerate() {
            let mut matrix = Vec::new();
            self.matrix(element, &mut matrix);
            for (index, value) in matrix.into_iter().enumerate() {
                let [i, j] = [index / own.len(), index % own.len()].map(|slot| own[slot] as usize);
                whole[(i, j)] += value;
            }
        }
        whole
    }
}

impl Connectivity for Scattered {
    fn element_count(&self) -> usize {
        self.0.len()
    }

    fn keys(&self, element: usize) -> [f64; 3] {
        [element as f64, 0.0, 0.0]
    }

    fn sites(&self, element: usize, mut visit: impl FnMut(usize, u32)) {
        self.0[element]
            .iter()
            .for_each(|&unknown| visit(unknown as usize, 1));
    }
}

/// Some unknowns, in runs or shuffled.
fn element() -> impl Strategy<Value = Vec<u32>> {
    let all: Vec<u32> = (0..UNKNOWNS as u32).collect();
    let run = (0..100_u32, 1..20_u32).prop_map(|(first, count)| (first..first + count).collect());
    prop_oneof![run, subsequence(all, 1..30).prop_shuffle()]
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn products_and_solutions_are_those_of_the_dense_matrix(elements in prop::collection::vec(element(), 1..40)) {
        let system = Scattered(elements);
        let (mut solver, dense, kept) = (Solver::new(&system, &system).unwrap(), system.dense(), UNKNOWNS - 1);

        // With all condensed, what follows the kept unknown leaves a force only on that.
        let (mut followed, mut forces) = (vec![0.0; UNKNOWNS], vec![0.0; UNKNOWNS]);
        followed[kept] = 1.0;
        solver.add_condensed_product(&followed, &mut forces);
        solver.recover(&mut followed);
        prop_assert!((&dense * DVector::from_vec(followed) - DVector::from_vec(forces)).norm() < 1e-10);

        let all: Vec<usize> = (0..system.0.len()).collect();
        solver.activate(&all, &mut vec![0.0; UNKNOWNS]);
        solver.factorise(&system).unwrap();
        let expected = DVector::from_fn(UNKNOWNS, |row, _| (row as f64).cos());
        let mut vector: Vec<f64> = (&dense * &expected).iter().copied().collect();
        solver.forward(&mut vector);
        vector[kept] = expected[kept];
        solver.backward(&mut vector);
        for &unknown in solver.active_unknowns() {
            prop_assert!((vector[unknown] - expected[unknown]).abs() < 1e-10);
        }
        let used = (0..kept).filter(|&unknown| dense[(unknown, unknown)] != 0.0);
        prop_assert_eq!(solver.active_unknowns().len(), used.count());
    }
}
