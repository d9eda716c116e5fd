//! What each layer of a map holds: of what, as a share of what, and in which unit.

use super::raster::Layer;
use super::{format, refusals};
use crate::base::element::Element;
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::significant;
use crate::measure::cells::{Channels, Subject};
use crate::measure::question::{Choice, Effect, Question};
use crate::measure::table::{ChannelName, Measurand, Signal};
use crate::measure::{ColumnReport, ImportReport, ReadOptions, Scale, ValueBasis};
use crate::part::{Basis, Part};

/// A map's scale is told from about so many of its pixels.
const SAMPLED: usize = 4096;
/// Noise takes no amount beyond this share of the whole, but in a few pixels.
const MOST_AMOUNT: f64 = 1.5;

/// A layer, with the file that it came in.
pub(super) struct Source<'a> {
    pub file: &'a str,
    /// Whether the file has no other layer, so that its name may say what this is.
    pub is_alone: bool,
    pub layer: Layer,
}

/// One channel's pixels. The factor turns them into per cent of an element, or into a fraction of a component.
pub(super) struct Plane {
    pub values: Vec<f32>,
    pub factor: f64,
}

struct Channel<'a> {
    /// Among the sources.
    place: usize,
    file: &'a str,
    name: ChannelName,
    measurand: Measurand,
    values: Vec<f32>,
}

impl Source<'_> {
    fn title(&self, place: usize) -> String {
        match (self.is_alone, self.layer.label.as_str()) {
            (true, _) => self.file.to_owned(),
            (false, "") => format!("channel {}", place + 1),
            (false, label) => label.to_owned(),
        }
    }

    fn is_called(&self, key: &str, place: usize) -> bool {
        let names = [&self.title(place), format::stem(&self.title(place)), &self.layer.label].map(str::to_owned);
        key.parse() == Ok(place + 1) || names.iter().any(|name| !name.is_empty() && name.eq_ignore_ascii_case(key))
    }

    /// `stems` are those of all the files.
    fn name(&self, stems: &[&str], part: &Part) -> ChannelName {
        let labelled = ChannelName::read(&self.layer.label, &[], Some(part));
        if !self.is_alone {
            return labelled;
        }
        let stem = format::stem(self.file);
        let siblings: Vec<&str> = stems.iter().copied().filter(|&other| other != stem).collect();
        let named = ChannelName::read(stem, &siblings, Some(part));
        match labelled.measurand {
            Some(_) if labelled.has_unit() || !named.has_unit() => labelled,
            Some(_) => ChannelName { measurand: labelled.measurand, ..named },
            None => named,
        }
    }
}

