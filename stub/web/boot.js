// The one script that stands in the page as it is. It unpacks the shell and the decoder from the two comments before it.
import { decodeDigits } from "./shared/digits.js";
import { joinModule } from "./shared/module.js";
import { newSandbox } from "./shared/sandbox.js";
import { gunzip } from "./shared/streams.js";

const script = /** @type {HTMLScriptElement} */ (document.currentScript);
const status = /** @type {HTMLElement} */ (document.getElementById("status"));

/** @param {string} text */
function fail(text) {
  status.setAttribute("role", "alert");
  status.className = "";
  status.textContent = text;
}

/** Resolves if a policy other than the file's own stops a script, a style or a sandbox. @type {Promise<void>} */
const blocked = new Promise((resolve) => addEventListener("securitypolicyviolation", (event) => {
  const isOwn = event.originalPolicy === document.querySelector("meta[http-equiv]")?.getAttribute("content");
  const isNeeded = /^(script|style|frame)-/.test(event.effectiveDirective) && /^(inline|eval|wasm-eval|data|)$/.test(event.blockedURI);
  if (!isOwn && isNeeded && event.disposition === "enforce") resolve();
}));

/** How long the host has to say that it answers ranges, in milliseconds. One that serves one request at a time never will. */
const PROBE_PATIENCE = 4000;

async function boot() {
  /** @type {Probe | undefined} */
  const probe = self.network?.probed && await Promise.race([self.network.probed, new Promise((giveUp) => setTimeout(giveUp, PROBE_PATIENCE))]);
  // This would also stop the sandbox, so that comes after it.
  const isStopped = !!probe?.answersRanges && document.readyState === "loading";
  if (isStopped) stop();
  const spare = newSandbox(/** @type {HTMLElement} */ (document.getElementById("stage")));
  const assets = [script.previousSibling?.previousSibling, script.previousSibling].map((node) => node?.nodeValue ?? "");
  const [shell, wasm] = String(script.dataset.sizes).split(" ").map((size, i) => gunzip(decodeDigits(assets[i], 0, +size)));
  /** @type {Boot} */
  const handed = { script, assets, probe, isStopped, spare, blocked, decoder: wasm.then((bytes) => WebAssembly.compile(joinModule(bytes))) };
  await Promise.all([handed.decoder, shell.then((source) => new Function("boot", new TextDecoder().decode(source))(handed))]);
}

status.dataset.booted = "";
if (typeof WebAssembly !== "object" || typeof DecompressionStream !== "function") {
  fail("This file is an archive that opens itself, which takes a current browser with WebAssembly turned on. " +
    "Open it in another browser, or unpack it with the sheaf command: sheaf extract FILE --target FOLDER");
} else {
  boot().catch((error) => {
    fail(`The reader in this file does not start (${error}). If the file is damaged, ` +
      "get a new copy, or rescue the documents with the sheaf command: sheaf extract --salvage FILE --target FOLDER");
    blocked.then(() => fail(String(status.dataset.blocked)));
  });
}
