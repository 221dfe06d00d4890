// Joins the streams that tools/stubbuild/wasmstreams.go splits a WebAssembly module into.
const BEFORE_CODE = 0, AFTER_CODE = 1, OPCODES = 2, LOCALS = 3, CONSTANTS = 4, CALLS = 5, OFFSETS = 6, STACK_LOADS = 7, STREAMS = 10;
const CALL = 0x10, LOCAL_GET = 0x20, LOCAL_TEE = 0x22, FIRST_ACCESS = 0x28, LAST_ACCESS = 0x3e, I32_CONST = 0x41, I64_CONST = 0x42;
const I64_LOAD = 0x29, I64_STORE = 0x37, WORD_ALIGNED = 3;
const STACK_LOAD = 0xf0, WORD_STORE = 0xf2, STACK_POINTER = 0xf3, ESCAPE = 0xf4;

/** @param {Bytes} split */
export function joinModule(split) {
  const header = new DataView(split.buffer, split.byteOffset), module = new Uint8Array(header.getUint32(0, true));
  /** Where each stream goes on. */
  const next = [4 + 4 * STREAMS];
  for (let i = 0; i < STREAMS; i++) next.push(next[i] + header.getUint32(4 + 4 * i, true));
  module.set(split.subarray(next[BEFORE_CODE], next[AFTER_CODE]));
  let out = next[AFTER_CODE] - next[BEFORE_CODE];
  for (let at = next[OPCODES], end = next[LOCALS]; at < end;) {
    const op = split[at++];
    if (op === STACK_LOAD || op === STACK_POINTER) {
      module[out] = LOCAL_GET;
      out += 2;
    }
    if (op >= STACK_LOAD && op <= WORD_STORE) {
      const offset = 8 * split[next[STACK_LOADS + op - STACK_LOAD]++];
      module[out++] = op === WORD_STORE ? I64_STORE : I64_LOAD;
      module[out++] = WORD_ALIGNED;
      module[out++] = offset < 0x80 ? offset : offset | 0x80;
      if (offset >= 0x80) module[out++] = offset >> 7;
    } else if (op !== STACK_POINTER) {
      module[out++] = op === ESCAPE ? split[at++] : op;
      const stream = op >= LOCAL_GET && op <= LOCAL_TEE ? LOCALS : op >= FIRST_ACCESS && op <= LAST_ACCESS ? OFFSETS
        : op === I32_CONST || op === I64_CONST ? CONSTANTS : op === CALL ? CALLS : 0;
      if (stream === OFFSETS) module[out++] = split[at++];
      while (stream && (module[out++] = split[next[stream]++]) >= 0x80);
    }
  }
  module.set(split.subarray(next[AFTER_CODE], next[OPCODES]), out);
  return module;
}
