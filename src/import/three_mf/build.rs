//! Follows the build down to its objects, and makes a body of each.

use std::collections::HashMap;
use std::sync::Arc;

use super::part::{ModelPart, Object, placement};
use super::slicers::{SlicerRole, SlicerSetting, Slicers};
use super::{beams, materials, volumetric};
use crate::base::archive::Archive;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::xml::{Tag, Tree};
use crate::geometry::{AffineMap, Shape};
use crate::import::assembly::{Assembly, shortened_name};
use crate::part::files::{Contents, Geometry, Weight};

struct Builder<'a, 'b> {
    archive: &'a mut Archive<'b>,
    parts: HashMap<String, Arc<ModelPart>>,
    root: Arc<ModelPart>,
    slicers: &'a Slicers,
    assembly: Assembly,
    /// The bodies of the build item that is being placed. They wait here until its negative parts are known.
    pending: Vec<PendingBody>,
}

struct PendingBody {
    name: String,
    role: SlicerRole,
    geometry: Geometry,
    weights: Vec<(String, Weight)>,
}

pub(super) fn assemble(archive: &mut Archive, root: &str) -> Result<Contents> {
    let root = Arc::new(ModelPart::read(archive, root)?);
    let slicers = &Slicers::read(archive)?;
    let is_sliced = archive.names().iter().any(|name| name.ends_with(".gcode"));
    let parts = HashMap::new();
    let assembly = Assembly::default();
    let mut builder = Builder { archive, parts, root: root.clone(), slicers, assembly, pending: Vec::new() };
    root.warnings.iter().for_each(|warning| builder.assembly.contents.warn(warning));
    let to_millimetres = root.millimetres.and_then(AffineMap::scaling).unwrap_or_else(AffineMap::identity);
    for item in &root.items {
        builder.place(item, &root, &to_millimetres, &SlicerSetting::default(), 0)?;
        builder.finish_item()?;
    }
    builder.assembly.finish(match (root.items.is_empty(), is_sliced) {
        (true, true) => "it holds a slicer's G-code, and no geometry",
        (true, false) => "its build has no items",
        (false, _) => "none of the objects in its build is a solid",
    })
}

impl Builder<'_, '_> {
    fn part(&mut self, path: &str) -> Result<Arc<ModelPart>> {
        let key = path.trim_start_matches('/').to_lowercase();
        if !self.parts.contains_key(&key) {
            self.parts.insert(key.clone(), ModelPart::read(self.archive, path)?.into());
        }
        Ok(self.parts[&key].clone())
    }

    /// `reference` is an item or a component in the model part `referring_part`.
    fn place(
        &mut self,
        reference: &Tree,
        referring_part: &Arc<ModelPart>,
        outer: &AffineMap,
        inherited: &SlicerSetting,
        depth: usize,
    ) -> Result<()> {
        self.assembly.enter(depth)?;
        let part = &reference.get("path").map_or(Ok(referring_part.clone()), |path| self.part(path))?;
        let id = reference.index("objectid")?;
        let object = part.object(id)?;
        let unit = |part: &ModelPart| part.millimetres.or(self.root.millimetres).unwrap_or(1.0);
        let rescaled = AffineMap::scaling(unit(part) / unit(referring_part)).unwrap_or_else(AffineMap::identity);
        let map = rescaled.then(&placement(reference)?).then(outer);

        let slicer = self.slicers.object(id).filter(|_| Arc::ptr_eq(part, &self.root));
        let own = SlicerSetting {
            name: object.tree.get("name").filter(|name| !name.is_empty()).map(shortened_name),
            ..SlicerSetting::default()
        };
        let setting = &own.or(inherited);
        let setting = &slicer.map_or(setting.clone(), |slicer| slicer.setting.or(setting));
        if let Some(kind @ ("support" | "surface" | "other")) = object.tree.get("type") {
            self.assembly.contents.warn(format!("objects of the type `{kind}` are not solids, and are left out"));
            return Ok(());
        }
        if let Some(components) = object.tree.first("components") {
            for (place, component) in components.all("component").enumerate() {
                let of_part = slicer.and_then(|slicer| slicer.part(place, component.index("objectid").ok()?));
                self.place(component, part, &map, &of_part.map_or(setting.clone(), |it| it.or(setting)), depth + 1)?;
            }
            return Ok(());
        }
        // The triangles come after the beams, because their properties hold where the two overlap.
        if let Some(lattice) = object.tree.first("mesh").and_then(|mesh| mesh.first("beamlattice")) {
            for (geometry, weights) in beams::bodies(&mut self.assembly, part, object, lattice, map)? {
                let before = self.pending.len();
                self.add(part, object, &map, setting, geometry)?;
                if let Some(body) = self.pending.get_mut(before).filter(|_| !weights.is_empty()) {
                    body.weights = weights;
                }
            }
            if object.mesh.triangles.triangles.is_empty() {
                return Ok(());
            }
        }
        let ranges = slicer.map_or(&[][..], |slicer| &slicer.ranges);
        if ranges.is_empty() {
            let geometry = self.geometry(part, object, &map, setting)?;
            return self.add(part, object, &map, setting, geometry);
        }
        for (range, of_range) in ranges {
            let mesh = &object.mesh.triangles;
            let setting = &of_range.or(setting);
            if *range.end() >= mesh.triangles.len() {
                return Err(Error::new(format!("the slicer's settings name triangles that object {id} does not have")));
            }
            self.assembly.enter(depth)?;
            let geometry = Geometry::Mesh(self.assembly.placed(&mesh.subset(range.clone()), &map)?);
            self.add(part, object, &map, setting, geometry)?;
        }
        Ok(())
    }

