//! What the page to print says of a map.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::synthetic::{Bench, SECTION, mixture, nominal};

fn report(bench: &Bench, flags: &str) -> String {
    let run = bench.inspect(&format!("{SECTION} {flags} --report report.html"));
    std::fs::read_to_string(bench.folder.path().join("report.html")).expect(&run.stderr)
}

/// The column and the row of each pixel of this colour in the first picture, and the picture's size.
fn pixels_of(html: &str, color: [u8; 3]) -> (Vec<[f64; 2]>, [f64; 2]) {
    let text = html.split("data:image/png;base64,").nth(1).unwrap().split('"').next().unwrap();
    let mut reader = png::Decoder::new(std::io::Cursor::new(STANDARD.decode(text).unwrap())).read_info().unwrap();
    let (width, height) = reader.info().size();
    let mut rgba = vec![0; 4 * (width * height) as usize];
    reader.next_frame(&mut rgba).unwrap();
    let found = rgba.chunks(4).zip(0..).filter(|(pixel, _)| pixel[..3] == color);
    let places = found.map(|(_, place)| [place % width, place / width].map(f64::from));
    (places.collect(), [width, height].map(f64::from))
}

#[test]
fn a_defect_is_listed_and_pictured_where_it_is() {
    let elements = |x: f64, z: f64| match ((x / 2.0) as u32, (z / 2.0) as u32) {
        (7, 11) => mixture(nominal(z) + 0.2),
        (2, 5) => [0.1; 7],
        _ => mixture(nominal(z)),
    };
    let html = report(&Bench::new().with_elements([40, 80], 0.5, 0.0, elements), "--pixel 0.5 --cell 2");
    for words in ["<td>15, 5, 23</td>", "4 mm²", "Cells of 2 mm", "16 with a total under 80 %", ">masked<", ">≥+10<"]
    {
        assert!(html.contains(words), "{words}");
    }
    assert!(html.matches("<tbody>").count() < 10, "the 200 cells are not listed");

    // The red end of RdBu. A square of 2 mm gives the scale, and its middle is 5 mm right of the part's and 3 mm above.
    let (red, [width, height]) = pixels_of(&html, [178, 24, 43]);
    let millimetre = (red.len() as f64).sqrt() / 2.0;
    let [column, row] = [0, 1].map(|axis| red.iter().map(|it| it[axis] + 0.5).sum::<f64>() / red.len() as f64);
    let offset = [(column - width / 2.0) / millimetre, (height / 2.0 - row) / millimetre];
    assert!((offset[0] - 5.0).abs() < 0.2 && (offset[1] - 3.0).abs() < 0.2, "{offset:?}");
}

#[test]
fn hundreds_of_defects_still_make_a_short_report() {
    let is_spoiled = |x: f64, z: f64| (x as u32).is_multiple_of(2) && (z as u32).is_multiple_of(2);
    let elements = |x, z| mixture((nominal(z) - if is_spoiled(x, z) { 0.2 } else { 0.0 }).abs());
    let html = report(&Bench::new().with_elements([20, 40], 1.0, 0.1, elements), "--pixel 1 --cell 1");
    assert!(html.contains("These are 30 of 1"), "there are nearly 200");
    assert!(html.matches("<tr>").count() < 90 && html.len() < 2_000_000);
}
