// Writes the outcome, the present step and the formula into the page, and makes its buttons and keys work.

const LONGEST_PLAN = 9; // nodes. Of a longer one, the middle is left out.
const WHY_ABOVE_ZERO =
  "Its penalty, 0⁺, is just above 0. A tie is not enough, since she may then take either edge.";

function addButton(parent, text, action) {
  const button = add(parent, "button", {}, text);
  button.onclick = action;
  return button;
}

const switches = data.views.map((one) => addButton(byId("views"), one.name, () => switchTo(one)));
const clauses = data.clauses.map((clause) => add(byId("clauses"), "li", {}, clause));
byId("formula").hidden = !clauses.length;
byId("split").textContent = data.splitNote;
byId("view-key").hidden = data.views.length < 2;

// Sets an element's text, and keeps each value such as "x1 = false" on one line.
function write(element, text) {
  element.replaceChildren();
  text.split(/((?:x\d+|β|ε) = [\w/]+)/).forEach((piece, at) => {
    if (at % 2) add(element, "span", { class: "value" }, piece);
    else element.append(piece);
  });
}

function writeOutcome({ headline, isFailure, sentences, buttons }) {
  byId("headline").textContent = headline;
  byId("headline").classList.toggle("failure", isFailure);
  for (const sentence of sentences) write(add(byId("details"), "p"), sentence);
  for (const { text, view: number, reward: offered } of buttons) {
    addButton(byId("shows"), text, () => {
      setReward(offered);
      view = data.views[number];
      walked = [];
      walkToTheEnd();
      switchTo(view);
      if (givesUpAt(here()) && view.blamed !== undefined) showHerWith(view.blamed);
    });
  }
}

function setReward(text) {
  reward = parseNumber(text);
  byId("reward").value = reward ? exactText(reward) : "";
}

// Returns the reward in the field: a number, null if the field is empty, or undefined if it holds anything else.
function typedReward() {
  const text = byId("reward").value.trim();
  return text ? (parseNumber(text) ?? undefined) : null;
}

const isInForce = (typed) => (typed && fractionText(typed)) === (reward && fractionText(reward));

// A reward counts only once it is finished. On the way to 11/2, the reward 1 would undo her walk.
function applyTypedReward() {
  const typed = typedReward();
  if (typed === undefined || isInForce(typed)) return;
  reward = typed;
  keepSharedWalk();
  show();
}

// A click takes the focus from the field as it begins. The reward waits for the click's end, since applying it remakes
// and moves buttons, and the click would then miss. It is applied before the button acts.
let isMouseDown = false;
addEventListener("mousedown", () => (isMouseDown = true), { capture: true });
addEventListener("mouseup", () => (isMouseDown = false), { capture: true });
addEventListener("click", (event) => event.target.closest("#offer") || applyTypedReward(), { capture: true });

byId("reward").oninput = writeWorth;
byId("reward").onchange = () => isMouseDown || applyTypedReward();
byId("reward").onkeydown = (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault(); // or it would also press the button that gets the focus
  if (typedReward() === undefined) return;
  applyTypedReward();
  byId("next").focus();
};

function switchTo(chosen) {
  view = chosen;
  switches.forEach((button, at) => button.setAttribute("aria-pressed", data.views[at] === view));
  drawView();
  keepSharedWalk();
  go(walked);
}

function go(edges) {
  walked = edges;
  show();
  scrollToTheStep();
}

function show() {
  const focused = document.activeElement;
  drawWalk();
  writeStep();
  writeLegend();
  follow();
  if (!focused.isConnected) byId("next").focus(); // it was an option's button, and those are made anew
}

function writeStep() {
  const node = data.nodes[here()];
  const ownClauses = node.meaning?.clauses ?? [];
  mark(clauses, "here", ownClauses);
  if (ownClauses.length) byId("clauses").scrollTop = clauses[ownClauses[0]].offsetTop - 24;
  byId("place").textContent = `At ${node.name}`;
  write(byId("meaning"), node.meaning?.text ?? "");
  byId("paid").textContent = `Paid so far: ${numberText(paid())}`;
  write(byId("story"), story());
  byId("story").classList.toggle("failure", givesUpAt(here()));
  writeWorth();
  byId("summary").textContent = summary();
  byId("now").textContent = addendum();
  byId("now").classList.toggle("failure", mayGiveUp());
  if (!caveat()) byId("details").hidden = false; // they wait until what they speak of has been shown
  byId("caveat").textContent = byId("details").hidden ? "" : caveat();
  writeOptions();
  // A button that is really disabled would lose the keyboard's focus.
  for (const id of ["start", "back"]) byId(id).setAttribute("aria-disabled", !walked.length);
  for (const id of ["next", "end"]) byId(id).setAttribute("aria-disabled", nextEdge() === undefined);
}

