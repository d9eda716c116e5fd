//! Slicers' projects, and meshes whose triangles have materials. Every file here is synthetic.

use transect::{Info, Model};

use crate::imports::{mesh, three_mf, zipped};
use crate::meshes::{Triangle, block, cube, inverted, open};
use crate::support::{assert_near, nominal};

#[track_caller]
fn assert_volumes(info: &Info, volumes: &[(&str, f64)]) {
    for (material, volume) in volumes {
        assert_near(info.material_volume(material).unwrap_or(0.0), *volume, 0.006 * volume);
    }
    assert_near(info.volume(), volumes.iter().map(|it| it.1).sum(), 0.006 * info.volume());
}

/// One mesh of several shells, each of whose triangles has the attributes given with it.
fn marked(shells: &[(Vec<Triangle>, &str)]) -> String {
    let all: Vec<Triangle> = shells.iter().flat_map(|(triangles, _)| triangles.clone()).collect();
    let marks = shells.iter().flat_map(|(triangles, mark)| vec![*mark; triangles.len()]);
    let text = mesh(&all);
    let mut pieces = text.split("<triangle ");
    let start = pieces.next().unwrap().to_owned();
    pieces.zip(marks).fold(start, |text, (piece, mark)| format!("{text}<triangle {mark} {piece}"))
}

fn with_object(mesh: &str, others: &[(&str, &[u8])]) -> Model {
    open(three_mf("", &format!("<object id='9'>{mesh}</object>"), others)).unwrap()
}

/// The heights and their order are as PrusaSlicer 2.5 slices them.
#[test]
fn heights_override_an_object_and_modifiers_override_heights() {
    // The part is from 5 to 15 high, and heights count from its own bottom.
    let meshes = [
        block([0.0, 0.0, 5.0], [10.0, 10.0, 15.0]),
        block([8.0, -1.0, 0.0], [20.0; 3]),
        block([-1.0; 3], [2.0, 11.0, 20.0]),
    ];
    let volume = |first: usize, kind: &str, extruder: u32| {
        let keys = format!("<metadata key='volume_type' value='{kind}'/><metadata key='extruder' value='{extruder}'/>");
        format!("<volume firstid='{first}' lastid='{}'>{keys}</volume>", first + 11)
    };
    let volumes = [volume(0, "ModelPart", 0), volume(12, "ParameterModifier", 4), volume(24, "NegativeVolume", 0)];
    let config =
        format!("<config><object id='9'><metadata key='extruder' value='2'/>{}</object></config>", volumes.concat());
    let range = |low, high, extruder| {
        format!("<range min_z='{low}' max_z='{high}'><option opt_key='extruder'>{extruder}</option></range>")
    };
    let ranges = format!(
        "<objects><object id='1'>{}</object></objects>",
        [range(6, 99, 5), range(4, 7, 3), range(0, 2, 0)].concat()
    );
    let others = [
        ("Metadata/Slic3r_PE_model.config", config.as_bytes()),
        ("Metadata/Prusa_Slicer_layer_config_ranges.xml", ranges.as_bytes()),
    ];
    let model = with_object(&mesh(&meshes.concat()), &others);
    let volumes = [("extruder 2", 240.0), ("extruder 3", 180.0), ("extruder 5", 180.0), ("extruder 4", 200.0)];
    assert_volumes(&model.info(), &volumes);
    assert_eq!(nominal(&model, [5.0, 5.0, 11.5], "extruder 3"), 1.0);

    let is_order_warned = |model: &Model| model.warnings().iter().any(|it| it.contains("only to the parts before"));
    let reordered = config.replace("ParameterModifier", "ModelPart").replacen("ModelPart", "NegativeVolume", 1);
    assert!(is_order_warned(&with_object(&mesh(&meshes.concat()), &[(others[0].0, reordered.as_bytes())])));
    assert!(!is_order_warned(&model));

    let config = config.replacen("value='0'", "value='1'", 1);
    let model = with_object(&mesh(&meshes.concat()), &[(others[0].0, config.as_bytes()), others[1]]);
    assert_volumes(&model.info(), &[("extruder 1", 600.0), ("extruder 4", 200.0)]);
}

#[test]
fn a_bambu_modifier_changes_the_extruder_only_if_it_has_its_own() {
    let objects = format!(
        "<object id='2'>{}</object><object id='3' type='other'>{}</object><object id='9'><components>\
        <component objectid='2'/><component objectid='3'/></components></object>",
        mesh(&cube()),
        mesh(&block([0.0; 3], [10.0, 10.0, 3.0]))
    );
    for (own, volumes) in [(3, &[("extruder 2", 700.0), ("extruder 3", 300.0)][..]), (0, &[("extruder 2", 1000.0)])] {
        let config = format!(
            "<config><object id='9'><metadata key='extruder' value='1'/>\
            <part id='2' subtype='normal_part'><metadata key='extruder' value='2'/></part>\
            <part id='3' subtype='modifier_part'><metadata key='extruder' value='{own}'/></part></object></config>"
        );
        let file = three_mf("", &objects, &[("Metadata/model_settings.config", config.as_bytes())]);
        assert_volumes(&open(file).unwrap().info(), volumes);
    }
}

