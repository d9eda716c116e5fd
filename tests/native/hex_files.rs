//! Abaqus and VTK meshes, and 3MF beam lattices.

use std::f64::consts::PI;
use std::fmt::Write;
use std::fs;
use std::io::Write as _;

use base64::Engine;
use serde_json::json;
use transect::Model;

use crate::dual_scale::element;
use crate::lattices::holds;
use crate::support::{assert_near, example, example_path, nominal};

fn open(name: &str, bytes: impl AsRef<[u8]>) -> Result<Model, transect::Error> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    Model::open(folder.path().join(name))
}

/// The nodes and elements of a cube of unit cells, numbered from 0.
fn grid(side: usize) -> (Vec<[usize; 3]>, Vec<[usize; 8]>) {
    let all = |count: usize| (0..count.pow(3)).map(move |at| [at % count, at / count % count, at / count / count]);
    let (row, layer) = (side + 1, (side + 1).pow(2));
    let corners = [0, 1, row + 1, row, layer, layer + 1, layer + row + 1, layer + row];
    (all(row).collect(), all(side).map(|[x, y, z]| corners.map(|corner| corner + x + row * y + layer * z)).collect())
}

fn joined(numbers: impl IntoIterator<Item = usize>, separator: &str) -> String {
    numbers.into_iter().map(|number| number.to_string()).collect::<Vec<_>>().join(separator)
}

fn as_vtk(side: usize) -> String {
    let (nodes, elements) = grid(side);
    let mut text =
        format!("# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {} float\n", nodes.len());
    nodes.into_iter().for_each(|node| writeln!(text, "{}", joined(node, " ")).unwrap());
    writeln!(text, "CELLS {} {}", elements.len(), 9 * elements.len()).unwrap();
    elements.iter().for_each(|&element| writeln!(text, "8 {}", joined(element, " ")).unwrap());
    text + &format!("CELL_TYPES {}\n{}", elements.len(), "12\n".repeat(elements.len()))
}

fn as_abaqus(side: usize) -> String {
    let ((nodes, elements), mut text) = (grid(side), "*NODE\n".to_owned());
    nodes.into_iter().zip(1..).for_each(|(node, label)| writeln!(text, "{label},{}", joined(node, ",")).unwrap());
    text += "*ELEMENT, TYPE=C3D8\n";
    elements
        .into_iter()
        .zip(1..)
        .for_each(|(it, label)| writeln!(text, "{label},{}", joined(it.map(|node| node + 1), ",")).unwrap());
    text
}

#[test]
fn the_papers_cube_as_an_explicit_mesh_is_the_same_lattice_in_a_small_package() {
    let (folder, folded) = (tempfile::tempdir().unwrap(), example("octahedral-cube"));
    for (name, mesh) in [("cube.vtk", as_vtk(30)), ("cube.inp", as_abaqus(30))] {
        let text = fs::read_to_string(example_path("octahedral-cube")).unwrap();
        let text =
            text.replace("box = [[0, 0, 0], [30, 30, 30]]\ndivisions = [30, 30, 30]", &format!("file = '{name}'"));
        fs::write(folder.path().join(name), mesh).unwrap();
        fs::write(folder.path().join("cube.toml"), text).unwrap();
        let (explicit, package) =
            (Model::open(folder.path().join("cube.toml")).unwrap(), folder.path().join("cube.transect"));
        explicit.write_package(&package).unwrap();
        let size = fs::metadata(&package).unwrap().len();
        assert_eq!(Model::open(&package).unwrap().fingerprint(), explicit.fingerprint());
        assert!(size < 450_000, "{name}: {size} bytes");
        let mut random = fastrand::Rng::with_seed(1);
        for at in (0..1500).map(|_| [(); 3].map(|()| random.f64() * 31.0 - 0.5)) {
            assert_eq!(holds(&explicit, at), holds(&folded, at), "{at:?}");
        }
    }
}

#[test]
fn an_abaqus_assembly_opens_with_its_instances_placed_and_its_sections_as_materials() {
    let part = as_abaqus(2) + "*Elset, elset=Low, generate\n1, 4, 1\n*ELSET,\n ELSET=High\n5, 6,\n7, 8\n** a comment\n";
    let sections = "*Solid Section, elset=low, material=a\n,\n*Solid Section, elset=HIGH, material=b\n";
    let assembly = "*Assembly\n*Instance, name=P-1, part=p\n10., 0., 0.\n10, 0, 0, 10, 0, 1, 90\n*End Instance\n*End Assembly\n*Node Print\nU";
    let model = open("job.inp", format!("*Heading\n*Part, name=P\n{part}{sections}*End Part\n{assembly}")).unwrap();
    let info = model.info();
    info.bounds()
        .concat()
        .into_iter()
        .zip([8.0, 0.0, 0.0, 10.0, 2.0, 2.0])
        .for_each(|(side, expected)| assert_near(side, expected, 1e-12));
    assert_near(info.material_volume("b").unwrap(), 4.0, 0.02);
    assert_eq!(element(&model, [9.5, 1.5, 1.5])["number"], 6);
}

