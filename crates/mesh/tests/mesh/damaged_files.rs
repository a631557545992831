//! Seeded mutations of good files. Each must give a usable mesh or an error, and never a panic.
//! For a long search, set `PROPTEST_CASES`.

use std::sync::LazyLock;

use crackel_mesh::read_bytes;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::support::seeded;
use crate::{abaqus, msh};

static SAMPLES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let files = msh::gmsh_files()
        .into_iter()
        .map(|(_, path)| std::fs::read(path).unwrap());
    let texts = [
        msh::UNTIDY,
        abaqus::ASSEMBLY,
        abaqus::ASSEMBLY,
        include_str!("../data/order2.inp"),
    ];
    files.chain(texts.map(Vec::from)).collect()
});

const WORDS: [&str; 16] = [
    "",
    "0",
    "1",
    "2",
    "-1",
    "1e308",
    "-1e308",
    "1e-320",
    "nan",
    "49999999",
    "18446744073709551615",
    "-9223372036854775808",
    "*",
    "\"",
    "é",
    "\n",
];

#[derive(Clone, Debug)]
enum Damage {
    Byte(u8),
    Word(&'static str),
    Cut,
    DropLine,
    CopyLineTo(Index),
}

fn damage() -> impl Strategy<Value = (Index, Damage)> {
    let kinds = prop_oneof![
        3 => prop_oneof![any::<u8>(), 0..4_u8, Just(255)].prop_map(Damage::Byte),
        5 => select(&WORDS[..]).prop_map(Damage::Word),
        1 => Just(Damage::Cut),
        2 => Just(Damage::DropLine),
        2 => any::<Index>().prop_map(Damage::CopyLineTo),
    ];
    (any::<Index>(), kinds)
}

/// The bytes around `at` up to the next separators.
fn around(bytes: &[u8], at: usize, separators: &[u8]) -> std::ops::Range<usize> {
    let start = bytes[..at]
        .iter()
        .rposition(|byte| separators.contains(byte))
        .map_or(0, |i| i + 1);
    start
        ..bytes[at..]
            .iter()
            .position(|byte| separators.contains(byte))
            .map_or(bytes.len(), |i| at + i)
}

fn apply(bytes: &mut Vec<u8>, (place, damage): (Index, Damage)) {
    if bytes.is_empty() {
        return;
    }
    let at = place.index(bytes.len());
    match damage {
        Damage::Byte(byte) => bytes[at] = byte,
        Damage::Word(word) => _ = bytes.splice(around(bytes, at, b" ,=\n"), word.bytes()),
        Damage::Cut => bytes.truncate(at),
        Damage::DropLine => _ = bytes.drain(around(bytes, at, b"\n")),
        Damage::CopyLineTo(target) => {
            let line = [&bytes[around(bytes, at, b"\n")], b"\n"].concat();
            let start = around(bytes, target.index(bytes.len()), b"\n").start;
            bytes.splice(start..start, line);
        }
    }
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_damaged_file_gives_a_usable_mesh_or_an_error(sample: Index, damages in prop::collection::vec(damage(), 1..5)) {
        let mut bytes = sample.get(&SAMPLES).clone();
        damages.into_iter().for_each(|damage| apply(&mut bytes, damage));
        match read_bytes(&bytes, "damaged") {
            Err(error) => prop_assert!(!error.message.contains(char::is_control), "{error:?}"),
            Ok(read) => {
                let mesh = read.mesh;
                prop_assert!(mesh.nodes.as_flattened().iter().all(|x| x.is_finite()));
                prop_assert!(mesh.defects().len() <= 4);
                let mut written = Vec::new();
                mesh.write_msh(&mut written).unwrap();
                prop_assert_eq!(read_bytes(&written, "written").unwrap().mesh.cells.len(), mesh.cells.len());
            }
        }
    }
}
