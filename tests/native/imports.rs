//! AMF and 3MF, on synthetic files whose figures are known in closed form.

use std::f64::consts::PI;
use std::io::{Cursor, Write};

use transect::{Error, Model};

use crate::meshes::{Triangle, assert_refused, block, cube, model_with, open, region};
use crate::support::{assert_near, nominal};

pub fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The vertices and the triangles, each written by a function.
fn listed(triangles: &[Triangle], vertex: fn(&[f64; 3]) -> String, triangle: fn([usize; 3]) -> String) -> [String; 2] {
    let corners = (0..triangles.len()).map(|index| [0, 1, 2].map(|corner| 3 * index + corner));
    [triangles.as_flattened().iter().map(vertex).collect(), corners.map(triangle).collect()]
}

/// A cube of side 10, of material 9.
pub fn amf(unit: &str, rest: &str) -> String {
    let [vertices, triangles] = listed(
        &cube(),
        |[x, y, z]| format!("<vertex><coordinates><x>{x}</x><y>{y}</y><z>{z}</z></coordinates></vertex>"),
        |[a, b, c]| format!("<triangle><v1>{a}</v1><v2>{b}</v2><v3>{c}</v3></triangle>"),
    );
    let named = |id, name| format!("<material id='{id}'><metadata type='Name'>{name}</metadata></material>");
    let object = format!(
        "<object id='1'><mesh><vertices>{vertices}</vertices><volume materialid='9'>{triangles}</volume></mesh></object>"
    );
    format!(
        "<?xml version='1.0'?><amf unit='{unit}'>{object}{}{}{rest}</amf>",
        named(1, "P"),
        named(2, "Q &amp; \"R\"")
    )
}

fn mixture(id: u32, formulas: &[(u32, &str)]) -> String {
    let composites = formulas.iter().map(|(id, formula)| format!("<composite materialid='{id}'>{formula}</composite>"));
    format!("<material id='{id}'>{}</material>", composites.collect::<String>())
}

pub fn graded_amf() -> String {
    let turned =
        "<constellation id='5'><instance objectid='1'><deltax>20</deltax><rz>90</rz></instance></constellation>";
    amf("inch", &(mixture(9, &[(1, "x"), (8, "10 - x")]) + &mixture(8, &[(1, "z &lt; 5"), (2, "1")]) + turned))
}

#[test]
fn an_amf_gradient_follows_its_object_and_its_unit() {
    for bytes in [graded_amf().into_bytes(), zipped(&[("notes.txt", b"hello"), ("in/a.xml", graded_amf().as_bytes())])]
    {
        let model = open(bytes).unwrap();
        let [low, high] = model.info().bounds();
        [(low[0], 254.0), (high[0], 508.0), (high[1], 254.0)]
            .into_iter()
            .for_each(|(side, mm)| assert_near(side, mm, 1e-9));
        // The object's x now runs along y.
        assert_near(nominal(&model, [300.0, 2.0 * 25.4, 200.0], "P"), 0.2, 1e-9);
        assert_near(nominal(&model, [300.0, 2.0 * 25.4, 20.0], "P"), 0.2 + 0.8 / 2.0, 1e-9);
    }
}

#[test]
fn amf_void_textures_and_noise() {
    let share = |rest: &str| open(amf("millimeter", rest)).unwrap().info().material_volume("P").unwrap() / 1000.0;
    assert_near(share(&mixture(9, &[(1, "1"), (0, "0.1 * (x > 7)")])), 0.7, 0.005);
    assert_near(share(&mixture(9, &[(1, "rand(x, y, z) &lt; 0.3"), (2, "1e-9")])), 0.3, 0.005);
    // The bytes 0, 51, 102 and 255.
    let texture = "<texture id='3' width='2' height='2' depth='1' type='grayscale'>ADNm/w==</texture>";
    let model =
        open(amf("millimeter", &(mixture(9, &[(1, "tex(3, x/10, y/10)"), (2, "1 - tex(3, x/10, y/10)")]) + texture)))
            .unwrap();
    assert_near(nominal(&model, [7.0, 2.0, 5.0], "P"), 0.2, 1e-9);
    assert_near(nominal(&model, [2.0, 7.0, 5.0], "P"), 0.4, 1e-9);
}

