import { filtered } from "../shared/streams.js";

const GZIP_HEADER = 10, GZIP_TRAILER = 8;

/**
 * Gzips bytes. Within the result lie the bare deflate stream and the CRC-32, which browsers offer in no other way.
 * @param {Iterable<Bytes> | AsyncIterable<Bytes>} parts
 */
export async function deflate(parts) {
  const gzip = await filtered(parts, new CompressionStream("gzip"));
  const crc = new DataView(gzip.buffer, gzip.byteOffset).getUint32(gzip.length - GZIP_TRAILER, true);
  return { gzip, crc, bare: gzip.subarray(GZIP_HEADER, -GZIP_TRAILER) };
}
