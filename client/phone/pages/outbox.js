// Orders wait in the browser's own storage until the studio has answered them, so that they outlast
// a reload and a studio's restart. Each has a serial, by which the studio knows one that comes twice.
const RETRY_MS = 1000, GIVE_UP_MS = 20000, SHELF = `wetpaint ${PROJECT} `;
const sleep = (ms) => new Promise((wake) => setTimeout(wake, ms));

function stored(job) {
  try {
    return job();
  } catch {} // Storage is off or full, so orders wait in this page alone.
}

const device = stored(() => (sessionStorage.device ||= `${Math.random()}`)) ?? `${Math.random()}`;
const shelved = () => Object.keys(localStorage).filter((key) => key.startsWith(SHELF));
const outbox = stored(() => shelved().map((key) => ({ ...JSON.parse(localStorage[key]), sent: true }))) ?? [];
outbox.sort((a, b) => a.serial - b.serial);
let sending = false, lastSerial = Number(stored(() => sessionStorage.serial) ?? 0);

const keyOf = (order) => `${SHELF}${order.device} ${order.serial}`;
const keep = (order) => stored(() => localStorage.setItem(keyOf(order), JSON.stringify(order)));

function post(order) {
  lastSerial = Math.max(lastSerial + 1, Date.now());
  stored(() => (sessionStorage.serial = lastSerial));
  outbox.push(Object.assign(order, { device, serial: lastSerial }));
  keep(order);
  return order;
}

async function send() {
  if (sending) return;
  for (sending = true; outbox.length; ) {
    const part = outbox[0], { from, revision, sent, ...order } = part;
    part.sent = true;
    try {
      const body = JSON.stringify({ format: 1, ...order });
      const answer = await fetch("paint", { method: "POST", body, signal: AbortSignal.timeout?.(GIVE_UP_MS) });
      const text = await answer.text();
      if (!answer.headers.has("Order")) throw new Error();
      if (!answer.ok) say(text);
      stored(() => localStorage.removeItem(keyOf(part)));
      outbox.shift().revision = answer.ok ? Number(text) : 0;
      draw();
    } catch {
      await sleep(RETRY_MS);
    }
  }
  sending = false;
}
