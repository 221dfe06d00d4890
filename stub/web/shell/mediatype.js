/** Each media type, and the extensions other than its own last word that mean it. */
const KNOWN = `text/html htm,application/xhtml+xml xhtml,text/css,text/javascript js mjs,application/json map,text/xml xsl,text/vtt,
  application/pdf,application/wasm,image/svg+xml svg,image/png,image/jpeg jpg,image/gif,image/webp,image/avif,image/bmp,image/x-icon ico,
  font/woff,font/woff2,font/ttf,font/otf,audio/mpeg mp3,audio/ogg oga opus,audio/wav,audio/flac,audio/x-m4a m4a,video/mp4 m4v,video/webm`;

const byExtension = new Map(KNOWN.split(/,\s*/).flatMap((row) => {
  const [type, ...extensions] = row.split(" ");
  return [type.split("/")[1], ...extensions].map((extension) => [extension, type]);
}));

export const OPAQUE = "application/octet-stream";

/** @param {Entry} entry */
export const typeOf = ({ name, kind }) =>
  byExtension.get(/\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? "") ?? (kind === "text" ? "text/plain" : OPAQUE);