/// Gives the report a column for each source. What the map leaves open becomes a question there.
pub(super) fn settle(
    sources: Vec<Source>,
    options: &ReadOptions,
    part: &Part,
    report: &mut ImportReport,
) -> Result<(Channels, Vec<Plane>)> {
    let column = |(place, source): (usize, &Source)| {
        let cells = source.layer.values.iter().take(5).map(|&value| significant(value.into(), 6)).collect();
        ColumnReport { header: source.title(place), meaning: None, cells }
    };
    report.columns = sources.iter().enumerate().map(column).collect();
    let mut channels = identified(sources, options, part, report)?;
    leave_out_repeats(&mut channels, report);
    let is_element = |channel: &&Channel| matches!(channel.measurand, Measurand::Analyte(_));
    let is_void = |channel: &Channel| channel.measurand == Measurand::Component(part.void());
    let has_elements = channels.iter().any(|it| is_element(&it));
    if channels.is_empty() {
        return Err(Error::new("no channel holds an element or a material")
            .settled_by(&[ErrorSetting::Channels], "--channel 1=Fe"));
    } else if has_elements && channels.iter().any(|it| !is_element(&it) && !is_void(it)) {
        let cause = "a map gives either materials or elements, and not both";
        return Err(Error::new(cause).settled_by(&[ErrorSetting::Channels], "--channel NAME=ignore"));
    }

    let basis = basis(channels.iter().filter(|it| !is_void(it)), has_elements, options, report)?;
    let bare: Vec<&Channel> = channels.iter().filter(is_element).filter(|it| it.name.scale.is_none()).collect();
    let of_elements = options.scale.unwrap_or_else(|| scale_of_elements(&bare, channels.len(), report));
    let is_large = |it: &Channel| it.name.scale.is_none() && !is_element(&it) && high_value(&[it]) > MOST_AMOUNT;
    let of_materials =
        if channels.iter().any(|it| !is_void(it) && is_large(it)) { Scale::Percent } else { Scale::Fraction };
    let is_atomic = basis == Some(ValueBasis::Atomic);
    let mut subjects = Vec::new();
    let mut planes: Vec<Plane> = Vec::new();
    let mut formulas = Vec::new();
    for channel in channels {
        let bare = match channel.measurand {
            Measurand::Analyte(_) => Some(of_elements),
            _ if !is_void(&channel) => Some(of_materials),
            _ => is_large(&channel).then_some(Scale::Percent),
        };
        let scale = options.scale.or(channel.name.scale).or(bare).unwrap_or_else(|| {
            let text = "the map of void does not say whether it is in per cent";
            report.questions.push(Question::new(
                Effect::Refuses,
                text,
                [Scale::Fraction, Scale::Percent].map(Choice::scale),
            ));
            Scale::Fraction
        });
        let highest = high_value(&[&channel]);
        if highest / scale.whole() > MOST_AMOUNT {
            let sign = format!("its values reach {}, which no amount in {scale} can", significant(highest, 4));
            return Err(refusals::of_counts(&sign).in_file(channel.file));
        }
        let (name, subject, share) = match channel.measurand {
            Measurand::Analyte(it) if is_atomic => {
                (it.to_string(), Subject::Element(it.element), 100.0 * f64::from(it.atoms))
            }
            Measurand::Analyte(it) => (it.to_string(), Subject::Element(it.element), 100.0 * it.share()),
            Measurand::Component(it) => (part.component_name(it).to_owned(), Subject::Component(it), 1.0),
        };
        let by = basis.filter(|_| !is_void(&channel)).map_or(String::new(), |basis| format!(", {basis}"));
        report.columns[channel.place].meaning =
            Some(format!("{name}{by}, {}", scale.to_string().replace("percent", "per cent")));
        let plane = Plane { values: channel.values, factor: share / scale.whole() };
        let is_oxide = |it: &Measurand| matches!(it, Measurand::Analyte(analyte) if analyte.is_oxide());
        match subjects.iter().position(|known| *known == subject) {
            None => {
                subjects.push(subject);
                planes.push(plane);
            }
            // FeO and Fe2O3 add up.
            Some(known)
                if is_oxide(&channel.measurand)
                    && formulas.iter().all(|(of, it)| *of != subject || (is_oxide(it) && *it != channel.measurand)) =>
            {
                let ratio = (plane.factor / planes[known].factor) as f32;
                planes[known].values.iter_mut().zip(plane.values).for_each(|(sum, value)| *sum += ratio * value);
            }
            Some(_) => {
                let cause = format!("{name} is given twice: files that come together are one map, so leave one out");
                let flag = format!("--channel {}=ignore", channel.place + 1);
                return Err(Error::new(cause).settled_by(&[ErrorSetting::Channels], &flag).in_file(channel.file));
            }
        }
        formulas.push((subject, channel.measurand));
    }
    let basis =
        basis.filter(|_| !has_elements).map(|it| if it == ValueBasis::Volume { Basis::Volume } else { Basis::Weight });
    Ok((Channels { subjects, basis, is_atomic, has_gap: false }, planes))
}

