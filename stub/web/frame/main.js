// The runtime of a packed page. The same bundle is started in the page, in each of its frames and in each of its workers.
import { startWorker } from "./inworker.js";
import { family, listen, nested, worker } from "./link.js";
import { move } from "./navigation.js";
import { paint, show } from "./page.js";

/** @param {ToFrame} message */
function hear(message) {
  if (message.kind === "show") {
    Object.assign(family, { stores: message.stores, frames: message.frames ?? {} });
    show(message, message.file);
  } else if (message.kind === "move") move(message);
  else if (message.kind === "mark") paint?.(message);
  else if (message.kind === "print") print();
}

listen(hear);
if (nested) show({ url: nested.url }, nested.file);
if (worker) startWorker(worker);
