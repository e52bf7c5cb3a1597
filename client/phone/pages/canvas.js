// The studio makes the painting. Until it answers, a plain line stands in for the stroke.
const PLAIN_PRESSURE = 0.85, FLATTEST = 60, MOST_POINTS = 400, MESSAGE_MS = 5000;
const SECOND_FINGER_MS = 90, SLOP = 12, TAP_MS = 350, ZOOMS = [0.5, 16];
const $ = (selector) => document.querySelector(selector), canvas = $("canvas");
const tool = { brush: "oil", colour: FIRST_COLOUR }, fingers = new Map();
let picture = null, keyframe = 0, revision = 0, zoom = 1, pan = [0, 0], picking = false;
const settings = {}; // Each brush keeps its own size and opacity.
let fineness = 1, photo = null, palette = "natural", recent = [], penPresses = false, hiddenPins = [];
let stroke = null, gesture = null, ahead = [], penSeen = false, hiding = 0;

const size = () => Math.min(LARGEST, LARGEST ** $("#size").value);

function say(text, lasting = false) {
  clearTimeout(hiding);
  Object.assign($("#message"), { textContent: text, hidden: !text });
  if (!lasting) hiding = setTimeout(() => ($("#message").hidden = true), MESSAGE_MS);
}

function view() {
  const { clientWidth: width, clientHeight: height } = canvas;
  const scale = zoom * fineness * Math.min(width / picture.width, height / picture.height);
  return new DOMMatrix().translate(width / 2 + pan[0], height / 2 + pan[1]).scale(scale)
    .translate(-picture.width / fineness / 2, -picture.height / fineness / 2);
}

function draw() {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  if (!picture) return;
  const pen = canvas.getContext("2d");
  pen.setTransform(new DOMMatrix().scale(devicePixelRatio).multiply(view()));
  pen.imageSmoothingQuality = "high";
  const box = [0, 0, picture.width / fineness, picture.height / fineness];
  pen.drawImage(picture, ...box);
  pen.globalAlpha = $("#photo").value;
  if (photo?.naturalWidth) pen.drawImage(photo, ...box);
  pen.globalAlpha = 1;
  ahead = ahead.filter((part) => !(part.revision <= revision));
  pen.lineCap = pen.lineJoin = "round";
  for (const part of ahead) {
    pen.strokeStyle = MEDIA.includes(part.brush) ? `rgba(${part.colour},${0.6 * part.opacity})` : "#fff4";
    pen.lineWidth = 0.6 * part.size;
    pen.beginPath();
    for (const [x, y] of [part.from, ...part.points]) pen.lineTo(x, y);
    pen.stroke();
  }
}

function showSitter(number) {
  photo = Object.assign(new Image(), { onload: draw, src: `photo.jpg?keyframe=${number}` });
  for (const button of document.querySelectorAll("[data-palette]")) {
    button.firstChild.src = `photo.jpg?keyframe=${number}&palette=${button.dataset.palette}`;
  }
}

async function watch() {
  for (;;) {
    try {
      if (!picture) say("Freeze a frame in the studio, and it shows here.", true);
      const answer = await fetch(`paint.jpg?seen=${picture ? revision : ""}`);
      if (!answer.ok) throw new Error(answer.status);
      const number = Number(answer.headers.get("Keyframe"));
      if (number !== keyframe) [zoom, pan, stroke] = [1, [0, 0], null];
      if (number !== keyframe && number) showSitter(number);
      if (answer.status === 200) {
        const fresh = await createImageBitmap(await answer.blob());
        if (picture) picture.close(); else say("");
        [picture, revision] = [fresh, Number(answer.headers.get("Revision"))];
        fineness = Number(answer.headers.get("Scale"));
        hiddenPins = (answer.headers.get("Hidden") ?? "").split(",");
        showPins();
      } else if (!number) picture = null;
      keyframe = number;
      draw();
    } catch ({ message }) {
      say(message === "404"
        ? "This page has a new address. Scan the studio's code again, and your strokes follow."
        : "The studio does not answer. Strokes wait here until it does.");
      await sleep(RETRY_MS);
    }
  }
}

