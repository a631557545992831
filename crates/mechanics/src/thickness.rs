//! The extent of a cell out of the plane.

use std::f64::consts::TAU;

use crackel_laws::tensor::add_scaled;
use crackel_mesh::Point;

use crate::shape::{PerMode, Sample, Shape};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Thickness {
    Uniform(f64),
    /// The way round the axis.
    Circumference,
}

impl Thickness {
    pub fn at(self, point: Point) -> f64 {
        match self {
            Self::Uniform(thickness) => thickness,
            Self::Circumference => TAU * point[0].max(0.0),
        }
    }

    pub fn at_sample(self, shape: &Shape, sample: &Sample) -> f64 {
        match self {
            Self::Uniform(thickness) => thickness,
            Self::Circumference => self.at(shape.position(sample)),
        }
    }

    /// A cell's volume, and the mean gradient of each of its modes over that.
    pub fn mean_gradients(self, shape: &Shape) -> (f64, PerMode<Point>) {
        if let Self::Uniform(thickness) = self {
            let (area, gradients) = shape.mean_gradients();
            return (area * thickness, gradients);
        }
        let (mut volume, mut sums) = (0.0, [[0.0; 2]; 8]);
        for sample in shape.quadrature() {
            let own = sample.area * self.at_sample(shape, &sample);
            volume += own;
            sums = std::array::from_fn(|mode| add_scaled(sums[mode], own, sample.gradients[mode]));
        }
        (volume, sums.map(|sum| sum.map(|it| it / volume)))
    }
}
