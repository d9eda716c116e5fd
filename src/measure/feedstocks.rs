//! Handbook compositions of common feedstocks, to start from until a powder's certificate is at hand.

/// It lists minor elements at or near their maximum, so a real lot may have much less of them.
pub(super) const SOURCE: &str = "handbook values from PNNL's Compendium of Material Composition Data, revision 2";

pub(crate) struct Feedstock {
    pub name: &'static str,
    /// Weight per cent, without traces below 0.1, and g/cm³.
    pub(super) values: &'static str,
}

pub(crate) const LIBRARY: [Feedstock; 12] = [
    Feedstock { name: "304L", values: "Fe bal Cr 19 Ni 10 Mn 2 Si 1 density 8" },
    Feedstock { name: "316L", values: "Fe bal Cr 17 Ni 12 Mo 2.5 Mn 2 Si 1 density 8" },
    Feedstock { name: "IN600", values: "Ni bal Cr 15.5 Fe 8 Mn 0.65 Si 0.33 Cu 0.33 density 8.47" },
    Feedstock {
        name: "IN625",
        values: "Ni 58 Cr 21.5 Mo 9 Fe 4.95 Nb 3.65 Co 0.99 Mn 0.5 Si 0.5 Al 0.4 Ti 0.4 density 8.44",
    },
    Feedstock {
        name: "IN718",
        values: "Ni 52.5 Cr 19 Fe 17 Nb 5.13 Mo 3.05 Co 0.91 Ti 0.9 Al 0.5 Mn 0.32 Si 0.32 Cu 0.27 density 8.19",
    },
    Feedstock { name: "Ti-6Al-4V", values: "Ti bal Al 6.13 V 4 Fe 0.4 O 0.2 density 4.43" },
    Feedstock { name: "AA6061", values: "Al bal Mg 1 Si 0.6 Fe 0.41 Cu 0.28 Cr 0.2 Zn 0.15 density 2.7" },
    Feedstock { name: "alumina", values: "Al 52.93 O 47.07 density 3.97" },
    Feedstock { name: "copper", values: "Cu 100 density 8.96" },
    Feedstock { name: "nickel", values: "Ni 100 density 8.902" },
    Feedstock { name: "niobium", values: "Nb 100 density 8.57" },
    Feedstock { name: "tungsten", values: "W 100 density 19.3" },
];