fn identified<'a>(
    sources: Vec<Source<'a>>,
    options: &ReadOptions,
    part: &Part,
    report: &mut ImportReport,
) -> Result<Vec<Channel<'a>>> {
    let is_known = |key: &str| sources.iter().enumerate().any(|(place, source)| source.is_called(key, place));
    if let Some((key, _)) = options.channels.iter().find(|(key, _)| !is_known(key)) {
        return Err(Error::new(format!(
            "the map has no channel `{key}`: give a file's name, or a number from 1 to {}",
            sources.len()
        )));
    }
    let stems: Vec<&str> = sources.iter().map(|source| format::stem(source.file)).collect();
    let mut channels = Vec::new();
    for (place, source) in sources.into_iter().enumerate() {
        let title = source.title(place);
        let given = options.channels.iter().rfind(|(key, _)| source.is_called(key, place)).map(|(_, meaning)| meaning);
        let own = source.name(&stems, part);
        let name = given.map_or(own, |meaning| {
            let given = ChannelName::read(meaning, &[], Some(part));
            ChannelName { basis: given.basis.or(own.basis), scale: given.scale.or(own.scale), ..given }
        });
        // A table of many channels also has its totals and the like, under names that say neither a subject nor a unit.
        let is_other =
            !source.is_alone && !source.layer.label.is_empty() && name.measurand.is_none() && !name.has_unit();
        if given.map_or(name.signal == Signal::Derived || is_other, |meaning| meaning.eq_ignore_ascii_case("ignore")) {
            report.notes.push(format!("{title} is not used."));
            continue;
        }
        check_is_amount(&name, &source.layer.values, options).map_err(|error| error.in_file(source.file))?;
        let is_plain_element = |it: &Measurand| matches!(it, Measurand::Analyte(analyte) if !analyte.is_oxide());
        let measurand = name.measurand.filter(|it| !(name.is_of_oxide && is_plain_element(it))).ok_or_else(|| {
            let cause =
                format!("nothing says which element, oxide or material {title} is a map of: name it, or leave it out");
            let flags = format!("--channel '{0}=Fe wt%', --channel {0}=ignore", place + 1);
            Error::new(cause).settled_by(&[ErrorSetting::Channels], &flags).in_file(source.file)
        })?;
        channels.push(Channel { place, file: source.file, name, measurand, values: source.layer.values });
    }
    Ok(channels)
}

fn check_is_amount(name: &ChannelName, values: &[f32], options: &ReadOptions) -> Result<()> {
    let known = || values.iter().copied().filter(|value| value.is_finite());
    let first = known().next().ok_or_else(|| Error::new("no pixel has a value"))?;
    let is_whole =
        known().all(|value| value.fract() == 0.0) && known().any(|it| it != first) && known().any(|it| it > 1.0);
    // Red, green and blue in one number.
    let is_grey = |value: f32| value as u32 <= 0xff_ffff && (value as u32).is_multiple_of(0x01_0101);
    if is_whole && known().all(is_grey) {
        return Err(refusals::of_picture());
    }
    let is_stated = name.scale.is_some() || options.scale.is_some();
    match name.signal {
        Signal::Intensity => Err(refusals::of_counts("its name is that of an intensity or an apparent concentration")),
        _ if is_whole && !is_stated => Err(refusals::of_counts("its values are whole numbers")),
        Signal::Line if !is_stated && options.basis.is_none() => {
            Err(refusals::of_counts("its name gives an X-ray line and no unit"))
        }
        _ => Ok(()),
    }
}