// Says which reward counts, whatever the field holds.
function writeWorth() {
  const typed = typedReward();
  const counts = reward
    ? `The reward ${exactText(reward)} counts, and looks like ${decimalText(accepted(), digitsHere())}.`
    : "No reward counts, so she never gives up.";
  let advice = "";
  if (typed === undefined) advice = "Write it like 5.5 or 11/2. ";
  else if (!isInForce(typed)) advice = "Press Enter to apply it. ";
  byId("reward").setAttribute("aria-invalid", typed === undefined);
  byId("worth").textContent = advice + counts;
}

function writeOptions() {
  const digits = digitsHere();
  const leftOut = optionsAt(here()).length - shownOptions().length;
  byId("options").replaceChildren();
  for (const option of shownOptions()) addOption(option, digits);
  if (leftOut) add(byId("options"), "li", {}, `… and ${leftOut} more, of which none looks cheaper`);
}

// A reward that was typed just before the click may have ended her walk earlier.
function take(edge) {
  go(data.edges[edge].from === here() && mayTake(edge) ? [...walked, edge] : walked);
}

function addOption(option, digits) {
  const target = nameAfter(option.edge);
  const item = add(byId("options"), "li", { class: option.best ? "best" : "" });
  if (mayTake(option.edge)) {
    addButton(item, "go", () => take(option.edge)).setAttribute("aria-label", `go to ${target}`);
  } else if (option.best) {
    add(item, "i", {}, "too dear");
  }
  add(item, "b", {}, `to ${target}`);
  item.append(" looks like ");
  add(item, "b", { class: "looks", title: option.looks }, numberText(looksOf(option), digits));
  add(item, "small", {}, `= ${sumText(option, digits)}`);
  if (view.tieBreaking.includes(option.edge)) add(item, "small", {}, WHY_ABOVE_ZERO);
  const plan = planFrom(option.edge).map(nameAfter);
  const shown = plan.length > LONGEST_PLAN ? [...plan.slice(0, 5), "…", ...plan.slice(-3)] : plan;
  add(item, "small", {}, `plan: ${shown.join(" → ")}`);
}

function writeLegend() {
  for (const item of byId("legend").children) item.hidden = !byId("scene").querySelector(item.dataset.mark);
}

// Scrolls the panel just far enough to show the whole step, or if that is too long, to its beginning.
function scrollToTheStep() {
  const panel = byId("panel");
  const step = byId("step");
  const toShowItsEnd = Math.max(0, step.offsetTop + step.offsetHeight - panel.clientHeight);
  panel.scrollTop = Math.min(step.offsetTop, toShowItsEnd);
}

const actions = {
  start: () => go([]),
  back: () => go(walked.slice(0, -1)),
  next: () => nextEdge() !== undefined && go([...walked, nextEdge()]),
  end: () => {
    walkToTheEnd();
    go(walked);
  },
  "zoom-in": () => zoomOnHer(1.3),
  "zoom-out": () => zoomOnHer(1 / 1.3),
  fit: showWholeGraph,
  find: findHer,
};
for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;

const keys = {
  home: actions.start,
  arrowleft: actions.back,
  arrowright: actions.next,
  end: actions.end,
  "+": actions["zoom-in"],
  "=": actions["zoom-in"],
  "-": actions["zoom-out"],
  0: actions.fit,
  f: actions.find,
  p: () => switchTo(data.views[(data.views.indexOf(view) + 1) % data.views.length]),
};
onkeydown = (event) => {
  const action = keys[event.key.toLowerCase()];
  if (!action || event.ctrlKey || event.metaKey || event.altKey || event.target === byId("reward")) return;
  event.preventDefault();
  action();
};

write(document.querySelector("h1"), document.title);
if (data.outcome) writeOutcome(data.outcome);
setReward(data.reward ?? "");
chooseFirstZoom();
switchTo(view);
byId("panel").scrollTop = 0; // the outcome comes first
