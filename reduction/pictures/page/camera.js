// Pans and zooms. The camera is the point of the graph that is in the middle of the window, and the zoom.

const [middleX, middleY, graphWidth, graphHeight] = data.extent;
const camera = { x: middleX, y: middleY, zoom: 1 };
const FONT = 12; // pixels of the graph's text, at the zoom 1
const MARGIN = 32; // pixels around the whole graph, so that the ring around her fits
const SMALLEST_TEXT = 6; // pixels. Smaller text is left out.
const SHORTFALL = 8.5; // pixels. A graph opens whole if its text is at most so much smaller than the panel's.
const FEW_NODES = 60;

// The panel's text grows with the screen, and the graph's goes by that.
const panelFont = () => parseFloat(getComputedStyle(document.body).fontSize);
const readableZoom = () => (0.85 * panelFont()) / FONT;
const isLegible = (zoom) => zoom * FONT >= panelFont() - SHORTFALL;
const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

// Returns how many times larger all names could be written before two of them would touch.
function findRoomForNames() {
  if (data.nodes.length > FEW_NODES) return 0;
  const widths = boxes.map((box) => box.lastChild.getComputedTextLength());
  let room = Infinity;
  data.nodes.forEach(({ box: [x, y] }, one) => {
    data.nodes.slice(0, one).forEach(({ box: [otherX, otherY] }, other) => {
      const sideBySide = Math.abs(x - otherX) / ((widths[one] + widths[other]) / 2 + FONT / 3);
      room = Math.min(room, Math.max(sideBySide, Math.abs(y - otherY) / (1.2 * FONT)));
    });
  });
  return room;
}

const roomForNames = findRoomForNames();

function wholeZoom() {
  const [width, height] = [graph.clientWidth - MARGIN, graph.clientHeight - MARGIN];
  return Math.min(width / graphWidth, height / graphHeight, 2 * readableZoom());
}

// Returns where she is, in pixels from the middle of the window.
function herOffset() {
  const [x, y] = data.nodes[here()].box;
  return [(x - camera.x) * camera.zoom, (y - camera.y) * camera.zoom];
}

function look(x, y, zoom = camera.zoom) {
  Object.assign(camera, { x, y, zoom: clamp(zoom, Math.min(wholeZoom(), 1) / 2, 6 * readableZoom()) });
  const middle = `translate(${graph.clientWidth / 2},${graph.clientHeight / 2})`;
  byId("scene").setAttribute("transform", `${middle} scale(${camera.zoom}) translate(${-x},${-y})`);
  byId("ring").setAttribute("transform", `${middle} translate(${herOffset()})`);
  showOnly([x, y, (graph.clientWidth + MARGIN) / camera.zoom, (graph.clientHeight + MARGIN) / camera.zoom]);
  const enlarged = Math.min(readableZoom() / camera.zoom, roomForNames);
  const isNamed = !isLegible(camera.zoom) && isLegible(camera.zoom * enlarged);
  graph.classList.toggle("far", isNamed || camera.zoom * FONT < SMALLEST_TEXT);
  graph.classList.toggle("named", isNamed);
  if (isNamed) graph.style.setProperty("--far-font", `${enlarged * FONT}px`);
}

// Keeps her in the middle part of the window, but shows no more empty space than that needs.
function follow() {
  const along = (now, hers, middle, size, window) => {
    const slack = Math.max(0, size - window / camera.zoom) / 2;
    const isNearTheMiddle = Math.abs(hers - now) * camera.zoom < window / 5;
    return clamp(isNearTheMiddle ? now : hers, middle - slack, middle + slack);
  };
  const [x, y] = data.nodes[here()].box;
  look(
    along(camera.x, x, middleX, graphWidth, graph.clientWidth),
    along(camera.y, y, middleY, graphHeight, graph.clientHeight),
  );
}

// Zooms so that one point of the window stays put. It is given in pixels from the middle.
function zoomAt(factor, [x, y]) {
  const before = camera.zoom;
  look(camera.x, camera.y, before * factor);
  look(camera.x + x / before - x / camera.zoom, camera.y + y / before - y / camera.zoom);
}

function zoomOnHer(factor) {
  zoomAt(factor, herOffset());
  follow();
}

function showWholeGraph() {
  look(middleX, middleY, wholeZoom());
}

function findHer() {
  const [x, y] = data.nodes[here()].box;
  look(x, y, Math.max(camera.zoom, readableZoom()));
  follow();
}

// Shows her and another node together, from as near as that allows.
function showHerWith(node) {
  const [x, y, width, height] = data.nodes[here()].box;
  const [otherX, otherY, otherWidth, otherHeight] = data.nodes[node].box;
  const across = (graph.clientWidth - MARGIN) / (Math.abs(x - otherX) + Math.max(width, otherWidth));
  const down = (graph.clientHeight - MARGIN) / (Math.abs(y - otherY) + Math.max(height, otherHeight));
  if (camera.zoom > wholeZoom()) look((x + otherX) / 2, (y + otherY) / 2, Math.min(camera.zoom, across, down));
  else showWholeGraph();
}

function chooseFirstZoom() {
  camera.zoom = isLegible(wholeZoom()) ? wholeZoom() : readableZoom();
}

// Dragging, pinching and the wheel

const pointers = new Map(); // where each finger, or the mouse, is pressed

function offsetOf(event) {
  const area = graph.getBoundingClientRect();
  return [event.clientX - area.x - area.width / 2, event.clientY - area.y - area.height / 2];
}

// Returns the middle between the first two pointers, and how far apart they are.
function grip() {
  const [[x, y], [otherX, otherY] = [x, y]] = pointers.values();
  return { x: (x + otherX) / 2, y: (y + otherY) / 2, span: Math.hypot(x - otherX, y - otherY) };
}

graph.onpointerdown = (event) => {
  if (event.button !== 0) return;
  pointers.set(event.pointerId, offsetOf(event));
  graph.setPointerCapture(event.pointerId);
};
graph.onpointerup = graph.onpointercancel = (event) => pointers.delete(event.pointerId);
graph.oncontextmenu = () => pointers.clear(); // on macOS, no `pointerup` follows
graph.onpointermove = (event) => {
  if (!pointers.has(event.pointerId)) return;
  const before = grip();
  pointers.set(event.pointerId, offsetOf(event));
  const now = grip();
  look(camera.x - (now.x - before.x) / camera.zoom, camera.y - (now.y - before.y) / camera.zoom);
  if (before.span && now.span) zoomAt(now.span / before.span, [now.x, now.y]);
};
graph.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    zoomAt(Math.exp(-event.deltaY / 400), offsetOf(event));
  },
  { passive: false },
);
onresize = follow;
