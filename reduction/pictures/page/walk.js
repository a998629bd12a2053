// Shows the walk that Python has worked out. Names and numbers arrive as text, and are only ever set as text.
"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const graph = byId("graph");
const READABLE = 0.85; // the least zoom at which the whole graph is shown at first

let view = data.views[data.first];
let walked = []; // the edges that she has taken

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

for (const frame of data.frames) addBox("frame", frame.box, "");
const lines = data.edges.map((edge) => add(byId("scene"), "path", { class: edge.shortcut ? "edge shortcut" : "edge", d: edge.path }));
for (const frame of data.frames) addBox("caption", frame.at, frame.caption);
const labels = data.edges.map((edge) => edge.label && addBox("label", edge.label, ""));
const boxes = data.nodes.map((node) => addBox("node", node.box, node.name));
const clauses = data.clauses.map((clause) => add(byId("clauses"), "li", {}, `(${clause})`));
const switches = data.views.map((one) => {
  const button = add(byId("views"), "button", {}, one.name);
  button.onclick = () => switchTo(one);
  byId("views").append(" ");
  return button;
});
graph.classList.toggle("crowded", !data.allLabels);
byId("formula").hidden = !clauses.length;

// The walk

const here = () => (walked.length ? data.edges[walked.at(-1)].to : data.source);
const nameAfter = (edge) => data.nodes[data.edges[edge].to].name;
const givesUp = () => view.givesUp.includes(here());
const options = () => view.options[here()] ?? [];
const nextEdge = () => (givesUp() ? undefined : options()[0]?.edge);
const numberText = ({ exact, decimal }) => (exact === decimal ? exact : exact.length > 40 ? `≈ ${decimal}` : `${exact} (${decimal})`);

function planFrom(first) {
  const plan = [];
  for (let edge = first; edge !== undefined; edge = view.plans[data.edges[edge].to]) plan.push(edge);
  return plan;
}

function story() {
  if (here() === data.target) return "She has arrived.";
  const [best, second] = options();
  if (givesUp()) return `She gives up: even her best edge looks dearer than the reward, which looks like ${numberText(view.accepts)}.`;
  const meant = view.plans[here()];
  const changes = walked.length && !options().some((option) => option.best && option.edge === meant);
  const start = changes ? `She changes her mind: she had planned to go to ${nameAfter(meant)}. ` : "";
  return start + (second?.best ? "Several edges tie, and she may take any of them." : `She goes to ${nameAfter(best.edge)}.`);
}

function addOption(option) {
  const item = add(byId("options"), "li", { class: option.best ? "best" : "", title: option.looks.exact });
  if (option.best && !givesUp()) add(item, "button", {}, "go").onclick = () => go([...walked, option.edge]);
  else if (option.best) add(item, "i", {}, "best");
  add(item, "b", {}, `to ${nameAfter(option.edge)}`);
  item.append(" looks like ");
  add(item, "b", { class: "looks" }, numberText(option.looks));
  add(item, "small", {}, `= ${option.sum}`);
  const plan = planFrom(option.edge).map(nameAfter);
  add(item, "small", {}, `plan: ${(plan.length > 9 ? [...plan.slice(0, 5), "…", ...plan.slice(-3)] : plan).join(" → ")}`);
}

function mark(elements, name, chosen) {
  const marked = new Set(chosen);
  elements.forEach((element, at) => element?.classList.toggle(name, marked.has(at)));
}

function go(edges) {
  walked = edges;
  const node = data.nodes[here()];
  for (const elements of [lines, labels]) mark(elements, "open", options().map((option) => option.edge));
  mark(lines, "walked", walked);
  mark(lines, "planned", planFrom(options()[0]?.edge));
  mark(boxes, "walked", walked.map((edge) => data.edges[edge].from));
  mark(boxes, "here", [here()]);
  mark(boxes, "gives-up", givesUp() ? [here()] : []);
  mark(clauses, "here", node.meaning?.[1] ?? []);
  byId("clauses").scrollTop = (clauses[node.meaning?.[1][0]]?.offsetTop ?? 0) - 24;
  byId("place").textContent = `At ${node.name}`;
  byId("meaning").textContent = node.meaning?.[0] ?? "";
  byId("story").textContent = story();
  byId("options").replaceChildren();
  options().forEach(addOption);
  byId("start").disabled = byId("back").disabled = !walked.length;
  byId("next").disabled = byId("end").disabled = nextEdge() === undefined;
  follow(node.box);
}

