//! The report: one HTML page, with its pictures beside it.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use subline::Picture;

use super::{BLOCK, Findings, LEAST_BLOCK_PSNR, LEAST_POLAR_PSNR, LEAST_PSNR, MOST_APART};

const HEAD: &str = r#"<!doctype html>
<meta charset="utf-8">
<title>Subline: validation</title>
<style>
body { font: 15px system-ui, sans-serif; margin: 2em; background: #1c1c1e; color: #ddd }
figure { display: inline-block; margin: 0 8px 8px 0; vertical-align: top }
figcaption { color: #999 }
img { display: block; image-rendering: pixelated }
.contact img { height: 300px; image-rendering: auto }
.fails { color: #ff6b5e; font-weight: bold }
</style>
<h1>Subline against its reference</h1>
"#;

pub struct Page {
    folder: PathBuf,
    pictures: usize,
    /// The sections of models that fail, which come first, and of those that pass.
    sections: [String; 2],
    contact_sheet: String,
}

/// Text from a file must stay text.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn line(passes: bool, text: &str) -> String {
    let (class, mark) = if passes { ("", "") } else { (r#" class="fails""#, "Fails: ") };
    format!("<p{class}>{mark}{}</p>\n", escaped(text))
}

impl Page {
    pub fn new(folder: PathBuf) -> Result<Self> {
        std::fs::create_dir_all(&folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
        Ok(Self { folder, pictures: 0, sections: Default::default(), contact_sheet: String::new() })
    }

    pub fn add(&mut self, name: &str, findings: &Result<Findings>) -> Result<()> {
        let heading = format!("<h3>{}</h3>\n", escaped(name));
        let findings = match findings {
            Ok(findings) => findings,
            Err(error) => {
                self.sections[0] += &(heading + &line(false, &format!("{error:#}")));
                return Ok(());
            }
        };
        let mut section = heading.clone() + &line(findings.polar_passes(), &findings.modes_summary());
        section.extend(findings.warnings.iter().map(|warning| line(true, &format!("Warning: {warning}"))));
        for comparison in &findings.comparisons {
            section += &line(comparison.passes(), &format!("{}: {}", comparison.title, comparison.summary()));
            section += &self.figure("expected", &comparison.expected)?;
            section += &self.figure("actual", &comparison.actual)?;
            section += &self.figure("difference", &comparison.difference.picture())?;
        }
        self.sections[usize::from(findings.passes())] += &section;

        if !findings.contact.is_empty() {
            let figures = findings.contact.iter().map(|(caption, picture)| self.figure(caption, picture));
            let figures: String = figures.collect::<Result<_>>()?;
            self.contact_sheet += &(heading + &figures);
        }
        Ok(())
    }

    fn figure(&mut self, caption: &str, picture: &Picture) -> Result<String> {
        self.pictures += 1;
        let file = format!("{:04}.png", self.pictures);
        picture.save(self.folder.join(&file))?;
        Ok(format!("<figure><img src=\"{file}\" alt=\"\"><figcaption>{caption}</figcaption></figure>\n"))
    }

    /// Writes the page, and returns its path.
    pub fn finish(self, verdict: &str) -> Result<PathBuf> {
        let mut html = format!(
            "{HEAD}<p>{}</p>\n<p>A picture passes at {LEAST_PSNR} dB ({LEAST_BLOCK_PSNR} in {BLOCK}×{BLOCK} blocks) \
             with 95% of its pixels within {MOST_APART} levels, \
             and polar shading at {LEAST_POLAR_PSNR} dB against vector shading. A difference is red at 8 levels, \
             yellow at 32 and white from 128.</p>\n<h2>Comparisons</h2>\n{}",
            escaped(verdict),
            self.sections.concat(),
        );
        if !self.contact_sheet.is_empty() {
            html +=
                "<h2>Contact sheet</h2>\n<p>Other viewers made the screenshots, in other light: compare by eye.</p>\n";
            html += &format!("<div class=\"contact\">\n{}</div>\n", self.contact_sheet);
        }
        let path = self.folder.join("index.html");
        subline::media::write_atomically(&path, |file| file.write_all(html.as_bytes()))?;
        Ok(path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_is_on_the_page_and_its_name_stays_text() {
        let folder = tempfile::tempdir().unwrap();
        let mut page = Page::new(folder.path().into()).unwrap();
        page.add("<b>&.glb", &Err(anyhow::anyhow!("cut <off>"))).unwrap();
        let html = std::fs::read_to_string(page.finish("0 of 1").unwrap()).unwrap();
        assert!(html.contains("&lt;b&gt;&amp;.glb") && html.contains("Fails: cut &lt;off&gt;"), "{html}");
    }
}
