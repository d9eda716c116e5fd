//! The flags that bear on a verdict or head a report. Each overrides what a saved inspection has.

use std::time::{SystemTime, UNIX_EPOCH};

use serde_json::Value;
use transect::{Certificate, DecisionRule, InspectOptions, Model, ReportOptions};

#[derive(clap::Args)]
#[command(next_help_heading = "Judging")]
pub struct Judging {
    /// The material that is whatever the measured ones leave of the solid
    #[arg(long, value_name = "NAME")]
    rest: Option<String>,
    /// The standard uncertainty of a measured fraction, as 0.01 or 1%
    #[arg(long, value_name = "SIGMA", value_parser = transect::parse_fraction, allow_hyphen_values = true)]
    uncertainty: Option<f64>,
    /// The standard uncertainty of a reading's position
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    position_uncertainty: Option<f64>,
    /// The decision rule, simple or guarded; by default the model's, or else simple
    #[arg(long)]
    rule: Option<DecisionRule>,
    /// Average nominal and limits over a ball of this diameter
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    sampling: Option<f64>,
    /// Average over a disc that reaches this far under the surface, and not over a ball
    #[arg(long, value_name = "H", allow_hyphen_values = true)]
    sampling_depth: Option<f64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Readings of elements")]
pub struct Elements {
    /// A material's composition, as IN625=Ni:bal,Cr:21.6,Mo:9,density:8.44, or a feedstock's, as steel=316L
    #[arg(long, value_name = "NAME=VALUES", value_parser = certificate)]
    certificate: Vec<(String, Certificate)>,
    /// A reading is doubtful if an element misses the fit by more than this, and three errors
    #[arg(long, value_name = "WT%")]
    max_misfit: Option<f64>,
    /// It is doubtful if the elements' total is off by more than this
    #[arg(long, value_name = "%")]
    max_total_error: Option<f64>,
    /// It is doubtful if an element that no material lists exceeds this
    #[arg(long, value_name = "WT%")]
    max_unlisted: Option<f64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Maps and dense tables")]
pub struct Cells {
    /// Average pixels over cells of this size, in place of the model's; a table's readings too, in cubes
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    cell: Option<f64>,
    /// Mask pixels whose total is under this many per cent of the mixture's; 80 by default, and 0 masks none
    #[arg(long, value_name = "%", allow_hyphen_values = true)]
    min_total: Option<f64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The report's heading")]
pub struct Heading {
    /// The report's identifier
    #[arg(long, value_name = "TEXT")]
    report_id: Option<String>,
    /// Who measured the part
    #[arg(long, value_name = "NAME")]
    inspector: Option<String>,
    /// What with
    #[arg(long, value_name = "TEXT")]
    instrument: Option<String>,
    /// When; today by default
    #[arg(long, value_name = "TEXT")]
    date: Option<String>,
    /// Where
    #[arg(long, value_name = "NAME")]
    laboratory: Option<String>,
    /// For whom
    #[arg(long, value_name = "NAME")]
    customer: Option<String>,
    /// The purchase order's number
    #[arg(long, value_name = "TEXT")]
    order: Option<String>,
    /// The lot that the parts are from
    #[arg(long, value_name = "TEXT")]
    lot: Option<String>,
    /// Anything else that the report should say
    #[arg(long, value_name = "TEXT")]
    remarks: Option<String>,
}

fn certificate(text: &str) -> Result<(String, Certificate), String> {
    let (name, values) = text.split_once('=').ok_or("write it as in steel=Fe:bal,Cr:18.6,density:8 or steel=316L")?;
    Ok((name.to_owned(), values.parse().map_err(|error: transect::Error| error.to_string())?))
}

impl Judging {
    pub fn over(self, mut options: InspectOptions) -> InspectOptions {
        options.rest = self.rest.or(options.rest);
        options.uncertainty = self.uncertainty.or(options.uncertainty);
        options.rule = self.rule.unwrap_or(options.rule);
        options.sampling = self.sampling.or(options.sampling);
        options.sampling_depth = self.sampling_depth.or(options.sampling_depth);
        options.position_uncertainty = self.position_uncertainty.or(options.position_uncertainty);
        options
    }

    /// For a single probe. With no uncertainty it is judged simply, since the model's rule may need one.
    pub fn for_probe(self, model: &Model) -> InspectOptions {
        let usual = if self.uncertainty.is_some() { model.inspect_options() } else { InspectOptions::default() };
        self.over(usual)
    }
}

impl Elements {
    pub fn over(self, mut options: InspectOptions) -> InspectOptions {
        options.certificates.retain(|(name, _)| self.certificate.iter().all(|(given, _)| given != name));
        options.certificates.extend(self.certificate);
        options.max_misfit = self.max_misfit.unwrap_or(options.max_misfit);
        options.max_total_error = self.max_total_error.unwrap_or(options.max_total_error);
        options.max_unlisted = self.max_unlisted.unwrap_or(options.max_unlisted);
        options
    }
}

impl Cells {
    pub fn over(self, mut options: InspectOptions) -> InspectOptions {
        options.cell = self.cell.or(options.cell);
        options.min_total = self.min_total.or(options.min_total);
        options
    }
}

impl Heading {
    pub fn over(self, mut heading: ReportOptions) -> ReportOptions {
        for (given, field) in [
            (self.report_id, &mut heading.id),
            (self.inspector, &mut heading.inspector),
            (self.instrument, &mut heading.instrument),
            (self.date, &mut heading.date),
            (self.laboratory, &mut heading.laboratory),
            (self.customer, &mut heading.customer),
            (self.order, &mut heading.order),
            (self.lot, &mut heading.lot),
            (self.remarks, &mut heading.remarks),
        ] {
            given.into_iter().for_each(|text| *field = text);
        }
        if heading.date.is_empty() {
            heading.date = today();
        }
        heading
    }
}

/// A note for each setting that differs from the saved one. Going by the JSON, it cannot miss a new setting.
pub fn overrides(saved: &InspectOptions, used: &InspectOptions) -> Result<Vec<String>, serde_json::Error> {
    let saved = serde_json::to_value(saved)?;
    let used = serde_json::to_value(used)?;
    let words = |value: &Value| match value {
        Value::Null => "none".to_owned(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    let changed = used.as_object().into_iter().flatten().filter(|&(key, value)| saved[key] != *value);
    Ok(changed
        .map(|(key, value)| {
            format!("A flag overrides the inspection's `{key}`: {}, in place of {}.", words(value), words(&saved[key]))
        })
        .collect())
}

/// In UTC, as in 2031-04-09.
fn today() -> String {
    let mut days = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs() / 86_400);
    let (mut year, mut month) = (1970, 0);
    loop {
        let february = 28 + u64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
        let length = [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month];
        if days < length {
            return format!("{year}-{:02}-{:02}", month + 1, days + 1);
        }
        (days, year, month) = (days - length, year + (month + 1) / 12, (month + 1) % 12);
    }
}
