package main

// These checks are of what the build could spoil when it trims a program.

// lookalikes are data with the values of addresses, and with the shape of a type's description. Each row ends in its sum.
var lookalikes = [...][8]uint64{
	{4 << 20, 1, 6: 0, 4<<20 + 1},
	{0x400004, 0x401000, 0x140001000, 0x10000, 7: 0x400004 + 0x401000 + 0x140001000 + 0x10000},
	{16, 8, 0x1808080712345678, 0, 0, 9, 0, 16 + 8 + 0x1808080712345678 + 9},
}

func constants() bool {
	for _, row := range &lookalikes {
		var sum uint64
		for _, word := range row[:7] {
			sum += word
		}
		if sum == 0 || sum != row[7] {
			return false
		}
	}
	return true
}

type shape interface{ area() int }

type named struct {
	name  string
	width int
}

type large struct{ cells [300]int }

func (n named) area() int  { return n.width * len(n.name) }
func (l *large) area() int { return l.cells[0] + l.cells[299] }

// shapes are in interfaces from the start, so only data points to their types.
var shapes = []shape{named{"ab", 2}, named{"ab", 3}}

var allocated []*large

//go:noinline
func sameShape(a, b shape) bool { return a == b }

func types() bool {
	// Were the size of the type lost, these would share their memory.
	allocated = append(allocated, new(large), new(large))
	allocated[0].cells[299], allocated[1].cells[0], allocated[1].cells[299] = 1, 10, 100
	shapes = append(shapes, allocated[0], allocated[1], named{string([]byte("ab")), 2})
	total := 0
	for _, s := range shapes {
		total += s.area()
	}
	return total == 125 && sameShape(shapes[0], shapes[4]) && !sameShape(shapes[0], shapes[1]) && !sameShape(shapes[2], shapes[3])
}
