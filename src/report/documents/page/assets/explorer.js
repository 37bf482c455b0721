
// The chosen beam or pair: its limit, its densities, and its maps at the chosen phase.

const state = { entry: null, frames: [], maps: [], phase: 0, flat: 0, camera: null, shown: null };

const checkbox = (id, checked) => element("input", { id, type: "checkbox", checked });
const ui = {
  choice: element("select", { id: "choice", ariaLabel: "Beam or pair" }),
  chosen: element("p", { id: "chosen" }),
  unfolded: checkbox("unfolded", false),
  inDecibels: checkbox("decibels", true),
  device: element("canvas", { id: "device", tabIndex: 0, title: "Drag to turn, or use the arrow keys" }),
  printed: element("canvas", { id: "printed" }),
  slider: element("input", { id: "slider", type: "range", min: 0, max: 359, ariaLabel: "Relative phase" }),
  atPhase: element("output", { id: "at-phase" }),
  toWorst: element("button", { id: "to-worst" }, "Worst"),
  map: element("canvas", { id: "map" }),
  densities: element("div"),
  curve: element("canvas", { id: "phase" }),
};
ui.phaseControls = element("div", { className: "controls" }, ui.slider, ui.toWorst, ui.atPhase);

const stageOf = (entry) => data.stages[entry.scene.stage];
const planesOf = (entry) => stageOf(entry).planes;
const isPair = (entry) => entry.scene?.curve.length > 0;

function densityTable(entry) {
  const hasAreas = new Set(entry.densities.map((density) => density[2])).size > 1;
  const rowName = ([, surface, area]) => (hasAreas ? `${surface}, ${area} cm²` : surface);
  const channels = [...new Set(entry.densities.map((density) => density[0]))];
  const cell = (name, channel) => {
    const density = entry.densities.find((other) => rowName(other) === name && other[0] === channel);
    const governs = name === rowName(entry.worst) && channel === entry.worst[0];
    return element("td", { className: governs ? "n worst" : "n" }, density?.[3] ?? "");
  };
  const row = ([name, surface]) => {
    const made = element("tr", {}, element("td", {}, name), ...channels.map((channel) => cell(name, channel)));
    if (entry.scene) onActivate(made, () => showSurface(surface));
    return made;
  };
  const headings = channels.map((name) => element("th", { className: "n" }, name));
  const head = element("thead", {}, element("tr", {}, element("th", {}, "Surface"), ...headings));
  const caption = element("caption", {}, `PD at ${entry.power} dBm (W/m²)`);
  const rows = [...new Map(entry.densities.map((density) => [rowName(density), density[1]]))].map(row);
  return element("table", {}, caption, head, element("tbody", {}, ...rows));
}

// The peak mean and its window, between the steps of the pair's curve.
function atPhase(entry, phase) {
  const { curve, windows, window: atWorst } = entry.scene;
  if (!isPair(entry) || phase === entry.phase) return { density: Number(entry.worst[3]), place: atWorst };
  const position = (phase / 360) * curve.length;
  const before = Math.floor(position);
  const [first, second] = [before, before + 1].map((step) => Number(curve[step % curve.length]));
  const place = windows[Math.round(position) % curve.length];
  return { density: first + (position - before) * (second - first), place };
}

function windowCorners([u, v, turnDegrees], area) {
  const cos = Math.sqrt(area) * Math.cos((turnDegrees * Math.PI) / 180);
  const sin = Math.sqrt(area) * Math.sin((turnDegrees * Math.PI) / 180);
  return data.outline.map(([x, y]) => [u + x * cos - y * sin, v + x * sin + y * cos]);
}

function drawDevice() {
  if (ui.unfolded.checked) drawUnfolded(ui.device, state.shown, 360);
  else drawInSpace(ui.device, state.shown, state.camera);
}

function drawFlat() {
  const { planes, pictures, scale, governing, corners } = state.shown;
  drawMap(ui.map, planes[state.flat], pictures[state.flat], scale, state.flat === governing ? corners : null);
}

function showSurface(name) {
  state.flat = state.shown.planes.findIndex((plane) => plane.flap.name === name);
  drawFlat();
}

function showPhase(phase) {
  const { entry } = state;
  const planes = planesOf(entry);
  const { density, place } = atPhase(entry, phase);
  // One scale for all planes and all phases, so that colours compare.
  const largest = Math.max(...entry.scene.films.map(([top]) => top));
  const scale = { largest, inDecibels: ui.inDecibels.checked };
  state.phase = phase;
  state.maps = state.frames.map((frames) => atTurn(frames, phase - entry.phase));
  const pictures = planes.map((plane, index) => texture(plane, state.maps[index], scale));
  const corners = windowCorners(place, entry.worst[2]);
  state.shown = { ...stageOf(entry), pictures, scale, governing: entry.scene.governing, corners };
  drawDevice();
  drawFlat();
  drawUnfolded(ui.printed, state.shown, 520);
  if (!isPair(entry)) return;
  ui.slider.value = Math.round(phase) % 360;
  ui.atPhase.value = `Phase ${ui.slider.value}°: ${density.toPrecision(4)} W/m² on ${entry.worst[1]}`;
  drawCurve(ui.curve, entry, phase, density);
}

