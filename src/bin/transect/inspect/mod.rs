//! `transect inspect`

mod files;
mod porosity;
mod settings;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use files::{Layout, Positions};
use porosity::Porosity;
pub use settings::Judging;
use settings::{Cells, Elements, Heading};
use transect::{Inspection, InspectionDocument, Model, ReadOptions, ReadingsFile, Verdict};

use crate::output::{Outcome, Output, note, warn, warn_of};

const FAIL: u8 = 1;
const UNDECIDED: u8 = 3;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file that Transect opens, or a link. The inspection in a link or a package is judged with its settings.
    model: PathBuf,
    /// Files of readings: CSV, TSV, text, xlsx, xls or ods. Or the files of a map: text matrices, .DAT, .grd, TIFF or .h5oina
    readings: Vec<PathBuf>,
    /// Leave out the inspection that a link or a package holds
    #[arg(long)]
    model_only: bool,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    positions: Positions,
    #[command(flatten)]
    judging: Judging,
    #[command(flatten)]
    elements: Elements,
    #[command(flatten)]
    cells: Cells,
    #[command(flatten)]
    porosity: Porosity,
    #[command(flatten)]
    scope: Scope,
    #[command(flatten)]
    results: Results,
    #[command(flatten)]
    heading: Heading,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Scope and parts")]
struct Scope {
    /// Count only the readings in these regions
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    regions: Vec<String>,
    /// The part's serial number; give one for all the files, or one for each
    #[arg(long)]
    serial: Vec<String>,
    /// List the reading of this number, from 1, but do not count it; it may be repeated
    #[arg(long, value_name = "N=REASON", value_parser = numbered_reason)]
    set_aside: Vec<(usize, String)>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Results")]
struct Results {
    /// Leave the points out of what is printed
    #[arg(long)]
    summary: bool,
    /// Print and report only the part with this serial number
    #[arg(long, value_name = "SERIAL")]
    only: Option<String>,
    /// Write a report: .html to print and sign, or .csv in the columns of AS9102 Form 3; it may be repeated
    #[arg(long, value_name = "FILE")]
    report: Vec<PathBuf>,
    /// Write every reading as a row of CSV, with its limits, its values and its verdict
    #[arg(long, value_name = "FILE.csv")]
    list: Option<PathBuf>,
    /// Write the model with the whole inspection, as a package
    #[arg(long, value_name = "FILE.transect")]
    save: Option<PathBuf>,
    /// What the saved inspection is called
    #[arg(long, value_name = "TEXT")]
    name: Option<String>,
}

fn numbered_reason(text: &str) -> Result<(usize, String), &'static str> {
    let pair = text.split_once('=').and_then(|(number, reason)| Some((number.trim().parse().ok()?, reason.to_owned())));
    pair.ok_or("write the reading's number and a reason, as in \"7=On a scratch\"")
}

/// The inspection that came with a model, unless the user asked for the model only.
pub fn saved_inspection(model: &Model, is_model_only: bool) -> Result<Option<InspectionDocument>, Box<dyn Error>> {
    if is_model_only {
        return Ok(None);
    }
    let saved =
        model.saved_inspection().map_err(|error| format!("{error} (--model-only leaves the inspection out)"))?;
    saved.iter().for_each(|(_, notes)| note(notes));
    Ok(saved.map(|(document, _)| document))
}

/// One spelling for a file, which need not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let in_folder = || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

fn check_paths(model: &Path, readings: &[PathBuf], results: &Results) -> Result<(), String> {
    let mut taken: Vec<PathBuf> = readings.iter().chain(&results.save).map(|path| resolved(path)).collect();
    taken.push(resolved(model));
    let check = |what: &str, path: &PathBuf, taken: &[PathBuf]| match taken.contains(&resolved(path)) {
        true => Err(format!("the {what} would overwrite {}: give it another name", path.display())),
        false => Ok(()),
    };
    results.report.iter().try_for_each(|path| check("report", path, &taken))?;
    taken.extend(results.report.iter().map(|path| resolved(path)));
    results.list.iter().try_for_each(|path| check("list", path, &taken))
}

fn given_files(
    paths: &[PathBuf],
    options: &ReadOptions,
    serials: &[String],
) -> Result<Vec<ReadingsFile>, Box<dyn Error>> {
    // A grid's unit is in a file beside it, which `*.grd` does not name.
    let is_grid = |path: &&PathBuf| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("grd"));
    let units = paths.iter().find(is_grid).map(|grid| grid.with_file_name("GRDInfo.ini"));
    let units = units.filter(|units| serials.len() <= 1 && units.is_file() && !paths.contains(units));
    let mut files = paths.iter().chain(&units).map(ReadingsFile::open).collect::<Result<Vec<_>, _>>()?;
    for (index, file) in files.iter_mut().enumerate() {
        file.options = options.clone();
        file.options.serial = serials.get(index).or(serials.first()).cloned();
    }
    Ok(files)
}

