//! The report as one HTML file that needs nothing else and runs nothing.

mod drawing;
mod figures;
mod maps;
mod markup;
mod opening;
mod porosity;
mod readings;
mod tables;

use markup::{escaped, facts, note, section};

use super::{Report, VERSION};
use crate::base::error::Result;

const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
const SIGNATURES: &str =
    "<div class=\"signatures\"><p>Inspected by: signature and date</p><p>Approved by: signature and date</p></div>\n";
/// Browsers stop repeating a table's head once it is tall, so each entry of the running head has at most this many
/// characters.
const LONGEST_RUNNING: usize = 160;

impl Report<'_> {
    pub fn html(&self) -> Result<String> {
        let settings = self.settings();
        let settings = facts(settings.iter().map(|(name, value)| vec![(name.as_str(), value.as_str())]));
        let sections = [
            self.opening()?,
            section("Identification", &self.identification()),
            section("Parts", &self.part_table()),
            section("Regions", &self.region_table()),
            section("Porosity", &self.porosity()),
            section("Settings", &settings),
            section("Sources", &self.sources()),
            SIGNATURES.to_owned(),
            self.figures()?,
            self.readings(),
            note(&format!(
                "Made by Transect {VERSION} from the specification {}. A verdict holds for the places that were \
                 measured. End of the report.",
                self.short_identity()
            )),
        ];
        let name = self.part.name.as_deref().unwrap_or_default();
        // Every browser repeats a table's head on each printed page, while Firefox has no `@page` margin boxes. It also
        // keeps users' text out of the style sheet.
        Ok(format!(
            "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n\
             <title>Inspection report {title}</title>\n<style>{style}</style></head><body>\n\
             <table class=\"sheet\" role=\"presentation\"><thead><tr><td>{head}</td></tr></thead>\n\
             <tbody><tr><td>\n{body}</td></tr></tbody></table></body></html>\n",
            title = escaped(&shortened(&format!("{name} {}", self.serials().join(", ")))),
            style = include_str!("report.css"),
            head = self.running_head(),
            body = sections.concat(),
        ))
    }

    /// Readings with no serial number are not those of a named part.
    fn serial_words(&self) -> String {
        let has_unnamed = self.has_several_parts() && self.serials().len() < self.findings.summary.serials.len();
        self.serials().join(", ") + if has_unnamed { ", and readings with none" } else { "" }
    }

    /// What a page that comes loose needs, to be put back.
    fn running_head(&self) -> String {
        let entries = [
            ("Report", self.options.id.clone()),
            ("Part", self.part.part_number.clone().or(self.part.name.clone()).unwrap_or_default()),
            ("Serial", self.serial_words()),
            ("Specification", self.short_identity()),
        ];
        let entry =
            |(name, value): (&str, String)| format!("<span>{name} <b>{}</b></span> ", escaped(&shortened(&value)));
        format!("<header>{}</header>", entries.map(entry).concat())
    }

    fn identification(&self) -> String {
        let part = self.part;
        let options = self.options;
        let [name, number, revision] =
            [&part.name, &part.part_number, &part.revision].map(|it| it.as_deref().unwrap_or_default());
        let serials = self.serial_words();
        let identity = self.identity();
        let program = format!("Transect {VERSION}");
        let mut rows = vec![
            vec![("Part", name), ("Report", &options.id)],
            vec![("Part number", number), ("Date", &options.date)],
            vec![("Revision", revision), ("Laboratory", &options.laboratory)],
            vec![("Serial number", &serials), ("Inspector", &options.inspector)],
            vec![("Lot", &options.lot), ("Instrument", &options.instrument)],
            vec![("Customer", &options.customer), ("Order", &options.order)],
            vec![("Fingerprint", &identity)],
            vec![("Judged by", &program)],
        ];
        rows.extend((!options.remarks.is_empty()).then(|| vec![("Remarks", options.remarks.as_str())]));
        facts(rows)
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(LONGEST_RUNNING) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
