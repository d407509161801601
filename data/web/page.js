// The page as a whole: pairing, the connection, and a card for each wall, room or display.
import { Place } from "./place.js";
import { follow, pair } from "./server.js";
import { _, language } from "./words.js";

const find = (selector) => document.querySelector(selector);
const cards = new Map();
let isFull = false;
let stopFollowing = null;

function showPlaces(state) {
  const old = new Map(cards);
  cards.clear();
  for (const place of state.places.filter((each) => isFull || each.scenes.length)) {
    const id = [place.kind, place.name, state.displays[place.displays[0]].key].join("\n");
    cards.set(id, old.get(id) ?? new Place());
    cards.get(id).show(place, state.displays, isFull);
  }

  // Moving a card would take the keyboard's focus away, so they are moved only if they must be.
  const elements = [...cards.values()].map((card) => card.element);
  const shown = find("#places").children;
  if (elements.length !== shown.length || elements.some((element, i) => element !== shown[i]))
    find("#places").replaceChildren(...elements);
  find("#empty").hidden = cards.size > 0;
  find("#empty h2").textContent = isFull ? _("No Displays Yet") : _("No Scenes Yet");
}

function onEvent(event) {
  if (event.event === "hello") {
    isFull = !event["scenes-only"];
    find("#device").textContent = event.name;
  } else if (event.event === "state") {
    document.title = find("#site").textContent = event.site;
    find("#connection").textContent = "";
    showPlaces(event);
  }
}

// Nothing that is on the page is known to hold any longer.
function forgetState(sentence) {
  if (find("#connection").textContent !== sentence) find("#connection").textContent = sentence;
  cards.forEach((card) => card.forgetState());
}

function stop() {
  stopFollowing?.();
  stopFollowing = null;
}

function askForToken(wasRefused) {
  stop();
  cards.clear();
  find("#places").replaceChildren();
  document.title = find("#site").textContent = "Mullion";
  find("#device").textContent = "";
  find("#connection").textContent = wasRefused ? _("This device’s token is wrong, or has been revoked") : "";
  find("#empty").hidden = true;
  find("#pairing").hidden = false;
}

function connect() {
  stop();
  find("#pairing").hidden = true;
  forgetState(_("Connecting…"));
  stopFollowing = follow({
    onEvent,
    onLost: () => forgetState(_("No connection to Mullion. Trying again…")),
    onRefused: () => askForToken(true),
  });
}

function start(text) {
  history.replaceState(null, "", location.pathname);
  if (pair(text)) connect();
  else askForToken(false);
}

document.documentElement.lang = language;
find("#pairing h2").textContent = _("Pair This Device");
find("#pairing p").textContent = _("In Mullion’s main menu, choose Remote Access and then Add Device. Scan the code with this device, or paste the link here.");
find("#pairing label").textContent = _("Link or token");
find("#pairing button").textContent = _("Pair");
find("#empty p").textContent = _("They appear here once they have been added in Mullion.");

find("#pairing").addEventListener("submit", (event) => {
  event.preventDefault();
  start(find("#token").value);
  find("#token").value = "";
});
addEventListener("hashchange", () => start(location.hash));
// A phone that has slept must not wake to an old picture.
document.addEventListener("visibilitychange", () => {
  if (!find("#pairing").hidden) return;
  if (!document.hidden) return connect();
  stop();
  forgetState(_("Connecting…"));
});
start(location.hash);
