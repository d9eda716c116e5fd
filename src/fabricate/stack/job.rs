//! One export of a voxel stack, which hands out its files a few at a time.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use serde_json::json;

use super::image::Caption;
use super::{StackOptions, StackSummary, grey, image};
use crate::base::NamedBytes;
use crate::base::error::{Error, Result};
use crate::fabricate::designation::designation;
use crate::fabricate::slice::banding::{Banding, Layering};
use crate::fabricate::slice::heights::Heights;
use crate::fabricate::slice::{Dither, Slicer, VoxelGrid, VoxelSlab};
use crate::field::Vec3;
use crate::part::{Material, Part};

/// Voxels to make in one step: few enough to report progress and stop promptly.
const VOXELS_PER_STEP: usize = 8_000_000;
/// The most voxels in memory at once, however many threads there are. Threads without a slab of their own help with
/// another's.
const MOST_VOXELS_HELD: usize = 1 << 26;
const MAX_PREFIX: usize = 64;
/// The keys of a manifest that name the part. They follow from its fingerprint.
pub(super) const IDENTITY_KEYS: [&str; 3] = ["name", "part_number", "revision"];

pub(crate) struct StackJob {
    part: Arc<Part>,
    fingerprint: String,
    pub grid: VoxelGrid,
    dither: Dither,
    is_grey: bool,
    canvas: Option<[usize; 2]>,
    prefix: Option<String>,
    /// Those that are known from the start.
    warnings: Vec<String>,
    pub layers: Range<usize>,
    next: usize,
    undefined: usize,
}

impl StackJob {
    pub fn new(part: Arc<Part>, fingerprint: &str, options: &StackOptions) -> Result<Self> {
        let voxel = options.voxel.map(Vec3::from).or(options.printer.map(|printer| printer.voxel(part.unit)));
        let voxel = voxel.unwrap_or_else(|| Vec3::repeat(StackOptions::default_side(&part)));
        let grid = VoxelGrid::turned(&part.bounds, voxel, options.up)?;
        let grid = options.canvas.map_or(Ok(grid), |canvas| grid.on_canvas(canvas))?;
        options.prefix.as_deref().map_or(Ok(()), check_prefix)?;
        Slicer::new(&part, grid, options.dither)?;
        for (index, material) in part.materials.iter().enumerate().filter(|_| !options.grey) {
            if let Some(twin) = part.materials[..index].iter().find(|other| other.color == material.color) {
                let (first, second) = (&twin.name, &material.name);
                return Err(Error::new(format!(
                    "materials {first} and {second} have the same `color`, so a printer could not tell them apart"
                )));
            }
        }
        let count = grid.size[2];
        let asked = options.layers.clone().unwrap_or(0..count);
        // An end past the top is fine, so that shards of one size can cover any stack.
        let layers = asked.start..asked.end.min(count);
        if layers.is_empty() {
            return Err(Error::new(format!("there are no layers in that range: this stack has layers 0..{count}")));
        }
        let mut warnings =
            options.printer.map(|it| it.printer_warnings(&part, &grid, options.grey)).unwrap_or_default();
        warnings.extend(tolerance_warning(&part, &grid, options.grey || options.dither != Dither::None));
        Ok(Self {
            warnings,
            canvas: options.canvas,
            prefix: options.prefix.clone(),
            is_grey: options.grey,
            part,
            fingerprint: fingerprint.to_owned(),
            grid,
            dither: options.dither,
            next: layers.start,
            layers,
            undefined: 0,
        })
    }

    /// The layers done, and the number asked for.
    pub fn progress(&self) -> (usize, usize) {
        (self.next - self.layers.start, self.layers.len())
    }

    /// Equal for exports whose files belong in one stack.
    pub(super) fn tag(&self) -> String {
        let mut tag =
            vec![json!(self.fingerprint), json!(self.grid.voxel.as_slice()), self.shading(), json!(self.grid.up)];
        tag.extend(self.canvas.map(|canvas| json!(canvas)));
        tag.extend(self.prefix.as_ref().map(|prefix| json!(prefix)));
        json!(tag).to_string()
    }

    fn caption(&self) -> Caption {
        let metres = self.part.unit.millimetres() / 1000.0;
        let pixels_per_metre = [0, 1].map(|axis| (1.0 / (self.grid.voxel[axis] * metres)).round() as u32);
        Caption { tag: self.tag(), title: designation(&self.part), pixels_per_metre }
    }

    /// What the names of the images start with: one for a dithered stack, and one for each material for a grey one.
    pub(super) fn prefixes(&self) -> Vec<String> {
        let prefix = self.prefix.as_deref();
        // Materials go by number, because a name must never become a path.
        let grey = |number: usize| format!("{}material{number}_", prefix.unwrap_or_default());
        if self.is_grey {
            (1..=self.part.void()).map(grey).collect()
        } else {
            vec![prefix.unwrap_or("slice_").to_owned()]
        }
    }

    fn shading(&self) -> serde_json::Value {
        if self.is_grey { json!("grey") } else { json!(self.dither) }
    }

    /// Names are of one length, so that they sort in order however many there are.
    pub fn file_names(&self, layer: usize) -> Vec<String> {
        let digits = (self.grid.size[2] - 1).to_string().len().max(4);
        self.prefixes().iter().map(|prefix| format!("{prefix}{layer:0digits$}.png")).collect()
    }

    /// A layer's files on some grid, and the number of its voxels that are undefined.
    pub fn images(&self, grid: VoxelGrid, layer: usize) -> Result<(Vec<Vec<u8>>, usize)> {
        self.slab_images(&Slicer::new(&self.part, grid, self.dither)?, &grid, layer..layer + 1)
    }

