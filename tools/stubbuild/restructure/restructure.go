// Package restructure takes out of a freestanding wasm module what Go's compiler put in for goroutines.
//
// So that any call can be suspended, Go sends every jump through a table at the top of its function, keeps
// the stack pointer in a global, and brackets each call with a return address and a test for unwinding.
// Our runtime suspends nothing. Here each function is lifted to a graph of blocks, simplified, and written
// again with real loops and the stack pointer as its parameter. Bounds checks and nil checks stay, as traps.
package restructure

import (
	"fmt"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// From the WebAssembly specification, "Binary Format".
const (
	headerSize      = 8
	typeSection     = 1
	importSection   = 2
	functionSection = 3
	exportSection   = 7
	codeSection     = 10
	functionExport  = 0
	takesI32        = "\x60\x01\x7f\x00"
)

// goType is the type that the linker gives to Go's own functions: they take the place to resume at, and return
// whether to unwind. Afterwards they take the caller's stack pointer and return nothing.
const goType = 0

type signature struct{ params, results int }

// module is what lifting one function must know of the others, which are indexed from the first import.
type module struct {
	types   []signature
	imports int
	typeOf  []int64
	// newType is the type of the functions that are rewritten, which is added after the others.
	newType   int64
	onlyTraps []bool
}

// Module returns a module that does what the given one does, in less code and less time.
func Module(linked []byte) ([]byte, error) {
	var ids []byte
	bodies := map[byte][]byte{}
	for c := (wire.Cursor{Rest: linked[headerSize:]}); len(c.Rest) > 0; {
		id, body := c.Byte(), c.Bytes()
		// Custom sections share an id, and only the last, the names, is of any use.
		if _, seen := bodies[id]; seen {
			ids = slices.DeleteFunc(ids, func(other byte) bool { return other == id })
		}
		ids, bodies[id] = append(ids, id), body
	}
	var m module
	bodies[typeSection] = m.rewriteTypes(wire.Cursor{Rest: bodies[typeSection]})
	bodies[functionSection] = m.rewriteFunctions(bodies)
	var err error
	bodies[codeSection], err = m.rewriteCode(wire.Cursor{Rest: bodies[codeSection]})
	if err != nil {
		return nil, err
	}
	out := slices.Clone(linked[:headerSize])
	for _, id := range ids {
		out = wire.AppendString(append(out, id), string(bodies[id]))
	}
	return out, nil
}

func (m *module) rewriteTypes(c wire.Cursor) []byte {
	m.newType = c.Uint()
	out := slices.Concat(wire.AppendUint(nil, m.newType+1), c.Rest, []byte(takesI32))
	for range m.newType {
		c.Byte() // a function type
		m.types = append(m.types, signature{len(c.Bytes()), len(c.Bytes())})
	}
	return out
}

// rewriteFunctions gives Go's own functions the new type. What the host calls or supplies has the old one only by chance.
func (m *module) rewriteFunctions(bodies map[byte][]byte) []byte {
	c := wire.Cursor{Rest: bodies[importSection]}
	for range c.Uint() {
		c.Bytes() // module
		c.Bytes() // name
		c.Byte()  // always a function
		m.typeOf = append(m.typeOf, c.Uint())
	}
	m.imports = len(m.typeOf)
	exported := map[int]bool{}
	c = wire.Cursor{Rest: bodies[exportSection]}
	for range c.Uint() {
		if _, kind, index := c.Bytes(), c.Byte(), c.Uint(); kind == functionExport {
			exported[int(index)] = true
		}
	}
	c = wire.Cursor{Rest: bodies[functionSection]}
	count := c.Uint()
	out := wire.AppendUint(nil, count)
	for range count {
		t := c.Uint()
		if t == goType && !exported[len(m.typeOf)] {
			t = m.newType
		}
		m.typeOf, out = append(m.typeOf, t), wire.AppendUint(out, t)
	}
	return out
}

// isGo reports whether a function is one of those that are rewritten.
func (m *module) isGo(function int64) bool { return m.typeOf[function] == m.newType }

func (m *module) rewriteCode(c wire.Cursor) ([]byte, error) {
	count, imports := c.Uint(), m.imports
	locals, code, graphs := make([][]byte, count), make([][]instruction, count), make([]*block, count)
	for i := range code {
		var err error
		locals[i], code[i], err = decodeBody(c.Bytes())
		if err == nil && m.isGo(int64(imports+i)) {
			graphs[i], err = m.lift(code[i])
		}
		if err != nil {
			return nil, fmt.Errorf("function %d: %w", imports+i, err)
		}
	}

	// A function that only calls one that only traps is another such.
	m.onlyTraps = make([]bool, len(m.typeOf))
	for found := true; found; {
		found = false
		for i, entry := range graphs {
			if entry == nil {
				continue
			}
			m.simplify(entry)
			if entry.isTrap() && !m.onlyTraps[imports+i] {
				m.onlyTraps[imports+i], found = true, true
			}
		}
	}

	out := wire.AppendUint(nil, count)
	for i, entry := range graphs {
		var err error
		if entry == nil {
			code[i] = m.adapt(code[i])
		} else {
			code[i], err = structure(entry)
			if err != nil {
				return nil, fmt.Errorf("function %d: %w", imports+i, err)
			}
		}
		out = wire.AppendString(out, string(appendCode(slices.Clone(locals[i]), code[i])))
	}
	return out, nil
}

// adapt lets a function that the host calls, which keeps the stack pointer in its global, call the new ones.
func (m *module) adapt(code []instruction) (adapted []instruction) {
	for _, in := range code {
		if in.op != opCall || !m.isGo(in.n) {
			adapted = append(adapted, in)
			continue
		}
		adapted = append(adapted, instruction{op: opDrop},
			instruction{op: opGlobalGet, n: stackGlobal}, instruction{op: opI32Const, n: returnSlot}, instruction{op: opI32Add},
			instruction{op: opGlobalSet, n: stackGlobal}, instruction{op: opGlobalGet, n: stackGlobal}, in, instruction{op: opI32Const})
	}
	return adapted
}
