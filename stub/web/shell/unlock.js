// Asks for the passphrase of an encrypted archive. Only the file's key is kept, and only while the page is open.
import { causeOf, element, part } from "../shared/dom.js";
import { say } from "../shared/words.js";

/** Resolves once a passphrase is right. @param {(passphrase: string) => Promise<Bytes>} keyOf rejects for a wrong one @returns {Promise<Bytes>} */
export const askForKey = (keyOf) => new Promise((resolve) => {
  const input = element("input", { type: "password", required: true }), note = element("p", { role: "status" });
  const form = element("form", { id: "unlock" },
    element("label", {}, say("This file is encrypted. Its passphrase:"), input), element("button", { className: "primary" }, say("Open")), note);

  async function attempt() {
    try {
      resolve(await keyOf(input.value));
      form.remove();
    } catch (error) {
      note.textContent = "Cannot open it: " + causeOf(error);
      input.select();
    }
  }

  form.onsubmit = (event) => {
    event.preventDefault();
    // Finding the key holds the browser up for a second or two, so the note gets time to show.
    note.textContent = "Checking…";
    setTimeout(() => form.isConnected && attempt(), 50);
  };
  part("status").hidden = true;
  document.body.prepend(form);
  input.focus();
});
