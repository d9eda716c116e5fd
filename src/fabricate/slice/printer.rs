//! PolyJet machines, and what GrabCAD's voxel utility asks of a stack.
//!
//! The figures are second-hand, and no stack has been tried on a printer.

use super::VoxelGrid;
use crate::base::choices::named_choices;
use crate::field::Vec3;
use crate::part::{Part, Unit};

const LEAST_LAYERS: usize = 30;

named_choices! {
    /// A PolyJet machine in one of its modes.
    Printer, "printer" {
        /// A J750 in High Mix.
        J750 = "j750",
        /// A J750 in High Speed.
        J750Speed = "j750-speed",
        /// A J750 in High Quality.
        J750Quality = "j750-quality",
        /// A J850 in High Mix.
        #[default]
        J850 = "j850",
        /// A J850 in High Speed.
        J850Speed = "j850-speed",
        /// A J850 in High Quality.
        J850Quality = "j850-quality",
        /// A machine of the J5 series.
        J55 = "j55",
    }
}

impl Printer {
    pub(crate) fn voxel(self, unit: Unit) -> Vec3 {
        let (dots_per_inch, layer) = match self {
            Self::J55 => ([300.0, 300.0], 0.01875),
            Self::J750Quality | Self::J850Quality => ([600.0, 300.0], 0.014),
            Self::J750 | Self::J750Speed | Self::J850 | Self::J850Speed => ([600.0, 300.0], 0.027),
        };
        Vec3::new(25.4 / dots_per_inch[0], 25.4 / dots_per_inch[1], layer) / unit.millimetres()
    }

    fn most_materials(self) -> usize {
        match self {
            Self::J750Speed | Self::J850Speed => 3,
            Self::J55 => 5,
            _ => 6,
        }
    }

    /// The largest part, in millimetres: its longer side, its shorter side and its height.
    fn build_volume(self) -> Vec3 {
        if self == Self::J55 { Vec3::new(200.0, 140.0, 190.0) } else { Vec3::new(490.0, 390.0, 200.0) }
    }

    /// The rules that a job breaks.
    pub(crate) fn printer_warnings(self, part: &Part, grid: &VoxelGrid, is_grey: bool) -> Vec<String> {
        let is_used = |material: &usize| part.regions.iter().any(|region| region.components.contains(material));
        let used: Vec<_> = (0..part.void()).filter(is_used).map(|material| &part.materials[material]).collect();
        let layers = grid.size[2];
        let most = self.most_materials();
        let own = self.voxel(part.unit);
        let mut printer_warnings = Vec::new();
        if layers < LEAST_LAYERS {
            printer_warnings.push(format!("GrabCAD needs at least {LEAST_LAYERS} layers, and this stack has {layers}"));
        }
        let size = grid.up.bounds_on_machine(&part.bounds).size() * part.unit.millimetres();
        let turned_to_fit = Vec3::new(size.x.max(size.y), size.x.min(size.y), size.z);
        if (turned_to_fit - self.build_volume()).max() > 1e-6 {
            let [size, room] = [size, self.build_volume()]
                .map(|sides| sides.map(|side| crate::base::numbers::significant(side, 4)).as_slice().join(" × "));
            printer_warnings.push(format!("the part is {size} mm, and does not fit the {self}'s tray of {room} mm"));
        }
        if used.len() > most {
            let count = used.len();
            printer_warnings
                .push(format!("GrabCAD takes at most {most} materials for the {self}, and this part has {count}"));
        }
        if grid.voxel.component_div(&own).add_scalar(-1.0).amax() > 0.001 {
            let own = own.map(|side| crate::base::numbers::significant(side, 4));
            printer_warnings.push(format!(
                "the voxel of the {self} is {} {}: any other makes it stretch the part, or repeat or skip layers",
                own.as_slice().join(" × "),
                part.unit.name()
            ));
        }
        if is_grey {
            printer_warnings
                .push("GrabCAD needs one colour for each material, and cannot print a grey stack".to_owned());
        }
        for material in used.iter().filter(|material| material.color.0 == [0; 3] && !is_grey) {
            printer_warnings
                .push(format!("material {} is pure black, which GrabCAD may take for the background", material.name));
        }
        printer_warnings
    }
}
