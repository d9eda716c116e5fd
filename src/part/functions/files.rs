//! Functions that take a shape or a number from a file.

use std::sync::Arc;

use super::{Call, Evaluated, Function, Value, function};
use crate::base::choices::unknown;
use crate::base::error::Error;
use crate::field::syntax::ExprError;
use crate::geometry::AffineMap;
use crate::part::files::Contents;

pub(super) const FUNCTIONS: &[Function] = &[function("mesh(file, body?)", mesh), function("field(file, name)", field)];

/// A file that the first argument of a call names.
pub(super) struct FileArgument {
    pub name: String,
    pub contents: Arc<Contents>,
    /// From the file's lengths to the model's, if they differ.
    pub to_model: Option<AffineMap>,
    offset: usize,
}

impl FileArgument {
    pub fn open(call: &mut Call) -> Evaluated<Self> {
        let name = call.text(0)?.to_owned();
        let offset = call.offset(0);
        let contents = call
            .scope
            .open_file(&name)
            .map_err(|cause| ExprError::new(offset, cause.to_string()).with_kind(cause.kind()))?;
        contents.warnings.iter().for_each(|warning| call.scope.warn(format!("{name}: {warning}")));
        let factor = if contents.has_units { 1.0 / call.scope.unit.millimetres() } else { 1.0 };
        Ok(Self { name, contents, to_model: AffineMap::scaling(factor).filter(|_| factor != 1.0), offset })
    }

    pub fn error(&self, cause: Error) -> ExprError {
        let kind = cause.kind();
        ExprError::new(self.offset, cause.in_file(&self.name).to_string()).with_kind(kind)
    }
}

fn mesh(call: &mut Call) -> Evaluated<Value> {
    let file = FileArgument::open(call)?;
    let body = if call.count() > 1 { Some(call.text(1)?.to_owned()) } else { None };
    let shape = file.contents.shape(call.graph(), body.as_deref()).map_err(|cause| file.error(cause))?;
    let solid = file.contents.solid(body.as_deref()).map_err(|cause| file.error(cause))?;
    if let Some(solid) = solid.filter(|solid| !solid.repairs.is_empty()) {
        let subject = body.map_or(file.name.clone(), |body| format!("{body} in {}", file.name));
        call.scope.warn(format!("{subject} was repaired: {}", solid.repairs.join("; ")));
    }
    Ok(file.to_model.map_or(shape.clone(), |map| shape.mapped(call.graph(), &map)).into())
}

fn field(call: &mut Call) -> Evaluated<Value> {
    let file = FileArgument::open(call)?;
    let name = &call.text(1)?.to_owned();
    let fields = &file.contents.fields;
    let missing = || file.error(Error::new(unknown("field", name, fields.keys().map(String::as_str))));
    let build = fields.get(name).ok_or_else(missing)?;
    let node = build(call.graph()).map_err(|cause| file.error(cause))?;
    Ok(file.to_model.map_or(node, |map| map.moved(call.graph(), node)).into())
}
