
const data = JSON.parse(document.getElementById("data").textContent);

function surface(id, width, height) {
  const scale = 2;
  const canvas = element("canvas", { id, width: scale * width, height: scale * height });
  canvas.style.width = `${width}px`;
  const pen = canvas.getContext("2d");
  pen.scale(scale, scale);
  pen.font = "12px system-ui, sans-serif";
  pen.textBaseline = "middle";
  return pen;
}

function ticks(low, high, most) {
  const rough = (high - low) / most || 1;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough);
  const values = [];
  for (let n = Math.ceil(low / step); n * step <= high; n++) values.push(+(n * step).toPrecision(6));
  return values;
}

function label(pen, text, x, y, align, turned = false) {
  pen.save();
  pen.translate(x, y);
  if (turned) pen.rotate(-Math.PI / 2);
  Object.assign(pen, { textAlign: align, fillStyle: "#1c2430" }).fillText(text, 0, 0);
  pen.restore();
}

function trace(pen, points, colour, width) {
  pen.beginPath();
  for (const point of points) pen.lineTo(...point);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke();
}

// Draws a frame with ticks and titles, and returns the mapping from values to pixels.
function axes(pen, box, [x0, x1, xTitle, xTicks], [y0, y1, yTitle]) {
  const at = (x, y) => [box.left + ((x - x0) / (x1 - x0)) * box.width, box.top + ((y1 - y) / (y1 - y0)) * box.height];
  const bottom = box.top + box.height;
  trace(pen, [at(x0, y0), at(x1, y0), at(x1, y1), at(x0, y1), at(x0, y0)], "#566170", 1);
  for (const x of xTicks ?? ticks(x0, x1, box.width / 45)) {
    trace(pen, [at(x, y0), [at(x, y0)[0], bottom + 4]], "#566170", 1);
    label(pen, x, at(x, y0)[0], bottom + 13, "center");
  }
  for (const y of ticks(y0, y1, box.height / 30)) {
    trace(pen, [at(x0, y), [box.left - 4, at(x0, y)[1]]], "#566170", 1);
    label(pen, y, box.left - 7, at(x0, y)[1], "right");
  }
  label(pen, xTitle, box.left + box.width / 2, bottom + 30, "center");
  label(pen, yTitle, 9, box.top + box.height / 2, "center", true);
  return at;
}

function locate(lines, share) {
  const position = lines[0] + share * (lines.at(-1) - lines[0]);
  const cell = Math.max(lines.findIndex((line) => line >= position), 1) - 1;
  return [cell, (position - lines[cell]) / (lines[cell + 1] - lines[cell])];
}

function paint(pen, box, levelAt) {
  const [width, height] = [Math.ceil(box.width), Math.ceil(box.height)];
  const image = new ImageData(width, height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const level = Math.round(levelAt((x + 0.5) / width, 1 - (y + 0.5) / height));
      image.data.set([...data.colours[level], 255], 4 * (y * width + x));
    }
  }
  const bitmap = element("canvas", { width, height });
  bitmap.getContext("2d").putImageData(image, 0, 0);
  pen.drawImage(bitmap, box.left, box.top, box.width, box.height);
}

function drawMap(picture) {
  const { u, v, axes: names } = data.grids[picture.grid];
  const levels = Uint8Array.from(atob(picture.levels), (letter) => letter.charCodeAt(0));
  const perMm = Math.min(340 / (u.at(-1) - u[0]), 340 / (v.at(-1) - v[0]));
  const box = { left: 52, top: 10, width: perMm * (u.at(-1) - u[0]), height: perMm * (v.at(-1) - v[0]) };
  const bar = { left: box.left + box.width + 14, top: box.top, width: 14, height: Math.max(box.height, 140) };
  const pen = surface("map", Math.ceil(bar.left + 80), Math.ceil(bar.height + 52));
  paint(pen, box, (across, up) => {
    const [[i, s], [j, t]] = [locate(u, across), locate(v, up)];
    const row = (at) => levels[at] * (1 - s) + levels[at + 1] * s;
    return row(j * u.length + i) * (1 - t) + row((j + 1) * u.length + i) * t;
  });
  const at = axes(pen, box, [u[0], u.at(-1), `${names[0]} (mm)`], [v[0], v.at(-1), `${names[1]} (mm)`]);
  trace(pen, [...picture.outline, picture.outline[0]].map((corner) => at(...corner)), "#fff", 2);
  paint(pen, bar, (_, up) => 255 * up);
  for (const value of ticks(0, picture.largest, bar.height / 35)) {
    label(pen, value, bar.left + 19, bar.top + bar.height * (1 - value / picture.largest), "left");
  }
  label(pen, "Local PD (W/m²)", bar.left + 70, bar.top + bar.height / 2, "center", true);
  return pen.canvas;
}

