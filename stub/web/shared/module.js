// Joins the streams that tools/stubbuild/wasmstreams.go splits a WebAssembly module into.
const BEFORE_CODE = 0, AFTER_CODE = 1, OPCODES = 2, LOCALS = 3, CONSTANTS = 4, CALLS = 5, STACK_LOADS = 6, OTHER_LOADS = 7, STORES = 8, STREAMS = 9;
const CALL = 0x10, LOCAL_GET = 0x20, LOCAL_TEE = 0x22, FIRST_LOAD = 0x28, FIRST_STORE = 0x36, LAST_STORE = 0x3e, I32_CONST = 0x41, I64_CONST = 0x42;

/** @param {Bytes} split */
export function joinModule(split) {
  const header = new DataView(split.buffer, split.byteOffset), module = new Uint8Array(split.length);
  /** Where each stream goes on. */
  const next = [4 * STREAMS];
  for (let i = 0; i < STREAMS; i++) next.push(next[i] + header.getUint32(4 * i, true));
  const before = split.subarray(next[BEFORE_CODE], next[AFTER_CODE]), after = split.subarray(next[AFTER_CODE], next[OPCODES]);
  module.set(before);
  let out = before.length;
  for (let at = next[OPCODES], end = next[LOCALS], afterStackPointer = false; at < end;) {
    const op = module[out++] = split[at++];
    let stream = 0;
    if (op === LOCAL_GET) {
      if (split[at++]) stream = LOCALS;
      else out++;
    } else if (op >= FIRST_LOAD && op <= LAST_STORE) {
      module[out++] = split[at++];
      stream = op >= FIRST_STORE ? STORES : afterStackPointer ? STACK_LOADS : OTHER_LOADS;
    } else if (op > LOCAL_GET && op <= LOCAL_TEE) stream = LOCALS;
    else if (op === I32_CONST || op === I64_CONST) stream = CONSTANTS;
    else if (op === CALL) stream = CALLS;
    afterStackPointer = op === LOCAL_GET && !stream;
    while (stream && (module[out++] = split[next[stream]++]) >= 0x80);
  }
  module.set(after, out);
  return module.subarray(0, out + after.length);
}