#[test]
fn a_cura_cutting_mesh_gives_its_extruder_to_other_objects() {
    let object = |id: u32, triangles: &[Triangle], settings: &[(&str, &str)]| {
        let settings: String =
            settings.iter().map(|(key, value)| format!("<metadata name='cura:{key}'>{value}</metadata>")).collect();
        format!("<object id='{id}'><metadatagroup>{settings}</metadatagroup>{}</object>", mesh(triangles))
    };
    let model = format!(
        "<model><resources>{}{}</resources><build><item objectid='1'/><item objectid='2'/></build></model>",
        object(1, &block([6.0, -5.0, -5.0], [30.0; 3]), &[("cutting_mesh", "True"), ("extruder_nr", "1")]),
        object(2, &cube(), &[("extruder_nr", "0")]),
    );
    let info = open(zipped(&[("3D/3dmodel.model", model.as_bytes())])).unwrap().info();
    assert_volumes(&info, &[("extruder 1", 600.0), ("extruder 2", 400.0)]);
}

#[test]
fn paint_is_read_on_a_whole_solid_and_warned_of_on_part_of_one() {
    let second = block([20.0, 0.0, 0.0], [30.0, 10.0, 10.0]);
    let (one_side, other_sides) = second.split_at(2);
    let shells = [(cube(), "paint_color='1C'"), (one_side.to_vec(), "paint_color='8'"), (other_sides.to_vec(), "")];
    let info = with_object(&marked(&shells), &[]).info();
    assert_volumes(&info, &[("extruder 4", 1000.0), ("extruder 1", 1000.0)]);
    assert!(info.warnings()[0].contains("painting is ignored"));
    // Every triangle is split between two extruders.
    assert!(with_object(&marked(&[(cube(), "paint_color='481'")]), &[]).warnings()[0].contains("painting is ignored"));
    let change =
        b"<custom_gcodes_per_layer><plate><layer top_z='4' type='2' extruder='2'/></plate></custom_gcodes_per_layer>";
    let model = with_object(&mesh(&cube()), &[("Metadata/custom_gcode_per_layer.xml", change)]);
    assert!(model.warnings()[0].contains("changes of filament"));
}

#[test]
fn solids_that_touch_keep_their_materials_and_their_cavities() {
    let cavity = inverted(block([2.0; 3], [7.0; 3]));
    let beside = block([10.0, 0.0, 0.0], [20.0, 10.0, 10.0]);
    let shells = [(cube(), "pid='1' p1='0'"), (beside.clone(), "pid='1' p1='1'"), (cavity.clone(), "pid='1' p1='0'")];
    let info = with_object(&marked(&shells), &[]).info();
    assert_volumes(&info, &[("P", 875.0), ("Q", 1000.0)]);
    assert_eq!(info.warnings(), [""; 0]);

    // A cavity of another material is still a cavity, and no solid of that material.
    let shells = [(cube(), "pid='1' p1='0'"), (cavity, "pid='1' p1='1'"), (beside, "pid='1' p1='1'")];
    let info = with_object(&marked(&shells), &[]).info();
    assert_volumes(&info, &[("material", 875.0), ("Q", 1000.0)]);
    assert!(info.warnings()[0].contains("single triangles"));
}

fn obj(groups: &[(&str, &[Triangle])]) -> String {
    let face = |triangle: &Triangle| triangle.map(|[x, y, z]| format!("v {x} {y} {z}\n")).concat() + "f -3 -2 -1\n";
    groups
        .iter()
        .map(|(lines, triangles)| format!("{lines}\n{}", triangles.iter().map(face).collect::<String>()))
        .collect()
}

#[test]
fn obj_materials_are_read_where_a_solid_has_one() {
    let far = block([20.0, 0.0, 0.0], [25.0, 10.0, 10.0]);
    let model = open(obj(&[("o left\nusemtl hard steel", &cube()), ("o right\nusemtl copper", &far)])).unwrap();
    assert_volumes(&model.info(), &[("hard steel", 1000.0), ("copper", 500.0)]);
    assert_eq!(serde_json::to_value(model.info()).unwrap()["regions"][1]["name"], "right");

    let info = open(obj(&[("usemtl red", &cube()[..2]), ("usemtl blue", &cube()[2..])])).unwrap().info();
    assert_volumes(&info, &[("material", 1000.0)]);
    assert!(info.warnings()[0].contains("usemtl"));
}

#[test]
fn a_slic3r_amf_has_radians_scales_heights_and_copies_that_are_not_printed() {
    let ranges = "<layer_config_ranges><range><metadata type='slic3r.layer_height_range'>0;4</metadata>\
        <metadata type='slic3r.extruder'>2</metadata></range></layer_config_ranges><mesh>";
    let instances = "<constellation id='1'><instance objectid='1'><deltax>50</deltax><rz>1.5707963267948966</rz>\
        <scalex>2</scalex></instance><instance objectid='1'><printable>0</printable></instance></constellation>";
    let text = crate::imports::amf("millimeter", instances)
        .replace(" materialid='9'", "")
        .replace("<mesh>", ranges)
        .replace("<object", "<metadata type='cad'>Slic3r 2.5.0</metadata><object");
    let info = open(text).unwrap().info();
    assert_volumes(&info, &[("extruder 1", 1200.0), ("extruder 2", 800.0)]);
    let sides = info.bounds().concat().into_iter().zip([40.0, 0.0, 0.0, 50.0, 20.0, 10.0]);
    sides.for_each(|(side, right)| assert_near(side, right, 1e-6));
}
