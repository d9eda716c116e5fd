use crate::fabricate::slice::{Slicer, VoxelGrid};
use crate::{Dither, Error, Model, Up};

/// Gives `visit` each layer's component numbers in turn, without dithering or encoding.
pub fn fill_voxels(model: &Model, voxel: f64, mut visit: impl FnMut(&[u8])) -> Result<(), Error> {
    let grid = VoxelGrid::turned(&model.part.bounds, [voxel; 3].into(), Up::Z)?;
    let (slicer, [width, height, layers]) = (Slicer::new(&model.part, grid, Dither::None)?, grid.size);
    for slab in slicer.slabs(0..layers) {
        slicer.slab(slab).voxels.chunks(width * height).for_each(&mut visit);
    }
    Ok(())
}
