use std::f64::consts::PI;

use super::section::{self, Frame, SectionRequest, Shading};
use super::{line, surface};
use crate::field::Vec3;
use crate::part::Part;

fn bar() -> Part {
    Part::load(include_str!("../../models/bar.toml")).unwrap()
}

fn solid(shape: &str) -> Part {
    Part::load(&format!("format = 1\nmaterials.A = {{}}\nregions.body = {{ shape = \"{shape}\", material = 'A' }}"))
        .unwrap()
}

/// Looks along +y, with x to the right.
fn envelope(centre: [f64; 3], pixel: f64, [width, height]: [usize; 2], shading: Shading) -> SectionRequest {
    let frame = Frame { centre, right: [1.0, 0.0, 0.0], up: [0.0, 0.0, 1.0], pixel, width, height };
    SectionRequest { frame, shading, hidden: vec![], annotated: true }
}

#[test]
fn a_section_shows_a_lopsided_part_the_right_way_up() {
    let part = solid("box([0, 0, 0], [6, 1, 1]) or box([0, 0, 0], [2, 1, 4])");
    let picture = section::draw(&part, &envelope([3.0, 0.5, 2.0], 1.0, [8, 6], Shading::Mixed)).unwrap();
    let art = |row: &[u8]| row.chunks(4).map(|pixel| if pixel[3] > 0 { '#' } else { '.' }).collect::<String>();
    let rows: Vec<String> = picture.rgba.chunks(32).map(art).collect();
    assert_eq!(rows, ["........", ".##.....", ".##.....", ".##.....", ".######.", "........"]);
}

#[test]
fn the_outline_of_a_box_runs_level_and_upright_through_its_corners() {
    let part = solid("box([0, 0, 0], [30, 1, 10])");
    let picture = section::draw(&part, &envelope([15.0, 0.5, 5.0], 1.0, [34, 14], Shading::Mixed)).unwrap();
    let line = &picture.outlines[0].lines[0];
    assert!(line.windows(2).all(|ends| ends[0][0] == ends[1][0] || ends[0][1] == ends[1][1]), "{line:?}");
    assert!(
        [[1.5, 1.5], [31.5, 1.5], [31.5, 11.5], [1.5, 11.5]].iter().all(|corner| line.contains(corner)),
        "{line:?}"
    );
}

#[test]
fn half_of_each_material_is_the_mean_of_their_colours() {
    let picture = section::draw(&bar(), &envelope([25.0, 10.0, 17.5], 1.0, [1, 1], Shading::Mixed)).unwrap();
    let mean = [230.0 / 2.0, (159.0 + 114.0) / 2.0, 178.0 / 2.0, 255.0];
    assert!(picture.rgba.iter().zip(mean).all(|(&channel, mean)| (f64::from(channel) - mean).abs() <= 0.5));
}

#[test]
fn contours_of_a_linear_gradient_are_evenly_spaced() {
    let request = envelope([25.0, 10.0, 17.5], 0.25, [301, 201], Shading::Fraction { component: 1 });
    let picture = section::draw(&bar(), &request).unwrap();
    assert_eq!((picture.contours.len(), picture.outlines.len(), picture.labels.len()), (9, 3, 3));
    for contour in &picture.contours {
        assert_eq!(contour.lines.len(), 1);
        for [_, row] in &contour.lines[0] {
            assert!((17.5 - (row - 100.0) * 0.25 - (10.0 + 15.0 * contour.level)).abs() < 1e-3);
        }
    }
}

#[test]
fn a_section_in_an_outer_face_shows_the_part() {
    for y in [0.0, 20.0] {
        let picture = section::draw(&bar(), &envelope([25.0, y, 17.5], 1.0, [20, 20], Shading::Mixed)).unwrap();
        assert!(picture.rgba.chunks(4).all(|pixel| pixel[3] == 255));
    }
}

#[test]
fn a_curved_edge_stays_sharp_at_a_million_times_zoom() {
    let part = solid("sphere([1000, 0, 0], 5)");
    let picture = section::draw(&part, &envelope([1003.0, 0.0, 4.0], 1e-5, [40, 40], Shading::Mixed)).unwrap();
    for (index, pixel) in picture.rgba.chunks(4).enumerate() {
        let beyond = 3.0 * ((index % 40) as f64 - 19.5) + 4.0 * (19.5 - (index / 40) as f64);
        assert_eq!(pixel[3] == 0, beyond > 0.0);
    }
}

