//! The properties and the paint of single triangles, as they are read.

use crate::base::xml::{Element, Tag};

/// What a slicer's brush has left on a triangle.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Paint {
    None,
    Extruder(u32),
    /// It is divided between several.
    Partial,
}

impl Paint {
    /// The code is hex digits that are read from the right. The low two bits of the first say how the triangle is split,
    /// and the high two give the extruder, or 3 if the next digit gives its excess over 3.
    fn decode(code: &str) -> Self {
        match (code.len(), u32::from_str_radix(code, 16)) {
            (0, _) | (1, Ok(0)) => Self::None,
            (1, Ok(code @ (4 | 8))) => Self::Extruder(code / 4),
            (2, Ok(code)) if code % 16 == 12 => Self::Extruder(3 + code / 16),
            _ => Self::Partial,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Surface {
    /// A group of properties, and the entry of its first corner.
    pub property: Option<[u32; 2]>,
    /// Whether another corner has another entry.
    pub is_graded: bool,
    pub paint: Paint,
}

/// Runs of triangles that are alike, each with the index at which it ends.
#[derive(Default)]
pub(super) struct Surfaces(pub Vec<(usize, Surface)>);

impl Surfaces {
    /// `group` is the object's own group of properties.
    pub fn push(&mut self, triangle: &Element, group: Option<u32>) {
        let mut surface = Surface { property: None, is_graded: false, paint: Paint::None };
        if triangle.attribute_count() > 3 {
            let [own_group, first, second, third] =
                ["pid", "p1", "p2", "p3"].map(|key| triangle.get(key)?.parse().ok());
            surface.property = own_group.or(group).zip(first).map(<[u32; 2]>::from);
            surface.is_graded =
                first.is_some() && [second, third].iter().any(|&other| other.is_some() && other != first);
            surface.paint =
                triangle.get("mmu_segmentation").or(triangle.get("paint_color")).map_or(Paint::None, Paint::decode);
        }
        match self.0.last_mut() {
            Some((end, last)) if *last == surface => *end += 1,
            last => {
                let end = last.map_or(0, |(end, _)| *end) + 1;
                self.0.push((end, surface));
            }
        }
    }
}
