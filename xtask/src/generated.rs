//! Generated text in the docs.

use std::fs;

use anyhow::{Context, Result, ensure};

/// Rewrites a file, or with `check` fails if that would change it.
pub fn update(path: &str, text: &str, check: bool) -> Result<()> {
    if fs::read_to_string(path).is_ok_and(|old| old == text) {
        return Ok(());
    }
    ensure!(!check, "{path} is stale; run `cargo xtask regen`");
    eprintln!("wrote {path}");
    Ok(fs::write(path, text)?)
}

/// The page with `body` between its `<!-- name -->` and the next `<!-- end -->`.
pub fn with_region(page: &str, name: &str, body: &str) -> Result<String> {
    let marker = format!("<!-- {name} -->\n");
    let (before, rest) =
        page.split_once(&marker).with_context(|| format!("the page lacks {marker}"))?;
    let (_, after) =
        rest.split_once("<!-- end -->").with_context(|| format!("the region {name} never ends"))?;
    Ok(format!("{before}{marker}{}\n<!-- end -->{after}", body.trim_end()))
}

pub fn update_region(path: &str, name: &str, body: &str) -> Result<()> {
    update(path, &with_region(&fs::read_to_string(path)?, name, body)?, false)
}

/// A Markdown table. The header's cells are separated by `|`, as are each row's.
pub fn table(header: &str, rows: impl IntoIterator<Item = String>) -> String {
    let rule = "---|".repeat(header.split('|').count());
    rows.into_iter()
        .fold(format!("| {header} |\n|{rule}\n"), |table, row| format!("{table}| {row} |\n"))
}
