// Her walk: where she is, what she may do next, and the words for that. Nothing here touches the page.

const MOST_OPTIONS = 30; // Of more edges out of one node, the dearest are not shown.

const data = JSON.parse(document.getElementById("data").textContent);
const beta = parseNumber(data.beta);

let view = data.views[data.first];
let reward = data.reward && parseNumber(data.reward); // without one, she never gives up
let walked = []; // the edges that she has taken

const here = () => (walked.length ? data.edges[walked.at(-1)].to : data.source);
const nameOf = (node) => data.nodes[node].name;
const nameAfter = (edge) => nameOf(data.edges[edge].to);
const optionsAt = (node) => view.options[node] ?? []; // the cheapest first
const shownOptions = () => optionsAt(here()).slice(0, MOST_OPTIONS);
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
  return digitsToTellApart([...shownOptions().map(looksOf), ...(reward ? [accepted()] : [])]);
}

function story() {
  return [changeAtTheLastTie(), here() === data.target ? arrival() : decision()].filter(Boolean).join(" ");
}

function changeAtTheLastTie() {
  const edge = walked.at(-1);
  if (edge === undefined || !leavesHerPlan(edge)) return "";
  const node = data.edges[edge].from;
  if (!mayTake(view.plans[node])) return ""; // her plan was not in the tie, so that was told there
  const planned = `from ${nameOf(node)} to ${nameAfter(view.plans[node])}`;
  return `At the tie she changed her mind: she had planned to go ${planned}.`;
}

// Writes a reward that she needs: in full if that is short, and else so that it differs from the present one.
function neededText(needed) {
  if (rounded(needed, EXACT_DIGITS).isExact) return exactText(needed);
  return numberText(needed, digitsToTellApart([needed, reward ?? needed]));
}

function arrival() {
  const looks = walked.map((edge) => looksOf(optionsAt(data.edges[edge].from)[0]));
  const needed = over(looks.reduce(greater), beta);
  const offer = reward ? `for the reward ${exactText(reward)}` : "since with no reward set she never gives up";
  const walk = `This walk cost ${numberText(paid())}, and needed the reward ${neededText(needed)}.`;
  return `She has arrived, ${offer}. ${walk}`;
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

// Says whether some way of breaking ties gets her to the target.
function mayArrive() {
  const reached = new Set([data.source]);
  for (const node of reached) {
    if (givesUpAt(node)) continue;
    for (const option of optionsAt(node)) if (option.best) reached.add(data.edges[option.edge].to);
  }
  return reached.has(data.target);
}

const mayGiveUp = () => reward !== null && isAbove(parseNumber(view.needed), reward);
const fate = () => (!mayGiveUp() ? "arrives" : mayArrive() ? "may give up" : "gives up");

// The headline is about the graph's own reward. This says what happens for another.
function addendum() {
  if (!reward || fractionText(reward) === data.reward) return "";
  return `For the reward ${exactText(reward)}, with “${view.name}”, she ${fate()}.`;
}

// Sums up the present view for the present reward.
function summary() {
  const needed = parseNumber(view.needed);
  const now = reward ? `So for the reward ${exactText(reward)} she ${fate()}. ` : "";
  const cheapest = `The cheapest path costs ${numberText(parseNumber(view.cheapest))}.`;
  return `${view.help} she needs the reward ${neededText(needed)}. ${now}${cheapest}`;
}

// The outcome's sentences are about one view, and one reward. Says so while the page shows another.
function caveat() {
  const about = data.outcome?.about;
  if (!about) return "";
  const sameReward = reward !== null && fractionText(reward) === about.reward;
  const differences = [
    data.views[about.view] === view ? "" : `“${view.name}”`,
    sameReward ? "" : reward ? `the reward ${exactText(reward)}` : "no reward",
  ].filter(Boolean);
  return differences.length ? `That is not what is shown now: you see ${differences.join(" and ")}.` : "";
}

const paid = () => walked.map(priceOf).reduce(plus, ZERO);

// Writes what an option looks like as a sum: "0.511 + 0.2 × 2.951".
function sumText(option, digits) {
  const text = (number) => decimalText(number, digits);
  const penalty = view.penalties[option.edge] ? ` + penalty ${text(penaltyOn(option.edge))}` : "";
  const cost = text(parseNumber(data.edges[option.edge].cost));
  return `${cost}${penalty} + ${exactText(beta)} × ${text(parseNumber(option.rest))}`;
}
