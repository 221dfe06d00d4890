package restructure

// What the compiler really writes is tested by running it: see the tests of stubbuild and of the reader.

import (
	"bytes"
	"math"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

func TestSignedNumbers(t *testing.T) {
	if got := appendSigned(nil, -123456); string(got) != "\xc0\xbb\x78" {
		t.Errorf("-123456 is %x", got)
	}
	for _, n := range []int64{0, 63, 64, -64, -65, math.MaxInt64, math.MinInt64} {
		if got := signed(&wire.Cursor{Rest: appendSigned(nil, n)}); got != n {
			t.Errorf("%d comes back as %d", n, got)
		}
	}
}

func TestDispatchBecomesALoop(t *testing.T) {
	// for { if local 2 is 0 { return }; local 2 = 0 }, as Go writes it.
	_, code, err := decodeBody([]byte{
		0, opLoop, voidBlock, opBlock, voidBlock, opBlock, voidBlock, opLocalGet, 0, opBrTable, 1, 0, 1, opEnd,
		opLocalGet, 2, opI64Eqz, opIf, voidBlock, opI32Const, 1, opLocalSet, 0, opBr, 2, opEnd,
		opI64Const, 0, opLocalSet, 2, opI32Const, 0, opLocalSet, 0, opBr, 1, opEnd,
		opI32Const, 0, opReturn, opEnd, opUnreachable, opEnd,
	})
	if err != nil {
		t.Fatal(err)
	}
	var m module
	entry, err := m.lift(code)
	if err != nil {
		t.Fatal(err)
	}
	m.simplify(entry)
	code, err = structure(entry)
	want := []byte{
		opLocalGet, 0, opI32Const, returnSlot, opI32Sub, opLocalSet, 0,
		opLoop, voidBlock, opLocalGet, 2, opI64Eqz, opIf, voidBlock, opReturn, opEnd, opI64Const, 0, opLocalSet, 2, opBr, 0, opEnd, opEnd,
	}
	if got := appendCode(nil, code); err != nil || !bytes.Equal(got, want) {
		t.Errorf("got % x, error %v\nwant % x", got, err, want)
	}
}

func TestWhatItCannotRewriteIsRefused(t *testing.T) {
	const f64Add = 0xa0
	if _, _, err := decodeBody([]byte{0, f64Add, opEnd}); err == nil {
		t.Error("floating point is taken")
	}
	a, b := new(block), new(block)
	a.next, b.next = []*block{b}, []*block{a}
	if _, err := structure(&block{condition: stackPointer(), next: []*block{a, b}}); err == nil {
		t.Error("a loop with two entrances is taken")
	}
}
