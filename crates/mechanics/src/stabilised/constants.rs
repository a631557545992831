//! The numerical defaults that several terms of the scheme share.

/// A crack matures to a true jump once it is down to this fraction of its strength. Much earlier, too few cells
/// have opened to tell its direction. Much later, its band drifts along the lines of the mesh.
pub(super) const TRANSITION_RATIO: f64 = 0.8;

/// The rise of the traction within a step over an opening of Gf/ft, as a part of itself.
/// It makes the split of an opening between cells unique, and stays below the tolerance on the law.
pub(super) const REGULARISATION: f64 = 1e-3;

/// Added to the tangent but not to the forces, over the elastic stiffness. It keeps half the digits of a pivot.
pub(super) const FLOOR: f64 = 1e-7;

/// A tangent stays in the matrix until it has changed by this fraction. That costs Newton's method next to
/// nothing, and spares the factorisation most of a crack's wake.
pub(super) const STALE: f64 = 0.4;

/// The fraction by which a stress must pass a strength to count. It is well below what
/// a test resolves. How far strengths may lag is set in `Numerics`.
pub(super) const LAW_TOLERANCE: f64 = 2e-3;

/// A lag of confinement, or of the spread of crushing, counts only beyond this fraction of the compressive strength. That is
/// a third of the scatter of cylinders.
pub(super) const SLIGHT_CONFINEMENT: f64 = 0.01;
