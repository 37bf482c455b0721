//! The report as one page that needs no other file.

use askama::Template;

use super::description::{Block, Figure, Listing, NextStep, Report, heading};
use crate::problem::{Problem, Result};
use crate::table::Cell;

// askama finds a template's file only under templates/ or through an askama.toml, so this one is inline.
// `{# -#}` breaks a line here, and not in the page.
#[derive(Template)]
#[template(
    ext = "html",
    source = r##"{% macro shown(figure) -%}
<figure{% if figure.is_wide %} class="wide"{% endif %}>{# -#}
    <img alt="{{ figure.caption }}" src="data:image/png;base64,{{ Self::encoded(figure)?|safe }}">{# -#}
    <figcaption>{{ figure.caption }}</figcaption>{# -#}
</figure>
{% endmacro -%}
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" {# -#}
    content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>{{ report.title }}</title>
<style>{{ style|safe }}</style>
</head>
<body>
<main>
<h1>{{ report.title }}</h1>
<div id="status" data-verdict="{{ report.verdict }}">
<p id="verdict" data-verdict="{{ report.verdict }}">{{ report.verdict_text }}</p>
<ol id="next" aria-label="What to do next">
{% for step in report.next_steps -%}
<li>{{ step.text }}
    {%- if let Some((number, title)) = self.chapter_of(step) %} {# -#}
    <a href="#chapter-{{ number }}">{{ title }}</a>
    {%- endif -%}
</li>
{% endfor -%}
</ol>
</div>
<div id="opening">
{% for figure in report.opening %}{% call shown(figure) %}{% endcall %}{% endfor -%}
</div>
{% for chapter in report.chapters -%}
<details id="chapter-{{ loop.index }}"{% if !chapter.is_folded %} open{% endif %}>
<summary><h2>{{ loop.index }}. {{ chapter.title }}</h2></summary>
{% for block in chapter.blocks -%}
{% match block -%}
{% when Block::Text(text) -%}
<p>{{ text }}</p>
{% when Block::Figures(figures) -%}
<div class="figures">
{% for figure in figures %}{% call shown(figure) %}{% endcall %}{% endfor -%}
</div>
{% when Block::Table(listing) -%}
{% for part in listing.parts() -%}
<div class="table"><table data-name="{{ listing.table.name }}">
<caption>{{ part.caption }}</caption>
<thead><tr>
    {%- for column in part.columns.iter().copied() -%}
    <th scope="col" data-column="{{ listing.table.columns[column] }}"
        {%- if listing.is_numeric(column.clone()) %} class="n"{% endif %}>
        {{- Self::heading(listing.table.columns[column]) -}}
    </th>
    {%- endfor -%}
</tr></thead>
<tbody>
{% for row in part.rows.clone() -%}
<tr>
    {%- for column in part.columns.iter().copied() -%}
    <td{{ listing.cell_class(row.clone(), column.clone())|safe }}>{{ listing.text(row.clone(), column.clone()) }}</td>
    {%- endfor -%}
</tr>
{% endfor -%}
</tbody>
</table></div>
{% endfor -%}
{% endmatch -%}
{% endfor -%}
</details>
{% endfor -%}
</main>
<nav aria-label="Chapters"><a href="#">Overview</a><ol>
{% for chapter in report.chapters %}<li><a href="#chapter-{{ loop.index }}">{{ chapter.title }}</a></li>{% endfor %}
</ol></nav>
<script type="application/json" id="data">{{ data|safe }}</script>
<script>{{ script|safe }}</script>
</body>
</html>
"##
)]
struct Page<'a> {
    report: &'a Report<'a>,
    data: String,
    style: &'static str,
    script: &'static str,
}

impl Page<'_> {
    fn encoded<'a>(figure: &'a Figure) -> askama::Result<&'a str> {
        match figure.image() {
            Ok(image) => Ok(&image.png),
            Err(problem) => Err(askama::Error::custom(problem.cause)),
        }
    }

    /// The number and title of the chapter that a step leads to.
    fn chapter_of(&self, step: &NextStep) -> Option<(usize, &'static str)> {
        let title = step.chapter?;
        Some((1 + self.report.chapters.iter().position(|chapter| chapter.title == title)?, title))
    }

    fn heading(column: &str) -> String {
        heading(column)
    }
}

impl Listing<'_> {
    fn cell_class(&self, row: usize, column: usize) -> &'static str {
        let is_number = matches!(self.table.rows[row][column], Cell::Whole(_) | Cell::Number(_));
        // A table of settings has numbers and text in this one column, and they align alike.
        let is_setting = self.table.columns[column] == "value";
        if self.marked.contains(&(row, column)) {
            r#" class="n worst""#
        } else if is_number && !is_setting {
            r#" class="n""#
        } else {
            ""
        }
    }
}

pub(super) fn write<'a>(report: &'a Report<'a>, data: String) -> Result<Vec<u8>> {
    let script = concat!(
        include_str!("page/tables.js"),
        include_str!("page/films.js"),
        include_str!("page/charts.js"),
        include_str!("page/device.js"),
        include_str!("page/explorer.js"),
    );
    let page = Page { report, data, style: include_str!("page/style.css"), script };
    let mut bytes = Vec::new();
    page.write_into(&mut bytes).map_err(|error| Problem::internal("write the page", error))?;
    Ok(bytes)
}
