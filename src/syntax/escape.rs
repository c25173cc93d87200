//! Spells text and labels so that a syntax reads them back as they are.

use std::borrow::Cow;
use std::io;

use crate::error::excerpt;

/// Text as XML character data or as the value of an attribute.
pub fn escape_xml(text: &str) -> io::Result<Cow<'_, str>> {
    let is_control = |c: char| c < ' ' && !"\t\n\r".contains(c);
    if text.contains(|c| is_control(c) || c == '\u{fffe}' || c == '\u{ffff}') {
        let cause = format!(
            "XML cannot hold the control character in {}; write Turtle or functional syntax",
            excerpt(text)
        );
        return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
    }

    let escaped = quick_xml::escape::escape(text);
    Ok(if escaped.contains('\r') {
        escaped.replace('\r', "&#13;").into()
    } else {
        escaped
    })
}

/// A label that every syntax takes for a blank node. Different labels stay different.
pub fn blank_label(label: &str) -> Cow<'_, str> {
    if label.starts_with(|c: char| c.is_ascii_alphabetic() && c != 'x')
        && label.bytes().all(|b| b.is_ascii_alphanumeric())
    {
        return label.into();
    }
    label
        .bytes()
        .fold(String::from("x"), |hex, byte| hex + &format!("{byte:02x}"))
        .into()
}
