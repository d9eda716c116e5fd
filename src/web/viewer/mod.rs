//! The 3D view. It runs on the page's thread and only draws what the worker has computed.

use std::sync::Arc;

use serde::Deserialize;
use three_d::core::{
    Blend, BlendEquationType, BlendMultiplierType, ClearState, Context, Cull, DepthTest, ElementBuffer, Interpolation,
    Mat3, Mat4, Program, RenderStates, RenderTarget, Texture2D, Vec2, Vec3, Vec4, Vector4, VertexBuffer, Viewport,
    Wrapping, WriteMask,
};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;
use web_sys::WebGl2RenderingContext;

use super::from_js;
use crate::Error;
use crate::api::Result;
use crate::api::session::bodies::PackedSurface;

/// The canvas is transparent and its colours are premultiplied.
const OVER: Blend = Blend::Enabled {
    source_rgb_multiplier: BlendMultiplierType::One,
    source_alpha_multiplier: BlendMultiplierType::One,
    destination_rgb_multiplier: BlendMultiplierType::OneMinusSrcAlpha,
    destination_alpha_multiplier: BlendMultiplierType::OneMinusSrcAlpha,
    rgb_equation: BlendEquationType::Add,
    alpha_equation: BlendEquationType::Add,
};

/// Lengths are from the centre of the part's bounds.
#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Scene {
    width: u32,
    height: u32,
    /// The rows of the map to clip space.
    projection: [[f32; 4]; 3],
    /// The camera's right, up and backward directions.
    axes: [[f32; 3]; 3],
    /// For each region.
    opacities: Vec<f32>,
    /// The side of a point cloud's points, in pixels.
    point_size: f32,
    cut: Option<Cut>,
}

#[derive(Deserialize, Tsify)]
struct Cut {
    /// What has a positive product with this is cut away.
    plane: [f32; 4],
    /// The top left corner of the cut face's picture, and its top and left sides.
    picture: [[f32; 3]; 3],
}

struct Body {
    positions: VertexBuffer<Vec3>,
    normals: VertexBuffer<Vec3>,
    colors: VertexBuffer<Vector4<u8>>,
    /// `None` for a point cloud.
    triangles: Option<ElementBuffer<u32>>,
}

impl Body {
    fn new(context: &Context, surface: PackedSurface) -> Option<Self> {
        let vectors =
            |bytes: &[u8]| VertexBuffer::new_with_data(context, &unpacked(bytes, <Vec3 as From<[f32; 3]>>::from));
        let triangles = || ElementBuffer::new_with_data(context, &unpacked(&surface.triangles, |index: u32| index));
        (!surface.positions.is_empty()).then(|| Self {
            positions: vectors(&surface.positions),
            normals: vectors(&surface.normals),
            colors: VertexBuffer::new_with_data(
                context,
                &unpacked(&surface.colors, <Vector4<u8> as From<[u8; 4]>>::from),
            ),
            triangles: (!surface.triangles.is_empty()).then(triangles),
        })
    }
}

#[wasm_bindgen]
pub struct Viewer {
    context: Context,
    body_program: Program,
    face_program: Program,
    bodies: Vec<Option<Body>>,
    /// Each with its region.
    point_clouds: Vec<(usize, Option<Body>)>,
    square: VertexBuffer<Vec2>,
    face: Option<Texture2D>,
}

#[wasm_bindgen]
impl Viewer {
    #[wasm_bindgen(constructor)]
    pub fn new(gl: WebGl2RenderingContext) -> Result<Self> {
        let failed = |cause| Error::new(format!("the 3D view cannot start: {cause}"));
        #[allow(clippy::arc_with_non_send_sync, reason = "three-d asks for an Arc")]
        let context =
            Context::from_gl_context(Arc::new(three_d::context::Context::from_webgl2_context(gl))).map_err(failed)?;
        let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(Vec2::from);
        Ok(Self {
            body_program: Program::from_source(&context, include_str!("body.vert"), include_str!("body.frag"))
                .map_err(failed)?,
            face_program: Program::from_source(&context, include_str!("face.vert"), include_str!("face.frag"))
                .map_err(failed)?,
            bodies: Vec::new(),
            point_clouds: Vec::new(),
            square: VertexBuffer::new_with_data(&context, &corners),
            face: None,
            context,
        })
    }

    #[wasm_bindgen(js_name = setSurfaces)]
    pub fn set_surfaces(&mut self, surfaces: Vec<Ts<PackedSurface>>) -> Result<()> {
        let upload = |surface| Ok(Body::new(&self.context, from_js(surface)?));
        self.bodies = surfaces.into_iter().map(upload).collect::<Result<_>>()?;
        Ok(())
    }

