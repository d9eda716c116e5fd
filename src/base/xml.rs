//! Walks XML an element at a time, so that a large mesh is never held as a tree.
//!
//! Entities that a document declares are never expanded, and nothing outside it is read.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::error::{Error, Result};

const MAX_DEPTH: usize = 100;
const MAX_NAMESPACES: usize = 200;
/// Of one element.
const MAX_ATTRIBUTES: usize = 1000;
/// In all the trees of one document.
const MAX_TREE_ELEMENTS: usize = 4_000_000;

pub(crate) struct Xml<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    depth: usize,
    /// The depth, prefix and address of each namespace in scope.
    namespaces: Vec<(usize, &'a str, Cow<'a, str>)>,
    tree_elements: usize,
    /// Whether an element or an attribute of this namespace and name is passed over, as if it were not there.
    pub is_foreign: fn(&str, &str) -> bool,
}

/// A start tag. Names are without their prefixes.
pub(crate) struct Element<'a> {
    pub name: &'a str,
    pub namespace: Cow<'a, str>,
    attributes: Vec<(&'a str, Cow<'a, str>)>,
    depth: usize,
    text: &'a str,
    offset: usize,
}

/// An element with everything in it.
pub(crate) struct Tree {
    pub name: String,
    attributes: Vec<(String, String)>,
    pub children: Vec<Tree>,
}

enum Step<'a> {
    Open(Element<'a>),
    Text(Cow<'a, str>),
    Other,
}

/// The name of the outermost element, if the file is XML.
pub(crate) fn root_name(bytes: &[u8]) -> Option<String> {
    let head = crate::base::text::head(bytes);
    head.trim_start().starts_with('<').then(|| Some(Xml::new(&head).root().ok()?.name.to_owned()))?
}

impl<'a> Xml<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        Self { text, reader, depth: 0, namespaces: Vec::new(), tree_elements: 0, is_foreign: |_, _| false }
    }

    fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::new(format!("not valid XML: {message}")).at(self.text, self.reader.buffer_position() as usize)
    }

    fn step(&mut self) -> Result<Step<'a>> {
        let offset = self.reader.buffer_position() as usize;
        Ok(match self.reader.read_event().map_err(|cause| self.error(cause))? {
            Event::Start(tag) => {
                let content = self.text.get(offset + 1..offset + 1 + tag.len());
                Step::Open(self.open(content.ok_or_else(|| self.error("a tag is damaged"))?, offset)?)
            }
            Event::End(_) => {
                self.depth = self.depth.saturating_sub(1);
                while self.namespaces.pop_if(|(depth, ..)| *depth > self.depth).is_some() {}
                Step::Other
            }
            Event::Text(text) => Step::Text(text.into_inner()),
            Event::CData(text) => Step::Text(text.into_inner()),
            Event::GeneralRef(name) => {
                Step::Text(unescape(&format!("&{};", &*name)).map_err(|cause| self.error(cause))?.into_owned().into())
            }
            Event::Eof => return Err(self.error("the file is cut short")),
            _ => Step::Other,
        })
    }

    fn open(&mut self, content: &'a str, offset: usize) -> Result<Element<'a>> {
        self.depth += 1;
        let name = content.split([' ', '\t', '\n', '\r']).next().filter(|name| !name.is_empty());
        let name = name.ok_or_else(|| self.error("a tag has no name"))?;
        let mut attributes = Vec::new();
        let mut prefixed = Vec::new();
        for (count, attribute) in Attributes::new(content, name.len()).with_checks(false).enumerate() {
            if count == MAX_ATTRIBUTES {
                let limit = format!("an XML element can have at most {MAX_ATTRIBUTES} attributes");
                return Err(Error::too_large(limit).at(self.text, offset));
            }
            let attribute = attribute.map_err(|cause| self.error(cause))?;
            let value = match attribute.value.contains('&') {
                true => unescape(&attribute.value).map_err(|cause| self.error(cause))?.into_owned().into(),
                false => attribute.value,
            };
            let key = attribute.key.into_inner();
            match key.split_once(':').unwrap_or(("", key)) {
                ("xmlns", prefix) => self.namespaces.push((self.depth, prefix, value)),
                ("", "xmlns") => self.namespaces.push((self.depth, "", value)),
                ("", key) => attributes.push((key, value)),
                (prefix, key) => prefixed.push((prefix, key, value)),
            }
        }
        if self.depth > MAX_DEPTH || self.namespaces.len() > MAX_NAMESPACES {
            let limits = format!("XML can nest at most {MAX_DEPTH} deep, with at most {MAX_NAMESPACES} namespaces");
            return Err(Error::too_large(limits).at(self.text, offset));
        }
        // A tag may declare a prefix after using it.
        for (prefix, key, value) in prefixed {
            if !self.namespace(prefix).is_some_and(|namespace| (self.is_foreign)(&namespace, key)) {
                attributes.push((key, value));
            }
        }
        let (prefix, name) = name.split_once(':').unwrap_or(("", name));
        let namespace = self.namespace(prefix).unwrap_or_default();
        Ok(Element { name, namespace, attributes, depth: self.depth, text: self.text, offset })
    }

    /// The address that a prefix stands for here.
    pub fn namespace(&self, prefix: &str) -> Option<Cow<'a, str>> {
        self.namespaces.iter().rfind(|(_, known, _)| *known == prefix).map(|(.., address)| address.clone())
    }

    pub fn root(&mut self) -> Result<Element<'a>> {
        loop {
            if let Step::Open(element) = self.step()? {
                return Ok(element);
            }
        }
    }

    /// The parent's next child, past whatever was left unread of the one before.
    pub fn child(&mut self, parent: &Element) -> Result<Option<Element<'a>>> {
        while self.depth >= parent.depth {
            match self.step()? {
                Step::Open(element) if (self.is_foreign)(&element.namespace, element.name) => {}
                Step::Open(element) if element.depth == parent.depth + 1 => return Ok(Some(element)),
                _ => {}
            }
        }
        Ok(None)
    }

    /// All the text in an element that has just been reached.
    pub fn text(&mut self, element: &Element) -> Result<Cow<'a, str>> {
        let mut all = Cow::Borrowed("");
        while self.depth >= element.depth {
            if let Step::Text(text) = self.step()? {
                all += text;
            }
        }
        Ok(all)
    }

    /// The same without the text of its children.
    pub fn own_text(&mut self, element: &Element) -> Result<Cow<'a, str>> {
        let mut own = Cow::Borrowed("");
        while self.depth >= element.depth {
            match self.step()? {
                Step::Text(text) if self.depth == element.depth => own += text,
                _ => {}
            }
        }
        Ok(own)
    }

    pub fn number(&mut self, element: &Element) -> Result<f64> {
        let text = self.text(element)?;
        finite(&text).ok_or_else(|| element.error(&format!("holds `{}`, which is not a number", shortened(&text))))
    }

    pub fn tree(&mut self, element: &Element) -> Result<Tree> {
        self.tree_elements += 1;
        if self.tree_elements > MAX_TREE_ELEMENTS {
            let limit = MAX_TREE_ELEMENTS / 1_000_000;
            return Err(Error::too_large(format!(
                "a file can have at most {limit} million XML elements besides its meshes"
            )));
        }
        let mut children = Vec::new();
        while let Some(child) = self.child(element)? {
            children.push(self.tree(&child)?);
        }
        Ok(Tree { children, ..Tree::of(element) })
    }
}

