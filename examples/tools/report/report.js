"use strict";
// Draws the report. Names reach the page only as text nodes.
const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const COLORS = ["#1769aa", "#d95f02", "#1b8a5a", "#8e44ad", "#c2185b", "#6d5b00", "#00838f", "#5d4037"];

const members = data.members.map((member, index) => ({
  ...member,
  index,
  frames: member.frames.map(([time, width, baseline, truth, links, x, y, unit, steps, arc, heights]) => {
    const corners = [];
    for (let k = 0; k < steps.length; k += 2) corners.push([x + unit * steps[k], y + unit * steps[k + 1]]);
    return { time, width, baseline, truth, links, corners, arc, heights };
  }),
}));
const agents = members.filter((member) => member.frames.length > 0);
agents.forEach((agent, k) => { agent.color = COLORS[k % COLORS.length]; });
const events = data.events.map(([time, agent, status, line, text]) => ({ time, agent, status, line, text }));
const times = [...new Set(agents.flatMap((agent) => agent.frames.map((frame) => frame.time)))].sort((a, b) => a - b);
// The page opens on the first agent with an event or a miss, or else on the widest.
let chosen = members[events[0]?.agent] ?? agents.find((agent) => agent.misses.length > 0) ??
  [...agents].sort((a, b) => b.counts[1] - a.counts[1])[0];
let player = null;

function add(parent, tag, attributes = {}, text = "") {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

// The index of the last item whose key is at most `value`, or -1.
function lastUpTo(items, value, key = (item) => item) {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >> 1;
    if (key(items[middle]) <= value) low = middle + 1; else high = middle;
  }
  return low - 1;
}

const frameAt = (member, time) => member.frames[lastUpTo(member.frames, time, (frame) => frame.time)];
const metres = (value) => (value === null ? "unbounded" : `${value.toFixed(value < 10 ? 3 : 1)} m`);
const quantile = (values, share) => Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))];
const now = () => times[Number($("slider").value)] ?? 0;

