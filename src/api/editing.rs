//! The editor's work on a model's text. It needs no open model, and no valid one.

pub(crate) use crate::part::design::curve::curve_points;
pub(crate) use crate::specify::editing::changes::{Change, changed};
pub(crate) use crate::specify::editing::completion::{Completions, completions};
pub(crate) use crate::specify::editing::rename::renamed;
pub(crate) use crate::specify::editing::settings;
