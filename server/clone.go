package server

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"path"
	"strings"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/selection"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/scratch"
)

type target struct {
	Name      builder.Target
	Label     string
	extension string
}

var targets = []target{
	{builder.HTML, "HTML page", ".html"},
	{builder.WindowsAMD64, "Windows program", ".exe"},
	{builder.DarwinARM64, "macOS program, Apple silicon", ""},
	{builder.DarwinAMD64, "macOS program, Intel", ""},
	{builder.LinuxAMD64, "Linux program, x86-64", ""},
	{builder.LinuxARM64, "Linux program, ARM", ""},
	{builder.Bare, "Bare archive", ".sheaf"},
}

// maxNames bounds a request's names and globs, since each glob is tried on every entry.
const maxNames = 1000

// smallClone is the most that waits in memory. It is low because any number of clients may be slow.
const smallClone = 256 << 10

// serveClone sends the clone that a form asks for, or only its size.
func (h *handler) serveClone(w http.ResponseWriter, r *http.Request, s *site, onlySize bool) error {
	if err := allowMethods(w, r, http.MethodPost); err != nil {
		return err
	}
	// A packed page counts as another site because of its sandbox, or as the same site if its host is under this one.
	if from := r.Header.Get("Sec-Fetch-Site"); from == "cross-site" || from == "same-site" && h.OwnOrigins {
		return refuse(http.StatusForbidden, "another page cannot ask for a clone: use the picker")
	}
	options, err := s.cloneOptions(r)
	if err != nil {
		return err
	}
	if onlySize {
		size, err := h.clone(r.Context(), io.Discard, s, options)
		if err != nil {
			return err
		}
		w.Header().Set("Content-Type", "application/json")
		// Only a client that has gone can make this fail.
		_ = json.NewEncoder(w).Encode(map[string]any{"bytes": size, "text": sizeText(size)})
		return nil
	}
	// The clone waits here, so that a slow client holds no turn, and no more memory than a small clone takes.
	held := scratch.Buffer{InMemory: smallClone}
	defer held.Close() //nolint:errcheck // it has been sent, or the request has failed
	sum := sha256.New()
	_, err = h.clone(r.Context(), io.MultiWriter(&held, sum), s, options)
	if err != nil {
		return err
	}
	attach(w, cloneName(s.name, options))
	return h.serveContent(w, r, etagOfSum(sum), held.Reader())
}

func (s *site) cloneOptions(r *http.Request) (o builder.CloneOptions, err error) {
	if err := r.ParseForm(); err != nil {
		if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
			return o, refuse(http.StatusRequestEntityTooLarge, "the request is over 1 MiB: choose folders in place of their files")
		}
		return o, refusal{http.StatusBadRequest, err}
	}
	o = builder.CloneOptions{
		Target: cmp.Or(builder.Target(r.Form.Get("for")), builder.HTML),
		Names:  r.Form["name"], Pages: strings.ReplaceAll(r.Form.Get("pages"), " ", ""), Copy: r.Form.Get("copy") == "1",
	}
	counted := len(o.Names)
	for _, pick := range r.Form["pick"] {
		name, err := url.PathUnescape(pick)
		if err != nil {
			return o, refusal{http.StatusBadRequest, err}
		}
		// The picker may send any number of entries. Anything else could be a glob.
		if _, found := archive.Find(s.entries, name); !found {
			counted++
		}
		o.Names = append(o.Names, name)
	}
	if counted > maxNames {
		return o, refuse(http.StatusRequestEntityTooLarge, "a request has at most %d names", maxNames)
	}
	if len(o.Names) == 0 {
		return o, refuse(http.StatusBadRequest, "nothing is chosen: tick a file, or give name=NAME")
	}
	return o, nil
}

func (h *handler) clone(ctx context.Context, w io.Writer, s *site, o builder.CloneOptions) (size int64, err error) {
	err = h.clones.pass(ctx, func() error {
		if s.chosenSize(o) > h.MaxCloneSize {
			return refuse(http.StatusRequestEntityTooLarge,
				"a clone holds at most %s of files: choose fewer, or download the whole archive", sizeText(h.MaxCloneSize))
		}
		summary, err := builder.Clone(ctx, w, s.public, o)
		size = summary.Written
		return err
	})
	switch {
	case errors.Is(err, builder.ErrOptions):
		err = refusal{http.StatusBadRequest, err}
	case errors.Is(err, fs.ErrNotExist):
		err = refusal{http.StatusNotFound, err}
	}
	return size, err
}

// chosenSize is what a clone would extract to. It leaves a wrong choice for the builder to refuse.
func (s *site) chosenSize(o builder.CloneOptions) (size int64) {
	pages, _ := container.ParsePages(o.Pages)
	chosen, _ := selection.ForClone(s.archive, selection.Request{Names: o.Names, Pages: pages})
	for _, e := range chosen.Entries {
		size += e.Size
	}
	return size
}

// cloneName is the archive's name, joined with that of the file if only one was chosen.
func cloneName(archiveName string, o builder.CloneOptions) string {
	stem := func(name string) string { return strings.TrimSuffix(path.Base(name), path.Ext(name)) }
	part := "part"
	if len(o.Names) == 1 && !strings.ContainsAny(o.Names[0], `*?[{\`) {
		part = cmp.Or(stem(o.Names[0]), part)
	}
	name := stem(archiveName) + "-" + part
	for _, t := range targets {
		if t.Name == o.Target {
			name += t.extension
		}
	}
	return name
}
