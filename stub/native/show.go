//go:build freestanding || unix

package main

import (
	"unsafe"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/info"
	"github.com/sheaf/sheaf/internal/decode/search"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/extract"
	"github.com/sheaf/sheaf/internal/extract/system"
)

func showNames() {
	all := entries()
	for i := range all {
		if name := container.Listed(all, i); name != "" {
			show(name, false)
			write("\n")
		}
	}
}

// showInfo always escapes, because people read it to decide whether to run the command.
func showInfo() {
	onTerminal = true
	info.Describe(self, entries(), selfSize, func(label, value string, prose bool) {
		write(label)
		show(value, prose)
		write("\n")
	})
}

func showFile(name string) {
	var pages container.Pages
	if given(flagPages) {
		var err error
		pages, err = container.ParsePages(values[flagPages])
		if err != nil {
			misused(err.Error())
		}
	}
	reader := newReader()
	e, err := findWhileLoading(reader, name)
	if err == nil {
		err = extract.Print(reader, e, pages, system.Stdout().Write)
	}
	if err != nil {
		complain(name, err)
		if err == extract.ErrAbsent {
			hint("--list shows the names")
		}
		finish(failed)
	}
}

// findWhileLoading finds a file on another thread, while this one loads the dictionary that it is likely to need.
func findWhileLoading(reader *container.Reader, name string) (e *container.Entry, err error) {
	// Fewer entries are searched in no time, and more text has several dictionaries.
	const manyEntries, oneDictionary = 64, 32 << 20
	lookUp := func() { e, err = extract.FindFile(find, name) }
	if self.Count >= manyEntries && self.Size <= oneDictionary {
		meanwhile(reader.LoadFirstDictionary, lookUp)
	} else {
		lookUp()
	}
	return e, err
}

// lookups counts the calls of find, and directory is what the later ones search.
var (
	lookups   int
	directory container.Sorted
)

// find takes the name index for a few look-ups. A path through many folders or links is quicker in the whole directory.
func find(name string) (*container.Entry, error) {
	const few = 4
	lookups++
	if lookups <= few {
		return self.Lookup(name)
	}
	if directory == nil {
		directory = entries()
	}
	return directory.Lookup(name)
}

// showHits goes on after a damaged page, and then fails.
func showHits(text string) int {
	query := new(search.Query)
	if err := query.Set(text); err != nil {
		misused(err.Error())
	}
	all, err := self.Entries()
	must(err)
	query.UseEntities(self.Entities)
	searcher := search.NewSearcher(newReader(), query)
	var e *container.Entry
	status, damaged := failed, false
	found := func(hit *search.Hit) {
		name, number := hit.Place(e)
		show(name, false)
		write(":" + wire.Decimal(int64(number)) + ":")
		show(unsafe.String(unsafe.SliceData(hit.Text), len(hit.Text)), true)
		write("\n")
		status = done
	}
	for _, i := range container.SearchOrder(all) {
		e = &all[i]
		searcher.Start(e)
		for more := true; more; {
			more, err = searcher.Step(found)
			if err != nil {
				complain(e.Name, err)
				damaged = true
			}
		}
	}
	if damaged {
		return failed
	}
	return status
}
