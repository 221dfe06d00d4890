package server

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/selection"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/site/choice"
	"github.com/sheaf/sheaf/internal/site/sitemap"
)

// maxNames bounds a request's names and globs, since each glob is tried on every entry.
const maxNames = 1000

// order is the clone that a form asks for, as the builder takes it and as it is chosen.
type order struct {
	builder.CloneOptions
	request selection.Request
	// badPages is why the field of pages could not be read. The rest of the order is then as if it were empty.
	badPages error
}

func parseForm(r *http.Request) error {
	err := r.ParseForm()
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return refuse(http.StatusRequestEntityTooLarge, "the request is over 1 MiB: choose folders in place of their files")
	} else if err != nil {
		return refusal{http.StatusBadRequest, err}
	}
	return nil
}

// readOrder returns the order even if its pages are refused.
func (s *site) readOrder(r *http.Request) (*order, error) {
	form := r.Form
	o := &order{CloneOptions: builder.CloneOptions{
		Target: cmp.Or(builder.Target(form.Get("for")), builder.HTML), Copy: form.Get("copy") == "1",
		Names: slices.Clone(form["name"]), Pages: strings.TrimSpace(form.Get("pages")), PagesOf: map[string]string{},
	}}
	o.request.PagesOf = map[string]container.Pages{}
	// Rows and entries are given by number, which means another thing in another edition.
	if (form.Has("branch") || form.Has("ticks")) && form.Get("edition") != s.edition {
		return nil, refuse(http.StatusConflict, "the archive has been replaced: choose again from its new edition")
	}
	if err := errors.Join(s.addPicks(o, form["pick"]), s.addBranches(o, r), s.addTicks(o, form.Get("ticks"))); err != nil {
		return nil, err
	}
	if len(o.Names) == 0 {
		return nil, refuse(http.StatusBadRequest, "nothing is chosen: tick a file, or give name=NAME")
	}
	o.request.Names = o.Names
	if o.Pages != "" {
		o.request.Pages, o.badPages = choice.ParsePages(o.Pages)
	}
	if o.badPages != nil {
		return o, refusal{http.StatusBadRequest, o.badPages}
	}
	return o, nil
}

// addPicks adds the ticks of the plain form, which are escaped names.
func (s *site) addPicks(o *order, picks []string) error {
	counted, isAdded := len(o.Names), map[string]bool{}
	for _, pick := range picks {
		name, err := url.PathUnescape(pick)
		if err != nil {
			return refusal{http.StatusBadRequest, err}
		}
		// The picker may send any number of entries. Anything else could be a glob.
		if _, found := archive.Find(s.entries, name); !found {
			counted++
		}
		o.Names = append(o.Names, name)
		// A tick on a folder is one on each file in it, and so pages do not drop those that have none.
		if o.Pages != "" && !isAdded[name] {
			for _, inside := range s.entries.Under(name) {
				o.Names = append(o.Names, inside.Name)
			}
		}
		isAdded[name] = true
	}
	if counted > maxNames {
		return refuse(http.StatusRequestEntityTooLarge, "a request has at most %d names", maxNames)
	}
	return nil
}

// addBranches adds all that the ticked rows of the contents cover.
func (s *site) addBranches(o *order, r *http.Request) error {
	if !r.Form.Has("branch") {
		return nil
	}
	c, _, err := s.awaitContents(r.Context())
	if err != nil {
		return err
	}
	for _, field := range slices.Compact(slices.Sorted(slices.Values(r.Form["branch"]))) {
		branch, err := strconv.Atoi(field)
		if err != nil || branch < 0 || branch >= len(c.rows) || field != strconv.Itoa(branch) {
			return refuse(http.StatusNotFound, "the contents have no branch %q", field)
		}
		for _, row := range c.rows[branch:c.endOf(branch)] {
			if row.Index != sitemap.NoEntry {
				o.Names = append(o.Names, s.entries[row.Index].Name)
			}
		}
	}
	return nil
}

// addTicks adds entries by their indexes, as in "4 9:2-3,7". One may have pages of its own after a colon.
func (s *site) addTicks(o *order, ticks string) error {
	for tick := range strings.FieldsSeq(ticks) {
		number, pages, hasPages := strings.Cut(tick, ":")
		i, err := strconv.Atoi(number)
		if err != nil || i < 0 || i >= len(s.entries) || s.entries[i].IsView() {
			return refuse(http.StatusBadRequest, "the tick %q names no file", tick)
		}
		name := s.entries[i].Name
		o.Names = append(o.Names, name)
		if hasPages {
			o.PagesOf[name] = pages
			o.request.PagesOf[name], err = choice.ParsePages(pages)
		}
		if err != nil {
			return refusal{http.StatusBadRequest, err}
		}
	}
	return nil
}
