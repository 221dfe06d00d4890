// Plays a film or a sound as its bytes come. A page cannot answer a player's own requests for ranges, so this feeds it through
// Media Source Extensions. It runs beside the player, in the shell or in a sandbox, and asks reels.js in the shell for each part.

/** How many seconds are kept ready while it plays, and before it does. */
const AHEAD = 15, AHEAD_PAUSED = 1;
/** A film's first frame may come this many seconds after its start. */
const SLACK = 0.5;

/** The end of what is ready without a gap from a time on, or 0. @param {HTMLMediaElement} player @param {number} time */
function readyUntil({ buffered }, time) {
  for (let i = 0; i < buffered.length; i++) if (buffered.start(i) <= (time || SLACK) && time <= buffered.end(i)) return buffered.end(i);
  return 0;
}

/** @param {SourceBuffer} buffer @param {Bytes | undefined} bytes */
const append = (buffer, bytes) => bytes?.length && new Promise((resolve, reject) => {
  buffer.onupdateend = resolve;
  buffer.onerror = reject;
  buffer.appendBuffer(bytes);
});

/** @param {HTMLMediaElement} player @param {MediaSource} source @param {Reel} film @param {AskForReel} ask */
async function feed(player, source, { types, duration, heads }, ask) {
  const buffers = types.map((type) => source.addSourceBuffer(type));
  if (duration) source.duration = duration;
  /** What to ask for next, if anything is left. @type {ReelRequest | undefined} */
  let wanted = { time: player.currentTime };
  let played = player.currentTime, wake = () => {};
  for (const type of ["seeking", "timeupdate", "play", "waiting"]) {
    player.addEventListener(type, () => {
      const time = player.currentTime, end = readyUntil(player, time);
      // Within the stretch that is being fed, the feeding just goes on.
      if (type === "seeking" && (!end || end !== readyUntil(player, played))) wanted = { time };
      if (type === "seeking" || !player.seeking) played = time;
      wake();
    });
  }
  // A player that is told to load again takes the source anew, with new buffers.
  const isAttached = () => source.sourceBuffers[0] === buffers[0];
  while (isAttached()) {
    /** @type {ReelRequest | undefined} */
    const request = wanted;
    const isSeek = request?.time !== undefined, ready = readyUntil(player, player.currentTime) - player.currentTime;
    if (!request || !isSeek && ready > (player.paused ? AHEAD_PAUSED : AHEAD)) {
      await new Promise((resume) => wake = () => resume(0));
      continue;
    }
    const { parts = [], next, offset = 0 } = /** @type {Reel} */ (await ask(request));
    if (wanted !== request || !isAttached()) continue;
    await Promise.all(buffers.map(async (buffer, i) => {
      if (isSeek) {
        if (source.readyState === "open") buffer.abort();
        buffer.timestampOffset = offset;
        await append(buffer, heads[i]);
      }
      await append(buffer, parts[i]);
    }));
    if (wanted !== request) continue;
    wanted = next === undefined ? undefined : { cursor: next };
    if (!wanted && source.readyState === "open") source.endOfStream();
  }
}

/**
 * Returns the URL for a player: one that is fed as it plays if that can be done, or else that of the whole file.
 * @param {HTMLMediaElement} player @param {AskForReel} ask @param {() => Promise<string>} whole
 */
export async function filmURL(player, ask, whole) {
  const film = self.MediaSource && await ask({});
  if (!film || !film.types.every((type) => MediaSource.isTypeSupported(type))) return whole();
  const source = new MediaSource();
  source.addEventListener("sourceopen", () => source.sourceBuffers.length || feed(player, source, film, ask).catch(async (error) => {
    if (error.name === "InvalidStateError" && !player.error) return; // the player has let go of the source
    const { currentTime, paused } = player;
    Object.assign(player, { src: await whole(), currentTime });
    if (!paused) await player.play();
  }).catch(console.warn));
  return URL.createObjectURL(source);
}
