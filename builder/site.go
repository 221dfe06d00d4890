package builder

import (
	"slices"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/site"
)

func (s *settings) readSiteURL() (err error) {
	if s.SiteURL != "" {
		s.SiteURL, err = site.ParseURL(s.SiteURL)
	}
	return err
}

// withStartFirst puts first what the start page needs, where a reader would otherwise wait for it.
func (s *settings) withStartFirst(files input.Files, d draft) input.Files {
	// Only an HTML file is sure to be read in a browser. In any other, the few bytes that this costs must be lost among the rest.
	const leastHTML, leastOther = 1 << 20, 128 << 20
	switch {
	case s.Base != nil || d.isApp():
		return files
	case s.Target == HTML:
		return input.WithRanks(files, &d.header, leastHTML)
	}
	return input.WithRanks(files, &d.header, leastOther)
}

// readerNeeds returns what the web reader needs beyond its decoders.
func (s *settings) readerNeeds(files input.Files) container.Needs {
	if s.Target == HTML && slices.ContainsFunc(files, func(f input.File) bool { return f.IsLongFilm() }) {
		return container.NeedPlayer
	}
	return 0
}