function wish(name, more = {}) {
  post({ type: "wish", keyframe, name, ...more });
  send();
}

function place(event) {
  const box = canvas.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

function pointOf(event) {
  const { x, y } = view().inverse().transformPoint(new DOMPoint(...place(event)));
  const pen = event.pointerType === "pen", tilt = Math.hypot(event.tiltX, event.tiltY) / FLATTEST;
  penPresses ||= pen && event.pressure > 0;
  const point = [x - 0.5, y - 0.5, pen && penPresses ? event.pressure : PLAIN_PRESSURE, Math.min(tilt || 0, 1)];
  return point.map((value) => Math.round(100 * value) / 100);
}

function extend(points) {
  const grown = new Set();
  for (const point of points) {
    let part = outbox.at(-1);
    if (part?.stroke !== stroke.order.stroke || part.sent || part.points.length >= MOST_POINTS) {
      ahead.push((part = post({ ...stroke.order, points: [], from: stroke.last ?? point })));
    }
    part.points.push((stroke.last = point));
    grown.add(part);
  }
  grown.forEach(keep);
  send();
  draw();
}

function showPins() {
  const hidden = hiddenPins.includes($("#pin").value);
  $("#layer").hidden = !$("#pin").value;
  $("#hide").ariaPressed = hidden;
  $("#hide img").src = EYES[Number(hidden)];
  for (const option of $("#pin").options) {
    if (option.value) option.text = `Pin to ${option.value}${hiddenPins.includes(option.value) ? " (hidden)" : ""}`;
  }
}

function show() {
  document.querySelectorAll(".recent").forEach((button, n) => {
    button.hidden = !recent[n];
    if (recent[n]) button.style.background = `rgb(${(button.dataset.colour = recent[n])})`;
  });
  for (const button of document.querySelectorAll("[data-brush], [data-colour], [data-palette]")) {
    const { brush, colour, palette: name } = button.dataset;
    button.ariaPressed = brush === tool.brush || colour === `${tool.colour}` || name === palette;
  }
  showPins();
  $("#pick").ariaPressed = picking;
  $("#colour").value = `#${tool.colour.map((level) => level.toString(16).padStart(2, "0")).join("")}`;
}

function pick(event) {
  const [x, y] = place(event).map((value) => value * devicePixelRatio);
  tool.colour = [...canvas.getContext("2d").getImageData(x, y, 1, 1).data.slice(0, 3)];
  picking = false;
  show();
}

function pinch(before) {
  const measure = ([a, b]) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, Math.hypot(a[0] - b[0], a[1] - b[1])];
  const [x0, y0, span0] = measure(before), [x, y, span] = measure([...fingers.values()]);
  const factor = Math.min(Math.max((zoom * span) / (span0 || span), ZOOMS[0]), ZOOMS[1]) / zoom;
  const middle = [canvas.clientWidth / 2, canvas.clientHeight / 2];
  pan = [x, y].map((to, n) => to - middle[n] + (pan[n] - ([x0, y0][n] - middle[n])) * factor);
  zoom *= factor;
  gesture.moved += Math.hypot(x - x0, y - y0) + Math.abs(span - span0);
  draw();
}

canvas.onpointerdown = (event) => {
  if (!picture) return;
  const finger = event.pointerType === "touch";
  if (gesture && (!finger || (stroke && !stroke.held))) gesture.palm = true;
  if (stroke && !stroke.held && (finger || !fingers.has(stroke.id))) return; // A palm rests on the glass.
  canvas.setPointerCapture(event.pointerId);
  penSeen ||= event.pointerType === "pen";
  if (finger) {
    if (!fingers.size) gesture = { began: event.timeStamp, most: 0, moved: 0 };
    gesture.most = Math.max(gesture.most, fingers.set(event.pointerId, place(event)).size);
    if (gesture.most > 1 || penSeen) return (stroke = null);
  }
  if (picking) return pick(event);
  const brush = event.button === 5 ? "eraser" : tool.brush; // The pen's other end.
  const order = { type: "points", keyframe, stroke: `${Math.random()}`, ...tool, brush, size: size() };
  Object.assign(order, { opacity: Number($("#opacity").value), pin: $("#pin").value || null });
  order.only_person = $("#person").ariaPressed === "true";
  if (!$(`[id][data-colour="${tool.colour}"]`)) show((recent = [...new Set([`${tool.colour}`, ...recent])]));
  const point = pointOf(event), unweighed = event.pointerType === "pen" && !penPresses;
  stroke = { id: event.pointerId, order, start: place(event), held: finger && [point], first: unweighed && point };
  if (!finger && !unweighed) extend([point]);
};