#[test]
fn vtk_is_read_in_every_encoding() {
    let (nodes, elements) = grid(2);
    let (points, cells, ends) = (nodes.concat(), elements.concat(), (1..=8).map(|cell| 8 * cell).collect::<Vec<_>>());
    let (types, materials) = (vec![12; 8], vec![1, 1, 1, 1, 1, 1, 7, 7]);
    let big_endian =
        |numbers: &[usize]| numbers.iter().flat_map(|&number| (number as i32).to_be_bytes()).collect::<Vec<u8>>();
    let sections = [
        ("# vtk DataFile Version 5.1\nmesh\nBINARY\nDATASET UNSTRUCTURED_GRID\nPOINTS 27 int\n", &points),
        ("\nMETADATA\nINFORMATION 0\n\nCELLS 9 64\nOFFSETS vtktypeint32\n", &[&[0], &ends[..]].concat()),
        ("\nCONNECTIVITY vtktypeint32\n", &cells),
        ("\nCELL_TYPES 8\n", &types),
        ("\nCELL_DATA 8\nFIELD FieldData 1\nmaterial 1 8 int\n", &materials),
    ];
    let binary: Vec<u8> =
        sections.iter().flat_map(|(title, numbers)| [title.as_bytes(), &big_endian(numbers)].concat()).collect();
    let structured = format!(
        "# vtk DataFile Version 2.0\nmesh\nASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS 3 3 3\nPOINTS 27 float\n{}\nCELL_DATA 8\nSCALARS material int\nLOOKUP_TABLE default\n{}",
        joined(points.clone(), " "),
        joined(materials.clone(), " ")
    );
    let array = |name: &str, numbers: &[usize]| {
        let packed = miniz_oxide::deflate::compress_to_vec_zlib(&big_endian(numbers), 6);
        let [header, data] = [big_endian(&[1, 32768, 4 * numbers.len(), packed.len()]), packed]
            .map(|it| base64::prelude::BASE64_STANDARD.encode(it));
        format!("<DataArray type='Int32' Name='{name}' format='binary'>\n{header}{data}\n</DataArray>")
    };
    let xml = format!(
        "<VTKFile type='UnstructuredGrid' byte_order='BigEndian' compressor='vtkZLibDataCompressor'><UnstructuredGrid>\
        <Piece NumberOfPoints='27' NumberOfCells='8'><Points>{}</Points><Cells>{}</Cells><CellData>{}</CellData></Piece></UnstructuredGrid></VTKFile>",
        array("p", &points),
        array("connectivity", &cells) + &array("offsets", &ends) + &array("types", &types),
        array("material", &materials)
    );
    for (name, bytes) in [("a.vtk", binary), ("b.vtk", structured.into()), ("c.vtu", xml.into())] {
        let model = open(name, &bytes).unwrap();
        assert_eq!(
            (nominal(&model, [0.5; 3], "material 1"), nominal(&model, [1.5; 3], "material 7")),
            (1.0, 1.0),
            "{name}"
        );
        // A file that is cut short anywhere is refused, or opens whole but for its materials.
        for length in (0..bytes.len()).step_by(13) {
            assert!(open(name, &bytes[..length]).ok().is_none_or(|cut| holds(&cut, [1.5; 3])), "{name} at {length}");
        }
    }
}

#[test]
fn bad_meshes_are_refused_by_name() {
    for (name, text, cause) in [
        ("a.inp", as_abaqus(1) + "*ELEMENT, TYPE=C3D15V\n2, 1, 2, 3, 5", "C3D15V"),
        ("a.inp", as_abaqus(1) + "2, 1, 2, 3, 4, 5, 6, 7, 99", "node 99"),
        ("a.inp", as_abaqus(1) + "2, 1, 2, 3", "needs 8 nodes"),
        ("a.inp", as_abaqus(1) + "2,1,2,4,3,5,6,8,7\n3,1,2,4,3,5,6,8,7", "share one face"),
        ("a.inp", as_abaqus(1) + "*INCLUDE, INPUT=more.inp", "`more.inp` is missing"),
        ("a.vtk", as_vtk(1).replace("POINTS 8", "POINTS 999999999999"), "at most"),
        ("a.vtk", as_vtk(1).replace("8 0 1", "8 0 77"), "not one of the 8"),
        ("a.vtk", as_vtk(1).replace("\n12\n", "\n10\n"), "wrong number"),
        ("a.vtk", as_vtk(1).replace("\n12\n", "\n42\n"), "polyhedron"),
    ] {
        let error = open(name, text).unwrap_err();
        assert!(error.message().contains(cause), "`{cause}` is not in: {error}");
    }
    let ranged = open("a.inp", as_abaqus(1) + "*ELSET, ELSET=all, GENERATE\n1, 999999999999999999").unwrap();
    assert_eq!(element(&ranged, [0.5; 3])["neighbours"], json!([]));
}

