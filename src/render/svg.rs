//! Automata and trees as SVG, with no style sheet, so that pages and PDFs show the same picture.

use std::fmt::Write;

use super::diagram::{Point, lay_out};
use super::fit::width;
use crate::document::{Flag, Graph, Node, StateBox};

/// The advance and the line height of the fixed-width type, and the margin inside a box.
const ADVANCE: f64 = 7.3;
const LINE: f64 = 15.0;
const INSET: f64 = 6.0;
const INK: &str = "#222";

pub(crate) struct Picture {
    pub markup: String,
    #[cfg_attr(not(feature = "pdf"), expect(dead_code, reason = "only print needs it"))]
    pub size: Point,
}

pub(super) fn escape_into(out: &mut String, mut text: &str) {
    while let Some(at) = text.bytes().position(|byte| matches!(byte, b'&' | b'<' | b'>' | b'"')) {
        let entity = match text.as_bytes()[at] {
            b'&' => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            _ => "&quot;",
        };
        out.extend([&text[..at], entity]);
        text = &text[at + 1..];
    }
    out.push_str(text);
}

#[derive(Default)]
struct Canvas {
    shapes: String,
    corners: Option<(Point, Point)>,
}

fn extent(text: &str) -> f64 {
    width(text) as f64 * ADVANCE
}

impl Canvas {
    fn cover(&mut self, (x, y): Point) {
        let (low, high) = self.corners.unwrap_or(((x, y), (x, y)));
        self.corners = Some(((low.0.min(x), low.1.min(y)), (high.0.max(x), high.1.max(y))));
    }

    /// `y` is the middle of the line.
    fn text(&mut self, (x, y): Point, text: &str, attributes: &str) {
        _ = write!(self.shapes, "<text x=\"{x:.1}\" y=\"{:.1}\"{attributes}>", y + 4.0);
        escape_into(&mut self.shapes, text);
        self.shapes += "</text>";
    }

    fn centred(&mut self, (x, y): Point, text: &str, attributes: &str) {
        [-0.5, 0.5].into_iter().for_each(|side| self.cover((x + side * extent(text), y + side * LINE)));
        self.text((x, y), text, &format!(" text-anchor=\"middle\"{attributes}"));
    }

    fn rectangle(&mut self, (x, y): Point, (width, height): Point, attributes: &str) {
        [(x, y), (x + width, y + height)].into_iter().for_each(|corner| self.cover(corner));
        _ = write!(
            self.shapes,
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" {attributes}/>"
        );
    }

    fn points(&mut self, element: &str, points: &[Point], attributes: &str) {
        points.iter().for_each(|point| self.cover(*point));
        let list: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        _ = write!(self.shapes, "<{element} points=\"{}\" {attributes}/>", list.join(" "));
    }

    fn line(&mut self, points: &[Point]) {
        self.points("polyline", points, "fill=\"none\" stroke=\"#555\" stroke-linejoin=\"round\"");
    }

    fn arrow(&mut self, points: &[Point]) {
        let Some((&tip, &from)) =
            points.last().and_then(|tip| Some((tip, points.iter().rfind(|point| *point != tip)?)))
        else {
            return;
        };
        let length = (tip.0 - from.0).hypot(tip.1 - from.1);
        let (x, y) = ((tip.0 - from.0) / length, (tip.1 - from.1) / length);
        self.line(points);
        self.points(
            "polygon",
            &[
                tip,
                (tip.0 - 8.0 * x + 3.5 * y, tip.1 - 8.0 * y - 3.5 * x),
                (tip.0 - 8.0 * x - 3.5 * y, tip.1 - 8.0 * y + 3.5 * x),
            ],
            "fill=\"#555\"",
        );
    }

    fn state(&mut self, state: &StateBox, (x, y): Point, (width, height): Point) {
        let corner = (x - width / 2.0, y - height / 2.0);
        if state.items.is_empty() {
            for inset in [0.0, 3.0].into_iter().take(1 + usize::from(state.is_final)) {
                self.rectangle(
                    (corner.0 + inset, corner.1 + inset),
                    (width - 2.0 * inset, height - 2.0 * inset),
                    &format!("rx=\"15\" fill=\"#fff\" stroke=\"{INK}\""),
                );
            }
            return self.centred((x, y), &state.title.text, "");
        }
        let kernel_end = corner.1 + LINE * (1 + state.kernel) as f64 + 4.0;
        self.rectangle(corner, (width, height), "fill=\"#fff\"");
        if state.kernel < state.items.len() {
            self.rectangle(
                (corner.0, kernel_end),
                (width, corner.1 + height - kernel_end),
                "fill=\"#eef1f5\"",
            );
            self.points(
                "polyline",
                &[(corner.0, kernel_end), (corner.0 + width, kernel_end)],
                "stroke=\"#888\" stroke-dasharray=\"3 2\"",
            );
        }
        let border = if state.title.flag == Flag::Conflict {
            "stroke=\"#a31515\" stroke-width=\"3\"".to_owned()
        } else {
            format!("stroke=\"{INK}\"")
        };
        self.rectangle(corner, (width, height), &format!("fill=\"none\" {border}"));
        self.text((corner.0 + INSET, corner.1 + 11.0), &state.title.plain(), " font-weight=\"bold\"");
        state.items.iter().zip(1..).for_each(|(item, row)| {
            self.text((corner.0 + INSET, corner.1 + 11.0 + LINE * f64::from(row)), &item.text, "")
        });
    }

