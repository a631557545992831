//! Numbers with units.

use proptest::prelude::*;

use crate::fixture::{assert_contains, assert_near, bar, bar_model, seeded};

fn in_newtons_and_millimetres(text: &str) -> f64 {
    let mut problem = bar(&[]);
    problem.set("title", text).unwrap();
    problem.number("title").unwrap()
}

#[test]
fn every_spelling_gives_the_very_same_number() {
    let spellings: [(f64, &[&str]); 5] = [
        (
            25850.0,
            &[
                "25.85 GPa",
                "25.85GPa",
                " 25.85\u{a0}GPa ",
                "25850 N/mm^2",
                "25850 N/mm²",
                "25850 N/mm2",
                "25850 N/mm**2",
                "2.585e10 Pa",
                "2.585E+4 MPa",
                "25.85 kN mm^-2",
                "25.85 kN·mm⁻²",
                "25850 MN/(m*m)",
                "258500 bar",
            ],
        ),
        (
            0.095,
            &[
                "95 N/m",
                "95 J/m²",
                "95 J/m^2",
                "0.095 N/mm",
                "0.095 kJ/m2",
                "95 Nm/m2",
                "0.095 Nmm/mm2",
                "0.095 N.mm/mm^2",
                "0.095 MPa mm",
            ],
        ),
        (
            0.04,
            &["40 µm", "40 μm", "40 um", "0.004 cm", "4e-5 m", ".04mm"],
        ),
        (-7500.0, &["-7.5 kN", "−7.5 kN", "-750 daN"]),
        (
            2.4e-9,
            &["2400 kg/m^3", "2.4 t/m³", "2.4 g/cm3", "2.4 kg/dm3"],
        ),
    ];
    for (number, texts) in spellings {
        for text in texts {
            assert_eq!(in_newtons_and_millimetres(text), number, "{text}");
        }
    }
}

#[test]
fn customary_units_have_their_standard_factors() {
    let factors = [
        ("1 in", 25.4),
        ("1 ft", 304.8),
        ("1 lbf", 4.448_222),
        ("1 kip", 4448.222),
        ("1 kgf", 9.806_65),
        ("1 psi", 6.894_757e-3),
        ("1 ksi", 6.894_757),
        ("1 lbf/in", 0.175_126_8),
        ("1 lb/ft^3", 16.018_46e-12),
    ];
    for (text, number) in factors {
        assert_near(in_newtons_and_millimetres(text), number, 1e-6);
    }
}

#[test]
fn bare_numbers_are_in_the_files_units() {
    let model = bar_model(&[
        "units={length='m',force='kN'}",
        "mesh.unit=mm",
        "materials.weak.density=2400 kg/m3",
    ]);
    let [weak, sound] = &model.materials[..] else {
        panic!()
    };
    assert_eq!((weak.young, sound.young), (30e6, 30000.0));
    assert_eq!(weak.fracture.as_ref().unwrap().fracture_energy, 0.1);
    assert_near(weak.unit_weight, 23.536, 1e-4);
    assert_near(model.mesh.bounds()[1][0], 0.05, 1e-12);
}

#[test]
fn what_is_not_a_stress_is_refused_with_the_cause() {
    for (text, cause) in [
        ("30 kN", "`kN` is not a unit of stress"),
        ("30 Gpa", "did you mean `GPa`?"),
        ("30 mpa", "did you mean `MPa`?"),
        ("30,5 GPa", "comma"),
        ("30000", "has no unit"),
        ("NaN MPa", "finite number"),
        ("1e999 MPa", "finite number"),
        ("1e308 GPa", "positive and finite"),
        ("-30 GPa", "positive"),
        ("30 N/", "not a whole unit"),
        ("30 N/mm^", "power"),
        ("30 N/mm^-2147483648", "power"),
        ("30 m m m m m m m m m m", "at most 9 factors"),
        ("", "finite number"),
    ] {
        let mut problem = bar(&[]);
        problem.set("materials.weak.young", text).unwrap();
        assert_contains(problem.model().unwrap_err(), cause);
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_number_that_is_set_keeps_its_unit_and_reads_back(
        number in 1e-3..1e6,
        unit in prop::sample::select(vec!["GPa", "psi", "N/mm²", "kgf/cm2"]),
    ) {
        let (mut problem, key) = (bar(&[]), "materials.weak.young");
        problem.set(key, format!("1 {unit}")).unwrap();
        problem.set_number(key, number).unwrap();
        assert_contains(problem.get(key).unwrap(), unit);
        assert_near(problem.number(key).unwrap(), number, 1e-15);
        prop_assert_eq!(problem.model().unwrap().materials[0].young, problem.number(key).unwrap());
    }
}