    #[wasm_bindgen(js_name = setPointClouds)]
    pub fn set_point_clouds(&mut self, regions: Vec<usize>, points: Vec<Ts<PackedSurface>>) -> Result<()> {
        let upload = |(region, points)| Ok((region, Body::new(&self.context, from_js(points)?)));
        self.point_clouds = regions.into_iter().zip(points).map(upload).collect::<Result<_>>()?;
        Ok(())
    }

    /// The picture of the cut face, row by row from the top.
    #[wasm_bindgen(js_name = setFace)]
    pub fn set_face(&mut self, rgba: &[u8], width: u32, height: u32) {
        let (smooth, edge) = (Interpolation::Linear, Wrapping::ClampToEdge);
        let texture = Texture2D::new_empty::<[u8; 4]>(&self.context, width, height, smooth, smooth, None, edge, edge);
        texture.fill::<[u8; 4]>(bytemuck::cast_slice(rgba));
        self.face = Some(texture);
    }

    pub fn draw(&self, scene: Ts<Scene>) -> Result<()> {
        let scene = from_js(scene)?;
        let [x, y, z] = scene.projection;
        let projection =
            Mat4::from([0, 1, 2, 3].map(|column| [x[column], y[column], z[column], f32::from(column == 3)]));
        let viewport = Viewport::new_at_origo(scene.width, scene.height);
        RenderTarget::screen(&self.context, scene.width, scene.height)
            .clear(ClearState::color_and_depth(0.0, 0.0, 0.0, 0.0, 1.0))
            .write(|| {
                self.draw_bodies(&scene, projection, viewport);
                self.draw_face(&scene, projection, viewport);
                Result::Ok(())
            })?;
        Ok(())
    }
}

impl Viewer {
    fn draw_bodies(&self, scene: &Scene, projection: Mat4, viewport: Viewport) {
        let program = &self.body_program;
        for is_solid in [true, false] {
            for (region, body) in self.bodies.iter().enumerate().chain(self.point_clouds.iter().map(|it| (it.0, &it.1)))
            {
                let opacity = scene.opacities.get(region).copied().unwrap_or(0.0);
                let Some(body) = body.as_ref().filter(|_| opacity > 0.0 && (opacity == 1.0) == is_solid) else {
                    continue;
                };
                program.use_uniform("projection", projection);
                program.use_uniform("axes", Mat3::from(scene.axes));
                program.use_uniform("plane", Vec4::from(scene.cut.as_ref().map_or([0.0; 4], |cut| cut.plane)));
                program.use_uniform("opacity", opacity);
                program.use_uniform("pointSize", scene.point_size);
                program.use_vertex_attribute("position", &body.positions);
                program.use_vertex_attribute("normal", &body.normals);
                program.use_vertex_attribute("color", &body.colors);
                let states = if is_solid {
                    RenderStates { cull: Cull::Back, ..RenderStates::default() }
                } else {
                    RenderStates { write_mask: WriteMask::COLOR, blend: OVER, ..RenderStates::default() }
                };
                match &body.triangles {
                    Some(triangles) => program.draw_elements(states, viewport, triangles),
                    None => {
                        program.draw_with(RenderStates { blend: OVER, ..states }, viewport, || self.draw_points(body))
                    }
                }
            }
        }
    }

    #[allow(
        unsafe_code,
        reason = "three-d draws only triangles, and WebGL itself checks the count against the buffers"
    )]
    fn draw_points(&self, body: &Body) {
        use three_d::context::{HasContext, POINTS};
        unsafe { self.context.draw_arrays(POINTS, 0, body.positions.vertex_count() as i32) }
    }

    /// The side that faces the camera is the one cut away, so nothing is in front of the face.
    fn draw_face(&self, scene: &Scene, projection: Mat4, viewport: Viewport) {
        let (Some(cut), Some(face), program) = (&scene.cut, &self.face, &self.face_program) else { return };
        program.use_uniform("projection", projection);
        program.use_uniform("placement", Mat3::from(cut.picture));
        program.use_texture("picture", face);
        program.use_vertex_attribute("corner", &self.square);
        let states = RenderStates { depth_test: DepthTest::Always, blend: OVER, ..RenderStates::default() };
        program.draw_arrays(states, viewport, self.square.vertex_count());
    }
}

/// Bytes from JavaScript need not be aligned.
fn unpacked<T: bytemuck::Pod, U>(bytes: &[u8], convert: fn(T) -> U) -> Vec<U> {
    bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).map(convert).collect()
}
