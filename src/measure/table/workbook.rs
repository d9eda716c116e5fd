//! The sheets of an xlsx workbook, as rows of the text that a spreadsheet shows.

use super::limits::too_large;
use super::sheet::{Budget, Row};
use crate::base::archive::Archive;
use crate::base::error::{Error, Result};
use crate::base::text;
use crate::base::xml::{Element, Tag, Tree, Xml};

/// In all of its cells, which may repeat one long string.
pub(super) const MAX_TEXT_BYTES: usize = 512 << 20;
pub(super) const MAX_SHEETS: usize = 256;

struct Workbook<'a> {
    archive: Archive<'a>,
    strings: Vec<String>,
    /// By style number.
    formats: Vec<Format>,
    budget: Budget,
    text_bytes: usize,
}

#[derive(Clone, Copy)]
enum Format {
    Plain,
    /// It holds 0.4 and shows 40%.
    PerCent,
    /// A spreadsheet turns `3.12` into a date as it is typed, and then holds a number of days.
    Date,
}

pub(super) fn sheets(bytes: &[u8]) -> Result<Vec<(String, Vec<Row>)>> {
    let archive = Archive::new(bytes)?;
    if !archive.has("xl/workbook.xml") {
        return Err(Error::new("this zip is not an xlsx or ods workbook: save the table as xlsx or CSV"));
    }
    let (strings, formats) = (Vec::new(), Vec::new());
    let mut workbook = Workbook { archive, strings, formats, budget: Budget::default(), text_bytes: 0 };
    let (contents, links) = (workbook.tree("xl/workbook.xml")?, workbook.tree("xl/_rels/workbook.xml.rels")?);
    let parts = |kind: &'static str| {
        let of_kind = links.children.iter().filter(move |link| link.get("Type").is_some_and(|it| it.ends_with(kind)));
        of_kind.filter_map(|link| {
            let target = link.get("Target")?;
            Some((link.get("Id"), target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned)))
        })
    };
    if let Some((_, path)) = parts("/sharedStrings").next() {
        workbook.read_strings(&path)?;
    }
    if let Some((_, path)) = parts("/styles").next() {
        workbook.formats = formats_of(&workbook.tree(&path)?);
    }
    let listed = contents.first("sheets").map_or(&[][..], |sheets| &sheets.children);
    if listed.len() > MAX_SHEETS {
        return Err(too_large(&format!("{MAX_SHEETS} sheets")));
    }
    let mut sheets = Vec::new();
    for sheet in listed {
        if let Some((_, path)) = parts("/worksheet").find(|(id, _)| *id == sheet.get("id")) {
            sheets.push((sheet.required("name")?.to_owned(), workbook.rows(&path)?));
        }
    }
    Ok(sheets)
}

fn formats_of(styles: &Tree) -> Vec<Format> {
    let list = |name: &str| styles.first(name).map_or(&[][..], |list| &list.children);
    let format = |style: &Tree| {
        let id = style.get("numFmtId").unwrap_or("0");
        let own = list("numFmts").iter().take(1000).find(|format| format.get("numFmtId") == Some(id));
        match (own.and_then(|format| format.get("formatCode")), id.parse()) {
            (Some(code), _) => coded_format(code),
            (None, Ok(9 | 10)) => Format::PerCent,
            (None, Ok(14..=22 | 45..=47)) => Format::Date,
            _ => Format::Plain,
        }
    };
    list("cellXfs").iter().map(format).collect()
}

/// What is quoted, in brackets or after a backslash is only shown.
fn coded_format(code: &str) -> Format {
    let mut characters = code.chars();
    while let Some(character) = characters.next() {
        match character.to_ascii_lowercase() {
            '"' => _ = characters.find(|&it| it == '"'),
            '[' => _ = characters.find(|&it| it == ']'),
            '\\' | '_' | '*' => _ = characters.next(),
            '%' => return Format::PerCent,
            'y' | 'm' | 'd' | 'h' => return Format::Date,
            _ => {}
        }
    }
    Format::Plain
}

/// The text of a string, which may come in runs, without its phonetic guide.
fn string<'a>(xml: &mut Xml<'a>, parent: &Element<'a>) -> Result<String> {
    let mut text = String::new();
    while let Some(child) = xml.child(parent)? {
        match child.name {
            "t" => text += &xml.text(&child)?,
            "r" => text += &string(xml, &child)?,
            _ => {}
        }
    }
    Ok(text)
}

