//! The contact sheet: a batch's results as HTML pages.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use subline::media::write_atomically;

use super::journal::Record;
use crate::console;

/// Models on a page. A browser would not cope with a hundred thousand.
const PAGE: usize = 500;

const HEAD: &str = "<!doctype html>\n<meta charset=\"utf-8\">\n<title>Subline batch</title>\n<style>\
body { font: 14px sans-serif; background: #222; color: #ddd } a { color: #9cf } \
figure { display: inline-block; vertical-align: top; margin: 8px; overflow-wrap: anywhere } \
figcaption { width: 256px } img { width: 256px; margin-right: 2px } .error { color: #f88 } .warning { color: #fc6 }\
</style>\n";

/// Names come from strangers' files, and must stay text.
fn escaped(text: &str) -> String {
    let markup = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;")];
    markup.into_iter().fold(console::plain(text), |text, (from, to)| text.replace(from, to))
}

fn figure(html: &mut String, record: &Record) -> std::fmt::Result {
    html.push_str("<figure>");
    for name in record.pictures.iter().map(|name| escaped(name)) {
        let shown = if name.ends_with(".exr") {
            "EXR ".into()
        } else {
            format!("<img loading=\"lazy\" src=\"./{name}\" alt=\"\">")
        };
        write!(html, "<a href=\"./{name}\">{shown}</a>")?;
    }
    write!(html, "<figcaption>{}", escaped(&record.input))?;
    let warnings = record.warnings.iter().map(|text| ("warning", text));
    for (class, text) in record.error.iter().map(|text| ("error", text)).chain(warnings) {
        write!(html, "<p class=\"{class}\">{}</p>", escaped(text))?;
    }
    writeln!(html, "</figcaption></figure>")
}

/// Returns the first page.
pub fn write(folder: &Path, suffix: &str, records: &[&Record]) -> Result<PathBuf> {
    let name = |page: usize| {
        if page == 0 { format!("index{suffix}.html") } else { format!("index{suffix}-page-{}.html", page + 1) }
    };
    let pages = records.len().div_ceil(PAGE).max(1);
    let failed = records.iter().filter(|record| record.error.is_some()).count();
    for page in 0..pages {
        let mut html = format!("{HEAD}<p>{} models, {failed} failed.", records.len());
        for other in (0..pages).filter(|_| pages > 1) {
            write!(html, " <a href=\"{}\">{}</a>", name(other), other + 1)?;
        }
        html.push_str("</p>\n");
        records.iter().skip(page * PAGE).take(PAGE).try_for_each(|record| figure(&mut html, record))?;
        write_atomically(folder.join(name(page)), |file| std::io::Write::write_all(file, html.as_bytes()))?;
    }
    Ok(folder.join(name(0)))
}
