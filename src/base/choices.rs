//! Choosing by name: enums whose values have names, and the message for a name that is not known.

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

/// A public enum whose values have one name each, in flags, in JSON and on the page.
macro_rules! named_choices {
    ($(#[$about:meta])* $name:ident, $kind:literal { $($(#[$note:meta])* $value:ident = $word:literal,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        #[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$note])* #[serde(rename = $word)] $value,)*
        }

        impl std::str::FromStr for $name {
            type Err = $crate::base::error::Error;

            fn from_str(name: &str) -> $crate::base::error::Result<Self> {
                match name {
                    $($word => Ok(Self::$value),)*
                    _ => Err($crate::base::error::Error::new($crate::base::choices::unknown($kind, name, [$($word),*]))),
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(match self {
                    $(Self::$value => $word,)*
                })
            }
        }
    };
}

pub(crate) use named_choices;