/// With a further zero where its point could be taken for a mark between thousands.
pub(super) fn written(number: f64) -> String {
    let digits = crate::base::numbers::significant(number, 15);
    if super::number::may_be_grouped(&digits) { digits + "0" } else { digits }
}

/// From 0, for a reference such as `AB7`.
fn column_of(reference: &str) -> Option<usize> {
    let letters = reference.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters.fold(0, |number: usize, letter| 26 * number + usize::from(letter - b'A') + 1).checked_sub(1)
}

impl Workbook<'_> {
    fn text(&mut self, path: &str) -> Result<String> {
        text::decode(&self.archive.read(path)?)
    }

    fn tree(&mut self, path: &str) -> Result<Tree> {
        Tree::parse(&self.archive.read(path)?)
    }

    fn read_strings(&mut self, path: &str) -> Result<()> {
        let text = self.text(path)?;
        let mut xml = Xml::new(&text);
        let (root, mut budget) = (xml.root()?, Budget::default());
        while let Some(item) = xml.child(&root)? {
            budget.spend(0, 1)?;
            self.strings.push(string(&mut xml, &item)?);
        }
        Ok(())
    }

    fn rows(&mut self, path: &str) -> Result<Vec<Row>> {
        let text = self.text(path)?;
        let mut xml = Xml::new(&text);
        let (root, mut rows, mut line) = (xml.root()?, Vec::new(), 0_u32);
        while let Some(section) = xml.child(&root)? {
            while let Some(element) = xml.child(&section)?.filter(|_| section.name == "sheetData") {
                line = element.optional_index("r")?.unwrap_or(line.saturating_add(1));
                let row = self.row(&mut xml, &element, line as usize)?;
                if row.filled().next().is_some() {
                    self.budget.spend(1, 0)?;
                    rows.push(row);
                }
            }
        }
        Ok(rows)
    }

    fn row<'a>(&mut self, xml: &mut Xml<'a>, element: &Element<'a>, line: usize) -> Result<Row> {
        let (mut row, mut next) = (Row { line, ..Row::default() }, 0);
        while let Some(cell) = xml.child(element)? {
            let column = cell.get("r").and_then(column_of).unwrap_or(next);
            let gap = column.checked_sub(row.cells.len()).ok_or_else(|| cell.error("is out of order"))?;
            let text = self.cell(xml, &cell)?;
            next = column + 1;
            if !text.is_empty() {
                self.budget.spend(0, gap + 1)?;
                self.text_bytes += text.len();
                if self.text_bytes > MAX_TEXT_BYTES {
                    return Err(too_large(&format!("{} MB of text in its cells", MAX_TEXT_BYTES >> 20)));
                }
                row.cells.extend(std::iter::repeat_n("", gap).chain([text.as_str()]));
            }
        }
        Ok(row)
    }

    fn cell<'a>(&self, xml: &mut Xml<'a>, cell: &Element<'a>) -> Result<String> {
        let (mut value, mut has_formula) = (String::new(), false);
        while let Some(child) = xml.child(cell)? {
            match child.name {
                "v" => value = xml.text(&child)?.into_owned(),
                "is" => value = string(xml, &child)?,
                "f" => has_formula = true,
                _ => {}
            }
        }
        let style = cell.optional_index("s")?.and_then(|style| self.formats.get(style as usize));
        Ok(match (cell.get("t").unwrap_or("n"), value.trim().parse::<f64>(), style.unwrap_or(&Format::Plain)) {
            ("n", Err(_), _) if has_formula => "a formula with no saved result".to_owned(),
            ("s", Ok(index), _) => {
                self.strings.get(index as usize).cloned().ok_or_else(|| cell.error("names a string that is missing"))?
            }
            ("b", ..) => "a truth value".to_owned(),
            ("d", ..) | ("n", Ok(_), Format::Date) => "a date".to_owned(),
            ("n", Ok(number), Format::PerCent) => written(100.0 * number) + "%",
            ("n", Ok(number), Format::Plain) => written(number),
            _ => value,
        })
    }
}