#[test]
fn bad_amf_is_refused_by_cause() {
    let plain = mixture(9, &[(1, "1")]);
    assert_refused(open(amf("cubit", &plain)), "cubit");
    assert_refused(open(amf("inch", &mixture(9, &[(9, "1")]))), "made of itself");
    assert_refused(open(amf("inch", &mixture(9, &[(1, "mod(x, 2")]))), "`mod(x, 2`");
    assert_refused(open(amf("inch", &plain).replace("<v1>3<", "<v1>99<")), "36 vertices");
    assert_refused(open(&amf("inch", &plain)[..900]), "not valid XML");
    assert_refused(
        open(format!("<!DOCTYPE amf [<!ENTITY e 'x'>]>{}", amf("inch", &mixture(9, &[(1, "&e;")])))),
        "not valid XML",
    );
    let doubling = |id: u32| {
        format!("<constellation id='{id}'>{}</constellation>", format!("<instance objectid='{}'/>", id - 1).repeat(2))
    };
    assert_refused(open(amf("inch", &(plain + &(2..40).map(doubling).collect::<String>()))), "at most");
}

pub fn mesh(triangles: &[Triangle]) -> String {
    let [vertices, triangles] = listed(
        triangles,
        |[x, y, z]| format!("<vertex x='{x}' y='{y}' z='{z}'/>"),
        |[a, b, c]| format!("<triangle v1='{a}' v2='{b}' v3='{c}'/>"),
    );
    format!("<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>")
}

/// The base materials P and Q are resource 1, and the build has object 9.
pub fn three_mf(attributes: &str, resources: &str, others: &[(&str, &[u8])]) -> Vec<u8> {
    let model = format!(
        "<model xmlns='http://schemas.microsoft.com/3dmanufacturing/core/2015/02' {attributes}
            xmlns:m='http://schemas.microsoft.com/3dmanufacturing/material/2015/02'
            xmlns:v='http://schemas.3mf.io/3dmanufacturing/volumetric/2022/01'
            xmlns:i='http://schemas.3mf.io/3dmanufacturing/implicit/2023/12'><resources>
        <basematerials id='1'><base name='P' displaycolor='#FF0000'/><base name='Q' displaycolor='#0000FFFF'/></basematerials>
        {resources}</resources><build><item objectid='9'/></build></model>"
    );
    zipped(&[&[("3D/3dmodel.model", model.as_bytes())], others].concat())
}

fn read(resources: &str) -> Result<Model, Error> {
    open(three_mf("", resources, &[]))
}

#[test]
fn components_units_and_composites() {
    let resources = format!(
        "<m:compositematerials id='2' matid='1' matindices='1 0'><m:composite values='0.1 0.3'/></m:compositematerials>
        <object id='3' pid='2' pindex='0'>{}</object><object id='9'><components><component objectid='3'/>
        <component objectid='3' transform='0 -1 0 -2 0 0 0 0 1 50 0 0'/></components></object>",
        mesh(&cube())
    );
    let file = three_mf("unit='centimeter'", &resources, &[]);
    let info = open(&file).unwrap().info();
    assert_eq!(info.bounds(), [[0.0, -100.0, 0.0], [500.0, 100.0, 100.0]]);
    assert_near(info.material_volume("P").unwrap(), 0.75 * 3e6, 1e4);
    assert_eq!(info.warnings(), [""; 0]);
    let in_metres = model_with(&format!("units = 'm'\n{}", region("mesh('a', 'body')")), &[("a", &file)]).unwrap();
    assert_near(in_metres.info().bounds()[1][0], 0.1, 1e-12);
}

#[test]
fn slicers_modifiers_are_left_out_and_their_negative_parts_cut_away() {
    let meshes = [cube(), block([5.0; 3], [15.0; 3]), block([-9.0; 3], [1.0; 3])];
    let objects: String = (0..3).map(|at| format!("<object id='{}'>{}</object>", at + 2, mesh(&meshes[at]))).collect();
    let components = "<object id='9'><components><component objectid='2'/><component objectid='3'/><component objectid='4'/></components></object>";
    let bambu = b"<config><object id='9'><metadata key='extruder' value='2'/><part id='2' subtype='normal_part'/>
        <part id='3' subtype='negative_part'/><part id='4' subtype='modifier_part'/></object></config>";
    let volume = |first, kind| {
        format!(
            "<volume firstid='{first}' lastid='{}'><metadata key='volume_type' value='{kind}'/></volume>",
            first + 11
        )
    };
    let volumes = [volume(0, "ModelPart"), volume(12, "NegativeVolume"), volume(24, "SupportBlocker")].concat();
    let prusa = format!("<config><object id='9'><metadata key='extruder' value='2'/>{volumes}</object></config>");
    for file in [
        three_mf("", &(objects + components), &[("Metadata/model_settings.config", bambu)]),
        three_mf(
            "",
            &format!("<object id='9'>{}</object>", mesh(&meshes.concat())),
            &[("Metadata/Slic3r_PE_model.config", prusa.as_bytes())],
        ),
    ] {
        let info = open(file).unwrap().info();
        assert_eq!(info.bounds(), [[0.0; 3], [10.0; 3]]);
        assert_near(info.material_volume("extruder 2").unwrap(), 875.0, 5.0);
    }
}