    fn geometry(
        &mut self,
        part: &Arc<ModelPart>,
        object: &Object,
        map: &AffineMap,
        setting: &SlicerSetting,
    ) -> Result<Geometry> {
        let name = setting.name.as_deref().unwrap_or("body");
        if let Some(level_set) = object.tree.first("levelset") {
            return volumetric::level_set(&mut self.assembly, part, level_set, name, *map);
        }
        if object.tree.first("mesh").is_none() {
            let content = object.tree.children.iter().find(|child| child.name != "metadatagroup");
            let content = content.map_or("nothing".to_owned(), |child| format!("<{}>", child.name));
            return Err(object.tree.error(&format!("holds {content}, and not a mesh, components or a level set")));
        }
        if object.tree.get("meshresolution") == Some("lowres") {
            return Err(object
                .tree
                .error("is only a stand-in for its slices, and Transect does not read the slice extension")
                .with_kind(ErrorKind::Unsupported));
        }
        if object.tree.get("slicestackid").is_some() {
            self.assembly.contents.warn("its slices are ignored, and its meshes are shown");
        }
        self.assembly.placed(&object.mesh.triangles, map).map(Geometry::Mesh)
    }

    fn add(
        &mut self,
        part: &Arc<ModelPart>,
        object: &Object,
        map: &AffineMap,
        setting: &SlicerSetting,
        geometry: Geometry,
    ) -> Result<()> {
        let name = setting.name.clone().unwrap_or("body".to_owned());
        let role = setting.role.unwrap_or(SlicerRole::Solid);
        if role == SlicerRole::Modifier {
            self.assembly.contents.warn("a slicer's modifiers and support markers are left out");
            return Ok(());
        }
        let mut weights = Vec::new();
        if let Some(id) = object.tree.children.iter().find_map(|child| child.optional_index("volumeid").transpose()) {
            weights = volumetric::weights(&mut self.assembly, part, id?, &name, *map)?;
        }
        if weights.is_empty() {
            weights = materials::of_object(&mut self.assembly, part, object)?;
        }
        if let Some(extruder) = setting.extruder.filter(|_| weights.is_empty()) {
            let title = format!("extruder {extruder}");
            weights.push((self.assembly.material(title.clone(), &title, None), Weight::Constant(1.0)));
        }
        self.pending.push(PendingBody { name, role, geometry, weights });
        Ok(())
    }

    /// A negative part is cut from the other parts of its item.
    fn finish_item(&mut self) -> Result<()> {
        let (negatives, solids): (Vec<_>, Vec<_>) =
            self.pending.drain(..).partition(|body| body.role == SlicerRole::Negative);
        let mut cutters = Vec::new();
        for PendingBody { name, geometry, .. } in negatives {
            if let Geometry::Mesh(mesh) = geometry {
                cutters.push(self.assembly.repaired(&name, &mesh)?);
                self.assembly.contents.warn("a slicer's negative parts are cut away");
            }
        }
        let cutter = (!cutters.is_empty()).then(|| Arc::new(crate::geometry::mesh::Solid::union(&cutters)));
        for PendingBody { name, mut geometry, weights, .. } in solids {
            if let (Geometry::Mesh(mesh), Some(cutter)) = (&geometry, cutter.clone()) {
                let solid = self.assembly.repaired(&name, mesh)?;
                if !solid.bounds().intersection(&cutter.bounds()).is_empty() {
                    geometry = Geometry::Built(Box::new(move |graph| {
                        let shapes = [solid.shape(graph), cutter.shape(graph).complement(graph)];
                        Ok(Shape::intersection(graph, &shapes))
                    }));
                }
            }
            self.assembly.add(&name, geometry, weights)?;
        }
        Ok(())
    }
}
