//! Short links that point to a package on a server. `docs/formats.md` gives the layout.

use serde::Serialize;

use super::fragment::{damaged, newer, unbroken};
use crate::base::error::{Error, Result};
use crate::base::text;

const VERSION: u64 = 1;

/// A package on a server, with the fingerprint that its model must have.
#[derive(Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Hosted {
    /// Whole, or relative to the site.
    pub address: String,
    pub fingerprint: String,
}

impl Hosted {
    pub fn new(address: &str, fingerprint: &str) -> Result<Self> {
        let address = address.trim();
        let scheme = address.split(['/', '?']).next().and_then(|start| Some(start.split_once(':')?.0.to_lowercase()));
        let is_web = matches!(scheme.as_deref(), None | Some("http" | "https"));
        if address.is_empty() || address.contains(char::is_control) || !is_web {
            return Err(Error::new(
                "a package's address must start with https:// or http://, or be a path on this site",
            ));
        }
        Ok(Self { address: address.to_owned(), fingerprint: fingerprint.to_owned() })
    }

    /// The fingerprint comes last, so that a link that is cut short is known for one.
    pub fn link(&self, base: &str) -> String {
        let escaped = self.address.bytes().map(|byte| match byte.is_ascii_alphanumeric() || b"-._/:".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("~{byte:02x}"),
        });
        let site = base.split('#').next().unwrap_or_default();
        format!("{site}#p{VERSION}.{}={}", escaped.collect::<String>(), self.fingerprint)
    }

    /// `None` for any other kind of link.
    pub fn in_link(link: &str) -> Result<Option<Self>> {
        let fragment = unbroken(link.split_once('#').unwrap_or_default().1);
        let Some((version, rest)) = fragment.strip_prefix('p').and_then(|rest| rest.split_once('.')) else {
            return Ok(None);
        };
        match version.parse() {
            Ok(VERSION) => {}
            Ok(2..) => return Err(newer()),
            _ => return Ok(None),
        }
        let cut_short = || Error::damaged("this link was cut short: the fingerprint at its end is not whole");
        let (escaped, end) = rest.split_once('=').ok_or_else(cut_short)?;
        let fingerprint =
            end.get(..64).filter(|it| it.bytes().all(|byte| byte.is_ascii_hexdigit())).ok_or_else(cut_short)?;
        let address = text::unescaped(escaped, '~').ok_or_else(damaged)?;
        Self::new(&address, &fingerprint.to_lowercase()).map(Some)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hosted_link_survives_mail() {
        let hosted = Hosted::new("https://example.org/~a b/Bügel.transect?v=2#top", &"0f".repeat(32)).unwrap();
        let link = hosted.link("https://example.org/transect/");
        let mailed = format!("<{}\r\n{}>.", &link[..50], &link[50..]);
        assert_eq!(Hosted::in_link(&mailed), Ok(Some(hosted)));
        assert!(Hosted::in_link(&link[..link.len() - 1]).unwrap_err().message().contains("cut short"));
        assert!(crate::share::link::read(&link).unwrap_err().message().contains("download https://example.org/~a b/"));
    }

    #[test]
    fn only_web_addresses_are_hosted() {
        assert!(Hosted::new("parts/a.transect", "").is_ok());
        for address in ["javascript:alert(1)", "file:///a.transect", "data:,a", ""] {
            assert!(Hosted::new(address, "").is_err(), "{address}");
        }
    }
}