/// Inputs are written `A=s:node.port`, with s, v, m or r for their type.
fn node(kind: &str, name: &str, inputs: &str) -> String {
    let reference = |input: &str| {
        let (port, source) = input.split_once('=').unwrap();
        let kind = ["scalar", "vector", "matrix", "resource"]["svmr".find(&source[..1]).unwrap()];
        format!("<i:{kind}ref identifier='{port}' ref='{}'/>", &source[2..])
    };
    let tag = kind.split(' ').next().unwrap();
    format!(
        "<i:{kind} identifier='{name}'><i:in>{}</i:in></i:{tag}>",
        inputs.split_whitespace().map(reference).collect::<String>()
    )
}

/// Its output `f` is the port named, and `p` is its position taken apart.
fn function(id: u32, nodes: &str, output: &str) -> String {
    let (input, parts) = ("<i:in><i:vector identifier='pos'/></i:in>", node("decomposevector", "p", "A=v:inputs.pos"));
    format!(
        "<i:implicitfunction id='{id}'>{input}{parts}{nodes}<i:out><i:scalarref identifier='f' ref='{output}'/></i:out></i:implicitfunction>"
    )
}

#[test]
fn a_level_set_with_a_material_mapping() {
    let ball = [
        node("length", "r", "A=v:inputs.pos"),
        node("constant value='8'", "c", ""),
        node("subtraction", "d", "A=s:r.result B=s:c.value"),
    ];
    let resources = format!(
        "{}{}<object id='4'>{}</object><v:volumedata id='5'><v:composite basematerialid='1'>
        <v:materialmapping functionid='3' channel='f' transform='0.1 0 0 0 1 0 0 0 1 0 0 0'/>
        <v:materialmapping functionid='3' channel='f' transform='-0.1 0 0 0 1 0 0 0 1 1 0 0'/></v:composite></v:volumedata>
        <object id='6'><v:levelset functionid='2' channel='f' meshid='4' volumeid='5'/></object>
        <object id='9'><components><component objectid='6' transform='1 0 0 0 1 0 0 0 1 100 0 0'/></components></object>",
        function(2, &ball.concat(), "d.result"),
        function(3, "", "p.x"),
        mesh(&cube())
    );
    let model = read(&resources).unwrap();
    // An eighth of a ball, whose centroid is 3/8 of the radius out.
    let (info, volume) = (model.info(), PI * 512.0 / 6.0);
    assert_near(info.volume(), volume, 0.01 * volume);
    assert_near(info.material_volume("P").unwrap(), 0.3 * volume, 0.003 * volume);
    assert_near(nominal(&model, [102.5, 1.0, 1.0], "P"), 0.25, 1e-12);
}

/// The egg's radius is 20 + 2 cos φ. Its function is undefined along its axis, where the fallback of 0 counts as inside.
#[test]
fn a_level_set_that_normalises_a_vector_has_tight_bounds() {
    let egg = [
        node("constvec x='100' y='100' z='50'", "centre", ""),
        node("subtraction", "q", "A=v:inputs.pos B=v:centre.vector"),
        node("decomposevector", "parts", "A=v:q.result"),
        node("constant value='0'", "zero", ""),
        node("constant value='2'", "two", ""),
        node("constant value='20'", "twenty", ""),
        node("composevector", "flat", "x=s:parts.x y=s:parts.y z=s:zero.value"),
        node("length", "across", "A=v:flat.result"),
        node("division", "scale", "A=s:two.value B=s:across.result"),
        node("multiplication", "bulge", "A=s:parts.x B=s:scale.result"),
        node("addition", "radius", "A=s:twenty.value B=s:bulge.result"),
        node("length", "r", "A=v:q.result"),
        node("subtraction", "d", "A=s:r.result B=s:radius.result"),
    ];
    let objects = format!(
        "<object id='4'>{}</object><object id='9'><v:levelset functionid='2' channel='f' meshid='4' meshbboxonly='true'/></object>",
        mesh(&block([0.0; 3], [400.0; 3]))
    );
    let [low, high] = read(&(function(2, &egg.concat(), "d.result") + &objects)).unwrap().info().bounds();
    assert!((27.5..=28.0).contains(&low[2]) && (72.0..=72.5).contains(&high[2]), "{low:?} {high:?}");
}

