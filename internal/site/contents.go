package site

import (
	"slices"

	"github.com/sheaf/sheaf/internal/site/refs"
	"github.com/sheaf/sheaf/internal/site/sitemap"
)

// node is a document or a heading in the tree of contents.
type node struct {
	index    int // of a document, or none
	heading  string
	parent   *node
	children []*node
	headings map[string]*node // among the children
}

// under returns the child that is a heading with this text, and adds it if need be.
func (n *node) under(heading string) *node {
	if n.headings[heading] == nil {
		if n.headings == nil {
			n.headings = map[string]*node{}
		}
		n.headings[heading] = n.add(&node{index: none, heading: heading})
	}
	return n.headings[heading]
}

func (n *node) add(child *node) *node {
	child.parent = n
	n.children = append(n.children, child)
	return child
}

// The kinds of evidence for a document's place, the strongest first.
const (
	inList    = iota // an item of a list links to it, or it declares its parent
	fromStart        // the start page links to it in any way
	asNext           // a page declares it to be the next one
	leading          // a link to it starts a line
	kindsOfEvidence
)

// claim offers a document a place, on the word of a page that has one already.
type claim struct {
	target int
	from   int   // the page
	link   int   // in that page, or none
	parent *node // unless the link is nested under another
}

// arranger grows the tree from the start page. It always takes the strongest claim, and of those the earliest,
// so a page that is linked from many places goes where a table of contents near the top has it.
type arranger struct {
	documents []*document
	nodes     []*node // of the documents that have a place
	root      *node
	start     int
	claims    [kindsOfEvidence][]claim
	declared  map[int][]int // for a page, those that declare it their parent
}

// arrange returns the rows of the contents. Documents has one for each entry that is a document, and else nil.
func (s *Site) arrange(documents []*document) []sitemap.Row {
	a := &arranger{documents: documents, nodes: make([]*node, len(documents)), root: &node{index: none}, declared: map[int][]int{}}
	a.start = s.Find("").Index
	for i, d := range documents {
		if d != nil && a.isDocument(d.up) && d.up != i {
			a.declared[d.up] = append(a.declared[d.up], i)
		} else if d != nil {
			d.up = none
		}
	}
	if a.isDocument(a.start) {
		a.grow(a.start, a.root)
	}
	s.arrangeByFolder(a)
	return a.flatten(a.root, 0, a.readingOrder(), nil)
}

func (a *arranger) isDocument(index int) bool { return index >= 0 && a.documents[index] != nil }

func (a *arranger) awaitsPlace(index int) bool { return a.isDocument(index) && a.nodes[index] == nil }

// grow places a document, and then all that its links lead to.
func (a *arranger) grow(index int, parent *node) {
	a.place(index, parent)
	for {
		kind := slices.IndexFunc(a.claims[:], func(claims []claim) bool { return len(claims) > 0 })
		if kind < 0 {
			return
		}
		c := a.claims[kind][0]
		a.claims[kind] = a.claims[kind][1:]
		if !a.awaitsPlace(c.target) {
			continue
		}
		// A page that declares its parent waits for it.
		switch up := a.documents[c.target].up; {
		case up == none || up == a.start && c.link != none:
			a.place(c.target, a.parentOf(c.from, c.link, c.parent))
		case a.nodes[up] != nil:
			a.place(c.target, a.inside(up))
		}
	}
}

// inside returns the node that takes the children of a page. Those of the start page stand beside it, at the top.
func (a *arranger) inside(index int) *node {
	if index == a.start {
		return a.root
	}
	return a.nodes[index]
}

// parentOf returns the node of the list item that a link is nested in, or else outer.
func (a *arranger) parentOf(page, link int, outer *node) *node {
	if link == none {
		return outer
	}
	var headings []string
	links := a.documents[page].links
	for link = int(links[link].under); link != none; link = int(links[link].under) {
		l := links[link]
		if l.heading != nil {
			headings = append(headings, *l.heading)
		} else if l.target != none && a.nodes[l.target] != nil {
			outer = a.inside(int(l.target))
			break
		}
	}
	for _, heading := range slices.Backward(headings) {
		outer = outer.under(heading)
	}
	return outer
}

// place adds a document to the tree, and makes its claims.
func (a *arranger) place(index int, parent *node) {
	a.nodes[index] = parent.add(&node{index: index})
	d := a.documents[index]
	// A menu that shows the page itself, or the way back from it, lists its surroundings and not its parts.
	isAround := map[int32]bool{}
	for _, l := range d.links {
		if target := int(l.target); l.menu != 0 && target != none && (target == index || target == d.up || target == d.previous) {
			isAround[l.menu] = true
		}
	}
	for i, l := range d.links {
		c := claim{target: int(l.target), from: index, link: i, parent: a.inside(index)}
		if isAround[l.menu] {
			c.parent = aboveHeadings(parent)
		}
		isPager := c.target == d.previous || c.target == d.next && l.under == none && (isAround[l.menu] || l.standing != refs.Listed)
		switch {
		case !a.awaitsPlace(c.target):
		case index == a.start && l.standing != refs.Listed:
			a.offer(fromStart, c)
		case isPager && index != a.start:
		case l.standing == refs.Listed:
			a.offer(inList, c)
		case l.standing == refs.Leading:
			a.offer(leading, c)
		}
	}
	for _, child := range a.declared[index] {
		a.offer(inList, claim{target: child, link: none})
	}
	a.offer(asNext, claim{target: d.next, link: none, parent: parent})
}

func (a *arranger) offer(kind int, c claim) { a.claims[kind] = append(a.claims[kind], c) }

// aboveHeadings returns the nearest node, from this one upwards, that is a document or the root.
func aboveHeadings(n *node) *node {
	for n.index == none && n.parent != nil {
		n = n.parent
	}
	return n
}

// readingOrder numbers, from 1, the pages on the longest run of links to the next page. The others have 0.
func (a *arranger) readingOrder() []int {
	var longest []int
	runOf := make([]int, len(a.documents)) // one more than the first page of the last run that came to each
	hasPrevious := make([]bool, len(a.documents))
	for _, d := range a.documents {
		if d != nil && d.next != none {
			hasPrevious[d.next] = true
		}
	}
	for first := range a.documents {
		var run []int
		for i := first; !hasPrevious[first] && a.isDocument(i) && runOf[i] != first+1; i = a.documents[i].next {
			runOf[i] = first + 1
			run = append(run, i)
		}
		if len(run) > len(longest) {
			longest = run
		}
	}
	order := make([]int, len(a.documents))
	for position, i := range longest {
		order[i] = position + 1
	}
	return order
}

// maxDepth is the deepest level of the contents. Pages that each lead only to the next would otherwise nest without end.
const maxDepth = 8

// flatten appends the rows inside a node. The children that have a number in the reading order change places to follow it.
func (a *arranger) flatten(n *node, depth int, order []int, rows []sitemap.Row) []sitemap.Row {
	isUnnumbered := func(child *node) bool {
		return child.index == none || child.index == a.start || order[child.index] == 0
	}
	numbered := slices.DeleteFunc(slices.Clone(n.children), isUnnumbered)
	slices.SortFunc(numbered, func(x, y *node) int { return order[x.index] - order[y.index] })
	for _, child := range n.children {
		if !isUnnumbered(child) {
			child, numbered = numbered[0], numbered[1:]
		}
		if child.index != none || depth < maxDepth {
			rows = append(rows, sitemap.Row{Depth: depth, Index: child.index, Heading: child.heading})
		}
		rows = a.flatten(child, min(depth+1, maxDepth), order, rows)
	}
	return rows
}