    /// The files of a slab, layer by layer.
    fn slab_images(&self, slicer: &Slicer, grid: &VoxelGrid, layers: Range<usize>) -> Result<(Vec<Vec<u8>>, usize)> {
        let caption = self.caption();
        if self.is_grey {
            let materials = self.part.void();
            let image = |index| grey::layer(&self.part, grid, index / materials, index % materials, &caption);
            let (images, undefined): (Vec<_>, Vec<usize>) =
                (layers.start * materials..layers.end * materials).into_par_iter().map(image).collect::<Result<_>>()?;
            return Ok((images, undefined.iter().step_by(materials.max(1)).sum()));
        }
        let colors = self.part.materials.iter().map(|material| material.color.0);
        let palette: Vec<[u8; 4]> = colors.map(|[red, green, blue]| [red, green, blue, 255]).chain([[0; 4]]).collect();
        let VoxelSlab { voxels, undefined } = slicer.slab(layers);
        let layers: Vec<&[u8]> = voxels.chunks(grid.size[0] * grid.size[1]).collect();
        let alike: Vec<&[&[u8]]> = layers.chunk_by(|lower, upper| lower == upper).collect();
        let encode =
            |alike: &&[&[u8]]| Ok(vec![image::encode(alike[0], grid.size[0], &palette, &caption)?; alike.len()]);
        let images: Vec<Vec<Vec<u8>>> = alike.par_iter().with_max_len(1).map(encode).collect::<Result<_>>()?;
        Ok((images.into_iter().flatten().collect(), undefined))
    }

    /// Makes the next few slabs, and gives what `take` made of each one's files; `None` after the last.
    pub(super) fn step<T: Send>(
        &mut self,
        take: impl Fn(Vec<NamedBytes>) -> Result<T> + Sync,
    ) -> Result<Option<Vec<T>>> {
        if self.next == self.layers.end {
            return Ok(None);
        }
        let slicer = Slicer::new(&self.part, self.grid, self.dither)?;
        let [width, height, _] = self.grid.size;
        let depth = slicer.slab_depth();
        let slabs_in = |voxels: usize| (voxels / (width * height * depth)).max(1);
        let count = slabs_in(VOXELS_PER_STEP).min(8).next_multiple_of(rayon::current_num_threads());
        let count = count.min(slabs_in(MOST_VOXELS_HELD));
        let layers = self.next..self.layers.end.min((self.next / depth + count) * depth);
        let make = |slab: Range<usize>| {
            let (images, undefined) = self.slab_images(&slicer, &self.grid, slab.clone())?;
            Ok((take(slab.flat_map(|layer| self.file_names(layer)).zip(images).collect())?, undefined))
        };
        let slabs = slicer.slabs(layers.clone()).into_par_iter().with_max_len(1);
        let (taken, undefined): (Vec<T>, Vec<usize>) = slabs.map(make).collect::<Result<_>>()?;
        self.undefined += undefined.iter().sum::<usize>();
        self.next = layers.end;
        Ok(Some(taken))
    }

    pub(super) fn manifest(&self) -> Vec<u8> {
        let material = |(index, material): (usize, &Material)| {
            let mut about = json!({ "color": material.color });
            if self.is_grey {
                about["prefix"] = self.prefixes().swap_remove(index).into();
            }
            (material.name.clone(), about)
        };
        let mut manifest = json!({
            "origin": self.grid.origin.as_slice(),
            "voxel": self.grid.voxel.as_slice(),
            "size": self.grid.size,
            "units": self.part.unit,
            "up": self.grid.up,
            "materials": self.part.materials.iter().enumerate().map(material).collect::<serde_json::Map<_, _>>(),
            "dither": self.shading(),
            "fingerprint": self.fingerprint,
        });
        let part = &self.part;
        let [name, number, revision] = IDENTITY_KEYS;
        let texts =
            [(name, &part.name), (number, &part.part_number), (revision, &part.revision), ("prefix", &self.prefix)];
        for (key, text) in texts.into_iter().filter(|(_, text)| text.is_some()) {
            manifest[key] = json!(text);
        }
        format!("{manifest:#}\n").into_bytes()
    }

    pub fn summary(&self) -> StackSummary {
        let warning =
            |count: usize| format!("{count} voxels were left empty because the composition is undefined there");
        let undefined = Some(self.undefined).filter(|&count| count > 0).map(warning);
        StackSummary {
            size: self.grid.size,
            layers: [self.layers.start, self.layers.end],
            missing: self.grid.size[2] - self.layers.len(),
            warnings: self.warnings.iter().cloned().chain(undefined).collect(),
        }
    }
}

/// A prefix becomes part of a path, and must not lead out of the folder.
fn check_prefix(prefix: &str) -> Result<()> {
    let is_plain = prefix.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-.".contains(letter));
    if is_plain && prefix.len() <= MAX_PREFIX && !prefix.starts_with('.') {
        return Ok(());
    }
    Err(Error::new(format!(
        "a prefix is up to {MAX_PREFIX} letters, digits, `_`, `-` and `.`, with no dot at the start"
    )))
}

/// Dithered layers as thin as the default are not checked, so that a shard of a real job starts at once.
fn tolerance_warning(part: &Arc<Part>, grid: &VoxelGrid, keeps_mixtures: bool) -> Option<String> {
    let is_fine = keeps_mixtures && grid.voxel.z <= StackOptions::default_side(part);
    if is_fine || part.regions.iter().all(|region| region.tolerances.is_empty()) {
        return None;
    }
    let heights = &Heights::new(part, grid.up, grid.voxel.z, None).ok()?;
    // Voxels step at every face, whatever their size. It is only the gradients that are judged.
    Banding::new(part.clone()).voxel_warning(Layering { heights, up: grid.up, fine: f64::INFINITY }, keeps_mixtures)
}
