package main

import (
	"unsafe"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/search"
	"github.com/sheaf/sheaf/internal/decode/wire"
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

// contents says how many files there are, and of what size.
//
//go:noinline
func contents(all []container.Entry) string {
	var files, size int64
	for i := range all {
		if e := &all[i]; e.Kind != container.Folder {
			files, size = files+1, size+e.Size
		}
	}
	return count(files, "file") + ", " + count(size, "byte")
}

// showInfo always escapes, because people read it to decide whether to run the command.
func showInfo() {
	onTerminal = true
	showField("title:     ", self.Title, false)
	showField("holds:     ", contents(entries()), false)
	showField("container: ", count(self.End-self.Start, "byte"), false)
	showField("extractor: ", count(self.Start, "byte"), false)
	showField("runs:      ", self.Run, false)
	showField("licence:\n", self.License, true)
}

//go:noinline
func showField(label, value string, prose bool) {
	if value != "" {
		write(label)
		show(value, prose)
		write("\n")
	}
}

func showFile(name string) {
	var pages container.Pages
	if given(flagPages) {
		var err error
		if pages, err = container.ParsePages(values[flagPages]); err != nil {
			misused(err.Error())
		}
	}
	for len(name) > 2 && name[:2] == "./" {
		name = name[2:]
	}
	e, err := self.Lookup(name)
	must(err)
	switch {
	case e == nil:
		say(name + ": not in the archive")
		hint("--list shows the names")
		finish(failed)
	case e.Kind == container.Link:
		fail(name, fault.Text("it is a link to "+e.Target))
	case e.Kind == container.Folder:
		fail(name, fault.Text("it is a folder"))
	}
	if err := pages.Check(e); err != nil {
		fail(name, err)
	}
	reader := newReader()
	for i := range e.Pieces {
		if p := &e.Pieces[i]; pages.Has(p.Number) {
			b, err := reader.Bytes(p)
			if err != nil {
				fail(name, err)
			}
			writeNow(b)
		}
	}
}

// showHits goes on after a damaged page, and then fails.
func showHits(text string) int {
	query := new(search.Query)
	if err := query.Set(text); err != nil {
		misused(err.Error())
	}
	all, searcher := entries(), search.NewSearcher(newReader(), query)
	var e *container.Entry
	status, damaged := failed, false
	found := func(hit *search.Hit) {
		show(e.Name, false)
		write(":" + wire.Decimal(int64(hit.Line)) + ":")
		show(unsafe.String(unsafe.SliceData(hit.Text), len(hit.Text)), true)
		write("\n")
		status = done
	}
	for _, i := range container.ContentOrder(all) {
		e = &all[i]
		searcher.Start(e)
		for more := true; more; {
			var err error
			if more, err = searcher.Step(found); err != nil {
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
