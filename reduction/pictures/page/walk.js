// Her walk: where she is, what she may do next, and the words for that. Nothing here touches the page.

const data = JSON.parse(document.getElementById("data").textContent);
const beta = parseNumber(data.beta);

let view = data.views[data.first];
let reward = data.reward && parseNumber(data.reward); // without one, she never gives up
let walked = []; // the edges that she has taken

const here = () => (walked.length ? data.edges[walked.at(-1)].to : data.source);
const nameOf = (node) => data.nodes[node].name;
const nameAfter = (edge) => nameOf(data.edges[edge].to);
const optionsAt = (node) => view.options[node] ?? []; // the cheapest first
const looksOf = (option) => parseNumber(option.looks);
const accepted = () => times(beta, reward);
const penaltyOn = (edge) => parseNumber(view.penalties[edge] ?? "0");
const priceOf = (edge) => plus(parseNumber(data.edges[edge].cost), penaltyOn(edge));

function givesUpAt(node) {
  return reward !== null && node !== data.target && isAbove(looksOf(optionsAt(node)[0]), accepted());
}

function mayTake(edge) {
  const node = data.edges[edge].from;
  return optionsAt(node).some((option) => option.best && option.edge === edge) && !givesUpAt(node);
}

const nextEdge = () => (givesUpAt(here()) ? undefined : optionsAt(here())[0]?.edge);

// After the view or the reward has changed, keeps as much of her walk as she would still do.
function keepSharedWalk() {
  const parting = walked.findIndex((edge) => !mayTake(edge));
  if (parting >= 0) walked = walked.slice(0, parting);
}

function walkToTheEnd() {
  while (nextEdge() !== undefined) walked.push(nextEdge());
}

function planFrom(first) {
  const plan = [];
  for (let edge = first; edge !== undefined; edge = view.plans[data.edges[edge].to]) plan.push(edge);
  return plan;
}

// She arrives at each node but the first with a plan for going on. Says whether she left that plan with this edge.
function leavesHerPlan(edge) {
  const node = data.edges[edge].from;
  return node !== data.source && view.plans[node] !== edge;
}

// The digits for the numbers that she compares here.
function digitsHere() {
  return digitsToTellApart([...optionsAt(here()).map(looksOf), ...(reward ? [accepted()] : [])]);
}

function story() {
  return [changeAtTheLastTie(), here() === data.target ? arrival() : decision()].filter(Boolean).join(" ");
}

function changeAtTheLastTie() {
  const edge = walked.at(-1);
  if (edge === undefined || !leavesHerPlan(edge)) return "";
  const node = data.edges[edge].from;
  if (!mayTake(view.plans[node])) return ""; // her plan was not in the tie, so that was told there
  return `At the tie she changed her mind: she had planned to go from ${nameOf(node)} to ${nameAfter(view.plans[node])}.`;
}

function arrival() {
  const looks = walked.map((edge) => looksOf(optionsAt(data.edges[edge].from)[0]));
  const needed = over(looks.reduce(greater), beta);
  const digits = digitsToTellApart([needed, reward ?? needed]);
  return `She has arrived. This walk cost ${numberText(paid())}, and needed the reward ${numberText(needed, digits)}.`;
}

function decision() {
  const [best, second] = optionsAt(here());
  if (givesUpAt(here())) {
    const looks = decimalText(looksOf(best), digitsHere());
    const worth = decimalText(accepted(), digitsHere());
    const meaning = data.nodes[data.edges[best.edge].to].meaning;
    const step = `the step onto ${nameAfter(best.edge)}${meaning ? `, ${meaning.text},` : ""}`;
    return `She gives up. Even ${step} looks like ${looks}, and the reward looks like only ${worth}.`;
  }
  const planned = walked.length ? view.plans[here()] : undefined;
  const mayKeepHerPlan = planned === undefined || mayTake(planned);
  const change = mayKeepHerPlan ? "" : `She changes her mind: she had planned to go to ${nameAfter(planned)}. `;
  if (!second?.best) return `${change}She goes to ${nameAfter(best.edge)}.`;
  const plan = mayKeepHerPlan && planned !== undefined ? ` She had planned to go to ${nameAfter(planned)}.` : "";
  return `${change}Several edges tie, and she may take any of them.${plan}`;
}

const paid = () => walked.map(priceOf).reduce(plus, ZERO);

// Writes what an option looks like as a sum: "0.511 + 0.2 × 2.951".
function sumText(option) {
  const text = (number) => decimalText(number, digitsHere());
  const penalty = view.penalties[option.edge] ? ` + penalty ${text(penaltyOn(option.edge))}` : "";
  const cost = text(parseNumber(data.edges[option.edge].cost));
  return `${cost}${penalty} + ${text(beta)} × ${text(parseNumber(option.rest))}`;
}
