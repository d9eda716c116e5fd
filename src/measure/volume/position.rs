//! The size of a scan's voxels, and where they are on the part.

use super::layout::{Layout, PLAIN_AXES};
use super::segmented::Segmented;
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::{self, significant};
use crate::field::{Aabb, PlaneGrid, SpaceGrid, Vec3};
use crate::geometry::Frame;
use crate::measure::placement::{Footprint, Thumbnail};
use crate::measure::table::length_named;
use crate::measure::{ImportReport, Placement, ReadOptions};
use crate::part::Part;

pub(super) struct Position {
    /// At the corner of the first voxel, with axes along its columns, rows and slices.
    pub frame: Frame,
    /// In the model's units. The third is 0 in a section image.
    pub voxel: [f64; 3],
    /// Why the placement cannot be right.
    pub doubt: Option<String>,
}

/// The model's units in one of the file's: for its voxels and its origin, and for marks.
fn units(layout: &Layout, options: &ReadOptions, part: &Part) -> Result<[f64; 2]> {
    let named = |name: &String| {
        length_named(name)
            .ok_or_else(|| Error::new(format!("unknown unit `{name}`; the choices are nm, um, mm, cm, m, mil and in")))
    };
    let given = options.distance_unit.as_ref().map(named).transpose()?;
    Ok([layout.unit.or(given), given.or(layout.unit)].map(|unit| unit.map_or(1.0, |it| it / part.unit.millimetres())))
}

/// The voxel, and whether it is the one that the file states.
fn voxel_size(layout: &Layout, unit: f64, options: &ReadOptions) -> Result<([f64; 3], bool)> {
    let thing = if layout.is_flat() { "pixels" } else { "voxels" };
    let needed = |cause: String, flags: &str| Err(Error::new(cause).settled_by(&[ErrorSetting::Pixel], flags));
    let mut voxel = match (options.voxel, options.pixel, layout.pixel) {
        (Some(voxel), ..) => voxel,
        // The proportions that the file states are kept.
        (_, Some(pixel), Some([width, height])) => {
            [width, height, layout.depth.unwrap_or(width)].map(|it| it / width * pixel)
        }
        (_, Some(pixel), None) => [pixel; 3],
        (.., Some([width, height])) if layout.has_voxel_size() => {
            [width, height, layout.depth.unwrap_or(width)].map(|length| length * unit)
        }
        (.., Some([width, _])) => {
            let width = significant(width * unit, 6);
            let cause = format!("its pixels are {width} wide, but it does not say how far apart its slices are");
            return needed(cause, "--voxel X,Y,Z");
        }
        _ => return needed(format!("the file does not say how large its {thing} are"), "--pixel D"),
    };
    if !voxel[..if layout.is_flat() { 2 } else { 3 }].iter().all(|length| (1e-12..1e12).contains(length)) {
        return needed(format!("the size of its {thing} must be a positive number"), "--pixel D");
    }
    if layout.is_flat() {
        voxel[2] = 0.0;
    }
    Ok((voxel, options.voxel.is_none() && options.pixel.is_none()))
}

/// The box that it fills along the file's axes, from the corner of its first voxel.
fn extent(layout: &Layout, axes: [Vec3; 3], voxel: [f64; 3]) -> Aabb {
    let own = Aabb { min: Vec3::zeros(), max: Vec3::from_fn(|axis, _| voxel[axis] * layout.size[axis] as f64) };
    Aabb::around(own.corners().map(|corner| Frame { origin: Vec3::zeros(), axes }.place(corner)))
}

/// Its low corner in the coordinates that its file states, in the model's units.
pub(crate) fn stated_corner(layout: &Layout, options: &ReadOptions, part: &Part) -> Option<[f64; 3]> {
    let [unit, _] = units(layout, options, part).ok()?;
    let (voxel, is_stated) = voxel_size(layout, unit, options).ok()?;
    let axes = layout.axes.map(Vec3::from);
    let first = Frame { origin: Vec3::from(layout.origin?) * unit, axes }.place(Vec3::from(voxel) * -0.5);
    (is_stated && !layout.is_flat()).then(|| (first + extent(layout, axes, voxel).min).into())
}

impl Position {
    pub fn of(scan: &Segmented, options: &ReadOptions, part: &Part, report: &mut ImportReport) -> Result<Self> {
        let layout = &scan.record.layout;
        let [unit, mark_unit] = units(layout, options, part)?;
        let (voxel, is_stated) = voxel_size(layout, unit, options)?;
        let model_unit = part.unit.name();
        if is_stated && layout.unit.is_none() && options.distance_unit.is_none() {
            report
                .notes
                .push(format!("It names no unit, so its lengths are taken to be in {model_unit} (--distance-unit)."));
        }
        if let Some([width, _]) = layout.pixel.filter(|[width, _]| (width * unit / voxel[0] - 1.0).abs() > 1e-3) {
            let [stated, used] = [width * unit, voxel[0]].map(|width| significant(width, 6));
            let words =
                format!("It states pixels {stated} {model_unit} wide, and they are taken as {used} {model_unit}.");
            if layout.unit.is_some() { &mut report.warnings } else { &mut report.notes }.push(words);
        }

        let axes = if layout.is_flat() { PLAIN_AXES } else { layout.axes }.map(|axis| Vec3::from(axis).normalize());
        let extent = extent(layout, axes, voxel);
        // An offset or a section says where the low corner is, whatever the file states.
        let keeps_origin = match options.placement {
            Placement::Coordinates => options.offset.is_none(),
            Placement::Marks { .. } => true,
            _ => false,
        };
        let stated = stated_corner(layout, options, part).filter(|_| keeps_origin);
        let low = Vec3::from(stated.unwrap_or_default());
        let [from, to] = [low, low + extent.size()].map(|corner| corner / mark_unit);
        let mut footprint = match layout.is_flat() {
            true => Footprint::of_rectangle(from.xy().into(), to.xy().into(), mark_unit),
            false => Footprint::of_box(from.into(), to.into(), mark_unit),
        };
        if layout.axes == PLAIN_AXES || layout.is_flat() {
            let [columns, rows, slices] = layout.size;
            let void = scan.void(slices / 2)?;
            let solidity = |row: usize, column: usize| f32::from(u8::from(!void.get(column, rows - 1 - row)));
            footprint.picture = Some(Thumbnail::of(columns, rows, &solidity));
        }
        let placed = footprint.place(options, part, report)?;
        if let Some(corner) = stated {
            report.notes.push(format!("The file puts its low corner at {} {model_unit}.", numbers::point(corner)));
        }
        let turned = Frame { origin: Vec3::zeros(), ..placed.frame };
        let frame = Frame { origin: placed.frame.place(low - extent.min), axes: axes.map(|axis| turned.place(axis)) };
        Ok(Self { frame, voxel, doubt: placed.doubt })
    }

    /// The centres of the voxels.
    pub fn centres(&self) -> SpaceGrid {
        let [column_step, row_step, layer_step] = [0, 1, 2].map(|axis| self.frame.axes[axis] * self.voxel[axis]);
        SpaceGrid { plane: PlaneGrid { origin: self.place(Vec3::zeros()), column_step, row_step }, layer_step }
    }

    /// The point of a column, a row and a slice, which need not be whole numbers.
    pub fn place(&self, voxel: Vec3) -> Vec3 {
        self.frame.place(voxel.add_scalar(0.5).component_mul(&Vec3::from(self.voxel)))
    }
}
