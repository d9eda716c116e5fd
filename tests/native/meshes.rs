//! Meshes as shapes, with the faults that real files have. Every mesh here is synthetic.

use std::f64::consts::{PI, TAU};
use std::fs;

use transect::{Error, Model, StackOptions};

use crate::support::{abc, assert_near, nominal};

pub type Triangle = [[f64; 3]; 3];

pub fn block(min: [f64; 3], max: [f64; 3]) -> Vec<Triangle> {
    let corner = |bits: usize| [0, 1, 2].map(|axis| if bits >> axis & 1 == 0 { min[axis] } else { max[axis] });
    let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    faces.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).map(|corners| corners.map(corner)).collect()
}

pub fn cube() -> Vec<Triangle> {
    block([0.0; 3], [10.0; 3])
}

/// Of radii 15 and 5, about z.
fn torus(around: usize, across: usize) -> Vec<Triangle> {
    let point = |i: usize, j: usize| {
        let (u, v) = (TAU * (i % around) as f64 / around as f64, TAU * (j % across) as f64 / across as f64);
        [(15.0 + 5.0 * v.cos()) * u.cos(), (15.0 + 5.0 * v.cos()) * u.sin(), 5.0 * v.sin()]
    };
    let quad = |i, j| {
        [[point(i, j), point(i + 1, j), point(i + 1, j + 1)], [point(i, j), point(i + 1, j + 1), point(i, j + 1)]]
    };
    (0..around).flat_map(|i| (0..across).flat_map(move |j| quad(i, j))).collect()
}

pub fn inverted(triangles: Vec<Triangle>) -> Vec<Triangle> {
    triangles.into_iter().map(|[a, b, c]| [a, c, b]).collect()
}

/// Binary, with the header that misleads.
pub fn stl(triangles: &[Triangle]) -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid, but binary").into_bytes();
    bytes.extend((triangles.len() as u32).to_le_bytes());
    for triangle in triangles {
        bytes.extend([0.0; 3].iter().chain(triangle.as_flattened()).flat_map(|&number| (number as f32).to_le_bytes()));
        bytes.extend([0, 0]);
    }
    bytes
}

fn text_stl(name: &str, triangles: &[Triangle]) -> String {
    let facet = |triangle: &Triangle| {
        let vertices = triangle.map(|[x, y, z]| format!("vertex {x} {y} {z}\n")).concat();
        format!("facet normal 0 0 0\nouter loop\n{vertices}endloop\nendfacet\n")
    };
    format!("solid {name}\n{}endsolid\n", triangles.iter().map(facet).collect::<String>())
}

pub fn region(shape: &str) -> String {
    abc(&format!("[regions.body]\nshape = \"{shape}\"\nmaterial = 'A'"))
}

pub fn model_with(text: &str, files: &[(&str, &[u8])]) -> Result<Model, Error> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    fs::write(folder.path().join("model.toml"), text).unwrap();
    Model::open(folder.path().join("model.toml"))
}

/// Under a name that says nothing of its format.
pub fn open(bytes: impl AsRef<[u8]>) -> Result<Model, Error> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("part.dat"), bytes).unwrap();
    Model::open(folder.path().join("part.dat"))
}

#[track_caller]
pub fn assert_refused(opened: Result<Model, Error>, cause: &str) {
    let error = opened.unwrap_err().to_string();
    assert!(error.contains(cause), "`{cause}` is not in: {error}");
}

fn distance(triangles: &[Triangle]) -> impl Fn([f64; 3]) -> f64 + use<> {
    let space = "[regions.space]\nshape = 'box([-50, -50, -50], [50, 50, 50])'";
    let text = abc(&format!("{space}\nfractions = {{ A = \"0.5 + distance(mesh('m.stl')) / 200\", B = 'rest' }}"));
    let model = model_with(&text, &[("m.stl", &stl(triangles))]).unwrap();
    move |at| 200.0 * (nominal(&model, at, "A") - 0.5)
}

#[test]
fn distance_is_exact_at_faces_edges_and_corners() {
    let to_cube = distance(&cube());
    for (at, expected) in
        [([5.0, 5.0, 12.0], 2.0), ([13.0, 14.0, 5.0], 5.0), ([-1.0, -2.0, -2.0], 3.0), ([4.0, 5.0, 5.0], -4.0)]
    {
        assert_near(to_cube(at), expected, 1e-9);
    }
}

