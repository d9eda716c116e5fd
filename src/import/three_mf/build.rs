//! Follows the build down to its objects, and makes a body of each.

use std::collections::HashMap;
use std::sync::Arc;

use super::part::{ModelPart, Object, placement};
use super::slicers::{SlicerSetting, Slicers};
use super::surface_groups::SurfaceGroup;
use super::{beams, materials, volumetric};
use crate::base::archive::Archive;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::xml::{Tag, Tree};
use crate::geometry::AffineMap;
use crate::import::assembly::{Assembly, Listing, shortened_name};
use crate::import::slicing::{self, PendingBody, PrintedObject, SlicerRole};
use crate::part::files::{Contents, Geometry};

struct Builder<'a, 'b> {
    archive: &'a mut Archive<'b>,
    parts: HashMap<String, Arc<ModelPart>>,
    root: Arc<ModelPart>,
    slicers: &'a Slicers,
    assembly: Assembly,
    /// The build item that is being placed. Its bodies wait until all that may cut or modify them is known.
    item: PrintedObject,
}

/// An object where the build puts it.
struct Placed<'a> {
    part: &'a Arc<ModelPart>,
    object: &'a Object,
    map: AffineMap,
}

pub(super) fn assemble(archive: &mut Archive, root: &str) -> Result<Contents> {
    let root = Arc::new(ModelPart::read(archive, root)?);
    let slicers = &Slicers::read(archive, &root)?;
    let is_sliced = archive.names().iter().any(|name| name.ends_with(".gcode"));
    let parts = HashMap::new();
    let assembly = Assembly::default();
    let mut builder = Builder { archive, parts, root: root.clone(), slicers, assembly, item: PrintedObject::default() };
    root.warnings.iter().chain(&slicers.warnings).for_each(|warning| builder.assembly.contents.warn(warning));
    let to_millimetres = root.millimetres.and_then(AffineMap::scaling).unwrap_or_else(AffineMap::identity);
    let mut objects = Vec::new();
    for item in &root.items {
        let mut setting = SlicerSetting::default();
        if matches!(item.get("printable"), Some("0" | "false")) {
            builder.assembly.contents.warn(slicing::NOT_PRINTABLE);
            setting.listing = setting.listing.left_out();
        }
        builder.place(item, &root, &to_millimetres, &setting, 0)?;
        objects.push(std::mem::take(&mut builder.item));
    }
    slicing::add_objects(&mut builder.assembly, objects)?;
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
            let part = ModelPart::read(self.archive, path)?;
            part.warnings.iter().for_each(|warning| self.assembly.contents.warn(warning));
            self.parts.insert(key.clone(), part.into());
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

        let is_in_root = Arc::ptr_eq(part, &self.root);
        let slicer = self.slicers.objects.get(&id).filter(|_| is_in_root);
        if let Some(ranges) = self.slicers.heights.get(&id).filter(|_| is_in_root) {
            self.assembly.count_work(ranges.len())?;
            self.item.ranges.clone_from(ranges);
        }
        let own = SlicerSetting {
            name: object.tree.get("name").filter(|name| !name.is_empty()).map(shortened_name),
            ..SlicerSetting::of_cura(&object.metadata)
        };
        let setting = own.or(inherited);
        let mut setting = slicer.map_or(setting.clone(), |slicer| slicer.setting.or(&setting));
        let components = object.tree.first("components");
        match object.tree.get("type") {
            // The core ignores the type of an assembly, and Bambu Studio gives `other` to its negative parts and modifiers.
            Some("support" | "surface" | "other") if components.is_some() || setting.role.is_some() => {
                setting.listing = setting.listing.added();
            }
            Some(kind @ ("support" | "surface" | "other")) => {
                self.assembly.contents.warn(format!("objects of the type `{kind}` are not solids, and are left out"));
                return Ok(());
            }
            Some("solidsupport") if components.is_none() => {
                self.assembly
                    .contents
                    .warn("objects of the type `solidsupport` only hold the part up, and are left out");
                setting.listing = setting.listing.left_out();
            }
            _ => {}
        }
        let placed = &Placed { part, object, map };
        if self.replace_stand_in(placed, &setting, depth) {
            setting.listing = setting.listing.left_out();
        }
        let setting = &setting;
        if let Some(components) = components {
            for (place, component) in components.all("component").enumerate() {
                let of_part = slicer.and_then(|slicer| slicer.part(place, component.index("objectid").ok()?));
                self.place(component, part, &map, &of_part.map_or(setting.clone(), |it| it.or(setting)), depth + 1)?;
            }
            return Ok(());
        }
        // The triangles come after the beams, because their properties hold where the two overlap.
        if let Some(lattice) = object.tree.first("mesh").and_then(|mesh| mesh.first("beamlattice")) {
            for (geometry, weights, listing) in beams::bodies(&mut self.assembly, part, object, lattice, map)? {
                self.add(
                    placed,
                    &SlicerSetting { listing: listing.and(setting.listing), ..setting.clone() },
                    geometry,
                    0,
                )?;
                if let Some(body) = self.item.bodies.last_mut().filter(|_| !weights.is_empty()) {
                    body.weights = weights;
                }
            }
            if object.mesh.triangles.triangles.is_empty() {
                return Ok(());
            }
        }
        let ranges = slicer.map_or(&[][..], |slicer| &slicer.ranges);
        if ranges.is_empty() {
            let geometry = self.geometry(placed, setting)?;
            return self.add(placed, setting, geometry, 0);
        }
        for (range, of_range) in ranges {
            let mesh = &object.mesh.triangles;
            if *range.end() >= mesh.triangles.len() {
                return Err(Error::new(format!("the slicer's settings name triangles that object {id} does not have")));
            }
            self.assembly.enter(depth)?;
            let geometry = Geometry::Mesh(self.assembly.placed(&mesh.subset(range.clone()), &map)?);
            let setting = SlicerSetting { ignores_heights: of_range.extruder.is_some(), ..of_range.or(setting) };
            self.add(placed, &setting, geometry, *range.start())?;
        }
        Ok(())
    }

    /// If the object only stands in for another, which may be encrypted, places that one. Says whether it did.
    fn replace_stand_in(&mut self, placed: &Placed, setting: &SlicerSetting, depth: usize) -> bool {
        let is_stand_in = |tree: &Tree| matches!(tree.get("modelresolution"), Some("obfuscated" | "lowres"));
        let tree = &placed.object.tree;
        if !is_stand_in(tree) {
            return false;
        }
        let real = tree.all("alternatives").flat_map(|all| all.all("alternative")).find(|it| !is_stand_in(it));
        let setting = &SlicerSetting { listing: setting.listing.added(), ..setting.clone() };
        let before = self.item.bodies.len();
        if real.is_some_and(|real| self.place(real, placed.part, &placed.map, setting, depth + 1).is_ok()) {
            return true;
        }
        self.item.bodies.truncate(before);
        let name = setting.name.as_deref().unwrap_or("a body");
        self.assembly
            .contents
            .warn(format!("{name} is only a stand-in, and the true shape cannot be read from this file"));
        false
    }

    fn geometry(&mut self, Placed { part, object, map }: &Placed, setting: &SlicerSetting) -> Result<Geometry> {
        let name = setting.name.as_deref().unwrap_or("body");
        if let Some(level_set) = object.tree.first("levelset") {
            return volumetric::level_set(&mut self.assembly, part, level_set, name, *map);
        }
        if object.tree.first("mesh").is_none() {
            let content =
                object.tree.children.first().map_or("nothing".to_owned(), |child| format!("<{}>", child.name));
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

    /// Adds one body, or one for each composition that its solids have. A mesh is the object's triangles from `first` on.
    fn add(&mut self, placed: &Placed, setting: &SlicerSetting, geometry: Geometry, first: usize) -> Result<()> {
        let Placed { part, object, map } = placed;
        let name = setting.name.clone().unwrap_or("body".to_owned());
        let role = setting.role.unwrap_or(SlicerRole::Solid);
        let assembly = &mut self.assembly;
        let body = |name: String, geometry, group: Option<SurfaceGroup>, listing: Listing| {
            let painted = group.as_ref().and_then(|group| group.painted_extruder);
            let weights = group.map_or(Vec::new(), |group| group.weights);
            PendingBody {
                name,
                role,
                listing,
                geometry,
                weights,
                extruder: painted.or(setting.extruder),
                is_painted: painted.is_some(),
                ignores_heights: setting.ignores_heights,
            }
        };
        let whole = |weights| vec![SurfaceGroup { triangles: None, weights, painted_extruder: None }];
        let volume_data = object.tree.children.iter().find_map(|child| child.optional_index("volumeid").transpose());
        let graded = volume_data.map_or(Ok(Vec::new()), |id| volumetric::weights(assembly, part, id?, &name, *map))?;
        let mut groups = match &geometry {
            _ if !graded.is_empty() || role != SlicerRole::Solid => whole(graded),
            Geometry::Mesh(mesh) => object.surfaces.groups(assembly, part, &object.tree, &mesh.triangles, first)?,
            Geometry::Built(_) => whole(materials::of_object(assembly, part, &object.tree)?),
        };
        let (Geometry::Mesh(mesh), 2..) = (&geometry, groups.len()) else {
            self.item.bodies.push(body(name, geometry, groups.pop(), setting.listing));
            return Ok(());
        };
        for mut group in groups {
            let solids = mesh.triangles.subset(group.triangles.take().unwrap_or_default().into_iter());
            let label = group.painted_extruder.map(|extruder| format!("extruder {extruder}"));
            let label = label.or(group.weights.first().map(|(material, _)| material.clone()));
            let name = label.map_or(name.clone(), |label| format!("{name}, {label}"));
            self.item.bodies.push(body(name, Geometry::Mesh(solids.into()), Some(group), setting.listing.added()));
        }
        self.item.bodies.push(body(name, geometry, None, setting.listing.left_out()));
        Ok(())
    }
}
