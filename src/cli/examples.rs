//! The files of the folder `examples` that the program carries.

use crackel_live::Template;
use crackel_validation::Cases;

macro_rules! specimens {
    ($($name:literal: $summary:literal,)*) => {
        &[$(Template { name: $name, summary: $summary, text: include_str!(concat!("../../examples/", $name, ".toml")) }),*]
    };
}

pub(super) const SPECIMENS: &[Template] = specimens! {
    "panel": "L-shaped panel with a curved crack",
    "beam": "Notched beam in three-point bending",
    "beam-aggregates": "The same beam with random aggregates",
    "beam-off-centre": "Beam whose crack curves from an off-centre notch to the load",
    "beam-gregoire": "Small beam driven by its crack mouth opening",
    "beam-reinforced": "Reinforced beam with stirrups, and its crack widths",
    "disc": "Brazilian splitting test",
    "disc-flaw": "Brazilian disc with a flaw and wing cracks",
    "double-notch": "Double-edge-notched panel, in shear and then in tension",
    "plate-hole": "Plate with a hole, in tension",
    "strip": "Strip in uniform tension",
    "dam": "Gravity dam that cracks as the water rises",
    "dam-wet": "The same dam with water in its crack",
    "dam-sliding": "Dam on a joint with uplift, which slides",
    "wall": "Wall with windows on a footing that sinks",
    "wall-shrinking": "Long wall that shrinks on its footing, and cracks in a row",
    "wall-cast": "Wall cast on an old slab, which heats, cools and cracks",
    "beam-creeping": "Cracked beam that creeps and shrinks for 30 years",
    "beam-strengthened": "Loaded beam that is given a strip of carbon fibre",
    "footing": "Footing on soil under two columns, which cracks and lifts",
    "girder": "Post-tensioned T-girder of a bridge",
    "half-joint": "Half joint whose nib fails",
    "lap": "Beam whose short lap splits the cover",
    "column": "Slender reinforced column that buckles",
    "slab": "Round slab that a column punches",
    "anchor": "Headed anchor that pulls out a cone",
    "wall-cycled": "Wall with confined ends, pushed to and fro",
    "old-girder": "Old T-girder with design loads, for crackel assess",
};

macro_rules! meshes {
    ($($name:literal),*) => {
        &[$(($name, include_bytes!(concat!("../../examples/cases/meshes/", $name, ".msh")))),*]
    };
}

const MESHES: &[(&str, &[u8])] = meshes!(
    "panel-grid-12.5",
    "panel-grid-5",
    "panel-quad-11",
    "panel-quad-8",
    "panel-quad-6",
    "panel-tri-12",
    "panel-tri-9",
    "panel-tri-7",
    "beam-grid-2.5",
    "beam-quad-3",
    "beam-quad-2",
    "beam-tri-3.5",
    "beam-tri-2.5"
);

pub(super) const CASES: Cases = Cases {
    meshes: MESHES,
    problem: |name| Some(SPECIMENS.iter().find(|it| it.name == name)?.text),
    beam_curve: include_str!("../../examples/cases/beam-cohesive.csv"),
};