#[test]
fn surfaces_are_closed_and_face_outward() {
    for (shape, volume) in [
        ("box([1, 2, 3], [11, 7, 5])", 100.0),
        ("rotate(cylinder([0, 0, 0], [0, 0, 10], 3), [1, 1, 0], 0.7)", 90.0 * PI),
        ("box([0, 0, 0], [10, 10, 10]) and not box([2, 2, 5], [8, 8, 10])", 820.0),
    ] {
        let surface = &surface::of_regions(&solid(shape), 40, |_| true)[0];
        let corners =
            |triangle: &[u32; 3]| triangle.map(|vertex| Vec3::from(surface.positions[vertex as usize].map(f64::from)));
        let enclosed: f64 = surface.triangles.iter().map(corners).map(|[a, b, c]| a.dot(&b.cross(&c)) / 6.0).sum();
        let net_area: Vec3 = surface.triangles.iter().map(corners).map(|[a, b, c]| (b - a).cross(&(c - a))).sum();
        assert!((enclosed / volume - 1.0).abs() < 0.005, "{shape}: {enclosed}");
        assert!(net_area.norm() < 1e-3, "{shape}: {net_area}");
    }
}

#[test]
fn stations_bracket_every_boundary() {
    let shares = line::stations(&bar(), [Vec3::new(5.0, 5.0, -3.0), Vec3::new(5.0, 5.0, 40.0)], 3);
    assert!(shares.is_sorted());
    for boundary in [0.0, 10.0, 25.0, 35.0] {
        let near: Vec<f64> =
            shares.iter().map(|share| 43.0 * share - 3.0 - boundary).filter(|gap| gap.abs() < 1e-3).collect();
        assert!(near.len() == 2 && near[0] < 0.0 && near[1] > 0.0, "{boundary}: {near:?}");
    }
}

#[test]
fn a_ray_passes_hidden_regions_and_flush_pockets() {
    let down = [Vec3::new(5.0, 5.0, 90.0), Vec3::new(5.0, 5.0, -90.0)];
    let pocket = solid("box([0, 0, 0], [10, 10, 10]) and not box([2, 2, 5], [8, 8, 10])");
    for (part, hidden, height) in [(bar(), vec![], 35.0), (bar(), vec![2], 25.0), (pocket, vec![], 5.0)] {
        assert!((line::first_hit(&part, down, &hidden).unwrap().z - height).abs() < 1e-3);
    }
    assert_eq!(line::first_hit(&bar(), down, &[0, 1, 2]), None);
}

#[test]
fn rounding_a_picked_point_keeps_it_in_the_part() {
    let point = line::rounded(&solid("sphere([0, 0, 0], 5)"), Vec3::new(2.88, 2.88, 2.88), 0.1);
    assert!(point.norm() <= 5.0 && point.iter().all(|coordinate| [2.8, 2.9].contains(coordinate)), "{point}");
}

#[test]
fn only_regions_with_fine_features_are_left_to_rays() {
    let feature_size = |shape: &str| surface::feature_sizes(&solid(shape), 80)[0];
    for plain in ["sphere([0, 0, 0], 5)", "box([0, 0, 0], [100, 60, 1])", "torus([0, 0, 0], 15, 3)"] {
        assert!(feature_size(plain).is_none(), "{plain}");
    }
    for (size, radius) in [(3.0, 0.3), (0.2, 0.02)] {
        let found = feature_size(&format!("box([0, 0, 0], [30, 30, 30]) and lattice('sc', {size}, {radius})")).unwrap();
        assert!((radius..3.0 * radius).contains(&found.thickness), "{found:?}");
    }
}

#[test]
fn a_point_cloud_is_of_the_struts_own_surfaces_and_covers_what_they_do() {
    let part = solid("box([0.5, 0.5, 0.5], [30.5, 30.5, 30.5]) and lattice('sc', 1, 0.1)");
    let feature_size = surface::feature_sizes(&part, 80)[0].unwrap();
    let frame = section::Frame {
        centre: [9.0, 9.0, 15.0],
        right: [1.0, 0.0, 0.0],
        up: [0.0, 1.0, 0.0],
        pixel: 0.02,
        width: 150,
        height: 100,
    };
    let request = super::point_cloud::PointCloudRequest {
        region: 0,
        feature_size,
        frame,
        rays: 1,
        cut: Some(([0.0, 0.0, 1.0], 20.5)),
    };
    let points = super::point_cloud::of_region(&part, &request).unwrap();
    // From above, bars 0.2 wide at a pitch of 1 hide 1 − 0.8² of the view.
    assert_eq!(points.positions.len(), 150 * 100 * 36 / 100);
    for (position, normal) in points.positions.iter().zip(&points.normals) {
        let [x, y, z] = position.map(|coordinate| f64::from(coordinate) + 15.5);
        let [x, y] = [x, y].map(|coordinate| (coordinate - coordinate.round()).abs());
        let height = (0.01 - x.min(y).powi(2)).sqrt();
        let (depth, upward) = if x.hypot(y) < 0.1 { (20.5, 1.0) } else { (20.0 + height, height / 0.1) };
        assert!((z - depth).abs() < 0.01 && (f64::from(normal[2]) - upward).abs() < 0.1, "{x} {y} {z} {normal:?}");
    }
}
