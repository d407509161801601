// The card of one wall, room or display. Text from the site only ever goes into textContent.
import { post } from "./server.js";
import { _, describeDisplay, describeFailures, describeLight, describePlace, describeProgress, describeUnmatched } from "./words.js";

const DONE_MS = 4000;
// The arrow keys pass over other inputs on their way, which must not be sent.
const SETTLE_MS = 600;
// A browser has only a few connections, so it hangs up on a request that a newer one has replaced.
const HANG_UP_MS = 2000;
// A wall with more columns than this gets a whole row of a tablet.
const WIDE_COLUMNS = 6;

let headings = 0;

function make(tag, className, ...children) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

// A screen reader speaks a live region whenever it is written, even with the same text.
function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export class Place {
  #place;
  #all; // the site's displays
  #isKnown = false;
  #shape; // what the buttons were built for
  #request = null; // the one that is running
  #outcome = null; // of the last one
  #held = new Set(); // the controls that the user's choice is showing in

  constructor() {
    this.element = document.querySelector("#place").content.firstElementChild.cloneNode(true);
    this.element.setAttribute("aria-labelledby", (this.#find("h2").id = `place-${++headings}`));
    this.#find(".scenes").ariaLabel = _("Scenes");
    this.#find(".tiles").ariaLabel = _("Displays. Choose one to make it blink.");
    this.#find(".power").ariaLabel = _("Power");
    this.#find("progress").ariaLabel = _("Progress");
    this.#find(".retry").textContent = _("Retry");
    this.#find(".input span").textContent = _("Input");
    this.#find(".level span").textContent = _("Brightness");
    this.#find(".retry").addEventListener("click", () => this.#retry());
    this.#find(".tiles").addEventListener("keydown", (event) => this.#moveAmongTiles(event));
    for (const button of this.#find(".power").children) {
      button.textContent = button.dataset.value === "on" ? _("On") : _("Standby");
      button.addEventListener("click", () => this.#set({ power: button.dataset.value }));
    }
    this.#listenTo(this.#find("select"), (input) => this.#set({ input }));
    this.#listenTo(this.#find(".level input"), (value) => this.#place.light
      ? this.#ask({ path: "dim", body: { displays: this.#keys, percent: Number(value) } })
      : this.#set({ [this.#place.level.name]: Number(value) }, { shift: this.#place.displays.length > 1 }));
  }

  show(place, all, isFull) {
    [this.#place, this.#all, this.#isKnown] = [place, all, true];
    this.#find(".full").hidden = !isFull || place.kind === "site";
    this.#draw();
  }

  forgetState() {
    this.#isKnown = false;
    this.#held.clear();
    this.#draw();
  }

  #find(selector) {
    return this.element.querySelector(selector);
  }

  get #displays() {
    return this.#place.displays.map((number) => this.#all[number]);
  }

  get #keys() {
    return this.#displays.map(({ key }) => `key:${key}`);
  }

  // A room draws only the displays that no wall does. A hole in a wall is null.
  get #tiles() {
    return this.#place.tiles?.map((number) => this.#all[number] ?? null) ??
      this.#displays.filter((display) => this.#place.kind === "room" && !display.tile);
  }

  #nameOf = (display) => (this.#place.kind === "wall" && display.tile) || display.title;

  #listenTo(control, send) {
    let timer;
    let isByKey = false;
    control.addEventListener("keydown", () => (isByKey = true));
    control.addEventListener("pointerdown", () => (isByKey = false));
    control.addEventListener("input", () => {
      this.#held.add(control);
      this.#draw();
    });
    // A drag that ends where it began, or turns into scrolling, changes nothing.
    for (const type of ["pointerup", "pointercancel", "blur"])
      control.addEventListener(type, () => setTimeout(() => timer || this.#release(control), SETTLE_MS));
    control.addEventListener("change", () => {
      const value = control.value;
      clearTimeout(timer);
      this.#held.add(control);
      const own = (timer = setTimeout(async () => {
        await send(value);
        if (timer !== own) return;
        timer = null;
        setTimeout(() => timer || this.#release(control), SETTLE_MS);
      }, isByKey ? SETTLE_MS : 0));
    });
  }

  #release(control) {
    if (!control.matches(":active") && this.#held.delete(control)) this.#draw();
  }

  #moveAmongTiles(event) {
    const tiles = [...this.#find(".tiles").children];
    const columns = this.#place.columns ?? 1;
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[event.key];
    if (!step) return;
    event.preventDefault();
    let next = tiles.indexOf(event.target) + step;
    while (tiles[next] && !tiles[next].matches("button")) next += step;
    if (!tiles[next]) return;
    [event.target.tabIndex, tiles[next].tabIndex] = [-1, 0];
    tiles[next].focus();
  }

  #set(values, more) {
    return this.#ask({ path: "set", body: { displays: this.#keys, values, ...more } });
  }

  #retry() {
    this.#find(".outcome").tabIndex = -1;
    this.#find(".outcome").focus();
    this.#ask(this.#outcome.asked);
  }

  async #ask(asked) {
    if (!this.#isKnown) return;
    const [earlier, request] = [this.#request, { ...asked, controller: new AbortController() }];
    if (earlier) setTimeout(() => earlier.controller.abort(), HANG_UP_MS);
    [this.#request, this.#outcome] = [request, null];
    this.#draw();

    const reply = await post(asked.path, asked.body, request.controller.signal);
    if (this.#request !== request) return;
    const outcome = { asked, ...this.#judge(asked, reply) };
    [this.#request, this.#outcome] = [null, outcome];
    this.#draw();
    if (outcome.hasFailed) return;
    setTimeout(() => {
      if (this.#outcome === outcome) this.#outcome = null;
      this.#draw();
    }, DONE_MS);
  }

  #judge(asked, { status, answer }) {
    const failures = (answer.displays ?? []).filter(({ errors }) => Object.keys(errors).length).map(({ address, errors }) => {
      const display = this.#all.find((each) => each.address === address);
      return { key: display?.key, name: display ? this.#nameOf(display) : address, isSilent: "connection" in errors };
    });
    if (status === 200) return { text: asked.blinks ? _("{name} has blinked", { name: asked.blinks }) : _("Done") };
    if (status === 409) return { text: _("A newer request took over") };
    const text = status === 0 ? _("No answer from Mullion, so this may or may not have been done")
      : asked.blinks ? _("{name} could not be made to blink", { name: asked.blinks })
      : failures.length ? null
      : answer.error;
    return { text, hasFailed: true, failures, total: answer.displays?.length };
  }

  // "Does not answer" is about the present, so it is said only while it is known to hold.
  #describeOutcome() {
    const { text, total, failures } = this.#outcome;
    const isSilent = ({ key }) => this.#isKnown && this.#all.some((each) => each.key === key && each.state === "unreachable");
    return text ?? describeFailures(total, failures.map((each) => ({ ...each, isSilent: each.isSilent && isSilent(each) })));
  }

  // A failure is shown until its displays are well again, or another scene has taken its place.
  #dropOldOutcome() {
    const outcome = this.#outcome;
    if (!outcome?.hasFailed || !this.#isKnown) return;
    const holds = this.#all.some(({ key, trouble }) => trouble && outcome.failures.some((each) => each.key === key)) &&
      this.#place.scenes.every(({ key, active }) => active || key !== outcome.asked.scene);
    if (outcome.hasHeld && !holds) this.#outcome = null;
    outcome.hasHeld = holds;
  }

  #build() {
    const place = this.#place;
    const tiles = this.#find(".tiles");
    this.#find(".scenes").replaceChildren(...place.scenes.map(({ key, name }) => {
      const button = make("button", "scene", make("strong", "", name), make("small", ""));
      button.addEventListener("click", () => this.#ask({ path: `scenes/key:${encodeURIComponent(key)}/recall`, body: {}, scene: key }));
      return button;
    }));
    tiles.replaceChildren(...this.#tiles.map((display) => {
      if (!display) return make("span", "hole");
      const name = this.#nameOf(display);
      const button = make("button", "tile", make("strong", "", name), make("small", ""));
      button.tabIndex = -1;
      button.addEventListener("click", () => this.#ask({ path: "identify", body: { displays: [`key:${display.key}`] }, blinks: name }));
      return button;
    }));
    tiles.querySelector("button")?.setAttribute("tabindex", 0);
    tiles.className = `tiles ${place.kind} ${place.portrait ? "portrait" : ""}`;
    this.element.classList.toggle("wide", place.columns > WIDE_COLUMNS);
    tiles.style.setProperty("--columns", place.columns ?? 1);
    this.#find(".frame").hidden = !tiles.children.length;
    this.#find("select").replaceChildren(Object.assign(new Option("—", ""), { disabled: true }),
      ...(place.input?.choices ?? []).map(({ name, label }) => new Option(label, name)));
  }

  #draw() {
    const place = this.#place;
    const shape = JSON.stringify([place.scenes.map(({ key, name }) => [key, name]), place.input?.choices, place.columns,
      place.portrait, this.#tiles.map((display) => display && [display.key, this.#nameOf(display)])]);
    if (shape !== this.#shape) this.#build();
    this.#shape = shape;
    this.#dropOldOutcome();

    const isTroubled = this.#isKnown && this.#displays.some(({ trouble }) => trouble);
    write(this.#find("h2"), place.name);
    write(this.#find(".summary"), this.#isKnown ? describePlace(this.#displays, this.#nameOf) : _("Unknown"));
    this.#find(".summary").classList.toggle("troubled", isTroubled);
    this.element.classList.toggle("unknown", !this.#isKnown);
    // A button that is really disabled would lose the keyboard's focus.
    this.element.querySelectorAll("button").forEach((button) => (button.ariaDisabled = !this.#isKnown));
    this.#drawScenes();
    this.#drawOutcome();
    this.#drawTiles();
    this.#drawControls();
  }

  #drawScenes() {
    this.#place.scenes.forEach((scene, i) => {
      const button = this.#find(".scenes").children[i];
      const isActive = this.#isKnown && scene.active;
      const isComing = this.#isKnown && (this.#request?.scene === scene.key || (isActive && !!this.#place.progress));
      button.ariaPressed = isActive;
      button.classList.toggle("troubled", isActive && scene.troubled && !isComing);
      write(button.lastChild, isComing ? _("Changing…") : !isActive ? "" : scene.troubled ? _("Active, with trouble") : _("Active"));
    });
  }

  #drawOutcome() {
    const progress = this.#isKnown ? this.#place.progress : null;
    const bar = this.#find("progress");
    const isBusy = !!(this.#request || (progress && !this.#outcome));
    const text = !isBusy ? (this.#outcome ? this.#describeOutcome() : "")
      : this.#request?.blinks ? _("{name} is blinking", { name: this.#request.blinks })
      : progress ? describeProgress(progress, progress.waiting.map((number) => this.#nameOf(this.#all[number])))
      : _("Changing…");
    bar.hidden = !isBusy;
    if (progress) bar.value = progress.done / progress.total;
    else bar.removeAttribute("value");
    write(this.#find(".outcome p"), text);
    this.#find(".outcome").classList.toggle("troubled", !!this.#outcome?.hasFailed);
    this.#find(".retry").hidden = !this.#outcome?.hasFailed;
  }

  #drawTiles() {
    this.#tiles.forEach((known, i) => {
      if (!known) return;
      const button = this.#find(".tiles").children[i];
      const display = this.#isKnown ? known : { state: "unknown" };
      button.dataset.state = display.state;
      button.classList.toggle("troubled", !!display.trouble);
      button.ariaLabel = `${this.#nameOf(known)}, ${describeDisplay(display)}`;
      write(button.lastChild, describeDisplay(display));
    });
  }

  #drawControls() {
    const { input, light } = this.#place;
    const level = light ?? this.#place.level;
    const states = new Set(this.#displays.map(({ state }) => state));
    const [select, slider] = [this.#find("select"), this.#find(".level input")];
    const levelNow = this.#isKnown ? level?.value ?? null : null;

    states.delete("unreachable");
    states.delete("planned");
    for (const button of this.#find(".power").children)
      button.ariaPressed = this.#isKnown && states.size === 1 && states.has(button.dataset.value === "on" ? "on" : "standby");
    this.#find(".input").hidden = !input?.choices.length;
    select.disabled = !this.#isKnown || !states.has("on");
    if (!this.#held.has(select)) select.value = (this.#isKnown && input?.value) || "";
    this.#find(".level").hidden = !level;
    slider.disabled = levelNow === null && !this.#held.has(slider);
    if (level) Object.assign(slider, { min: level.min, max: level.max });
    if (!this.#held.has(slider)) slider.value = levelNow ?? slider.min;
    const words = light && !slider.disabled ? describeLight(light, slider.value) : null;
    const unmatched = this.#isKnown ? (light?.unmatched ?? []).map((number) => this.#nameOf(this.#all[number])) : [];
    write(this.#find(".level b"), slider.disabled ? "—" : words ?? slider.value);
    slider.ariaValueText = words;
    this.#find(".level").classList.toggle("light", !!light);
    this.#find(".unmatched").hidden = !unmatched.length;
    write(this.#find(".unmatched"), describeUnmatched(unmatched));
    for (const control of [select, slider]) control.parentElement.classList.toggle("pending", this.#held.has(control));
  }
}
