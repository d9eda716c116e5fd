//! The build direction.

use nalgebra::Matrix3;

use crate::base::choices::named_choices;
use crate::field::{Aabb, Vec3};

named_choices! {
    /// The direction of the model that points up on the machine.
    ///
    /// The part is turned about the origin, never mirrored: about y to raise `x` or `-x`, and
    /// otherwise about x.
    Up, "build direction" {
        /// As modelled.
        #[default]
        Z = "z",
        /// Upside down.
        MinusZ = "-z",
        /// The greatest x on top.
        X = "x",
        /// The least x on top.
        MinusX = "-x",
        /// The greatest y on top.
        Y = "y",
        /// The least y on top.
        MinusY = "-y",
    }
}

impl Up {
    /// Its columns are the machine's axes, as directions of the model.
    fn axes(self) -> Matrix3<f64> {
        let (x, y, z) = (Vec3::x(), Vec3::y(), Vec3::z());
        Matrix3::from_columns(&match self {
            Self::Z => [x, y, z],
            Self::MinusZ => [x, -y, -z],
            Self::X => [-z, y, x],
            Self::MinusX => [z, y, -x],
            Self::Y => [x, -z, y],
            Self::MinusY => [x, z, -y],
        })
    }

    pub(crate) fn to_model(self, on_machine: Vec3) -> Vec3 {
        (self.axes() * on_machine).add_scalar(0.0)
    }

    pub(crate) fn to_machine(self, in_model: Vec3) -> Vec3 {
        self.axes().tr_mul(&in_model).add_scalar(0.0)
    }

    pub(crate) fn bounds_on_machine(self, bounds: &Aabb) -> Aabb {
        Aabb::around([bounds.min, bounds.max].map(|corner| self.to_machine(corner)))
    }
}
