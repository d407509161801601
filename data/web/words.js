// The page's language, and the sentences that are made from a state or an answer.
import catalogues from "./catalogues.js";

const NAMES_LISTED = 3;

export const language =
  navigator.languages.map((tag) => tag.split("-")[0]).find((tag) => tag === "en" || Object.hasOwn(catalogues, tag)) ?? "en";

// Translates `text`, and puts each of `parts` in the place of its {name}.
export function _(text, parts = {}) {
  return (catalogues[language]?.[text] ?? text).replace(/\{(\w+)\}/g, (whole, name) => parts[name] ?? whole);
}

function list(names) {
  return names.length > NAMES_LISTED
    ? _("{names} and {count} more", { names: names.slice(0, NAMES_LISTED - 1).join(", "), count: names.length - NAMES_LISTED + 1 })
    : new Intl.ListFormat(language).format(names);
}

function say(names, one, several) {
  return names.length ? [(names.length === 1 ? one : several).replace("{names}", () => list(names))] : [];
}

function saySilent(names) {
  return say(names, _("{names} does not answer"), _("{names} do not answer"));
}

export function describeDisplay(display) {
  const troubles = {
    unreachable: _("No answer"),
    differs: _("Wrong setting"),
    hot: _("Hot"),
    fault: _("Fault"),
    replaced: _("New panel"),
    conflict: _("Address conflict"),
    "shared-id": _("Shared ID"),
  };
  const states = { on: _("On"), standby: _("Standby"), starting: _("Starting"), unreachable: _("No answer"), planned: _("Planned") };
  return troubles[display.trouble] ?? states[display.state] ?? _("Unknown");
}

// Such as "On · B2 does not answer".
export function describePlace(displays, nameOf) {
  const names = (test) => displays.filter(test).map(nameOf);
  const lit = names((display) => display.state === "on").length;
  const dark = names((display) => display.state === "standby").length;
  const power = displays.some((display) => display.state === "unknown") ? [_("Reading…")]
    : displays.some((display) => display.state === "starting") ? [_("Starting")]
    : lit && dark ? [_("{count} of {total} on", { count: lit, total: displays.length })]
    : lit ? [_("On")]
    : dark ? [_("Standby")]
    : displays.every((display) => display.state === "planned") ? [_("Planned")]
    : [];
  return [
    ...power,
    ...saySilent(names((display) => display.trouble === "unreachable")),
    ...say(names((display) => display.trouble && display.trouble !== "unreachable"),
      _("{names} needs attention"), _("{names} need attention")),
  ].join(" · ");
}

export function describeProgress({ done, total }, waiting) {
  const count = _("{done} of {total} done", { done, total });
  return waiting.length && waiting.length <= NAMES_LISTED && waiting.length < total
    ? [count, _("waiting for {names}", { names: list(waiting) })].join(_("; "))
    : count;
}

// Such as "7 of 9 done; B2 does not answer". Each failure has a name, and may be silent.
export function describeFailures(total, failures) {
  const names = (isSilent) => failures.filter((each) => each.isSilent === isSilent).map(({ name }) => name);
  return [
    _("{done} of {total} done", { done: total - failures.length, total }),
    ...saySilent(names(true)),
    ...say(names(false), _("{names} did not take the change"), _("{names} did not take their changes")),
  ].join(_("; "));
}

export function describeLight(light, percent) {
  return _("{percent}% · {luminance} cd/m²", { percent, luminance: Math.round(light.luminance * percent / 100) });
}

export function describeUnmatched(names) {
  return _("Not matched: {names}", { names: list(names) });
}