    /// Draws a tree from `left` on. Returns where its root is and where it ends.
    fn tree(&mut self, node: &Node, left: f64, top: f64) -> (f64, f64) {
        const LEVEL: f64 = 38.0;
        let own = extent(&node.label) + 14.0;
        let mut right = left
            + (own - node.children.iter().map(|child| extent(&child.label) + 14.0).sum::<f64>()).max(0.0)
                / 2.0;
        let mut roots = Vec::new();
        for child in &node.children {
            let (root, end) = self.tree(child, right, top + LEVEL);
            roots.push(root);
            right = end;
        }
        let root =
            roots.first().zip(roots.last()).map_or(left + own / 2.0, |(first, last)| (first + last) / 2.0);
        roots.into_iter().for_each(|child| self.line(&[(root, top + 8.0), (child, top + LEVEL - 9.0)]));
        self.centred(
            (root, top),
            &node.label,
            if node.children.is_empty() { " font-weight=\"bold\"" } else { "" },
        );
        (root, right.max(root + own / 2.0))
    }

    fn finish(self, description: &str) -> Picture {
        let (low, high) = self.corners.unwrap_or_default();
        let size = (high.0 - low.0 + 8.0, high.1 - low.1 + 8.0);
        let mut markup = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" viewBox=\"{:.0} {:.0} {2:.0} {3:.0}\" width=\"{2:.0}\" height=\"{3:.0}\"",
            low.0 - 4.0,
            low.1 - 4.0,
            size.0,
            size.1
        );
        _ = write!(
            markup,
            " font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"12\" fill=\"{INK}\"><title>"
        );
        escape_into(&mut markup, description);
        Picture { markup: markup + "</title>" + &self.shapes + "</svg>", size }
    }
}

pub(super) fn graph(graph: &Graph) -> Picture {
    graphs(std::slice::from_ref(graph))
}

/// One below the other.
pub(crate) fn graphs(graphs: &[Graph]) -> Picture {
    let mut canvas = Canvas::default();
    for graph in graphs {
        let size = |state: &StateBox| match state.items.len() {
            0 => ((extent(&state.title.text) + 14.0).max(30.0), 30.0),
            count => (
                state
                    .items
                    .iter()
                    .map(|item| extent(&item.text))
                    .fold(extent(&state.title.plain()), f64::max)
                    + 2.0 * INSET,
                LINE * (count + 1) as f64 + 8.0,
            ),
        };
        let sizes: Vec<Point> = graph.nodes.iter().map(size).collect();
        let labels: Vec<Point> = graph.edges.iter().map(|(.., label)| (extent(label) + 6.0, LINE)).collect();
        let layout = lay_out(graph, &sizes, &labels).unwrap_or_default();
        let top = canvas.corners.map_or(0.0, |(_, high)| high.1 + 24.0);
        let moved = |(x, y): Point| (x, y + top);
        layout
            .routes
            .iter()
            .for_each(|(points, _)| canvas.arrow(&points.iter().copied().map(moved).collect::<Vec<_>>()));
        graph
            .nodes
            .iter()
            .zip(&layout.centres)
            .zip(sizes)
            .for_each(|((state, centre), size)| canvas.state(state, moved(*centre), size));
        for (((_, anchor), size), (.., label)) in layout.routes.iter().zip(labels).zip(&graph.edges) {
            // A bare `(` on a line would be unreadable.
            canvas.rectangle(
                moved((anchor.0 - size.0 / 2.0, anchor.1 - size.1 / 2.0)),
                size,
                "rx=\"4\" fill=\"#fff\" stroke=\"#bbb\"",
            );
            canvas.centred(moved(*anchor), label, "");
        }
    }
    canvas.finish(&graphs.iter().map(|graph| graph.description.as_str()).collect::<Vec<_>>().join(" "))
}

/// Side by side. A screen reader gets them as bracketed text.
pub(crate) fn trees(trees: &[Node]) -> Picture {
    fn bracketed(node: &Node) -> String {
        if node.children.is_empty() {
            node.label.clone()
        } else {
            format!("[{} {}]", node.label, node.children.iter().map(bracketed).collect::<Vec<_>>().join(" "))
        }
    }
    let mut canvas = Canvas::default();
    trees.iter().fold(0.0, |left, tree| canvas.tree(tree, left, 0.0).1 + 48.0);
    canvas.finish(&trees.iter().map(bracketed).collect::<Vec<_>>().join(" ; "))
}
