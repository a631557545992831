//! Limits on size and nesting. They lie far above real use, and turn a damaged file or a slipped
//! decimal point into an error before it exhausts the machine.

/// The largest mesh file, included files counted in: 4 GiB.
pub const FILE_BYTES: u64 = 4 << 30;

/// The most nodes, and the most elements, in a file.
pub const FILE_ENTITIES: usize = 50_000_000;

/// The most members of all groups together: each node and element in four groups.
pub const GROUP_MEMBERS: usize = 4 * FILE_ENTITIES;

/// The most cells that the mesher makes.
pub const MESHED_CELLS: usize = 10_000_000;

/// The most lines, arcs and named points in a geometry, random aggregates apart.
pub const GEOMETRY_CURVES: usize = 100_000;

/// The most random aggregates of one kind.
pub const AGGREGATES: usize = 200_000;

/// How deep `*Include` may nest. Abaqus itself allows five levels.
pub const INCLUDE_DEPTH: usize = 16;

/// The most files that one mesh may include.
pub const INCLUDED_FILES: usize = 10_000;