pub fn run(arguments: Arguments, output: Output) -> Outcome {
    let Arguments {
        model,
        mut readings,
        mut porosity,
        model_only,
        layout,
        positions,
        judging,
        elements,
        cells,
        scope,
        results,
        heading,
    } = arguments;
    readings.extend(porosity.take_readings());
    check_paths(&model, &[&readings[..], &porosity.porosity].concat(), &results)?;
    if scope.serial.len() > 1 && scope.serial.len() != readings.len() + usize::from(!porosity.porosity.is_empty()) {
        return Err("give one --serial for all the files, or one for each".into());
    }
    let mut read_options = files::read_options(layout, positions);
    let model = Model::open(model)?;
    warn_of(&model);
    let scan = porosity.segmented(&mut read_options, !readings.is_empty(), scope.serial.last())?;
    let mut files = given_files(&readings, &read_options, &scope.serial)?;
    scan.iter().for_each(|scan| porosity::leave_in_place(&mut files, scan, &model));
    model.place_in_series(&mut files);
    files.extend(scan);
    let saved = saved_inspection(&model, model_only)?;
    let is_saved = saved.is_some();
    let mut document = saved.unwrap_or_default();
    if !is_saved {
        document.set_settings(model.inspect_options());
    }
    if files.is_empty() && !document.has_readings() {
        return Err("there are no readings: give files of them, or a link or a package that holds an inspection".into());
    }
    if files.is_empty() && read_options != ReadOptions::default() {
        return Err(
            "flags for reading and placing are for files that are given: those of a saved inspection keep their own"
                .into(),
        );
    }

    let mut settings = cells.over(elements.over(judging.over(document.settings().clone())));
    if !scope.regions.is_empty() {
        settings.regions = scope.regions.iter().map(|region| region.trim().to_owned()).collect();
    }
    let overrides = if is_saved { settings::overrides(document.settings(), &settings)? } else { Vec::new() };
    note(&overrides);
    if document.has_readings() && !files.is_empty() {
        note(&["The saved inspection's readings count too, after those of the files; --model-only leaves them out."
            .to_owned()]);
    }
    document.set_settings(settings);
    document.set_heading(heading.over(document.heading().clone()));
    results.name.iter().for_each(|name| document.set_name(name));
    document.add_files(&files)?;

    let mut inspection = model.judge(&document)?;
    if let Some(serial) = scope.serial.first().filter(|_| files.is_empty()) {
        inspection = inspection.with_serial(serial)?;
    }
    for (number, reason) in &scope.set_aside {
        inspection = inspection.with_set_aside(*number, reason)?;
    }
    if let Some(serial) = &results.only {
        inspection = inspection.of_serial(Some(serial.trim()))?;
        if results.save.is_some() {
            note(&["--save writes the readings of every part, whatever --only names.".to_owned()]);
        }
    }
    finish(&model, &inspection, &overrides, &results, output)
}

fn finish(model: &Model, inspection: &Inspection, overrides: &[String], results: &Results, output: Output) -> Outcome {
    note(&inspection.notes());
    warn(&inspection.warnings());
    let document = inspection.document();
    results.save.iter().try_for_each(|path| model.write_package_with(&document, path))?;
    // The report bears the name of the saved inspection's inspector, who did not choose these settings.
    let mut heading = document.heading().clone();
    for words in overrides {
        heading.remarks = format!("{} {words}", heading.remarks).trim_start().to_owned();
    }
    results.report.iter().try_for_each(|path| inspection.write_report(&heading, path))?;
    results.list.iter().try_for_each(|path| inspection.write_readings(&heading, path))?;
    let is_page = |path: &PathBuf| path.extension().is_some_and(|it| !it.eq_ignore_ascii_case("csv"));
    if results.list.is_none() && results.report.iter().any(is_page) && inspection.is_report_summarised() {
        note(&["With so many readings the report gives only the worst; --list FILE.csv writes them all.".to_owned()]);
    }
    if results.summary { output.print(&inspection.summary()) } else { output.print(inspection) }?;
    Ok(ExitCode::from(match inspection.verdict() {
        Verdict::Pass => 0,
        Verdict::Fail => FAIL,
        _ => UNDECIDED,
    }))
}