#[test]
fn distance_ignores_faces_that_are_buried() {
    let touching = distance(&[cube(), block([10.0, 0.0, 0.0], [20.0, 10.0, 10.0])].concat());
    assert_near(touching([9.5, 5.0, 4.0]), -4.0, 1e-9);
    // The nearest point is on the edge where the two shells cross, at x = y = 10.
    let crossing = distance(
        &[block([0.0, 0.0, -20.0], [20.0, 10.0, 20.0]), block([1.0, 1.0, -21.0], [10.0, 20.0, 21.0])].concat(),
    );
    assert_near(crossing([8.0, 8.5, 0.0]), -2.5, 1e-9);
}

#[test]
fn faulty_meshes_are_repaired_and_say_so() {
    let mut random = fastrand::Rng::with_seed(1);
    let unwelded = cube().iter().map(|it| it.map(|at| at.map(|value| value + 1e-3 * random.f64()))).collect();
    let one_turned = [inverted(cube()[..1].to_vec()), cube()[1..].to_vec()].concat();
    let cavity = inverted(block([2.0; 3], [7.0; 3]));
    let cases: [(Vec<Triangle>, f64, &str); 9] = [
        (cube(), 1000.0, ""),
        (unwelded, 1000.0, "welded"),
        (cube()[1..].to_vec(), 1000.0, "closed 1 hole"),
        (one_turned, 1000.0, "turned 1 triangle"),
        (inverted(cube()), 1000.0, "right way out"),
        ([cube(), block([5.0; 3], [15.0; 3])].concat(), 1875.0, ""),
        ([cube(), inverted(block([20.0; 3], [25.0; 3]))].concat(), 1125.0, "right way out"),
        ([cube(), cavity.clone()].concat(), 875.0, ""),
        (inverted([cube(), cavity].concat()), 875.0, "right way out"),
    ];
    for (triangles, volume, repair) in cases {
        let model = open(stl(&triangles)).unwrap();
        assert_near(model.info().volume(), volume, 0.005 * volume);
        let told = model.warnings().concat();
        assert!(told.contains(repair) && told.is_empty() == repair.is_empty(), "{volume} {repair}: {told}");
    }
}

#[test]
fn a_mesh_that_is_there_twice_is_one_solid() {
    assert_near(open(stl(&[cube(), cube()].concat())).unwrap().info().volume(), 1000.0, 5.0);
}

#[test]
fn what_is_no_solid_is_refused_with_the_reason() {
    assert_refused(open(stl(&cube()[..2])), "encloses nothing");
    assert_refused(open(stl(&[])), "no triangles");
    assert_refused(open(&stl(&cube())[..400]), "cut short");
    assert_refused(open(text_stl("", &cube()).replace("endsolid", "")), "cut short");
    assert_refused(open(stl(&block([0.0; 3], [f64::NAN; 3]))), "not a number");
    assert_refused(open("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 4\n"), ":4:7: `4` is none of the 3 vertices");
    assert_refused(open("ISO-10303-21;\nHEADER;"), "Save package");
}

#[test]
fn a_body_is_chosen_by_name() {
    let file = text_stl("large", &cube()) + &text_stl("small one", &block([20.0; 3], [22.0; 3]));
    let with = |shape| model_with(&region(shape), &[("m.stl", file.as_bytes())]);
    assert_eq!(with("mesh('m.stl', 'small one')").unwrap().info().bounds(), [[20.0; 3], [22.0; 3]]);
    assert_eq!(with("translate(mesh('m.stl'), [1, 1, 1])").unwrap().info().bounds(), [[1.0; 3], [23.0; 3]]);
    assert_refused(with("mesh('m.stl', 'larg')"), "`large`");
}