/// A 3MF file of one lattice between (0, 0, 0), (10, 0, 0) and (10, 0, 0.001). Object 2 is the tetrahedron x + y + z < 5.
fn beams(attributes: &str, content: &str, transform: &str) -> Result<Model, transect::Error> {
    let vertices = |points: &[[f64; 3]]| {
        points.iter().map(|[x, y, z]| format!("<vertex x='{x}' y='{y}' z='{z}'/>")).collect::<String>()
    };
    let triangles = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]
        .map(|[a, b, c]| format!("<triangle v1='{a}' v2='{b}' v3='{c}'/>"))
        .concat();
    let model = format!(
        "<model xmlns='http://schemas.microsoft.com/3dmanufacturing/core/2015/02' requiredextensions='b' \
        xmlns:b='http://schemas.microsoft.com/3dmanufacturing/beamlattice/2017/02'><resources>\
        <basematerials id='3'><base name='soft' displaycolor='#112233'/><base name='hard' displaycolor='#445566'/></basematerials>\
        <object id='2'><mesh><vertices>{}</vertices><triangles>{triangles}</triangles></mesh></object>\
        <object id='1' pid='3' pindex='0'><mesh><vertices>{}</vertices><b:beamlattice radius='1' minlength='0.01' {attributes}>{content}\
        </b:beamlattice></mesh></object></resources><build><item objectid='1' transform='{transform}'/></build></model>",
        vertices(&[[-9.0; 3], [23.0, -9.0, -9.0], [-9.0, 23.0, -9.0], [-9.0, -9.0, 23.0]]),
        vertices(&[[0.0; 3], [10.0, 0.0, 0.0], [10.0, 0.0, 0.001]]),
    );
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file("3D/3dmodel.model", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(model.as_bytes()).unwrap();
    open("beams.3mf", zip.finish().unwrap().into_inner())
}

#[test]
fn beams_have_their_caps_balls_clipping_and_transforms() {
    let one = |attributes: &str| {
        format!("<b:beams><b:beam v1='0' v2='1' {attributes}/><b:beam v1='1' v2='2' r1='9'/></b:beams>")
    };
    // A ball of radius 2 and the cylinder of radius 1 from its centre share this much.
    let shared = 2.0 / 3.0 * PI * (8.0 - 3_f64.powf(1.5));
    let ball = 32.0 / 3.0 * PI - shared;
    for (attributes, content, transform, volume) in [
        ("", one(""), "", PI * (10.0 + 4.0 / 3.0)),
        ("cap='butt'", one("r1='2' r2='1'"), "", PI * 70.0 / 3.0),
        ("cap='butt'", one("r1='2' r2='1' cap1='hemisphere'"), "", PI * 86.0 / 3.0),
        ("cap='butt' ballmode='all' ballradius='2'", one(""), "", PI * 10.0 + 2.0 * ball),
        (
            "cap='butt' ballmode='mixed' ballradius='5'",
            one("") + "<b:balls><b:ball vindex='1' r='2'/></b:balls>",
            "",
            PI * 10.0 + ball,
        ),
        ("cap='butt' clippingmode='inside' clippingmesh='2'", one(""), "", PI * 5.0),
        ("clipping='outside' clippingmesh='2'", one("cap1='butt'"), "", PI * (5.0 + 2.0 / 3.0)),
        ("cap='butt'", one(""), "1 0 0 0 3 0 0 0 1 5 5 5", PI * 30.0),
        ("cap='butt'", one(""), "0 2 0 -2 0 0 0 0 2 5 5 5", PI * 80.0),
    ] {
        assert_near(beams(attributes, &content, transform).unwrap().info().volume(), volume, 0.006 * volume);
    }
    // Only a whole sphere bulges from a tapering beam.
    let bulges = |cap: &str| holds(&beams(cap, &one("r1='4' r2='1'"), "").unwrap(), [1.0, 3.8, 0.0]);
    assert!(bulges("") && !bulges("cap='hemisphere'"));
    assert_eq!(nominal(&beams("", &one("p1='1'"), "").unwrap(), [5.0, 0.0, 0.0], "hard"), 1.0);
    assert_eq!(nominal(&beams("", &one(""), "").unwrap(), [5.0, 0.0, 0.0], "soft"), 1.0);
    assert!(beams("", &one("r1='-1'"), "").unwrap_err().message().contains("above zero"));
}
