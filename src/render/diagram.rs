//! Graphs as coordinates, and as Graphviz source. The only module that knows the layout crate.

use std::collections::VecDeque;

use graphlay::{Direction, Edge, GraphBuilder, LabelPlacement, LayoutOptions, Node, RankConstraint, Size};

use crate::document::Graph;

pub(super) type Point = (f64, f64);

#[derive(Default)]
pub(super) struct Layout {
    pub centres: Vec<Point>,
    /// For each edge, its path and the centre of its label.
    pub routes: Vec<(Vec<Point>, Point)>,
}

fn depths(graph: &Graph) -> Vec<usize> {
    let mut depths = vec![usize::MAX; graph.nodes.len()];
    let mut pending = VecDeque::from([(0, 0)]);
    while let Some((node, depth)) = pending.pop_front() {
        if depths.get(node) == Some(&usize::MAX) {
            depths[node] = depth;
            pending.extend(
                graph.edges.iter().filter(|(from, ..)| *from == node).map(|(_, to, _)| (*to, depth + 1)),
            );
        }
    }
    depths
}

/// `sizes` are those of the nodes, and `labels` those of the edges' labels.
pub(super) fn lay_out(graph: &Graph, sizes: &[Point], labels: &[Point]) -> Option<Layout> {
    let mut builder = GraphBuilder::new();
    let node = |(at, &(width, height)): (usize, &Point)| Node {
        size: Size::new(width, height),
        shape: if graph.nodes[at].items.is_empty() {
            graphlay::Shape::Ellipse
        } else {
            graphlay::Shape::default()
        },
        rank: if at == 0 { RankConstraint::First } else { RankConstraint::default() },
        ..Node::default()
    };
    let ids: Vec<_> = sizes.iter().enumerate().map(|sized| builder.add_node(node(sized))).collect();
    let depths = depths(graph);
    for ((from, to, _), &(width, height)) in graph.edges.iter().zip(labels) {
        let is_back = depths[*to] < depths[*from] && !graph.nodes[*to].is_final;
        builder.add_edge(Edge {
            label_size: Some(Size::new(width, height)),
            reverse_for_ranking: is_back,
            ..Edge::new(ids[*from], ids[*to])
        });
    }
    let mut options = LayoutOptions::layered_default();
    options.direction = Direction::LeftRight;
    options.spacing.self_loop_gap = 20.0;
    options.labels.placement = LabelPlacement::Candidates;
    (options.spacing.node_gap, options.spacing.dummy_gap, options.spacing.layer_gap) = (16.0, 16.0, 16.0);
    let drawing = graphlay::layout(&builder.build(), &options).ok()?;
    let route = |edge: &graphlay::EdgeRoute| {
        let points: Vec<Point> = edge.points.iter().map(|point| (point.x, point.y)).collect();
        // A loop's label would float beside it, where it may land on another edge.
        let on_loop = points
            .get(1)
            .zip(points.get(2))
            .filter(|_| edge.kind == graphlay::RouteKind::SelfLoop)
            .map(|(a, b)| ((a.0 + b.0) / 2.0, (a.1 + b.1) / 2.0));
        let label =
            edge.label_anchor.map(|point| (point.x, point.y)).or(points.get(points.len() / 2).copied());
        (points, on_loop.or(label).unwrap_or_default())
    };
    Some(Layout {
        centres: drawing.nodes.iter().map(|node| (node.center.x, node.center.y)).collect(),
        routes: drawing.edges.iter().map(route).collect(),
    })
}

fn quoted(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

pub(crate) fn dot_trees(trees: &[crate::document::Node]) -> String {
    let mut text = "graph {\n  ordering=out;\n  node [shape=plaintext];\n".to_owned();
    let mut pending: VecDeque<_> = trees.iter().map(|tree| (tree, None)).collect();
    for number in 0usize.. {
        let Some((node, parent)) = pending.pop_front() else { break };
        text += &format!("  n{number} [label=\"{}\"];\n", quoted(&node.label));
        text.extend(parent.map(|parent| format!("  n{parent} -- n{number};\n")));
        pending.extend(node.children.iter().map(|child| (child, Some(number))));
    }
    text + "}\n"
}

pub(crate) fn dot(graphs: &[Graph]) -> String {
    let mut text =
        "digraph {\n  rankdir=LR;\n  node [fontname=monospace];\n  edge [fontname=monospace];\n".to_owned();
    for (part, graph) in graphs.iter().enumerate() {
        for (at, node) in graph.nodes.iter().enumerate() {
            let line = |(row, item): (usize, &crate::document::Cell)| {
                format!("{}{}\\l", if row == node.kernel { "- - -\\l" } else { "" }, quoted(&item.text))
            };
            let items: String = node.items.iter().enumerate().map(line).collect();
            let shape = if !node.items.is_empty() {
                "box"
            } else if node.is_final {
                "doublecircle"
            } else {
                "circle"
            };
            text += &format!(
                "  n{part}_{at} [shape={shape}, label=\"{}{}{items}\"];\n",
                quoted(&node.title.plain()),
                if items.is_empty() { "" } else { "\\n" }
            );
        }
        text.extend(graph.edges.iter().map(|(from, to, label)| {
            format!("  n{part}_{from} -> n{part}_{to} [label=\"{}\"];\n", quoted(label))
        }));
    }
    text + "}\n"
}
