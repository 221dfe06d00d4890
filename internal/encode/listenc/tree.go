package listenc

import (
	"cmp"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/list"
)

var errNoEscape = fault.New(fault.Damaged, "a word list's alphabet lacks a letter")

// turn is a yes or no at a node: an index into the tree.
type turn uint8

func (t turn) node() uint32 { return uint32(t >> 1) }
func (t turn) yes() bool    { return t&1 == 1 }

// sign is 1 for a yes and -1 for a no.
func (t turn) sign() int { return int(t&1)*2 - 1 }

// paths holds the turns that spell each answer to a question.
type paths [256][]turn

var (
	branchPaths = paths{{0}, {1}}
	casePaths   = paths{list.None: {0}, list.Initial: {1, 2}, list.Leading: {1, 3}}
)

func pathsOf(question int, letters *paths) *paths {
	return [...]*paths{list.Branch: &branchPaths, list.Letter: letters, list.Case: &casePaths}[question]
}

// letterPaths spells every byte in the model's tree. A byte outside the alphabet gets the path of the escape.
func letterPaths(m *list.Model) *paths {
	var toChild [256][]turn
	for i, child := range m.Tree {
		parent := toChild[i/2]
		if isReached := i/2 == 0 || parent != nil; isReached {
			toChild[child] = append(slices.Clip(parent), turn(i))
		}
	}
	p := new(paths)
	for letter := range p {
		place := slices.Index(m.Alphabet, byte(letter))
		if place < 0 {
			place = len(m.Alphabet)
		}
		p[letter] = toChild[list.Leaf+place]
	}
	return p
}

// growTree gives the model the most frequent letters, and a tree that keeps them in order:
// the first new letter of an entry follows its sibling, which then rules out whole branches.
func growTree(m *list.Model, counts *[256]int) {
	for letter, count := range counts {
		if count > 0 || letter == list.End {
			m.Alphabet = append(m.Alphabet, byte(letter))
		}
	}
	slices.SortStableFunc(m.Alphabet, func(a, b byte) int { return cmp.Compare(counts[b], counts[a]) })
	m.Alphabet = m.Alphabet[:min(len(m.Alphabet), list.MaxLetters)]
	slices.Sort(m.Alphabet)

	before := make([]int, 1, len(m.Alphabet)+2) // the count of all letters before each place
	for i, letter := range m.Alphabet {
		before = append(before, before[i]+counts[letter]+1)
	}
	before = append(before, before[len(m.Alphabet)]+1)
	var grow func(from, to int) byte
	grow = func(from, to int) byte {
		if to-from == 1 {
			return byte(list.Leaf + from)
		}
		imbalance := func(at int) int {
			left, right := before[at]-before[from], before[to]-before[at]
			return max(left-right, right-left)
		}
		middle := from + 1
		for middle+1 < to && imbalance(middle+1) < imbalance(middle) {
			middle++
		}
		if from == 0 && m.Alphabet[0] == list.End {
			middle = 1 // whether the entry ends is asked first, as it has little to do with the order of letters
		}
		node := len(m.Tree)
		m.Tree = append(m.Tree, 0, 0)
		left, right := grow(from, middle), grow(middle, to)
		m.Tree[node], m.Tree[node+1] = left, right
		return byte(node / 2)
	}
	grow(0, len(m.Alphabet)+1)
}
