//! The properties of a mixture, from those of its materials.
//!
//! Every rule here is a weighted mean, Σ f·w·v / Σ f·w, of the materials' values v. Voigt has w = 1.
//! The others have w = 1 / (v + r), where r stands for the medium around spherical inclusions:
//! nothing for Reuss, the softest or stiffest material for Hashin–Shtrikman, and the matrix for Mori–Tanaka.

use crate::choices::named_choices;

named_choices! {
    /// How the properties of a mixture follow from those of its materials.
    MixingRule, "mixing rule" {
        /// The mean by volume: the upper bound for any arrangement.
        #[default]
        Voigt = "voigt",
        /// The harmonic mean: the lower bound for any arrangement.
        Reuss = "reuss",
        /// The lower bound for an isotropic mixture.
        HashinShtrikmanLower = "hashin-shtrikman-lower",
        /// The upper bound for an isotropic mixture.
        HashinShtrikmanUpper = "hashin-shtrikman-upper",
        /// Spherical inclusions in a matrix.
        MoriTanaka = "mori-tanaka",
    }
}
