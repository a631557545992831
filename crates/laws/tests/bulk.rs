//! The bulk materials through their one interface.

use crackel_laws::bulk::{BulkLaw, Tensor};
use crackel_laws::crushing::CrushLaw;
use crackel_laws::elasticity::Elasticity;
use crackel_laws::material::{Crushing, Material, Plane};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const YOUNG: f64 = 30e3;
const POISSON: f64 = 0.2;

fn concrete() -> Material {
    let mut concrete = Material::elastic("concrete", YOUNG, POISSON);
    concrete.compressive_strength = Some(38.0);
    concrete.crushing = Some(Crushing::new(50.0, 38.0, [1.0; 2]));
    concrete
}

/// The worst entry of a law's tangent, against central differences of its stress.
fn error_of_tangent<L: BulkLaw>(law: &L, strain: Tensor, history: &L::History) -> f64 {
    let (tangent, step) = (law.respond(strain, history).tangent, 1e-9);
    let errors = (0..9).map(|entry| {
        let [after, before] = [step, -step].map(|change| {
            let mut moved = strain;
            moved.in_plane[entry % 3] += change;
            law.respond(moved, history).stress.in_plane[entry / 3]
        });
        (tangent[entry / 3][entry % 3] - (after - before) / (2.0 * step)).abs()
    });
    errors.fold(0.0, f64::max)
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn elasticity_is_hookes_law_in_three_dimensions([xx, yy, xy, zz] in prop::array::uniform4(-2e-3..2e-3)) {
        let strain = Tensor { in_plane: [xx, yy, xy], out_of_plane: zz };
        for plane in [Plane::Stress, Plane::Strain] {
            let stress = Elasticity::new(&concrete(), plane).respond(strain, &()).stress;
            let ([sx, sy, shear], sz) = (stress.in_plane, stress.out_of_plane);
            prop_assert!(((sx - POISSON * (sy + sz)) / YOUNG - xx).abs() < 1e-15);
            prop_assert!(((sy - POISSON * (sx + sz)) / YOUNG - yy).abs() < 1e-15);
            prop_assert!((2.0 * (1.0 + POISSON) * shear / YOUNG - xy).abs() < 1e-15);
            let across = if plane == Plane::Stress { sz } else { (sz - POISSON * (sx + sy)) / YOUNG - zz };
            prop_assert!(across.abs() < 1e-15);
        }
    }

    #[test]
    fn each_tangent_is_the_derivative_of_its_stress([xx, yy, xy, zz] in prop::array::uniform4(-3e-3..1e-3)) {
        let strain = Tensor { in_plane: [xx, yy, xy], out_of_plane: zz };
        for plane in [Plane::Stress, Plane::Strain] {
            let elasticity = Elasticity::new(&concrete(), plane);
            let crushing = CrushLaw::of(&concrete(), elasticity).unwrap();
            let history = crushing.curve(crushing.unconfined());
            let confined = crushing.curve(crushing.lateral([4.0, 30.0], 6.0));
            prop_assert!(error_of_tangent(&crushing, strain, &confined) < 1e-3 * YOUNG);
            prop_assert!(error_of_tangent(&elasticity, strain, &()) < 1e-6 * YOUNG);
            prop_assert!(error_of_tangent(&crushing, strain, &history) < 1e-3 * YOUNG);
        }
    }
}
