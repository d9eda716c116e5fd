//! Messages for names that are not known.

const MOST_LISTED: usize = 12;

/// "unknown KIND `name`", with the nearest known name or else the choices.
pub(crate) fn unknown<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let lowered: String = name.to_lowercase().chars().take(100).collect();
    let similarity = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        strsim::normalized_damerau_levenshtein(&lowered, &candidate) + strsim::jaro_winkler(&lowered, &candidate)
    };
    let nearest = known.iter().rev().map(|name| (similarity(name), name)).max_by(|a, b| a.0.total_cmp(&b.0));
    let advice = match nearest {
        None => String::new(),
        Some((similarity, nearest)) if similarity >= 1.1 => format!("; did you mean `{nearest}`?"),
        Some(_) if known.len() <= MOST_LISTED => format!("; the choices are `{}`", known.join("`, `")),
        Some((_, nearest)) => format!("; the nearest known one is `{nearest}`"),
    };
    format!("unknown {kind} `{name}`{advice}")
}
