//! A loop written for each of two scenes, with the `png` crate at its fastest: the practical ceiling.

use std::f32::consts::TAU;
use std::fs;
use std::path::Path;

use crate::Outcome;

const VOXEL: f32 = 0.1;
const COLORS: [u32; 2] = [u32::from_le_bytes([0xe6, 0x9f, 0x00, 255]), u32::from_le_bytes([0x00, 0x72, 0xb2, 255])];
const TILE: usize = 64;

type Pixel = [u8; 4];

/// Rows of a tile of thresholds that is spread evenly, repeated to cover any width.
fn thresholds(width: usize) -> Vec<Vec<f32>> {
    let at = |row: usize, column: usize| (0.569_840_3 * row as f32 + 0.754_877_7 * (column % TILE) as f32).fract();
    (0..TILE).map(|row| (0..width + TILE).map(|column| at(row, column)).collect()).collect()
}

fn write_stack(
    folder: &Path,
    [width, height, layers]: [usize; 3],
    fill_row: impl Fn(usize, usize, &[f32], &mut [Pixel]),
) -> Outcome {
    fs::create_dir_all(folder)?;
    let (noise, mut pixels, mut file) = (thresholds(width), vec![[0; 4]; width * height], Vec::new());
    for layer in 0..layers {
        for (row, pixels) in pixels.chunks_mut(width).enumerate() {
            fill_row(layer, row, &noise[(row + 37 * layer) % TILE][23 * layer % TILE..][..width], pixels);
        }
        file.clear();
        let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::Fastest);
        encoder.write_header()?.write_image_data(pixels.as_flattened())?;
        fs::write(folder.join(format!("slice_{layer:04}.png")), &file)?;
    }
    Ok(())
}

pub fn bar(folder: &Path) -> Outcome {
    write_stack(folder, [500, 200, 350], |layer, _, noise, pixels| {
        let second = ((layer as f32 + 0.5) * VOXEL - 10.0) / 15.0;
        for (pixel, &threshold) in pixels.iter_mut().zip(noise) {
            *pixel = if threshold < second { COLORS[1] } else { COLORS[0] }.to_le_bytes();
        }
    })
}

pub fn gyroid(folder: &Path) -> Outcome {
    const SIDE: usize = 300;
    let centre = |index: usize| (index as f32 + 0.5) * VOXEL;
    let wave = |at: f32| (at * TAU / 6.0).sin_cos();
    let xs: Vec<f32> = (0..SIDE).map(|column| centre(column) - 15.0).collect();
    let (sines, cosines): (Vec<f32>, Vec<f32>) = xs.iter().map(|&x| wave(x)).unzip();
    write_stack(folder, [SIDE; 3], |layer, row, noise, pixels| {
        let y = 15.0 - centre(row);
        let ((sin_y, cos_y), (sin_z, cos_z)) = (wave(y), wave(centre(layer)));
        let columns = xs.iter().zip(&sines).zip(&cosines).zip(noise);
        for (pixel, (((x, sin_x), cos_x), &threshold)) in pixels.iter_mut().zip(columns) {
            let (radius, level) = ((x * x + y * y).sqrt(), sin_x * cos_y + sin_y * cos_z + sin_z * cos_x);
            let color = if 15.0 * threshold < radius { COLORS[1] } else { COLORS[0] };
            *pixel = if (radius <= 15.0) & (level.abs() <= 0.4) { color } else { 0 }.to_le_bytes();
        }
    })
}
