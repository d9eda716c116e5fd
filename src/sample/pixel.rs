//! One pixel of a section, with what its outlines and contour lines are traced from.

#[derive(Clone, Copy, Default)]
pub(super) struct Pixel {
    pub color: [u8; 4],
    /// The region's number plus one; zero outside the part.
    pub owner: u32,
    /// The place on the colour bar.
    pub value: f32,
}
