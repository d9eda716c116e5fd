//! Level sets, and the compositions and properties that vary within an object.

use std::sync::Arc;

use indexmap::IndexMap;
use nalgebra::Matrix3;

use super::implicit::Compiler;
use super::materials;
use super::part::{ModelPart, matrix};
use crate::base::error::{Error, Result};
use crate::base::xml::{Tag, Tree};
use crate::field::{Aabb, Binary, Graph, Node, Vec3};
use crate::geometry::{AffineMap, Shape, primitives};
use crate::import::arithmetic::defined_or;
use crate::import::assembly::Assembly;
use crate::part::files::{Geometry, Weight};

/// One output of a function, as a number at each point of an object.
struct Channel {
    part: Arc<ModelPart>,
    function: u32,
    output: String,
    /// From the object's space to the function's.
    transform: (Matrix3<f64>, Vec3),
    fallback: f64,
}

impl Channel {
    /// It is compiled once here, so that its faults are found as the file is read.
    fn read(assembly: &mut Assembly, part: &Arc<ModelPart>, tag: &Tree) -> Result<Self> {
        let function = tag.index("functionid")?;
        let output = tag.required("channel")?.to_owned();
        let channel = Self {
            part: part.clone(),
            function,
            output,
            transform: matrix(tag)?,
            fallback: tag.number_or("fallbackvalue", 0.0)?,
        };
        let scratch = &mut Graph::default();
        let position = scratch.position();
        let mut compiler = Compiler::new(part, scratch);
        compiler.channel(function, &channel.output, position)?;
        compiler.warnings.iter().for_each(|&warning| assembly.contents.warn(warning));
        assembly.count_work(compiler.work).map(|()| channel)
    }

    /// `domain` is where in the object it will be used.
    fn compile(&self, graph: &mut Graph, domain: &Aabb) -> Result<Node> {
        let position = graph.position();
        let (linear, shift) = self.transform;
        let point = [0, 1, 2].map(|row| {
            let turned = graph.dot(linear.row(row).transpose(), position);
            graph.with_constant(Binary::Add, turned, shift[row])
        });
        let value = Compiler::new(&self.part, graph).channel(self.function, &self.output, point)?;
        let may_be_undefined = graph.tape(&[value]).over(domain).output(0).maybe_undefined;
        Ok(if may_be_undefined { defined_or(graph, value, self.fallback) } else { value })
    }
}

pub(super) fn level_set(
    assembly: &mut Assembly,
    part: &Arc<ModelPart>,
    tag: &Tree,
    name: &str,
    map: AffineMap,
) -> Result<Geometry> {
    let channel = Channel::read(assembly, part, tag)?;
    let bound = &part.object(tag.index("meshid")?)?.mesh;
    let domain = Aabb::around(bound.triangles.vertices.iter().copied());
    if domain.size().min() <= 0.0 {
        return Err(Error::new(format!("the mesh that bounds the level set {name} encloses nothing")));
    }
    let solid = if tag.flag("meshbboxonly") { None } else { Some(assembly.repaired(name, bound)?) };
    Ok(Geometry::Built(Box::new(move |graph| {
        let level = channel.compile(graph, &domain)?;
        let bound = if let Some(solid) = &solid { solid.shape(graph) } else { primitives::block(graph, domain) };
        let shapes = [bound, Shape::where_negative(graph, level, false)];
        Ok(Shape::intersection(graph, &shapes).mapped(graph, &map))
    })))
}

/// The composition in some volume data, if it has one. Its properties become fields of the file.
pub(super) fn weights(
    assembly: &mut Assembly,
    part: &Arc<ModelPart>,
    id: u32,
    body: &str,
    map: AffineMap,
) -> Result<Vec<(String, Weight)>> {
    let data = part.tree(id, &["volumedata"])?;
    let anywhere = Aabb::cube(1e9);
    if data.first("color").is_some() {
        assembly.contents.warn("a colour that varies within a body is no composition, and is ignored");
    }
    for property in data.all("property") {
        let name = property.required("name")?;
        match Channel::read(assembly, part, property) {
            Ok(channel) => drop(assembly.field(
                name,
                Box::new(move |graph| channel.compile(graph, &anywhere).map(|value| map.moved(graph, value))),
            )),
            Err(cause) => assembly.contents.warn(format!("the property {name} is ignored: {}", cause.message())),
        }
        if property.flag("required") {
            assembly
                .contents
                .warn(format!("it requires the property {name}, which is no part of the composition shown"));
        }
    }
    let Some(composite) = data.first("composite") else { return Ok(Vec::new()) };
    let bases = part.tree(composite.index("basematerialid")?, &["basematerials"])?;
    if composite.all("materialmapping").count() != bases.children.len() {
        return Err(
            composite.error(&format!("needs a mapping for each of its {} base materials", bases.children.len()))
        );
    }
    let mut channels: IndexMap<String, Vec<Channel>> = IndexMap::new();
    for (mapping, index) in composite.all("materialmapping").zip(0..) {
        let channel = Channel::read(assembly, part, mapping)?;
        channels.entry(materials::base(assembly, bases, index)?).or_default().push(channel);
    }
    let weight = |(material, channels): (String, Vec<Channel>)| {
        let build = move |graph: &mut Graph| {
            let clamped =
                |channel: &Channel| channel.compile(graph, &anywhere).map(|value| graph.clamp(value, 0.0, 1.0));
            let values = channels.iter().map(clamped).collect::<Result<Vec<_>>>()?;
            let sum = graph.reduce(Binary::Add, &values);
            Ok(map.moved(graph, sum))
        };
        let weight = assembly.field(&format!("{material} in {body}"), Box::new(build));
        (material, weight)
    };
    Ok(channels.into_iter().map(weight).collect())
}
