// The page's first script. It asks the host for a few bytes of this file, to learn whether the rest need be downloaded at all.
//
// The content security policy comes after it, and closes the network to the page and to every sandbox. A frame that is made
// before then lacks that policy, so its fetch is the one way out. Only the shell can reach it.
import { BODY_MARK, ownLabel } from "./shared/label.js";

/** A smaller body is here about as soon as a few ranges would be. */
const WORTH_RANGES = 512 << 10;

const label = ownLabel(), isLarge = label?.form === "b" && label.size > WORTH_RANGES && location.protocol.startsWith("http");

/** The mark is where the label says only if the host has not changed the head. @param {typeof fetch} get @param {number} start of the body */
async function probe(get, start) {
  // A script that stands in a page must not hold the start of a comment.
  const mark = `--${BODY_MARK}-->`, asking = new AbortController();
  const response = await get(location.href, { headers: { Range: `bytes=${start - mark.length}-${start - 1}` }, cache: "no-store", signal: asking.signal });
  const answersRanges = response.status === 206 && await response.text().catch(String) === mark;
  asking.abort();
  return { answersRanges, response };
}

// A page with no body is a reader for other files.
if (isLarge || label?.size === 0) {
  const outside = /** @type {Window} */ (document.head.appendChild(document.createElement("iframe")).contentWindow);
  const get = outside.fetch.bind(outside);
  self.network = { get, probed: isLarge ? probe(get, label.start).catch(() => undefined) : undefined };
}