#[test]
fn a_torus_has_its_volume_and_its_voxels() {
    let model = open(stl(&torus(160, 60))).unwrap();
    assert_near(model.info().volume() / (2.0 * PI * PI * 15.0 * 25.0), 1.0, 0.01);
    let folder = tempfile::tempdir().unwrap();
    model.write_stack(&StackOptions::new([0.25, 0.25, 2.5]), folder.path().join("stack"), |_, _| {}).unwrap();
    let file = fs::read(folder.path().join("stack/slice_0002.png")).unwrap();
    let mut reader = png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap();
    let mut pixels = vec![0; 4 * 160 * 160];
    reader.next_frame(&mut pixels).unwrap();
    for (index, pixel) in pixels.chunks(4).enumerate() {
        let [x, y] = [index % 160, index / 160].map(|step| (step as f64 + 0.5) / 4.0 - 20.0);
        let beyond = (x.hypot(y) - 15.0).hypot(1.25) - 5.0;
        assert!(beyond.abs() < 0.02 || (pixel[3] == 255) == (beyond < 0.0), "{x}, {y}");
    }
}

#[test]
fn no_damage_to_a_file_causes_a_panic() {
    let mut random = fastrand::Rng::with_seed(2);
    for whole in [stl(&cube()), text_stl("a", &cube()).into_bytes(), crate::imports::graded_amf().into_bytes()] {
        let opened = (0..150).filter(|_| {
            let mut bytes = whole.clone();
            (0..3).for_each(|_| bytes[random.usize(..whole.len())] = *random.choice(b"0179-e. <\xff").unwrap());
            open(bytes).is_ok()
        });
        assert!(opened.count() < 150);
    }
}

/// A prism 2 high on an L of area 3, with its faces before its vertices and properties that are of no use.
fn ply(format: &str, line_end: &str) -> Vec<u8> {
    let outline = [[2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0], [0.0, 0.0], [2.0, 0.0]];
    let mut faces = vec![vec![5, 4, 3, 2, 1, 0], vec![6, 7, 8, 9, 10, 11]];
    faces.extend((0..6).map(|at| vec![at, (at + 1) % 6, (at + 1) % 6 + 6, at + 6]));
    let header = format!(
        "ply\nformat {format} 1.0\ncomment synthetic\nelement face 8\nproperty uchar flags\nproperty list uchar short vertex_index\n\
        element vertex 12\nproperty float z\nproperty float x\nproperty double y\nend_header\n"
    );
    let mut bytes = header.replace('\n', line_end).into_bytes();
    let mut put = |text: String, little_endian: &[u8]| match format {
        "ascii" => bytes.extend((text + " ").bytes()),
        "binary_little_endian" => bytes.extend(little_endian),
        _ => bytes.extend(little_endian.iter().rev()),
    };
    for face in faces {
        // The first byte of the data is then a line feed.
        [10, face.len() as u8].into_iter().for_each(|byte| put(byte.to_string(), &[byte]));
        face.into_iter().for_each(|corner: i16| put(corner.to_string(), &corner.to_le_bytes()));
    }
    for (z, [x, y]) in [0_f32, 2.0].into_iter().flat_map(|z| outline.map(|corner: [f64; 2]| (z, corner))) {
        [z, x as f32].into_iter().for_each(|number| put(number.to_string(), &number.to_le_bytes()));
        put(y.to_string(), &y.to_le_bytes());
    }
    bytes
}

#[test]
fn a_ply_file_is_read_as_text_and_in_both_byte_orders() {
    for (format, line_end) in [("ascii", "\r\n"), ("binary_little_endian", "\n"), ("binary_big_endian", "\r")] {
        let bytes = ply(format, line_end);
        let info = open(&bytes).unwrap().info();
        assert_near(info.volume(), 6.0, 0.04);
        assert_eq!((info.bounds(), info.warnings()), ([[0.0; 3], [2.0; 3]], &[][..]));
        assert_refused(open(&bytes[..bytes.len() - 5]), "cut short");
    }
    let text = String::from_utf8(ply("ascii", "\n")).unwrap();
    assert_refused(open(text.replace("6 5 4 3", "6 12 4 3")), "none of the 12");
    assert_refused(open(text.replace("vertex_index", "texcoord")), "no faces");
    assert_refused(open(text.replace("short", "half")), "not a valid line");
    assert_refused(open(text.clone() + "1 2 3"), "more numbers than");
    assert!(open(text.replace("flags", "red")).unwrap().warnings()[0].contains("colours"));
}
