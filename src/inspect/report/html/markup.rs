//! The pieces of HTML that a report is made of. Whatever takes text escapes it.

use crate::inspect::Verdict;

pub(super) fn escaped(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.iter().fold(text.replace(char::is_control, " "), |text, (sign, entity)| text.replace(*sign, entity))
}

/// A class and a sign, so that a verdict reads in black and white.
pub(super) fn look(verdict: Option<Verdict>) -> (&'static str, &'static str) {
    match verdict {
        Some(Verdict::Pass) => ("pass", "✓"),
        Some(Verdict::Fail) => ("fail", "✕"),
        _ => ("other", "?"),
    }
}

pub(super) fn text(content: &str) -> String {
    format!("<td>{}</td>", escaped(content))
}

pub(super) fn number(content: Option<impl ToString>) -> String {
    format!("<td class=\"number\">{}</td>", escaped(&content.map(|it| it.to_string()).unwrap_or_default()))
}

pub(super) fn note(content: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", escaped(content))
}

/// `body` is HTML. With none there is no section.
pub(super) fn section(title: &str, body: &str) -> String {
    if body.is_empty() { String::new() } else { format!("<section><h2>{}</h2>\n{body}</section>\n", escaped(title)) }
}

/// `body` is HTML. Headings that start with `#` are of numbers.
pub(super) fn table(class: &str, headings: &[&str], body: &str) -> String {
    let heading = |heading: &&str| match heading.strip_prefix('#') {
        Some(heading) => format!("<th class=\"number\">{}</th>", escaped(heading)),
        None => format!("<th>{}</th>", escaped(heading)),
    };
    let headings: String = headings.iter().map(heading).collect();
    format!("<table class=\"{class}\"><thead><tr>{headings}</tr></thead>\n{body}</table>\n")
}

/// Names with their values, in rows of one pair or two. A value keeps its line breaks.
pub(super) fn facts<'a>(rows: impl IntoIterator<Item = Vec<(&'a str, &'a str)>>) -> String {
    let row = |pairs: Vec<(&str, &str)>| {
        let span = if pairs.len() == 1 { " colspan=\"3\"" } else { "" };
        let pair = |(name, value): &(&str, &str)| {
            let lines: Vec<String> = value.lines().map(escaped).collect();
            format!("<th>{}</th><td{span}>{}</td>", escaped(name), lines.join("<br>"))
        };
        format!("<tr>{}</tr>\n", pairs.iter().map(pair).collect::<String>())
    };
    format!("<table class=\"facts\">{}</table>\n", rows.into_iter().map(row).collect::<String>())
}
