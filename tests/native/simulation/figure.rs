//! The operating curve: the share of coupons that pass, against how far they are from nominal.

use super::coupon::LIMIT;

/// Okabe and Ito's colours, each with its own dashes so that colour is not all that tells them apart.
const STROKES: [(&str, &str); 3] = [("#0072b2", "none"), ("#d55e00", "8 4"), ("#009e73", "2 3")];

/// Each curve is a name and its points `(offset, share passed)`.
pub fn svg(curves: &[(&str, Vec<(f64, f64)>)]) -> String {
    let x = |offset: f64| (64.0 + offset * 7800.0).round();
    let y = |share: f64| (290.0 - share * 230.0).round();
    let text = |x: f64, y: f64, anchor: &str, words: &str| {
        format!(r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>"#)
    };
    let title = "Synthetic coupons that pass: 100 at each offset, read at 50 points";
    let mut lines = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 340" font-family="sans-serif" font-size="13">"#
            .into(),
        format!("<title>{title}</title>"),
        r#"<rect width="640" height="340" fill="white"/>"#.into(),
        format!(r##"<path d="M{} {}H{}V{}H{}z" fill="#eee"/>"##, x(LIMIT), y(1.0), x(0.07), y(0.0), x(LIMIT)),
        text(x(0.0), 30.0, "start", title),
        text(x(0.06), y(0.87), "middle", "Out of tolerance"),
        text(x(0.035), 330.0, "middle", "True offset from nominal, in percentage points of IN625 (the limit is 5)"),
    ];
    for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
        lines.push(format!(r##"<path d="M{} {}H{}" stroke="#ccc"/>"##, x(0.0), y(share), x(0.07)));
        lines.push(text(x(0.0) - 8.0, y(share) + 4.0, "end", &format!("{} %", share * 100.0)));
    }
    lines.extend((0..=7).map(|points| text(x(f64::from(points) / 100.0), 308.0, "middle", &points.to_string())));
    for (((name, points), (color, dashes)), row) in curves.iter().zip(STROKES).zip([0.0, 1.0, 2.0]) {
        let stroke = format!(r#"fill="none" stroke="{color}" stroke-width="2" stroke-dasharray="{dashes}""#);
        let points: Vec<String> = points.iter().map(|&(offset, share)| format!("{},{}", x(offset), y(share))).collect();
        let key = y(0.44) + 15.0 * row;
        lines.push(format!(r#"<polyline points="{}" {stroke}/>"#, points.join(" ")));
        lines.push(format!(r#"<path d="M80 {key}h32" {stroke}/>"#));
        lines.push(text(120.0, key + 4.0, "start", name));
    }
    lines.join("\n") + "\n</svg>\n"
}