/// The value of function 2 at a point, read back through a composition.
fn value_at(functions: &str, channel: &str, at: [f64; 3], others: &[(&str, &[u8])]) -> Result<f64, Error> {
    let data = format!(
        "<v:volumedata id='8'><v:property name='t:f' functionid='2' channel='{channel}' fallbackvalue='42'/></v:volumedata>"
    );
    let object = format!("<object id='9'>{}</object>", mesh(&cube()).replace("<mesh>", "<mesh v:volumeid='8'>"));
    let text = region("box([-9, -9, -9], [20, 20, 20])")
        .replace("material = 'A'", "fractions = { A = \"0.5 + field('a', 't:f') / 100\", B = 'rest' }");
    let model = model_with(&text, &[("a", &three_mf("", &[functions, &data, &object].concat(), others))])?;
    Ok(100.0 * (nominal(&model, at, "A") - 0.5))
}

#[test]
fn every_kind_of_node_gives_its_value() {
    let (x, y, z) = (0.6_f64, -2.5_f64, 2.0_f64);
    let check = |nodes: String, output: &str, expected: f64| {
        let value = value_at(&function(2, &nodes, output), "f", [x, y, z], &[]).unwrap();
        assert!((value - expected).abs() < 1e-9, "{nodes}: {value}");
    };
    #[rustfmt::skip]
    let of_x = [
        ("sin", x.sin()), ("cos", x.cos()), ("tan", x.tan()), ("arcsin", x.asin()), ("acos", x.acos()), ("atan", x.atan()),
        ("sinh", x.sinh()), ("cosh", x.cosh()), ("tanh", x.tanh()), ("sqrt", x.sqrt()), ("exp", x.exp()), ("log", x.ln()),
        ("log2", x.log2()), ("log10", x.log10()),
    ];
    of_x.into_iter().for_each(|(kind, value)| check(node(kind, "n", "A=s:p.x"), "n.result", value));
    #[rustfmt::skip]
    let of_y_and_z = [
        ("abs", 2.5), ("round", -3.0), ("ceil", -2.0), ("floor", -3.0), ("sign", -1.0), ("fract", 0.5), ("sqrt", 42.0),
        ("addition", -0.5), ("multiplication", -5.0), ("division", -1.25), ("min", y), ("max", z), ("pow", 6.25),
        ("mod", 1.5), ("fmod", -0.5), ("arctan2", y.atan2(z)), ("select", x), ("clamp", x),
    ];
    let inputs = "A=s:p.y B=s:p.z C=s:p.x D=s:p.z min=s:p.x max=s:p.z";
    of_y_and_z.into_iter().for_each(|(kind, value)| check(node(kind, "n", inputs), "n.result", value));

    let part_of = |nodes: &[String]| nodes.concat() + &node("decomposevector", "o", "A=v:n.result");
    check(
        part_of(&[node("constvec x='1' y='2' z='3'", "c", ""), node("cross", "n", "A=v:inputs.pos B=v:c.vector")]),
        "o.y",
        z - 3.0 * x,
    );
    let matrix = node("constmat matrix='2 1 0 0 0 1 0 0 0 0 4 0 1 0 0 1'", "m", "");
    let there = node("matvecmultiplication", "t", "A=m:m.matrix B=v:inputs.pos");
    let back = [node("inverse", "i", "A=m:m.matrix"), node("matvecmultiplication", "n", "A=m:i.result B=v:t.result")];
    check(part_of(&[matrix, there, back.concat()]), "o.y", y);
    for kind in ["mesh", "unsignedmesh"] {
        check(
            node("constresourceid value='9'", "r", "") + &node(kind, "n", "pos=v:inputs.pos mesh=r:r.value"),
            "n.distance",
            2.5,
        );
    }
}

#[test]
fn an_image_stack_is_sampled_with_its_first_row_on_top() {
    let sheet = |pixels: [u8; 4]| {
        let mut bytes = Vec::new();
        png::Encoder::new(&mut bytes, 2, 2).write_header().unwrap().write_image_data(&pixels).unwrap();
        bytes
    };
    let sheets = [sheet([0, 51, 102, 153]), sheet([255; 4])];
    let sample = |attributes: &str, at| {
        let resources = format!(
            "<v:image3d id='3'><v:imagestack rowcount='2' columncount='2' sheetcount='2'><v:imagesheet path='/0.png'/>
            <v:imagesheet path='/1.png'/></v:imagestack></v:image3d><v:functionfromimage3d id='2' image3did='3' {attributes}/>"
        );
        value_at(&resources, "green", at, &[("0.png", &sheets[0]), ("1.png", &sheets[1])]).unwrap()
    };
    for (attributes, at, expected) in [
        ("", [0.75, 0.75, 0.25], 0.2),
        ("valuescale='10' valueoffset='-1'", [0.25, 0.25, 0.5], 6.0),
        ("", [1.25, 0.25, 0.25], 0.4),
        ("tilestyleu='mirror'", [1.75, 0.25, 0.25], 0.4),
        ("tilestyleu='clamp'", [1.25, 0.25, 0.25], 0.6),
        ("filter='nearest'", [0.6, 0.4, 0.4], 0.6),
    ] {
        assert_near(sample(attributes, at), expected, 1e-9);
    }
}