function middleOf(corners) {
  if (corners.length === 0) return null;
  return [0, 1].map((axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length);
}

function ticks(low, high, count) {
  const rough = (high - low) / count;
  const step = [1, 2, 5, 10].map((k) => k * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
  const first = Math.ceil(low / step);
  const length = Math.min(2 * count, Math.floor(high / step) - first + 1);
  return Array.from({ length }, (_, k) => Number(((first + k) * step).toPrecision(12)));
}

// The lowest and highest corner of some points, leaving out a share at each end.
function extentOf(points, share) {
  if (points.length === 0) return [[-1, -1], [1, 1]];
  return [share, 1 - share].map((level) => [0, 1].map((axis) => quantile(points.map((point) => point[axis]), level)));
}

// A few very wide sets, as at an unknown start, must not shrink everything else to a dot.
const allFrames = agents.flatMap((agent) => agent.frames);
const wholeExtent = extentOf([
  ...extentOf(allFrames.flatMap((frame) => frame.corners), allFrames.length > 500 ? 0.01 : 0),
  ...allFrames.map((frame) => frame.truth).filter(Boolean),
  ...members.map((member) => member.beacon).filter(Boolean),
  ...data.fences.flatMap((fence) => fence.corners),
], 0);

// The arc of headings as a wedge, and the true heading as a line.
function drawHeadings(map, [x, y], frame, color) {
  const tip = (angle, length) => `${(x + length * Math.cos(angle)).toFixed(1)},${(y - length * Math.sin(angle)).toFixed(1)}`;
  const [low, high] = frame.arc;
  const rim = Array.from({ length: 25 }, (_, k) => tip(low + ((high - low) * k) / 24, 30));
  add(map, "polygon", { class: "headings", points: `${x},${y} ${rim.join(" ")}`, fill: color, "fill-opacity": 0.35, stroke: color, "stroke-width": 0.6 });
  if (frame.truth?.length === 3) add(map, "path", { class: "heading", d: `M${x},${y}L${tip(frame.truth[2], 38)}`, stroke: "#1c2430" });
}

// Another estimator's track so far, with a cross where it is provably wrong and a circle for its worst error now.
function drawEstimates(map, agent, time, pixel, scale) {
  const rows = agent.estimates.slice(0, lastUpTo(agent.estimates, time, (row) => row[0]) + 1);
  if (rows.length === 0) return;
  const at = ([, x, y]) => pixel([x, y]).map((value) => value.toFixed(1));
  add(map, "polyline", { class: "track", points: rows.map(at).join(" "), fill: "none", stroke: "#1c2430", "stroke-width": 0.7 });
  const crosses = rows.filter((row) => row[4]).map((row) => `M${at(row)}m-2,-2l4,4m0,-4l-4,4`).join("");
  if (crosses) add(map, "path", { class: "wrong", d: crosses, stroke: "#c62828" });
  const latest = rows[rows.length - 1];
  const [cx, cy] = at(latest);
  if (latest[3] !== null) add(map, "circle", { class: "worst-error", cx, cy, r: scale * latest[3], fill: "none", stroke: "#1c2430", "stroke-dasharray": "2 3" });
}

function drawMap() {
  const map = $("map");
  const time = now();
  const focus = $("follow").checked && chosen ? frameAt(chosen, time)?.corners ?? [] : [];
  const [low, high] = focus.length > 0 ? extentOf(focus, 0) : wholeExtent;
  const room = focus.length > 0 ? 0.4 : 0.86;
  const scale = room * Math.min(660 / Math.max(high[0] - low[0], 1e-3), 560 / Math.max(high[1] - low[1], 1e-3));
  const center = middleOf([low, high]);
  const pixel = ([x, y]) => [330 + scale * (x - center[0]), 280 - scale * (y - center[1])];
  const path = (points) => points.map((point) => pixel(point).map((value) => value.toFixed(1))).join(" ");
  const place = (member) => member.beacon ?? middleOf(frameAt(member, time)?.corners ?? []);

  map.replaceChildren();
  for (const x of ticks(center[0] - 330 / scale, center[0] + 330 / scale, 7)) {
    const [at] = pixel([x, 0]);
    add(map, "path", { d: `M${at},0V560`, stroke: "#eef0f3" });
    if (at > 50) add(map, "text", { x: at + 3, y: 554, fill: "#6b7480" }, `${x} m`);
  }
  for (const y of ticks(center[1] - 280 / scale, center[1] + 280 / scale, 6)) {
    const [, at] = pixel([0, y]);
    add(map, "path", { d: `M0,${at}H660`, stroke: "#eef0f3" });
    add(map, "text", { x: 4, y: at - 3, fill: "#6b7480" }, `${y} m`);
  }
  for (const { name, corners } of data.fences) {
    add(map, "polygon", { class: "fence", points: path(corners), fill: "none", stroke: "#b07d00", "stroke-width": 1.5 });
    const [x, y] = pixel(corners[0]);
    add(map, "text", { x: x + 4, y: y + 14, fill: "#b07d00" }, name);
  }
  for (const agent of agents) {
    const frame = frameAt(agent, time);
    if (!frame) continue;
    const trail = agent.frames.filter((earlier) => earlier.time <= time && earlier.truth).map((earlier) => earlier.truth);
    add(map, "polyline", { points: path(trail), fill: "none", stroke: agent.color, opacity: 0.3 });
    drawEstimates(map, agent, time, pixel, scale);
    for (const other of frame.links) {
      const ends = [place(agent), place(members[other])];
      if (ends.every(Boolean)) add(map, "polyline", { class: "link", points: path(ends), stroke: "#7a8491", "stroke-dasharray": "4 4" });
    }
    if (frame.corners.length > 0) {
      add(map, "polygon", { class: "set", points: path(frame.corners), fill: agent.color, "fill-opacity": 0.18,
        stroke: agent.color, "stroke-width": agent === chosen ? 2.2 : 1 });
    }
    if (frame.arc && place(agent)) drawHeadings(map, pixel(place(agent)), frame, agent.color);
    if (frame.truth) {
      const [cx, cy] = pixel(frame.truth);
      add(map, "circle", { class: "truth", cx, cy, r: 2.5, fill: agent.color });
    }
  }
  const labelled = [];
  for (const member of [...agents, ...members.filter((other) => other.beacon)]) {
    if (!place(member)) continue;
    const [x, y] = pixel(place(member));
    if (member.beacon) add(map, "path", { class: "beacon", d: `M${x},${y - 6}l5,10h-10z`, fill: "#39424e" });
    // Labels that would meet are stacked, away from the nearer edge. Only a crowd loses some.
    const isFree = (at) => !labelled.some(([u, v]) => Math.abs(u - x) < 55 && Math.abs(v - at) < 13);
    const line = Array.from({ length: 8 }, (_, k) => y + 14 * (y < 280 ? k : -k)).find(isFree);
    if (line === undefined && member !== chosen) continue;
    labelled.push([x, line ?? y]);
    const side = x > 580 ? { x: x - 8, "text-anchor": "end" } : { x: x + 8 };
    add(map, "text", { ...side, class: "label", y: (line ?? y) - 8, fill: member.color ?? "#39424e" }, member.name);
  }
  $("clock").textContent = `${time.toFixed(2)} s`;
  for (const cursor of document.querySelectorAll(".cursor")) cursor.setAttribute("transform", `translate(${chartX(time)})`);
}

const chartX = (time) => 52 + (596 * time) / (data.duration || 1);

const wrapped = (angle) => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
// An arc starts within ±π, so it has at most one part past π.
const wrappedArcs = ([low, high]) => (high > Math.PI ? [[low, high], [low - 2 * Math.PI, high - 2 * Math.PI]] : [[low, high]]);

function drawLevels(chart, levels, chartY, unit, right) {
  for (const level of levels) {
    add(chart, "path", { d: `M52,${chartY(level)}H${right}`, stroke: "#e6e9ee" });
    add(chart, "text", { x: 46, y: chartY(level) + 4, "text-anchor": "end", fill: "#6b7480" }, `${level} ${unit}`);
  }
}

// What the chosen agent's charts share: the axes, the rows that miss the truth, and the cursor.
function drawTimeline(chart, levels, chartY, unit, bottom) {
  for (const [first, last] of chosen.misses) {
    const band = { x: chartX(first) - 1, y: 8, width: chartX(last) - chartX(first) + 2, height: bottom - 8 };
    add(add(chart, "rect", { class: "miss", ...band, fill: "#f6c1bd" }), "title", {}, `Misses the truth from ${first} s to ${last} s`);
  }
  drawLevels(chart, levels, chartY, unit, 648);
  for (const time of ticks(0, data.duration || 1, 8)) {
    add(chart, "text", { x: chartX(time), y: bottom + 18, "text-anchor": "middle", fill: "#6b7480" }, `${time} s`);
  }
  add(chart, "path", { class: "cursor", d: `M0,8V${bottom}`, stroke: "#1c2430" });
}

// The possible values of one coordinate over time. `spans` gives a frame's intervals, whose open ends are null.
function drawBand(name, spans, truthOf, shown, unit, limits) {
  const chart = $(`${name}s`);
  const frames = chosen.frames.filter(spans);
  chart.replaceChildren();
  $(`${name}-plot`).hidden = frames.length === 0;
  $("band-note").hidden = $("heading-plot").hidden && $("height-plot").hidden;
  if (frames.length === 0) return;
  const known = frames.filter((frame) => truthOf(frame) !== undefined);
  const values = [...frames.flatMap((frame) => spans(frame).flat()).filter((value) => value !== null), ...known.map(truthOf)];
  const [low, high] = limits ?? (values.length > 0 ? [quantile(values, 0.01) - 0.1, quantile(values, 0.99) + 0.1] : [-1, 1]);
  const chartY = (value) => 122 - (114 * (Math.min(Math.max(value, low), high) - low)) / (high - low);
  drawTimeline(chart, ticks(low, high, 4), chartY, unit, 122);
  const d = frames.flatMap((frame, k) => {
    const [left, right] = [frame, frames[k + 1] ?? frame].map((end) => chartX(end.time).toFixed(2));
    return spans(frame).map(([from, to]) => `M${left},${chartY(from ?? low).toFixed(1)}H${right}V${chartY(to ?? high).toFixed(1)}H${left}z`);
  }).join("");
  add(chart, "path", { class: `${name}-band`, d, fill: chosen.color, "fill-opacity": 0.4 });
  addDots(chart, `true-${name}`, known.map((frame) => [chartX(frame.time), chartY(shown(truthOf(frame)))]), "#1c2430", 1.2);
}

function addDots(chart, name, points, stroke, size) {
  const d = points.map(([x, y]) => `M${x.toFixed(1)},${y.toFixed(1)}h0`).join("");
  if (d) add(chart, "path", { class: name, d, stroke, "stroke-width": size, "stroke-linecap": "round" });
}

// A small chart for each member that was ranged and each pair of anchors, all on one scale, and those with the most broken bounds first.
function drawErrors() {
  const pairs = data.pairs.map((pair, k) => ({ ...pair, index: members.length + k }));
  const ranged = [...members, ...pairs].filter((member) => member.errors.length > 0);
  if (ranged.length === 0) return;
  const shown = ranged.length > 48 ? ranged.sort((a, b) => b.errorCounts[1] - a.errorCounts[1]).slice(0, 48) : ranged;
  const rows = shown.flatMap((member) => member.errors);
  const column = (k, share) => quantile(rows.map((row) => row[k]), share);
  const ends = [Math.min(column(1, 0.05), column(2, 0.02)), Math.max(column(1, 0.95), column(3, 0.98))];
  const [low, high] = ends.map((end, k) => end + (k - 0.5) * 0.6 * Math.max(ends[1] - ends[0], 1e-3));
  const chartY = (value) => 122 - (114 * (Math.min(Math.max(value, low), high) - low)) / (high - low);
  const x = (time) => 52 + (270 * time) / (data.duration || 1);
  $("errors-title").hidden = false;
  const kinds = [ranged.length > pairs.length && "the ranges to each member", pairs.length > 0 && "the differences of each pair"];
  $("errors-title").textContent = `Errors of ${kinds.filter(Boolean).join(", and of ")}${shown.length < ranged.length ? ` (the worst ${shown.length})` : ""}`;
  $("errors-note").textContent = `Measured minus ${data.hasTruth ? "true" : "fitted"}, over the whole run. The lines are the declared bound, and ` +
    "red dots break it. Dots beyond the scale are drawn at its edge." +
    (data.hasTruth ? "" : " There is no truth, so these come from paths that are fitted to the log, and are not guaranteed.");
  for (const member of shown) {
    const cell = add($("errors"), "div");
    add(cell, "p", {}, `${member.name}: ${member.errorCounts[1]} of ${member.errorCounts[0]} outside`);
    const chart = cell.appendChild($("headings").cloneNode(false));
    for (const [name, value] of [["id", `errors-${member.index}`], ["class", "errors"], ["viewBox", "0 0 330 130"], ["aria-label", "Errors over time"]]) {
      chart.setAttribute(name, value);
    }
    drawLevels(chart, ticks(low, high, 7), chartY, "m", 322);
    for (const k of [2, 3]) {
      const points = member.errors.map((row) => `${x(row[0]).toFixed(1)},${chartY(row[k]).toFixed(1)}`).join(" ");
      add(chart, "polyline", { class: "bound", points, fill: "none", stroke: "#56606e" });
    }
    for (const [isBroken, name, color, size] of [[0, "within", "#1769aa", 1.6], [1, "outside", "#c62828", 3]]) {
      addDots(chart, name, member.errors.filter((row) => row[4] === isBroken).map((row) => [x(row[0]), chartY(row[1])]), color, size);
    }
  }
}

function drawChart() {
  const chart = $("chart");
  chart.replaceChildren();
  if (!chosen) return;
  const finite = (key) => chosen.frames.map((frame) => frame[key]).filter((value) => value !== null);
  const own = quantile(finite("width"), 0.98) || 1;
  const top = 1.2 * Math.max(own, Math.min(4 * own, quantile(finite("baseline"), 0.98) || 0));
  const chartY = (width) => 222 - (200 * Math.min(width, top)) / top;
  const remark = finite("baseline").length === 0 ? " (unbounded without ranges)" : "";
  $("chart-title").textContent = `Width of ${chosen.name} over time${remark}`;
  drawTimeline(chart, ticks(0, top, 5), chartY, "m", 222);
  for (const [key, stroke] of [["baseline", "#9aa3ae"], ["width", chosen.color]]) {
    const d = chosen.frames.map((frame, k) => {
      const pen = k > 0 && chosen.frames[k - 1][key] !== null ? "L" : "M";
      return frame[key] === null ? "" : `${pen}${chartX(frame.time).toFixed(1)},${chartY(frame[key]).toFixed(1)}`;
    }).join("");
    add(chart, "path", { class: key, d, fill: "none", stroke, "stroke-width": 1.4 });
  }
  for (const event of events.filter((candidate) => candidate.agent === chosen.index)) {
    const [sign, fill] = event.status === "outlier" ? ["▼", "#b86e00"] : ["✕", "#c62828"];
    const mark = add(chart, "text", { class: "mark", x: chartX(event.time), y: 17, "text-anchor": "middle", fill }, sign);
    add(mark, "title", {}, event.text);
  }
  drawBand("heading", (frame) => frame.arc && wrappedArcs(frame.arc), (frame) => frame.truth?.[2], wrapped, "rad", [-Math.PI, Math.PI]);
  drawBand("height", (frame) => frame.heights && [frame.heights.slice(0, 2)], (frame) => frame.heights?.[2], (z) => z, "m");
}

function show(agent, time) {
  chosen = agent;
  $("slider").value = Math.max(0, lastUpTo(times, time));
  agents.forEach((candidate, k) => $("agents").children[k].classList.toggle("selected", candidate === chosen));
  drawChart();
  drawMap();
}

function addRow(table, cells, action) {
  const row = add(table, "tr", { tabindex: 0 });
  for (const cell of cells) add(row, "td", {}, cell);
  row.onclick = action;
  row.onkeydown = (key) => key.key === "Enter" && action();
}

function fillText() {
  const total = (column) => agents.reduce((sum, agent) => sum + agent.counts[column], 0);
  const [inconsistent, misses] = [total(4), total(5)];
  document.title = $("title").textContent = `zonoloc: ${data.title}`;
  $("subtitle").textContent = `Method ${data.method}, ${total(0)} rows of bounds, times from ${data.start}.` +
    (data.dimensions === 3 ? " The map shows the sets from above." : "") +
    (data.stride > 1 ? ` The map and chart show one row in ${data.stride}.` : "");
  if (data.trackSummary) {
    $("track").textContent = `Your ${data.trackSummary.trim()}. It is the black line, with red crosses where it is ` +
      "provably wrong and a dotted circle for its worst error.";
  }
  $("verdict").className = inconsistent + misses > 0 ? "broken" : "";
  $("verdict").textContent = (inconsistent > 0 ? `${inconsistent} rows contradict the declared bounds.` : "No data contradict the declared bounds.") +
    (data.hasTruth ? ` The truth is outside the box in ${misses} rows.` : " There is no truth to check against.") +
    (inconsistent + misses > 0 ? " The guarantee does not hold: run replay with --check-bounds." : "");
  for (const agent of agents) {
    const [rows, width, baseline, outliers, faults, outside] = agent.counts;
    const cells = [agent.name, rows, metres(width), metres(baseline), outliers, faults, data.hasTruth ? outside : "–"];
    addRow($("agents"), cells, () => show(agent, now()));
  }
  const listed = events.slice(0, 500);
  $("events-title").textContent = `Outliers and inconsistencies: ${data.eventCount || "none"}` +
    (listed.length < data.eventCount ? ` (the first ${listed.length} are listed, and ${events.length} marked)` : "");
  for (const event of listed) {
    const agent = members[event.agent];
    addRow($("events"), [agent.name, event.text, `line ${event.line}`], () => show(agent, event.time));
  }
}

function togglePlay() {
  const slider = $("slider");
  if (player === null && slider.value === slider.max) slider.value = 0;
  clearInterval(player);
  player = player !== null ? null : setInterval(() => {
    slider.value = Number(slider.value) + Math.ceil(times.length / 600);
    drawMap();
    if (slider.value === slider.max) togglePlay();
  }, times.length > 200 ? 50 : 200);
  $("play").textContent = player === null ? "Play" : "Pause";
}

fillText();
drawErrors();
$("slider").max = Math.max(0, times.length - 1);
$("slider").oninput = $("follow").onchange = drawMap;
$("play").onclick = togglePlay;
for (const chart of document.querySelectorAll(".timeline")) {
  chart.onclick = (click) => {
    const box = chart.getBoundingClientRect();
    show(chosen, (((click.clientX - box.left) * 660) / box.width - 52) / 596 * data.duration);
  };
}
// A link such as report.html#t=12.5 opens at that time.
show(chosen, Number(new URLSearchParams(location.hash.slice(1)).get("t") ?? data.duration / 2));
