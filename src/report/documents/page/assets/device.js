
// A module's planes where they lie in space, and unfolded.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const direction = (axis, sign) => [0, 1, 2].map((own) => (own === axis ? sign : 0));
const middle = (ranges) => ranges.map(([low, high]) => (low + high) / 2);

function inSpace(plane, u, v) {
  const point = [plane.offset, plane.offset, plane.offset];
  const [uAxis, vAxis] = AXES_ACROSS[plane.axis];
  point[uAxis] = u;
  point[vAxis] = v;
  return point;
}

// The lowest and highest x, y and z.
function rangesOf(plane) {
  const highest = inSpace(plane, plane.u.at(-1), plane.v.at(-1));
  return inSpace(plane, plane.u[0], plane.v[0]).map((low, axis) => [low, highest[axis]]);
}

function around(allRanges) {
  const ends = (axis) => allRanges.flatMap((ranges) => ranges[axis]);
  return allRanges[0].map((_, axis) => [Math.min(...ends(axis)), Math.max(...ends(axis))]);
}

// Of a plane, or of a piece of it, as u and v.
function cornersOf(plane, ranges = rangesOf(plane)) {
  const [[u0, u1], [v0, v1]] = AXES_ACROSS[plane.axis].map((axis) => ranges[axis]);
  return [[u0, v0], [u1, v0], [u1, v1], [u0, v1]];
}

// A camera is the directions in space that run right, up and toward the viewer.
function turned({ right, up, toward }, aboutUp, aboutRight) {
  const mixed = (a, b, angle) => a.map((part, axis) => part * Math.cos(angle) + b[axis] * Math.sin(angle));
  const turnedRight = mixed(right, toward, aboutUp);
  const turnedUp = mixed(up, cross(turnedRight, up), -aboutRight);
  return { right: turnedRight, up: turnedUp, toward: cross(turnedRight, turnedUp) };
}

// Faces the plane that sets the limit, from the side on which the window lies.
function facing(planes, scene) {
  const plane = planes[scene.governing];
  const toward = direction(plane.axis, plane.flap.outward);
  const up = direction(plane.axis === 1 ? 2 : 1, 1);
  const right = cross(up, toward);
  const centre = middle(around(planes.map(rangesOf)));
  const offCentre = inSpace(plane, scene.window[0], scene.window[1]).map((part, axis) => part - centre[axis]);
  const side = (along) => (dot(offCentre, along) < 0 ? -1 : 1);
  return turned({ right, up, toward }, -0.6 * side(right), 0.35 * side(up));
}

// Planes cut through each other, so they are split along the cuts. The pieces come farthest first.
function farthestFirst(pieces, cutters, toward) {
  if (!cutters.length || !pieces.length) return pieces;
  const [{ axis, offset }, ...others] = cutters;
  const below = [];
  const within = [];
  const above = [];
  for (const piece of pieces) {
    const [low, high] = piece.ranges[axis];
    const part = (range) => ({ ...piece, ranges: piece.ranges.map((own, along) => (along === axis ? range : own)) });
    if (low < offset) below.push(part([low, Math.min(high, offset)]));
    if (high > offset) above.push(part([Math.max(low, offset), high]));
    if (low === offset && high === offset) within.push(piece);
  }
  const [far, near] = toward[axis] > 0 ? [below, above] : [above, below];
  return [far, within, near].flatMap((layer) => farthestFirst(layer, others, toward));
}

// Whether a piece lies outside the device: beyond the outermost of the planes that face some way.
function overhangs({ plane, ranges }, planes) {
  const centre = middle(ranges);
  const isBeyond = (other) => other.flap.outward * (centre[other.axis] - other.offset) > 0;
  const facesAlike = (one, other) => one.axis === other.axis && one.flap.outward === other.flap.outward;
  const isOutside = (other) => planes.filter((own) => facesAlike(own, other)).every(isBeyond);
  return planes.some((other) => other.axis !== plane.axis && isOutside(other));
}

function drawTriad(pen, x, y, { right, up }) {
  AXES.forEach((name, axis) => {
    const tip = (length) => [x + length * right[axis], y - length * up[axis]];
    trace(pen, [tip(0), tip(22)], MUTED, 1.5);
    label(pen, name, ...tip(31), "center");
  });
}

// Each name stands beside the corner of its plane that is farthest out and still free.
function drawNames(pen, planes, project, centre, width) {
  const taken = [];
  for (const plane of planes) {
    const text = `${plane.flap.name}, ${plane.flap.position}`;
    const textWidth = pen.measureText(text).width + 6;
    const corners = cornersOf(plane).map((corner) => project(inSpace(plane, ...corner)));
    const distance = ([x, y]) => Math.hypot(x - centre[0], y - centre[1]);
    const places = corners.sort((a, b) => distance(b) - distance(a)).map(([x, y]) => {
      const left = Math.min(Math.max(x < centre[0] ? x - 12 - textWidth : x + 12, 0), width - textWidth);
      return { corner: [x, y], left, right: left + textWidth, y: y + (y < centre[1] ? -9 : 9) };
    });
    const isApart = (one, other) => one.right < other.left || other.right < one.left || Math.abs(one.y - other.y) > 16;
    const place = places.find((own) => taken.every((other) => isApart(own, other))) ?? places[0];
    taken.push(place);
    trace(pen, [place.corner, [place.corner[0] < centre[0] ? place.right : place.left, place.y]], MUTED, 1);
    Object.assign(pen, { fillStyle: "#ffffffd0" }).fillRect(place.left, place.y - 8, textWidth, 16);
    label(pen, text, place.left + 3, place.y, "left");
  }
}