function switchTo(chosen) {
  view = chosen;
  switches.forEach((button, at) => button.setAttribute("aria-pressed", data.views[at] === view));
  labels.forEach((label, at) => label && (label.lastChild.textContent = view.labels[at]));
  for (const elements of [lines, labels]) for (const kind of ["fenced", "removed"]) mark(elements, kind, view[kind]);
  byId("summary").textContent = view.summary;
  go([]);
}

// Pan and zoom. The camera is the point of the graph in the middle of the window, and the zoom.

const camera = { x: data.extent[0], y: data.extent[1], zoom: 1 };
const wholeZoom = () => Math.min(graph.clientWidth / data.extent[2], graph.clientHeight / data.extent[3], 2);

function look(x, y, zoom = camera.zoom) {
  Object.assign(camera, { x, y, zoom: Math.min(6, Math.max(zoom, Math.min(wholeZoom(), 1) / 2)) });
  const middle = `translate(${graph.clientWidth / 2},${graph.clientHeight / 2})`;
  byId("scene").setAttribute("transform", `${middle} scale(${camera.zoom}) translate(${-x},${-y})`);
}

function follow([x, y]) {
  // Keep her in the middle part of the window, but show no more empty space than that needs.
  const along = (now, wanted, middle, size, window) => {
    const slack = Math.max(0, size - window / camera.zoom) / 2;
    const kept = Math.abs(wanted - now) * camera.zoom < window / 5 ? now : wanted;
    return Math.min(middle + slack, Math.max(middle - slack, kept));
  };
  const [middleX, middleY, width, height] = data.extent;
  look(along(camera.x, x, middleX, width, graph.clientWidth), along(camera.y, y, middleY, height, graph.clientHeight));
}

function zoomAt(factor, x = 0, y = 0) {
  const before = camera.zoom;
  look(camera.x, camera.y, before * factor);
  look(camera.x + x / before - x / camera.zoom, camera.y + y / before - y / camera.zoom);
}

graph.onpointerdown = (event) => graph.setPointerCapture(event.pointerId);
graph.onpointermove = (event) => {
  if (event.buttons) look(camera.x - event.movementX / camera.zoom, camera.y - event.movementY / camera.zoom);
};
graph.addEventListener("wheel", (event) => {
  event.preventDefault();
  const area = graph.getBoundingClientRect();
  zoomAt(Math.exp(-event.deltaY / 400), event.clientX - area.x - area.width / 2, event.clientY - area.y - area.height / 2);
}, { passive: false });
onresize = () => follow(data.nodes[here()].box);

const actions = {
  start: () => go([]),
  back: () => go(walked.slice(0, -1)),
  next: () => nextEdge() !== undefined && go([...walked, nextEdge()]),
  end: () => {
    while (nextEdge() !== undefined) walked.push(nextEdge());
    go(walked);
  },
  "zoom-in": () => zoomAt(1.3),
  "zoom-out": () => zoomAt(1 / 1.3),
  fit: () => look(data.extent[0], data.extent[1], wholeZoom()),
};
for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
const keys = { Home: "start", ArrowLeft: "back", ArrowRight: "next", End: "end", "+": "zoom-in", "=": "zoom-in", "-": "zoom-out", 0: "fit" };
onkeydown = (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key.toLowerCase() === "p") switchTo(data.views[(data.views.indexOf(view) + 1) % data.views.length]);
  if (!(event.key in keys)) return;
  event.preventDefault();
  actions[keys[event.key]]();
};

camera.zoom = wholeZoom() >= READABLE * 0.75 ? wholeZoom() : READABLE;
switchTo(view);
