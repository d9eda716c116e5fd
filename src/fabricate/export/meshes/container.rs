//! The entries of the zip that holds a 3MF model (the Open Packaging Conventions).

use crate::import::three_mf;

const CONTENT_TYPES: &str = concat!(
    r#"<?xml version="1.0" encoding="UTF-8"?><Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">"#,
    r#"<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>"#,
    r#"<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>"#,
);
const RELATIONSHIPS: &str = concat!(
    r#"<?xml version="1.0" encoding="UTF-8"?><Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">"#,
    r#"<Relationship Target="/3D/3dmodel.model" Id="model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>"#,
    "</Relationships>",
);

/// The content types of a package that also has files with this extension.
pub(super) fn content_types_with(extension: &str, kind: &str) -> String {
    CONTENT_TYPES.replace("</Types>", &format!(r#"<Default Extension="{extension}" ContentType="{kind}"/></Types>"#))
}

/// The names and the texts of a package's entries. The model comes last.
pub(super) fn entries(model: &str) -> [(&'static str, &str); 3] {
    [("[Content_Types].xml", CONTENT_TYPES), (three_mf::RELATIONSHIPS, RELATIONSHIPS), (three_mf::DEFAULT_ROOT, model)]
}
