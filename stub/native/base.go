//go:build freestanding || unix

package main

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/htmlbody"
	"github.com/sheaf/sheaf/internal/decode/locate"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/decode/sha256"
	"github.com/sheaf/sheaf/internal/extract/system"
	"github.com/sheaf/sheaf/stub/internal/linked"
)

const baseHelp = `
If it is an update:
  --base OLD      take what it lacks from this earlier archive
`

// attachBase returns only if an update has been given the edition that it needs.
func attachBase() {
	if !given(flagBase) {
		say(describe(recipe.MissingBase(self)))
		hint("give its base with --base")
		finish(failed)
	}
	base := openBase(values[flagBase])
	if err := recipe.Attach(self, container.NewReader(base, linked.Codecs()), new(sha256.Hash)); err != nil {
		say(describe(err))
		if base.BaseEdition != "" {
			hint("'sheaf clone' makes an update whole")
		}
		finish(failed)
	}
}

func openBase(path string) *container.Archive {
	const otherWay = "'sheaf extract --base' also takes a folder, a URL, and an HTML file that was saved by the reader or by an editor"
	file, size, err := system.OpenFile(path)
	if err != nil {
		complain(path, err)
		hint(otherWay)
		finish(failed)
	}
	var base *container.Archive
	body, isPage := htmlbody.Open(&file)
	if body != nil {
		base, err = openContainer(body, body.Size, path)
	} else {
		size, err = locate.End(&file, size)
		if err == nil {
			base, err = openContainer(&file, size, path)
		}
	}
	switch {
	case err != nil && isPage:
		say(path + ": this program cannot read that HTML file: " + err.Error())
		hint(otherWay)
		finish(failed)
	case err != nil:
		// This is no damage of ours, so it must bring no advice to repair this file.
		say(path + ": as the base: " + err.Error())
		hint(otherWay)
		finish(failed)
	}
	return base
}
