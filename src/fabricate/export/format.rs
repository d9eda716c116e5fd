//! The formats, how one is chosen, and which options each reads.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::ExportOptions;
use crate::base::choices::unknown;
use crate::base::error::{Error, ErrorKind, Result};
use crate::grading::mixing::MixingRule;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ExportFormat {
    Stack,
    Svg,
    Cli,
    Blends,
    Template,
    Stl,
    StlBodies,
    #[serde(rename = "3mf")]
    ThreeMf,
    Volumetric,
    Vrml,
    Vti,
    Vtu,
    Abaqus,
    ComsolGrid,
    ComsolSpreadsheet,
}

impl ExportFormat {
    const EXTENSIONS: &[(&str, Self)] = &[
        ("stl", Self::Stl),
        ("3mf", Self::ThreeMf),
        ("wrl", Self::Vrml),
        ("vrml", Self::Vrml),
        ("svg", Self::Svg),
        ("cli", Self::Cli),
        ("csv", Self::Blends),
        ("vti", Self::Vti),
        ("vtu", Self::Vtu),
        ("inp", Self::Abaqus),
        ("txt", Self::ComsolGrid),
        ("dat", Self::ComsolSpreadsheet),
        ("zip", Self::Stack),
    ];

    /// By the extension, and by the options where formats share one. `others` are the extensions that the caller has
    /// dealt with, to name in an error.
    pub fn of(path: &Path, options: &ExportOptions, others: &[&str]) -> Result<Self> {
        Ok(match Self::of_extension(path, others) {
            // A machine's program may have any name, but for those of formats that are not plain text.
            Err(_) | Ok(Self::Blends | Self::ComsolGrid | Self::ComsolSpreadsheet) if options.template.is_some() => {
                Self::Template
            }
            Ok(Self::Stack) if options.split => Self::StlBodies,
            Ok(Self::Stl) if options.split => {
                return Err(Error::new("the STL files of the bodies are written into a zip: end the name in .zip"));
            }
            Ok(Self::ThreeMf) if options.volumetric => Self::Volumetric,
            format => format?,
        })
    }

    /// A warning for each option that was given and that changes nothing.
    pub fn ignored(self, options: &ExportOptions) -> Vec<String> {
        use ExportFormat::*;
        let is_paths = matches!(self, Svg | Cli);
        let is_blends = matches!(self, Blends | Template);
        let is_layers = is_paths || is_blends;
        let is_analysis = matches!(self, Vti | Vtu | Abaqus | ComsolGrid | ComsolSpreadsheet);
        let is_hatched = is_paths && !options.no_hatch;
        let is_mixed = is_analysis && self != Vtu;
        let is_read = |flag: &str| match flag {
            "up" => !is_analysis,
            "resolution" => !is_blends && self != Vtu,
            "layer-height" | "layers" => is_layers || self == Stack,
            "adaptive" | "min-layer-height" | "cusp" | "max-change" => is_layers,
            "bands" => is_paths || matches!(self, ThreeMf | StlBodies),
            "slicer" => self == ThreeMf,
            "volumetric" => self == Volumetric,
            "split" => self == StlBodies,
            "bead-width" | "no-outline" | "no-hatch" => is_paths,
            "hatch" | "hatch-spacing" | "hatch-turn" => is_hatched,
            "tolerance" => is_blends,
            "template" => self == Template,
            "rule" => is_mixed,
            "matrix" => is_mixed && options.rule == MixingRule::MoriTanaka,
            "element" => self == Abaqus,
            _ => false,
        };
        options.given().filter(|flag| !is_read(flag)).map(ignored).collect()
    }

    fn of_extension(path: &Path, others: &[&str]) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let format = Self::EXTENSIONS.iter().find(|(known, _)| *known == extension).map(|(_, format)| *format);
        format.ok_or_else(|| {
            let known: Vec<&str> = Self::EXTENSIONS.iter().map(|(known, _)| *known).chain(others.to_vec()).collect();
            let cause = unknown("extension", &extension, []);
            Error::of_kind(ErrorKind::Unsupported, format!("{cause}: the formats are .{}", known.join(", .")))
                .in_file(path.display())
        })
    }
}

pub(crate) fn ignored(flag: &str) -> String {
    format!("--{flag} is ignored: this export has no use for it")
}