function sentence(entry, isLowest) {
  const [channel, surface, area, density] = entry.worst;
  const limit = `input.power.limit ${entry.limit} dBm${entry.provisional ? " (provisional)" : ""}`;
  const phase = entry.phase === null ? "" : `, at a relative phase of ${Math.round(entry.phase) % 360}°`;
  const cause = `${density}\u00a0W/m² over ${area}\u00a0cm² on ${surface}, channel ${channel}${phase}`;
  const name = entry.state ? `${entry.label}, state ${entry.state}` : entry.label;
  const backoff = entry.backoff ? `, less a back-off of ${entry.backoff}\u00a0dB` : "";
  const others = entry.otherStates.map(([other, dbm]) => ` In the state ${other} it is ${dbm}\u00a0dBm.`).join("");
  return `${isLowest ? "Worst case, " : ""}${name}: ${limit}, set by ${cause}${backoff}.${others}`;
}

// Before any sorting, these tables list the entries in order, once for each state.
const rowsOf = (table) => [...document.querySelectorAll(`table[data-name="${table}"] tbody tr`)];
const entryRows = ["limits", "state_limits", "pd_at_limit"].map(rowsOf);
const entryOfRow = (position) => position % data.entries.length;

async function show(index) {
  const entry = data.entries[index];
  ui.choice.selectedIndex = index;
  const films = entry.scene?.films ?? [];
  const frames = await Promise.all(films.map((film, plane) => unpacked(film, planesOf(entry)[plane])));
  // Another may have been chosen in the meantime.
  if (ui.choice.selectedIndex !== index) return;
  const isSameModule = state.entry?.module === entry.module;
  Object.assign(state, { entry, frames });
  for (const rows of entryRows) rows.forEach((row, at) => row.classList.toggle("chosen", entryOfRow(at) === index));
  ui.densities.replaceChildren(densityTable(entry));
  ui.phaseControls.hidden = ui.curve.hidden = !isPair(entry);
  if (entry.scene) {
    if (!isSameModule) state.camera = facing(stageOf(entry), entry.scene);
    state.flat = entry.scene.governing;
    showPhase(entry.phase ?? 0);
  }
  ui.chosen.textContent = sentence(entry, index === data.lowest);
}

function addMaps(worstCase, explorer) {
  const tick = (box, text) => element("label", {}, box, text);
  worstCase.firstChild.append(tick(ui.unfolded, "Unfolded"), tick(ui.inDecibels, "Logarithmic"));
  worstCase.append(ui.device, ui.printed, ui.phaseControls);
  const note = [
    "The maps are at the simulated power, on the channel that sets the limit.",
    "On a large device they are thinned away from the module; the figures never are.",
    data.isExactBetweenFrames ? "" : "Away from the worst phase, this metric's maps are approximate.",
    data.stages.some((stage) => stage.housing.length) ? "The housing is grey, with dashed edges." : "",
    data.stages.some((stage) => stage.module) ? "The cross marks the module." : "",
    "Planes are pale where they reach past the others. Choose a row to see that surface flat.",
  ].join(" ");
  explorer.append(element("div", { className: "panes" }, ui.map, ui.densities, ui.curve));
  explorer.append(element("p", { className: "note" }, note));

  ui.slider.addEventListener("input", () => showPhase(ui.slider.valueAsNumber));
  ui.toWorst.addEventListener("click", () => showPhase(state.entry.phase));
  ui.inDecibels.addEventListener("change", () => showPhase(state.phase));
  ui.unfolded.addEventListener("change", drawDevice);
  onTurn(ui.device, (aboutUp, aboutRight) => {
    state.camera = turned(state.camera, aboutUp, aboutRight);
    drawDevice();
  });
}

function explore(opening) {
  for (const { band, module, label } of data.entries) ui.choice.append(new Option(`${band} ${module} ${label}`));
  const controls = element("div", { className: "controls" }, ui.choice);
  const worstCase = element("div", { id: "worst-case" }, controls, ui.chosen);
  const explorer = element("div", { id: "explorer" });
  if (data.stages.length) addMaps(worstCase, explorer);
  else worstCase.append(ui.densities);
  opening.append(worstCase);
  opening.after(explorer);

  ui.choice.addEventListener("change", () => show(ui.choice.selectedIndex));
  for (const rows of entryRows) {
    rows.forEach((row, position) => onActivate(row, () => {
      show(entryOfRow(position));
      worstCase.scrollIntoView();
    }));
  }
  show(data.lowest);
}

if (data) explore(document.getElementById("opening"));
