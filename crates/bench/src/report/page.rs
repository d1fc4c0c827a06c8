//! `report.html`: one file that needs no network. All text from outside goes through [`escape`].

use std::fmt::Write;

use anyhow::Result;

use super::markup::escape;
use super::plot;
use super::terminal::{self, Cells};
use crate::findings::reproduction;
use crate::run::{Answer, Outcome, Run};
use crate::score::{Row, Scores};

pub fn write(run: &Run, scores: &Scores, cactus: &str) -> Result<String> {
    let names: Vec<_> = run.manifest.solvers.iter().map(|solver| solver.name.as_str()).collect();
    let title = escape(&format!("{} on {} files", names.join(", "), run.records.len()));
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" \
         content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n<h1>{title}</h1>\n",
        include_str!("page.css")
    );
    findings(&mut page, run, scores)?;

    writeln!(page, "<h2>By family</h2>")?;
    table(&mut page, "families", &terminal::score_cells(run, scores))?;
    let notes = [terminal::method(run, scores), terminal::validation(run)].concat();
    writeln!(page, "<p class=\"note\">{}</p>\n<h2>Outcomes</h2>", escape(&notes.join(" ")))?;
    table(&mut page, "outcomes", &terminal::outcome_cells(run, scores))?;

    writeln!(page, "<h2>Cactus plot</h2>\n<div id=\"cactus\">{cactus}</div>")?;
    if scores.columns.len() > 1 {
        writeln!(
            page,
            "<h2>File against file</h2>\n<p class=\"note\">Below the diagonal, {} is faster. Unsolved files lie \
             beyond the limit's line. Blue is sat, orange unsat, grey incremental or unsettled. Point at a dot \
             for its name.</p>\n<div id=\"scatter\">",
            escape(names[0])
        )?;
        for column in 1..scores.columns.len() {
            page += &plot::scatter(run, scores, column)?;
        }
        page += "</div>\n";
    }
    files(&mut page, run, scores)?;
    writeln!(page, "<script>\n{}</script>\n</html>", include_str!("page.js"))?;
    Ok(page)
}

fn findings(page: &mut String, run: &Run, scores: &Scores) -> Result<()> {
    if scores.findings.is_empty() {
        return Ok(writeln!(page, "<p>No disagreements.</p>")?);
    }
    writeln!(page, "<section id=\"disagreements\"><h2>Disagreements: {}</h2>", scores.findings.len())?;
    for finding in &scores.findings {
        let (name, description) =
            (escape(&run.manifest.files[finding.file].name), escape(&finding.description));
        writeln!(
            page,
            "<p><b>{name}</b>: {description}</p><pre>{}</pre>",
            escape(&finding.commands.join("\n"))
        )?;
    }
    Ok(writeln!(page, "</section>")?)
}

fn table(page: &mut String, id: &str, cells: &Cells) -> Result<()> {
    writeln!(page, "<div class=\"wide\"><table id=\"{id}\">")?;
    for (index, row) in cells.iter().enumerate() {
        let tag = if index == 0 { "th" } else { "td" };
        *page += if row[0].starts_with(terminal::INDENT) { "<tr class=\"family\">" } else { "<tr>" };
        row.iter().try_for_each(|cell| write!(page, "<{tag}>{}</{tag}>", escape(cell.trim_start())))?;
        *page += "</tr>\n";
    }
    Ok(writeln!(page, "</table></div>")?)
}

/// The sortable table. A cell's `data-key` is the number that it sorts by.
fn files(page: &mut String, run: &Run, scores: &Scores) -> Result<()> {
    let mut header = vec!["file".to_owned(), ":status".to_owned()];
    for solver in &run.manifest.solvers {
        header.extend([format!("{} (s)", solver.name), "MiB".to_owned()]);
    }
    header.extend(scores.columns[1..].iter().map(|name| format!("vs {name}")));
    *page += "<h2>Files</h2>\n<p><input id=\"filter\" type=\"search\" aria-label=\"Filter\" \
              placeholder=\"Filter by name or outcome\"></p>\n<div class=\"wide\"><table id=\"files\"><thead><tr>";
    header.iter().try_for_each(|name| write!(page, "<th><button>{}</button></th>", escape(name)))?;
    *page += "</tr></thead><tbody>\n";
    for row in &scores.rows {
        let file = &run.manifest.files[row.file];
        let status = match file.expected[..] {
            [Answer::Unknown] => String::new(),
            [answer] => answer.word().to_owned(),
            _ => format!("{} queries", file.expected.len()),
        };
        write!(page, "<tr><td>{}</td><td>{status}</td>", escape(&file.name))?;
        (0..run.manifest.solvers.len()).try_for_each(|solver| result(page, run, scores, row, solver))?;
        for ratio in (1..scores.columns.len()).map(|column| scores.ratio(row, column)) {
            write!(page, "<td data-key=\"{:.6}\">{}</td>", ratio.unwrap_or(1.0), terminal::ratio(ratio))?;
        }
        *page += "</tr>\n";
    }
    Ok(writeln!(page, "</tbody></table></div>")?)
}

/// A time, or else an outcome that opens to show the command and its output; then the memory.
fn result(page: &mut String, run: &Run, scores: &Scores, row: &Row, solver: usize) -> Result<()> {
    let Some(record) = &run.records[row.file][solver] else { return Ok(()) };
    let measured = &record.measured;
    write!(page, "<td data-key=\"{:.6}\">", scores.cost(row, solver))?;
    if let Some(seconds) = row.seconds[solver] {
        write!(page, "{seconds:.4}")?;
    } else {
        let word = scores.word(run, row.file, solver);
        let mut details =
            format!("$ {}\n{}{}", reproduction(run, row.file, solver), measured.stdout, measured.stderr);
        if matches!(measured.outcome, Outcome::Crash | Outcome::Error) {
            write!(
                details,
                "\n[{}]",
                terminal::cause(measured, run.manifest.files[row.file].expected.len())
            )?;
        }
        write!(
            page,
            "<details><summary class=\"{word}\">{word}</summary><pre>{}</pre></details>",
            escape(&details)
        )?;
    }
    let megabytes = measured.memory_bytes as f64 / f64::from(1 << 20);
    Ok(write!(page, "</td><td data-key=\"{}\">{megabytes:.1}</td>", measured.memory_bytes)?)
}
