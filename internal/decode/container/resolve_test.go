package container_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// sortedTree makes a directory of "folder/", "link -> target" and "file".
func sortedTree(lines ...string) (tree container.Sorted) {
	for _, line := range lines {
		e := container.Entry{Name: line}
		if name, isFolder := strings.CutSuffix(line, "/"); isFolder {
			e = container.Entry{Name: name, Kind: container.Folder}
		}
		if name, target, isLink := strings.Cut(line, " -> "); isLink {
			e = container.Entry{Name: name, Kind: container.Link, Target: target}
		}
		tree = append(tree, e)
	}
	slices.SortFunc(tree, func(a, b container.Entry) int { return strings.Compare(a.Name, b.Name) })
	return tree
}

func TestResolve(t *testing.T) {
	tree := sortedTree("a.txt", "real/", "real/a.png", "real/deep/", "real/up -> ../a.txt", "link -> a.txt", "img -> mid", "mid -> real/",
		"far -> real/deep", "back -> far/../a.png", "top -> .", "loop -> loop", "out -> real/../..", "rooted -> /a.txt", "broken -> gone")
	for _, c := range []struct {
		path, want, links string
		err               error
	}{
		{path: "a.txt", want: "a.txt"},
		{path: ".", want: "."},
		{path: "link", want: "a.txt", links: "link"},
		{path: "img/a.png", want: "real/a.png", links: "img mid"},
		{path: "img/up", want: "a.txt", links: "img mid real/up"},
		// ".." starts from where a link leads, not from where it is.
		{path: "back", want: "real/a.png", links: "back far"},
		{path: "top/top", want: ".", links: "top top"},
		{path: "broken", links: "broken"},
		{path: "../a.txt"},
		{path: "a.txt/x", err: container.ErrNotFolder},
		{path: "loop", err: container.ErrLinkLoop},
		{path: "out", err: container.ErrLinkOut},
		{path: "rooted", err: container.ErrLinkOut},
	} {
		var passed []string
		e, err := container.Resolve(tree.Lookup, c.path, true, func(link *container.Entry) { passed = append(passed, link.Name) })
		got := ""
		if e != nil {
			got = e.Name
		}
		if got != c.want || !errors.Is(err, c.err) || err == nil && strings.Join(passed, " ") != c.links {
			t.Errorf("%s leads to %q through %q, with %v", c.path, got, passed, err)
		}
	}
	if e, err := container.Resolve(tree.Lookup, "img/up", false, nil); e == nil || e.Name != "real/up" {
		t.Errorf("the last link was not kept: %v, %v", e, err)
	}
}

func TestResolvePassesFortyLinks(t *testing.T) {
	lines := []string{"0"}
	for i := range 41 {
		lines = append(lines, fmt.Sprintf("%d -> %d", i+1, i))
	}
	tree := sortedTree(lines...)
	if e, err := container.Resolve(tree.Lookup, "40", true, nil); e == nil || e.Name != "0" {
		t.Errorf("40 links lead to %v, %v", e, err)
	}
	if _, err := container.Resolve(tree.Lookup, "41", true, nil); !errors.Is(err, container.ErrLinkLoop) {
		t.Errorf("41 links give %v", err)
	}
}

func TestCleanAgreesWithPackagePath(t *testing.T) {
	random, parts := rand.New(rand.NewPCG(1, 1)), []string{"a", "bc", ".", "..", "/", "/"}
	for range 2000 {
		typed := ""
		for range random.IntN(10) {
			typed += parts[random.IntN(len(parts))]
		}
		if got, want := container.Clean(typed), path.Clean("./"+typed); got != want {
			t.Fatalf("%q becomes %q, want %q", typed, got, want)
		}
	}
}

func TestUnderLeavesOutNeighboursAndViews(t *testing.T) {
	tree := sortedTree("\x00a.md", "a/", "a.md", "a/b/", "a/b/c", "a0")
	if got := tree.Under("a"); len(got) != 2 || got[0].Name != "a/b" {
		t.Errorf("a holds %v", got)
	}
	if got := tree.Under("."); len(got) != 5 {
		t.Errorf("the top holds %v", got)
	}
}