canvas.onpointermove = (event) => {
  const before = [...fingers.values()];
  if (fingers.has(event.pointerId)) fingers.set(event.pointerId, place(event));
  if (stroke?.id !== event.pointerId) return !stroke && before.length > 1 && pinch(before);
  const all = event.getCoalescedEvents?.(), points = (all?.length ? all : [event]).map(pointOf);
  if (stroke.first) points.unshift(stroke.first.with(2, points[0][2])); // Only now is its pressure known.
  stroke.first = false;
  if (!stroke.held) return extend(points);
  stroke.held.push(...points); // Until it is clear that no second finger is coming.
  const [x, y] = place(event), far = Math.hypot(x - stroke.start[0], y - stroke.start[1]) > SLOP;
  if (far || event.timeStamp - gesture.began > SECOND_FINGER_MS) {
    extend(stroke.held);
    stroke.held = false;
  }
};

canvas.onpointerup = canvas.onpointercancel = (event) => {
  if (stroke?.id === event.pointerId) {
    if (event.type === "pointerup") extend(stroke.held || (stroke.first ? [stroke.first] : []));
    stroke = null;
  }
  if (event.type === "pointercancel" && fingers.has(event.pointerId)) gesture.palm = true;
  const last = fingers.delete(event.pointerId) && !fingers.size && !gesture.palm;
  if (last && gesture.most > 1 && gesture.moved < SLOP && event.timeStamp - gesture.began < TAP_MS) {
    wish(gesture.most === 2 ? "undo" : "redo");
  }
};

// Otherwise iPadOS takes a quick stroke of the Pencil for handwriting.
for (const type of ["touchstart", "touchmove"]) {
  canvas.addEventListener(type, (event) => event.preventDefault(), { passive: false });
}

for (const button of document.querySelectorAll("[data-brush]")) {
  button.onclick = () => {
    settings[tool.brush] = [$("#size").value, $("#opacity").value];
    tool.brush = button.dataset.brush;
    const usual = [Math.log(USUAL_SIZES[tool.brush]) / Math.log(LARGEST), 1];
    [$("#size").value, $("#opacity").value] = settings[tool.brush] ?? usual;
    show();
  };
}
for (const button of document.querySelectorAll("[data-palette]")) {
  button.onclick = () => show(([palette, $("#palettes").hidden] = [button.dataset.palette, true]));
}
for (const button of document.querySelectorAll("[data-colour], .recent")) {
  button.onclick = () => show((tool.colour = button.dataset.colour.split(",").map(Number)));
}
$("#colour").oninput = ({ target }) => show((tool.colour = target.value.match(/\w\w/g).map((hex) => parseInt(hex, 16))));
$("#pick").onclick = () => show((picking = !picking));
$("#undo").onclick = () => wish("undo");
$("#redo").onclick = () => wish("redo");
$("#fit").onclick = () => draw(([zoom, pan] = [1, [0, 0]]));
$("#start").onchange = ({ target }) => {
  wish(target.value, { palette, detail: Number($("#detail").value) });
  target.value = "";
};
$("#colouring").onclick = () => ($("#palettes").hidden = !$("#palettes").hidden);
$("#photo").oninput = draw;
$("#person").onclick = () => ($("#person").ariaPressed = $("#person").ariaPressed !== "true");
$("#pin").onchange = show;
for (const name of ["hide", "clear"]) $(`#${name}`).onclick = () => wish(name, { pin: $("#pin").value });
$("#move").onchange = ({ target }) => {
  wish("move", { pin: $("#pin").value, to: target.value });
  [$("#pin").value, target.value] = [target.value, ""];
};
new ResizeObserver(draw).observe(canvas);
show();
watch();
send();
