// Talks to Mullion. The token travels only in a header: browsers never send a URL's fragment.

const API = "api/v1/";
const STORED = "mullion-token";
// The server sends something every three seconds.
const SILENCE_MS = 7000;
const RETRY_MS = [250, 500, 1000, 2000];

let token = null;

// Private browsing may forbid storage. The token then lasts as long as the page.
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

// Takes a token, or a link that ends in one. Without either, it uses the one from last time.
export function pair(text) {
  const given = text.trim().split("#").pop();
  token = /^[\w-]+$/.test(given) ? given : withStorage((storage) => storage.getItem(STORED));
  return token !== null;
}

function ask(path, options) {
  return fetch(API + path, { ...options, headers: { Authorization: `Bearer ${token}` } });
}

// Gives the status and the answer. The status is 0 if none came.
export async function post(path, body, signal) {
  try {
    const response = await ask(path, { method: "POST", body: JSON.stringify(body), signal });
    return { status: response.status, answer: await response.json() };
  } catch {
    return { status: 0, answer: {} };
  }
}

// Passes each event on until the stream ends. Returns the HTTP status.
async function listen(controller, onEvent) {
  let watchdog;
  const rearm = () => {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => controller.abort(), SILENCE_MS);
  };
  try {
    rearm();
    const response = await ask("events", { signal: controller.signal });
    if (!response.ok) return response.status;
    // A mistyped or old link must not replace a token that works.
    withStorage((storage) => storage.setItem(STORED, token));

    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = "", chunk; !(chunk = await reader.read()).done; rearm()) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop();
      lines.filter((line) => line.startsWith("data:")).forEach((line) => onEvent(JSON.parse(line.slice(5))));
    }
  } catch {
    // However it ended, the caller tries again.
  } finally {
    clearTimeout(watchdog);
    controller.abort();
  }
  return 0;
}

// Follows the events, and connects again whenever they stop. Returns a function that ends this.
export function follow({ onEvent, onLost, onRefused }) {
  let controller;
  let isWanted = true;
  (async () => {
    for (let failures = 0; isWanted; failures++) {
      controller = new AbortController();
      const status = await listen(controller, (event) => {
        failures = 0;
        if (isWanted) onEvent(event);
      });
      if (!isWanted) return;
      if (status === 401) {
        const earlier = withStorage((storage) => storage.getItem(STORED));
        if (!earlier || earlier === token) return onRefused();
        token = earlier;
      }
      onLost();
      await new Promise((wake) => setTimeout(wake, RETRY_MS[Math.min(failures, RETRY_MS.length - 1)]));
    }
  })();
  return () => {
    isWanted = false;
    controller.abort();
  };
}