// `shown` has the planes, their pictures, the scale, and the window's plane and corners.
function drawInSpace(canvas, shown, camera) {
  const [WIDTH, HEIGHT, BAR] = [580, 360, 76];
  const { planes, pictures } = shown;
  const pen = prepared(canvas, WIDTH, HEIGHT);
  const whole = around(planes.map(rangesOf));
  const origin = middle(whole);
  const perMm = (HEIGHT - 24) / Math.hypot(...whole.map(([low, high]) => high - low));
  const centre = [(WIDTH - BAR) / 2, HEIGHT / 2];
  const project = (point) => {
    const from = point.map((part, axis) => part - origin[axis]);
    return [centre[0] + perMm * dot(from, camera.right), centre[1] - perMm * dot(from, camera.up)];
  };
  const onPlane = (plane) => (u, v) => project(inSpace(plane, u, v));
  const uncut = planes.map((plane, index) => ({ plane, picture: pictures[index], ranges: rangesOf(plane) }));
  for (const piece of farthestFirst(uncut, planes, camera.toward)) {
    const at = onPlane(piece.plane);
    const corners = cornersOf(piece.plane, piece.ranges).map((corner) => at(...corner));
    pen.save();
    pen.globalAlpha = overhangs(piece, planes) ? 0.3 : 1;
    trace(pen, [...corners, corners[0]], "#ffffff90", 1);
    pen.clip();
    paste(pen, piece.plane, piece.picture, at);
    pen.restore();
    trace(pen, [...corners, corners[0]], "#56617080", 0.6);
  }
  const governing = planes[shown.governing];
  pen.setLineDash(camera.toward[governing.axis] * governing.flap.outward > 0 ? [] : [3, 5]);
  outline(pen, shown.corners.map((corner) => onPlane(governing)(...corner)));
  pen.setLineDash([]);
  drawNames(pen, planes, project, centre, WIDTH - BAR - 4);
  drawTriad(pen, 38, HEIGHT / 2, camera);
  colourBar(pen, WIDTH - BAR + 4, 30, HEIGHT - 60, shown.scale);
}

// The flaps' places come from report/plots/net.rs.
function drawUnfolded(canvas, shown, height) {
  const [WIDTH, BAR, TOP, BESIDE] = [580, 76, 30, 24];
  const pen = prepared(canvas, WIDTH, height);
  const [[left, right], [bottom, top]] = around(shown.planes.map((plane) => plane.flap.bounds));
  const perMm = Math.min((WIDTH - BAR - 2 * BESIDE) / (right - left), (height - TOP - 4) / (top - bottom));
  const pixel = (x, y) => [(WIDTH - BAR) / 2 + perMm * (x - (left + right) / 2), TOP + perMm * (top - y)];
  pen.font = "10px system-ui, sans-serif";
  shown.planes.forEach((plane, index) => {
    const { origin, along_u: alongU, along_v: alongV, bounds, creases, name, position } = plane.flap;
    const at = (u, v) => pixel(...origin.map((part, axis) => part + u * alongU[axis] + v * alongV[axis]));
    paste(pen, plane, shown.pictures[index], at);
    for (const crease of creases) trace(pen, crease.map((end) => at(...end)), "#ffffff90", 0.7);
    if (index === shown.governing) outline(pen, shown.corners.map((corner) => at(...corner)));
    const [x, y] = pixel(middle(bounds)[0], bounds[1][1]);
    label(pen, name, x, y - 17, "center");
    label(pen, position, x, y - 6, "center");
  });
  pen.font = "12px system-ui, sans-serif";
  colourBar(pen, WIDTH - BAR + 4, 30, height - 60, shown.scale);
}

// `turn` is given the angles about the screen's vertical and horizontal.
function onTurn(canvas, turn) {
  const RADIANS_PER_PIXEL = 0.01;
  const KEYS = { ArrowLeft: [-15, 0], ArrowRight: [15, 0], ArrowUp: [0, -15], ArrowDown: [0, 15] };
  const drag = (x, y) => turn(RADIANS_PER_PIXEL * x, RADIANS_PER_PIXEL * y);
  let last;
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    last = event;
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!canvas.hasPointerCapture(event.pointerId)) return;
    drag(event.clientX - last.clientX, event.clientY - last.clientY);
    last = event;
  });
  canvas.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(KEYS, event.key)) return;
    event.preventDefault();
    drag(...KEYS[event.key]);
  });
}
