// Finds out where this browser can show packed pages, and tells the server in a cookie: see origins.go.
// On the hand-off page it then goes there. It is no module, because those do not load in a sandboxed frame.
(async () => {
  const { top = "", cookie = "", label = "", mayShare } = document.currentScript?.dataset ?? {};
  const root = new URL(top, location.href);
  const patienceMilliseconds = 5000, cookieSeconds = 24 * 60 * 60;

  // Browsers take every name under localhost for this machine. No other address has names under it.
  const isLoopback = /^(127\.[\d.]+|\[::1\])$/.test(root.hostname), isAddress = /^[\d.]+$|^\[/.test(root.hostname);
  const host = isLoopback ? root.host.replace(root.hostname, "localhost") : root.host;

  /**
   * A proxy that does not pass the name on, or wants another login for it, sends no image. Asking for an image also keeps
   * this page from counting as loaded, so whatever waits for that sees only the page that it leads to.
   * @returns {Promise<boolean>}
   */
  const reachesOwnHost = () => new Promise((answer) => {
    const probe = new Image();
    probe.onload = () => answer(true);
    probe.onerror = () => answer(false);
    probe.src = `//${label}.${host}/.well-known/sheaf-origin`;
    setTimeout(answer, patienceMilliseconds, false);
  });

  /** @param {string} mode @returns {boolean} whether the server is yet to hear of it, and will */
  function remember(mode) {
    const isSet = () => document.cookie.includes(cookie + "=");
    const wasSet = isSet();
    document.cookie = `${cookie}=${mode}; Path=${root.pathname}; Max-Age=${cookieSeconds}; SameSite=Lax`;
    return !wasSet && isSet();
  }

  const link = document.querySelector("a#sandboxed");
  const fallback = link?.getAttribute("href") + location.hash;
  if (origin === "null") return location.replace(fallback);

  // Under a prefix the host belongs to some other application too, whose origin packed pages must not get.
  const withoutOwnHost = mayShare !== undefined && root.pathname === "/" ? "shared" : "sandbox";
  const mode = (isLoopback || !isAddress) && await reachesOwnHost() ? "own:" + host : withoutOwnHost;
  const isNews = remember(mode);
  if (!link) return;
  if (mode.startsWith("own")) location.replace(`//${label}.${host}/${link.getAttribute("data-address")}${location.hash}`);
  else if (isNews) location.reload();
  else location.replace(fallback); // the cookie does not reach the server
})();
