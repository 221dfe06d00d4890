/**
 * Runs bytes through a compressor or its inverse. Blobs would be shorter to write, but cost a trip to another process.
 * @param {Iterable<Bytes> | AsyncIterable<Bytes>} parts @param {CompressionStream | DecompressionStream} filter @param {number} limit on the result
 */
export async function filtered(parts, filter, limit = Infinity) {
  const writer = filter.writable.getWriter(), reader = filter.readable.getReader();
  const feed = async () => {
    for await (const part of parts) await writer.write(part);
    await writer.close();
  };
  // An error reaches the caller through the reader.
  feed().catch((error) => writer.abort(error).catch(() => {}));
  const out = [];
  for (let next, size = 0; !(next = await reader.read()).done;) {
    if ((size += next.value.length) > limit) throw new Error("it inflates past the limit");
    out.push(next.value);
  }
  return joined(out);
}

/** @param {Bytes} bytes @param {number} [limit] */
export const gunzip = (bytes, limit) => filtered([bytes], new DecompressionStream("gzip"), limit);

/** @param {Bytes[]} parts */
export function joined(parts) {
  if (parts.length === 1) return parts[0];
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