/// An element by atoms beside itself by weight, and the oxygen that was calculated for oxides.
fn leave_out_repeats(channels: &mut Vec<Channel>, report: &mut ImportReport) {
    let is_by = |channel: &Channel, basis: ValueBasis| channel.name.basis == Some(basis);
    let weighed: Vec<Measurand> =
        channels.iter().filter(|it| is_by(it, ValueBasis::Weight)).map(|it| it.measurand).collect();
    let has_oxides =
        channels.iter().any(|it| matches!(it.measurand, Measurand::Analyte(analyte) if analyte.is_oxide()));
    channels.retain(|channel| {
        let is_repeat = is_by(channel, ValueBasis::Atomic) && weighed.contains(&channel.measurand);
        let is_calculated = has_oxides && channel.measurand == Measurand::Analyte(Element::OXYGEN.into());
        report.notes.extend(is_repeat.then(|| format!("{} is not used.", report.columns[channel.place].header)));
        !is_repeat && !is_calculated
    });
    let words = "Oxides are read as their metals. Their oxygen is calculated, not measured, and is not used.";
    report.notes.extend(has_oxides.then(|| words.to_owned()));
}

/// `None` for materials that do not say, which are in the model's.
fn basis<'a>(
    channels: impl Iterator<Item = &'a Channel<'a>> + Clone,
    has_elements: bool,
    options: &ReadOptions,
    report: &mut ImportReport,
) -> Result<Option<ValueBasis>> {
    let mut stated = channels.clone().filter_map(|it| it.name.basis);
    let first = stated.next();
    if let Some((first, other)) = first.zip(stated.find(|&it| Some(it) != first)) {
        let cause = format!("some channels are in {first} per cent and others in {other}: a map has one basis");
        return Err(Error::new(cause).settled_by(&[ErrorSetting::Channels], "--channel NAME=ignore"));
    }
    let is_weighed = |it: &Channel| {
        it.name.scale == Some(Scale::Ppm) || matches!(it.measurand, Measurand::Analyte(analyte) if analyte.is_oxide())
    };
    match first.or(options.basis) {
        Some(ValueBasis::Volume) if has_elements => {
            Err(Error::new("elements are shares of the weight or of the atoms, and not of the volume"))
        }
        Some(ValueBasis::Atomic) if !has_elements => {
            Err(Error::new("materials are shares of the weight or of the volume, and not of the atoms"))
        }
        None if has_elements => {
            let text = "the map does not say whether its elements are in weight or atomic per cent";
            let question =
                Question::new(Effect::Refuses, text, [ValueBasis::Weight, ValueBasis::Atomic].map(Choice::basis));
            report.questions.extend((!channels.clone().any(is_weighed)).then_some(question));
            Ok(Some(ValueBasis::Weight))
        }
        basis => Ok(basis),
    }
}

/// Of those that state none, among so many channels.
fn scale_of_elements(bare: &[&Channel], count: usize, report: &mut ImportReport) -> Scale {
    let sum = high_value(bare);
    if bare.len() < count || sum > 2.0 {
        Scale::Percent
    } else if bare.len() > 1 && (0.8..=1.2).contains(&sum) {
        Scale::Fraction
    } else {
        let text = "the elements have no unit, and their totals do not show one: say what the values are in";
        report.questions.push(Question::new(
            Effect::Refuses,
            text,
            [Scale::Percent, Scale::Fraction].map(Choice::scale),
        ));
        Scale::Percent
    }
}

/// The 99th percentile of the channels' sum. A median could be that of the resin around a small part.
fn high_value(channels: &[&Channel]) -> f64 {
    let count = channels.first().map_or(0, |it| it.values.len());
    // By the golden ratio and not in even steps, which could keep to one column.
    let pixel = |step: usize| {
        if count <= SAMPLED { step } else { ((step as f64 * 0.618_033_988_75).fract() * count as f64) as usize }
    };
    let sum = |step: usize| channels.iter().map(|it| f64::from(it.values[pixel(step)])).sum::<f64>();
    let mut sums: Vec<f64> = (0..count.min(SAMPLED)).map(sum).filter(|sum| sum.is_finite()).collect();
    sums.sort_by(f64::total_cmp);
    sums.get(sums.len() * 99 / 100).copied().unwrap_or(0.0)
}
