//! Tells which of some files make a scan, and puts numbered slices in order.

use std::collections::BTreeMap;

use crate::base::error::{Error, Result};
use crate::base::numbers::counted;

const HEADERS: [&str; 4] = ["nrrd", "nhdr", "mha", "mhd"];
const IMAGES: [&str; 3] = ["tif", "tiff", "png"];

fn has_extension(name: &str, extensions: &[&str]) -> bool {
    let own = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    // macOS leaves a `._` file beside each file that it copies to a stick.
    !name.starts_with("._") && extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension))
}

pub(crate) fn is_header_name(name: &str) -> bool {
    has_extension(name, &HEADERS)
}

pub(crate) fn is_image_name(name: &str) -> bool {
    has_extension(name, &IMAGES)
}

/// The last number before the extension, and the text on either side of it.
fn numbered(name: &str) -> Option<(u64, [&str; 2])> {
    let end = name[..name.rfind('.')?].rfind(|c: char| c.is_ascii_digit())? + 1;
    let before = name[..end].trim_end_matches(|c: char| c.is_ascii_digit());
    Some((name[before.len()..end].parse().ok()?, [before, &name[end..]]))
}

/// One header, or the slices from the lowest number up. Images that are left out get a note.
pub(super) fn chosen(names: &[String], notes: &mut Vec<String>) -> Result<Vec<String>> {
    if let [only] = names {
        return Ok(vec![only.clone()]);
    }
    match Vec::from_iter(names.iter().filter(|name| is_header_name(name)))[..] {
        [] => {}
        [header] => return Ok(vec![header.clone()]),
        [first, second, ..] => {
            return Err(Error::new(format!("{first} and {second} are two scans: give one at a time")));
        }
    }
    let images: Vec<&String> = names.iter().filter(|name| is_image_name(name)).collect();
    let mut families: BTreeMap<[&str; 2], Vec<(u64, &String)>> = BTreeMap::new();
    for &name in &images {
        if let Some((number, family)) = numbered(name) {
            families.entry(family).or_default().push((number, name));
        }
    }
    let mut series = families.into_values().filter(|family| family.len() > 1);
    let mut slices = match (series.next(), series.next(), &images[..]) {
        (_, _, []) => return Err(Error::new("there is no TIFF, PNG, NRRD or MetaImage file among these")),
        (_, _, &[only]) => return Ok(vec![only.clone()]),
        (Some(slices), None, _) => slices,
        (Some(first), Some(second), _) => {
            let [first, second] = [first[0].1, second[0].1];
            return Err(Error::new(format!("{first} and {second} are of two series of slices: give one at a time")));
        }
        (None, _, [first, second, ..]) => {
            return Err(Error::new(format!(
                "{first} and {second} are not numbered slices of one volume: give one image at a time"
            )));
        }
    };
    slices.sort();
    let step = slices.windows(2).map(|pair| pair[1].0 - pair[0].0).min().unwrap_or(1);
    if let Some(pair) = slices.windows(2).find(|pair| step == 0 || pair[1].0 - pair[0].0 != step) {
        let fault = if step == 0 { "two slices have one number, near" } else { "a slice is missing between" };
        return Err(Error::damaged(format!("{fault} {} and {}", pair[0].1, pair[1].1)));
    }
    notes.extend(
        (step > 1).then(|| format!("The slices are numbered in steps of {step}, and are taken as neighbours.")),
    );
    if let Some(other) = images.iter().find(|&&name| slices.iter().all(|(_, slice)| *slice != name)) {
        let count = counted(images.len() - slices.len(), "image");
        notes.push(format!("Left out, as not of the numbered series: {count}, such as {other}."));
    }
    Ok(slices.into_iter().map(|(_, name)| name.clone()).collect())
}
