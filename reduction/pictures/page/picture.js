// Draws the graph, and marks her walk in it. Names arrive as text, and are only ever set as text.

const LONGEST_DASHED = 1500; // pixels, at the zoom 1
const MANY_NODES = 1000;

const byId = (id) => document.getElementById(id);
const graph = byId("graph");

function add(parent, tag, attributes = {}, text = "") {
  const made = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return parent.appendChild(made);
}

function addBox(kind, [x, y, width, height], text) {
  const group = add(byId("scene"), "g", { class: kind });
  add(group, "rect", { x: x - width / 2, y: y - height / 2, width, height, rx: Math.min(8, height / 4) });
  add(group, "text", { x, y }, text);
  return group;
}

function addLine(edge) {
  const line = add(byId("scene"), "path", { class: "edge", d: edge.path });
  const [[x, y], [otherX, otherY]] = [data.nodes[edge.from].box, data.nodes[edge.to].box];
  line.classList.toggle("shortcut", edge.shortcut);
  line.classList.toggle("long", Math.hypot(x - otherX, y - otherY) > LONGEST_DASHED);
  return line;
}

// Gives the class to the chosen elements, and takes it from all others.
function mark(elements, name, chosen) {
  const marked = new Set(chosen);
  elements.forEach((element, at) => element?.classList.toggle(name, marked.has(at)));
}

for (const frame of data.frames) addBox("frame", frame.box, "");
const lines = data.edges.map(addLine);
for (const frame of data.frames) addBox("caption", frame.at, frame.caption);
const labels = data.edges.map((edge) => edge.label && addBox("label", edge.label, ""));
const boxes = data.nodes.map((node) => addBox("node", node.box, node.name));
graph.classList.toggle("crowded", !data.allLabels);

// Returns the box around an edge's curve, as its middle, width and height.
function boxAround(edge) {
  const numbers = edge.path.match(/-?\d+/g).map(Number);
  const [xs, ys] = [0, 1].map((axis) => numbers.filter((_, at) => at % 2 === axis));
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  return [(left + right) / 2, (top + bottom) / 2, right - left, bottom - top];
}

// A browser lays out all text again at each zoom, also off the screen. Without culling, a zoom near the limit takes
// several times as long; see the benchmark `page`.
const culled = data.nodes.length <= MANY_NODES ? [] : [
  ...data.nodes.map((node, at) => [boxes[at], node.box]),
  ...data.edges.map((edge, at) => [lines[at], boxAround(edge)]),
];

// Leaves out the nodes and edges that lie outside this box.
function showOnly([x, y, width, height]) {
  for (const [element, [ownX, ownY, ownWidth, ownHeight]] of culled) {
    const isOutside = 2 * Math.abs(ownX - x) > width + ownWidth || 2 * Math.abs(ownY - y) > height + ownHeight;
    element.classList.toggle("outside", isOutside);
  }
}

// A label has room for its longest text in any view. Its background is only as wide as the present text.
function relabel(label, [x, , room], text) {
  const width = Math.min(room, 4 + 7.5 * text.length);
  label.firstChild.setAttribute("x", x - width / 2);
  label.firstChild.setAttribute("width", width);
  label.lastChild.textContent = text;
}

function drawView() {
  labels.forEach((label, at) => {
    if (label && label.lastChild.textContent !== view.labels[at]) relabel(label, data.edges[at].label, view.labels[at]);
  });
  for (const elements of [lines, labels]) {
    mark(elements, "fenced", Object.keys(view.penalties).map(Number));
    mark(elements, "removed", view.removed);
  }
  mark(lines, "tie-breaking", view.tieBreaking);
  mark(boxes, "blamed", [view.blamed]);
}

function drawWalk() {
  const open = shownOptions().map((option) => option.edge);
  mark(lines, "open", open);
  mark(labels, "open", open);
  mark(lines, "walked", walked);
  mark(lines, "planned", planFrom(open[0]));
  mark(boxes, "walked", walked.map((edge) => data.edges[edge].from));
  mark(boxes, "here", [here()]);
  mark(boxes, "gives-up", givesUpAt(here()) ? [here()] : []);
}