#[test]
fn bad_3mf_is_refused_by_cause() {
    let object = format!("<object id='9'>{}</object>", mesh(&cube()));
    let secure = "requiredextensions='s' xmlns:s='http://schemas.microsoft.com/3dmanufacturing/securecontent/2019/04'";
    assert_refused(open(three_mf(secure, &object, &[])), "the securecontent extension");
    assert_refused(read(&object.replace("id='9'", "id='9' meshresolution='lowres'")), "stand-in");
    assert_refused(
        read("<object id='9'><components><component objectid='9'/></components></object>"),
        "contains itself",
    );
    assert_refused(read(&object.repeat(2)), "two resources");
    assert_refused(read(""), "resource 9");
    assert_refused(open(&three_mf("", &object, &[])[..300]), "cut short");
    assert_refused(open(zipped(&[("a.txt", b"a")])), "not a Transect package, 3MF or AMF");

    let level_set = |functions: String| {
        read(&format!(
            "{functions}{}<object id='9'><v:levelset functionid='2' channel='f' meshid='99'/></object>",
            object.replace("id='9'", "id='99'")
        ))
    };
    assert_refused(level_set(function(2, &node("sin", "n", "A=s:n.result"), "n.result")), "depends on itself");
    assert_refused(level_set(function(2, &node("length", "n", "A=s:p.x"), "n.result")), "needs a vector `A`");
    assert_refused(level_set(function(2, &node("warp", "n", ""), "n.result")), "<warp");
    let calling = |id: u32, callee: u32| {
        let calls = ["a", "b"].map(|name| node("functioncall", name, "functionID=r:r.value pos=v:inputs.pos")).concat();
        function(
            id,
            &[node(&format!("constresourceid value='{callee}'"), "r", ""), calls, node("min", "n", "A=s:a.f B=s:b.f")]
                .concat(),
            "n.result",
        )
    };
    assert_refused(level_set(calling(2, 2)), "calls itself");
    let doubling: String = (10..40).map(|id| calling(id, id + 1)).collect();
    assert_refused(level_set(calling(2, 10) + &doubling + &function(40, "", "p.x")), "limit");
}

#[test]
fn very_many_bodies_of_one_material_are_one_region() {
    let copies: String = (0..300)
        .map(|at| {
            format!("<component objectid='3' transform='1 0 0 0 1 0 0 0 1 {} {} 0'/>", at % 20 * 20, at / 20 * 20)
        })
        .collect();
    let objects = format!(
        "<object id='3' pid='1' pindex='1'>{}</object><object id='9'><components>{copies}</components></object>",
        mesh(&cube())
    );
    let info = serde_json::to_value(read(&objects).unwrap().info()).unwrap();
    assert_eq!((info["regions"].as_array().unwrap().len(), &info["materials"]["Q"]["cells"]), (1, &300.into()));
    assert_near(info["volume"].as_f64().unwrap(), 3e5, 3e3);
}

#[test]
fn triangle_sets_are_faces_even_where_there_is_no_crease() {
    // The top of the cube is triangles 2 and 3, on either side of x = y.
    let set = |members: &str| format!("<triangleset>{members}</triangleset>");
    let sets = set("<ref index='2'/>") + &set("<refrange startindex='0' endindex='11'/>");
    let object = format!(
        "<object id='9'>{}</object>",
        mesh(&cube()).replace("</mesh>", &format!("<trianglesets>{sets}</trianglesets></mesh>"))
    );
    let gradient =
        "[regions.body.gradient]\nrest = 'B'\nsurfaces.s = { faces = [[8, 2, 10]], material = 'A', depth = 20 }";
    let model =
        model_with(&region("mesh('a')").replace("material = 'A'", gradient), &[("a", &three_mf("", &object, &[]))])
            .unwrap();
    assert_near(nominal(&model, [7.0, 3.0, 9.0], "A"), 1.0 - 1.0 / 20.0, 1e-9);
    assert_near(nominal(&model, [3.0, 7.0, 9.0], "A"), 1.0 - 3.0 / 20.0, 1e-9);
}
