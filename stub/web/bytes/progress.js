// Tells of bytes that are on their way, and of those that will not come.
import { element, sizeText } from "../shared/dom.js";

const note = element("p", { id: "arriving", role: "status" });
let progress = "";
/** @type {Set<{text: string}>} */
const activities = new Set();

function update() {
  const text = [...activities].pop()?.text ?? progress;
  // Its style keeps it out of sight for a moment after it is added, so a short wait goes unnoticed.
  if (!text) note.remove();
  else if (!note.isConnected) document.body.prepend(note);
  if (note.textContent !== text) note.textContent = text;
}

/** @param {number} done or 0 when it is over @param {number} total or 0 if it is not known */
export function showProgress(done, total) {
  progress = !done ? "" : total ? `Loading: ${Math.floor(100 * done / total)}% of ${sizeText(total)}` : "Loading: " + sizeText(done);
  update();
}

/** @template T @param {string} text @param {Promise<T>} work */
export function showActivity(text, work) {
  const activity = { text };
  activities.add(activity);
  update();
  return work.finally(() => {
    activities.delete(activity);
    update();
  });
}

/** Says something that stays true of the whole file. @param {string} text @param {boolean} reloadHelps */
export function raiseAlarm(text, reloadHelps) {
  document.getElementById("alarm")?.remove();
  document.body.prepend(element("p", { id: "alarm", role: "alert" }, text, reloadHelps ? element("button", { onclick: () => location.reload() }, "Reload") : ""));
}