function drawCurve(entry) {
  const pen = surface("phase", 400, 215);
  const curve = [...entry.picture.curve, entry.picture.curve[0]].map(Number);
  const worst = Number(entry.worst[3]);
  const phases = [0, 360, "Relative phase (°)", [0, 90, 180, 270, 360]];
  const at = axes(pen, { left: 52, top: 10, width: 330, height: 165 }, phases, [0, 1.1 * worst, "PD (W/m²)"]);
  trace(pen, curve.map((value, step) => at((360 * step) / (curve.length - 1), value)), "#1f5fa8", 2);
  pen.beginPath();
  pen.arc(...at(entry.phase, worst), 4, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: "#b3261e" }).fill();
  return pen.canvas;
}

function densityTable(entry) {
  const hasAreas = new Set(entry.densities.map((density) => density[2])).size > 1;
  const rowName = ([, name, area]) => (hasAreas ? `${name}, ${area} cm²` : name);
  const channels = [...new Set(entry.densities.map((density) => density[0]))];
  const cell = (name, channel) => {
    const density = entry.densities.find((other) => rowName(other) === name && other[0] === channel);
    const governs = name === rowName(entry.worst) && channel === entry.worst[0];
    return element("td", { className: governs ? "n worst" : "n" }, density?.[3] ?? "");
  };
  const row = (name) => element("tr", {}, element("td", {}, name), ...channels.map((channel) => cell(name, channel)));
  const header = element("tr", {}, element("th", {}, "Surface"), ...channels.map((name) => element("th", { className: "n" }, name)));
  const caption = element("caption", {}, `PD at ${entry.power} dBm (W/m²)`);
  const rows = [...new Set(entry.densities.map(rowName))].map(row);
  return element("table", {}, caption, element("thead", {}, header), element("tbody", {}, ...rows));
}

function explore(explorer) {
  const options = data.entries.map((entry) => element("option", {}, `${entry.band} ${entry.module} ${entry.label}`));
  const [choice, view] = [element("select", { id: "choice" }, ...options), element("div")];
  // Both tables list the entries in order, before any sorting.
  const tables = ["limits", "pd_at_limit"].map((name) => [...document.querySelectorAll(`table[data-name="${name}"] tbody tr`)]);
  const show = (index) => {
    const entry = data.entries[index];
    choice.selectedIndex = index;
    tables.forEach((rows) => rows.forEach((row, own) => row.classList.toggle("chosen", own === index)));
    const [channel, name, area, pd] = entry.worst;
    const phase = entry.phase === null ? "" : `, at a relative phase of ${entry.phase}°`;
    const text = `${entry.label}: input.power.limit ${entry.limit} dBm${entry.provisional ? " (provisional)" : ""}, set by ${pd} W/m² over ${area} cm² on ${name}, channel ${channel}${phase}.`;
    const side = element("div", {}, densityTable(entry), ...(entry.picture?.curve.length ? [drawCurve(entry)] : []));
    const panes = element("div", { className: "panes" }, ...(entry.picture ? [drawMap(entry.picture)] : []), side);
    view.replaceChildren(element("p", { id: "chosen" }, text), panes);
  };
  choice.addEventListener("change", () => show(choice.selectedIndex));
  for (const rows of tables) {
    rows.forEach((row, index) => onActivate(row, () => {
      show(index);
      explorer.scrollIntoView({ block: "nearest" });
    }));
  }
  explorer.append(element("label", {}, "Choose a beam or pair, here or in a table:", choice), view);
  explorer.hidden = false;
  show(data.entries.reduce((lowest, entry, index) => (+entry.limit < +data.entries[lowest].limit ? index : lowest), 0));
}

if (data) explore(document.getElementById("explorer"));