fn finite(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

fn shortened(text: &str) -> &str {
    &text[..text.floor_char_boundary(60)]
}

/// Typed access to attributes.
pub(crate) trait Tag {
    fn get(&self, key: &str) -> Option<&str>;

    /// An error that reads "<name> COMPLAINT".
    fn error(&self, complaint: &str) -> Error;

    fn required(&self, key: &str) -> Result<&str> {
        self.get(key).ok_or_else(|| self.error(&format!("lacks `{key}`")))
    }

    fn wrong(&self, key: &str, expected: &str) -> Error {
        self.error(&format!("has {key}=\"{}\", which must be {expected}", shortened(self.get(key).unwrap_or_default())))
    }

    fn number(&self, key: &str) -> Result<f64> {
        finite(self.required(key)?).ok_or_else(|| self.wrong(key, "a number"))
    }

    fn number_or(&self, key: &str, default: f64) -> Result<f64> {
        self.get(key).map_or(Ok(default), |_| self.number(key))
    }

    fn numbers(&self, key: &str) -> Result<Vec<f64>> {
        let numbers: Option<Vec<f64>> = self.required(key)?.split_ascii_whitespace().map(finite).collect();
        numbers.ok_or_else(|| self.wrong(key, "numbers"))
    }

    fn index(&self, key: &str) -> Result<u32> {
        self.required(key)?.parse().map_err(|_| self.wrong(key, "a whole number"))
    }

    fn optional_index(&self, key: &str) -> Result<Option<u32>> {
        self.get(key).map(|_| self.index(key)).transpose()
    }

    fn flag(&self, key: &str) -> bool {
        matches!(self.get(key), Some("true" | "1"))
    }

    /// One of some words, of which the first is the default.
    fn choice<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Result<T> {
        let word = self.get(key).unwrap_or(choices[0].0);
        let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|(_, value)| *value);
        chosen.ok_or_else(|| self.wrong(key, &choices.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(" or ")))
    }
}

impl Element<'_> {
    pub fn attribute_count(&self) -> usize {
        self.attributes.len()
    }
}

impl Tag for Element<'_> {
    fn get(&self, key: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value.trim())
    }

    fn error(&self, complaint: &str) -> Error {
        Error::new(format!("<{}> {complaint}", self.name)).at(self.text, self.offset)
    }
}

impl Tag for Tree {
    fn get(&self, key: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value.trim())
    }

    fn error(&self, complaint: &str) -> Error {
        let label = ["id", "identifier"].iter().find_map(|key| Some(format!(" {key}=\"{}\"", self.get(key)?)));
        Error::new(format!("<{}{}> {complaint}", self.name, label.unwrap_or_default()))
    }
}

impl Tree {
    /// A whole document.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let text = crate::base::text::decode(bytes)?;
        let mut xml = Xml::new(&text);
        xml.root().and_then(|root| xml.tree(&root))
    }

    /// Without its children.
    pub fn of(element: &Element) -> Self {
        let attributes = element.attributes.iter().map(|(key, value)| (key.to_string(), value.to_string())).collect();
        Self { name: element.name.to_owned(), attributes, children: Vec::new() }
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> + Clone {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn first(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }
}
