//! Plain text with aligned tables.

use super::fit::{production_lines, width};
use crate::document::{Block, Cell, Grid, StateBox};

/// `bold` sets headings in bold type.
pub(crate) fn text(blocks: &[Block], bold: bool) -> String {
    let mut parts = Vec::new();
    for block in blocks {
        let lines = lines(block);
        // Escape sequences in a student's text must not reach the terminal.
        let safe = lines
            .iter()
            .map(|line| line.trim_end().replace(|c: char| c.is_control() && c != '\n', " "))
            .collect::<Vec<_>>()
            .join("\n");
        let is_heading = matches!(block, Block::Heading { .. });
        parts.extend(
            (!safe.is_empty())
                .then(|| if bold && is_heading { format!("\x1b[1m{safe}\x1b[0m\n") } else { safe + "\n" }),
        );
    }
    parts.join("\n")
}

pub(super) fn on_one_line(cell: &Cell) -> String {
    cell.plain().replace('\n', "  ")
}

pub(super) fn state_lines(states: &[StateBox]) -> Vec<String> {
    let state = |state: &StateBox| {
        let title = on_one_line(&Cell { text: format!("{}:", state.title.text), ..state.title.clone() });
        std::iter::once(title)
            .chain(
                state.items.iter().chain(&state.transitions).map(|cell| format!("  {}", on_one_line(cell))),
            )
            .collect::<Vec<_>>()
    };
    states.iter().flat_map(state).collect()
}

pub(super) fn lines(block: &Block) -> Vec<String> {
    match block {
        Block::Heading { level, text, aside } => {
            let title = if aside.is_empty() { text.clone() } else { format!("{text} ({aside})") };
            let rule = (*level == 2).then(|| "=".repeat(width(&title)));
            std::iter::once(title).chain(rule).collect()
        }
        Block::Paragraph(text) | Block::Callout(text) | Block::Field { hint: text, .. } => {
            vec![text.to_string()]
        }
        Block::List { ordered, items } => items
            .iter()
            .zip(1..)
            .map(|(item, number)| if *ordered { format!("{number}. {item}") } else { format!("- {item}") })
            .collect(),
        Block::Lines(lines) => lines.iter().map(on_one_line).collect(),
        Block::Productions(productions) => production_lines(productions),
        Block::Grid(grid) => table(grid),
        Block::States(states) => state_lines(states),
        Block::Graph(_) => Vec::new(),
        Block::Trees(trees) => {
            trees.iter().map(|tree| tree.outline()).collect::<Vec<_>>().join(&String::new())
        }
        Block::Bars(bars) => bars.iter().map(|(label, _, figure)| format!("{label}: {figure}")).collect(),
    }
}

fn table(grid: &Grid) -> Vec<String> {
    let widths = grid.widths();
    let starts: Vec<usize> =
        grid.groups.iter().scan(0, |next, (_, span)| Some(std::mem::replace(next, *next + span))).collect();
    let is_ruled = |column: usize| column > 0 && (grid.groups.is_empty() || starts.contains(&column));
    let joined = |cells: &mut dyn Iterator<Item = &str>, fill: &str, bar: &str| {
        let mut line = String::new();
        for (column, (text, room)) in cells.zip(&widths).enumerate() {
            let gap = fill.repeat(room - width(text));
            line += &if is_ruled(column) {
                [fill, bar, fill].concat()
            } else {
                fill.repeat(2 * usize::from(column > 0))
            };
            line.extend(if grid.flush_right == Some(column) { [&gap, text] } else { [text, &gap] });
        }
        line
    };
    let rule = joined(&mut widths.iter().map(|_| ""), "─", "┼");
    let mut groups = String::new();
    for ((title, _), (bar, _)) in
        grid.groups.iter().skip(1).zip(rule.chars().enumerate().filter(|(_, c)| *c == '┼'))
    {
        groups += &format!("{}│ {title}", " ".repeat(bar.saturating_sub(width(&groups))));
    }
    let mut lines: Vec<String> = (!groups.is_empty())
        .then_some(groups)
        .into_iter()
        .chain([joined(&mut grid.header.iter().map(String::as_str), " ", "│"), rule])
        .collect();
    for row in &grid.rows {
        let cells: Vec<String> = row.iter().map(Cell::plain).collect();
        let height = cells.iter().map(|cell| cell.lines().count()).max().unwrap_or(1);
        lines.extend((0..height).map(|depth| {
            joined(&mut cells.iter().map(|cell| cell.lines().nth(depth).unwrap_or("")), " ", "│")
        }));
    }
    lines
}
