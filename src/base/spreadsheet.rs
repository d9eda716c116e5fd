//! Cells of the CSV files that Transect writes.

/// Quoted, and kept from being run as a formula, also by a spreadsheet that splits lines at semicolons.
pub(crate) fn cell(text: &str) -> String {
    let guarded = |piece: &str| {
        let start = piece.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        format!("{}{piece}", if start.starts_with(['=', '+', '-', '@']) { "'" } else { "" })
    };
    let text = text.replace(char::is_control, " ").split(';').map(guarded).collect::<Vec<_>>().join(";");
    if text.is_empty() { text } else { format!("\"{}\"", text.replace('"', "\"\"")) }
}

#[cfg(test)]
mod tests {
    use super::cell;

    #[test]
    fn no_formula_starts_a_cell_or_follows_a_semicolon() {
        assert_eq!(cell("\t=1+1"), r#""' =1+1""#);
        assert_eq!(cell(r#"a;=1+1;"@b; c-d"#), r#""a;'=1+1;'""@b; c-d""#);
    }
}
